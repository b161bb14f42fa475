"""Matching an Optoma's replies to requests, listening first, and proving that it is an Optoma."""

import asyncio

import pytest

from custom_components.projector_control.projector.errors import (
    Garbled,
    NoReply,
    Unreachable,
    WrongDevice,
)
from custom_components.projector_control.projector.model import Power
from custom_components.projector_control.projector.optoma.driver import OptomaDriver
from tests.projector.ascii_drivers import Scripted, ask, learn
from tests.simulator.optoma import PROFILES, OptomaSimulator

LINKS = pytest.mark.parametrize("via", ["tcp", "serial"])
# The read column of the manuals.
READS = {"124 1", "150 1", "121 1", "355 1", "356 1", "123 1", "127 1", "125 1", "126 1", "108 1"}
READS |= {"321 1", "150 18", "352 1", "150 4", "122 1", "353 1", "555 1", "151 3"}


@pytest.mark.parametrize(
    "reply",
    [
        b"Ok1\r",
        b"\nOK1\r\n",
        b"Optoma_PJ> ok 1\r\nOptoma_PJ> ",
        b"~00124 1\r\n\0Ok1\n",
        b"\xff\xfb\x01Ok1\r",
        b"INFO10\rOk1\r",
        (b"P\r", 0.5, b"Ok1\r"),
        (b"OkC20M11S32\r", 0.5, b"Ok1\r"),
        (b"Optoma_", 1, b"PJ> O", 1, b"k1\r"),
    ],
)
async def test_the_reply_is_found_in_every_framing(ready, reply):
    peer, driver = await ready(Scripted(reply))
    assert await ask(driver, "power") is Power.ON
    assert peer.requests == [b"~00124 1\r"]


async def test_old_input_is_dropped_but_an_event_that_has_begun_is_not(ready):
    _, driver = await ready(Scripted(b"Ok1\rOk1\rjunk", b"Ok0\rINF", b"O6\rOk1\r"))
    assert await ask(driver, "video_mute") is True
    assert await ask(driver, "audio_mute") is False
    assert await ask(driver, "faults") == ("fan",)


async def test_a_value_of_the_wrong_form_costs_only_itself(ready):
    _, driver = await ready(Scripted(b"OkC20M11S32\r", b"Ok00427\r"))
    with pytest.raises(Garbled):
        await ask(driver, "mac")
    assert await ask(driver, "light_hours") == 427


@pytest.mark.parametrize("via", ["tcp", "serial", "bridge"])
async def test_a_late_reply_does_not_shift_the_later_ones(ready, via):
    _, driver = await ready(Scripted((3.5, b"Ok1\r"), (0.1, b"Ok0\r"), b"Ok1\r"), via)
    with pytest.raises(NoReply):
        await ask(driver, "video_mute")
    assert await ask(driver, "audio_mute") is False
    assert await ask(driver, "video_mute") is True


async def test_a_cancelled_read_does_not_answer_a_set(ready):
    _, driver = await ready(Scripted((2.5, b"F\r"), b"Ok1\rP\r"), "serial")
    with pytest.raises(TimeoutError):
        await asyncio.wait_for(ask(driver, "aspect"), 1)
    await driver.write("video_mute", True)


@pytest.mark.parametrize(
    "greeting",
    [
        b"login: ",
        b"\xff\xfd\x18\r\nUser Name",
        (1.2, b"Password:"),
        (b"\xff\xfd\x18", 2.5, b"router login: "),
        b"BusyBox\r\n~ # ",
        b"Benutzer: ",
    ],
)
async def test_nothing_is_sent_to_a_login_prompt(ready, clock, greeting):
    peer, driver = await ready(Scripted(greeting=greeting))
    for call in (driver.probe(), driver.write("power", True), driver.send_raw("124 1")):
        with pytest.raises(WrongDevice, match="login"):
            await call
    await clock.advance(1)
    assert (peer.requests, peer.open_connections) == ([], 0)


async def test_a_login_that_takes_a_projectors_address_gets_nothing(ready):
    peer, driver = await ready(Scripted(b"Ok1\r"))
    await ask(driver, "power")
    peer.greeting = (0.2, b"login: ")
    await peer.drop_connections()
    await asyncio.sleep(1)
    with pytest.raises(WrongDevice):
        await ask(driver, "power")
    assert len(peer.requests) == 1


async def test_a_login_prompt_that_waits_for_input_ends_the_probe(ready):
    peer, driver = await ready(Scripted(b"\r\nPassword: "))
    with pytest.raises(WrongDevice):
        await driver.probe()
    assert len(peer.requests) == 1


@LINKS
@pytest.mark.parametrize("profile", sorted(PROFILES.keys() - {"closes_at_once"}))
async def test_every_model_is_found_and_read_with_listed_reads_alone(ready, clock, profile, via):
    projector, driver = await ready(profile, via)
    began = clock.now
    await driver.probe()
    assert clock.now - began <= 8
    values = await learn(driver)
    assert (values["power"], values["light_hours"]) == (Power.ON, 1432)
    assert values["contrast"] == projector.contrast
    assert driver.profile.identity.serial in (None, projector.serial)
    assert driver.profile.identity.firmware in (None, "C20M11S32")
    assert {request[3:] for request in projector.requests} <= READS
    assert not projector.hurried


async def test_a_port_that_closes_at_once_names_the_menu_setting(ready):
    _, driver = await ready("closes_at_once")
    with pytest.raises(Unreachable, match="Telnet"):
        await driver.probe()


@LINKS
async def test_a_projector_that_ignores_id_00_is_found_at_01_and_remembered(ready, via):
    projector, driver = await ready("uhz65", via, "standby")
    await driver.probe()
    await driver.close()
    restarted = OptomaDriver(driver.target, driver.profile)
    await restarted.write("power", True)
    await restarted.close()
    assert projector.requests[-1] == "~0100 1"


async def test_a_slow_reply_is_not_taken_for_one_to_id_01(ready):
    projector, driver = await ready(OptomaSimulator(port=0, delay=1.1, control_id=7), "serial")
    await driver.probe()
    await driver.write("power", True)
    assert projector.requests[-1] == "~0000 1"


async def test_a_control_id_is_the_only_one_addressed(ready):
    projector, driver = await ready(OptomaSimulator(port=0, control_id=7), "serial", control_id=12)
    with pytest.raises(NoReply):
        await driver.probe()
    projector.control_id = 12
    assert await ask(driver, "power") is Power.STANDBY
    assert {request[:3] for request in projector.requests} == {"~12"}


async def test_another_makes_leftovers_do_not_spoil_the_probe(ready, clock):
    projector, driver = await ready("generic", "serial", "standby")
    with open(driver.target.device, "wb", buffering=0) as line:  # noqa: ASYNC230, PTH123
        line.write(b"\x00\x85\x00\x00\x01\x01\x87")
    await clock.advance(1)
    await driver.probe()
    await ask(driver, "power")
    assert (driver.profile.identity.mac, projector.requests[-1]) == (projector.mac, "~00124 1")


@pytest.mark.parametrize("reply", [b"F\r", b"P\r", b"OK\r", b"~00124 1\r", b"x" * 9000])
async def test_a_weak_reply_proves_nothing(ready, reply):
    _, driver = await ready(Scripted(*[reply] * 5))
    with pytest.raises(WrongDevice):
        await driver.probe()


@pytest.mark.parametrize("greeting", [b"Optoma_PJ> ", b"INFO0\r"])
async def test_the_prompt_or_an_event_is_proof(ready, greeting):
    _, driver = await ready(Scripted(*[b"F\r"] * 9, greeting=greeting))
    await driver.probe()
    assert driver.profile.identity.manufacturer == "Optoma"


@pytest.mark.parametrize(("via", "limit"), [("serial", 1.5), ("bridge", 1.5), ("tcp", 8)])
async def test_a_silent_peer_is_given_up_in_time(ready, clock, via, limit):
    peer, driver = await ready(Scripted(), via)
    began = clock.now
    with pytest.raises(NoReply, match="ID"):
        await driver.probe()
    assert clock.now - began <= limit
    assert peer.requests == [b"~00124 1\r", b"~00150 1\r", b"~01124 1\r"]
