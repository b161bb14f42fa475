"""The bits of 009, by name and by the part that they concern."""

from ..errors import Garbled
from ..model import Health, Key, Value

_FAN, _LIGHT, _HEAT = Key.FAN_STATUS, Key.LIGHT_STATUS, Key.TEMPERATURE_STATUS
_COVER, _OTHER = Key.COVER_STATUS, Key.OTHER_STATUS
PARTS = (_FAN, _LIGHT, _HEAT, _COVER, _OTHER)
# No bit says this: it follows from the two counters of 037-3.
FILTER_DUE = "filter_due"

# By the manual's data byte, which counts from 1, and bit.
_BITS = {
    (1, 0): ("cover", _COVER),
    (1, 1): ("overheat_bimetal", _HEAT),
    (1, 3): ("fan", _FAN),
    (1, 4): ("fan", _FAN),
    (1, 5): ("power_supply", _OTHER),
    (1, 6): ("lamp_unlit", _LIGHT),
    (1, 7): ("lamp_due", _LIGHT),
    (2, 0): ("lamp_expired", _LIGHT),
    (2, 1): ("formatter", _OTHER),
    (2, 2): ("lamp_2_unlit", _LIGHT),
    (3, 1): ("fpga", _OTHER),
    (3, 2): ("overheat_sensor", _HEAT),
    (3, 3): ("lamp_absent", _LIGHT),
    (3, 4): ("lamp_data", _LIGHT),
    (3, 5): ("mirror_cover", _COVER),
    (3, 6): ("lamp_2_due", _LIGHT),
    (3, 7): ("lamp_2_expired", _LIGHT),
    (4, 0): ("lamp_2_absent", _LIGHT),
    (4, 1): ("lamp_2_data", _LIGHT),
    (4, 2): ("overheat_dust", _HEAT),
    (4, 3): ("foreign_object", _OTHER),
    (4, 5): ("ballast_link", _LIGHT),
    (4, 6): ("iris_calibration", _OTHER),
    (4, 7): ("lens_not_seated", _OTHER),
    (9, 0): ("portrait_cover_up", _COVER),
    (9, 1): ("interlock_open", _COVER),
    (9, 2): ("system_slave_cpu", _OTHER),
    (9, 3): ("system_formatter", _OTHER),
}
_WARNINGS = frozenset({"lamp_due", "lamp_2_due"})


def decode_faults(data: bytes, *, filter_due: bool = False) -> dict[str, Value]:
    """Return the faults by name, and the health of each part."""
    if len(data) < 4:
        raise Garbled("the error status is too short")
    data = data.ljust(9, b"\0")
    found = dict(fault for (byte, bit), fault in _BITS.items() if data[byte - 1] >> bit & 1)
    # This bit only points at the ninth byte.
    if data[1] & 0x80 and not data[8] & 0x0F:
        found["extended_status"] = _OTHER
    values: dict[str, Value] = {Key.FAULTS: (*found, FILTER_DUE) if filter_due else tuple(found)}
    for part in PARTS:
        names = {name for name in found if found[name] is part}
        values[part] = Health.ERROR if names - _WARNINGS else Health.WARNING if names else Health.OK
    return values
