"""Diagnostics, without secrets, addresses or serial numbers."""

from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_MAC, CONF_PASSWORD
from homeassistant.core import HomeAssistant

from .const import CONF_WAKE_ACTION
from .coordinator import ProjectorConfigEntry
from .projector.model import Key

# A bridge's URL and an action can hold keys. A name or free text can repeat the serial number.
PRIVATE = {
    CONF_DEVICE,
    CONF_HOST,
    CONF_MAC,
    CONF_PASSWORD,
    CONF_WAKE_ACTION,
    Key.LOCATION,
    Key.PROJECTOR_NAME,
    "info",
    "name",
    "serial",
}


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: ProjectorConfigEntry
) -> dict[str, Any]:
    """Describe one projector."""
    coordinator = entry.runtime_data
    controller, state = coordinator.controller, coordinator.data
    last_error = controller.last_error
    if last_error and (host := entry.data.get(CONF_HOST)):
        last_error = last_error.replace(host, "the projector")
    report = {
        "data": dict(entry.data),
        "options": dict(entry.options),
        "state": {
            "available": state.available,
            "answering": controller.answering,
            "pushes": controller.pushes,
            "last_error": last_error,
            "power": state.power,
            "values": {str(key): value for key, value in state.values.items()},
            "pending": {str(key): value for key, value in state.pending},
        },
        "profile": controller.driver.profile.as_dict(),
    }
    return async_redact_data(report, PRIVATE)
