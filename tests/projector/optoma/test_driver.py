"""What the Optoma driver sends, offers and learns."""

import pytest

from custom_components.projector_control.projector.errors import (
    BadValue,
    Inactive,
    NotNow,
    Unsupported,
)
from custom_components.projector_control.projector.model import Power, UnknownCode
from custom_components.projector_control.projector.optoma.driver import OptomaDriver
from custom_components.projector_control.projector.profile import Profile
from tests.projector.ascii_drivers import Scripted, ask, learn, offered
from tests.simulator.optoma import OptomaSimulator


@pytest.mark.parametrize(
    ("profile", "key", "value", "sent"),
    [
        ("generic", "input", "hdmi2", "12 15"),
        ("generic", "video_mute", True, "02 1"),
        ("generic", "audio_mute", True, "03 1"),
        ("generic", "picture_mode", "vivid", "20 16"),
        ("generic", "picture_mode", "isf_day", "20 14"),
        ("generic", "aspect", "16_9", "60 2"),
        ("uhz68lv", "picture_mode", "dolby_vision_dark", "20 50"),
        ("uhz68lv", "brightness", -20, "21 -20"),
        ("uhd51a", "input", "hdmi2", "12 15"),
        ("w351", "input", "hdmi1", "12 1"),
        ("w351", "aspect", "4_3", "60 1"),
        ("w320", "picture_mode", "dicom", "20 13"),
        ("pro160", "input", "hdmi1", "12 1"),
        ("hd75", "picture_mode", "presentation", "20 1"),
        ("zu650", "input", "hdbaset", "12 21"),
    ],
)
async def test_a_setting_reads_back_in_each_generations_numbers(ready, profile, key, value, sent):
    projector, driver = await ready(profile)
    await driver.write(key, driver.normalise(key, value))
    assert projector.requests == [f"~00{sent}"]
    assert await ask(driver, key) == value


async def test_an_older_numbering_is_kept_over_a_restart(ready):
    projector, driver = await ready("w351")
    await ask(driver, "input")
    await driver.write("input", "hdmi1")
    await ask(driver, "input")
    projector.input = "vga2"
    restarted = OptomaDriver(driver.target, Profile.from_dict(driver.profile.as_dict()))
    assert await ask(restarted, "input") == "vga2"
    await restarted.close()


async def test_a_slow_switch_is_not_taken_for_an_older_numbering_for_long(ready):
    _, driver = await ready(Scripted(b"Ok5\r", b"P\r", b"Ok5\r", b"Ok7\r", b"Ok5\r"))
    await ask(driver, "input")
    await driver.write("input", "hdmi1")
    assert [await ask(driver, "input") for _ in range(3)] == ["hdmi1", "hdmi1", "video"]


async def test_a_set_that_was_ignored_teaches_nothing(ready):
    _, driver = await ready(Scripted(b"P\r", b"Ok7\r"))
    await driver.write("input", "hdmi2")
    assert await ask(driver, "input") == "hdmi1"


async def test_a_named_family_has_its_own_numbers_from_the_start(ready):
    projector, driver = await ready("zu650", family="zu650")
    assert await ask(driver, "input") == "hdbaset"
    await driver.write("input", "hdmi1")
    assert projector.input == "hdmi1"


async def test_a_reported_input_is_added_and_an_unknown_number_is_shown_as_it_is(ready):
    peer, driver = await ready(Scripted(b"Ok17\r", b"Ok33\r", b"Ok0\r"))
    assert "media_player" not in offered(driver, "input")
    known, unknown, none = [await ask(driver, "input") for _ in range(3)]
    assert (known, unknown, type(unknown), none) == ("media_player", "33", UnknownCode, None)
    assert offered(driver, "input")[-1] == "media_player"
    for key, value in (("input", "33"), ("contrast", "high")):
        with pytest.raises(BadValue):
            await driver.write(key, value)
    assert len(peer.requests) == 3


async def test_only_the_power_of_a_summary_is_believed_in_standby(ready):
    _, driver = await ready("hd75", state="standby")
    assert await learn(driver) == {"power": Power.STANDBY, "faults": ()}


async def test_a_summary_that_stops_working_gives_way(ready):
    peer, driver = await ready(Scripted(b"F\r", b"Ok10143208C02003\r", b"F\r", b"F\r", b"Ok7\r"))
    assert await ask(driver, "input") == "hdmi2"
    for _ in range(2):
        with pytest.raises(NotNow):
            await ask(driver, "input")
    assert (await ask(driver, "input"), peer.requests[-1]) == ("hdmi1", b"~00121 1\r")


@pytest.mark.parametrize(
    ("key", "reply", "value"),
    [
        ("input_resolution", b"Ok1920x1080", "1920x1080"),
        ("input_resolution", b"OK2160p", "2160p"),
        ("signal", b"Ok0x0", False),
        ("signal", b"OkNo Signal", False),
        ("temperature", b"Ok48.5", 48.5),
        ("light_hours", b"Ok0000", None),
    ],
)
async def test_readings(ready, key, reply, value):
    _, driver = await ready(Scripted(reply + b"\r", state="standby"))
    assert await ask(driver, key) == value


async def test_a_blank_serial_number_names_no_projector(ready):
    _, driver = await ready(Scripted(b"Ok00000000000\r"))
    await ask(driver, "serial")
    assert driver.profile.identity.serial is None


@pytest.mark.parametrize(("level", "limits"), [(20, (-50, 100)), (-1, (-50, 50)), (51, (0, 100))])
async def test_a_reading_can_tell_the_scale_of_a_level(ready, level, limits):
    projector, driver = await ready()
    projector.brightness = level
    await ask(driver, "brightness")
    feature = driver.profile.features["brightness"]
    assert (feature.minimum, feature.maximum) == limits


async def test_a_read_is_given_up_only_after_refusals_while_all_is_steady(ready, clock):
    projector, driver = await ready("w351", state="standby")
    await driver.write("power", True)
    driver.power = Power.ON
    for pause in (0, 0, 0, 0, 100, 0):
        await clock.advance(pause)
        with pytest.raises(NotNow):
            await ask(driver, "video_mute")
    with pytest.raises(Unsupported):
        await ask(driver, "video_mute")
    driver.lacks(next(query for query in driver.queries() if query.name == "video_mute"))
    assert driver.profile.features["video_mute"].assumed
    projector.habits = OptomaSimulator().habits
    await ask(driver, "video_mute")
    assert not driver.profile.features["video_mute"].assumed


async def test_sets_without_a_read_and_keys(ready):
    projector, driver = await ready("es515")
    for key, value in (("freeze", True), ("freeze", False), ("volume", 7), ("light_mode", "eco")):
        await driver.write(key, value)
    await driver.trigger("remote", "back")
    await driver.trigger("volume_up")
    with pytest.raises(Unsupported):
        await driver.trigger("remote", "eject")
    with pytest.raises(Unsupported):
        await driver.write("light_hours", 0)
    sent = [request[3:] for request in projector.requests]
    assert sent == ["04 1", "04 0", "04 2", "81 7", "110 2", "140 74", "140 18"]


async def test_a_mode_that_does_not_fit_the_signal_says_so(ready):
    _, driver = await ready("content_limits")
    with pytest.raises(Inactive, match="signal"):
        await driver.write("picture_mode", "hdr")


async def test_the_pin_goes_with_on_alone_and_into_no_error(ready):
    projector, driver = await ready(OptomaSimulator(port=0, password="4711"), password="4711")
    await driver.probe()
    await driver.write("power", True)
    assert [request for request in projector.requests if "4711" in request] == ["~0000 1 ~4711"]
    projector.power.force("cooling")
    with pytest.raises(NotNow) as error:
        await driver.write("power", True)
    assert "4711" not in str(error.value)


@pytest.mark.parametrize(
    ("command", "sent", "reply"),
    [
        ("~00124 1", "~00124 1", "Ok1"),
        (" 151 1\r", "~00151 1", "Ok6"),
        ("2 1", "~0002 1", "P"),
        ("0112 15", "~0112 15", "P"),
        ("230 1", "~00230 1", "F"),
    ],
)
async def test_a_raw_command(ready, command, sent, reply):
    projector, driver = await ready("uhd35")
    assert await driver.send_raw(command) == reply
    assert projector.requests == [sent]


@pytest.mark.parametrize(
    "command",
    [
        *("87 3", "~0087 3", "~0187 3", "087 03", "~00087  3", "0087 3", "87 +3", "٨٧ 3"),
        *("112 1", "111 1", "168 9", "458 0", "150 2", "124 0"),
        *("", "124", "124 1\r~0087 3", "124 1 ~0087", "~00 124 1"),
    ],
)
async def test_a_raw_command_that_may_do_harm_is_not_sent(ready, command):
    projector, driver = await ready()
    with pytest.raises(BadValue):
        await driver.send_raw(command)
    assert not projector.connections
