"""GET requests over UDP. Each has a socket of its own, so nothing is held between them."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
import secrets
import socket
from typing import Protocol, cast

from ..errors import (
    BadPassword,
    Garbled,
    NoReply,
    PasswordRequired,
    PortClosed,
    Refused,
    UnknownHost,
    Unreachable,
)
from ..link import CONNECT_TIMEOUT, REPLY_LIMIT, describe
from ..profile import Profile
from ..record import Tap, tap
from .messages import AUTHORIZATION_ERROR, NO_SUCH_NAME, Data, Reply, Version

# For each datagram. A request is sent twice in each version, since UDP loses some.
REPLY_TIMEOUT = 1.5


class Codec(Protocol):
    """The module `codec`."""

    encode_get: Callable[[Version, str, int, Sequence[str]], bytes]
    decode_reply: Callable[[bytes], Reply]


async def load_codec() -> Codec:
    """Import pysnmp, off the event loop."""
    loop = asyncio.get_running_loop()
    try:
        return cast("Codec", await loop.run_in_executor(None, import_module, ".codec", __package__))
    except ImportError as err:
        raise Unreachable(f"pysnmp cannot be loaded: {err}") from err


class _Inbox(asyncio.DatagramProtocol):
    """Waits for the reply to one request, and passes over everything else."""

    def __init__(self, codec: Codec, request_id: int, wire: Tap | None) -> None:
        self.outcome: asyncio.Future[Reply | Exception] = asyncio.Future()
        self.garbled: Garbled | None = None
        self._codec = codec
        self._request_id = request_id
        self._wire = wire

    def datagram_received(self, data: bytes, addr: object) -> None:
        if self._wire:
            self._wire.received(data)
        try:
            if len(data) > REPLY_LIMIT:
                raise Garbled(f"the reply is longer than {REPLY_LIMIT} bytes")
            reply = self._codec.decode_reply(data)
        except Garbled as err:
            self.garbled = err
            return
        if reply.request_id == self._request_id:
            self._finish(reply)

    def error_received(self, exc: Exception) -> None:
        self._finish(exc)

    def _finish(self, outcome: Reply | Exception) -> None:
        if not self.outcome.done():
            self.outcome.set_result(outcome)


class Client:
    """Reads objects from one agent, in whichever version it answers."""

    def __init__(self, host: str, port: int, community: str | None, profile: Profile) -> None:
        """Keep the version that works in `profile`."""
        self._host = host
        self._port = port
        self._community = community
        self._profile = profile
        self._codec: Codec | None = None

    async def get(self, oids: Sequence[str]) -> Data:
        """Return those of the objects that the agent has."""
        reply = await self.exchange(oids)
        if not reply.error:
            return reply.data
        if len(oids) == 1:
            if reply.error == NO_SUCH_NAME:
                return {}
            raise Refused(f"the projector answered {reply.error_name}")
        # One missing object fails a whole v1 request, and the reply says which.
        if reply.error == NO_SUCH_NAME and 1 <= reply.error_index <= len(oids):
            return await self.get([*oids[: reply.error_index - 1], *oids[reply.error_index :]])
        data: Data = {}
        for oid in oids:
            with suppress(Refused):
                data |= await self.get([oid])
        return data

    async def exchange(self, oids: Sequence[str]) -> Reply:
        """Send one GET, and return the response."""
        if not self._community:
            raise PasswordRequired("SNMP needs the projector's read community as the password")
        codec = self._codec = self._codec or await load_codec()
        request_id = secrets.randbelow(2**31)
        wire = tap("udp", self._port)
        inbox = _Inbox(codec, request_id, wire)
        first, second = Version.V2C, Version.V1
        if self._profile.memory.get("version") == second.name:
            first, second = second, first
        transport = await self._open(inbox)
        try:
            for version in (first, first, second, second):
                request = codec.encode_get(version, self._community, request_id, oids)
                if wire:
                    wire.sent(request)
                transport.sendto(request)
                await asyncio.wait([inbox.outcome], timeout=REPLY_TIMEOUT)
                if inbox.outcome.done():
                    return self._accept(inbox.outcome.result())
        finally:
            transport.abort()
        raise inbox.garbled or NoReply(
            "no SNMP reply: a projector also stays silent when the community (the password) is "
            "wrong, or when SNMP is switched off"
        )

    def _accept(self, outcome: Reply | Exception) -> Reply:
        if isinstance(outcome, ConnectionRefusedError):
            raise PortClosed(f"UDP port {self._port} is closed") from outcome
        if isinstance(outcome, Exception):
            raise Unreachable(describe(outcome)) from outcome
        if outcome.error == AUTHORIZATION_ERROR:
            raise BadPassword("the community is not allowed to read")
        self._profile.remember("version", outcome.version.name)
        return outcome

    async def _open(self, inbox: _Inbox) -> asyncio.DatagramTransport:
        loop = asyncio.get_running_loop()
        # UDP cannot tell which of a name's addresses listens, and Sony's agent is IPv4 only.
        families = (socket.AF_INET6,) if ":" in self._host else (socket.AF_INET, socket.AF_INET6)
        for family in families:
            try:
                async with asyncio.timeout(CONNECT_TIMEOUT):
                    # The socket is connected, so the kernel drops datagrams from anywhere else.
                    transport, _ = await loop.create_datagram_endpoint(
                        lambda: inbox, remote_addr=(self._host, self._port), family=family
                    )
            except socket.gaierror, ValueError:
                continue
            except OSError as err:
                raise Unreachable(describe(err)) from err
            return transport
        raise UnknownHost(f"the name {self._host} does not resolve")
