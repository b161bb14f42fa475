"""Switching on and off."""

import pytest

from custom_components.projector_control.projector.errors import (
    DeviceFault,
    ProjectorOff,
)
from tests.simulator.pjlink import IGNORE, NO_REPLY


@pytest.mark.parametrize(
    "profile",
    [
        "class2",
        "nec_slow_to_admit_on",
        "errors_around_power",
        "silent_around_power",
        "restarts_around_power",
        "sony_odd_power",
    ],
)
async def test_a_whole_cycle_shows_each_state_once(pjlink, clock, profile):
    rig = await pjlink(profile)
    await rig.set("power", True)
    assert (rig.state.power, rig.state.pending) == ("warming_up", ())
    await clock.advance(60)
    await rig.set("power", False)
    assert rig.state.power == "cooling_down"
    await clock.advance(60)
    assert rig.shown == ["standby", "warming_up", "on", "cooling_down", "standby"]
    assert (rig.commands, rig.failures) == (["POWR 1", "POWR 0"], [])


@pytest.mark.parametrize(
    ("first", "start", "end"), [(False, "on", "on"), (True, "standby", "standby")]
)
@pytest.mark.parametrize("lag", [0, 12])
async def test_the_opposite_waits_for_the_change_to_end(pjlink, clock, first, start, end, lag):
    rig = await pjlink(state=start, lag=lag, off_lag=lag)
    await rig.set("power", first)
    await rig.set("power", not first)
    assert rig.state.pending == (("power", not first),)
    await clock.advance(120)
    assert (rig.simulator.power.state, rig.state.power, rig.state.pending) == (end, end, ())
    assert (rig.commands[0], set(rig.commands[1:])) == (f"POWR {first:d}", {f"POWR {not first:d}"})


@pytest.mark.parametrize(("start", "end"), [("on", "standby"), ("standby", "on")])
async def test_the_opposite_request_cancels_a_held_one(pjlink, clock, start, end):
    rig = await pjlink(state=start, lag=12)
    for on in (end == "on", end != "on", end == "on", end == "on"):
        await rig.set("power", on)
    assert rig.state.pending == ()
    await clock.advance(400)
    assert (rig.state.power, len(rig.commands), rig.failures) == (end, 1, [])


async def test_on_is_held_when_someone_else_has_just_switched_off(pjlink, clock):
    rig = await pjlink(state="on")
    rig.simulator.power.turn_off()
    await rig.set("power", True)
    assert (rig.state.power, rig.state.pending) == ("cooling_down", (("power", True),))
    await clock.advance(60)
    assert rig.state.power == "on"


async def test_on_is_repeated_to_a_projector_that_rests_after_cooling(pjlink, clock):
    rig = await pjlink("ignores_on_after_cooling", state="on")
    await rig.set("power", False)
    await rig.set("power", True)
    await clock.advance(90)
    assert (rig.state.power, rig.failures) == ("on", [])
    assert rig.shown.count("warming_up") == 1


async def test_an_ignored_on_is_reported_after_thirty_seconds(pjlink, clock):
    rig = await pjlink()
    rig.simulator.replies["POWR 1"] = "OK"
    await rig.set("power", True)
    await rig.set("input", "32")
    await clock.advance(29)
    assert rig.state.power == "warming_up"
    await clock.advance(3)
    assert rig.state.power == "standby"
    assert rig.failures == [("power", "ignored"), ("input", "projector_off")]
    assert rig.commands == ["POWR 1"] * 2


async def test_a_command_that_stays_refused_is_dropped_after_five_minutes(pjlink, clock, caplog):
    rig = await pjlink(state="on", cool_down=1000)
    await rig.set("power", False)
    await rig.set("power", True)
    await clock.advance(299)
    assert rig.failures == []
    await clock.advance(800)
    assert (rig.failures, rig.state.power) == ([("power", "timeout")], "standby")
    assert caplog.text.count("gave up") == 1
    assert rig.asked("POWR") < 400


@pytest.mark.parametrize("step", [NO_REPLY, IGNORE])
async def test_on_arrives_although_its_reply_is_lost(pjlink, clock, step):
    rig = await pjlink()
    rig.simulator.script("POWR 1", step)
    await rig.set("power", True)
    await clock.advance(60)
    assert (rig.state.power, rig.failures) == ("on", [])


async def test_a_fault_reaches_the_caller(pjlink):
    rig = await pjlink()
    rig.simulator.script("POWR 1", "ERR4")
    with pytest.raises(DeviceFault):
        await rig.set("power", True)
    assert (rig.state.power, rig.state.pending) == ("standby", ())


async def test_on_works_for_a_projector_that_never_tells_its_power(pjlink, clock):
    rig = await pjlink()
    rig.simulator.replies["POWR ?"] = "ERR3"
    await clock.advance(10)
    await rig.set("power", True)
    await clock.advance(400)
    assert (rig.simulator.power.state, rig.state.power, rig.failures) == ("on", None, [])


async def test_on_is_sent_at_once_while_polls_fail(pjlink, clock):
    rig = await pjlink(settings={"unreachable_is_off": True})
    rig.simulator.silent = True
    await clock.advance(100)
    await clock.until(lambda: rig.simulator.open_connections, timeout=70)
    rig.simulator.silent = False
    start = clock.now
    await rig.set("power", True)
    assert (clock.now, rig.state.power) == (start, "warming_up")


async def test_a_projector_that_leaves_the_network_in_standby_shows_off(pjlink, clock):
    rig = await pjlink("awol_closed_in_standby", state="on", settings={"unreachable_is_off": True})
    await rig.set("power", False)
    await clock.advance(400)
    assert (rig.shown, rig.failures) == (["on", "cooling_down", "standby"], [])
    assert rig.state.values["light_hours"] == 1234
    await rig.set("power", False)
    with pytest.raises(ProjectorOff):
        await rig.set("input", "31")
    await rig.set("power", True)
    assert rig.state.pending == (("power", True),)


async def test_settings_follow_a_projector_that_is_woken_by_other_means(pjlink, clock):
    woken = []
    rig = await pjlink("awol_closed_in_standby", settings={"wake": lambda: woken.append(True)})
    await rig.set("power", True)
    await rig.set("input", "32")
    await rig.set("power", True)
    await clock.advance(40)
    assert (woken, rig.state.pending) == ([True], (("power", True), ("input", "32")))
    rig.simulator.power.turn_on()
    await clock.advance(22)
    assert (rig.commands, rig.state.pending, rig.failures) == (["INPT 32"], (), [])


async def test_on_during_cooling_wakes_a_projector_that_then_leaves_the_network(pjlink, clock):
    woken = []
    settings = {"wake": lambda: woken.append(True)}
    rig = await pjlink("awol_closed_in_standby", state="on", cool_down=30.5, settings=settings)
    await rig.set("power", False)
    await rig.set("power", True)
    await clock.advance(200)
    assert woken == [True]
