"""The calls of a companion's driver: its pace, its silences and its login.

The core waits and counts for a projector as a whole, which a companion does not speak for. So this
does the same in small, and turns what would cost the whole projector into a refusal.
"""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from math import inf

from .driver import Driver, Query
from .errors import BadPassword, NoReply, NotNow, ProjectorError, Refused, Unreachable
from .link import loop_time
from .model import Key, Power, Values

# How long the companion may keep one of the lead's commands waiting.
MOMENT = 1.0
# A silent companion is not polled for this long, which leaves one try in each slow round.
REST = 45.0
# How long it is silent, while the projector is on, before the owner is told.
TROUBLE_AFTER = 300.0
# How long a question is left out that goes unanswered while others are answered.
SHELF_LIFE = 600.0


class CompanionSilent(Refused):
    """The companion does not answer, while the projector does."""

    reason = NoReply.reason


class CompanionBarred(Refused):
    """The companion refuses its login, while the lead accepts its own."""

    reason = BadPassword.reason


class CompanionCalls:
    """The one place where a companion's driver is made to talk."""

    def __init__(self, driver: Driver, on_trouble: Callable[[ProjectorError | None], None]) -> None:
        """Call `on_trouble` with each new trouble, and with None when it first or again answers."""
        self._driver = driver
        self._on_trouble = on_trouble
        self.trouble: ProjectorError | None = None
        # Nothing at all is sent until then.
        self.quiet_until = -inf
        self._has_answered = False
        self._refusals = 0
        # The question that went unanswered, until the companion is heard again.
        self._doubt: str | None = None
        self._last_answered: Query | None = None
        self._shelved: dict[str, float] = {}
        self._silent_since = inf
        self._rest_until = self._spoke_at = self._hurried_at = -inf
        self._hung_up = True
        self._limit: asyncio.Timeout | None = None

    def hurry(self) -> None:
        """End the call under way, or one that is about to begin, within a moment."""
        self._hurried_at = loop_time()
        if self._limit and self._limit.when() is None:
            self._limit.reschedule(self._hurried_at + MOMENT)

    def relax(self) -> None:
        """Take note that the command which was waiting has had its turn."""
        self._hurried_at = -inf

    def start_over(self) -> None:
        """Forget its silences: many are silent only in standby, or until they have started."""
        self._rest_until, self._silent_since = -inf, inf
        self._shelved.clear()

    async def hang_up(self) -> None:
        """Give up its connection."""
        self._hung_up = True
        await self._driver.hang_up()

    async def read(self, query: Query) -> Values:
        """Ask one question, unless the companion or that question is being left in peace."""
        driver = self._driver
        if loop_time() < max(self._rest_until, self._shelved.get(query.name, -inf)):
            raise CompanionSilent(f"{driver.label} does not answer")
        asked = None
        try:
            if doubt := self._doubt:
                # Either that one question is never answered, or the companion has gone.
                with suppress(Refused):
                    await self.call(driver.read, self._last_answered or power_query(driver))
                if self._doubt != doubt and doubt not in driver.profile.answered:
                    self._shelved[doubt] = loop_time() + SHELF_LIFE
            asked = query.name
            values = await self.call(driver.read, query)
        except Unreachable as err:
            if asked and isinstance(err, NoReply):
                self._doubt = asked
            else:
                self._rest(err)
            raise CompanionSilent(f"{driver.label}: {err}") from err
        driver.profile.note(driver.profile.answered, query.name)
        self._last_answered = query
        return values

    async def call[*A, T](
        self, method: Callable[[*A], Awaitable[T]], *args: *A, repeatable: bool = True
    ) -> T:
        """Call the driver at its pace. `Unreachable` is left to the caller."""
        driver, now, began = self._driver, loop_time(), False
        if isinstance(self.trouble, BadPassword):
            raise CompanionBarred(f"{driver.label}: {self.trouble}")
        if now < self.quiet_until:
            raise NotNow("the projector has just been switched off")
        gap = max(driver.pace.gap, driver.pace.reconnect_gap if self._hung_up else 0)
        patience = MOMENT if now < self._hurried_at + MOMENT else None
        try:
            async with asyncio.timeout(patience) as self._limit:
                if (wait := self._spoke_at + gap - now) > 0:
                    await asyncio.sleep(wait)
                began, self._hung_up = True, False
                result = await method(*args)
        except TimeoutError:
            self._limit = None
            await self.hang_up()
            if began and not repeatable:
                raise CompanionSilent(f"{driver.label} did not answer in time") from None
            raise NotNow("another command could not wait") from None
        except BadPassword as err:
            self._refusals += 1
            if self._refusals >= driver.login.refusals:
                self._tell(err)
            self._limit = None
            await self.hang_up()
            raise CompanionBarred(f"{driver.label}: {err}") from err
        except Refused:
            self._heard()
            raise
        finally:
            self._limit = None
            if began:
                self._spoke_at = loop_time()
        self._heard()
        return result

    def _heard(self) -> None:
        self._refusals, self._doubt = 0, None
        self._rest_until, self._silent_since = -inf, inf
        if self.trouble or not self._has_answered:
            self._has_answered = True
            self._tell(None)

    def _rest(self, error: Unreachable) -> None:
        now = loop_time()
        self._rest_until = now + max(REST, self._driver.pace.rest_after_silence)
        if self._driver.power is Power.ON:
            self._silent_since = min(self._silent_since, now)
            if now >= self._silent_since + TROUBLE_AFTER and not self.trouble:
                self._tell(error)

    def _tell(self, trouble: ProjectorError | None) -> None:
        self.trouble = trouble
        self._on_trouble(trouble)


def power_query(driver: Driver) -> Query:
    """Return the question that every projector answers in every state."""
    return next(query for query in driver.queries() if Key.POWER in query.keys)
