"""Which question to ask next.

Polling goes in rounds. A round asks for the power state, and then whatever is due in that state.
Regular rounds fall on a grid that each projector shifts by its own phase, so that a fleet's polls
stay spread out whatever happens to them. Extra rounds come between, and leave out the fast tier.
"""

from collections.abc import Iterable, Set
from math import floor, inf

from .driver import Driver, Query, Tier
from .model import Key, Power

SLOW_PERIOD = 60.0
COUNTER_PERIOD = 600.0
# A question that has failed this many times in a row is no longer hurried.
PATIENCE = 3
# Places in an interval. Projectors that share one are served in the same turns of the event loop,
# and waking that loop costs more than an exchange does.
PLACES = 10
# Keeps rounding from giving the same place on the grid twice, in seconds.
MARGIN = 0.001


class Schedule:
    """When each of a driver's queries is due. It does no I/O and has no clock."""

    def __init__(self, driver: Driver, phase: float, start: float) -> None:
        """Have the first round begin at `start`. `phase` is from 0 up to 1."""
        self._driver = driver
        # Which place it has in each round, and in which of the rounds its slower tiers come.
        place, self._turn = divmod(phase * PLACES, 1)
        self._phase = place / PLACES
        # The keys that someone needs. None for all.
        self.wanted: Set[str] | None = None
        self._regular_at = start
        self._slot = self._extra_at = inf
        self._interval = SLOW_PERIOD
        self._rest_until = -inf
        # When the round under way began.
        self._round: float | None = None
        # A query that is absent is due.
        self._due: dict[str, float] = {}
        self._misses: dict[str, int] = {}
        # Asked ahead of everything else.
        self._first: list[Query] = []
        # Asked ahead of the next regular round.
        self._cued: set[str] = set()

    @property
    def next_round(self) -> float:
        """When there is something to ask again."""
        return max(min(self._regular_at, self._extra_at), self._rest_until)

    def query_for(self, key: str) -> Query | None:
        """Return the query that reads a key."""
        unsupported = self._driver.profile.unsupported
        for query in self._driver.queries():
            if key in query.keys and query.name not in unsupported:
                return query
        return None

    def next(
        self, now: float, interval: float, power: Power | None, *, signal: bool = True
    ) -> Query | None:
        """Return what to ask now, if anything. `interval` is the time between regular rounds."""
        if now < self._rest_until:
            return None
        if self._cued and now >= self._regular_at:
            self.ask_first(self._cued)
            self._cued.clear()
        if self._first:
            return self._first.pop(0)
        if self._round is not None:
            if query := self._next_in_round(self._round, power, signal):
                return query
            self._round = None
        if now < self.next_round:
            return None
        if now >= self._regular_at:
            self._forget(Tier.FAST)
            self._align(now, interval)
        self._extra_at = inf
        self._round = now
        return self.query_for(Key.POWER)

    def keep_pace(self, now: float, interval: float) -> None:
        """Move the next regular round to another interval's grid, unless it was brought forward."""
        if interval != self._interval and self._regular_at == self._slot > now:
            self._align(now, interval)

    def end_round(self) -> None:
        """Ask nothing more until the next round."""
        self._round = None
        self._first.clear()

    def resume_round(self, now: float) -> None:
        """Go on to whatever is due, as the power state has just been read."""
        if self._round is None:
            self._round = now

    def rest_until(self, when: float) -> None:
        """Ask nothing before then."""
        self._rest_until = when

    def poll_at(self, when: float) -> bool:
        """Have an extra round by then. Return False if a rest stands in its way."""
        self._extra_at = min(self._extra_at, when)
        return when >= self._rest_until

    def poll_fast_tier_at(self, when: float) -> None:
        """Bring the next regular round forward."""
        self._regular_at = min(self._regular_at, when)

    def note_cue(self, keys: Iterable[str]) -> None:
        """Read these keys ahead of the next regular round."""
        self._cued.update(key for key in keys if key != Key.POWER)

    def ask_first(self, keys: Iterable[str]) -> None:
        """Read these keys ahead of everything else."""
        for query in self.queries_for(keys):
            if query not in self._first:
                self._first.append(query)

    def queries_for(self, keys: Iterable[str]) -> list[Query]:
        """Return the queries that read these keys, if anyone needs them."""
        found = (self.query_for(key) for key in keys)
        return [query for query in dict.fromkeys(found) if query and self._is_needed(query)]

    def start_over(self, *, identity: bool = False) -> None:
        """Make everything due, except what has been read once and for all."""
        self._misses.clear()
        self._due = {
            query.name: inf
            for query in self._driver.queries()
            if not identity
            and query.tier in (Tier.IDENTITY, Tier.ONCE)
            and self._due.get(query.name) == inf
        }

    def answered(self, query: Query, now: float) -> None:
        """Take note of an answer."""
        self._misses.pop(query.name, None)
        self._plan(query, _PERIODS.get(query.tier, inf), now)

    def missed(self, query: Query, now: float, *, busy: bool = False, silent: bool = False) -> None:
        """Take note of a query that gave no value."""
        misses = self._misses[query.name] = self._misses.get(query.name, 0) + 1
        known = query.name in self._driver.profile.answered
        once = query.tier in (Tier.IDENTITY, Tier.ONCE)
        # A projector that does not report its warm-up is busy for a minute or two.
        patience = 2 * PATIENCE if busy else PATIENCE
        if busy and known and misses <= PATIENCE and self._driver.power is Power.ON:
            # Most likely in the middle of switching inputs.
            self._due[query.name] = now + misses
            self.poll_at(now + misses)
        elif misses >= patience and (once or (silent and not known)):
            self._due[query.name] = now + COUNTER_PERIOD
        elif once or (query.tier is Tier.COUNTER and (known or busy) and misses <= patience):
            self._plan(query, SLOW_PERIOD, now)
        else:
            self._plan(query, _PERIODS.get(query.tier, inf), now)

    def shelve(self, query: Query, now: float) -> None:
        """Take note of a query that is refused in standby."""
        self._due[query.name] = now + COUNTER_PERIOD

    def _align(self, now: float, interval: float) -> None:
        self._interval = interval
        slot = floor((now + MARGIN) / interval - self._phase) + 1 + self._phase
        self._regular_at = self._slot = slot * interval if interval < inf else inf

    def _plan(self, query: Query, period: float, now: float) -> None:
        """Make a query due in every so-manyth regular round. The phase decides in which."""
        interval = self._interval
        if inf in (period, interval):
            self._due[query.name] = now + period
            return
        rounds = max(1, floor(period / interval))
        began = now if self._round is None else self._round
        slot = floor((began + MARGIN) / interval - self._phase) + 1
        slot += (floor(self._turn * rounds) - slot) % rounds
        self._due[query.name] = (slot + self._phase) * interval - MARGIN

    def _forget(self, tier: Tier) -> None:
        for query in self._driver.queries():
            if query.tier is tier and self._due.get(query.name) == inf:
                del self._due[query.name]

    def _next_in_round(self, began: float, power: Power | None, signal: bool) -> Query | None:
        if power in (Power.WARMING_UP, Power.COOLING_DOWN):
            return None
        for query in self._driver.queries():
            if (
                self._due.get(query.name, began) <= began
                and query.tier is not Tier.DEMAND
                and Key.POWER not in query.keys
                and (query.in_standby or power is not Power.STANDBY)
                and (signal or not query.needs_signal)
                and query.name not in self._driver.profile.unsupported
                and self._is_needed(query)
            ):
                return query
        return None

    def _is_needed(self, query: Query) -> bool:
        return (
            self.wanted is None
            or not query.keys
            or not query.keys.isdisjoint(self.wanted)
            or query.name not in self._driver.profile.answered
        )


# The fast tier has no period of its own: each regular round makes it due.
_PERIODS = {Tier.SLOW: SLOW_PERIOD, Tier.COUNTER: COUNTER_PERIOD}
