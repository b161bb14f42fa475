"""A controller, a projector and the people who use both, with the promises that must hold.

The verdicts rest on the simulator and its wire. Of the controller, only what a user sees is read.
"""

import asyncio
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass
from math import inf
from pathlib import Path

from custom_components.projector_control.projector.controller import Controller, Settings
from custom_components.projector_control.projector.errors import ProjectorError
from custom_components.projector_control.projector.profile import Profile
from custom_components.projector_control.projector.registry import DRIVERS

from .links import LINKS

TIMINGS = {
    "prompt": {"warm_up": 8, "cool_down": 10, "lag": 0, "off_lag": 0},
    "slow_to_admit": {"warm_up": 9, "cool_down": 25, "lag": 12, "off_lag": 3},
}
# The design's limits: for the truth to show once faults end, and for a held command.
RECOVERY = 75
HOLD_LIMIT = 300
# The longest that one exchange can take, and the longest between two polls that are answered.
EXCHANGE = 35
POLL = 35
SELDOM = 600


@dataclass(eq=False)
class Call:
    """One call of the controller. `key` is None for a step."""

    key: str | None
    value: object
    task: asyncio.Task | None = None
    ended_at: float = inf
    # The caller got an error, or `on_failed` was called.
    failed: bool = False
    # Something has happened that frees the controller from reaching it.
    excused: bool = False
    sent: bool = False

    @property
    def is_owed(self):
        return self.ended_at < inf and not (self.failed or self.excused)


class Room:
    def __init__(self, link, clock):
        self._clock = clock
        self._objections = []
        kind, serial = LINKS[link]
        self.bench = kind(serial, self._objections.append)
        self._wire = self.bench.wire
        self._wire.on_step = self._on_step
        self._stack = AsyncExitStack()
        self._calls = []
        # The latest call for each key.
        self._asked = {}
        self._unplugged = False
        self._seldom_changed = False
        # The projector's last power change was begun without this controller.
        self._foreign = False
        self._may_start_until = -inf
        # Kept, so that the garbage collector closes nothing that they left open.
        self._controllers = []

    async def open(self, profile, timing, state, unreachable_is_off):
        self._descriptors = _descriptors()
        bench = self.bench
        await bench.start(
            self._stack, _pick(bench.profiles, profile), state=state, **TIMINGS[timing]
        )
        self._power = power = bench.simulator.power
        self._buttons = {True: power.turn_on, False: power.turn_off}
        power.turn_on, power.turn_off = lambda: self._obey(True), lambda: self._obey(False)
        self._settings = Settings(unreachable_is_off=unreachable_is_off, phase=0.3)
        self._stack.push_async_callback(self._unload)
        await self._load(None)
        await self.wait(5)

    async def close(self):
        await self._stack.aclose()

    # What the user does.

    async def power(self, on):
        if not on:
            self._excuse(*self.bench.settings)
        call = self._call("power", on, self._controller.set("power", on))
        # Nobody can know of a change that was begun elsewhere, and that the projector denies.
        call.excused |= self._foreign and self._is_denying()

    async def set(self, key, value):
        if settings := self.bench.settings:
            key = _pick(list(settings), key)
            value = _pick(settings[key], value)
            self._call(key, value, self._controller.set(key, value))

    async def step(self, which):
        method, *arguments = _pick(self.bench.steps, which)
        self._call(None, None, getattr(self._controller, method)(*arguments))

    async def cancel(self, which):
        if waiting := [call for call in self._calls if not call.task.done()]:
            call = _pick(waiting, which)
            call.excused = True
            call.task.cancel()

    async def reload(self):
        self._excuse(*self._asked)
        await self._unload()
        self._may_start_until, self._foreign = -inf, True
        self._calls.clear()
        for connection in self._wire.connections:
            connection.unanswered = False
        await self._load(Profile.from_dict(self._controller.driver.profile.as_dict()))

    # What happens at the projector.

    async def press_power(self):
        if self._buttons[self._power.state == "standby"]():
            self._foreign = True
            self._excuse("power")

    async def change(self, key, value):
        if (settings := self.bench.settings) and self._power.state == "on":
            key = _pick(list(settings), key)
            self.bench[key] = _pick(settings[key], value)
            self._seldom_changed |= key in self.bench.seldom_read
            self._excuse(key)

    async def spoil(self, mishaps, from_command):
        """Spoil the next requests, or those from the next command on."""
        self._wire.mishaps.extend((m, from_command and not i) for i, m in enumerate(mishaps))

    async def disconnect(self, silently):
        if silently:
            self._wire.dead = True
        elif not self._unplugged:
            self._unplugged = True
            # asyncio leaks a connection that it is accepting as its server closes.
            await self._clock.advance()
            await self.bench.socket.unplug()

    async def reconnect(self):
        self._wire.dead = False
        if self._unplugged:
            self._unplugged = False
            await self.bench.socket.start()

    async def wait(self, seconds):
        if seconds:
            await self._clock.advance(seconds)
        else:
            await asyncio.sleep(0)

    # The promises.

    def check(self):
        """What holds at every moment."""
        assert not self._objections, self._objections[0]
        assert not self._task.done(), f"the controller has stopped: {self._task}"
        for call in self._calls:
            if call.task.done() and not call.task.cancelled():
                call.task.result()
        held = dict(self._controller.state.pending)
        busy = any(not call.task.done() or call.task.cancelled() for call in self._calls)
        for key in () if busy else self.bench.settings.keys() - held.keys():
            self._check_reached(key)

    async def recover(self):
        """End all faults, and see that everything comes right."""
        clock, power = self._clock, self._power
        self._wire.mishaps.clear()
        await self.reconnect()
        await self.wait(max(self._wire.busy_until - clock.now, 0))
        before = self._truth()
        await self.wait(RECOVERY)
        assert self._controller.state.available, f"still unavailable after {RECOVERY} s"
        if not (self._is_quiet() and self._truth() == before):
            await clock.until(self._is_quiet, HOLD_LIMIT + 2 * RECOVERY, step=2)
            await self.wait(POLL)
            await clock.until(self._is_quiet, HOLD_LIMIT, step=2)
        if self._seldom_changed:
            self._seldom_changed = False
            await self.wait(SELDOM)
        self.check()
        for key in self._asked:
            self._check_reached(key)
        state = self._controller.state
        shown = {key: state.values.get(key) for key in self.bench.settings}
        assert state.power == power.state, f"{state.power} is shown for {power.state}"
        if power.state == "on":
            assert shown == self._truth()[1], f"{shown} is shown for {self._truth()[1]}"
        if self.bench.hangs_up and not self.bench.serial:
            await clock.until(lambda: not self._wire.connections, 5)
        self._calls.clear()
        self._may_start_until, self._foreign = -inf, False

    async def finish(self):
        """Recover, unload, and see that nothing is left."""
        await self.recover()
        await self.close()
        await self.wait(1)
        assert not self._objections, self._objections[0]
        assert _descriptors() <= self._descriptors, "a socket is left open"
        assert asyncio.all_tasks() == {asyncio.current_task()}, "a task is left running"

    def _check_reached(self, key):
        if (call := self._asked.get(key)) and call.is_owed:
            found = self._power.state == "on" if key == "power" else self.bench[key]
            assert found == call.value, f"{key} is not {call.value}, and no failure was reported"

    def _check_released(self):
        if self.bench.serial and not self._unplugged:
            port = Path(self.bench.socket.path).readlink()
            holders = [target for _, target in _descriptors() if target == port]
            assert len(holders) == 1, "the serial port is left open"
        elif not self.bench.serial:
            assert not self._wire.connections, "a socket is left open"

    def _on_step(self):
        for call in self._calls:
            waiting = call.excused or self._clock.now <= call.ended_at
            if call.key is None and waiting and not call.sent:
                call.sent = True
                return
        self._objections.append("a step was sent twice, or after its call had ended")

    def _obey(self, on):
        """Stand between the simulator's protocol and its power cycle."""
        if not (began := self._buttons[on]()):
            return began
        self._foreign = False
        ends = (call.ended_at for call in self._calls if call.key == "power" and call.value)
        if on and self._clock.now > max((self._may_start_until, *ends)):
            self._objections.append("the projector was switched on unasked")
        return began

    def _on_end(self, call):
        now = call.ended_at = self._clock.now
        if call.key != "power":
            return
        if call.value and not call.failed:
            # A caller that is cancelled may leave its command under way.
            self._may_start_until = now + HOLD_LIMIT + EXCHANGE
        elif not call.value and not call.failed and not asyncio.current_task().cancelling():
            # An "on" that is being sent cannot be called back.
            under_way = EXCHANGE if now < self._wire.spoiled_at + EXCHANGE else 0.5
            self._may_start_until = min(self._may_start_until, now + under_way)

    def _on_failed(self, key, _error):
        if (call := self._asked.get(key)) and call.ended_at < inf:
            call.failed = True

    def _on_state(self, state):
        shown_off = any(s.power and not s.power.is_on for s in (self._shown, state))
        self._shown = state
        self._excuse_silent_off(shown_off)

    def _excuse_silent_off(self, shown_off):
        """A projector that falls silent while it is shown as off is taken to be off."""
        call = self._asked.get("power")
        if call and not call.value and shown_off and not self._controller.answering:
            call.excused = True

    def _call(self, key, value, work):
        call = Call(key, value)

        async def caller():
            try:
                await work
            except ProjectorError:
                call.failed = True
            finally:
                self._on_end(call)

        if key:
            self._asked[key] = call
            self._on_state(self._controller.state)
        self._calls.append(call)
        call.task = asyncio.Task(caller(), loop=asyncio.get_running_loop(), eager_start=True)
        if key == "input":
            self._excuse(*self.bench.reset_by_input)
        return call

    def _excuse(self, *keys):
        for key in self._asked.keys() & keys:
            self._asked[key].excused = True

    def _is_denying(self):
        power = self._power
        hidden = power.state == "warming" and self.bench.shows["warming"] == "standby"
        return hidden or (power.state in ("standby", "on") and not power.settled)

    def _is_quiet(self):
        state, power = self._controller.state, self._power
        lately = power.changed_at is not None and self._clock.now < power.changed_at + POLL
        waiting = any(not call.task.done() for call in self._calls)
        return power.settled and not (lately or waiting or state.pending)

    def _truth(self):
        return self._power.changed_at, {key: self.bench[key] for key in self.bench.settings}

    async def _load(self, profile):
        driver = DRIVERS[self.bench.protocol](self.bench.target, profile)
        self._controller = controller = Controller("Hall", driver, self._settings)
        self._controllers.append(controller)
        self._shown = controller.state
        controller.on_failed, controller.on_state = self._on_failed, self._on_state
        controller.want(self.bench.settings.keys())
        self._task = asyncio.create_task(controller.run())
        await asyncio.sleep(0)

    async def _unload(self):
        self._task.cancel()
        tasks = [self._task, *(call.task for call in self._calls)]
        _, running = await asyncio.wait(tasks, timeout=EXCHANGE)
        assert not running, "unloading does not end the controller and its callers"
        await self.wait(0.05)
        self._check_released()


def _pick(options, number):
    return options[number % len(options)]


def _descriptors():
    found = set()
    for link in Path("/proc/self/fd").iterdir():
        with suppress(FileNotFoundError):
            target = link.readlink()
            if str(target).startswith(("socket:", "/dev/pts/")):
                found.add((link.name, target))
    return found
