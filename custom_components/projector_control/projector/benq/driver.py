"""The BenQ driver."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

from ..driver import Driver, Query, Target, Tier
from ..errors import (
    BadValue,
    Garbled,
    Inactive,
    NoReply,
    NotNow,
    ProjectorError,
    ProjectorOff,
    Unsupported,
    WrongDevice,
)
from ..link import loop_time
from ..model import Argument, Key, Kind, Power, Value, Values
from ..profile import Profile
from ..signature import Signature
from ..traits import Pace
from . import commands, values
from .choices import MENUS, tokens_of
from .codec import ASK, MODEL, Refusal, Reply, Request, parse_command
from .commands import FEATURES, IDENTITY, POWER, QUERIES, WORDS
from .privacy import PRIVACY
from .session import BAUD_RATES, PORT, Session

# An MH856UST drops requests that come closer than the first. A serial line begins with the second.
SAFE_GAP, BRISK_GAP = 0.7, 0.1
# The longest that a projector takes to start.
START_TIME = 100.0
# For each of the probe's two tries, and for all of it.
SERIAL_PROBE_TIMEOUT, NETWORK_PROBE_TIMEOUT, PROBE_LIMIT = 0.72, 2.5, 7.0
# How long one call may step a level before other commands get their turn.
STEPPING_TIME = 5.0
# The most choices of one key that a projector can add by reporting them.
REPORTED_LIMIT = 32
# What a W2000 calls itself in standby. "On" reads back at once, so it may still be there.
STANDBY_NAME = "W1110"

# Notes in the profile, each followed by a word.
REPORTED, STEPPED = "reported_", "stepped_"


class BenqDriver(Driver):
    """A BenQ projector."""

    protocol = "benq"
    label = "BenQ"
    default_port = PORT
    baud_rates = BAUD_RATES
    signature = Signature(rank=20, common_port=True, factory_rates=2, companion=True)
    privacy = PRIVACY
    pace = Pace(
        gap=SAFE_GAP,
        reconnect_gap=SAFE_GAP,
        closest_poll=2,
        standby_interval=30,
        deaf_after_change=START_TIME,
        # A W4100i refuses "on" for a few seconds after it has been asked for its state.
        retry_on_after=6,
        slow=frozenset((*commands.LEVELS, Key.VOLUME)),
    )

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        """Offer the usual controls, as a projector in standby tells nothing about itself."""
        super().__init__(target, profile)
        self._session = Session(target)
        if target.device:
            self.pace = replace(self.pace, gap=BRISK_GAP, reconnect_gap=BRISK_GAP)
        # It has been switched on, and has not shown since that it is running.
        self._starting_until = -inf
        # Words whose latest read was answered with "Illegal format".
        self._illegal: set[str] = set()
        self.profile.offer(commands.REMOTE)
        for word in FEATURES:
            if word not in commands.RARE and word not in self.profile.unsupported:
                self._offer(word)

    def queries(self) -> Sequence[Query]:
        """Return the questions."""
        return QUERIES

    async def read(self, query: Query) -> Values:
        """Ask one question."""
        word = query.name
        if word == POWER:
            return {Key.POWER: self._power_from(await self._ask(Request(POWER, ASK)))}
        text = await self._read(word)
        if word == MODEL and self._is_starting and text.upper() == STANDBY_NAME:
            raise NotNow("the projector may give another model's name until it runs")
        if word in IDENTITY:
            self._identify(word, text)
            return {}
        return {FEATURES[word].key: self._decode(word, text)}

    def normalise(self, key: str, value: Value) -> Value:
        """Take a choice by its token as well."""
        if menu := MENUS.get(key):
            return str(menu.value(menu.token(str(value))))
        return value

    async def write(self, key: str, value: Value) -> None:
        """Set a value. Nothing is read ahead of "on"."""
        word = WORDS.get(key)
        if word is None or FEATURES[word].kind is Kind.READING:
            raise Unsupported(f"this projector has no control for {key}")
        if word == POWER:
            await self._command(Request(POWER, "on" if value else "off"), NotNow)
            if not (value and self.power is Power.ON):
                self._starting_until = loop_time() + START_TIME if value else -inf
        elif key in MENUS:
            await self._command(Request(word, MENUS[key].token(str(value))), BadValue)
        elif FEATURES[word].kind is Kind.TOGGLE:
            await self._command(Request(word, "on" if value else "off"))
        elif isinstance(value, int | float):
            await self._write_level(word, round(value))
        else:
            raise BadValue(f"{value!r} is not a number")

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Press a key, or step the volume."""
        request = commands.VOLUME_STEPS.get(key)
        if key == Key.REMOTE:
            request = commands.REMOTE_KEYS.get(str(argument))
        if request is None:
            raise Unsupported(f"this projector has no {argument or key}")
        await self._command(request)

    async def send_raw(self, command: str) -> str:
        """Send `*pow=?#`, or just `pow=?`, and return the answer without prompt and echo."""
        request = parse_command(command)
        if request.word == "baud" and request.value != ASK:
            raise BadValue("a new rate would cut the link: change it in the projector's menu")
        if request.value == ASK and request.word != POWER and self._is_off:
            raise ProjectorOff("in standby a BenQ projector is asked only for its power")
        return (await self._ask(request)).text

    async def hang_up(self) -> None:
        """Free the projector's socket."""
        await self._session.link.hang_up()

    async def close(self) -> None:
        """Release the link."""
        await self._session.link.close()

    def lacks(self, query: Query) -> None:
        """Withdraw the control too: one word both reads and sets."""
        self.profile.withdraw(query.keys - {Key.POWER, Key.INPUT})
        if Key.VOLUME in query.keys:
            self.profile.withdraw(commands.VOLUME_STEPS)

    def wake_hint(self) -> str | None:
        """Name the setting that keeps the network alive in standby."""
        return None if self.target.device else "Network standby: On"

    async def probe(self) -> None:
        """Ask for the power, and only a projector that is on for more."""
        deadline = loop_time() + PROBE_LIMIT
        reply = await self._first_answer()
        self.profile.identify(manufacturer="BenQ")
        if reply.value is None or not values.switch(reply.value):
            return
        with suppress(TimeoutError, NoReply):
            async with asyncio.timeout_at(deadline):
                for word in (query.name for query in QUERIES if query.tier is Tier.IDENTITY):
                    reply = await self._session.ask(Request(word, ASK), SAFE_GAP)
                    self._identify(word, reply.value or "")

    @property
    def _is_off(self) -> bool:
        return self.power in (Power.STANDBY, Power.COOLING_DOWN)

    @property
    def _is_starting(self) -> bool:
        return loop_time() < self._starting_until

    async def _first_answer(self) -> Reply:
        """Try twice: after another make's probe, a W5700 loses the next request."""
        seconds = SERIAL_PROBE_TIMEOUT if self.target.device else NETWORK_PROBE_TIMEOUT
        for _ in range(2):
            with suppress(NoReply, Garbled):
                reply = await self._session.ask(Request(POWER, ASK), SAFE_GAP, seconds)
                if reply.refusal is None:
                    values.switch(reply.value or "")
                return reply
        if self._session.heard:
            raise WrongDevice("what answers is not a BenQ projector")
        raise NoReply("no reply: check the rate in the projector's menu, or its network standby")

    async def _ask(self, request: Request) -> Reply:
        try:
            return await self._session.ask(request, self.pace.gap)
        except NoReply:
            if request.word != POWER and self._session.pause < SAFE_GAP:
                self.pace = replace(self.pace, gap=SAFE_GAP, reconnect_gap=SAFE_GAP)
            raise

    async def _command(self, request: Request, lacking: type[ProjectorError] = Unsupported) -> str:
        """Return the value in the answer. `lacking` is what a refusal for good means here."""
        return self._accepted(request, await self._ask(request), lacking)

    def _accepted(self, request: Request, reply: Reply, lacking: type[ProjectorError]) -> str:
        if reply.refusal:
            error = Inactive if reply.refusal is Refusal.BLOCKED else lacking
            if self._is_starting:
                error = NotNow
            raise error(f'the projector answers {request.text} with "{reply.refusal.value}"')
        if reply.value is None:
            raise Garbled(f"the answer to {request.text} is about something else")
        return reply.value

    async def _read(self, word: str) -> str:
        if self._is_off:
            raise NotNow("in standby only the power is asked for")
        request = Request(word, ASK)
        reply = await self._ask(request)
        # Noise on the line earns "Illegal format" too, so that is believed only the second time.
        may_be_noise = reply.refusal is Refusal.ILLEGAL and word not in self._illegal
        self._illegal.discard(word)
        if reply.refusal is Refusal.ILLEGAL:
            self._illegal.add(word)
        text = self._accepted(request, reply, NotNow if may_be_noise else Unsupported)
        if word not in IDENTITY:
            self._starting_until = -inf
        return text

    def _power_from(self, reply: Reply) -> Power:
        if reply.refusal is Refusal.BLOCKED:  # A W4100i says so in plain standby.
            return Power.WARMING_UP if self._is_starting else Power.STANDBY
        is_on = values.switch(self._accepted(Request(POWER, ASK), reply, NotNow))
        if is_on and self.power is Power.STANDBY and not self._is_starting:  # By its own remote.
            self._starting_until = loop_time() + START_TIME
        return Power.ON if is_on else Power.STANDBY

    def _identify(self, word: str, text: str) -> None:
        part = values.mac(text) if IDENTITY[word] == "mac" else text[:64]
        self.profile.identify(manufacturer="BenQ", **{IDENTITY[word]: part})
        if word == MODEL:
            for key in MENUS.keys() & self.profile.features.keys():
                self._offer(WORDS[key])

    def _decode(self, word: str, text: str) -> Value:
        """Return the value, and offer what it shows the projector to have."""
        feature = FEATURES[word]
        if feature.kind is Kind.CHOICE:
            return self._decode_choice(word, text)
        if feature.kind is Kind.TOGGLE:
            is_on = values.switch(text)
            self._offer(word)
            return is_on
        count = values.hours(text) if feature.kind is Kind.READING else values.number(text)
        self._offer(word)
        offered = self.profile.features[feature.key]
        if feature.kind is Kind.RANGE and not offered.minimum <= count <= offered.maximum:
            low, high = min(offered.minimum, count), max(offered.maximum, count)
            self.profile.offer(replace(offered, minimum=low, maximum=high))
        return count

    def _decode_choice(self, word: str, text: str) -> str:
        key = FEATURES[word].key
        try:
            token = MENUS[key].token(text)
        except BadValue as err:
            raise Garbled(f"{text!r} is no value for {key}") from err
        reported = self._reported(word)
        if token not in reported or key not in self.profile.features:
            self.profile.remember(REPORTED + word, [*reported, token][-REPORTED_LIMIT:])
            self._offer(word)
        return MENUS[key].value(token)

    def _reported(self, word: str) -> list[str]:
        tokens = self.profile.memory.get(REPORTED + word)
        return [str(token) for token in tokens] if isinstance(tokens, list) else []

    def _offer(self, word: str) -> None:
        feature = FEATURES[word]
        if menu := MENUS.get(feature.key):
            tokens = tokens_of(self.profile.identity.model, feature.key) + self._reported(word)
            self.profile.offer(replace(feature, choices=menu.choices(tokens)))
        elif feature.key not in self.profile.features:
            self.profile.offer(feature, *commands.STEPS if feature.key == Key.VOLUME else ())

    async def _write_level(self, word: str, level: int) -> None:
        """Send the number, or step to it on a model that takes no number."""
        stepped = self.profile.memory.get(STEPPED + word)
        if not stepped:
            try:
                await self._command(Request(word, str(level)), BadValue)
            except BadValue:
                if stepped is False:  # It has taken other numbers.
                    raise
            else:
                self.profile.remember(STEPPED + word, False)
                return
        await self._step_level(word, level)

    async def _step_level(self, word: str, level: int) -> None:
        """Count the steps from a fresh reading, so that one whose answer is lost does no harm."""
        start = values.number(await self._read(word))
        step, until = Request(word, "+" if level > start else "-"), loop_time() + STEPPING_TIME
        for _ in range(abs(level - start)):
            if loop_time() > until:
                if values.number(await self._read(word)) == start:
                    raise BadValue(f"the projector goes no further than {start}")
                raise NotNow(f"{word} is still being stepped to {level}")
            await self._command(step)
            self.profile.remember(STEPPED + word, True)
