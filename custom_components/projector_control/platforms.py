"""Which platforms and entities a projector has. A platform is loaded only once it is needed."""

import asyncio
from collections.abc import Mapping, Sequence
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from . import binary_sensor, button, number, remote, select, sensor, switch, text
from .const import CONF_ESSENTIAL_ONLY
from .coordinator import ProjectorCoordinator
from .entity import ESSENTIALS, ProjectorDescription, fitting
from .identity import entity_key
from .projector.model import Feature, Kind

TABLES: Mapping[Platform, tuple[Sequence[ProjectorDescription], Kind | None]] = {
    Platform.BINARY_SENSOR: (binary_sensor.DESCRIPTIONS, Kind.READING),
    Platform.BUTTON: (button.DESCRIPTIONS, Kind.TRIGGER),
    Platform.NUMBER: (number.DESCRIPTIONS, Kind.RANGE),
    Platform.REMOTE: (remote.DESCRIPTIONS, Kind.TRIGGER),
    Platform.SELECT: (select.DESCRIPTIONS, Kind.CHOICE),
    Platform.SENSOR: (sensor.DESCRIPTIONS, None),
    Platform.SWITCH: (switch.DESCRIPTIONS, Kind.TOGGLE),
    Platform.TEXT: (text.DESCRIPTIONS, Kind.TEXT),
}
PLATFORMS = sorted((Platform.MEDIA_PLAYER, *TABLES))


class Platforms:
    """Loads an entry's platforms as its projector shows what it has."""

    __slots__ = ("_coordinator", "_seen")

    def __init__(self, coordinator: ProjectorCoordinator) -> None:
        """Load nothing yet."""
        self._coordinator = coordinator
        self._seen: object = None

    async def async_load(self) -> None:
        """Load what is missing."""
        coordinator = self._coordinator
        if missing := self._missing():
            coordinator.platforms += missing
            entries = coordinator.hass.config_entries
            await entries.async_forward_entry_setups(coordinator.config_entry, missing)

    def __call__(self) -> None:
        """Take a new snapshot."""
        coordinator = self._coordinator
        if coordinator.data.features is not self._seen and self._missing():
            coordinator.hass.async_create_task(self._async_load_late())

    async def _async_load_late(self) -> None:
        entry = self._coordinator.config_entry
        # Home Assistant takes this lock itself. Until it is free, a reload may be under way.
        while entry.setup_lock.locked():
            async with entry.setup_lock:
                pass
            await asyncio.sleep(0)
        if entry.state is ConfigEntryState.LOADED and not self._coordinator.stopped:
            await self.async_load()

    def _missing(self) -> tuple[Platform, ...]:
        coordinator = self._coordinator
        features = self._seen = coordinator.data.features
        options = coordinator.config_entry.options
        return tuple(
            platform
            for platform in PLATFORMS
            if platform not in coordinator.platforms
            and (platform not in TABLES or fitting(*TABLES[platform], features, options))
        )


@callback
def async_drop_entities(
    hass: HomeAssistant,
    entry: ConfigEntry,
    options: Mapping[str, Any],
    lost: Mapping[str, Feature],
) -> None:
    """Remove the entities that new options rule out, and those of the `lost` features."""
    gone = {
        (platform, description.key)
        for platform, table in TABLES.items()
        for description in fitting(*table, lost, {})
    }
    registry = er.async_get(hass)
    for row in er.async_entries_for_config_entry(registry, entry.entry_id):
        key = entity_key(row)
        if (row.domain, key) in gone or (
            options.get(CONF_ESSENTIAL_ONLY) and key not in ESSENTIALS
        ):
            registry.async_remove(row.entity_id)
