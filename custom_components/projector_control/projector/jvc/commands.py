"""What is asked and set.

Saving a lens memory (`INMS`) and eco standby (`FUEM`) are left out on purpose: one overwrites what
an installer has set up, and the other cuts the network.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from ..code_table import CodeTable
from ..driver import Query, Tier
from ..model import Choice, Feature, Key, Kind
from .models import Family
from .session import REPLY_TIMEOUT

# These are acknowledged only when the picture is back, and when the lens has stopped.
SWITCH_TIMEOUT = 10.0
LENS_TIMEOUT = 60.0


@dataclass(frozen=True, slots=True)
class Command:
    """One command, and the features that it gives."""

    query: Query
    features: tuple[Feature, ...] = ()
    # Offered from the start. Any other is offered once the projector has answered it.
    usual: bool = True
    # How long a set may take.
    seconds: float = REPLY_TIMEOUT

    @property
    def code(self) -> str:
        """Its letters."""
        return self.query.name


def _command(
    code: str,
    *features: Feature,
    tier: Tier = Tier.SLOW,
    needs_signal: bool = False,
    usual: bool = True,
    seconds: float = REPLY_TIMEOUT,
) -> Command:
    keys = frozenset(feature.key for feature in features)
    query = Query(code, keys, tier, in_standby=code == "PW", needs_signal=needs_signal)
    return Command(query, features, usual, seconds)


def _reading(key: Key) -> Feature:
    return Feature(key, Kind.READING)


_BY_MODE = (Key.LIGHT_MODE, Key.LIGHT_OUTPUT, Key.INPUT_LAG_REDUCTION)
_BY_INPUT = (Key.SIGNAL, Key.PICTURE_MODE, *_BY_MODE, Key.SIGNAL_HDR, Key.INPUT_RESOLUTION)

POWER = _command("PW", Feature(Key.POWER, Kind.TOGGLE), _reading(Key.FAULTS), tier=Tier.FAST)
MODEL = _command("MD", tier=Tier.IDENTITY)
MAC = _command("LSMA", tier=Tier.IDENTITY)
FIRMWARE = _command("IFSV", tier=Tier.ONCE)
INPUT = _command(
    "IP", Feature(Key.INPUT, Kind.CHOICE, affects=_BY_INPUT), tier=Tier.FAST, seconds=SWITCH_TIMEOUT
)
PICTURE_MODE = _command(
    "PMPM",
    Feature(Key.PICTURE_MODE, Kind.CHOICE, affects=_BY_MODE),
    needs_signal=True,
    seconds=SWITCH_TIMEOUT,
)
LENS_MEMORY = _command("INML", Feature(Key.LENS_MEMORY, Kind.CHOICE), seconds=LENS_TIMEOUT)

# A round ends at its first silence, so those that a projector may lack come last.
COMMANDS = (
    POWER,
    MODEL,
    INPUT,
    _command("SC", _reading(Key.SIGNAL)),
    _command("IFLT", _reading(Key.LIGHT_HOURS), tier=Tier.COUNTER),
    MAC,
    FIRMWARE,
    PICTURE_MODE,
    LENS_MEMORY,
    _command(
        "PMLP", Feature(Key.LIGHT_MODE, Kind.CHOICE, affects=(Key.LIGHT_OUTPUT,)), needs_signal=True
    ),
    _command(
        "IFIS",
        _reading(Key.INPUT_RESOLUTION),
        _reading(Key.VERTICAL_FREQUENCY),
        needs_signal=True,
        usual=False,
    ),
    _command("IFHR", _reading(Key.SIGNAL_HDR), needs_signal=True, usual=False),
    _command(
        "PMCV",
        Feature(Key.LIGHT_OUTPUT, Kind.RANGE, maximum=100, inexact=True),
        needs_signal=True,
        usual=False,
    ),
    _command(
        "PMLL",
        Feature(Key.INPUT_LAG_REDUCTION, Kind.TOGGLE),
        needs_signal=True,
        usual=False,
        seconds=SWITCH_TIMEOUT,
    ),
)
BY_CODE: Mapping[str, Command] = {command.code: command for command in COMMANDS}
SETTERS: Mapping[str, Command] = {
    feature.key: command
    for command in COMMANDS
    for feature in command.features
    if feature.kind is not Kind.READING
}

# The aliases take in the names of Home Assistant's own integration.
_HDMI = {
    6: Choice("6", "HDMI 1", ("hdmi1", "hdmi_1", "hdmi-1", "HDMI")),
    7: Choice("7", "HDMI 2", ("hdmi2", "hdmi_2", "hdmi-2")),
}
_ANALOG = {
    0: Choice("0", "S-Video", ("svideo", "s_video")),
    1: Choice("1", "Video"),
    2: Choice("2", "Component"),
    3: Choice("3", "PC"),
}
_LIGHT = {0: Choice("low", "Low"), 2: Choice("mid", "Mid"), 1: Choice("high", "High")}
_MEMORIES = {n: Choice(f"memory{n + 1}", f"Memory {n + 1}") for n in range(10)}


def tables(family: Family) -> dict[str, CodeTable]:
    """Return a family's choices, by key."""
    light = {code: choice for code, choice in _LIGHT.items() if family.laser or code != 2}
    found = (
        CodeTable(Key.INPUT, _HDMI | _ANALOG if family.analog_inputs else _HDMI, _ANALOG, 1),
        CodeTable(Key.PICTURE_MODE, family.modes),
        CodeTable(Key.LENS_MEMORY, {n: _MEMORIES[n] for n in range(family.memories)}, _MEMORIES, 1),
        CodeTable(Key.LIGHT_MODE, light, _LIGHT, 1),
    )
    return {table.key: table for table in found}


# What follows `RC73`.
KEYS: Mapping[str, str] = {
    "menu": "2E",
    "up": "01",
    "down": "02",
    "left": "36",
    "right": "34",
    "enter": "2F",
    "back": "03",
    "hide": "1D",
    "info": "74",
    "hdmi1": "70",
    "hdmi2": "71",
}
_KEY_ALIASES = {"enter": ("ok",), "hdmi1": ("hdmi_1", "hdmi-1"), "hdmi2": ("hdmi_2", "hdmi-2")}
REMOTE = Feature(
    Key.REMOTE,
    Kind.TRIGGER,
    tuple(Choice(name, name.capitalize(), _KEY_ALIASES.get(name, ())) for name in KEYS),
)
