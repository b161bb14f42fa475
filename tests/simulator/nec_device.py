"""What a simulated NEC projector does with each command, apart from the wire."""

import asyncio
import itertools
import os
import struct

from .base import PowerCycle
from .nec_profiles import NecProfile

# How a request begins, without its address and length. The first match counts.
NUMBERS = """
0088=009 0200=015 0201=016 020301=018 0210=020 0211=021 0212=022 0213=023 0214=024 0215=025
03100500=030-2 03101800=030-12 031096ff=030-15 0310=030-1 038a=037 0395=037-3 0396=037-4 039a=037-6
020f=050 0216=051 0217=052 0218=053 021c=053-1 021d=053-2 021e=053-3 021f=053-4 0220=053-5
0221=053-6 022200=053-7 0227=053-10 0228=053-11 0304=060 0305=060-1 008500=078-1 008501=078-2
008502=078-3 008503=078-4 008504=078-5 008505=078-6 0198=079 00d000=084 03b007=097-8 03b02c=097-45
03b09a00=097-155 03b0c5=097-198 03b0df00=097-243-1 03b107=098-8 03b12c=098-45 03b1c5=098-198
03b1df00=098-243-1 00bf00=305-1 00bf0106=305-2 00bf0102=firmware 00bf02=305-3 03c909=319-10
"""
_STARTS = [item.split("=") for item in NUMBERS.split()]
# The commands that only set a flag.
SWITCHES = {
    "020": ("picture_mute", True),
    "021": ("picture_mute", False),
    "022": ("sound_mute", True),
    "023": ("sound_mute", False),
    "024": ("onscreen_mute", True),
    "025": ("onscreen_mute", False),
    "051": ("shutter", True),
    "052": ("shutter", False),
}
STATUS = {"standby": 0x00, "warming": 0x02, "on": 0x04, "cooling": 0x05}
LENS_LIMIT = 1000
LENS_SPEED = 100
LENS_STEPS = {0x01: 1, 0x02: 0.5, 0x03: 0.25, 0xFF: -1, 0xFE: -0.5, 0xFD: -0.25}
LENS_RUNS = {0x7F: LENS_LIMIT, 0x81: -LENS_LIMIT}

_instances = itertools.count(1)


class Refusal(Exception):
    """Carries ERR1 and ERR2, in hex."""


def number_of(request):
    """Return the manual's number for a whole request frame, or None."""
    start = (request[:2] + request[5:-1]).hex()
    return next((number for prefix, number in _STARTS if start.startswith(prefix)), None)


def padded(data, size):
    return bytes(data)[:size].ljust(size, b"\0")


def require(condition, refusal="01 00"):
    if not condition:
        raise Refusal(refusal)


class Axis:
    """One motor of the lens."""

    def __init__(self):
        self._origin = self.target = 0
        self._since = 0.0

    @property
    def position(self):
        travelled = round((asyncio.get_running_loop().time() - self._since) * LENS_SPEED)
        return self._origin + max(-travelled, min(travelled, self.target - self._origin))

    @property
    def moving(self):
        return self.position != self.target

    def go_to(self, target):
        self._origin, self._since = self.position, asyncio.get_running_loop().time()
        self.target = max(-LENS_LIMIT, min(LENS_LIMIT, round(target)))

    def stop(self):
        self.go_to(self.position)


class NecDevice:
    """The state is in public attributes. The method `do_305_3` answers command 305-3."""

    def __init__(self, profile: NecProfile, power: PowerCycle) -> None:
        self.profile = profile
        self.power = power
        instance = (os.getpid() % 256 << 16) + next(_instances)
        self.serial = f"{instance:08d}NE"
        self.mac = (b"\x02\x4e\x45" + instance.to_bytes(3)).hex(":")
        self.name = profile.model.removeprefix("NP-")
        self.input = 0x01
        self.signal = True
        # Reported in place of the operation status that the power state calls for.
        self.status = None
        self.picture_mute = self.sound_mute = self.onscreen_mute = False
        self.freeze = self.shutter = self.cover_closed = False
        self.gains = {code: (low + high) // 2 for code, (low, high) in profile.gains.items()}
        self.aspect = self.eco_mode = self.edge_blending = self.lens_profile = 0
        self.pip = dict.fromkeys(profile.pip_items, 0)
        self.audio_sources = {}
        self.lens = {code: Axis() for code in profile.axes}
        self.lens_options = {0: 0, 1: 0}
        self.lens_memories = {}
        self.lamp_hours = [1432, 977][: profile.lamps]
        self.lamp_life = [71, 80][: profile.lamps]
        self.filter_hours = 310 if profile.has_filter else 0
        self.filter_alarm_hours = 6000
        self.errors = bytearray(12)
        self.keys = []
        self._has_run = False

    def handle(self, number, data):
        """Act on a command and return the data of its reply, or raise `Refusal`."""
        state = self.power.state
        self._has_run = self._has_run or state == "on"
        require(number and (self._has_run or number not in self.profile.unknown_until_run), "00 00")
        require(number in self.profile.commands, "00 01")
        if state == "standby":
            changes = number in ("016", "018", "020", "021", "030-1", "079")
            allowed = number in self.profile.in_standby and not changes
            require(allowed, "02 03" if number == "084" else "02 0D")
        elif state != "on":
            require(number in ("305-3", "078-2"), "02 0D")
        if number in SWITCHES:
            setattr(self, *SWITCHES[number])
            return b""
        try:
            return bytes(getattr(self, "do_" + number.replace("-", "_"))(*data) or b"")
        except TypeError:  # Too few or too many parameters.
            raise Refusal("01 00") from None

    def _status(self):
        return STATUS[self.power.state] if self.status is None else self.status

    def _no_signal(self):
        return not (self.signal and self.power.state == "on")

    def _mutes(self):
        onscreen = self.onscreen_mute if self.profile.reports_onscreen_mute else 0xFF
        return [self.picture_mute, self.sound_mute, onscreen]

    def do_009(self):
        return self.errors

    def do_015(self):
        self.power.turn_on()

    def do_016(self):
        self.power.turn_off()

    def do_018(self, _, code):
        require(code in self.profile.inputs, "01 01")
        self.input = code
        self.picture_mute = self.sound_mute = self.onscreen_mute = False
        return [0]

    def do_030_1(self, gain, _, relative, *word):
        require(gain in self.gains, "03 00")
        value = int.from_bytes(word, "little", signed=True)
        low, high = self.profile.gains[gain]
        if relative:
            value = max(low, min(high, self.gains[gain] + value))
        require(low <= value <= high)
        self.gains[gain] = value
        return [0, 0]

    do_030_15 = do_030_1

    def do_030_2(self, *data):
        self.sound_mute = False
        return self.do_030_1(*data)

    def do_030_12(self, _gain, _sub, _mode, code, _high):
        require(code in self.profile.aspects)
        self.aspect = code
        return [0, 0]

    def do_037(self):
        counters = struct.pack("<ii8x", self.lamp_hours[0] * 3600, self.filter_hours * 3600)
        return padded(self.profile.series.encode(), 82) + counters

    def do_037_3(self):
        alarm = -1 if self.filter_alarm_hours is None else self.filter_alarm_hours * 3600
        return struct.pack("<ii", self.filter_hours * 3600, alarm)

    def do_037_4(self, lamp, item):
        require(lamp < len(self.lamp_hours) and item in (1, 4))
        value = self.lamp_hours[lamp] * 3600 + 1140 if item == 1 else self.lamp_life[lamp]
        return struct.pack("<BBi", lamp, item, value)

    def do_037_6(self, item):
        return struct.pack("<BII", item, *((0, 250000) if item else (12, 500000)))

    def do_050(self, low, high):
        self.keys.append(high << 8 | low)
        return [0]

    def do_053(self, code, drive):
        require(code in self.lens and (drive == 0 or drive in LENS_STEPS or drive in LENS_RUNS))
        axis = self.lens[code]
        axis.go_to(LENS_RUNS.get(drive, axis.position + LENS_STEPS.get(drive, 0) * LENS_SPEED))
        return [0]

    def do_053_1(self, code, _):
        require(code in self.lens)
        return struct.pack("<Bxhhh", code, LENS_LIMIT, -LENS_LIMIT, self.lens[code].position)

    def do_053_2(self, code, mode, *word):
        if code == 0xFF:
            for axis in self.lens.values():
                axis.stop()
        else:
            require(code in self.lens and mode in (0, 2))
            value = int.from_bytes(word, "little", signed=True)
            self.lens[code].go_to(value + (self.lens[code].position if mode else 0))
        return [code, mode]

    def do_053_3(self, operation, memory="signal"):
        require(operation < 3)
        if operation == 1:
            self.lens_memories[memory] = {code: axis.position for code, axis in self.lens.items()}
        elif operation == 2:
            self.lens_memories.pop(memory, None)
        elif memory not in self.lens_memories:
            return [operation, 0xFF]
        else:
            for code, position in self.lens_memories[memory].items():
                self.lens[code].go_to(position)
        return [operation, 0]

    def do_053_4(self, operation):
        return self.do_053_3(operation, self.lens_profile)

    def do_053_5(self, option):
        require(option in self.lens_options)
        return [option, self.lens_options[option]]

    def do_053_6(self, option, value):
        require(option in self.lens_options and value < 2)
        self.lens_options[option] = value
        return [option, 0]

    def do_053_7(self, _):
        return [0, sum(2 << code for code, axis in self.lens.items() if axis.moving and code < 4)]

    def do_053_10(self, number):
        require(number < 2)
        self.lens_profile = number
        return [number, 0]

    def do_053_11(self):
        return [self.lens_profile, 0]

    def do_060(self, gain, _sub, _zero):
        if gain == 0x18 and self.profile.reads_aspect:
            return struct.pack("<Bhhhhhh", 2, 0x10, 0, 0, self.aspect, 1, 1)
        require(gain in self.gains)
        low, high = self.profile.gains[gain]
        status, value = (2, self.gains[gain]) if self.power.state == "on" else (1, 0)
        return struct.pack("<Bhhhhhh", status, high, low, (low + high) // 2, value, 1, 1)

    def do_060_1(self, *data):
        try:
            return self.do_060(*data) + b"\1\0\0"
        except Refusal:
            return padded([0xFF], 16)

    def do_078_1(self, _):
        return padded([*bytes.fromhex(self.profile.type_bytes)[1:], 5 in self.gains, 2], 32)

    def do_078_2(self, _):
        state = self.power.state
        flags = [state == "on", state == "cooling", state in ("warming", "cooling")]
        return padded([0, 0, *flags, self._status()], 16)

    def do_078_3(self, _):
        return padded([0, 0, *self.profile.inputs[self.input], 0, 0, 0, 0, self._no_signal()], 16)

    def do_078_4(self, _):
        return padded(self._mutes(), 16)

    def do_078_5(self, _):
        return padded(self.profile.model.encode(), 32)

    def do_078_6(self, _):
        return [self.cover_closed]

    def do_079(self, value):
        require(value in (1, 2))
        self.freeze = value == 1
        return [0]

    def do_084(self, _, item, _one):
        require(item in (3, 4))
        require(self.signal, "02 07")
        text = b"67.50[kHz]" if item == 3 else b"60.00[Hz]"
        return [item, 1, len(text), *text, 0]

    def do_097_8(self, item):
        return [item, self.eco_mode]

    def do_097_45(self, item):
        return [item, *padded(self.name.encode(), 17)]

    def do_097_155(self, *item):
        return [*item, *bytes.fromhex(self.mac.replace(":", ""))]

    def do_097_198(self, item, which):
        require(which in self.pip)
        return [item, which, self.pip[which]]

    def do_097_243_1(self, *item):
        return [*item, self.edge_blending]

    def do_098_8(self, item, code):
        require(code in self.profile.eco_modes)
        self.eco_mode = code
        return [item, 0]

    def do_098_45(self, item, *name):
        require(len(name) == 17 and name[16] == 0)
        self.name = bytes(name).rstrip(b"\0").decode("latin-1")
        return [item, 0]

    def do_098_198(self, item, which, value):
        allowed = {0: range(2), 1: range(4)}.get(which, self.profile.pip_inputs)
        require(which in self.pip and value in allowed)
        self.pip[which] = value
        return [item, {9: 3, 10: 4}.get(which, which), 0]

    def do_098_243_1(self, item, zero, value):
        require(value < 2)
        self.edge_blending = value
        return [item, zero, 0]

    def do_305_1(self, item):
        kind = bytes.fromhex(self.profile.type_bytes)
        return [item, *kind[:2], *padded(self.profile.model.encode(), 9), *kind[2:], 0, 0]

    def do_305_2(self, *item):
        return [*item, *padded(self.serial.encode(), 16)]

    def do_firmware(self, *item):
        return [*item, *padded(b"Ver1.00.015", 16)]

    def do_305_3(self, item):
        screen = [self._no_signal(), *self.profile.inputs[self.input], 0xFF]
        return padded([item, self._status(), *screen, *self._mutes(), self.freeze], 16)

    def do_319_10(self, item, terminal, source):
        require(source < 3)
        self.audio_sources[terminal] = source
        return [item, terminal, 0]
