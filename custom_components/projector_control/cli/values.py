"""Keys and values as people type them."""

from collections.abc import Mapping
from difflib import get_close_matches
import re

from ..projector.errors import BadValue
from ..projector.model import Feature, Key, Kind, State, Value
from .output import Failure, show

_OTHER_NAMES = {"source": Key.INPUT}
_TOGGLES = dict.fromkeys(("on", "true", "yes", "1"), True) | dict.fromkeys(
    ("off", "false", "no", "0"), False
)


def read_key(text: str) -> str:
    """Return a key in its one spelling."""
    key = re.sub(r"[\s\-]+", "_", text.strip().casefold())
    return _OTHER_NAMES.get(key, key)


def find_control(key: str, features: Mapping[str, Feature]) -> Feature:
    """Return the feature that a key sets, or name those that can be set."""
    controls = [str(name) for name, feature in features.items() if is_control(feature)]
    if key in controls:
        return features[key]
    if key in features:
        raise Failure(f"{key} cannot be set")
    close = get_close_matches(key, controls, 1, 0.8)
    advice = f"did you mean {close[0]}?" if close else f"it has {', '.join(controls) or 'none'}"
    raise Failure(f"this projector has no setting {key}; {advice}")


def is_control(feature: Feature) -> bool:
    """Whether `set` takes it. A lens move needs more than one value."""
    return feature.kind is not Kind.READING and feature.key != Key.LENS_MOVE


def read_value(feature: Feature, text: str) -> Value:
    """Return what the controller takes for a typed value."""
    if feature.kind is Kind.TEXT:
        return text
    text = text.strip()
    if feature.kind is Kind.TRIGGER and not feature.choices:
        if text:
            raise BadValue(f"{feature.key} takes no value")
        return None
    if not text:
        raise Failure(f"{feature.key} needs a value: {takes(feature) or 'its code'}")
    if feature.kind is Kind.TOGGLE:
        if text.casefold() not in _TOGGLES:
            raise BadValue(f"{text} is neither on nor off")
        return _TOGGLES[text.casefold()]
    if feature.kind is Kind.RANGE:
        if not re.fullmatch(r"[+\-]?\d{1,9}(?:[.,]\d{1,2})?", text):
            raise BadValue(f"{text} is not a number from {takes(feature)}")
        return (
            int(text) if text[1:].isdecimal() or text.isdecimal() else float(text.replace(",", "."))
        )
    return _code(feature, text)


def takes(feature: Feature) -> str:
    """Describe the values that `set` takes for a feature."""
    match feature.kind:
        case Kind.TOGGLE:
            return "on, off"
        case Kind.RANGE:
            return f"{feature.minimum:g} to {feature.maximum:g}"
        case Kind.TEXT:
            return "text"
    return ", ".join(_name(feature, choice.value) for choice in feature.choices)


def named_values(state: State) -> dict[str, Value]:
    """Return what is known, power first, with the input by its name."""
    values = {str(Key.POWER): state.power} | {
        str(key): _name(state.features[key], value) if key == Key.INPUT else value
        for key, value in state.values.items()
        if key != Key.POWER and key in state.features
    }
    return {key: value for key, value in values.items() if value is not None}


def _name(feature: Feature, value: Value) -> str:
    return show(_labels(feature).get(str(value), value) if feature.key == Key.INPUT else value)


def _labels(feature: Feature) -> dict[str, str]:
    """Return each choice's label by its code. One that is taken has the code added."""
    labels: dict[str, str] = {}
    for choice in feature.choices:
        is_taken = choice.label in labels.values()
        labels[choice.value] = f"{choice.label} ({choice.value})" if is_taken else choice.label
    return labels


def _code(feature: Feature, text: str) -> str:
    """Take a choice by label, code or alias: exactly, or else in any case and spacing."""
    labels = _labels(feature)
    names = [
        *labels.items(),
        *((c.value, n) for c in feature.choices for n in (c.value, *c.aliases)),
    ]
    for fold in (str, _squeezed):
        for code, name in names:
            if fold(name) == fold(text):
                return code
    # A list of choices can be stale or missing, so the driver judges what may be a code.
    if not labels or (len(text) <= 2 and text.isalnum()):
        return text
    raise BadValue(f"{text} is not one of {', '.join(labels.values())}")


def _squeezed(text: str) -> str:
    return "".join(text.casefold().split())
