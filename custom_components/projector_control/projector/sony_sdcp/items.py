"""What is asked and set. No other item is ever sent: some reset memory or enter service mode."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..driver import Query, Tier
from ..model import Choice, Feature, Key, Kind
from ..sony.commands import KEY_GAP
from ..sony.names import label
from ..sony.status import PARTS

SET_POWER, ON_KEY, OFF_KEY = 0x0130, 0x172E, 0x172F
FAULT_BITS, MORE_FAULT_BITS, LAMP_HOURS = 0x0101, 0x0125, 0x0113
# Sony's manual has both, and a VW270ES has the first.
VERSIONS = (0x011E, 0x011D)

POWER = Query("power", frozenset({Key.POWER}), Tier.FAST)
FAULTS = Query("faults", frozenset({Key.FAULTS, *PARTS}), Tier.SLOW)
HOURS = Query("hours", frozenset({Key.LIGHT_HOURS}), Tier.COUNTER)
FIRMWARE = Query("firmware", frozenset(), Tier.ONCE)
# By network only.
MODEL, SERIAL, MAC = (
    Query(name, frozenset(), Tier.IDENTITY) for name in ("model", "serial", "mac")
)
IDENTITY: Mapping[Query, int] = {MODEL: 0x8001, SERIAL: 0x8002, MAC: 0x9000}


@dataclass(frozen=True, slots=True)
class Setting:
    """One item that is both read and set."""

    item: int
    key: Key
    kind: Kind
    # Offered from the start. Any other is offered once the projector has shown that it has it.
    usual: bool = True
    # It may be refused for want of a signal, or with the present one.
    needs_signal: bool = True
    affects: tuple[Key, ...] = ()

    @property
    def query(self) -> Query:
        """The question that reads it."""
        tier = Tier.FAST if self.key is Key.INPUT else Tier.SLOW
        return Query(self.key.value, frozenset({self.key}), tier, in_standby=False)


HIGHEST_LEVEL = 100
_LEVELS = (Key.CONTRAST, Key.BRIGHTNESS, Key.COLOR, Key.HUE, Key.SHARPNESS)
# These are stored with each preset.
_PICTURE = (
    *(Setting(item, key, Kind.RANGE) for item, key in enumerate(_LEVELS, 0x0010)),
    Setting(0x001A, Key.LIGHT_MODE, Kind.CHOICE, usual=False),
    Setting(0x007C, Key.HDR, Kind.CHOICE, usual=False, affects=(Key.CONTRAST, Key.COLOR_SPACE)),
    Setting(0x0059, Key.MOTIONFLOW, Kind.CHOICE, usual=False),
    Setting(0x0017, Key.COLOR_TEMPERATURE, Kind.CHOICE, usual=False),
    Setting(0x003B, Key.COLOR_SPACE, Kind.CHOICE, usual=False),
    Setting(0x001D, Key.DYNAMIC_IRIS, Kind.CHOICE, usual=False),
    Setting(0x0067, Key.REALITY_CREATION, Kind.TOGGLE, usual=False),
    Setting(0x0099, Key.INPUT_LAG_REDUCTION, Kind.TOGGLE, usual=False, affects=(Key.MOTIONFLOW,)),
)
_BY_PRESET = tuple(setting.key for setting in _PICTURE)
SETTINGS: Mapping[str, Setting] = {
    setting.key: setting
    for setting in (
        Setting(
            0x0001,
            Key.INPUT,
            Kind.CHOICE,
            needs_signal=False,
            affects=(Key.PICTURE_MODE, Key.ASPECT, *_BY_PRESET),
        ),
        Setting(0x0030, Key.VIDEO_MUTE, Kind.TOGGLE, needs_signal=False),
        Setting(0x0002, Key.PICTURE_MODE, Kind.CHOICE, affects=_BY_PRESET),
        Setting(0x0020, Key.ASPECT, Kind.CHOICE),
        Setting(0x0066, Key.LENS_MEMORY, Kind.CHOICE, needs_signal=False, affects=(Key.ASPECT,)),
        *_PICTURE,
    )
}

# The names are ADCP's. The power toggle is left out: nothing switches on by implication.
KEYS: Mapping[str, int] = {
    "menu": 0x1729,
    "up": 0x1735,
    "down": 0x1736,
    "left": 0x1734,
    "right": 0x1733,
    "enter": 0x175A,
    # There is no such key, and the menus go back with "left".
    "back": 0x1734,
    "input": 0x1757,
    "blank": 0x1724,
    "lens_shift_up": 0x1772,
    "lens_shift_down": 0x1773,
    "lens_shift_left": 0x1902,
    "lens_shift_right": 0x1903,
    "lens_focus_far": 0x1774,
    "lens_focus_near": 0x1775,
    "lens_zoom_up": 0x1777,
    "lens_zoom_down": 0x1778,
}
REMOTE = Feature(
    Key.REMOTE, Kind.TRIGGER, tuple(Choice(name, label(name)) for name in KEYS), gap=KEY_GAP
)
