"""How long this projector takes to warm up and to cool, and when to look. No I/O, no clock."""

from math import inf

from .model import Power
from .power import Cycle, PowerMachine
from .profile import Profile

# The time between polls during a change: of unknown length, far from its end, and near its end.
HURRIED = 1.0
SPARSE = 3.0
CLOSE = 0.17
# How far either side of the last end counts as near, as a share of the whole.
SPREAD = 0.04
# A change that is over sooner has nothing to wait for.
SHORTEST = 3.0

_ENDS = {Power.WARMING_UP: Power.ON, Power.COOLING_DOWN: Power.STANDBY}


class Timing:
    """Learns from each change that we began, and so know the start of."""

    __slots__ = ("_began", "_change", "_is_exact", "_power", "_profile", "_seen_at")

    def __init__(self, profile: Profile, power: PowerMachine) -> None:
        """Keep the times in the profile: the last reading before each end, and the first after."""
        self._profile = profile
        self._power = power
        self._change: Power | None = None
        self._began = self._seen_at = -inf
        self._is_exact = False

    @property
    def expected_end(self) -> float | None:
        """When the change under way should end."""
        times = self._change and self._profile.times.get(self._change)
        return self._began + times[1] if times and self._power.is_changing else None

    def commanded(self, now: float) -> None:
        """Take note of a power command. After a repeat, nobody knows which one it obeyed."""
        was_changing = self._change
        self.observe(now)
        self._is_exact = not was_changing and self._power.cycle in (Cycle.STARTING, Cycle.STOPPING)

    def observe(self, now: float) -> None:
        """Take note of a reading of the power state."""
        shown, change = self._power.shown, self._change
        if shown is not change:
            took = now - self._began
            # A return to where it began is a command that was ignored.
            if change and self._is_exact and shown is _ENDS[change] and took > SHORTEST:
                earliest = max(self._seen_at - self._began, took - SPARSE)
                self._profile.time(change, (round(earliest, 2), round(took, 2)))
            self._change = shown if shown in _ENDS else None
            self._began, self._is_exact = now, False
        self._seen_at = now

    def next_poll(self, now: float) -> float:
        """Return when to read the power state next, during a change."""
        times = self._change and self._profile.times.get(self._change)
        if not (times and self._is_exact and self._power.in_touch):
            return now + HURRIED
        margin = times[1] * SPREAD
        start, end = self._began + times[0] - margin, self._began + times[1] + margin
        if now < start:
            return min(now + SPARSE, start)
        return now + (CLOSE if now < end else HURRIED)
