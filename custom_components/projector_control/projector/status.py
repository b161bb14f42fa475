"""What we believe about a projector, and how much of that the user is shown."""

from collections.abc import Iterable
from math import inf

from .model import COUNTER_KEYS, UNNAMED_FAULT, Key, Power, State, Value, Values
from .profile import Profile

# How long a projector may deny a power command that it accepted.
EXPECTATION = 30.0
# How long it may be silent around a power change: many restart their network then.
GRACE = 45.0
FAILURES_BEFORE_GIVING_UP = 2
# How long a datagram's word stands in for a projector that will not answer.
CLAIM_LIFE = 120.0
# How long an accepted value is shown while the projector refuses to read it back.
SETTLING = 5.0


class Status:
    """Readings and silences go in, and snapshots come out. It does no I/O and has no clock."""

    def __init__(self, profile: Profile, *, unreachable_is_off: bool) -> None:
        """Start with nothing known."""
        self._profile = profile
        self._unreachable_is_off = unreachable_is_off
        # What the projector last said, and since when it has been saying it.
        self.reported: Power | None = None
        self.reported_since = 0.0
        self.cooled_at: float | None = None
        # Replaced and never changed in place, so that snapshots can share it.
        self.values: Values = {}
        self.failures = 0
        self.given_up = False
        self.locked_out = False
        # The projector answers the power query with a fault of its own.
        self.faulty = False
        # Its latest answer to the power query said nothing, so `reported` may be out of date.
        self.unsure = False
        # How often it has answered the power query.
        self.reports = 0
        # Power commands that it may have taken and has not admitted to, and until when it may.
        self._unseen: dict[bool, float] = {}
        self._reached = False
        self._asleep = False
        self._expected: bool | None = None
        self._expected_until = 0.0
        self._grace_until = 0.0
        self._claims: Values = {}
        self._claims_until = 0.0
        self._settling: dict[str, tuple[Value, float]] = {}
        self._zeros: set[str] = set()
        self._snapshot: tuple[object, State] | None = None

    @property
    def power(self) -> Power | None:
        """The power state to act on: the reported one, unless the projector is behind itself."""
        if self.given_up:
            return Power.STANDBY if self._asleep else None
        if self.expecting:
            return Power.WARMING_UP if self._expected else Power.COOLING_DOWN
        return self.reported

    @property
    def expecting(self) -> bool:
        """Whether the projector has accepted a power command that it does not admit to yet."""
        return self._expected is not None and (
            self.reported is None or self.reported.is_on != self._expected
        )

    @property
    def settled_at(self) -> float:
        """When a snapshot will change with nothing new having been read."""
        return min((until for _, until in self._settling.values()), default=inf)

    def in_grace(self, now: float) -> bool:
        """Whether a power change is so recent that errors and silence mean little."""
        return now < self._grace_until

    def expect(self, on: bool, now: float) -> None:
        """Take note that a power command was accepted."""
        self._expected = on
        self._expected_until = now + EXPECTATION
        self._grace_until = now + GRACE

    def sent_power(self, on: bool, now: float) -> None:
        """Take note of a power command that may be carried out, whether or not it was answered."""
        self._unseen[on] = now + EXPECTATION

    def power_was_lost(self, on: bool) -> None:
        """Take note that nothing will come of a power command."""
        self._unseen.pop(on, None)

    def may_turn(self, on: bool) -> bool:
        """Whether an earlier command may yet switch the projector on, or off."""
        return on in self._unseen

    def expect_nothing(self) -> None:
        """Go back to the projector's own word."""
        self._expected = None

    def answered(self) -> None:
        """Take note of a reply. A refusal is one too."""
        self._reached = True
        self.failures = 0
        self.given_up = False

    def failed(self, now: float, *, silent_line: bool) -> None:
        """Take note of a failed poll. `silent_line` is a serial port that is open and mute."""
        self.failures += 1
        if self.in_grace(now) or (self._reached and self.failures < FAILURES_BEFORE_GIVING_UP):
            return
        if self._expected is False:
            self.reported = Power.STANDBY
        was_on = self.reported is not None and self.reported.is_on
        # A projector in its deepest standby does not answer on its serial line.
        self._asleep = self._unreachable_is_off or (silent_line and not was_on)
        self.given_up = True
        self.faulty = False
        self._expected = None
        if self._asleep:
            self._review_unseen(None, now)

    def report(self, power: Power | None, now: float) -> None:
        """Take the projector's answer to the power query. None is a refusal or nonsense."""
        self._claims = {}
        self.unsure = power is None and self.in_grace(now)
        if self.unsure:
            return
        self.reports += 1
        if self._unseen:
            self._review_unseen(power, now)
        if now >= self._expected_until or (power and power.is_on == self._expected):
            self._expected = None
        changed = power is not self.reported
        if power in (Power.WARMING_UP, Power.COOLING_DOWN) or (changed and power and self.reported):
            self._grace_until = now + GRACE
        if changed:
            if power is Power.STANDBY and self.reported:
                self.cooled_at = now
            self.reported = power
            self.reported_since = now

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

    def settle(self, key: str, value: Value, now: float) -> None:
        """Show an accepted value for a moment, in place of one that cannot be read yet."""
        self._settling[key] = (value, now + SETTLING)

    def claim(self, claims: Values, now: float) -> None:
        """Keep what a datagram says, in case the projector will not answer."""
        self._claims = {**(self._claims if now < self._claims_until else {}), **claims}
        self._claims_until = now + CLAIM_LIFE

    def snapshot(self, pending: tuple[tuple[str, Value], ...], now: float) -> State:
        """Return what to show: the very same object as last time, if nothing has changed."""
        power, values = self.power, self.values
        if self._settling:
            self._settling = {k: v for k, v in self._settling.items() if now < v[1]}
            values = {**values, **{key: value for key, (value, _) in self._settling.items()}}
        if self.faulty and not values.get(Key.FAULTS):
            values = {**values, Key.FAULTS: (UNNAMED_FAULT,)}
        confirmed = self._reached and not self.given_up
        if self.failures and self._claims and now < self._claims_until:
            values = {**values, **self._claims}
            claimed = values.pop(Key.POWER, None)
            if isinstance(claimed, Power) and not (power and power.is_on == claimed.is_on):
                power, confirmed = claimed, False
        available = not self.locked_out and (not self.given_up or power is not None)
        profile = self._profile
        parts = (available, power, values, pending, profile.features, profile.identity, confirmed)
        if self._snapshot is None or parts != self._snapshot[0]:
            self._snapshot = (parts, State(*parts))
        return self._snapshot[1]

    def _review_unseen(self, power: Power | None, now: float) -> None:
        self._unseen = {
            on: until
            for on, until in self._unseen.items()
            if now < until and not (power and power.is_on == on)
        }

    def _believe_counter(self, key: str, value: Value) -> bool:
        """Take a fall to zero for a new lamp or filter only if it is said twice, while on."""
        if value == 0 and key in self._profile.counting:
            if self.reported is not Power.ON:
                return False
            if key not in self._zeros:
                self._zeros.add(key)
                return False
        elif value:
            self._zeros.discard(key)
            self._profile.note(self._profile.counting, key)
        return True
