"""ADCP's status replies, as values."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..errors import Garbled
from ..model import Health, Key, Power, Value, Values, decode_text
from . import codec, names

_POWER: Mapping[str, Power | None] = {
    "standby": Power.STANDBY,
    "saving_standby": Power.STANDBY,
    # New firmware is being installed. Standby would tell automations that the mains can go.
    "update": None,
    "startup": Power.WARMING_UP,
    "on": Power.ON,
    "cooling1": Power.COOLING_DOWN,
    "cooling2": Power.COOLING_DOWN,
    "saving_cooling1": Power.COOLING_DOWN,
    "saving_cooling2": Power.COOLING_DOWN,
}
TIMERS: Mapping[str, Key] = {"operation": Key.OPERATING_HOURS, "light_src": Key.LIGHT_HOURS}
# The parts that `error` and `warning` report on. The filter has a command of its own.
PARTS = (
    Key.FAN_STATUS,
    Key.LIGHT_STATUS,
    Key.TEMPERATURE_STATUS,
    Key.COVER_STATUS,
    Key.OTHER_STATUS,
)
# Any other code keeps its own words, as in `power2_error`, and counts for `other_status`.
_FAULTS: Mapping[str, tuple[str, Key]] = {
    "err_fan": ("fan_error", Key.FAN_STATUS),
    "err_light_src": ("light_error", Key.LIGHT_STATUS),
    "err_light_over": ("light_over_error", Key.LIGHT_STATUS),
    "warn_light_src_life": ("light_life_warning", Key.LIGHT_STATUS),
    "err_temp": ("temperature_error", Key.TEMPERATURE_STATUS),
    "warn_temp": ("temperature_warning", Key.TEMPERATURE_STATUS),
    "err_cover": ("cover_error", Key.COVER_STATUS),
    "err_lens_cover": ("lens_cover_error", Key.COVER_STATUS),
    "err_nolens": ("no_lens_error", Key.OTHER_STATUS),
    "err_assy": ("assembly_error", Key.OTHER_STATUS),
    "warn_highland": ("high_altitude_warning", Key.OTHER_STATUS),
    "warn_signal_freq": ("signal_frequency_warning", Key.OTHER_STATUS),
    "warn_signal_sel": ("signal_type_warning", Key.OTHER_STATUS),
}


def power(word: str) -> Power | None:
    """Read `power_status`."""
    if word not in _POWER:
        raise Garbled(f"unknown power state {word[:32]!r}")
    return _POWER[word]


def signal(word: str) -> Values:
    """Read `signal`."""
    if (name := text(word)).lower() in ("", "invalid"):
        return {Key.SIGNAL: False}
    return {Key.SIGNAL: True, Key.INPUT_RESOLUTION: name}


def hours(items: list[Any]) -> Values:
    """Read `timer`."""
    fields = codec.merge(items)
    return {
        key: fields[name]
        for name, key in TIMERS.items()
        if codec.is_number(fields.get(name)) and fields[name] >= 0
    }


def temperature(items: list[Any]) -> Values:
    """Read `temperature`."""
    degrees = codec.merge(items).get("intake_air")
    return {Key.INTAKE_TEMPERATURE: degrees} if codec.is_number(degrees) else {}


def firmware(items: list[Any]) -> str:
    """Read `version`."""
    return text(codec.merge(items).get("main"))


def faults(errors: list[Any], warnings: list[Any], filter_state: str | None) -> Values:
    """Read `error`, `warning` and `filter_status` together."""
    values: dict[str, Value] = dict.fromkeys(PARTS, Health.OK)
    found = []
    for level, codes in ((Health.ERROR, errors), (Health.WARNING, warnings)):
        for code in _fault_codes(codes):
            plain = names.slug(code).removeprefix("err_").removeprefix("warn_")
            name, part = _FAULTS.get(code, (f"{plain}_{level}", Key.OTHER_STATUS))
            found.append(name)
            if values[part] is Health.OK:
                values[part] = level
    if filter_state == "normal":
        values[Key.FILTER_STATUS] = Health.OK
    elif filter_state:
        values[Key.FILTER_STATUS] = Health.ERROR if filter_state == "replace" else Health.WARNING
        found.append(f"filter_{names.slug(text(filter_state))}")
    return {**values, Key.FAULTS: tuple(dict.fromkeys(found))}


def text(value: object) -> str:
    """Return a projector's text as one short printable line, and anything else as empty."""
    return decode_text(value.encode(errors="replace"))[:64] if isinstance(value, str) else ""


def _fault_codes(items: list[Any]) -> Iterable[str]:
    if not all(codec.is_code(item) for item in items):
        raise Garbled("the list of faults holds something that is not a name")
    return (item for item in items if item not in ("no_err", "no_warn"))
