"""What the projector's readings and events mean. No I/O."""

from dataclasses import dataclass
import re

from ..errors import Garbled
from ..model import UNNAMED_FAULT, Power

STANDBY_AFTER_FAULT = 0x05
_POWER = {
    0x00: Power.STANDBY,
    0x01: Power.ON,
    0x02: Power.WARMING_UP,
    0x03: Power.COOLING_DOWN,
    0x04: Power.STANDBY,
    STANDBY_AFTER_FAULT: Power.STANDBY,
    0x09: Power.STANDBY,
}
_SIGNAL = {0x00: False, 0x01: True, 0xFF: False}

# The replies to `ERR?`.
_ERRORS = {
    0x01: "fan",
    0x03: "lamp_unlit",
    0x04: "overheat",
    0x06: "light_source",
    0x07: "cover",
    0x08: "cinema_filter",
    0x09: "capacitor",
    0x0A: "auto_iris",
    0x0B: "subsystem",
    0x0C: "low_air_flow",
    0x0D: "air_flow_sensor",
    0x0E: "ballast",
    0x0F: "shutter",
    0x10: "peltier_cooling",
    0x11: "pump",
    0x12: "static_iris",
    0x13: "ballast_mismatch",
    0x14: "exhaust_shutter",
    0x15: "obstacle",
    0x16: "interface_board",
    0x17: "stacking_link",
    0x18: "i2c",
    0x1A: "lens_shift",
    0x1B: "polariser",
    0x1C: "no_lens",
    0x1D: "subsystem_2",
    0x1E: "supply_voltage",
    0x1F: "other",
    0xFF: "other",
}
# An event's bits. The two warnings that are left out are about the signal, and are no faults.
_WARNINGS = {0: "lamp_due", 3: "air_filter", 4: "heat_warning"}
_NO_SIGNAL = 0b110
_ALARMS = ("lamp_unlit", "cover", "light_source", "fan", "temperature_sensor", "overheat", "other")
_EVENT_FAULT = 0xFF


@dataclass(frozen=True, slots=True)
class Event:
    """An IMEVENT. Its power state is left out: an LS12000 may say "on" after `PWR OFF`."""

    signal: bool
    faults: tuple[str, ...]


def code(value: str) -> int:
    """Return a choice's code. Further fields are passed over."""
    if not (found := re.match(r"[0-9A-Fa-f]{1,3}(?!\w)", value)):
        raise Garbled("the reply holds no code")
    return int(found[0], 16)


def number(value: str, highest: int = 9_999_999) -> int:
    """Return a level or a count of hours. Further fields are passed over."""
    found = re.match(r"[0-9]{1,10}(?![0-9A-Fa-f])", value)
    if not found or int(found[0]) > highest:
        raise Garbled(f"the reply holds no number from 0 to {highest}")
    return int(found[0])


def toggle(value: str) -> bool:
    """Return `ON` or `OFF`."""
    if not (found := re.match(r"(ON|OFF)\b", value.upper())):
        raise Garbled("the reply is neither ON nor OFF")
    return found[1] == "ON"


def power(value: str) -> Power:
    """Return the power state."""
    if (state := _POWER.get(code(value))) is None:
        raise Garbled(f"the power state {code(value):02X} is unknown")
    return state


def signal(value: str) -> bool | None:
    """Return whether there is a signal that can be shown."""
    return _SIGNAL.get(code(value))


def serial_number(value: str) -> str | None:
    """Return a serial number, unless it is a filler that many projectors could share."""
    found = re.match(r"[\w-]{4,32}(?![\w-])", value, re.ASCII)
    return found[0] if found and len(set(found[0])) > 1 else None


def error(value: str) -> tuple[str, ...]:
    """Return the fault that `ERR?` names, if any."""
    found = code(value)
    return (_ERRORS.get(found, f"error_{found:02x}"),) if found else ()


def event(value: str) -> Event | None:
    """Return an event, or None if it cannot be read."""
    fields = value.split()[1:4]
    if len(fields) < 3 or not all(re.fullmatch(r"[0-9A-Fa-f]{1,8}", f) for f in fields):
        return None
    state, warnings, alarms = (int(field, 16) for field in fields)
    faults = [name for bit, name in enumerate(_ALARMS) if alarms >> bit & 1]
    if not faults and (alarms or state == _EVENT_FAULT):
        faults.append(UNNAMED_FAULT)
    faults += (name for bit, name in _WARNINGS.items() if warnings >> bit & 1)
    return Event(not warnings & _NO_SIGNAL, tuple(faults))


def faults(named: tuple[str, ...], heard: Event | None, *, shut_down: bool) -> tuple[str, ...]:
    """Put together what `ERR?`, the latest event and the power code say."""
    found = dict.fromkeys((*named, *(heard.faults if heard else ())))
    if shut_down or UNNAMED_FAULT in found:
        found.pop(UNNAMED_FAULT, None)
        if not found.keys() - _WARNINGS.values():
            return (UNNAMED_FAULT, *found)
    return tuple(found)
