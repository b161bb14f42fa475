"""Where a projector is in its power cycle, and whether we are in touch with it. No I/O, no clock.

Each event goes to two states, the `Cycle` and the `Contact`, and `TABLE` gives the next of each. A
pair that has no row changes nothing. `RULES` says what becomes of "on", "off" and a setting in each
state of the cycle.

- What the projector says is believed, except that it may deny a power command for a while. Until
  that time is up, the opposite command waits: sent earlier, it would be lost.
- Around a power change, silence and nonsense are excused, and change nothing that is shown.
- Otherwise the second failed poll in a row loses the projector. It then counts as asleep if silence
  can mean standby.
- After any outage the address may be another projector's. Nothing that it says is shown, and
  nothing is written, until it has been asked who it is.
"""

from collections.abc import Mapping
from enum import Enum, auto
from math import inf
from typing import NamedTuple, cast

from .model import Power
from .traits import Pace

# How long errors and silence mean little after a power change: many restart their network then.
GRACE = 45.0
# A projector that has been warming or cooling for this long is stuck.
CHANGE_LIMIT = 300.0
# How long a command that has not left is tried, and how long those tries excuse a silence.
GAP = 12.0
# Keeps a projector `DEFYING` from one repeat of "off" to the next.
OVERLAP = 10.0


class _Name(Enum):
    # Each poll looks these up several times, and `Enum` works a hash out in Python.
    __hash__ = object.__hash__


class Cycle(_Name):
    """Where the projector is in its power cycle."""

    UNKNOWN = auto()
    STANDBY = auto()
    # "On" was sent, and may or may not come to anything.
    MAY_START = auto()
    # It has accepted "on", and still says standby.
    STARTING = auto()
    WARMING = auto()
    STUCK_WARMING = auto()
    ON = auto()
    MAY_STOP = auto()
    # It has accepted "off", and still says on.
    STOPPING = auto()
    # It has done so for longer than a projector that obeys.
    DEFYING = auto()
    COOLING = auto()
    STUCK_COOLING = auto()


class Contact(_Name):
    """Whether we hear the projector, and whether it is ours."""

    NEW = auto()
    HEARD = auto()
    # It has not failed us, but there is reason to ask who it is.
    DOUBTED = auto()
    MISSED = auto()
    LOST = auto()
    # Lost, and taken to be in standby.
    ASLEEP = auto()
    # Asleep, and the user's wake action has run.
    WAKING = auto()
    # Something answers again. Who is this?
    CHECKING = auto()
    STRANGER = auto()
    LOCKED_OUT = auto()


class Event(_Name):
    """What can happen."""

    SAYS_STANDBY = auto()
    SAYS_WARMING = auto()
    SAYS_ON = auto()
    SAYS_COOLING = auto()
    # A refusal or nonsense in place of the power state, with no excuse.
    SAYS_NOTHING = auto()
    SENT_ON = auto()
    SENT_OFF = auto()
    ACCEPTED_ON = auto()
    ACCEPTED_OFF = auto()
    # The cycle's deadline has passed.
    OVERDUE = auto()
    # The contact has just been lost.
    LOSS = auto()

    ANSWER = auto()
    # A failed poll: one that is excused, one that is not, and one that can mean standby.
    HUSH = auto()
    SILENCE = auto()
    SLEEP = auto()
    WOKEN = auto()
    DOUBT = auto()
    OURS = auto()
    NOT_OURS = auto()
    REFUSED_LOGIN = auto()


class Rule(Enum):
    """What becomes of a wish."""

    SEND = auto()
    # It is held.
    WAIT = auto()
    # Sent again only if it is the command that the projector is denying. Otherwise it is held.
    REPEAT = auto()
    # Under way. The next reading that agrees ends the wish.
    COMING = auto()
    # So already, as far as we know. It is sent once, since that may be old news.
    THERE = auto()


class Rules(NamedTuple):
    """What becomes of each kind of wish in one state."""

    on: Rule
    off: Rule
    setting: Rule


C, K, E, R = Cycle, Contact, Event, Rule

RULES: Mapping[Cycle, Rules] = {
    C.UNKNOWN: Rules(on=R.SEND, off=R.SEND, setting=R.SEND),
    C.STANDBY: Rules(on=R.SEND, off=R.THERE, setting=R.SEND),
    C.MAY_START: Rules(on=R.SEND, off=R.WAIT, setting=R.SEND),
    C.STARTING: Rules(on=R.REPEAT, off=R.WAIT, setting=R.WAIT),
    C.WARMING: Rules(on=R.COMING, off=R.WAIT, setting=R.WAIT),
    C.STUCK_WARMING: Rules(on=R.COMING, off=R.SEND, setting=R.WAIT),
    C.ON: Rules(on=R.THERE, off=R.SEND, setting=R.SEND),
    C.MAY_STOP: Rules(on=R.WAIT, off=R.SEND, setting=R.SEND),
    C.STOPPING: Rules(on=R.WAIT, off=R.REPEAT, setting=R.SEND),
    C.DEFYING: Rules(on=R.WAIT, off=R.SEND, setting=R.SEND),
    C.COOLING: Rules(on=R.WAIT, off=R.COMING, setting=R.SEND),
    C.STUCK_COOLING: Rules(on=R.SEND, off=R.COMING, setting=R.SEND),
}

_ON_SIDE = {E.SAYS_WARMING: C.WARMING, E.SAYS_ON: C.ON}
_OFF_SIDE = {E.SAYS_COOLING: C.COOLING, E.SAYS_STANDBY: C.STANDBY}
_NO_WORD = {E.SAYS_NOTHING: C.UNKNOWN, E.LOSS: C.UNKNOWN}
_BELIEVED = _ON_SIDE | _OFF_SIDE | _NO_WORD
_TOLD_ON = {E.SENT_ON: C.MAY_START, E.ACCEPTED_ON: C.STARTING}
_TOLD_OFF = {E.SENT_OFF: C.MAY_STOP, E.ACCEPTED_OFF: C.STOPPING}
# A projector that turns out to be busy with the opposite has not taken the command.
_STARTS = _ON_SIDE | {E.SAYS_COOLING: C.COOLING}
_STOPS = _OFF_SIDE | {E.SAYS_WARMING: C.WARMING}

_BARRED = {E.REFUSED_LOGIN: K.LOCKED_OUT}
_GONE = _BARRED | {E.SILENCE: K.LOST, E.SLEEP: K.ASLEEP}
_MISSES = _BARRED | dict.fromkeys((E.HUSH, E.SILENCE, E.SLEEP), K.MISSED)
_RETURNS = {E.ANSWER: K.CHECKING, E.ACCEPTED_ON: K.MISSED}

TABLE: Mapping[Cycle | Contact, Mapping[Event, Cycle | Contact]] = {
    C.UNKNOWN: _BELIEVED | _TOLD_ON | _TOLD_OFF,
    C.STANDBY: _BELIEVED | _TOLD_ON | {E.SENT_OFF: C.MAY_STOP},
    C.MAY_START: _STARTS | {E.ACCEPTED_ON: C.STARTING, E.OVERDUE: C.UNKNOWN},
    C.STARTING: _STARTS | _NO_WORD | {E.OVERDUE: C.MAY_START},
    C.WARMING: _BELIEVED | {E.OVERDUE: C.STUCK_WARMING},
    C.STUCK_WARMING: _BELIEVED | {E.SAYS_WARMING: C.STUCK_WARMING},
    C.ON: _BELIEVED | _TOLD_OFF | {E.SENT_ON: C.MAY_START},
    C.MAY_STOP: _STOPS | {E.ACCEPTED_OFF: C.STOPPING, E.OVERDUE: C.UNKNOWN},
    C.STOPPING: _STOPS | _NO_WORD | {E.OVERDUE: C.DEFYING},
    C.DEFYING: _STOPS | {E.OVERDUE: C.UNKNOWN},
    C.COOLING: _BELIEVED | {E.OVERDUE: C.STUCK_COOLING},
    C.STUCK_COOLING: _BELIEVED | {E.SAYS_COOLING: C.STUCK_COOLING},
    K.NEW: _GONE | _RETURNS | {E.HUSH: K.MISSED},
    K.HEARD: _MISSES | {E.DOUBT: K.DOUBTED},
    K.DOUBTED: _MISSES | {E.ANSWER: K.CHECKING},
    K.MISSED: _GONE | {E.ANSWER: K.CHECKING},
    K.LOST: _GONE | _RETURNS,
    K.ASLEEP: _GONE | _RETURNS | {E.WOKEN: K.WAKING},
    K.WAKING: _BARRED | _RETURNS,
    K.CHECKING: _GONE | {E.OURS: K.HEARD, E.NOT_OURS: K.STRANGER},
    K.STRANGER: _GONE | {E.OURS: K.HEARD},
    K.LOCKED_OUT: {},
}

_SAYS = {
    Power.STANDBY: E.SAYS_STANDBY,
    Power.WARMING_UP: E.SAYS_WARMING,
    Power.ON: E.SAYS_ON,
    Power.COOLING_DOWN: E.SAYS_COOLING,
    None: E.SAYS_NOTHING,
}
# Any other state shows what the projector last said.
_SHOWS = {C.UNKNOWN: None, C.STARTING: Power.WARMING_UP, C.STOPPING: Power.COOLING_DOWN}
_CHANGING = (C.STARTING, C.WARMING, C.STOPPING, C.COOLING)
_ASLEEP = (K.ASLEEP, K.WAKING)
_GIVEN_UP = (K.LOST, K.STRANGER, *_ASLEEP)
# The command that each state may still be carrying out.
_OWES = {C.MAY_START: True, C.STARTING: True}
_OWES |= {C.MAY_STOP: False, C.STOPPING: False, C.DEFYING: False}


class PowerMachine:
    """The two states and their deadlines. Its methods turn what happens into events."""

    def __init__(self, pace: Pace, *, sleeps: bool) -> None:
        """`sleeps` is for a projector that leaves the network in standby."""
        self.pace = pace
        self.sleeps = sleeps
        self.cycle = C.UNKNOWN
        self.contact = K.NEW
        # What the projector last said, and how often it has spoken.
        self.reported: Power | None = None
        self.reports = 0
        # When it last said something new, entered this state of the cycle, and was sent a command.
        self.changed_at = self._entered_at = self._sent_at = -inf
        self._missed_at = self._excused_until = -inf

    @property
    def shown(self) -> Power | None:
        """The power state to show and to act on."""
        if self.contact in _GIVEN_UP:
            return Power.STANDBY if self.contact in _ASLEEP else None
        return _SHOWS.get(self.cycle, self.reported)

    @property
    def rules(self) -> Rules:
        """What becomes of wishes now."""
        return RULES[self.cycle]

    @property
    def in_touch(self) -> bool:
        """Whether it answers, and is known to be ours."""
        return self.contact is K.HEARD

    @property
    def given_up(self) -> bool:
        """Whether it is taken to be gone, however that is shown."""
        return self.contact in _GIVEN_UP

    @property
    def is_changing(self) -> bool:
        """Whether it is warming up or cooling down, and within its time."""
        return self.cycle in _CHANGING

    @property
    def is_off(self) -> bool:
        """Whether it is in standby, or on its way there."""
        return self.shown in (Power.STANDBY, Power.COOLING_DOWN)

    @property
    def owes(self) -> bool | None:
        """The power command that it may be carrying out without admitting it."""
        return _OWES.get(self.cycle)

    def is_excused(self, now: float) -> bool:
        """Whether a power change is so recent that silence means little."""
        return now < self._excused_until

    def is_fresh(self, now: float) -> bool:
        """Whether a power change is so recent that a refusal means little."""
        return self.is_changing or now < self.changed_at + GRACE

    def is_deaf(self, now: float) -> bool:
        """Whether a command that has no effect means "not now"."""
        return now < self.changed_at + self.pace.deaf_after_change

    def feed(self, event: Event, now: float) -> None:
        """Move both states as the table says."""
        cycle = cast("Cycle", TABLE[self.cycle].get(event, self.cycle))
        contact = cast("Contact", TABLE[self.contact].get(event, self.contact))
        if cycle is not self.cycle:
            self.cycle, self._entered_at = cycle, now
            if cycle in _CHANGING:
                self._excused_until = now + self.pace.silence
        if contact is not self.contact:
            was_given_up, self.contact = self.given_up, contact
            if contact is K.MISSED:
                self._missed_at = now
            elif self.given_up and not was_given_up:
                if self.cycle is C.STOPPING:  # Many leave the network as they go to standby.
                    self.reported = Power.STANDBY
                self.feed(E.LOSS, now)

    def report(self, power: Power | None, now: float) -> None:
        """Take the answer to the power question. None is a refusal or nonsense."""
        # A projector that has never told its state will not begin to.
        if (
            power is None
            and self.is_excused(now)
            and (self.reported or now < self._sent_at + GRACE)
        ):
            return
        self.reports += 1
        before, self.reported = self.reported, power
        self._expire(now)
        self.feed(_SAYS[power], now)
        if power and before and power is not before:
            self.changed_at = now
            if before in (Power.WARMING_UP, Power.COOLING_DOWN) and not self.is_changing:
                self._excused_until = now
        if self.is_changing or self.changed_at == now:
            self._excused_until = max(self._excused_until, now + GRACE)

    def commanded(self, on: bool, now: float, *, accepted: bool) -> None:
        """Take note of a power command that left. Only `accepted` makes it show."""
        self._sent_at = now
        if self.cycle is C.DEFYING and accepted:
            self._excused_until = now + GRACE
        if accepted and not (self.shown and self.shown.is_on == on):
            self.feed(E.ACCEPTED_ON if on else E.ACCEPTED_OFF, now)
        else:
            self.feed(E.SENT_ON if on else E.SENT_OFF, now)

    def missed(self, now: float, *, silent_line: bool = False, hurried: bool = False) -> None:
        """Take note of a failed poll, or of a command that could not leave.

        `silent_line` is a serial port that is open and mute, as it is in the deepest standby.
        `hurried` is for tries that follow one another closely, on behalf of a command.
        """
        is_brief = self.contact in (K.NEW, K.HEARD) or now < self._missed_at + GAP
        if self.is_excused(now) or (hurried and is_brief):
            self.feed(E.HUSH, now)
            return
        was_on = self.cycle is not C.STOPPING and self.reported and self.reported.is_on
        self.feed(E.SLEEP if self.sleeps or (silent_line and not was_on) else E.SILENCE, now)
        if self.given_up:
            self._expire(now)

    @property
    def deadline(self) -> float:
        """When the cycle's state is overdue. Only a reading, or a loss, makes that count."""
        match self.cycle:
            case C.STARTING | C.STOPPING:
                return self._entered_at + self.pace.denial
            case C.MAY_START | C.MAY_STOP:
                return self._sent_at + self.pace.denial
            case C.DEFYING:
                return self._sent_at + self.pace.denial + OVERLAP
            case C.WARMING | C.COOLING:
                return self._entered_at + CHANGE_LIMIT
        return inf

    def _expire(self, now: float) -> None:
        while now >= self.deadline:
            self.feed(E.OVERDUE, now)
