"""Epson projectors, as their owner sees them in Home Assistant."""

from functools import partial

import pytest

from custom_components.projector_control.projector.epson.commands import SETTINGS
from tests.projector.epson.helpers import require_web_ports
from tests.simulator.epson import EpsonSimulator

from . import makers
from .makers import HOURS, LENS, MODE

# What the built-in integration lists and shows, and the code of each. "WDF" is only ever shown.
BUILT_IN_SOURCES = {
    "HDMI2": "A0",
    "HDMI1": "30",
    "PC": "10",
    "VIDEO": "41",
    "WDF": "56",
    "USB": "52",
    "LAN": "53",
    "WiFi Direct": "56",
}


@pytest.fixture
def install(run, add):
    return partial(makers.install, run, add, "epson")


@pytest.mark.parametrize(
    ("model", "via", "password"),
    [
        ("generic", "network", "monitor"),
        ("LS11000", "network", None),
        ("web_cgi", "network", "web-control"),
        ("LS9000W", "serial", None),
        ("late_colon", "serial", None),
    ],
)
async def test_one_scene_from_standby(install, clock, failures, model, via, password):
    simulator = EpsonSimulator(model, password=password)
    if simulator.model.web:
        require_web_ports()
    projector = await install(simulator, via, **({"password": password} if password else {}))
    assert (projector.state(), simulator.commands) == ("off", [])
    await makers.apply_scene(projector, "HDMI 2", {MODE: "cinema", LENS: "Memory 3"})
    await makers.until_done(projector, clock)
    assert sorted(simulator.commands) == ["CMODE 15", "POPLP 03", "PWR ON", "SOURCE A0"]
    assert simulator.device.lens_memory == 3
    shown = [projector.state(name) for name in ("media_player", MODE, LENS)]
    assert shown == ["on", "cinema", "Memory 3"]
    assert projector.attributes()["source"].replace(" ", "") == "HDMI2"

    await projector.call("media_player", "turn_off")
    await clock.advance(60)
    assert (projector.state("sensor.power_status"), projector.state(HOURS)) == ("standby", "852")
    assert not (failures or simulator.interruptions or simulator.jammed)


@pytest.mark.parametrize("model", ["generic", "classroom", "LS12000", "HC1080"])
async def test_entities_and_requests(install, clock, snapshot, model):
    simulator = EpsonSimulator(model, state="on")
    projector = await install(simulator)
    assert await makers.hourly_requests(simulator, clock) <= makers.HOURLY_LIMIT
    assert projector.entity_set() == snapshot
    assert projector.device.serial_number == simulator.serial
    assert not simulator.commands


@pytest.mark.parametrize("own_list", [True, False])
async def test_the_built_in_integrations_source_names_work(install, own_list):
    simulator = EpsonSimulator(state="on")
    inputs = "30 HDMI A0 HDMI2 10 Computer1 20 Computer2 41 Video 52 USB1 53 LAN 56 Miracast"
    simulator["SOURCELIST"], simulator.device.choices["SOURCE"] = inputs, inputs.split()[::2]
    if not own_list:
        simulator.replies["SOURCELIST?"] = "ERR"
    projector = await install(simulator)
    assert ("Miracast" in projector.attributes()["source_list"]) is own_list
    for name, code in BUILT_IN_SOURCES.items():
        await projector.call("media_player", "select_source", source=name)
        assert simulator["SOURCE"] == code, name


async def test_an_event_shows_without_waiting_for_a_poll(install, clock):
    simulator = EpsonSimulator(state="on")
    projector = await install(simulator, options={"scan_interval": 600})
    simulator["SOURCE"], simulator.alarms = "A0", 0x08
    simulator.push()
    await clock.advance(2)
    assert projector.attributes()["source"] == "HDMI2"
    assert projector.state("binary_sensor.problem") == "on"


async def test_a_level_that_reads_back_rounded_is_sent_once(install, clock, failures):
    simulator = EpsonSimulator(state="on")
    projector = await install(simulator)
    await projector.call("number.contrast", "set_value", value=255)
    await clock.advance(30)
    assert (simulator.commands, failures) == (["CONTRAST 255"], [])
    assert projector.state("number.contrast") == simulator["CONTRAST"] == "250"


def test_each_choice_is_named():
    choices = [(row.key, choice) for row in SETTINGS for choice in row.feature().choices]
    assert not makers.badly_named(choices)
