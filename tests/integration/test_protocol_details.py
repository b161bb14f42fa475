"""Details of the makers' protocols and of serial proxies, as an owner meets them."""

import logging

from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component
import pytest
import serialx
from serialx.platforms.serial_socket import SocketSerial, SocketSerialTransport

from tests.harness.installed import DOMAIN
from tests.simulator.nec import NecSimulator
from tests.simulator.sony import AdcpSimulator


@pytest.mark.parametrize("state", ["standby", "on"])
@pytest.mark.parametrize(
    ("status", "bit", "part"), [(0x07, 3, "fan"), (0x08, 3, "fan"), (0x0A, 6, "light")]
)
async def test_a_nec_status_that_lasts_hides_no_fault(run, add, clock, state, status, bit, part):
    simulator = await run(NecSimulator(state=state))
    projector = await add(host=simulator.host, protocol="nec")
    simulator.device.status = status
    await clock.advance(11)
    simulator.device.errors[0] = 1 << bit
    await clock.advance(70 if state == "on" else 370)
    assert projector.state("binary_sensor.problem") == "on"
    assert projector.entry.runtime_data.data.values[f"{part}_status"] == "error"


@pytest.mark.parametrize("before", ["standby", "cooling"])
async def test_a_sony_that_updates_its_firmware_has_not_cooled_down(hass, run, add, clock, before):
    simulator = await run(AdcpSimulator("VPL-FHZ65", state=before))
    projector = await add(host=simulator.host, protocol="sony_adcp")
    trigger = {"trigger": f"{DOMAIN}.cooled_down", "target": {"entity_id": projector.entity_id()}}
    automation = {"triggers": trigger, "actions": {"event": "mains_off"}}
    assert await async_setup_component(hass, "automation", {"automation": automation})
    fired = []
    hass.bus.async_listen("mains_off", fired.append)

    simulator.status["power_status"] = "update"
    await clock.advance(400)
    assert (projector.state("sensor.power_status"), fired) == ("unknown", [])
    simulator.status["power_status"] = "standby"
    await clock.advance(30)
    await hass.async_block_till_done()
    assert len(fired) == (before == "cooling")


async def test_a_sony_refuses_a_3d_format_at_once_with_a_2d_signal(run, add, clock):
    simulator = await run(AdcpSimulator(state="on"))
    projector = await add(host=simulator.host, protocol="sony_adcp")
    await projector.enable("select.format_3d")
    start = clock.now
    with pytest.raises(HomeAssistantError, match="err_inactive"):
        await projector.call("select.format_3d", "select_option", option="overunder")
    assert clock.now - start < 1
    assert simulator.commands == ['3d_format "overunder"']


async def test_a_sony_setting_waits_for_the_signal_of_a_new_input(run, add, clock, failures):
    simulator = await run(AdcpSimulator(state="on"))
    projector = await add(host=simulator.host, protocol="sony_adcp")
    simulator.inactive.add("contrast")
    await projector.call("media_player", "select_source", source="HDMI 2")
    await projector.call("number.contrast", "set_value", value=70)
    simulator.inactive.clear()
    await clock.advance(5)
    assert (simulator["contrast"], failures) == (70, [])


async def test_a_scene_leaves_the_calibration_of_a_sonys_old_mode_alone(hass, run, add):
    simulator = await run(AdcpSimulator(state="on"))
    simulator["picture_mode"] = "reference"
    projector = await add(host=simulator.host, protocol="sony_adcp")
    wanted = {"number.contrast": "70", "select.picture_mode": "game", "select.input": "HDMI 2"}
    await projector.enable(*wanted)
    assert await async_setup_component(hass, "scene", {})
    entities = {projector.entity_id(name): state for name, state in wanted.items()}
    await hass.services.async_call("scene", "apply", {"entities": entities}, blocking=True)
    assert simulator.commands == ['input "hdmi2"', 'picture_mode "game"', "contrast 70"]


async def test_a_sonys_new_input_shows_its_own_picture_settings(run, add):
    simulator = await run(AdcpSimulator(state="on"))
    projector = await add(host=simulator.host, protocol="sony_adcp")
    simulator["contrast"] = 81
    await projector.call("media_player", "select_source", source="HDMI 2")
    await projector.settle()
    assert float(projector.state("number.contrast")) == 81


@pytest.mark.parametrize(("action", "limit"), [("volume_up", 1), ("volume_down", 0)])
async def test_a_sonys_volume_step_at_the_limit_is_no_error(run, add, action, limit):
    simulator = await run(AdcpSimulator("VPL-FHZ65", state="on"))
    simulator["volume"] = simulator.menu["volume"][limit]
    projector = await add(host=simulator.host, protocol="sony_adcp")
    await projector.call("media_player", action)
    assert (len(simulator.commands), projector.attributes()["volume_level"]) == (1, limit)


@pytest.mark.parametrize(("late", "shown"), [(45, {"unknown"}), (100, {"unknown", "unavailable"})])
async def test_an_esphome_proxy_gets_time_to_load(run, add, clock, caplog, late, shown):
    """Until the proxy is there, Home Assistant's own stand-in answers for its URLs."""
    simulator = await run(NecSimulator(state="on"))

    def load_esphome():
        return serialx.register_uri_handler(
            scheme="esphome-hass://",
            unique_scheme="esphome-hass-test://",
            sync_cls=SocketSerial,
            async_transport_cls=SocketSerialTransport,
        )

    unload = load_esphome()
    try:
        device = f"esphome-hass://{simulator.host}:{simulator.port}"
        projector = await add("serial", device=device, protocol="nec")
    finally:
        unload()
    await projector.reload()
    before, states = projector.state(), projector.record()
    await clock.advance(late)
    assert {before, *states} == shown
    unload = load_esphome()
    try:
        await clock.advance(16)
        assert projector.state() == "on"
    finally:
        unload()
    warnings = [r.getMessage() for r in caplog.get_records("call") if r.levelno >= logging.WARNING]
    assert any("is not loaded" in text for text in warnings) == ("unavailable" in shown)
