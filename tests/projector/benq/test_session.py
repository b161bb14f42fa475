"""Finding a BenQ's answer among prompts, echoes and noise, and proving that it is a BenQ."""

import pytest

from custom_components.projector_control.projector.errors import (
    Garbled,
    Inactive,
    NoReply,
    WrongDevice,
)
from custom_components.projector_control.projector.model import Power
from tests.projector.ascii_drivers import Scripted, ask, learn
from tests.simulator.benq import PROFILES

LINKS = pytest.mark.parametrize("via", ["tcp", "serial"])


@pytest.mark.parametrize(
    "reply",
    [
        b">*pow=?#\r\r\n*POW=ON#\r\n",
        b">*pow=?#\r\r\n*POW=ON#\r",
        b"*POW=ON#",
        b">\0*pow=?#*POW=ON#",
        b">\r\r\n*pow=on#\r\n",
        b"\r\n\0>*POW=?#\r\nPOW=ON\r\n",
        b"S\x93* Pow = On #",
        b"*SOUR=HDMI#\r\n*POW=ON#",
        (b"\r\n*Illegal format#\r\n", 0.2, b">*pow=?#\r\r\n*POW=ON#\r\n"),
        (b">*po", 0.4, b"w=?#\r\r\n*PO", 1, b"W=O", 1, b"N#"),
    ],
)
async def test_the_answer_is_found_in_every_framing(ready, reply):
    peer, driver = await ready(Scripted(reply))
    assert await ask(driver, "power") is Power.ON
    assert peer.requests == [b"\r*pow=?#\r"]


async def test_an_echo_is_no_answer(ready):
    echo = b">*blank=on#\r\r\n"
    replies = (b">*pow=?#\r\r\n", echo, (echo, 2, b"Block item"), echo + b"*blank=on#")
    _, driver = await ready(Scripted(*replies))
    with pytest.raises(NoReply):
        await ask(driver, "power")
    with pytest.raises(NoReply):
        await driver.write("video_mute", True)
    with pytest.raises(Inactive):
        await driver.write("video_mute", True)
    await driver.write("video_mute", True)


@pytest.mark.parametrize(
    ("key", "reply"),
    [
        ("light_hours_2", b">*ltim2=?#*LTIM=427#"),
        ("light_hours", b"*LTIM=-1#"),
        ("volume", b"*VOL=+#"),
        ("freeze", b"*FREEZE=ONE#"),
        ("input", b"*SOUR=(none)#"),
    ],
)
async def test_a_value_that_makes_no_sense_costs_only_itself(ready, key, reply):
    _, driver = await ready(Scripted(reply, b"*LTIM= 0427 h#"))
    with pytest.raises(Garbled):
        await ask(driver, key)
    assert await ask(driver, "light_hours") == 427


@pytest.mark.parametrize("reply", [b">*modelname=?#W700", b"W700\r\n", b"S\r\n*modelname=W700#"])
async def test_a_name_needs_no_frame(ready, reply):
    _, driver = await ready(Scripted(reply))
    await ask(driver, "modelname")
    assert driver.profile.identity.model == "W700"


async def test_a_late_refusal_does_not_answer_the_next_request_on_a_serial_line(ready):
    _, driver = await ready(Scripted((4, b"*Block item#\r\n"), (0.1, b"*POW=ON#\r\n")), "serial")
    with pytest.raises(NoReply):
        await ask(driver, "volume")
    assert await ask(driver, "power") is Power.ON


async def test_a_serial_line_slows_down_for_a_projector_that_drops_requests(ready):
    _, driver = await ready("mh856ust", "serial")
    await ask(driver, "power")
    with pytest.raises(NoReply):
        await ask(driver, "input")
    assert {"input", "video_mute", "volume", "contrast"} <= (await learn(driver)).keys()


@LINKS
@pytest.mark.parametrize("profile", PROFILES)
async def test_every_model_is_found_and_read(ready, profile, via):
    projector, driver = await ready(profile, via)
    await driver.probe()
    assert driver.profile.identity.model == (None if profile == "w1000" else projector.name)
    values = await learn(driver)
    assert (values["light_hours"], values["contrast"], values["video_mute"]) == (1432, 50, False)
    assert all(request.endswith("=?") for request in projector.requests)


@pytest.mark.parametrize("profile", ["generic", "w700", "w2000", "w4100i", "stuck_standby"])
async def test_a_probe_in_standby_asks_only_for_the_power(ready, profile):
    projector, driver = await ready(profile, "serial", "standby")
    await driver.probe()
    assert projector.requests == ["pow=?"]
    assert driver.profile.identity.manufacturer == "BenQ"
    assert await ask(driver, "power") is Power.STANDBY


@pytest.mark.parametrize("leftover", [b"\r", b"\x00\x85\x00\x00\x01\x01\x87", b"~00124 1\r"])
@pytest.mark.parametrize("profile", ["w5700", "w4000i"])
async def test_another_makes_probe_does_not_spoil_this_one(ready, clock, profile, leftover):
    projector, driver = await ready(profile, "serial")
    with open(driver.target.device, "wb", buffering=0) as line:  # noqa: ASYNC230, PTH123
        line.write(leftover)
    await clock.advance(1)
    await driver.probe()
    assert driver.profile.identity.model == projector.name


@pytest.mark.parametrize(
    "reply",
    [
        b"\r*pow=?#\r",
        b"HTTP/1.1 400 Bad request ('*pow=?#')\r\n\r\n",
        b"Error 400: illegal format\r\n",
        b"*POW=7#",
    ],
)
async def test_a_loop_back_or_another_server_is_no_projector(ready, reply):
    _, driver = await ready(Scripted(reply, reply))
    with pytest.raises(WrongDevice):
        await driver.probe()


@pytest.mark.parametrize(("via", "limit"), [("serial", 1.5), ("tcp", 8)])
async def test_a_silent_peer_is_given_up_in_time(ready, clock, via, limit):
    _, driver = await ready(Scripted(), via)
    began = clock.now
    with pytest.raises(NoReply, match="rate"):
        await driver.probe()
    assert clock.now - began <= limit
