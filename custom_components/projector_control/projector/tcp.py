"""A TCP connection to an IP address, straight on the event loop's selector.

A fleet opens a connection for each poll, and asyncio's own set-up and tear-down, with their timers
and extra turns of the loop, are then about a quarter of the idle processor time. Requests are
a few bytes, so nothing here buffers them.
"""

import asyncio
import errno
from functools import lru_cache
from ipaddress import ip_address
import os
import socket

RECEIVE_SIZE = 8192


@lru_cache(maxsize=8192)
def family_of(host: str) -> socket.AddressFamily | None:
    """Return the family of a plain IP address, or None for a host that has to be looked up."""
    try:
        version = ip_address(host).version
    except ValueError:
        return None
    return None if "%" in host else socket.AF_INET if version == 4 else socket.AF_INET6


class Connection(asyncio.Transport):
    """Feeds a protocol, as asyncio's transport does. Closing it takes effect at once."""

    __slots__ = ("_loop", "_protocol", "_socket")

    def __init__(self, family: socket.AddressFamily, protocol: asyncio.Protocol) -> None:
        """Make the socket."""
        self._loop = asyncio.get_running_loop()
        self._protocol = protocol
        self._socket = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)

    async def connect(self, host: str, port: int, seconds: float) -> None:
        """Connect, or raise `TimeoutError` or another `OSError` and release the socket."""
        loop, own = self._loop, self._socket
        try:
            own.setblocking(False)
            own.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if (error := own.connect_ex((host, port))) == errno.EINPROGRESS:
                error = await self._outcome(seconds)
            if error:
                raise OSError(error, os.strerror(error))
        except BaseException:
            own.close()
            raise
        loop.add_reader(own.fileno(), self._read)
        self._protocol.connection_made(self)

    def write(self, data: bytes | bytearray | memoryview) -> None:
        """Send a request. If it does not fit, the peer has long since stopped reading."""
        try:
            self._socket.sendall(data)
        except OSError:
            self.close()
            raise

    def close(self) -> None:
        """Release the socket, and tell the protocol."""
        if (descriptor := self._socket.fileno()) >= 0:
            self._loop.remove_reader(descriptor)
            self._socket.close()
            self._protocol.connection_lost(None)

    abort = close

    async def _outcome(self, seconds: float) -> int:
        loop, descriptor = self._loop, self._socket.fileno()
        ended: asyncio.Future[bool] = loop.create_future()

        def end(in_time: bool) -> None:
            if not ended.done():
                ended.set_result(in_time)

        loop.add_writer(descriptor, end, True)
        timer = loop.call_later(seconds, end, False)
        try:
            if not await ended:
                return errno.ETIMEDOUT
        finally:
            timer.cancel()
            loop.remove_writer(descriptor)
        return self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)

    def _read(self) -> None:
        try:
            data = self._socket.recv(RECEIVE_SIZE)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if data:
            self._protocol.data_received(data)
        else:
            self.close()
