"""Ask questions, and draw the conclusions from each answer, refusal and silence."""

import asyncio
from collections.abc import Callable
import logging

from .driver import Driver, Query, Tier
from .errors import (
    BadPassword,
    DeviceFault,
    NoConnection,
    NoReply,
    NotNow,
    ProjectorError,
    Refused,
    Unreachable,
    Unsupported,
    WrongDevice,
)
from .line import Line
from .model import COUNTER_KEYS, Identity, Key, Kind, Power, Values
from .power import Contact, Event, PowerMachine
from .readings import Readings
from .recognition import Recognition
from .schedule import Schedule
from .timing import Timing

_LOGGER = logging.getLogger(__name__)

type Outcome = Values | ProjectorError


class Poller:
    """Reads, for the schedule and for commands."""

    def __init__(
        self,
        name: str,
        driver: Driver,
        line: Line,
        power: PowerMachine,
        readings: Readings,
        schedule: Schedule,
        timing: Timing,
        recognition: Recognition,
        on_stranger: Callable[[Identity], None],
    ) -> None:
        """Use `name` in the log."""
        self._name = name
        self._driver = driver
        self._line = line
        self._power = power
        self._readings = readings
        self._schedule = schedule
        self._timing = timing
        self._recognition = recognition
        self._on_stranger = on_stranger
        self._now = asyncio.get_running_loop().time
        # Why the latest question failed, if it did.
        self.read_error: ProjectorError | None = None
        # Failed polls in a row, not counting those that found no connection.
        self.silences = 0
        # Whether a question has met silence since the power state was last asked for.
        self.is_uneasy = False
        # Failures that count only if the projector is then still there, and still on.
        self._unanswered: list[Query] = []
        self._unsupported: list[Query] = []
        # It would not say who it is, and may in another state.
        self._is_unproven = False
        self._was_mute = self._was_lost = False

    @property
    def has_doubts(self) -> bool:
        """Whether the power state should be read once more before hanging up."""
        return bool(self._unsupported)

    async def read_power(self, *, hurried: bool = True) -> bool:
        """Ask for the power state. Return whether our projector answered at all."""
        query = self._schedule.query_for(Key.POWER)
        assert query is not None
        await self.read(query, hurried=hurried)
        return self._power.in_touch

    async def read(self, query: Query, *, hurried: bool = False) -> Values:
        """Ask one question. Return its values, or none if it failed."""
        power, is_power = self._power, Key.POWER in query.keys
        if self._is_unproven and query.tier is Tier.IDENTITY:
            power.feed(Event.DOUBT, self._now())
        if not (is_power or power.in_touch):
            is_ours = await self.read_power(hurried=hurried)
            if not is_ours or self._was_just_asked(query):
                return {}
        self.is_uneasy &= not is_power
        outcome = await self._ask(query)
        if is_power and not (power.in_touch or isinstance(outcome, Unreachable | BadPassword)):
            return await self._recognise(query, outcome, hurried)
        return self._take(query, outcome, hurried)

    def take_push(self, values: Values) -> None:
        """Take state that arrived unasked on the driver's own connection."""
        if not self._power.in_touch:
            self._schedule.poll_at(self._now())
            return
        if Key.POWER in values:
            self._on_power(values)
        self._readings.store(values)

    async def _ask(self, query: Query) -> Outcome:
        outcome: Outcome
        try:
            outcome = await self._line.call(query.name, self._driver.read, query, command=False)
        except ProjectorError as err:
            outcome = err
        _LOGGER.debug("%s: asked %s, and got %r", self._name, query.name, outcome)
        return outcome

    def _take(self, query: Query, outcome: Outcome, hurried: bool = False) -> Values:
        if isinstance(outcome, ProjectorError):
            self.read_error = outcome
            if isinstance(outcome, Unreachable):
                self._on_silence(query, outcome, hurried)
            elif not isinstance(outcome, BadPassword):
                self._on_refusal(query, outcome)
            return {}
        self.read_error = None
        profile = self._driver.profile
        profile.note(profile.answered, query.name)
        self._schedule.answered(query, self._now())
        if Key.POWER in query.keys:
            self._readings.faulty = False
            self._on_power(outcome)
        self._readings.store(outcome, query.keys)
        if outcome.get(Key.SIGNAL) is False:
            self._forget(lambda query: query.needs_signal)
        return outcome

    def _was_just_asked(self, query: Query) -> bool:
        return query.tier is Tier.IDENTITY and query.name in self._driver.profile.answered

    async def _recognise(self, query: Query, outcome: Outcome, hurried: bool) -> Values:
        """Ask who has answered the power question, and take the answer only if it is ours."""
        power, recognition = self._power, self._recognition
        power.feed(Event.ANSWER, self._now())
        said = None if isinstance(outcome, ProjectorError) else outcome.get(Key.POWER)
        self._driver.power = said = said if isinstance(said, Power) else None
        questions, is_complete = recognition.questions(said)
        outcomes: list[tuple[Query, Outcome]] = []
        while questions and not recognition.is_proven(outcomes[-1][0].name if outcomes else ""):
            answer = await self._ask(question := questions.pop(0))
            # Silence is its answer only if it repeats that, having answered in between.
            is_mute, self._was_mute = self._was_mute, isinstance(answer, NoReply)
            if isinstance(answer, Unreachable | BadPassword) and not (is_mute and self._was_mute):
                self._schedule.poll_at(self._now() + 1)
                self.read_error = answer
                return {} if self._was_mute else self._take(query, answer, hurried)
            outcomes.append((question, answer))
            is_complete &= not isinstance(answer, ProjectorError) or isinstance(answer, Unsupported)
            if self._was_mute:
                break
        is_proven = recognition.is_proven(outcomes[-1][0].name if outcomes else "")
        self._is_unproven, self._was_mute = not (is_proven or is_complete), False
        stranger = recognition.stranger()
        if stranger or (self._is_unproven and power.contact is Contact.STRANGER):
            self._turn_away(stranger)
            return {}

        recognition.close(ours=True)
        power.feed(Event.OURS, self._now())
        if self._was_lost:
            _LOGGER.info("%s answers again", self._name)
        if self._was_lost or self._is_unproven:
            self._schedule.start_over(identity=True)
        self.silences, self._was_lost = 0, False
        is_unproven, self._is_unproven = self._is_unproven, False
        values = self._take(query, outcome)
        for question, answer in outcomes:
            self._take(question, answer)
        self._is_unproven = is_unproven
        return values

    def _turn_away(self, stranger: Identity | None) -> None:
        self._recognition.close(ours=False)
        if self._power.contact is not Contact.STRANGER:
            _LOGGER.warning("Another projector answers at the address of %s", self._name)
        self._power.feed(Event.NOT_OURS, self._now())
        self.read_error = WrongDevice("another projector answers at its address")
        self.silences += 1
        self._lose()
        if stranger:
            self._on_stranger(stranger)

    def _on_power(self, values: Values) -> None:
        machine, now = self._power, self._now()
        before, shown_before, reports = machine.reported, machine.shown, machine.reports
        power = values.get(Key.POWER)
        self._readings.drop_claims()
        machine.report(power if isinstance(power, Power) else None, now)
        self._driver.power = machine.reported
        if machine.reports > reports:
            self._timing.observe(now)

        while self._unanswered:
            self._readings.store({}, self._unanswered.pop().keys - COUNTER_KEYS)
        while self._unsupported:
            query, profile = self._unsupported.pop(0), self._driver.profile
            if power is before is Power.ON:
                profile.note(profile.unsupported, query.name)
                self._driver.lacks(query)

        if machine.reported is not before or machine.shown is not shown_before:
            self._schedule.start_over()
            if machine.reported is Power.STANDBY:
                self._forget_the_picture()
            if self._is_unproven and not machine.is_changing:
                machine.feed(Event.DOUBT, now)
                self._schedule.poll_at(now)
        self._schedule.resume_round(now)

    def _forget(self, is_gone: Callable[[Query], bool]) -> None:
        keys = {key for query in self._driver.queries() if is_gone(query) for key in query.keys}
        self._readings.store({}, keys - COUNTER_KEYS)

    def _forget_the_picture(self) -> None:
        """Drop what is not read in standby, and does not outlast it."""
        self._forget(lambda q: not q.in_standby and q.tier in (Tier.FAST, Tier.SLOW, Tier.DEMAND))
        features = self._driver.profile.features.values()
        self._readings.store({}, [f.key for f in features if f.assumed and f.kind is Kind.TOGGLE])

    def _on_refusal(self, query: Query, err: ProjectorError) -> None:
        readings, now = self._readings, self._now()
        if Key.POWER in query.keys:
            faulty = isinstance(err, DeviceFault)
            if faulty and not readings.faulty:
                self._schedule.ask_first([Key.FAULTS])
            readings.faulty = faulty
            self._on_power({})
        elif isinstance(err, Refused) and self._power.reported is Power.STANDBY:
            self._schedule.shelve(query, now)
            if query.tier not in (Tier.FAST, Tier.SLOW, Tier.DEMAND):
                return  # Hours do not change in standby, so the last reading holds.
        else:
            self._schedule.missed(query, now, busy=isinstance(err, NotNow))
            if (
                isinstance(err, Unsupported)
                and self._power.shown is Power.ON
                and query.name not in self._driver.profile.answered
            ):
                self._unsupported.append(query)
        readings.store({}, query.keys)

    def _on_silence(self, query: Query, err: Unreachable, hurried: bool) -> None:
        power, now = self._power, self._now()
        self._schedule.end_round()
        if isinstance(err, NoReply) and not self.is_uneasy:  # Or the rest might never end.
            self._schedule.rest_until(now + self._driver.pace.rest_after_silence)
        if Key.POWER not in query.keys:
            # Either this question is never answered, or the projector has gone.
            self.is_uneasy = True
            self._schedule.missed(query, now, silent=True)
            self._unanswered.append(query)
            self._schedule.poll_at(now)
            if isinstance(err, NoConnection):
                power.feed(Event.DOUBT, now)
            return
        self._unsupported.clear()
        self._unanswered.clear()
        self.silences = 0 if isinstance(err, NoConnection) else self.silences + 1
        on_a_line = self._driver.target.device is not None
        power.missed(now, silent_line=on_a_line and isinstance(err, NoReply), hurried=hurried)
        self.note_loss(err)

    def note_loss(self, err: ProjectorError) -> None:
        """Say so and forget its state, if a failure has just lost the projector."""
        if self._power.given_up and not self._was_lost:
            level = logging.WARNING if self._power.shown is None else logging.INFO
            _LOGGER.log(level, "%s does not answer: %s", self._name, err)
            self._lose()

    def _lose(self) -> None:
        """Keep only what does not change by itself."""
        self._was_lost = True
        self._schedule.end_round()
        self._driver.power = None
        self._readings.faulty = False
        self._timing.observe(self._now())
        lasting = {
            key
            for query in self._driver.queries()
            if query.tier in (Tier.COUNTER, Tier.IDENTITY, Tier.ONCE)
            for key in query.keys
        }
        self._readings.store({}, self._readings.values.keys() - lasting - COUNTER_KEYS)
