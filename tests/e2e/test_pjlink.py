"""PJLink projectors in a real Home Assistant, driven through its API."""

import asyncio
import sys

import pytest

from tests.harness.client import ApiError, eventually
from tests.simulator.base import free_address
from tests.simulator.pjlink import PJLinkSimulator

PASSWORD = "secret"
# The emulator also binds UDP on its port, and cannot share 4352 with a Home Assistant.
EMULATOR_PORT = "14352"


@pytest.fixture
async def emulator():
    """The address of pjlink-advance's emulator, which runs as a process of its own."""
    host = free_address()
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-u", "-m", "pjlink_advance.emulator", "--host", host),
        *("--port", EMULATOR_PORT, "--password", PASSWORD, "--transition-delay", "5"),
        stdout=asyncio.subprocess.PIPE,
    )
    try:
        assert b"listening" in await asyncio.wait_for(process.stdout.readline(), 60)
        yield f"{host}:{EMULATOR_PORT}"
    finally:
        process.kill()
        await process.communicate()


async def entity_ids(home, entry):
    """Return an entry's enabled entities, by translation key and domain."""
    return {
        (row["entity_id"].partition(".")[0], row["translation_key"]): row["entity_id"]
        for row in await home.entities(entry["entry_id"])
        if not row["disabled_by"]
    }


async def test_an_independent_emulator_is_added_and_controlled(emulator, home):
    with pytest.raises(ApiError, match="invalid_auth"):
        await home.add_projector(host=emulator, password="wrong")
    ids = await entity_ids(home, await home.add_projector(host=emulator, password=PASSWORD))
    player, status = ids["media_player", "projector"], ids["sensor", "power_status"]

    async def call(action, **data):
        await home.request(
            "POST", f"/api/services/media_player/{action}", {"entity_id": player, **data}
        )

    async def says(command):
        response = await home.call_service(
            "projector_control",
            "send_command",
            entity_id=player,
            command=command,
            return_response=True,
        )
        return response[player]["reply"]

    await home.wait_for_state(player, "off", source_list=["Computer", "HDMI1", "HDMI2", "LAN"])
    await call("turn_on")
    await call("select_source", source="HDMI2")
    assert (await home.state(status))["state"] == "warming_up"
    assert (await home.state(player))["attributes"]["pending"] == {"input": "HDMI2"}

    await home.wait_for_state(player, "on", source="HDMI2", pending={})
    assert await says("%2INPT ?") == "%2INPT=32"
    await call("volume_mute", is_volume_muted=True)
    assert (await home.state(player))["attributes"]["is_volume_muted"] is True
    assert await says("%1AVMT ?") == "%1AVMT=21"

    await call("turn_off")
    assert (await home.state(status))["state"] == "cooling_down"
    await home.wait_for_state(status, "standby")
    assert await says("%1POWR ?") == "%1POWR=0"
    assert PASSWORD not in home.log()


async def test_scenes_cooling_and_a_restart_while_unplugged(run, start_home_assistant):
    projector = await run(PJLinkSimulator(password=PASSWORD, auth="sha256", warm_up=2, cool_down=4))
    home = await start_home_assistant(yaml="scene:\n")
    entry = await home.add_projector(host=projector.host, password=PASSWORD)
    ids = await entity_ids(home, entry)
    player, status = ids["media_player", "projector"], ids["sensor", "power_status"]
    await home.wait_for_state(status, "standby")

    # A scene from standby.
    film = {"state": "on", "source": "HDMI 2", "is_volume_muted": True}
    await home.call_service("scene", "apply", entities={player: film})
    await home.wait_for_state(player, **film, pending={})
    assert (projector.power.state, projector.input, projector.audio_mute) == ("on", "32", True)

    # "On" during cooling.
    await home.call_service("media_player", "turn_off", entity_id=player)
    await home.call_service("media_player", "turn_on", entity_id=player)
    assert projector.power.state == "cooling"
    await home.wait_for_state(status, "on")
    assert projector.power.state == "on"

    # A restart with the projector unplugged.
    await home.wait_for_state(ids["sensor", "input_resolution"], "1920x1080")
    await projector.unplug()
    await home.restart()
    await home.wait_for_state(player, "unavailable")
    states = await home.states()
    assert await entity_ids(home, entry) == ids
    assert not [name for name in ids.values() if states[name]["attributes"].get("restored")]
    assert [item["state"] for item in await home.entries()] == ["loaded"]

    projector.input = "31"
    await projector.start()
    await home.wait_for_state(player, "on", source="HDMI 1", timeout=90)
    await eventually(
        home.states, lambda now: all(now[name]["state"] != "unavailable" for name in ids.values())
    )
    await home.wait_for_state(ids["sensor", "light_hours"], "1234")
    assert projector.failed_logins == 1
