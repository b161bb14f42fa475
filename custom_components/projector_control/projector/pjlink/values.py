"""What the parameter of each reply means. A part that cannot be read is left out."""

import re

from ..errors import Garbled
from ..model import HEALTH_KEYS, LIGHT_HOURS_KEYS, Health, Key, Power, Value, Values, decode_text

INPUT_CODE = re.compile(r"[0-9A-Z]{2}")
TEXT_LIMIT = 128

_POWER = {b"0": Power.STANDBY, b"1": Power.ON, b"2": Power.COOLING_DOWN, b"3": Power.WARMING_UP}
_HEALTH = {ord("0"): Health.OK, ord("1"): Health.WARNING, ord("2"): Health.ERROR}
# Picture and sound. Optoma, Sony and Mitsubishi say 10 or 20 when nothing is muted.
_MUTES = {
    b"11": (True, False),
    b"21": (False, True),
    b"31": (True, True),
    **dict.fromkeys((b"10", b"20", b"30"), (False, False)),
}
# AWOL writes "3840 x 2160".
_RESOLUTION = re.compile(rb"(\d{1,9}) *[x*] *(\d{1,9})", re.IGNORECASE)
_DIGIT = re.compile(rb"[1-9]")


def power(raw: bytes) -> Values:
    """Decode POWR."""
    if raw in _POWER:
        return {Key.POWER: _POWER[raw]}
    if raw.isdigit():  # Sony's VPL-FE40 manual lists 4 and 5 as well.
        return {}
    raise Garbled("the power state cannot be read")


def current_input(raw: bytes) -> Values:
    """Decode INPT."""
    if not INPUT_CODE.fullmatch(code := raw.upper().decode("latin-1")) or code == "OK":
        raise Garbled("the input cannot be read")
    return {Key.INPUT: code}


def input_codes(raw: bytes) -> list[str]:
    """Decode INST."""
    words = raw.upper().decode("latin-1").replace(",", " ").split()
    return list(dict.fromkeys(word for word in words if INPUT_CODE.fullmatch(word)))


def mutes(raw: bytes) -> Values:
    """Decode AVMT."""
    if raw not in _MUTES:
        raise Garbled("the mute state cannot be read")
    video, audio = _MUTES[raw]
    return {Key.VIDEO_MUTE: video, Key.AUDIO_MUTE: audio}


def freeze(raw: bytes) -> Values:
    """Decode FREZ."""
    if raw not in (b"0", b"1"):
        raise Garbled("the freeze state cannot be read")
    return {Key.FREEZE: raw == b"1"}


def health(raw: bytes) -> Values:
    """Decode ERST."""
    digits = raw.replace(b" ", b"")
    parts = {k: _HEALTH[d] for k, d in zip(HEALTH_KEYS, digits, strict=False) if d in _HEALTH}
    if len(digits) != len(HEALTH_KEYS) or not parts:
        raise Garbled("the error status cannot be read")
    values: dict[str, Value] = dict(parts.items())
    faults = tuple(
        f"{key.removesuffix('_status')}_{state}"
        for key, state in parts.items()
        if state is not Health.OK
    )
    if faults or len(parts) == len(HEALTH_KEYS):
        values[Key.FAULTS] = faults
    return values


def light_hours(raw: bytes) -> Values:
    """Decode LAMP. The flag after each lamp's hours is not needed, and not always there."""
    hours = zip(LIGHT_HOURS_KEYS, raw.split()[::2], strict=False)
    if not (values := {str(key): int(word) for key, word in hours if _is_count(word)}):
        raise Garbled("the lamp hours cannot be read")
    return values


def filter_hours(raw: bytes) -> Values:
    """Decode FILT."""
    if not _is_count(raw):
        raise Garbled("the filter hours cannot be read")
    return {Key.FILTER_HOURS: int(raw)}


def signal(raw: bytes) -> Values:
    """Decode IRES."""
    if raw in (b"-", b"*"):
        return {Key.SIGNAL: raw == b"*"}
    if size := _resolution(raw):
        return {Key.SIGNAL: True, Key.INPUT_RESOLUTION: size}
    return {Key.SIGNAL: False}  # AWOL says "0 x 0".


def recommended_resolution(raw: bytes) -> Values:
    """Decode RRES."""
    size = None if raw in (b"", b"-", b"*") else _resolution(raw)
    return {Key.RECOMMENDED_RESOLUTION: size} if size else {}


def part_number(key: Key, raw: bytes) -> Values:
    """Decode RLMP or RFIL."""
    return {key: number} if (number := text(raw)) else {}


def pjlink_class(raw: bytes) -> int | None:
    """Decode CLSS, as far as we speak it. The Optoma X351 says "Class 1"."""
    digit = _DIGIT.search(raw)
    return min(int(digit[0]), 2) if digit else None


def text(raw: bytes) -> str:
    """Decode a name or another piece of text."""
    return decode_text(raw)[:TEXT_LIMIT]


def _is_count(word: bytes) -> bool:
    return word.isdigit() and len(word) < 10


def _resolution(raw: bytes) -> str | None:
    if not (size := _RESOLUTION.search(raw)):
        raise Garbled("the resolution cannot be read")
    width, height = int(size[1]), int(size[2])
    return f"{width}x{height}" if width and height else None
