"""Repair notices about one projector. None outlives its entry, or shows while that is disabled."""

from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .const import DOMAIN

ADDRESS_TAKEN = "address_taken"
COMPANION = "companion"
MOVED = "moved"
SPARE_ADOPTED = "spare_adopted"
# These tell of what a loaded entry sees, and come again if it still does after a reload.
PASSING = (ADDRESS_TAKEN, COMPANION, MOVED)
KINDS = (*PASSING, SPARE_ADOPTED, "lamp_due", "filter_due")


@callback
def async_show(
    hass: HomeAssistant,
    entry: ConfigEntry,
    kind: str,
    text: str | None = None,
    *,
    fix: dict[str, Any] | None = None,
    **placeholders: str,
) -> None:
    """Show a notice, under the translation key `text` if its kind has several.

    `fix` is what its flow needs to know, if it has one.
    """
    ir.async_create_issue(
        hass,
        DOMAIN,
        f"{kind}_{entry.entry_id}",
        data={"entry_id": entry.entry_id, **(fix or {})},
        is_fixable=fix is not None,
        is_persistent=kind == SPARE_ADOPTED,
        severity=ir.IssueSeverity.WARNING,
        translation_key=text or kind,
        translation_placeholders={"name": entry.title, **placeholders},
    )


@callback
def async_clear(hass: HomeAssistant, entry: ConfigEntry, *kinds: str) -> None:
    """Remove these notices, or all."""
    for kind in kinds or KINDS:
        ir.async_delete_issue(hass, DOMAIN, f"{kind}_{entry.entry_id}")
