"""Which wish to work on next, and what each outcome means for it. No I/O, no clock.

The power goes first, as `power.RULES` allows. Settings follow in their order, and wait for an "on".
A caller waits while its wish makes progress, and for `GAP` seconds while the projector is out of
reach. Whatever takes longer is held, until its deadline.
"""

from collections.abc import Callable
from math import inf

from .driver import Driver
from .errors import (
    BadPassword,
    BadValue,
    Expired,
    Garbled,
    Ignored,
    Inactive,
    NoReply,
    NoSignal,
    NotNow,
    ProjectorError,
    ProjectorOff,
    Refused,
    Unreachable,
)
from .model import MUTE_KEYS, Key, Power, UnknownCode, Value
from .power import GAP, Contact, Cycle, Event, PowerMachine, Rule
from .readings import Readings
from .wishes import Stage, Wish, Wishes

RETRY = 1.0
# A setting that is stuck keeps later ones waiting this long, and is then tried less often.
BLOCKING = 15.0
SLOW_RETRY = 5.0
# What is unconfirmed is sent again after this long. A setting is sent this many times in all.
RESEND = 3.0
SENDS = 3
# How long after a change of input or mode a signal or setting may still be on its way.
SIGNAL_LOCK = 10.0
# Some projectors accept "on" and ignore it for a while after cooling, and "off" after starting.
AFTER_COOLING = 60.0
OFF_LIMIT = 600.0
# What these affect is stored with them. Sent first, it would overwrite another mode's value.
REDIRECTING = (Key.PICTURE_MODE, Key.PICTURE_MEMORY)


class Plan:
    """Moves the wishes on. `on_end` hears of each that is over, with its error if it failed."""

    def __init__(
        self,
        driver: Driver,
        power: PowerMachine,
        readings: Readings,
        wishes: Wishes,
        on_end: Callable[[Wish, ProjectorError | None], None],
    ) -> None:
        """Read the driver's declarations, and never call it."""
        self._driver = driver
        self._power = power
        self._readings = readings
        self._wishes = wishes
        self._on_end = on_end
        # Nothing at all may be sent before this.
        self.quiet_until = -inf
        # When a setting that affects others was last sent.
        self._switched_at = -inf

    def pending(self) -> tuple[tuple[str, Value], ...]:
        """Return what to show as held. A power command that shows as under way is left out."""
        shown = self._power.shown
        return tuple(
            (wish.key, wish.value)
            for wish in self._wishes
            if (wish.held or wish.next_try > -inf)
            and (wish.key != Key.POWER or shown is None or shown.is_on != wish.value)
        )

    def added(self, wish: Wish) -> None:
        """Settle what a new wish and an "off" make of each other."""
        off = self._wishes.power
        if off is None or off.value:
            return
        for setting in self._wishes.settings[:]:
            if wish not in (off, setting):
                continue
            if setting.is_with(off):
                setting.optional = True
            elif wish is off:
                self._end(setting, None, forget=True)
            elif self._power.rules.setting is Rule.WAIT:
                self._end_off(setting, "it is about to be switched off")

    def review(self, now: float) -> None:
        """End or hold whatever can be decided without a word to the projector."""
        power = self._power
        for wish in self._wishes:
            if wish.stage is Stage.DONE:
                continue
            if power.contact is Contact.LOCKED_OUT:
                self._end(wish, BadPassword("the password was refused"))
            elif now >= wish.deadline:
                self._expire(wish)
            elif wish.key == Key.POWER:
                self._review_power(wish, now)
            elif self._is_barred(wish, now):
                goal = self._wishes.power
                # Its caller waits for the outcome of an "on" that is being sent.
                wish.held |= not (goal and goal.value and not goal.held)
            elif wish.held and wish.stage is not Stage.ASK and power.is_off and not power.given_up:
                self._end_off(wish, "the projector did not stay on")
            wish.held |= power.contact is Contact.STRANGER or now + RETRY < self.quiet_until

    def next(self, now: float) -> Wish | None:
        """Return the wish to work on. Its stage says how."""
        goal = self._wishes.power
        ready = [wish for wish in self._wishes.settings if self._is_ready(wish, now)]
        slow = self._driver.pace.slow
        if goal and self._is_ready(goal, now):
            # What a scene wants beside its "off" gets one try first.
            polite = not (goal.value or goal.first_tried < inf or self._power.is_off)
            first = [w for w in ready if w.is_with(goal) and w.key not in slow]
            if not (polite and first and not any(w.stuck for w in self._wishes.settings)):
                return goal
            return first[0]
        return min(ready, key=lambda w: (w.stuck, self._can_wait(w, ready)), default=None)

    def next_at(self, now: float) -> float:
        """Return when a wish may need attention, with nothing new having been read."""
        times = (
            t for w in self._wishes for t in (w.deadline, w.next_try, w.first_tried + BLOCKING)
        )
        return min((time for time in times if time > now), default=inf)

    def must_ask(self, wish: Wish) -> bool:
        """Whether the projector has to be heard before a wish goes on."""
        if self._power.in_touch or wish.key != Key.POWER:
            return not self._power.in_touch
        # A serial line leads to one projector. One that will not speak may still hear "on".
        is_mute = isinstance(wish.error, NoReply) and self._power.contact is not Contact.CHECKING
        return not (self._driver.target.device or (wish.value and is_mute))

    def take_wake(self, now: float) -> bool:
        """Whether to run the user's wake action, which each "on" does once."""
        goal = self._wishes.power
        if not (goal and goal.value) or goal.woken or goal.accepted or self._power.in_touch:
            return False
        if not (self._power.given_up or isinstance(goal.error, Unreachable)):
            return False
        goal.woken = True
        self._power.feed(Event.WOKEN, now)
        return True

    def wrote(self, wish: Wish, error: ProjectorError | None, now: float) -> None:
        """Take the reply to a write. None is an OK."""
        refused_before, wish.error = isinstance(wish.error, Refused), error
        wish.first_tried = min(wish.first_tried, now)
        if isinstance(error, Unreachable) and not isinstance(error, NoReply):
            self._power.missed(now, hurried=True)
            self.unheard(wish, error, now)
        elif not isinstance(error, Refused):
            self._sent(wish, now)
        elif wish.stage is Stage.DONE:
            return
        elif isinstance(error, BadValue) and self._is_unlisted(wish):
            self._end(wish, error)
        elif wish.key == Key.POWER and wish.value and self._driver.pace.retry_on_after:
            # It is a question that makes such a projector refuse, so every other try has none.
            wish.stage = Stage.ASK if refused_before else Stage.WRITE
            self.quiet_until = now + (0 if refused_before else self._driver.pace.retry_on_after)
        else:
            wish.stage = Stage.ASK

    def asked(self, wish: Wish, now: float) -> None:
        """Judge a reply by the power state, which has just been read."""
        error, power = wish.error, self._power
        if wish.stage is not Stage.ASK:
            for other in self._wishes:  # It is back, so they go in their order.
                other.next_try = other.next_try if other.stuck else now
            return
        wish.stage = Stage.WRITE
        is_final = isinstance(error, Refused) and not isinstance(error, NotNow)
        if wish.key == Key.POWER:
            if self._is_reached(wish):
                self._end(wish, None)
            elif is_final and self._rule(wish) is not Rule.WAIT:
                self._end(wish, error)
            else:
                wish.error = None if is_final else error
                self._retry(wish, now, self._resend_power(wish, now) if wish.sends else RETRY)
        elif self._awaits_power():
            wish.held, wish.first_tried = True, inf
        elif power.is_off:
            self._end_off(wish, str(error))
        elif isinstance(error, Inactive | NoSignal):
            if power.is_fresh(now) or now < self._switched_at + SIGNAL_LOCK:
                self._retry(wish, now)
            else:
                self._end(wish, error)
        elif is_final:
            self._end(wish, error)
        else:
            self._retry(wish, now)

    def checked(self, wish: Wish, found: Value, error: ProjectorError | None, now: float) -> None:
        """Take a read-back. `found` is None where there is none, and `error` says why."""
        feature = self._driver.profile.features.get(wish.key)
        doubt = wish.error
        is_vague = found is None or isinstance(found, UnknownCode) or (feature and feature.inexact)
        if wish.stage is Stage.DONE:
            return
        if found == wish.value:
            self._end(wish, None)
        elif not wish.sends:
            wish.stage = Stage.WRITE
        elif isinstance(error, Unreachable) or (isinstance(error, Garbled) and not wish.stuck):
            # Lost on the way. Not every protocol has an OK to go by.
            if doubt and not wish.held:
                self.unheard(wish, error, now)
            else:
                self._retry(wish, now)
        elif is_vague and not doubt:
            self._readings.assume(wish.key, wish.value, found, now)
            self._end(wish, None)
        elif self._power.is_off and not self._awaits_power():
            self._end_off(wish, "the setting had no effect")
        elif doubt and not (wish.held or wish.next_try > -inf or self._power.is_excused(now)):
            self._end(wish, doubt)
        elif not doubt and now < wish.last_sent + max(RESEND, self._driver.pace.read_back):
            self._retry(wish, now)
        elif doubt or wish.sends < SENDS or self._power.is_deaf(now):
            wish.stage, wish.sends = Stage.WRITE, min(wish.sends, SENDS - 1)
            self._retry(wish, now, RETRY if doubt else 0)
        else:
            self._end(wish, Ignored("the projector accepted the value and did not keep it"))

    def unheard(self, tried: Wish, error: ProjectorError, now: float) -> None:
        """Take note that the projector is out of reach. That goes for every caller that waits."""
        power = self._power
        if tried.stage is Stage.ASK:
            tried.stage = Stage.WRITE
            if isinstance(tried.error, Refused) and tried.key != Key.POWER:
                tried.stage = Stage.ASK
        for wish in self._wishes:
            if wish.stage is Stage.DONE or (wish.held and wish is not tried):
                continue
            is_power = wish.key == Key.POWER
            was_mute = isinstance(wish.error, NoReply)
            if not wish.sends:
                wish.error = error
            wish.next_try = now + (SLOW_RETRY if wish.held else RETRY)
            if is_power and isinstance(error, NoReply) and not (was_mute or wish.sends):
                wish.next_try = now
            if wish.held:
                continue
            if not is_power and self._wishes.power and self._wishes.power.value:
                continue
            if not is_power and power.is_off and (power.given_up or self._is_so_when_off(wish)):
                self._end_off(wish, str(error))
            elif self._may_be_away(wish, now):
                wish.held = True
            elif now >= wish.since + GAP:
                self._end(wish, wish.error or error)
                if is_power and wish.value:
                    for setting in self._wishes:
                        self._end(setting, error)

    def _may_be_away(self, wish: Wish, now: float) -> bool:
        """Whether silence is to be expected, so that no caller need hear of it."""
        power = self._power
        if wish.accepted or (power.is_excused(now) and not power.given_up):
            return True
        return wish.key == Key.POWER and (power.sleeps if wish.value else power.is_off)

    def _review_power(self, goal: Wish, now: float) -> None:
        rule, power = self._rule(goal), self._power
        if goal.stage is Stage.ASK:
            return
        if self._is_reached(goal):
            self._end(goal, None)
        elif rule is Rule.WAIT:
            # It is busy with the opposite, whatever it said to the command.
            goal.sends, goal.first_sent, goal.accepted, goal.held = 0, inf, False, True
            goal.next_try = now
        elif rule is Rule.COMING or (rule is Rule.REPEAT and not goal.sends):
            goal.held = True
        elif goal.value and goal.sends > 1 and power.in_touch and power.reports > goal.reports:
            patience = AFTER_COOLING if self._follows_cooling(goal) else self._driver.pace.denial
            if now >= goal.first_sent + patience and power.cycle is not Cycle.STARTING:
                self._end(goal, Ignored("the projector accepted the command and did not start"))

    def _rule(self, goal: Wish) -> Rule:
        return self._power.rules.on if goal.value else self._power.rules.off

    def _is_reached(self, goal: Wish) -> bool:
        power, rule = self._power, self._rule(goal)
        if power.given_up:
            # One that fell silent while it was on may only have lost its network.
            was_on = power.reported is not None and power.reported.is_on
            is_off = power.reported is not None or (power.is_off and goal.held)
            return is_off and not (goal.value or was_on or rule is Rule.WAIT)
        if power.reports <= goal.reports:
            return False
        if power.reported is None:  # It never says, so there is nothing to check.
            return goal.accepted and power.cycle is Cycle.UNKNOWN
        return rule in (Rule.THERE, Rule.COMING)

    def _is_ready(self, wish: Wish, now: float) -> bool:
        power = self._power
        if now < wish.next_try or power.contact is Contact.STRANGER:
            return False
        if wish.key != Key.POWER:
            return (power.in_touch or not wish.held) and not self._is_barred(wish, now)
        if wish.stage is Stage.ASK:
            return True
        rule = self._rule(wish)
        if rule in (Rule.WAIT, Rule.COMING) or (rule is Rule.REPEAT and not wish.sends):
            return False
        if not power.in_touch:
            # Polls find out when it is back. Only "on" can bring that about.
            return not wish.held or bool(wish.value and not wish.accepted)
        return not wish.sends or power.reports > wish.reports

    def _awaits_power(self) -> bool:
        goal = self._wishes.power
        return bool(goal and goal.value) or self._power.rules.setting is Rule.WAIT

    def _is_barred(self, wish: Wish, now: float) -> bool:
        """Whether a setting has to wait for the power, or for another setting."""
        if self._awaits_power():
            return True
        for other in self._wishes.settings:
            if other is wish or wish.key in MUTE_KEYS:
                break
            if not other.stuck:
                continue
            affects = self._wishes.affects(other.key, wish.key)
            if affects and other.key in REDIRECTING:
                return True
            in_line = not (wish.is_with(other) or isinstance(other.error, Inactive | NoSignal))
            if (affects or in_line) and now < other.first_tried + BLOCKING:
                return True
        return False

    def _can_wait(self, wish: Wish, ready: list[Wish]) -> bool:
        """Whether a setting is so slow that the rest of its scene should go first."""
        if wish.key not in self._driver.pace.slow or wish.stage is not Stage.WRITE:
            return False
        others = ready[ready.index(wish) + 1 :]
        return all(wish.is_with(w) and not self._wishes.affects(wish.key, w.key) for w in others)

    def _sent(self, wish: Wish, now: float) -> None:
        """Take note of a write that the projector has carried out, or may have."""
        power, ok = self._power, wish.error is None
        if wish.key == Key.POWER:
            was_on, is_first = power.shown is Power.ON, not wish.accepted
            ok = ok and not power.is_deaf(now)
            power.commanded(bool(wish.value), now, accepted=ok and (is_first or not wish.value))
            if not wish.value and power.shown is not Power.STANDBY:
                self.quiet_until = now + self._driver.pace.quiet_after_off
                wish.deadline = max(wish.deadline, now + OFF_LIMIT if ok and is_first else now)
            if (ok and is_first) or power.is_deaf(now):
                wish.sends, wish.first_sent = 0, now
            if not was_on:
                self._wishes.put_back_after(wish)
        else:
            feature = self._driver.profile.features.get(wish.key)
            if wish.key == Key.INPUT or (feature and feature.affects):
                self._switched_at = now
            if wish.stage is not Stage.DONE:
                self._wishes.put_back_after(wish)
        wish.accepted |= ok
        wish.sends += 1
        wish.first_sent, wish.last_sent, wish.reports = (
            min(wish.first_sent, now),
            now,
            power.reports,
        )
        if wish.stage is not Stage.DONE:
            wish.stage = Stage.ASK if wish.key == Key.POWER else Stage.CHECK

    def _resend_power(self, goal: Wish, now: float) -> float:
        """Return how long to give a power command that has left."""
        denial = self._driver.pace.denial
        if isinstance(goal.error, Refused) or not goal.accepted:
            return RESEND
        if goal.value and self._follows_cooling(goal):
            return SLOW_RETRY
        # Longer than any projector is known to deny a command that it is carrying out.
        return denial * 2 / 3 if goal.sends == 1 else denial

    def _follows_cooling(self, goal: Wish) -> bool:
        return goal.first_sent < self._power.changed_at + AFTER_COOLING

    def _is_unlisted(self, wish: Wish) -> bool:
        feature = self._driver.profile.features.get(wish.key)
        return bool(
            feature and feature.choices and all(c.value != wish.value for c in feature.choices)
        )

    def _is_so_when_off(self, wish: Wish) -> bool:
        if wish.key in MUTE_KEYS and wish.value is False:
            return True
        return self._readings.values.get(wish.key) == wish.value

    def _retry(self, wish: Wish, now: float, wait: float | None = None) -> None:
        if wait is None:
            wait = RETRY if now < wish.first_tried + BLOCKING else SLOW_RETRY
            wait = max(wait, self._driver.pace.closest_poll)
        wish.held = wish.stuck = True
        wish.next_try = now + wait

    def _expire(self, wish: Wish) -> None:
        power, error = self._power, Expired("the projector was not ready within five minutes")
        if wish.key == Key.POWER and wish.value and not power.in_touch:
            hint = self._driver.wake_hint() or "network standby switched on in its menu"
            error = Expired(f"it could not be reached to switch it on. In standby it needs: {hint}")
        elif wish.key == Key.POWER and not wish.value:
            wish.optional = power.shown is Power.STANDBY and power.given_up
            if wish.accepted and power.in_touch:
                self._end(wish, Ignored("the projector accepted the command and stayed on"))
                return
        self._end(wish, error)

    def _end_off(self, wish: Wish, detail: str) -> None:
        """End a setting because the projector is off. That is no failure if it is so already."""
        self._end(wish, None if self._is_so_when_off(wish) else ProjectorOff(detail), forget=True)

    def _end(self, wish: Wish, error: ProjectorError | None, *, forget: bool = False) -> None:
        if wish.stage is Stage.DONE:
            return
        wishes = self._wishes
        behind = wishes.settings[wishes.settings.index(wish) :] if wish.key in REDIRECTING else []
        wishes.finish(wish, forget=forget or error is not None)
        self._on_end(wish, None if wish.optional else error)
        for other in behind if error else ():
            if wishes.affects(wish.key, other.key):
                self._end(other, error)
