"""What all simulated projectors have in common: an address, a power cycle and a TCP server."""

import asyncio
from contextlib import suppress
import itertools
import os

_counter = itertools.count()


def free_address():
    """Return a loopback address that no other simulator has, in this process or another."""
    number = next(_counter) % (250 * 8)
    block = os.getpid() % 7900
    return f"127.{1 + block // 32}.{block % 32 * 8 + number // 250}.{2 + number % 250}"


class PowerCycle:
    """standby → warming → on → cooling → standby, on the event loop's clock.

    For `lag` seconds after it takes "on", and `off_lag` after "off", it still shows the old state.
    """

    def __init__(self, state="standby", warm_up=20.0, cool_down=30.0, lag=0.0, off_lag=0.0):
        self.state = state
        self.warm_up = warm_up
        self.cool_down = cool_down
        self.lag = lag
        self.off_lag = off_lag
        self.changed_at: float | None = None
        # Called with each new state.
        self.listeners = []
        self._timer = None

    @property
    def settled(self):
        return self._timer is None

    def turn_on(self):
        """Start up, if in standby. Return whether that began."""
        return self._begin("standby", (self.lag, "warming"), (self.warm_up, "on"))

    def turn_off(self):
        """Shut down, if on. Return whether that began."""
        return self._begin("on", (self.off_lag, "cooling"), (self.cool_down, "standby"))

    def force(self, state: str) -> None:
        """Jump to a state, and stay there."""
        self.cancel()
        self._enter(state)

    def cancel(self):
        if self._timer:
            self._timer.cancel()
            self._timer = None

    def _begin(self, origin, *steps):
        if self.state != origin or self._timer:
            return False
        self._run(steps)
        return True

    def _run(self, steps):
        self._timer = None
        if not steps:
            return
        (delay, state), *rest = steps
        if delay:
            self._timer = asyncio.get_running_loop().call_later(
                delay, self._run, [(0, state), *rest]
            )
        else:
            self._enter(state)
            self._run(rest)

    def _enter(self, state):
        self.state = state
        self.changed_at = asyncio.get_running_loop().time()
        for listener in self.listeners:
            listener(state)


class Simulator:
    """A projector on a TCP port. A subclass implements `serve`.

    Use it as `async with Kind("profile", state="on") as projector`, or with `start` and `stop`.
    """

    default_port = 0

    def __init__(self, *, host=None, port=None, delay=0.0, max_connections=None, **power):
        self.host = host or free_address()
        self.port = self.default_port if port is None else port
        self.power = PowerCycle(**power)
        # Seconds before each greeting and reply.
        self.delay = delay
        self.max_connections = max_connections
        # Takes connections and says nothing, nor acts on anything.
        self.silent = False
        # Every request that arrived, without its login or terminator.
        self.requests = []
        self.connections = 0
        self._sessions = {}
        self._server = None

    @property
    def open_connections(self):
        return len(self._sessions)

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_exc):
        await self.stop()

    async def start(self):
        """Listen, for the first time or after `unplug`."""
        self._server = await asyncio.start_server(self._session, self.host, self.port)
        self.port = self._server.sockets[0].getsockname()[1]

    async def unplug(self):
        """Leave the network. The projector itself carries on."""
        server, self._server = self._server, None
        if server:
            server.close()
        await self.drop_connections()

    async def drop_connections(self):
        sessions = dict(self._sessions)
        for task, writer in sessions.items():
            writer.close()
            task.cancel()
        await asyncio.gather(*sessions, return_exceptions=True)

    async def stop(self):
        await self.unplug()
        self.power.cancel()

    async def serve(self, reader, writer):
        """Talk on one connection. It is closed on return."""
        raise NotImplementedError

    async def _session(self, reader, writer):
        self.connections += 1
        if self._server is None or (
            self.max_connections and len(self._sessions) >= self.max_connections
        ):
            writer.close()
            return
        task = asyncio.current_task()
        self._sessions[task] = writer
        try:
            with suppress(ConnectionError, asyncio.IncompleteReadError, asyncio.CancelledError):
                if self.silent:
                    await reader.read()
                else:
                    await self.serve(reader, writer)
        finally:
            del self._sessions[task]
            writer.close()
