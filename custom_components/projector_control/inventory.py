"""One row for each projector, for the table and the `inventory` action.

Rows come from snapshots and not from entities, of which a projector may have only four.
"""

import re
from typing import Any

from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PORT, CONF_PROTOCOL, Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import area_registry as ar, device_registry as dr, entity_registry as er

from .coordinator import ProjectorConfigEntry, ProjectorCoordinator
from .following import ABSENT, coordinator_of, entity_id_of
from .maintenance import FILTER_LIFE, LAMP_DUE, LIVES
from .projector.address import without_secrets
from .projector.model import LIGHT_HOURS_KEYS, Key, Kind, State

type Row = dict[str, Any]

BLANKING = (Key.VIDEO_MUTE, Key.SHUTTER)
# What must be polled for a row. The filter's life sees to its own needs.
NEEDS = (Key.INPUT, Key.FAULTS, Key.FILTER_HOURS, *BLANKING, *LIGHT_HOURS_KEYS, *LIVES)
# The entity that shows each key, where that is not the sensor of its name.
ENTITIES: dict[str, tuple[str, str]] = {Key.FAULTS: (Platform.BINARY_SENSOR, "problem")} | {
    key: (Platform.SWITCH, key) for key in BLANKING
}
READINGS = (*NEEDS[1:], FILTER_LIFE)


def blanking_keys(state: State) -> list[Key]:
    """Return the ways in which this projector can be blanked, the best first."""
    features = state.features
    return [key for key in BLANKING if key in features and features[key].kind is Kind.TOGGLE]


def player_of(
    hass: HomeAssistant, entry: ProjectorConfigEntry, user: User | None
) -> er.RegistryEntry | None:
    """Return the projector's media player, unless it is disabled, hidden or not this user's."""
    player = er.async_get(hass).async_get(entity_id_of(hass, entry.entry_id) or "")
    if not player or player.disabled or player.hidden or entry.disabled_by:
        return None
    return (
        player if not user or user.permissions.check_entity(player.entity_id, POLICY_READ) else None
    )


def row(hass: HomeAssistant, entry: ProjectorConfigEntry, user: User | None) -> Row | None:
    """Return what this user may know of a projector. An automation, with no user, may know all."""
    player = player_of(hass, entry, user)
    device = player and dr.async_get(hass).async_get(player.device_id or "")
    if not player or not isinstance(device, dr.DeviceEntry):
        return None
    area = ar.async_get(hass).async_get_area(player.area_id or device.area_id or "")
    coordinator = coordinator_of(entry)
    state = coordinator.data if coordinator else ABSENT
    values = _readings(hass, entry, state, user)
    live = values if state.available else {}
    faults, blanks = live.get(Key.FAULTS), [live[key] for key in BLANKING if key in live]
    light_life = min((values[key] for key in LIVES if key in values), default=None)
    source = state.values.get(Key.INPUT) if state.available else None
    return {
        "name": device.name_by_user or device.name or entry.title,
        "area": area and area.name,
        "entity_id": player.entity_id,
        "device_id": device.id,
        "power": _power(coordinator),
        "source": coordinator and coordinator.sources.name(source),
        "blanked": any(blanks) if blanks else None,
        "faults": None if faults is None else [str(fault) for fault in faults],
        "light_hours": max((values[k] for k in LIGHT_HOURS_KEYS if k in values), default=None),
        "light_life": light_life,
        "filter_hours": values.get(Key.FILTER_HOURS),
        "filter_life": values.get(FILTER_LIFE),
        "needs_attention": bool(
            not state.available
            or faults
            or (light_life is not None and light_life <= LAMP_DUE)
            or values.get(FILTER_LIFE) == 0
        ),
        "manufacturer": device.manufacturer,
        "model": device.model,
        "serial_number": device.serial_number,
        "firmware": device.sw_version,
        "protocol": entry.data.get(CONF_PROTOCOL),
        **(_address(entry) if not user or user.is_admin else {}),
    }


def by_name(row: Row) -> list[str | int]:
    """Return a key that puts "Room 9" before "Room 10"."""
    parts = re.split(r"([0-9]{1,18})", row["name"].casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _address(entry: ProjectorConfigEntry) -> Row:
    device = entry.data.get(CONF_DEVICE)
    return {
        "host": entry.data.get(CONF_HOST),
        "port": entry.data.get(CONF_PORT),
        "serial_port": without_secrets(device) if device else None,
    }


def _power(coordinator: ProjectorCoordinator | None) -> str | None:
    if coordinator and coordinator.data.available:
        return coordinator.data.power and coordinator.data.power.value
    return "locked_out" if coordinator and coordinator.controller.locked_out else "unreachable"


def _readings(
    hass: HomeAssistant, entry: ProjectorConfigEntry, state: State, user: User | None
) -> dict[str, Any]:
    """Return the known values, but for those whose entity this user may not read."""
    values = {key: state.values[key] for key in READINGS if state.values.get(key) is not None}
    if not user or user.permissions.access_all_entities(POLICY_READ):
        return values
    for key in list(values):
        entity_id = entity_id_of(hass, entry.entry_id, *ENTITIES.get(key, (Platform.SENSOR, key)))
        if entity_id and not user.permissions.check_entity(entity_id, POLICY_READ):
            del values[key]
    return values
