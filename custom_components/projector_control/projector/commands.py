"""Get a projector to where the user asked, however long it makes us wait.

A command that cannot be finished now is held. While anything is held the power state is read
every second, and `due` names the held command that can make progress.
"""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from .driver import Driver, Query
from .errors import (
    BadPassword,
    BadValue,
    Expired,
    Garbled,
    Ignored,
    NoReply,
    NoSignal,
    NotNow,
    ProjectorError,
    ProjectorOff,
    Refused,
    Unreachable,
)
from .model import Key, Power, Value
from .poller import Poller
from .schedule import Schedule
from .status import EXPECTATION, Status

HOLD_LIMIT = 300.0
RETRY = 1.0
# A setting that stays refused keeps later ones waiting this long, and is then tried less often.
BLOCKING = 15.0
SLOW_RETRY = 5.0
# A setting that was accepted and does not show is sent again after this long, this many times.
RESEND = 3.0
SENDS = 3
# How long after a change of input a missing signal may still be on its way.
SIGNAL_LOCK = 10.0
# Some projectors accept "on" and ignore it for a while after cooling.
AFTER_COOLING = 60.0
RESEND_AFTER_COOLING = 5.0
# Longer than any projector is known to deny a power command that it is carrying out.
RESEND_POWER = 20.0


@dataclass(slots=True, eq=False)
class Held:
    """A command that is not finished."""

    key: str
    value: Value
    since: float
    # How often the power state had been read by then. No earlier reading shows it to be reached.
    reports: int
    # Not to be worked on before this.
    next_try: float = 0
    first_tried: float | None = None
    # When the projector accepted it, each time.
    accepted: tuple[float, ...] = ()
    # The projector has said so, and `accepted` is more than a guess from a lost reply.
    acknowledged: bool = False
    woken: bool = False


class Commands:
    """The held commands, and the steps that move them on."""

    def __init__(
        self,
        driver: Driver,
        poller: Poller,
        status: Status,
        schedule: Schedule,
        publish: Callable[[], None],
    ) -> None:
        """Call `publish` when there is news in the middle of a command."""
        self._driver = driver
        self._poller = poller
        self._status = status
        self._schedule = schedule
        self._publish = publish
        self._now = asyncio.get_running_loop().time
        # Switches on, by other means, a projector that is off the network.
        self.wake: Callable[[], None] | None = None
        # In the order asked.
        self.held: dict[str, Held] = {}
        self._switched_at = -inf

    @property
    def pending(self) -> tuple[tuple[str, Value], ...]:
        """What to show as held. A power command that shows as under way is left out."""
        power = self._status.power
        return tuple(
            (held.key, held.value)
            for held in self.held.values()
            if held.key != Key.POWER or power is None or power.is_on != held.value
        )

    def hold(self, key: str, value: Value) -> bool:
        """Deal with a command without talking to the projector, if this is no time to talk."""
        power = self._status.power
        changing = power in (Power.WARMING_UP, Power.COOLING_DOWN)
        goal = self.held.get(Key.POWER)
        if key == Key.POWER:
            if not value:
                self.held = {Key.POWER: goal} if goal else {}
            if goal and goal.value == value and (changing or goal.woken):
                return True
            self.held.pop(Key.POWER, None)
            if changing:
                self._add(key, value)
            return changing
        if goal and not goal.value and power is Power.WARMING_UP:
            raise ProjectorOff("it is about to be switched off")
        self.held.pop(key, None)
        now = self._now()
        if self._is_starting() or any(self._blocks(held, now) for held in self.held.values()):
            self._add(key, value)
            return True
        return False

    async def send(self, key: str, value: Value) -> None:
        """Carry out a new command, or hold it. Raise what the caller should hear."""
        if not self._status.locked_out and self.hold(key, value):
            return
        held = Held(key, value, self._now(), self._status.reports)
        if not await self._step(held, fresh=True):
            self.held[key] = held

    def due(self, now: float) -> Held | None:
        """Return a held command that can be worked on now."""
        status = self._status
        for held in self.held.values():
            if now >= held.since + HOLD_LIMIT or status.locked_out:
                return held
        if goal := self.held.get(Key.POWER):
            if self._is_reached(goal):
                del self.held[Key.POWER]
            else:
                if status.given_up and not goal.accepted:
                    self._wake_for(goal)
                ready = now >= goal.next_try and not status.failures and not self._is_changing()
                return goal if ready else None
        if status.failures or status.power is Power.WARMING_UP:
            return None
        for held in self.held.values():
            if now >= held.next_try:
                return held
            if self._blocks(held, now):
                break
        return None

    async def advance(self, held: Held) -> None:
        """Take one step with a held command. If that raises, it is held no longer."""
        finished = True
        try:
            if self._status.locked_out:
                raise BadPassword("the password was refused")
            if self._now() >= held.since + HOLD_LIMIT:
                raise Expired("the projector was not ready within five minutes")
            finished = await self._step(held, fresh=False)
        except ProjectorError:
            # One that was replaced or dropped meanwhile is nobody's wish, and has not failed.
            if self.held.get(held.key) is held:
                raise
        finally:
            if finished and self.held.get(held.key) is held:
                del self.held[held.key]

    def _add(self, key: str, value: Value) -> None:
        self.held[key] = Held(key, value, self._now(), self._status.reports)

    def _is_changing(self) -> bool:
        return self._status.reported in (Power.WARMING_UP, Power.COOLING_DOWN)

    def _is_starting(self) -> bool:
        goal = self.held.get(Key.POWER)
        return bool(goal.value) if goal else self._status.power is Power.WARMING_UP

    def _blocks(self, held: Held, now: float) -> bool:
        tried = held.first_tried
        return held.key != Key.POWER and (tried is None or now < tried + BLOCKING)

    def _is_reached(self, goal: Held) -> bool:
        status = self._status
        if status.may_turn(not goal.value):
            return False
        agrees = status.reported is not None and status.reported.is_on == goal.value
        if status.given_up:
            # Many projectors leave the network as they go to standby.
            return not goal.value and (agrees or status.power is Power.STANDBY)
        return agrees and status.reports > goal.reports and not status.expecting

    async def _step(self, held: Held, *, fresh: bool) -> bool:
        """Return whether the command is finished. `fresh` means that its caller is waiting."""
        if held.first_tried is None:
            held.first_tried = self._now()
        step = self._step_power if held.key == Key.POWER else self._step_setting
        finished = await step(held, fresh)
        now = self._now()
        eager = held.key == Key.POWER or self._blocks(held, now)
        held.next_try = now + (RETRY if eager else SLOW_RETRY)
        return finished

    async def _write(self, held: Held) -> ProjectorError | None:
        """Send a command. Return the error if there is more to find out about it."""
        try:
            await self._poller.write(held.key, held.value)
        except (Unreachable, Refused, Garbled) as err:
            return err
        held.accepted += (self._now(),)
        if held.key == Key.INPUT:
            self._switched_at = self._now()
        return None

    async def _step_power(self, goal: Held, fresh: bool) -> bool:
        status = self._status
        if not fresh and not self._should_send_power(goal):
            return False
        on = bool(goal.value)
        error = await self._write(goal)
        if error is None or isinstance(error, NoReply | Garbled):
            status.sent_power(on, self._now())
        if error is None and not goal.acknowledged:
            goal.acknowledged, goal.accepted = True, goal.accepted[-1:]
            status.expect(on, self._now())
            self._publish()

        if _is_unsent(error) or not await self._poller.read_power():
            return error is not None and await self._power_unanswered(goal, error, fresh)
        if self._is_reached(goal):
            return True
        if self._is_changing() or status.may_turn(not on):
            # It was still busy with the opposite, whatever it said to the command.
            if self._is_changing():
                status.power_was_lost(on)
            status.expect_nothing()
            goal.acknowledged, goal.accepted = False, ()
        elif isinstance(error, Refused) and not isinstance(error, NotNow):
            raise error
        elif isinstance(error, NoReply | Garbled) and not goal.accepted:
            goal.accepted = (self._now(),)  # It may be on its way, and behind itself.
        return False

    def _should_send_power(self, goal: Held) -> bool:
        if self._status.may_turn(not goal.value):
            # It may only be behind itself, and then it has not taken this command either.
            goal.acknowledged, goal.accepted = False, ()
            return False
        if not goal.accepted:
            return not self._status.expecting
        if self._status.unsure:
            return False
        now, first, last = self._now(), goal.accepted[0], goal.accepted[-1]
        cooled_at = self._status.cooled_at
        just_cooled = goal.value and cooled_at is not None and first < cooled_at + AFTER_COOLING
        if now >= first + (AFTER_COOLING if just_cooled else EXPECTATION):
            self._status.expect_nothing()
            if self._status.reported is None:  # It never says, so there is nothing to check.
                del self.held[Key.POWER]
                return False
            raise Ignored("the projector accepted the command and did not change state")
        return now >= last + (RESEND_AFTER_COOLING if just_cooled else RESEND_POWER)

    async def _power_unanswered(self, goal: Held, error: ProjectorError, fresh: bool) -> bool:
        status = self._status
        self._schedule.poll_at(self._now() + RETRY)
        if not goal.value and status.power is Power.STANDBY:
            return self._is_reached(goal)
        if not fresh or self._wake_for(goal):
            return False
        if status.in_grace(self._now()) and not status.given_up:
            return False
        raise error

    def _wake_for(self, goal: Held) -> bool:
        """Run the user's wake action, once for each "on". Return whether there is one."""
        if goal.value and self.wake and not goal.woken:
            goal.woken = True
            self.wake()
        return goal.woken

    async def _step_setting(self, held: Held, fresh: bool) -> bool:
        status = self._status
        if not fresh and status.power in (Power.STANDBY, Power.COOLING_DOWN):
            raise ProjectorOff("the projector did not stay on")
        if held.accepted:
            if await self._read_back(held, None):
                return True
            if self._now() < held.accepted[-1] + RESEND:
                return False
            if len(held.accepted) >= SENDS:
                raise Ignored("the projector accepted the value and did not keep it")

        error = await self._write(held)
        if isinstance(error, Refused):
            return await self._setting_refused(held, error)
        if not _is_unsent(error) and await self._read_back(held, error):
            return True
        if error is None:
            if status.power in (Power.STANDBY, Power.COOLING_DOWN):
                raise ProjectorOff("the setting had no effect")
            return False
        self._schedule.poll_at(self._now())
        if status.power is Power.STANDBY and status.given_up:
            raise ProjectorOff(str(error)) from error
        if not fresh or (status.in_grace(self._now()) and status.power is Power.ON):
            return False
        raise error

    async def _setting_refused(self, held: Held, error: Refused) -> bool:
        feature = self._driver.profile.features.get(held.key)
        listed = feature is not None and any(c.value == held.value for c in feature.choices)
        if isinstance(error, BadValue) and feature and feature.choices and not listed:
            raise error
        # Our idea of the power state may be seconds old, and refusals do not all say why.
        await self._poller.read_power()
        if self._is_starting():
            return False
        if self._status.power in (Power.STANDBY, Power.COOLING_DOWN):
            raise ProjectorOff(str(error)) from error
        now = self._now()
        locking = self._status.in_grace(now) or now < self._switched_at + SIGNAL_LOCK
        if isinstance(error, NotNow) or (isinstance(error, NoSignal) and locking):
            return False
        raise error

    async def _read_back(self, held: Held, doubt: ProjectorError | None) -> bool:
        """Return whether the setting has arrived. `doubt` is what came in place of an OK."""
        feature = self._driver.profile.features.get(held.key)
        query = None if feature and feature.assumed else self._schedule.query_for(held.key)
        found = (await self._poller.read(query)).get(held.key) if query else None
        if found != held.value:
            if query and self._is_worth_rereading(held, query):
                return False
            if doubt or (found is not None and not (feature and feature.inexact)):
                return False
            if feature and feature.assumed:
                self._status.store({held.key: held.value})
            elif found is None:
                self._status.settle(held.key, held.value, self._now())
                self._schedule.poll_fast_tier_at(self._now() + RESEND)
        if feature:
            covered = query.keys if query else frozenset()
            self._schedule.ask_first(key for key in feature.affects if key not in covered)
        return True

    def _is_worth_rereading(self, held: Held, query: Query) -> bool:
        """Whether a read-back was lost on the way. Not every protocol has an OK to go by."""
        error = self._poller.read_error
        lost = isinstance(error, Unreachable) or (
            isinstance(error, Garbled) and len(held.accepted) < SENDS
        )
        return lost and query.name in self._driver.profile.answered


def _is_unsent(error: ProjectorError | None) -> bool:
    return isinstance(error, Unreachable) and not isinstance(error, NoReply)
