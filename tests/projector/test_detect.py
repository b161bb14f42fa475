"""Finding out which protocol answers."""

import asyncio

import aiohttp
import pytest

from custom_components.projector_control.projector import errors
from custom_components.projector_control.projector.detect import detect, detect_serial
from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.registry import DRIVERS
from tests.simulator.base import Simulator, free_address
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.serial_line import SerialLine
from tests.simulator.sony import AdcpSimulator
from tests.simulator.sony_api import ApiSimulator


class Stranger(Simulator):
    """Something else, which greets or answers with its own words."""

    def __init__(self, *, greeting=b"", answer=b"", **options):
        super().__init__(**options)
        self.greeting, self.answer = greeting, answer

    async def serve(self, reader, writer):
        writer.write(self.greeting)
        while await reader.read(100):
            writer.write(self.answer)


WEB_PAGE = b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n"


@pytest.fixture
async def at(run, monkeypatch):
    """Make a target. The web API gets a port that needs no root."""
    monkeypatch.setattr(DRIVERS["sony_api"], "default_port", 18080)
    connector = aiohttp.TCPConnector(resolver=aiohttp.ThreadedResolver())
    session = await run(aiohttp.ClientSession(connector=connector))
    return lambda host, **more: Target(host, http_session=lambda: session, **more)


async def test_a_pjlink_projector_is_identified_by_reading_only(run, at, clock):
    projector = await run(PJLinkSimulator(password="secret", name="Hall"))
    found = await detect(at(projector.host, password="secret"))
    assert (found.protocol, found.target.port, found.locked) == ("pjlink", 4352, None)
    assert found.profile.identity.name == "Hall"
    assert all(request.endswith("?") for request in projector.requests)
    await clock.advance()
    assert projector.open_connections == 0


async def test_nec_wins_over_pjlink_without_waiting_for_it(run, at, clock):
    nec = await run(NecSimulator())
    pjlink = await run(PJLinkSimulator(host=nec.host, delay=3))
    start = clock.now
    found = await detect(at(nec.host))
    assert (found.protocol, found.target.port) == ("nec", 7142)
    assert clock.now - start < 3
    assert pjlink.requests == []


async def test_a_slower_adcp_still_wins_over_pjlink(run, at):
    sony = await run(AdcpSimulator(password="Projector", delay=0.5))
    await run(PJLinkSimulator(host=sony.host))
    assert (await detect(at(sony.host, password="Projector"))).protocol == "sony_adcp"


async def test_the_protocol_that_accepts_the_password_wins_and_names_the_locked_one(run, at):
    sony = await run(AdcpSimulator(password="Projector"))
    await run(PJLinkSimulator(host=sony.host, password="JBMIAProjectorLink"))
    found = await detect(at(sony.host, password="JBMIAProjectorLink"))
    assert (found.protocol, found.locked) == ("pjlink", "sony_adcp")
    assert sony.failed_logins == 1


async def test_the_web_api_is_the_last_resort(run, at):
    api = await run(ApiSimulator(port=18080))
    assert (await detect(at(api.host))).protocol == "sony_api"
    await run(PJLinkSimulator(host=api.host))
    assert (await detect(at(api.host))).protocol == "pjlink"


async def test_the_web_api_which_checks_no_key_does_not_hide_a_wrong_password(run, at):
    sony = await run(AdcpSimulator(password="Projector"))
    await run(ApiSimulator(host=sony.host, port=18080, password="key"))
    with pytest.raises(errors.BadPassword):
        await detect(at(sony.host, password="typo"))


async def test_a_slow_projector_is_accepted_with_what_it_has_told_in_time(run, at, clock):
    projector = await run(PJLinkSimulator(name="Slow", delay=1.4))
    start = clock.now
    found = await detect(at(projector.host))
    assert found.profile.identity.name == "Slow"
    assert clock.now - start < 8.1


async def test_a_missing_and_a_wrong_password_are_told_apart(run, at):
    projector = await run(PJLinkSimulator(password="secret"))
    await run(Stranger(host=projector.host, port=53595, greeting=b"220 mail ready\r\n"))
    with pytest.raises(errors.PasswordRequired):
        await detect(at(projector.host))
    assert projector.failed_logins == 0
    with pytest.raises(errors.BadPassword) as caught:
        await detect(at(projector.host, password="typo"))
    assert type(caught.value) is errors.BadPassword
    assert projector.failed_logins == 1


async def test_a_web_server_alone_is_a_closed_port_but_a_stranger_on_4352_is_not(run, at):
    web = await run(Stranger(port=18080, answer=WEB_PAGE))
    with pytest.raises(errors.PortClosed):
        await detect(at(web.host))
    await run(Stranger(host=web.host, port=4352, greeting=b"SSH-2.0-OpenSSH_9.2\r\n"))
    with pytest.raises(errors.WrongDevice):
        await detect(at(web.host))


@pytest.mark.parametrize(
    ("kind", "protocol", "port"),
    [
        (PJLinkSimulator, "pjlink", 0),
        (PJLinkSimulator, "pjlink", 4352),
        (AdcpSimulator, "sony_adcp", 0),
        (AdcpSimulator, "sony_adcp", 4352),
        (NecSimulator, "nec", 0),
    ],
)
async def test_a_given_port_is_tried_with_each_protocol_in_turn(run, at, kind, protocol, port):
    projector = await run(kind(port=port, max_connections=1))
    found = await detect(at(projector.host, port=projector.port))
    assert (found.protocol, found.target.port) == (protocol, projector.port)


async def test_the_web_api_is_found_on_a_given_port(run, at):
    api = await run(ApiSimulator(port=0))
    assert (await detect(at(api.host, port=api.port))).protocol == "sony_api"


async def test_a_wrong_password_on_a_given_port_is_tried_once(run, at):
    sony = await run(AdcpSimulator(port=0, password="Projector"))
    with pytest.raises(errors.BadPassword):
        await detect(at(sony.host, port=sony.port, password="typo"))
    assert len(sony.logins) == 1


@pytest.mark.parametrize(
    ("habit", "error"),
    [
        ({"greeting": b"SSH-2.0-OpenSSH_9.2\r\n"}, errors.WrongDevice),
        ({"greeting": b"x" * 10000}, errors.WrongDevice),
        ({"answer": WEB_PAGE}, errors.WrongDevice),
        ({}, errors.Unreachable),
    ],
)
async def test_a_stranger_on_a_given_port_fails_within_eight_seconds(run, at, clock, habit, error):
    stranger = await run(Stranger(**habit))
    start = clock.now
    with pytest.raises(error):
        await detect(at(stranger.host, port=stranger.port))
    assert clock.now - start < 8.1


async def test_a_given_port_that_is_closed_says_so(at):
    with pytest.raises(errors.PortClosed, match="14352"):
        await detect(at(free_address(), port=14352))


async def test_a_named_protocol_is_the_only_one_tried(run, at):
    nec = await run(NecSimulator())
    await run(PJLinkSimulator(host=nec.host))
    assert (await detect(at(nec.host), "pjlink")).protocol == "pjlink"
    assert nec.connections == 0


async def test_a_cancelled_detection_leaves_no_connection(run, at, clock):
    projector = await run(PJLinkSimulator(delay=1))
    task = asyncio.create_task(detect(at(projector.host)))
    await clock.advance(1.5)
    task.cancel()
    await clock.advance(2)
    assert task.cancelled()
    assert projector.open_connections == 0


@pytest.mark.parametrize("rate", [4800, 9600, 38400, 115200])
async def test_a_nec_is_found_on_a_serial_line_at_any_rate(run, rate):
    line = await run(SerialLine(NecSimulator().serve, rate))
    progress = []
    found = await detect_serial(Target(device=line.path), on_progress=progress.append)
    assert (found.protocol, found.target.baud_rate) == ("nec", rate)
    assert progress == sorted(progress) and progress[0] == 0


async def test_a_sony_is_found_on_a_serial_line_after_the_nec_probe(run):
    sony = AdcpSimulator()
    line = await run(SerialLine(sony.serve_serial, 38400))
    found = await detect_serial(Target(device=line.path))
    assert (found.protocol, found.target.baud_rate) == ("sony_adcp", 38400)
    assert found.profile.identity.serial == sony.serial


async def test_a_given_rate_is_the_only_one_tried(run):
    line = await run(SerialLine(NecSimulator().serve, 9600))
    with pytest.raises(errors.NoReply):
        await detect_serial(Target(device=line.path, baud_rate=19200))
    assert (await detect_serial(Target(device=line.path, baud_rate=9600), "nec")).protocol == "nec"


async def test_a_raw_bridge_is_tried_once_for_each_protocol(run):
    bridge = await run(Stranger())
    with pytest.raises(errors.NoReply):
        await detect_serial(Target(device=f"socket://{bridge.host}:{bridge.port}"))
    assert bridge.connections == sum(bool(kind.baud_rates) for kind in DRIVERS.values())


async def test_a_missing_port_ends_the_search_at_once(tmp_path):
    progress = []
    with pytest.raises(errors.SerialPortMissing):
        await detect_serial(Target(device=str(tmp_path / "ttyUSB9")), on_progress=progress.append)
    assert progress == [0]
