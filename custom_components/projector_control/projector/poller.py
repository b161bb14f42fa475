"""Talk to the driver, and draw the conclusions from each answer, refusal and silence."""

import asyncio
from collections.abc import Awaitable, Callable
import logging

from .driver import Driver, Query, Tier
from .errors import (
    BadPassword,
    DeviceFault,
    Garbled,
    NoReply,
    NotNow,
    ProjectorError,
    Refused,
    Unreachable,
    Unsupported,
)
from .model import COUNTER_KEYS, Key, Kind, Power, Value, Values
from .schedule import Schedule
from .status import Status

_LOGGER = logging.getLogger(__name__)


class Poller:
    """The one place where the driver is called."""

    def __init__(self, name: str, driver: Driver, status: Status, schedule: Schedule) -> None:
        """Use `name` in the log."""
        self._name = name
        self._driver = driver
        self._status = status
        self._schedule = schedule
        self._now = asyncio.get_running_loop().time
        self.last_error: str | None = None
        # Why the latest question failed, if it did.
        self.read_error: ProjectorError | None = None
        # Failures that count only if the projector is then still there, and still on.
        self._unanswered: list[Query] = []
        self._unsupported: list[Query] = []
        self._logged_a_bug = False

    @property
    def has_doubts(self) -> bool:
        """Whether the power state should be read once more before hanging up."""
        return bool(self._unsupported)

    async def call[*A, T](self, method: Callable[[*A], Awaitable[T]], *args: *A) -> T:
        """Call the driver. A refused login is tried again once, and then never."""
        if self._status.locked_out:
            raise BadPassword("the password was refused")
        try:
            try:
                result = await method(*args)
            except BadPassword:
                # Another controller's connection can replace the token of a good login.
                await self._driver.hang_up()
                result = await method(*args)
        except ProjectorError as err:
            self.last_error = f"{type(err).__name__}: {err}"
            if isinstance(err, BadPassword):
                self._status.locked_out = True
            raise
        except Exception as err:
            if not self._logged_a_bug:
                self._logged_a_bug = True
                _LOGGER.exception("Unexpected error in the driver of %s", self._name)
            await self._driver.hang_up()
            raise Garbled(f"unexpected {type(err).__name__}") from err
        return result

    def heard(self) -> None:
        """Take note that the projector has answered."""
        if self._status.given_up:
            _LOGGER.info("%s answers again", self._name)
            self._schedule.start_over(identity=True)
            self._schedule.poll_fast_tier_at(self._now())
        self._status.answered()

    async def read_power(self) -> bool:
        """Ask for the power state. Return whether the projector answered at all."""
        query = self._schedule.query_for(Key.POWER)
        assert query is not None
        await self.read(query)
        return not (self._status.failures or self._status.locked_out)

    async def read(self, query: Query) -> Values:
        """Ask one question. Return its values, or none if it failed."""
        self.read_error = None
        try:
            values = await self.call(self._driver.read, query)
        except BadPassword:
            return {}
        except ProjectorError as err:
            _LOGGER.debug("%s: asked %s, and got %r", self._name, query.name, err)
            self.read_error = err
            if isinstance(err, Unreachable):
                self._on_silence(query, err)
            else:
                self.heard()
                self._on_refusal(query, err)
            return {}
        _LOGGER.debug("%s: asked %s, and got %s", self._name, query.name, values)
        self.heard()
        profile = self._driver.profile
        profile.note(profile.answered, query.name)
        self._schedule.answered(query, self._now())
        if Key.POWER in query.keys:
            self._status.faulty = False
            self._on_power(values)
        self._status.store(values, query.keys)
        return values

    async def write(self, key: str, value: Value) -> None:
        """Send the power or a setting once."""
        try:
            await self.call(self._driver.write, key, value)
        except ProjectorError as err:
            _LOGGER.debug("%s: set %s to %s, and got %r", self._name, key, value, err)
            raise
        _LOGGER.debug("%s: set %s to %s", self._name, key, value)
        self.heard()

    def take_push(self, values: Values) -> None:
        """Take state that arrived unasked on the driver's own connection."""
        self.heard()
        if Key.POWER in values:
            self._on_power(values)
        self._status.store(values)

    def _on_power(self, values: Values) -> None:
        status, now = self._status, self._now()
        before, shown_before = status.reported, status.power
        power = values.get(Key.POWER)
        status.report(power if isinstance(power, Power) else None, now)
        self._driver.power = status.reported

        for query in self._unanswered:
            status.store({}, query.keys - COUNTER_KEYS)
        self._unanswered.clear()
        unsupported, self._unsupported = self._unsupported, []
        if power is before is Power.ON:
            profile = self._driver.profile
            for query in unsupported:
                profile.note(profile.unsupported, query.name)
                self._driver.lacks(query)

        if status.reported is not before or status.power is not shown_before:
            self._schedule.start_over()
            if status.reported is Power.STANDBY:
                self._forget_the_picture()
        self._schedule.resume_round(now)

    def _forget_the_picture(self) -> None:
        """Drop what is not read in standby, and does not outlast it."""
        keys = {
            key
            for query in self._driver.queries()
            if not query.in_standby and query.tier in (Tier.FAST, Tier.SLOW, Tier.DEMAND)
            for key in query.keys
        }
        features = self._driver.profile.features.values()
        keys.update(f.key for f in features if f.assumed and f.kind is Kind.TOGGLE)
        self._status.store({}, keys - COUNTER_KEYS)

    def _on_refusal(self, query: Query, err: ProjectorError) -> None:
        status, now = self._status, self._now()
        if Key.POWER in query.keys:
            faulty = isinstance(err, DeviceFault)
            if faulty and not status.faulty:
                self._schedule.ask_first([Key.FAULTS])
            status.faulty = faulty
            self._on_power({})
        elif isinstance(err, Refused) and status.reported is Power.STANDBY:
            self._schedule.shelve(query, now)
            if query.tier not in (Tier.FAST, Tier.SLOW, Tier.DEMAND):
                return  # Hours do not change in standby, so the last reading holds.
        else:
            self._schedule.missed(query, now, busy=isinstance(err, NotNow))
            if (
                isinstance(err, Unsupported)
                and status.power is Power.ON
                and query.name not in self._driver.profile.answered
            ):
                self._unsupported.append(query)
        status.store({}, query.keys)

    def _on_silence(self, query: Query, err: Unreachable) -> None:
        status, now = self._status, self._now()
        if Key.POWER not in query.keys:
            # Either this question is never answered, or the projector has gone.
            self._schedule.missed(query, now, silent=True)
            self._unanswered.append(query)
            self._schedule.end_round()
            self._schedule.poll_at(now)
            return
        self._schedule.end_round()
        self._unsupported.clear()
        self._unanswered.clear()
        was_given_up = status.given_up
        on_a_line = self._driver.target.device is not None
        status.failed(now, silent_line=on_a_line and isinstance(err, NoReply))
        if status.given_up and not was_given_up:
            level = logging.WARNING if status.power is None else logging.INFO
            _LOGGER.log(level, "%s does not answer: %s", self._name, err)
            self._driver.power = None
            lasting = {
                key
                for query in self._driver.queries()
                if query.tier in (Tier.COUNTER, Tier.IDENTITY, Tier.ONCE)
                for key in query.keys
            }
            status.store({}, status.values.keys() - lasting - COUNTER_KEYS)
