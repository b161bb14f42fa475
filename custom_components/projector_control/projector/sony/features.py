"""From a projector's description of a command to a feature, and between their values."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ..errors import BadValue, Garbled
from ..model import Choice, Feature, Key, Kind, Value
from . import codec, names
from .commands import HIDDEN_KEYS, KEY_GAP, Setting

# Values that are read and were not listed join the list, up to this length.
MOST_CHOICES = 64


def setting_feature(setting: Setting, info: dict[str, Any]) -> Feature | None:
    """Return the feature that `? --info` describes, or None if it is not of the expected kind."""
    # What a lens memory reads back as is unconfirmed.
    feature = Feature(
        setting.key, setting.kind, affects=setting.affects, inexact=setting.key is Key.LENS_MEMORY
    )
    limits = info.get("range")
    if setting.kind is Kind.RANGE:
        if not isinstance(limits, dict):
            return None
        low: Any = limits.get("min")
        high: Any = limits.get("max")
        if not (codec.is_number(low) and codec.is_number(high) and low < high):
            return None
        step: Any = limits.get("step", info.get("step"))
        usable = codec.is_number(step) and 0 < step <= high - low
        return replace(feature, minimum=low, maximum=high, step=step if usable else 1)
    codes = _codes(limits)
    if setting.key is Key.TEST_PATTERN and set(codes) != {"on", "off"}:
        feature = replace(feature, kind=Kind.CHOICE)
    if feature.kind is Kind.TOGGLE:
        return feature if {"on", "off"} <= set(codes) else None
    return with_choices(feature, codes) if codes else None


def remote_feature(info: dict[str, Any]) -> Feature | None:
    """Return the remote control that `key ? --info` describes."""
    codes = [code for code in _codes(info.get("range")) if code not in HIDDEN_KEYS]
    keys = _extend((), codes, names.key_slug)
    if "left" in codes and "return" not in codes and "back" not in codes:
        keys += (Choice("back", "Back", ("left",)),)  # As on a VPL-VW295ES.
    return Feature(Key.REMOTE, Kind.TRIGGER, keys, gap=KEY_GAP) if keys else None


def with_choices(feature: Feature, codes: Iterable[str]) -> Feature:
    """Return the feature with more choices. One whose value is not its code has that as alias."""
    name = str if feature.key == Key.INPUT else names.slug
    return replace(feature, choices=_extend(feature.choices, codes, name))


def read_choice(feature: Feature, code: str) -> tuple[Feature, str]:
    """Return a reply as one of the feature's values, and the feature that lists that value."""
    values = {_code(choice): choice.value for choice in feature.choices}
    # A VPL-XW5100 reads `user1` back as `user`.
    if value := values.get(code) or values.get(f"{code}1"):
        return feature, value
    if not codec.is_code(code) or len(values) >= MOST_CHOICES:
        raise Garbled(f"the value of {feature.key} is not one that can be listed")
    feature = with_choices(feature, [code])
    return feature, feature.choices[-1].value


def read_toggle(code: str) -> bool:
    """Return a reply as on or off."""
    if code not in ("on", "off"):
        raise Garbled("the value is neither on nor off")
    return code == "on"


def write_request(command: str, feature: Feature, value: Value) -> codec.Request:
    """Return the request that sets a feature."""
    if feature.kind is Kind.TOGGLE:
        return codec.choose(command, "on" if value else "off")
    if feature.kind is Kind.RANGE and isinstance(value, int | float):
        return codec.adjust(command, value)
    if feature.kind is Kind.CHOICE and isinstance(value, str):
        return codec.choose(command, find_code(feature, value) or value)
    raise BadValue(f"{feature.key} does not take this kind of value")


def name_range(valid: list[Any] | dict[str, Any]) -> str:
    """Return the reply to `? --range` in words, or nothing if it cannot be read."""
    if isinstance(valid, list):
        return ", ".join(map(names.label, _codes(valid)[:MOST_CHOICES]))
    low, high = valid.get("min"), valid.get("max")
    return f"{low} to {high}" if codec.is_number(low) and codec.is_number(high) else ""


def find_code(feature: Feature, value: object) -> str | None:
    """Return the projector's own word for a listed value, given by either name."""
    return next((_code(c) for c in feature.choices if value in (c.value, *c.aliases)), None)


def _code(choice: Choice) -> str:
    return choice.aliases[0] if choice.aliases else choice.value


def _codes(items: object) -> list[str]:
    return list(dict.fromkeys(filter(codec.is_code, items))) if isinstance(items, list) else []


def _extend(
    choices: tuple[Choice, ...], codes: Iterable[str], name: Callable[[str], str]
) -> tuple[Choice, ...]:
    by_value = {choice.value: choice for choice in choices}
    for code in codes:
        value = name(code)
        while value in by_value:
            value += "_2"
        by_value[value] = Choice(value, names.label(code), () if value == code else (code,))
    return tuple(by_value.values())
