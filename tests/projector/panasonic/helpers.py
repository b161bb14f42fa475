"""Asking a driver as the controller does."""

from contextlib import suppress

from custom_components.projector_control.projector.errors import ProjectorError, Unsupported
from custom_components.projector_control.projector.model import Key


async def ask(driver, name):
    """Return the values of the query of that name, or of the first that reads that key."""
    query = next(query for query in driver.queries() if name in (query.name, *query.keys))
    try:
        values = await driver.read(query)
    except Unsupported:
        driver.profile.note(driver.profile.unsupported, query.name)
        driver.lacks(query)
        raise
    driver.power = values.get(Key.POWER, driver.power)
    return values


async def learn(driver):
    """Ask every question once, those that others bring up included, and return the values."""
    values, asked = {}, set(driver.profile.unsupported)
    while query := next((q for q in driver.queries() if q.name not in asked), None):
        asked.add(query.name)
        with suppress(ProjectorError):
            values |= await ask(driver, query.name)
    return values


async def learn_for_good(driver, clock):
    """Ask for long enough to give up what is never answered."""
    await learn(driver)
    await clock.advance(101)
    return await learn(driver)


def labels(driver, key):
    return [choice.label for choice in driver.profile.features[key].choices]


def commands(projector):
    """The requests that were not reads."""
    return [request for request in projector.requests if not request.startswith("Q")]
