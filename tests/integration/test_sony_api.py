"""Sony projectors over the PJ Control API, as their owner sees them in Home Assistant."""

import json

from homeassistant.exceptions import HomeAssistantError
import pytest

from tests.simulator.sony_api import ApiSimulator

KEY = "sony1234"


@pytest.fixture
async def simulator(run):
    return await run(ApiSimulator(password=KEY, port=0, warm_up=12))


@pytest.fixture
async def projector(add, simulator):
    return await add(host=simulator.host, port=simulator.port, protocol="sony_api", password=KEY)


async def test_power_is_all_that_it_has(projector, simulator, clock):
    assert projector.entity_set() == ["media_player", "sensor.power_status", "switch.power"]
    states = projector.record()
    await projector.call("media_player", "turn_on")
    await clock.advance(60)
    await projector.call("media_player", "turn_off")
    await clock.advance(60)
    assert (simulator.commands, states) == ([True, False], ["on", "off"])


async def test_on_during_cooling_is_held(projector, simulator, clock, failures):
    simulator.power.force("on")
    await clock.advance(11)
    await projector.call("media_player", "turn_off")
    await projector.call("media_player", "turn_on")
    await clock.advance(90)
    assert (simulator.power.state, projector.state(), failures) == ("on", "on", [])


async def test_403_starts_re_authentication(projector, simulator, hass, clock, caplog):
    simulator.password = "another"
    with pytest.raises(HomeAssistantError, match="refuses the password"):
        await projector.call("media_player", "turn_on")
    await clock.advance(600)
    assert simulator.failed_logins == 2

    (flow,) = projector.entry.async_get_active_flows(hass, {"reauth"})
    await hass.config_entries.flow.async_configure(flow["flow_id"], {"password": "another"})
    await projector.settle()
    await projector.settle()
    await projector.call("media_player", "turn_on")
    assert simulator.power.state == "warming"
    assert not [
        r for r in caplog.records if "projector_control" in r.name and KEY in r.getMessage()
    ]


async def test_503_says_that_the_api_is_off_or_busy(projector, simulator, clock):
    simulator.enabled = False
    with pytest.raises(HomeAssistantError, match="switched off, or busy"):
        await projector.call("media_player", "turn_on")
    await clock.advance(30)
    assert projector.state() == "unavailable"
    simulator.enabled = True
    await clock.advance(61)
    assert projector.state() == "off"


@pytest.mark.parametrize(
    ("code", "words"), [(1, "request failed"), (3, "parameters"), (12, "no such method")]
)
async def test_error_reaches_the_caller_in_words(projector, simulator, code, words):
    simulator.fail(code, method="setPowerStatus")
    with pytest.raises(HomeAssistantError, match=words):
        await projector.call("media_player", "turn_on")
    assert projector.state() == "off"


async def test_other_methods_go_through_send_command(projector, simulator):
    simulator.methods["system", "getThing"] = [{"answer": 42}]
    reply = await projector.send_command('system.getThing [{"target": "all"}]')
    assert json.loads(reply)["result"] == [{"answer": 42}]


@pytest.mark.parametrize("status", [200, 401, 403, 404, 503])
async def test_ordinary_web_server_is_not_added(simulator, submit, status):
    simulator.reply(status, b"<html>A router</html>", times=10)
    result = await submit(
        host=simulator.host, port=simulator.port, protocol="sony_api", password=KEY
    )
    assert result["errors"]["base"] not in ("invalid_auth", "password_required")
    assert simulator.keys_seen == [None]
