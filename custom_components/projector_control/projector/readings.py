"""The values that have been read, and how much of them the user is shown. No I/O, no clock."""

from collections.abc import Iterable
from math import inf

from .model import COUNTER_KEYS, UNNAMED_FAULT, Key, Power, State, Value, Values
from .power import Contact, PowerMachine
from .profile import Profile

# How long a datagram's word stands in for a projector that will not answer.
CLAIM_LIFE = 120.0
# How long an accepted value is shown while the projector refuses to read it back.
SETTLING = 5.0

_UNHEARD = (Contact.MISSED, Contact.LOST, Contact.ASLEEP, Contact.WAKING)
_SHUT = (Contact.LOCKED_OUT, Contact.STRANGER)


class Readings:
    """Values go in, and snapshots come out."""

    def __init__(self, profile: Profile, power: PowerMachine) -> None:
        """Start with nothing known."""
        self._profile = profile
        self._power = power
        # Replaced and never changed in place, so that snapshots can share it.
        self.values: Values = {}
        # The projector answers the power query with a fault of its own.
        self.faulty = False
        self._claims: Values = {}
        self._claims_until = -inf
        self._settling: dict[str, tuple[Value, float]] = {}
        self._zeros: frozenset[str] = frozenset()
        self._snapshot: tuple[object, State] | None = None

    @property
    def settled_at(self) -> float:
        """When a snapshot will change with nothing new having been read."""
        return min(until for _, until in self._settling.values()) if self._settling else inf

    def store(self, values: Values, asked: Iterable[str] = ()) -> None:
        """Take readings. A key that was asked for and is not among them turns unknown."""
        changes: dict[str, Value] = dict.fromkeys(asked)
        changes.update(values)
        changes.pop(Key.POWER, None)
        for counter in COUNTER_KEYS.intersection(changes):
            if not self._believe_counter(counter, changes[counter]):
                del changes[counter]
        if self._settling:
            for key in values:
                self._settling.pop(key, None)
        known = self.values
        for key, value in changes.items():
            if known.get(key) != value:
                self.values = {k: v for k, v in {**known, **changes}.items() if v is not None}
                break

    def assume(self, key: str, value: Value, found: Value, now: float) -> None:
        """Show an accepted value that was not read back: for good, or else for a moment."""
        feature = self._profile.features.get(key)
        if feature and feature.assumed:
            self.store({key: value})
        elif found is None:
            self._settling[key] = (value, now + SETTLING)

    def claim(self, claims: Values, now: float) -> None:
        """Keep what a datagram says, in case the projector will not answer."""
        self._claims = {**(self._claims if now < self._claims_until else {}), **claims}
        self._claims_until = now + CLAIM_LIFE

    def drop_claims(self) -> None:
        """Go by the projector's own word."""
        self._claims_until = -inf

    def snapshot(
        self,
        profile: Profile,
        pending: tuple[tuple[str, Value], ...],
        expected_end: float | None,
        now: float,
    ) -> State:
        """Return what to show: the very same object as last time, if nothing has changed."""
        machine = self._power
        if machine.contact is Contact.CHECKING and self._snapshot:
            last = self._snapshot[1]
            available, power, values = last.available, last.power, last.values
            confirmed = last.confirmed
        else:
            power, values = machine.shown, self._shown_values(now)
            confirmed = machine.reports > 0 and not machine.given_up
            if now < self._claims_until and self._claims and machine.contact in _UNHEARD:
                values = {**values, **self._claims}
                claimed = values.pop(Key.POWER, None)
                if isinstance(claimed, Power) and not (power and power.is_on == claimed.is_on):
                    power, confirmed = claimed, False
            available = machine.contact not in _SHUT and (power is not None or not machine.given_up)
        about = (profile.features, profile.identity)
        parts = (available, power, values, pending, *about, confirmed, expected_end)
        if self._snapshot is None or parts != self._snapshot[0]:
            self._snapshot = (parts, State(*parts))
        return self._snapshot[1]

    def _shown_values(self, now: float) -> Values:
        values = self.values
        if self._settling:
            self._settling = {k: v for k, v in self._settling.items() if now < v[1]}
            values = {**values, **{key: value for key, (value, _) in self._settling.items()}}
        if self.faulty and not values.get(Key.FAULTS):
            values = {**values, Key.FAULTS: (UNNAMED_FAULT,)}
        return values

    def _believe_counter(self, key: str, value: Value) -> bool:
        """Take a fall to zero for a new lamp or filter only if it is said twice, while on."""
        if value == 0 and key in self._profile.counting:
            if self._power.reported is not Power.ON:
                return False
            if key not in self._zeros:
                self._zeros |= {key}
                return False
        elif value:
            if key in self._zeros:
                self._zeros -= {key}
            self._profile.note(self._profile.counting, key)
        return True
