"""Drivers that are connected to simulated Epson projectors."""

import aiohttp
import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.epson.driver import EpsonDriver
from custom_components.projector_control.projector.model import Key
from tests.projector.sony.helpers import read
from tests.simulator.epson import EpsonSimulator
from tests.simulator.serial_line import SerialLine


@pytest.fixture
async def connect(run):
    """Return a driver for a simulator, by "network" or "serial" line."""
    drivers = []
    session = await run(aiohttp.ClientSession())

    async def connect(projector, via="network", *, profile=None, **given):
        if via == "serial":
            target = Target(device=(await run(SerialLine(projector.serve_serial, 9600))).path)
        else:
            target = Target(host=projector.host, http_session=lambda: session, **given)
        drivers.append(EpsonDriver(target, profile))
        return drivers[-1]

    yield connect
    for driver in drivers:
        await driver.close()


@pytest.fixture
def ready(run, connect):
    """Return a simulator, and a driver that has read its power state. No request is on record."""

    async def ready(model="generic", via="network", state="on", **options):
        projector = await run(EpsonSimulator(model, state=state, **options))
        driver = await connect(projector, via, password=options.get("password"))
        driver.power = await read(driver, Key.POWER)
        projector.requests.clear()
        return projector, driver

    return ready


@pytest.fixture(params=["network", "serial"])
def via(request):
    return request.param
