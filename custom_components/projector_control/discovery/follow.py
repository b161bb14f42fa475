"""Follow a projector to a new address.

Anyone can claim to be a projector that has moved. So nothing, least of all a password, goes to the
new address until the old one has stopped answering, and the entry moves only if the identity there
matches. A secret that travels in clear, or can be replayed, waits for the user's word as well.
"""

import asyncio
from collections import deque
from dataclasses import dataclass, field

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_HOST, CONF_PASSWORD, CONF_PORT, CONF_PROTOCOL
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback

from .. import notices
from ..const import CONF_COMPANION_PASSWORD, DOMAIN, LOGGER
from ..identity import same_projector
from ..projector.address import as_ip, format_address
from ..projector.detect import detect
from ..projector.errors import BadPassword, ProjectorError
from ..projector.model import Identity
from ..target import make_target
from .directory import Directory, is_same_port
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

# A host and a port.
type Place = tuple[str, int | None]


@dataclass(slots=True)
class _Trail:
    # The addresses to try, oldest first, with how many tries each has left.
    leads: dict[Place, int] = field(default_factory=dict)
    # Those that refused the password. Sony locks out whoever keeps trying.
    refused: deque[Place] = field(default_factory=lambda: deque(maxlen=16))
    # How often the old address has been checked since the newest lead.
    checks: int = 0
    task: asyncio.Task[None] | None = None
    # Set while the user is being asked: stops waiting for the projector's return.
    stop_asking: CALLBACK_TYPE | None = None


class Follower:
    """Checks claims that a projector has moved."""

    def __init__(self, hass: HomeAssistant, directory: Directory) -> None:
        """Start with no claims."""
        self._hass = hass
        self._directory = directory
        self._trails: dict[Watch, _Trail] = {}
        self._probes = asyncio.Semaphore(PROBES_AT_ONCE)
        self._former: dict[str, Place] = {}

    @callback
    def lead(self, watch: Watch, host: str, port: int | None = None) -> None:
        """Take note that something at `host` has named this projector's MAC or serial number."""
        old, new = as_ip(watch.host), as_ip(host)
        place = (host, watch.port if port is None or is_same_port(port, watch.port) else port)
        if new is None or (old and old.version != new.version):
            return  # A projector that has both kinds of address announces both.
        if str(new) in watch.addresses and place[1] == watch.port:
            return
        trail = self._trails.setdefault(watch, _Trail())
        if place in trail.refused:
            return
        if place not in trail.leads:
            trail.leads[place], trail.checks = TRIES, 0
        if len(trail.leads) > LEADS_PER_ENTRY:
            del trail.leads[next(iter(trail.leads))]
        if trail.task is None or trail.task.done():
            trail.task = watch.entry.async_create_background_task(
                self._hass, self._follow(watch, trail), f"{DOMAIN} follow"
            )

    @callback
    def forget(self, watch: Watch) -> None:
        """Drop what is known about an entry that is being unloaded."""
        self._stop_asking(watch)
        self._trails.pop(watch, None)

    def has_leads(self, watch: Watch) -> bool:
        """Whether an entry's own projector may yet turn up somewhere else."""
        trail = self._trails.get(watch)
        return bool(trail and (trail.stop_asking or (trail.task and not trail.task.done())))

    def former(self, entry: ConfigEntry) -> Place | None:
        """Return where an entry was before it last moved."""
        return self._former.get(entry.entry_id)

    async def move_if_there(self, watch: Watch, place: Place) -> bool:
        """Log in at an address, and move the entry there if its own projector answers."""
        data = {**watch.entry.data, CONF_HOST: place[0], CONF_PORT: place[1]}
        found = await detect(
            make_target(self._hass, data, watch.entry.options), data[CONF_PROTOCOL]
        )
        is_current = self._directory.watch_of(watch.entry) is watch
        if not (is_current and _matches(watch.identity, found.profile.identity)) or watch.answering:
            return False
        self._move(watch, place)
        return True

    async def _follow(self, watch: Watch, trail: _Trail) -> None:
        if not as_ip(watch.host):  # The user chose a name, and the name decides where it is.
            await self._directory.locate(watch)
            if not watch.answering:
                watch.coordinator.controller.cue()
            await asyncio.sleep(RETRY_INTERVAL)
        else:
            while trail.leads and await self._falls_silent(watch, trail):
                for place in reversed(list(trail.leads)):
                    if await self._try(watch, trail, place):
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

    async def _try(self, watch: Watch, trail: _Trail, place: Place) -> bool:
        async with self._probes:
            tries = trail.leads.pop(place, 0)
            holders = await self._directory.entries_at(*place)
            if not tries or watch.answering or not all(map(self._has_lost_its_own, holders)):
                # Its holder may not have noticed yet that another projector answers.
                if tries > 1 and not watch.answering:
                    trail.leads[place] = tries - 1
                return False
            if _needs_consent(watch, holders):
                self._ask(watch, trail, place)
                return False
            try:
                return await self.move_if_there(watch, place)
            except BadPassword:
                trail.refused.append(place)
            except ProjectorError:
                if tries > 1 and len(trail.leads) < LEADS_PER_ENTRY:
                    trail.leads[place] = tries - 1
            return False

    def _has_lost_its_own(self, entry: ConfigEntry) -> bool:
        watch = self._directory.watch_of(entry)
        controller = watch and watch.coordinator.controller
        return bool(controller and (controller.estranged or controller.locked_out))

    def _ask(self, watch: Watch, trail: _Trail, place: Place) -> None:
        def review() -> None:
            if watch.answering:
                self._stop_asking(watch)

        host, port = place
        trail.stop_asking = trail.stop_asking or watch.coordinator.async_add_listener(review)
        notices.async_show(
            self._hass,
            watch.entry,
            notices.MOVED,
            fix={CONF_HOST: host, CONF_PORT: port},
            old=watch.host,
            new=format_address(host, None if port == watch.port else port),
        )

    def _stop_asking(self, watch: Watch) -> None:
        if (trail := self._trails.get(watch)) and trail.stop_asking:
            trail.stop_asking()
            trail.stop_asking = None
            notices.async_clear(self._hass, watch.entry, notices.MOVED)

    def _move(self, watch: Watch, place: Place) -> None:
        entry, (host, port) = watch.entry, place
        LOGGER.info("%s has moved from %s to %s", entry.title, watch.host, host)
        self._former[entry.entry_id] = (watch.host, watch.port)
        self._hass.config_entries.async_update_entry(
            entry,
            data={**entry.data, CONF_HOST: host, CONF_PORT: port},
            title=host if entry.title == watch.host else entry.title,
        )
        self._hass.config_entries.async_schedule_reload(entry.entry_id)


def _needs_consent(watch: Watch, holders: list[ConfigEntry]) -> bool:
    """Whether the address would learn a secret that no entry has been sending there anyway."""
    secrets = _secrets(watch.entry)
    if not (secrets and watch.coordinator.controller.driver.login.exposed):
        return False
    protocol = watch.entry.data[CONF_PROTOCOL]
    alike = (entry for entry in holders if entry.runtime_data.controller.driver.login.exposed)
    return not any(e.data[CONF_PROTOCOL] == protocol and secrets <= _secrets(e) for e in alike)


def _secrets(entry: ConfigEntry) -> set[str]:
    return set(filter(None, map(entry.data.get, (CONF_PASSWORD, CONF_COMPANION_PASSWORD))))


def _matches(known: Identity, found: Identity) -> bool:
    if (same := same_projector(known, found)) is not None:
        return same
    # PJLink Class 1 tells neither MAC nor serial number. The announcement named the right one,
    # so it is enough that all the rest agrees.
    parts = [
        (getattr(known, part), getattr(found, part)) for part in ("name", "manufacturer", "model")
    ]
    return all(old == new for old, new in parts if old)
