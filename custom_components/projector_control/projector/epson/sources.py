"""Inputs: the projector's own list, and the table that stands in for it. No I/O."""

from collections.abc import Sequence
import re

from ..errors import BadValue, Garbled
from ..model import Choice

# The aliases take in the names of Home Assistant's built-in integration, which shows "WDF".
TABLE = (
    Choice("30", "HDMI 1", ("HDMI1", "HDMI")),
    Choice("A0", "HDMI 2", ("HDMI2",)),
    Choice("C0", "HDMI 3", ("HDMI3",)),
    Choice("10", "Computer 1", ("PC", "Computer", "VGA")),
    Choice("20", "Computer 2", ("PC", "Computer", "VGA")),
    Choice("41", "Video", ("VIDEO", "Composite")),
    Choice("42", "S-Video"),
    Choice("51", "USB Display"),
    Choice("52", "USB", ("USB 1",)),
    Choice("54", "USB 2"),
    Choice("53", "LAN"),
    Choice("56", "Screen Mirroring 1", ("Screen Mirroring", "WiFi Direct", "WFD", "WDF")),
    Choice("59", "Screen Mirroring 2"),
    Choice("57", "SD Player"),
    Choice("58", "Spotlight"),
    Choice("60", "SDI"),
    Choice("70", "DisplayPort"),
    Choice("80", "HDBaseT"),
    Choice("B0", "BNC"),
    Choice("D0", "WirelessHD"),
)

_USUAL = {choice.value: choice for choice in TABLE}
_USUAL["40"] = _USUAL["41"]
_CODE = re.compile(r"[0-9A-F]{2,3}")
# These step through the inputs.
_STEPS = ("F0", "F1", "F2")
# Under these first digits, each code is an input of its own. Elsewhere it is a kind of signal.
_DISTINCT = "45"


def check(value: object) -> str:
    """Return an input's code as it is sent."""
    code = str(value).upper()
    if not _CODE.fullmatch(code) or code in _STEPS:
        raise BadValue(f"{value} is not an input, nor the code of one, such as 30")
    return code


def parse_list(value: str) -> tuple[Choice, ...]:
    """Return the inputs of `SOURCELIST?`, each also under its usual names."""
    names: dict[str, list[str]] = {}
    words: list[str] | None = None
    for word in value.split():
        # A name may look like a code, and some have a plain space in them.
        if words != [] and _CODE.fullmatch(word.upper()):
            words = names[word.upper()] = []
        elif words is not None:
            words.append(word.replace("^", " "))
    labels = {code: " ".join(name).strip() for code, name in names.items() if code not in _STEPS}
    if not labels:
        raise Garbled("the list of inputs is empty")
    taken = {_loosely(label): code for code, label in labels.items()}
    return tuple(_choice(code, label, taken) for code, label in labels.items())


def listed_as(code: str, choices: Sequence[Choice]) -> str:
    """Return the listed input that a reply stands for: `3F` is HDMI 1, and `14` Computer 1."""
    listed = [choice.value for choice in choices]
    if code in listed or len(code) > 2:
        return code
    if code[0] not in _DISTINCT:
        return next((c for c in listed if len(c) == 2 and c[0] == code[0]), code)
    stand_in = {"40": "41", "41": "40", "42": "40"}.get(code)
    return stand_in if stand_in and stand_in in listed else code


def _choice(code: str, label: str, taken: dict[str, str]) -> Choice:
    usual = _USUAL.get(code)
    if usual is None and len(code) == 2 and code[0] not in _DISTINCT:
        usual = _USUAL.get(code[0] + "0")
    # Several large-venue models have DVI-D where others have HDMI 2.
    if usual is None or "DVI" in label.upper():
        return Choice(code, label or code)
    aliases = (a for a in (usual.label, *usual.aliases) if taken.get(_loosely(a), code) == code)
    return Choice(code, label or usual.label, tuple(aliases))


def _loosely(name: str) -> str:
    return name.replace(" ", "").casefold()
