"""One projector in two protocols: PJLink, and its maker's own beside it."""

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
import pytest

from tests.harness.installed import DOMAIN, Installed
from tests.kits import kits
from tests.simulator.epson import EpsonSimulator
from tests.simulator.panasonic import PanasonicSimulator
from tests.simulator.pjlink import PJLinkSimulator

from .makers import LENS, MODE, apply_scene, hourly_requests, until_done
from .test_identity import notices

LOGIN = {"password": "secret", "username": "admin1"}


@pytest.fixture
def pair(run):
    async def start(maker, password=None):
        """Put PJLink in front of a maker's simulator, with the same address and power cycle."""
        pjlink = PJLinkSimulator(host=maker.host, password=password)
        pjlink.manufacturer = type(maker).__name__.removesuffix("Simulator")
        pjlink.power = maker.power
        return await run(pjlink), await run(maker)

    return start


@pytest.mark.parametrize("protocol", ["epson", "panasonic", "benq", "optoma"])
async def test_auto_makes_one_entry_with_the_entities_of_both(pair, add, clock, protocol):
    pjlink, maker = await pair(kits()[protocol].SIMULATOR(state="on"))
    projector = await add(host=pjlink.host)
    await clock.advance(120)
    assert (projector.entry.data["protocol"], projector.entry.data["companion"]) == (
        "pjlink",
        protocol,
    )
    assert projector.device.serial_number == pjlink.serial
    assert projector.attributes()["source_list"] == ["Computer", "HDMI 1", "HDMI 2", "LAN"]
    assert projector.state(MODE) in projector.attributes(MODE)["options"]
    assert await hourly_requests(maker, clock) <= 1440
    assert await hourly_requests(pjlink, clock) <= 1440


@pytest.mark.parametrize("kind", [EpsonSimulator, PanasonicSimulator])
async def test_one_scene_from_standby_goes_through_both(pair, add, clock, failures, kind):
    pjlink, maker = await pair(kind(state="on", password="secret"), "secret")
    projector = await add(host=pjlink.host, **LOGIN)
    await clock.advance(60)
    await projector.call("media_player", "turn_off")
    await clock.advance(300)
    options = {name: projector.attributes(name)["options"][1] for name in (MODE, LENS)}
    await apply_scene(projector, "HDMI 2", options)
    await until_done(projector, clock)
    await clock.advance(70)
    assert (pjlink.input, failures) == ("32", [])
    assert {name: projector.state(name) for name in options} == options
    assert any(r.startswith(("CMODE ", "VPM:")) for r in maker.requests)
    assert any(r.startswith(("POPLP ", "VXX:LNMI1")) for r in maker.requests)


@pytest.mark.parametrize("kind", [EpsonSimulator, PanasonicSimulator])
async def test_a_silent_companion_costs_only_its_own_entities(hass, pair, add, clock, kind):
    pjlink, maker = await pair(kind(state="on"))
    projector = await add(host=pjlink.host)
    await clock.advance(30)
    states, mode = projector.record(), projector.state(MODE)
    maker.silent = True
    await maker.drop_connections()
    for source in ("HDMI 2", "HDMI 1") * 20:
        await clock.advance(17)
        began = clock.now
        await projector.call("media_player", "select_source", source=source)
        assert clock.now - began < 1.5
    assert (states, projector.state(MODE), notices(hass)) == ([], "unknown", ["companion_silent"])
    with pytest.raises(HomeAssistantError):
        await projector.call(MODE, "select_option", option=mode)
    maker.silent = False
    await clock.advance(700)
    assert (projector.state(MODE), notices(hass)) == (mode, [])


@pytest.mark.parametrize(
    "maker",
    [
        lambda: EpsonSimulator("protected", state="on"),
        lambda: EpsonSimulator(state="on", password="another"),
        lambda: PanasonicSimulator(state="on", password="another"),
    ],
)
async def test_a_companion_that_bars_us_leaves_a_working_entry_and_advice(
    hass, pair, submit, clock, maker
):
    pjlink, maker = await pair(maker(), "secret")
    result = await submit(host=pjlink.host, **LOGIN)
    assert result["description"] == "companion_login"
    await clock.advance(600)
    assert Installed(hass, result["result"], clock).state() == "on"
    assert getattr(maker, "refusals", 0) <= 1


async def test_a_companions_changed_password_stops_only_the_companion(hass, pair, add, clock):
    pjlink, panasonic = await pair(PanasonicSimulator(state="on", password="secret"), "secret")
    projector = await add(host=pjlink.host, **LOGIN)
    panasonic.password = "another"
    await clock.advance(1800)
    assert (projector.state(), panasonic.refusals, notices(hass)) == ("on", 1, ["companion_login"])
    await projector.set_options(companion=True, companion_password="another")
    await clock.advance(70)
    assert (notices(hass), projector.entry.data["password"]) == ([], "secret")
    assert projector.state(MODE) != "unknown"
    assert "another" not in str(projector.entry.options)


async def test_an_existing_entry_sends_nothing_new_until_its_user_agrees(hass, pair, add, clock):
    pjlink, epson = await pair(EpsonSimulator(state="on", password="monitor"))
    projector = await add(host=pjlink.host, protocol="pjlink")
    await clock.advance(900)
    before = {
        name: (row.id, projector.state(name))
        for name, row in projector.entities.items()
        if not row.disabled
    }
    names = projector.entity_set()
    assert (epson.connections, notices(hass)) == (0, ["companion_available"])

    form = await projector.set_options(companion=True)
    assert form["errors"] == {"base": "companion_login"}
    await projector.set_options(companion=True, companion_password="monitor")
    await clock.advance(30)
    assert {name: (projector.entities[name].id, projector.state(name)) for name in before} == before
    assert (MODE in projector.entities, notices(hass)) == (True, [])

    await projector.set_options(companion=False)
    connections = epson.connections
    await clock.advance(900)
    assert (projector.entity_set(), epson.connections, notices(hass)) == (names, connections, [])
    assert "companion_password" not in projector.entry.data


async def test_one_notice_offers_it_to_all_that_could_have_it(hass, run, pair, add, clock):
    assert await async_setup_component(hass, "repairs", {})
    pairs = [await pair(EpsonSimulator(state="on")) for _ in range(3)]
    other = await run(PJLinkSimulator())
    rooms = [await add(host=s.host, protocol="pjlink") for s in (*(p for p, _ in pairs), other)]
    issue = ir.async_get(hass).async_get_issue(DOMAIN, "companion_available")
    assert (notices(hass), issue.translation_placeholders) == ([issue.issue_id], {"count": "3"})

    async def fix(*ticked):
        flows = repairs_flow_manager(hass)
        form = await flows.async_init(DOMAIN, data={"issue_id": issue.issue_id})
        ids = [room.entry.entry_id for room in ticked]
        await flows.async_configure(form["flow_id"], {"projectors": ids})
        await clock.advance(30)
        result = await flows.async_configure(form["flow_id"])
        await clock.advance(1)
        return result

    await pairs[1][1].unplug()
    assert (await fix(rooms[0]))["type"] == "create_entry"
    assert notices(hass) == [issue.issue_id]
    result = await fix(rooms[1], rooms[2])
    assert "does not answer" in result["description_placeholders"]["details"]
    assert [room.entry.data.get("companion") for room in rooms] == ["epson", None, "epson", None]


async def test_a_raw_command_reaches_either(pair, add):
    pjlink, _ = await pair(EpsonSimulator(state="on"))
    projector = await add(host=pjlink.host)
    assert await projector.send_command("%1POWR ?") == "%1POWR=1"
    assert await projector.send_command("epson: PWR?") == "PWR=01"
