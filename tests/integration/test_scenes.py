"""Scenes and area targets, through Home Assistant's own actions."""

import asyncio
from contextlib import suppress
from itertools import permutations
import os
import random
import re

from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar, device_registry as dr
from homeassistant.setup import async_setup_component
import pytest

from tests.faults.links import LINKS
from tests.harness.benches import install_bench
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator, Step
from tests.simulator.sony import AdcpSimulator

MUTES = ("switch.video_mute", "switch.audio_mute", "switch.freeze")


@pytest.fixture(autouse=True)
async def scenes(hass):
    assert await async_setup_component(hass, "scene", {})


async def apply(projector, states, context=None):
    entities = {projector.entity_id(name): state for name, state in dict(states).items()}
    await projector.hass.services.async_call(
        "scene", "apply", {"entities": entities}, blocking=True, context=context
    )


async def switch_area(projector, action):
    hass = projector.hass
    area = ar.async_get(hass).async_get_or_create("Cinema")
    dr.async_get(hass).async_update_device(projector.device.id, area_id=area.id)
    await hass.services.async_call("homeassistant", action, {"area_id": area.id}, blocking=True)


@pytest.fixture
def pjlink(run, add):
    async def install(*profile, **keywords):
        simulator = await run(PJLinkSimulator(*profile, **keywords))
        return simulator, await add(host=simulator.host, protocol="pjlink")

    return install


@pytest.fixture
async def sony(run, add):
    simulator = await run(AdcpSimulator(state="on"))
    simulator["picture_mode"] = "game"
    simulator["contrast"] = 40
    simulator["picture_mode"] = "reference"
    simulator["contrast"] = 55
    return simulator, await add(host=simulator.host, protocol="sony_adcp")


@pytest.mark.parametrize(
    "states",
    [
        *permutations([("select.input", "HDMI 2"), ("switch.power", "on")]),
        *permutations([("select.input", "HDMI 2"), ("media_player", "on")]),
        [("switch.power", True), ("media_player", {"state": "on", "source": "HDMI 2"})],
    ],
)
async def test_a_scene_starts_a_cinema_from_standby(pjlink, clock, failures, states):
    simulator, projector = await pjlink()
    await apply(projector, states)
    assert projector.state("select.input") == "HDMI 2"
    await clock.advance(40)
    assert (simulator.power.state, simulator.input, failures) == ("on", "32", [])


@pytest.mark.parametrize(
    "states", permutations([("number.contrast", "70"), ("select.picture_mode", "game")])
)
async def test_a_level_goes_after_the_mode_that_stores_it(sony, clock, states):
    simulator, projector = sony
    await apply(projector, states)
    await clock.advance(5)
    assert (simulator["picture_mode"], simulator["contrast"]) == ("game", 70)
    simulator["picture_mode"] = "reference"
    assert simulator["contrast"] == 55


@pytest.mark.parametrize("state", ["on", "standby"])
async def test_a_players_source_goes_once_and_before_the_mode(sony, clock, state):
    simulator, projector = sony
    simulator.power.force(state)
    await clock.advance(100)
    simulator.requests.clear()
    player = {"state": "on", "source": projector.attributes().get("source_list", ["", "HDMI 2"])[1]}
    await apply(projector, {"select.picture_mode": "game", "media_player": player})
    await clock.advance(60)
    assert [command.split()[0] for command in simulator.commands] == [
        "power",
        "input",
        "picture_mode",
    ]


async def test_a_level_that_a_scene_skips_is_put_back_after_its_mode(hass, sony, clock):
    simulator, projector = sony
    entities = {
        projector.entity_id("number.contrast"): projector.state("number.contrast"),
        projector.entity_id("select.picture_mode"): "game",
    }
    data = {"scene_id": "play", "entities": entities}
    await hass.services.async_call("scene", "create", data, blocking=True)
    await hass.services.async_call("scene", "turn_on", {"entity_id": "scene.play"}, blocking=True)
    await clock.advance(5)
    assert (simulator["picture_mode"], simulator["contrast"]) == ("game", 55)


async def test_a_scripts_later_step_is_no_part_of_its_scene(hass, sony, clock):
    simulator, projector = sony
    script = Context()
    states = {"number.contrast": projector.state("number.contrast"), "switch.video_mute": "on"}
    await apply(projector, states, script)
    data = {"entity_id": projector.entity_id("select.picture_mode"), "option": "game"}
    await hass.services.async_call("select", "select_option", data, blocking=True, context=script)
    await clock.advance(5)
    assert (simulator["picture_mode"], simulator["contrast"]) == ("game", 40)


async def test_calls_that_follow_one_another_keep_their_order(sony):
    simulator, projector = sony
    await projector.call("number.contrast", "set_value", value=70)
    await projector.call("select.picture_mode", "select_option", option="game")
    assert simulator["contrast"] == 40
    simulator["picture_mode"] = "reference"
    assert simulator["contrast"] == 70


async def test_a_snapshot_of_all_controls_comes_back_from_standby(hass, pjlink, clock, failures):
    simulator, projector = await pjlink("hitachi_slow", state="on")
    await clock.advance(30)
    await projector.call("media_player", "select_source", source="32")
    await projector.call("switch.video_mute", "turn_on")
    controls = [r.entity_id for r in projector.entities.values() if "sensor" not in r.domain]
    data = {"scene_id": "before", "snapshot_entities": controls}
    await hass.services.async_call("scene", "create", data, blocking=True)
    simulator.switch_input("11")
    simulator.power.force("standby")
    await clock.advance(100)
    await hass.services.async_call("scene", "turn_on", {"entity_id": "scene.before"}, blocking=True)
    await clock.advance(120)
    assert (simulator.power.state, simulator.input, simulator.video_mute) == ("on", "32", True)
    assert failures == []


async def test_a_scene_calls_off_an_on_that_is_held(pjlink, clock):
    simulator, projector = await pjlink(state="on")
    await projector.call("media_player", "turn_off")
    await projector.call("media_player", "turn_on")
    shown = [projector.state(n) for n in ("switch.power", "media_player", "sensor.power_status")]
    assert shown == ["on", "off", "cooling_down"]
    await apply(projector, {"switch.power": "off"})
    await clock.advance(120)
    assert (simulator.power.state, "%1POWR 1" in simulator.requests) == ("standby", False)


async def test_numbers_and_the_remote_show_what_is_held(sony):
    _, projector = sony
    await projector.call("media_player", "turn_off")
    await projector.call("remote.remote", "turn_on")
    await projector.call("number.contrast", "set_value", value=70)
    assert (projector.state("remote.remote"), float(projector.state("number.contrast"))) == (
        "on",
        70,
    )


@pytest.mark.parametrize("state", ["standby", "on"])
async def test_an_area_comes_on_with_picture_and_sound(pjlink, clock, state):
    simulator, projector = await pjlink(state=state)
    await switch_area(projector, "turn_on")
    await clock.advance(40)
    assert simulator.power.state == "on"
    assert [projector.state(mute) for mute in MUTES] == ["off"] * 3


async def test_what_is_so_in_standby_succeeds(pjlink, failures, clock):
    simulator, projector = await pjlink(state="on")
    simulator.power.force("standby")
    await clock.advance(100)
    await switch_area(projector, "turn_off")
    for mute in MUTES:
        await projector.call(mute, "turn_off")
    with pytest.raises(HomeAssistantError, match="is off"):
        await projector.call("switch.video_mute", "turn_on")
    assert (simulator.power.state, failures) == ("standby", [])


@pytest.mark.parametrize("urgent", [("switch.video_mute", "turn_on"), ("media_player", "turn_off")])
async def test_nothing_urgent_waits_behind_a_stuck_input(pjlink, clock, urgent):
    simulator, projector = await pjlink(state="on")
    simulator.script("INPT 32", *[Step(acts=False, reply="OK")] * 9)
    await projector.call("media_player", "select_source", source="HDMI 2")
    began = clock.now
    await projector.call(*urgent)
    assert simulator.video_mute or simulator.power.state == "cooling"
    assert clock.now - began < 0.5


async def test_a_lens_memory_is_held_through_warm_up_and_a_key_is_not(run, add, clock, failures):
    simulator = await run(NecSimulator("PA1004UL", state="on"))
    projector = await add(host=simulator.host, protocol="nec")
    await projector.enable("button.lens_memory_store")
    await projector.call("button.lens_memory_store", "press")
    simulator.power.force("standby")
    await clock.advance(60)
    await projector.call("media_player", "turn_on")
    await projector.call("button.lens_memory_move", "press")
    assert projector.attributes()["pending"] == {"lens_memory_move": True}
    with pytest.raises(HomeAssistantError):
        await projector.call("remote.remote", "send_command", command="menu")
    await clock.advance(60)
    assert (projector.attributes()["pending"], failures) == ({}, [])
    assert len(simulator.sent("053-3")) == 2


def _as_shown(projector, key, value):
    """Return the entity for a bench's key, and the state that stands for its value."""
    name = next(n for n in projector.entities if re.fullmatch(f"(switch|select|number).{key}", n))
    if key == "input":
        return name, projector.entry.runtime_data.sources.name(value)
    return name, ("off", "on")[value] if isinstance(value, bool) else str(value)


@pytest.mark.parametrize("link", [link for link in LINKS if link != "snmp"])
async def test_any_scene_from_any_power_state_ends_as_it_says(
    hass, run, add, clock, failures, link
):
    """PROJECTOR_SCENES sets how many, and PROJECTOR_SCENE_SEED which."""
    chance = random.Random(f"{link}{os.environ.get('PROJECTOR_SCENE_SEED', '')}")
    bench, projector = await install_bench(run, add, link, state="on", warm_up=8, cool_down=10)
    power = bench.simulator.power
    await clock.advance(30)

    for number in range(int(os.environ.get("PROJECTOR_SCENES", "8"))):
        start = ("standby", "warming", "on", "cooling")[number % 4]
        await projector.call("media_player", f"turn_{'on' if number % 4 > 1 else 'off'}")
        await clock.advance(70)
        if start in ("warming", "cooling"):
            await projector.call("media_player", f"turn_{'on' if start == 'warming' else 'off'}")
            await clock.advance(chance.uniform(0, 6))

        on = chance.random() < 0.8
        keys = chance.sample(list(bench.settings), chance.randint(0, len(bench.settings)) * on)
        wanted = {key: chance.choice(bench.settings[key]) for key in keys}
        scene = dict(_as_shown(projector, *pair) for pair in wanted.items())
        switches = [
            n for n in ("switch.power", "media_player", "remote.remote") if n in projector.entities
        ]
        for name in chance.sample(switches, chance.randint(1, len(switches))):
            scene[name] = "on" if on else "off"
        if "media_player" in scene and "select.input" in scene and chance.random() < 0.5:
            scene["media_player"] = {"state": "on", "source": scene.pop("select.input")}

        await asyncio.wait_for(apply(projector, chance.sample(list(scene.items()), len(scene))), 60)
        await clock.until(lambda: not projector.attributes().get("pending", True), 200, step=1)
        await clock.advance(25)
        found = (power.state, {key: bench[key] for key in wanted}, failures)
        assert found == ("on" if on else "standby", wanted, []), (start, scene)


@pytest.mark.parametrize("link", [link for link in LINKS if link != "snmp"])
async def test_settings_for_a_projector_just_switched_off_by_hand_do_not_hide_that(
    run, add, clock, link
):
    bench, projector = await install_bench(run, add, link, state="on")
    await clock.advance(90)
    others = {key: next(v for v in vs if v != bench[key]) for key, vs in bench.settings.items()}
    scene = [_as_shown(projector, *pair) for pair in others.items()]
    bench.simulator.power.force("standby")
    with suppress(HomeAssistantError):
        await apply(projector, scene)
    await clock.advance(45)
    assert (projector.state(), projector.attributes()["pending"]) == ("off", {})
