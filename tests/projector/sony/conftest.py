"""Drivers that are connected to simulated Sony projectors."""

import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.sony.adcp import AdcpDriver
from tests.simulator.serial_line import SerialLine
from tests.simulator.sony import AdcpSimulator

from .helpers import learn


@pytest.fixture
async def connect(run):
    """Return a driver for a simulator, over "tcp" or "serial"."""
    drivers = []

    async def connect(projector, via="tcp", *, password=None, profile=None):
        if via == "serial":
            line = await run(SerialLine(projector.serve_serial, 38400))
            target = Target(device=line.path)
        else:
            target = Target(host=projector.host, password=password)
        drivers.append(AdcpDriver(target, profile))
        return drivers[-1]

    yield connect
    for driver in drivers:
        await driver.close()


@pytest.fixture
def ready(run, connect):
    """Return a simulator, and a driver that has learned it. No request is on record."""

    async def ready(model="VPL-VW295ES", via="tcp", state="on"):
        projector = await run(AdcpSimulator(model, state=state))
        driver = await connect(projector, via)
        await learn(driver)
        projector.requests.clear()
        return projector, driver

    return ready


@pytest.fixture(params=["tcp", "serial"])
def via(request):
    return request.param
