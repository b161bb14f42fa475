"""Life left, the replacement date and the repair notices."""

from datetime import date, timedelta

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.projector_control.wear import Wear
from tests.harness.installed import DOMAIN, Installed
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator

START = date(2026, 1, 1)


@pytest.fixture
async def simulator(run):
    return await run(PJLinkSimulator(state="on", lamps=[1000]))


@pytest.fixture
def notices(hass):
    def notices():
        issues = ir.async_get(hass).issues.values()
        return {i.translation_key: i for i in issues if "_due" in i.issue_id}

    return notices


async def read_again(projector):
    await projector.entry.runtime_data.controller.refresh()


async def test_without_a_rating_there_is_nothing_to_show(add, simulator):
    projector = await add(host=simulator.host, protocol="pjlink")
    assert not [name for name in projector.entities if "life" in name or "cleaned" in name]


async def test_a_worn_lamp_is_noticed_with_its_part_until_it_is_replaced(
    add, simulator, notices, hass
):
    projector = await add(
        host=simulator.host, protocol="pjlink", options={"rated_light_hours": 4000}
    )
    assert (projector.state("sensor.light_life"), notices()) == ("75", {})
    assert projector.state("sensor.light_replacement") == "unknown"
    simulator.lamps = [3900]
    await read_again(projector)
    assert notices()["lamp_due_with_part"].translation_placeholders["part"] == "LMP-100"
    simulator.lamps = [1]
    await read_again(projector)
    assert (projector.state("sensor.light_life"), notices()) == ("100", {})


async def test_a_notice_goes_with_its_option_or_its_projector(add, simulator, notices, hass):
    options = {"rated_light_hours": 1000, "filter_interval": 100}
    projector = await add(host=simulator.host, protocol="pjlink", options=options)
    assert len(notices()) == 2
    await projector.set_options(filter_interval=100)
    assert list(notices()) == ["filter_due_with_part"]
    assert "sensor.light_life" not in projector.entities
    await hass.config_entries.async_remove(projector.entry.entry_id)
    assert notices() == {}


async def test_the_users_rating_overrules_the_projectors(run, add):
    simulator = await run(NecSimulator("M311X", state="on"))
    projector = await add(host=simulator.host, protocol="nec")
    assert 0 < int(projector.state("sensor.light_life")) < 100
    await projector.set_options(rated_light_hours=2 * int(projector.state("sensor.light_hours")))
    assert projector.state("sensor.light_life") == "50"


async def test_the_date_comes_from_stored_history(hass, hass_storage, simulator, clock):
    data = {"protocol": "pjlink", "host": simulator.host, "port": 4352}
    entry = MockConfigEntry(domain=DOMAIN, data=data, options={"rated_light_hours": 2000})
    entry.add_to_hass(hass)
    today = dt_util.now().date()
    record = {"history": [[today.toordinal() - 20, 900]]}
    hass_storage[f"{DOMAIN}.maintenance"] = {
        "version": 1,
        "data": {"entries": {entry.entry_id: record}},
    }
    assert await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()
    shown = Installed(hass, entry, clock).state("sensor.light_replacement")
    assert shown == str(today + timedelta(days=200))


async def test_cleaning_the_filter_starts_its_interval_again(add, simulator, notices):
    projector = await add(host=simulator.host, protocol="pjlink", options={"filter_interval": 300})
    assert (projector.state("sensor.filter_life"), len(notices())) == ("0", 1)
    await projector.call("button.filter_cleaned", "press")
    assert (projector.state("sensor.filter_life"), notices()) == ("100", {})
    simulator.filter_hours += 150
    await projector.reload()
    assert projector.state("sensor.filter_life") == "50"
    simulator.filter_hours = 30
    await read_again(projector)
    assert projector.state("sensor.filter_life") == "90"


async def test_a_new_lamp_does_not_clean_a_filter_that_it_times(run, add):
    simulator = await run(PJLinkSimulator("class1", state="on", lamps=[200]))
    projector = await add(host=simulator.host, protocol="pjlink", options={"filter_interval": 1000})
    for hours, life in ((1, "80"), (101, "70")):
        simulator.lamps = [hours]
        await read_again(projector)
        assert projector.state("sensor.filter_life") == life


@pytest.mark.parametrize("loaded", [True, False])
async def test_the_filters_notice_can_be_answered(hass, add, simulator, notices, loaded):
    assert await async_setup_component(hass, "repairs", {})
    projector = await add(host=simulator.host, protocol="pjlink", options={"filter_interval": 300})
    flows, issue = repairs_flow_manager(hass), notices()["filter_due_with_part"]
    form = await flows.async_init(DOMAIN, data={"issue_id": issue.issue_id})
    if not loaded:
        await hass.config_entries.async_unload(projector.entry.entry_id)
    result = await flows.async_configure(form["flow_id"], {})
    assert result["type"] == ("create_entry" if loaded else "abort")
    assert projector.state("sensor.filter_life") == ("100" if loaded else "unavailable")


@pytest.mark.parametrize(
    ("readings", "today", "days_left"),
    [
        ({0: 100, 6: 130}, 6, None),
        ({0: 100, 10: 150}, 10, 100),
        ({0: 100}, 30, None),
        # Only the last sixty days count.
        ({0: 100, 100: 2000, 180: 2060, 200: 2120}, 200, 250),
        ({0: 100, 10: 150}, 100, None),
        # A new lamp starts without history.
        ({0: 100, 10: 150, 11: 1, 15: 20}, 15, None),
    ],
)
def test_the_forecast_follows_recent_use(readings, today, days_left):
    wear = Wear()
    for day, hours in readings.items():
        wear.note_light(hours, START + timedelta(days=day))
    expected = days_left and START + timedelta(days=today + days_left)
    assert wear.forecast(500, START + timedelta(days=today)) == expected


def test_the_history_stays_small():
    wear = Wear()
    for hour in range(3000):
        wear.note_light(hour, START + timedelta(days=hour // 8))
    assert len(wear.history) <= 62
