"""Hear projectors on the network: cue those that are set up, and offer the others."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback

from ..store import async_get_store
from .hub import async_get_hub


async def async_setup(hass: HomeAssistant) -> None:
    """Start listening and searching, in the background."""
    hub = async_get_hub(hass)
    hub.directory.use(await async_get_store(hass))
    hub.start()


@callback
def async_watch(hass: HomeAssistant, entry: ConfigEntry) -> CALLBACK_TYPE:
    """Pass a loaded entry what its projector announces, until the result is called."""
    return async_get_hub(hass).watch(entry)
