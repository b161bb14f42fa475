"""Each habit of a real device, and what the driver makes of it."""

import asyncio

import pytest

from custom_components.projector_control.projector import errors
from custom_components.projector_control.projector.model import Power
from tests.simulator.pjlink import late
from tests.simulator.pjlink_profiles import OUTAGE, PROFILES

from .asking import ask, ask_all, labels, query, sets, stored

ON = {"power": "on"}
UNMUTED = {"video_mute": False, "audio_mute": False}


@pytest.mark.parametrize("password", [None, "secret"])
@pytest.mark.parametrize("profile", PROFILES)
async def test_every_device_is_read_and_obeys(pair, profile, password):
    projector, driver = await pair(profile, password=password)
    values = await ask_all(driver)
    assert values.items() >= (ON | UNMUTED | {"faults": ()}).items()
    assert driver.profile.identity.manufacturer == projector.manufacturer
    assert labels(driver).keys() == projector.inputs.keys()
    last = list(projector.inputs)[-1]
    await driver.write("input", last)
    await driver.write("video_mute", True)
    assert (await ask(driver, "AVMT"))["video_mute"]
    await driver.write("power", False)
    assert (projector.input, projector.power.state) == (last, "cooling")
    assert projector.failed_logins == 0


async def test_a_lower_case_refusal_of_the_password_is_understood(pair, drive):
    projector, _ = await pair("optoma_lower_case_greeting", password="secret")
    with pytest.raises(errors.BadPassword):
        await drive(projector, "wrong").probe()


async def test_an_unrequested_power_state_answers_nothing(pair):
    _, driver = await pair("unrequested_power", state="standby")
    await driver.probe()
    await driver.write("power", True)
    assert await ask(driver, "POWR") == {"power": "warming_up"}


@pytest.mark.parametrize(("profile", "name"), [("nec_latin1", "Hörsaal"), ("class2", "講堂 Ä")])
async def test_text_is_utf8_or_else_latin1(pair, profile, name):
    _, driver = await pair(profile, name=name)
    await driver.probe()
    assert driver.profile.identity.name == name


@pytest.mark.parametrize(
    ("reply", "class2"), [("Class 1", False), ("Class 2", True), ("", False), ("ERR1", False)]
)
async def test_the_class_is_its_digit_or_else_1(pair, reply, class2):
    projector, driver = await pair()
    projector.replies["CLSS"] = reply
    await ask_all(driver)
    assert any(request.startswith("%2") for request in projector.requests) is class2


async def test_lamp_hours_need_no_flag(pair):
    _, driver = await pair("lamp_without_flag")
    assert await ask(driver, "LAMP") == {"light_hours": 45}


async def test_a_laser_without_hours_has_no_counter(pair):
    _, driver = await pair("panasonic_laser")
    with pytest.raises(errors.Unsupported):
        await ask(driver, "LAMP")
    assert "light_hours" not in driver.profile.features


async def test_a_combined_mute_is_learned_and_remembered(pair, drive):
    projector, driver = await pair("epson_combined_mute")
    await driver.write("video_mute", True)
    await driver.write("audio_mute", False)
    again = drive(projector, profile=stored(driver))
    await again.write("audio_mute", True)
    await again.write("video_mute", False)
    assert [request[-2:] for request in sets(projector)] == ["11", "31", "20", "30", "31", "30"]
    assert again.profile.features["video_mute"].affects == ("audio_mute",)


async def test_a_refused_extra_unmute_is_no_failure(pair):
    projector, driver = await pair("epson_combined_mute")
    projector.video_mute = projector.audio_mute = True
    await driver.write("video_mute", False)
    assert await ask(driver, "AVMT") == UNMUTED


async def test_a_separate_mute_that_is_called_unknown_falls_back_too(pair):
    projector, driver = await pair()
    projector.replies["AVMT 11"] = "ERR1"
    await driver.write("video_mute", True)
    assert sets(projector) == ["%1AVMT 11", "%1AVMT 31"]


async def test_a_full_unmute_clears_an_optomas_sound_too(pair):
    projector, driver = await pair("optoma_sticky_audio_mute")
    await driver.write("video_mute", True)
    await ask(driver, "AVMT")
    await driver.write("video_mute", False)
    assert sets(projector)[-2:] == ["%1AVMT 30", "%1AVMT 20"]
    assert await ask(driver, "AVMT") == UNMUTED


async def test_sound_that_was_muted_on_its_own_stays_muted(pair):
    projector, driver = await pair("optoma_sticky_audio_mute")
    await driver.write("audio_mute", True)
    await ask(driver, "AVMT")
    await driver.write("video_mute", False)
    assert projector.audio_mute


async def test_an_input_that_cannot_be_read_can_still_be_switched(pair):
    projector, driver = await pair("optoma_unreadable_input")
    assert "input" not in await ask_all(driver)
    driver.lacks(query(driver, "INPT"))
    await driver.write("input", "32")
    assert (projector.input, len(labels(driver))) == ("32", 4)


async def test_a_sony_with_a_warning_is_a_fault_that_can_be_named(pair):
    projector, driver = await pair("sony_fault_on_warning")
    projector.errors = "010000"
    with pytest.raises(errors.DeviceFault):
        await ask(driver, "POWR")
    assert (await ask(driver, "ERST"))["faults"] == ("light_warning",)
    await driver.probe()
    assert driver.profile.identity.model == "VPL-FE40"


async def test_power_values_beyond_the_specification_are_unknown(pair):
    projector, driver = await pair("sony_odd_power", state="warming")
    assert await ask(driver, "POWR") == {}
    projector.power.force("on")
    projector.errors = "200000"
    assert await ask(driver, "POWR") == {}


@pytest.mark.parametrize(
    ("profile", "code", "label"),
    [
        ("epson_inputs", "32", "HDMI1"),
        ("sony_inputs", "31", "DIGITAL 1"),
        ("nec_display", "36", "DIGITAL 6"),
        ("awol_odd_values", "30", "Home"),
        ("duplicate_input_names", "31", "HDMI (31)"),
        ("duplicate_input_names", "32", "HDMI (32)"),
    ],
)
async def test_inputs_are_named_by_the_projector_or_plainly(pair, profile, code, label):
    _, driver = await pair(profile)
    await ask_all(driver)
    assert labels(driver)[code] == label


async def test_a_changed_input_list_is_followed_and_keeps_the_current_input(pair):
    projector, driver = await pair("panasonic_changing_inputs")
    await ask_all(driver)
    projector.inputs, projector.input = {"21": "", "31": ""}, "32"
    assert (await ask_all(driver))["input"] == "32"
    assert list(labels(driver)) == ["21", "31", "32"]
    projector.input = "31"
    await ask_all(driver)
    assert list(labels(driver)) == ["21", "31"]


async def test_an_unlisted_input_of_an_unknown_type_has_a_label(pair):
    projector, driver = await pair()
    projector.input = "A1"
    await ask_all(driver)
    assert labels(driver)["A1"] == "INPUT A1"


@pytest.mark.parametrize("reply", ["ERR3", ""])
async def test_the_input_list_outlasts_standby(pair, reply):
    projector, driver = await pair("inputs_only_while_on")
    await ask_all(driver)
    projector.power.force("standby")
    projector.script("INST", reply)
    await ask_all(driver)
    assert labels(driver)["32"] == "HDMI 2"


async def test_nothing_is_learned_from_err1_in_standby(pair):
    projector, driver = await pair("err1_in_standby", state="standby")
    await ask_all(driver)
    with pytest.raises(errors.Unsupported):
        await driver.trigger("volume_up")
    with pytest.raises(errors.Unsupported):
        await driver.write("video_mute", True)
    projector.power.force("on")
    driver.power = Power.ON
    projector.requests.clear()
    await driver.write("input", "32")
    await driver.write("video_mute", True)
    assert projector.requests == ["%2INPT 32", "%1AVMT 11"]
    assert "volume_up" in driver.profile.features


async def test_resolutions_are_read_loosely(pair):
    projector, driver = await pair("awol_odd_values")
    await driver.probe()
    assert await ask(driver, "IRES") == {"signal": True, "input_resolution": "3840x2160"}
    projector.resolution = None
    assert await ask(driver, "IRES") == {"signal": False}


async def test_empty_information_is_an_answer(pair):
    _, driver = await pair("maxell_empty_info")
    assert await ask(driver, "INFO") == {}
    assert driver.profile.identity.info is None


async def test_class_1_never_hears_class_2(pair):
    projector, driver = await pair("nec_ignores_class2")
    await ask_all(driver)
    await driver.write("input", "32")
    assert all(request.startswith("%1") for request in projector.requests)


async def test_a_projector_that_is_slow_to_admit_on_is_reported_as_it_speaks(pair, clock):
    _, driver = await pair("nec_slow_to_admit_on", state="standby")
    await driver.write("power", True)
    assert await ask(driver, "POWR") == {"power": "standby"}
    await clock.advance(12)
    assert await ask(driver, "POWR") == {"power": "warming_up"}


@pytest.mark.parametrize("profile", ["awol_one_command", "awol_one_command_silent"])
async def test_one_command_for_each_connection_costs_one_wait_at_most(pair, drive, clock, profile):
    projector, driver = await pair(profile, password="secret", max_connections=1)
    start = clock.now
    await ask_all(driver)
    again = drive(projector, "secret", stored(driver))
    assert (await ask_all(again))["filter_hours"] == 321
    await again.trigger("volume_up")
    await again.trigger("volume_up")
    assert projector.volume == 12
    assert clock.now - start < 4.1


async def test_a_second_controller_gets_its_turn_after_the_hang_up(pair, drive):
    projector, driver = await pair("sony_one_controller")
    other = drive(projector)
    await ask(driver, "POWR")
    with pytest.raises(errors.Unreachable, match="another controller"):
        await ask(other, "POWR")
    await driver.hang_up()
    assert await ask(other, "POWR") == ON


async def test_a_replaced_token_costs_a_new_login_and_no_second_step(pair, drive):
    projector, driver = await pair("shared_token", password="secret")
    await driver.probe()
    await ask(drive(projector, "secret"), "POWR")
    await driver.trigger("volume_up")
    assert (projector.volume, projector.failed_logins) == (11, 1)
    assert "PJLINK 2" not in projector.requests


@pytest.mark.parametrize("after", [0.5, 1.5], ids=["greeting", "reply"])
async def test_a_cancelled_question_leaves_the_one_socket_free(pair, clock, after):
    projector, driver = await pair("sanyo_stuck_socket", delay=1)
    projector.script("POWR", late(1))
    with pytest.raises(TimeoutError):
        await asyncio.wait_for(ask(driver, "POWR"), after)
    await clock.advance(60)
    assert await ask(driver, "POWR") == ON


@pytest.mark.parametrize(
    ("profile", "error"),
    [
        ("errors_around_power", errors.NotNow),
        ("silent_around_power", errors.Unreachable),
        ("restarts_around_power", errors.PortClosed),
    ],
)
async def test_an_outage_after_a_power_change_leaves_no_mark(pair, clock, profile, error):
    _, driver = await pair(profile, state="standby")
    await driver.probe()
    await driver.write("power", True)
    await clock.advance(1)
    with pytest.raises(error):
        await ask(driver, "POWR")
    await clock.advance(OUTAGE)
    assert await ask(driver, "POWR") == {"power": "warming_up"}
    assert driver.profile.memory["connection"] == "kept"


async def test_a_port_that_is_closed_in_standby_is_called_closed(pair):
    _, driver = await pair("awol_closed_in_standby", state="standby")
    with pytest.raises(errors.PortClosed):
        await driver.write("power", True)


async def test_switching_affects_a_mute_only_while_it_is_on(pair):
    _, driver = await pair("hitachi_slow")
    await driver.write("video_mute", True)
    await ask(driver, "AVMT")
    assert driver.profile.features["input"].affects == ("video_mute",)
    await driver.write("input", "32")
    assert await ask(driver, "AVMT") == UNMUTED
    assert driver.profile.features["input"].affects == ()


async def test_a_socket_that_went_stale_is_replaced(pair, clock):
    _, driver = await pair("panasonic_stale_socket")
    await driver.probe()
    await clock.advance(10)
    assert await ask(driver, "POWR") == ON


async def test_muting_a_projector_without_sound_leaves_its_picture_alone(pair, drive):
    projector, driver = await pair()
    projector.replies |= {"AVMT 21": "ERR2", "AVMT 20": "ERR2"}
    await driver.write("video_mute", False)
    again = drive(projector, profile=stored(driver))
    with pytest.raises(errors.Unsupported, match="no sound"):
        await again.write("audio_mute", True)
    await again.write("audio_mute", False)
    assert [request[-2:] for request in sets(projector)] == ["10", "21", "20"]


async def test_a_fallback_is_dropped_once_the_picture_mutes_on_its_own(pair):
    projector, driver = await pair()
    projector.replies["AVMT 21"] = "ERR2"
    await driver.write("audio_mute", True)
    await driver.write("video_mute", False)
    with pytest.raises(errors.Unsupported):
        await driver.write("audio_mute", True)
    assert [request[-2:] for request in sets(projector)] == ["21", "31", "10", "21"]
    assert driver.profile.features["audio_mute"].affects == ()
