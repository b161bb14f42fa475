"""Asks a projector every question that its driver has, once, and writes nothing."""

import asyncio
from contextlib import suppress
from typing import Any

from .driver import Driver, Query
from .errors import BadPassword, NoReply, ProjectorError, Unreachable, Unsupported
from .model import Key, Power, Value
from .record import LARGE_LIMIT, Record

# So many silences in a row end the survey: a JVC that is asked on and on can lock up.
SILENCES = 3
MOST_QUESTIONS = 500


async def ask_everything(driver: Driver) -> tuple[Record, dict[str, Any]]:
    """Return the record and the state. The driver is closed afterwards."""
    survey = _Survey(driver)
    try:
        with suppress(BadPassword):
            await survey.run()
    finally:
        await driver.close()
    values = {str(key): value for key, value in survey.values.items() if key != Key.POWER}
    return survey.record, {"power": driver.power, "last_error": survey.last_error, "values": values}


class _Survey:
    def __init__(self, driver: Driver) -> None:
        self.record = Record(LARGE_LIMIT)
        self.values: dict[str, Value] = {}
        self.last_error: str | None = None
        self._driver = driver
        self._power = next(query for query in driver.queries() if Key.POWER in query.keys)
        self._asked: set[str] = set()
        self._pause = 0.0

    async def run(self) -> None:
        query: Query | None = self._power
        silences = 0
        while query and silences < SILENCES and len(self._asked) < MOST_QUESTIONS:
            silences = 0 if await self._ask(query) else silences + 1
            # Either it never answers that question, or it has gone.
            if silences and Key.POWER not in query.keys and await self._ask(self._power):
                silences = 0
            query = next(filter(self._is_due, self._driver.queries()), None)

    def _is_due(self, query: Query) -> bool:
        if query.name in self._asked:
            return False
        if not query.in_standby and self._driver.power is not Power.ON:
            return False
        return not (query.needs_signal and self.values.get(Key.SIGNAL) is False)

    async def _ask(self, query: Query) -> bool:
        """Return whether the projector said anything."""
        driver, profile = self._driver, self._driver.profile
        self._asked.add(query.name)
        is_power = Key.POWER in query.keys
        await asyncio.sleep(max(self._pause, driver.pace.closest_poll if is_power else 0))
        self._pause = driver.pace.gap
        try:
            with self.record.call(query.name, driver.power):
                values = await driver.read(query)
        except ProjectorError as err:
            self.last_error = f"{type(err).__name__}: {err}"
            if isinstance(err, BadPassword):
                raise
            if isinstance(err, Unsupported) and driver.power is Power.ON and not is_power:
                profile.note(profile.unsupported, query.name)
                driver.lacks(query)
            if isinstance(err, Unreachable):
                rest = driver.pace.rest_after_silence if isinstance(err, NoReply) else 0
                self._pause = max(self._pause, driver.pace.reconnect_gap, rest)
            return not isinstance(err, Unreachable)
        profile.note(profile.answered, query.name)
        self.values |= values
        if is_power and isinstance(power := values.get(Key.POWER), Power):
            driver.power = power
        return True
