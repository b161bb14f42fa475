"""The PJLink driver."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ..driver import Driver, Query, Target, Tier
from ..errors import BadValue, NoReply, NotNow, Refused, Unsupported
from ..model import Argument, Feature, Key, Kind, Power, Value, Values, decode_text
from ..profile import Profile
from ..signature import Signature
from . import codec, values
from .commands import (
    BOTH_MUTES,
    CLASS2_KEYS,
    CLASS2_NAMES,
    INPUT_NAME,
    MUTES,
    QUESTIONS,
    STEPS,
    TOGGLES,
    TWO_FORMS,
    Question,
)
from .inputs import CLASS1_CODE, INPUT_LIMIT, input_choices, input_code
from .privacy import PRIVACY
from .session import PORT, Session

# A question that goes unanswered this often while the projector is on, and never was answered.
SILENCES_UNTIL_UNSUPPORTED = 2

# Notes in the profile. The last two are followed by a command's name and by a key.
CLASS, INPUT_NAMES, FORM, COMBINED = "class", "input_names", "form_", "combined_"

_CLEARED_BY_SWITCHING = (Key.VIDEO_MUTE, Key.AUDIO_MUTE, Key.FREEZE)
_CLASS_QUERIES = {
    level: tuple(question.query for question in QUESTIONS.values() if question.level <= level)
    for level in (1, 2)
}


class PJLinkDriver(Driver):
    """A projector or display that speaks PJLink Class 1 or Class 2."""

    protocol = "pjlink"
    label = "PJLink"
    default_port = PORT
    signature = Signature(rank=10, greets=True, built_in="pjlink", leads=True)
    privacy = PRIVACY

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        """Offer what Class 1 has, and whatever the stored class adds."""
        super().__init__(target, profile)
        self._session = Session(
            target.host or "", target.port or PORT, target.password, self.profile
        )
        self._silences: Counter[str] = Counter()
        # The input, the mutes and freeze, as last read.
        self._seen: dict[str, Value] = {}
        self._queries: Sequence[Query] = ()
        self.profile.offer(Feature(Key.POWER, Kind.TOGGLE))
        if Key.INPUT not in self.profile.features:
            self.profile.offer(Feature(Key.INPUT, Kind.CHOICE))
        if "AVMT" not in self.profile.unsupported:
            self._offer_mutes()
        self._apply_class()

    def queries(self) -> Sequence[Query]:
        """Return the questions of this projector's class, and one for each input's name."""
        return self._queries

    async def read(self, query: Query) -> Values:
        """Ask one question."""
        try:
            if question := QUESTIONS.get(query.name):
                return await self._read(question)
            await self._read_input_name(query.name[-2:])
        except NoReply as err:
            self._count_silence(query, err)
            raise
        return {}

    def normalise(self, key: str, value: Value) -> Value:
        """Take `DIGITAL 2` even from a projector that has not listed its inputs yet."""
        return input_code(str(value)) if key == Key.INPUT else value

    async def write(self, key: str, value: Value) -> None:
        """Set a value. Any reply but an error is acceptance: Optoma's UHD series says 0 for OK."""
        if key == Key.INPUT:
            await self._write_input(input_code(str(value)))
        elif key in MUTES:
            await self._write_mute(key, bool(value))
        elif key in TOGGLES and TOGGLES[key][0] <= self._class:
            await self._send(*TOGGLES[key], "1" if value else "0")
        else:
            raise Unsupported(f"this projector has no {key}")

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Step a volume. Only a refusal can show that there is no speaker or microphone."""
        if key not in STEPS or self._class < 2:
            raise Unsupported(f"this projector has no {key}")
        name, parameter = STEPS[key]
        try:
            await self._send(2, name, parameter)
        except Unsupported:
            if self.power is Power.ON:
                self.profile.note(self.profile.unsupported, name)
                self.profile.withdraw([step for step in STEPS if STEPS[step][0] == name])
            raise

    async def send_raw(self, command: str) -> str:
        """Send `%1POWR ?`, or just `POWR ?`, and return the whole reply."""
        level, name, parameter = codec.parse_command(command)
        level = level or (2 if name in CLASS2_NAMES else self._form(name))
        reply = await self._session.ask(codec.encode(level, name, parameter))
        return decode_text(reply.line)

    async def hang_up(self) -> None:
        """Free the projector's socket."""
        await self._session.close()

    def lacks(self, query: Query) -> None:
        """Withdraw what the query would read. An Optoma switches inputs that it will not tell."""
        self.profile.withdraw(query.keys - {Key.POWER, Key.INPUT})

    @property
    def _class(self) -> int:
        return 2 if self.profile.memory.get(CLASS) == 2 else 1

    @property
    def _input_codes(self) -> list[str]:
        return [choice.value for choice in self.profile.features[Key.INPUT].choices]

    @property
    def _input_names(self) -> dict[str, str]:
        names = self.profile.memory.get(INPUT_NAMES)
        return {code: str(name) for code, name in names.items()} if isinstance(names, dict) else {}

    async def _send(self, level: int, name: str, parameter: str) -> bytes:
        request = codec.encode(level, name, parameter)
        return (await self._session.ask(request, repeatable=parameter[0] == "?")).accepted()

    def _form(self, name: str) -> int:
        """Return the class to use for a command of Class 1."""
        richer = name in TWO_FORMS and self.profile.memory.get(FORM + name) != 1
        return self._class if richer else 1

    async def _send_either_form(self, name: str, parameter: str) -> bytes:
        """Use the Class 2 form, unless the projector's claim to it turns out to be false."""
        if self._form(name) == 1:
            return await self._send(1, name, parameter)
        try:
            raw, level = await self._send(2, name, parameter), 2
        except (Unsupported, NoReply) as err:
            proven = self.profile.memory.get(FORM + name) == 2
            if isinstance(err, NoReply) and (proven or parameter != "?"):
                raise
            raw, level = await self._send(1, name, parameter), 1
        self.profile.remember(FORM + name, level)
        return raw

    async def _read(self, question: Question) -> Values:
        name = question.query.name
        try:
            if name in TWO_FORMS:
                raw = await self._send_either_form(name, "?")
            else:
                raw = await self._send(question.level, name, "?")
        except NotNow:
            if question.provisional:
                self.profile.offer(*question.shows)
            raise
        if question.decode:
            found = question.decode(raw)
            self._learn(question, found)
            return found
        if question.identity:
            self.profile.identify(**{question.identity: values.text(raw)})
        elif name == "CLSS":
            self.profile.remember(CLASS, values.pjlink_class(raw) or self._class)
            self._apply_class()
        elif codes := values.input_codes(raw):
            self._list_inputs(codes)
        return {}

    async def _read_input_name(self, code: str) -> None:
        name = ""
        with suppress(BadValue):  # It has no name for an input that it does not list.
            name = values.text(await self._send(2, INPUT_NAME, f"?{code}"))
        self.profile.remember(INPUT_NAMES, {**self._input_names, code: name})
        self._list_inputs(self._input_codes)

    def _count_silence(self, query: Query, err: NoReply) -> None:
        """Give up on a question that the projector ignores, as NEC's NP3250 does all of Class 2."""
        if self.power is not Power.ON or query.tier is Tier.FAST:
            return
        if query.name not in self.profile.answered:
            self._silences[query.name] += 1
            if self._silences[query.name] >= SILENCES_UNTIL_UNSUPPORTED:
                raise Unsupported(f"the projector never answers {query.name}") from err

    def _learn(self, question: Question, found: Values) -> None:
        """Offer what an answer shows the projector to have."""
        name, features = question.query.name, self.profile.features
        if not features.keys() >= found.keys():
            if name == "AVMT":
                self._offer_mutes()
            else:
                self.profile.offer(*question.shows or (Feature(k, Kind.READING) for k in found))
        if name not in ("INPT", "AVMT", "FREZ") or found.items() <= self._seen.items():
            return
        self._seen.update(found)
        if name == "INPT":
            self._list_inputs(self._input_codes)
            return
        # A Hitachi unmutes when its input changes. What is not on needs no second look.
        affects = tuple(key for key in _CLEARED_BY_SWITCHING if self._seen.get(key))
        self.profile.offer(replace(features[Key.INPUT], affects=affects))

    def _apply_class(self) -> None:
        if self._class == 2:
            lacking = self.profile.unsupported
            self.profile.offer(
                *(Feature(key, Kind.TRIGGER) for key in STEPS if STEPS[key][0] not in lacking)
            )
        else:
            self.profile.withdraw(CLASS2_KEYS)
        self._list_queries()

    def _list_inputs(self, codes: list[str]) -> None:
        """Offer these inputs and the current one, which a Panasonic's list can leave out."""
        codes = codes[:INPUT_LIMIT]
        if isinstance(current := self._seen.get(Key.INPUT), str) and current not in codes:
            codes.append(current)
        choices = input_choices(codes, self._input_names)
        self.profile.offer(replace(self.profile.features[Key.INPUT], choices=choices))
        self._list_queries()

    def _list_queries(self) -> None:
        codes = self._input_codes if self._class == 2 else ()
        names = (Query(f"{INPUT_NAME} {code}", frozenset(), Tier.ONCE) for code in codes)
        self._queries = (*_CLASS_QUERIES[self._class], *names)

    async def _write_input(self, code: str) -> None:
        if CLASS1_CODE.fullmatch(code):
            await self._send_either_form("INPT", code)
        else:
            await self._send(self._class, "INPT", code)

    def _is_combined(self, key: str) -> bool:
        return bool(self.profile.memory.get(COMBINED + key)) and not self._blanks_alone

    @property
    def _blanks_alone(self) -> bool:
        """Whether it has accepted a mute of the picture alone."""
        return self.profile.memory.get(COMBINED + Key.VIDEO_MUTE) is False

    def _offer_mutes(self) -> None:
        for key in MUTES:
            others = tuple(other for other in MUTES if other != key and self._is_combined(key))
            self.profile.offer(Feature(key, Kind.TOGGLE, affects=others))

    async def _write_mute(self, key: str, muted: bool) -> None:
        """Mute picture or sound, or both where there is no other way (Epson, Panasonic)."""
        flag = "1" if muted else "0"
        if not self._is_combined(key) and await self._mute_one(key, flag):
            return
        if key == Key.AUDIO_MUTE and self._blanks_alone:
            # ERR2 is also the answer of a projector without sound, whose picture `31` would blank.
            if muted:
                raise Unsupported("the projector has no sound to mute")
            return
        await self._send(1, "AVMT", BOTH_MUTES + flag)
        self.profile.remember(COMBINED + key, True)
        self._offer_mutes()
        if not muted and not self._is_combined(Key.AUDIO_MUTE):
            await self._finish_unmuting()

    async def _mute_one(self, key: str, flag: str) -> bool:
        """Set the picture's or the sound's own mute. Return whether the projector has that."""
        try:
            await self._send(1, "AVMT", MUTES[key] + flag)
        except BadValue:
            return False
        except Unsupported:
            if self.power is not Power.ON:
                raise
            return False
        if key == Key.VIDEO_MUTE:
            self.profile.remember(COMBINED + key, False)
            self._offer_mutes()
        return True

    async def _finish_unmuting(self) -> None:
        """Unmute the sound too, which an Optoma leaves muted, unless it was muted on its own."""
        if self._seen.get(Key.AUDIO_MUTE) and not self._seen.get(Key.VIDEO_MUTE):
            return
        with suppress(Refused):
            await self._send(1, "AVMT", MUTES[Key.AUDIO_MUTE] + "0")
