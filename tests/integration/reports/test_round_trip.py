"""From a simulator to its report, and from that to the same projector."""

from homeassistant.exceptions import HomeAssistantError
import pytest

from tests.faults.links import LINKS
from tests.harness.seeded import PASSWORD, SEEDS, USERNAME, leaks, start_seeded
from tests.simulator.nec import NecSimulator
from tests.simulator.panasonic import PanasonicSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.replay import Replay
from tests.simulator.report_file import parse
from tests.simulator.serial_line import SerialLine

from .tools import FIRST_ROUND, NOT_REPLAYED, add_replay, download, lines, shown

WITH_A_LOGIN = [
    link
    for link, (bench, is_serial) in LINKS.items()
    # SNMP meets a wrong community with silence.
    if bench.password and not is_serial and bench.protocol != "snmp"
]


@pytest.fixture
def round_trip(hass, run, add, clock):
    """Replace a projector by its replay, which has to show the same. Return report and replay."""

    async def round_trip(original):
        await clock.advance(FIRST_ROUND)
        report, expected, model = await download(original), shown(original), original.device.model
        await hass.config_entries.async_remove(original.entry.entry_id)
        _, replayed = await add_replay(run, add, parse(report))
        await clock.advance(FIRST_ROUND)
        found = shown(replayed)
        assert replayed.device.model == model
        assert found | {name: expected[name] for name in NOT_REPLAYED & found.keys()} == expected
        return report, replayed

    return round_trip


@pytest.mark.parametrize("state", ["on", "standby"])
@pytest.mark.parametrize("link", LINKS)
async def test_a_report_replays_as_the_same_projector(run, add, round_trip, link, state):
    seeded = await start_seeded(run, link, state=state)
    report, replayed = await round_trip(await add(seeded.step, **seeded.answers))
    assert leaks(report, seeded.secrets) == set()
    assert replayed.state("sensor.power_status") == state


async def test_a_report_with_a_companion_replays_as_both(run, add, round_trip):
    lead = (await start_seeded(run, "pjlink")).simulator
    companion = PanasonicSimulator("RQ35K", host=lead.host, state="on", password=PASSWORD)
    SEEDS["panasonic"](companion)
    await run(companion)
    original = await add(host=lead.host, password=PASSWORD, username=USERNAME)
    report, replayed = await round_trip(original)
    assert (report["protocol"], report["companion"]) == ("pjlink", "panasonic")
    assert leaks(report) == leaks(report, [lead.host]) == set()
    assert replayed.state("select.picture_mode") != "unknown"


async def test_text_that_we_cannot_read_is_shown_and_replayed(run, add, round_trip):
    simulator = await run(PJLinkSimulator(state="on"))
    simulator.replies["ERST ?"] = "all | well <3C>"
    report, replayed = await round_trip(await add(host=simulator.host))
    for one in (report, await download(replayed)):
        (line,) = (line for line in lines(one) if "ERST" in line)
        assert "< %1ERST=all <7C> well <3C>3C>\r | ! Garbled" in line


async def test_bytes_that_we_cannot_read_are_shown_and_replayed(run, add, round_trip):
    simulator = await run(NecSimulator(state="on"))
    simulator.script("009", times=None, bad_checksum=True)
    line = await run(SerialLine(simulator.serve, 38400))
    report, replayed = await round_trip(await add("serial", device=line.path, protocol="nec"))
    damaged = "<x 20 88 01 40 0C" + " 00" * 12 + " A0 | ! Garbled"
    for one in (report, await download(replayed)):
        assert any(damaged in line for line in lines(one))


async def test_a_replay_switches_between_the_states_that_its_report_holds(run, add, clock):
    simulator = await run(PJLinkSimulator(warm_up=5))
    original = await add(host=simulator.host)
    for action in ("turn_on", "turn_off"):
        await original.call("media_player", action)
        await clock.advance(FIRST_ROUND)
    report = parse(await download(original))
    await original.hass.config_entries.async_remove(original.entry.entry_id)

    _, replayed = await add_replay(run, add, report)
    assert replayed.state() == "off"
    await replayed.call("media_player", "turn_on")
    await clock.advance(10)
    assert replayed.state("sensor.power_status") == "on"
    with pytest.raises(HomeAssistantError):  # The report holds no such command.
        await replayed.call("switch.freeze", "turn_on")


@pytest.mark.parametrize("link", WITH_A_LOGIN)
async def test_a_replay_has_a_login_where_the_original_had_one(run, add, submit, link):
    seeded = await start_seeded(run, link)
    original = await add(seeded.step, **seeded.answers)
    replay = await run(Replay(parse(await download(original))))
    await original.hass.config_entries.async_remove(original.entry.entry_id)
    result = await submit(replay.step, **replay.answers | {"password": "nope"})
    assert result["errors"] == {"base": "invalid_auth"}
