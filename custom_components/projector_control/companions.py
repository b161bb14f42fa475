"""A maker's own protocol beside PJLink: the offer, the user's consent, and what goes wrong."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_HOST, CONF_PORT, CONF_PROTOCOL
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.singleton import singleton

from . import notices
from .const import CONF_COMPANION, DOMAIN, SIGNAL_IDENTIFIED
from .coordinator import ProjectorConfigEntry
from .markdown import plain
from .projector.companion import Pair
from .projector.detect import detect_companion, likely_companion
from .projector.errors import BadPassword, ProjectorError, Unreachable
from .projector.model import Identity
from .projector.registry import DRIVERS
from .target import companion_target

ISSUE_OFFER = "companion_available"


def can_have_one(data: Mapping[str, Any]) -> bool:
    """Whether an entry could have a companion. At an unusual port, the host may be a gateway."""
    kind = DRIVERS.get(data.get(CONF_PROTOCOL, ""))
    is_usual = kind and CONF_HOST in data and data.get(CONF_PORT) in (None, kind.default_port)
    return bool(kind and is_usual and kind.signature.leads)


async def async_find(hass: HomeAssistant, data: Mapping[str, Any], identity: Identity) -> str:
    """Return the companion that answers beside an entry's protocol and takes its login."""
    known = data.get(CONF_COMPANION) or likely_companion(data[CONF_PROTOCOL], identity)
    return (await detect_companion(companion_target(hass, data), known)).protocol


def trouble_key(error: ProjectorError) -> str:
    """Return the translation key of what to tell the user about a companion."""
    if isinstance(error, BadPassword):
        return "companion_login"
    return "companion_silent" if isinstance(error, Unreachable) else "companion_barred"


class Offer:
    """The one notice for all loaded entries whose maker has a protocol of its own."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Follow what projectors tell of themselves."""
        self._hass = hass
        self.entries: dict[str, ConfigEntry] = {}
        async_dispatcher_connect(hass, SIGNAL_IDENTIFIED, self.review)

    @callback
    def review(self, entry: ConfigEntry) -> None:
        """Count an entry in or out."""
        coordinator, data = getattr(entry, "runtime_data", None), entry.data
        is_open = coordinator and not coordinator.stopped and CONF_COMPANION not in data
        count = len(self.entries)
        if (
            coordinator
            and is_open
            and can_have_one(data)
            and likely_companion(data[CONF_PROTOCOL], coordinator.data.identity)
        ):
            self.entries[entry.entry_id] = entry
        else:
            self.entries.pop(entry.entry_id, None)
        if count == len(self.entries):
            return
        if self.entries:
            self.show()
        elif CONF_COMPANION in data or entry.disabled_by:
            # A mere reload leaves it, or the user's "ignore" would be forgotten.
            self.clear()

    @callback
    def show(self) -> None:
        """Show the notice, if there is anything to offer."""
        if self.entries:
            ir.async_create_issue(
                self._hass,
                DOMAIN,
                ISSUE_OFFER,
                is_fixable=True,
                severity=ir.IssueSeverity.WARNING,
                translation_key=ISSUE_OFFER,
                translation_placeholders={"count": str(len(self.entries))},
            )

    @callback
    def clear(self) -> None:
        """Remove the notice, if there is nothing left to offer."""
        if not self.entries:
            ir.async_delete_issue(self._hass, DOMAIN, ISSUE_OFFER)


@callback
@singleton(f"{DOMAIN}.companions")
def async_get_offer(hass: HomeAssistant) -> Offer:
    """Return the one offer."""
    return Offer(hass)


@callback
def async_watch(hass: HomeAssistant, entry: ProjectorConfigEntry) -> None:
    """Offer a loaded entry a companion, or tell of trouble with the one that it has."""
    async_get_offer(hass).review(entry)
    if isinstance(pair := entry.runtime_data.controller.driver, Pair):
        pair.on_trouble = partial(_tell, hass, entry, pair.companion.label)


def _tell(
    hass: HomeAssistant, entry: ConfigEntry, maker: str, error: ProjectorError | None
) -> None:
    if error is None:
        notices.async_clear(hass, entry, notices.COMPANION)
        return
    text, detail = trouble_key(error), plain(str(error))
    notices.async_show(hass, entry, notices.COMPANION, text, maker=maker, detail=detail)
