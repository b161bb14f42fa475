"""A reply's text into a value. Each function raises `Garbled` for text that holds none."""

import re

from ..errors import Garbled
from ..model import Key, Power, Values
from .codec import squeeze

# What a PT-D10000 says of a lamp whose hours it does not know.
UNKNOWN_HOURS = 65535
INPUT_CODE = re.compile(r"[A-Z][A-Z0-9]{2}(?:[:,][A-Z0-9]{3}){0,2}")

_POWER_STATES = {
    "QPW": {0: Power.STANDBY, 1: Power.ON},
    "Q$S": dict(enumerate(Power)),
    "QVX:POWI1": dict(enumerate(Power, 1)),
}
_NUMBER = re.compile(r"([+-]?)\s*(\d{1,9})(?![\dA-Za-z]{2})", re.ASCII)
_FAULT = re.compile(r"([A-Z])-?(\d{2,4})", re.ASCII)
_NOTHING = re.compile(r"[-0*]*|NONE|OK|NO-?(?:ERRORS?|SIGNAL)")


def payload(command: str, reply: str) -> str:
    """Return a reply without the name that `QVX` repeats, and that other queries might."""
    if not command.startswith("QVX:"):
        return re.sub(rf"(?i)^{re.escape(command)}\s*[:=]\s*", "", reply)
    name = command[4:].partition("=")[0]
    if not (found := re.search(rf"(?i){name}\s*=(.*)", reply)):
        raise Garbled(f"the reply to {command} is to another question")
    return found[1].strip()


def number(text: str) -> int:
    """Return the number that a reply begins with."""
    if not (found := _NUMBER.match(text)):
        raise Garbled("the reply is not a number")
    return int(found[1] + found[2])


def within(lowest: int, highest: int, text: str) -> int:
    """Return a number that has to be in a range."""
    if not lowest <= (value := number(text)) <= highest:
        raise Garbled(f"{value} is not from {lowest} to {highest}")
    return value


def power(command: str, text: str) -> Power:
    """Return the power state, which each of three queries numbers in its own way."""
    if (state := _POWER_STATES[command].get(number(text))) is None:
        raise Garbled(f"the reply to {command} is no power state")
    return state


def flag(text: str) -> bool:
    """Return 1 or 0 as on or off."""
    return bool(within(0, 1, text))


def hours(text: str) -> int:
    """Return a count of hours. A laser's follows its number and a colon."""
    return within(0, 9_999_999, text.rpartition(":")[2].strip())


def lamp_hours(text: str) -> int | None:
    """Return a lamp's hours, if the projector knows them."""
    return None if (value := hours(text)) == UNKNOWN_HOURS else value


def temperature(text: str) -> int:
    """Return the first of `0030/0080`, which is in Celsius."""
    return within(-50, 250, re.sub(r"^0+(?=-)", "", text))


def input_code(text: str) -> str:
    """Return an input's code, known or not."""
    if not (found := INPUT_CODE.match(squeeze(text))):
        raise Garbled("the reply is not an input")
    return found[0]


def mode_code(text: str) -> str:
    """Return a picture mode's code, known or not."""
    if not (found := re.match(r"[A-Z0-9]{3}\b", text.upper())):
        raise Garbled("the reply is not a picture mode")
    return found[0]


def number_code(text: str) -> str:
    """Return the code of a numbered choice, without its padding."""
    return str(within(0, 99999, text))


def faults(text: str) -> tuple[str, ...]:
    """Return the self-check codes as they are, since series number them differently."""
    text = squeeze(text)
    codes = [letter.lower() + digits for letter, digits in _FAULT.findall(text)]
    if not codes and not _NOTHING.fullmatch(text):
        raise Garbled("the reply holds no self-check code")
    return tuple(dict.fromkeys(codes))


def signal(text: str) -> Values:
    """Return whether there is a signal, and its name."""
    if _NOTHING.fullmatch(squeeze(text)):
        return {Key.SIGNAL: False}
    return {Key.SIGNAL: True, Key.INPUT_RESOLUTION: text}


def serial_number(text: str) -> str | None:
    """Return a serial number, unless it is a filler that many projectors could share."""
    return text if len(set(text)) > 1 else None


def is_display(model: str) -> bool:
    """Whether a model is a flat display, whose name is `TH-` and then its size."""
    return bool(re.match(r"(?i)TH-?\d|\d\d", model))
