"""JVC projectors in Home Assistant, by network and serial line."""

import asyncio

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.translation import async_get_translations
import pytest

from custom_components.projector_control.projector.jvc import commands, models
from tests.harness.installed import DOMAIN
from tests.simulator.jvc import JvcSimulator
from tests.simulator.serial_line import SerialLine

LINKS = ["network", "serial"]


@pytest.fixture
def install(run, add, clock):
    """Return a simulator, and the entry that `auto` makes of it."""

    async def install(profile="nx7", link="network", password=None, **keywords):
        simulator = await run(JvcSimulator(profile, password=password, **keywords))
        if link == "serial":
            line = await run(SerialLine(simulator.serve_serial, 19200))
            projector = await add("serial", device=line.path)
        else:
            projector = await add(host=simulator.host, **{"password": password} if password else {})
        await clock.advance(5)
        return simulator, projector

    return install


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize(
    ("profile", "password", "model"),
    [
        ("nz900", "cinema2024", "NZ900"),
        ("nz7", "password", "NZ7"),
        ("x5900", None, "X570R"),
        ("x30_unacknowledged", None, "X30"),
        ("mute_standby", None, "NX7"),
    ],
)
async def test_an_evening_from_standby(install, clock, failures, link, profile, password, model):
    simulator, projector = await install(profile, link, password)
    assert (projector.entry.data["protocol"], projector.state()) == ("jvc", "off")
    assert not [request for request in simulator.requests if request[0] == "!"]

    await projector.call("media_player", "turn_on")
    await projector.call("media_player", "select_source", source="HDMI 2")
    await clock.until(lambda: simulator.values["IP"] == "7", 90, step=1)
    await clock.advance(70)
    assert (projector.state(), projector.attributes()["source"]) == ("on", "HDMI 2")
    assert (projector.state("sensor.light_hours"), projector.device.model) == ("1432", model)
    assert projector.state("select.picture_mode") == "cinema"

    await projector.call("media_player", "turn_off")
    await clock.advance(60)
    assert (simulator.power.state, projector.state("sensor.power_status")) == ("standby",) * 2
    assert (projector.state("sensor.light_hours"), failures) == ("1432", [])


@pytest.mark.parametrize(("state", "most"), [("on", 1440), ("standby", 370)])
async def test_it_is_asked_little(install, clock, state, most):
    simulator, _ = await install("np5", state=state)
    await clock.advance(3600 - 5)
    assert len(simulator.requests) <= most
    assert not (simulator.frozen or simulator.ignored)


async def test_a_lock_up_is_left_in_peace(install, clock):
    simulator, projector = await install("locked_up", state="on")
    simulator.requests.clear()
    await clock.advance(600)
    assert len(simulator.requests) <= 60
    assert projector.state() == "on"


@pytest.mark.parametrize("link", LINKS)
async def test_odd_replies_cost_only_their_own_value(install, clock, link):
    simulator, projector = await install("unsupported_read", link, state="on")
    await clock.advance(300)
    states = projector.record()
    simulator.values |= {"IFIS": "00FD", "PMLP": "\xff", "PMPM": "03"}
    await clock.advance(70)
    assert projector.state("sensor.input_resolution") == "unknown"
    assert projector.state("select.light_mode") == "unknown"
    assert projector.state("select.picture_mode") == "natural"
    assert (projector.state("sensor.light_hours"), states) == ("1432", [])


async def test_a_lost_signal_and_the_silence_after_it_change_nothing_else(install, clock):
    simulator, projector = await install("short_silences", state="on")
    states = projector.record()
    for _ in range(4):
        simulator.lose_signal()
        await clock.advance(33)
    simulator.ignored.clear()
    await clock.advance(120)
    assert projector.state("binary_sensor.signal") == "off"
    assert (states, simulator.ignored) == ([], [])


async def test_a_slow_lens_memory_is_recalled_once(install, clock, failures):
    simulator, projector = await install("slow_to_switch", state="on")
    await projector.call("select.lens_memory", "select_option", option="memory3")
    await clock.advance(60)
    assert (projector.state("select.lens_memory"), failures) == ("memory3", [])
    assert simulator.requests.count("!INML2") == 1


async def test_a_fault_shows_as_a_problem(install, clock):
    simulator, projector = await install(state="on")
    for fault, shown in ((True, "on"), (False, "off")):
        simulator.fault = fault
        await clock.advance(25)
        assert projector.state("binary_sensor.problem") == shown


async def test_eco_standby_cannot_be_switched_on_and_comes_back_by_itself(install, clock):
    simulator, projector = await install("eco", state="on")
    await projector.call("media_player", "turn_off")
    await clock.advance(300)
    with pytest.raises(HomeAssistantError):
        await projector.send_command("!PW1")
    simulator.power.turn_on()
    await clock.until(lambda: projector.state() == "on", 90, step=1)


async def test_each_choice_has_a_text(hass, install):
    await install()
    texts = await async_get_translations(hass, "en", "entity", [DOMAIN])
    wanted = {
        f"component.{DOMAIN}.entity.select.{key}.state.{choice.value}"
        for _, family in models.MODELS.values()
        for key, table in commands.tables(family).items()
        for choice in table.usual.values()
        if key != "input"
    }
    assert wanted - texts.keys() == set()


@pytest.mark.parametrize("link", LINKS)
async def test_a_read_back_that_meets_silence_does_not_hide_the_power_state(install, clock, link):
    simulator, projector = await install("nz900", link, state="on")
    await clock.advance(90)
    call = asyncio.create_task(projector.call("media_player", "select_source", source="HDMI 2"))
    await clock.until(lambda: simulator.values["IP"] == "7", 10, step=0.01)
    simulator.power.force("standby")
    await asyncio.gather(call, return_exceptions=True)
    await clock.advance(30)
    assert projector.state() == "off"
    simulator.ignored.clear()
    await clock.advance(60)
    assert simulator.ignored == []
