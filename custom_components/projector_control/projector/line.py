"""The one place where the driver is called: at its pace, within its login's limit, on record."""

import asyncio
from collections.abc import Awaitable, Callable
import logging
from math import inf

from .driver import Driver
from .errors import BadPassword, Garbled, ProjectorError, Refused
from .power import Contact, Event, PowerMachine
from .recognition import Recognition
from .record import Record

_LOGGER = logging.getLogger(__name__)


class Line:
    """Calls the driver, and raises nothing but `ProjectorError`s."""

    def __init__(
        self,
        name: str,
        driver: Driver,
        power: PowerMachine,
        recognition: Recognition,
        sockets: asyncio.Semaphore | None = None,
    ) -> None:
        """Use `name` in the log."""
        self._name = name
        self._driver = driver
        self._power = power
        self._recognition = recognition
        self._now = asyncio.get_running_loop().time
        self.record = Record()
        self.last_error: str | None = None
        self._free_at = -inf
        self._sockets = sockets
        self._has_socket = self._is_used = False
        self._logged_a_bug = False

    async def call[*A, T](
        self, name: str, method: Callable[[*A], Awaitable[T]], *args: *A, command: bool = True
    ) -> T:
        """Make one call, which the record knows by `name`."""
        if self._power.contact is not Contact.HEARD:
            if self._power.contact is Contact.LOCKED_OUT:
                raise BadPassword("the password was refused")
            self._recognition.doubt()
        driver, record = self._driver, self.record
        # Another controller's connection can replace the token of a good login.
        may_retry = driver.login.refusals > 1
        while True:
            if (wait := self._free_at - self._now()) > 0:
                await asyncio.sleep(wait)
            if self._sockets and not self._has_socket:
                self._has_socket = await self._sockets.acquire()
            record.begin(name, driver.power, command=command)
            try:
                result = await method(*args)
            except BaseException as err:
                self._end(err)
                if not isinstance(err, Exception):
                    raise
                if not (may_retry and isinstance(err, BadPassword)):
                    raise await self._note(err) from err.__cause__
            else:
                self._end(None)
                return result
            may_retry = False
            await self.hang_up()

    async def hang_up(self) -> None:
        """Free the projector's socket."""
        if self._is_used:
            self._is_used = False
            await self._driver.hang_up()
            if gap := self._driver.pace.reconnect_gap:
                self._free_at = max(self._free_at, self._now() + gap)
        self._give_socket_back()

    async def make_way(self) -> None:
        """Hang up if other projectors wait for a socket. The next call then waits its turn."""
        if self._sockets and self._has_socket and self._sockets.locked():
            await self.hang_up()

    async def close(self) -> None:
        """Release everything for good."""
        self._give_socket_back()
        await self._driver.close()

    def _give_socket_back(self) -> None:
        if self._sockets and self._has_socket:
            self._has_socket = False
            self._sockets.release()

    def _end(self, error: BaseException | None) -> None:
        self.record.end(error)
        self._is_used = True
        pace = self._driver.pace
        # A call that got no answer has most likely cost the connection.
        lost = error is not None and not isinstance(error, Refused)
        if gap := max(pace.gap, pace.reconnect_gap) if lost else pace.gap:
            self._free_at = self._now() + gap

    async def _note(self, err: Exception) -> ProjectorError:
        if not isinstance(err, ProjectorError):
            if not self._logged_a_bug:
                self._logged_a_bug = True
                _LOGGER.error("Unexpected error in the driver of %s", self._name, exc_info=err)
            await self.hang_up()
            return Garbled(f"unexpected {type(err).__name__}")
        self.last_error = f"{type(err).__name__}: {err}"
        if isinstance(err, BadPassword):
            self._power.feed(Event.REFUSED_LOGIN, self._now())
        return err
