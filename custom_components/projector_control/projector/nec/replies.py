"""From the payload of a reply to what it says. What a short reply leaves out is None."""

from dataclasses import dataclass

from ..errors import Garbled, Refused, Unsupported
from ..model import Power, decode_text

_POWER = {
    0x00: Power.STANDBY,
    0x01: Power.WARMING_UP,
    0x02: Power.WARMING_UP,
    0x03: Power.WARMING_UP,
    0x04: Power.ON,
    0x05: Power.COOLING_DOWN,
    0x06: Power.STANDBY,  # After a fault.
    0x0C: Power.ON,  # With the light off.
    0x0F: Power.STANDBY,  # Power saving.
    0x10: Power.STANDBY,  # Network standby.
}
_NOT_AVAILABLE = 0xFF


@dataclass(frozen=True, slots=True)
class Status:
    """What 305-3 says, or the part of it that one of the 078 family does."""

    power: Power | None = None
    signal: bool | None = None
    # The two bytes by which an input is reported, as "01/06".
    source: str | None = None
    picture_mute: bool | None = None
    sound_mute: bool | None = None
    onscreen_mute: bool | None = None
    freeze: bool | None = None


@dataclass(frozen=True, slots=True)
class Level:
    """An adjustment or a lens position, with its limits."""

    minimum: int
    maximum: int
    value: int


def basic_information(data: bytes, before: Power | None) -> Status:
    """Decode 305-3."""
    return Status(
        _power(byte(data, 0), before),
        _signal(data, 1),
        _source(data, 2),
        *(flag(data, at) for at in range(5, 9)),
    )


def running_status(data: bytes, before: Power | None) -> Status:
    """Decode 078-2. Its flags stand in where the operation status is not reported."""
    if len(data) > 5 and data[5] != _NOT_AVAILABLE:
        return Status(_power(data[5], before))
    on, cooling, switching = (flag(data, at) for at in (2, 3, 4))
    if cooling:
        return Status(Power.COOLING_DOWN)
    if switching:
        leaving = before in (Power.ON, Power.COOLING_DOWN)
        return Status(Power.COOLING_DOWN if leaving else Power.WARMING_UP)
    if on is None:
        raise Garbled("the reply holds no power state")
    return Status(Power.ON if on else Power.STANDBY)


def input_status(data: bytes) -> Status:
    """Decode 078-3."""
    return Status(signal=_signal(data, 8), source=_source(data, 2))


def mute_status(data: bytes) -> Status:
    """Decode 078-4."""
    return Status(picture_mute=flag(data, 0), sound_mute=flag(data, 1), onscreen_mute=flag(data, 2))


def gain(data: bytes) -> Level:
    """Decode 060-1 or 060, whose first nine bytes are the same."""
    if byte(data, 0) == _NOT_AVAILABLE:
        raise Unsupported("there is no such adjustment")
    if data[0] == 0:
        raise Refused("the adjustment cannot be shown at present")
    return _level(data, minimum=3, maximum=1, value=7)


def lens_position(data: bytes) -> Level:
    """Decode 053-1."""
    return _level(data, minimum=2, maximum=0, value=4)


def hours(data: bytes, at: int = 0) -> int | None:
    """Return a count of seconds as whole hours. A projector gives -1 for a counter it lacks."""
    seconds = number(data, at, 4)
    return None if seconds < 0 else seconds // 3600


def carbon_savings(data: bytes) -> float:
    """Decode 037-6, to kilograms."""
    return round(number(data, 0, 4) + number(data, 4, 4) / 1e6, 6)


def information_text(data: bytes) -> str | None:
    """Decode 084. Where a label comes before the value, keep the value."""
    texts = [found for part in data[3:].split(b"\0") if (found := decode_text(part))]
    return texts[-1] if texts else None


def model_type(data: bytes) -> tuple[str, str | None]:
    """Decode 305-1, to the type as `model_list` has it and the first nine letters of the name."""
    return bytes(byte(data, at) for at in (1, 11, 12)).hex().upper(), text(data[2:11])


def settings(data: bytes) -> tuple[str, bool | None]:
    """Decode 078-1, to the same type and whether the projector has sound."""
    return bytes(byte(data, at) for at in range(3)).hex().upper(), flag(data, 3)


def text(data: bytes) -> str | None:
    """Return a text that ends at its first NUL. Memory that was never written reads as FF."""
    return decode_text(data.partition(b"\0")[0].rstrip(b"\xff")) or None


def flag(data: bytes, at: int = 0) -> bool | None:
    """Return a byte that is 00 or 01. FF means that it is not available."""
    return {b"\0": False, b"\1": True}.get(data[at : at + 1])


def byte(data: bytes, at: int = 0) -> int:
    """Return a byte that the reply must have."""
    return number(data, at, 1) & 0xFF


def number(data: bytes, at: int, size: int) -> int:
    """Return a signed, little-endian number that the reply must have."""
    if len(data) < at + size:
        raise Garbled("the reply is too short")
    return int.from_bytes(data[at : at + size], "little", signed=True)


def _level(data: bytes, **places: int) -> Level:
    return Level(**{name: number(data, at, 2) for name, at in places.items()})


def _power(status: int, before: Power | None) -> Power:
    if status == _NOT_AVAILABLE:
        raise Garbled("the reply holds no power state")
    # NEC uses unlisted values between states. They are neither an error nor "off".
    return _POWER.get(status) or (
        before if before and before != Power.STANDBY else Power.WARMING_UP
    )


def _signal(data: bytes, at: int) -> bool | None:
    # The viewer, a test pattern or a change of input on screen says nothing about the signal.
    missing = flag(data, at)
    return None if missing is None else not missing


def _source(data: bytes, at: int) -> str | None:
    pair = data[at : at + 2]
    return pair.hex("/").upper() if len(pair) == 2 else None
