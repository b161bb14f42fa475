"""A projector that is watched by SNMP, in Home Assistant."""

from homeassistant.exceptions import ServiceValidationError
import pytest

from tests.simulator.snmp import EPSON, GET, PDM, PROFILES, SYSTEM, SnmpSimulator


@pytest.fixture
def install(run, add):
    async def install(profile="epson", **options):
        agent = await run(SnmpSimulator(profile, **{"state": "on", **options}))
        return agent, await add(
            host=agent.host, port=agent.port, password=agent.community, protocol="snmp"
        )

    return install


@pytest.mark.parametrize("profile", PROFILES)
async def test_each_family_gets_its_entities(install, snapshot, profile):
    _, projector = await install(profile)
    assert projector.entity_set() == snapshot
    assert projector.entry.unique_id == "02:00:00:aa:bb:05"
    assert projector.attributes()["supported_features"] == 0


@pytest.mark.parametrize(
    ("answers", "error"), [({}, "password_required"), ({"password": "wrong"}, "no_answer")]
)
async def test_the_form_asks_for_the_community_and_guesses_none(run, submit, answers, error):
    agent = await run(SnmpSimulator(community="public"))
    result = await submit(host=agent.host, port=agent.port, protocol="snmp", **answers)
    assert list(result["errors"].values()) == [error]
    assert {request.community.decode() for request in agent.requests} == set(answers.values())


@pytest.mark.parametrize("version", [0, 1])
async def test_an_epson_shows_its_state_hours_and_alarms(install, clock, version):
    agent, projector = await install(state="standby", versions=(version,))
    assert (projector.device.manufacturer, projector.device.name) == ("Epson", "Hall 2")
    assert projector.state("sensor.light_hours") == "1432"
    assert projector.state("binary_sensor.problem") == "off"
    states = projector.record("sensor.power_status")
    agent.power.turn_on()
    await clock.advance(30)
    assert states == ["warming_up", "on"]

    agent.objects[EPSON + "1.9.0"] = "03 0004 0004"
    await clock.advance(11)
    faults = projector.attributes("binary_sensor.problem")["faults"]
    assert faults == ["fan_error", "filter_warning"]


async def test_a_dell_shows_its_input_and_mutes_and_takes_no_command(install, clock):
    agent, projector = await install("dell_s718ql")
    assert projector.attributes()["source"] == "HDMI 1"
    agent.objects |= {PDM + "6.1.1.3.1": 17, PDM + "6.2.0": 1, PDM + "16.3.0": 1}
    await clock.advance(11)
    assert projector.attributes()["source"] == "HDMI 3"
    assert projector.attributes()["is_volume_muted"] is True
    assert projector.state("binary_sensor.video_mute") == "on"
    with pytest.raises(ServiceValidationError):
        await projector.call("media_player", "turn_off")
    assert await projector.send_command(SYSTEM + "5.0") == "Hall 2"
    assert {request.kind for request in agent.requests} == {GET}


async def test_another_make_is_reachable_with_its_power_unknown(install, clock):
    agent, projector = await install("generic")
    await projector.enable("sensor.uptime")
    assert projector.state() == "unknown"
    assert projector.state("sensor.location") == "Second floor"
    assert float(projector.state("sensor.uptime")) >= 3600
    states = projector.record()
    agent.silent = True
    await clock.advance(120)
    agent.silent = False
    await clock.advance(120)
    assert states == ["unavailable", "unknown"]


async def test_a_changed_community_is_logged_once_as_a_likely_cause(install, clock, caplog):
    agent, projector = await install()
    old, agent.community = agent.community, "changed"
    await clock.advance(600)
    assert projector.state() == "unavailable"
    warnings = [record.message for record in caplog.records if record.levelname == "WARNING"]
    assert sum("silent when the community" in warning for warning in warnings) == 1
    assert old not in caplog.text


@pytest.mark.parametrize("version", [0, 1])
@pytest.mark.parametrize("profile", PROFILES)
async def test_an_hour_takes_about_one_request_a_poll(install, clock, profile, version):
    agent, _ = await install(profile, versions=(version,))
    await clock.advance(60)
    agent.requests.clear()
    await clock.advance(3600)
    assert 360 <= len(agent.requests) <= 485
