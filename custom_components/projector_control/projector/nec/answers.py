"""From the payload of a reply to values, and to what it shows about the projector."""

from collections.abc import Callable

from ..model import Health, Key, Power, Value, parse_mac
from . import codes, commands as c, replies
from .faults import decode_faults
from .knowledge import NO_SOUND, SOUND, Knowledge
from .questions import Question

type Found = dict[str, Value]


class Interpreter:
    """Reads one projector's answers."""

    def __init__(self, known: Knowledge) -> None:
        self._known = known
        self._power: Power | None = None
        self._filter_due = False
        self._readers: dict[c.Command, Callable[[bytes, str], Found | None]] = {
            c.BASIC_INFORMATION: lambda d, _: self._status(
                replies.basic_information(d, self._power)
            ),
            c.RUNNING_STATUS: lambda d, _: self._status(replies.running_status(d, self._power)),
            c.INPUT_STATUS: lambda d, _: self._status(replies.input_status(d)),
            c.MUTE_STATUS: lambda d, _: self._status(replies.mute_status(d)),
            c.ERROR_STATUS: lambda d, _: decode_faults(d, filter_due=self._filter_due),
            c.MODEL_TYPE: self._model_type,
            c.MODEL_NAME: lambda d, _: known.identify(name=replies.text(d)),
            c.SERIAL_NUMBER: lambda d, _: known.profile.identify(serial=replies.text(d)),
            c.MAC_ADDRESS: lambda d, _: known.profile.identify(mac=parse_mac(d[:6].hex())),
            c.FIRMWARE: lambda d, _: known.profile.identify(firmware=replies.text(d)),
            c.PROJECTOR_NAME: self._name,
            c.SETTINGS: self._settings,
            c.INFORMATION: self._information,
            c.LAMP_INFORMATION: self._lamp,
            c.FILTER_USAGE: self._filter,
            c.CARBON_SAVINGS: lambda d, key: {key: replies.carbon_savings(d)},
            c.COVER_STATUS: lambda d, key: {key: {0: True, 1: False}.get(replies.byte(d))},
            c.INFORMATION_TEXT: lambda d, key: {key: replies.information_text(d)},
            c.GAIN: self._gain,
            c.ECO_MODE: lambda d, key: self._choice(key, replies.byte(d)),
            c.PIP: lambda d, key: self._choice(key, replies.byte(d, 1)),
            c.EDGE_BLENDING: self._toggle,
            c.LENS_OPTION: self._toggle,
            c.LENS_PROFILE: lambda d, key: self._choice(key, replies.byte(d)),
            c.LENS_MOTION: lambda d, key: {key: bool(replies.byte(d) & 0x1F)},
            c.LENS_POSITION: self._lens_position,
        }

    def read(self, question: Question, data: bytes, power: Power | None) -> Found:
        """Return the values that an answer holds, given the power state before it."""
        self._power = power
        found = self._readers[question.request.command](data, question.item) or {}
        keys = question.query.keys or {question.item}
        values: Found = {key: v for key, v in found.items() if v is not None and key in keys}
        self._known.saw(values)
        return values

    def _status(self, status: replies.Status) -> Found:
        return {
            Key.POWER: status.power,
            Key.INPUT: self._known.recognise(status.source),
            Key.SIGNAL: status.signal,
            Key.VIDEO_MUTE: status.picture_mute,
            Key.AUDIO_MUTE: status.sound_mute,
            Key.ONSCREEN_MUTE: status.onscreen_mute,
            Key.FREEZE: status.freeze,
        }

    def _model_type(self, data: bytes, _key: str) -> None:
        type_code, name = replies.model_type(data)
        self._known.identify(type=type_code, short_name=name)

    def _settings(self, data: bytes, _key: str) -> None:
        type_code, sound = replies.settings(data)
        if self._known.text("type") is None:
            self._known.identify(type=type_code)
        if self._known.model is None and sound is not None:
            self._known.saw([SOUND if sound else NO_SOUND])

    def _name(self, data: bytes, key: str) -> Found:
        replies.byte(data)
        name = replies.text(data)
        self._known.profile.identify(name=name)
        return {key: name or ""}

    def _information(self, data: bytes, _key: str) -> Found:
        self._known.profile.identify(info=replies.text(data[:49]))
        return {
            Key.LIGHT_HOURS: replies.hours(data, 82),
            Key.FILTER_HOURS: self._optional_counter(Key.FILTER_HOURS, replies.hours(data, 86)),
        }

    def _lamp(self, data: bytes, key: str) -> Found:
        if key in (Key.LIGHT_LIFE, Key.LIGHT_LIFE_2):
            return {key: replies.number(data, 0, 4)}  # Negative once the lamp is overdue.
        hours = replies.hours(data)
        return {key: hours if key == Key.LIGHT_HOURS else self._optional_counter(key, hours)}

    def _optional_counter(self, key: str, hours: int | None) -> int | None:
        """Take a counter that has never left zero for a part that is not there."""
        return hours if hours or self._known.has(key) else None

    def _filter(self, data: bytes, _key: str) -> Found:
        used = replies.hours(data)
        alarm = replies.hours(data, 4) if len(data) >= 8 else None
        self._filter_due = False
        if used is None or not alarm:
            return {Key.FILTER_HOURS: used}
        self._filter_due = used >= alarm
        return {
            Key.FILTER_HOURS: used,
            Key.FILTER_ALARM_HOURS: alarm,
            Key.FILTER_STATUS: Health.WARNING if self._filter_due else Health.OK,
        }

    def _gain(self, data: bytes, key: str) -> Found:
        level = replies.gain(data)
        if key == Key.ASPECT:
            return self._choice(key, level.value)
        self._known.set_limits(key, level.minimum, level.maximum)
        return {key: level.value if self._power is Power.ON else None}

    def _lens_position(self, data: bytes, axis: str) -> Found:
        level = replies.lens_position(data)
        if level.minimum >= level.maximum:
            return {}
        self._known.saw([axis])
        if axis not in codes.POSITIONS:
            return {}
        self._known.set_limits(axis, level.minimum, level.maximum)
        return {axis: level.value}

    def _choice(self, key: str, code: int) -> Found:
        return {key: dict(codes.codes_for(key, self._known.model)).get(code)}

    def _toggle(self, data: bytes, key: str) -> Found:
        return {key: replies.flag(data)}
