"""Turn an entry's data into the address that a driver takes."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import (
    CONF_DEVICE,
    CONF_HOST,
    CONF_PASSWORD,
    CONF_PORT,
    CONF_PROTOCOL,
    CONF_USERNAME,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.aiohttp_client import async_get_clientsession

from .const import (
    CONF_BAUD_RATE,
    CONF_COMPANION,
    CONF_COMPANION_PASSWORD,
    CONF_CONTROL_ID,
    CONF_FAMILY,
)
from .projector.companion import build_driver
from .projector.driver import Driver, Target
from .projector.profile import Profile


def make_target(
    hass: HomeAssistant, data: Mapping[str, Any], options: Mapping[str, Any] | None = None
) -> Target:
    """Return where the projector is, and how to log in."""
    return Target(
        host=data.get(CONF_HOST),
        port=data.get(CONF_PORT),
        password=data.get(CONF_PASSWORD),
        device=data.get(CONF_DEVICE),
        baud_rate=data.get(CONF_BAUD_RATE),
        control_id=(options or {}).get(CONF_CONTROL_ID),
        http_session=partial(async_get_clientsession, hass),
        username=data.get(CONF_USERNAME),
        family=(options or {}).get(CONF_FAMILY),
    )


def make_driver(hass: HomeAssistant, entry: ConfigEntry, profile: Profile) -> Driver:
    """Return the driver that an entry speaks through."""
    data = entry.data
    return build_driver(
        data[CONF_PROTOCOL],
        make_target(hass, data, entry.options),
        profile,
        data.get(CONF_COMPANION),
        companion_target=companion_target(hass, data) if data.get(CONF_COMPANION) else None,
    )


def companion_target(hass: HomeAssistant, data: Mapping[str, Any]) -> Target:
    """Return where a companion is. Unless it has a password of its own, it takes the entry's."""
    password = data.get(CONF_COMPANION_PASSWORD) or data.get(CONF_PASSWORD)
    return make_target(hass, {**data, CONF_PORT: None, CONF_PASSWORD: password})
