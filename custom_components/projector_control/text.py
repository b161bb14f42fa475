"""The name that the projector keeps for itself."""

from dataclasses import dataclass
from typing import override

from homeassistant.components.text import TextEntity, TextEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import ProjectorConfigEntry
from .entity import FeatureEntity, ProjectorDescription, async_follow_features
from .projector.model import Key, Kind

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class Description(ProjectorDescription, TextEntityDescription):
    """A text."""


DESCRIPTIONS = (Description(key=Key.PROJECTOR_NAME, entity_category=EntityCategory.CONFIG),)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: ProjectorConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the texts that this projector has."""
    async_follow_features(entry, async_add_entities, DESCRIPTIONS, Kind.TEXT, ProjectorText)


class ProjectorText(FeatureEntity, TextEntity):
    """A text. The controller checks the length of a new one."""

    @property
    @override
    def native_value(self) -> str | None:
        """The current text."""
        return value[: self.native_max] if isinstance(value := self.reading, str) else None

    @property
    @override
    def native_max(self) -> int:
        """The projector's limit."""
        return int(self.feature.maximum)

    @override
    async def async_set_value(self, value: str) -> None:
        """Set the text."""
        await self.async_set(self.feature_key, value)
