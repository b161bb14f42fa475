"""Turn an entry's data into the address that a driver takes."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PASSWORD, CONF_PORT
from homeassistant.core import HomeAssistant
from homeassistant.helpers.aiohttp_client import async_get_clientsession

from .const import CONF_BAUD_RATE, CONF_CONTROL_ID
from .projector.driver import Target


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
    )
