"""Each blueprint, from its copy in the configuration folder to its effect on a projector."""

from datetime import timedelta

from homeassistant.components import persistent_notification
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.common import async_fire_time_changed, async_mock_service

from tests.simulator.snmp import SnmpSimulator

from .tools import use_blueprint

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


async def test_a_projector_goes_off_after_no_signal(hass, install, clock):
    (lost, _), (never, _), (busy, _) = [await install(name, state="on") for name in "ABC"]
    never.power.force("standby")
    await use_blueprint(hass, "off_after_no_signal")
    await clock.advance(11)
    lost.resolution = never.resolution = None
    never.power.turn_on()
    await clock.advance(14 * 60)
    assert [simulator.power.state for simulator in (lost, never, busy)] == ["on"] * 3
    await clock.advance(3 * 60)
    assert [s.power.state for s in (lost, never, busy)] == ["standby", "standby", "on"]


async def test_a_signal_that_returns_keeps_the_projector_on(hass, install, clock):
    simulator, _ = await install(state="on", area="Cinema")
    await use_blueprint(
        hass, "off_after_no_signal", projectors={"area_id": "cinema"}, wait={"minutes": 5}
    )
    for resolution in (None, "1920x1080", None):
        simulator.resolution = resolution
        await clock.advance(200)
    assert simulator.power.state == "on"
    await clock.advance(200)
    assert simulator.power.state == "standby"


async def close(hass, clock, *, today=True, **inputs):
    """Set a closing time just ahead, and let it pass."""
    when = dt_util.now().replace(microsecond=0) + timedelta(seconds=30)
    # The wall clock runs on while the loop's stands still, so the timer is due a little later.
    later = when + timedelta(seconds=20)
    days = [day for n, day in enumerate(DAYS) if (n in (when.weekday(), later.weekday())) == today]
    await use_blueprint(hass, "off_at_closing_time", closing_time=f"{when:%X}", days=days, **inputs)
    async_fire_time_changed(hass, later)
    await clock.advance(120)
    # Or tomorrow's timer would outlive the test.
    await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, blocking=True)


async def test_closing_time_switches_off_all_that_can_be(hass, run, add, install, clock):
    agent = await run(SnmpSimulator(community="public", state="on"))
    read_only = await add(host=agent.host, port=agent.port, protocol="snmp", password="public")
    gone, _ = await install("Gone", state="on")
    await gone.unplug()
    await clock.advance(30)
    lit, _ = await install("Lit", state="on")
    warming, projector = await install("Warming", warm_up=60)
    cooling, restarting = await install("Cooling", state="on", cool_down=60)
    await projector.call("media_player", "turn_on")
    await restarting.call("media_player", "turn_off")
    await restarting.call("media_player", "turn_on")
    await close(hass, clock)
    assert [s.power.state for s in (lit, warming, cooling)] == ["standby"] * 3
    assert read_only.state() == "on"


@pytest.mark.parametrize(
    ("inputs", "states"),
    [
        ({"areas": ["cinema"]}, ["standby", "on"]),
        ({"projectors": ["media_player.b"]}, ["on", "standby"]),
        ({"today": False}, ["on", "on"]),
    ],
)
async def test_closing_time_keeps_to_its_choice(hass, install, clock, inputs, states):
    first, _ = await install("A", state="on", area="Cinema")
    second, _ = await install("B", state="on")
    await close(hass, clock, **inputs)
    assert [first.power.state, second.power.state] == states


async def test_a_fault_is_sent_once_and_shown_while_it_lasts(hass, install, clock):
    simulator, _ = await install(state="on")
    assert await async_setup_component(hass, "persistent_notification", {})
    sent = async_mock_service(hass, "notify", "send_message")
    more = async_mock_service(hass, "test", "more")
    await use_blueprint(
        hass,
        "notify_on_fault",
        recipients=["notify.phone"],
        more_actions=[{"action": "test.more", "data": {"text": "{{ message }}"}}],
    )

    async def shown_with(errors):
        simulator.errors = errors
        await clock.advance(61)
        shown = persistent_notification._async_get_or_create_notifications(hass)
        return [(notice["title"], notice["message"]) for notice in shown.values()]

    title, message = "Projector fault: Hall", "Hall reports: fan error, filter warning."
    assert await shown_with("200010") == [
        (title, "The projector reports: fan error, filter warning.")
    ]
    assert await shown_with("000010") == [(title, "The projector reports: filter warning.")]
    assert await shown_with("000000") == []
    assert [call.data for call in sent] == [
        {"entity_id": ["notify.phone"], "title": title, "message": message}
    ]
    assert [call.data for call in more] == [{"text": message}]


@pytest.fixture
async def on_a_plug(hass, install):
    """A projector that is on, with the blueprint watching over its plug."""
    helpers = {"input_boolean": {"plug": {"initial": True}}}
    assert await async_setup_component(hass, "input_boolean", helpers)
    wake = [{"action": "input_boolean.turn_on", "target": {"entity_id": "input_boolean.plug"}}]
    simulator, projector = await install(state="on", options={"wake_action": wake})
    await use_blueprint(
        hass, "mains_off_after_cooling", projector=projector.entity_id(), mains="input_boolean.plug"
    )
    return simulator, projector, lambda: hass.states.get("input_boolean.plug").state


async def test_the_mains_are_cut_after_cooling_and_return_with_on(on_a_plug, clock):
    simulator, projector, plug = on_a_plug
    await projector.call("media_player", "turn_off")
    assert await clock.until(lambda: plug() == "off", 200, 1) == pytest.approx(30 + 120, abs=3)
    await simulator.unplug()
    await clock.advance(600)
    await projector.call("media_player", "turn_on")
    await clock.until(lambda: plug() == "on")
    await simulator.start()
    await clock.advance(200)
    assert (simulator.power.state, plug()) == ("on", "on")


@pytest.mark.parametrize("after", [60, 149.5])
async def test_the_mains_stay_on_if_someone_switches_on_again(on_a_plug, clock, after):
    simulator, projector, plug = on_a_plug
    await projector.call("media_player", "turn_off")
    await clock.advance(after)
    assert simulator.power.turn_on()
    await clock.advance(600)
    assert plug() == "on"


async def test_the_mains_stay_on_when_a_lit_projector_loses_its_network(on_a_plug, clock):
    simulator, projector, plug = on_a_plug
    await simulator.unplug()
    await clock.advance(3600)
    assert (projector.state(), plug()) == ("off", "on")
