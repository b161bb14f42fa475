"""SDCP's frames and community, and keeping each reply with its request on either link."""

import asyncio

import pytest

from custom_components.projector_control.projector.errors import (
    BadPassword,
    BadValue,
    Garbled,
    Inactive,
    NoReply,
    NotNow,
    PasswordRequired,
    Refused,
    Unreachable,
    Unsupported,
    WrongDevice,
)
from custom_components.projector_control.projector.model import Power
from tests.projector.ascii_drivers import Scripted, ask
from tests.simulator.sdcp import SdcpSimulator, serial_frame

hexed = bytes.fromhex
HEAD = hexed("02 0A 53 4F 4E 59")
ON = HEAD + hexed("01 01 02 02 00 03")
LINE_ON, LINE_DONE = hexed("A9 01 02 02 00 03 03 9A"), hexed("A9 00 00 03 00 00 03 9A")
LINE_NOT_NOW = hexed("A9 01 0A 03 00 00 0B 9A")


async def test_the_published_frames_by_network(ready, clock):
    peer, driver = await ready(Scripted(ON, HEAD + hexed("01 01 30 00")))
    assert await ask(driver, "power") is Power.ON
    await driver.write("power", False)
    await driver.trigger("remote", "menu")
    await clock.advance()
    sent = ("01 01 02 00", "00 01 30 02 00 00", "00 17 29 02 00 00")
    assert peer.requests == [HEAD + hexed(frame) for frame in sent]


async def test_the_published_frames_on_a_line(ready, clock):
    peer, driver = await ready(Scripted(LINE_ON), "serial")
    assert await ask(driver, "power") is Power.ON
    await driver.write("power", False)
    await driver.write("power", True)
    await clock.advance()
    sent = ("01 02 01 00 00 03", "17 2F 00 00 00 3F", "17 2E 00 00 00 3F", "17 2E 00 00 00 3F")
    assert peer.requests == [hexed(f"A9 {frame} 9A") for frame in sent]


@pytest.mark.parametrize(
    ("via", "reply"),
    [
        # The length, and not what looks like a header within the data, ends a frame.
        ("tcp", b"\xff" + HEAD + hexed("01 80 03 0C") + ON[:-1] + b"\0" + ON),
        ("serial", b"\xa9\x9a" + LINE_DONE + hexed("A9 01 02 02 00 00 07 9A") + LINE_ON),
    ],
)
async def test_a_reply_may_come_in_pieces_behind_noise_and_other_frames(ready, via, reply):
    pieces = [part for byte in reply for part in (bytes([byte]), 0.01)]
    _, driver = await ready(Scripted(pieces), via)
    assert await ask(driver, "power") is Power.ON


@pytest.mark.parametrize(
    ("via", "code", "error"),
    [
        ("tcp", 0x0101, Unsupported),
        ("tcp", 0x0104, BadValue),
        ("tcp", 0x0180, Inactive),
        ("tcp", 0xF001, NotNow),
        ("tcp", 0xF010, NotNow),
        ("tcp", 0x010A, Refused),
        ("serial", 0x0105, BadValue),
        ("serial", 0x010A, Inactive),
        ("serial", 0x0104, Refused),
    ],
)
async def test_each_link_has_its_own_refusals(ready, via, code, error):
    reply = HEAD + hexed(f"00 00 01 02 {code:04X}") if via == "tcp" else serial_frame(code, 3)
    _, driver = await ready(Scripted(reply), via, family="vw385es")
    with pytest.raises(Refused, match=f"{code:04X}") as caught:
        await driver.write("input", "3")
    assert type(caught.value) is error


@pytest.mark.parametrize("data", ["00", "02 00 09", "05 00 00 00 00 03"])
async def test_a_power_state_that_makes_no_sense_is_garbled(ready, data):
    _, driver = await ready(Scripted(HEAD + hexed(f"01 01 02 {data}")))
    with pytest.raises(Garbled):
        await ask(driver, "power")


@pytest.mark.parametrize(
    ("has", "given", "error"),
    [
        ("Hall", None, PasswordRequired),
        ("Hall", "HALL", BadPassword),
        (None, "Projector", BadPassword),
    ],
)
async def test_a_community_is_asked_for_and_a_longer_password_never_sent(ready, has, given, error):
    projector, driver = await ready(SdcpSimulator(password=has), password=given)
    with pytest.raises(BadPassword) as caught:
        await driver.probe()
    assert type(caught.value) is error
    assert projector.communities <= {"SONY", "HALL"}


@pytest.mark.parametrize(
    ("via", "reply", "error"),
    [
        ("tcp", (), NoReply),
        ("tcp", b"HTTP/1.1 400 Bad Request\r\n\r\n", WrongDevice),
        ("tcp", HEAD + hexed("01 80 01 00"), WrongDevice),
        ("serial", (), NoReply),
        ("serial", hexed("A9 01 02 01 00 00 03 9A"), WrongDevice),
    ],
)
async def test_silence_an_echo_and_another_service_are_no_sony(ready, via, reply, error):
    _, driver = await ready(Scripted(reply, reply), via)
    with pytest.raises(error):
        await driver.probe()


async def test_a_refusal_is_proof_enough(ready):
    _, driver = await ready(Scripted(LINE_NOT_NOW), "serial")
    await driver.probe()
    _, driver = await ready("nameless")
    await driver.probe()
    assert driver.profile.identity.model is None


async def test_a_slow_projector_is_probed_within_the_limit(ready, clock):
    _, driver = await ready("under_load")
    began = clock.now
    await driver.probe()
    assert clock.now - began < 8
    assert (driver.profile.identity.model, driver.profile.identity.mac) == ("VPL-VW760ES", None)


async def test_a_read_waits_a_moment_for_the_one_socket_and_a_set_is_not_repeated(ready, clock):
    projector, driver = await ready()
    _, other = await asyncio.open_connection(projector.host, projector.port)
    await clock.advance()
    with pytest.raises(NoReply):
        await driver.write("input", "3")
    assert projector.connections == 2
    asyncio.get_running_loop().call_later(0.05, other.close)
    assert await ask(driver, "input") == "2"


@pytest.mark.parametrize("via", ["tcp", "serial"])
@pytest.mark.parametrize("profile", ["vw85", "hw40es"])
async def test_a_keys_reply_if_any_does_not_pass_for_the_next_one(ready, via, profile):
    projector = SdcpSimulator(profile, state="on", delay=0.2)
    _, driver = await ready(projector, via, family=profile)
    await driver.trigger("remote", "menu")
    with pytest.raises(BadValue):
        await driver.write("input", "9")
    assert projector.pressed == [0x1729]


async def test_a_late_acknowledgement_does_not_pass_for_the_next_one(ready):
    peer = Scripted((2.5, LINE_DONE), LINE_ON, LINE_NOT_NOW)
    _, driver = await ready(peer, "serial", family="vw385es")
    with pytest.raises(NoReply):
        await driver.write("input", "3")
    with pytest.raises(Inactive):
        await driver.write("video_mute", True)


async def test_after_silence_a_refusal_counts_only_if_nothing_follows(ready):
    peer = Scripted((), (LINE_NOT_NOW, 0.5, LINE_ON), (), LINE_NOT_NOW)
    _, driver = await ready(peer, "serial")
    with pytest.raises(NoReply):
        await ask(driver, "power")
    assert await ask(driver, "power") is Power.ON
    with pytest.raises(NoReply):
        await ask(driver, "power")
    with pytest.raises(Inactive):
        await ask(driver, "power")


async def test_no_set_goes_to_a_line_that_has_stopped_answering(ready):
    peer, driver = await ready(Scripted(), "serial", family="vw385es")
    with pytest.raises(NoReply):
        await ask(driver, "input")
    with pytest.raises(Unreachable, match="stopped answering"):
        await driver.write("input", "3")
    assert [request[3] for request in peer.requests] == [1, 1]
