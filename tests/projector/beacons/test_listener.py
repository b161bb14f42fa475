"""The shared sockets, at one end of a cable."""

from contextlib import ExitStack, suppress
from ipaddress import IPv4Interface, IPv6Interface
import socket

import pytest

from custom_components.projector_control.projector.beacons.listener import (
    SDAP,
    SDDP,
    Adapter,
    Listener,
)
from tests.e2e import conftest
from tests.simulator.beacons import Announcer

pytestmark = pytest.mark.namespace

MAC = "02:00:00:aa:bb:01"

network = conftest.network


@pytest.fixture
def heard():
    return []


@pytest.fixture
def adapter(network):
    home = network.home
    ipv4, ipv6 = IPv4Interface(f"{home.address}/24"), IPv6Interface(f"{home.link_local}/64")
    return Adapter(home.index, (ipv4,), (ipv6,))


@pytest.fixture
async def listen(network, heard):
    """Open a listener. Until the test ends, its thread is then on Home Assistant's side."""
    with ExitStack() as stack:

        def listen(*adapters):
            stack.enter_context(network.home.entered())
            listener = Listener(lambda host, beacon: heard.append((host, beacon.identity.mac)))
            stack.callback(listener.close)
            listener.open(adapters)
            return listener

        yield listen


def waiting(sock):
    sock.setblocking(False)
    with suppress(BlockingIOError):
        return sock.recvfrom(64)
    return None


async def test_a_search_reaches_all_ipv6_nodes_and_a_reply_names_its_zone(
    network, adapter, listen, heard, clock
):
    with network.projectors.socket(socket.AF_INET6) as projector:
        projector.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        projector.bind(("::", 4352))
        listener = listen(adapter)
        listener.search()
        projector.settimeout(10)
        data, sender = projector.recvfrom(64)
        assert (data, sender[:2]) == (b"%2SRCH\r", (network.home.link_local, 4352))
        projector.sendto(f"%2ACKN={MAC}\r".encode(), sender)
        await clock.until(lambda: heard)
    assert heard == [("fe80::2%home0", MAC)]
    assert listener.is_neighbour("fe80::2%home0")
    assert not any(map(listener.is_neighbour, ("fe80::2%other0", "2001:db8::2", "beamer")))


async def test_multicast_is_heard_only_once_its_adapter_is_enabled(
    network, adapter, listen, heard, clock
):
    listener, announcer = listen(), Announcer(network.projectors.address)
    for adapters, count in (([], 0), ([adapter], 2), ([adapter], 4)):
        listener.open(adapters)
        with network.projectors.entered():
            announcer.dddp("epson", MAC)
            announcer.sddp("jvc", MAC)
        await clock.advance(1)
        assert heard == [(announcer.host, MAC)] * count


async def test_a_tunnel_and_a_vanished_adapter_do_not_stop_the_search(network, adapter, listen):
    tunnel = Adapter(None, (IPv4Interface(f"{network.projectors.address}/32"),))
    gone = Adapter(999, (IPv4Interface("203.0.113.1/24"),), (IPv6Interface("fe80::9/64"),))
    network.home.run("ip", "route", "del", "default")
    with network.projectors.socket() as projector:
        projector.bind(("", 4352))
        listener = listen(tunnel, gone, adapter)
        listener.search()
        projector.settimeout(10)
        assert projector.recvfrom(64) == (b"%2SRCH\r", (network.home.address, 4352))
        assert waiting(projector) is None
    assert not listener.is_neighbour("fe80::2%other0")


async def test_a_taken_port_is_named_and_taken_up_once_it_is_free(network, adapter, listen):
    with network.home.socket() as other_program:
        other_program.bind(("", SDAP.port))
        listener = listen(adapter)
        listener.open([adapter])
        assert listener.failures == {SDAP: "Address already in use"}
    listener.open([adapter])
    assert not listener.failures


async def test_with_the_sddp_port_taken_a_search_names_the_port_that_it_listens_on(
    network, adapter, listen
):
    with network.home.socket() as other_program, network.projectors.socket() as projector:
        other_program.bind(("", SDDP.port))
        membership = socket.inet_aton(SDDP.group) + socket.inet_aton(network.projectors.address)
        projector.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        projector.bind((SDDP.group, SDDP.port))
        projector.settimeout(10)
        listen(adapter).search()
        searches = [projector.recvfrom(256) for _ in range(2)]
    for data, (address, port) in searches:
        assert port != SDDP.port
        assert f'"{address}:{port}"'.encode() in data
