"""Each request gets its own reply, whatever else is on the line."""

import asyncio

import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.errors import (
    Garbled,
    NoReply,
    Unreachable,
    WrongDevice,
)
from custom_components.projector_control.projector.model import Key, Power
from custom_components.projector_control.projector.nec.driver import NecDriver
from tests.simulator.nec import NecSimulator
from tests.simulator.serial_line import SerialLine

from .conftest import read, survey

either_link = pytest.mark.parametrize("serial", [False, True], ids=["tcp", "serial"])


@either_link
@pytest.mark.parametrize(
    "noise",
    [
        "FF 00 55 AA",
        "23 96 01 4F FF",  # The start of a reply of 4095 bytes.
        "23 96 01 40 06 00 01 00 00 00 00 00",  # A wrong checksum.
        "22 00 01 40 00 63",  # The reply to another command.
        "23 96 01 40 06 00 04 10 0E 00 00 22",  # The reply about another item.
    ],
)
async def test_the_reply_is_found_after_noise(connect, serial, noise):
    driver, projector = await connect(serial=serial)
    projector.script(noise=noise)
    assert await read(driver, Key.LIGHT_HOURS) == {Key.LIGHT_HOURS: 1432}


@either_link
@pytest.mark.parametrize(
    ("fault", "error"),
    [
        ({"bad_checksum": True}, Garbled),
        ({"cut": 7}, Garbled),
        ({"noise": "55" * 5000}, Garbled),
        ({"lost": True}, NoReply),
    ],
)
async def test_a_spoiled_reply_costs_one_read(connect, serial, fault, error):
    driver, projector = await connect(serial=serial)
    projector.script(**fault)
    with pytest.raises(error):
        await read(driver, Key.VOLUME)
    assert await read(driver, Key.BRIGHTNESS) == {Key.BRIGHTNESS: 63}


@either_link
@pytest.mark.parametrize("patience", [1, None], ids=["cancelled", "timed out"])
async def test_a_late_reply_does_not_answer_the_next_question(connect, serial, patience):
    driver, projector = await connect(serial=serial)
    projector.script(late=4)
    with pytest.raises((NoReply, TimeoutError)):
        await asyncio.wait_for(read(driver, Key.VOLUME), patience)
    # The replies to these two differ only in their numbers.
    assert await read(driver, Key.BRIGHTNESS) == {Key.BRIGHTNESS: 63}
    assert await read(driver, Key.VOLUME) == {Key.VOLUME: 15}
    assert projector.numbers.count("009") == (1 if serial else 0)


async def test_two_late_replies_in_a_row_are_both_passed_over(connect):
    driver, projector = await connect(serial=True)
    projector.script("009", late=7)
    projector.script("060", late=1)
    for key in (Key.FAULTS, Key.VOLUME):
        with pytest.raises(NoReply):
            await read(driver, key)
    assert await read(driver, Key.BRIGHTNESS) == {Key.BRIGHTNESS: 63}


async def test_no_request_follows_while_a_retry_is_unanswered(connect, clock):
    driver, projector = await connect(serial=True, surveyed=False)
    projector.script("305-3", times=2, late=1.2)
    sent, feed = [], projector.line._reader.feed_data
    projector.line._reader.feed_data = lambda data: (sent.append(clock.now), feed(data))
    await driver.probe()
    # The first try is answered after the retry has left, and the retry as late again.
    assert [at - sent[0] for at in sent[1:3]] == pytest.approx([0.7, 2.4], abs=0.05)


@either_link
async def test_a_step_whose_reply_is_lost_is_sent_once(connect, serial):
    driver, projector = await connect(serial=serial)
    projector.script(lost=True)
    with pytest.raises(NoReply):
        await driver.trigger(Key.VOLUME_UP)
    assert await read(driver, Key.VOLUME) == {Key.VOLUME: 16}


async def test_on_reaches_a_projector_that_answers_no_poll(connect):
    driver, projector = await connect("P420X-power-saving", serial=True)
    projector.power.force("standby")
    for key in (Key.POWER, Key.FAULTS, Key.POWER, Key.POWER):
        with pytest.raises(NoReply):
            await read(driver, key)
    await driver.write(Key.POWER, True)
    assert (await read(driver, Key.POWER))[Key.POWER] is Power.WARMING_UP


async def test_hanging_up_frees_the_socket(connect, clock):
    driver, projector = await connect()
    assert (projector.connections, projector.open_connections) == (1, 1)
    await driver.hang_up()
    await clock.advance()
    assert projector.open_connections == 0


async def test_probing_gives_up_soon_at_the_wrong_rate(connect, clock):
    driver, projector = await connect(serial=True, surveyed=False, baud_rate=9600)
    start = clock.now
    with pytest.raises(NoReply):
        await driver.probe()
    assert clock.now - start < 1.5
    assert projector.requests == []


async def test_probing_outlasts_a_first_request_that_is_lost(connect):
    driver, projector = await connect(serial=True, surveyed=False)
    projector.script(lost=True)
    await driver.probe()
    assert driver.profile.identity.model == "M311X"


@either_link
@pytest.mark.parametrize(
    "answer", [b"PJLINK 0\r", b"\x010A0B\x02", None], ids=["text", "panel", "echo"]
)
async def test_probing_knows_another_kind_of_device(run, serial, answer):
    class Other(NecSimulator):
        async def serve(self, reader, writer):
            while heard := await reader.read(100):
                writer.write(answer or heard)

    other = await run(Other())
    line = await run(SerialLine(other.serve))
    driver = NecDriver(Target(device=line.path) if serial else Target(host=other.host))
    with pytest.raises(WrongDevice):
        await driver.probe()
    await driver.close()


async def test_a_control_id_moves_only_its_own_projector(connect):
    driver, projector = await connect(state="standby", serial=True, surveyed=False, control_id=7)
    neighbour = NecSimulator("M311X", control_id=3)
    neighbour.device.lamp_hours = [5]
    projector.control_id, projector.neighbours = 7, [neighbour]
    await driver.write(Key.POWER, True)
    # Only a read goes out before the model code is known, since that reaches every projector.
    assert projector.requests == ["00 BF 07 00 01 02 C9", "02 00 07 40 00 49"]
    assert (projector.power.state, neighbour.power.state) == ("warming", "standby")
    projector.power.force("on")
    assert (await survey(driver))[Key.LIGHT_HOURS] == 1432


async def test_no_command_is_broadcast_for_a_control_id_that_is_not_there(connect):
    driver, projector = await connect(state="standby", serial=True, surveyed=False, control_id=7)
    with pytest.raises(Unreachable, match="control ID 7 does not answer"):
        await driver.write(Key.POWER, True)
    with pytest.raises(NoReply):
        await driver.probe()
    assert set(projector.numbers) == {"305-3"}


async def test_a_model_code_that_has_changed_is_learned_again(connect):
    driver, projector = await connect(control_id=1)
    projector.profile = NecSimulator("PA803UL").profile
    with pytest.raises(NoReply):
        await read(driver, Key.POWER)
    await read(driver, Key.POWER)
    await driver.write(Key.VIDEO_MUTE, True)
    assert [request[6:11] for request in projector.requests] == ["01 40", "01 00", "01 10"]


async def test_a_raw_command_is_addressed_unless_it_names_a_projector_itself(connect):
    driver, projector = await connect(control_id=1)
    await driver.send_raw("02 10 00 00 00 12")
    await driver.send_raw("02 11 FF F0 00")
    assert projector.requests == ["02 10 01 40 00 53", "02 11 FF F0 00 02"]
