"""Run the user's own action to switch on a projector that is off the network."""

from collections.abc import Callable

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.script import Script, async_validate_actions_config
import voluptuous as vol

from .const import CONF_WAKE_ACTION, DOMAIN, LOGGER


async def async_make_script(hass: HomeAssistant, name: str, actions: object) -> Script:
    """Check a sequence of actions, and make it runnable."""
    sequence = await async_validate_actions_config(hass, cv.SCRIPT_SCHEMA(actions))
    return Script(hass, sequence, f"Wake {name}", DOMAIN, top_level=False)


def make_wake(hass: HomeAssistant, entry: ConfigEntry) -> Callable[[], None] | None:
    """Return what starts the entry's wake action, if it has one."""
    if not (actions := entry.options.get(CONF_WAKE_ACTION)):
        return None

    async def run() -> None:
        try:
            script = await async_make_script(hass, entry.title, actions)
            await script.async_run({}, Context())
        except (HomeAssistantError, vol.Invalid) as err:
            LOGGER.error("The wake action of %s failed: %s", entry.title, err)

    @callback
    def wake() -> None:
        # Not awaited: the action may itself wait for this projector.
        entry.async_create_background_task(hass, run(), f"wake {entry.title}")

    return wake
