"""The UDP sockets that all projectors share: one for each kind of datagram."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Interface, IPv6Interface
import logging
import socket

from ..address import as_ip
from ..link import describe
from ..registry import DRIVERS
from ..signature import Hello
from . import messages
from .messages import Beacon

_LOGGER = logging.getLogger(__name__)

ALL_NODES = "ff02::1"
# Room for a building's projectors to answer a search in the same moment.
RECEIVE_BUFFER = 1 << 20
# How many datagrams of a flood are read before other work gets a turn.
BATCH = 32


@dataclass(frozen=True, slots=True)
class Adapter:
    """A network adapter that discovery may use."""

    index: int | None
    ipv4: tuple[IPv4Interface, ...] = ()
    ipv6: tuple[IPv6Interface, ...] = ()


@dataclass(frozen=True, slots=True)
class Channel:
    """Where one kind of datagram arrives."""

    name: str
    port: int
    decode: Callable[[bytes], Beacon | None]
    group: str | None = None
    family: socket.AddressFamily = socket.AF_INET


def _hello_channel(name: str, hello: Hello) -> Channel:
    def decode(data: bytes) -> Beacon | None:
        return Beacon(identity) if (identity := hello.decode(data)) else None

    return Channel(name, hello.port, decode)


PJLINK = Channel("PJLink", 4352, messages.decode_pjlink)
PJLINK_IPV6 = Channel("PJLink over IPv6", 4352, messages.decode_pjlink, family=socket.AF_INET6)
SDAP = Channel("SDAP", 53862, messages.decode_sdap)
DDDP = Channel("DDDP", 9131, messages.decode_dddp, "239.255.250.250")
SDDP = Channel("SDDP", 1902, messages.decode_sddp, "239.255.255.250")
# The searches that drivers declare, and what each sends.
HELLOS = {
    _hello_channel(kind.label, hello): hello.request
    for kind in DRIVERS.values()
    if (hello := kind.signature.hello)
}
CHANNELS = (PJLINK, PJLINK_IPV6, SDAP, DDDP, SDDP, *HELLOS)
SEARCHED = (PJLINK, PJLINK_IPV6, SDDP, *HELLOS)


class Listener:
    """Hears beacons and sends searches. It sends and joins groups only on the given adapters."""

    def __init__(self, on_beacon: Callable[[str, Beacon], None]) -> None:
        """Call `on_beacon` with the sender, which has its zone if it is link-local."""
        self._on_beacon = on_beacon
        self._adapters: Sequence[Adapter] = ()
        self._sockets: dict[Channel, socket.socket] = {}
        # Why a channel's port could not be had.
        self.failures: dict[Channel, str] = {}

    def open(self, adapters: Sequence[Adapter]) -> None:
        """Take each port that is not ours yet. Call this again to retry those in `failures`."""
        self._adapters = adapters
        for channel in CHANNELS:
            if channel not in self._sockets or channel in self.failures:
                self._bind(channel)
            if channel.group and channel in self._sockets:
                self._join(self._sockets[channel], channel.group)

    def close(self) -> None:
        """Give up every port."""
        for channel in list(self._sockets):
            self._release(channel)
        self.failures.clear()

    def is_neighbour(self, host: str) -> bool:
        """Whether a sender is on the network of one of the adapters."""
        address, zone = as_ip(host), host.partition("%")[2]
        if address is None:
            return False
        if zone:
            return any(zone == _zone(adapter.index) for adapter in self._adapters if adapter.index)
        return any(
            address in own.network
            for adapter in self._adapters
            for own in (adapter.ipv4 if address.version == 4 else adapter.ipv6)
        )

    def search(self) -> None:
        """Ask every projector on the adapters' networks to answer."""
        sddp = self._sockets.get(SDDP)
        reply_port = sddp.getsockname()[1] if sddp else SDDP.port  # Another, if that is taken.
        for adapter in self._adapters:
            for own in {own.network: own for own in adapter.ipv4}.values():
                if own.network.num_addresses <= 2:  # A tunnel, where nothing can be broadcast.
                    continue
                everyone = str(own.network.broadcast_address)
                self._send(PJLINK, messages.PJLINK_SEARCH, (everyone, PJLINK.port))
                for channel, request in HELLOS.items():
                    self._send(channel, request, (everyone, channel.port))
                # Loopback carries broadcasts but no multicast.
                group = everyone if own.is_loopback else SDDP.group
                for search in messages.encode_sddp_searches(str(own.ip), reply_port):
                    self._send(SDDP, search, (group, SDDP.port), own)
            if adapter.index and any(not own.ip.is_loopback for own in adapter.ipv6):
                destination = (ALL_NODES, PJLINK_IPV6.port, 0, adapter.index)
                self._send(PJLINK_IPV6, messages.PJLINK_SEARCH, destination)

    def _bind(self, channel: Channel) -> None:
        try:
            self._attach(channel, _bound(channel.family, channel.port))
        except OSError as err:
            if channel not in self.failures:
                _LOGGER.debug("Cannot listen for %s: %s", channel.name, describe(err))
            self.failures[channel] = describe(err)
            if channel in SEARCHED and channel not in self._sockets:
                # Some devices answer a search at the port that it came from, whichever that is.
                with suppress(OSError):
                    self._attach(channel, _bound(channel.family, 0))
        else:
            self.failures.pop(channel, None)

    def _attach(self, channel: Channel, sock: socket.socket) -> None:
        self._release(channel)
        self._sockets[channel] = sock
        asyncio.get_running_loop().add_reader(sock, self._receive, channel, sock)

    def _release(self, channel: Channel) -> None:
        if sock := self._sockets.pop(channel, None):
            asyncio.get_running_loop().remove_reader(sock)
            sock.close()

    def _join(self, sock: socket.socket, group: str) -> None:
        for adapter in self._adapters:
            if own := next((own for own in adapter.ipv4 if not own.is_loopback), None):
                membership = socket.inet_aton(group) + own.ip.packed
                with suppress(OSError):  # A member already, or the adapter is down.
                    sock.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)

    def _send(
        self,
        channel: Channel,
        data: bytes,
        destination: tuple[object, ...],
        source: IPv4Interface | None = None,
    ) -> None:
        if not (sock := self._sockets.get(channel)):
            return
        try:
            if source:
                sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, source.ip.packed)
            sock.sendto(data, destination)
        except OSError as err:
            _LOGGER.debug("Cannot search %s by %s: %s", destination[0], channel.name, describe(err))

    def _receive(self, channel: Channel, sock: socket.socket) -> None:
        for _ in range(BATCH):
            try:
                data, sender = sock.recvfrom(messages.DATAGRAM_LIMIT + 1)
            except OSError:
                return
            if len(data) <= messages.DATAGRAM_LIMIT and (beacon := channel.decode(data)):
                host = sender[0].partition("%")[0]
                if channel.family is socket.AF_INET6 and sender[3]:
                    host = f"{host}%{_zone(sender[3])}"
                self._on_beacon(host, beacon)


def _bound(family: socket.AddressFamily, port: int) -> socket.socket:
    sock = socket.socket(family, socket.SOCK_DGRAM)
    try:
        sock.setblocking(False)
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, RECEIVE_BUFFER)
        if family is socket.AF_INET6:
            sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        else:
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        sock.bind(("", port))  # A socket that is bound to one address hears no broadcasts.
    except OSError:
        sock.close()
        raise
    return sock


def _zone(index: int) -> str:
    """Name an adapter, since its number may be another after a restart."""
    try:
        return socket.if_indextoname(index)
    except OSError:
        return str(index)
