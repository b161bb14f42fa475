"""The serial line: its two framings, its pace, and replies that come late."""

from itertools import pairwise

import pytest

from custom_components.projector_control.projector.errors import NoReply, Refused
from custom_components.projector_control.projector.model import Key, Power
from tests.projector.ascii_drivers import Scripted
from tests.simulator.panasonic import PanasonicSimulator

from .helpers import ask, learn

ON, OFF, CANNOT = b"\x02001\x03", b"\x02000\x03", b"\x02ER401\x03"


def frames(projector):
    return [text for _, text in projector.frames]


@pytest.mark.parametrize(
    ("model", "address"), [("RZ570", "ADZZ;"), ("LZ370", "ADZZ;"), ("AE8000", ""), ("AE2000", "")]
)
async def test_the_framing_is_found_and_remembered(run, connect, model, address):
    projector = await run(PanasonicSimulator(model, state="on"))
    driver = await connect(projector, "serial")
    await driver.probe()
    assert all(request.startswith("Q") for request in projector.requests)
    projector.frames.clear()
    await (await connect(projector, "serial", profile=driver.profile)).write(Key.INPUT, "HD2")
    assert frames(projector) == [f"{address}IIS:HD2"]


async def test_a_slow_reply_does_not_pass_for_the_other_framings(run, connect):
    projector = await run(PanasonicSimulator("RZ570", state="on", delay=0.8))
    driver = await connect(projector, "serial")
    await driver.probe()
    await driver.write(Key.INPUT, "HD2")
    assert frames(projector)[-1] == "ADZZ;IIS:HD2"


async def test_an_id_picks_one_projector(run, connect):
    projector = await run(PanasonicSimulator("RZ570", control_id=7))
    with pytest.raises(NoReply):
        await (await connect(projector, "serial", control_id=8)).probe()
    await (await connect(projector, "serial", control_id=7)).probe()
    assert {text[:5] for text in frames(projector)} == {"AD08;", "AD07;"}


async def test_a_silent_line_is_given_up_quickly(run, connect, clock):
    driver = await connect(await run(Scripted()), "serial")
    began = clock.now
    with pytest.raises(NoReply):
        await driver.probe()
    assert clock.now - began < 1.5


async def test_a_framed_refusal_is_a_panasonic_too(run, connect):
    driver = await connect(await run(Scripted(*[CANNOT] * 20)), "serial")
    await driver.probe()
    assert driver.profile.identity.manufacturer == "Panasonic"
    with pytest.raises(Refused):
        await driver.write(Key.POWER, True)


async def test_half_a_second_follows_each_reply(ready):
    projector, driver = await ready("RZ570", "serial")
    await learn(driver)
    assert min(b - a for (a, _), (b, _) in pairwise(projector.frames)) >= 0.499


async def test_on_reaches_a_model_that_hears_nothing_else_in_standby(run, connect):
    projector = await run(PanasonicSimulator("L735"))
    driver = await connect(projector, "serial")
    with pytest.raises(NoReply):
        await ask(driver, Key.POWER)
    await driver.write(Key.POWER, True)
    assert projector.power.state == "warming"


async def test_on_that_nobody_answers(run, connect):
    peer = await run(Scripted())
    with pytest.raises(NoReply):
        await (await connect(peer, "serial")).write(Key.POWER, True)
    assert peer.requests == [b"\x02ADZZ;PON\x03", b"\x02PON\x03"]


async def test_a_key_waits_for_the_framing_and_is_sent_once(run, connect):
    projector = await run(PanasonicSimulator("AE2000", state="on"))
    await (await connect(projector, "serial")).trigger(Key.REMOTE, "menu")
    assert frames(projector) == ["ADZZ;QPW", "QPW", "OMN"]


async def test_another_projector_on_the_line_is_found_again(ready):
    projector, driver = await ready("RZ570", "serial")
    projector.model = PanasonicSimulator("AE8000").model
    for _ in range(4):
        with pytest.raises(NoReply):
            await ask(driver, Key.POWER)
    assert await ask(driver, Key.POWER) == {Key.POWER: Power.ON}


async def test_a_late_value_does_not_answer_the_next_question(run, connect):
    peer = await run(Scripted(ON, (4, b"\x02045\x03"), ON, b"\x02032\x03"))
    driver = await connect(peer, "serial")
    with pytest.raises(NoReply):
        await ask(driver, Key.CONTRAST)
    assert await ask(driver, Key.BRIGHTNESS) == {Key.BRIGHTNESS: 32}
    assert [request[6:-1] for request in peer.requests] == [b"QPW", b"QVR", b"QPW", b"QVB"]


@pytest.mark.parametrize("first", [(4, OFF), ()], ids=["late", "lost"])
async def test_a_volume_of_zero_is_not_taken_for_standby(run, connect, first):
    driver = await connect(await run(Scripted(ON, first, (0.1, ON))), "serial")
    with pytest.raises(NoReply):
        await ask(driver, Key.VOLUME)
    assert await ask(driver, Key.POWER) == {Key.POWER: Power.ON}


async def test_a_late_refusal_is_not_the_next_commands(run, connect):
    peer = await run(Scripted(ON, (4, CANNOT), (0.1, b"\x02IIS:HD2\x03"), (), CANNOT))
    driver = await connect(peer, "serial")
    with pytest.raises(NoReply):
        await ask(driver, Key.CONTRAST)
    await driver.write(Key.INPUT, "HD2")
    with pytest.raises(NoReply):
        await ask(driver, Key.CONTRAST)
    with pytest.raises(Refused):  # Nothing follows this one.
        await driver.write(Key.INPUT, "HD1")


async def test_a_late_echo_is_passed_over(run, connect):
    peer = await run(Scripted(ON, (11, b"\x02OMN\x03"), (0.1, OFF)))
    driver = await connect(peer, "serial")
    with pytest.raises(NoReply):
        await driver.trigger(Key.REMOTE, "menu")
    assert await ask(driver, Key.POWER) == {Key.POWER: Power.STANDBY}


async def test_a_bridge_that_echoes_and_a_line_with_noise(ready):
    projector, driver = await ready("RZ570", "serial")
    projector.mangle = lambda reply, request: request + b"\xff\r\n" + reply.lower() + b"\r\n"
    assert await ask(driver, Key.PICTURE_MODE) == {Key.PICTURE_MODE: "standard"}
    assert await ask(driver, Key.LIGHT_HOURS) == {Key.LIGHT_HOURS: 1577}


async def test_a_refusal_counts_although_a_bridge_has_echoed_the_command(ready):
    projector, driver = await ready("RZ570", "serial")
    projector.mangle = lambda reply, request: request + reply
    await ask(driver, Key.POWER)
    with pytest.raises(Refused):
        await driver.write(Key.INPUT, "SD1")
    await driver.trigger(Key.REMOTE, "menu")
    assert await ask(driver, Key.PICTURE_MODE) == {Key.PICTURE_MODE: "standard"}
