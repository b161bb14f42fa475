"""The Panasonic driver."""

import asyncio
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

from ..driver import Driver, Query, Target, Tier
from ..errors import (
    BadValue,
    Garbled,
    NoReply,
    NotNow,
    Refused,
    Unreachable,
    Unsupported,
    WrongDevice,
)
from ..link import loop_time
from ..model import Argument, Key, LensMove, Power, UnknownCode, Value, Values, parse_mac
from ..profile import Profile
from ..signature import Signature
from ..traits import Login, Pace
from . import codec, commands, values
from .codec import Request
from .commands import POWER, QUESTIONS, Question
from .inventory import HOME, Inventory
from .line import GAP, LONG_TIMEOUT, SerialSession
from .privacy import PRIVACY
from .refusals import AFTER_SWITCHING, HIDDEN_CHANGE, Cannot, Refusals
from .session import PORT, NetworkSession, Session

BAUD_RATE = 9600
# Weaker models answer a burst with errors. One that does so even then is given the line's gap.
NETWORK_GAP = 0.1
# A home model's lens may take 9 s to reach a memory.
LENS_TIMEOUT = 15.0
PROBE_LIMIT = 7.5
# How long `QPW` stands in for a richer query that fails in standby.
PLAIN_STANDBY = 600.0
# The note in the profile, followed by a key: the model has only the bare toggle.
TOGGLES = "toggles_"

_SIMPLE_CHOICES = (Key.INPUT, Key.PICTURE_MODE, Key.LIGHT_MODE, Key.TEST_PATTERN)
_IDENTITY_PARTS: Mapping[str, Callable[[str], str | None]] = {
    "mac": parse_mac,
    "serial": values.serial_number,
}


class PanasonicDriver(Driver):
    """A Panasonic projector, by NTCONTROL or on a serial line."""

    protocol = "panasonic"
    label = "Panasonic"
    default_port = PORT
    baud_rates = (BAUD_RATE,)
    control_ids = range(1, 65)
    signature = Signature(rank=20, greets=True, companion=True)
    login = Login(has_username=True, refusals=1)
    privacy = PRIVACY
    pace = Pace(gap=NETWORK_GAP, read_back=3, slow=frozenset({Key.LENS_MEMORY}))

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        """Offer the usual controls, and whatever the profile adds."""
        super().__init__(target, profile)
        self._session: Session
        if target.device:
            rate = target.baud_rate or BAUD_RATE
            self._session = SerialSession(target.device, rate, target.control_id, self.profile)
        else:
            self._session = NetworkSession(
                target.host or "",
                target.port or PORT,
                target.username,
                target.password,
                NETWORK_GAP,
            )
            self._session.accepted = POWER in self.profile.answered
        self._inventory = Inventory(self.profile, on_a_line=bool(target.device))
        self._refusals = Refusals()
        self._power_was_unanswered = False
        self._plain_until = -inf
        self._asked_for_link = False
        self._set_pace()

    def queries(self) -> Sequence[Query]:
        """Return the questions that this projector has, or may have."""
        return self._inventory.queries

    async def probe(self) -> None:
        """Prove that a Panasonic projector answers, with one login at most if that is wrong."""
        deadline = loop_time() + PROBE_LIMIT
        try:
            async with asyncio.timeout_at(deadline):
                if isinstance(self._session, SerialSession):
                    await self._session.find_framing(hurry=True)
                    self._inventory.update()
                else:
                    await self._session.ask(Request(POWER))
        except TimeoutError as err:
            raise NoReply("no reply in time") from err
        self.profile.identify(manufacturer="Panasonic")
        with suppress(TimeoutError):
            async with asyncio.timeout_at(deadline):
                await self._identify()
        if values.is_display(self._inventory.model):
            raise WrongDevice("this is a Panasonic flat display, not a projector")

    async def read(self, query: Query) -> Values:
        """Ask one question."""
        question = QUESTIONS[query.name]
        if question.key == Key.POWER:
            power = await self._read_power()
            self.profile.identify(manufacturer="Panasonic")
            self._inventory.answered(question)
            return {Key.POWER: power}
        try:
            text = await self._query(question.command)
        except (Cannot, BadValue, NoReply) as err:
            if question.key == Key.SIGNAL and isinstance(err, Cannot) and self._lacks_signal():
                return {Key.SIGNAL: False}
            self._consider_giving_up(question, err)
            raise
        return self._take(question, text)

    def normalise(self, key: str, value: Value) -> Value:
        """Take a choice by its label or its code too."""
        if key == Key.LENS_MEMORY:
            return f"memory_{self._inventory.code(key, str(value))}"
        if key in _SIMPLE_CHOICES:
            return self._inventory.value(key, self._inventory.code(key, str(value)))
        return value

    async def write(self, key: str, value: Value) -> None:
        """Set a value."""
        if key == Key.POWER:
            self._plain_until = -inf
            await self._order("PON" if value else "POF")
            self._refusals.busy_for(self.pace.deaf_after_change, loop_time())
            return
        if key == Key.LENS_MEMORY:
            await self._load_memory(int(self._inventory.code(key, str(value))) - 1)
        else:
            question = self._inventory.question_for(key)
            code = self._inventory.code(key, str(value)) if key in _SIMPLE_CHOICES else value
            command = str(question.setter).format(round(code) if isinstance(code, float) else code)
            if key == Key.INPUT:
                self._asked_for_link = code == commands.DIGITAL_LINK
            if key in (Key.VIDEO_MUTE, Key.FREEZE):
                await self._switch(question, command, on=bool(value))
            else:
                await self._order(command)
        if key in (Key.INPUT, Key.LENS_MEMORY):
            self._refusals.busy_for(AFTER_SWITCHING, loop_time())

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Press a key, or step the volume or the lens."""
        if isinstance(argument, LensMove) and argument.axis in commands.LENS_MOTORS:
            if not argument.direction:
                return  # A step ends by itself.
            if (speed := commands.LENS_SPEEDS.get(argument.seconds)) is None:
                raise BadValue("this lens moves in steps: give 0.25, 0.5 or 1 for their size")
            motor = commands.LENS_MOTORS[argument.axis]
            await self._order(f"VXX:{motor}={speed + (argument.direction < 0):+06d}")
        elif key == Key.REMOTE and argument in self._inventory.keys:
            await self._order(self._inventory.keys[str(argument)])
        elif key in commands.STEPS:
            await self._order(commands.STEPS[key])
        else:
            raise Unsupported(f"this projector has no such {key}")

    async def send_raw(self, command: str) -> str:
        """Send `QPW` or `IIS:HD1`, and return the reply without its wrapping."""
        return await self._session.ask(Request(codec.parse_command(command), LENS_TIMEOUT))

    async def hang_up(self) -> None:
        """Keep a serial port. A connection never outlasts its request."""
        await self._session.link.hang_up()

    async def close(self) -> None:
        """Close the serial port too."""
        await self._session.link.close()

    def lacks(self, query: Query) -> None:
        """Withdraw what the query would read, and give its requests to others."""
        self._inventory.update()

    def wake_hint(self) -> str:
        """Name the setting that keeps the network alive in standby."""
        return "STANDBY MODE: NORMAL"

    def _set_pace(self) -> None:
        hidden = self._inventory.power_command == POWER
        self.pace = replace(
            self.pace, gap=self._session.gap, deaf_after_change=HIDDEN_CHANGE if hidden else 0
        )

    async def _identify(self) -> None:
        asked: set[str] = set()
        while query := next(
            (q for q in self.queries() if q.tier is Tier.IDENTITY and q.name not in asked), None
        ):
            asked.add(query.name)
            try:
                await self.read(query)
            except Refused, Garbled:
                continue
            except Unreachable:
                return  # The controller asks again; a set-up dialog should not wait.

    async def _ask(self, request: Request) -> str:
        """Return the reply to a request, or raise its refusal."""
        refusals = self._refusals
        refusals.see(self.power, loop_time(), hides_changes=bool(self.pace.deaf_after_change))
        reply = await self._session.ask(request)
        if not (error := codec.parse_error(reply)):
            return reply
        refusal = refusals.explain(error, request.text, loop_time())
        is_always_answered = request.text in (POWER, self._inventory.power_command)
        has_no_excuse = is_always_answered or refusals.is_steady(loop_time())
        if isinstance(refusal, NotNow) and request.is_query and has_no_excuse:
            self._session.gap = GAP
            self._set_pace()
        raise refusal

    async def _query(self, command: str) -> str:
        patient = self.target.device and command in self.profile.answered
        reply = await self._ask(Request(command, LONG_TIMEOUT if patient else None))
        return values.payload(command, reply)

    async def _order(self, command: str, seconds: float = LONG_TIMEOUT) -> None:
        request = Request(command, seconds)
        reply = await self._ask(request)
        if not (request.owns(reply) or codec.squeeze(reply) in ("", "OK", "VXX")):
            raise Garbled(f"the reply to {command} is not its echo")

    async def _read_power(self) -> Power:
        """Ask the richest query. Where that fails, `QPW` still tells on from off."""
        richer, plain = self._inventory.power_command, None
        resting = self.power in (Power.STANDBY, None)
        stands_in = resting and loop_time() < self._plain_until
        if richer == POWER or stands_in or self._power_was_unanswered:
            plain = values.power(POWER, await self._query(POWER))
            if richer == POWER or (stands_in and plain is Power.STANDBY):
                return plain
        self._power_was_unanswered, self._plain_until = False, -inf
        try:
            return values.power(richer, await self._query(richer))
        except NoReply:
            if plain is not Power.STANDBY or not resting:
                self._power_was_unanswered = True
                raise
        except Cannot, Unsupported, BadValue, Garbled:
            plain = plain or values.power(POWER, await self._query(POWER))
        if plain is Power.STANDBY and resting:
            self._plain_until = loop_time() + PLAIN_STANDBY
        return plain

    def _take(self, question: Question, text: str) -> Values:
        """Return the values in an answer, and learn from it."""
        command, key, inventory = question.command, question.key, self._inventory
        if command in commands.RICHER_POWER:
            values.power(command, text)
        elif command in commands.MEMORY_NAMES:
            inventory.name_memory(commands.MEMORY_NAMES.index(command), text)
        elif part := question.identity:
            self.profile.identify(**{part: _IDENTITY_PARTS.get(part, str)(text)})
        found = question.decode(text)
        inventory.answered(question, found)
        if key is None:
            self._set_pace()
            return {}
        if key == Key.SIGNAL:
            return values.signal(text)
        if key == Key.INPUT and self._asked_for_link and str(found).startswith("DL1:"):
            # Asked for DIGITAL LINK, it names the input of the switcher that is on it.
            return {key: UnknownCode(found)}
        return {key: inventory.value(key, str(found)) if key in _SIMPLE_CHOICES else found}

    def _lacks_signal(self) -> bool:
        """Whether a refusal to name the signal means that there is none."""
        return self.power is Power.ON and self._inventory.has(QUESTIONS[commands.SIGNAL])

    def _consider_giving_up(self, question: Question, err: Exception) -> None:
        command = question.command
        if command in self.profile.answered or not self._refusals.is_hopeless(command, loop_time()):
            return
        if not question.needs_picture and question.key != Key.INPUT:
            raise Unsupported(f"the projector never answers {command}") from err
        self._inventory.doubt(question)

    async def _switch(self, question: Question, command: str, *, on: bool) -> None:
        """Set the shutter or freeze. A toggle is sent only straight after reading the state."""

        async def is_there() -> bool:
            return values.flag(await self._query(question.command)) is on

        note = f"{TOGGLES}{question.key}"
        toggles, small = self.profile.memory.get(note), self._inventory.is_small
        # A small model may take even the explicit form for its toggle.
        if (toggles or small) and await is_there():
            return
        if not toggles:
            try:
                await self._order(command)
            except (Cannot, BadValue, Unsupported, NotNow, NoReply) as err:
                if not small and isinstance(err, NotNow | NoReply):
                    raise
                if await is_there():
                    return
            else:
                return
        await self._order(command.partition(":")[0])
        if small:
            self.profile.remember(note, True)

    async def _load_memory(self, index: int) -> None:
        """Recall a lens memory. Where the kind of model is unknown, try the command of each."""
        inventory = self._inventory
        forms = [] if inventory.is_home else [commands.LOAD_MEMORY]
        if inventory.may_be_home and index < commands.HOME_MEMORIES:
            forms.insert(0 if inventory.is_small else 1, commands.LOAD_HOME_MEMORY)
        for form in forms:
            try:
                await self._order(form.format(index), LENS_TIMEOUT)
            except Refused:
                if form == forms[-1]:
                    raise
            else:
                if form == commands.LOAD_HOME_MEMORY:
                    self.profile.remember(HOME, True)
                    inventory.update()
                return
