"""The UDP side of a simulated PJLink projector: search replies and notifications."""

import asyncio
from contextlib import suppress
import ipaddress
import socket

import ifaddr

PORT = 4352


def send_from(host, data, destination):
    """Send one datagram from this address."""
    family, _, _, _, source = socket.getaddrinfo(host, 0, flags=socket.AI_NUMERICHOST)[0]
    with socket.socket(family, socket.SOCK_DGRAM) as sock, suppress(OSError):
        sock.bind(source)
        sock.sendto(data, destination)


class SearchListener:
    """Hears datagrams to one address, and those to everyone on its network.

    It binds no wildcard, which would take datagrams that are meant for the product's own socket.
    """

    def __init__(self, host, port, on_datagram):
        self._on_datagram = on_datagram
        self._sockets = []
        loop = asyncio.get_running_loop()
        family, _, _, _, own = socket.getaddrinfo(host, port, flags=socket.AI_NUMERICHOST)[0]
        for address in (own, *_shared_addresses(host, port)):
            sock = socket.socket(family, socket.SOCK_DGRAM)
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            sock.setblocking(False)
            sock.bind(address)
            loop.add_reader(sock, self._read, sock)
            self._sockets.append(sock)

    def send(self, data, destination):
        if self._sockets:
            with suppress(OSError):
                self._sockets[0].sendto(data, destination)

    def close(self):
        while self._sockets:
            sock = self._sockets.pop()
            asyncio.get_running_loop().remove_reader(sock)
            sock.close()

    def _read(self, sock):
        with suppress(OSError):
            self._on_datagram(*sock.recvfrom(1024))


def _shared_addresses(host, port):
    address = ipaddress.ip_address(host.partition("%")[0])
    if address.is_loopback:
        return [("127.255.255.255", port)] if address.version == 4 else []
    for adapter in ifaddr.get_adapters():
        for ip in adapter.ips:
            if ip.is_IPv6 and ipaddress.ip_address(ip.ip[0]) == address:
                return [("ff02::1", port, 0, adapter.index)]
            if ip.ip == host:
                network = ipaddress.ip_network((host, ip.network_prefix), strict=False)
                return [(str(network.broadcast_address), port), ("255.255.255.255", port)]
    return []
