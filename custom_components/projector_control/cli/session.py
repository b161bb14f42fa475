"""A controller, for as long as one command needs it."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from ..projector.controller import SCAN_INTERVAL, Controller, Settings
from ..projector.driver import Driver
from ..projector.errors import BadPassword, ProjectorError
from ..projector.model import State
from .output import Failure


class Session:
    """Lets a command wait for what the controller shows."""

    def __init__(self, controller: Controller) -> None:
        """Take over the controller's callbacks."""
        self.controller = controller
        self._changed = asyncio.Event()
        self._failure: ProjectorError | None = None
        controller.on_state = lambda _state: self._changed.set()
        controller.on_failed = lambda _key, error: self._fail(error)
        controller.on_locked_out = lambda: self._fail(BadPassword("the password was refused"))

    async def until(self, condition: Callable[[State], object]) -> State:
        """Return the first state that meets a condition, unless a command or login fails first."""
        while True:
            if failure := self._failure:
                self._failure = None
                raise failure
            if condition(state := self.controller.state):
                return state
            self._changed.clear()
            await self._changed.wait()

    async def state_after(self, old: State) -> State:
        """Return the next state."""
        return await self.until(lambda state: state is not old)

    async def while_there(self, condition: Callable[[State], object]) -> State:
        """Do as `until`, but fail once the projector is given up for unreachable."""
        state = await self.until(lambda s: condition(s) or not (s.available or s.pending))
        if not condition(state):
            raise Failure(f"it no longer answers ({self._cause()})")
        return state

    async def read(self) -> State:
        """Read everything, and return a state that has the power in it."""
        await self.controller.refresh()
        self.controller.publish()
        state = await self.until(lambda _state: True)
        if state.power is None or not state.confirmed:
            raise Failure(f"it does not tell its power state ({self._cause()})")
        return state

    def _cause(self) -> str:
        return (self.controller.last_error or "no reason given").partition(": ")[
            2
        ] or "no reason given"

    def _fail(self, error: ProjectorError) -> None:
        self._failure = error
        self._changed.set()


@asynccontextmanager
async def session(driver: Driver, interval: float = SCAN_INTERVAL) -> AsyncIterator[Session]:
    """Run a controller around a driver, and close the driver afterwards."""
    # Detection has only just hung up.
    await asyncio.sleep(max(driver.pace.gap, driver.pace.reconnect_gap))
    controller = Controller(driver.label, driver, Settings(scan_interval=interval))
    task = asyncio.create_task(controller.run())
    try:
        yield Session(controller)
    finally:
        task.cancel()
        await asyncio.wait([task])
