"""What a projector's joins mean."""

from collections.abc import Container
import re

from ..model import Choice, Feature, Key, Kind, Power, Value, parse_mac
from .frames import Join, Signal

# The join for on and the join for off. Each is pressed to command, and is high while it holds.
TOGGLES: dict[str, tuple[int, int]] = {
    Key.POWER: (5, 6),
    Key.VIDEO_MUTE: (5103, 5104),
    Key.FREEZE: (5105, 5106),
    Key.AUDIO_MUTE: (5117, 5118),
}
STEPS: dict[str, int] = {Key.VOLUME_UP: 5115, Key.VOLUME_DOWN: 5116}
REMOTE_KEYS = {
    "menu": 5150,
    "up": 5151,
    "down": 5152,
    "left": 5153,
    "right": 5154,
    "back": 5155,
    "enter": 5156,
    "source": 6000,
}
# The serial join names the slot, and the digital one selects it. Slots differ by model.
SOURCE_SLOTS = range(5070, 5085)

# Analog. Its scale is unconfirmed, so it only shows that there is a volume to step.
VOLUME_LEVEL = 5012

# Serial. Two other joins hold lamp hours too, and disagree on the InFocus IN2128HDx.
LIGHT_HOURS = 5
SOURCE_NAME = 5010
MAC = 5044
NAME = 5050
FIRMWARE = 5056

KEYS = frozenset((*TOGGLES, Key.INPUT, Key.LIGHT_HOURS))


def is_kept(number: int) -> bool:
    """Whether a join is in the ranges that projectors use. Keeping no others bounds memory."""
    return 1 <= number <= 255 or 5000 <= number <= 6000


class Joins:
    """The latest value of each join that has appeared on one connection."""

    def __init__(self) -> None:
        self._values: dict[tuple[Signal, int], bool | int | str] = {}

    def update(self, join: Join) -> None:
        """Take in one join. The order of arrival is kept."""
        if is_kept(join.number):
            self._values.pop((join.signal, join.number), None)
            self._values[join.signal, join.number] = join.value

    def get(self, signal: Signal, number: int) -> bool | int | str | None:
        """Return a join's value, or None if it has not appeared."""
        return self._values.get((signal, number))

    @property
    def is_projector(self) -> bool:
        """Whether these are a projector's joins. A Crestron processor has the same port.

        The power joins prove nothing: on a processor, 5 and 6 can be any pair of buttons.
        """
        return any(self._text(number) for number in (SOURCE_NAME, MAC, FIRMWARE, *SOURCE_SLOTS))

    def identity(self) -> dict[str, str | None]:
        """Return the parts of the identity. No join is known for make or model."""
        return {
            "name": self._text(NAME),
            "mac": parse_mac(self._text(MAC)),
            "firmware": self._text(FIRMWARE),
        }

    def features(self) -> list[Feature]:
        """Return the features whose joins have appeared."""
        found = [Feature(key, Kind.TOGGLE) for key in TOGGLES if self._toggle(key) is not None]
        if sources := self._sources():
            found.append(Feature(Key.INPUT, Kind.CHOICE, sources))
        if self._light_hours() is not None:
            found.append(Feature(Key.LIGHT_HOURS, Kind.READING))
        # The Dell S300wi takes volume steps, and reports only the level.
        has_level = self.get(Signal.ANALOG, VOLUME_LEVEL) is not None
        found += [Feature(k, Kind.TRIGGER) for k, n in STEPS.items() if has_level or self._has(n)]
        if keys := [name for name, number in REMOTE_KEYS.items() if self._has(number)]:
            choices = tuple(Choice(name, name.capitalize()) for name in keys)
            found.append(Feature(Key.REMOTE, Kind.TRIGGER, choices))
        return found

    def values(self) -> dict[str, Value]:
        """Return the values that are known."""
        values: dict[str, Value] = {key: self._toggle(key) for key in TOGGLES}
        if (on := values[Key.POWER]) is not None:
            values[Key.POWER] = Power.ON if on else Power.STANDBY
        values[Key.INPUT] = self._source()
        values[Key.LIGHT_HOURS] = self._light_hours()
        return {key: value for key, value in values.items() if value is not None}

    def _has(self, number: int) -> bool:
        return (Signal.DIGITAL, number) in self._values

    def _text(self, number: int) -> str:
        return str(self.get(Signal.SERIAL, number) or "")

    def _toggle(self, key: str) -> bool | None:
        on, off = (self.get(Signal.DIGITAL, number) for number in TOGGLES[key])
        if on and off:  # One was raised without the other being lowered, so the later holds.
            return self._last_raised(TOGGLES[key]) == TOGGLES[key][0]
        if on is not None:
            return bool(on)
        return None if off is None else not off

    def _sources(self) -> tuple[Choice, ...]:
        labels: dict[str, int] = {}
        for slot in SOURCE_SLOTS:
            if name := self._text(slot):
                labels[f"{name} ({slot})" if name in labels else name] = slot
        return tuple(Choice(str(slot), label) for label, slot in labels.items())

    def _last_raised(self, numbers: Container[int]) -> int | None:
        for (signal, number), high in reversed(self._values.items()):
            if signal is Signal.DIGITAL and number in numbers and high:
                return number
        return None

    def _source(self) -> str | None:
        if slot := self._last_raised(SOURCE_SLOTS):
            return str(slot)
        # Only the Dell is known to report every slot's digital join.
        name = self._text(SOURCE_NAME)
        return next((source.value for source in self._sources() if source.label == name), None)

    def _light_hours(self) -> int | None:
        digits = re.fullmatch(r"([0-9]{1,6})[^0-9]*", self._text(LIGHT_HOURS))
        return int(digits[1]) if digits else None
