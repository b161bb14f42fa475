"""Let the notice about a filter be answered with "it is clean now"."""

from typing import Any

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant


class FilterCleanedFlow(ConfirmRepairFlow):
    """Does what the "filter cleaned" button does."""

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        """Start the filter's interval again, once the user confirms."""
        if user_input is not None:
            entry = self.hass.config_entries.async_get_entry(str((self.data or {})["entry_id"]))
            if entry is None or entry.state is not ConfigEntryState.LOADED:
                return self.async_abort(reason="not_loaded")
            entry.runtime_data.maintenance.filter_cleaned()
        return await super().async_step_confirm(user_input)


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any] | None
) -> RepairsFlow:
    """Return the flow for the only notice that has one."""
    return FilterCleanedFlow()
