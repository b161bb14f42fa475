"""A NEC driver with a simulated projector at the other end."""

from contextlib import suppress

import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.errors import Garbled, Refused, Unsupported
from custom_components.projector_control.projector.model import Key, Power
from custom_components.projector_control.projector.nec.driver import NecDriver
from tests.simulator.nec import NecSimulator
from tests.simulator.serial_line import SerialLine


async def read(driver, key):
    """Ask the query that the controller would ask for a key."""
    values = await driver.read(next(query for query in driver.queries() if key in query.keys))
    driver.power = values.get(Key.POWER, driver.power)
    return values


async def survey(driver):
    """Ask every query once, as the controller does after a start, and return all the values."""
    values, asked = dict(await read(driver, Key.POWER)), set()
    while query := next((q for q in driver.queries() if q.name not in asked), None):
        asked.add(query.name)
        if driver.power is Power.ON or query.in_standby:
            with suppress(Refused, Garbled):
                try:
                    values |= await driver.read(query)
                except Unsupported:
                    if driver.power is Power.ON:
                        driver.lacks(query)
    return values


def choices(driver, key):
    return [choice.value for choice in driver.profile.features[key].choices]


@pytest.fixture
async def connect(run):
    """Return a driver and its projector, which is on and surveyed unless told otherwise."""
    drivers = []

    async def connect(profile="M311X", *, state="on", serial=False, surveyed=True, **target):
        projector = await run(NecSimulator(profile, state=state))
        if serial:
            projector.line = await run(SerialLine(projector.serve, 38400))
            target["device"] = projector.line.path
        else:
            target["host"] = projector.host
        drivers.append(driver := NecDriver(Target(**target)))
        if surveyed:
            await survey(driver)
            projector.requests.clear()
            projector.numbers.clear()
        return driver, projector

    yield connect
    for driver in drivers:
        await driver.close()
