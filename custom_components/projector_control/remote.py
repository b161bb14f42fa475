"""The projector's menu and navigation keys."""

import asyncio
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, override

from homeassistant.components.remote import (
    ATTR_DELAY_SECS,
    ATTR_NUM_REPEATS,
    DEFAULT_DELAY_SECS,
    DEFAULT_NUM_REPEATS,
    RemoteEntity,
    RemoteEntityDescription,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import ProjectorConfigEntry
from .entity import FeatureEntity, ProjectorDescription, async_follow_features
from .projector.model import Key, Kind
from .projector.validation import check_argument

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class Description(ProjectorDescription, RemoteEntityDescription):
    """A remote."""


DESCRIPTIONS = (Description(key=Key.REMOTE),)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: ProjectorConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the remote that this projector has."""
    async_follow_features(entry, async_add_entities, DESCRIPTIONS, Kind.TRIGGER, ProjectorRemote)


class ProjectorRemote(FeatureEntity, RemoteEntity):
    """A remote control, which is on while the projector is."""

    _unrecorded_attributes = frozenset({"commands"})

    @override
    def view(self) -> object:
        """Return the power state and the keys."""
        return self.is_on, self.feature

    @property
    @override
    def is_on(self) -> bool | None:
        """Whether the projector is on, or is to be."""
        return self.coordinator.is_wanted_on

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        """The keys that this projector has."""
        return {"commands": [choice.value for choice in self.feature.choices]}

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Switch the projector on."""
        await self.async_set(Key.POWER, True)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Switch the projector off."""
        await self.async_set(Key.POWER, False)

    @override
    async def async_send_command(self, command: Iterable[str], **kwargs: Any) -> None:
        """Press keys in order. None is pressed unless all are known."""
        names = {
            name.casefold(): choice.value
            for choice in self.feature.choices
            for name in (*choice.aliases, choice.value)
        }
        keys = [names.get(name.casefold(), name) for name in command]
        with self.translated_errors():
            for key in keys:
                check_argument(self.feature, key)
            for index, key in enumerate(keys * kwargs.get(ATTR_NUM_REPEATS, DEFAULT_NUM_REPEATS)):
                if index:
                    await asyncio.sleep(kwargs.get(ATTR_DELAY_SECS, DEFAULT_DELAY_SECS))
                await self.coordinator.controller.trigger(Key.REMOTE, key)
