"""A projector that is away for a moment, or slow, still gets there."""

import asyncio
from datetime import datetime

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.common import flush_store

from custom_components.projector_control.held import STORAGE_KEY
from tests.simulator.pjlink import PJLinkSimulator

PLAYER, STATUS = "media_player", "sensor.power_status"


@pytest.fixture
def install(run, add):
    async def install(options=None, **keywords):
        simulator = await run(PJLinkSimulator(**keywords))
        return simulator, await add(host=simulator.host, protocol="pjlink", options=options)

    return install


async def test_off_gets_through_a_gap_in_the_wifi(install, clock):
    simulator, projector = await install(state="on")
    await simulator.unplug()
    call = asyncio.create_task(projector.call(PLAYER, "turn_off"))
    await clock.advance(8)
    await simulator.start()
    await call
    assert simulator.power.state == "cooling"


async def test_a_caller_hears_of_a_longer_gap_after_about_twelve_seconds(install, clock):
    simulator, projector = await install(state="on")
    await simulator.unplug()
    began = clock.now
    with pytest.raises(HomeAssistantError, match="cannot be reached"):
        await projector.call(PLAYER, "turn_off")
    assert 12 <= clock.now - began < 14


async def test_on_waits_for_the_network_behind_a_smart_plug(install, clock, failures):
    simulator, projector = await install({"unreachable_is_off": True})
    await simulator.unplug()
    await clock.advance(600)
    await projector.call(PLAYER, "turn_on")
    await projector.call(PLAYER, "select_source", source="HDMI 2")
    await clock.advance(20)
    await simulator.start()
    await clock.advance(30)
    assert (simulator.power.state, simulator.input, failures) == ("on", "32", [])


async def test_it_is_back_soon_after_the_mains_but_a_silent_one_is_left_in_peace(install, clock):
    simulator, projector = await install()
    await simulator.unplug()
    await clock.advance(400)
    await simulator.start()
    assert await clock.until(lambda: projector.state() == "off") < 15

    simulator.silent = True
    await clock.advance(300)
    before = simulator.connections
    await clock.advance(600)
    assert simulator.connections - before <= 11


@pytest.mark.parametrize(
    ("state", "action", "shown"),
    [("standby", "turn_on", ["warming_up", "on"]), ("on", "turn_off", ["cooling_down", "standby"])],
)
async def test_a_long_silence_after_a_command_is_part_of_it(install, clock, state, action, shown):
    simulator, projector = await install(state=state)
    states = projector.record(STATUS)
    await projector.call(PLAYER, action)
    simulator.silent = True
    await clock.advance(100)
    simulator.silent = False
    await clock.advance(30)
    assert states == shown


async def test_an_off_that_is_ignored_is_repeated_slowly(install, clock, failures):
    simulator, projector = await install(state="on")
    simulator.replies["POWR 0"] = "OK"
    await projector.call(PLAYER, "turn_off")
    await clock.advance(400)
    assert 5 < simulator.requests.count("%1POWR 0") < 20
    del simulator.replies["POWR 0"]
    await clock.advance(80)
    assert (simulator.power.state, failures) == ("standby", [])


async def hold_off(install):
    simulator, projector = await install(warm_up=60)
    await projector.call(PLAYER, "turn_on")
    await projector.call(PLAYER, "turn_off")
    assert projector.attributes()["pending"] == {"power": False}
    return simulator, projector


async def restart(hass, projector):
    """Unload the entry, and forget all that is not on disk."""
    assert await hass.config_entries.async_unload(projector.entry.entry_id)
    await flush_store(hass.data.pop(STORAGE_KEY)._file.store)


async def test_a_held_off_outlasts_a_reload(install, clock):
    simulator, projector = await hold_off(install)
    await projector.reload()
    assert projector.attributes()["pending"] == {"power": False}
    await clock.advance(120)
    assert simulator.power.state == "standby"


@pytest.mark.parametrize(
    ("spoil", "ends", "failed"),
    [
        (lambda command: None, "standby", []),
        (lambda command: command.append(command.pop() - 400), "on", [("power", "timeout")]),
        (lambda command: command.pop(), "on", []),
    ],
    ids=["in time", "too late", "damaged"],
)
async def test_a_held_off_outlasts_a_restart_until_its_deadline(
    hass, hass_storage, install, clock, failures, spoil, ends, failed
):
    simulator, projector = await hold_off(install)
    await restart(hass, projector)
    spoil(hass_storage[STORAGE_KEY]["data"]["entries"][projector.entry.entry_id]["commands"][0])
    assert await hass.config_entries.async_setup(projector.entry.entry_id)
    await clock.advance(120)
    assert (simulator.power.state, failures) == (ends, failed)


async def test_disabling_an_entry_drops_what_it_holds(hass, install, clock):
    simulator, projector = await hold_off(install)
    for disabler in (ConfigEntryDisabler.USER, None):
        await hass.config_entries.async_set_disabled_by(projector.entry.entry_id, disabler)
    await clock.advance(120)
    assert simulator.power.state == "on"


async def test_the_warm_up_is_learned_so_that_a_held_source_follows_at_once(install, clock):
    simulator, projector = await install(warm_up=23.4, cool_down=10)
    late, asked = [], []
    for source, code in [("HDMI 2", "32"), ("HDMI 1", "31")] * 2:
        simulator.requests.clear()
        await projector.call(PLAYER, "turn_on")
        await projector.call(PLAYER, "select_source", source=source)
        end = projector.attributes().get("expected_end")
        left = end and (datetime.fromisoformat(end) - dt_util.utcnow()).total_seconds()
        await clock.until(lambda code=code: simulator.input == code, step=0.01)
        late.append(clock.now - simulator.power.changed_at)
        asked.append(simulator.requests.count("%1POWR ?"))
        await projector.call(PLAYER, "turn_off")
        await clock.advance(90)
    assert max(late[1:]) < 0.3
    assert max(asked[1:]) <= asked[0]
    assert left == pytest.approx(23.4, abs=2)
    assert "expected_end" not in projector.attributes()
