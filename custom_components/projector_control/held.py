"""Held commands, kept over a reload and a restart until their own deadline."""

from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN, LOGGER
from .projector.controller import Controller, Held
from .projector.plan import OFF_LIMIT
from .store import RecordStore

STORAGE_KEY = f"{DOMAIN}.held"
SAVE_DELAY = 1


class HeldStore(RecordStore):
    """Each entry's held commands. The file has their deadlines as times of day."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start empty."""
        super().__init__(hass, STORAGE_KEY, SAVE_DELAY)
        # The same on the event loop's clock, which a reload shares and nobody sets.
        self._live: dict[str, tuple[Held, ...]] = {}

    @callback
    def save(self, entry: ConfigEntry, controller: Controller) -> None:
        """Store what a controller holds now."""
        if not (held := controller.held):
            self.drop(entry)
            return
        self._live[entry.entry_id] = held
        offset = self._offset()
        commands = [[str(key), value, round(end + offset)] for key, value, end in held]
        self.put(entry.entry_id, {"commands": commands, "owes": controller.owes})

    @callback
    def drop(self, entry: ConfigEntry) -> None:
        """Forget an entry's held commands."""
        self._live.pop(entry.entry_id, None)
        self.put(entry.entry_id, None)

    @callback
    def restore(self, entry: ConfigEntry, controller: Controller) -> None:
        """Give a new controller what the entry's last one held."""
        if (record := self.get(entry.entry_id)) is None:
            return
        try:
            held = self._live.get(entry.entry_id) or tuple(map(self._read, record["commands"]))
            owes = record["owes"] if isinstance(record["owes"], bool) else None
        except (LookupError, TypeError, ValueError) as err:
            LOGGER.warning("The held commands of %s cannot be read: %r", entry.title, err)
        else:
            is_current = any(command.deadline > self._hass.loop.time() for command in held)
            controller.take_over(held, owes if is_current else None)
        self.save(entry, controller)

    def _read(self, command: Any) -> Held:
        key, value, end = command
        if not (isinstance(key, str) and isinstance(value, bool | int | float | str)):
            raise TypeError("not a command")
        # A clock that has been set back must not lengthen it.
        return Held(key, value, min(end - self._offset(), self._hass.loop.time() + OFF_LIMIT))

    def _offset(self) -> float:
        return dt_util.utcnow().timestamp() - self._hass.loop.time()


@singleton(HassKey[HeldStore](STORAGE_KEY), async_=True)
async def async_get_held(hass: HomeAssistant) -> HeldStore:
    """Return the one store, loaded."""
    store = HeldStore(hass)
    await store.async_load()
    return store
