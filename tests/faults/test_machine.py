"""A state machine that uses a projector at random, under faults, on every protocol and link.

`machine_room` has the promises that it holds. For a deeper run, set PROJECTOR_MACHINE_EXAMPLES to
the number of examples for each link; for other examples, set PROJECTOR_MACHINE_SEED to a number.
"""

import asyncio
from collections import Counter
import os
import sys

from hypothesis import HealthCheck, seed, settings, strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test
import pytest

from tests.harness.clock import VirtualClock

from .links import LINKS
from .machine_room import TIMINGS, Room
from .machine_wire import MISHAPS

SETTINGS = settings(
    max_examples=int(os.environ.get("PROJECTOR_MACHINE_EXAMPLES", "15")),
    stateful_step_count=30,
    derandomize=True,
    database=None,
    deadline=None,
    report_multiple_bugs=False,
    suppress_health_check=list(HealthCheck),
)

NUMBER = st.sampled_from(range(6))
# The time until the next rule: none, part of an exchange, and on up to a whole power change.
THEN = st.sampled_from((0, 0.01, 0.03, 0.3, 1, 2.5, 5, 9, 14, 22, 50))
MISHAP = st.sampled_from(MISHAPS)
# What becomes of a command, and of the requests that follow it.
FATE = st.lists(MISHAP, max_size=3)


class Machine(RuleBasedStateMachine):
    def __init__(self, link, tally):
        super().__init__()
        self._tally = tally
        self._runner = asyncio.Runner(loop_factory=asyncio.SelectorEventLoop, debug=False)
        self._clock = VirtualClock(self._runner.get_loop())
        # Polls fall on a grid, so an example repeats only from the same time.
        self._clock.now = self._clock._start = 1000.0
        self._link = link
        self._room = None

    def _do(self, action, then, fate=()):
        async def step():
            await self._room.spoil(fate, from_command=True)
            await action
            await self._room.wait(then)
            self._room.check()

        self._tally["steps"] += 1
        self._runner.run(step())

    @initialize(
        profile=NUMBER,
        timing=st.sampled_from(list(TIMINGS)),
        state=st.sampled_from(("on", "standby")),
        unreachable_is_off=st.booleans(),
    )
    def start(self, **options):
        async def start():
            self._room = Room(self._link, self._clock)
            await self._room.open(**options)

        self._runner.run(start())

    @rule(on=st.booleans(), fate=FATE, then=THEN)
    def power(self, on, fate, then):
        self._do(self._room.power(on), then, fate)

    @rule(on=st.booleans(), fate=FATE, after=THEN, then=THEN)
    def power_and_think_again(self, on, fate, after, then):
        self._do(self._room.power(on), after, fate)
        self._do(self._room.power(not on), then)

    @rule(key=NUMBER, value=NUMBER, fate=FATE, then=THEN)
    def set(self, key, value, fate, then):
        self._do(self._room.set(key, value), then, fate)

    @rule(which=NUMBER, fate=FATE, then=THEN)
    def step(self, which, fate, then):
        self._do(self._room.step(which), then, fate)

    @rule(which=NUMBER, then=THEN)
    def cancel_a_caller(self, which, then):
        self._do(self._room.cancel(which), then)

    @rule(then=THEN)
    def reload(self, then):
        self._do(self._room.reload(), then)

    @rule(then=THEN)
    def press_power_at_the_projector(self, then):
        self._do(self._room.press_power(), then)

    @rule(key=NUMBER, value=NUMBER, then=THEN)
    def change_at_the_projector(self, key, value, then):
        self._do(self._room.change(key, value), then)

    @rule(mishaps=st.lists(MISHAP, min_size=1, max_size=3), then=THEN)
    def spoil_the_next_requests(self, mishaps, then):
        self._do(self._room.spoil(mishaps, from_command=False), then)

    @rule(silently=st.booleans(), then=THEN)
    def disconnect(self, silently, then):
        self._do(self._room.disconnect(silently), then)

    @rule(then=THEN)
    def reconnect(self, then):
        self._do(self._room.reconnect(), then)

    @rule()
    def recover(self):
        self._do(self._room.recover(), 0)

    def teardown(self):
        try:
            # After a failure, or an example that Hypothesis has cut short, only tidy up.
            if self._room and sys.exception() is None:
                self._runner.run(self._room.finish())
                self._tally["examples"] += 1
        finally:
            try:
                if self._room:
                    self._runner.run(self._room.close())
            finally:
                self._clock.uninstall()
                self._runner.close()


@pytest.mark.real_time  # Each example has an event loop and a virtual clock of its own.
@pytest.mark.parametrize("link", LINKS)
def test_the_promises_hold_whatever_happens(link, capsys):
    tally = Counter()

    def machine():
        return Machine(link, tally)

    if number := os.environ.get("PROJECTOR_MACHINE_SEED"):
        machine = seed(int(number))(machine)
    run_state_machine_as_test(machine, settings=SETTINGS)
    if "PROJECTOR_MACHINE_EXAMPLES" in os.environ:
        with capsys.disabled():
            sys.stdout.write(f"\n{link}: {tally['examples']} examples, {tally['steps']} steps ")
