"""The conditions say what is so at a projector, whichever entities it has."""

from homeassistant.core import Context
from homeassistant.helpers import condition, config_validation as cv
from homeassistant.helpers.script import Script, async_validate_actions_config
from homeassistant.util.yaml import load_yaml_dict
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service
import voluptuous as vol

from custom_components.projector_control.condition import CONDITIONS
from custom_components.projector_control.dashboard import FOLDER
from tests.harness.installed import DOMAIN

from .tools import keep_only_the_player, place, set_up_automations

KINDS = ("is_ready", "is_in_standby", "has_signal", "has_fault")


@pytest.fixture
def watch(hass):
    """Set up an automation for each condition. Return a function that says which of them pass."""

    async def watch(**config):
        calls = async_mock_service(hass, "test", "note")
        automations = [
            {
                "triggers": [{"trigger": "event", "event_type": "ask"}],
                "conditions": [{"condition": f"{DOMAIN}.{kind}", **config}],
                "actions": [{"action": "test.note", "data": {"kind": kind}}],
            }
            for kind in KINDS
        ]
        await set_up_automations(hass, *automations)

        async def passing():
            calls.clear()
            hass.bus.async_fire("ask")
            await hass.async_block_till_done()
            return {call.data["kind"] for call in calls}

        return passing

    return watch


async def test_each_condition_follows_a_projector_through_its_day(install, watch, clock):
    simulator, projector = await install()
    passing = await watch(target={"entity_id": projector.entity_id()})
    assert await passing() == {"is_in_standby"}
    await projector.call("media_player", "turn_on")
    assert await passing() == set()
    await clock.advance(30)
    assert await passing() == {"is_ready", "has_signal"}
    simulator.errors, simulator.resolution = "100000", None
    await clock.advance(61)
    await projector.reload()
    assert await passing() == {"is_ready", "has_fault"}

    await simulator.unplug()
    await clock.advance(60)
    assert await passing() == set()
    await simulator.start()
    await clock.advance(20)
    await projector.call("media_player", "turn_off")
    assert await passing() == {"has_fault"}
    await clock.advance(40)
    assert await passing() == {"is_in_standby", "has_fault"}


async def test_a_projector_that_owes_an_off_is_not_ready(install, watch, clock):
    simulator, projector = await install(state="on")
    simulator.replies["POWR 0"] = "OK"
    passing = await watch()
    await projector.call("media_player", "turn_off")
    await clock.advance(120)
    assert projector.state("sensor.power_status") == "on"
    assert await passing() == {"has_signal"}


@pytest.mark.parametrize(
    ("behavior", "mixed"), [("any", {"is_ready", "has_signal", "is_in_standby"}), ("all", set())]
)
async def test_an_area_is_judged_by_any_or_all_of_its_projectors(
    hass, install, watch, behavior, mixed
):
    _, lit = await install(state="on", area="Cinema")
    _, dark = await install("Other")
    passing = await watch(target={"area_id": "cinema"}, options={"behavior": behavior})
    assert await passing() == {"is_ready", "has_signal"}
    place(hass, dark.device, "Cinema")
    assert await passing() == mixed
    await hass.config_entries.async_remove(lit.entry.entry_id)
    assert await passing() == {"is_in_standby"}
    place(hass, dark.device, "Office")
    assert await passing() == set()


async def test_a_script_reads_afresh_what_no_entity_shows_and_then_stops_asking(
    hass, install, clock
):
    simulator, projector = await install(state="on")
    simulator.resolution = None
    await keep_only_the_player(projector)
    simulator.errors, simulator.resolution = "100000", "1280x720"
    calls = async_mock_service(hass, "test", "note")
    steps = [{"condition": f"{DOMAIN}.{kind}"} for kind in ("has_signal", "has_fault")]
    steps = cv.SCRIPT_SCHEMA([*steps, {"action": "test.note"}])
    script = Script(hass, await async_validate_actions_config(hass, steps), "Check", "test")
    await script.async_run(context=Context())
    assert len(calls) == 1

    await script.async_unload()
    await clock.advance(1)
    simulator.requests.clear()
    await clock.advance(180)
    assert simulator.requests
    assert not [request for request in simulator.requests if "IRES" in str(request)]


async def test_a_bad_option_is_named(hass):
    config = cv.CONDITION_SCHEMA(
        {"condition": f"{DOMAIN}.is_ready", "options": {"behavior": "one"}}
    )
    with pytest.raises(vol.Invalid, match="behavior"):
        await condition.async_validate_condition_config(hass, config)


async def test_the_editor_offers_each_condition_with_its_options(hass, install):
    await install()
    described = await condition.async_get_all_descriptions(hass)
    assert load_yaml_dict(FOLDER.with_name("conditions.yaml")).keys() == CONDITIONS.keys()
    for kind in KINDS:
        assert described[f"{DOMAIN}.{kind}"]["fields"].keys() == {"behavior"}
