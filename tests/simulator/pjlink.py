"""A simulated PJLink projector: its login, its connections and its datagrams.

`pjlink_device` has the attributes that stand for what is at the projector, and `pjlink_profiles`
has the profiles. `requests` holds text such as "%1POWR ?", and "PJLINK 2" for the SHA-256 probe.
"""

import asyncio
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
import hashlib
import itertools
import os
import re
import secrets

from .pjlink_device import PJLinkDevice
from .pjlink_profiles import OUTAGE, PROFILES
from .pjlink_udp import PORT, SearchListener, send_from

IDLE_TIMEOUT = 30.0
_COMMAND = re.compile(r"%(\d)([A-Za-z0-9]{4}) (.{0,128})")
_numbers = itertools.count(1)


@dataclass(frozen=True)
class Step:
    """What to do with one command. See `PJLinkSimulator.script`."""

    # Whether the command is carried out.
    acts: bool = True
    # What follows the `=`, or as bytes the whole reply. None for the true answer.
    reply: str | bytes | None = None
    delay: float = 0
    # "silence", "close" or "endless", in place of a reply.
    instead: str | None = None


NO_REPLY = Step(instead="silence")
IGNORE = Step(acts=False, instead="silence")
CLOSE = Step(acts=False, instead="close")
ACT_AND_CLOSE = Step(instead="close")
ENDLESS = Step(acts=False, instead="endless")
NORMAL = Step()


def late(seconds: float) -> Step:
    """Carry the command out at once, and answer it late."""
    return Step(delay=seconds)


@dataclass
class _Login:
    token: str
    passed: bool
    random: str | None = None


class PJLinkSimulator(PJLinkDevice):
    default_port = PORT

    def __init__(
        self,
        profile: str = "class2",
        *,
        password: str | None = None,
        auth: str = "md5",
        name: str | None = None,
        serial: str | None = None,
        mac: str | None = None,
        inputs: Mapping[str, str] | Sequence[str] | None = None,
        lamps: Sequence[int] | None = None,
        notify: tuple[str, int] | None = None,
        udp: bool = False,
        udp_port: int = PORT,
        search_delay: float = 0,
        **keywords: object,
    ) -> None:
        super().__init__(PROFILES[profile], inputs, lamps, **keywords)
        unique = (os.getpid() % 0x10000 << 24 | next(_numbers)).to_bytes(5)
        self.name = self.name if name is None else name
        self.serial = f"SN{unique.hex().upper()}" if serial is None else serial
        self.mac = f"02:{unique.hex(':')}" if mac is None else mac
        self.password = password
        # "md5" or "sha256": the only login that it takes.
        self.auth = auth
        self.failed_logins = 0
        self.notify = notify
        self.udp = udp
        self.udp_port = udp_port
        self.search_delay = search_delay
        # Where ACKN goes. None answers the port that the search came from.
        self.search_reply_port = None
        # The sender of each search.
        self.searches = []
        self._listener = None
        self._script = {}
        self._token = ""
        self._locked_until = 0.0
        self._recent = deque()
        self._overloaded = False
        self._timers = []
        self._network_changes = []
        self._announced_on = self.power.state in ("warming", "on")
        self.power.listeners.append(self._power_changed)

    def script(self, command: str, *steps: Step | str | bytes) -> None:
        """Decide the next replies to a command: "INPT", "INPT ?" or "INPT 31".

        Text is sent after the `=`, and bytes as they are; the command is then not carried out.
        The other steps are `NO_REPLY`, `IGNORE`, `CLOSE`, `ACT_AND_CLOSE`, `ENDLESS`, `NORMAL`,
        `late(seconds)`, or any `Step`.
        """
        self._script.setdefault(command, deque()).extend(
            step if isinstance(step, Step) else Step(acts=False, reply=step) for step in steps
        )

    def announce(self, text: str) -> None:
        """Send a notification, if this projector does that."""
        if self.notify and self.pjlink_class > 1 and self._server:
            send_from(self.host, f"{text}\r".encode(), self.notify)

    async def start(self) -> None:
        if self._server or (self.habits.closed_in_standby and self.power.state == "standby"):
            return
        await super().start()
        if self.udp:
            self._listener = SearchListener(self.host, self.udp_port, self._datagram)
        self.announce(f"%2LKUP={self.habits.announces or self.mac}")

    async def unplug(self) -> None:
        if self._listener:
            self._listener.close()
            self._listener = None
        await super().unplug()
        self._locked_until = 0.0

    async def stop(self) -> None:
        self.power.cancel()
        for timer in self._timers:
            timer.cancel()
        await asyncio.gather(*self._network_changes)
        await super().stop()

    async def serve(self, reader, writer):
        loop = asyncio.get_running_loop()
        if loop.time() < self._locked_until:
            return
        try:
            await self._talk(reader, writer)
        except TimeoutError, ConnectionResetError:
            if self.habits.wedges:
                self._locked_until = float("inf")
        except asyncio.LimitOverrunError:
            return

    async def _talk(self, reader, writer):
        habits, loop = self.habits, asyncio.get_running_loop()
        if self._outage() == "silence":
            await self._ignore(reader)
            return
        self._token = secrets.token_hex(4)
        login = _Login(self._token, passed=not self.password)
        await self._pause(self.delay)
        self._greet(writer, "0" if login.passed else f"1 {login.token}")
        while True:
            since = loop.time()
            async with asyncio.timeout(IDLE_TIMEOUT):
                line = (await reader.readuntil(b"\r"))[:-1].decode("latin-1")
            if self.silent or (habits.goes_stale and loop.time() - since > habits.goes_stale):
                break
            if line == "PJLINK 2":
                if await self._probed(reader, writer, login):
                    continue
                return
            if (line := self._log_in(login, line)) is None:
                self.failed_logins += 1
                await self._pause(self.delay)
                self._greet(writer, "ERRA")
                break
            if not await self._answer(reader, writer, line) or habits.after_one_command == "close":
                return
            if habits.after_one_command:
                break
        await self._ignore(reader)

    def _log_in(self, login, line):
        """Return the line without its digest, or None if the login is refused."""
        if self._overloaded:
            return None
        if not self.password:
            return line
        if self.habits.shares_token and login.token != self._token:
            return None
        prefix, percent, command = line.partition("%")
        if prefix or not login.passed:
            if self.auth == "md5":
                expected = hashlib.md5((login.token + self.password).encode()).hexdigest()
            elif login.random and re.fullmatch("[0-9a-f]{96}", prefix):
                mixed = f"{int(login.random, 16) ^ int(prefix[:32], 16):032x}{self.password}"
                expected = prefix[:32] + hashlib.sha256(mixed.encode()).hexdigest()
            else:
                return None
            if prefix != expected:
                return None
        login.passed = True
        return percent + command

    async def _probed(self, reader, writer, login):
        """React to the SHA-256 probe, and return whether to go on listening."""
        self.requests.append("PJLINK 2")
        await self._pause(self.delay)
        reaction = self.habits.probe
        if self.auth == "sha256":
            login.random = secrets.token_hex(16)
            self._greet(writer, f"2 {login.random}")
        elif reaction in ("err1", "err2", "erra"):
            self._greet(writer, reaction.upper())
        elif reaction == "echo":
            self._greet(writer, "2")
        elif reaction == "silence":
            await reader.read()
        elif reaction == "lockout":
            self._locked_until = asyncio.get_running_loop().time() + IDLE_TIMEOUT
            await asyncio.sleep(IDLE_TIMEOUT)
        return self.auth == "sha256" or reaction not in ("close", "lockout", "silence")

    async def _answer(self, reader, writer, line):
        """Deal with one command, and return whether the connection stays."""
        habits, now = self.habits, asyncio.get_running_loop().time()
        self.requests.append(line)
        self._count_request(now)
        command = _COMMAND.fullmatch(line)
        outage = self._outage()
        if not command or outage == "silence" or (habits.ignores_class2 and command[1] != "1"):
            return True
        level, name, parameter = int(command[1]), command[2].upper(), command[3]
        steps = self._script.get(f"{name} {parameter}") or self._script.get(name)
        step = steps.popleft() if steps else NORMAL
        reply = "ERR3"
        if step.acts and outage != "errors":
            reply = self.execute(level, name, parameter, now)
        reply = reply if step.reply is None else step.reply
        await self._pause(self.delay + step.delay)
        if habits.drops_early_commands:
            reader._buffer.clear()
        head = f"%{level}{name.lower() if habits.lower_case_names else name}="
        if step.instead == "endless":
            writer.write(head.encode())
            while not writer.is_closing():
                writer.write(b"x" * 1024)
                await writer.drain()
                await asyncio.sleep(0.01)
        if step.instead:
            return step.instead == "silence"
        if isinstance(reply, bytes):
            writer.write(reply)
            return True
        self._send(writer, head + reply)
        if habits.volunteers_power and name == "POWR" and parameter != "?":
            self._send(writer, head + "0")
        return True

    def _count_request(self, now):
        if limit := self.habits.requests_per_minute:
            self._recent.append(now)
            while self._recent[0] < now - 60:
                self._recent.popleft()
            self._overloaded |= len(self._recent) > limit

    def _greet(self, writer, rest):
        line = f"PJLINK {rest}"
        self._send(writer, line.lower() if self.habits.lower_case_greeting else line)

    def _send(self, writer, line):
        habits = self.habits
        writer.write(habits.padding + line.encode(habits.encoding) + habits.terminator)

    async def _pause(self, seconds):
        if seconds:
            await asyncio.sleep(seconds)

    async def _ignore(self, reader):
        async with asyncio.timeout(IDLE_TIMEOUT):
            await reader.read()

    def _outage(self):
        power = self.power
        if not self.habits.outage or power.state in ("standby", "on") or not power.changed_at:
            return None
        recent = asyncio.get_running_loop().time() - power.changed_at < OUTAGE
        return self.habits.outage if recent else None

    def _power_changed(self, state):
        on = state in ("warming", "on")
        if on != self._announced_on:
            self._announced_on = on
            self.announce(f"%2POWR={int(on)}")
        if self.habits.outage == "restart" and state in ("warming", "cooling"):
            self._later(self.delay + 0.1, self._change_network, self.unplug)
            self._later(OUTAGE, self._change_network, self.start)
        if self.habits.closed_in_standby:
            self._later(
                0.1, self._change_network, self.unplug if state == "standby" else self.start
            )

    def _change_network(self, change):
        self._network_changes.append(asyncio.create_task(change()))

    def _later(self, seconds, function, *args):
        self._timers.append(asyncio.get_running_loop().call_later(seconds, function, *args))

    def _datagram(self, data, sender):
        if data != b"%2SRCH\r" or self.pjlink_class < 2:
            return
        self.searches.append(sender)
        reply = f"%2ACKN={self.habits.announces or self.mac}\r".encode()
        destination = (sender[0], self.search_reply_port or sender[1], *sender[2:])
        self._later(self.search_delay, self._listener.send, reply, destination)
