"""Steps, lens moves and other things that happen once."""

from dataclasses import dataclass
from typing import override

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import ProjectorConfigEntry
from .entity import FeatureEntity, ProjectorDescription, async_follow_features
from .maintenance import FILTER_CLEANED
from .projector.model import LENS_AXES, LENS_STEP_SECONDS, Key, Kind, LensMove

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class Description(ProjectorDescription, ButtonEntityDescription):
    """A button for a trigger."""

    move: LensMove | None = None


DESCRIPTIONS = (
    *(
        Description(key=key)
        for key in (
            Key.VOLUME_UP,
            Key.VOLUME_DOWN,
            Key.LENS_MEMORY_MOVE,
            Key.REFERENCE_LENS_MEMORY_MOVE,
        )
    ),
    *(
        Description(key=key, entity_registry_enabled_default=False)
        for key in (Key.MICROPHONE_UP, Key.MICROPHONE_DOWN)
    ),
    *(
        Description(key=key, entity_category=EntityCategory.CONFIG)
        for key in (Key.LENS_STOP, FILTER_CLEANED)
    ),
    *(
        Description(
            key=f"{axis}_{name}",
            feature=Key.LENS_MOVE,
            choice=axis,
            move=LensMove(axis, direction, LENS_STEP_SECONDS[0]),
            entity_category=EntityCategory.CONFIG,
        )
        for axis in LENS_AXES
        for name, direction in (("plus", 1), ("minus", -1))
    ),
    # These overwrite what an installer has set up.
    *(
        Description(
            key=key, entity_category=EntityCategory.CONFIG, entity_registry_enabled_default=False
        )
        for key in (
            Key.LENS_MEMORY_STORE,
            Key.LENS_MEMORY_RESET,
            Key.REFERENCE_LENS_MEMORY_STORE,
            Key.REFERENCE_LENS_MEMORY_RESET,
        )
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: ProjectorConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the buttons that this projector has."""
    async_follow_features(entry, async_add_entities, DESCRIPTIONS, Kind.TRIGGER, ProjectorButton)


class ProjectorButton(FeatureEntity, ButtonEntity):
    """A trigger."""

    entity_description: Description

    @override
    async def async_press(self) -> None:
        """Send it, once."""
        if self.feature_key == FILTER_CLEANED:
            self.coordinator.maintenance.filter_cleaned()
            return
        with self.translated_errors():
            await self.coordinator.controller.trigger(
                self.feature_key, self.entity_description.move
            )
