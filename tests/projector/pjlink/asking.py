"""Ask a driver questions, without a controller."""

from contextlib import suppress
import json

from custom_components.projector_control.projector.errors import Refused
from custom_components.projector_control.projector.profile import Profile


def query(driver, name):
    return next(query for query in driver.queries() if query.name == name)


async def ask(driver, name):
    values = await driver.read(query(driver, name))
    driver.profile.answered.add(name)
    return values


async def ask_all(driver):
    """Ask everything once, hang up, and return the values that were not refused."""
    values, asked = {}, set()
    while name := next((q.name for q in driver.queries() if q.name not in asked), None):
        asked.add(name)
        with suppress(Refused):
            values |= await ask(driver, name)
    await driver.hang_up()
    return values


def labels(driver):
    return {choice.value: choice.label for choice in driver.profile.features["input"].choices}


def stored(driver):
    """Return the driver's profile as it comes back after a restart."""
    return Profile.from_dict(json.loads(json.dumps(driver.profile.as_dict())))


def sets(projector):
    return [request for request in projector.requests if " ?" not in request]
