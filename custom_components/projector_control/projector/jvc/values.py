"""What the data in a reply means. Frames have no checksum, so each value's form is checked."""

from collections.abc import Callable, Mapping
import re

from ..errors import DeviceFault, Garbled
from ..model import Key, Power, Values, parse_mac

_POWER = {0: Power.STANDBY, 1: Power.ON, 2: Power.COOLING_DOWN, 3: Power.WARMING_UP}
_FAULT = 4
_HDR = {0: "SDR", 1: "HDR", 2: "ST 2084", 3: "HLG", 4: "HDR10+"}
_UHD_RATES = (60, 50, 30, 25, 24)
_FORMATS = {
    0x04: ("1280x720", 50),
    0x05: ("1280x720", 60),
    0x08: ("1920x1080", 24),
    0x09: ("1920x1080", 50),
    0x0A: ("1920x1080", 60),
    **{0x10 + n: ("4096x2160", rate) for n, rate in enumerate(_UHD_RATES)},
    **{0x15 + n: ("3840x2160", rate) for n, rate in enumerate(_UHD_RATES)},
}
# The laser's levels for 0 and 100 %.
_DIMMEST, _BRIGHTEST = 109, 219


def number(data: bytes, digits: int = 2) -> int:
    """Read hex digits. Too many are another request's value: `00FD` was taken for a resolution."""
    if len(data) > digits or not re.fullmatch(rb"[0-9A-Fa-f]+", data):
        raise Garbled(f"{data[:16]!r} is not a number of up to {digits} hex digits")
    return int(data, 16)


def power(data: bytes) -> Power:
    """Read `PW`."""
    if (code := number(data)) == _FAULT:
        raise DeviceFault("the projector reports a fault; see its indicator lights")
    if code not in _POWER:
        raise Garbled(f"unknown power state {code:X}")
    return _POWER[code]


def model_code(data: bytes) -> str:
    """Read `MD`: the end of `ILAFPJ -- -XH4`."""
    if not (found := re.fullmatch(r"(?:.*[ -])?([0-9A-Z]{3,8})", _text(data).upper())):
        raise Garbled("the model has no code")
    return found[1]


def mac(data: bytes) -> str | None:
    """Read `LSMA`."""
    return parse_mac(_text(data))


def firmware(data: bytes) -> str:
    """Read `IFSV`: `0300PJ` is 3.00."""
    text = _text(data)
    found = re.fullmatch(r"(\d\d)(\d\d) *(?:PJ)?", text, re.IGNORECASE)
    return f"{int(found[1])}.{found[2]}" if found else text


def laser_level(percent: float) -> str:
    """Return the data that sets `PMCV`."""
    return f"{_DIMMEST + round(percent * (_BRIGHTEST - _DIMMEST) / 100):04X}"


def _text(data: bytes) -> str:
    if not re.fullmatch(rb"[ -~]{1,64}", data):
        raise Garbled("the reply is not text")
    return data.decode()


def _flag(data: bytes) -> bool:
    if (code := number(data)) > 1:
        raise Garbled(f"{code:X} is neither on nor off")
    return bool(code)


def _hours(data: bytes) -> Values:
    hours = number(data, 4)
    return {Key.LIGHT_HOURS: hours} if hours < 0x8000 else {}  # Numbers are signed.


def _format(data: bytes) -> Values:
    if (found := _FORMATS.get(number(data))) is None:
        return {}
    return {Key.INPUT_RESOLUTION: found[0], Key.VERTICAL_FREQUENCY: f"{found[1]} Hz"}


def _laser_percent(data: bytes) -> Values:
    if not _DIMMEST <= (level := number(data, 4)) <= _BRIGHTEST:
        raise Garbled(f"{level} is no laser level")
    return {Key.LIGHT_OUTPUT: round((level - _DIMMEST) * 100 / (_BRIGHTEST - _DIMMEST))}


# Each command that is neither a choice nor a part of the identity.
DECODERS: Mapping[str, Callable[[bytes], Values]] = {
    "PW": lambda data: {Key.POWER: power(data), Key.FAULTS: ()},
    "SC": lambda data: {Key.SIGNAL: _flag(data)},
    "IFLT": _hours,
    "IFIS": _format,
    "IFHR": lambda data: {Key.SIGNAL_HDR: _HDR.get(number(data))},
    "PMCV": _laser_percent,
    "PMLL": lambda data: {Key.INPUT_LAG_REDUCTION: _flag(data)},
}
