"""What is asked when, and what is made of silence, refusals and datagrams."""

import logging
from math import inf
import re

import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.errors import BadPassword
from custom_components.projector_control.projector.model import Power
from custom_components.projector_control.projector.pjlink.driver import PJLinkDriver
from tests.simulator.pjlink import IGNORE, PJLinkSimulator


@pytest.mark.parametrize(("pushes", "fast"), [(False, 120), (True, 40)])
async def test_each_tier_has_its_own_pace(pjlink, clock, pushes, fast):
    rig = await pjlink(state="on")
    rig.controller.cue(pushes=pushes)
    await clock.advance(600)
    rig.forget()
    await clock.advance(1200)
    asked = [rig.asked(name) for name in ("POWR", "INPT", "AVMT", "ERST", "LAMP", "NAME")]
    assert asked == [fast, fast, fast, 20, 2, 0]
    assert len(rig.states) == 1


async def test_only_wanted_keys_are_polled(pjlink, clock):
    rig = await pjlink(state="on")
    rig.controller.want({"input"})
    await clock.advance(600)
    # The list of inputs belongs to no entity, and is kept up to date regardless.
    assert set(rig.simulator.requests) == {"%1POWR ?", "%2INPT ?", "%2INST ?"}


async def test_a_seldom_read_value_that_was_missed_is_asked_again_in_a_minute(pjlink, clock):
    rig = await pjlink(state="on")
    rig.simulator.script("LAMP ?", "ERR3")
    await clock.until(lambda: rig.asked("LAMP"), 601, step=1)
    await clock.advance(61)
    assert rig.asked("LAMP") == 2


async def test_the_debug_log_shows_each_exchange_and_no_password(pjlink, clock, caplog):
    rig = await pjlink(state="on", password="lecture")
    caplog.set_level(logging.DEBUG, "custom_components.projector_control")
    rig.simulator.script("INPT 32", "ERR3")
    await rig.set("input", "32")
    await clock.advance(5)
    assert "Hall: set input to 32, and got NotNow(" in caplog.text
    assert "Hall: set input to 32\n" in caplog.text
    assert "Hall: asked INPT, and got " in caplog.text
    assert not re.search(r"lecture|[0-9a-f]{32}", caplog.text)


async def test_what_standby_refuses_is_not_asked_again_until_the_power_changes(pjlink, clock):
    rig = await pjlink("err1_in_standby")
    await clock.advance(300)
    assert set(rig.simulator.requests) == {"%1POWR ?", "%1ERST ?"}
    rig.simulator.power.force("on")
    await clock.advance(10)
    assert (rig.state.values["input"], rig.state.values["light_hours"]) == ("11", 1234)
    rig.simulator.power.force("standby")
    await clock.advance(10)
    assert (rig.state.values.get("input"), rig.state.values["light_hours"]) == (None, 1234)


async def test_unsupported_is_not_learned_from_a_projector_that_has_just_gone_off(pjlink, clock):
    rig = await pjlink("err1_in_standby", delay=0.1)
    rig.simulator.power.force("on")
    await clock.until(lambda: rig.state.power == "on", step=0.01)
    rig.simulator.power.force("standby")
    await clock.advance(20)
    assert rig.controller.driver.profile.unsupported == set()


async def test_only_power_is_asked_during_a_change_and_every_second(pjlink, clock):
    rig = await pjlink()
    await rig.set("power", True)
    rig.forget()
    await clock.advance(15)
    assert set(rig.simulator.requests) == {"%1POWR ?"}
    assert 14 <= rig.asked("POWR") <= 17


@pytest.mark.parametrize(("phase", "second"), [(0.21, 2), (0.29, 2), (0.75, 7)])
async def test_each_projector_keeps_its_own_place_in_the_interval(pjlink, clock, phase, second):
    rig = await pjlink(settings={"phase": phase})
    await clock.until(lambda: rig.simulator.requests, step=0.01)
    assert clock.now % 10 == pytest.approx(second, abs=0.02)


async def test_without_polling_only_a_refresh_asks(pjlink, clock):
    rig = await pjlink(state="on", settings={"scan_interval": inf})
    rig.simulator.input = "32"
    await clock.advance(1000)
    assert rig.simulator.requests == []
    await rig.controller.refresh()
    assert rig.state.values["input"] == "32"


async def test_two_failed_polls_make_it_unavailable_and_it_recovers(pjlink, clock, caplog):
    caplog.set_level(logging.INFO)
    rig = await pjlink(state="on")
    await rig.simulator.unplug()
    await clock.advance(10)
    assert rig.state.available
    await clock.advance(10)
    assert not rig.state.available
    rig.simulator.silent = True
    await rig.simulator.start()
    await clock.advance(120)
    before = rig.simulator.connections
    await clock.advance(600)
    assert rig.simulator.connections - before == 10
    rig.simulator.silent = False
    await clock.advance(65)
    assert (rig.shown, rig.state.values["input"]) == (["on", "unavailable", "on"], "11")
    assert (caplog.text.count("does not answer"), caplog.text.count("answers again")) == (1, 1)


@pytest.mark.parametrize("steps", [["ERR3"], ["?"], [IGNORE, IGNORE]])
async def test_one_bad_answer_touches_nothing_else(pjlink, clock, steps):
    rig = await pjlink(state="on")
    rig.simulator.script("INPT ?", *steps)
    before = dict(rig.state.values)
    await clock.until(lambda: rig.state.values != before)
    assert rig.state.values == {key: value for key, value in before.items() if key != "input"}
    await clock.advance(15)
    assert (rig.shown, rig.state.values) == (["on"], before)


async def test_a_fault_in_place_of_the_power_state_is_a_problem(pjlink, clock):
    rig = await pjlink("sony_fault_on_warning", state="on")
    rig.simulator.errors = "000010"
    await clock.advance(10)
    assert (rig.state.available, rig.state.values["faults"]) == (True, ("filter_warning",))


async def test_a_counter_falls_to_zero_only_when_that_is_said_twice_while_on(pjlink, clock):
    rig = await pjlink()
    rig.simulator.lamps = [0]
    await clock.advance(1300)
    rig.simulator.power.force("on")
    await clock.advance(20)
    assert rig.state.values["light_hours"] == 1234
    await clock.advance(600)
    assert rig.state.values["light_hours"] == 0


async def test_a_cue_reads_what_it_names_first_and_is_not_believed(pjlink, clock):
    rig = await pjlink(state="on")
    rig.simulator.input = "31"
    rig.controller.cue({"input": "32"}, pushes=True)
    await clock.advance()
    assert rig.simulator.requests[0] == "%2INPT ?"
    assert [state.values["input"] for state in rig.states] == ["11", "31"]


async def test_a_flood_of_cues_gives_one_poll_a_second(pjlink, clock):
    rig = await pjlink(state="on")
    before = rig.simulator.connections
    for _ in range(500):
        rig.controller.cue({"input": "32", "power": Power.STANDBY}, pushes=True)
        await clock.advance(0.019)
    assert rig.simulator.connections - before <= 11
    assert rig.shown == ["on"]


async def test_an_announced_power_change_is_watched_for(pjlink, clock):
    rig = await pjlink(lag=12)
    rig.simulator.power.turn_on()
    rig.controller.cue({"power": Power.ON}, pushes=True)
    await clock.advance(13.1)
    assert rig.state.power == "warming_up"


async def test_a_datagram_counts_for_a_while_if_the_projector_will_not_answer(pjlink, clock):
    rig = await pjlink()
    await rig.simulator.unplug()
    await clock.advance(30)
    rig.controller.cue({"power": Power.ON, "input": "32"})
    assert (rig.state.values["input"], rig.state.confirmed) == ("32", False)
    await clock.advance(200)
    assert rig.shown == ["standby", "unavailable", "on", "unavailable"]


async def test_a_refused_login_is_tried_twice_and_then_never(pjlink, clock):
    rig = await pjlink(password="old")
    await rig.set("power", True)
    await rig.set("input", "32")
    rig.simulator.password = "new"
    await clock.advance(600)
    rig.controller.cue()
    with pytest.raises(BadPassword):
        await rig.set("power", False)
    assert (rig.simulator.failed_logins, rig.lockouts, rig.state.available) == (2, [True], False)
    assert rig.failures == [("input", "invalid_auth")]


async def test_a_bug_in_a_driver_is_logged_once_and_polling_goes_on(run, control, clock, caplog):
    class Buggy(PJLinkDriver):
        async def read(self, query):
            return 1 / 0 if query.name == "AVMT" else await super().read(query)

    simulator = await run(PJLinkSimulator(state="on"))
    rig = await control(simulator, Buggy(Target(simulator.host)))
    simulator.input = "32"
    await clock.advance(60)
    assert (rig.state.values["input"], caplog.text.count("Traceback")) == ("32", 1)
