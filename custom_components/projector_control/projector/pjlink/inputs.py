"""What PJLink's inputs are called."""

from collections import Counter
from collections.abc import Mapping, Sequence
import re

from ..errors import BadValue
from ..model import Choice
from .values import INPUT_CODE

# The most that INST may list, in the more generous of the specification's versions.
INPUT_LIMIT = 50
CLASS1_CODE = re.compile(r"[1-5][1-9]")

_TYPES = {"1": "RGB", "2": "VIDEO", "3": "DIGITAL", "4": "STORAGE", "5": "NETWORK", "6": "INTERNAL"}


def plain_name(code: str) -> str:
    """Spell a code as the built-in integration does. 31 is not HDMI 1: on an Epson, 32 is."""
    return f"{_TYPES[code[0]]} {code[1]}" if code[0] in _TYPES else f"INPUT {code}"


def input_code(text: str) -> str:
    """Return the code for a code or a plain name, in any letter case."""
    code = text.upper().replace(" ", "")
    for digit, name in _TYPES.items():
        if code[:-1] == name:
            code = digit + code[-1]
    if not INPUT_CODE.fullmatch(code):
        raise BadValue("a PJLink input is two digits or letters, such as 31, or a name like RGB 1")
    return code


def input_choices(codes: Sequence[str], names: Mapping[str, str]) -> tuple[Choice, ...]:
    """Return the inputs, each with a label that no other has."""
    labels = {code: names.get(code) or plain_name(code) for code in codes}
    uses = Counter(label.casefold() for label in labels.values())
    return tuple(
        Choice(
            code, label if uses[label.casefold()] == 1 else f"{label} ({code})", (plain_name(code),)
        )
        for code, label in labels.items()
    )
