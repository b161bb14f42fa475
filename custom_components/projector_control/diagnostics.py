"""Diagnostics: the projector's report, with its entry and its state."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components.diagnostics import REDACTED
from homeassistant.const import CONF_MAC, CONF_PORT, CONF_PROTOCOL
from homeassistant.core import HomeAssistant

from .const import CONF_BAUD_RATE, CONF_FAMILY, CONF_HIDDEN_INPUTS
from .coordinator import ProjectorConfigEntry
from .projector.privacy import Secret
from .projector.report import projector_report

# Numbers and switches are shown too. Anything else may be an owner's words, or hold a key.
PUBLIC = {CONF_BAUD_RATE, CONF_FAMILY, CONF_HIDDEN_INPUTS, CONF_PORT, CONF_PROTOCOL, "companion"}


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: ProjectorConfigEntry
) -> dict[str, Any]:
    """Describe one projector."""
    coordinator = entry.runtime_data
    controller, state = coordinator.controller, coordinator.data
    details = {
        "data": _public(entry.data),
        "options": _public(entry.options),
        "state": {
            "available": state.available,
            "answering": controller.answering,
            "pushes": controller.pushes,
            "last_error": controller.last_error,
            "power": state.power,
            "values": dict(state.values),
            "pending": dict(state.pending),
        },
    }
    private = [(Secret.MAC, entry.data.get(CONF_MAC))]
    return projector_report(controller.driver, controller.record, details, private=private)


def _public(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: value if name in PUBLIC or isinstance(value, int | float | None) else REDACTED
        for name, value in settings.items()
    }
