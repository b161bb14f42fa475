"""What one projector has, and how often each thing is asked. No command lists either."""

from collections import Counter
from collections.abc import Iterable, Sequence
import re

from ..driver import Query, Tier
from ..errors import BadValue, Unsupported
from ..model import Choice, Feature, Key, Kind
from ..profile import Profile, shared
from . import commands, values
from .codec import squeeze
from .commands import QUESTIONS, Labels, Question
from .line import BARE

# Of 1440 requests an hour, power, input and shutter take 1080. Some are kept for a start.
HOURLY_REQUESTS = 330
SLOW_COST, COUNTER_COST = 60, 6
# The most codes that are added to one list because the projector was seen to use them.
SEEN_LIMIT = 24
NAME_LIMIT = 40

# Notes in the profile. The last is followed by a key.
HOME, NAMES, SEEN = "home", "memory_names", "seen_"

_CHOICES = (Key.INPUT, Key.PICTURE_MODE, Key.LIGHT_MODE, Key.TEST_PATTERN)
# Offered before any answer, so that a projector that is added in standby can take a scene.
_USUAL = (Key.INPUT, Key.VIDEO_MUTE, Key.FREEZE, Key.PICTURE_MODE)
_HOME_ONLY_MODES = commands.HOME_PICTURE_MODES.keys() - commands.PICTURE_MODES.keys() - {"NOR"}


class Inventory:
    """Derives the features and the queries from what the profile records."""

    def __init__(self, profile: Profile, *, on_a_line: bool) -> None:
        """Home models have only a serial port."""
        self._profile = profile
        self._on_a_line = on_a_line
        # Questions that need a picture, and are refused as though the model lacked them.
        self._unlikely: set[str] = set()
        self.queries: Sequence[Query] = ()
        self.update()

    @property
    def model(self) -> str:
        """The model without `PT-`, or nothing."""
        return squeeze(self._profile.identity.model or "").removeprefix("PT-")

    @property
    def is_home(self) -> bool:
        """Whether it is known to be a PT-AE or PT-AT."""
        return bool(self._profile.memory.get(HOME) or re.match(r"A[ET]\d", self.model))

    @property
    def may_be_home(self) -> bool:
        """Whether nothing tells it from one. Small LCD models look the same at first."""
        identity = self._profile.identity
        return self.is_home or (self._on_a_line and not (identity.model or identity.serial))

    @property
    def is_small(self) -> bool:
        """Whether it is a home or small model, which has no id and may have toggles."""
        return self.is_home or bool(self._on_a_line and self._profile.memory.get(BARE))

    @property
    def power_command(self) -> str:
        """The query that says most about the power state."""
        answered = self._profile.answered
        return next((c for c in commands.RICHER_POWER if c in answered), commands.POWER)

    @property
    def keys(self) -> dict[str, str]:
        """The remote's commands, by name."""
        home = commands.HOME_KEYS if self.may_be_home else {}
        return {**home, **({} if self.is_home else commands.KEYS)}

    def question_for(self, key: str) -> Question:
        """Return the row that reads and sets a key."""
        rows = [row for row in QUESTIONS.values() if row.key == key and row.setter]
        if not rows:
            raise Unsupported(f"this projector has no {key}")
        return next((row for row in rows if row.command in self._profile.answered), rows[0])

    def code(self, key: str, value: str) -> str:
        """Return the projector's code for a choice, which may be given by its label or code."""
        for code, choice in self._choices(key, every=True).items():
            if squeeze(value) in map(squeeze, (choice.value, choice.label, code, *choice.aliases)):
                return code
        if key == Key.INPUT and values.INPUT_CODE.fullmatch(squeeze(value)):
            return squeeze(value)
        raise BadValue(f"{value} is no {key.replace('_', ' ')} of a Panasonic projector")

    def value(self, key: str, code: str) -> str:
        """Return the choice that a code stands for."""
        return code if key == Key.INPUT else _slug(self._labels(key, every=True).get(code, code))

    def answered(self, question: Question, found: object = None) -> None:
        """Take note of an answer, and of the code in it if that is a choice's."""
        profile, key = self._profile, question.key
        revision = profile.revision
        profile.note(profile.answered, question.command)
        if key in _CHOICES and isinstance(found, str):
            seen = self._seen(key)
            if found not in seen:
                profile.remember(SEEN + key, [*seen, found][-SEEN_LIMIT:])
        is_home_mode = key == Key.PICTURE_MODE and found in _HOME_ONLY_MODES
        if self.may_be_home and (is_home_mode or question.command == commands.WAVEFORM):
            profile.remember(HOME, True)
        if profile.revision != revision or question.identity:
            self.update()

    def name_memory(self, number: int, name: str) -> None:
        """Take a lens memory's name. The first is number 0."""
        self._profile.remember(NAMES, {**self._names(), str(number): name[:NAME_LIMIT]})
        self.update()

    def doubt(self, question: Question) -> None:
        """Ask seldom what has never been answered, and cannot be ruled out."""
        if question.command not in self._unlikely:
            self._unlikely.add(question.command)
            self.update()

    def update(self) -> None:
        """Bring the features and the queries up to date."""
        profile = self._profile
        asked = [question for question in QUESTIONS.values() if self._is_asked(question)]
        features = [Feature(Key.POWER, Kind.TOGGLE), *self._blind_features()]
        for question in QUESTIONS.values():
            if (key := question.key) not in (None, Key.POWER) and self.has(question):
                features += self._features(str(key))
        profile.offer(*features)
        profile.withdraw(profile.features.keys() - {feature.key for feature in features})
        self.queries = shared(tuple(self._plan(asked)))

    def has(self, question: Question) -> bool:
        """Whether the projector is taken to have what a question reads."""
        profile = self._profile
        if question.command in profile.answered or question.key == Key.INPUT:
            return True
        if question.command in profile.unsupported:
            return False
        if question.command == commands.SIGNAL:  # Recent models refuse it until there is one.
            return commands.RICHER_POWER[0] in profile.answered
        return question.key in _USUAL

    def _is_asked(self, question: Question) -> bool:
        command, answered = question.command, self._profile.answered
        if command in commands.RICHER_POWER and self.power_command != commands.POWER:
            return False
        if command in answered or question.key == Key.POWER:
            return command != commands.WAVEFORM
        if command == commands.WAVEFORM:
            return self.may_be_home and not self.is_home
        if command == commands.FILTER and self.model.startswith("DZ"):  # There, it is a type.
            return False
        rivals = (q.command for q in QUESTIONS.values() if q.key and q.key == question.key)
        return (
            answered.isdisjoint(rivals)
            and (question.after is None or question.after in answered)
            and (question.home or not self.is_home)
            and not (self.is_small and self.may_be_home and command.startswith("QVX:"))
        )

    def _plan(self, asked: list[Question]) -> Iterable[Query]:
        """Ask as many things every minute as the hour's requests allow, and the rest seldom."""
        lacking = self._profile.unsupported
        polled = [
            q for q in asked if q.tier in (Tier.SLOW, Tier.COUNTER) and q.command not in lacking
        ]
        places = (HOURLY_REQUESTS - COUNTER_COST * len(polled)) // (SLOW_COST - COUNTER_COST)
        unlikely = self._unlikely - self._profile.answered
        slow = [q for q in polled if q.tier is Tier.SLOW and q.command not in unlikely][:places]
        for question in asked:
            key, tier = question.key, question.tier
            keys = {Key.SIGNAL, Key.INPUT_RESOLUTION} if key == Key.SIGNAL else {key} - {None}
            yield Query(
                question.command,
                frozenset(map(str, keys)),
                Tier.COUNTER if tier is Tier.SLOW and question not in slow else tier,
                in_standby=not (question.setter or question.needs_picture),
            )

    def _features(self, key: str) -> Sequence[Feature]:
        if key in _CHOICES:
            choices = tuple(self._choices(key).values())
            return [Feature(key, Kind.CHOICE, choices, affects=commands.AFFECTS.get(key, ()))]
        return commands.SHOWS.get(key) or [Feature(key, Kind.READING)]

    def _blind_features(self) -> Iterable[Feature]:
        """Yield the controls that no query can prove or rule out."""
        memories = tuple(self._choices(Key.LENS_MEMORY).values())
        yield Feature(Key.LENS_MEMORY, Kind.CHOICE, memories, assumed=True)
        yield Feature(Key.REMOTE, Kind.TRIGGER, tuple(Choice(name, name) for name in self.keys))
        if not self.is_small:
            axes = tuple(Choice(axis, axis) for axis in commands.LENS_MOTORS)
            yield Feature(Key.LENS_MOVE, Kind.TRIGGER, axes)

    def _choices(self, key: str, *, every: bool = False) -> dict[str, Choice]:
        """Return the choices by code: those to offer, or `every` one that has a name."""
        if key == Key.INPUT:
            return {code: _input(code) for code in (commands.INPUTS if every else self._inputs())}
        if key == Key.LENS_MEMORY:
            return self._memories()
        labels = self._labels(key, every=every)
        return {code: Choice(_slug(label), label) for code, label in labels.items()}

    def _labels(self, key: str, *, every: bool) -> Labels:
        known: Labels
        if key == Key.PICTURE_MODE:
            known = offered = {**commands.PICTURE_MODES, **commands.HOME_PICTURE_MODES}
            if self.is_home:
                offered = dict(commands.HOME_PICTURE_MODES)
            elif not self.may_be_home:
                offered = dict(commands.PICTURE_MODES)
        else:
            known = commands.TEST_PATTERNS if key == Key.TEST_PATTERN else self._light_modes()
            offered = dict(known)
        seen = {code: known.get(code, f"Code {code}") for code in self._seen(key)}
        return {**(known if every else offered), **seen}

    def _light_modes(self) -> Labels:
        if self.question_for(Key.LIGHT_MODE).command != commands.LAMP_POWER:
            return commands.LASER_MODES
        if self.model.startswith("DZ770"):
            return commands.DZ770_LAMP_MODES
        # The PT-VZ580 tells no model, and alone has a serial number with one unnumbered lamp.
        profile = self._profile
        is_alike = not self.model and profile.identity.serial and "Q$L" in profile.answered
        return commands.VZ580_LAMP_MODES if is_alike or self.model.startswith("VZ58") else {}

    def _inputs(self) -> list[str]:
        seen = self._seen(Key.INPUT)
        codes: list[str] = list(commands.OTHER_INPUTS)
        if self.may_be_home:
            codes = list(commands.HOME_INPUTS if self.is_home else commands.INPUTS)
        if any(code.startswith(commands.DIGITAL_LINK) for code in seen):
            codes += commands.SWITCHER_INPUTS
        if self.model.startswith(("RQ35", "RZ34")):
            codes += commands.SLOT_INPUTS
        return codes + seen

    def _memories(self) -> dict[str, Choice]:
        count = commands.HOME_MEMORIES if self.is_small else len(commands.MEMORY_NAMES)
        names = self._names()
        labels = [names.get(str(n)) or f"Memory {n + 1}" for n in range(count)]
        uses = Counter(map(squeeze, labels))
        # The code is the number that people use, so that "2" is the second memory.
        return {
            str(n): Choice(
                f"memory_{n}",
                label if uses[squeeze(label)] == 1 else f"{label} ({n})",
                () if uses[f"MEMORY{n}"] else (f"Memory {n}",),
            )
            for n, label in enumerate(labels, 1)
        }

    def _seen(self, key: str) -> list[str]:
        codes = self._profile.memory.get(SEEN + key)
        listed = codes if isinstance(codes, list) else ()
        return [c for c in listed if isinstance(c, str) and re.fullmatch(r"[A-Z0-9:,]+", c)]

    def _names(self) -> dict[str, str]:
        names = self._profile.memory.get(NAMES)
        return {n: str(name) for n, name in names.items()} if isinstance(names, dict) else {}


def _slug(label: str) -> str:
    return "_".join(re.findall(r"[a-z0-9]+", label.lower()))


def _input(code: str) -> Choice:
    if names := commands.INPUTS.get(code):
        return Choice(code, names[0], names[1:])
    if not (found := re.fullmatch(r"(?:DL1:|AU(\d),)(...)", code)):
        return Choice(code, code)
    slot, part = found.groups()
    connector = commands.CONNECTORS.get(part[:2])
    name = f"{connector} {part[2]}" if connector else commands.INPUTS.get(part, (part,))[0]
    return Choice(code, f"Slot {slot} {name}" if slot else f"DIGITAL LINK {name}")
