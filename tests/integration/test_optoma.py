"""Optoma projectors, as their owner sees them in Home Assistant."""

from functools import partial

import pytest

from custom_components.projector_control.projector.optoma.choices import MENUS
from tests.simulator.optoma import OptomaSimulator

from . import makers


@pytest.fixture
def install(run, add):
    return partial(makers.install, run, add, "optoma")


@pytest.mark.parametrize(
    ("model", "via"),
    [
        *(("uhz68lv", "network"), ("uhd51a", "network"), ("uhz65", "network")),
        *(("uhd35", "serial"), ("hd75", "serial"), ("gt5000", "serial"), ("no_events", "serial")),
    ],
)
async def test_on_a_source_and_off(install, clock, failures, model, via):
    simulator = OptomaSimulator(model)
    projector = await install(simulator, via)
    assert await makers.watch_a_film(projector, simulator, clock, "HDMI 2") == "1432"
    assert simulator.input == "hdmi2"
    assert not (failures or simulator.harm or simulator.hurried)


@pytest.mark.parametrize(
    ("model", "via"), [("uhz68lv", "network"), ("no_events", "network"), ("hd75", "serial")]
)
async def test_entities_and_requests(install, clock, snapshot, model, via):
    simulator = OptomaSimulator(model, state="on")
    projector = await install(simulator, via)
    assert await makers.hourly_requests(simulator, clock) <= makers.HOURLY_LIMIT
    assert projector.entity_set() == snapshot


async def test_an_older_numbering_is_learned_from_a_choice_that_is_sent_once(install, clock):
    simulator = OptomaSimulator("w351", state="on")
    projector = await install(simulator, "serial")
    await clock.advance(10)
    await projector.call("media_player", "select_source", source="HDMI 1")
    await clock.advance(60)
    assert projector.attributes()["source"] == "HDMI 1"
    assert simulator.requests.count("~0012 1") == 1


async def test_events_show_at_once(install, clock):
    simulator = OptomaSimulator(state="on")
    projector = await install(simulator)
    await clock.advance(10)
    simulator.announce(7)
    simulator.power.turn_off()
    await clock.advance(0.2)
    assert projector.state("sensor.power_status") == "cooling_down"
    assert projector.state("binary_sensor.problem") == "on"


def test_each_choice_is_named():
    choices = [(key, row.choice) for key, menu in MENUS.items() for row in menu.rows]
    assert not makers.badly_named(choices)


async def test_the_password_is_the_security_pin(install):
    simulator = OptomaSimulator(password="1234")
    projector = await install(simulator, password="1234")
    assert not [request for request in simulator.requests if "1234" in request]
    await projector.call("media_player", "turn_on")
    assert simulator.power.state == "warming"
