"""The triggers fire for what happens at a projector, and for nothing else."""

from datetime import timedelta

from homeassistant.helpers import config_validation as cv, trigger
from homeassistant.helpers.device_registry import async_get as device_registry
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service
import voluptuous as vol

from tests.harness.installed import DOMAIN
from tests.simulator.nec import NecSimulator

from .tools import keep_only_the_player, place, set_up_automations

KINDS = ("ready", "cooled_down", "fault_raised", "fault_cleared", "signal_lost", "command_failed")
SHOWN_OFF = {"unreachable_is_off": True}


class Fired:
    def __init__(self, calls):
        self._calls = calls

    @property
    def data(self):
        return [call.data["trigger"] for call in self._calls]

    def take(self, *fields):
        """Return what has fired since the last time: its kind, or that and these fields."""
        found = [(data["id"], *(data[field] for field in fields)) for data in self.data]
        self._calls.clear()
        return found if fields else [kind for (kind,) in found]


@pytest.fixture
def listen(hass):
    """Set up one automation with these triggers, or with all."""

    async def listen(*kinds, **config):
        calls = async_mock_service(hass, "test", "note")
        triggers = [{"trigger": f"{DOMAIN}.{k}", "id": k, **config} for k in kinds or KINDS]
        # A template cannot hand on a duration, except as text.
        data = "{{ dict(trigger, **{'for': trigger.get('for') | string}) }}"
        action = {"action": "test.note", "data": {"trigger": data}}
        await set_up_automations(
            hass, {"mode": "parallel", "triggers": triggers, "actions": [action]}
        )
        return Fired(calls)

    return listen


async def test_a_power_cycle_fires_ready_and_cooled_down_once_each(install, listen, clock):
    simulator, projector = await install()
    fired = await listen()
    await projector.call("media_player", "turn_on")
    await clock.advance(19)
    assert fired.take() == []
    await clock.advance(120)
    assert fired.take("name", "device_id", "entity_id", "description") == [
        ("ready", "Hall", projector.device.id, "media_player.hall", "Hall is ready")
    ]
    simulator.power.turn_off()
    await clock.advance(29)
    assert fired.take() == []
    await clock.advance(600)
    assert fired.take() == ["cooled_down"]


async def test_a_projector_that_neither_warms_nor_cools_fires_both(install, listen, clock):
    simulator, _ = await install()
    fired = await listen()
    for state in ("on", "standby", "on"):
        simulator.power.force(state)
        await clock.advance(11)
    assert fired.take() == ["ready", "cooled_down", "ready"]


async def test_passing_through_with_the_opposite_held_fires_nothing(install, listen, clock):
    _, projector = await install()
    fired = await listen()
    await projector.call("media_player", "turn_on")
    await projector.call("media_player", "turn_off")
    await clock.until(lambda: projector.state("sensor.power_status") == "cooling_down")
    await projector.call("media_player", "turn_on")
    await clock.until(lambda: projector.state("sensor.power_status") == "warming_up")
    assert fired.take() == []
    await clock.advance(60)
    assert fired.take() == ["ready"]


@pytest.mark.parametrize(
    ("state", "action", "code", "patience"), [("on", "off", 0, 590), ("standby", "on", 1, 20)]
)
async def test_an_ignored_power_command_fires_only_command_failed(
    install, listen, clock, state, action, code, patience
):
    simulator, projector = await install(state=state)
    await install("Other")
    simulator.replies[f"POWR {code}"] = "OK"
    fired = await listen(target={"device_id": projector.device.id})
    await projector.call("media_player", f"turn_{action}")
    await clock.advance(patience)
    assert fired.take() == []
    await clock.advance(100)
    assert fired.take("name", "key", "reason") == [("command_failed", "Hall", "power", "ignored")]


@pytest.mark.parametrize("options", [None, SHOWN_OFF])
@pytest.mark.parametrize("state", ["standby", "on"])
@pytest.mark.parametrize("profile", ["class2", "sony_manual"])
async def test_a_start_a_reload_and_an_outage_fire_nothing(
    hass, install, listen, clock, profile, state, options
):
    simulator, projector = await install(profile=profile, state=state, options=options)
    simulator.errors, simulator.resolution = "100000", None
    await hass.config_entries.async_unload(projector.entry.entry_id)
    fired = await listen(target={"entity_id": projector.entity_id()})
    await hass.config_entries.async_setup(projector.entry.entry_id)
    await clock.advance(120)
    assert projector.attributes("binary_sensor.problem")["faults"] == ["fan_warning"]
    await projector.reload()
    await clock.advance(120)
    await simulator.unplug()
    await clock.advance(120)
    assert projector.state() == ("off" if options else "unavailable")
    await projector.reload()
    await simulator.start()
    await clock.advance(400)
    assert projector.attributes("binary_sensor.problem")["faults"] == ["fan_warning"]
    assert fired.take() == []


async def test_a_due_filter_on_a_nec_is_not_raised_again_by_a_reload(run, add, listen, clock):
    simulator = await run(NecSimulator("M311X", state="on"))
    projector = await add(host=simulator.host, protocol="nec")
    fired = await listen()
    simulator.device.filter_hours = 6001
    await clock.advance(700)
    assert fired.take("faults") == [("fault_raised", ["filter_due"])]
    await projector.reload()
    await clock.advance(700)
    assert fired.take() == []


async def test_what_happens_during_a_reload_or_an_outage_fires_after(hass, install, listen, clock):
    simulator, projector = await install()
    fired = await listen()
    await hass.config_entries.async_unload(projector.entry.entry_id)
    simulator.power.force("on")
    await hass.config_entries.async_setup(projector.entry.entry_id)
    await clock.advance(5)
    assert fired.take() == ["ready"]
    await simulator.unplug()
    await clock.advance(60)
    simulator.errors = "002000"
    await simulator.start()
    await clock.advance(120)
    assert fired.take("faults") == [("fault_raised", ["temperature_error"])]


async def test_silence_while_on_is_never_cooled_down(install, listen, clock):
    simulator, _ = await install(state="on", options=SHOWN_OFF)
    fired = await listen()
    await simulator.unplug()
    await clock.advance(3600)
    assert fired.take() == []


async def test_a_projector_that_leaves_the_network_in_standby_fires_both(install, listen, clock):
    simulator, projector = await install(state="on", options=SHOWN_OFF)
    fired = await listen()
    await projector.call("media_player", "turn_off")
    await clock.advance(25)
    await simulator.unplug()
    await clock.advance(150)
    assert projector.state("sensor.power_status") == "cooling_down"
    await clock.until(lambda: projector.state("sensor.power_status") == "standby", step=1)
    await clock.advance(295)
    assert fired.take() == []
    await clock.advance(10)
    assert fired.take() == ["cooled_down"]
    simulator.power.force("on")
    await simulator.start()
    await clock.advance(61)
    assert fired.take() == ["ready"]


async def test_a_woken_projector_that_joins_the_network_warm_is_ready(hass, install, listen, clock):
    async_mock_service(hass, "test", "wake")
    simulator, projector = await install(options={"wake_action": [{"action": "test.wake"}]})
    await simulator.unplug()
    await projector.reload()
    fired = await listen()
    await projector.call("media_player", "turn_on")
    await clock.advance(30)
    simulator.power.force("on")
    await simulator.start()
    await clock.advance(61)
    assert fired.take() == ["ready"]


async def test_each_fault_is_raised_and_cleared_by_name(install, listen, clock):
    simulator, _ = await install(state="on")
    fired = await listen()
    for errors in ("100000", "100020", "000020", "000000"):
        simulator.errors = errors
        await clock.advance(61)
    assert fired.take("faults", "active_faults") == [
        ("fault_raised", ["fan_warning"], ["fan_warning"]),
        ("fault_raised", ["filter_error"], ["fan_warning", "filter_error"]),
        ("fault_cleared", ["fan_warning"], ["filter_error"]),
        ("fault_cleared", ["filter_error"], []),
    ]


async def test_an_unreadable_fault_list_is_not_a_cleared_fault(install, listen, clock):
    simulator, _ = await install(profile="sony_fault_on_warning", state="on")
    fired = await listen()
    simulator.errors = "100000"
    await clock.advance(61)
    simulator.replies["ERST"] = "ERR3"
    await clock.advance(180)
    del simulator.replies["ERST"]
    await clock.advance(180)
    assert fired.take("faults") == [("fault_raised", ["fan_warning"])]


async def test_a_fault_without_a_name_is_raised_and_naming_it_clears_none(install, listen, clock):
    simulator, _ = await install(state="on")
    fired = await listen()
    simulator.replies["POWR ?"] = "ERR4"
    await clock.advance(61)
    simulator.errors = "020000"
    await clock.advance(61)
    assert fired.take("faults") == [
        ("fault_raised", ["device_fault"]),
        ("fault_raised", ["light_error"]),
    ]


async def test_signal_lost_fires_once_for_each_loss(install, listen, clock):
    simulator, _ = await install(state="on")
    fired = await listen()
    for resolution in (None, None, "1280x720", None):
        simulator.resolution = resolution
        await clock.advance(90)
    assert fired.take("for") == [("signal_lost", "0:00:15")] * 2


async def test_switching_off_is_not_a_lost_signal(install, listen, clock):
    simulator, projector = await install(state="on", off_lag=8)
    fired = await listen()
    simulator.resolution = None
    simulator.power.turn_off()
    await projector.call("media_player", "homeassistant.update_entity")
    assert (projector.state(), projector.state("binary_sensor.signal")) == ("on", "off")
    await clock.advance(120)
    simulator.power.turn_on()
    await clock.advance(120)
    assert fired.take() == ["cooled_down", "ready"]


@pytest.mark.parametrize(
    ("power", "resolution", "expected"),
    [("on", None, ["signal_lost"]), ("on", "1280x720", []), ("standby", None, [])],
)
async def test_a_lost_signal_is_read_again_before_it_fires(
    install, listen, clock, power, resolution, expected
):
    simulator, projector = await install(state="on", options={"scan_interval": 3600})
    fired = await listen("signal_lost")
    simulator.resolution = None
    await projector.call("media_player", "homeassistant.update_entity")
    await clock.advance(5)
    simulator.resolution = resolution
    simulator.power.force(power)
    await clock.advance(12)
    assert fired.take() == expected


async def test_the_time_without_a_signal_restarts_with_the_source_only(install, listen, clock):
    simulator, _ = await install(state="on")
    fired = await listen("signal_lost", options={"for": {"minutes": 10}})
    simulator.resolution = None
    await clock.advance(500)
    simulator.input = "32"
    await clock.advance(200)
    simulator.replies["IRES"] = "ERR3"
    await clock.advance(150)
    del simulator.replies["IRES"]
    await clock.advance(240)
    assert fired.take() == []
    await clock.advance(25)
    assert fired.take("for") == [("signal_lost", str(timedelta(minutes=10)))]


async def test_triggers_work_with_the_sensors_disabled(hass, install, listen, clock):
    simulator, projector = await install(state="on")
    await keep_only_the_player(projector)
    fired = await listen()
    await clock.advance(61)
    simulator.errors, simulator.resolution = "100000", None
    await clock.advance(90)
    assert sorted(fired.take()) == ["fault_raised", "signal_lost"]

    await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, blocking=True)
    await clock.advance(1)
    simulator.requests.clear()
    await clock.advance(180)
    assert simulator.requests
    assert not [request for request in simulator.requests if "IRES" in str(request)]


@pytest.mark.parametrize(
    "target",
    [
        {"area_id": "cinema"},
        {"entity_id": "media_player.hall"},
        {"entity_id": "sensor.hall_power_status"},
    ],
)
async def test_only_the_targeted_projector_fires(install, listen, clock, target):
    hall, _ = await install(area="Cinema")
    other, _ = await install("Other", area="Office")
    fired = await listen(target=target)
    for simulator in (hall, other):
        simulator.power.force("on")
    await clock.advance(11)
    assert fired.take("name") == [("ready", "Hall")]


async def test_another_projectors_failed_command_does_not_fire(install, listen, clock, failures):
    await install()
    simulator, other = await install("Other")
    simulator.replies["POWR 1"] = "OK"
    fired = await listen(target={"entity_id": "media_player.hall"})
    await other.call("media_player", "turn_on")
    await clock.advance(120)
    assert (failures, fired.take()) == ([("power", "ignored")], [])


async def test_an_area_follows_projectors_that_come_and_go(hass, install, listen, clock):
    fired = await listen(target={"area_id": "cinema"})
    simulator, projector = await install(area="Cinema")
    device_registry(hass).async_update_device(projector.device.id, name_by_user="Big screen")
    simulator.power.force("on")
    await clock.advance(11)
    assert fired.take("name") == [("ready", "Big screen")]
    place(hass, projector.device, "Office")
    simulator.power.force("standby")
    await clock.advance(11)
    assert fired.take() == []


async def test_a_removed_projector_fires_nothing_more(hass, install, listen, clock):
    simulator, projector = await install(state="on")
    fired = await listen("signal_lost", options={"for": 300})
    simulator.resolution = None
    await clock.advance(120)
    await hass.config_entries.async_remove(projector.entry.entry_id)
    await clock.advance(600)
    assert fired.take() == []


@pytest.mark.parametrize(
    ("kind", "options"), [("ready", {"for": 5}), ("signal_lost", {"for": "soon"})]
)
async def test_a_bad_option_is_named(hass, kind, options):
    config = cv.TRIGGER_SCHEMA([{"trigger": f"{DOMAIN}.{kind}", "options": options}])
    with pytest.raises(vol.Invalid, match="for"):
        await trigger.async_validate_trigger_config(hass, config)
