"""The integration's own actions."""

import asyncio

from homeassistant.const import ATTR_COMMAND, ATTR_STATE, CONF_TIMEOUT, Platform
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import config_validation as cv, service
import voluptuous as vol

from .const import DOMAIN
from .coordinator import ProjectorConfigEntry
from .projector.model import LENS_AXES, LENS_STEP_SECONDS, Power
from .projector.validation import LENS_DRIVE_LIMIT

GOALS = {"ready": Power.ON, "standby": Power.STANDBY}
DEFAULT_WAIT = 300


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    service.async_register_platform_entity_service(
        hass,
        DOMAIN,
        "send_command",
        admin_only=True,
        entity_domain=Platform.MEDIA_PLAYER,
        func="async_send_raw",
        schema={vol.Required(ATTR_COMMAND): cv.string},
        supports_response=SupportsResponse.OPTIONAL,
    )
    service.async_register_platform_entity_service(
        hass,
        DOMAIN,
        "move_lens",
        entity_domain=Platform.MEDIA_PLAYER,
        func="async_move_lens",
        schema={
            vol.Required("axis"): vol.In(LENS_AXES),
            vol.Required("direction"): vol.In(("plus", "minus")),
            vol.Optional("seconds", default=LENS_STEP_SECONDS[0]): vol.All(
                vol.Coerce(float), vol.Range(min=0.05, max=LENS_DRIVE_LIMIT)
            ),
        },
    )
    # Not an entity action: those pass over an unavailable projector, and would not wait for it.
    hass.services.async_register(
        DOMAIN,
        "wait_until",
        _async_wait_until,
        cv.make_entity_service_schema(
            {
                vol.Required(ATTR_STATE): vol.In(GOALS),
                vol.Optional(CONF_TIMEOUT, default=DEFAULT_WAIT): cv.positive_time_period,
            }
        ),
    )


async def _async_wait_until(call: ServiceCall) -> None:
    """Wait until every targeted projector is in the state, with no command held."""
    hass, goal = call.hass, GOALS[call.data[ATTR_STATE]]
    targeted = await service.async_extract_config_entry_ids(call)
    waiting = [
        entry
        for entry in hass.config_entries.async_entries(DOMAIN, include_disabled=False)
        if entry.entry_id in targeted
    ]
    if not waiting:
        raise ServiceValidationError(translation_domain=DOMAIN, translation_key="no_projector")

    try:
        async with asyncio.timeout(call.data[CONF_TIMEOUT].total_seconds()):
            while late := [entry for entry in waiting if not _is_there(entry, goal)]:
                await _async_next_change(late[0])
    except TimeoutError:
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key=f"not_{call.data[ATTR_STATE]}_in_time",
            translation_placeholders={"names": ", ".join(entry.title for entry in late)},
        ) from None


def _is_there(entry: ProjectorConfigEntry, goal: Power) -> bool:
    if not (coordinator := getattr(entry, "runtime_data", None)) or coordinator.stopped:
        return False
    data = coordinator.data
    return bool(data.available and data.power is goal and not data.pending)


async def _async_next_change(entry: ProjectorConfigEntry) -> None:
    """Wait for a new snapshot, or for the entry to be reloaded."""
    changed = asyncio.Event()
    undo = [entry.async_on_state_change(changed.set)]
    if coordinator := getattr(entry, "runtime_data", None):
        undo.append(coordinator.async_add_listener(changed.set))
    try:
        await changed.wait()
    finally:
        for remove in undo:
            remove()
