"""Settings, which are held and read back, and steps, which are not."""

import asyncio

import pytest

from custom_components.projector_control.projector import errors
from custom_components.projector_control.projector.model import Choice, Feature, Kind, LensMove
from custom_components.projector_control.projector.validation import check_argument, check_value
from tests.simulator.pjlink import IGNORE, NO_REPLY, Step, late


async def test_a_setting_takes_one_connection_and_is_read_back(pjlink, clock):
    rig = await pjlink(state="on", settings={"scan_interval": 3600})
    before = rig.simulator.connections
    await rig.set("input", "32")
    assert rig.state.values["input"] == "32"
    await clock.advance()
    assert rig.simulator.requests == ["%2INPT 32", "%2INPT ?"]
    assert (rig.simulator.connections - before, rig.simulator.open_connections) == (1, 0)


async def test_held_settings_go_in_order_and_the_latest_value_wins(pjlink, clock):
    rig = await pjlink()
    await rig.set("power", True)
    for key, value in (("input", "31"), ("freeze", True), ("input", "32"), ("audio_mute", True)):
        await rig.set(key, value)
    assert rig.state.pending == (("freeze", True), ("input", "32"), ("audio_mute", True))
    await clock.until(lambda: rig.simulator.power.state == "on")
    await clock.advance(1)
    assert rig.commands == ["POWR 1", "FREZ 1", "INPT 32", "AVMT 21"]
    assert rig.state.pending == ()


async def test_calls_made_at_the_same_moment_keep_their_order(pjlink, clock):
    rig = await pjlink(delay=0.02)
    await asyncio.gather(rig.set("power", True), rig.set("input", "32"))
    await clock.advance(25)
    assert rig.commands == ["POWR 1", "INPT 32"]


async def test_off_drops_held_settings_and_takes_no_more(pjlink, clock):
    rig = await pjlink()
    await rig.set("power", True)
    await rig.set("input", "32")
    await rig.set("power", False)
    with pytest.raises(errors.ProjectorOff):
        await rig.set("freeze", True)
    await clock.advance(90)
    assert (rig.commands, rig.failures) == (["POWR 1", "POWR 0"], [])


@pytest.mark.parametrize("reply", ["ERR1", "ERR2", "ERR3"])
async def test_a_setting_in_standby_is_tried_once(pjlink, clock, reply):
    rig = await pjlink()
    rig.simulator.replies["FREZ 1"] = reply
    with pytest.raises(errors.ProjectorOff):
        await rig.set("freeze", True)
    await clock.advance(60)
    assert rig.commands == ["FREZ 1"]


async def test_a_setting_is_held_when_someone_else_has_just_switched_on(pjlink, clock):
    rig = await pjlink()
    rig.simulator.power.turn_on()
    await rig.set("input", "32")
    await clock.advance(25)
    assert rig.simulator.input == "32"


async def test_a_busy_setting_keeps_its_place_for_a_while_only(pjlink, clock):
    rig = await pjlink(state="on")
    rig.simulator.replies["FREZ 1"] = "ERR3"
    await rig.set("freeze", True)
    await rig.set("input", "32")
    await clock.advance(10)
    assert rig.simulator.input == "11"
    await clock.advance(8)
    assert (rig.simulator.input, rig.state.pending) == ("32", (("freeze", True),))
    await clock.advance(300)
    assert rig.failures == [("freeze", "timeout")]
    assert rig.commands.count("FREZ 1") < 80


async def test_a_final_refusal_of_a_held_setting_spares_the_others(pjlink, clock):
    rig = await pjlink()
    await rig.set("power", True)
    await rig.set("input", "59")
    await rig.set("video_mute", True)
    await clock.advance(25)
    assert (rig.failures, rig.simulator.video_mute) == ([("input", "bad_value")], True)


@pytest.mark.parametrize("step", [NO_REPLY, Step(reply=b"?!\r")])
async def test_a_lost_or_odd_reply_is_no_failure_if_the_value_arrived(pjlink, step):
    rig = await pjlink(state="on")
    rig.simulator.script("INPT 32", step)
    await rig.set("input", "32")
    assert (rig.state.values["input"], rig.commands) == ("32", ["INPT 32"])


async def test_a_lost_command_fails_its_caller(pjlink):
    rig = await pjlink(state="on")
    rig.simulator.script("INPT 32", IGNORE)
    with pytest.raises(errors.NoReply):
        await rig.set("input", "32")
    assert rig.state.pending == ()


async def test_a_held_setting_outlasts_a_lost_command_and_an_outage(pjlink, clock):
    rig = await pjlink()
    rig.simulator.script("INPT 32", IGNORE)
    await rig.set("power", True)
    await rig.set("input", "32")
    await rig.simulator.unplug()
    await clock.advance(120)
    await rig.simulator.start()
    await clock.advance(10)
    assert (rig.simulator.input, rig.failures) == ("32", [])


@pytest.mark.parametrize(("ignored", "failures"), [(1, []), (3, [("input", "ignored")])])
async def test_a_setting_that_is_accepted_and_not_kept_is_sent_again(
    pjlink, clock, ignored, failures
):
    rig = await pjlink(state="on")
    rig.simulator.script("INPT 32", *["OK"] * ignored)
    await rig.set("input", "32")
    assert (rig.state.values["input"], rig.state.pending) == ("11", (("input", "32"),))
    await clock.advance(20)
    assert (rig.failures, len(rig.commands)) == (failures, min(ignored + 1, 3))


async def test_a_value_that_cannot_be_read_back_is_shown_for_a_moment(pjlink, clock):
    rig = await pjlink("optoma_unreadable_input", state="on")
    await rig.set("input", "32")
    assert rig.state.values["input"] == "32"
    await clock.advance(6)
    assert "input" not in rig.state.values


async def test_a_command_waits_for_one_exchange_of_a_poll_at_most(pjlink, clock):
    rig = await pjlink(state="on", delay=0.1)
    await clock.until(lambda: not rig.simulator.open_connections)
    rig.forget()
    await clock.until(lambda: rig.simulator.requests, step=0.01)
    await rig.set("freeze", True)
    assert rig.simulator.requests[:3] == ["%1POWR ?", "%2FREZ 1", "%2FREZ ?"]


async def test_a_stuck_poll_is_cut_short_for_a_command(pjlink, clock):
    rig = await pjlink(state="on")
    rig.simulator.script("POWR ?", IGNORE)
    await clock.until(lambda: rig.simulator.requests)
    start = clock.now
    await rig.set("freeze", True)
    assert clock.now - start == pytest.approx(2)


async def test_cancelling_a_caller_withdraws_only_a_command_that_has_not_begun(pjlink, clock):
    rig = await pjlink(state="on")
    rig.simulator.script("INPT 32", late(1))
    calls = [asyncio.create_task(rig.set(*ask)) for ask in (("input", "32"), ("freeze", True))]
    await clock.advance(0.5)
    for call in calls:
        call.cancel()
    await clock.advance(1)
    assert (rig.commands, rig.state.values["input"]) == (["INPT 32"], "32")


async def test_stopping_fails_the_callers_and_closes_the_socket(pjlink, clock):
    rig = await pjlink(state="on")
    rig.simulator.script("INPT 32", IGNORE)
    calls = [asyncio.create_task(rig.set(*ask)) for ask in (("input", "32"), ("freeze", True))]
    await clock.advance(0.5)
    await rig.stop()
    results = await asyncio.gather(*calls, rig.set("power", False), return_exceptions=True)
    assert [type(result) for result in results] == [errors.Stopped] * 3
    await rig.controller.refresh()
    await clock.advance()
    assert rig.simulator.open_connections == 0


async def test_a_step_is_never_repeated(pjlink, clock):
    rig = await pjlink(state="on")
    rig.simulator.script("SVOL", NO_REPLY)
    with pytest.raises(errors.NoReply):
        await rig.controller.trigger("volume_up")
    await clock.advance(60)
    assert rig.simulator.volume == 11


async def test_commands_do_not_pile_up_at_a_silent_projector(pjlink, clock):
    rig = await pjlink(state="on")
    rig.simulator.silent = True
    start = clock.now
    calls = (rig.controller.trigger("volume_up") for _ in range(100))
    failures = await asyncio.gather(*calls, return_exceptions=True)
    assert {type(failure) for failure in failures} == {errors.Unreachable, errors.NotNow}
    assert clock.now - start < 65


async def test_a_step_is_never_held(pjlink, clock):
    rig = await pjlink()
    with pytest.raises(errors.ProjectorOff):
        await rig.controller.trigger("volume_up")
    await rig.set("power", True)
    with pytest.raises(errors.NotNow, match="warming up"):
        await rig.controller.trigger("volume_up")
    await clock.advance(60)
    assert rig.simulator.volume == 10


@pytest.mark.parametrize("key", ["shutter", "light_hours", "volume_up"])
async def test_only_a_control_can_be_set(pjlink, key):
    rig = await pjlink(state="on")
    with pytest.raises(errors.Unsupported):
        await rig.set(key, True)
    assert rig.commands == []


@pytest.mark.parametrize(
    ("kind", "value", "cause"),
    [
        (Kind.TOGGLE, "yes", "no value for"),
        (Kind.RANGE, 9, "not from 1 to 8"),
        (Kind.RANGE, float("nan"), "not from 1 to 8"),
        (Kind.TEXT, "a\rb", "control character"),
        (Kind.TEXT, "", "1 to 8 characters"),
    ],
)
def test_a_bad_value_is_refused_with_its_cause(kind, value, cause):
    with pytest.raises(errors.BadValue, match=cause):
        check_value(Feature("thing", kind, minimum=1, maximum=8), value)


@pytest.mark.parametrize(
    ("move", "cause"), [(LensMove("tilt", 1, 1), "not one of zoom"), (LensMove("zoom", 1), "lasts")]
)
def test_a_lens_move_needs_an_axis_and_an_end(move, cause):
    with pytest.raises(errors.BadValue, match=cause):
        check_argument(Feature("lens_move", Kind.TRIGGER, (Choice("zoom", "Zoom"),)), move)
