"""Which config entry an address or an identity belongs to."""

import asyncio
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from typing import Any

from homeassistant.config_entries import SOURCE_IGNORE, ConfigEntry
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_MAC, CONF_PORT
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from ..const import DOMAIN
from ..identity import same_projector, serial_id
from ..projector.address import as_ip, resolve
from ..projector.model import Identity
from ..projector.registry import DRIVERS
from ..store import CapabilityStore, async_get_store
from .candidate import Candidate
from .index import Index
from .watch import Watch

BUILT_IN_DOMAIN = "pjlink"
# The protocol of each built-in integration whose entries can be taken over.
BUILT_IN = {
    kind.signature.built_in: name for name, kind in DRIVERS.items() if kind.signature.built_in
}
_HAS_HOST_NAME = "has a host name"
LOOKUPS_AT_ONCE = 4
# Seconds for all the look-ups before a connection. A user may be waiting for an answer.
HURRIED_LOOKUP = 1.5
# Where an ignored discovery keeps its make and serial number.
CONF_SERIAL_ID = "serial_id"


def is_same_port(first: int | None, second: int | None) -> bool:
    """Whether two ports of one host lead to one projector. A gateway forwards one to each."""
    usual = {None, *(driver.default_port for driver in DRIVERS.values())}
    return first == second or {first, second} <= usual


def ignored_data(candidate: Candidate) -> dict[str, Any]:
    """Return all that a discovery is known by, since each method reveals another part."""
    return {
        CONF_HOST: candidate.host,
        CONF_PORT: candidate.port,
        CONF_MAC: candidate.identity.mac,
        CONF_SERIAL_ID: serial_id(candidate.identity),
    }


class Directory:
    """Loaded entries by address, for datagrams; all entries by address and identity, for flows."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start empty."""
        self._hass = hass
        self._watches: dict[str, Watch] = {}
        self._routes: dict[str, list[Watch]] = {}
        # How many of the routes' addresses are in each private /24.
        self._subnets: Counter[bytes | None] = Counter()
        # The addresses of each host that an entry names. Empty for a name that does not resolve.
        self._addresses: dict[str, frozenset[str]] = {}
        self._lookups = asyncio.Semaphore(LOOKUPS_AT_ONCE)
        self._store: CapabilityStore | None = None
        self._index = Index(hass, _place_names)
        self._identities = Index(hass, self._identity_names)

    @callback
    def add(self, watch: Watch) -> None:
        """Route datagrams to a loaded entry."""
        self._watches[watch.entry.entry_id] = watch
        self._route(watch, self.addresses_of(watch.host))
        if not as_ip(watch.host):
            watch.entry.async_create_background_task(
                self._hass, self.locate(watch), f"{DOMAIN} look-up"
            )

    @callback
    def remove(self, watch: Watch) -> None:
        """Stop routing to an entry."""
        self._route(watch, frozenset())
        del self._watches[watch.entry.entry_id]

    def at(self, host: str) -> list[Watch]:
        """Return the loaded entries at a datagram's sender, in constant time."""
        return self._routes.get(host.partition("%")[0], [])

    def is_near(self, host: str) -> bool:
        """Whether a sender is in the private /24 of a loaded entry, as on a VLAN of projectors."""
        subnet = _private_subnet(host)
        return subnet is not None and self._subnets[subnet] > 0

    def with_mac(self, mac: str) -> Watch | None:
        """Return the loaded entry whose device has this MAC address, in constant time."""
        connections = {(dr.CONNECTION_NETWORK_MAC, mac)}
        devices = dr.async_get(self._hass).async_get_devices(connections=connections)
        return next(filter(None, (self._watches.get(d.config_entry_id) for d in devices)), None)

    def watch_of(self, entry: ConfigEntry) -> Watch | None:
        """Return an entry's watch, if it is loaded and on the network."""
        return self._watches.get(entry.entry_id)

    async def locate(self, watch: Watch) -> None:
        """Look an entry's host name up again."""
        await self._look_up(watch.host)
        if self._watches.get(watch.entry.entry_id) is watch:
            self._route(watch, self.addresses_of(watch.host))

    async def refresh(self, *, only_new: bool = False) -> None:
        """Look up the host names of all entries, the built-in integrations' included."""
        entries = self._hass.config_entries
        named = self._index.find([_HAS_HOST_NAME])
        named += [entry for domain in BUILT_IN for entry in entries.async_entries(domain)]
        hosts = {host for entry in named if (host := entry.data.get(CONF_HOST)) and "/" not in host}
        hosts = {host for host in hosts if host in self._addresses or not as_ip(host)}
        self._addresses = {host: self._addresses[host] for host in hosts & self._addresses.keys()}
        if only_new:
            hosts -= self._addresses.keys()
        if hosts:
            await asyncio.gather(*map(self._look_up, hosts))
            for watch in self._watches.values():
                self._route(watch, self.addresses_of(watch.host))

    async def entries_at(
        self, host: str, port: int | None, *, any_port: bool = False
    ) -> list[ConfigEntry]:
        """Return the entries, loaded or not, that talk to this host and port."""
        addresses = self.addresses_of(host)
        with suppress(TimeoutError):
            async with asyncio.timeout(HURRIED_LOOKUP):
                addresses = addresses or await resolve(host)
                await self.refresh(only_new=True)
        hosts = {host, *addresses}
        hosts.update(name for name, own in self._addresses.items() if not addresses.isdisjoint(own))
        return [
            entry
            for entry in self._index.find(f"host {each}" for each in hosts)
            if any_port or is_same_port(port, entry.data.get(CONF_PORT))
        ]

    async def entry_at(
        self,
        host: str,
        port: int | None,
        besides: ConfigEntry | None = None,
        *,
        any_port: bool = False,
    ) -> ConfigEntry | None:
        """Return the entry, loaded or not, that already talks to this host and port."""
        found = await self.entries_at(host, port, any_port=any_port)
        return next((entry for entry in found if entry is not besides), None)

    def entry_for(
        self, store: CapabilityStore, identity: Identity, besides: ConfigEntry | None = None
    ) -> ConfigEntry | None:
        """Return the entry, loaded or not, of the projector with this identity."""
        self.use(store)
        return next(iter(self._identities.find(_id_names(identity), besides)), None)

    def entry_like(self, identity: Identity, besides: ConfigEntry) -> ConfigEntry | None:
        """Return another entry whose projector this is, if only by its name and model."""
        store = self._store
        assert store
        if entry := self.entry_for(store, identity, besides):
            return entry
        for entry in self._identities.find(_likeness(identity), besides):
            if same_projector(identity, self.identity_of(store, entry)) is None:
                return entry
        return None

    def has_title(self, title: str) -> bool:
        """Whether an entry goes by this name."""
        return bool(self._index.find([f"title {title.casefold()}"]))

    def use(self, store: CapabilityStore) -> None:
        """Take the store that knows the projectors of entries that are not loaded."""
        self._store = store

    def identity_of(self, store: CapabilityStore, entry: ConfigEntry) -> Identity:
        """Return who an entry's projector is known to be."""
        watch = self.watch_of(entry)
        identity = watch.identity if watch else store.profile(entry).identity
        if not identity.mac and (mac := entry.data.get(CONF_MAC)):
            return replace(identity, mac=mac)
        return identity

    async def owner_of(self, candidate: Candidate) -> ConfigEntry | None:
        """Return the entry that a candidate already has, at this address or another."""
        store = await async_get_store(self._hass)
        if candidate.device:
            return next(iter(self._index.find([f"device {candidate.device}"])), None)
        return await self.entry_at(
            candidate.host, candidate.port, any_port=candidate.port is None
        ) or self.entry_for(store, candidate.identity)

    def is_ignored(self, candidate: Candidate) -> bool:
        """Whether the user has ignored this projector, however it was found then."""
        now = ignored_data(candidate)
        for entry in self._index.find([SOURCE_IGNORE]):
            agree = [
                now[key] == entry.data[key]
                for key in (CONF_MAC, CONF_SERIAL_ID)
                if now[key] and entry.data.get(key)
            ]
            same_place = all(now[key] == entry.data.get(key) for key in (CONF_HOST, CONF_PORT))
            if entry.unique_id == candidate.offer_id or any(agree) or (same_place and not agree):
                return True
        return False

    def addresses_of(self, host: str) -> frozenset[str]:
        """Return the addresses that a host was last known to have."""
        if (known := self._addresses.get(host)) is not None:
            return known
        return frozenset((str(address),) if (address := as_ip(host)) else ())

    def _identity_names(self, entry: ConfigEntry) -> set[str]:
        if entry.source == SOURCE_IGNORE or not self._store:
            return set()
        identity = self.identity_of(self._store, entry)
        return {*_id_names(identity), *_likeness(identity), *filter(None, [entry.unique_id])}

    async def _look_up(self, host: str) -> None:
        async with self._lookups:
            # When the name server fails, the projector is most likely where it was.
            self._addresses[host] = await resolve(host) or self.addresses_of(host)

    def _route(self, watch: Watch, addresses: frozenset[str]) -> None:
        for address in watch.addresses - addresses:
            self._routes[address].remove(watch)
            self._subnets[_private_subnet(address)] -= 1
            if not self._routes[address]:
                del self._routes[address]
        for address in addresses - watch.addresses:
            self._routes.setdefault(address, []).append(watch)
            self._subnets[_private_subnet(address)] += 1
        watch.addresses = addresses


def _place_names(entry: ConfigEntry) -> set[str]:
    if entry.source == SOURCE_IGNORE:
        return {SOURCE_IGNORE}
    names = {f"title {entry.title.casefold()}"}
    if host := entry.data.get(CONF_HOST):
        address = as_ip(host)
        return names | {f"host {host}", f"host {address}" if address else _HAS_HOST_NAME}
    return names | {f"device {entry.data.get(CONF_DEVICE)}"}


def _id_names(identity: Identity) -> list[str]:
    return [name for name in (identity.mac, serial_id(identity)) if name]


def _likeness(identity: Identity) -> list[str]:
    """Return what tells a projector apart where it has no serial number, as in PJLink Class 1."""
    has_any = identity.name or identity.model
    return [f"like {identity.name}\n{identity.model}"] if has_any else []


def _private_subnet(host: str) -> bytes | None:
    address = as_ip(host)
    return address.packed[:3] if address and address.version == 4 and address.is_private else None
