"""One projector's only talker: commands first, then held commands, then polls."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Set
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
import logging
from math import inf
from typing import Any

from .commands import Commands, Held
from .driver import Driver, Query
from .errors import NotNow, ProjectorError, Stopped, Unsupported
from .model import Argument, Feature, Key, Kind, LensMove, Power, State, Value, Values
from .poller import Poller
from .schedule import Schedule
from .status import Status
from .steps import Steps
from .validation import check_argument, check_value

_LOGGER = logging.getLogger(__name__)

type Job = Callable[[], Awaitable[Any]]

SCAN_INTERVAL = 10.0
# The time between rounds once the projector has been seen to push, and while it is unreachable.
PUSH_INTERVAL = 30.0
BACK_OFF_LIMIT = 60.0
# The time between rounds while something is about to happen, and the least between two cues.
HURRIED = 1.0
# A projector that has been warming or cooling for this long is stuck, and is left in peace.
CHANGE_LIMIT = 300.0
# How long to watch for a power change that a notification announced.
WATCH = 20.0
# How long a slow poll may keep a command waiting.
POLL_PATIENCE = 2.0
# How long other commands may keep one waiting. At a silent projector, each takes many seconds.
QUEUE_LIMIT = 60.0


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


class Controller:
    """Create it in the event loop, and keep `run` going in a task. Cancel that task to stop.

    Its methods may be called from any number of tasks. Cancelling a caller never interrupts an
    exchange, and withdraws a command that has not begun.
    """

    def __init__(self, name: str, driver: Driver, settings: Settings | None = None) -> None:
        """Use `name` in the log."""
        self.name = name
        self.driver = driver
        self.on_state: Callable[[State], None] = lambda _state: None
        self.on_profile: Callable[[], None] = lambda: None
        self.on_failed: Callable[[str, ProjectorError], None] = lambda _key, _error: None
        self.on_locked_out: Callable[[], None] = lambda: None
        self.pushes = False

        self._settings = settings = settings or Settings()
        self._loop = asyncio.get_running_loop()
        self._status = status = Status(
            driver.profile, unreachable_is_off=settings.unreachable_is_off or bool(settings.wake)
        )
        self._schedule = Schedule(driver, settings.phase, self._loop.time() + settings.delay)
        self._poller = Poller(name, driver, status, self._schedule)
        self._commands = Commands(driver, self._poller, status, self._schedule, self.publish)
        self._commands.wake = settings.wake
        self._steps = Steps(driver, self._poller, status, self._schedule)
        self._jobs: deque[tuple[Job, asyncio.Future[Any], float]] = deque()
        self._refreshes: list[asyncio.Future[None]] = []
        self._idle: asyncio.Future[None] | None = None
        self._poll: asyncio.Timeout | None = None
        self._commanding = False
        self._stopped = False
        self._cued_at = -inf
        self._watch_until = -inf
        self._revision = driver.profile.revision
        self._told_of_lockout = False
        driver.on_push = self._on_push
        self.state = status.snapshot((), self._loop.time())

    @property
    def answering(self) -> bool:
        """False once the projector is given up for unreachable, however that is shown."""
        return not self._status.given_up

    @property
    def last_error(self) -> str | None:
        """The latest error from the driver, for diagnostics."""
        return self._poller.last_error

    def want(self, keys: Set[str] | None) -> None:
        """Poll only what these keys need, or with None, everything."""
        self._schedule.wanted = keys

    async def set(self, key: str, value: Value) -> None:
        """Set the power or a setting. Return once it is read back, or held."""
        value = self.driver.normalise(key, check_value(self._feature(key), value))
        if not (self._jobs or self._commanding or self._stopped or self._status.locked_out) and (
            self._commands.hold(key, value)
        ):
            self.publish()
            self._stir()
            return
        await self._submit(partial(self._commands.send, key, value))

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Send a step, a key or a timed lens move, once."""
        feature = self._feature(key)
        check_argument(feature, argument)
        await self._submit(partial(self._steps.trigger, feature, argument))

    async def drive_lens(self, axis: str, direction: int, seconds: float) -> None:
        """Move the lens for a time. Any other command ends the move early."""
        feature = self._feature(Key.LENS_MOVE)
        move = LensMove(axis, direction, seconds)
        check_argument(feature, move)
        await self._submit(partial(self._steps.drive_lens, feature, move, self._pause))

    async def send_raw(self, command: str) -> str:
        """Send one command in the protocol's own form, once, and return the reply."""
        reply: str = await self._submit(partial(self._steps.send_raw, command))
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
        now, status, claims = self._loop.time(), self._status, claims or {}
        self.pushes |= pushes
        status.claim(claims, now)
        claimed, power = claims.get(Key.POWER), status.power
        if pushes and isinstance(claimed, Power) and not (power and power.is_on == claimed.is_on):
            self._watch_until = now + WATCH
        if self._cued_at <= now:
            self._cued_at = max(now, self._cued_at + HURRIED)
            self._schedule.poll_fast_tier_at(self._cued_at)
        if not status.failures:
            self._schedule.note_cue(claims)
        self.publish()
        self._stir()

    async def run(self) -> None:
        """Work until cancelled."""
        try:
            while True:
                if not await self._work():
                    await self._rest()
                self.publish()
        finally:
            self._stopped = True
            self._commands.held.clear()
            for _, future, _ in self._jobs:
                _fail(future, Stopped("the projector is being unloaded"))
            self._end_refreshes()
            await self.driver.close()

    def _feature(self, key: str) -> Feature:
        feature = self.driver.profile.features.get(key)
        if feature is None or feature.kind is Kind.READING:
            raise Unsupported(f"this projector has no control for {key}")
        return feature

    async def _submit(self, job: Job) -> Any:
        if self._stopped:
            raise Stopped("the projector is being unloaded")
        future = self._loop.create_future()
        self._jobs.append((job, future, self._loop.time()))
        if self._poll and self._poll.when() is None:
            patience = 0 if self._status.failures else POLL_PATIENCE
            self._poll.reschedule(self._loop.time() + patience)
        self._stir()
        return await future

    async def _work(self) -> bool:
        """Do the most urgent thing. Return False if there is nothing to do."""
        now = self._loop.time()
        if self._jobs:
            await self._run_job(*self._jobs.popleft())
        elif self._commands.held and (held := self._commands.due(now)):
            await self._advance(held)
        elif self._status.locked_out:
            return False
        elif query := self._schedule.next(now, self._interval(), self._status.power):
            await self._run_poll(query)
        elif self._poller.has_doubts:
            self._schedule.poll_at(now)
        else:
            return False
        return True

    async def _run_job(self, job: Job, future: asyncio.Future[Any], since: float) -> None:
        if self._loop.time() > since + QUEUE_LIMIT:
            _fail(future, NotNow("earlier commands have taken over a minute"))
        if future.done():
            return
        self._commanding = True
        try:
            result = await job()
        except asyncio.CancelledError:
            _fail(future, Stopped("the projector is being unloaded"))
            raise
        except Exception as err:  # noqa: BLE001 - it is the caller's
            _fail(future, err)
        else:
            if not future.done():
                future.set_result(result)
        finally:
            self._commanding = False

    async def _advance(self, held: Held) -> None:
        try:
            await self._commands.advance(held)
        except ProjectorError as err:
            _LOGGER.warning("%s: gave up setting %s: %s", self.name, held.key, err)
            self.publish()
            self.on_failed(held.key, err)

    async def _run_poll(self, query: Query) -> None:
        try:
            async with asyncio.timeout(None) as self._poll:
                await self._poller.read(query)
        except TimeoutError:  # Cut short for a command.
            self._schedule.end_round()
            self._schedule.poll_at(self._loop.time())
        finally:
            self._poll = None

    async def _rest(self) -> None:
        """Hang up, and wait for the next thing to do."""
        self.publish()
        self._idle = self._loop.create_future()
        await self.driver.hang_up()
        if self._idle.done():
            return
        self._end_refreshes()
        if self._status.locked_out:
            await self._idle
            return
        now = self._loop.time()
        if self._is_hurried(now):
            self._schedule.poll_at(now + HURRIED)
        self._schedule.keep_pace(now, self._interval())
        await self._wait(self._idle, min(self._schedule.next_round, self._status.settled_at))

    async def _pause(self, seconds: float) -> None:
        """Wait inside a job, until the time is up or another job arrives."""
        until = self._loop.time() + seconds
        while not self._jobs and self._loop.time() < until:
            self._idle = self._loop.create_future()
            await self._wait(self._idle, until)

    async def _wait(self, idle: asyncio.Future[None], until: float) -> None:
        timer = self._loop.call_at(until, self._stir) if until < inf else None
        try:
            await idle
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
        interval = self._settings.scan_interval
        if self._status.given_up:
            doublings = min(self._status.failures - 1, 6)
            return max(interval, min(interval * 2**doublings, BACK_OFF_LIMIT))
        if self.pushes and not self._status.failures:
            return max(interval, PUSH_INTERVAL)
        return interval

    def _is_hurried(self, now: float) -> bool:
        status = self._status
        if self._commands.held:
            return True
        if status.power in (Power.WARMING_UP, Power.COOLING_DOWN):
            return status.expecting or now < status.reported_since + CHANGE_LIMIT
        # A change since the notification is the one that it announced.
        return now < self._watch_until and status.reported_since < self._watch_until - WATCH

    def _on_push(self, values: Values) -> None:
        self.pushes = True
        self._poller.take_push(values)
        self.publish()
        self._stir()

    def publish(self) -> None:
        """Tell the owner whatever has changed since the last time."""
        commands = self._commands
        state = self._status.snapshot(commands.pending if commands.held else (), self._loop.time())
        if state is not self.state:
            self.state = state
            self.on_state(state)
        if self._revision != self.driver.profile.revision:
            self._revision = self.driver.profile.revision
            self.on_profile()
        if self._status.locked_out and not self._told_of_lockout:
            self._told_of_lockout = True
            _LOGGER.warning("%s refuses the password; polling has stopped", self.name)
            self.on_locked_out()


def _fail(future: asyncio.Future[Any], error: Exception) -> None:
    if not future.done():
        future.set_exception(error)
