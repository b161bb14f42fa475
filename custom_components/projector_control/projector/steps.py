"""Commands that are sent at most once: steps, keys, lens moves and raw commands."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from math import inf

from .driver import Driver
from .errors import Garbled, NoReply, NotNow, ProjectorError, ProjectorOff, Refused, Unreachable
from .line import Line
from .model import LENS_STEP_SECONDS, Argument, Feature, LensMove, Power
from .poller import Poller
from .power import PowerMachine
from .schedule import Schedule

# A stop does no harm when repeated, and a lens that keeps moving does.
STOP_TRIES = 3
STOP_RETRY = 0.2


class Unsent(Exception):
    """The step has not left, so it may be tried again."""

    def __init__(self, error: ProjectorError) -> None:
        """Keep what its caller is to hear if it never does."""
        self.error = error


class Steps:
    """Sends them, and reads what they changed."""

    def __init__(
        self, driver: Driver, line: Line, poller: Poller, power: PowerMachine, schedule: Schedule
    ) -> None:
        """Share the controller's parts."""
        self._driver = driver
        self._poller = poller
        self._line = line
        self._power = power
        self._schedule = schedule
        self._now = asyncio.get_running_loop().time
        self._sent_at = -inf

    async def trigger(self, feature: Feature, argument: Argument) -> None:
        """Send one trigger."""
        await self._send(feature, argument)
        await self._read_effects(feature)

    async def drive_lens(
        self, feature: Feature, move: LensMove, pause: Callable[[float], Awaitable[None]]
    ) -> None:
        """Let the projector time the move if it can. Otherwise start it, and stop it."""
        if move.seconds is None or move.seconds in LENS_STEP_SECONDS:
            await self.trigger(feature, move)
            return
        moving = True
        try:
            await self._send(feature, replace(move, seconds=None))
            await pause(move.seconds)
        except Refused, Unsent:
            moving = False
            raise
        except asyncio.CancelledError:
            # An error from the stop must not take the place of the cancellation.
            moving = False
            with suppress(ProjectorError):
                await self._stop_lens(feature, move.axis)
            raise
        finally:
            if moving:
                await self._stop_lens(feature, move.axis)
        await self._read_effects(feature)

    async def send_raw(self, command: str) -> str:
        """Send a command of the user's own, which may have changed anything."""
        try:
            return await self._call("send_command", self._driver.send_raw, command)
        finally:
            self._schedule.poll_fast_tier_at(self._now())

    async def _send(self, feature: Feature, argument: Argument) -> None:
        if (wait := self._sent_at + feature.gap - self._now()) > 0:
            await asyncio.sleep(wait)
        try:
            await self._call(feature.key, self._driver.trigger, feature.key, argument)
        except Refused as err:
            await self._poller.read_power()
            if self._power.is_off:
                raise ProjectorOff(str(err)) from err
            if self._power.shown is Power.WARMING_UP:
                raise NotNow("the projector is warming up") from err
            raise
        except Unreachable, Garbled:
            self._schedule.poll_fast_tier_at(self._now())
            raise
        finally:
            self._sent_at = self._now()

    async def _call[*A, T](self, name: str, method: Callable[[*A], Awaitable[T]], *args: *A) -> T:
        """Send something to our own projector, and to no other."""
        if not (
            self._power.in_touch or self._driver.target.device or await self._poller.read_power()
        ):
            error = self._poller.read_error or Unreachable("it does not say who it is")
            if not isinstance(error, Unreachable):
                raise error
            raise Unsent(Unreachable(str(error)) if isinstance(error, NoReply) else error)
        try:
            return await self._line.call(name, method, *args)
        except NoReply:
            raise
        except Unreachable as err:
            self._power.missed(self._now(), hurried=True)
            self._poller.note_loss(err)
            raise Unsent(err) from err

    async def _stop_lens(self, feature: Feature, axis: str) -> None:
        stop = LensMove(axis, 0)
        for tries_left in reversed(range(STOP_TRIES)):
            try:
                await self._line.call(feature.key, self._driver.trigger, feature.key, stop)
            except Unreachable, Garbled, NotNow:
                if not tries_left:
                    raise
                await asyncio.sleep(STOP_RETRY)
            else:
                return

    async def _read_effects(self, feature: Feature) -> None:
        """Read the first thing that a trigger changes now, and the rest before the next poll."""
        if queries := self._schedule.queries_for(feature.affects):
            await self._poller.read(queries[0])
            self._schedule.ask_first(set(feature.affects) - queries[0].keys)
