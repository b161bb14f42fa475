"""Sony projectors in a real Home Assistant, over TCP and a pseudo-terminal."""

import asyncio

from tests.harness.client import eventually
from tests.simulator.serial_line import SerialLine
from tests.simulator.sony import AdcpSimulator

PASSWORD = "cinema-secret"


async def switch_on_in_game_mode(home, entry, simulator):
    """Ask for both at once, and check the wire and each state that was shown on the way."""

    async def entity_ids():
        rows = await home.entities(entry["entry_id"])
        return {row["translation_key"]: row["entity_id"] for row in rows}

    ids = await eventually(entity_ids, lambda found: "picture_mode" in found)
    player, status, mode = ids["projector"], ids["power_status"], ids["picture_mode"]
    await home.wait_for_state(status, "standby")
    await home.wait_for_state(mode, "unknown")
    changes = await home.events("state_changed")

    await home.call_service("media_player", "turn_on", entity_id=player)
    await home.call_service("select", "select_option", entity_id=mode, option="game")
    assert simulator.power.state == "standby"
    await home.wait_for_state(mode, "game", timeout=60)
    await home.wait_for_state(player, "on", pending={})

    assert simulator.commands == ['power "on"', 'picture_mode "game"']
    seen = {player: [], status: []}
    while not changes.empty():
        change = changes.get_nowait()["data"]
        if change["entity_id"] in seen:
            old, new = change["old_state"]["state"], change["new_state"]["state"]
            seen[change["entity_id"]] += [new] if new != old else []
    assert seen == {player: ["on"], status: ["warming_up", "on"]}


async def test_on_then_picture_mode_while_it_says_standby_for_12_seconds(run, home):
    networked = await run(AdcpSimulator(password=PASSWORD, lag=12, warm_up=2))
    wired = await run(AdcpSimulator(lag=12, warm_up=2))
    line = await run(SerialLine(wired.serve_serial, 38400))
    by_network = await home.add_projector(host=networked.host, password=PASSWORD)
    by_serial = await home.add_projector("serial", device=line.path)
    wired.requests.clear()  # Detection has tried another protocol on the line.

    await asyncio.gather(
        switch_on_in_game_mode(home, by_network, networked),
        switch_on_in_game_mode(home, by_serial, wired),
    )
    assert PASSWORD not in home.log()
