"""The text of an answer, as a value."""

import re

from ..errors import Garbled
from ..model import parse_mac

_NUMBER = re.compile(r"([+-]?\d{1,6})(?!\d)")


def switch(text: str) -> bool:
    """Read `ON` or `OFF`."""
    if not (match := re.match(r"(on|off)\b", text.lower())):
        raise Garbled(f"{text!r} is neither on nor off")
    return match[1] == "on"


def number(text: str) -> int:
    """Read a whole number, whatever follows it."""
    if not (match := _NUMBER.match(text)):
        raise Garbled(f"{text!r} is not a number")
    return int(match[1])


def hours(text: str) -> int:
    """Read an hour counter."""
    if (count := number(text)) < 0:
        raise Garbled(f"{text!r} is not a number of hours")
    return count


def mac(text: str) -> str | None:
    """Read a MAC address, from which a W4000i drops leading zeros."""
    return parse_mac(":".join(part.strip().zfill(2) for part in re.split(r"[:-]", text)))
