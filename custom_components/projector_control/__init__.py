"""Projector Control: PJLink, NEC, Sony, Crestron and SNMP projectors."""

from homeassistant.const import CONF_PROTOCOL, Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from . import blueprint_copies, dashboard, discovery, maintenance
from .const import DOMAIN
from .coordinator import ProjectorConfigEntry, ProjectorCoordinator
from .projector.registry import DRIVERS
from .services import async_setup_services
from .store import async_get_store

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)

PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.MEDIA_PLAYER,
    Platform.NUMBER,
    Platform.REMOTE,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
    Platform.TEXT,
]


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Set up what all projectors share."""
    async_setup_services(hass)
    blueprint_copies.async_setup(hass)
    await dashboard.async_setup(hass)
    await discovery.async_setup(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: ProjectorConfigEntry) -> bool:
    """Set up one projector from what is stored about it, whether or not it answers."""
    if (protocol := entry.data.get(CONF_PROTOCOL)) not in DRIVERS:
        raise ConfigEntryError(
            translation_domain=DOMAIN,
            translation_key="unknown_protocol",
            translation_placeholders={"protocol": str(protocol)},
        )
    entry.runtime_data = coordinator = ProjectorCoordinator(
        hass, entry, await async_get_store(hass), await maintenance.async_get_log(hass)
    )
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    await coordinator.async_start()
    entry.async_on_unload(discovery.async_watch(hass, entry))
    return True


async def async_unload_entry(hass: HomeAssistant, entry: ProjectorConfigEntry) -> bool:
    """Drop held commands, close the connection and remove the entities."""
    await entry.runtime_data.async_shutdown()
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: ProjectorConfigEntry) -> None:
    """Forget a projector."""
    (await async_get_store(hass)).put(entry.entry_id, None)
    await maintenance.async_forget(hass, entry)
