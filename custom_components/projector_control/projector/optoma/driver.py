"""The Optoma driver."""

import asyncio
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
import re

from ..driver import Driver, Query, Target, Tier
from ..errors import BadValue, Garbled, Inactive, NoReply, NotNow, Refused, Unreachable, Unsupported
from ..link import loop_time
from ..model import Argument, Feature, Key, Kind, Power, Value, Values, parse_mac
from ..profile import Profile
from ..signature import Signature
from ..traits import Login, Pace
from . import commands
from .choices import FAMILIES, MENUS, Numbering
from .codec import PIN, Request, Said, parse_command
from .commands import FEATURES, QUERIES, QUESTIONS, SETS, Question, Read
from .events import Events
from .privacy import PRIVACY
from .probe import Probe
from .session import BAUD_RATES, GAP, PORT, Session

# `F` gives no reason. For this long after a start, or a change of input, it proves nothing.
START_TIME, SWITCH_TIME = 90.0, 10.0
# A read that has never been answered is given up after this many refusals while all is steady.
REFUSALS_UNTIL_UNSUPPORTED = 3
PROBE_LIMIT = 7.5

# Notes in the profile. The last is followed by a query's name.
CONTROL_ID, FORM = "control_id", "form_"


class OptomaDriver(Driver):
    """An Optoma projector."""

    protocol = "optoma"
    label = "Optoma"
    default_port = PORT
    baud_rates = BAUD_RATES
    control_ids = range(100)
    families = FAMILIES
    signature = Signature(rank=20, common_port=True, factory_rates=2, companion=True)
    # There is no login, but "on" carries the security PIN.
    login = Login(exposed=True)
    privacy = PRIVACY
    pace = Pace(gap=GAP, reconnect_gap=GAP, deaf_after_change=START_TIME, retry_on_after=2)

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        """Offer the usual controls: no command tells which a model has."""
        super().__init__(target, profile)
        self._events = Events()
        self._session = session = Session(target, self._on_event, self._events.lose_track)
        session.familiar = bool(self.profile.answered or self.profile.identity.manufacturer)
        if target.control_id is None and self.profile.memory.get(CONTROL_ID) == 1:
            session.control_id = 1
        self._numberings = {key: Numbering(key, self.profile, target.family) for key in MENUS}
        self._unsettled_until = -inf
        # By query: tries with no read known to work, and refusals while all was steady.
        self._tries: Counter[str] = Counter()
        self._refusals: Counter[str] = Counter()
        known = self.profile.features.keys() | self.profile.unsupported
        self.profile.offer(*(feature for key, feature in FEATURES.items() if key not in known))
        for key in MENUS:
            self._offer_choices(key)

    def queries(self) -> Sequence[Query]:
        """Return the questions."""
        return QUERIES

    async def read(self, query: Query) -> Values:
        """Ask one question."""
        name = query.name
        text = await self._answer(QUESTIONS[name])
        if name == Key.POWER:
            return self._events.read(text == "1", loop_time())
        if not query.keys:
            self._identify(name, text)
            return {}
        found = self._decode(name, text)
        features = self.profile.features
        self.profile.offer(*(Feature(key, Kind.READING) for key in found if key not in features))
        if features.get(name, FEATURES[Key.POWER]).assumed:  # New firmware has brought the read.
            self.profile.offer(replace(self.profile.features[name], assumed=False))
        return found

    def normalise(self, key: str, value: Value) -> Value:
        """Refuse a choice for which no number is known."""
        return self._numberings[key].row(str(value)).value if key in MENUS else value

    async def write(self, key: str, value: Value) -> None:
        """Set a value."""
        if key not in SETS:
            raise Unsupported(f"this projector has no control for {key}")
        if numbering := self._numberings.get(key):
            await self._command(Request(SETS[key], str(numbering.encode(str(value)))))
            numbering.accepted(str(value))
            if key == Key.INPUT:
                self._unsettle(SWITCH_TIME)
        elif not isinstance(value, int | float):
            raise BadValue(f"{value!r} is no value for {key}")
        elif key == Key.POWER:
            await self._write_power(bool(value))
        elif key == Key.FREEZE and not value:
            await self._command(Request(SETS[key], "0"), Request(SETS[key], "2"))  # The ES515's.
        else:
            await self._command(Request(SETS[key], str(round(value))))

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Press a key, or step the volume."""
        table, name = (
            (commands.REMOTE_KEYS, argument) if key == Key.REMOTE else (commands.VOLUME_STEPS, key)
        )
        if str(name) not in table:
            raise Unsupported(f"this projector has no {name}")
        await self._command(table[str(name)])

    async def send_raw(self, command: str) -> str:
        """Send `~00124 1`, or just `124 1`, and return the reply without any prompt."""
        request = parse_command(command)
        is_read = commands.check_raw(request)
        # A number that is not known here may be answered with a value too.
        is_set = not is_read and request.number in (*SETS.values(), 1, 140)
        return (await self._session.ask(request, None if is_set else lambda _text: True)).text

    async def hang_up(self) -> None:
        """Keep the connection: faults are told only to whoever is listening."""

    async def close(self) -> None:
        """End the connection."""
        await self._session.close()

    def lacks(self, query: Query) -> None:
        """Keep a control that cannot be read, and show its last value."""
        super().lacks(query)
        if feature := self.profile.features.get(query.name):
            self.profile.offer(replace(feature, assumed=True))

    def wake_hint(self) -> str | None:
        """Name the setting that keeps the network alive in standby."""
        return None if self.target.device else "Power mode (standby): Active or Communications"

    async def probe(self) -> None:
        """Listen, ask for the power, and then ask who it is for as long as time allows."""
        session, target, found = self._session, self.target, False
        session.familiar = False
        probe = Probe(
            session, is_serial=bool(target.device), may_change_id=target.control_id is None
        )
        with suppress(TimeoutError):
            async with asyncio.timeout(PROBE_LIMIT):
                if await probe.run() is commands.SUMMARY_READ:
                    self.profile.remember(FORM + Key.POWER, 1)
                found = True
                self.profile.identify(manufacturer="Optoma")
                if target.control_id is None:
                    self.profile.remember(CONTROL_ID, session.control_id)
                with suppress(Unreachable):
                    for query in (query for query in QUERIES if query.tier is Tier.IDENTITY):
                        with suppress(Refused, Garbled):
                            await self.read(query)
        if not found:
            raise NoReply("no reply in time")

    @property
    def _is_unsettled(self) -> bool:
        until = max(self._unsettled_until, self._events.started_at + START_TIME)
        return self.power is Power.WARMING_UP or loop_time() < until

    def _unsettle(self, seconds: float) -> None:
        self._unsettled_until = max(self._unsettled_until, loop_time() + seconds)

    def _on_event(self, number: int) -> None:
        if values := self._events.hear(number, loop_time()):
            self.on_push(values)

    async def _passes(self, *forms: Request) -> bool:
        """Send each form of a set until one is accepted."""
        for request in forms:
            if (await self._session.ask(request, None)).said is Said.PASSED:
                return True
        return False

    async def _command(self, *forms: Request) -> None:
        if not await self._passes(*forms):
            raise Inactive(f"the model lacks {forms[0]}, or it does not suit the present signal")

    async def _write_power(self, on: bool) -> None:
        forms = [Request(SETS[Key.POWER], str(int(on)))]
        if on and PIN.fullmatch(self.target.password or ""):
            forms.insert(0, replace(forms[0], pin=self.target.password))
        if not await self._passes(*forms):
            raise NotNow("the projector refuses to switch: it may be warming up or cooling down")
        if on and self.power is not Power.ON:
            self._unsettle(START_TIME)

    async def _answer(self, question: Question) -> str:
        """Return the text of the value, from whichever of the question's reads this model has."""
        name, reads = question.query.name, question.reads
        known = self.profile.memory.get(FORM + name)
        if isinstance(known, int) and 0 <= known < len(reads):
            reads = (reads[known],)
        else:
            # All of them the first time. After that one for each call, in turn.
            if turn := self._tries[name]:
                reads = (reads[turn % len(reads)],)
            self._tries[name] += 1
        for read in reads:
            if (text := await self._read(read)) is not None:
                self.profile.remember(FORM + name, question.reads.index(read))
                return text
        if known:  # The better read may have been refused only for a moment.
            self.profile.remember(FORM + name, None)
        if self.power is Power.ON and not (self._is_unsettled or question.needs_picture):
            self._refusals[name] += 1
        never = name != Key.POWER and name not in self.profile.answered
        if never and self._refusals[name] >= REFUSALS_UNTIL_UNSUPPORTED * len(question.reads):
            raise Unsupported(f"the projector never tells its {name}")
        raise NotNow(f"the projector does not tell its {name} now")

    async def _read(self, read: Read) -> str | None:
        """Return the value's text, or None for a refusal."""
        line = await self._session.ask(read.request, lambda text: read.find(text) is not None)
        if line.said is not Said.VALUE:
            return None
        text = read.find(line.value)
        in_standby = commands.SUMMARY_READ.find(line.value) == "0"
        if text is None and not in_standby:
            raise Garbled(f"the reply does not fit {read.request}")
        return text

    def _identify(self, part: str, text: str) -> None:
        if part == "mac":
            text = parse_mac(text.replace("_", ":")) or ""
        elif part == "serial" and len(set(text)) == 1:  # A blank one would join two projectors.
            text = ""
        self.profile.identify(manufacturer="Optoma", **{part: text})

    def _decode(self, key: str, text: str) -> Values:
        if numbering := self._numberings.get(key):
            value = numbering.decode(int(text))
            self._offer_choices(key)
            return {key: value}
        if key == Key.SIGNAL:
            present = bool(re.search(r"[1-9]|GA$", text))
            return {key: present, Key.INPUT_RESOLUTION: text if present else None}
        if key in (Key.VIDEO_MUTE, Key.AUDIO_MUTE):
            return {key: text == "1"}
        number = float(text) if "." in text else int(text)
        if key in commands.LEVELS and not 0 <= number <= 50:
            low, high = (-50, 50) if number < 0 else (0, 100)
            self.profile.offer(replace(FEATURES[key], minimum=low, maximum=high))
        if key == Key.LIGHT_HOURS and not number and self.power is not Power.ON:
            return {key: None}
        return {key: number}

    def _offer_choices(self, key: str) -> None:
        feature = self.profile.features.get(key, FEATURES[key])
        self.profile.offer(replace(feature, choices=self._numberings[key].choices))
