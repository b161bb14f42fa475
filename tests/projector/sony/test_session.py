"""Logging in, waking a serial port, and keeping replies with their requests."""

import asyncio
from contextlib import suppress
from itertools import product

import pytest

from custom_components.projector_control.projector.errors import (
    BadPassword,
    Garbled,
    NoReply,
    PasswordRequired,
    Unreachable,
    WrongDevice,
)
from custom_components.projector_control.projector.model import Key
from custom_components.projector_control.projector.sony.codec import Shape, ask
from custom_components.projector_control.projector.sony.session import SerialSession, Wake
from tests.simulator.base import Simulator
from tests.simulator.serial_line import SerialLine
from tests.simulator.sony import AdcpSimulator

from .helpers import read


class Stranger(Simulator):
    """Something else on ADCP's port: it greets, and answers each line, with set bytes."""

    default_port = 53595

    def __init__(self, greeting, answer=b""):
        super().__init__()
        self.greeting, self.answer = greeting, answer

    async def serve(self, reader, writer):
        writer.write(self.greeting)
        while line := await reader.readline():
            self.requests.append(line)
            writer.write(self.answer)


async def test_login_matches_the_published_vector(run, connect):
    projector = await run(AdcpSimulator(password="password1234"))
    projector.nonce = "1a2b3c4d"
    await (await connect(projector, password="password1234")).probe()
    assert projector.logins == ["283121d4374034199c6f08f1a68d1639bfc8eae257fc2e0ac661d65c7e9f0607"]


async def test_probe_only_reads_and_finds_the_identity(run, connect, via):
    projector = await run(AdcpSimulator())
    driver = await connect(projector, via, password="not needed")
    await driver.probe()
    identity = driver.profile.identity
    assert (identity.manufacturer, identity.model, identity.firmware) == (
        "Sony",
        "VPL-VW295ES",
        "2.000",
    )
    assert (identity.serial, identity.mac) == (projector.serial, projector.mac)
    assert projector.requests == [
        "power_status ?",
        "modelname ?",
        "serialnum ?",
        "mac_address ?",
        "version ?",
    ]


async def test_wrong_password_is_tried_once_and_never_quoted(run, connect, clock):
    projector = await run(AdcpSimulator(password="Projector"))
    with pytest.raises(BadPassword) as caught:
        await (await connect(projector, password="hunter2")).probe()
    await clock.advance()
    assert (projector.failed_logins, projector.open_connections) == (1, 0)
    assert "hunter2" not in str(caught.value)
    assert projector.logins[0] not in str(caught.value)


async def test_missing_password_is_not_guessed(run, connect):
    projector = await run(AdcpSimulator(password="Projector"))
    with pytest.raises(PasswordRequired):
        await (await connect(projector)).probe()
    assert projector.logins == []


@pytest.mark.parametrize(
    ("greeting", "answer", "error", "lines"),
    [
        (b"PJLINK 1 498e4a67\r", b"", WrongDevice, 0),
        (b"SSH-2.0-OpenSSH_9.2\r\n", b"", WrongDevice, 0),
        (b"x" * 9000, b"", WrongDevice, 0),
        (b"err_auth\r\n", b"", BadPassword, 0),
        (b"", b"", Unreachable, 0),
        (b"12345678\r\n", b"what?\r\n", WrongDevice, 1),
        (b"12345678\r\n", b"", Unreachable, 1),
        (b"NOKEY\r\n", b"hello\r\n", WrongDevice, 1),
    ],
    ids=lambda value: repr(value)[:24],
)
async def test_other_devices_are_told_apart(run, connect, greeting, answer, error, lines):
    stranger = await run(Stranger(greeting, answer))
    with pytest.raises(error) as caught:
        await (await connect(stranger, password="secret")).probe()
    assert type(caught.value) is error
    assert len(stranger.requests) == lines


async def test_connection_is_shared_until_hung_up_or_closed_as_idle(ready, clock):
    projector, driver = await ready()
    assert projector.connections == 1
    await clock.advance(61)
    assert await read(driver, Key.INPUT) == "hdmi1"
    await driver.hang_up()
    await clock.advance()
    assert (projector.connections, projector.open_connections) == (2, 0)


async def test_err_auth_in_mid_session_leads_to_a_new_login(ready):
    projector, driver = await ready()
    projector.mishap("input", reply="err_auth")
    with pytest.raises(BadPassword):
        await read(driver, Key.INPUT)
    assert await read(driver, Key.INPUT) == "hdmi1"
    assert projector.connections == 2


@pytest.mark.parametrize("late", [4.5, 5.5, 7, 9, 15, 40])
async def test_late_reply_never_answers_a_later_question(ready, via, late):
    projector, driver = await ready(via=via)
    projector["contrast"], projector["brightness"], projector["hue"] = 11, 22, 33
    projector.mishap("contrast", late=late)
    with pytest.raises(NoReply):
        await read(driver, Key.CONTRAST)
    answers = []
    for key in [Key.BRIGHTNESS, Key.HUE] * 15:
        try:
            answers.append((key, await read(driver, key)))
        except NoReply:
            continue
    assert set(answers) == {(Key.BRIGHTNESS, 22), (Key.HUE, 33)}


@pytest.mark.parametrize("wake", [Wake.NEVER, Wake.RETRY, Wake.INSIST])
async def test_no_run_of_slow_and_lost_replies_puts_a_serial_line_out_of_step(run, clock, wake):
    delays = []

    async def serve(reader, writer):
        while request := await reader.readline():
            if (delay := delays.pop(0) if delays else 0) is not None:
                await asyncio.sleep(delay)
                name = request.split()[0]
                writer.write(b'[{"operation":1}]\r\n' if name == b"timer" else b'"%s"\r\n' % name)

    session = SerialSession((await run(SerialLine(serve, 38400))).path, 38400)
    for run_of_delays in product((0.1, 3, None), repeat=5):
        delays[:] = run_of_delays
        answers = {}
        for name in "abcdefg":
            with suppress(NoReply):
                answers[name] = await session.exchange(ask(name, Shape.TEXT), wake)
        assert answers == {name: f'"{name}"' for name in {*answers, "g"}}, run_of_delays
        await clock.advance(60)
    await session.link.close()


@pytest.mark.parametrize("late", [1, 3])
async def test_cancelled_reply_never_answers_the_next_question(ready, via, clock, late):
    projector, driver = await ready(via=via)
    projector["contrast"], projector["brightness"] = 11, 22
    projector.mishap("contrast", late=late)
    task = asyncio.create_task(read(driver, Key.CONTRAST))
    await clock.advance(0.5)
    task.cancel()
    await asyncio.wait([task])
    assert await read(driver, Key.BRIGHTNESS) == 22


async def test_late_refusal_does_not_answer_power_on(ready):
    projector, driver = await ready(via="serial", state="standby")
    projector.mishap("contrast", reply="err_val", late=5)
    with pytest.raises(NoReply):
        await driver.send_raw("contrast 101")
    await driver.write(Key.POWER, True)
    assert not projector.power.settled


async def test_key_whose_reply_is_lost_is_pressed_once(ready, via):
    projector, driver = await ready(via=via)
    projector.mishap("key", lost=True)
    with pytest.raises(NoReply):
        await driver.trigger(Key.REMOTE, "menu")
    await driver.trigger(Key.REMOTE, "down")
    assert [key for key, _ in projector.pressed] == ["menu", "down"]


@pytest.mark.parametrize("noise", [b"\x00\xff", b"\r\n", b"boot\xfe\xfeloader\r\n", b'"on"\r\n'])
async def test_noise_on_a_serial_line_is_skipped(ready, noise):
    projector, driver = await ready(via="serial")
    projector.mishap("contrast", noise=noise)
    assert await read(driver, Key.CONTRAST) == 50


async def test_reply_of_the_wrong_shape_is_garbled_and_harms_nothing(ready, via):
    projector, driver = await ready(via=via)
    projector.mishap("contrast", reply='"hdmi1"')
    with pytest.raises(Garbled):
        await read(driver, Key.CONTRAST)
    assert await read(driver, Key.CONTRAST) == 50


async def test_endless_reply_is_cut_off(ready, via):
    projector, driver = await ready(via=via)
    projector.mishap("contrast", reply="9" * 9000)
    with pytest.raises(Garbled):
        await read(driver, Key.CONTRAST)
    assert await read(driver, Key.INPUT) == "hdmi1"


async def test_serial_projector_without_timers_gets_back_in_step(ready):
    projector, driver = await ready(via="serial")
    del projector.status["timer"]
    projector.mishap("contrast", lost=True)
    with pytest.raises(NoReply):
        await read(driver, Key.CONTRAST)
    assert [await read(driver, Key.INPUT) for _ in range(2)] == ["hdmi1"] * 2
    assert projector.requests == ["contrast ?", "timer ?", "timer ?", "input ?", "input ?"]


async def test_probe_gives_a_silent_serial_line_two_tries_in_three_seconds(run, connect, clock):
    projector = await run(AdcpSimulator())
    projector.dozes_after, projector.wake_time = 5, 100
    driver = await connect(projector, "serial")
    start = clock.now
    with pytest.raises(NoReply):
        await driver.probe()
    assert clock.now - start == pytest.approx(3, abs=0.1)
    assert len(projector.requests) == 2


async def test_serial_loop_back_is_not_a_projector(run, connect):
    class Echo:
        async def serve_serial(self, reader, writer):
            while True:
                writer.write(await reader.read(100))

    with pytest.raises(WrongDevice):
        await (await connect(Echo(), "serial")).probe()


@pytest.mark.parametrize("model", ["VPL-VW295ES", "VPL-FHZ65"])
async def test_probe_wakes_a_unit_in_low_power_standby(run, connect, model):
    projector = await run(AdcpSimulator(model))
    projector.dozes_after = 5
    driver = await connect(projector, "serial")
    await driver.probe()
    assert driver.profile.identity.model == model


@pytest.mark.parametrize(("model", "wake_time"), [("VPL-VW295ES", 9.5), ("VPL-FHZ65", 0)])
async def test_power_on_is_sent_again_to_a_waking_unit(ready, clock, model, wake_time):
    projector, driver = await ready(model, "serial", "standby")
    projector.dozes_after, projector.wake_time = 20, wake_time
    await clock.advance(30)
    await driver.write(Key.POWER, True)
    assert projector.commands == ['power "on"'] * 2
    assert not projector.power.settled


async def test_power_on_is_sent_although_polls_go_unanswered(ready, clock):
    projector, driver = await ready(via="serial", state="standby")
    projector.dozes_after, projector.wake_time = 20, 10
    await clock.advance(30)
    with pytest.raises(NoReply):
        await read(driver, Key.POWER)
    await driver.write(Key.POWER, True)
    assert not projector.power.settled


@pytest.mark.parametrize(
    ("model", "wake_time"), [("VPL-VW295ES", 1), ("VPL-VW295ES", 9.5), ("VPL-FHZ65", 0)]
)
async def test_question_wakes_the_unit_so_that_a_key_is_sent_once(ready, clock, model, wake_time):
    projector, driver = await ready(model, "serial", "standby")
    projector.dozes_after, projector.wake_time = 20, wake_time
    await clock.advance(30)
    await driver.trigger(Key.REMOTE, "power_on")
    assert projector.commands == ['key "power_on"']
    assert len(projector.pressed) == 1


async def test_only_a_network_needs_a_standby_setting(ready):
    assert "Network management" in (await ready())[1].wake_hint()
    assert (await ready(via="serial"))[1].wake_hint() is None
