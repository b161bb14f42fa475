"""What a user has stored outlives an update, and a Home Assistant that is killed."""

import asyncio
from contextlib import suppress
import gzip
import json

import aiohttp
import pytest

from tests.fixtures.record import FOLDER, PJLINK_OPTIONS, customise, entity_id
from tests.harness.client import DOMAIN, eventually
from tests.harness.configuration import read_store
from tests.harness.home_assistant import StartError
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator

CAPABILITIES, MAINTENANCE = f"{DOMAIN}.capabilities", f"{DOMAIN}.maintenance"
# For each of Home Assistant's stores: its list, and the fields that must not change.
KEPT = {
    "core.config_entries": ("entries", "entry_id title unique_id data options"),
    "core.device_registry": ("devices", "id identifiers connections name model area_id"),
    "core.entity_registry": (
        "entities",
        "id entity_id unique_id device_id name icon hidden_by disabled_by",
    ),
}


def users_data(folder):
    """Read all that is the user's, as it is on the disk."""
    found = {}
    for key, (name, fields) in KEPT.items():
        rows = [row for row in read_store(folder, key)[name] if DOMAIN in json.dumps(row)]
        found[key] = sorted([row[field] for field in fields.split()] for row in rows)
    return found | {MAINTENANCE: read_store(folder, MAINTENANCE)["entries"]}


async def live_entities(home):
    states = await home.states()
    return {name for name, state in states.items() if "restored" not in state["attributes"]}


@pytest.mark.parametrize("fixture", sorted(FOLDER.glob("storage-*")), ids=lambda path: path.name)
async def test_a_releases_configuration_opens_whole_with_the_projectors_unplugged(
    fixture, tmp_path, start_home_assistant
):
    stores = json.loads(gzip.decompress(fixture.read_bytes()))
    (tmp_path / ".storage").mkdir()
    for key, content in stores.items():
        (tmp_path / ".storage" / key).write_text(json.dumps(content))
    before, learned = users_data(tmp_path), read_store(tmp_path, CAPABILITIES)["entries"]
    rows = read_store(tmp_path, "core.entity_registry")["entities"]
    ours = {row["entity_id"] for row in rows if row["platform"] == DOMAIN}
    enabled = ours - {row["entity_id"] for row in rows if row["disabled_by"]}

    home = await start_home_assistant(tmp_path)
    assert [entry["state"] for entry in await home.entries()] == ["loaded"] * len(learned)
    assert await live_entities(home) & ours == enabled
    hall = await home.wait_for_state("media_player.hall", "off")  # By `unreachable_is_off`.
    assert hall["attributes"]["source_list"] == ["Laptop", "HDMI 2", "LAN"]
    woken = await home.events("wake_the_hall")
    await home.call_service("media_player", "turn_on", entity_id="media_player.hall")
    await asyncio.wait_for(woken.get(), 60)
    await home.stop()

    after = users_data(tmp_path)
    # A later release may add entities.
    after["core.entity_registry"] = [row for row in after["core.entity_registry"] if row[1] in ours]
    assert after == before
    for entry_id, record in read_store(tmp_path, CAPABILITIES)["entries"].items():
        assert record["identity"] == learned[entry_id]["identity"]


async def test_being_killed_at_awkward_moments_loses_nothing_that_was_stored(home, run):
    hall = await run(PJLinkSimulator(name="Hall", state="on"))
    entry = await home.add_projector(host=hall.host)
    await customise(home, entry, PJLINK_OPTIONS)
    life = await entity_id(home, entry, "filter_life")
    await home.stop()
    before = users_data(home.folder)

    async def logged_set_up():
        return home.log().count(f"Setting up {DOMAIN}") > set_ups

    # During start-up, as the integration is being set up.
    home.yaml = "logger:\n  logs:\n    homeassistant.setup: info"
    set_ups = home.log().count(f"Setting up {DOMAIN}")
    starting = asyncio.create_task(home.start())
    await eventually(logged_set_up, timeout=180, what="the integration's set-up")
    await home.kill()
    with suppress(StartError, ConnectionError, TypeError, aiohttp.ClientError):
        await starting
    assert users_data(home.folder) == before

    # With a command held, and a new entry on the disk whose capabilities are still waiting.
    hall.power.force("standby")
    await home.start()
    await home.wait_for_state("media_player.hall", "off")
    await home.call_service("media_player", "turn_on", entity_id="media_player.hall")
    await home.call_service(
        "media_player", "select_source", entity_id="media_player.hall", source="Laptop"
    )
    nec = await run(NecSimulator("M311X", state="on"))
    added = await home.add_projector(host=nec.host, protocol="nec")

    async def stored_entries():
        return [row[0] for row in users_data(home.folder)["core.config_entries"]]

    await eventually(stored_entries, lambda ids: added["entry_id"] in ids)
    await home.kill()

    hall.power.force("on")
    await home.start()
    assert [entry["state"] for entry in await home.entries()] == ["loaded", "loaded"]
    await home.wait_for_state(await entity_id(home, added, "projector"), "on")
    await home.wait_for_state(life, "100")
    await home.stop()
    after = users_data(home.folder)
    for key in KEPT:
        assert [row for row in after[key] if row in before[key]] == before[key]
    assert after[MAINTENANCE][entry["entry_id"]] == before[MAINTENANCE][entry["entry_id"]]
    assert not list((home.folder / ".storage").glob("*.corrupt.*"))
