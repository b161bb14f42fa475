"""Every question, setting, code and key, as rows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from ..driver import Tier
from ..model import LIGHT_HOURS_KEYS, Feature, Key, Kind, Value
from . import values

POWER = "QPW"
# These tell warming and cooling too. The first that a projector answers is used.
RICHER_POWER = ("QVX:POWI1", "Q$S")
MODEL = "QID"
SIGNAL = "QVX:NSGS1"
LAMP_POWER = "QLP"
FILTER = "QFI:0"
# The waveform monitor, asked only because it marks a home model.
WAVEFORM = "QWM"
# The names of lens memories 1 to 10. NCGS8 is the projector's own.
MEMORY_NAMES = tuple(f"QVX:NCGS{digit}" for digit in "5679ABCDEF")
LOAD_MEMORY, LOAD_HOME_MEMORY = "VXX:LNMI1={:+06d}", "VXX:LMLI0={:+06d}"
HOME_MEMORIES = 6


@dataclass(frozen=True, slots=True)
class Question:
    """One query. Of several with the same key, the first that is answered stays."""

    command: str
    # `Tier.SLOW` is a wish: see `Inventory`.
    tier: Tier
    key: str | None = None
    decode: Callable[[str], Value] = str
    # The part of the identity that it gives.
    identity: str | None = None
    # The command that sets what it reads, as a format for the code or number.
    setter: str | None = None
    # Home models have it too.
    home: bool = False
    # It may be refused for as long as there is no picture, so refusals never rule it out.
    needs_picture: bool = False
    # Asked only once this other question has been answered.
    after: str | None = None


def _setting(
    command: str,
    key: Key,
    decode: Callable[[str], Value],
    setter: str,
    *,
    home: bool = False,
    needs_picture: bool = False,
) -> Question:
    tier = Tier.FAST if key in (Key.INPUT, Key.VIDEO_MUTE) else Tier.SLOW
    return Question(
        command, tier, key, decode, setter=setter, home=home, needs_picture=needs_picture
    )


_level = partial(values.within, 0, 63)

# In the order of asking, which is also the order of their claims to the slow tier.
_QUESTIONS = (
    Question(POWER, Tier.FAST, Key.POWER, home=True),
    _setting("QIN", Key.INPUT, values.input_code, "IIS:{}", home=True),
    _setting("QSH", Key.VIDEO_MUTE, values.flag, "OSH:{:d}", home=True),
    Question(MODEL, Tier.IDENTITY, identity="model"),
    Question("QSN", Tier.IDENTITY, identity="serial"),
    Question("QMA", Tier.IDENTITY, identity="mac"),
    Question("QVX:NCGS8", Tier.IDENTITY, identity="name"),
    *(Question(command, Tier.ONCE, home=command == "Q$S") for command in RICHER_POWER),
    Question(WAVEFORM, Tier.ONCE, decode=values.number),
    Question("QVX:SVRS0", Tier.ONCE, identity="firmware"),
    Question("QVX:ERRS2", Tier.SLOW, Key.FAULTS, values.faults),
    Question(SIGNAL, Tier.SLOW, Key.SIGNAL, needs_picture=True),
    _setting("QPM", Key.PICTURE_MODE, values.mode_code, "VPM:{}", home=True, needs_picture=True),
    _setting("QFZ", Key.FREEZE, values.flag, "OFZ:{:d}", home=True, needs_picture=True),
    _setting("QMT", Key.AUDIO_MUTE, values.flag, "AMT:{:d}"),
    _setting("QAV", Key.VOLUME, _level, "AVL:{:03d}"),
    Question("QTM:0", Tier.SLOW, Key.INTAKE_TEMPERATURE, values.temperature),
    Question("QTM:1", Tier.SLOW, Key.EXHAUST_TEMPERATURE, values.temperature),
    _setting("QVX:OPEI1", Key.LIGHT_MODE, values.number_code, "VXX:OPEI1=+{:0>5}"),
    _setting(LAMP_POWER, Key.LIGHT_MODE, values.number_code, "OLP:{}"),
    _setting("QVX:LOPI2", Key.LIGHT_OUTPUT, partial(values.within, 0, 1000), "VXX:LOPI2={:+06d}"),
    _setting("QVR", Key.CONTRAST, _level, "VCN:{:03d}", needs_picture=True),
    _setting("QVB", Key.BRIGHTNESS, _level, "VBR:{:03d}", needs_picture=True),
    _setting("QTS", Key.TEST_PATTERN, values.number_code, "OTS:{:0>2}"),
    Question("QTM:2", Tier.SLOW, Key.OPTICS_TEMPERATURE, values.temperature),
    Question("QTM:11", Tier.SLOW, Key.LIGHT_TEMPERATURE, values.temperature),
    Question("QVX:VMOI2", Tier.SLOW, Key.MAINS_VOLTAGE, partial(values.within, 0, 999)),
    Question("QVX:RTMS1", Tier.COUNTER, Key.OPERATING_HOURS, values.hours),
    Question("QST", Tier.COUNTER, Key.OPERATING_HOURS, values.hours),
    Question("QVX:LRTS3=00", Tier.COUNTER, Key.LIGHT_HOURS, values.hours),
    Question("Q$L:1", Tier.COUNTER, Key.LIGHT_HOURS, values.lamp_hours),
    Question("Q$L", Tier.COUNTER, Key.LIGHT_HOURS, values.lamp_hours),
    *(
        Question(f"Q$L:{n + 1}", Tier.COUNTER, key, values.lamp_hours, after=f"Q$L:{n}")
        for n, key in enumerate(LIGHT_HOURS_KEYS[1:4], 1)
    ),
    Question(FILTER, Tier.COUNTER, Key.FILTER_HOURS, values.hours),
    Question(MEMORY_NAMES[0], Tier.ONCE),
    *(Question(command, Tier.ONCE, after=MEMORY_NAMES[0]) for command in MEMORY_NAMES[1:]),
)
QUESTIONS = {question.command: question for question in _QUESTIONS}

_LEVELS = (Key.CONTRAST, Key.BRIGHTNESS)
AFFECTS: Mapping[str, tuple[str, ...]] = {
    Key.INPUT: (Key.PICTURE_MODE, *_LEVELS, Key.VIDEO_MUTE, Key.FREEZE),
    Key.PICTURE_MODE: _LEVELS,
    Key.LIGHT_MODE: (Key.LIGHT_OUTPUT,),
}
# What an answer shows the projector to have, where that is neither a choice nor one reading.
SHOWS: Mapping[str, tuple[Feature, ...]] = {
    **{key: (Feature(key, Kind.TOGGLE),) for key in (Key.VIDEO_MUTE, Key.FREEZE, Key.AUDIO_MUTE)},
    **{key: (Feature(key, Kind.RANGE, minimum=1, maximum=63),) for key in _LEVELS},
    Key.LIGHT_OUTPUT: (Feature(Key.LIGHT_OUTPUT, Kind.RANGE, minimum=50, maximum=1000),),
    Key.SIGNAL: (Feature(Key.SIGNAL, Kind.READING), Feature(Key.INPUT_RESOLUTION, Kind.READING)),
    Key.VOLUME: (
        Feature(Key.VOLUME, Kind.RANGE, maximum=63),
        Feature(Key.VOLUME_UP, Kind.TRIGGER, affects=(Key.VOLUME,)),
        Feature(Key.VOLUME_DOWN, Kind.TRIGGER, affects=(Key.VOLUME,)),
    ),
}

# Each input's label, and then its other names.
INPUTS: Mapping[str, tuple[str, ...]] = {
    "HD1": ("HDMI 1", "HDMI"),
    "HD2": ("HDMI 2",),
    "HD3": ("HDMI 3",),
    "DP1": ("DisplayPort", "DisplayPort 1", "DP"),
    "DVI": ("DVI", "DVI-D"),
    "SD1": ("SDI 1", "SDI"),
    "SD2": ("SDI 2",),
    "DL1": ("DIGITAL LINK", "HDBaseT"),
    "RG1": ("Computer 1", "Computer", "RGB 1", "RGB", "VGA"),
    "RG2": ("Computer 2", "RGB 2"),
    "CP1": ("Component 1", "Component"),
    "CP2": ("Component 2",),
    "VID": ("Video",),
    "SVD": ("S-Video", "SVideo"),
    "SCT": ("SCART",),
    "NWP": ("Network/USB", "Network", "USB"),
    "PA1": ("Panasonic application",),
    "MC1": ("Mirroring",),
    "MV1": ("Memory viewer",),
}
HOME_INPUTS = ("HD1", "HD2", "HD3", "RG1", "CP1", "CP2", "VID", "SVD")
OTHER_INPUTS = tuple(code for code in INPUTS if code not in ("CP1", "CP2", "SCT"))
DIGITAL_LINK = "DL1"
SWITCHER_INPUTS = tuple(f"DL1:{code}" for code in ("HD1", "HD2", "PC1", "PC2", "VID", "SVD"))
SLOT_INPUTS = ("AU1,SD1", "AU1,HD1", "AU1,DV1", "AU1,OP1", "AU2,DP3")
# The connectors of switchers and slot boards, by the letters of their codes.
CONNECTORS = {"HD": "HDMI", "PC": "Computer", "SD": "SDI", "DP": "DisplayPort", "DV": "DVI"}

# Labels by code. A choice's slug is made from its label.
type Labels = Mapping[str, str]

PICTURE_MODES: Labels = {
    "DYN": "Dynamic",
    "NAT": "Natural",
    "STD": "Standard",
    "CIN": "Cinema",
    "GRA": "Graphic",
    "DIC": "DICOM",
    "USR": "User",
    "709": "Rec. 709",
    "BBD": "Blackboard",
    "WBD": "Whiteboard",
}
HOME_PICTURE_MODES: Labels = {
    "NOR": "Normal",
    "DYN": "Dynamic",
    "709": "Rec. 709",
    "DCN": "D-cinema",
    "CN1": "Cinema 1",
    "CN2": "Cinema 2",
    "GM1": "Game",
}
LASER_MODES: Labels = {
    "0": "Normal",
    "1": "Eco",
    "2": "Silent",
    "21": "Quiet",
    **{f"1{n}": f"Long life {n}" for n in (1, 2, 3)},
    **{f"10{n}": f"User {n}" for n in (1, 2, 3)},
}
# The same code is "eco" on one series and "normal" on another.
DZ770_LAMP_MODES: Labels = {"0": "Normal", "1": "Eco"}
VZ580_LAMP_MODES: Labels = {"1": "Normal", "3": "Eco 1", "4": "Eco 2"}
TEST_PATTERNS: Labels = {
    "0": "Off",
    "1": "White",
    "2": "Black",
    "5": "Window",
    "6": "Reversed window",
    "7": "Crosshatch",
    "8": "Color bars",
    "22": "Red",
    "23": "Green",
    "24": "Blue",
    **{str(code): f"Focus {code}" for code in (32, 33, 34, *range(70, 76), 78)},
    "51": "Sideways color bars",
    "59": "Aspect frame",
    "87": "Circle",
}

STEPS: Mapping[str, str] = {Key.VOLUME_UP: "AUU", Key.VOLUME_DOWN: "AUD"}
_MENU_KEYS = {"menu": "OMN", "up": "OCU", "down": "OCD", "left": "OCL", "right": "OCR"}
# OST, the "default" key, is left out: it resets a setting.
KEYS: Mapping[str, str] = {
    **_MENU_KEYS,
    "enter": "OEN",
    "auto_setup": "OAS",
    "status": "STS",
    "function": "FC1",
    **{str(digit): f"ONK:{digit}" for digit in range(10)},
}
HOME_KEYS: Mapping[str, str] = {
    **_MENU_KEYS,
    "enter": "OEN",
    "back": "OBK",
    "lens": "OLE",
    "memory": "OMM",
    "aspect": "VS1",
}
LENS_MOTORS = {
    "shift_horizontal": "LNSI2",
    "shift_vertical": "LNSI3",
    "focus": "LNSI4",
    "zoom": "LNSI5",
}
# The lens moves in slow, normal and fast steps, which stand for the three timed moves.
LENS_SPEEDS: Mapping[float | None, int] = {0.25: 0, 0.5: 100, 1.0: 200}
