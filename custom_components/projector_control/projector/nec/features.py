"""What a projector has: what NEC lists for its model, and what it has answered for."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from ..model import Choice, Feature, Key, Kind
from . import codes, commands as c
from .faults import PARTS
from .knowledge import NO_SOUND, SOUND, Knowledge
from .models import Input

NAME_LENGTH = 16
# Other controllers leave at least this between commands; NEC gives no figure.
KEY_GAP = 0.1

# Each key's kind, and the command whose listing proves it. Without one, only an answer does.
_PLAIN: dict[str, tuple[Kind, c.Command | None]] = {
    Key.AUDIO_MUTE: (Kind.TOGGLE, c.SOUND_MUTE_ON),
    # 62 models list "on" without "off". They get the switch only if they report its state.
    Key.ONSCREEN_MUTE: (Kind.TOGGLE, c.ONSCREEN_MUTE_OFF),
    Key.SHUTTER: (Kind.TOGGLE, c.SHUTTER_CLOSE),
    Key.EDGE_BLENDING: (Kind.TOGGLE, c.SET_EDGE_BLENDING),
    Key.LENS_LOAD_BY_SIGNAL: (Kind.TOGGLE, c.SET_LENS_OPTION),
    Key.LENS_FORCED_MUTE: (Kind.TOGGLE, c.SET_LENS_OPTION),
    Key.ASPECT: (Kind.CHOICE, c.ADJUST_ASPECT),
    Key.ECO_MODE: (Kind.CHOICE, c.ECO_MODE),
    Key.PIP_MODE: (Kind.CHOICE, c.SET_PIP),
    Key.PIP_POSITION: (Kind.CHOICE, c.SET_PIP),
    Key.PIP_INPUT: (Kind.CHOICE, c.SET_PIP),
    Key.PIP_INPUT_2: (Kind.CHOICE, None),
    Key.PIP_INPUT_3: (Kind.CHOICE, None),
    Key.LENS_PROFILE: (Kind.CHOICE, c.SET_LENS_PROFILE),
    Key.AUDIO_SOURCE: (Kind.CHOICE, c.SET_AUDIO_SOURCE),
    Key.PROJECTOR_NAME: (Kind.TEXT, c.SET_PROJECTOR_NAME),
    Key.LIGHT_HOURS: (Kind.READING, c.LAMP_INFORMATION),
    Key.LIGHT_LIFE: (Kind.READING, c.LAMP_INFORMATION),
    Key.LIGHT_HOURS_2: (Kind.READING, None),
    Key.LIGHT_LIFE_2: (Kind.READING, None),
    Key.FILTER_HOURS: (Kind.READING, c.FILTER_USAGE),
    Key.FILTER_ALARM_HOURS: (Kind.READING, None),
    Key.FILTER_STATUS: (Kind.READING, None),
    Key.CARBON_SAVINGS: (Kind.READING, c.CARBON_SAVINGS),
    Key.CARBON_SAVINGS_OPERATION: (Kind.READING, c.CARBON_SAVINGS),
    Key.HORIZONTAL_FREQUENCY: (Kind.READING, c.INFORMATION_TEXT),
    Key.VERTICAL_FREQUENCY: (Kind.READING, c.INFORMATION_TEXT),
    Key.COVER_OPEN: (Kind.READING, c.COVER_STATUS),
    Key.LENS_MOVING: (Kind.READING, c.LENS_MOTION),
}
# Every model has these.
_COMMON = (
    *(Feature(key, Kind.TOGGLE) for key in (Key.POWER, Key.VIDEO_MUTE, Key.FREEZE)),
    *(Feature(key, Kind.READING) for key in (Key.SIGNAL, Key.FAULTS, *PARTS)),
)
_MUTES = (Key.VIDEO_MUTE, Key.AUDIO_MUTE, Key.ONSCREEN_MUTE)
_LENS = (Key.LENS_MOVING, *codes.POSITIONS)


def features(known: Knowledge, readable: Collection[str]) -> Iterator[Feature]:
    """Yield the projector's features, given the keys that some query reads."""
    for feature in (*_COMMON, _input(known), *_plain(known), *_ranges(known)):
        if feature.key in readable or feature.key == Key.POWER:
            yield feature
        elif feature.kind is not Kind.READING:
            yield replace(feature, assumed=True)
    for feature in _triggers(known):
        yield replace(feature, affects=tuple(key for key in feature.affects if key in readable))


def lens_axes(known: Knowledge) -> list[str]:
    """Return the axes that can be driven."""
    listed = codes.POSITIONS if known.lists(c.LENS_DRIVE) else ()
    return [axis for axis in codes.AXES if axis in listed or known.has(axis)]


def _input(known: Knowledge) -> Feature:
    others = {} if known.model else codes.OTHER_GENERATION
    choices = tuple(_source(item, others.get(item.code)) for item in known.inputs())
    # A change of input ends all three mutes.
    return Feature(Key.INPUT, Kind.CHOICE, choices, affects=_MUTES)


def _source(item: Input, other_code: str | None) -> Choice:
    """Take "HDMI" and "HDMI 1" for the same input, however many the model has."""
    stem = item.label.removesuffix(" 1")
    spellings = [stem, other_code or stem]
    if stem in ("Computer", "HDMI", "DisplayPort", "SDI"):
        spellings.append(f"{stem} 1")
    return Choice(item.code, item.label, tuple(sorted(set(spellings) - {item.label})))


def _plain(known: Knowledge) -> Iterator[Feature]:
    for key, (kind, command) in _PLAIN.items():
        if not (_shown(known, key) or (command and known.lists(command))):
            continue
        if kind is Kind.TEXT:
            yield Feature(key, kind, minimum=1, maximum=NAME_LENGTH)
        elif kind is not Kind.CHOICE:
            yield Feature(key, kind)
        elif slugs := dict.fromkeys(slug for _, slug in codes.codes_for(key, known.model)):
            affects = (Key.LIGHT_OUTPUT,) if key == Key.ECO_MODE else ()
            yield Feature(key, kind, tuple(map(codes.choice, slugs)), affects=affects)


def _shown(known: Knowledge, key: str) -> bool:
    """Whether an answer proves a key. A model without a mute may still report that it is off."""
    if key == Key.AUDIO_MUTE and (known.has(NO_SOUND) or not known.may_have(c.SOUND_MUTE_ON)):
        return False
    return known.has(key) and (key != Key.ONSCREEN_MUTE or known.may_have(c.ONSCREEN_MUTE_ON))


def _ranges(known: Knowledge) -> Iterator[Feature]:
    for key in (*codes.GAINS, *codes.POSITIONS):
        if limits := known.limits(key):
            feature = Feature(key, Kind.RANGE, minimum=limits[0], maximum=limits[1])
            if key in codes.POSITIONS:
                # The lens is still on its way when the position is read back.
                yield replace(feature, inexact=True, affects=(Key.LENS_MOVING,))
            else:
                yield replace(feature, affects=(Key.AUDIO_MUTE,) if key == Key.VOLUME else ())


def _triggers(known: Knowledge) -> Iterator[Feature]:
    if known.may_have(c.REMOTE_KEY):
        keys = tuple(map(codes.choice, codes.REMOTE_KEYS))
        yield Feature(Key.REMOTE, Kind.TRIGGER, keys, gap=KEY_GAP)
    if known.lists(c.ADJUST_VOLUME) or known.has(Key.VOLUME) or known.has(SOUND):
        for key in (Key.VOLUME_UP, Key.VOLUME_DOWN):
            yield Feature(key, Kind.TRIGGER, affects=(Key.VOLUME, Key.AUDIO_MUTE))
    if axes := lens_axes(known):
        yield Feature(Key.LENS_MOVE, Kind.TRIGGER, tuple(map(codes.choice, axes)), affects=_LENS)
        yield Feature(Key.LENS_STOP, Kind.TRIGGER, affects=_LENS)
    # No read shows a lens memory itself, but one shows its options and one its profile.
    for command, witness, buttons in (
        (c.LENS_MEMORY, Key.LENS_LOAD_BY_SIGNAL, codes.LENS_MEMORY),
        (c.REFERENCE_LENS_MEMORY, Key.LENS_PROFILE, codes.REFERENCE_LENS_MEMORY),
    ):
        if known.lists(command) or known.has(witness):
            yield Feature(buttons[0], Kind.TRIGGER, affects=_LENS)
            yield from (Feature(key, Kind.TRIGGER) for key in buttons[1:])
