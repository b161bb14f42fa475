"""A simulated Sony projector that speaks ADCP, on TCP and on a serial line."""

import asyncio
from dataclasses import dataclass
import hashlib
import itertools
import json
import secrets
from typing import Any

from .base import Simulator
from .sony_models import MODELS

POWER_WORDS = {"standby": "standby", "warming": "startup", "on": "on", "cooling": "cooling1"}
IDLE_TIMEOUT = 60
# Menu commands that work without a signal. Of these, `input` works in standby too.
WITHOUT_SIGNAL = {
    *("input", "blank", "muting", "volume", "test_pattern", "network_mgmt", "standby_mode")
}
# Menu commands that hold one value for all picture modes.
SHARED = {
    *WITHOUT_SIGNAL,
    *("picture_mode", "freeze", "aspect", "pic_pos_sel", "2d3d_sel", "3d_format", "3d_depth"),
}

_units = itertools.count(1)


@dataclass
class Mishap:
    """What happens to the next request that starts with `prefix`."""

    prefix: str
    # Said in place of the true reply, without acting.
    reply: str | None = None
    # The request is carried out, and its reply never leaves.
    lost: bool = False
    late: float = 0
    # Sent ahead of the reply.
    noise: bytes = b""


class AdcpSimulator(Simulator):
    """`AdcpSimulator("VPL-VW295ES", password="Projector", state="on")`; see `MODELS`."""

    default_port = 53595

    def __init__(
        self, profile: str = "VPL-VW295ES", *, password: str | None = None, **options: Any
    ) -> None:
        self.model = MODELS[profile]
        super().__init__(**{**self.model.timing, **options})
        unit = next(_units)
        self.name = profile
        self.password = password
        self.serial = str(5_000_000 + unit)
        self.mac = f"02:53:4f:00:{unit >> 8 & 255:02x}:{unit & 255:02x}"
        # None for a new one on each connection.
        self.nonce = None
        self.logins = []
        self.failed_logins = 0
        self.signal = "3840x2160/60p"
        self.menu = {
            command: limits.split() if isinstance(limits, str) else limits
            for command, limits in self.model.menu.items()
        }
        self.keys = self.model.keys.split()
        self.status = {
            "modelname": profile,
            "serialnum": self.serial,
            "mac_address": self.mac.replace(":", "-"),
            "error": ["no_err"],
            "warning": ["no_warn"],
            "timer": [{"operation": 6222}, {"light_src": 63}, {"prev_light_src": 2058}],
            **self.model.status,
        }
        # Menu commands that answer `err_inactive` whatever the signal, and that cannot be read.
        self.inactive = set()
        self.write_only = set()
        # Takes `command --info` and not `command ? --info`, as one table of Sony's has it.
        self.bare_info = False
        # Each remote key that was pressed, with the loop's time.
        self.pressed = []
        # In standby, the serial port dozes off after this many quiet seconds. None keeps it awake.
        self.dozes_after = None
        self.wake_time = 1.0
        self._awake_from = 0.0
        self._last_heard = float("-inf")
        self._values = {}
        self._mishaps = []

    def __getitem__(self, command):
        """Return a menu value, in the present picture mode."""
        return self._values.get(self._slot(command), self._default(command))

    def __setitem__(self, command, value):
        """Change a menu value, as someone at the projector would."""
        self._values[self._slot(command)] = value

    def mishap(self, prefix, times=1, **what):
        """Script a `Mishap` for the next requests that start with `prefix`."""
        self._mishaps += [Mishap(prefix, **what)] * times

    @property
    def commands(self):
        """The requests that were not questions."""
        return [r for r in self.requests if "?" not in r and not r.endswith("--info")]

    async def serve(self, reader, writer):
        await asyncio.sleep(self.delay)
        allowed = True
        if self.password is None:
            writer.write(b"NOKEY\r\n")
        else:
            nonce = self.nonce or secrets.token_hex(4)
            writer.write(f"{nonce}\r\n".encode())
            self.logins.append(digest := await self._read_line(reader))
            allowed = digest == hashlib.sha256(f"{nonce}{self.password}".encode()).hexdigest()
            self.failed_logins += not allowed
            writer.write(b"OK\r\n" if allowed else b"err_auth\r\n")
        while True:
            try:
                async with asyncio.timeout(IDLE_TIMEOUT):
                    line = await self._read_line(reader)
            except TimeoutError:
                return
            if allowed:
                await self._handle(line, writer)
            else:
                writer.write(b"err_auth\r\n")

    async def serve_serial(self, reader, writer):
        """Talk on a `SerialLine`, which has no greeting and no login."""
        while True:
            line = await self._read_line(reader)
            now = asyncio.get_running_loop().time()
            quiet, self._last_heard = now - self._last_heard, now
            dozes = self.dozes_after is not None and self.power.state == "standby"
            if dozes and self.power.settled and quiet > self.dozes_after:
                self.requests.append(line)
                if self.model.wakes_silently:
                    self._awake_from = now + self.wake_time
                else:
                    writer.write(b"err_cmd\r\n")
            elif now < self._awake_from:
                self.requests.append(line)
            else:
                await self._handle(line, writer)

    @staticmethod
    async def _read_line(reader):
        return (await reader.readuntil(b"\r\n"))[:-2].decode("latin-1")

    async def _handle(self, line, writer):
        if self.silent:
            return
        self.requests.append(line)
        mishap = next((m for m in self._mishaps if line.startswith(m.prefix)), None)
        if mishap:
            self._mishaps.remove(mishap)
        mishap = mishap or Mishap("")
        reply = self._answer(line) if mishap.reply is None else mishap.reply
        await asyncio.sleep(self.delay + mishap.late)
        if not mishap.lost:
            writer.write(mishap.noise + reply.encode() + b"\r\n")

    def _answer(self, line):
        command, *words = line.split() or [""]
        if len(line) > 510:
            return "err_cmd"
        if command == "power":
            return self._power(words)
        if command == "key":
            return self._key(words)
        if command in self.menu:
            return self._menu(command, words)
        readings = {
            "power_status": POWER_WORDS[self.power.state],
            "signal": self.signal or "Invalid",
            **self.status,
        }
        if command not in readings:
            return "err_cmd"
        if words == ["?", "--info"]:
            return _dump({"type": "sys_stat", "version": "1.0"})
        return _dump(readings[command]) if words == ["?"] else "err_option"

    def _power(self, words):
        if words == ['"on"']:
            self.power.turn_on()
        elif words == ['"off"']:
            self.power.turn_off()
        else:
            return "err_cmd" if words == ["?"] else "err_option"
        return "ok"

    def _key(self, words):
        if words == ["?", "--info"]:
            return _dump({"type": "ir_remote", "version": "1.0", "range": self.keys})
        if (key := _unquote(words)) not in self.keys:
            return "err_option"
        self.pressed.append((key, asyncio.get_running_loop().time()))
        return "ok"

    def _menu(self, command, words):
        limits = self.menu[command]
        numeric = isinstance(limits, tuple)
        shown = {"min": limits[0], "max": limits[1]} if numeric else limits
        if words[-1:] == ["--info"]:
            if words[:-1] != ([] if self.bare_info else ["?"]):
                return "err_option"
            kind = "menu_num" if numeric else "menu_sel"
            return _dump({"type": kind, "version": "1.0", "range": shown})
        if not self._is_active(command):
            return "err_inactive"
        if words == ["?"]:
            if command in self.write_only:
                return "err_option"
            return _dump(self.model.reads_back.get(self[command], self[command]))
        if words == ["?", "--range"]:
            return _dump(shown if numeric else [v for v in limits if self._suits_signal(v)])
        if words == ["--reset"]:
            self[command] = self._default(command)
            return "ok"
        return self._set_number(command, words) if numeric else self._set_choice(command, words)

    def _set_choice(self, command, words):
        if (value := _unquote(words)) not in self.menu[command]:
            return "err_cmd" if value in ("hdmi3", "hdmi4") else "err_option"
        if not self._suits_signal(value):
            return "err_val"
        self[command] = value
        return "ok"

    def _suits_signal(self, value):
        return value != "stretch" or not self.signal.startswith("3840")

    def _set_number(self, command, words):
        relative = words[:1] == ["--rel"]
        try:
            (text,) = words[relative:]
            value = int(float(text)) + (self[command] if relative else 0)
        except ValueError:
            return "err_option"
        low, high = self.menu[command]
        if not low <= value <= high:
            return "err_val"
        self[command] = value
        return "ok"

    def _is_active(self, command):
        if command in self.inactive:
            return False
        if self.power.state != "on":
            return command == "input" and self.power.state == "standby"
        if command in ("3d_format", "3d_depth") and self["2d3d_sel"] != "3d":
            return False
        return bool(self.signal) or command in WITHOUT_SIGNAL

    def _slot(self, command):
        return command if command in SHARED else (self["picture_mode"], command)

    def _default(self, command):
        limits = self.menu[command]
        return sum(limits) // 2 if isinstance(limits, tuple) else limits[0]


def _dump(value):
    return json.dumps(value, separators=(",", ":"))


def _unquote(words):
    text = " ".join(words)
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else None
