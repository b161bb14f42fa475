"""All entries, loaded or not, by host, identity and title. Kept up to date one entry at a time."""

from collections.abc import Callable, Iterable

from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..const import DOMAIN, SIGNAL_IDENTIFIED


class Index:
    """Finds entries by the names that `names_of` gives them. It does no work until it is asked."""

    def __init__(self, hass: HomeAssistant, names_of: Callable[[ConfigEntry], set[str]]) -> None:
        """Follow the entries' changes."""
        self._hass = hass
        self._names_of = names_of
        self._names: dict[str, tuple[str, ...]] = {}
        self._entries: dict[str, tuple[str, ...]] = {}
        self._stale: set[str] = set()
        async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._on_change)
        async_dispatcher_connect(hass, SIGNAL_IDENTIFIED, self.mark)

    def find(self, names: Iterable[str], besides: ConfigEntry | None = None) -> list[ConfigEntry]:
        """Return the entries that have any of these names."""
        self._catch_up()
        ids = dict.fromkeys(i for name in names for i in self._entries.get(name, ()))
        found = map(self._hass.config_entries.async_get_entry, ids)
        return [entry for entry in found if entry and entry is not besides]

    @callback
    def mark(self, entry: ConfigEntry) -> None:
        """Take note that an entry may have other names now."""
        if entry.entry_id in self._names or (self._names and entry.domain == DOMAIN):
            self._stale.add(entry.entry_id)

    @callback
    def _on_change(self, _change: object, entry: ConfigEntry) -> None:
        self.mark(entry)

    def _catch_up(self) -> None:
        while self._stale:
            self._update(self._stale.pop())
        entries = self._hass.config_entries.async_entries(DOMAIN)
        if len(entries) != len(self._names):
            for entry_id in self._names.keys() ^ {entry.entry_id for entry in entries}:
                self._update(entry_id)

    def _update(self, entry_id: str) -> None:
        for name in self._names.pop(entry_id, ()):
            if others := tuple(other for other in self._entries.pop(name) if other != entry_id):
                self._entries[name] = others
        if entry := self._hass.config_entries.async_get_entry(entry_id):
            names = self._names[entry_id] = tuple(self._names_of(entry))
            for name in names:
                self._entries[name] = (*self._entries.get(name, ()), entry_id)
