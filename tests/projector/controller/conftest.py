"""A controller at work on a simulated projector, with a record of all that it tells its owner."""

import asyncio
from contextlib import asynccontextmanager
import itertools

import pytest

from custom_components.projector_control.projector.controller import Controller, Settings
from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.pjlink.driver import PJLinkDriver
from tests.simulator.pjlink import PJLinkSimulator


class Rig:
    def __init__(self, simulator, driver, settings):
        self.simulator = simulator
        self.controller = controller = Controller("Hall", driver, settings)
        self.states, self.failures, self.lockouts = [], [], []
        controller.on_state = self.states.append
        controller.on_failed = lambda key, error: self.failures.append((key, error.reason))
        controller.on_locked_out = lambda: self.lockouts.append(True)
        self.set = controller.set
        self.task = asyncio.create_task(controller.run())

    @property
    def state(self):
        return self.controller.state

    @property
    def shown(self):
        """The power states that the user has seen, in order."""
        seen = (state.power if state.available else "unavailable" for state in self.states)
        return [power for power, _ in itertools.groupby(seen)]

    @property
    def commands(self):
        """The PJLink requests that are not questions."""
        return [request[2:] for request in self.simulator.requests if "?" not in request]

    def asked(self, name):
        return sum(request[2:] == f"{name} ?" for request in self.simulator.requests)

    def forget(self):
        self.simulator.requests.clear()
        self.states[:] = [self.state]

    async def stop(self):
        self.task.cancel()
        await asyncio.wait([self.task])
        assert self.task.cancelled()


@pytest.fixture
def control(run, clock):
    """Put a controller on a running simulator, and let it take its first look."""

    @asynccontextmanager
    async def working(rig):
        yield rig
        await rig.stop()

    async def control(simulator, driver, **settings):
        rig = await run(working(Rig(simulator, driver, Settings(**settings))))
        await clock.advance(5)
        rig.forget()
        return rig

    return control


@pytest.fixture
def pjlink(run, control):
    async def pjlink(profile="class2", *, settings=None, **options):
        simulator = await run(PJLinkSimulator(profile, **options))
        driver = PJLinkDriver(Target(simulator.host, password=simulator.password))
        return await control(simulator, driver, **settings or {})

    return pjlink
