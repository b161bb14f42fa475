"""What there is to set and read, as rows. No I/O."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
import re

from ..driver import Tier
from ..errors import BadValue
from ..model import Choice, Feature, Key, Kind, UnknownCode, Value
from . import status

HIGHEST_LEVEL = 255


@dataclass(frozen=True, slots=True)
class Setting:
    """One command that sets a value. Unless it recalls a memory, it has a `?` form too."""

    command: str
    key: Key
    kind: Kind
    # None for a memory.
    tier: Tier | None
    # By code: the slug and the label.
    choices: Mapping[int, tuple[str, str]] = field(default_factory=dict)
    affects: tuple[Key, ...] = ()
    # It is offered before the projector has shown that it has it.
    usual: bool = False
    # Every model has it, so a refusal is always for some other reason.
    universal: bool = False

    def feature(self) -> Feature:
        """Return it as the core sees it."""
        # No query tells how many positions a level has, so it reads back as the nearest one.
        is_level = self.kind is Kind.RANGE
        return Feature(
            self.key,
            self.kind,
            tuple(Choice(*names) for names in self.choices.values()),
            maximum=HIGHEST_LEVEL if is_level else 0,
            assumed=self.tier is None,
            inexact=is_level,
            affects=self.affects,
        )

    def encode(self, value: Value) -> str:
        """Return the command that sets a value."""
        if self.kind is Kind.TOGGLE:
            return f"{self.command} {'ON' if value else 'OFF'}"
        if self.kind is Kind.RANGE and isinstance(value, int | float):
            return f"{self.command} {round(value)}"
        for code, (slug, _) in self.choices.items():
            if slug == value:
                return f"{self.command} {code:02X}"
        if self.tier and (unnamed := re.fullmatch(r"code_([0-9a-f]{2})", str(value))):
            return f"{self.command} {unnamed[1].upper()}"
        raise BadValue(f"{value} is not one of {', '.join(s for s, _ in self.choices.values())}")

    def decode(self, value: str) -> Value:
        """Return the value of a reply."""
        if self.kind is Kind.TOGGLE:
            return status.toggle(value)
        if self.kind is Kind.RANGE:
            return status.number(value, HIGHEST_LEVEL)
        code = status.code(value)
        return self.choices[code][0] if code in self.choices else UnknownCode(f"code_{code:02x}")


_COLOR_MODES = {
    0x06: ("dynamic", "Dynamic"),
    0x07: ("natural", "Natural"),
    0x15: ("cinema", "Cinema"),
    0x0C: ("brt_cinema", "Bright Cinema"),
    0x23: ("vivid", "Vivid"),
    0x04: ("presentation", "Presentation"),
    0x01: ("srgb", "sRGB"),
    0x0D: ("game", "Game"),
    0x22: ("cinema_digital", "Digital Cinema"),
    0x20: ("bw_cinema", "B&W Cinema"),
    0x05: ("theatre", "Theatre"),
    0x09: ("theatre_black_1", "Theatre Black 1"),
    0x0A: ("theatre_black_2", "Theatre Black 2"),
    0x08: ("sport", "Sports"),
    0x16: ("stage", "Stage"),
    0x14: ("photo", "Photo"),
    0x03: ("text", "Text"),
    0x11: ("blackboard", "Blackboard"),
    0x12: ("whiteboard", "Whiteboard"),
    0x1A: ("multi_projection", "Multi-Projection"),
    0x0E: ("bt709", "BT.709"),
    0x0F: ("dicom", "DICOM"),
    0x21: ("adobe_rgb", "Adobe RGB"),
    0x0B: ("xv_color", "x.v.Color"),
    0x13: ("thx", "THX"),
    0x17: ("3d_cinema", "3D Cinema"),
    0x18: ("3d_dynamic", "3D Dynamic"),
    0x19: ("3d_thx", "3D THX"),
    0x10: ("custom", "Custom"),
    0x00: ("auto", "Auto"),
    0xC1: ("auto_color", "Auto Color"),
}
_ASPECTS = {
    0x30: ("auto", "Auto"),
    0x00: ("normal", "Normal"),
    0x10: ("4_3", "4:3"),
    0x20: ("16_9", "16:9"),
    0x40: ("full", "Full"),
    0x50: ("zoom", "Zoom"),
    0x60: ("native", "Native"),
    0x80: ("anamorphic", "Anamorphic"),
    0x90: ("squeeze", "Squeeze"),
}
_LIGHT_MODES = {
    0x00: ("high", "High"),
    0x02: ("medium", "Medium"),
    0x01: ("low", "Low"),
    0x03: ("auto", "Auto"),
    0x04: ("extended", "Extended"),
    0x05: ("custom", "Custom"),
}
_IRIS = {0x00: ("off", "Off"), 0x01: ("normal", "Normal"), 0x02: ("high", "High")}
_MEMORIES = {number: (f"memory_{number}", f"Memory {number}") for number in range(1, 11)}

_LEVELS = {
    "BRIGHT": Key.BRIGHTNESS,
    "CONTRAST": Key.CONTRAST,
    "DENSITY": Key.COLOR,
    "TINT": Key.HUE,
}
_OF_A_MODE = (*_LEVELS.values(), Key.LIGHT_MODE, Key.LIGHT_OUTPUT, Key.DYNAMIC_IRIS)
MUTES = (Key.VIDEO_MUTE, Key.AUDIO_MUTE)
OF_AN_INPUT = (
    *(Key.SIGNAL, *MUTES, Key.FREEZE, Key.VOLUME),
    *(Key.PICTURE_MEMORY, Key.PICTURE_MODE, Key.ASPECT, *_OF_A_MODE),
)

_CHOICE, _RANGE, _TOGGLE = Kind.CHOICE, Kind.RANGE, Kind.TOGGLE
_always = partial(Setting, usual=True, universal=True)
VOLUME = Setting("VOL", Key.VOLUME, _RANGE, Tier.SLOW, usual=True)
SETTINGS = (
    # One command mutes the picture and the sound.
    _always("MUTE", MUTES[0], _TOGGLE, Tier.FAST, {}, MUTES[1:]),
    _always("MUTE", MUTES[1], _TOGGLE, Tier.FAST, {}, MUTES[:1]),
    _always("CMODE", Key.PICTURE_MODE, _CHOICE, Tier.SLOW, _COLOR_MODES, _OF_A_MODE),
    VOLUME,
    Setting("FREEZE", Key.FREEZE, _TOGGLE, Tier.SLOW, usual=True),
    _always("ASPECT", Key.ASPECT, _CHOICE, Tier.COUNTER, _ASPECTS),
    Setting("LUMINANCE", Key.LIGHT_MODE, _CHOICE, Tier.COUNTER, _LIGHT_MODES, (Key.LIGHT_OUTPUT,)),
    Setting("LUMLEVEL", Key.LIGHT_OUTPUT, _RANGE, Tier.COUNTER),
    Setting("IRIS", Key.DYNAMIC_IRIS, _CHOICE, Tier.COUNTER, _IRIS),
    *(Setting(name, key, _RANGE, Tier.COUNTER, universal=True) for name, key in _LEVELS.items()),
    Setting(
        "POPMEM 02",
        Key.PICTURE_MEMORY,
        _CHOICE,
        None,
        _MEMORIES,
        (Key.PICTURE_MODE, *_OF_A_MODE),
        usual=True,
    ),
    Setting("POPLP", Key.LENS_MEMORY, _CHOICE, None, _MEMORIES, usual=True),
)

STORE_LENS = "PUSHLP"
HOURS = {"LAMP": Key.LIGHT_HOURS, "ONTIME": Key.OPERATING_HOURS}
VOLUME_STEPS: dict[str, str] = {Key.VOLUME_UP: "VOL INC", Key.VOLUME_DOWN: "VOL DEC"}
# By axis. `ZOOM` is digital on a model without a focus motor.
MOTORS = {"focus": "FOCUS", "zoom": "ZOOM", "shift_horizontal": "HLENS", "shift_vertical": "LENS"}
# The power keys are left out: a key must not switch the projector on or off unnoticed.
KEYS = {
    "menu": "3C",
    "up": "58",
    "down": "59",
    "left": "5A",
    "right": "5B",
    "enter": "49",
    "back": "3D",
    "source": "48",
    "hdmi_1": "4D",
    "hdmi_2": "40",
    "av_mute": "3E",
    "freeze": "47",
    "auto": "4A",
    "color_mode": "3F",
    "aspect": "20",
    "volume_up": "56",
    "volume_down": "57",
    "pattern": "4B",
    "memory": "61",
    "lens_1": "65",
    "lens_2": "66",
    "play": "D1",
    "stop": "D2",
    "pause": "D3",
    "rewind": "D4",
    "fast_forward": "D5",
    "player_mute": "D8",
}
