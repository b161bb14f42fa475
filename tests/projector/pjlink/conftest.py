"""A PJLink driver, connected to a simulated projector."""

import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.model import Power
from custom_components.projector_control.projector.pjlink.driver import PJLinkDriver
from tests.simulator.pjlink import PJLinkSimulator


@pytest.fixture
async def drive(run):
    """Make drivers for a projector, and close them after the test."""
    drivers = []

    def drive(projector, password=None, profile=None):
        drivers.append(PJLinkDriver(Target(projector.host, projector.port, password), profile))
        return drivers[-1]

    yield drive
    for driver in drivers:
        await driver.close()


@pytest.fixture
def pair(run, drive):
    """Start a projector, which is on unless told otherwise, and a driver with its password."""

    async def pair(profile="class2", state="on", **keywords):
        projector = await run(PJLinkSimulator(profile, state=state, **keywords))
        driver = drive(projector, projector.password)
        driver.power = Power.ON if state == "on" else Power.STANDBY
        return projector, driver

    return pair
