"""Choices that a protocol numbers, and that a projector cannot be asked to list."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
import re

from .errors import BadValue, Garbled
from .model import Choice, Feature, Key, UnknownCode, Value
from .profile import Profile

# No table comes near this. A higher number is noise, and must not stay in a list for ever.
HIGHEST_CODE = 0x7F


@dataclass(frozen=True, slots=True)
class CodeTable:
    """One model's choices for one key. A number without a name becomes `code_1f`, or an input's."""

    key: str
    usual: Mapping[int, Choice]
    # These have a name, and are listed only once the projector has reported them.
    rare: Mapping[int, Choice] = field(default_factory=dict)
    # How many hex digits a code is written with.
    digits: int = 2

    def choices(self, known: Feature | None) -> tuple[Choice, ...]:
        """Return the usual choices, and those of `known` that the projector has added."""
        added = (self._code(choice.value) for choice in (known.choices if known else ()))
        codes = dict.fromkeys((*self.usual, *added))
        return tuple(self._choice(code) for code in codes if code is not None)

    def encode(self, value: Value) -> int:
        """Return the code of a value."""
        if (code := self._code(value)) is None:
            labels = ", ".join(choice.label for choice in self.usual.values())
            raise BadValue(f"{value} is not one of {labels or 'the reported choices'}")
        return code

    def decode(self, code: int, profile: Profile) -> str:
        """Return the value of a code that was read, and see that the feature lists it."""
        if not self._fits(code):
            raise Garbled(f"{code:X} is no code for {self.key}")
        choice, feature = self._choice(code), profile.features[self.key]
        if choice not in feature.choices:
            others = (other for other in feature.choices if other.value != choice.value)
            profile.offer(replace(feature, choices=(*others, choice)))
        named = code in self.usual or code in self.rare
        return choice.value if named else UnknownCode(choice.value)

    def _fits(self, code: int) -> bool:
        return 0 <= code <= min(HIGHEST_CODE, 16**self.digits - 1)

    def _choice(self, code: int) -> Choice:
        if choice := self.usual.get(code) or self.rare.get(code):
            return choice
        text = f"{code:0{self.digits}X}"
        if self.key == Key.INPUT:
            return Choice(text, f"Input {text}")
        return Choice(f"code_{text.lower()}", f"Code {text}")

    def _code(self, value: Value) -> int | None:
        for code, choice in (*self.usual.items(), *self.rare.items()):
            if choice.value == value:
                return code
        prefix = "" if self.key == Key.INPUT else "code_"
        number = re.fullmatch(rf"{prefix}([0-9A-Fa-f]{{1,2}})", str(value))
        return int(number[1], 16) if number and self._fits(int(number[1], 16)) else None

    def normalise(self, value: Value) -> str:
        """Return a value as `decode` would give it."""
        return self._choice(self.encode(value)).value
