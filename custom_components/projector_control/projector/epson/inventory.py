"""What one projector has, and so what it is asked. No I/O."""

from dataclasses import replace

from ..driver import Query, Tier
from ..model import Choice, Feature, Key, Kind
from ..profile import Profile, shared
from . import sources
from .commands import HOURS, KEYS, MOTORS, OF_AN_INPUT, SETTINGS, VOLUME_STEPS

# A query's name is its command.
POWER = Query("PWR", frozenset({Key.POWER}), Tier.FAST)
SERIAL = Query("SNO", frozenset(), Tier.IDENTITY)
SOURCE_LIST = Query("SOURCELIST", frozenset(), Tier.ONCE)
SOURCE = Query("SOURCE", frozenset({Key.INPUT}), Tier.FAST, in_standby=False)
SIGNAL = Query("SIGNAL", frozenset({Key.SIGNAL}), Tier.SLOW, in_standby=False)
ERROR = Query("ERR", frozenset({Key.FAULTS}), Tier.SLOW)
# Whether `ERR?` is answered, in the profile's memory. Business models do not have it.
NAMES_ERRORS = "names_errors"

# With three fast questions, more than this many each minute would pass 1440 requests an hour.
_MOST_SLOW = 4
_QUERIES = (
    POWER,
    SERIAL,
    SOURCE_LIST,
    SOURCE,
    SIGNAL,
    ERROR,
    *{
        row.command: Query(
            row.command,
            frozenset(other.key for other in SETTINGS if other.command == row.command),
            row.tier,
            in_standby=False,
        )
        for row in SETTINGS
        if row.tier
    }.values(),
    *(Query(command, frozenset({key}), Tier.COUNTER) for command, key in HOURS.items()),
    *(Query(command, frozenset(), Tier.ONCE, in_standby=False) for command in MOTORS.values()),
)
_USUAL = (
    Feature(Key.POWER, Kind.TOGGLE),
    Feature(Key.INPUT, Kind.CHOICE, sources.TABLE, affects=OF_AN_INPUT),
    *(row.feature() for row in SETTINGS if row.usual),
    *(Feature(key, Kind.TRIGGER, affects=(Key.VOLUME,)) for key in VOLUME_STEPS),
    Feature(Key.LENS_MEMORY_STORE, Kind.TRIGGER),
    Feature(Key.REMOTE, Kind.TRIGGER, tuple(Choice(name, name) for name in KEYS)),
    Feature(Key.FAULTS, Kind.READING),
    Feature(Key.LIGHT_HOURS, Kind.READING),
)


class Inventory:
    """Keeps a profile's features, and the list of questions, in line with what is learned."""

    def __init__(self, profile: Profile) -> None:
        """Offer the usual controls, so that a projector added in standby takes a scene."""
        self._profile = profile
        gone = {key for q in _QUERIES if q.name in profile.unsupported for key in _resting_on(q)}
        profile.offer(*(f for f in _USUAL if f.key not in gone and f.key not in profile.features))
        self.queries = self._plan()

    @property
    def inputs(self) -> tuple[Choice, ...]:
        """The inputs on offer."""
        return self._profile.features[Key.INPUT].choices

    def list_inputs(self, choices: tuple[Choice, ...]) -> None:
        """Offer the projector's own inputs in place of the table's."""
        self._profile.offer(replace(self._profile.features[Key.INPUT], choices=choices))

    def found_motor(self, command: str) -> None:
        """Offer the axes of the lens whose positions have been read."""
        known = {command, *self._profile.answered}
        if MOTORS["focus"] not in known:
            known.discard(MOTORS["zoom"])
        if axes := tuple(Choice(axis, axis) for axis in MOTORS if MOTORS[axis] in known):
            self._profile.offer(Feature(Key.LENS_MOVE, Kind.TRIGGER, axes))

    def names_errors(self, does: bool) -> None:
        """Take note of whether `ERR?` is answered."""
        if self._profile.memory.get(NAMES_ERRORS) is not does:
            self._profile.remember(NAMES_ERRORS, does)
            self.queries = self._plan()

    def lacks(self, query: Query) -> None:
        """Withdraw what rests on a query."""
        self._profile.withdraw(_resting_on(query))
        self.queries = self._plan()

    def _plan(self) -> tuple[Query, ...]:
        queries = list(_QUERIES)
        if self._profile.memory.get(NAMES_ERRORS) is False:
            queries.remove(ERROR)
            queries[0] = replace(POWER, keys=POWER.keys | ERROR.keys)
        unsupported = self._profile.unsupported
        slow = [q for q in queries if q.tier is Tier.SLOW and q.name not in unsupported]
        seldom = slow[_MOST_SLOW:]
        return shared(tuple(replace(q, tier=Tier.COUNTER) if q in seldom else q for q in queries))


def _resting_on(query: Query) -> set[str]:
    keys = set(query.keys - {Key.POWER, Key.INPUT})
    return keys | set(VOLUME_STEPS) if Key.VOLUME in keys else keys
