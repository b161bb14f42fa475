"""A JVC D-ILA projector on TCP port 20554 or a serial line. What it refuses, it ignores."""

import asyncio
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, replace
from hashlib import sha256
import itertools
from math import inf
import re

from .base import Simulator

UNIT = b"\x89\x01"
IDLE = 5
FRAME_PAUSE = 0.05
STATES = {"standby": "0", "on": "1", "cooling": "2", "warming": "3"}
KEYS = ("2E", "01", "02", "36", "34", "2F", "03", "1D", "74", "70", "71")
# Without a signal these are ignored.
PICTURE = ("PMPM", "PMLP", "PMLL", "PMCV")
_numbers = itertools.count(1)


@dataclass(frozen=True)
class Habits:
    """Where the sources give no figure, such as how much polling is too much, ours is made up."""

    code: str = "B2A2"
    # How it wants a password, if it has one: "padded" or "hashed".
    login: str = "padded"
    inputs: str = "67"
    modes: str = "00 01 03 04 0B 0C 0D 0E 0F 10 11 14 16"
    memories: int = 10
    lights: str = "01"
    lacks: str = "PMCV"
    # What it answers in standby besides its power.
    in_standby: str = "MD LSMA"
    # What it reports while it warms up and ignores commands.
    warming: str = "3"
    # Seconds until a set is acknowledged, and until a read is answered.
    slow_sets: tuple[tuple[str, float], ...] = (("INML", 12),)
    slow_reads: tuple[tuple[str, float], ...] = ()
    # The acknowledgement and the value of a read are this far apart.
    apart: float = 0
    # Turns a client away for this long after the last one.
    between_clients: float = 0
    # Starts at the so-manyth "on", each within 3.5 s of the last.
    ons_needed: int = 1
    acknowledges_every_on: bool = True
    # Freezes for good at this many requests within a minute.
    freezes_at: float = inf
    # All that it answers, if not everything.
    answers_only: tuple[str, ...] | None = None
    deaf_after_signal_loss: float = 0
    eco: bool = False
    silent_to_another_form: bool = False
    values: tuple[tuple[str, str], ...] = ()
    timing: tuple[tuple[str, float], ...] = ()


_NZ_MODES = "01 03 04 0B 0C 0D 0E 0F 10 11 14 15 17 18 19"
_NZ7 = Habits(
    code="B5A3", modes=f"{_NZ_MODES} 16", lights="012", warming="1", timing=(("cool_down", 5),)
)
_NZ900 = replace(_NZ7, code="B8A1", login="hashed", modes=f"00 {_NZ_MODES} 1B 1C 1D 1E", lacks="")
_X30 = Habits(
    code="XHE",
    inputs="2367",
    modes="00 01 02 03 04 06 0B 0C 0D 0E 0F 10",
    memories=3,
    lacks="PMCV IFHR PMLL",
    ons_needed=3,
    values=(("IFIS", "A"),),
)
PROFILES = {
    "nx7": Habits(),
    "nz7": _NZ7,
    "nz900": _NZ900,
    "nz500": replace(
        _NZ900, code="D8A2", modes="01 03 0B 0C 0D 0E 0F 14 15 17 18 1B", memories=5, lacks="PMLL"
    ),
    "np5": replace(_NZ7, code="B5B1", lights="01", freezes_at=90),
    "x5900": Habits(
        code="XHR1",  # No source gives its own.
        modes="01 02 03 04 0C 0D 0E 0F 10",
        memories=5,
        lacks="PMCV IFHR",
        between_clients=0.7,
        apart=0.03,
    ),
    "x30": _X30,
    "x30_unacknowledged": replace(_X30, acknowledges_every_on=False),
    "hd350": Habits(
        code="XH4", inputs="01267", lacks="PMCV IFHR PMLL PMPM PMLP INML IFIS IFSV IFLT LSMA"
    ),
    "locked_up": Habits(answers_only=("PW",)),
    "stuck_network": Habits(answers_only=()),
    "short_silences": Habits(deaf_after_signal_loss=4),
    "unsupported_read": Habits(lacks="PMCV IFHR INML"),
    "mute_standby": Habits(in_standby=""),
    "late_hours": Habits(slow_reads=(("IFLT", 2.6),), values=(("IFLT", "00FD"),)),
    "slow_to_switch": Habits(slow_sets=(("IP", 8), ("PMPM", 8), ("INML", 45))),
    "eco": Habits(eco=True),
    "silent_login": replace(_NZ900, silent_to_another_form=True),
}


class JvcSimulator(Simulator):
    """Its settings and readings are in `values`, by command, as the text that a read gives."""

    default_port = 20554

    def __init__(self, profile="nx7", *, password=None, mac=None, **keywords):
        self.habits = habits = PROFILES[profile] if isinstance(profile, str) else profile
        super().__init__(**dict(habits.timing) | keywords)
        self.password = password
        self.mac = mac or "e0:da:dc:0a:{:02x}:{:02x}".format(*divmod(next(_numbers) % 65536, 256))
        self.values = {"IP": "6", "SC": "1", "IFLT": "0598", "IFSV": "0300PJ", "IFIS": "19"}
        self.values |= {"IFHR": "0", "PMPM": "01", "INML": "0", "PMLP": "0", "PMLL": "0"}
        self.values |= {"PMCV": "00A4", **dict(habits.values)}
        self.fault = self.frozen = False
        self.pressed = []
        # Each handshake as it was sent, and each request that got no answer.
        self.logins = []
        self.ignored = []
        self.turned_away = 0
        self._recent = deque()
        self._ons = 0
        self._on_at = self._left_at = self._deaf_until = -inf
        self._switching = None

    def lose_signal(self):
        self.values |= {"SC": "0", "IFIS": "0B", "IFHR": "F"}
        self._deaf_until = self._now() + self.habits.deaf_after_signal_loss

    async def start(self):
        await super().start()
        if self.habits.eco and self._follow_power not in self.power.listeners:
            self.power.listeners.append(self._follow_power)
            if self.power.state == "standby":
                await self.unplug()

    async def stop(self):
        if self._switching:
            await self._switching
        await super().stop()

    def _follow_power(self, state):
        if (state == "standby") == bool(self._server):
            self._switching = asyncio.create_task(self.unplug() if self._server else self.start())

    async def serve(self, reader, writer):
        gap = self.habits.between_clients
        if self.open_connections > 1:
            self.turned_away += 1
            writer.write(b"PJ_NG")
            return
        if gap and self._now() < self._left_at + gap:
            self.turned_away += 1
            return
        try:
            with suppress(TimeoutError):
                await self._say(writer, b"PJ_OK")
                async with asyncio.timeout(IDLE):
                    login = await reader.read(4096)
                if login and await self._log_in(login, writer):
                    await self._talk(reader, writer, IDLE)
                    return
                async with asyncio.timeout(IDLE):
                    while await reader.read(4096):  # Nothing is accepted after a refusal.
                        pass
        finally:
            self._left_at = self._now()

    async def serve_serial(self, reader, writer):
        await self._talk(reader, writer, None)

    async def _log_in(self, login, writer):
        self.logins.append(login)
        right = b"PJREQ"
        if self.password and self.habits.login == "hashed":
            right += b"_" + sha256(f"{self.password}JVCKWPJ".encode()).hexdigest().encode()
        elif self.password:
            right += b"_" + (self.password.encode() + bytes(10))[:10]
        another_form = len(login) not in (5, len(right))
        if login.startswith(b"PJREQ") and not (another_form and self.habits.silent_to_another_form):
            await self._say(writer, b"PJACK" if login == right else b"PJNAK")
        return login == right

    async def _talk(self, reader, writer, idle):
        rest, heard_at = b"", -inf
        while True:
            async with asyncio.timeout(idle):
                if not (data := await reader.read(4096)):
                    return
            if self._now() - heard_at >= FRAME_PAUSE:
                rest = b""
            heard_at = self._now()
            *frames, rest = (rest + data).split(b"\n")
            for frame in frames:
                found = re.fullmatch(rb"(?s)([!?])\x89\x01(..+)", frame)
                if found and not self.silent:
                    await self._answer(found[1].decode(), found[2].decode("latin-1"), writer)

    async def _answer(self, kind, body, writer):
        habits = self.habits
        self.requests.append(kind + body)
        value = None
        if self._hears(body):
            value = self._read(body) if kind == "?" else self._set(body)
        if value is None:
            self.ignored.append(kind + body)
            return
        for code, seconds in habits.slow_reads if kind == "?" else habits.slow_sets:
            if body.startswith(code):
                await asyncio.sleep(seconds)
        head = UNIT + body[:2].encode("latin-1")
        acknowledgement, reading = b"\x06" + head + b"\n", b"@" + head + value.encode("latin-1")
        if kind == "!":
            await self._say(writer, acknowledgement)
        elif habits.apart:
            await self._say(writer, acknowledgement)
            await asyncio.sleep(habits.apart)
            writer.write(reading + b"\n")
        else:
            await self._say(writer, acknowledgement + reading + b"\n")

    async def _say(self, writer, data):
        if self.delay:
            await asyncio.sleep(self.delay)
        writer.write(data)

    def _now(self):
        return asyncio.get_running_loop().time()

    def _hears(self, body):
        habits, now = self.habits, self._now()
        if habits.freezes_at < inf:
            self._recent.append(now)
            while self._recent[0] < now - 60:
                self._recent.popleft()
            self.frozen |= len(self._recent) >= habits.freezes_at
        if self.frozen or now < self._deaf_until or body[:4] in habits.lacks.split():
            return False
        if body[:4] in PICTURE and self.values["SC"] == "0":
            return False
        return habits.answers_only is None or body[:2] in habits.answers_only

    def _read(self, code):
        habits, state = self.habits, self.power.state
        if code == "PW":
            return "4" if self.fault else (STATES | {"warming": habits.warming})[state]
        if state != "on" and code not in habits.in_standby.split():
            return None
        known = {"MD": f"ILAFPJ -- {habits.code:->4}", "LSMA": self.mac.replace(":", "").upper()}
        return (known | self.values).get(code)

    def _set(self, body):
        """Return an empty text for what is acknowledged."""
        habits = self.habits
        if body == "\0\0":
            return ""
        if body in ("PW0", "PW1"):
            done = self._switch_on() if body == "PW1" else self.power.turn_off()
            return "" if done else None
        if self.power.state != "on":
            return None
        if body[:4] == "RC73" and body[4:] in KEYS:
            self.pressed.append(body[4:])
            self.values["IP"] = {"70": "6", "71": "7"}.get(body[4:], self.values["IP"])
            return ""
        options = {
            "IP": list(habits.inputs),
            "PMPM": habits.modes.split(),
            "INML": [str(number) for number in range(habits.memories)],
            "PMLP": list(habits.lights),
            "PMLL": ["0", "1"],
            "PMCV": [f"{level:04X}" for level in range(109, 220)],
        }
        for code, allowed in options.items():
            if body.startswith(code) and body[len(code) :] in allowed:
                self.values[code] = body[len(code) :]
                return ""
        return None

    def _switch_on(self):
        if self.fault or self.power.state != "standby":
            return False
        self._ons = self._ons + 1 if self._now() < self._on_at + 3.5 else 1
        self._on_at = self._now()
        if self._ons < self.habits.ons_needed:
            return self.habits.acknowledges_every_on
        return self.power.turn_on()
