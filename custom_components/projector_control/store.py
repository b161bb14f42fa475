"""What has been learned about each projector, kept over restarts.

The capabilities are only a cache: losing them costs one round of questions, and never a setting.
One file serves all entries, so that a start with hundreds of them reads the disk once.
"""

from collections.abc import Mapping
from contextlib import suppress
import json
import os
from pathlib import Path
from typing import Any
from zlib import crc32

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PORT, CONF_PROTOCOL
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, UnsupportedStorageVersionError
from homeassistant.helpers.json import json_bytes, json_fragment
from homeassistant.helpers.singleton import singleton
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.json import json_loads

from .const import DOMAIN, LOGGER
from .projector.identity import same_projector
from .projector.profile import Profile

STORAGE_KEY = f"{DOMAIN}.capabilities"
STORAGE_VERSION = 1
CHECKSUM = "checksum"
SAVE_DELAY = 10
# The spare copy lags, to go easy on an SD card. It is also written at every orderly stop.
SPARE_DELAY = 600
# Profiles from flows that never made their entry are dropped beyond this many.
HAND_OVER_LIMIT = 1024
# What `Store` and we raise over a file that cannot be read, or has other JSON than ours in it.
WRONG_SHAPE = (HomeAssistantError, AttributeError, LookupError, NotImplementedError, TypeError)

type Records = dict[str, Any]


class _File:
    """One file of records in `.storage`, which is replaced whole or not at all."""

    def __init__(self, hass: HomeAssistant, key: str, delay: float) -> None:
        self._hass = hass
        self._delay = delay
        self.store = Store[Records](
            hass, STORAGE_VERSION, key, atomic_writes=True, serialize_in_event_loop=False
        )
        self._waiting: dict[str, bytes] = {}
        self._save_is_planned = False

    async def async_read(self) -> Records | None:
        """Return the records. A damaged file is set aside, and gives None."""
        path = Path(self.store.path)
        existed = await self._hass.async_add_executor_job(os.path.exists, path)
        try:
            data = await self.store.async_load()
            if data is None:  # No file, or one that is not JSON, which has been set aside.
                return None if existed else {}
            return dict(data["entries"].items())
        except UnsupportedStorageVersionError:
            raise
        except WRONG_SHAPE as err:
            aside = f"{path}.corrupt.{dt_util.utcnow().isoformat()}"
            LOGGER.warning("%s is damaged, and is set aside as %s: %r", path.name, aside, err)
            with suppress(OSError):
                await self._hass.async_add_executor_job(path.rename, aside)
            return None

    @callback
    def write_soon(self, records: dict[str, bytes]) -> None:
        """Write these records, or later ones, within the delay."""
        self._waiting = records
        if not self._save_is_planned:  # Planning again would put the write off.
            self._save_is_planned = True
            self.store.async_delay_save(self._data, self._delay)

    def _data(self) -> Records:
        # Runs in another thread. In this order, a change is either included or planned anew.
        self._save_is_planned = False
        records = self._waiting.copy()  # In one step, as the event loop may be changing them.
        return {"entries": {key: json_fragment(text) for key, text in records.items()}}


class RecordStore:
    """One JSON object for each config entry, in a file with a spare copy."""

    def __init__(self, hass: HomeAssistant, key: str, delay: float) -> None:
        """Write at most `delay` seconds after a change."""
        self._hass = hass
        self._file = _File(hass, key, delay)
        self._spare = _File(hass, f"{key}.spare", SPARE_DELAY)
        # Each record as JSON. Encoding them all at once would hold the interpreter's lock, and so
        # the event loop, from any thread.
        self._records: dict[str, bytes] = {}

    async def async_load(self) -> None:
        """Read the file, or its spare if it is damaged, and forget entries that are gone."""
        store = self._file.store
        try:
            if (records := await self._file.async_read()) is None:
                records = await self._spare.async_read() or {}
                LOGGER.warning("%s: %d records come from its spare copy", store.key, len(records))
                await store.async_save({"entries": records})
        except UnsupportedStorageVersionError:
            LOGGER.warning(
                "%s was written by a later release, and is neither read nor changed. "
                "Update Projector Control, or delete that file to start afresh",
                store.path,
            )
            store.make_read_only()
            self._spare.store.make_read_only()
            return
        for key, record in records.items():
            if self._hass.config_entries.async_get_entry(key) and (text := _encode(record)):
                self._records[key] = text

    def get(self, entry_id: str) -> Any:
        """Return an entry's record as it was stored, or None."""
        return json_loads(self._records.get(entry_id, b"null"))

    @callback
    def put(self, entry_id: str, record: dict[str, Any] | None) -> None:
        """Replace an entry's record, or with None, remove it."""
        text = _encode(record)
        if self._records.get(entry_id) == text:
            return
        records = self._records
        if text:
            records[entry_id] = text
        else:
            del records[entry_id]
        self._file.write_soon(records)
        self._spare.write_soon(records)


def _encode(record: object) -> bytes | None:
    try:
        return None if record is None else json_bytes(record)
    except TypeError as err:
        LOGGER.warning("A projector's record cannot be stored: %s", err)
        return None


class CapabilityStore(RecordStore):
    """Each entry's `Profile`."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start empty."""
        super().__init__(hass, STORAGE_KEY, SAVE_DELAY)
        self._handed_over: dict[tuple[Any, ...], Profile] = {}
        self._areas: dict[tuple[Any, ...], str] = {}

    @callback
    def hand_over(self, data: Mapping[str, Any], profile: Profile) -> None:
        """Pass what a flow has learned to the set-up of the entry with this data."""
        self._handed_over[_address(data)] = profile
        if len(self._handed_over) > HAND_OVER_LIMIT:
            del self._handed_over[next(iter(self._handed_over))]

    @callback
    def hand_over_area(self, data: Mapping[str, Any], area: str) -> None:
        """Pass on the name of the area in which a new entry's device belongs."""
        self._areas[_address(data)] = area

    @callback
    def take_area(self, entry: ConfigEntry) -> str | None:
        """Return the area that a flow has named for an entry."""
        return self._areas.pop(_address(entry.data), None)

    def profile(self, entry: ConfigEntry) -> Profile:
        """Return a copy of what is stored about an entry's projector."""
        record = self.get(entry.entry_id)
        try:
            if record is not None and record["protocol"] == entry.data[CONF_PROTOCOL]:
                # A well-formed error, such as a lost feature, would otherwise be believed for ever.
                if record[CHECKSUM] != checksum(record):
                    raise ValueError("wrong checksum")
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
        if same_projector(stored.identity, fresh.identity) is False:
            return fresh
        # The same model as before, perhaps in standby, where it would not show all that it has.
        stored.identify(**fresh.as_dict()["identity"])
        return stored

    @callback
    def save(self, entry: ConfigEntry, protocol: str, profile: Profile) -> None:
        """Store an entry's profile."""
        record = {"protocol": protocol, **profile.as_dict()}
        self.put(entry.entry_id, {**record, CHECKSUM: checksum(record)})


def checksum(record: Mapping[str, Any]) -> int:
    """Return the CRC-32 of a record's other fields. Stored records depend on this exact form."""
    fields = {name: value for name, value in record.items() if name != CHECKSUM}
    return crc32(json.dumps(fields, sort_keys=True).encode())


def _address(data: Mapping[str, Any]) -> tuple[Any, ...]:
    return tuple(data.get(key) for key in (CONF_PROTOCOL, CONF_HOST, CONF_PORT, CONF_DEVICE))


@singleton(HassKey[CapabilityStore](STORAGE_KEY), async_=True)
async def async_get_store(hass: HomeAssistant) -> CapabilityStore:
    """Return the one store, loaded."""
    store = CapabilityStore(hass)
    await store.async_load()
    return store
