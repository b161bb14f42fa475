"""What is wanted: the latest value for each key, in the order to send them. No I/O, no clock.

- Calls that follow one another keep their order.
- Calls that are in flight together have none. Of those, power goes first, and a setting goes after
  any that would reset or redirect it. A caller that calls again at once, as a scene does for a
  media player, is still together with the others.
- A setting that is done is put back if one that should have gone first comes later.

`plan.py` decides when each is sent, and what its outcome means.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from math import inf

from .errors import ProjectorError
from .model import MUTE_KEYS, Key, Kind, Value, Values
from .profile import Profile

HOLD_LIMIT = 300.0
# A caller that calls again within this time is going on with the same thing.
FOLLOW_UP = 0.1


class Stage(Enum):
    """What a wish needs next."""

    WRITE = auto()
    # To be read back.
    CHECK = auto()
    # A reading of the power state, to judge the reply by.
    ASK = auto()
    DONE = auto()


@dataclass(slots=True, eq=False)
class Caller:
    """One task's run of calls."""

    # Those that had a call in flight while this one did.
    peers: set[Caller] = field(default_factory=set)
    # When its latest call returned.
    left_at: float = inf


@dataclass(slots=True, eq=False)
class Wish:
    """One value that is wanted, and how far it has got."""

    key: str
    value: Value
    caller: Caller
    number: int
    since: float
    deadline: float
    # How often the power state had been read when it was made, or last sent.
    reports: int
    stage: Stage = Stage.WRITE
    # Its callers have been told to go on, so a failure is reported by other means.
    held: bool = False
    # Nobody minds if it fails.
    optional: bool = False
    # It has been tried, answered, and is not done.
    stuck: bool = False
    # The user's wake action has run for it.
    woken: bool = False
    next_try: float = -inf
    first_tried: float = inf
    # The sends that the projector may have carried out, and whether it said that it would.
    sends: int = 0
    first_sent: float = inf
    last_sent: float = -inf
    accepted: bool = False
    # What came of the latest try, if not an OK.
    error: ProjectorError | None = None

    def is_with(self, other: Wish) -> bool:
        """Whether the two were asked for together."""
        return other.caller in self.caller.peers


class Wishes:
    """The wishes, and those that are done and might have to be put back."""

    __slots__ = ("_all", "_callers", "_count", "_profile", "power", "settings")

    def __init__(self, profile: Profile) -> None:
        """Take what affects what from the profile's features."""
        self._profile = profile
        self._all: list[Wish] = []
        self._callers: dict[object, Caller] = {}
        self._count = 0
        # Those that are not done.
        self.power: Wish | None = None
        self.settings: list[Wish] = []

    def __bool__(self) -> bool:
        return bool(self.power or self.settings)

    def __iter__(self) -> Iterator[Wish]:
        return iter([self.power, *self.settings] if self.power else self.settings[:])

    def enter(self, task: object, now: float) -> Caller:
        """Take note that a call has begun."""
        caller = self._callers.get(task)
        if caller is None or now > caller.left_at + FOLLOW_UP:
            caller = self._callers[task] = Caller()
        caller.left_at = inf
        for other in self._callers.values():
            if other is not caller and other.left_at == inf:
                other.peers.add(caller)
                caller.peers.add(other)
        return caller

    def add(self, key: str, value: Value, caller: Caller, now: float, reports: int) -> Wish:
        """Add a wish, in place of any other for its key. The same wish again keeps its place."""
        old = self._find(key)
        if old and old.value == value and old.stage is not Stage.DONE:
            old.deadline, old.optional = max(old.deadline, now + HOLD_LIMIT), False
            if key == Key.POWER or not caller.peers:
                old.caller = caller if key == Key.POWER else old.caller
                return old
        self._count += 1
        wish = Wish(key, value, caller, self._count, now, now + HOLD_LIMIT, reports)
        if old:
            self.finish(old, forget=True)
        if key == Key.POWER:
            self.power = wish
        else:
            self._insert(wish)
        return wish

    def keep(self, values: Values, caller: Caller, now: float) -> None:
        """Add what a call's scene wants and the projector has already, in case it is undone."""
        scene = Caller({caller, *caller.peers}, now)
        for peer in scene.peers:
            peer.peers.add(scene)
        for key, value in values.items():
            old = self._find(key)
            if old and old.stage is not Stage.DONE:
                if old.caller not in scene.peers:
                    self._all.remove(old)
                    old.caller = scene
                    self._insert(old)
            elif not (old and old.caller in scene.peers):
                if old:
                    self._all.remove(old)
                self._count += 1
                wish = Wish(key, value, scene, self._count, now, now + HOLD_LIMIT, 0, Stage.DONE)
                wish.held = wish.optional = True
                self._insert(wish)

    def finish(self, wish: Wish, *, forget: bool) -> None:
        """End a wish. Unless it is forgotten, it may yet be put back."""
        wish.stage = Stage.DONE
        if wish is self.power:
            self.power = None
        elif forget and wish in self._all:
            self._all.remove(wish)
        self._list()

    def put_back_after(self, sent: Wish) -> None:
        """Look again at the finished settings that a write may have undone."""
        for wish in self._all[:]:
            if wish.stage is not Stage.DONE or wish.key == sent.key:
                continue
            if sent.key == Key.POWER:
                undone = bool(sent.value) and wish.is_with(sent)
            else:
                later = wish.is_with(sent) or wish.number > sent.number
                undone = later and self.affects(sent.key, wish.key)
            if undone:
                again = Wish(
                    wish.key, wish.value, wish.caller, wish.number, wish.since, wish.deadline, 0
                )
                again.stage, again.held, again.optional = Stage.CHECK, True, wish.optional
                self._all.remove(wish)
                self._all.append(again)
        self._list()

    def affects(self, key: str, other: str) -> bool:
        """Whether one setting resets or redirects another. Two that do so both ways are equals."""
        return other in self._reach(key) and key not in self._reach(other)

    def is_affected(self, key: str) -> bool:
        """Whether any setting resets or redirects this one."""
        features = self._profile.features.values()
        return any(key in f.affects for f in features if f.kind is not Kind.TRIGGER)

    def tidy(self, now: float) -> None:
        """Forget what can no longer matter."""
        if self._callers:
            self._callers = {t: c for t, c in self._callers.items() if now <= c.left_at + FOLLOW_UP}
        if self._all and not (self or self._callers):
            self._all.clear()

    def _find(self, key: str) -> Wish | None:
        return (
            self.power if key == Key.POWER else next((w for w in self._all if w.key == key), None)
        )

    def _list(self) -> None:
        self.settings = [wish for wish in self._all if wish.stage is not Stage.DONE]

    def _insert(self, wish: Wish) -> None:
        """Put it last, but ahead of those that it was asked for with and should go before."""
        place = len(self._all)
        for index, other in reversed(list(enumerate(self._all))):
            if other.stage is Stage.DONE:
                continue
            if not wish.is_with(other) or self.affects(other.key, wish.key):
                break
            if self.affects(wish.key, other.key) or wish.key == Key.INPUT:
                place = index
        self._all.insert(place, wish)
        self._list()

    def _reach(self, key: str) -> set[str]:
        """Return all that a key affects, directly or through others."""
        features = self._profile.features
        # Not every projector is known to end these with a change of input, and any may.
        found = set[str](MUTE_KEYS if key == Key.INPUT else ())
        waiting = [key]
        while waiting:
            if feature := features.get(waiting.pop()):
                waiting += (new := set(feature.affects) - found)
                found |= new
        return found
