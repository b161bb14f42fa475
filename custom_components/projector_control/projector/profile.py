"""What is known about one projector, and its stored form."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import lru_cache
import sys
from typing import Any, Self, cast

from .model import Choice, Feature, Identity, Kind

# Levels of lists and objects in a driver's notes. No driver comes near it.
DEEPEST_NOTE = 16


def shared[T: Hashable](value: T) -> T:
    """Return an equal object that is already in use, if any: a fleet is mostly of one model."""
    return cast("T", _first_equal(value))


@lru_cache(maxsize=1024)
def _first_equal(value: Hashable) -> Hashable:
    return value


@dataclass(slots=True)
class Profile:
    """Everything worth keeping over a restart.

    `features` is replaced and never changed in place, so a snapshot can share it.
    """

    identity: Identity = field(default_factory=Identity)
    features: Mapping[str, Feature] = field(default_factory=dict)
    # The driver's own notes, as JSON values. No secret, serial number or address goes here.
    memory: dict[str, Any] = field(default_factory=dict)
    # Names of the queries that have ever been answered, and of those that this model lacks.
    answered: set[str] = field(default_factory=set)
    unsupported: set[str] = field(default_factory=set)
    # Hour counters that have been seen above zero.
    counting: set[str] = field(default_factory=set)
    # Goes up with each change, so that the owner knows when to save.
    revision: int = 0
    # The seconds between which warming up and cooling down last ended. Replaced, as `features` is.
    times: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # Unless it is None, `identify` also gathers its parts here. It is not stored.
    told: Identity | None = field(default=None, compare=False)

    def offer(self, *features: Feature) -> None:
        """Add features, or replace those with the same keys."""
        if changed := {f.key: shared(f) for f in features if self.features.get(f.key) != f}:
            self.features = {**self.features, **changed}
            self.revision += 1

    def withdraw(self, keys: Iterable[str]) -> None:
        """Drop features that the projector turns out not to have."""
        if gone := self.features.keys() & keys:
            self.features = {k: f for k, f in self.features.items() if k not in gone}
            self.revision += 1

    def identify(self, **parts: str | None) -> None:
        """Fill in parts of the identity. An empty part leaves what is known alone."""
        given = {name: part for name, part in parts.items() if part}
        if self.told is not None:
            self.told = replace(self.told, **given)
        identity = replace(self.identity, **given)
        if identity == self.identity:
            return
        if self.identity.firmware not in (None, identity.firmware):
            self.unsupported.clear()
        self.identity = identity
        self.revision += 1

    def remember(self, name: str, value: Any) -> None:
        """Keep a note of the driver's. Pass a new object, not a changed old one."""
        if self.memory.get(name) != value:
            self.memory[name] = value
            self.revision += 1

    def note(self, names: set[str], name: str) -> None:
        """Add a name to one of this profile's sets."""
        if name not in names:
            names.add(name)
            self.revision += 1

    def time(self, change: str, seconds: tuple[float, float]) -> None:
        """Keep how long a power change took."""
        self.times = {**self.times, str(change): seconds}
        self.revision += 1

    def copy(self) -> Self:
        """Return a profile that later changes to this one leave alone."""
        return replace(self, **{name: getattr(self, name).copy() for name in _CHANGED_IN_PLACE})

    def restore(self, earlier: Profile) -> None:
        """Go back to a copy."""
        self.identity, self.features = earlier.identity, earlier.features
        for name in _CHANGED_IN_PLACE:
            getattr(self, name).clear()
            getattr(self, name).update(getattr(earlier, name))
        self.revision += 1

    def as_dict(self) -> dict[str, Any]:
        """Return the stored form."""
        return {
            "identity": {name: part for name, part in asdict(self.identity).items() if part},
            "features": [_dump_feature(feature) for feature in self.features.values()],
            "memory": dict(self.memory),
            "answered": sorted(self.answered),
            "unsupported": sorted(self.unsupported),
            "counting": sorted(self.counting),
            **({"times": {k: list(v) for k, v in self.times.items()}} if self.times else {}),
        }

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Read the stored form, passing over unknown fields. Raise ValueError if it is damaged."""
        try:
            parts = {name: part for name, part in data["identity"].items() if name in _PARTS}
            features = [shared(_load_feature(item)) for item in data["features"]]
            return cls(
                identity=Identity(**{k: _typed(v, str) for k, v in parts.items()}),
                features={feature.key: feature for feature in features},
                memory=_copy_note(_typed(data["memory"], dict), DEEPEST_NOTE),
                answered=set(_texts(data["answered"])),
                unsupported=set(_texts(data["unsupported"])),
                counting=set(_texts(data["counting"])),
                times={name: _span(*span) for name, span in data.get("times", {}).items()},
            )
        except (AttributeError, LookupError, TypeError) as err:
            raise ValueError(f"damaged profile: {err!r}") from err


_CHANGED_IN_PLACE = ("memory", "answered", "unsupported", "counting")
_PARTS = {f.name for f in fields(Identity)}
_DEFAULTS = {f.name: f.default for f in fields(Feature) if f.name not in ("key", "kind", "choices")}


def _dump_feature(feature: Feature) -> dict[str, Any]:
    data: dict[str, Any] = {"key": str(feature.key), "kind": feature.kind.value}
    if feature.choices:
        data["choices"] = [[c.value, c.label, *c.aliases] for c in feature.choices]
    for name, default in _DEFAULTS.items():
        if (value := getattr(feature, name)) != default:
            data[name] = [str(key) for key in value] if name == "affects" else value
    return data


def _load_feature(data: dict[str, Any]) -> Feature:
    choices = [_texts(choice) for choice in data.get("choices", ())]
    return Feature(
        key=_typed(data["key"], str),
        kind=Kind(data["kind"]),
        choices=tuple(Choice(choice[0], choice[1], choice[2:]) for choice in choices),
        affects=_texts(data.get("affects", [])),
        **{n: _typed(data[n], (int, float)) for n in _DEFAULTS if n in data and n != "affects"},
    )


def _span(earliest: Any, latest: Any) -> tuple[float, float]:
    if not 0 <= earliest <= latest <= 24 * 3600:
        raise TypeError("not a span of time")
    return float(earliest), float(latest)


def _texts(items: Any) -> tuple[str, ...]:
    return tuple(sys.intern(str(_typed(item, str))) for item in _typed(items, list))


def _copy_note(note: Any, depth: int) -> Any:
    if not depth:
        raise TypeError("a note is nested too deeply")
    if isinstance(note, dict):
        return {name: _copy_note(item, depth - 1) for name, item in note.items()}
    if isinstance(note, list):
        return [_copy_note(item, depth - 1) for item in note]
    return sys.intern(note) if type(note) is str else note


def _typed(value: Any, kind: type | tuple[type, ...]) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"unexpected {type(value).__name__}")
    return value
