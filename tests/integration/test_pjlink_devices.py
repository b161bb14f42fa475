"""Each habit of a real PJLink device, as its owner sees it in Home Assistant."""

import logging

from homeassistant.exceptions import HomeAssistantError
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.pjlink.driver import PJLinkDriver
from tests.simulator.pjlink import ENDLESS, IGNORE, NO_REPLY, PJLinkSimulator
from tests.simulator.pjlink_profiles import OLD_PROBE_REACTIONS, PROFILES

PLAYER = "media_player"
STATUS = "sensor.power_status"
POLL = 11
SLOW_POLL = 61
COUNTER_POLL = 601


@pytest.fixture
def install(run, add, clock):
    """Start a projector, which is on unless told otherwise, and add it."""

    async def install(profile="class2", state="on", options=None, **keywords):
        simulator = await run(PJLinkSimulator(profile, state=state, password="secret", **keywords))
        projector = await add(host=simulator.host, password="secret", options=options)
        await clock.advance(POLL)
        return simulator, projector

    return install


def complaints(caplog):
    return [
        record.getMessage()
        for record in caplog.records
        if record.levelno >= logging.WARNING and record.name.startswith("custom_components")
    ]


@pytest.mark.parametrize("profile", [name for name in PROFILES if name != "awol_closed_in_standby"])
async def test_every_device_goes_through_an_evening_without_a_hitch(
    install, clock, failures, caplog, profile
):
    simulator, projector = await install(profile, "standby")
    states = projector.record(STATUS)
    last = list(simulator.inputs)[-1]

    await projector.call(PLAYER, "turn_on")
    await projector.call(PLAYER, "select_source", source=last)
    await projector.call("switch.video_mute", "turn_on")
    await clock.advance(SLOW_POLL)
    assert (simulator.power.state, simulator.input, simulator.video_mute) == ("on", last, True)
    assert projector.state("switch.video_mute") == "on"
    assert projector.state("binary_sensor.problem") == "off"
    assert len(set(projector.attributes()["source_list"])) == len(simulator.inputs)
    assert projector.device.model == simulator.model

    await projector.call("switch.video_mute", "turn_off")
    assert projector.state("switch.video_mute") == projector.state("switch.audio_mute") == "off"
    await projector.call(PLAYER, "turn_off")
    await clock.advance(SLOW_POLL)
    assert states == ["warming_up", "on", "cooling_down", "standby"]
    assert (failures, complaints(caplog), simulator.failed_logins) == ([], [], 0)


@pytest.mark.parametrize("profile", ["class1", "class2"])
async def test_entity_set(install, snapshot, profile):
    _, projector = await install(profile)
    assert projector.entity_set() == snapshot


async def test_eight_lamps_have_eight_sensors(install):
    _, projector = await install(lamps=range(100, 900, 100))
    assert [projector.state(f"sensor.light_hours_{n}") for n in (2, 8)] == ["200", "800"]


async def test_a_latin1_name_is_the_devices_name(install):
    _, projector = await install("nec_latin1")
    assert projector.device.name == "Hörsaal"


@pytest.mark.parametrize("profile", ["optoma_class_in_words", "nec_ignores_class2"])
async def test_class_1_hears_nothing_of_class_2(install, clock, profile):
    simulator, projector = await install(profile)
    await clock.advance(COUNTER_POLL)
    assert {request[:2] for request in simulator.requests} == {"%1"}
    assert "switch.freeze" not in projector.entities


async def test_a_false_claim_to_class_2_ends_with_class_1_working(run, add, clock):
    simulator = await run(PJLinkSimulator("nec_ignores_class2", state="on"))
    simulator.replies["CLSS"] = "2"
    projector = await add(host=simulator.host)
    states = projector.record()
    await clock.advance(3 * COUNTER_POLL)
    simulator.requests.clear()
    await projector.call(PLAYER, "select_source", source="DIGITAL 2")
    await clock.advance(COUNTER_POLL)
    assert projector.attributes()["source"] == "DIGITAL 2"
    assert {request[:2] for request in simulator.requests} == {"%1"}
    assert "unavailable" not in states


async def test_hours_without_a_flag_are_shown(install):
    _, projector = await install("lamp_without_flag")
    assert projector.state("sensor.light_hours") == "45"


async def test_a_laser_without_hours_has_no_sensor_and_is_asked_once(install, clock):
    simulator, projector = await install("panasonic_laser")
    await clock.advance(2 * COUNTER_POLL)
    assert "sensor.light_hours" not in projector.entities
    assert simulator.requests.count("%1LAMP ?") == 1


async def test_a_combined_mute_shows_on_both_switches(install):
    _, projector = await install("epson_combined_mute")
    await projector.call(PLAYER, "volume_mute", is_volume_muted=True)
    assert projector.state("switch.video_mute") == projector.state("switch.audio_mute") == "on"


async def test_an_input_that_cannot_be_read_is_unknown_and_still_switches(install, clock, failures):
    simulator, projector = await install("optoma_unreadable_input")
    await projector.call(PLAYER, "select_source", source="DIGITAL 2")
    await clock.advance(SLOW_POLL)
    assert (simulator.input, simulator.requests.count("%1INPT 32"), failures) == ("32", 1, [])
    assert (projector.state(), projector.state("select.input")) == ("on", "unknown")


@pytest.mark.parametrize("profile", ["sony_fault_on_warning", "sony_manual"])
async def test_a_sony_with_a_warning_stays_available_and_names_it(install, clock, profile):
    simulator, projector = await install(profile)
    states = projector.record()
    simulator.errors = "000010"
    await clock.advance(POLL)
    assert projector.attributes("binary_sensor.problem")["faults"] == ["filter_warning"]
    with pytest.raises(HomeAssistantError) as caught:
        await projector.call(PLAYER, "turn_off")
    assert caught.value.translation_key == "device_fault"
    simulator.errors = "000000"
    await clock.advance(SLOW_POLL)
    assert (projector.state(), projector.state("binary_sensor.problem")) == ("on", "off")
    assert "unavailable" not in states


async def test_a_sony_that_tells_only_its_warning_is_added_and_learned_later(run, add, clock):
    simulator = await run(PJLinkSimulator("sony_manual", state="on"))
    simulator.errors = "010000"
    projector = await add(host=simulator.host)
    await clock.advance(4 * SLOW_POLL)
    assert projector.attributes("binary_sensor.problem")["faults"] == ["light_warning"]
    assert projector.state() == "unknown"

    simulator.errors = "000000"
    await clock.advance(POLL)
    assert (projector.state(), projector.state("sensor.light_hours")) == ("on", "1234")
    assert (projector.device.model, len(projector.attributes()["source_list"])) == ("VPL-FE40", 5)


async def test_an_unknown_power_value_is_unknown_and_the_fault_is_shown(install, clock):
    simulator, projector = await install("sony_odd_power")
    simulator.errors = "200000"
    await clock.advance(SLOW_POLL)
    assert (projector.state(STATUS), projector.state("sensor.fan_status")) == ("unknown", "error")


@pytest.mark.parametrize(
    ("profile", "source", "code"),
    [
        ("epson_inputs", "HDMI1", "32"),
        ("epson_inputs", "HDBaseT", "56"),
        ("sony_inputs", "DIGITAL 4", "34"),
        ("nec_display", "DIGITAL 6", "36"),
        ("awol_odd_values", "Home", "30"),
        ("duplicate_input_names", "HDMI (32)", "32"),
    ],
)
async def test_sources_come_from_the_projectors_own_list(install, profile, source, code):
    simulator, projector = await install(profile)
    simulator.input = "11"
    await projector.call("select.input", "select_option", option=source)
    assert (simulator.input, projector.attributes()["source"]) == (code, source)


async def test_a_changed_input_list_is_followed(install, clock):
    simulator, projector = await install("panasonic_changing_inputs")
    simulator.inputs, simulator.input = {"21": "", "31": ""}, "21"
    await clock.advance(POLL)
    assert projector.state("select.input") == "VIDEO 1"
    await clock.advance(COUNTER_POLL)
    assert projector.attributes()["source_list"] == ["VIDEO 1", "DIGITAL 1"]


async def test_inputs_that_are_listed_only_while_on_are_kept(install, clock):
    simulator, projector = await install("inputs_only_while_on", "standby")
    await projector.call(PLAYER, "turn_on")
    await projector.call(PLAYER, "select_source", source="DIGITAL 2")
    await clock.advance(SLOW_POLL)
    assert simulator.input == "32"
    simulator.power.force("standby")
    await projector.reload()
    assert projector.attributes()["source_list"] == ["Computer", "HDMI 1", "HDMI 2", "LAN"]


async def test_what_standby_calls_unknown_appears_once_it_is_on(install, clock):
    simulator, projector = await install("err1_in_standby", "standby")
    simulator.power.force("on")
    await clock.advance(POLL)
    names = ("sensor.light_hours", "switch.freeze", "binary_sensor.signal", "select.input")
    assert [projector.state(name) for name in names] == ["1234", "off", "on", "Computer"]


async def test_a_freeze_that_is_lacking_goes_once_it_is_on(install, clock):
    simulator, projector = await install(state="standby")
    assert "switch.freeze" in projector.entities
    simulator.replies["FREZ"] = "ERR1"
    simulator.power.force("on")
    await clock.advance(POLL)
    assert "switch.freeze" not in projector.entities


async def test_a_resolution_of_zero_is_no_signal(install, clock):
    simulator, projector = await install("awol_odd_values")
    assert projector.state("sensor.input_resolution") == "3840x2160"
    simulator.resolution = None
    await clock.advance(SLOW_POLL)
    assert projector.state("binary_sensor.signal") == "off"


async def test_empty_information_is_not_asked_for_again(install, clock):
    simulator, _ = await install("maxell_empty_info")
    await clock.advance(COUNTER_POLL)
    assert simulator.requests.count("%1INFO ?") == 1


async def test_on_that_is_ignored_after_cooling_is_repeated(install, clock, failures):
    simulator, projector = await install("ignores_on_after_cooling")
    await projector.call(PLAYER, "turn_off")
    await projector.call(PLAYER, "turn_on")
    await clock.advance(2 * SLOW_POLL)
    assert simulator.requests.count("%1POWR 1") > 1
    assert (projector.state(STATUS), failures) == ("on", [])


@pytest.mark.parametrize("profile", ["awol_one_command", "awol_one_command_silent"])
async def test_one_command_for_each_connection_is_remembered(install, clock, profile):
    simulator, projector = await install(profile)
    await projector.reload()
    start = clock.now
    await projector.call(PLAYER, "select_source", source="32")
    await projector.call("button.volume_up", "press")
    assert (simulator.input, simulator.volume) == ("32", 11)
    assert clock.now - start < 1


@pytest.mark.parametrize("profile", ["sony_one_controller", "panasonic_stale_socket"])
async def test_each_poll_has_one_connection_and_leaves_none(install, clock, profile):
    simulator, _ = await install(profile)
    before = simulator.connections
    for _ in range(100):
        await clock.advance(1)
        assert simulator.open_connections == 0
    assert simulator.connections - before == 10


async def test_another_controller_spoiling_the_login_asks_for_no_password(install, clock, hass):
    simulator, projector = await install("shared_token", delay=0.2)
    other = PJLinkDriver(Target(simulator.host, password="secret"))
    await clock.until(lambda: simulator.open_connections)
    await other.send_raw("%1CLSS ?")
    await other.close()
    await clock.advance(POLL)
    assert (simulator.failed_logins, projector.state()) == (1, "on")
    assert "PJLINK 2" not in simulator.requests
    assert hass.config_entries.flow.async_progress() == []


async def test_a_reload_in_mid_question_leaves_the_one_socket_free(install, clock):
    simulator, projector = await install("sanyo_stuck_socket")
    simulator.script("POWR", IGNORE)
    await clock.until(lambda: simulator.open_connections)
    await projector.reload()
    await clock.advance(SLOW_POLL)
    assert projector.state() == "on"


async def test_polling_is_gentle(install, clock):
    simulator, projector = await install("sony_overloaded")
    simulator.requests.clear()
    await clock.advance(3600)
    assert len(simulator.requests) <= 1200
    assert projector.state() == "on"


@pytest.mark.parametrize(("option", "shown"), [(False, "unavailable"), (True, "off")])
async def test_a_port_that_is_closed_in_standby_can_mean_off(hass, install, clock, option, shown):
    simulator, projector = await install(
        "awol_closed_in_standby", options={"unreachable_is_off": option}
    )
    await projector.call(PLAYER, "turn_off")
    await clock.advance(240)  # Silence is excused for three minutes of cooling.
    assert projector.state() == shown
    if option:
        failed = async_capture_events(hass, "projector_control_command_failed")
        await projector.call(PLAYER, "turn_on")
        await clock.advance(301)
        assert ["standby" in event.data["detail"] for event in failed] == [True]
    simulator.power.force("on")
    await clock.advance(SLOW_POLL)
    assert projector.state() == "on"


async def test_a_mute_that_switching_clears_is_read_again(install, clock):
    _, projector = await install("hitachi_slow")
    await projector.call("switch.video_mute", "turn_on")
    await projector.call(PLAYER, "select_source", source="32")
    await clock.advance(0.6)
    assert projector.state("switch.video_mute") == "off"


async def test_a_command_is_one_set_and_one_read_back(install):
    simulator, projector = await install()
    simulator.requests.clear()
    await projector.call(PLAYER, "select_source", source="HDMI 2")
    await projector.call("switch.video_mute", "turn_on")
    assert simulator.requests == ["%2INPT 32", "%2INPT ?", "%1AVMT 11", "%1AVMT ?"]


async def test_a_lost_acknowledgement_is_made_good_by_the_read_back(install):
    simulator, projector = await install()
    simulator.script("INPT 32", NO_REPLY)
    await projector.call(PLAYER, "select_source", source="HDMI 2")
    assert projector.attributes()["source"] == "HDMI 2"
    assert simulator.requests.count("%2INPT 32") == 1


@pytest.mark.parametrize("command", ["POWR", "INPT"])
@pytest.mark.parametrize("step", [ENDLESS, "1" * 5000], ids=["endless", "5000 bytes"])
async def test_an_oversized_reply_is_cut_off_and_the_entry_recovers(install, clock, command, step):
    simulator, projector = await install()
    states = projector.record()
    simulator.script(command, step, step)
    simulator.input = "32"
    await clock.advance(3 * POLL)
    assert (projector.state(), projector.attributes()["source"]) == ("on", "HDMI 2")
    assert simulator.open_connections == 0
    assert "unavailable" not in states


@pytest.mark.parametrize(("listens", "typed"), [("::1", "[::1]"), ("127.0.0.1", "localhost")])
async def test_ipv6_and_host_names_work(run, add, listens, typed):
    simulator = await run(PJLinkSimulator(host=listens, port=0))
    projector = await add(host=f"{typed}:{simulator.port}")
    await projector.call(PLAYER, "turn_on")
    assert (simulator.power.state, projector.state(STATUS)) == ("warming", "warming_up")


async def test_sha256_costs_one_failed_login_for_good(install):
    simulator, projector = await install(auth="sha256")
    await projector.reload()
    assert (projector.state(), simulator.failed_logins) == ("on", 1)


@pytest.mark.parametrize("reaction", OLD_PROBE_REACTIONS)
async def test_an_old_devices_changed_password_starts_reauthentication(
    install, clock, hass, reaction
):
    simulator, _ = await install(f"probe_{reaction}")
    simulator.password = "changed"
    await clock.advance(COUNTER_POLL)
    (flow,) = hass.config_entries.flow.async_progress()
    assert flow["context"]["source"] == "reauth"
    assert (simulator.failed_logins, simulator.requests.count("PJLINK 2")) == (2, 1)
