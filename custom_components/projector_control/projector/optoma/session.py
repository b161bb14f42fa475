"""The connection. It stays open, and a task listens to it, because events come at any time."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from math import inf

from ..driver import Target
from ..errors import NoReply, ProjectorError, Unreachable, WrongDevice
from ..link import Link, TcpLink, loop_time
from ..serial_link import SerialLink
from .codec import Line, Request, Said, Splitter

PORT = 23
BAUD_RATES = (9600, 19200, 115200, 38400, 57600, 14400)
# Optoma asks for over 200 ms between commands.
GAP = 0.25
REPLY_TIMEOUT = 3.0
# How long a reply that may not be the last word is given to be followed by another.
SECOND_THOUGHTS = 0.8
# For this long after a request went unanswered, its reply may still come.
DOUBT = 15.0
# How long a new connection is listened to for a login prompt: where a projector has been found
# before, at an unknown peer, and at one that has begun to say something else.
LISTEN_AGAIN, LISTEN, LISTEN_LONGER = 0.3, 1.5, 3.0

# Whether the text after `Ok` has the form of the value that was asked for.
type Fits = Callable[[str], bool]


class Session:
    """A link to one projector, or to one of several on a line."""

    def __init__(
        self, target: Target, on_event: Callable[[int], None], on_gap: Callable[[], None]
    ) -> None:
        """Do no I/O. `on_gap` is called when events may have been missed."""
        self._link: Link = (
            SerialLink(target.device, target.baud_rate or BAUD_RATES[0])
            if target.device
            else TcpLink(target.host or "", target.port or PORT)
        )
        self._is_serial = bool(target.device)
        self._is_local = self._is_serial and "://" not in str(target.device)
        self._on_event = on_event
        self._on_gap = on_gap
        self.control_id = target.control_id or 0
        # The peer has been listened to at length before, and asked for no login.
        self.familiar = False
        # Whether any byte has ever arrived, and whether one could only be an Optoma's.
        self.heard = self.proven = False
        self._splitter = Splitter()
        self._listener: asyncio.Task[None] | None = None
        self._failure: ProjectorError | None = None
        self._replies: list[Line] = []
        self._waiter: asyncio.Future[None] | None = None
        self._arrivals = 0
        self._busy_until = self._ended_at = self._doubt_until = -inf

    async def ask(
        self, request: Request, fits: Fits | None, seconds: float = REPLY_TIMEOUT
    ) -> Line:
        """Send a set, or with `fits` a read, once. Return the best that came in reply.

        To a read that may be a `P` that no value followed, or a value of the wrong form.
        """
        await self._get_ready()
        self._replies.clear()
        self._splitter.drop_old_input()
        self._link.send(request.encode(self.control_id))
        self._busy_until = deadline = loop_time() + seconds
        try:
            reply = await self._collect(fits, deadline)
        except BaseException as err:
            self._doubt_until = deadline + DOUBT
            if isinstance(err, ProjectorError):
                self._on_gap()
            # A new socket hears no late reply. A bridge may have died without a word.
            if not self._is_serial or (not self._is_local and seconds >= REPLY_TIMEOUT):
                self._fail(Unreachable("the connection was closed"))
            raise
        self._busy_until, self._ended_at = -inf, loop_time()
        return reply

    async def close(self) -> None:
        """End the connection and its task."""
        if listener := self._listener:
            listener.cancel()
            await asyncio.wait([listener])
            self._listener = None
        await self._link.close()

    async def _get_ready(self) -> None:
        if self._is_serial:  # A request that was cancelled is given its time.
            await self._wait(lambda: bool(self._replies), self._busy_until)
        if (wait := self._ended_at + GAP - loop_time()) > 0:
            await asyncio.sleep(wait)
        if self._listener is None or self._failure or not self._link.is_open:
            await self._open()

    async def _open(self) -> None:
        await self.close()
        self._on_gap()
        await self._link.open()
        self._splitter, self._failure, self._arrivals = Splitter(), None, 0
        self._listener = asyncio.create_task(self._listen(), name="Optoma listener")
        if not self._is_serial:
            self._doubt_until = -inf
            try:
                await self._listen_first()
            except BaseException:
                self._fail(Unreachable("the connection was closed"))
                raise

    async def _listen_first(self) -> None:
        """Port 23 is any device's login, and what is sent there counts as a user's name."""
        splitter, began = self._splitter, loop_time()
        seconds = LISTEN_AGAIN if self.familiar else LISTEN
        await self._wait(lambda: splitter.is_optoma, began + seconds)
        if self._arrivals:
            await self._wait(lambda: splitter.is_optoma, began + LISTEN_LONGER)
        if splitter.at_foreign_prompt and not splitter.is_optoma:
            self._refuse_login()
        if isinstance(self._failure, WrongDevice):
            raise self._failure
        if self._failure:
            raise Unreachable("the connection was closed at once: is Telnet on in the menu?")
        self.familiar = True

    def _refuse_login(self) -> None:
        self.familiar = False
        self._fail(WrongDevice("what answers asks for a login, so it is not an Optoma projector"))

    async def _collect(self, fits: Fits | None, deadline: float) -> Line:
        """Wait for a reply that settles the request. With earlier ones in doubt, take the last."""
        in_doubt = loop_time() < self._doubt_until
        best: Line | None = None
        settled = False
        while await self._wait(lambda: bool(self._replies), deadline):
            line = self._replies.pop(0)
            if fits is None:
                settles = line.said is not Said.VALUE
            else:  # A UHD35 says `P` first, and a UHD51A says nothing else to some reads.
                settles = line.said is Said.FAILED or (line.said is Said.VALUE and fits(line.value))
            if settles and not in_doubt:
                return line
            # A late `F` must not fail a set that a slow projector is about to accept.
            if best is None and (fits or line.said is Said.PASSED):
                deadline = loop_time() + SECOND_THOUGHTS
            if settles or (fits and not settled):
                best, settled = line, settles
        if best is None or isinstance(self._failure, WrongDevice):
            raise self._failure or NoReply("no reply in time")
        if not settled:
            self._doubt_until = loop_time() + REPLY_TIMEOUT
        return best

    async def _listen(self) -> None:
        try:
            while True:
                lines = self._splitter.feed(await self._link.receive(_take_all, inf))
                self._arrivals += 1
                self.heard = True
                self.proven |= self._splitter.is_optoma
                if self._splitter.wants_login and not self._is_serial:
                    self._refuse_login()
                    break
                for line in lines:
                    await self._take(line)
                self._wake()
        except ProjectorError as err:
            self.heard |= not isinstance(err, Unreachable)
            self._fail(NoReply(str(err)))
        except asyncio.CancelledError:
            await self._link.close()
            raise
        await self._link.close()

    async def _take(self, line: Line) -> None:
        if line.said is Said.EVENT:
            self._on_event(int(line.value))
            return
        self._replies = [*self._replies[-7:], line]
        if self._waiter:
            self._wake()
            await asyncio.sleep(0)  # The reply is dealt with ahead of an event that follows it.

    async def _wait(self, done: Callable[[], bool], deadline: float) -> bool:
        loop = asyncio.get_running_loop()
        while not (done() or self._failure or loop.time() >= deadline):
            self._waiter = loop.create_future()
            timer = loop.call_at(deadline, self._wake)
            try:
                await self._waiter
            finally:
                timer.cancel()
                self._waiter = None
        return done()

    def _wake(self) -> None:
        if self._waiter:
            with suppress(asyncio.InvalidStateError):
                self._waiter.set_result(None)

    def _fail(self, error: ProjectorError) -> None:
        """Give the connection up. The listener closes it."""
        if self._listener and not self._failure and self._listener is not asyncio.current_task():
            self._listener.cancel()
        self._failure = self._failure or error
        self._wake()


def _take_all(buffer: bytearray) -> bytes:
    data = bytes(buffer)
    buffer.clear()
    return data
