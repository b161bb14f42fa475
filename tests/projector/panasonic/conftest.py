"""Drivers that are connected to simulated Panasonic projectors."""

import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.model import Key
from custom_components.projector_control.projector.panasonic.driver import PanasonicDriver
from tests.simulator.panasonic import PanasonicSimulator
from tests.simulator.serial_line import SerialLine

from .helpers import ask


@pytest.fixture
async def connect(run):
    """Return a driver for a simulator, by "network" or "serial" line."""
    drivers = []

    async def connect(projector, via="network", *, profile=None, **given):
        if via == "serial":
            line = await run(SerialLine(projector.serve_serial, 9600))
            target = Target(device=line.path, **given)
        else:
            target = Target(host=projector.host, port=projector.port, **given)
        drivers.append(PanasonicDriver(target, profile))
        return drivers[-1]

    yield connect
    for driver in drivers:
        await driver.close()


@pytest.fixture
def ready(run, connect):
    """Return a simulator, and a driver that has read its power state. No request is on record."""

    async def ready(model="RQ35K", via="network", state="on", **options):
        projector = await run(PanasonicSimulator(model, state=state, **options))
        driver = await connect(projector, via)
        await ask(driver, Key.POWER)
        projector.requests.clear()
        projector.frames.clear()
        return projector, driver

    return ready


@pytest.fixture(params=["network", "serial"])
def via(request):
    return request.param
