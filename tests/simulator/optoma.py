"""An Optoma projector: `~00124 1` on a serial line, or on TCP port 23."""

import asyncio
from dataclasses import dataclass, field
import itertools
from math import inf
import re

from .base import Simulator

# By name: the number that sets it, and the number that it reads as.
INPUTS = {"hdmi1": (1, 7), "hdmi2": (15, 8), "vga1": (5, 2), "video": (10, 5), "home": (23, 17)}
MODES = {"cinema": (3, 3), "bright": (2, 2), "presentation": (1, 1), "game": (12, 12)}
MODES |= {"vivid": (16, 14), "isf_day": (14, 15), "dicom": (13, 10), "hdr": (21, 21)}
ASPECTS = {"auto": (7, 7), "4:3": (1, 1), "16:9": (2, 2), "16:10": (3, 3), "native": (6, 6)}
KEYS = {10: "up", 11: "left", 12: "enter", 13: "right", 14: "down", 20: "menu", 40: "info"}
KEYS |= {47: "source", 74: "exit", 17: "volume_down", 18: "volume_up"}
HARMFUL = ("87 3", "111 1", "112 1", "168 9", "458 0")
EVENTS = {"standby": 0, "warming": 1, "cooling": 2, "on": 24}
_numbers = itertools.count(1)


@dataclass(frozen=True)
class Habits:
    inputs: dict = field(default_factory=INPUTS.copy)
    modes: dict = field(default_factory=MODES.copy)
    aspects: dict = field(default_factory=ASPECTS.copy)
    levels: range = range(101)
    unfreeze: int = 0
    resolution: str = "1920x1080"
    regulatory_name: str | None = None
    # Reads that get `F`, only `P`, and nothing.
    lacks: tuple[str, ...] = ()
    passes: tuple[str, ...] = ()
    ignores: tuple[str, ...] = ()
    short_summary: bool = False

    # Several take turns.
    oks: tuple[str, ...] = ("Ok",)
    prompt: str = ""
    line_end: str = "\r"
    passes_first: bool = False
    # The events that it has, and one that comes ahead of every reply to a read.
    events: tuple[int, ...] = tuple(range(28))
    interjects: int | None = None
    # What the power reads while it warms up, and while it cools.
    changing: tuple[int, int] = (1, 0)
    # A read whose first reply is this many seconds late.
    late: tuple[str, float] | None = None

    ignores_id_00: bool = False
    # In standby its network "leaves" after a while, or stays and is "mute".
    standby_network: str | None = None
    closes_at_once: bool = False
    # It loses every other "on".
    misses_on: bool = False
    # Modes that do not fit the signal.
    unfit: tuple[str, ...] = ()


_NO_IDENTITY = ("353 1", "555 1", "355 1", "356 1", "150 4", "150 18", "352 1")
_ONLY_SUMMARY = (*_NO_IDENTITY, "124 1", "121 1", "123 1", "108 1", "122 1", "321 1")
PROFILES = {
    "generic": Habits(),
    "uhz68lv": Habits(
        oks=("OK",),
        levels=range(-50, 51),
        resolution="2160p",
        regulatory_name="VDUHZLBLV",
        modes=MODES | {"hdr10+": (43, 45), "dolby_vision_dark": (50, 49)},
        lacks=("352 1", "321 1"),
        ignores=("130 1",),
    ),
    "uhd60": Habits(prompt="Optoma_PJ> ", levels=range(-50, 51), line_end="\r\n"),
    "uhd51a": Habits(prompt="Optoma_PJ> ", passes=("121 1", "321 1")),
    "uhd35": Habits(oks=("Ok", "OK"), passes_first=True, lacks=("555 1",)),
    "w351": Habits(
        inputs={"vga1": (5, 1), "vga2": (6, 2), "video": (10, 3), "hdmi1": (1, 5)},
        aspects={"auto": (7, 5), "4:3": (1, 0), "16:9": (2, 1), "16:10": (3, 2), "native": (6, 4)},
        lacks=_NO_IDENTITY,
    ),
    "w320": Habits(modes={"bright": (2, 2), "dicom": (13, 12)}, oks=("OK", "Ok")),
    "hd75": Habits(
        modes={"cinema": (3, 1), "presentation": (1, 0)},
        lacks=_ONLY_SUMMARY,
        short_summary=True,
        events=(0, 1, 2, 3),
    ),
    "pro160": Habits(
        inputs={"vga1": (5, 1), "video": (10, 3), "hdmi1": (1, 4)},
        modes={"bright": (2, 2)},
        lacks=_ONLY_SUMMARY,
        short_summary=True,
        events=(0, 1, 2, 3),
    ),
    "es515": Habits(unfreeze=2, levels=range(-50, 51), modes=MODES | {"3d": (11, 9)}),
    "zu650": Habits(inputs={"hdbaset": (21, 12), "hdmi1": (7, 7)}),
    "gt5000": Habits(misses_on=True, ignores=("124 1",)),
    "uhz65": Habits(ignores_id_00=True),
    "eco_standby": Habits(standby_network="leaves"),
    "deep_standby": Habits(standby_network="mute"),
    "closes_at_once": Habits(closes_at_once=True),
    "slow_to_admit": Habits(changing=(0, 1)),
    "no_events": Habits(events=()),
    "event_before_reply": Habits(interjects=8),
    "late_reply": Habits(late=("122 1", 3.5)),
    "content_limits": Habits(unfit=("hdr",)),
}


class OptomaSimulator(Simulator):
    """Its settings are attributes. `announce` sends an event."""

    default_port = 23

    def __init__(
        self, profile="generic", *, serial=None, mac=None, control_id=1, password=None, **keywords
    ):
        super().__init__(**keywords)
        self.habits = habits = PROFILES[profile] if isinstance(profile, str) else profile
        number = next(_numbers) % 65536
        self.serial = serial or f"Q8EJ850AAAAAC{number:04}"
        self.mac = mac or "00:50:41:0c:{:02x}:{:02x}".format(*divmod(number, 256))
        self.control_id = control_id
        # The security PIN.
        self.password = password
        self.input, self.picture_mode = next(iter(habits.inputs)), next(iter(habits.modes))
        self.aspect = "auto"
        self.video_mute = self.audio_mute = self.freeze = False
        self.brightness = self.contrast = habits.levels[50]
        self.volume, self.light_mode = 5, 1
        self.hours, self.filter_hours, self.temperature = 1432, 210, 48
        self.signal = True
        self.pressed = []
        # Commands that would have hurt it, and requests by network that came too soon.
        self.harm = []
        self.hurried = []
        self._writers = set()
        self._timers = []
        self._oks = itertools.cycle(habits.oks)
        self._ons = itertools.count()
        self._late = dict([habits.late] if habits.late else [])
        self._asleep_from = -inf
        self.power.listeners.append(self._on_power)

    def announce(self, number):
        if number in self.habits.events and not self.silent:
            for writer in self._writers:
                writer.write(f"INFO{number}{self.habits.line_end}".encode())

    async def stop(self):
        await super().stop()
        for timer in self._timers:
            timer.cancel()

    async def serve(self, reader, writer):
        gone = self.habits.standby_network == "leaves" and self._is_asleep()
        if not (gone or self.habits.closes_at_once):
            await self._talk(reader, writer, network=True)

    async def serve_serial(self, reader, writer):
        await self._talk(reader, writer, network=False)

    def _now(self):
        return asyncio.get_running_loop().time()

    def _is_asleep(self):
        return self.power.state == "standby" and self._now() >= self._asleep_from

    def _on_power(self, state):
        if state == "standby":
            self.video_mute = self.freeze = False
            self._asleep_from = self._now() + 20
        # After the reply to the command that caused it.
        loop = asyncio.get_running_loop()
        self._timers.append(loop.call_later(self.delay + 0.05, self.announce, EVENTS[state]))

    async def _talk(self, reader, writer, network):
        habits, rest, last = self.habits, b"", -inf
        self._writers.add(writer)
        try:
            while data := await reader.read(4096):
                if self.silent or (network and habits.standby_network and self._is_asleep()):
                    continue
                *lines, rest = (rest + data).split(b"\r")
                for line in lines:
                    text = line.decode("latin-1").strip("\n")
                    if network and self._now() <= last + 0.2:
                        self.hurried.append(text)
                    last = self._now()
                    replies = self._line(text)
                    if wait := self._late.pop(text[3:], self.delay):
                        await asyncio.sleep(wait)
                    if replies:
                        prompt = habits.prompt if network else ""
                        writer.write(
                            "".join(prompt + r + habits.line_end for r in replies).encode()
                        )
        finally:
            self._writers.discard(writer)

    def _line(self, text):
        """Return the lines of the reply. What was left on the line spoils a command."""
        habits = self.habits
        if not (match := re.fullmatch(r"~(\d\d)(\d{2,3}) (-?\d+)(?: ~(\d+))?", text)):
            return ["F"] if "~" in text else []
        self.requests.append(text)
        if int(match[1]) not in (self.control_id, None if habits.ignores_id_00 else 0):
            return []
        number, value = int(match[2]), int(match[3])
        command = f"{number} {value}"
        if command in HARMFUL:
            self.harm.append(command)
            return ["P"]
        if command in habits.ignores or (
            command == "0 1" and habits.misses_on and not next(self._ons) % 2
        ):
            return []
        if command in habits.lacks or command in habits.passes:
            return ["F" if command in habits.lacks else "P"]
        if (found := self._read(command)) is not None:
            ahead = [] if habits.interjects is None else [f"INFO{habits.interjects}"]
            return [*ahead, *["P"] * habits.passes_first, f"{next(self._oks)}{found}"]
        passed = self._switch(value, match[4]) if number == 0 else self._set(number, value)
        return ["P" if passed else "F"]

    def _read(self, command):
        habits, state = self.habits, self.power.state
        power = {"standby": 0, "on": 1, "warming": habits.changing[0]}.get(
            state, habits.changing[1]
        )
        source, mode = habits.inputs[self.input][1], habits.modes[self.picture_mode][1]
        hours, shown = (self.hours, (source, mode)) if power else (0, (0, 0))
        width = 1 if habits.short_summary else 2
        reads = {
            "124 1": power,
            "150 1": f"{power}{hours:0{width + 3}}{shown[0]:02}C020{shown[1]:0{width}}",
            "108 1": f"{self.hours:05}",
            "122 1": "C20M11S32",
            "353 1": self.serial,
            "555 1": self.mac.upper(),
            "151 1": 6,
            "151 3": habits.regulatory_name,
            "558 1": f"{self.control_id:02}",
        }
        if state == "on":
            reads |= {
                "121 1": source,
                "123 1": mode,
                "127 1": habits.aspects[self.aspect][1],
                "355 1": int(self.video_mute),
                "356 1": int(self.audio_mute),
                "125 1": self.brightness,
                "126 1": self.contrast,
                "321 1": f"{self.filter_hours:05}",
                "150 4": habits.resolution if self.signal else "0x0",
                "150 18": self.temperature,
                "352 1": self.temperature,
            }
        return reads.get(command)

    def _switch(self, value, pin):
        if value == 1 and pin == self.password and self.power.state != "cooling":
            self.power.turn_on()
        elif value in (0, 2) and self.power.state != "warming":
            self.power.turn_off()
        else:
            return False
        return True

    def _set(self, number, value):
        habits = self.habits
        if self.power.state != "on":
            return False
        if (number, value) == (1, 1) or (number == 140 and value in KEYS):
            self.pressed.append(KEYS.get(value, "resync"))
            self.freeze &= value not in (20, 47, 74)
            return True
        name, options = {
            2: ("video_mute", {0: False, 1: True}),
            3: ("audio_mute", {0: False, 1: True}),
            4: ("freeze", {habits.unfreeze: False, 1: True}),
            12: ("input", _by_set(habits.inputs)),
            20: ("picture_mode", _by_set(habits.modes)),
            60: ("aspect", _by_set(habits.aspects)),
            21: ("brightness", {level: level for level in habits.levels}),
            22: ("contrast", {level: level for level in habits.levels}),
            81: ("volume", {level: level for level in range(11)}),
            110: ("light_mode", {mode: mode for mode in (1, 2, 4)}),
        }.get(number, (None, {}))
        if value not in options or options[value] in habits.unfit:
            return False
        self.freeze &= name != "input"
        setattr(self, name, options[value])
        return True


def _by_set(table):
    return {sets: name for name, (sets, _) in table.items()}
