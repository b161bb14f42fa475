"""Things that are on or off."""

from dataclasses import dataclass
from typing import Any, override

from homeassistant.components.homeassistant.exposed_entities import KNOWN_ASSISTANTS
from homeassistant.components.switch import SwitchEntity, SwitchEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.entity_registry import EntityOptionsType

from .coordinator import ProjectorConfigEntry
from .entity import ControlEntity, ProjectorDescription, async_follow_features
from .projector.model import MUTE_KEYS, Key, Kind

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class Description(ProjectorDescription, SwitchEntityDescription):
    """A switch for a toggle."""


DESCRIPTIONS = (
    Description(key=Key.POWER),
    # An area's or a device's "turn on" passes over only those entities that have a category.
    *(Description(key=key, entity_category=EntityCategory.CONFIG) for key in MUTE_KEYS),
    *(
        Description(
            key=key, entity_category=EntityCategory.CONFIG, entity_registry_enabled_default=False
        )
        for key in (
            Key.EDGE_BLENDING,
            Key.LENS_LOAD_BY_SIGNAL,
            Key.LENS_FORCED_MUTE,
            Key.REALITY_CREATION,
            Key.INPUT_LAG_REDUCTION,
            Key.TEST_PATTERN,
        )
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: ProjectorConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the switches that this projector has."""
    async_follow_features(entry, async_add_entities, DESCRIPTIONS, Kind.TOGGLE, ProjectorSwitch)


class ProjectorSwitch(ControlEntity, SwitchEntity):
    """A toggle."""

    @override
    def get_initial_entity_options(self) -> EntityOptionsType | None:
        """Start out hidden from assistants, so that "the projector" means the media player."""
        if self.feature_key not in (Key.POWER, *MUTE_KEYS):
            return None
        return {assistant: {"should_expose": False} for assistant in KNOWN_ASSISTANTS}

    @property
    @override
    def is_on(self) -> bool | None:
        """Whether it is on."""
        if self.feature_key == Key.POWER:
            return self.coordinator.is_wanted_on
        return value if isinstance(value := self.reading, bool) else None

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn it on."""
        await self.async_set(self.feature_key, True)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn it off."""
        await self.async_set(self.feature_key, False)
