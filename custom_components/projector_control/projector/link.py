"""A byte stream to a projector: one exchange at a time, with deadlines and a size limit."""

from abc import ABC, abstractmethod
import asyncio
from asyncio.selector_events import BaseSelectorEventLoop
from collections.abc import Callable
import os
import socket
from typing import cast

from .errors import Garbled, NoConnection, NoReply, PortClosed, UnknownHost, Unreachable
from .record import Tap, tap
from .tcp import Connection, family_of

CONNECT_TIMEOUT = 4.0
REPLY_LIMIT = 4096

# Takes what it understands, or wants to skip, off the front of the buffer. None asks for more.
type Parser[T] = Callable[[bytearray], T | None]


class Stream(asyncio.Protocol):
    """What has arrived on one connection."""

    def __init__(self, limit: int) -> None:
        """Keep at most `limit` bytes of one reply."""
        self.transport: asyncio.Transport | None = None
        self.buffer = bytearray()
        self.room = self._limit = limit
        self.lost = False
        self.tap: Tap | None = None
        self._waiter: asyncio.Future[None] | None = None
        self._timer: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        """Keep the transport."""
        self.transport = cast("asyncio.Transport", transport)
        if self.tap:
            self.tap.opened()

    def data_received(self, data: bytes) -> None:
        """Keep what fits, and stop listening to a peer that goes past the limit."""
        if self.tap:
            self.tap.received(data)
        self.buffer += data[: max(self.room, 0)]
        self.room -= len(data)
        if self.room < 0 and self.transport:
            self.lost = True
            self.transport.abort()
        self._wake()

    def connection_lost(self, exc: Exception | None) -> None:
        """Wake the reader."""
        if self.tap and not self.lost:
            self.tap.closed()
        self.lost = True
        self._stop_timer()
        self._wake()

    def discard(self) -> None:
        """Forget what has arrived."""
        self.buffer.clear()
        self.room = self._limit

    async def read[T](self, parse: Parser[T], deadline: float) -> T:
        """Wait until `parse` finds something."""
        loop = asyncio.get_running_loop()
        while True:
            if self.buffer and (found := parse(self.buffer)) is not None:
                if self.room >= 0:
                    self.room = self._limit - len(self.buffer)
                return found
            if self.room < 0:
                raise Garbled(f"the reply is longer than {self._limit} bytes")
            if self.lost:
                raise NoReply("the connection was closed")
            if loop.time() >= deadline:
                raise NoReply("no reply in time")
            self._waiter = loop.create_future()
            # An earlier exchange's timer serves until it rings, which saves a poll most of them.
            if self._timer is None or self._timer.when() > deadline:
                self._stop_timer()
                self._timer = loop.call_at(deadline, self._ring)
            try:
                await self._waiter
            finally:
                self._waiter = None
                if type(self.transport) is not Connection:  # It may never tell of its end.
                    self._stop_timer()

    def _stop_timer(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _ring(self) -> None:
        self._timer = None
        self._wake()

    def _wake(self) -> None:
        if self._waiter and not self._waiter.done():
            self._waiter.set_result(None)


class Link(ABC):
    """A connection that can be opened, used and closed any number of times."""

    # What a record calls it: the kind of link, and the port or rate.
    _channel: tuple[str, int] = ("tcp", 0)

    def __init__(self, limit: int) -> None:
        """Allow replies of up to `limit` bytes."""
        self._limit = limit
        self._stream: Stream | None = None
        # An earlier request may still be answered. Only a serial line sets this; the driver clears
        # it once it has seen a reply that can only belong to its latest request.
        self.in_doubt = False

    @property
    def is_open(self) -> bool:
        """Whether there is a connection that the peer has not closed."""
        return self._stream is not None and not self._stream.lost

    async def open(self) -> None:
        """Make a new connection, in place of any that there is."""
        await self.close()
        stream = Stream(self._limit)
        stream.tap = tap(*self._channel)
        await self._connect(stream)
        self._stream = stream

    def send(self, data: bytes) -> None:
        """Write without waiting for a reply."""
        stream = self._stream
        if stream is None or stream.lost or stream.transport is None:
            raise Unreachable("the connection was closed")
        if stream.tap:
            stream.tap.sent(data)
        try:
            stream.transport.write(data)
        except OSError as err:
            stream.lost = True
            raise Unreachable(describe(err)) from err

    async def receive[T](self, parse: Parser[T], seconds: float) -> T:
        """Wait for a reply. If that fails or is cancelled, the reply cannot turn up later."""
        if self._stream is None:
            raise Unreachable("the connection was closed")
        deadline = loop_time() + seconds
        try:
            return await self._stream.read(parse, deadline)
        except BaseException:
            self._abandon(parse, deadline)
            raise

    async def exchange[T](self, request: bytes, parse: Parser[T], seconds: float) -> T:
        """Drop whatever came unasked, send one request, and wait for its reply."""
        if self._stream:
            self._stream.discard()
        self.send(request)
        return await self.receive(parse, seconds)

    async def hang_up(self) -> None:
        """Free the projector's socket for other controllers."""
        await self.close()

    @abstractmethod
    async def close(self) -> None:
        """Close the connection, if there is one."""

    @abstractmethod
    async def _connect(self, stream: Stream) -> None:
        """Attach the stream to a new transport."""

    @abstractmethod
    def _abandon(self, parse: Parser[object], deadline: float) -> None:
        """Keep the reply that nobody waits for from answering the next request."""


class TcpLink(Link):
    """A TCP connection."""

    def __init__(self, host: str, port: int, limit: int = REPLY_LIMIT) -> None:
        """Aim at a host name, or an IPv4 or IPv6 address."""
        super().__init__(limit)
        self._host = host
        self._port = port
        self._channel = ("tcp", port)
        self._closing = False

    async def close(self) -> None:
        """Close the connection, if there is one."""
        self._drop()
        if self._closing:
            self._closing = False
            # asyncio closes the socket on its next turn. A projector with one socket must see
            # that before it sees the next connection.
            await asyncio.sleep(0)

    async def _connect(self, stream: Stream) -> None:
        loop = cast("asyncio.BaseEventLoop", asyncio.get_running_loop())
        try:
            if (family := family_of(self._host)) and isinstance(loop, BaseSelectorEventLoop):
                await Connection(family, stream).connect(self._host, self._port, CONNECT_TIMEOUT)
                return
            async with asyncio.timeout(CONNECT_TIMEOUT):
                await loop.create_connection(
                    lambda: stream, self._host, self._port, all_errors=True
                )
        except TimeoutError as err:
            raise NoConnection(f"no answer from {self._host}") from err
        except (socket.gaierror, ValueError) as err:
            raise UnknownHost(f"the name {self._host} does not resolve") from err
        except (OSError, ExceptionGroup) as err:
            causes = err.exceptions if isinstance(err, ExceptionGroup) else (err,)
            if any(isinstance(cause, ConnectionRefusedError) for cause in causes):
                raise PortClosed(f"port {self._port} is closed") from err
            raise NoConnection(describe(causes[0])) from err

    def _abandon(self, parse: Parser[object], deadline: float) -> None:
        self._drop()

    def _drop(self) -> None:
        stream, self._stream = self._stream, None
        if stream and stream.transport:
            self._closing = not isinstance(stream.transport, Connection)
            stream.tap = None
            stream.transport.close()


def loop_time() -> float:
    """Return the time on the event loop's clock."""
    return asyncio.get_running_loop().time()


def describe(err: BaseException) -> str:
    """Return the operating system's own words for an error."""
    if isinstance(err, OSError) and err.errno and err.errno > 0:
        return os.strerror(err.errno)
    return str(err) or type(err).__name__
