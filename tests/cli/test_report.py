"""`report`, companions, and the replay of what is printed."""

import json

import pytest

from custom_components.projector_control.projector.address import format_address
from tests.faults.links import LINKS
from tests.harness.seeded import PASSWORD, SEEDS, leaks, start_seeded
from tests.projector.test_detect import Stranger
from tests.simulator.panasonic import PanasonicSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.replay import Replay
from tests.simulator.report_file import parse


@pytest.fixture
async def pair(run):
    """A Panasonic that speaks PJLink and its own protocol."""
    lead = await run(PJLinkSimulator(state="on", password=PASSWORD))
    companion = PanasonicSimulator("RQ35K", host=lead.host, state="on", password=PASSWORD)
    SEEDS["pjlink"](lead)
    SEEDS["panasonic"](companion)
    await run(companion)
    return lead, companion


@pytest.mark.parametrize("link", LINKS)
async def test_a_report_holds_no_secret(cli, run, link):
    seeded = await start_seeded(run, link)
    target = seeded.target
    flags = ["--username", target.username] if target.username else []
    place = target.device or format_address(target.host, target.port)
    flags += ["--protocol", seeded.protocol]
    report = json.loads((await cli("report", place, *flags, password=target.password)).out)
    assert (report["protocol"], leaks(report, seeded.secrets)) == (seeded.protocol, set())


async def test_a_companion_adds_its_settings(cli, pair):
    lead, companion = pair
    login = {"password": PASSWORD}
    flags = ("--username", companion.username)
    (found,) = (await cli("status", lead.host, "--json", *flags, **login)).objects
    assert (found["protocol"], found["companion"]) == ("pjlink", "panasonic")
    for words in (("picture_mode", "cinema"), ("input", "32")):
        assert (await cli("set", lead.host, *words, *flags, **login)).status == 0
    assert (companion.device.values["QPM"], lead.input) == ("CIN", "32")


async def test_a_report_with_a_companion_replays_as_both(cli, run, pair):
    lead, companion = pair
    flags = ("--username", companion.username)
    report = json.loads((await cli("report", lead.host, *flags, password=PASSWORD)).out)
    assert leaks(report) == leaks(report, [lead.host]) == set()
    assert [link["protocol"] for link in report["links"]] == ["pjlink", "panasonic"]

    answers = (await run(Replay(parse(report)))).answers
    flags = ("--username", answers["username"], "--protocol", answers["protocol"], "--json")
    (found,) = (await cli("status", answers["host"], *flags, password=answers["password"])).objects
    assert found["companion"] == "panasonic"
    assert found["picture_mode"] == report["state"]["values"]["picture_mode"]


async def test_a_report_of_something_unknown_replays_its_greeting(cli, run):
    stranger = await run(Stranger(port=4352, greeting=b"WELCOME 7\r\n"))
    first = await cli("report", stranger.host)
    replay = await run(Replay(parse(json.loads(first.out))))
    second = await cli("report", replay.answers["host"])
    assert "WELCOME 7" in second.out
    assert second.err.replace(replay.host, stranger.host) == first.err
