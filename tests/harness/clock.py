"""A virtual clock for the event loop, so that tests with real sockets need not wait.

Whenever nothing is runnable, no descriptor is ready and no executor job is under way, the loop's
time jumps to its next timer. The integration, Home Assistant and the simulators all take their
time from the loop, so `await clock.advance(600)` plays ten minutes in order, in a moment.
The wall clock (`time.time`, `dt_util.utcnow`) is left alone.
"""

import asyncio
import select

# How long, in real time, the kernel gets to deliver bytes before the clock jumps over them.
DELIVERY = 0.0002
# A test that has played this long is waiting for something that will not happen.
RUNAWAY = 400 * 24 * 3600


class VirtualClock:
    def __init__(self, loop):
        self._loop = loop
        # Polls keep a phase on this clock, so each test starts at the same point of every interval.
        self._start = self.now = float((int(loop.time()) // 3600 + 1) * 3600)
        self._jobs = 0
        self._real = (loop.time, loop.run_in_executor, loop._selector.select)
        loop.time = lambda: self.now
        loop.run_in_executor = self._run_in_executor
        loop._selector.select = self._select

    def uninstall(self):
        loop = self._loop
        loop.time, loop.run_in_executor, loop._selector.select = self._real

    async def advance(self, seconds=0.0):
        """Play this much time, and let everything that is due finish."""
        await asyncio.sleep(seconds + 0.001)

    async def until(self, condition, timeout=60.0, step=0.05):
        """Play time until `condition()` holds, and return how long that took."""
        start = self.now
        while not condition():
            assert self.now - start < timeout, f"still not true after {timeout} s"
            await asyncio.sleep(step)
        return self.now - start

    def _run_in_executor(self, executor, func, *args):
        future = self._real[1](executor, func, *args)
        self._jobs += 1
        future.add_done_callback(self._job_done)
        return future

    def _job_done(self, _future):
        self._jobs -= 1

    def _select(self, timeout=None):
        real_select = self._real[2]
        if timeout is None or timeout <= 0:
            return real_select(timeout)
        if self._jobs:
            return real_select(0.05)
        if events := real_select(0):
            return events
        selector = self._loop._selector
        select.select([selector.fileno()], [], [], DELIVERY)
        # poll(), unlike epoll, makes a pseudo-terminal hand over what is on its way.
        poller = select.poll()
        for descriptor in selector.get_map():
            poller.register(descriptor, select.POLLIN)
        poller.poll(0)
        if events := real_select(0):
            return events
        self.now = max(self.now, min(self._loop._scheduled[0].when(), self.now + timeout + 1e-6))
        assert self.now - self._start < RUNAWAY, "the test waits for ever"
        return []
