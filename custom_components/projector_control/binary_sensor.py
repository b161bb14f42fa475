"""Readings that are true or false."""

from dataclasses import dataclass
from typing import Any, override

from homeassistant.components.binary_sensor import (
    BinarySensorDeviceClass,
    BinarySensorEntity,
    BinarySensorEntityDescription,
)
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import ProjectorConfigEntry
from .entity import FeatureEntity, ProjectorDescription, async_follow_features
from .projector.model import Key, Kind

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class Description(ProjectorDescription, BinarySensorEntityDescription):
    """A binary sensor for a reading."""


DESCRIPTIONS = (
    Description(key="problem", feature=Key.FAULTS, device_class=BinarySensorDeviceClass.PROBLEM),
    Description(key=Key.SIGNAL),
    # Only where the protocol can read it and not set it.
    Description(key=Key.VIDEO_MUTE),
    Description(
        key=Key.COVER_OPEN,
        device_class=BinarySensorDeviceClass.OPENING,
        entity_category=EntityCategory.DIAGNOSTIC,
    ),
    Description(
        key=Key.LENS_MOVING,
        device_class=BinarySensorDeviceClass.MOVING,
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: ProjectorConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the binary sensors that this projector has."""
    async_follow_features(
        entry, async_add_entities, DESCRIPTIONS, Kind.READING, ProjectorBinarySensor
    )


class ProjectorBinarySensor(FeatureEntity, BinarySensorEntity):
    """A reading that is true or false, or a list of faults that is empty or not."""

    @property
    @override
    def is_on(self) -> bool | None:
        """Whether it holds."""
        return None if self.reading is None else bool(self.reading)

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any] | None:
        """The faults, by name."""
        return {"faults": list(value)} if isinstance(value := self.reading, tuple) else None
