"""Projector Control: PJLink and the makers' own protocols, by network and serial line."""

from homeassistant.const import CONF_PROTOCOL
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType
from homeassistant.loader import async_get_integration

from . import blueprint_copies, companions, dashboard, discovery, maintenance, notices, scenes
from .const import DOMAIN
from .coordinator import ProjectorConfigEntry, ProjectorCoordinator
from .held import async_get_held
from .passwords import async_get_passwords
from .platforms import PLATFORMS as PLATFORMS, Platforms
from .projector.registry import DRIVERS
from .services import async_setup_services
from .store import async_get_store

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Set up what all projectors share."""
    # All at once: entries that each need a few would race, and import some in the event loop.
    await (await async_get_integration(hass, DOMAIN)).async_get_platforms(PLATFORMS)
    async_setup_services(hass)
    blueprint_copies.async_setup(hass)
    await scenes.async_setup(hass)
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
        hass,
        entry,
        await async_get_store(hass),
        await maintenance.async_get_log(hass),
        await async_get_held(hass),
    )
    platforms = Platforms(coordinator)
    await platforms.async_load()
    entry.async_on_unload(discovery.async_watch(hass, entry))
    companions.async_watch(hass, entry)
    await coordinator.async_start()
    await platforms.async_load()
    entry.async_on_unload(coordinator.async_add_listener(platforms))
    platforms()
    return True


async def async_unload_entry(hass: HomeAssistant, entry: ProjectorConfigEntry) -> bool:
    """Close the connection and remove the entities. Held commands wait for the next set-up."""
    coordinator = entry.runtime_data
    await coordinator.async_shutdown()
    async_get_passwords(hass).release(entry)
    companions.async_get_offer(hass).review(entry)
    notices.async_clear(hass, entry, *(notices.KINDS if entry.disabled_by else notices.PASSING))
    if entry.disabled_by:
        (await async_get_held(hass)).drop(entry)
    return await hass.config_entries.async_unload_platforms(entry, coordinator.platforms)


async def async_remove_entry(hass: HomeAssistant, entry: ProjectorConfigEntry) -> None:
    """Forget a projector."""
    (await async_get_store(hass)).put(entry.entry_id, None)
    (await async_get_held(hass)).drop(entry)
    await maintenance.async_forget(hass, entry)
    companions.async_get_offer(hass).clear()
