"""ESC/VP.net and the serial line: logins, events, and colons that are late or missing."""

import asyncio

import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.epson import hello
from custom_components.projector_control.projector.epson.driver import EpsonDriver
from custom_components.projector_control.projector.errors import (
    BadPassword,
    Garbled,
    Inactive,
    NoReply,
    NotNow,
    PasswordRequired,
    Unreachable,
    WrongDevice,
)
from custom_components.projector_control.projector.model import Key, Power
from tests.projector.sony.helpers import read
from tests.simulator.base import Simulator
from tests.simulator.epson import EpsonSimulator
from tests.simulator.pjlink_udp import SearchListener


class Stranger(Simulator):
    """Answers whatever it hears with `answer(data)`."""

    default_port = 3629

    def __init__(self, answer):
        super().__init__()
        self._answer = answer

    async def serve(self, reader, writer):
        while data := await reader.read(100):
            self.requests.append(data)
            writer.write(self._answer(data))

    serve_serial = serve


async def test_a_probe_only_reads_and_finds_the_serial_number_in_standby(run, connect, via):
    projector = await run(EpsonSimulator("LS11000"))
    driver = await connect(projector, via)
    await driver.probe()
    assert (driver.profile.identity.serial, projector.commands) == (projector.serial, [])
    assert bool(driver.wake_hint()) == (via == "network")


@pytest.mark.parametrize(
    ("theirs", "ours", "logins", "error"),
    [
        (None, "secret", [None], None),
        ("secret", "secret", [None, "secret"], None),
        ("secret", None, [None], PasswordRequired),
        ("secret", "wrong", [None, "wrong"], BadPassword),
    ],
)
async def test_the_password_goes_only_where_it_is_asked_for(
    run, connect, theirs, ours, logins, error
):
    projector = await run(EpsonSimulator(password=theirs))
    driver = await connect(projector, password=ours)
    (outcome,) = await asyncio.gather(driver.probe(), return_exceptions=True)
    assert (outcome and type(outcome), projector.logins) == (error, logins)


@pytest.mark.parametrize(
    "answer", [lambda data: data, lambda _: b"login:", lambda _: b"ERR\r:", lambda _: b":"]
)
async def test_a_stranger_is_no_epson_and_hears_no_password(run, connect, via, answer):
    stranger = await run(Stranger(answer))
    driver = await connect(stranger, via, password="secret")
    with pytest.raises((WrongDevice, NoReply)):
        await driver.probe()
    assert b"secret" not in b"".join(stranger.requests)


@pytest.mark.parametrize(
    ("status", "error", "text"),
    [(0x45, BadPassword, "Compatible"), (0x53, Unreachable, "busy"), (0x40, Unreachable, "40")],
)
async def test_a_refused_connection_says_why(run, connect, status, error, text):
    projector = await run(EpsonSimulator())
    projector.connect_status = status
    driver = await connect(projector, password="secret")
    for call in (driver.probe, lambda: read(driver, Key.POWER)):
        with pytest.raises(error, match=text):
            await call()
    assert set(projector.logins) == {None}


async def test_hello_is_answered_with_the_name(run, clock):
    projector = await run(EpsonSimulator(name="Hall", hello=True))
    heard = []
    asker = SearchListener("127.0.0.1", 0, lambda data, _: heard.append(hello.decode_reply(data)))
    asker.send(hello.REQUEST, (projector.host, hello.PORT))
    await clock.advance(1)
    asker.close()
    assert [identity.name for identity in heard] == ["Hall"]


async def test_the_connection_is_kept_only_for_someone_who_waits_for_events(ready, clock):
    projector, driver = await ready()
    await driver.hang_up()
    await clock.advance(1)
    assert not projector.open_connections

    cues = []
    driver.on_cue = cues.append
    await read(driver, Key.POWER)
    await driver.hang_up()
    await driver.hang_up()
    projector["SIGNAL"], projector.alarms = "00", 0x08
    projector.push()
    projector.push("??")
    await clock.advance(1)
    assert cues == [{Key.SIGNAL: False, Key.FAULTS: ("fan",)}, {}]
    assert (await read(driver, Key.POWER), projector.connections) == (Power.ON, 2)

    await driver.hang_up()
    await projector.drop_connections()
    await clock.advance(1)
    await driver.write(Key.VIDEO_MUTE, True)
    assert (projector["MUTE"], await read(driver, Key.FAULTS)) == ("ON", ())


async def test_a_power_command_is_not_trusted_to_a_dead_connection(ready, clock):
    projector, driver = await ready("TW9400W", state="standby")
    projector.cut_mains()
    await clock.advance(5)
    with pytest.raises(Unreachable) as failure:
        await driver.write(Key.POWER, True)
    assert failure.type is Unreachable


async def test_by_network_a_late_colon_is_not_waited_for(ready, clock):
    _, driver = await ready("late_colon", state="standby")
    began = clock.now
    await driver.write(Key.POWER, True)
    assert await read(driver, Key.POWER) is Power.WARMING_UP
    assert clock.now < began + 3
    with pytest.raises(NotNow):
        await driver.write(Key.POWER, False)


async def test_a_line_is_left_alone_until_its_colon_and_for_a_while_after_off(ready, clock):
    projector, driver = await ready("late_colon", "serial", "standby")
    await driver.write(Key.POWER, True)
    with pytest.raises(NoReply):
        await read(driver, Key.POWER)
    with pytest.raises(NotNow):
        await driver.write(Key.INPUT, "A0")
    await clock.advance(20)
    with pytest.raises(Inactive):
        await driver.write(Key.PICTURE_MODE, "thx")
    await driver.write(Key.POWER, False)
    await clock.advance(30)
    with pytest.raises(NoReply):
        await read(driver, Key.POWER)
    await clock.advance(10)
    assert (await read(driver, Key.POWER), projector.interruptions) == (Power.STANDBY, 0)


async def test_in_deep_standby_only_on_is_sent_into_the_silence(run, connect):
    projector = await run(EpsonSimulator("deep_standby"))
    driver = await connect(projector, "serial")
    with pytest.raises(NoReply):
        await read(driver, Key.LIGHT_HOURS)
    with pytest.raises(Unreachable) as failure:
        await driver.trigger(Key.REMOTE, "menu")
    await driver.write(Key.POWER, True)
    assert (failure.type, projector.power.state) == (Unreachable, "warming")


async def test_a_projector_that_omits_its_colons_is_still_controlled(ready, via):
    projector, driver = await ready("LS9000W", via)
    await driver.write(Key.LENS_MEMORY, "memory_3")
    with pytest.raises(Inactive):
        await driver.write(Key.PICTURE_MODE, "thx")
    await driver.write(Key.POWER, False)
    assert (await read(driver, Key.POWER), projector.device.lens_memory) == (Power.COOLING_DOWN, 3)


async def test_a_late_acknowledgement_does_not_answer_the_next_command(ready, via):
    projector, driver = await ready(via=via)
    projector.delay = 11
    with pytest.raises(NoReply):
        await driver.write(Key.INPUT, "A0")
    projector.delay = 0
    with pytest.raises(Inactive):
        await driver.write(Key.PICTURE_MODE, "thx")


async def test_noise_in_place_of_a_reply_is_garbled(ready, via):
    projector, driver = await ready(via=via)
    projector.replies["LAMP?"] = "\xf0\x9f#"
    with pytest.raises(Garbled):
        await read(driver, Key.LIGHT_HOURS)
    assert await read(driver, Key.INPUT) == "30"


async def test_a_silent_line_is_given_up_in_time_and_a_slow_one_is_not(run, connect, clock):
    projector = await run(EpsonSimulator(state="on"))
    projector.silent = True
    driver, began = await connect(projector, "serial"), clock.now
    with pytest.raises(NoReply):
        await driver.probe()
    assert clock.now < began + 1.5
    projector.silent, projector.delay = False, 1.1
    await (driver := await connect(projector, "serial")).probe()
    assert driver.profile.identity.serial == projector.serial


async def test_leftovers_of_other_probes_do_not_spoil_a_bridge(run):
    projector = EpsonSimulator()

    async def serve(reader, writer):
        reader.feed_data(b"\x00\xbf\x00\x00\x01\x02\xc2\x02QPW\x03")
        await projector.serve_serial(reader, writer)

    projector.serve = serve
    await run(projector)
    for first in (EpsonDriver.probe, lambda driver: read(driver, Key.LIGHT_HOURS)):
        driver = EpsonDriver(Target(device=f"socket://{projector.host}:{projector.port}"))
        await first(driver)
        assert await read(driver, Key.POWER) is Power.STANDBY
        await driver.close()
