"""The objects that projectors publish, and what their values mean."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
import re

from ..driver import Query, Tier
from ..model import Key, Power, Value, decode_text, parse_mac
from .messages import Data, Datum

TEXT_LIMIT = 255

DESCRIPTION = "1.3.6.1.2.1.1.1.0"
OBJECT_ID = "1.3.6.1.2.1.1.2.0"
UPTIME = "1.3.6.1.2.1.1.3.0"
NAME = "1.3.6.1.2.1.1.5.0"
LOCATION = "1.3.6.1.2.1.1.6.0"
# The first interface of the Epson EB-4770W is its loopback.
MACS = ("1.3.6.1.2.1.2.2.1.6.1", "1.3.6.1.2.1.2.2.1.6.2")

EPSON = "1.3.6.1.4.1.1248."
EPSON_HOURS = EPSON + "4.1.1.1.1.0"
EPSON_FIRMWARE = EPSON + "4.1.1.1.8.0"
EPSON_STATUS = EPSON + "4.1.1.1.9.0"
EPSON_POWER = EPSON + "4.1.1.2.1.0"
EPSON_NAME = EPSON + "4.1.1.2.7.0"

PDM = "1.3.6.1.4.1.2699.2.4.1."
PDM_POWER = PDM + "4.2.0"
PDM_INPUT = PDM + "6.1.1.3.1"
PDM_VIDEO_MUTE = PDM + "6.2.0"
PDM_AUDIO_MUTE = PDM + "16.3.0"
PDM_ALERT_TEXT = PDM + "18.1.1.5.1"
PDM_ALERT_SEVERITY = PDM + "18.1.1.6.1"

DELL = "1.3.6.1.4.1.674."
DELL_5100MP_POWER = DELL + "10899.100.1.1.0"
DELL_5100MP_HOURS = DELL + "10899.100.1.3.0"

MANUFACTURERS = {"Epson": EPSON, "Dell": DELL}
# Input codes are known for these models only.
INPUT_LABELS = {"S718QL": {"5": "HDMI 1", "14": "HDMI 2", "17": "HDMI 3"}}

EPSON_STATES = {
    "01": Power.STANDBY,
    "02": Power.WARMING_UP,
    "03": Power.ON,
    "04": Power.COOLING_DOWN,
}
EPSON_FAULT_STATE = "FF"
EPSON_WARNINGS = {
    "0000": None,
    "0001": "lamp_life_warning",
    "0002": None,  # No signal, which is nothing wrong with the projector.
    "0003": "unsupported_signal",
    "0004": "filter_warning",
    "0005": "temperature_warning",
}
EPSON_ALARMS = {
    "0000": None,
    "0001": "lamp_did_not_light",
    "0002": "lamp_cover_open",
    "0003": "lamp_went_out",
    "0004": "fan_error",
    "0005": "temperature_sensor_error",
    "0006": "overheated",
    "0007": "internal_error",
}
PDM_STATES = {
    7: Power.STANDBY,
    8: Power.STANDBY,  # Power save.
    9: Power.COOLING_DOWN,
    10: Power.WARMING_UP,
    11: Power.ON,
}
PDM_MUTES = {1: True, 2: False}
PDM_NO_ALERT = 1
PDM_SEVERITIES = {3: "critical_alert", 4: "warning_alert"}
DELL_5100MP_STATES = {0: Power.STANDBY, 1: Power.ON, 3: Power.COOLING_DOWN}


def text(datum: Datum | None) -> str:
    """Return a string object as one line, and anything else as empty."""
    return decode_text(datum[:TEXT_LIMIT]) if isinstance(datum, bytes) else ""


def _count(datum: Datum | None) -> int | None:
    return datum if isinstance(datum, int) and datum >= 0 else None


def _code(table: Mapping[int, Value]) -> Callable[[Datum | None], Value]:
    return lambda datum: table.get(datum) if isinstance(datum, int) else None


def _uptime(ticks: Datum | None) -> int | None:
    return None if (hundredths := _count(ticks)) is None else hundredths // 100


def _epson_power(status: Datum | None, switch: Datum | None) -> Value:
    return EPSON_STATES.get(text(status)[:2]) or _code({0: Power.STANDBY, 1: Power.ON})(switch)


def _epson_faults(status: Datum | None) -> Value:
    match = re.match(r"([0-9A-F]{2}).([0-9A-F]{4}).([0-9A-F]{4})", text(status).upper())
    if not match:
        return None
    state, warning, alarm = match.groups()
    names = (
        EPSON_ALARMS.get(alarm, f"alarm_{alarm.lower()}")
        or ("unspecified_fault" if state == EPSON_FAULT_STATE else None),
        EPSON_WARNINGS.get(warning, f"warning_{warning.lower()}"),
    )
    return tuple(name for name in names if name)


def _pdm_input(code: Datum | None) -> str | None:
    return None if _count(code) is None else str(code)


def _pdm_faults(severity: Datum | None, description: Datum | None) -> Value:
    if severity == PDM_NO_ALERT:
        return ()
    if not isinstance(severity, int) or severity not in PDM_SEVERITIES:
        return None
    words = re.findall(r"[a-z0-9]+", text(description).lower())
    return ("_".join(words[:8]) or PDM_SEVERITIES[severity],)


class Reading:
    """One value: a function of some objects, each of them None where the agent lacks it."""

    def __init__(self, key: Key, decode: Callable[..., Value], *oids: str) -> None:
        self.key = key
        self.decode = decode
        self.oids = oids


class Group:
    """The readings that one request fetches."""

    def __init__(self, name: str, tier: Tier, *readings: Reading) -> None:
        self.query = Query(name, frozenset(reading.key for reading in readings), tier)
        self.oids = tuple(dict.fromkeys(oid for reading in readings for oid in reading.oids))
        self._readings = readings

    def decode(self, data: Data) -> dict[str, Value]:
        """Return the values that can be read."""
        values = ((r.key, r.decode(*map(data.get, r.oids))) for r in self._readings)
        return {key: value for key, value in values if value is not None}


@dataclass(frozen=True, slots=True)
class Family:
    """Projectors that publish the same objects."""

    # An agent that has any of these is of this family.
    markers: tuple[str, ...]
    # The first one yields the power.
    groups: tuple[Group, ...]
    manufacturer: str | None = None
    # More parts of the identity, and their OIDs.
    identity: tuple[tuple[str, str], ...] = ()


SYSTEM = Group(
    "system",
    Tier.SLOW,
    Reading(Key.UPTIME, _uptime, UPTIME),
    Reading(Key.LOCATION, lambda datum: text(datum) or None, LOCATION),
)
# Any other make. Its power is unknown, and a reply shows only that it is reachable.
OTHER = Family((), (Group("power", Tier.FAST, Reading(Key.POWER, lambda _: None, UPTIME)),))
FAMILIES = {
    "epson": Family(
        markers=(EPSON_HOURS, EPSON_STATUS, EPSON_POWER),
        groups=(
            Group(
                "power",
                Tier.FAST,
                Reading(Key.POWER, _epson_power, EPSON_STATUS, EPSON_POWER),
                Reading(Key.FAULTS, _epson_faults, EPSON_STATUS),
            ),
            Group("hours", Tier.COUNTER, Reading(Key.LIGHT_HOURS, _count, EPSON_HOURS)),
        ),
        manufacturer="Epson",
        identity=(("firmware", EPSON_FIRMWARE), ("name", EPSON_NAME)),
    ),
    # Seen on Dell only, but outside Dell's own tree, so it does not prove the make.
    "pdm": Family(
        markers=(PDM_POWER,),
        groups=(
            Group(
                "power",
                Tier.FAST,
                Reading(Key.POWER, _code(PDM_STATES), PDM_POWER),
                Reading(Key.INPUT, _pdm_input, PDM_INPUT),
                Reading(Key.VIDEO_MUTE, _code(PDM_MUTES), PDM_VIDEO_MUTE),
                Reading(Key.AUDIO_MUTE, _code(PDM_MUTES), PDM_AUDIO_MUTE),
            ),
            Group(
                "alerts",
                Tier.SLOW,
                Reading(Key.FAULTS, _pdm_faults, PDM_ALERT_SEVERITY, PDM_ALERT_TEXT),
            ),
        ),
    ),
    "dell_5100mp": Family(
        markers=(DELL_5100MP_POWER,),
        groups=(
            Group(
                "power", Tier.FAST, Reading(Key.POWER, _code(DELL_5100MP_STATES), DELL_5100MP_POWER)
            ),
            Group("hours", Tier.COUNTER, Reading(Key.LIGHT_HOURS, _count, DELL_5100MP_HOURS)),
        ),
        manufacturer="Dell",
    ),
}
MARKERS = tuple(oid for family in FAMILIES.values() for oid in family.markers)
IDENTITY_OIDS = (DESCRIPTION, OBJECT_ID, NAME, LOCATION, *MACS)


def family_of(data: Data) -> str | None:
    """Name the family whose markers an agent has."""
    return next((name for name, f in FAMILIES.items() if data.keys() & f.markers), None)


def identity(data: Data, family: Family) -> dict[str, str | None]:
    """Return the parts of the identity."""
    description = text(data.get(DESCRIPTION))
    makes = (
        make
        for make, tree in MANUFACTURERS.items()
        if str(data.get(OBJECT_ID)).startswith(tree) or re.search(rf"(?i)\b{make}\b", description)
    )
    addresses = (data.get(oid) for oid in MACS)
    macs = (parse_mac(address.hex()) for address in addresses if isinstance(address, bytes))
    name = text(data.get(NAME))
    return {
        "name": name,
        "info": description,
        "manufacturer": family.manufacturer or next(makes, None),
        "model": next((m for m in INPUT_LABELS if m in f"{description} {name}".upper()), None),
        "mac": next(filter(None, macs), None),
        **{part: found for part, oid in family.identity if (found := text(data.get(oid)))},
    }
