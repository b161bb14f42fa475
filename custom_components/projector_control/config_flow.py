"""Add a projector: by search, address or serial port, from a list, or from a discovery."""

from typing import Any

from homeassistant.config_entries import SOURCE_REAUTH, ConfigEntry, ConfigFlowResult
from homeassistant.core import callback

from .const import DOMAIN
from .flow.discovered import DiscoveredSteps
from .flow.listed import ListSteps
from .flow.login import LoginSteps
from .flow.manual import ManualSteps
from .flow.search import SearchSteps
from .options_flow import ProjectorOptionsFlow
from .passwords import async_get_passwords


class ProjectorConfigFlow(
    SearchSteps, ListSteps, ManualSteps, LoginSteps, DiscoveredSteps, domain=DOMAIN
):
    """The steps of `flow/`, behind one menu."""

    VERSION = 1

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> ProjectorOptionsFlow:
        """Return the options flow."""
        return ProjectorOptionsFlow()

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask how the projector is to be found."""
        ways = ["search", "network", "serial", "list"]
        if len(self._entries_with_login()) > 1:
            ways.append("passwords")
        return self.async_show_menu(step_id="user", menu_options=ways)

    @callback
    def async_remove(self) -> None:
        """Make way for others that wait to ask the user."""
        super().async_remove()
        entry = self.hass.config_entries.async_get_entry(self.context.get("entry_id", ""))
        if entry and self.source == SOURCE_REAUTH:
            async_get_passwords(self.hass).release(entry)
