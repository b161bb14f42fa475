"""The reads and sets, and the features that an Optoma can have.

A read looks just like a set, and a wrong number can reset the projector. So each read is a row
here, and no number is ever tried to see what it does.
"""

from collections.abc import Mapping
from dataclasses import dataclass
import re

from ..driver import Query, Tier
from ..errors import BadValue
from ..model import Choice, Feature, Key, Kind
from .codec import Request


@dataclass(frozen=True, slots=True)
class Read:
    """One read. A reply names no request, so its form is all that tells it from a late one."""

    request: Request
    # Its first group is the value.
    form: re.Pattern[str]

    def find(self, text: str) -> str | None:
        """Return the value in what follows `Ok`, if that has this read's form."""
        return match[1] if (match := self.form.fullmatch(text)) else None


def _read(number: int, item: int, form: str) -> Read:
    return Read(Request(number, str(item)), re.compile(form, re.IGNORECASE))


def _summary(part: str) -> Read:
    """Read one part of `150 1`, whose length tells its layout. In standby only power is right."""
    # Power 1, hours 5, input 2, firmware 4, mode 2. Older models give hours and mode a digit less.
    start = r"1(?:(?=.{13})\d{5}|(?=.{11}$)\d{4})"
    forms = {
        "power": r"([01])\d{6}.{5,}",
        "hours": r"1((?=.{13})\d{5}|(?=.{11}$)\d{4})\d\d.*",
        "input": start + r"(\d\d).*",
        "mode": start + r"\d\d.{4}(\d\d?).*",
    }
    return _read(150, 1, forms[part])


_FLAG, _CODE, _LEVEL = r"0?([01])", r"(\d{1,2})", r"([+-]?\d{1,3})"
_HOURS, _DEGREES = r"(\d{1,6})(?:\s*h\w*|[ ,/].*)?", r"([+-]?\d{1,3}(?:\.\d+)?)\s*c?"
_NOT_A_MAC = r"(?!(?:\w\w[:-]){5})"


@dataclass(frozen=True, slots=True)
class Question:
    """A query, and the reads that can answer it, best first."""

    query: Query
    reads: tuple[Read, ...]
    # Whether it may be refused for as long as there is no picture, or a 3D one.
    needs_picture: bool = False


def _question(
    name: str, tier: Tier, *reads: Read, also: str | None = None, needs_picture: bool = False
) -> Question:
    is_identity = tier in (Tier.IDENTITY, Tier.ONCE)
    keys = frozenset(() if is_identity else (name, also or name))
    in_standby = is_identity or name in (Key.POWER, Key.LIGHT_HOURS)
    return Question(Query(str(name), keys, tier, in_standby), reads, needs_picture)


POWER_READ, SUMMARY_READ = _read(124, 1, _FLAG), _summary("power")
_QUESTIONS = (
    _question(Key.POWER, Tier.FAST, POWER_READ, SUMMARY_READ, also=Key.FAULTS),
    _question(Key.INPUT, Tier.FAST, _read(121, 1, _CODE), _summary("input")),
    _question(Key.VIDEO_MUTE, Tier.FAST, _read(355, 1, _FLAG)),
    _question(Key.LIGHT_HOURS, Tier.COUNTER, _read(108, 1, _HOURS), _summary("hours")),
    _question("mac", Tier.IDENTITY, _read(555, 1, r"((?:[0-9a-f]{2}[:_-]?){6})")),
    _question("serial", Tier.IDENTITY, _read(353, 1, rf"{_NOT_A_MAC}(\w[\w-]{{6,39}})")),
    # The regulatory name. `151 1` gives only a class of resolution.
    _question("model", Tier.IDENTITY, _read(151, 3, rf"{_NOT_A_MAC}([a-z].{{2,39}})")),
    _question("firmware", Tier.ONCE, _read(122, 1, rf"{_NOT_A_MAC}(.{{3,40}})")),
    _question(
        Key.PICTURE_MODE, Tier.SLOW, _read(123, 1, _CODE), _summary("mode"), needs_picture=True
    ),
    _question(Key.AUDIO_MUTE, Tier.SLOW, _read(356, 1, _FLAG)),
    _question(
        Key.SIGNAL,
        Tier.SLOW,
        _read(150, 4, rf"{_NOT_A_MAC}(?!0*[1-9]\d*$)(.{{0,40}})"),
        also=Key.INPUT_RESOLUTION,
        needs_picture=True,
    ),
    _question(Key.ASPECT, Tier.SLOW, _read(127, 1, _CODE), needs_picture=True),
    _question(Key.TEMPERATURE, Tier.SLOW, _read(150, 18, _DEGREES), _read(352, 1, _DEGREES)),
    _question(Key.BRIGHTNESS, Tier.COUNTER, _read(125, 1, _LEVEL), needs_picture=True),
    _question(Key.CONTRAST, Tier.COUNTER, _read(126, 1, _LEVEL), needs_picture=True),
    _question(Key.FILTER_HOURS, Tier.COUNTER, _read(321, 1, _HOURS)),
)
QUESTIONS = {question.query.name: question for question in _QUESTIONS}
QUERIES = tuple(question.query for question in _QUESTIONS)

LEVELS = (Key.BRIGHTNESS, Key.CONTRAST)
_OF_A_MODE = (*LEVELS, Key.LIGHT_MODE)
_OF_AN_INPUT = (Key.FREEZE, Key.VIDEO_MUTE, Key.PICTURE_MODE, Key.ASPECT, Key.SIGNAL, *LEVELS)
_SETS = (
    (0, Feature(Key.POWER, Kind.TOGGLE)),
    (12, Feature(Key.INPUT, Kind.CHOICE, affects=_OF_AN_INPUT)),
    # It mutes the sound too.
    (2, Feature(Key.VIDEO_MUTE, Kind.TOGGLE, affects=(Key.AUDIO_MUTE,))),
    (3, Feature(Key.AUDIO_MUTE, Kind.TOGGLE)),
    (4, Feature(Key.FREEZE, Kind.TOGGLE, assumed=True)),
    (20, Feature(Key.PICTURE_MODE, Kind.CHOICE, affects=_OF_A_MODE)),
    (60, Feature(Key.ASPECT, Kind.CHOICE)),
    (110, Feature(Key.LIGHT_MODE, Kind.CHOICE, assumed=True)),
    (81, Feature(Key.VOLUME, Kind.RANGE, maximum=10, assumed=True)),
    # From 0 to 100 on some models, and from -50 to 50 on others. A reading may tell which.
    (21, Feature(Key.BRIGHTNESS, Kind.RANGE, minimum=-50, maximum=100)),
    (22, Feature(Key.CONTRAST, Kind.RANGE, minimum=-50, maximum=100)),
)
SETS: Mapping[str, int] = {feature.key: number for number, feature in _SETS}

_KEYS = {"menu": 20, "up": 10, "down": 14, "left": 11, "right": 13, "enter": 12, "back": 74}
_KEYS |= {"exit": 74, "info": 40, "source": 47}
REMOTE_KEYS = {name: Request(140, str(code)) for name, code in _KEYS.items()}
REMOTE_KEYS["resync"] = Request(1, "1")
VOLUME_STEPS: Mapping[str, Request] = {
    Key.VOLUME_UP: Request(140, "18"),
    Key.VOLUME_DOWN: Request(140, "17"),
}

FEATURES: Mapping[str, Feature] = {
    feature.key: feature
    for feature in (
        *(feature for _, feature in _SETS),
        *(Feature(key, Kind.TRIGGER) for key in VOLUME_STEPS),
        Feature(Key.REMOTE, Kind.TRIGGER, tuple(Choice(name, name) for name in REMOTE_KEYS)),
        Feature(Key.FAULTS, Kind.READING),
        Feature(Key.LIGHT_HOURS, Kind.READING),
    )
}

# The items of each read's number that the manuals list: those above, and a few for users.
_LISTED = {(r.request.number, int(r.request.value)) for q in _QUESTIONS for r in q.reads}
_LISTED |= {(108, 2), (129, 1), (150, 15), (150, 16), (151, 1), (558, 1)}
_READ_NUMBERS = {number for number, _ in _LISTED}
# By number, whatever the value. Each is a slip of the finger away from a read.
_HARMFUL = {
    87: "can crash the projector's control service",
    111: "clears the lamp hours",
    112: "resets the projector to its factory settings",
    168: "can start a firmware update",
    458: "can switch telnet off",
}


def check_raw(request: Request) -> bool:
    """Raise unless a user may send this. Return whether it is a read."""
    if harm := _HARMFUL.get(request.number):
        raise BadValue(f"command {request.number} is never sent: it {harm}")
    is_read = request.number in _READ_NUMBERS
    if is_read and (request.number, int(request.value)) not in _LISTED:
        raise BadValue(f"{request} is not among the reads that are known to be safe")
    return is_read
