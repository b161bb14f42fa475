"""What to ask a projector, and how often."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from ..driver import Query, Tier
from ..model import Key
from . import codes, commands as c
from .faults import PARTS
from .knowledge import NO_BASIC_INFORMATION, NO_SOUND, Knowledge

_MUTES = (Key.VIDEO_MUTE, Key.AUDIO_MUTE, Key.ONSCREEN_MUTE)
# These report freeze as off, whatever it is.
_BLIND_TO_FREEZE = ("NP4100", "PX620X")


@dataclass(frozen=True, slots=True)
class Question:
    """A query, with its request. `item` is the key or axis that the request's parameters name."""

    query: Query
    request: c.Request
    item: str = ""


def questions(known: Knowledge, moving: Collection[str]) -> Iterator[Question]:
    """Yield what is worth asking, in order. `moving` holds the lens keys that are changing."""
    for question in (
        *_status(known),
        *_identity(known),
        *_health(known),
        *_settings(known),
        *_lens(known, moving),
    ):
        query = question.query
        if Key.POWER in query.keys or query.name not in known.profile.unsupported:
            yield question


def _whole(request: c.Request, tier: Tier, *keys: str, in_standby: bool = True) -> Question:
    return Question(Query(request.command.number, frozenset(keys), tier, in_standby), request)


def _item(request: c.Request, tier: Tier, key: str, *, in_standby: bool = True) -> Question:
    query = Query(f"{request.command.number} {key}", frozenset([key]), tier, in_standby)
    return Question(query, request, key)


def _trial(
    request: c.Request, item: str, tier: Tier = Tier.ONCE, *, in_standby: bool = True
) -> Question:
    """Return a question that only finds out whether the projector has something."""
    query = Query(f"{request.command.number} has {item}", frozenset(), tier, in_standby)
    return Question(query, request, item)


def _status(known: Knowledge) -> Iterator[Question]:
    if known.has(NO_BASIC_INFORMATION):
        yield _whole(c.RUNNING_STATUS(), Tier.FAST, Key.POWER)
        yield _whole(c.INPUT_STATUS(), Tier.FAST, Key.INPUT, Key.SIGNAL, in_standby=False)
        yield _whole(c.MUTE_STATUS(), Tier.FAST, *_MUTES, in_standby=False)
        return
    freeze = () if known.model and known.model.name in _BLIND_TO_FREEZE else (Key.FREEZE,)
    keys = (Key.POWER, Key.INPUT, Key.SIGNAL, *_MUTES, *freeze)
    yield _whole(c.BASIC_INFORMATION(), Tier.FAST, *keys)


def _identity(known: Knowledge) -> Iterator[Question]:
    for command in (c.MODEL_TYPE, c.MODEL_NAME, c.SERIAL_NUMBER, c.MAC_ADDRESS):
        yield _whole(command(), Tier.IDENTITY)
    yield _trial(c.PROJECTOR_NAME(), Key.PROJECTOR_NAME, Tier.IDENTITY)
    if known.has(Key.PROJECTOR_NAME):
        yield _item(c.PROJECTOR_NAME(), Tier.COUNTER, Key.PROJECTOR_NAME)
    yield _whole(c.SETTINGS(), Tier.ONCE)
    yield _whole(c.FIRMWARE(), Tier.ONCE)


def _health(known: Knowledge) -> Iterator[Question]:
    """Yield the readings. They are tried on every model, since NEC's lists understate them."""
    lamp_hours = _item(c.LAMP_INFORMATION(0, 1), Tier.COUNTER, Key.LIGHT_HOURS)
    filter_keys = (Key.FILTER_HOURS, Key.FILTER_ALARM_HOURS, Key.FILTER_STATUS)
    filter_usage = _whole(c.FILTER_USAGE(), Tier.COUNTER, *filter_keys)
    yield lamp_hours
    yield filter_usage
    yield _whole(c.ERROR_STATUS(), Tier.SLOW, Key.FAULTS, *PARTS)
    yield _item(c.LAMP_INFORMATION(0, 4), Tier.COUNTER, Key.LIGHT_LIFE)
    if known.has(Key.LIGHT_HOURS_2):
        yield _item(c.LAMP_INFORMATION(1, 1), Tier.COUNTER, Key.LIGHT_HOURS_2)
        yield _item(c.LAMP_INFORMATION(1, 4), Tier.COUNTER, Key.LIGHT_LIFE_2)
    else:
        yield _trial(c.LAMP_INFORMATION(1, 1), Key.LIGHT_HOURS_2)
    # 037 names the series, and has both counters for a model that lacks their own commands.
    counters = [
        key
        for key, question in ((Key.LIGHT_HOURS, lamp_hours), (Key.FILTER_HOURS, filter_usage))
        if question.query.name in known.profile.unsupported
    ]
    yield _whole(c.INFORMATION(), Tier.ONCE)
    if counters:
        yield Question(Query("037 hours", frozenset(counters), Tier.COUNTER), c.INFORMATION())
    for code, key in enumerate((Key.CARBON_SAVINGS, Key.CARBON_SAVINGS_OPERATION)):
        yield _item(c.CARBON_SAVINGS(code), Tier.COUNTER, key)
    yield _item(c.COVER_STATUS(), Tier.SLOW, Key.COVER_OPEN)
    for code, key in ((3, Key.HORIZONTAL_FREQUENCY), (4, Key.VERTICAL_FREQUENCY)):
        yield _item(c.INFORMATION_TEXT(code, 1), Tier.SLOW, key, in_standby=False)


def _settings(known: Knowledge) -> Iterator[Question]:
    if known.may_have(c.ECO_MODE):
        yield _item(c.ECO_MODE(), Tier.SLOW, Key.ECO_MODE)
    gains = list(codes.PICTURE_GAINS)
    if known.may_have(c.ADJUST_VOLUME) and not known.has(NO_SOUND):
        gains.insert(0, Key.VOLUME)
    if known.may_have(c.ADJUST_LIGHT):
        gains.append(Key.LIGHT_OUTPUT)
    for key in gains:
        # In standby an M311X gives true limits and false values.
        request = c.GAIN(codes.GAINS[key], 0, 0)
        yield _item(request, Tier.SLOW, key, in_standby=known.limits(key) is None)
    if known.may_have(c.ADJUST_ASPECT):
        # The manual has no way to read the aspect. Until this one works, the state is assumed.
        request = c.GAIN(codes.GAINS[Key.ASPECT], 0, 0)
        if known.has(Key.ASPECT):
            yield _item(request, Tier.SLOW, Key.ASPECT, in_standby=False)
        else:
            yield _trial(request, Key.ASPECT, in_standby=False)
    # An installer sets these once, so they are not worth a request a minute each.
    if known.may_have(c.PIP):
        for key, code in codes.PIP_ITEMS.items():
            yield _item(c.PIP(code), Tier.SLOW if key == Key.PIP_INPUT else Tier.COUNTER, key)
    if known.may_have(c.EDGE_BLENDING):
        yield _item(c.EDGE_BLENDING(), Tier.COUNTER, Key.EDGE_BLENDING)


def _lens(known: Knowledge, moving: Collection[str]) -> Iterator[Question]:
    reads = []
    if known.may_have(c.LENS_MOTION):
        reads.append(_item(c.LENS_MOTION(), Tier.SLOW, Key.LENS_MOVING))
    if known.may_have(c.LENS_POSITION):
        for axis, code in codes.AXES.items():
            request = c.LENS_POSITION(code, 0)
            placed = axis in codes.POSITIONS
            reads.append(_item(request, Tier.COUNTER, axis) if placed else _trial(request, axis))
    for read in reads:
        if read.query.keys and read.item in moving and known.has(read.item):
            name = f"{read.query.name} in motion"
            yield replace(read, query=Query(name, read.query.keys, Tier.FAST, in_standby=False))
        yield read
    if known.may_have(c.LENS_OPTION):
        for key, code in codes.LENS_OPTIONS.items():
            yield _item(c.LENS_OPTION(code), Tier.COUNTER, key)
    if known.may_have(c.LENS_PROFILE):
        yield _item(c.LENS_PROFILE(), Tier.COUNTER, Key.LENS_PROFILE)
