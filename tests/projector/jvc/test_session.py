"""JVC's handshake, and keeping each reply with its request on either link."""

import asyncio
from dataclasses import replace

import pytest

from custom_components.projector_control.projector.errors import (
    BadPassword,
    NoReply,
    PasswordRequired,
    PortClosed,
    Unreachable,
    WrongDevice,
)
from custom_components.projector_control.projector.jvc.driver import JvcDriver
from custom_components.projector_control.projector.model import Power
from tests.projector.ascii_drivers import Scripted, ask
from tests.simulator.jvc import JvcSimulator

# Published for the password 1234567890.
DIGEST = "cc3054cf7c701a32a883bf45a7b19cbf7f62db778208b3c058e0c6dde886996f"
ON = bytes.fromhex("06 89 01 50 57 0A 40 89 01 50 57 31 0A")


@pytest.mark.parametrize(
    ("profile", "has", "given", "login"),
    [
        ("nx7", None, None, b"PJREQ"),
        ("nx7", None, "needless", b"PJREQ"),
        ("nz7", "password", "password", b"PJREQ_password\0\0"),
        ("nz900", "1234567890", "1234567890", b"PJREQ_" + DIGEST.encode()),
        ("nz900", "1234567890", DIGEST.upper(), b"PJREQ_" + DIGEST.encode()),
        ("silent_login", "1234567890", "1234567890", b"PJREQ_" + DIGEST.encode()),
    ],
)
async def test_the_form_of_the_password_is_found_once(ready, profile, has, given, login):
    projector, driver = await ready(JvcSimulator(profile, password=has), password=given)
    await driver.probe()
    await driver.close()
    assert (projector.logins[-1], driver.profile.identity.mac) == (login, projector.mac)
    projector.logins.clear()
    restarted = JvcDriver(driver.target, driver.profile)
    assert await ask(restarted, "power") is Power.STANDBY
    await restarted.close()
    assert projector.logins == [login]


@pytest.mark.parametrize("profile", ["nz7", "nz900", "silent_login"])
@pytest.mark.parametrize("given", [None, "mistaken", "much too long for it"])
async def test_a_missing_and_a_wrong_password_are_told_apart(ready, profile, given):
    projector, driver = await ready(JvcSimulator(profile, password="cinema2024"), password=given)
    with pytest.raises(BadPassword) as caught:
        await driver.probe()
    assert isinstance(caught.value, PasswordRequired) == (given is None)
    assert not projector.requests


async def test_a_changed_password_is_noticed_though_another_form_meets_silence(ready):
    projector = JvcSimulator("silent_login", password="cinema2024")
    _, driver = await ready(projector, password="cinema2024")
    await driver.probe()
    await driver.hang_up()
    projector.password = "changed123"
    for _ in range(2):
        with pytest.raises(BadPassword):
            await ask(driver, "power")


async def test_a_password_that_the_projector_begins_to_want_is_used_at_the_next_try(ready):
    projector, driver = await ready(password="cinema2024")
    await driver.probe()
    await driver.hang_up()
    projector.password = "cinema2024"
    with pytest.raises(BadPassword):
        await ask(driver, "power")
    assert await ask(driver, "power") is Power.ON


async def test_a_login_that_is_not_answered_is_not_blamed_on_the_password(ready):
    _, driver = await ready(Scripted(greeting=b"PJ_OK"), password="cinema2024")
    with pytest.raises(Unreachable, match="not answered"):
        await ask(driver, "power")
    with pytest.raises(Unreachable, match="in time"):
        await driver.probe()


async def test_the_gap_between_connections_outlasts_a_driver(ready):
    projector, driver = await ready("x5900")
    await driver.probe()
    await driver.close()
    second = JvcDriver(driver.target, driver.profile)
    for _ in range(3):
        assert await ask(second, "input") == "6"
        await second.hang_up()
    assert (projector.connections, projector.turned_away) == (4, 0)


async def test_another_controller_is_waited_for_briefly(ready, clock):
    projector, driver = await ready("x5900")
    _, other = await asyncio.open_connection(projector.host, projector.port)
    with pytest.raises(Unreachable, match="busy"):
        await ask(driver, "power")
    await clock.advance(1)
    other.close()
    await clock.advance()
    assert await ask(driver, "power") is Power.ON
    assert projector.turned_away == 4


async def test_a_refused_connection_is_tried_again_only_if_the_last_was_taken(ready, clock):
    projector, driver = await ready()
    await ask(driver, "power")
    await projector.unplug()
    await clock.advance(5)
    asking = asyncio.create_task(ask(driver, "power"))
    await clock.advance(0.5)
    await projector.start()
    assert await asking is Power.ON
    await projector.unplug()
    await clock.advance(5)
    for seconds in (0.75, 0):
        began = clock.now
        with pytest.raises(PortClosed):
            await ask(driver, "power")
        assert clock.now - began < seconds + 0.9


@pytest.mark.parametrize(
    ("greeting", "error"),
    [(b"PJLINK 0\r", WrongDevice), (b" " * 5000, WrongDevice), (b"", Unreachable)],
)
async def test_nothing_is_sent_to_what_does_not_greet_as_a_jvc(ready, greeting, error):
    peer, driver = await ready(Scripted(greeting=greeting), password="cinema2024")
    with pytest.raises(error):
        await driver.probe()
    assert not peer.requests


async def test_words_and_frames_may_come_in_pieces_and_among_noise(ready):
    pieces = [part for byte in b"\xff\n" + ON for part in (bytes([byte]), 0.01)]
    peer = Scripted((b"\r\nPJ", 0.1, b"ACK"), pieces, greeting=(b"PJ_", 0.1, b"OK\0"))
    _, driver = await ready(peer)
    assert await ask(driver, "power") is Power.ON
    assert peer.requests == [b"PJREQ", bytes.fromhex("3F 89 01 50 57 0A")]


async def test_a_stuck_network_is_named(ready):
    _, driver = await ready("stuck_network")
    with pytest.raises(NoReply, match="IP address"):
        await driver.probe()


@pytest.mark.parametrize("via", ["tcp", "serial"])
async def test_late_hours_do_not_pass_for_the_next_answer(ready, via):
    projector, driver = await ready("late_hours", via)
    projector.values["IFLT"] = "04"
    with pytest.raises(NoReply):
        await ask(driver, "light_hours")
    assert await ask(driver, "input_resolution") == "3840x2160"


async def test_a_line_that_has_gone_silent_is_sent_no_request_that_could_be_mistaken(ready):
    projector, driver = await ready("unsupported_read", "serial")
    with pytest.raises(NoReply):
        await ask(driver, "signal_hdr")
    projector.habits = replace(projector.habits, answers_only=())
    with pytest.raises(Unreachable, match="stopped answering"):
        await ask(driver, "light_hours")
    projector.habits = replace(projector.habits, answers_only=None)
    assert await ask(driver, "light_hours") == 1432
    assert projector.requests == ["?IFHR", "?PW", "?PW", "?IFLT"]


@pytest.mark.parametrize(("reply", "error"), [((), NoReply), (b"?\x89\x01PW\n", WrongDevice)])
async def test_a_serial_probe_is_brief_and_takes_no_echo_for_an_answer(ready, clock, reply, error):
    peer, driver = await ready(Scripted(reply, reply), "serial")
    began = clock.now
    with pytest.raises(error):
        await driver.probe()
    assert clock.now - began < 1.5
    assert set(peer.requests) == {bytes.fromhex("3F 89 01 50 57 0A")}
