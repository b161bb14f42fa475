"""A Crestron Connected projector in Home Assistant."""

from homeassistant.exceptions import ServiceValidationError
import pytest

from tests.simulator.crestron import PROFILES, CrestronSimulator, digital, serial


@pytest.fixture
def install(run, add):
    async def install(profile="generic", **options):
        simulator = await run(CrestronSimulator(profile, **{"state": "on", **options}))
        return simulator, await add(host=simulator.host, protocol="crestron")

    return install


@pytest.mark.parametrize("profile", PROFILES)
async def test_each_model_gets_its_entities_and_nothing_is_pressed(install, snapshot, profile):
    simulator, projector = await install(profile)
    assert projector.entity_set() == snapshot
    assert projector.entry.unique_id == "02:00:00:aa:bb:04"
    assert simulator.presses == []


async def test_the_recorded_dell_shows_on_hdmi_and_275_hours(install, recordings, clock):
    dump = bytes.fromhex((recordings / "crestron-dell-dump.hex").read_text())
    _, projector = await install("dell_s300wi", dump=dump, state="standby")
    await clock.advance(2)
    assert projector.state() == "on"
    assert projector.attributes()["source"] == "HDMI"
    assert projector.state("sensor.light_hours") == "275"
    assert (projector.device.name, projector.device.sw_version) == ("ROOM01", "0.0.2.0")


async def test_it_is_chosen_by_name_and_a_processor_is_refused(run, submit):
    simulator = await run(CrestronSimulator(dump=digital(5, True) + serial(1, "Lights")))
    assert (await submit(host=simulator.host))["errors"]
    assert simulator.connections == 0
    assert (await submit(host=simulator.host, protocol="crestron"))["errors"]
    assert simulator.connections == 1
    assert simulator.presses == []


@pytest.mark.parametrize("pushes", [True, False])
async def test_a_control_presses_once_and_shows_its_result(install, clock, pushes):
    simulator, projector = await install(pushes=pushes)
    await projector.call("media_player", "select_source", source="hdmi 2")
    assert projector.attributes()["source"] == "HDMI 2"
    for name in ("switch.video_mute", "switch.freeze", "switch.audio_mute"):
        await projector.call(name, "turn_on")
        assert projector.state(name) == "on"
    await projector.call("media_player", "volume_up")
    await projector.call("remote.remote", "send_command", command=["menu", "down"])
    assert await projector.send_command("serial 5056") == "1.0"
    await projector.call("media_player", "turn_off")
    assert projector.state() == "off"
    await clock.advance(120)
    assert simulator.presses == [5072, 5103, 5105, 5117, 5115, 5150, 5152, 6]


async def test_a_pushed_change_shows_without_a_poll(install, clock):
    simulator, projector = await install(pairs=(5103,))
    await clock.advance(30)
    asked = len(simulator.requests)
    await clock.until(lambda: len(simulator.requests) > asked)
    await clock.advance(1)
    simulator.requests.clear()

    simulator.press(5070)
    simulator.press(5103)
    simulator.send(digital(5105, True))
    await clock.advance(1)
    assert projector.attributes()["source"] == "VGA"
    assert projector.state("switch.video_mute") == "on"
    assert projector.state("switch.freeze") == "on"
    assert simulator.requests == []


@pytest.mark.parametrize("profile", ["infocus_in2128hdx", "dell_s300wi"])
async def test_a_source_waits_out_a_warm_up_that_is_not_reported(install, clock, failures, profile):
    simulator, projector = await install(profile, state="standby", warm_up=45, source=5070)
    await projector.call("media_player", "turn_on")
    await projector.call("media_player", "select_source", source="HDMI")
    assert projector.attributes()["pending"] == {"input": "HDMI"}
    await clock.advance(55)
    assert (projector.attributes()["source"], projector.attributes()["pending"]) == ("HDMI", {})
    assert (simulator.presses.count(5), failures) == (1, [])


async def test_on_waits_out_a_cooling_that_is_not_reported(install, clock, failures):
    simulator, projector = await install(cool_down=90)
    await projector.call("media_player", "turn_off")
    await projector.call("media_player", "turn_on")
    await clock.advance(120)
    assert (simulator.power.state, projector.state(), failures) == ("on", "on", [])


async def test_a_setting_in_standby_says_that_the_projector_is_off(install):
    simulator, projector = await install(state="standby")
    with pytest.raises(ServiceValidationError) as caught:
        await projector.call("switch.freeze", "turn_on")
    assert caught.value.translation_key == "projector_off"
    assert simulator.presses == [5105]


async def test_a_dropped_connection_goes_unseen_and_an_outage_is_recovered_from(install, clock):
    simulator, projector = await install()
    states = projector.record()
    await simulator.drop_connections()
    await clock.advance(120)
    assert (states, simulator.open_connections) == ([], 1)

    await simulator.unplug()
    await clock.advance(120)
    simulator.press(6)
    await simulator.start()
    await clock.advance(120)
    assert states == ["unavailable", "off"]


async def test_one_connection_serves_an_hour_and_is_closed_on_unload(install, clock, hass):
    simulator, projector = await install()
    await clock.advance(60)
    connections = simulator.connections
    simulator.requests.clear()
    await clock.advance(3600)
    assert simulator.connections == connections
    assert 700 <= len(simulator.requests) <= 722
    assert await hass.config_entries.async_unload(projector.entry.entry_id)
    await clock.advance()
    assert simulator.open_connections == 0
