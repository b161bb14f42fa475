"""A Sony projector that speaks SDCP on TCP port 53484, and 8-byte frames on its serial line."""

import asyncio
from contextlib import suppress
import itertools
from math import inf

from .base import Simulator
from .sdcp_profiles import ASPECT, INPUT, MOTIONFLOW, MUTE, PRESET, PROFILES

IDLE = 30
AFTER_KEY = 0.045
# How long a port stays awake after the frame that woke it. No source gives a figure.
AWAKE = 10
POWER, SET_POWER, HOURS, ON_KEY, OFF_KEY = 0x0102, 0x0130, 0x0113, 0x172E, 0x172F
STATES = {"standby": 0, "warming": 1, "on": 3, "cooling": 4}
_numbers = itertools.count(1)


class Refusal(Exception):
    """Its arguments are the code by network, and the code on the serial line."""


NO_ITEM, WRONG_WAY = (0x0101, 0x0101), (0x0102, 0x0101)
OUT_OF_RANGE, NOT_NOW = (0x0104, 0x0106), (0x0180, 0x010A)


def serial_frame(item, kind, value=0):
    body = bytes([item >> 8, item & 255, kind, value >> 8, value & 255])
    return b"\xa9" + body + bytes([body[0] | body[1] | body[2] | body[3] | body[4], 0x9A])


class SdcpSimulator(Simulator):
    """`values` has its settings and status by item. `password` is the community.

    `requests` holds `(item, value)`, with a value of None for a get.
    """

    default_port = 53484

    def __init__(self, profile="vw760es", *, password=None, serial=None, mac=None, **keywords):
        self.habits = habits = PROFILES[profile] if isinstance(profile, str) else profile
        super().__init__(**{"max_connections": 1, **dict(habits.timing), **keywords})
        number = next(_numbers) % 65536
        self.password = password
        self.model, self.location = habits.model, ""
        self.serial = serial or str(6_000_000 + number)
        self.mac = mac or "94:db:56:0c:{:02x}:{:02x}".format(*divmod(number, 256))
        self.values = {
            item: 50 if len(options) > 100 else options[0]
            for item, options in habits.settings.items()
        }
        self.values |= {0x0101: 0, 0x0125: 0, HOURS: 1432, 0x011D: 0x0103, 0x011E: 0x0210}
        # "1080p", "4k", or None.
        self.signal = "1080p"
        self.pressed = []
        self.communities = set()
        self._stale = {}
        self._awake_until = self._pressed_at = -inf
        self._switching = None

    async def start(self):
        await super().start()
        sleeps = self.habits.network_in_standby == "down"
        if sleeps and self._follow_power not in self.power.listeners:
            self.power.listeners.append(self._follow_power)
            if self._in_standby:
                await self.unplug()

    async def stop(self):
        if self._switching:
            await self._switching
        await super().stop()

    def _follow_power(self, state):
        if (state == "standby") == bool(self._server):
            self._switching = asyncio.create_task(self.unplug() if self._server else self.start())

    async def serve(self, reader, writer):
        with suppress(TimeoutError):
            while True:
                async with asyncio.timeout(IDLE):
                    if not (data := await reader.read(4096)):
                        return
                while data and not self.silent:
                    size = 10 + data[9] if len(data) >= 10 else len(data)
                    await self._say(writer, self._by_network(data[:size]))
                    data = data[size:]

    async def serve_serial(self, reader, writer):
        rest = b""
        while data := await reader.read(4096):
            rest += data
            while len(rest := rest[rest.find(0xA9) :] if 0xA9 in rest else b"") >= 8:
                if rest[7] != 0x9A:
                    rest = rest[1:]
                    continue
                frame, rest = rest[:8], rest[8:]
                if not self.silent and (reply := self._by_line(frame)):
                    await self._say(writer, reply)
                    rest = b""  # What is sent before a reply is lost.

    async def _say(self, writer, reply):
        if reply:
            if self.delay:
                await asyncio.sleep(self.delay)
            writer.write(reply)

    def _by_network(self, frame):
        def reply(data, ok=True):
            head = frame.ljust(9, b"\0")
            return b"\x02\x0a" + head[2:6] + bytes([ok]) + head[7:9] + bytes([len(data)]) + data

        if error := self._flaw(frame):
            return reply(error.to_bytes(2), ok=False)
        request = int.from_bytes(frame[7:9]), None if frame[6] else int.from_bytes(frame[10:])
        self.requests.append(request)
        dozes = self._in_standby and self.habits.network_in_standby == "power-on"
        if dozes and not (self._is_awake() and request in ((SET_POWER, 1), (ON_KEY, 0))):
            return None
        try:
            data = self._handle(*request, network=True)
        except Refusal as refusal:
            return reply(refusal.args[0].to_bytes(2), ok=False)
        return None if data is None else reply(data)

    def _flaw(self, frame):
        if len(frame) < 10:
            return 0x1011 if len(frame) == 1 else 0x1012 if len(frame) < 6 else 0x1013
        if frame[:2] == b"\x02\x0a":
            self.communities.add(frame[2:6].decode("latin-1"))
        flaws = {
            0x1001: frame[0] != 0x02,
            0x1002: frame[1] != 0x0A,
            0x0201: frame[2:6] != (self.password or "SONY").encode(),
            0x1003: frame[6] > 1,
            0x0103: frame[9] > 128,
            0x0111: len(frame) < 10 + frame[9],
        }
        return next((code for code, found in flaws.items() if found), None)

    def _by_line(self, frame):
        item, kind, value = int.from_bytes(frame[1:3]), frame[3], int.from_bytes(frame[4:6])
        if frame != serial_frame(item, kind, value):
            return serial_frame(0xF010, 3)
        if kind > 1:
            return serial_frame(0x0101, 3)
        self.requests.append((item, None if kind else value))
        habits = self.habits
        if self._in_standby:
            is_on = (item, kind) == (ON_KEY, 0)
            hears = {"all": True, "power": item in (POWER, ON_KEY), "nothing": is_on}
            if not hears[habits.line_in_standby]:
                return None
            if is_on and habits.wakes_first and not self._is_awake(seconds=0.5):
                return None
        try:
            data = self._handle(item, None if kind else value, network=False)
        except Refusal as refusal:
            return serial_frame(refusal.args[1], 3)
        if data is None:
            return None
        return serial_frame(item, 2, int.from_bytes(data)) if kind else serial_frame(0, 3)

    @property
    def _in_standby(self):
        return self.power.state == "standby"

    def _now(self):
        return asyncio.get_running_loop().time()

    def _is_awake(self, seconds=AWAKE):
        was_awake, self._awake_until = self._now() < self._awake_until, self._now() + seconds
        return was_awake

    def _handle(self, item, value, network):
        """Return the reply's data, or None where there is no reply."""
        if 0 <= self._now() - self._pressed_at < AFTER_KEY:
            return None
        if value is not None and item >> 8 in (0x17, 0x19, 0x1B):
            self._press(item)
            return b"" if self.habits.answers_keys else None
        if item in self.habits.lacks:
            raise Refusal(*NO_ITEM)
        if item in self.habits.settings:
            return self._setting(item, value)
        if item == SET_POWER:
            return self._switch(value)
        known = {n: number.to_bytes(2) for n, number in self.values.items()}
        known = {POWER: STATES[self.power.state].to_bytes(2)} | known
        if item not in (known := known | self._identity() if network else known):
            raise Refusal(*NO_ITEM)
        if value is not None:
            raise Refusal(*WRONG_WAY)
        if item == HOURS and self._in_standby and not self.habits.hours_in_standby:
            raise Refusal(*NOT_NOW)
        return known[item]

    def _identity(self):
        return {
            0x8000: b"\x0a",
            0x8001: self.model.encode().ljust(12, b"\0"),
            0x8002: int(self.serial).to_bytes(4),
            0x8003: self.location.encode().ljust(24, b"\0"),
            0x9000: bytes.fromhex(self.mac.replace(":", "")),
        }

    def _press(self, key):
        self._pressed_at = self._now()
        if key in (ON_KEY, OFF_KEY):
            self._turn(key == ON_KEY)
        elif self.power.state == "on":
            self.pressed.append(key)

    def _turn(self, on):
        began = self.power.turn_on() if on else self.power.turn_off()
        if began and MUTE in self.values:
            self.values[MUTE] = 0
        return began

    def _switch(self, value):
        if value not in (0, 1):
            raise Refusal(*(WRONG_WAY if value is None else OUT_OF_RANGE))
        if not self._turn(value) and self.habits.refuses_untimely_power:
            raise Refusal(*NOT_NOW)
        return b""

    def _setting(self, item, value):
        habits = self.habits
        barred = {None: (PRESET, ASPECT), "4k": (MOTIONFLOW,)}.get(self.signal, ())
        if self.power.state != "on" or item in barred:
            raise Refusal(*NOT_NOW)
        if value is None:
            if item in habits.write_only:
                raise Refusal(*WRONG_WAY)
            old, until = self._stale.get(item, (0, -inf))
            return (old if self._now() < until else self.values[item]).to_bytes(2)
        if value not in habits.settings[item]:
            raise Refusal(*((0x0104, 0x0105) if item == INPUT else OUT_OF_RANGE))
        if habits.read_back:
            self._stale[item] = (self.values[item], self._now() + habits.read_back)
        self.values[item] = value
        return b""
