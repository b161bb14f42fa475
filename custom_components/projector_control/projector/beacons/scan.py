"""Find the hosts of a subnet that have a projector's port open. Nothing is sent to them."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress
from ipaddress import IPv4Network

from ..address import as_decimal, as_typed_in_ascii

MAX_ADDRESSES = 1024
HOSTS_AT_ONCE = 64
# Long enough for a lost first packet to be sent again.
KNOCK_TIMEOUT = 1.5


class InvalidSubnet(ValueError):
    """The text does not name a subnet of IPv4 hosts."""


class SubnetTooLarge(InvalidSubnet):
    """The subnet has more than `MAX_ADDRESSES` addresses."""


def parse_subnet(text: str) -> IPv4Network:
    """Read "192.168.1.0/24". Any address of the subnet will do before the slash."""
    parts = as_typed_in_ascii(text).split("/")
    try:
        subnet = IPv4Network("/".join(as_decimal(part).strip() for part in parts), strict=False)
    except ValueError as err:
        raise InvalidSubnet("not an IPv4 subnet, such as 192.168.1.0/24") from err
    if subnet.num_addresses > MAX_ADDRESSES:
        raise SubnetTooLarge(f"{subnet} has more than {MAX_ADDRESSES} addresses")
    if subnet.is_multicast or subnet.is_reserved or subnet.network_address.packed[0] == 0:
        raise InvalidSubnet(f"{subnet} holds no devices")
    return subnet


async def scan(
    hosts: Sequence[str],
    ports: Sequence[int],
    on_progress: Callable[[float], None] = lambda _share: None,
    *,
    fallback_ports: Sequence[int] = (),
) -> list[str]:
    """Return the hosts, in order, that take a connection on any of the ports.

    `fallback_ports` are tried only on hosts where none of the others is open.
    """
    slots = asyncio.Semaphore(HOSTS_AT_ONCE)
    tried = 0

    async def visit(host: str) -> bool:
        nonlocal tried
        async with slots:
            opened = await _any_open(host, ports) or await _any_open(host, fallback_ports)
        tried += 1
        on_progress(tried / len(hosts))
        return opened

    results = await asyncio.gather(*map(visit, hosts))
    return [host for host, opened in zip(hosts, results, strict=True) if opened]


async def _any_open(host: str, ports: Sequence[int]) -> bool:
    return any(await asyncio.gather(*(_knock(host, port) for port in ports)))


async def _knock(host: str, port: int) -> bool:
    writer = None
    try:
        with suppress(OSError):
            async with asyncio.timeout(KNOCK_TIMEOUT):
                reader, writer = await asyncio.open_connection(host, port)
                # Closing on an unread greeting resets the connection, and a Sanyo then keeps its
                # one socket until it is unplugged. So say goodbye, and hear the projector out.
                writer.write_eof()
                for _ in range(4):
                    if not await reader.read(1024):
                        break
    finally:
        if writer:
            writer.close()
    return writer is not None
