"""The one listener, and where each datagram goes from there."""

import asyncio
from collections.abc import Callable
from functools import partial
from ipaddress import IPv4Interface, IPv4Network, IPv6Interface
from math import inf

from homeassistant.components import network
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_HOST
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.start import async_at_started
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..projector.beacons.listener import PJLINK, Adapter, Listener
from ..projector.beacons.messages import Beacon
from ..projector.beacons.scan import MAX_ADDRESSES, scan
from ..projector.detect import common_ports, tcp_ports
from .candidate import Candidate
from .directory import Directory
from .finder import Finder
from .follow import Follower
from .offers import Offers
from .strangers import Strangers
from .watch import Watch

ISSUE_PORT_TAKEN = "udp_port_taken"
SEARCH_INTERVAL = 15 * 60
REBIND_INTERVAL = 60
# The entry that made the integration load is set up first, so that it hears its own reply.
FIRST_SEARCH_DELAY = 2
# A search goes out twice, a second apart, and a PJLink projector answers within 10 s.
SEARCH_SECONDS = 12
# A search also lists what has announced itself this recently. AMX beacons are a minute apart.
RECENT = 150

type Progress = Callable[[float], None]

_HUB: HassKey[Hub] = HassKey(f"{DOMAIN}.discovery")


@callback
def async_get_hub(hass: HomeAssistant) -> Hub:
    """Return the one hub. A flow can need it before the integration is set up."""
    if _HUB not in hass.data:
        hass.data[_HUB] = Hub(hass)
    return hass.data[_HUB]


class Hub:
    """Discovery's parts, wired together."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Open nothing until `start`."""
        self._hass = hass
        self.directory = Directory(hass)
        self.finder = Finder(hass, self.directory)
        self.follower = Follower(hass, self.directory)
        self.offers = Offers(hass, self.directory, self.finder, self.follower)
        self._strangers = Strangers(hass, self.directory, self.follower, self._search_soon)
        self._listener = Listener(self._on_beacon)
        self._search_at = -inf
        self._started = False
        self._listening = asyncio.Event()

    @callback
    def start(self) -> None:
        """Listen from now on, and search regularly once Home Assistant is up."""
        if not self._started:
            self._started = True
            self._hass.async_create_background_task(self._listen(), f"{DOMAIN} listener")
            async_at_started(self._hass, self._start_searching)

    @callback
    def watch(self, entry: ConfigEntry) -> CALLBACK_TYPE:
        """Route datagrams to a loaded entry, and return how to stop."""
        controller = entry.runtime_data.controller
        controller.on_stranger = partial(self._strangers.meet, entry)
        controller.recognition.is_known_elsewhere = lambda told: bool(
            self.directory.entry_like(told, entry)
        )
        if CONF_HOST not in entry.data:
            return partial(self._strangers.forget, entry)
        refused = controller.on_locked_out

        def on_locked_out() -> None:
            refused()
            self._search_soon()  # It may be another projector that refuses the password.

        controller.on_locked_out = on_locked_out
        watch = Watch(entry)
        self.directory.add(watch)
        for address in watch.addresses | {watch.host}:  # Only the host has an IPv6 zone.
            # It may have answered a search before it was set up.
            candidate = self.finder.forget(address)
            if candidate and candidate.heard_at >= self._hass.loop.time() - RECENT:
                self._learn(address, candidate.heard.mac)
        self.offers.withdraw(
            watch, {name for name in (entry.unique_id, watch.identity.mac) if name}
        )

        @callback
        def unwatch() -> None:
            self.directory.remove(watch)
            self.follower.forget(watch)
            self._strangers.forget(entry)

        return unwatch

    async def search(self, on_progress: Progress) -> list[Candidate]:
        """Search by every method, as the user has asked, and return the new projectors."""
        self.start()
        await self._listening.wait()
        for second in range(SEARCH_SECONDS):
            if second < 2:
                self._listener.search()
            on_progress(0.9 * second / SEARCH_SECONDS)
            await asyncio.sleep(1)
        await self.directory.refresh(only_new=True)
        candidates = [
            *self.finder.built_in(),
            *self.offers.open.values(),
            *self.finder.heard_since(self._hass.loop.time() - RECENT),
        ]
        return await self.finder.new_projectors(candidates, lambda x: on_progress(0.9 + 0.1 * x))

    async def scan(self, subnet: IPv4Network, on_progress: Progress) -> list[Candidate]:
        """Try each address of a subnet, as the user has asked, and return the new projectors."""
        await self.directory.refresh(only_new=True)
        built_in = {
            address: candidate
            for candidate in self.finder.built_in()
            if candidate.port is None and not candidate.device
            for address in self.directory.addresses_of(candidate.host)
        }
        # Those that are in use are not knocked at: a projector takes one connection at a time.
        hosts = [host for host in map(str, subnet.hosts()) if not self.directory.at(host)]
        found = await scan(
            [host for host in hosts if host not in built_in],
            tcp_ports(),
            lambda x: on_progress(0.8 * x),
            fallback_ports=common_ports(),
        )
        candidates = [*map(self.finder.note, found), *(built_in[h] for h in hosts if h in built_in)]
        return await self.finder.new_projectors(candidates, lambda x: on_progress(0.8 + 0.2 * x))

    async def own_subnet(self) -> IPv4Network | None:
        """Return the subnet that is likeliest to be worth a scan."""
        addresses = [own for adapter in await self._adapters() for own in adapter.ipv4]
        if not addresses:
            return None
        own = min(addresses, key=lambda own: own.is_loopback or own.is_link_local)
        if own.network.num_addresses > MAX_ADDRESSES:
            return IPv4Network((own.ip, 24), strict=False)
        return own.network

    async def is_near(self, host: str) -> bool:
        """Whether an announced address is on one of our networks, or among our projectors."""
        self.start()
        await self._listening.wait()
        return self._is_near(host)

    def _is_near(self, host: str) -> bool:
        return self._listener.is_neighbour(host) or self.directory.is_near(host)

    def _search_soon(self) -> None:
        """Have the projectors tell where they are. Many entries may ask for that at once."""
        now = self._hass.loop.time()
        if now > self._search_at + SEARCH_SECONDS:
            self._search_at = now
            self._listener.search()

    @callback
    def _on_beacon(self, host: str, beacon: Beacon) -> None:
        mac = beacon.identity.mac
        if watches := self.directory.at(host):
            if mac and len(watches) == 1 and watches[0].identity.mac not in (None, mac):
                watches[0].doubt(mac)
                if moved := self.directory.with_mac(mac):
                    self.follower.lead(moved, host)
                    return
            for watch in watches:
                watch.hear(beacon)
            self._learn(host, mac)
        elif not self._is_near(host):
            return  # A forged sender must not make us connect to just anywhere.
        elif mac and (moved := self.directory.with_mac(mac)):
            self.follower.lead(moved, host)
        else:
            self.offers.consider(self.finder.note(host, heard=beacon.identity))

    def _learn(self, host: str, mac: str | None) -> None:
        watch, *others = self.directory.at(host)
        # Behind a gateway, several projectors have one address, and none of them has its MAC.
        if mac and not (others or watch.identity.mac or self.directory.with_mac(mac)):
            watch.coordinator.learn_mac(mac)

    async def _listen(self) -> None:
        try:
            self.finder.built_in()
            while True:
                self._listener.open(await self._adapters())
                self._listening.set()
                self._report(self._listener.failures.get(PJLINK))
                await asyncio.sleep(REBIND_INTERVAL)
        finally:
            self._listener.close()

    @callback
    def _start_searching(self, _hass: HomeAssistant) -> None:
        self._hass.async_create_background_task(self._search_regularly(), f"{DOMAIN} search")

    async def _search_regularly(self) -> None:
        await self._listening.wait()
        await asyncio.sleep(FIRST_SEARCH_DELAY)
        while True:
            await self.directory.refresh()
            for candidate in self.finder.built_in():
                self.offers.consider(candidate)
            self._listener.search()
            await asyncio.sleep(SEARCH_INTERVAL)

    async def _adapters(self) -> list[Adapter]:
        adapters = await network.async_get_adapters(self._hass)
        return [
            Adapter(
                adapter["index"],
                tuple(IPv4Interface((a["address"], a["network_prefix"])) for a in adapter["ipv4"]),
                tuple(IPv6Interface((a["address"], a["network_prefix"])) for a in adapter["ipv6"]),
            )
            for adapter in sorted(adapters, key=lambda adapter: not adapter["default"])
            if adapter["enabled"]
        ]

    def _report(self, failure: str | None) -> None:
        if failure is None:
            ir.async_delete_issue(self._hass, DOMAIN, ISSUE_PORT_TAKEN)
            return
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            ISSUE_PORT_TAKEN,
            is_fixable=False,
            severity=ir.IssueSeverity.WARNING,
            translation_key=ISSUE_PORT_TAKEN,
            translation_placeholders={"port": str(PJLINK.port), "reason": failure},
        )
