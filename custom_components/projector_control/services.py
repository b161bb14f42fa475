"""The integration's own actions."""

import asyncio
from typing import Any

from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.const import (
    ATTR_COMMAND,
    ATTR_ENTITY_ID,
    ATTR_STATE,
    CONF_TIMEOUT,
    ENTITY_MATCH_ALL,
    Platform,
)
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.exceptions import (
    HomeAssistantError,
    ServiceValidationError,
    Unauthorized,
    UnknownUser,
)
from homeassistant.helpers import config_validation as cv, service
import voluptuous as vol

from . import inventory
from .const import DOMAIN
from .coordinator import ProjectorConfigEntry
from .entity import ProjectorEntity
from .following import (
    EXCLUDE,
    Relay,
    async_catch_up,
    behind,
    coordinator_of,
    entity_id_of,
    excluded,
)
from .projector.errors import Unsupported
from .projector.model import LENS_AXES, LENS_STEP_SECONDS, Power
from .projector.validation import LENS_DRIVE_LIMIT

GOALS = {"ready": Power.ON, "standby": Power.STANDBY}
DEFAULT_WAIT = 300
ATTR_BLANKED = "blanked"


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
    service.async_register_platform_entity_service(
        hass,
        DOMAIN,
        "blank",
        entity_domain=Platform.MEDIA_PLAYER,
        func=_async_blank,
        schema={vol.Optional(ATTR_BLANKED, default=True): cv.boolean},
    )
    hass.services.async_register(
        DOMAIN,
        "inventory",
        _async_inventory,
        vol.Schema(cv.ENTITY_SERVICE_FIELDS),
        SupportsResponse.ONLY,
    )


def _target(call: ServiceCall) -> dict[str, Any]:
    return {str(key): call.data[str(key)] for key in cv.TARGET_FIELDS if key in call.data}


async def _async_targeted(call: ServiceCall) -> list[ProjectorConfigEntry]:
    """Return the enabled entries that a call is for, whether or not they are available."""
    entries = call.hass.config_entries.async_entries(
        DOMAIN, include_ignore=False, include_disabled=False
    )
    # An empty list, as a template may give, stands for none.
    target = _target(call)
    if target.keys() <= {EXCLUDE} or target.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL:
        left_out = excluded(call.hass, target)
        return [entry for entry in entries if entry.entry_id not in left_out]
    targeted = await service.async_extract_config_entry_ids(call)
    return [entry for entry in entries if entry.entry_id in targeted]


async def _async_caller(call: ServiceCall) -> User | None:
    """Return the user behind a call. An automation has none."""
    if not call.context.user_id:
        return None
    if (user := await call.hass.auth.async_get_user(call.context.user_id)) is None:
        raise UnknownUser(context=call.context)
    return user


async def _async_blank(player: ProjectorEntity, call: ServiceCall) -> None:
    """Blank the picture or show it again, also where the projector has no switch for that."""
    state, blanked = player.coordinator.data, call.data[ATTR_BLANKED]
    if not (keys := inventory.blanking_keys(state)):
        with player.translated_errors():
            raise Unsupported("it has no picture mute and no shutter")
    # One way is enough to blank it, but any of them keeps it dark.
    chosen = [keys[0], *(key for key in keys[1:] if not blanked and state.values.get(key))]
    if user := await _async_caller(call):
        entry_id = player.coordinator.config_entry.entry_id
        for key in chosen:
            switch = entity_id_of(call.hass, entry_id, Platform.SWITCH, key)
            if switch and not user.permissions.check_entity(switch, POLICY_CONTROL):
                raise Unauthorized(call.context, entity_id=switch, permission=POLICY_CONTROL)
    for key in chosen:
        await player.async_set(key, blanked)


async def _async_inventory(call: ServiceCall) -> ServiceResponse:
    """Return the table's rows, by name."""
    hass, user = call.hass, await _async_caller(call)
    entries = [e for e in await _async_targeted(call) if inventory.player_of(hass, e, user)]
    late = set(behind(entries, inventory.NEEDS))
    listeners = [Relay(entry, inventory.NEEDS) for entry in entries if entry.entry_id in late]
    try:
        for listener in listeners:
            listener.connect()
        await async_catch_up(listeners)
    finally:
        for listener in listeners:
            listener.connect(wanted=False)
    rows = [row for entry in entries if (row := inventory.row(hass, entry, user))]
    projectors: list[Any] = sorted(rows, key=inventory.by_name)
    return {"projectors": projectors}


async def _async_wait_until(call: ServiceCall) -> None:
    """Wait until every targeted projector is in the state, with no command held."""
    goal = GOALS[call.data[ATTR_STATE]]
    if not (waiting := await _async_targeted(call)):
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
    if not (coordinator := coordinator_of(entry)):
        return False
    data = coordinator.data
    return bool(data.available and data.power is goal and not data.pending)


async def _async_next_change(entry: ProjectorConfigEntry) -> None:
    """Wait for a new snapshot, or for the entry to be reloaded."""
    changed = asyncio.Event()
    undo = [entry.async_on_state_change(changed.set)]
    if coordinator := coordinator_of(entry):
        undo.append(coordinator.async_add_listener(changed.set))
    try:
        await changed.wait()
    finally:
        for remove in undo:
            remove()
