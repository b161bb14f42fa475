"""Serve the "Projectors" dashboard strategy, and have every browser load it."""

from hashlib import sha256
from pathlib import Path

from homeassistant.components.frontend import DOMAIN as FRONTEND, add_extra_js_url
from homeassistant.components.http import StaticPathConfig
from homeassistant.core import HomeAssistant
from homeassistant.setup import async_when_setup

from . import table
from .const import DOMAIN

FOLDER = Path(__file__).with_name("frontend")
ENTRY_POINT = "strategy.js"


def fingerprint(folder: Path) -> str:
    """Return a short text that changes whenever a module does."""
    digest = sha256()
    for path in sorted(folder.glob("*.js")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


async def async_setup(hass: HomeAssistant) -> None:
    """Offer the strategy once there is a frontend, if there ever is one."""
    table.async_setup(hass)
    async_when_setup(hass, FRONTEND, _async_serve)


async def _async_serve(hass: HomeAssistant, _component: str) -> None:
    # In the path and not in a query, so that the modules' imports of each other carry it too.
    url = f"/{DOMAIN}/{await hass.async_add_executor_job(fingerprint, FOLDER)}"
    await hass.http.async_register_static_paths([StaticPathConfig(url, str(FOLDER))])
    add_extra_js_url(hass, f"{url}/{ENTRY_POINT}")
