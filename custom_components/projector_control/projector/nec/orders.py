"""From a setting or a trigger to its request."""

from collections.abc import Callable
import re

from ..errors import BadValue, Unsupported
from ..model import Argument, Key, LensMove, Value
from . import codes, commands as c
from .features import NAME_LENGTH
from .models import Model

_ABSOLUTE, _RELATIVE = 0x00, 0x01
# The plus direction. Minus is the same number, negated.
_DRIVES = {1.0: 0x01, 0.5: 0x02, 0.25: 0x03, None: 0x7F}
STOP_LENS = c.LENS_GO_TO(0xFF, 0, 0, 0)

# Off, and on.
_TOGGLES: dict[str, tuple[c.Request, c.Request]] = {
    Key.POWER: (c.POWER_OFF(), c.POWER_ON()),
    Key.VIDEO_MUTE: (c.PICTURE_MUTE_OFF(), c.PICTURE_MUTE_ON()),
    Key.AUDIO_MUTE: (c.SOUND_MUTE_OFF(), c.SOUND_MUTE_ON()),
    Key.ONSCREEN_MUTE: (c.ONSCREEN_MUTE_OFF(), c.ONSCREEN_MUTE_ON()),
    Key.FREEZE: (c.FREEZE(2), c.FREEZE(1)),
    Key.SHUTTER: (c.SHUTTER_OPEN(), c.SHUTTER_CLOSE()),
    Key.EDGE_BLENDING: (c.SET_EDGE_BLENDING(0), c.SET_EDGE_BLENDING(1)),
    **{
        key: (c.SET_LENS_OPTION(code, 0), c.SET_LENS_OPTION(code, 1))
        for key, code in codes.LENS_OPTIONS.items()
    },
}
_CHOICES: dict[str, Callable[[str, int], c.Request]] = {
    Key.ASPECT: lambda _, code: c.ADJUST_ASPECT(code, 0),
    Key.ECO_MODE: lambda _, code: c.SET_ECO_MODE(code),
    Key.LENS_PROFILE: lambda _, code: c.SET_LENS_PROFILE(code),
    Key.AUDIO_SOURCE: lambda _, code: c.SET_AUDIO_SOURCE(*code.to_bytes(2)),
    **dict.fromkeys(codes.PIP_ITEMS, lambda key, code: c.SET_PIP(codes.PIP_ITEMS[key], code)),
}
# The command, and the parameters that come before the mode and the value.
_RANGES: dict[str, tuple[c.Command, tuple[int, ...]]] = {
    Key.VOLUME: (c.ADJUST_VOLUME, ()),
    Key.LIGHT_OUTPUT: (c.ADJUST_LIGHT, ()),
    **{key: (c.ADJUST_PICTURE, (code, 0xFF)) for key, code in codes.PICTURE_GAINS.items()},
    **{key: (c.LENS_GO_TO, (codes.AXES[key],)) for key in codes.POSITIONS},
}
_BUTTONS: dict[str, c.Request] = {
    Key.VOLUME_UP: c.ADJUST_VOLUME(_RELATIVE, 0x01, 0x00),
    Key.VOLUME_DOWN: c.ADJUST_VOLUME(_RELATIVE, 0xFF, 0xFF),
    **{key: c.LENS_MEMORY(code) for code, key in enumerate(codes.LENS_MEMORY)},
    **{key: c.REFERENCE_LENS_MEMORY(code) for code, key in enumerate(codes.REFERENCE_LENS_MEMORY)},
}


def setting(key: str, value: Value, model: Model | None) -> list[c.Request]:
    """Return the request that sets a value, or two where the tables give two codes for it."""
    if key in _TOGGLES:
        return [_TOGGLES[key][bool(value)]]
    if key in _RANGES:
        command, target = _RANGES[key]
        return [command(*target, _ABSOLUTE, *_word(value))]
    if key in _CHOICES:
        known = codes.codes_for(key, model)
        if requests := [_CHOICES[key](key, code) for code, slug in known if slug == value]:
            return requests
        raise BadValue(f"this model has no {key} called {value!r}")
    if key == Key.PROJECTOR_NAME:
        if not (isinstance(value, str) and re.fullmatch(f"[ -~]{{1,{NAME_LENGTH}}}", value)):
            raise BadValue(f"a name is 1 to {NAME_LENGTH} ASCII characters")
        return [c.SET_PROJECTOR_NAME(*value.encode().ljust(NAME_LENGTH + 1, b"\0"))]
    raise Unsupported(key)


def select_input(code: str) -> c.Request:
    """Return the request for an input's code."""
    if not re.fullmatch("[0-9A-F]{2}", code):
        raise BadValue(f"{code!r} is neither an input nor a code of two hex digits")
    return c.SELECT_INPUT(int(code, 16))


def trigger(key: str, argument: Argument) -> c.Request:
    """Return the request for a step, a key or a lens move."""
    if key in _BUTTONS:
        return _BUTTONS[key]
    if key == Key.REMOTE:
        if not isinstance(argument, str) or argument not in codes.REMOTE_KEYS:
            raise BadValue(f"the remote has no key called {argument!r}")
        return c.REMOTE_KEY(codes.REMOTE_KEYS[argument], 0)
    if key == Key.LENS_MOVE:
        if not isinstance(argument, LensMove) or argument.axis not in codes.AXES:
            raise BadValue("the lens has no such axis")
        if argument.direction and argument.seconds not in _DRIVES:
            raise BadValue("a lens step lasts 0.25, 0.5 or 1 second")
        drive = _DRIVES[argument.seconds] if argument.direction else 0
        return c.LENS_DRIVE(
            codes.AXES[argument.axis], drive if argument.direction >= 0 else 0x100 - drive
        )
    raise Unsupported(key)


def _word(value: Value) -> bytes:
    if not isinstance(value, int | float) or not -0x8000 <= value <= 0x7FFF:
        raise BadValue(f"{value!r} is not a number from -32768 to 32767")
    return round(value).to_bytes(2, "little", signed=True)
