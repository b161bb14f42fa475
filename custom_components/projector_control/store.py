"""What has been learned about each projector, kept over restarts.

It is only a cache: losing it costs one round of questions, and never an entry or a setting.
One file serves all entries, so that a start with hundreds of them reads the disk once.
"""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PORT, CONF_PROTOCOL
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.singleton import singleton
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN, LOGGER
from .projector.profile import Profile

STORAGE_KEY = f"{DOMAIN}.capabilities"
STORAGE_VERSION = 1
SAVE_DELAY = 10
# Profiles from flows that never made their entry are dropped beyond this many.
HAND_OVER_LIMIT = 1024


class RecordStore:
    """A file with one JSON object for each config entry, which survives being damaged."""

    def __init__(self, hass: HomeAssistant, key: str, delay: float) -> None:
        """Write at most `delay` seconds after a change."""
        self._hass = hass
        self._delay = delay
        self._store = Store[dict[str, Any]](
            hass, STORAGE_VERSION, key, atomic_writes=True, serialize_in_event_loop=False
        )
        # Replaced on each change, since another thread may be writing it out.
        self._records: dict[str, Any] = {}
        self._save_is_planned = False

    async def async_load(self) -> None:
        """Read the file, and forget entries that are gone."""
        try:
            data = await self._store.async_load()
            records = data["entries"].items() if data else ()
        except (HomeAssistantError, AttributeError, LookupError, TypeError, ValueError) as err:
            LOGGER.warning("%s is damaged, and starts afresh: %r", self._store.key, err)
            return
        entries = self._hass.config_entries
        self._records = {key: value for key, value in records if entries.async_get_entry(key)}

    def get(self, entry_id: str) -> Any:
        """Return an entry's record as it was stored, or None."""
        return self._records.get(entry_id)

    @callback
    def put(self, entry_id: str, record: dict[str, Any] | None) -> None:
        """Replace an entry's record, or with None, remove it."""
        if self._records.get(entry_id) == record:
            return
        self._records = {**self._records, entry_id: record}
        if record is None:
            del self._records[entry_id]
        if not self._save_is_planned:  # Planning again would put the write off.
            self._save_is_planned = True
            self._store.async_delay_save(self._data, self._delay)

    def _data(self) -> dict[str, Any]:
        self._save_is_planned = False
        return {"entries": self._records}


class CapabilityStore(RecordStore):
    """Each entry's `Profile`."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start empty."""
        super().__init__(hass, STORAGE_KEY, SAVE_DELAY)
        self._handed_over: dict[tuple[Any, ...], Profile] = {}

    @callback
    def hand_over(self, data: Mapping[str, Any], profile: Profile) -> None:
        """Pass what a flow has learned to the set-up of the entry with this data."""
        self._handed_over[_address(data)] = profile
        if len(self._handed_over) > HAND_OVER_LIMIT:
            del self._handed_over[next(iter(self._handed_over))]

    def profile(self, entry: ConfigEntry) -> Profile:
        """Return a copy of what is stored about an entry's projector."""
        record = self.get(entry.entry_id)
        try:
            if record is not None and record["protocol"] == entry.data[CONF_PROTOCOL]:
                return Profile.from_dict(record)
        except (LookupError, TypeError, ValueError) as err:
            LOGGER.warning("What was stored about %s is learned again: %r", entry.title, err)
        return Profile()

    @callback
    def take_profile(self, entry: ConfigEntry) -> Profile:
        """Return the profile to set an entry up with."""
        stored = self.profile(entry)
        fresh = self._handed_over.pop(_address(entry.data), None)
        if fresh is None:
            return stored
        if not stored.answered or fresh.identity.model not in (None, stored.identity.model):
            return fresh
        # The same model as before, perhaps in standby, where it would not show all that it has.
        stored.identify(**fresh.as_dict()["identity"])
        return stored

    @callback
    def save(self, entry: ConfigEntry, protocol: str, profile: Profile) -> None:
        """Store an entry's profile."""
        self.put(entry.entry_id, {"protocol": protocol, **profile.as_dict()})


def _address(data: Mapping[str, Any]) -> tuple[Any, ...]:
    return tuple(data.get(key) for key in (CONF_PROTOCOL, CONF_HOST, CONF_PORT, CONF_DEVICE))


@singleton(HassKey[CapabilityStore](STORAGE_KEY), async_=True)
async def async_get_store(hass: HomeAssistant) -> CapabilityStore:
    """Return the one store, loaded."""
    store = CapabilityStore(hass)
    await store.async_load()
    return store
