"""Join one projector's controller to its config entry, its device and its entities."""

import asyncio
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from math import inf
import resource
from typing import Any, override
from zlib import crc32

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import (
    ATTR_DEVICE_ID,
    CONF_DEVICE,
    CONF_MAC,
    CONF_SCAN_INTERVAL,
    Platform,
)
from homeassistant.core import CoreState, HomeAssistant, callback
from homeassistant.helpers import area_registry as ar, device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.singleton import singleton
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util import dt as dt_util

from .const import CONF_UNREACHABLE_IS_OFF, DOMAIN, EVENT_COMMAND_FAILED, LOGGER, SIGNAL_IDENTIFIED
from .held import HeldStore
from .identity import unique_id
from .maintenance import Maintenance
from .passwords import async_get_passwords
from .projector.address import without_secrets
from .projector.controller import SCAN_INTERVAL, Controller, Settings
from .projector.errors import ProjectorError
from .projector.model import Identity, Key, Power, State, Value, parse_mac
from .projector.profile import shared
from .sources import Sources
from .store import CapabilityStore, RecordStore
from .target import make_driver
from .wake import make_wake

type ProjectorConfigEntry = ConfigEntry[ProjectorCoordinator]

# A new projector gets this long to show what it has, so that the dialog can list its entities.
FIRST_LOOK = 5.0
# At start-up, first polls are spread over this long for each entry, up to one interval in all.
START_SPREAD = 0.02
MOST_SOCKETS = 1024


class ProjectorCoordinator(DataUpdateCoordinator[State]):
    """Passes the controller's snapshots on. It has no timer: the controller decides when to poll.

    A listener's context is the set of keys that it shows, and only those are polled. Whoever adds
    or removes such a listener calls `review_wanted`.
    """

    config_entry: ProjectorConfigEntry

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ProjectorConfigEntry,
        store: CapabilityStore,
        log: RecordStore,
        held: HeldStore | None = None,
    ) -> None:
        """Prepare everything that needs no answer from the projector."""
        super().__init__(hass, LOGGER, config_entry=entry, name=entry.title)
        self._store = store
        self._held = held
        profile = store.take_profile(entry)
        if not profile.identity.mac:
            profile.identify(mac=parse_mac(entry.data.get(CONF_MAC)))
        driver = make_driver(hass, entry, profile)

        self.controller = controller = Controller(entry.title, driver, _settings(hass, entry))
        controller.on_state = self._on_state
        controller.on_profile = self._save_profile
        controller.on_failed = self._on_failed
        controller.on_held = self._save_held
        controller.on_locked_out = partial(async_get_passwords(hass).refused, entry)
        self.maintenance = Maintenance(hass, entry, log, self._republish)
        self.data = self.maintenance.extend(controller.state)
        self.sources = Sources(profile.features.get(Key.INPUT), entry.options)
        self.device_id = self._register(profile.identity)
        if name := store.take_area(entry):
            areas = ar.async_get(hass)
            known = areas.async_get_area_by_name(name), *areas.async_get_areas_by_alias(name)
            area = next(filter(None, known), None) or areas.async_create(name)
            dr.async_get(hass).async_update_device(self.device_id, area_id=area.id)
        self._task: asyncio.Task[None] | None = None
        self._wanted_is_stale = False
        # Those that are loaded.
        self.platforms: tuple[Platform, ...] = ()
        # Whether the entry has been unloaded.
        self.stopped = False
        if held:
            held.restore(entry, controller)

    async def async_start(self) -> None:
        """Start polling. Home Assistant's own start never waits for a projector."""
        self._save_profile()
        self._update_wanted()
        self._task = self.config_entry.async_create_background_task(
            self.hass, self.controller.run(), f"{DOMAIN} {self.name}", eager_start=False
        )
        if self.hass.state is CoreState.running and not self.controller.driver.profile.answered:
            with suppress(TimeoutError):
                async with asyncio.timeout(FIRST_LOOK):
                    await self.controller.refresh()

    @override
    async def async_shutdown(self) -> None:
        """Stop the controller, and wait until its connection is closed."""
        await super().async_shutdown()
        self.stopped = True
        self.maintenance.stop()
        if task := self._task:
            self._task = None
            task.cancel()
            await asyncio.wait([task])
            self._save_held()

    def wanted(self, key: str) -> Value:
        """Return a key's held value, else the projector's."""
        data = self.data
        for other, value in data.pending:
            if other == key:
                return value
        return data.power if key == Key.POWER else data.values.get(key)

    @property
    def is_wanted_on(self) -> bool | None:
        """Whether the projector is on, or is to be once a held command has gone through."""
        power = self.wanted(Key.POWER)
        return power.is_on if isinstance(power, Power) else None if power is None else bool(power)

    @property
    def expected_end(self) -> datetime | None:
        """When the warm-up or cooling under way should end, if that has been learned."""
        if (end := self.data.expected_end) is None:
            return None
        return dt_util.utcnow() + timedelta(seconds=end - self.hass.loop.time())

    @callback
    def learn_mac(self, mac: str | None) -> None:
        """Take a MAC address that was heard on the network, if the projector has given none."""
        if not self.data.identity.mac and (mac := parse_mac(mac)):
            self.controller.learn_mac(mac)

    @callback
    def review_wanted(self) -> None:
        """Work out soon which keys to poll, as listeners or features have changed."""
        if self._task and not self._wanted_is_stale:
            self._wanted_is_stale = True
            self.hass.loop.call_soon(self._update_wanted)

    @override
    async def _async_update_data(self) -> State:
        """Read everything now, for the `update_entity` action."""
        await self.controller.refresh()
        return self.data

    def _update_wanted(self) -> None:
        self._wanted_is_stale = False
        wanted = frozenset(self.maintenance.needs).union(*self.async_contexts())
        self.controller.want(shared(wanted))

    def _republish(self) -> None:
        self._on_state(self.controller.state)

    def _on_state(self, state: State) -> None:
        before, self.data = self.data, self.maintenance.extend(state)
        if state.identity != before.identity:
            self._register(state.identity)
            async_dispatcher_send(self.hass, SIGNAL_IDENTIFIED, self.config_entry)
        if self.data.features is not before.features:
            self.review_wanted()
            if (inputs := state.features.get(Key.INPUT)) is not self.sources.feature:
                self.sources = Sources(inputs, self.config_entry.options)
        self.async_update_listeners()

    def _save_profile(self) -> None:
        driver = self.controller.driver
        self._store.save(self.config_entry, driver.protocol, driver.profile)

    def _save_held(self) -> None:
        if self._held:
            self._held.save(self.config_entry, self.controller)

    def _on_failed(self, key: str, error: ProjectorError) -> None:
        data = {ATTR_DEVICE_ID: self.device_id, "key": str(key), "reason": error.reason}
        if key == Key.POWER:  # These words name the setting to change at the projector.
            device = self.controller.driver.target.device or ""
            data["detail"] = str(error).replace(device, without_secrets(device))
        self.hass.bus.async_fire(EVENT_COMMAND_FAILED, data)

    def _register(self, identity: Identity) -> str:
        """Bring the device and the entry's unique id up to date. Return the device's id."""
        entries, entry = self.hass.config_entries, self.config_entry
        best = unique_id(identity)
        # An id is replaced only by a better one: the first MAC address.
        is_better = entry.unique_id is None or (identity.mac and not parse_mac(entry.unique_id))
        if best and is_better and not entries.async_entry_for_domain_unique_id(DOMAIN, best):
            entries.async_update_entry(entry, unique_id=best)

        known: dict[str, Any] = {
            "manufacturer": identity.manufacturer,
            "model": identity.model,
            "serial_number": identity.serial,
            "sw_version": identity.firmware,
            "connections": identity.mac and {(dr.CONNECTION_NETWORK_MAC, identity.mac)},
        }
        device = dr.async_get(self.hass).async_get_or_create(
            config_entry_id=entry.entry_id,
            identifiers={(DOMAIN, entry.entry_id)},
            name=entry.title,
            **{name: part for name, part in known.items() if part},
        )
        return device.id


@singleton(f"{DOMAIN}.sockets")
def _sockets(_hass: HomeAssistant) -> asyncio.Semaphore:
    """Return how many projectors may be spoken to at once. The house needs files too."""
    limit = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    return asyncio.Semaphore(min(limit // 2, MOST_SOCKETS) if limit > 0 else MOST_SOCKETS)


def _settings(hass: HomeAssistant, entry: ConfigEntry) -> Settings:
    interval = entry.options.get(CONF_SCAN_INTERVAL, SCAN_INTERVAL)
    settings = Settings(
        scan_interval=inf if entry.pref_disable_polling else interval,
        unreachable_is_off=entry.options.get(CONF_UNREACHABLE_IS_OFF, False),
        phase=crc32(entry.entry_id.encode()) / 2**32,
        wake=make_wake(hass, entry),
        sockets=None if CONF_DEVICE in entry.data else _sockets(hass),
    )
    if hass.state is CoreState.running:
        return settings
    fleet = len(hass.config_entries.async_entries(DOMAIN))
    return replace(settings, delay=settings.phase * min(interval, fleet * START_SPREAD))
