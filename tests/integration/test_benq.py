"""BenQ projectors, as their owner sees them in Home Assistant."""

from functools import partial

import pytest

from custom_components.projector_control.projector.benq.choices import MENUS
from tests.simulator.benq import BenqSimulator

from . import makers
from .makers import MODE


@pytest.fixture
def install(run, add):
    return partial(makers.install, run, add, "benq")


@pytest.mark.parametrize(
    ("model", "via"),
    [
        *(("w4000i", "network"), ("mh856ust", "network"), ("w5700", "network")),
        *(("w1070", "serial"), ("w700", "serial"), ("w4100i", "serial"), ("w2000", "serial")),
    ],
)
async def test_on_a_source_and_off(install, clock, failures, model, via):
    simulator = BenqSimulator(model)
    projector = await install(simulator, via)
    await clock.advance(120)
    assert set(simulator.requests) == {"pow=?"}
    assert await makers.watch_a_film(projector, simulator, clock, "HDMI 2") == "1432"
    assert (simulator.values["sour"], failures) == ("hdmi2", [])
    assert projector.device.model.upper() == simulator.name.upper()


@pytest.mark.parametrize(("model", "via"), [("w6000l", "network"), ("tk810", "serial")])
async def test_entities_and_requests(install, clock, snapshot, model, via):
    simulator = BenqSimulator(model, state="on")
    projector = await install(simulator, via)
    assert await makers.hourly_requests(simulator, clock) <= makers.HOURLY_LIMIT
    assert projector.entity_set() == snapshot
    assert all(request.endswith("=?") for request in simulator.requests)


async def test_a_model_gets_its_own_lists_and_what_it_reports(install, clock):
    simulator = BenqSimulator("w4000i", state="on")
    simulator.values["appmod"] = "hdr10+"
    projector = await install(simulator)
    await clock.advance(20)
    assert projector.attributes()["source_list"] == ["HDMI 1", "HDMI 2", "HDMI 3", "USB reader"]
    assert projector.state(MODE) == "HDR10+"
    for option, token in (("cinema", "cine"), ("HDR10+", "hdr10+")):
        await projector.call(MODE, "select_option", option=option)
        assert simulator.values["appmod"] == token


@pytest.mark.parametrize("by_remote", [False, True])
async def test_refusals_during_warm_up_cost_no_entity(install, clock, by_remote):
    simulator = BenqSimulator(warm_up=80)
    simulator.warming_refusal = "Unsupported item"
    projector = await install(simulator)
    before = projector.entity_set()
    if by_remote:
        simulator.power.turn_on()
    else:
        await projector.call("media_player", "turn_on")
    await clock.advance(160)
    assert set(before) <= set(projector.entity_set())
    assert projector.state(MODE) == "bright"


async def test_off_shows_while_a_w5700_still_denies_it(install, clock):
    projector = await install(BenqSimulator("w5700", state="on"))
    states = projector.record("sensor.power_status")
    await projector.call("media_player", "turn_off")
    await clock.advance(60)
    assert states == ["cooling_down", "standby"]


def test_each_choice_is_named():
    choices = [(key, choice) for key, menu in MENUS.items() for choice in menu.known.values()]
    assert not makers.badly_named(choices)
