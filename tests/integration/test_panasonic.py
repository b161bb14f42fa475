"""Panasonic projectors, as their owner sees them in Home Assistant."""

from functools import partial

from homeassistant.exceptions import HomeAssistantError
import pytest

from custom_components.projector_control.projector.model import Key
from custom_components.projector_control.projector.panasonic import commands
from custom_components.projector_control.projector.panasonic.inventory import Inventory
from custom_components.projector_control.projector.profile import Profile
from tests.simulator.panasonic import PanasonicSimulator

from . import makers
from .makers import HOURS, LENS, MODE


@pytest.fixture
def install(run, add):
    return partial(makers.install, run, add, "panasonic")


@pytest.mark.parametrize(
    ("model", "via", "mode", "code"),
    [
        ("RQ35K", "network", "cinema", "CIN"),
        ("drops_after_lighting", "network", "natural", "NAT"),
        ("errors_in_bursts", "network", "cinema", "CIN"),
        ("RZ570", "serial", "cinema", "CIN"),
        ("AE8000", "serial", "cinema_2", "CN2"),
        ("ignores_unknown", "serial", "dynamic", "DYN"),
    ],
)
async def test_one_scene_from_standby(install, clock, failures, model, via, mode, code):
    simulator = PanasonicSimulator(model)
    projector = await install(simulator, via)
    await clock.advance(30)
    assert projector.state() == "off"
    assert all(request.startswith("Q") for request in simulator.requests)
    await makers.apply_scene(projector, "HDMI 2", {MODE: mode, LENS: "Memory 3"})
    await makers.until_done(projector, clock)
    device = simulator.device
    assert (device.values["QIN"], device.values["QPM"], device.lens_memory) == ("HD2", code, 3)
    shown = [projector.state(name) for name in ("media_player", MODE, LENS)]
    assert shown == ["on", mode, "Memory 3"]
    assert (projector.attributes()["source"], failures) == ("HDMI 2", [])

    await projector.call("media_player", "turn_off")
    await clock.advance(60)
    assert (projector.state(), simulator.power.state) == ("off", "standby")


@pytest.mark.parametrize(
    ("model", "via"),
    [("RQ35K", "network"), ("DZ21KE", "network"), ("VZ580", "serial"), ("AE8000", "serial")],
)
async def test_entities_and_requests(install, clock, snapshot, model, via):
    simulator = PanasonicSimulator(model, state="on")
    projector = await install(simulator, via)
    assert await makers.hourly_requests(simulator, clock) <= makers.HOURLY_LIMIT
    assert projector.entity_set() == snapshot


async def test_names_and_readings_of_a_large_laser(install, clock):
    simulator = PanasonicSimulator(state="on")
    simulator.device.values["ERRS2"] = "H001"
    projector = await install(simulator)
    await clock.advance(10)
    device = projector.device
    assert (device.model, device.serial_number) == ("RQ35K", simulator.serial)
    shown = (HOURS, "sensor.intake_temperature", "binary_sensor.problem")
    assert [projector.state(name) for name in shown] == ["1577", "24", "on"]
    # A translation of `memory_1` would hide these names.
    assert projector.attributes(LENS)["options"][:3] == ["FLAT", "SCOPE", "Memory 3"]
    await projector.call(LENS, "select_option", option="SCOPE")
    assert (simulator.device.lens_memory, projector.state(LENS)) == (2, "SCOPE")


async def test_a_model_that_is_deaf_in_standby_shows_off_and_can_be_started(install, clock):
    simulator = PanasonicSimulator("L735", state="on")
    projector = await install(simulator, "serial")
    await clock.advance(30)
    await projector.call("media_player", "turn_off")
    await clock.advance(400)
    assert projector.state() == "off"
    await projector.call("media_player", "turn_on")
    await clock.until(lambda: projector.state("sensor.power_status") == "on", step=1)


async def test_power_under_contact_control_says_why_it_fails(install):
    projector = await install(PanasonicSimulator("D10000"), "serial")
    with pytest.raises(HomeAssistantError, match="contact-control"):
        await projector.call("media_player", "turn_on")


@pytest.mark.parametrize("light_mode", ["QVX:OPEI1", commands.LAMP_POWER])
def test_each_choice_is_named(light_mode):
    profile = Profile(answered={light_mode, "QTS"})
    if light_mode == commands.LAMP_POWER:
        profile.identify(model="VZ580")
    Inventory(profile, on_a_line=True)
    keys = (Key.PICTURE_MODE, Key.LIGHT_MODE, Key.TEST_PATTERN, Key.LENS_MEMORY)
    assert not makers.badly_named((k, c) for k in keys for c in profile.features[k].choices)
