"""Six makers' protocols in a real Home Assistant: from standby, with `auto`, on both links."""

import asyncio

from tests.harness.client import eventually
from tests.kits import kits
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.serial_line import SerialLine

TIMES = {"warm_up": 2, "cool_down": 2}
WITH_LENS = ("epson", "panasonic")


async def show_a_film(run, home, protocol, link):
    kit = kits()[protocol]
    simulator = await run(kit.SIMULATOR(**TIMES))
    if link == "pair":
        pjlink = PJLinkSimulator(host=simulator.host)
        pjlink.power = simulator.power
        await run(pjlink)
    if link == "serial":
        line = await run(SerialLine(simulator.serve_serial, kit.BAUD_RATE))
        entry = await home.add_projector("serial", device=line.path)
    else:
        entry = await home.add_projector(host=simulator.host)
    if (protocol, link) == ("sony_sdcp", "serial"):
        await home.set_options(entry["entry_id"], {"family": "vw385es"})

    async def having(*keys):
        async def states():
            rows, now = await home.entities(entry["entry_id"]), await home.states()
            return {
                r["translation_key"]: now[r["entity_id"]] for r in rows if r["entity_id"] in now
            }

        def is_there(found):
            return all(key in found and found[key]["state"] != "unavailable" for key in keys)

        return await eventually(states, is_there, timeout=150, interval=1)

    selects = ("picture_mode", "lens_memory") if protocol in WITH_LENS else ()
    player = (await having("projector"))["projector"]["entity_id"]
    await home.wait_for_state(player, "off")
    found = await having("projector", "input", *selects)
    source = found["projector"]["attributes"]["source_list"][1]
    wanted = {found[key]["entity_id"]: found[key]["attributes"]["options"][1] for key in selects}
    entities = {**wanted, player: {"state": "on", "source": source}}
    await home.call_service("scene", "apply", entities=entities)
    shown = await home.wait_for_state(player, "on", pending={}, timeout=150)
    # Once it is on, a projector may give its inputs their own spelling.
    assert shown["attributes"]["source"].replace(" ", "") == source.replace(" ", "")
    for entity_id, option in wanted.items():
        await home.wait_for_state(entity_id, option)
    assert simulator.power.state != "standby"

    hours = (await having("light_hours"))["light_hours"]["entity_id"]
    await eventually(
        lambda: home.state(hours), lambda s: s["state"].isdigit(), timeout=90, interval=1
    )
    await home.call_service("media_player", "turn_off", entity_id=player)
    await home.wait_for_state(player, "off", pending={}, timeout=150)
    assert simulator.power.state != "on"

    # Platforms that were loaded late are all there, and unload again.
    before = (await having("projector")).keys()
    await home.request("POST", f"/api/config/config_entries/entry/{entry['entry_id']}/reload")
    assert (await having("projector")).keys() == before


async def test_each_is_added_from_standby_and_shows_a_film(run, home):
    failures = await home.events("projector_control_command_failed")
    cases = [(protocol, link) for protocol in kits() for link in ("network", "serial")]
    cases += [(protocol, "pair") for protocol in WITH_LENS]
    outcomes = await asyncio.gather(
        *(show_a_film(run, home, *case) for case in cases), return_exceptions=True
    )
    failed = [
        f"{case}: {error!r:.600}" for case, error in zip(cases, outcomes, strict=True) if error
    ]
    assert not failed, "\n".join(failed)
    assert failures.empty()
