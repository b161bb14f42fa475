"""The controller's part, as far as a driver's tests need it."""

from contextlib import suppress

from custom_components.projector_control.projector.driver import Tier
from custom_components.projector_control.projector.errors import Refused
from custom_components.projector_control.projector.model import Key, Power


def query_for(driver, key):
    return next(query for query in driver.queries() if key in query.keys)


async def read(driver, key):
    return (await driver.read(query_for(driver, key))).get(key)


async def learn(driver):
    """Read the power state, and then whatever is asked once in that state."""
    driver.power = await read(driver, Key.POWER)
    asked = set()
    while due := [
        query
        for query in driver.queries()
        if query.tier in (Tier.IDENTITY, Tier.ONCE)
        and query.name not in asked
        and (query.in_standby or driver.power is Power.ON)
    ]:
        asked.add(due[0].name)
        with suppress(Refused):
            await driver.read(due[0])


def choices(driver, key):
    return {choice.value: choice.label for choice in driver.profile.features[key].choices}
