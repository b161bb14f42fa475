"""Give an entry to another projector: a spare that has taken the place of its own."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_MAC, CONF_PROTOCOL
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr

from . import maintenance, notices
from .const import CONF_COMPANION, CONF_COMPANION_PASSWORD, DOMAIN, LOGGER
from .identity import unique_id
from .markdown import plain
from .projector.detect import likely_companion
from .projector.model import Identity
from .projector.profile import Profile
from .store import async_get_store


async def async_adopt(
    hass: HomeAssistant, entry: ConfigEntry, spare: Identity, data: Mapping[str, Any]
) -> None:
    """Keep the entry's name, entities and options, and forget all else about its old projector."""
    entries, store = hass.config_entries, await async_get_store(hass)
    await entries.async_unload(entry.entry_id)
    if not entries.async_get_entry(entry.entry_id):
        return
    protocol = data[CONF_PROTOCOL]
    old = store.profile(entry)
    # In standby, the same model would not show all that it has.
    is_alike = spare.model == old.identity.model and protocol == entry.data[CONF_PROTOCOL]
    LOGGER.warning("%s is now another projector: %s", entry.title, _label(spare))

    dropped = {CONF_MAC}
    if data.get(CONF_COMPANION) not in (None, likely_companion(protocol, spare)):
        dropped |= {CONF_COMPANION, CONF_COMPANION_PASSWORD}
    best = unique_id(spare)
    is_free = best and not entries.async_entry_for_domain_unique_id(DOMAIN, best)
    entries.async_update_entry(
        entry,
        data={key: value for key, value in data.items() if key not in dropped},
        unique_id=best if is_free else None,
    )
    profile = replace(old, counting=set(), unsupported=set()) if is_alike else Profile()
    profile.identity = spare
    store.save(entry, protocol, profile)

    devices = dr.async_get(hass)
    for device in dr.async_entries_for_config_entry(devices, entry.entry_id):
        devices.async_update_device(
            device.id,
            manufacturer=spare.manufacturer,
            model=spare.model,
            new_connections=set(),
            serial_number=spare.serial,
            sw_version=spare.firmware,
        )
    await maintenance.async_forget(hass, entry)
    before, now = plain(_label(old.identity)), plain(_label(spare))
    notices.async_show(hass, entry, notices.SPARE_ADOPTED, fix={}, old=before, new=now)
    entries.async_schedule_reload(entry.entry_id)


def _label(identity: Identity) -> str:
    parts = (identity.model, identity.serial or identity.mac or identity.name)
    return ", ".join(filter(None, parts)) or "?"
