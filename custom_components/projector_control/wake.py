"""Run the user's own action to switch on a projector that is off the network."""

from collections.abc import Callable

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.script import Script, async_validate_actions_config
from homeassistant.helpers.typing import ConfigType
import voluptuous as vol

from .const import CONF_WAKE_ACTION, DOMAIN, LOGGER


async def async_check_actions(hass: HomeAssistant, actions: object) -> list[ConfigType]:
    """Return a sequence of actions in the form that a script takes."""
    return await async_validate_actions_config(hass, cv.SCRIPT_SCHEMA(actions))


def make_wake(hass: HomeAssistant, entry: ConfigEntry) -> Callable[[], None] | None:
    """Return what starts the entry's wake action, if it has one."""
    if not (actions := entry.options.get(CONF_WAKE_ACTION)):
        return None

    async def run() -> None:
        try:
            sequence = await async_check_actions(hass, actions)
            script = Script(hass, sequence, f"Wake {entry.title}", DOMAIN)
            try:
                await script.async_run({}, Context())
            finally:
                await script.async_unload()
        except (HomeAssistantError, vol.Invalid) as err:
            LOGGER.error("The wake action of %s failed: %s", entry.title, err)

    @callback
    def wake() -> None:
        # Not awaited: the action may itself wait for this projector.
        entry.async_create_background_task(hass, run(), f"wake {entry.title}")

    return wake
