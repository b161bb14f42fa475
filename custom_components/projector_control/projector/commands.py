"""Carry out one step of a wish, and tell the plan what came of it."""

import asyncio
import logging

from .driver import Driver
from .errors import NoReply, ProjectorError, Unreachable
from .line import Line
from .model import RECALL_KEYS, Key
from .plan import RESEND, Plan
from .poller import Poller
from .schedule import Schedule
from .timing import Timing
from .wishes import Stage, Wish

_LOGGER = logging.getLogger(__name__)


class Commands:
    """Writes, and reads back."""

    def __init__(
        self,
        name: str,
        driver: Driver,
        line: Line,
        poller: Poller,
        schedule: Schedule,
        timing: Timing,
        plan: Plan,
    ) -> None:
        """Use `name` in the log."""
        self._name = name
        self._driver = driver
        self._line = line
        self._poller = poller
        self._schedule = schedule
        self._timing = timing
        self._plan = plan
        self._now = asyncio.get_running_loop().time

    async def advance(self, wish: Wish) -> None:
        """Make the one call that a wish needs next."""
        if wish.stage is Stage.ASK or self._plan.must_ask(wish):
            if await self._poller.read_power():
                self._plan.asked(wish, self._now())
            else:
                error = self._poller.read_error or NoReply("it does not say who it is")
                self._plan.unheard(wish, error, self._now())
        elif wish.stage is Stage.WRITE:
            await self._write(wish)
        else:
            await self._check(wish)

    async def _write(self, wish: Wish) -> None:
        key, driver, error = wish.key, self._driver, None
        try:
            if key in RECALL_KEYS:
                await self._line.call(key, driver.trigger, key)
            else:
                await self._line.call(f"{key}={wish.value}", driver.write, key, wish.value)
        except ProjectorError as err:
            _LOGGER.debug("%s: set %s to %s, and got %r", self._name, key, wish.value, err)
            error = err
        else:
            _LOGGER.debug("%s: set %s to %s", self._name, key, wish.value)
        sent_at = wish.last_sent
        self._plan.wrote(wish, error, self._now())
        if key == Key.POWER and wish.last_sent != sent_at:
            self._timing.commanded(self._now())
        if isinstance(error, Unreachable):
            self._poller.note_loss(error)
        if wish.stage is Stage.DONE:  # Replaced meanwhile, and perhaps carried out.
            self._schedule.ask_first([key])

    async def _check(self, wish: Wish) -> None:
        key, profile = wish.key, self._driver.profile
        feature = profile.features.get(key)
        query = None if feature and feature.assumed else self._schedule.query_for(key)
        found = error = None
        if query:
            found = (await self._poller.read(query, hurried=True)).get(key)
            # A question that it has never answered has not been lost on the way.
            error = self._poller.read_error if query.name in profile.answered else None
        elif key in RECALL_KEYS and wish.sends and not wish.error:
            found = wish.value
        self._plan.checked(wish, found, error, self._now())
        if wish.stage is Stage.DONE and wish.sends and feature:
            if found is None and not feature.assumed:
                self._schedule.poll_fast_tier_at(self._now() + RESEND)
            covered = query.keys if query else frozenset()
            self._schedule.ask_first(key for key in feature.affects if key not in covered)
