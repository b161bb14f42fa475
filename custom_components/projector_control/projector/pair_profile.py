"""One stored profile for two protocols, each of which sees only its own part.

The stored profile is the leading protocol's, with the companion's features and identity parts
added where it has none. One note holds the companion's own profile and names what was added, so
that all of it can be taken out again.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from .model import Feature, Identity, Key
from .profile import Profile, shared

NOTE = "companion"
# Parts that a note must not hold. The companion gets them back only where they are the pair's.
_PRIVATE_PARTS = ("name", "serial", "mac", "info")


def prefixed(protocol: str, name: str) -> str:
    """Return the name that a companion's query has in the pair."""
    return f"{protocol}:{name}"


class _LeadProfile(Profile):
    """The stored profile as the leading driver sees it: with its own features alone."""

    __slots__ = ("_own_parts", "_stored")

    def __init__(self, stored: Profile, features: Mapping[str, Feature], parts: set[str]) -> None:
        self._stored = stored
        self._own_parts = parts
        self.features = features

    def __getattr__(self, name: str) -> Any:
        """Read each field that is not set here from the stored profile."""
        return getattr(self._stored, name)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in ("features", *self.__slots__):
            object.__setattr__(self, name, value)
        else:
            setattr(self._stored, name, value)

    def identify(self, **parts: str | None) -> None:
        """Fill in parts of the identity, which from then on are not the companion's."""
        self._own_parts -= {name for name, part in parts.items() if part}
        self._stored.identify(**parts)


@dataclass(slots=True)
class _Note:
    """What the stored note says."""

    protocol: str | None = None
    profile: Profile = field(default_factory=Profile)
    keys: list[str] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)
    # What was added to the `affects` of the lead's features.
    affects: dict[str, list[str]] = field(default_factory=dict)


class PairProfile:
    """Keeps the stored profile at the sum of `lead` and `companion`."""

    def __init__(self, stored: Profile, protocol: str, fresh: Profile | None = None) -> None:
        """Take the two apart. `fresh` replaces what is stored about the companion."""
        if fresh is not None or _read_note(stored).protocol != protocol:
            forget_companion(stored)
        note = _read_note(stored)
        self._stored, self._protocol = stored, protocol
        self._parts = set(note.parts)
        self.lead: Profile = _LeadProfile(stored, _lead_features(stored, note), self._parts)
        self.companion = fresh or note.profile
        self.companion.identify(**{part: getattr(stored.identity, part) for part in note.parts})
        # The keys that the companion adds.
        self.keys: frozenset[str] = frozenset()
        self._merged: tuple[int, int] | None = None
        self._told = Identity() if fresh else self.companion.identity
        self._firmware = stored.identity.firmware

    def merge(self) -> bool:
        """Bring the stored profile up to date. Return whether either side had changed."""
        stored, lead, companion = self._stored, self.lead.features, self.companion
        if self._merged == (stored.revision, companion.revision):
            return False
        self._merge_identity()
        added = {
            key: feature
            for key, feature in companion.features.items()
            if key not in lead and key != Key.POWER
        }
        self.keys = frozenset(added)
        # An input is the lead's, but only the companion knows that it changes the picture mode.
        affects = {
            key: extra
            for key in lead.keys() & companion.features.keys()
            if (
                extra := [str(other) for other in companion.features[key].affects if other in added]
            )
        }
        features = {**lead, **added}
        for key, extra in affects.items():
            features[key] = shared(replace(lead[key], affects=(*lead[key].affects, *extra)))
        stored.withdraw(stored.features.keys() - features.keys())
        stored.offer(*features.values())

        lacking = {prefixed(self._protocol, name) for name in companion.unsupported}
        stored.unsupported -= _names_of(self._protocol, stored.unsupported) - lacking
        public = replace(companion.identity, **dict.fromkeys(_PRIVATE_PARTS))
        note = {
            "protocol": self._protocol,
            "profile": replace(companion, identity=public).as_dict(),
            "keys": sorted(map(str, added)),
            "parts": sorted(self._parts),
            "affects": {str(key): extra for key, extra in sorted(affects.items())},
        }
        stored.remember(NOTE, note)
        self._merged = (stored.revision, companion.revision)
        return True

    def _merge_identity(self) -> None:
        stored, companion = self._stored, self.companion
        if self._firmware not in (None, stored.identity.firmware):
            companion.unsupported.clear()
        if companion.identity != self._told:
            self._told = companion.identity
            parts = {
                name: part
                for name, part in asdict(companion.identity).items()
                if part and (name in self._parts or getattr(stored.identity, name) is None)
            }
            self._parts.update(parts)
            stored.identify(**parts)
        self._firmware = stored.identity.firmware


def forget_companion(stored: Profile) -> None:
    """Take out of a profile all that a companion has added."""
    if NOTE not in stored.memory:
        return
    note = _read_note(stored)
    stored.features = _lead_features(stored, note)
    stored.identity = replace(stored.identity, **dict.fromkeys(note.parts))
    stored.counting -= set(note.keys)
    for names in (stored.answered, stored.unsupported):
        names.difference_update(_names_of(str(note.protocol), names))
    del stored.memory[NOTE]
    stored.revision += 1


def _names_of(protocol: str, names: set[str]) -> set[str]:
    return {name for name in names if name.startswith(prefixed(protocol, ""))}


def _lead_features(stored: Profile, note: _Note) -> dict[str, Feature]:
    features = {key: feature for key, feature in stored.features.items() if key not in note.keys}
    for key in note.affects.keys() & features.keys():
        own = tuple(other for other in features[key].affects if other not in note.affects[key])
        features[key] = shared(replace(features[key], affects=own))
    return features


def _read_note(stored: Profile) -> _Note:
    """Read what can be read: what a damaged note has lost is learned again."""
    data = stored.memory.get(NOTE)
    if not isinstance(data, dict):
        return _Note()
    affects = data.get("affects")
    note = _Note(
        protocol=str(data.get("protocol")),
        keys=_texts(data.get("keys")),
        parts=[part for part in _texts(data.get("parts")) if part in Identity.__slots__],
        affects={k: _texts(v) for k, v in affects.items()} if isinstance(affects, dict) else {},
    )
    with suppress(ValueError):
        note.profile = Profile.from_dict(data.get("profile"))
    return note


def _texts(items: Any) -> list[str]:
    return [item for item in items if isinstance(item, str)] if isinstance(items, list) else []
