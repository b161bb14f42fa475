"""Decide which candidates become discoveries, within limits that no flood of datagrams lifts."""

import asyncio

from homeassistant.config_entries import SOURCE_INTEGRATION_DISCOVERY
from homeassistant.const import CONF_PORT
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import discovery_flow

from ..const import DOMAIN
from .candidate import Candidate
from .directory import Directory, is_same_port
from .finder import Finder
from .follow import Follower
from .watch import Watch

MAX_OFFERS = 100
# So many new addresses are examined at once, and after that one in each interval.
BURST = 128
REFILL_INTERVAL = 5
LOOKS_AT_ONCE = 4
# An address is left alone for the first of these, and twice as long each time, up to the second.
FIRST_QUIET, LONGEST_QUIET = 45, 600
# A projector may take 10 s to answer the IPv4 search as well, and that address is the better one.
IPV6_DELAY = 12

ALREADY_CONFIGURED = "already_configured"
ALREADY_OFFERED = "already_in_progress"
TOO_MANY = "too_many_discoveries"
NO_PROJECTOR = "no_projector"


class Offers:
    """The discoveries that are waiting for the user."""

    def __init__(
        self, hass: HomeAssistant, directory: Directory, finder: Finder, follower: Follower
    ) -> None:
        """Start with none, and a full budget."""
        self._hass = hass
        self._directory = directory
        self._finder = finder
        self._follower = follower
        # By flow id. A flow enters and removes itself.
        self.open: dict[str, Candidate] = {}
        self._budget = float(BURST)
        self._budget_time = hass.loop.time()
        self._looks = asyncio.Semaphore(LOOKS_AT_ONCE)

    @callback
    def consider(self, candidate: Candidate) -> None:
        """Offer a candidate in the background, if it turns out to be a new projector."""
        if self._hass.loop.time() < candidate.quiet_until:
            return
        if candidate.built_in or self.spend():
            quiet = min(FIRST_QUIET * 2 ** min(candidate.times_vetted, 8), LONGEST_QUIET)
            candidate.quiet_until = self._hass.loop.time() + quiet
            candidate.times_vetted += 1
            self._hass.async_create_background_task(
                self._offer(candidate), f"{DOMAIN} offer {candidate.address}"
            )

    def spend(self) -> bool:
        """Take one examination out of the budget, if there is one left."""
        now = self._hass.loop.time()
        self._budget = min(BURST, self._budget + (now - self._budget_time) / REFILL_INTERVAL)
        self._budget_time = now
        if self._budget < 1:
            return False
        self._budget -= 1
        return True

    async def objection(self, candidate: Candidate) -> str | None:
        """Look at a candidate, and return why it is not to be offered, if there is a reason."""
        async with self._looks:
            if candidate not in self.open.values():
                self._finder.expire(candidate)
            if reason := await self._known(candidate):
                return reason
            if not await self._finder.look(candidate):
                return NO_PROJECTOR
            return await self._known(candidate)  # It may have told who it is by now.

    def clash(self, candidate: Candidate) -> str | None:
        """Return why there is no room for this discovery among the others, if there is none."""
        if self._flow_for(candidate):
            return ALREADY_OFFERED
        return TOO_MANY if len(self.open) >= MAX_OFFERS else None

    @callback
    def withdraw(self, watch: Watch, names: set[str]) -> None:
        """Take back the discoveries of a projector that has been added in some other way."""
        port = watch.entry.data[CONF_PORT]
        for flow_id, candidate in list(self.open.items()):
            same_host = candidate.host == watch.host or not watch.addresses.isdisjoint(
                self._directory.addresses_of(candidate.host)
            )
            if (same_host and is_same_port(candidate.port, port)) or names & candidate.names:
                self._hass.config_entries.flow.async_abort(flow_id)

    async def _offer(self, candidate: Candidate) -> None:
        if ":" in candidate.host and not candidate.built_in:
            await asyncio.sleep(IPV6_DELAY)
        if not await self.objection(candidate):
            discovery_flow.async_create_flow(
                self._hass, DOMAIN, {"source": SOURCE_INTEGRATION_DISCOVERY}, candidate
            )

    async def _known(self, candidate: Candidate) -> str | None:
        if entry := await self._directory.owner_of(candidate):
            if watch := self._directory.watch_of(entry):
                self._follower.lead(watch, candidate.host)
            return ALREADY_CONFIGURED
        if self._directory.is_ignored(candidate):
            return ALREADY_CONFIGURED
        if flow_id := self._flow_for(candidate):
            offered = self.open[flow_id]
            moved = offered.host != candidate.host and ":" not in candidate.host
            if moved and not await self._finder.look(offered) and flow_id in self.open:
                self._hass.config_entries.flow.async_abort(flow_id)
        return self.clash(candidate)

    def _flow_for(self, candidate: Candidate) -> str | None:
        names = candidate.names
        return next((flow_id for flow_id, c in self.open.items() if names & c.names), None)
