"""What the status and identity items mean."""

from ..errors import Garbled
from ..model import UNNAMED_FAULT, Health, Key, Power, Value, Values, decode_text, parse_mac
from ..sony.status import PARTS
from .codec import number

# 6 to 8 are cooling and standby again, when power saving has switched the lamp off.
_POWER = (
    Power.STANDBY,
    *(Power.WARMING_UP,) * 2,
    Power.ON,
    *(Power.COOLING_DOWN,) * 4,
    Power.STANDBY,
)
_ERRORS = {
    0x01: ("light_error", Key.LIGHT_STATUS),
    0x02: ("fan_error", Key.FAN_STATUS),
    0x04: ("cover_error", Key.COVER_STATUS),
    0x08: ("temperature_error", Key.TEMPERATURE_STATUS),
    0x10: ("power_5v_error", Key.OTHER_STATUS),
    0x20: ("power_error", Key.OTHER_STATUS),
    0x80: ("stored_data_error", Key.OTHER_STATUS),
    ~0xFF: (UNNAMED_FAULT, Key.OTHER_STATUS),
}
_WARNING, _HIGH_ALTITUDE = 0x40, 0x20


def power(data: bytes) -> Power:
    """Read item 0102."""
    if (code := number(data)) >= len(_POWER):
        raise Garbled(f"unknown power state {code:X}")
    return _POWER[code]


def faults(bits: int, more_bits: int, *, warns_of_heat: bool) -> Values:
    """Read items 0101 and 0125 together."""
    found = [(*fault, Health.ERROR) for mask, fault in _ERRORS.items() if bits & mask]
    if bits & _WARNING and warns_of_heat:
        found.append(("temperature_warning", Key.TEMPERATURE_STATUS, Health.WARNING))
    elif bits & _WARNING:
        found.append(("other_warning", Key.OTHER_STATUS, Health.WARNING))
    if more_bits & _HIGH_ALTITUDE:
        found.append(("high_altitude_warning", Key.OTHER_STATUS, Health.WARNING))
    values: dict[str, Value] = dict.fromkeys(PARTS, Health.OK)
    values.update((part, level) for _, part, level in reversed(found))
    return {**values, Key.FAULTS: tuple(name for name, _, _ in found)}


def firmware(data: bytes) -> str:
    """Read item 011D or 011E: `0103` is 1.03."""
    major, minor = divmod(number(data), 0x100)
    return f"{major:X}.{minor:02X}"


def model(data: bytes) -> str:
    """Read item 8001."""
    name = data.partition(b"\0")[0]
    if not name.isascii():
        raise Garbled("the model's name is not text")
    return decode_text(name)[:64]


def serial(data: bytes) -> str | None:
    """Read item 8002, into the text that the same unit's SDAP advertisement gives."""
    value = number(data)
    return str(value) if 0 < value <= 99_999_999 else None


def mac(data: bytes) -> str | None:
    """Read item 9000."""
    return parse_mac(data.hex())
