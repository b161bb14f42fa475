"""NTCONTROL: its connections, its logins and its lock-out."""

import pytest

from custom_components.projector_control.projector.errors import (
    BadPassword,
    NoReply,
    NotNow,
    PasswordRequired,
    Unreachable,
    WrongDevice,
)
from custom_components.projector_control.projector.model import Identity, Key, Power
from tests.projector.ascii_drivers import Scripted
from tests.simulator.panasonic import LOCK_OUT, PanasonicSimulator

from .helpers import ask

LOGIN = {"username": "admin1", "password": "lecture"}


@pytest.mark.parametrize("auth", ["md5", "sha256"])
@pytest.mark.parametrize("model", ["RQ35K", "DZ13KE", "stale_nonce", "VMZ60"])
async def test_each_request_has_its_own_connection_and_nonce(run, connect, clock, model, auth):
    projector = await run(PanasonicSimulator(model, password="lecture", auth=auth))
    driver = await connect(projector, **LOGIN)
    await driver.probe()
    await driver.hang_up()
    await clock.advance()
    assert driver.profile.identity == Identity(
        "Hall", "Panasonic", projector.model.model, projector.serial, mac=projector.mac
    )
    assert projector.connections == len(projector.requests) == 5
    assert projector.open_connections == projector.refusals == 0


@pytest.mark.parametrize("given", [{}, {"password": "lecture"}, {"username": "admin1"}])
async def test_no_account_is_guessed(run, connect, given):
    projector = await run(PanasonicSimulator(password="panasonic"))
    with pytest.raises(PasswordRequired):
        await (await connect(projector, **given)).probe()
    assert not projector.refusals and not projector.requests


async def test_a_wrong_password_costs_one_refusal_however_often_it_is_used(run, connect):
    projector = await run(PanasonicSimulator(password="other"))
    driver = await connect(projector, **LOGIN)
    for call in (driver.probe(), driver.write(Key.POWER, True), driver.send_raw("QPW")):
        with pytest.raises(BadPassword):
            await call
    assert projector.refusals == projector.connections == 1


@pytest.mark.parametrize("restart", [False, True])
async def test_another_controllers_lock_out_is_waited_out(run, connect, clock, restart):
    projector = await run(PanasonicSimulator(password="lecture"))
    driver = await connect(projector, **LOGIN)
    await ask(driver, Key.POWER)
    if restart:
        driver = await connect(projector, profile=driver.profile, **LOGIN)
    projector.locked_until = clock.now + LOCK_OUT
    for _ in range(3):
        with pytest.raises(Unreachable, match="locked for"):
            await ask(driver, Key.POWER)
    assert projector.connections == 2
    await clock.advance(LOCK_OUT + 1)
    assert await ask(driver, Key.POWER) == {Key.POWER: Power.STANDBY}


async def test_a_password_that_meets_a_lock_out_at_first_is_not_tried_again(run, connect, clock):
    projector = await run(PanasonicSimulator(password="lecture"))
    projector.locked_until = clock.now + 60
    driver = await connect(projector, **LOGIN)
    for _ in range(2):
        with pytest.raises(BadPassword, match="locked for 60 seconds"):
            await driver.probe()
        await clock.advance(120)
    assert projector.connections == 1


@pytest.mark.parametrize("model", ["flat_display", "pdpcontrol"])
async def test_a_flat_display_is_no_projector(run, connect, model):
    with pytest.raises(WrongDevice, match="flat display"):
        await (await connect(await run(PanasonicSimulator(model)))).probe()


@pytest.mark.parametrize("greeting", [b"SSH-2.0\r\n", b"x" * 5000, b""])
async def test_nothing_is_sent_to_a_stranger(run, connect, greeting):
    peer = await run(Scripted(greeting=greeting))
    with pytest.raises(WrongDevice):
        await (await connect(peer, **LOGIN)).probe()
    assert not peer.requests


async def test_without_a_greeting_a_command_counts_as_unsent(ready):
    projector, driver = await ready()
    projector.silent = True
    with pytest.raises(Unreachable) as caught:
        await driver.trigger(Key.REMOTE, "menu")
    assert type(caught.value) is Unreachable


async def test_set_up_keeps_to_its_time(run, connect, clock):
    driver = await connect(await run(PanasonicSimulator(delay=1.5)))
    began = clock.now
    await driver.probe()
    assert clock.now - began < 8
    assert (driver.profile.identity.model, driver.profile.identity.mac) == ("RQ35K", None)
    with pytest.raises(NoReply):
        await (await connect(await run(PanasonicSimulator(delay=3.9)))).probe()


async def test_set_up_does_not_wait_for_the_rest_after_a_silence(run, connect):
    projector = await run(PanasonicSimulator())
    projector.replies = {"QID": "ER401", "QSN": None}
    await (await connect(projector)).probe()
    assert projector.requests == ["QPW", "QID", "QSN"]


@pytest.mark.parametrize(
    "mangle",
    [
        lambda reply, _: reply.lower(),
        lambda reply, _: b"\r\n> " + reply[:-1] + b" \r\n> ",
        lambda reply, request: request + reply,
    ],
    ids=["lower case", "prompts", "echo"],
)
async def test_odd_replies(run, connect, mangle):
    projector = await run(PanasonicSimulator(state="on", password="lecture"))
    projector.mangle = mangle
    driver = await connect(projector, **LOGIN)
    await driver.write(Key.INPUT, "HD2")
    assert await ask(driver, Key.POWER) == {Key.POWER: Power.ON}
    assert await ask(driver, Key.INPUT) == {Key.INPUT: "HD2"}
    assert await ask(driver, Key.LIGHT_OUTPUT) == {Key.LIGHT_OUTPUT: 1000}


async def test_a_model_that_refuses_bursts_is_given_more_time(ready):
    _, driver = await ready("errors_in_bursts")
    with pytest.raises(NotNow):
        await ask(driver, Key.INPUT)
    assert driver.pace.gap == 0.5
    for _ in range(3):
        assert await ask(driver, Key.INPUT) == {Key.INPUT: "HD1"}
