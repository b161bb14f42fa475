"""What all entities share: how they come and go, what they watch, and how they fail."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, override

from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    async_get_current_platform,
)
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .const import CONF_ESSENTIAL_ONLY, DOMAIN
from .coordinator import ProjectorConfigEntry, ProjectorCoordinator
from .identity import entity_unique_id
from .projector.errors import (
    BadValue,
    Ignored,
    NoSignal,
    ProjectorError,
    ProjectorOff,
    Refused,
    Unreachable,
    Unsupported,
)
from .projector.model import Feature, Key, Kind, Value
from .projector.profile import shared
from .scenes import async_skipped

# The keys of the entities that "essential entities only" leaves.
ESSENTIALS = frozenset(("projector", "power_status", "problem", Key.LIGHT_HOURS))


@dataclass(frozen=True, kw_only=True)
class ProjectorDescription(EntityDescription):
    """An entity for one feature. Its key is also its translation key."""

    # The feature, where that is not the entity's own key.
    feature: str | None = None
    # For a trigger with choices, the one that this entity needs.
    choice: str | None = None


def fitting[D: ProjectorDescription](
    descriptions: Iterable[D],
    kind: Kind | None,
    features: Mapping[str, Feature],
    options: Mapping[str, Any],
) -> list[D]:
    """Return the descriptions whose feature, of this kind, is among these."""
    if options.get(CONF_ESSENTIAL_ONLY):
        descriptions = [d for d in descriptions if d.key in ESSENTIALS]
    return [
        d
        for d in descriptions
        if (feature := features.get(d.feature or d.key))
        and kind in (None, feature.kind)
        and (d.choice is None or any(d.choice == choice.value for choice in feature.choices))
    ]


@callback
def async_follow_features[D: ProjectorDescription](
    entry: ProjectorConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
    descriptions: Iterable[D],
    kind: Kind | None,
    create: Callable[[ProjectorCoordinator, D], Entity],
) -> None:
    """Keep one entity for each description whose feature, of this kind, the projector has."""
    coordinator = entry.runtime_data
    follower = _Follower(coordinator, async_add_entities, descriptions, kind, create)
    follower()
    entry.async_on_unload(coordinator.async_add_listener(follower))


@dataclass(slots=True)
class _Follower[D: ProjectorDescription]:
    """A listener that adds and removes one platform's entities."""

    coordinator: ProjectorCoordinator
    add: AddConfigEntryEntitiesCallback
    descriptions: Iterable[D]
    kind: Kind | None
    create: Callable[[ProjectorCoordinator, D], Entity]
    domain: str = field(default_factory=lambda: async_get_current_platform().domain)
    present: tuple[str, ...] = ()
    seen: object = None

    def __call__(self) -> None:
        coordinator = self.coordinator
        if coordinator.data.features is self.seen:
            return
        features = self.seen = coordinator.data.features
        options = coordinator.config_entry.options
        fits = {d.key: d for d in fitting(self.descriptions, self.kind, features, options)}
        # Only what the projector has just disowned is removed. What is merely not known yet,
        # as after a lost cache, keeps its place and the user's settings.
        for key in self.present - fits.keys():
            if row := self._row(key):
                er.async_get(coordinator.hass).async_remove(row.entity_id)
        # One that is disabled would only be thrown away. Enabling it reloads the entry.
        new = [key for key in fits if key not in self.present]
        if new := [key for key in new if not ((row := self._row(key)) and row.disabled)]:
            self.add([self.create(coordinator, fits[key]) for key in new])
        self.present = shared(tuple(fits))

    def _row(self, key: str) -> er.RegistryEntry | None:
        registry = er.async_get(self.coordinator.hass)
        unique_id = entity_unique_id(self.coordinator.config_entry.entry_id, key)
        return registry.async_get(
            registry.async_get_entity_id(self.domain, DOMAIN, unique_id) or ""
        )


class ProjectorEntity(CoordinatorEntity[ProjectorCoordinator]):
    """An entity that writes its state only when what it shows has changed."""

    # Home Assistant fills each entity's dictionary to about the size at which it doubles.
    __slots__ = ("_shown", "coordinator", "coordinator_context")

    _attr_has_entity_name = True

    def __init__(self, coordinator: ProjectorCoordinator, key: str, needs: Iterable[str]) -> None:
        """Have the keys in `needs` polled while this entity is enabled."""
        super().__init__(coordinator, shared(tuple(needs)))
        self._attr_unique_id = entity_unique_id(coordinator.config_entry.entry_id, key)
        self._shown: object = None
        # The coordinator keeps the device up to date. A `device_info` would have that done again.
        self.device_entry = dr.async_get(coordinator.hass).async_get(coordinator.device_id)

    @property
    @override
    def available(self) -> bool:
        """Follow the projector, not the value: one that cannot be read is unknown."""
        return self.coordinator.data.available

    def view(self) -> object:
        """Return everything, beside availability, that the entity's state depends on."""
        return self.coordinator.data.power

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        if (shown := (self.coordinator.data.available, self.view())) != self._shown:
            self._shown = shown
            self.async_write_ha_state()

    @override
    async def async_added_to_hass(self) -> None:
        """Start from what is about to be written."""
        await super().async_added_to_hass()
        self._shown = (self.coordinator.data.available, self.view())
        self.coordinator.review_wanted()

    @override
    async def async_will_remove_from_hass(self) -> None:
        """Stop polling what only this entity needed."""
        await super().async_will_remove_from_hass()
        self.coordinator.review_wanted()

    async def async_set(self, key: str, value: Value) -> None:
        """Set the power or a setting."""
        entry_id = self.coordinator.config_entry.entry_id
        skipped = async_skipped(self.hass, self._context, entry_id, self.entity_id, key)
        with self.translated_errors(waking=key == Key.POWER and value is True):
            await self.coordinator.controller.set(key, value, skipped)

    @contextmanager
    def translated_errors(self, *, waking: bool = False) -> Iterator[None]:
        """Turn a projector's errors into Home Assistant's."""
        try:
            yield
        except ProjectorError as err:
            key, driver = err.reason, self.coordinator.controller.driver
            placeholders = {"name": self.coordinator.config_entry.title, "detail": str(err)}
            if waking and driver.target.host:
                if isinstance(err, Unreachable | Refused | Ignored) and (
                    hint := driver.wake_hint()
                ):
                    key, placeholders["hint"] = "cannot_wake_model", hint
                elif isinstance(err, Unreachable):
                    key = "cannot_wake"
            is_users = isinstance(err, BadValue | NoSignal | ProjectorOff | Unsupported)
            raise (ServiceValidationError if is_users else HomeAssistantError)(
                translation_domain=DOMAIN,
                translation_key=key,
                translation_placeholders=placeholders,
            ) from err


class FeatureEntity(ProjectorEntity):
    """An entity that shows or controls one feature."""

    __slots__ = ("_feature", "feature_key")

    def __init__(self, coordinator: ProjectorCoordinator, description: Any) -> None:
        """Take a `ProjectorDescription` of the platform's own kind."""
        self.feature_key: str = description.feature or description.key
        super().__init__(coordinator, description.key, [self.feature_key])
        self.entity_description = description
        self._attr_translation_key = str(description.key)
        self._feature = coordinator.data.features[self.feature_key]

    @property
    def feature(self) -> Feature:
        """The feature as it is now, or as it last was."""
        self._feature = self.coordinator.data.features.get(self.feature_key, self._feature)
        return self._feature

    @property
    def reading(self) -> Value:
        """The feature's value, or None if that is unknown."""
        data = self.coordinator.data
        return data.power if self.feature_key == Key.POWER else data.values.get(self.feature_key)

    @property
    @override
    def assumed_state(self) -> bool:
        """Whether the value is only the last one that was accepted."""
        return self.feature.assumed

    @override
    def view(self) -> object:
        """Return the value and its limits."""
        feature = self.feature
        return self.reading, feature.choices, feature.minimum, feature.maximum, feature.assumed


class ControlEntity(FeatureEntity):
    """A control. It shows a held value, since a scene skips what seems to be so already."""

    __slots__ = ()

    @property
    @override
    def reading(self) -> Value:
        """The value that is held, else the projector's."""
        return self.coordinator.wanted(self.feature_key)
