"""A damaged store, as a real file, costs no entry, setting or other projector's record."""

import json
from pathlib import Path

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import EVENT_HOMEASSISTANT_FINAL_WRITE
from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.projector_control.store import checksum
from tests.harness.installed import DOMAIN
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator

CAPABILITIES, MAINTENANCE = STORES = (f"{DOMAIN}.capabilities", f"{DOMAIN}.maintenance")
FILTER_LIFE = "sensor.filter_life"


def changed(**fields):
    return lambda raw: json.dumps(json.loads(raw) | fields).encode()


DAMAGE = {
    "truncated": lambda raw: raw[: len(raw) // 2],
    "empty": lambda raw: b"",
    "not JSON": lambda raw: b"\xff\0" * 100,
    "null": lambda raw: b"null",
    "a list": lambda raw: b"[1]",
    "no version": lambda raw: b'{"data": {"entries": {}}}',
    "version 0": changed(version=0),
    "a version in words": changed(version="one"),
    "no entries": changed(data={}),
    "a list of entries": changed(data={"entries": [["a", "b"]]}),
}


@pytest.fixture
def hass_storage():
    """Leave Home Assistant's storage unmocked."""
    return {}


@pytest.fixture
def hass_config_dir(tmp_path):
    return str(tmp_path)


class Site:
    """Two projectors whose user has set options, changed entities and cleaned the filters."""

    def __init__(self, hass, clock, simulators, projectors):
        self.hass, self.clock = hass, clock
        self.simulators, self.projectors = simulators, projectors

    def path(self, key):
        return Path(self.hass.config.path(".storage", key))

    def records(self, key):
        return json.loads(self.path(key).read_bytes())["data"]["entries"]

    def damage(self, key, change):
        self.path(key).write_bytes(change(self.path(key).read_bytes()))

    def settings(self):
        kept = ("id", "entity_id", "name", "icon", "disabled_by", "hidden_by", "options")
        return [
            (
                (p.entry.title, p.entry.unique_id, dict(p.entry.data), dict(p.entry.options)),
                p.device.id,
                {name: [getattr(row, part) for part in kept] for name, row in p.entities.items()},
            )
            for p in self.projectors
        ]

    def live_entities(self):
        states = self.hass.states.async_all()
        return {state.entity_id for state in states if "restored" not in state.attributes}

    async def stop(self):
        """Unload, write out, and forget what was read, as the end of the process would."""
        for projector in self.projectors:
            assert await self.hass.config_entries.async_unload(projector.entry.entry_id)
        self.hass.bus.async_fire(EVENT_HOMEASSISTANT_FINAL_WRITE)
        await self.hass.async_block_till_done()
        for key in STORES:
            del self.hass.data[key]

    async def start(self):
        for projector in self.projectors:
            await self.hass.config_entries.async_setup(projector.entry.entry_id)
            assert projector.entry.state is ConfigEntryState.LOADED
        await self.clock.advance(15)
        await self.hass.async_block_till_done()

    async def unplug(self):
        for simulator in self.simulators:
            await simulator.unplug()

    async def plug_in(self):
        for simulator in self.simulators:
            await simulator.start()
        await self.clock.advance(75)
        await self.hass.async_block_till_done()


@pytest.fixture
async def site(hass, run, add, clock):
    simulators = [await run(PJLinkSimulator(state="on")), await run(NecSimulator(state="on"))]
    options = {"scan_interval": 20, "rated_light_hours": 4000, "filter_interval": 100}
    named = {"input_names": {"HDMI 1 (31)": "Laptop"}, "hidden_inputs": ["11"]}
    projectors = [
        await add(host=simulators[0].host, protocol="pjlink", options=options | named),
        await add(host=simulators[1].host, protocol="nec", options=options),
    ]
    update = er.async_get(hass).async_update_entity
    for number, projector in enumerate(projectors):
        assert projector.state(FILTER_LIFE) != "100"
        await projector.call("button.filter_cleaned", "press")
        update(projector.entity_id("sensor.light_hours"), new_entity_id=f"sensor.lamp_{number}")
        update(projector.entity_id("sensor.light_life"), name="Lamp left", icon="mdi:star")
        update(projector.entity_id("switch.freeze"), hidden_by=er.RegistryEntryHider.USER)
    await clock.advance(15)
    return Site(hass, clock, simulators, projectors)


@pytest.mark.parametrize("change", DAMAGE.values(), ids=DAMAGE)
async def test_a_damaged_file_is_set_aside_and_its_spare_takes_over(site, change):
    settings, entities = site.settings(), site.live_entities()
    await site.stop()
    records = [site.records(key) for key in STORES]
    for key in STORES:
        site.damage(key, change)
    damaged = [site.path(key).read_bytes() for key in STORES]
    await site.unplug()
    await site.start()

    assert (site.settings(), site.live_entities()) == (settings, entities)
    assert [site.records(key) for key in STORES] == records
    aside = sorted(site.path("").glob(f"{DOMAIN}.*.corrupt.*"))
    assert [path.read_bytes() for path in aside] == damaged


@pytest.mark.parametrize("state", ["on", "standby"])
@pytest.mark.parametrize("damage", ["truncated", "a list"])
async def test_with_the_spare_gone_too_all_is_learned_again(site, damage, state):
    settings, entities = site.settings(), site.live_entities()
    await site.stop()
    for key in STORES:
        site.damage(key, DAMAGE[damage])
        site.damage(f"{key}.spare", DAMAGE[damage])
    await site.unplug()
    await site.start()
    # The form knows of no input now, and has to keep their names all the same.
    await site.projectors[0].set_options(rated_light_hours=4000, filter_interval=100)
    assert site.settings() == settings

    for simulator in site.simulators:
        simulator.power.force(state)
    await site.plug_in()
    assert site.settings() == settings
    for simulator in site.simulators:
        simulator.power.force("on")
    await site.clock.advance(75)
    assert (site.settings(), site.live_entities()) == (settings, entities)
    assert "Laptop" in site.projectors[0].attributes()["source_list"]


@pytest.mark.parametrize(
    ("key", "wrong"),
    [
        *((key, whole) for key in STORES for whole in (7, [1])),
        (CAPABILITIES, {"protocol": "nec"}),
        (CAPABILITIES, {"identity": {"mac": "none"}}),
        (CAPABILITIES, {"features": []}),
        (CAPABILITIES, {"memory": None}),
        (MAINTENANCE, {"history": [[1]]}),
        (MAINTENANCE, {"history": "long"}),
        pytest.param(MAINTENANCE, {"history": json.loads("[" * 300 + "]" * 300)}, id="too deep"),
        (MAINTENANCE, {"filter_cleaned_at": None}),
    ],
    ids=str,
)
async def test_one_wrong_record_leaves_the_others_alone(site, key, wrong):
    settings, entities = site.settings(), site.live_entities()
    await site.stop()
    hit, spared = (projector.entry.entry_id for projector in site.projectors)
    records = site.records(key)
    records[hit] = records[hit] | wrong if isinstance(wrong, dict) else wrong
    site.damage(key, changed(data={"entries": records}))
    await site.start()

    assert (site.settings(), site.live_entities()) == (settings, entities)
    assert site.records(key)[spared] == records[spared]
    assert [projector.state() for projector in site.projectors] == ["on", "on"]
    assert site.projectors[1].state(FILTER_LIFE) == "100"


async def test_a_later_releases_files_are_left_as_they_are(site, caplog):
    settings, entities = site.settings(), site.live_entities()
    await site.stop()
    for key in STORES:
        site.damage(key, changed(version=2))
    files = {path: path.read_bytes() for path in site.path("").glob(f"{DOMAIN}.*")}
    await site.start()
    assert (site.settings(), site.live_entities()) == (settings, entities)
    await site.stop()
    assert {path: path.read_bytes() for path in site.path("").glob(f"{DOMAIN}.*")} == files
    assert caplog.text.count("was written by a later release") == 2


async def test_fields_that_a_later_release_has_added_are_passed_over(site):
    entities = site.live_entities()
    await site.stop()
    records = site.records(CAPABILITIES)
    for record in records.values():
        for part in (record, record["identity"], *record["features"]):
            part["novelty"] = [1]
        record["checksum"] = checksum(record)
    site.damage(CAPABILITIES, changed(minor_version=2, data={"entries": records}))
    await site.unplug()
    await site.start()
    assert site.live_entities() == entities


async def test_deleting_a_file_starts_it_afresh(site):
    await site.stop()
    site.path(MAINTENANCE).unlink()
    await site.start()
    assert site.projectors[0].state(FILTER_LIFE) != "100"


async def test_the_spare_follows_within_ten_minutes(site):
    await site.clock.advance(600)
    for key in STORES:
        assert site.records(f"{key}.spare") == site.records(key) != {}
