"""Which word reads and sets each key, and the features that a BenQ can have."""

from collections.abc import Mapping

from ..driver import Query, Tier
from ..model import Choice, Feature, Key, Kind
from .codec import MODEL, Request

POWER = "pow"
LEVELS = (Key.BRIGHTNESS, Key.CONTRAST, Key.COLOR, Key.SHARPNESS)
# A picture mode has its own of each of these, and an input its own picture mode.
_OF_A_MODE = (*LEVELS, Key.LIGHT_MODE, Key.LIGHT_OUTPUT, Key.COLOR_TEMPERATURE)
_OF_AN_INPUT = (Key.VIDEO_MUTE, Key.FREEZE, Key.PICTURE_MODE, Key.ASPECT, *_OF_A_MODE)

# Each value costs an exchange, so what seldom changes is seldom read.
_ROWS = (
    (POWER, Tier.FAST, Feature(Key.POWER, Kind.TOGGLE)),
    ("sour", Tier.FAST, Feature(Key.INPUT, Kind.CHOICE, affects=_OF_AN_INPUT)),
    ("blank", Tier.FAST, Feature(Key.VIDEO_MUTE, Kind.TOGGLE)),
    ("ltim", Tier.COUNTER, Feature(Key.LIGHT_HOURS, Kind.READING)),
    ("appmod", Tier.SLOW, Feature(Key.PICTURE_MODE, Kind.CHOICE, affects=_OF_A_MODE)),
    ("mute", Tier.SLOW, Feature(Key.AUDIO_MUTE, Kind.TOGGLE)),
    ("vol", Tier.SLOW, Feature(Key.VOLUME, Kind.RANGE, maximum=20, affects=(Key.AUDIO_MUTE,))),
    ("freeze", Tier.SLOW, Feature(Key.FREEZE, Kind.TOGGLE)),
    ("asp", Tier.COUNTER, Feature(Key.ASPECT, Kind.CHOICE)),
    ("lampm", Tier.COUNTER, Feature(Key.LIGHT_MODE, Kind.CHOICE, affects=(Key.LIGHT_OUTPUT,))),
    ("bri", Tier.COUNTER, Feature(Key.BRIGHTNESS, Kind.RANGE, maximum=100)),
    ("con", Tier.COUNTER, Feature(Key.CONTRAST, Kind.RANGE, maximum=100)),
    ("color", Tier.COUNTER, Feature(Key.COLOR, Kind.RANGE, maximum=100)),
    ("sharp", Tier.COUNTER, Feature(Key.SHARPNESS, Kind.RANGE, maximum=100)),
    ("lampcustom", Tier.COUNTER, Feature(Key.LIGHT_OUTPUT, Kind.RANGE, maximum=100)),
    ("ct", Tier.COUNTER, Feature(Key.COLOR_TEMPERATURE, Kind.CHOICE)),
    ("ltim2", Tier.COUNTER, Feature(Key.LIGHT_HOURS_2, Kind.READING)),
)
FEATURES: Mapping[str, Feature] = {word: feature for word, _, feature in _ROWS}
WORDS: Mapping[str, str] = {feature.key: word for word, _, feature in _ROWS}
# Offered only once the projector has answered them.
RARE = frozenset({"color", "sharp", "lampcustom", "ct", "ltim2"})
# The part of the identity that each word gives.
IDENTITY = {MODEL: "model", "macaddr": "mac", "sysfwversion": "firmware"}

_VALUES = [Query(word, frozenset({f.key}), tier, word == POWER) for word, tier, f in _ROWS]
# Nothing but power is asked in standby: a W700 that was asked for more kept clicking, and a W2000
# gives another model's name there.
QUERIES = (
    *_VALUES[:2],
    *(Query(word, frozenset(), Tier.IDENTITY, in_standby=False) for word in (MODEL, "macaddr")),
    *_VALUES[2:],
    Query("sysfwversion", frozenset(), Tier.ONCE, in_standby=False),
)

VOLUME_STEPS: Mapping[str, Request] = {
    Key.VOLUME_UP: Request("vol", "+"),
    Key.VOLUME_DOWN: Request("vol", "-"),
}
REMOTE_KEYS = {
    "menu": Request("menu", "on"),
    "menu_off": Request("menu", "off"),
    **{name: Request(name) for name in ("up", "down", "left", "right", "enter", "back", "auto")},
    "source": Request("sourmenu"),
    "zoom_in": Request("zoomi"),
    "zoom_out": Request("zoomo"),
}
REMOTE = Feature(Key.REMOTE, Kind.TRIGGER, tuple(Choice(name, name) for name in REMOTE_KEYS))
STEPS = tuple(Feature(key, Kind.TRIGGER, affects=(Key.VOLUME,)) for key in VOLUME_STEPS)
