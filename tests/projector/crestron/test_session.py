"""The kept connection: registration, heartbeats, pushed state and reconnection."""

import asyncio

import pytest

from custom_components.projector_control.projector.errors import (
    Garbled,
    NoReply,
    PortClosed,
    Unreachable,
    WrongDevice,
)
from custom_components.projector_control.projector.model import Key, Power
from tests.simulator.crestron import CrestronSimulator, analog

from .conftest import poll

REGISTRATION = bytes.fromhex("01 0007 7f000001 00 03 40")
HEARTBEAT = bytes.fromhex("0d 0002 0000")
STATE_REQUEST = bytes.fromhex("05 0005 0000 02 03 1e")


async def test_it_registers_once_and_each_poll_is_a_heartbeat(connect):
    projector, driver = await connect("infocus_in2128hdx")
    for _ in range(3):
        await poll(driver)
        await driver.hang_up()
    assert projector.requests == [REGISTRATION, *[HEARTBEAT, STATE_REQUEST] * 3]
    assert (projector.connections, projector.open_connections) == (1, 1)


@pytest.mark.parametrize(
    "habits",
    [
        {"greets": False},
        {"accepts_registration": False},
        {"answers_heartbeats": False},
        {"state_request": 0},
        {"reports_once": True},
        {"pushes": False},
        {"frame_gap": 0.02},
        {"delay": 0.4},
        {"delay": 1.2, "needs_registration": True},
    ],
    ids=str,
)
async def test_a_projector_that_bends_the_protocol_is_still_controlled(connect, clock, habits):
    projector, driver = await connect(**habits)
    assert (await poll(driver))[Key.INPUT] == "5071"
    await driver.write(Key.INPUT, "5072")
    await clock.advance(5)
    assert (await poll(driver))[Key.INPUT] == "5072"
    assert (projector.connections, projector.presses) == (1, [5072])


async def test_a_late_first_report_does_not_teach_the_wrong_request(connect):
    class SlowAtFirst(CrestronSimulator):
        lateness = 4

        async def _report(self, writer):
            await asyncio.sleep(self.lateness)
            self.lateness = 0
            await super()._report(writer)

    projector, driver = await connect(kind=SlowAtFirst, pushes=False)
    await poll(driver)
    projector.press(5072)
    await poll(driver)
    assert (await poll(driver))[Key.INPUT] == "5072"


async def test_a_refused_registration_is_named(connect, clock):
    projector, driver = await connect(needs_registration=True, accepts_registration=False)
    with pytest.raises(Unreachable, match="IP ID 3 was refused"):
        await poll(driver)
    await clock.advance()
    assert projector.open_connections == 0


async def test_heartbeats_and_the_end_of_the_state_are_answered(connect, clock):
    projector, driver = await connect(marks_end=True)
    await poll(driver)
    projector.send(HEARTBEAT)
    await clock.advance()
    assert [request.hex() for request in projector.requests[-2:]] == [
        "050005000002031d",
        "0e00020000",
    ]


async def test_only_changes_are_pushed(connect, clock):
    projector, driver = await connect()
    await poll(driver)
    await poll(driver)
    projector.press(5070)
    await clock.advance(1)
    projector.send(analog(5021, 40))
    await clock.advance(1)
    projector.press(6)
    await clock.advance(1)
    assert driver.pushed == [{Key.INPUT: "5070"}, {Key.POWER: Power.STANDBY}]


async def test_a_projector_that_never_pauses_is_still_read(connect):
    projector, driver = await connect()

    async def chatter():
        while True:
            projector.send(analog(5021, 40))
            await asyncio.sleep(0.05)

    task = asyncio.create_task(chatter())
    assert (await poll(driver))[Key.POWER] is Power.ON
    task.cancel()


@pytest.mark.parametrize("polls_before", [0, 1])
@pytest.mark.parametrize("after", [0, 0.05, 0.15, 0.25, 0.45, 0.7])
async def test_a_cancelled_read_keeps_the_connection(connect, polls_before, after):
    projector, driver = await connect(delay=0.1, frame_gap=0.01)
    for _ in range(polls_before):
        await poll(driver)
    with pytest.raises(TimeoutError):
        async with asyncio.timeout(after):
            await poll(driver)
    await driver.write(Key.FREEZE, True)
    await asyncio.sleep(2)
    assert (await poll(driver))[Key.FREEZE] is True
    assert (projector.connections, projector.presses) == (1, [5105])


async def test_the_next_poll_or_command_reconnects(connect, clock):
    projector, driver = await connect(idle_timeout=5)
    await poll(driver)
    await clock.advance(10)
    projector.press(5117)
    assert (await poll(driver))[Key.AUDIO_MUTE] is True
    await projector.drop_connections()
    await driver.trigger(Key.VOLUME_UP)
    await clock.advance()
    assert (projector.connections, projector.presses) == (3, [5115])


async def test_an_unplugged_projector_is_unreachable_until_it_is_back(connect):
    projector, driver = await connect()
    await poll(driver)
    await projector.unplug()
    with pytest.raises(PortClosed):
        await poll(driver)
    await projector.start()
    assert (await poll(driver))[Key.POWER] is Power.ON


async def test_silence_is_noticed_and_no_press_goes_into_it(connect, clock):
    projector, driver = await connect()
    await poll(driver)
    projector.silent = True
    with pytest.raises(Unreachable) as caught:
        await driver.trigger(Key.VOLUME_UP)
    assert not isinstance(caught.value, NoReply)
    assert not any(request.endswith(b"\xfa\x13") for request in projector.requests)
    with pytest.raises(NoReply):
        await poll(driver)
    await clock.advance()
    assert projector.open_connections == 0


async def test_another_protocol_on_the_port_is_named(connect):
    class WebServer(CrestronSimulator):
        async def serve(self, reader, writer):
            writer.write(b"HTTP/1.1 400 Bad Request\r\n\r\n")
            await reader.read()

    _, driver = await connect(kind=WebServer)
    with pytest.raises(WrongDevice, match="does not speak"):
        await driver.probe()


async def test_an_overlong_frame_ends_the_connection_and_the_next_one_works(connect):
    projector, driver = await connect()
    await poll(driver)
    projector.dump = b"\x05\xff\xff"
    with pytest.raises((Garbled, WrongDevice)):
        await poll(driver)
    projector.dump = None
    assert (await poll(driver))[Key.POWER] is Power.ON


@pytest.mark.parametrize("after", [0, 0.05, 0.15, 0.45, 5])
async def test_closing_at_any_moment_leaves_nothing_running(connect, clock, after):
    projector, driver = await connect(delay=0.1)
    before = asyncio.all_tasks()
    reading = asyncio.create_task(poll(driver))
    await asyncio.sleep(after)
    reading.cancel()
    await driver.close()
    await clock.advance(5)
    assert asyncio.all_tasks() == before
    assert (projector.open_connections, driver.pushed) == (0, [])
