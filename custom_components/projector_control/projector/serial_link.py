"""A serial line to a projector: local, or through any bridge that serialx knows."""

import asyncio
from contextlib import suppress
import errno
import re

import serialx
from serialx.common import UnknownUriScheme

from .errors import (
    NoConnection,
    NoReply,
    ProjectorError,
    SerialPortBusy,
    SerialPortDenied,
    SerialPortMissing,
    Unreachable,
)
from .link import REPLY_LIMIT, Link, Parser, Stream, describe, loop_time

OPEN_TIMEOUT = 8.0
CLOSE_TIMEOUT = 3.0
# A bridge can die without closing its socket, so this many silences in a row reopen the port.
SILENCES_BEFORE_REOPENING = 3
# One is enough once tries are this many seconds apart: each on a dead socket would cost a back-off.
PAUSE_BEFORE_REOPENING = 15.0
# Home Assistant may start us before ESPHome, whose serial proxy gets this long to load.
PROXY_LOAD_TIME = 60.0
PROXY_RETRY = 1.0


class SerialLink(Link):
    """A serial port, which stays open between polls.

    Closing a port does not stop a late reply as closing a socket does. So the next request waits
    until an abandoned one is answered or due, and `in_doubt` tells the driver if it never was.
    """

    def __init__(
        self, device: str, baud_rate: int, *, even_parity: bool = False, limit: int = REPLY_LIMIT
    ) -> None:
        """Aim at a port, with eight data bits and one stop bit."""
        super().__init__(limit)
        self._device = device
        self._is_bridged = "://" in device
        self._baud_rate = baud_rate
        self._channel = ("serial", baud_rate)
        self._parity = serialx.Parity.EVEN if even_parity else serialx.Parity.NONE
        self._transport: serialx.BaseSerialTransport | None = None
        self._abandoned: tuple[Parser[object], float] | None = None
        self._silences = 0
        self._reopen_at = 0.0
        self._proxy_due: float | None = None

    @property
    def is_open(self) -> bool:
        """Whether the port is open and worth keeping."""
        if self._silences and self._is_bridged and loop_time() > self._reopen_at:
            return False
        return super().is_open and self._silences < SILENCES_BEFORE_REOPENING

    def send(self, data: bytes) -> None:
        """Write without waiting for a reply."""
        try:
            super().send(data)
        except ProjectorError:
            raise
        except Exception as err:  # ESPHome's client lets errors of its own through.
            self._stream = None
            raise Unreachable(f"the serial port cannot be written to ({_cause(err)})") from err

    def expect(self, parse: Parser[object], deadline: float) -> None:
        """Keep the next request back for a reply that may still be on its way."""
        self._abandon(parse, deadline)

    async def settle(self) -> None:
        """Wait out an abandoned request. Afterwards `in_doubt` is up to date."""
        if self._abandoned and self._stream:
            try:
                await self._stream.read(*self._abandoned)
            except ProjectorError:
                self.in_doubt = True
        self._abandoned = None

    async def exchange[T](self, request: bytes, parse: Parser[T], seconds: float) -> T:
        """Send one request once the line is free, and wait for its reply."""
        await self.settle()
        try:
            reply = await super().exchange(request, parse, seconds)
        except NoReply:
            self._silences += 1
            self._reopen_at = loop_time() + PAUSE_BEFORE_REOPENING
            raise
        self._silences = 0
        return reply

    async def hang_up(self) -> None:
        """Keep the port: nobody else can use the line, and opening it is slow."""

    async def close(self) -> None:
        """Close the port, and wait until it can be opened again."""
        if self._stream:
            self._stream.tap = None
        self._stream = None
        self.in_doubt = self.in_doubt or self._abandoned is not None
        self._abandoned = None
        self._silences = 0
        if transport := self._transport:
            with suppress(OSError, serialx.SerialException):
                # Nobody waits for what is unsent, and a gentle close of an RFC 2217 bridge that
                # has hung would wait for its acknowledgement for ever.
                if not transport.is_closing():
                    transport.abort()
                async with asyncio.timeout(CLOSE_TIMEOUT):
                    await asyncio.shield(transport.wait_closed())
            # Only now, so that the next open waits for a close that was cancelled.
            self._transport = None

    async def _connect(self, stream: Stream) -> None:
        while True:
            try:
                async with asyncio.timeout(OPEN_TIMEOUT):
                    self._transport, _ = await serialx.create_serial_connection(
                        asyncio.get_running_loop(),
                        lambda: stream,
                        self._device,
                        baudrate=self._baud_rate,
                        parity=self._parity,
                    )
                break
            except Exception as err:  # Each serialx back end raises errors of its own.
                if not self._awaits_proxy(err):
                    raise _translate(err, local=not self._is_bridged) from err
            await asyncio.sleep(PROXY_RETRY)
            stream.lost = False  # serialx reports a failed opening as a lost connection.
        stream.transport, self._proxy_due = self._transport, None

    def _awaits_proxy(self, err: Exception) -> bool:
        """Whether a proxy is loading and within its time, which it gets once in each outage."""
        if not _is_loading(err):
            return False
        self._proxy_due = self._proxy_due or loop_time() + PROXY_LOAD_TIME
        return loop_time() < self._proxy_due

    def _abandon(self, parse: Parser[object], deadline: float) -> None:
        self._abandoned = (parse, deadline)


def _is_loading(err: Exception) -> bool:
    """Home Assistant's two ways to say so are of types that cannot be imported here."""
    return bool(re.fullmatch(r"ESPHome .*not loaded( yet)?", str(err)))


def _translate(err: Exception, *, local: bool) -> Unreachable:
    code = err.errno if isinstance(err, OSError) else None
    if _is_loading(err):
        return NoConnection("the ESPHome device that has the serial port is not loaded")
    if code == errno.EBUSY:
        return SerialPortBusy("another program is using the serial port")
    if local and code in (errno.EACCES, errno.EPERM):
        return SerialPortDenied("no permission to open the serial port")
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.ENOTDIR, errno.EISDIR):
        return SerialPortMissing("the serial port does not exist")
    return NoConnection(f"the serial port cannot be opened ({_cause(err)})")


def _cause(err: Exception) -> str:
    """Name a failure without quoting it: the back ends quote the URL, which can hold a key."""
    match err:
        case OSError(errno=errno.ENOTTY):
            return "it is not a serial port"
        case OSError(errno=int()):
            return describe(err)
        case TimeoutError():
            return "no answer in time"
        case OSError():
            return "the bridge cannot be reached"
        case UnknownUriScheme():
            return "unknown kind of URL"
        case ValueError():
            return "its URL is wrong or incomplete"
    return type(err).__name__
