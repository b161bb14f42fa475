"""Every command of PJLink Class 1 and Class 2, as rows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ..driver import Query, Tier
from ..model import HEALTH_KEYS, LIGHT_HOURS_KEYS, Feature, Key, Kind, Values
from . import values


@dataclass(frozen=True, slots=True)
class Question:
    """One get command. Its query has the command's name."""

    query: Query
    # The lowest class that has it.
    level: int
    # None where the answer describes the projector, and goes into its profile.
    decode: Callable[[bytes], Values] | None = None
    # The part of the identity that it gives.
    identity: str | None = None
    # What any answer shows the projector to have. If empty, it has the keys that are answered.
    shows: tuple[Feature, ...] = ()
    # It needs a picture, so "not now" is the best sign that standby gives of having it.
    provisional: bool = False


def _query(name: str, tier: Tier, *keys: Key) -> Query:
    return Query(name, frozenset(keys), tier)


def _features(kind: Kind, *keys: Key) -> tuple[Feature, ...]:
    return tuple(Feature(key, kind) for key in keys)


_HEALTH = (*HEALTH_KEYS, Key.FAULTS)
_SIGNAL = (Key.SIGNAL, Key.INPUT_RESOLUTION)

# In the order of asking: the class decides the form of what follows it.
_QUESTIONS = (
    Question(_query("POWR", Tier.FAST, Key.POWER), 1, values.power),
    Question(_query("CLSS", Tier.IDENTITY), 1),
    Question(_query("INPT", Tier.FAST, Key.INPUT), 1, values.current_input),
    Question(_query("AVMT", Tier.FAST, Key.VIDEO_MUTE, Key.AUDIO_MUTE), 1, values.mutes),
    Question(
        _query("ERST", Tier.SLOW, *_HEALTH),
        1,
        values.health,
        shows=_features(Kind.READING, *_HEALTH),
    ),
    Question(_query("INST", Tier.COUNTER), 1),
    Question(_query("NAME", Tier.IDENTITY), 1, identity="name"),
    Question(_query("INF1", Tier.IDENTITY), 1, identity="manufacturer"),
    Question(_query("INF2", Tier.IDENTITY), 1, identity="model"),
    Question(_query("LAMP", Tier.COUNTER, *LIGHT_HOURS_KEYS), 1, values.light_hours),
    Question(_query("INFO", Tier.ONCE), 1, identity="info"),
    Question(_query("SNUM", Tier.IDENTITY), 2, identity="serial"),
    Question(_query("SVER", Tier.IDENTITY), 2, identity="firmware"),
    Question(
        _query("IRES", Tier.SLOW, *_SIGNAL),
        2,
        values.signal,
        shows=_features(Kind.READING, *_SIGNAL),
        provisional=True,
    ),
    Question(
        _query("FREZ", Tier.SLOW, Key.FREEZE),
        2,
        values.freeze,
        shows=_features(Kind.TOGGLE, Key.FREEZE),
        provisional=True,
    ),
    Question(_query("FILT", Tier.COUNTER, Key.FILTER_HOURS), 2, values.filter_hours),
    Question(
        _query("RRES", Tier.ONCE, Key.RECOMMENDED_RESOLUTION), 2, values.recommended_resolution
    ),
    Question(
        _query("RLMP", Tier.ONCE, Key.LAMP_MODEL), 2, partial(values.part_number, Key.LAMP_MODEL)
    ),
    Question(
        _query("RFIL", Tier.ONCE, Key.FILTER_MODEL),
        2,
        partial(values.part_number, Key.FILTER_MODEL),
    ),
)
QUESTIONS = {question.query.name: question for question in _QUESTIONS}

# Asked once for each input, as "INNM 31".
INPUT_NAME = "INNM"
# These have a Class 2 form too, which knows more inputs.
TWO_FORMS = ("INPT", "INST")

# The class and the name of each command that takes 1 or 0.
TOGGLES: dict[str, tuple[int, str]] = {Key.POWER: (1, "POWR"), Key.FREEZE: (2, "FREZ")}
# The first digit of AVMT's parameter.
MUTES: dict[str, str] = {Key.VIDEO_MUTE: "1", Key.AUDIO_MUTE: "2"}
BOTH_MUTES = "3"
# Class 2's steps, by name and parameter.
STEPS: dict[str, tuple[str, str]] = {
    Key.VOLUME_UP: ("SVOL", "1"),
    Key.VOLUME_DOWN: ("SVOL", "0"),
    Key.MICROPHONE_UP: ("MVOL", "1"),
    Key.MICROPHONE_DOWN: ("MVOL", "0"),
}

CLASS2_NAMES = frozenset(
    (
        INPUT_NAME,
        *(name for name, _ in STEPS.values()),
        *(name for name, question in QUESTIONS.items() if question.level == 2),
    )
)
CLASS2_KEYS = frozenset(STEPS).union(*(q.query.keys for q in _QUESTIONS if q.level == 2))
