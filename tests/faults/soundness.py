"""What it takes for something decoded to count as a value: Home Assistant can show and store it."""

import math

import orjson

from custom_components.projector_control.projector.model import Key, Kind, Power
from custom_components.projector_control.projector.profile import Profile


def check_values(values):
    for key, value in values.items():
        Key(key)
        if key == Key.POWER:
            assert value is None or isinstance(value, Power), value
        assert value is None or isinstance(value, int | float | str | tuple), value
        assert not isinstance(value, float) or math.isfinite(value), value
        assert not isinstance(value, tuple) or all(isinstance(v, str) for v in value), value
        orjson.dumps(value)  # Refuses half a surrogate pair, and more than 64 bits.
    return dict(values)


def check_profile(profile):
    """Return the stored form of a profile that was learned from a projector."""
    for feature in profile.features.values():
        values = [choice.value for choice in feature.choices]
        assert len(set(values)) == len(values), feature
        if feature.kind is Kind.RANGE:
            assert feature.minimum < feature.maximum and feature.step > 0, feature
    stored = orjson.loads(orjson.dumps(profile.as_dict()))
    loaded = Profile.from_dict(stored)
    assert (loaded.features, loaded.identity) == (profile.features, profile.identity)
    return stored
