"""What a user sees and does, whatever the protocol."""

from homeassistant.components.homeassistant.exposed_entities import async_should_expose
from homeassistant.const import EVENT_STATE_CHANGED, EVENT_STATE_REPORTED
from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest

from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator


@pytest.fixture
async def simulator(run):
    return await run(PJLinkSimulator(state="on", name="Hall"))


@pytest.fixture
async def projector(add, simulator):
    return await add(host=simulator.host, protocol="pjlink")


async def test_the_device_follows_what_the_projector_says(projector, simulator):
    device = projector.device
    assert (device.name, device.manufacturer, device.model) == ("Hall", "Simulated", "PJ-2000")
    assert (device.serial_number, device.sw_version) == (simulator.serial, "1.00")
    simulator.firmware = "2.00"
    await projector.reload()
    assert projector.device.sw_version == "2.00"


@pytest.mark.parametrize("source", ["HDMI 2", "hdmi 2", "hdmi2", "32", "DIGITAL 2", "digital 2"])
async def test_a_source_is_taken_by_any_of_its_names(projector, simulator, source):
    await projector.call("media_player", "select_source", source=source)
    assert simulator.input == "32"
    assert projector.attributes()["source"] == projector.state("select.input") == "HDMI 2"


@pytest.mark.parametrize(
    ("source", "cause"), [("Betamax", "not one of Computer, HDMI 1"), ("59", "does not take")]
)
async def test_an_unknown_source_is_refused_with_the_cause(projector, source, cause):
    with pytest.raises(ServiceValidationError, match=cause):
        await projector.call("media_player", "select_source", source=source)


async def test_switches_selects_and_buttons_reach_the_projector(projector, simulator):
    await projector.call("switch.freeze", "turn_on")
    await projector.call("select.input", "select_option", option="LAN")
    await projector.call("button.volume_up", "press")
    for action in ("volume_up", "volume_down", "volume_up"):
        await projector.call("media_player", action)
    await projector.call("media_player", "volume_mute", is_volume_muted=True)
    assert (simulator.freeze, simulator.input, simulator.volume) == (True, "52", 12)
    assert (projector.state("switch.audio_mute"), projector.state("switch.freeze")) == ("on", "on")
    await projector.call("switch.power", "turn_off")
    assert (projector.state(), projector.state("sensor.power_status")) == ("off", "cooling_down")


async def test_a_held_command_shows_and_its_failure_is_an_event(hass, projector, simulator, clock):
    events = []
    hass.bus.async_listen(
        "projector_control_command_failed", callback(lambda e: events.append(e.data))
    )
    simulator.replies["INPT 32"] = "ERR3"
    await projector.call("media_player", "select_source", source="32")
    assert projector.attributes()["pending"] == {"input": "HDMI 2"}
    await clock.advance(302)
    assert projector.attributes()["pending"] == {}
    assert events == [{"device_id": projector.device.id, "key": "input", "reason": "timeout"}]


async def test_errors_name_the_projector_and_the_cause(projector, simulator, clock):
    simulator.power.force("standby")
    with pytest.raises(ServiceValidationError, match="Hall is off"):
        await projector.call("switch.freeze", "turn_on")
    await clock.advance(50)
    await simulator.unplug()
    with pytest.raises(HomeAssistantError, match=r"Hall cannot be reached.*network standby"):
        await projector.call("media_player", "turn_on")


async def test_a_poll_that_changes_nothing_writes_no_state(hass, projector, simulator, clock):
    written = []
    note = callback(lambda event: written.append(event.data["entity_id"]))
    hass.bus.async_listen(EVENT_STATE_CHANGED, note)
    hass.bus.async_listen(EVENT_STATE_REPORTED, note, callback(lambda _data: True))
    await clock.advance(700)
    assert written == []
    simulator.freeze = True
    await clock.advance(61)
    assert written == [projector.entity_id("switch.freeze")]


async def test_a_disabled_entity_costs_no_request(hass, projector, simulator, clock):
    er.async_get(hass).async_update_entity(
        projector.entity_id("switch.freeze"), disabled_by=er.RegistryEntryDisabler.USER
    )
    await projector.settle()
    simulator.requests.clear()
    await clock.advance(130)
    assert "%2FREZ ?" not in simulator.requests
    assert "%2IRES ?" in simulator.requests


async def test_entities_come_and_go_without_a_reload(run, add, clock):
    simulator = await run(PJLinkSimulator("err1_in_standby"))
    simulator.volume = None
    projector = await add(host=simulator.host, protocol="pjlink")
    assert "sensor.light_hours" not in projector.entities
    simulator.power.force("on")
    await clock.advance(11)
    assert projector.state("sensor.light_hours") == "1234"
    with pytest.raises(ServiceValidationError, match="does not support"):
        await projector.call("button.volume_up", "press")
    assert not {"button.volume_up", "button.volume_down"} & projector.entities.keys()


async def test_faults_are_named(projector, simulator):
    simulator.errors = "200010"
    await projector.call("media_player", "homeassistant.update_entity")
    assert projector.state("binary_sensor.problem") == "on"
    assert projector.attributes("binary_sensor.problem")["faults"] == [
        "fan_error",
        "filter_warning",
    ]
    assert projector.state("sensor.fan_status") == "error"


async def test_a_scene_works_from_standby(hass, projector, simulator, clock):
    assert await async_setup_component(hass, "scene", {})
    simulator.power.force("standby")
    await clock.advance(10)
    wanted = {"state": "on", "source": "HDMI 2", "is_volume_muted": True}
    scene = {"entities": {projector.entity_id(): wanted}}
    await hass.services.async_call("scene", "apply", scene, blocking=True)
    await clock.advance(22)
    assert (simulator.input, simulator.audio_mute) == ("32", True)


async def test_only_the_media_player_is_exposed(hass, run, add):
    simulator = await run(NecSimulator("PA803UL", state="on"))
    projector = await add(host=simulator.host, protocol="nec")
    rows = projector.entities.items()
    exposed = [n for n, row in rows if async_should_expose(hass, "conversation", row.entity_id)]
    assert exposed == ["media_player"]
