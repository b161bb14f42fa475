"""The codes that all models share, and the names of the ones that they do not."""

from ..model import LENS_AXES, Choice, Key
from .models import Codes, Model, parse_inputs

REMOTE_KEYS = {
    "menu": 0x06,
    "up": 0x07,
    "down": 0x08,
    "left": 0x0A,
    "right": 0x09,
    "enter": 0x0B,
    "back": 0x0C,
    "help": 0x0D,
    "power_on": 0x02,
    "power_off": 0x03,
    "auto": 0x05,
    "magnify_up": 0x0F,
    "magnify_down": 0x10,
    "mute": 0x13,
    "picture": 0x29,
    "computer_1": 0x4B,
    "computer_2": 0x4C,
    "video_1": 0x4F,
    "s_video_1": 0x51,
    "volume_up": 0x84,
    "volume_down": 0x85,
    "freeze": 0x8A,
    "aspect": 0xA3,
    "source": 0xD7,
    "eco": 0xEE,
}
PICTURE_GAINS: dict[str, int] = {
    Key.BRIGHTNESS: 0x00,
    Key.CONTRAST: 0x01,
    Key.COLOR: 0x02,
    Key.HUE: 0x03,
    Key.SHARPNESS: 0x04,
}
GAINS = {**PICTURE_GAINS, Key.VOLUME: 0x05, Key.LIGHT_OUTPUT: 0x96, Key.ASPECT: 0x18}
AXES = dict(zip(LENS_AXES, (0x00, 0x01, 0x02, 0x03, 0x06), strict=True))
# The axes that have a position of their own among the keys.
POSITIONS = (Key.ZOOM, Key.FOCUS, Key.SHIFT_HORIZONTAL, Key.SHIFT_VERTICAL)
LENS_OPTIONS: dict[str, int] = {Key.LENS_LOAD_BY_SIGNAL: 0x00, Key.LENS_FORCED_MUTE: 0x01}
# In the order of their codes.
LENS_MEMORY = (Key.LENS_MEMORY_MOVE, Key.LENS_MEMORY_STORE, Key.LENS_MEMORY_RESET)
REFERENCE_LENS_MEMORY = (
    Key.REFERENCE_LENS_MEMORY_MOVE,
    Key.REFERENCE_LENS_MEMORY_STORE,
    Key.REFERENCE_LENS_MEMORY_RESET,
)
PIP_ITEMS: dict[str, int] = {
    Key.PIP_MODE: 0x00,
    Key.PIP_POSITION: 0x01,
    Key.PIP_INPUT: 0x02,
    Key.PIP_INPUT_2: 0x09,
    Key.PIP_INPUT_3: 0x0A,
}

# For a model that is not in the list: the usual inputs, and those to add once it reports them.
USUAL_INPUTS = parse_inputs(
    "01 01/01 Computer, 06 01/02 Video, A1 01/21|01/06 HDMI 1, A2 02/21|02/06 HDMI 2, "
    "A6 01/22 DisplayPort, BF 01/27 HDBaseT, 1F 01/07 USB-A, 20 02/07 LAN"
)
RARER_INPUTS = parse_inputs(
    "02 02/01 Computer 2, 03 03/01 Computer 3, 0B 01/03 S-Video, 10 03/04 Component, "
    "A7 02/22 DisplayPort 2, 9C 01/20 DVI-D, AB 01/23|03/06 Slot, 22 04/07 USB-B, 23 05/07 Apps, "
    "C4 01/28 SDI 1, C5 02/28 SDI 2, C6 03/28 SDI 3, C7 04/28 SDI 4"
)
# DisplayPort (1B) and HDBaseT (20) have other codes too, but those can select another input.
OTHER_GENERATION = {"A1": "1A", "A2": "1B", "AB": "1C"}

_SHARED: dict[str, Codes] = {
    Key.PIP_MODE: ((0, "picture_in_picture"), (1, "picture_by_picture")),
    Key.PIP_POSITION: ((0, "top_left"), (1, "top_right"), (2, "bottom_left"), (3, "bottom_right")),
    Key.LENS_PROFILE: ((0, "profile_1"), (1, "profile_2")),
}
# 319-10 has its own numbers for the inputs, and these models have one more of their own.
_AUDIO_TERMINALS = {
    "HDMI": (0, "hdmi_1"),
    "HDMI 1": (0, "hdmi_1"),
    "HDMI 2": (1, "hdmi_2"),
    "DisplayPort": (2, "displayport"),
    "LAN": (3, "lan"),
    "Ethernet": (3, "lan"),
    "USB-A": (4, "usb_a"),
    "USB-B": (5, "usb_b"),
    "HDBaseT": (9, "hdbaset"),
}
_HDBASET_IS_3 = ("PA1004UL", "PA804UL", "PA622U", "PA522U", "PA672W", "PA572W", "PA722X", "PA622X")
_AUDIO_SOURCES = ((0, "own"), (1, "bnc"), (2, "computer"))

_LABELS = {
    "1_85": "1.85:1",
    "1_88": "1.88:1",
    "2_35": "2.35:1",
    "bnc": "BNC",
    "bnc_cv": "BNC (CV)",
    "bnc_yc": "BNC (Y/C)",
    "displayport": "DisplayPort",
    "hdbaset": "HDBaseT",
    "hdmi": "HDMI",
    "lan": "LAN",
    "s_video": "S-Video",
    "sdi": "SDI",
    "usb_a": "USB-A",
    "usb_b": "USB-B",
}


def codes_for(key: str, model: Model | None) -> Codes:
    """Return a choice's codes. Where they differ by model and it is unknown, they go by number."""
    if key in _SHARED:
        return _SHARED[key]
    if key == Key.AUDIO_SOURCE:
        return _audio_sources(model) if model else ()
    if key == Key.ASPECT:
        return model.aspects if model else _numbered(0x12)
    if key == Key.ECO_MODE:
        return model.eco_modes if model else _numbered(0x05)
    if model is None:
        return _numbered(0x0F)
    first_only = () if key == Key.PIP_INPUT else ("hdbaset", "slot")
    return tuple(item for item in model.pip_inputs if item[1] not in first_only)


def choice(slug: str) -> Choice:
    """Return a slug with its English label."""
    return Choice(slug, _label(slug), ("exit",) if slug == "back" else ())


def _label(slug: str) -> str:
    stem, _, last = slug.rpartition("_")
    if slug in _LABELS:
        return _LABELS[slug]
    if slug[0].isdigit():
        return f"{stem}:{last}"
    if last.isdigit() or stem == "code":
        return f"{_label(stem)} {last.upper()}"
    terminal, _, source = slug.partition("_audio_")
    if source:
        return f"{_label(terminal)}: {'its own' if source == 'own' else _label(source)} audio"
    return slug.replace("_", " ").capitalize()


def _numbered(highest: int) -> Codes:
    return tuple((code, f"code_{code:02x}") for code in range(highest + 1))


def _audio_sources(model: Model) -> Codes:
    """Pair each input with each source, as the high and the low byte of one code."""
    labels = [item.label for item in model.inputs]
    terminals = dict(_AUDIO_TERMINALS)
    if model.name in _HDBASET_IS_3:
        terminals["HDBaseT"] = (3, "hdbaset")
    return tuple(
        (terminal << 8 | code, f"{name}_audio_{source}")
        for terminal, name in (terminals[label] for label in labels if label in terminals)
        for code, source in _AUDIO_SOURCES
        if source != "bnc" or "BNC" in labels
    )
