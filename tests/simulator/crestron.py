"""A Crestron Connected projector.

The profiles take their joins from published state dumps and notes. Where those are silent (whether
a model greets, pushes or answers heartbeats), the profiles differ so that each case is covered.
"""

import asyncio
from dataclasses import dataclass, field, replace
import struct
from typing import Any

from .base import Simulator

PAIRS = (5103, 5105, 5117)
FIRST_SLOT = 5070
SLOTS = range(FIRST_SLOT, FIRST_SLOT + 15)
KEY_JOINS = (5115, 5116, *range(5150, 5157), 6000)


@dataclass(frozen=True)
class Habits:
    sources: tuple[str, ...] = ()
    source: int = FIRST_SLOT
    texts: dict[int, str] = field(default_factory=dict)
    analogs: dict[int, int] = field(default_factory=dict)
    # The first join of each on and off pair that it has.
    pairs: tuple[int, ...] = PAIRS
    # Digital joins that it reports, always low.
    keys: tuple[int, ...] = ()
    reports_power: bool = True
    reports_slots: bool = True
    greets: bool = True
    needs_registration: bool = False
    accepts_registration: bool = True
    answers_heartbeats: bool = True
    pushes: bool = True
    # The last byte of the request for the state that it answers.
    state_request: int = 0x1E
    reports_once: bool = False
    marks_end: bool = False
    # Seconds between the frames of its state.
    frame_gap: float = 0
    idle_timeout: float | None = None


PROFILES = {
    "dell_s300wi": Habits(
        sources=(
            *("VGA-A", "VGA-B", "Composite Video", "S-Video", "HDMI", ""),
            *("Wireless Display", "USB Display", "USB Viewer"),
        ),
        source=5074,
        texts={5: "275 Hours", 5004: "275 Hours", 5054: "1280 x 800", 5056: "0.0.2.0"},
        analogs={2: 275, 5012: 65535},
        greets=False,
        pushes=False,
    ),
    "infocus_in2128hdx": Habits(
        sources=("Computer1", "Computer2", "HDMI"),
        source=5072,
        texts={2: "0:No Error", 5: "39", 5004: "1000", 5056: "V04.01.64"},
        analogs={2: 30, 5012: 32765},
        needs_registration=True,
    ),
    "viewsonic_pro8400": Habits(
        sources=("Computer1/YPbPr1", "Computer2/YPbPr2", "HDMI1", "HDMI2"),
        source=5072,
        # Its power text can say "Off" while it is on.
        texts={5: "182", 5001: "Off", 5004: "182", 5056: "VS-1.21"},
        pairs=(),
        reports_slots=False,
    ),
    # No real model: it reports every join that the integration knows.
    "generic": Habits(
        sources=("VGA", "HDMI 1", "HDMI 2"),
        source=5071,
        texts={5: "1200 Hours", 5056: "1.0"},
        keys=KEY_JOINS,
    ),
}


def frame(kind, body):
    return struct.pack(">BH", kind, len(body)) + body


def data(payload):
    return frame(5, struct.pack(">HB", 0, len(payload)) + payload)


def digital(join, high):
    return data(struct.pack("<BH", 0, join - 1 + (0 if high else 0x8000)))


def analog(join, value):
    return data(struct.pack(">BHH", 0x14, join - 1, value))


def serial(join, text):
    return data(struct.pack(">BHB", 0x15, join - 1, 3) + text.encode())


class CrestronSimulator(Simulator):
    """`dump` replaces the state that it reports. Any field of `Habits` can be overridden."""

    default_port = 41794

    def __init__(
        self,
        profile: str = "generic",
        *,
        name: str = "Room 1",
        mac: str = "02:00:00:AA:BB:04",
        dump: bytes | None = None,
        **options: Any,
    ) -> None:
        changes = {key: options.pop(key) for key in Habits.__annotations__.keys() & options.keys()}
        super().__init__(**options)
        self.habits = replace(PROFILES[profile], **changes)
        self.dump = dump
        self.texts = {5044: mac, 5050: name, **self.habits.texts}
        self.source = self.habits.source
        # Whether each pair is on, by its first join.
        self.pairs = dict.fromkeys(self.habits.pairs, False)
        # Each join that was pressed, and those not yet released.
        self.presses: list[int] = []
        self.held: set[int] = set()
        self._clients = set()
        self._reported = self._state()
        self.power.listeners.append(lambda _state: self.push())

    def send(self, raw):
        """Send bytes to every client that is being served."""
        for writer in self._clients:
            writer.write(raw)

    def push(self):
        """Report what has changed, if this model does."""
        before, self._reported = self._reported, self._state()
        if self.habits.pushes and not self.silent:
            self.send(b"".join(item for item in self._reported if item not in before))

    def press(self, join):
        """Act on a join, as from a client or the projector's own remote."""
        if join == 5:
            self.power.turn_on()
        elif join == 6:
            self.power.turn_off()
        elif self.power.state == "on":
            if join in self.pairs:
                self.pairs[join] = True
            elif join - 1 in self.pairs:
                self.pairs[join - 1] = False
            elif self._names().get(join):
                self.source = join
            self.push()

    async def serve(self, reader, writer):
        if self.habits.greets:
            await asyncio.sleep(self.delay)
            writer.write(frame(0x0F, b"\x02"))
        if not self.habits.needs_registration:
            self._clients.add(writer)
        reported = False
        try:
            while True:
                async with asyncio.timeout(self.habits.idle_timeout):
                    header = await reader.readexactly(3)
                body = await reader.readexactly(header[1] * 256 + header[2])
                self.requests.append(header + body)
                if self.silent:
                    continue
                await asyncio.sleep(self.delay)
                if header[0] == 1:
                    self._register(writer, body)
                elif writer not in self._clients:
                    continue
                elif header[0] == 0x0D and self.habits.answers_heartbeats:
                    writer.write(frame(0x0E, b"\0\0"))
                elif body == bytes((0, 0, 2, 3, self.habits.state_request)):
                    if not (reported and self.habits.reports_once):
                        await self._report(writer)
                    reported = True
                elif header[0] == 5 and body[:4] == b"\0\0\x03\0":
                    self._digital(*struct.unpack("<H", body[4:]))
        except TimeoutError:
            return
        finally:
            self._clients.discard(writer)

    def _register(self, writer, body):
        if len(body) == 7 and self.habits.accepts_registration:
            self._clients.add(writer)
            writer.write(frame(2, b"\0\0\0\x03"))
        else:
            writer.write(frame(2, b"\xff\xff\x02"))

    def _digital(self, word):
        join = word % 0x8000 + 1
        if word >= 0x8000:
            self.held.discard(join)
        else:
            self.held.add(join)
            self.presses.append(join)
            self.press(join)

    async def _report(self, writer):
        # As the Dell does, clear every slot and only later raise the active one.
        cleared = [digital(self.source, False)] if self.habits.reports_slots else []
        end = [data(b"\x03\x1c")] if self.habits.marks_end else []
        for item in [self.dump] if self.dump else [*cleared, *self._state(), *end]:
            writer.write(item)
            if self.habits.frame_gap:
                await asyncio.sleep(self.habits.frame_gap)

    def _names(self):
        return dict(zip(SLOTS, self.habits.sources, strict=False))

    def _state(self):
        on = self.power.state in ("warming", "on")
        flags = {5: on, 6: not on} if self.habits.reports_power else {}
        if self.habits.reports_slots:
            flags |= {slot: slot == self.source for slot in SLOTS}
        for join, active in self.pairs.items():
            flags |= {join: active, join + 1: not active}
        flags |= dict.fromkeys(self.habits.keys, False)
        names = self._names()
        texts = {slot: names.get(slot, "") for slot in SLOTS}
        texts[5010] = names.get(self.source, "") if on else "Source"
        return [
            *(digital(*item) for item in flags.items()),
            *(analog(*item) for item in self.habits.analogs.items()),
            *(serial(*item) for item in (texts | self.texts).items()),
        ]
