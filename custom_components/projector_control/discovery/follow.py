"""Follow a projector to a new address.

Anyone can claim to be a projector that has moved. So nothing, least of all a password, goes to the
new address until the old one has stopped answering, and the entry moves only if the identity there
matches.
"""

import asyncio
from collections import deque
from dataclasses import dataclass, field

from homeassistant.const import CONF_HOST, CONF_PORT, CONF_PROTOCOL
from homeassistant.core import HomeAssistant, callback

from ..const import DOMAIN, LOGGER
from ..identity import same_projector
from ..projector.address import as_ip
from ..projector.detect import detect
from ..projector.errors import BadPassword, ProjectorError
from ..projector.model import Identity
from ..target import make_target
from .directory import Directory
from .watch import Watch

# A projector announces its new address at once, and the old one is given up some polls later.
PATIENCE = 120
# Time for one poll of the old address, even if it is not answered.
CHECK_INTERVAL = 6
# An address is leased before the projector's ports are open.
TRIES = 3
RETRY_INTERVAL = 30
LEADS_PER_ENTRY = 4
PROBES_AT_ONCE = 4


@dataclass(slots=True)
class _Trail:
    # The addresses to try, oldest first, with how many tries each has left.
    leads: dict[str, int] = field(default_factory=dict)
    # Those that refused the password. Sony locks out whoever keeps trying.
    refused: deque[str] = field(default_factory=lambda: deque(maxlen=16))
    # How often the old address has been checked since the newest lead.
    checks: int = 0
    task: asyncio.Task[None] | None = None


class Follower:
    """Checks claims that a projector has moved."""

    def __init__(self, hass: HomeAssistant, directory: Directory) -> None:
        """Start with no claims."""
        self._hass = hass
        self._directory = directory
        self._trails: dict[Watch, _Trail] = {}
        self._probes = asyncio.Semaphore(PROBES_AT_ONCE)

    @callback
    def lead(self, watch: Watch, host: str) -> None:
        """Take note that something at `host` has named this projector's MAC or serial number."""
        old, new = as_ip(watch.host), as_ip(host)
        if new is None or str(new) in watch.addresses or (old and old.version != new.version):
            return  # A projector that has both kinds of address announces both.
        trail = self._trails.setdefault(watch, _Trail())
        if host in trail.refused:
            return
        if host not in trail.leads:
            trail.leads[host], trail.checks = TRIES, 0
        if len(trail.leads) > LEADS_PER_ENTRY:
            del trail.leads[next(iter(trail.leads))]
        if trail.task is None or trail.task.done():
            trail.task = watch.entry.async_create_background_task(
                self._hass, self._follow(watch, trail), f"{DOMAIN} follow"
            )

    @callback
    def forget(self, watch: Watch) -> None:
        """Drop what is known about an entry that is being unloaded."""
        self._trails.pop(watch, None)

    async def _follow(self, watch: Watch, trail: _Trail) -> None:
        if not as_ip(watch.host):  # The user chose a name, and the name decides where it is.
            await self._directory.locate(watch)
            if not watch.answering:
                watch.coordinator.controller.cue()
            await asyncio.sleep(RETRY_INTERVAL)
        else:
            while trail.leads and await self._falls_silent(watch, trail):
                for host in reversed(list(trail.leads)):
                    if await self._is_at(watch, trail, host):
                        self._move(watch, host)
                        return
                await asyncio.sleep(RETRY_INTERVAL)
        trail.leads.clear()

    async def _falls_silent(self, watch: Watch, trail: _Trail) -> bool:
        trail.checks = 0
        while trail.checks < PATIENCE // CHECK_INTERVAL:
            trail.checks += 1
            if trail.checks <= 2:  # It takes two failed polls, even where regular polling is off.
                watch.coordinator.controller.cue()
            await asyncio.sleep(CHECK_INTERVAL)
            if not watch.answering:
                return True
        return False

    async def _is_at(self, watch: Watch, trail: _Trail, host: str) -> bool:
        data = watch.entry.data
        async with self._probes:
            tries = trail.leads.pop(host, 0)
            if not tries or await self._directory.entry_at(host, data[CONF_PORT]):
                return False
            if watch.answering:
                return False
            target = make_target(self._hass, {**data, CONF_HOST: host}, watch.entry.options)
            try:
                found = await detect(target, data[CONF_PROTOCOL])
            except BadPassword:
                trail.refused.append(host)
                return False
            except ProjectorError:
                if tries > 1 and len(trail.leads) < LEADS_PER_ENTRY:
                    trail.leads[host] = tries - 1
                return False
        return _matches(watch.identity, found.profile.identity) and not watch.answering

    def _move(self, watch: Watch, host: str) -> None:
        entry = watch.entry
        LOGGER.info("%s has moved from %s to %s", entry.title, watch.host, host)
        self._hass.config_entries.async_update_entry(
            entry,
            data={**entry.data, CONF_HOST: host},
            title=host if entry.title == watch.host else entry.title,
        )
        self._hass.config_entries.async_schedule_reload(entry.entry_id)


def _matches(known: Identity, found: Identity) -> bool:
    if (same := same_projector(known, found)) is not None:
        return same
    # PJLink Class 1 tells neither MAC nor serial number. The announcement named the right one,
    # so it is enough that all the rest agrees.
    parts = [
        (getattr(known, part), getattr(found, part)) for part in ("name", "manufacturer", "model")
    ]
    return all(old == new for old, new in parts if old)
