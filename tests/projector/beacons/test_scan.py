"""Scanning a subnet."""

import asyncio

import pytest

from custom_components.projector_control.projector.beacons import scan as scanning
from custom_components.projector_control.projector.beacons.scan import (
    InvalidSubnet,
    SubnetTooLarge,
    parse_subnet,
    scan,
)
from custom_components.projector_control.projector.detect import DETECT_TIMEOUT
from tests.simulator.base import Simulator, free_address
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator


class Lingering(Simulator):
    """Keeps a connection open, whatever the other end does."""

    default_port = 4352

    async def serve(self, reader, writer):
        await asyncio.sleep(60)


@pytest.mark.parametrize(
    ("text", "subnet"),
    [
        (" 192.0.2.77/24 ", "192.0.2.0/24"),
        ("10.1.4.0/255.255.252.0", "10.1.4.0/22"),
        ("192.0.2.7", "192.0.2.7/32"),
    ],
)
def test_a_subnet_is_read_from_any_of_its_addresses(text, subnet):
    assert str(parse_subnet(text)) == subnet


def test_more_than_1024_addresses_are_refused_with_the_limit():
    with pytest.raises(SubnetTooLarge, match="1024"):
        parse_subnet("10.1.0.0/21")


@pytest.mark.parametrize("text", ["", "lan", "2001:db8::/120", "224.0.0.0/24", "0.0.0.0/24"])
def test_what_is_no_subnet_of_devices_is_refused(text):
    with pytest.raises(InvalidSubnet):
        parse_subnet(text)


async def test_hosts_with_an_open_port_are_found_and_sent_nothing(run):
    pjlink, nec = await run(PJLinkSimulator("class1")), await run(NecSimulator())
    progress = []
    hosts = [nec.host, free_address(), pjlink.host, free_address()]
    assert await scan(hosts, [4352, 7142], progress.append) == [nec.host, pjlink.host]
    assert progress == [0.25, 0.5, 0.75, 1]
    assert pjlink.requests == nec.requests == []


async def test_a_projector_that_minds_a_reset_still_greets_after_a_scan(run):
    projector = await run(PJLinkSimulator("sanyo_stuck_socket", delay=0.3))
    assert await scan([projector.host], [4352]) == [projector.host]
    reader, writer = await asyncio.open_connection(projector.host, 4352)
    assert await reader.read(100) == b"PJLINK 0\r"
    writer.close()


async def test_only_so_many_hosts_are_tried_at_once(run, clock):
    hosts = [await run(Lingering()) for _ in range(scanning.HOSTS_AT_ONCE + 6)]
    task = asyncio.create_task(scan([host.host for host in hosts], [4352]))
    await clock.advance(1)
    assert sum(host.connections for host in hosts) == scanning.HOSTS_AT_ONCE
    assert len(await task) == len(hosts)


async def test_a_24_takes_under_15_seconds_though_every_host_uses_up_its_time(run):
    hosts = [(await run(Lingering())).host for _ in range(254)]
    loop = asyncio.get_running_loop()
    start = loop.time()
    assert await scan(hosts, [4352]) == hosts
    assert scanning.KNOCK_TIMEOUT < loop.time() - start < 15 - DETECT_TIMEOUT
