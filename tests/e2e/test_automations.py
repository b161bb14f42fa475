"""Triggers, blueprints and voice in a real Home Assistant of the newest version."""

import asyncio

from tests.harness.client import eventually
from tests.harness.installed import DOMAIN
from tests.simulator.pjlink import PJLinkSimulator

INPUTS = {
    "mains_off_after_cooling": {
        "projector": "media_player.projector",
        "mains": "input_boolean.plug",
        "wait": {"seconds": 1},
    },
    "notify_on_fault": {},
    "off_after_no_signal": {"wait": {"seconds": 1}},
    "off_at_closing_time": {"days": ["mon"], "projectors": ["media_player.another"]},
    "voice": {},
}


async def test_an_evening_by_voice_with_every_blueprint(run, start_home_assistant):
    home = await start_home_assistant(yaml="conversation:\ninput_boolean: {plug: {initial: true}}")
    simulator = await run(PJLinkSimulator(warm_up=2, cool_down=1))
    await home.add_projector(host=simulator.host, protocol="pjlink")
    player = "media_player.projector"
    await home.wait_for_state(player, "off")

    async def blueprints():
        listed = await home.command("blueprint/list", domain="automation")
        return sorted(path for path in listed if path.startswith(DOMAIN))

    async def automations():
        states = await home.states()
        return [state["state"] for key, state in states.items() if key.startswith("automation.")]

    async def say(text):
        result = await home.command("conversation/process", text=text)
        return result["response"]["speech"]["plain"]["speech"]

    await eventually(blueprints, [f"{DOMAIN}/{name}.yaml" for name in INPUTS].__eq__)
    for name, inputs in INPUTS.items():
        blueprint = {"path": f"{DOMAIN}/{name}.yaml", "input": inputs}
        config = {"alias": name, "use_blueprint": blueprint}
        await home.request("POST", f"/api/config/automation/config/{name}", config)
    await eventually(automations, (["on"] * len(INPUTS)).__eq__)

    offered = await home.command("get_triggers_for_target", target={"entity_id": [player]})
    assert len([name for name in offered if name.startswith(f"{DOMAIN}.")]) == 6
    ready = await home.subscribe(
        "subscribe_trigger", trigger={"trigger": f"{DOMAIN}.ready", "target": {"entity_id": player}}
    )

    await say("turn on the projector")
    assert await say("switch the projector to HDMI 2") == "Done."
    async with asyncio.timeout(30):
        assert (await ready.get())["variables"]["trigger"]["name"] == "Projector"
    await home.wait_for_state(player, "on", source="HDMI 2", pending={})
    await say("mute the projector")
    assert (simulator.input, simulator.audio_mute) == ("32", True)

    simulator.errors, simulator.resolution = "000010", None
    await home.call_service("homeassistant", "update_entity", entity_id=player)
    await home.wait_for_state("input_boolean.plug", "off", timeout=60)
    assert simulator.power.state == "standby"
    titles = [notice["title"] for notice in await home.command("persistent_notification/get")]
    assert "Projector fault: Projector" in titles
