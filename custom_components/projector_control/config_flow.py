"""Add a projector: by search, by address, by serial port, or from a discovery."""

from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigFlowResult
from homeassistant.core import callback

from .const import DOMAIN
from .flow.discovered import DiscoveredSteps
from .flow.manual import ManualSteps
from .flow.search import SearchSteps
from .options_flow import ProjectorOptionsFlow


class ProjectorConfigFlow(SearchSteps, ManualSteps, DiscoveredSteps, domain=DOMAIN):
    """The steps of `flow/`, behind one menu."""

    VERSION = 1

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> ProjectorOptionsFlow:
        """Return the options flow."""
        return ProjectorOptionsFlow()

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask how the projector is to be found."""
        return self.async_show_menu(step_id="user", menu_options=["search", "network", "serial"])
