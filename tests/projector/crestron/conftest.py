import pytest

from custom_components.projector_control.projector.crestron.driver import CrestronDriver
from custom_components.projector_control.projector.driver import Target
from tests.simulator.crestron import CrestronSimulator


@pytest.fixture
async def connect(run):
    """Start a simulator that is on, and return it with a driver that keeps what is pushed."""
    drivers = []

    async def start(profile="generic", kind=CrestronSimulator, **options):
        projector = await run(kind(profile, **{"state": "on", **options}))
        driver = CrestronDriver(Target(projector.host))
        driver.pushed = []
        driver.on_push = driver.pushed.append
        drivers.append(driver)
        return projector, driver

    yield start
    for driver in drivers:
        await driver.close()


async def poll(driver):
    return await driver.read(driver.queries()[0])
