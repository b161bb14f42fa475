"""What the BenQ driver sends, offers and learns."""

import pytest

from custom_components.projector_control.projector.benq.driver import BenqDriver
from custom_components.projector_control.projector.errors import (
    BadValue,
    Inactive,
    NotNow,
    ProjectorOff,
    Unsupported,
)
from custom_components.projector_control.projector.model import Power, UnknownCode
from custom_components.projector_control.projector.profile import Profile
from tests.projector.ascii_drivers import Scripted, ask, learn, offered


@pytest.mark.parametrize(
    ("key", "value", "sent"),
    [
        ("input", "hdmi2", "sour=hdmi2"),
        ("video_mute", True, "blank=on"),
        ("audio_mute", True, "mute=on"),
        ("freeze", False, "freeze=off"),
        ("picture_mode", "cinema", "appmod=cine"),
        ("aspect", "16_9", "asp=16:9"),
        ("light_mode", "normal", "lampm=lnor"),
        ("volume", 12, "vol=12"),
        ("light_output", 60, "lampcustom=60"),
    ],
)
async def test_a_setting_is_one_request_and_reads_back(ready, key, value, sent):
    projector, driver = await ready("tk810")
    await driver.write(key, driver.normalise(key, value))
    assert projector.requests == [sent]
    assert await ask(driver, key) == value


async def test_what_cannot_be_encoded_is_not_sent(ready):
    projector, driver = await ready()
    for key, value in (("input", "hdmi#\r*pow=off"), ("input", "?"), ("volume", "loud")):
        with pytest.raises(BadValue):
            await driver.write(key, value)
    with pytest.raises(Unsupported):
        await driver.write("light_hours", 0)
    with pytest.raises(Unsupported):
        await driver.trigger("remote", "eject")
    assert not projector.requests


async def test_each_refusal_has_its_meaning(ready):
    _, driver = await ready("x3000i")
    with pytest.raises(BadValue, match="unsupported item"):
        await driver.write("input", "svid")
    with pytest.raises(Inactive):
        await driver.write("audio_mute", True)
    with pytest.raises(Unsupported):
        await ask(driver, "light_hours_2")


async def test_illegal_format_is_believed_the_second_time(ready):
    _, driver = await ready("tk810")
    with pytest.raises(NotNow):
        await ask(driver, "macaddr")
    with pytest.raises(Unsupported):
        await ask(driver, "macaddr")


async def test_a_blocked_power_read_is_standby_unless_the_projector_is_starting(ready, clock):
    blocked, lacking = b"*Block item#", b"*Unsupported item#"
    peer = Scripted(b"*POW=ON#", blocked, lacking, blocked, state="standby")
    _, driver = await ready(peer)
    await driver.write("power", True)
    assert peer.requests == [b"\r*pow=on#\r"]
    driver.power = await ask(driver, "power")
    assert driver.power is Power.WARMING_UP
    with pytest.raises(NotNow):
        await ask(driver, "volume")
    await clock.advance(100)
    assert await ask(driver, "power") is Power.STANDBY


async def test_in_standby_nothing_but_the_power_is_asked_even_by_hand(ready):
    projector, driver = await ready("w700", state="standby")
    assert await learn(driver) == {"power": Power.STANDBY}
    with pytest.raises(ProjectorOff):
        await driver.send_raw("*ltim2=?#")
    assert await driver.send_raw("POW=?") == "*POW=OFF#"
    assert await driver.send_raw("*blank=on#") == "Block item"
    assert not projector.asked_in_standby


@pytest.mark.parametrize("command", ["", "*pow=on#*pow=off#", "pow=on\rup", "é", "*BAUD=9600#"])
async def test_raw_text_is_one_command_that_keeps_the_link(ready, command):
    projector, driver = await ready()
    with pytest.raises(BadValue):
        await driver.send_raw(command)
    assert not projector.requests


async def test_keys_and_steps_are_sent_once(ready):
    projector, driver = await ready()
    for key in offered(driver, "remote"):
        await driver.trigger("remote", key)
    await driver.trigger("volume_up")
    assert (len(projector.pressed), projector.values["vol"]) == (10, 6)
    assert len(projector.requests) == len(set(projector.requests)) == 13


async def test_a_level_that_takes_no_number_is_stepped_to_in_turns(ready):
    projector, driver = await ready("w1070")
    await driver.write("volume", 3)
    await driver.write("volume", 4)
    assert projector.requests == ["vol=3", "vol=?", "vol=-", "vol=-", "vol=?", "vol=+"]
    with pytest.raises(NotNow):
        await driver.write("contrast", 60)
    await driver.write("contrast", 60)
    assert projector.values["con"] == 60
    projector.values["sharp"] = 15
    with pytest.raises(BadValue, match="no further than 15"):
        await driver.write("sharpness", 50)


async def test_a_level_that_has_taken_a_number_is_not_stepped(ready):
    projector, driver = await ready()
    await driver.write("sharpness", 10)
    with pytest.raises(BadValue):
        await driver.write("sharpness", 50)
    assert projector.requests == ["sharp=10", "sharp=50"]


async def test_a_reading_widens_a_range(ready):
    projector, driver = await ready()
    projector.values["vol"] = 30
    await ask(driver, "volume")
    assert BenqDriver(driver.target, driver.profile).profile.features["volume"].maximum == 30


async def test_a_models_choices_replace_the_usual_ones_and_grow_by_what_it_reports(ready):
    projector, driver = await ready("w4000i")
    assert "rgb" in offered(driver, "input")
    projector.values |= {"appmod": "hdr10+", "sour": "hdmi1"}
    values = await learn(driver)
    assert isinstance(values["picture_mode"], UnknownCode)
    assert (values["input"], driver.profile.identity.mac) == ("hdmi", projector.mac)
    restarted = BenqDriver(driver.target, Profile.from_dict(driver.profile.as_dict()))
    assert offered(restarted, "input") == ["hdmi", "hdmi2", "hdmi3", "usbreader"]
    assert offered(restarted, "picture_mode")[-1] == "hdr10+"
    await driver.write("picture_mode", "hdr10+")
    assert projector.requests[-1] == "appmod=hdr10+"
