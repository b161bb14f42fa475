"""`send_command` and `wait_until`."""

import asyncio

from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError, Unauthorized
import pytest

from tests.harness.installed import DOMAIN
from tests.simulator.pjlink import PJLinkSimulator


@pytest.fixture
async def simulator(run):
    return await run(PJLinkSimulator(name="Hall"))


@pytest.fixture
async def projector(add, simulator):
    return await add(host=simulator.host, protocol="pjlink")


def wait(projector, state, **data):
    return asyncio.create_task(
        projector.call("media_player", f"{DOMAIN}.wait_until", state=state, **data)
    )


async def test_a_raw_command_returns_the_reply_and_its_effect_shows(projector, clock):
    assert await projector.send_command("%1POWR 1") == "%1POWR=OK"
    await clock.advance()
    assert projector.state("sensor.power_status") == "warming_up"


async def test_a_raw_command_cannot_hold_a_second(projector, simulator):
    with pytest.raises(ServiceValidationError):
        await projector.send_command("%1NAME ?\r%1POWR 1")
    assert simulator.power.state == "standby"


async def test_only_an_administrator_sends_raw_commands(projector, simulator, hass_read_only_user):
    with pytest.raises(Unauthorized):
        await projector.send_command("%1POWR 1", Context(user_id=hass_read_only_user.id))
    assert simulator.power.state == "standby"


async def test_ready_means_warm_and_with_every_held_setting_applied(projector, simulator):
    await projector.call("media_player", "turn_on")
    await projector.call("media_player", "select_source", source="HDMI 2")
    await wait(projector, "ready")
    assert (simulator.power.state, simulator.input) == ("on", "32")
    await projector.call("media_player", "turn_off")
    await wait(projector, "standby")
    assert simulator.power.state == "standby"


async def test_the_wait_outlasts_an_outage_and_a_reload(projector, simulator, clock):
    await simulator.unplug()
    await clock.advance(30)
    waiting = wait(projector, "standby")
    await clock.advance(5)
    await projector.reload()
    assert not waiting.done()
    await simulator.start()
    await waiting
    assert projector.state() == "off"


async def test_the_time_out_names_who_is_late(projector, clock):
    start = clock.now
    with pytest.raises(HomeAssistantError, match="Not ready when the time ran out: Hall"):
        await wait(projector, "ready", timeout=20)
    assert clock.now - start == pytest.approx(20)


async def test_waiting_for_no_projector_is_an_error(hass, projector):
    with pytest.raises(ServiceValidationError, match="no projector"):
        await hass.services.async_call(
            DOMAIN, "wait_until", {"entity_id": "light.hall", "state": "ready"}, blocking=True
        )
