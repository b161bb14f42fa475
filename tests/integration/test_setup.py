"""Setting up, unloading and removing an entry, and what is kept between."""

import json

from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import CoreState
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.projector_control.diagnostics import async_get_config_entry_diagnostics
from custom_components.projector_control.identity import same_projector, title, unique_id
from custom_components.projector_control.projector.model import Identity
from tests.harness.installed import DOMAIN, Installed
from tests.simulator.pjlink import PJLinkSimulator

STORE = f"{DOMAIN}.capabilities"
MAC, OTHER_MAC = "02:00:00:00:00:01", "02:00:00:00:00:02"


def stored_entry(hass, simulator, **data):
    data = {"protocol": "pjlink", "host": simulator.host, "port": 4352, **data}
    entry = MockConfigEntry(domain=DOMAIN, title="Hall", data=data)
    entry.add_to_hass(hass)
    return entry


async def test_every_entity_is_there_with_the_projector_unplugged(hass, run, add, clock):
    simulator = await run(PJLinkSimulator(state="on"))
    projector = await add(host=simulator.host, protocol="pjlink")
    before = {state.entity_id: state.state for state in hass.states.async_all()}
    await simulator.unplug()
    await projector.reload()
    states = hass.states.async_all()
    assert {state.entity_id for state in states if "restored" not in state.attributes} == set(
        before
    )
    assert {state.state for state in states} == {"unavailable"}
    await simulator.start()
    await clock.advance(61)
    assert {state.entity_id: state.state for state in hass.states.async_all()} == before


async def test_starting_up_waits_for_no_projector(hass, run, clock):
    simulator = await run(PJLinkSimulator())
    simulator.silent = True
    entry = stored_entry(hass, simulator)
    hass.set_state(CoreState.starting)
    start = clock.now
    assert await hass.config_entries.async_setup(entry.entry_id)
    assert clock.now - start < 1
    hass.set_state(CoreState.running)


async def test_a_unique_id_is_taken_when_one_is_learned(hass, run, clock):
    simulator = await run(PJLinkSimulator(serial="A-123"))
    entry = stored_entry(hass, simulator)
    assert await hass.config_entries.async_setup(entry.entry_id)
    assert entry.unique_id == "simulated_a123"
    entry.runtime_data.learn_mac(MAC)
    entry.runtime_data.learn_mac(OTHER_MAC)
    assert entry.unique_id == MAC
    assert Installed(hass, entry, clock).device.connections == {("mac", MAC)}


@pytest.mark.parametrize(
    "damage", [[], {"entries": 3}, "record", {"protocol": "pjlink", "features": [{}]}]
)
async def test_a_damaged_store_is_learned_again(hass, hass_storage, run, clock, damage):
    entry = stored_entry(hass, await run(PJLinkSimulator()))
    is_record = damage == "record" or "protocol" in damage
    data = {"entries": {entry.entry_id: damage}} if is_record else damage
    hass_storage[STORE] = {"version": 1, "data": data}
    assert await hass.config_entries.async_setup(entry.entry_id)
    await clock.advance(11)
    assert Installed(hass, entry, clock).state("sensor.light_hours") == "1234"
    assert hass_storage[STORE]["data"]["entries"][entry.entry_id]["features"]


async def test_an_unknown_protocol_is_named(hass, run):
    entry = stored_entry(hass, await run(PJLinkSimulator()), protocol="semaphore")
    assert not await hass.config_entries.async_setup(entry.entry_id)
    assert entry.state is ConfigEntryState.SETUP_ERROR
    assert "semaphore" in entry.reason


async def test_removing_drops_held_commands_and_all_that_is_stored(
    hass, hass_storage, run, add, clock, failures
):
    simulator = await run(PJLinkSimulator())
    projector = await add(host=simulator.host, protocol="pjlink")
    await projector.call("media_player", "turn_on")
    await projector.call("media_player", "select_source", source="HDMI 2")
    await hass.config_entries.async_remove(projector.entry.entry_id)
    simulator.requests.clear()
    await clock.advance(400)
    assert (simulator.requests, simulator.open_connections, failures) == ([], 0, [])
    assert hass_storage[STORE]["data"] == {"entries": {}}


async def test_diagnostics_hold_nothing_private(hass, run, add, clock):
    simulator = await run(PJLinkSimulator(password="hunter2", state="on"))
    simulator.name = simulator.info = f"Unit {simulator.serial}"
    projector = await add(host=simulator.host, protocol="pjlink", password="hunter2")
    projector.entry.runtime_data.learn_mac(MAC)
    report = await async_get_config_entry_diagnostics(hass, projector.entry)
    assert report["state"]["last_error"] is None
    await simulator.unplug()
    await clock.advance(10)
    report = await async_get_config_entry_diagnostics(hass, projector.entry)
    assert (report["state"]["power"], report["profile"]["identity"]["model"]) == ("on", "PJ-2000")
    assert "closed" in report["state"]["last_error"]
    text = json.dumps(report)
    assert not [s for s in ("hunter2", simulator.serial, simulator.host, MAC) if s in text]


@pytest.mark.parametrize(
    ("identity", "expected"),
    [
        (Identity(mac=MAC, manufacturer="NEC", serial="12"), MAC),
        (Identity(manufacturer="Sharp/NEC", serial="0 12-A"), "nec_12a"),
        (Identity(manufacturer="SONY Corporation", serial="5001"), "sony_5001"),
        (Identity(manufacturer="Optoma", serial="00000000"), None),
        (Identity(manufacturer="Optoma", serial="N/A"), None),
        (Identity(serial="5001"), None),
    ],
)
def test_only_what_names_one_unit_is_a_unique_id(identity, expected):
    assert unique_id(identity) == expected


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (Identity(mac=MAC), True),
        (Identity(mac=OTHER_MAC), False),
        (Identity(mac=OTHER_MAC, manufacturer="SONY", serial="12"), True),
        (Identity(manufacturer="Sony", serial="13"), False),
        (Identity(name="Hall"), None),
    ],
)
def test_projectors_are_compared_by_what_both_tell(other, expected):
    assert same_projector(Identity(mac=MAC, manufacturer="Sony", serial="12"), other) is expected


def test_a_title_does_not_repeat_the_make():
    assert title(Identity(manufacturer="EPSON", model="EPSON 815E"), "host") == "EPSON 815E"
    assert title(Identity(manufacturer="NEC", model="M311X"), "host") == "NEC M311X"
    assert title(Identity(), "host") == "host"
