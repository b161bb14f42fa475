"""Settings with a range."""

from dataclasses import dataclass
from typing import override

from homeassistant.components.number import NumberEntity, NumberEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import ProjectorConfigEntry
from .entity import ControlEntity, ProjectorDescription, async_follow_features
from .projector.model import Key, Kind

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class Description(ProjectorDescription, NumberEntityDescription):
    """A number for a range."""


DESCRIPTIONS = (
    *(
        Description(key=key, entity_category=EntityCategory.CONFIG)
        for key in (
            Key.BRIGHTNESS,
            Key.CONTRAST,
            Key.COLOR,
            Key.HUE,
            Key.SHARPNESS,
            Key.LIGHT_OUTPUT,
        )
    ),
    *(
        Description(
            key=key, entity_category=EntityCategory.CONFIG, entity_registry_enabled_default=False
        )
        for key in (
            Key.ZOOM,
            Key.FOCUS,
            Key.SHIFT_HORIZONTAL,
            Key.SHIFT_VERTICAL,
            Key.IRIS_BRIGHTNESS,
            Key.DEPTH_3D,
            Key.REALITY_CREATION_RESOLUTION,
            Key.REALITY_CREATION_NOISE,
        )
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: ProjectorConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the numbers that this projector has."""
    async_follow_features(entry, async_add_entities, DESCRIPTIONS, Kind.RANGE, ProjectorNumber)


class ProjectorNumber(ControlEntity, NumberEntity):
    """A range, in the projector's own units."""

    @property
    @override
    def native_value(self) -> float | None:
        """The current value."""
        return value if isinstance(value := self.reading, int | float) else None

    @property
    @override
    def native_min_value(self) -> float:
        """The projector's lower limit."""
        return self.feature.minimum

    @property
    @override
    def native_max_value(self) -> float:
        """The projector's upper limit."""
        return self.feature.maximum

    @property
    @override
    def native_step(self) -> float:
        """The projector's step."""
        return self.feature.step

    @override
    async def async_set_native_value(self, value: float) -> None:
        """Set the value."""
        await self.async_set(self.feature_key, value)
