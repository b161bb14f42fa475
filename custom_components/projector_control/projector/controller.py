"""One projector's only talker. It feeds the plan and the schedule, and does what they answer."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Iterable, Set
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
import logging
from math import inf
from typing import Any, NamedTuple

from .commands import Commands
from .driver import Driver, Query
from .errors import NotNow, ProjectorError, Stopped, Unsupported
from .line import Line
from .model import (
    RECALL_KEYS,
    Argument,
    Feature,
    Identity,
    Key,
    Kind,
    LensMove,
    Power,
    State,
    Value,
    Values,
)
from .plan import RETRY, SLOW_RETRY, Plan
from .poller import Poller
from .power import CHANGE_LIMIT as CHANGE_LIMIT, GAP, Contact, Cycle, Event, PowerMachine
from .readings import Readings
from .recognition import Recognition
from .schedule import Schedule
from .steps import Steps, Unsent
from .timing import HURRIED as HURRIED, Timing
from .validation import check_argument, check_value
from .wishes import Stage, Wish, Wishes

_LOGGER = logging.getLogger(__name__)

type Job = Callable[[], Awaitable[Any]]

SCAN_INTERVAL = 10.0
# The time between rounds once the projector has been seen to push, and while it stays silent.
PUSH_INTERVAL = 30.0
BACK_OFF_LIMIT = 60.0
# How long to watch for a power change that a notification announced.
WATCH = 20.0
# How long a slow poll may keep a command waiting.
POLL_PATIENCE = 2.0
# How long other commands may keep a step waiting. At a silent projector, each takes many seconds.
QUEUE_LIMIT = 60.0
# The rest of a scene arrives within this many turns of the event loop. A setting that another
# could redirect waits a moment longer, for calls that come from outside side by side.
GATHER_TURNS = 4
GATHER_SECONDS = 0.003


@dataclass(frozen=True, slots=True)
class Settings:
    """How to treat one projector."""

    # Infinite for no regular polling.
    scan_interval: float = SCAN_INTERVAL
    unreachable_is_off: bool = False
    # Where in each interval this projector is polled, from 0 up to 1.
    phase: float = 0.0
    # Seconds before the first poll.
    delay: float = 0.0
    # Switches on, by other means, a projector that is off the network.
    wake: Callable[[], None] | None = None
    # Shared by a fleet, to limit how many of its projectors are spoken to at once.
    sockets: asyncio.Semaphore | None = None


class Held(NamedTuple):
    """A held command, in the form that a later controller takes it over."""

    key: str
    value: Value
    # On the event loop's clock.
    deadline: float


def _ignore(*_arguments: object) -> None:
    """Stand in for a callback that the owner has not set."""


class Controller:
    """Create it in the event loop, and keep `run` going in a task. Cancel that task to stop.

    Its methods may be called from any number of tasks. Cancelling a caller never interrupts an
    exchange, and withdraws a command that has not begun.
    """

    def __init__(self, name: str, driver: Driver, settings: Settings | None = None) -> None:
        """Use `name` in the log."""
        self.name = name
        self.driver = driver
        self.on_state: Callable[[State], None] = _ignore
        self.on_profile: Callable[[], None] = _ignore
        self.on_failed: Callable[[str, ProjectorError], None] = _ignore
        self.on_locked_out: Callable[[], None] = _ignore
        # `held` has changed.
        self.on_held: Callable[[], None] = _ignore
        # Another projector answers at the address, and is left alone. Called at each poll.
        self.on_stranger: Callable[[Identity], None] = _ignore
        self.pushes = False

        self._settings = settings = settings or Settings()
        self._loop = asyncio.get_running_loop()
        profile, sleeps = driver.profile, settings.unreachable_is_off or bool(settings.wake)
        self._power = power = PowerMachine(driver.pace, sleeps=sleeps)
        self._readings = readings = Readings(profile, power)
        self._timing = timing = Timing(profile, power)
        self._wishes = Wishes(profile)
        self._plan = Plan(driver, power, readings, self._wishes, self._on_end)
        self._schedule = schedule = Schedule(
            driver, settings.phase, self._loop.time() + settings.delay
        )
        self.recognition = recognition = Recognition(driver)
        self._line = line = Line(name, driver, power, recognition, settings.sockets)
        self.record = line.record
        self._poller = poller = Poller(
            name, driver, line, power, readings, schedule, timing, recognition, self._on_stranger
        )
        self._commands = Commands(name, driver, line, poller, schedule, timing, self._plan)
        self._steps = Steps(driver, line, poller, power, schedule)

        # Each caller's wish, and what the caller waits on.
        self._callers: dict[asyncio.Future[None], Wish] = {}
        self._ended: list[tuple[Wish, ProjectorError | None]] = []
        self._gathering = 0
        self._writing: Wish | None = None
        self._jobs: deque[tuple[Job, asyncio.Future[Any], float]] | tuple[()] = ()
        self._refreshes: list[asyncio.Future[None]] = []
        self._idle: asyncio.Future[None] | None = None
        self._poll: asyncio.Timeout | None = None
        self._stopped = self._told_of_lockout = False
        self._jobs_at = self._cued_at = self._watch_until = -inf
        self._revision = profile.revision
        self.held: tuple[Held, ...] = ()
        driver.on_push, driver.on_cue = self._on_push, self.cue
        self.state = readings.snapshot(profile, (), None, self._loop.time())

    @property
    def answering(self) -> bool:
        """False once the projector is given up for unreachable, however that is shown."""
        return not self._power.given_up

    @property
    def locked_out(self) -> bool:
        """Whether the password has been refused, so that polling has stopped."""
        return self._power.contact is Contact.LOCKED_OUT

    @property
    def estranged(self) -> bool:
        """Whether another projector answers at the address."""
        return self._power.contact is Contact.STRANGER

    @property
    def owes(self) -> bool | None:
        """The power command that the projector may be carrying out without admitting it."""
        return self._power.owes

    @property
    def last_error(self) -> str | None:
        """The latest error from the driver, for diagnostics."""
        return self._line.last_error

    def want(self, keys: Set[str] | None) -> None:
        """Poll only what these keys need, or with None, everything."""
        self._schedule.wanted = keys

    async def set(self, key: str, value: Value, keep: Values | None = None) -> None:
        """Set the power or a setting. Return once it is read back, or held.

        `keep` is what the same scene wants and did not ask for, because it is so already.
        """
        value = self.driver.normalise(key, check_value(self._feature(key), value))
        await self._wish(key, value, keep)

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Send a step, a key or a timed lens move, once. A memory's recall is like a setting."""
        feature = self._feature(key)
        check_argument(feature, argument)
        if key in RECALL_KEYS:
            await self._wish(key, True, None)
        else:
            await self._submit(key, partial(self._steps.trigger, feature, argument))

    async def drive_lens(self, axis: str, direction: int, seconds: float) -> None:
        """Move the lens for a time. Any other command ends the move early."""
        feature = self._feature(Key.LENS_MOVE)
        move = LensMove(axis, direction, seconds)
        check_argument(feature, move)
        await self._submit(feature.key, partial(self._steps.drive_lens, feature, move, self._pause))

    async def send_raw(self, command: str) -> str:
        """Send one command in the protocol's own form, once, and return the reply."""
        reply: str = await self._submit(Key.POWER, partial(self._steps.send_raw, command))
        return reply

    async def refresh(self) -> None:
        """Read everything that is wanted, and return when that is over."""
        if self._stopped:
            return
        self._schedule.start_over()
        self._schedule.poll_fast_tier_at(self._loop.time())
        self._refreshes.append(done := self._loop.create_future())
        self._stir()
        await done

    def cue(self, claims: Values | None = None, *, pushes: bool = False) -> None:
        """Poll now, because of a datagram. What it claims is read first."""
        now, claims = self._loop.time(), claims or {}
        self.pushes |= pushes
        self._readings.claim(claims, now)
        claimed, power = claims.get(Key.POWER), self._power.shown
        if pushes and isinstance(claimed, Power) and not (power and power.is_on == claimed.is_on):
            self._watch_until = now + WATCH
        if self._cued_at <= now:
            self._cued_at = max(now, self._cued_at + HURRIED)
            self._schedule.poll_fast_tier_at(self._cued_at)
        if self._power.in_touch:
            self._schedule.note_cue(claims)
        self.publish()
        self._stir()

    def doubt(self) -> None:
        """Ask the projector who it is, as there is word that its address has changed hands."""
        self._power.feed(Event.DOUBT, self._loop.time())
        self.cue()

    def learn_mac(self, mac: str) -> None:
        """Take a MAC address that was heard on the network."""
        for profile in (self.driver.profile, self.recognition.trusted):
            if profile:
                told = profile.told
                profile.identify(mac=mac)
                profile.told = told
        self.publish()

    def take_over(self, held: Iterable[Held], owes: bool | None = None) -> None:
        """Before `run`, go on from an earlier controller's `held` and `owes`."""
        now = self._loop.time()
        caller = self._wishes.enter(self, now)
        caller.left_at = now
        if owes is not None:
            self._power.commanded(owes, now, accepted=owes)
        for key, value, deadline in held:
            wish = self._wishes.add(key, value, caller, now, 0)
            wish.held, wish.deadline = True, deadline
        self.publish()

    async def run(self) -> None:
        """Work until cancelled."""
        try:
            with self.record.recording():
                while True:
                    if not await self._work():
                        await self._rest()
                    self.publish()
        finally:
            self._stopped = True
            for future in (*self._callers, *(future for _, future, _ in self._jobs)):
                _settle(future, Stopped("the projector is being unloaded"))
            self._end_refreshes()
            await self._line.close()

    def publish(self) -> None:
        """Tell the owner and the callers whatever has changed since the last time."""
        now, power, wishes = self._loop.time(), self._power, self._wishes
        pending: tuple[tuple[str, Value], ...] = ()
        if wishes:
            if not (self._gathering or self._writing):
                self._plan.review(now)
            pending = self._plan.pending()
        profile = self.recognition.trusted or self.driver.profile
        state = self._readings.snapshot(profile, pending, self._timing.expected_end, now)
        if state is not self.state:
            self.state = state
            self.on_state(state)
        if self._revision != profile.revision and profile is self.driver.profile:
            self._revision = profile.revision
            power.pace = self.driver.pace
            self.on_profile()
        if power.contact is Contact.LOCKED_OUT and not self._told_of_lockout:
            self._told_of_lockout = True
            _LOGGER.warning("%s refuses the password; polling has stopped", self.name)
            self.on_locked_out()
        if wishes or self._ended or self.held or self._callers:
            self._answer_callers(now)

    def _answer_callers(self, now: float) -> None:
        ended, self._ended = self._ended, []
        for wish, error in ended:
            futures = [f for f, own in self._callers.items() if own is wish and not f.done()]
            for future in futures:
                _settle(future, error)
            if error and not futures:
                _LOGGER.warning("%s: gave up setting %s: %s", self.name, wish.key, error)
                self.on_failed(wish.key, error)
        for future, wish in self._callers.items():
            if not self._gathering and (wish.held or wish.stage is Stage.DONE):
                _settle(future, None)
        held = tuple(Held(w.key, w.value, w.deadline) for w in self._wishes if w.held)
        if held != self.held:
            self.held = held
            self.on_held()
        if self._settings.wake and self._plan.take_wake(now):
            self._settings.wake()

    def _on_end(self, wish: Wish, error: ProjectorError | None) -> None:
        self._ended.append((wish, error))

    def _on_stranger(self, identity: Identity) -> None:
        self.publish()
        self.on_stranger(identity)

    def _feature(self, key: str) -> Feature:
        feature = (self.recognition.trusted or self.driver.profile).features.get(key)
        if feature is None or feature.kind is Kind.READING:
            raise Unsupported(f"this projector has no control for {key}")
        return feature

    async def _wish(self, key: str, value: Value, keep: Values | None) -> None:
        if self._stopped:
            raise Stopped("the projector is being unloaded")
        wishes, now = self._wishes, self._loop.time()
        caller = wishes.enter(asyncio.current_task(), now)
        wish = wishes.add(key, value, caller, now, self._power.reports)
        if keep:
            wishes.keep(keep, caller, now)
        self._plan.added(wish)
        self._callers[future := self._loop.create_future()] = wish
        try:
            await self._gather(GATHER_SECONDS if wishes.is_affected(key) else 0)
            if not future.done():
                self._interrupt(key)
            await future
        except asyncio.CancelledError:
            is_shared = sum(own is wish for own in self._callers.values()) > 1
            if not (wish.held or wish.sends or is_shared or wish is self._writing):
                wishes.finish(wish, forget=True)
            raise
        finally:
            del self._callers[future]
            caller.left_at = self._loop.time()
            if future.done() and not future.cancelled():
                future.exception()

    async def _gather(self, seconds: float) -> None:
        """Keep every wish waiting while the calls that go with the latest one arrive."""
        self._gathering += 1
        try:
            if seconds:
                await asyncio.sleep(seconds)
            for _ in range(GATHER_TURNS):
                await asyncio.sleep(0)
        finally:
            self._gathering -= 1
            if not (self._gathering or self._stopped):
                self.publish()
                self._stir()

    async def _submit(self, key: str, job: Job) -> Any:
        if self._stopped:
            raise Stopped("the projector is being unloaded")
        future = self._loop.create_future()
        self._jobs = self._jobs or deque()
        self._jobs.append((job, future, self._loop.time()))
        self._interrupt(key)
        return await future

    def _interrupt(self, key: str) -> None:
        """Make way for a command whose caller waits."""
        self.driver.expect(key)
        if self._poll and self._poll.when() is None:
            is_idle = self._power.contact in (Contact.HEARD, Contact.NEW, Contact.CHECKING)
            self._poll.reschedule(self._loop.time() + (POLL_PATIENCE if is_idle else 0))
        self._stir()

    async def _work(self) -> bool:
        """Do the most urgent thing. Return False if there is nothing to do."""
        now, power = self._loop.time(), self._power
        if self._gathering:
            await self._wait(inf)
        elif now < self._plan.quiet_until:
            return False
        elif (wish := self._plan.next(now) if self._wishes else None) and not wish.held:
            await self._advance(wish)
        elif self._jobs and now >= self._jobs_at:
            await self._run_job(self._jobs)
        elif wish and self._poller.is_uneasy and self._schedule.poll_at(now):
            await self._poller.read_power()  # It may have been switched off by hand.
        elif wish:
            await self._advance(wish)
        elif power.contact is Contact.LOCKED_OUT:
            return False
        elif query := self._next_question(now):
            await self._run_poll(query)
        elif self._poller.has_doubts and self._schedule.poll_at(now):
            pass
        else:
            return False
        return True

    async def _advance(self, wish: Wish) -> None:
        waiting = len(self._callers)
        self._writing = wish
        try:
            await self._commands.advance(wish)
        finally:
            self._writing = None
        self.publish()
        if waiting and self._wishes and any(future.done() for future in self._callers):
            await self._gather(0)  # A caller that goes on may ask for what should go first.

    async def _run_job(self, jobs: deque[tuple[Job, asyncio.Future[Any], float]]) -> None:
        job, future, since = jobs[0]
        if self._loop.time() > since + QUEUE_LIMIT:
            _settle(future, NotNow("earlier commands have taken over a minute"))
        try:
            result = None if future.done() else await job()
        except Unsent as err:
            if self._loop.time() < since + GAP and not self._power.given_up:
                self._jobs_at = self._loop.time() + RETRY
                return
            _settle(future, err.error)
        except Exception as err:  # noqa: BLE001 - it is the caller's
            _settle(future, err)
        else:
            if not future.done():
                future.set_result(result)
        jobs.popleft()

    def _next_question(self, now: float) -> Query | None:
        power = self._power
        signal = self._readings.values.get(Key.SIGNAL) is not False
        shown = power.shown if power.is_changing or power.shown is Power.STANDBY else Power.ON
        return self._schedule.next(now, self._interval(), shown, signal=signal)

    async def _run_poll(self, query: Query) -> None:
        if Key.POWER in query.keys:  # On a busy machine, one round can run into the next.
            await self._line.make_way()
        try:
            async with asyncio.timeout(None) as self._poll:
                await self._poller.read(query, hurried=bool(self._wishes or self._jobs))
        except TimeoutError:  # Cut short for a command.
            self._schedule.end_round()
            self._schedule.poll_at(self._loop.time())
        finally:
            self._poll = None

    async def _rest(self) -> None:
        """Hang up, and wait for the next thing to do."""
        self._idle = self._loop.create_future()
        await self._line.hang_up()
        if self._idle.done():
            return
        self._end_refreshes()
        now, schedule = self._loop.time(), self._schedule
        self._wishes.tidy(now)
        if (when := self._next_look(now)) < inf:
            schedule.poll_at(max(when, now + self.driver.pace.closest_poll))
        schedule.keep_pace(now, self._interval())
        until = inf if self.locked_out else schedule.next_round
        if self._wishes:
            until = min(until, self._plan.next_at(now))
        if self._jobs:
            until = min(until, self._jobs_at)
        if now < self._plan.quiet_until:
            until = self._plan.quiet_until
        await self._wait(min(until, self._readings.settled_at))

    async def _pause(self, seconds: float) -> None:
        """Wait inside a job, until the time is up or another command arrives."""
        until = self._loop.time() + seconds
        while len(self._jobs) < 2 and not self._callers and self._loop.time() < until:
            await self._wait(until)

    async def _wait(self, until: float) -> None:
        if self._idle is None or self._idle.done():
            self._idle = self._loop.create_future()
        timer = self._loop.call_at(until, self._stir) if until < inf else None
        try:
            await self._idle
        finally:
            if timer:
                timer.cancel()

    def _stir(self) -> None:
        if self._idle and not self._idle.done():
            self._idle.set_result(None)

    def _end_refreshes(self) -> None:
        while self._refreshes:
            with suppress(asyncio.InvalidStateError):
                self._refreshes.pop().set_result(None)

    def _interval(self) -> float:
        """Return the time between regular rounds."""
        interval, power = self._settings.scan_interval, self._power
        if power.given_up and interval < inf:
            if not (silences := self._poller.silences):
                return min(interval, SCAN_INTERVAL)
            return max(interval, min(interval * 2 ** min(silences - 1, 6), BACK_OFF_LIMIT))
        if power.reported is Power.STANDBY:
            interval = max(interval, self.driver.pace.standby_interval)
        return max(interval, PUSH_INTERVAL) if self.pushes and power.in_touch else interval

    def _next_look(self, now: float) -> float:
        """Return when to read the power state, if something is about to happen."""
        power, goal = self._power, self._wishes.power
        if power.is_changing:
            return self._timing.next_poll(now)
        if goal or (self._wishes and not power.in_touch):
            is_slow = power.cycle is Cycle.DEFYING or power.contact is Contact.STRANGER
            return now + (SLOW_RETRY if is_slow else HURRIED)
        # A change since the notification is the one that it announced.
        if now < self._watch_until and power.changed_at < self._watch_until - WATCH:
            return now + HURRIED
        return inf

    def _on_push(self, values: Values) -> None:
        self.pushes = True
        self._poller.take_push(values)
        self.publish()
        self._stir()


def _settle(future: asyncio.Future[Any], error: Exception | None) -> None:
    if future.done():
        return
    if error:
        future.set_exception(error)
    else:
        future.set_result(None)
