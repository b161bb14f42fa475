"""Another projector answers where an entry's own was. It is another entry's, or a spare."""

import asyncio
from collections.abc import Callable

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback

from .. import notices
from ..const import DOMAIN
from ..coordinator import ProjectorConfigEntry
from ..following import coordinator_of
from ..markdown import plain
from ..projector.model import Identity
from ..spare import async_adopt
from .directory import Directory
from .follow import Follower

# Time for the entry's own projector to answer a search from wherever it has gone.
ADOPT_AFTER = 15


class Strangers:
    """Leads each entry back to its own projector, or has it adopt the one that nobody knows."""

    def __init__(
        self,
        hass: HomeAssistant,
        directory: Directory,
        follower: Follower,
        search: Callable[[], None],
    ) -> None:
        """Call `search` to make the projectors tell where they are."""
        self._hass = hass
        self._directory = directory
        self._follower = follower
        self._search = search
        # Who answers in the place of each entry's own, and how to stop waiting for its return.
        self._met: dict[str, tuple[Identity, CALLBACK_TYPE]] = {}
        self._adopting: set[str] = set()

    @callback
    def meet(self, entry: ProjectorConfigEntry, stranger: Identity) -> None:
        """Take note of who has answered an entry's poll."""
        if (met := self._met.get(entry.entry_id)) is None:
            self._search()
        stop = met[1] if met else entry.runtime_data.async_add_listener(lambda: self._review(entry))
        self._met[entry.entry_id] = (stranger, stop)

        directory = self._directory
        if (owner := directory.entry_like(stranger, entry)) is None:
            notices.async_clear(self._hass, entry, notices.ADDRESS_TAKEN)
            if entry.entry_id not in self._adopting:
                self._adopting.add(entry.entry_id)
                entry.async_create_background_task(
                    self._hass, self._adopt(entry), f"{DOMAIN} spare"
                )
            return
        notices.async_show(self._hass, entry, notices.ADDRESS_TAKEN, other=plain(owner.title))
        ours, theirs = directory.watch_of(entry), directory.watch_of(owner)
        if ours and theirs:
            self._follower.lead(theirs, ours.host, ours.port)
            # They may have swapped, and nobody may be polling the other address any more.
            self._follower.lead(ours, *(self._follower.former(owner) or (theirs.host, theirs.port)))
        elif CONF_DEVICE in entry.data and CONF_DEVICE in owner.data:
            self._swap_ports(entry, owner)

    @callback
    def forget(self, entry: ConfigEntry) -> None:
        """Drop what is known about an entry that has its own projector again, or is unloaded."""
        self._adopting.discard(entry.entry_id)
        if met := self._met.pop(entry.entry_id, None):
            met[1]()
            notices.async_clear(self._hass, entry, notices.ADDRESS_TAKEN)

    def _review(self, entry: ProjectorConfigEntry) -> None:
        if entry.runtime_data.controller.answering:
            self.forget(entry)

    def _swap_ports(self, entry: ConfigEntry, owner: ConfigEntry) -> None:
        """Exchange two entries' ports: serial adapters are numbered as they come up."""
        if not ((coordinator := coordinator_of(owner)) and not coordinator.controller.answering):
            return
        entries, ports = self._hass.config_entries, [e.data[CONF_DEVICE] for e in (owner, entry)]
        for each, port in zip((entry, owner), ports, strict=True):
            entries.async_update_entry(each, data={**each.data, CONF_DEVICE: port})
        self._hass.async_create_task(self._reload_together(entry, owner))

    async def _reload_together(self, *pair: ConfigEntry) -> None:
        entries = self._hass.config_entries
        for entry in pair:  # Each holds the port that the other is to open.
            await entries.async_unload(entry.entry_id)
        for entry in pair:
            entries.async_schedule_reload(entry.entry_id)

    async def _adopt(self, entry: ProjectorConfigEntry) -> None:
        try:
            await asyncio.sleep(ADOPT_AFTER)
        finally:
            self._adopting.discard(entry.entry_id)
        met, watch = self._met.get(entry.entry_id), self._directory.watch_of(entry)
        if not (met and entry.runtime_data.controller.estranged):
            return
        if (watch and self._follower.has_leads(watch)) or self._directory.entry_like(met[0], entry):
            return
        # Not the entry's own task, which would be cancelled as the entry unloads.
        self._hass.async_create_task(async_adopt(self._hass, entry, met[0], entry.data))
