"""Detection among all protocols: each is found in time, and unharmed by the others' probes."""

from contextlib import suppress
from dataclasses import replace

import aiohttp
import pytest

from custom_components.projector_control.projector.attempt import probe
from custom_components.projector_control.projector.detect import detect, detect_serial
from custom_components.projector_control.projector.errors import ProjectorError
from custom_components.projector_control.projector.link import loop_time
from custom_components.projector_control.projector.search import RANKS, automatic
from tests.faults.links import LINKS
from tests.harness.benches import start_bench

SERIAL = [link for link, (_, serial) in LINKS.items() if serial]
NETWORK = [link for link, (kind, serial) in LINKS.items() if not serial and kind.protocol in RANKS]


@pytest.fixture
async def bench(run):
    session = await run(aiohttp.ClientSession())

    async def start(link, **keywords):
        # The simulator reads the line itself, as the bench's wire knows only its own requests.
        bench, _, _ = await start_bench(run, link, wired=False, **keywords)
        bench.target = replace(bench.target, http_session=lambda: session)
        return bench

    return start


def settings(bench):
    return (
        bench.simulator.power.state,
        bench.simulator.power.settled,
        [bench[k] for k in bench.settings],
    )


@pytest.mark.parametrize("state", ["standby", "on"])
@pytest.mark.parametrize("link", SERIAL)
async def test_each_is_found_at_its_factory_rate_within_twenty_seconds(bench, clock, link, state):
    bench = await bench(link, state=state)
    shares, began = [], clock.now
    found = await detect_serial(replace(bench.target, baud_rate=None), None, shares.append)
    assert (found.protocol, found.target.baud_rate) == (bench.protocol, bench.baud_rate)
    assert clock.now - began < 20
    assert shares == sorted(shares)


# At an unusual port, Epson's web server is found only if the protocol is named.
@pytest.mark.parametrize("link", [link for link in NETWORK if link != "epson_web"])
async def test_each_is_found_at_a_port_of_the_users_choice_within_eight_seconds(bench, clock, link):
    bench = await bench(link, state="on", port=0)
    before, began = settings(bench), clock.now
    assert (await detect(bench.target)).protocol == bench.protocol
    assert clock.now - began <= 8
    assert settings(bench) == before


@pytest.mark.parametrize("state", ["standby", "on"])
@pytest.mark.parametrize("link", [*SERIAL, *NETWORK])
async def test_no_probe_changes_a_setting_or_spoils_the_right_one(bench, clock, link, state):
    bench = await bench(link, state=state)
    before = settings(bench)
    for kind in automatic():
        if kind.protocol == bench.protocol or (bench.serial and not kind.baud_rates):
            continue
        with suppress(ProjectorError):  # At the projector's own rate, as through a bridge.
            await probe(kind, replace(bench.target, password=None), loop_time() + 8, None)
        if bench.serial:
            found = await detect_serial(bench.target, bench.protocol)
        else:
            found = await detect(bench.target, bench.protocol)
        assert (found.protocol, settings(bench)) == (bench.protocol, before), kind.protocol
