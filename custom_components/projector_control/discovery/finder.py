"""Keep track of addresses that may hold a new projector, and look at them without a password."""

import asyncio
from collections import OrderedDict
from collections.abc import Callable, Iterable

from homeassistant.const import CONF_HOST, CONF_PASSWORD, CONF_PORT
from homeassistant.core import HomeAssistant, callback

from ..const import DOMAIN, LOGGER
from ..projector.address import parse_address, without_secrets
from ..projector.beacons.listener import PJLINK
from ..projector.detect import detect
from ..projector.errors import BadPassword, ProjectorError, UnknownHost
from ..projector.model import Identity
from ..projector.registry import DRIVERS
from ..target import make_target
from .candidate import Candidate
from .directory import BUILT_IN, Directory

MAX_CANDIDATES = 2048
# How long what a look has shown stays good.
LOOK_LIFE = 30
# A look takes 4 s where a projector drops packets to its closed ports.
LOOKS_AT_ONCE = 64


class Finder:
    """The candidates, least recently heard first."""

    def __init__(self, hass: HomeAssistant, directory: Directory) -> None:
        """Start with none."""
        self._hass = hass
        self._directory = directory
        self._candidates: OrderedDict[tuple[str, int | None], Candidate] = OrderedDict()
        self._built_in: dict[str, Candidate] = {}
        # The same, by each address that their datagrams may come from.
        self._built_in_at: dict[str, Candidate] = {}

    @callback
    def note(self, host: str, port: int | None = None, heard: Identity | None = None) -> Candidate:
        """Return the one candidate at an address, with what was just heard added to it."""
        key = (host, None if port == PJLINK.port else port)
        candidate = self._built_in_at.get(host) if key[1] is None else None
        if candidate is None:
            candidate = self._candidates[key] = self._candidates.get(key) or Candidate(*key)
            self._candidates.move_to_end(key)
            if len(self._candidates) > MAX_CANDIDATES:
                self._candidates.popitem(last=False)
        candidate.hear(heard or Identity(), self._hass.loop.time())
        return candidate

    @callback
    def forget(self, host: str) -> Candidate | None:
        """Drop the candidate at an address that now has an entry, and return it."""
        return self._candidates.pop((host, None), None)

    def heard_since(self, time: float) -> list[Candidate]:
        """Return the candidates that have been heard from since then."""
        return [candidate for candidate in self._candidates.values() if candidate.heard_at >= time]

    @callback
    def built_in(self) -> list[Candidate]:
        """Return a candidate for each entry that the built-in integrations have now."""
        before, self._built_in, self._built_in_at = self._built_in, {}, {}
        for domain, protocol in BUILT_IN.items():
            for entry in self._hass.config_entries.async_entries(domain, include_ignore=False):
                given, port = entry.data.get(CONF_HOST, ""), entry.data.get(CONF_PORT)
                device = given if entry.data.get("connection_type") == "serial" else None
                try:
                    host = without_secrets(device) if device else parse_address(given)[0]
                except UnknownHost:
                    continue
                candidate = before.get(entry.entry_id) or Candidate(host)
                candidate.host, candidate.device, candidate.protocol = host, device, protocol
                candidate.port = None if port == DRIVERS[protocol].default_port else port
                candidate.built_in = entry.title or host
                candidate.password = entry.data.get(CONF_PASSWORD) or None
                self._built_in[entry.entry_id] = candidate
                if candidate.port is None:
                    addresses = self._directory.addresses_of(given)
                    self._built_in_at |= dict.fromkeys(addresses, candidate)
        return list(self._built_in.values())

    @callback
    def expire(self, candidate: Candidate) -> None:
        """Drop what an old look has shown, lest a new projector pass for the one that was there."""
        if self._is_stale(candidate):
            candidate.seen = Identity()

    async def look(self, candidate: Candidate) -> bool:
        """Return whether a projector answers there. Callers share one probe."""
        if candidate.built_in:
            return True  # The other integration is using its one socket.
        task = candidate.look
        if task is None or self._is_stale(candidate):
            task = candidate.look = self._hass.async_create_background_task(
                self._look(candidate), f"{DOMAIN} look at {candidate.address}"
            )
        return await asyncio.shield(task)

    async def new_projectors(
        self, candidates: Iterable[Candidate], on_progress: Callable[[float], None]
    ) -> list[Candidate]:
        """Return those that answer and have no entry, each projector once."""
        # One that has both kinds of address is added by IPv4, which more protocols listen on.
        ordered = sorted(candidates, key=lambda c: (not c.built_in, ":" in c.host))
        for candidate in ordered:
            self.expire(candidate)
        fresh = [c for c in _distinct(ordered) if not await self._directory.owner_of(c)]
        slots = asyncio.Semaphore(LOOKS_AT_ONCE)
        done = 0

        async def is_new(candidate: Candidate) -> bool:
            nonlocal done
            async with slots:
                answers = await self.look(candidate)
            done += 1
            on_progress(done / len(fresh))
            return answers and not await self._directory.owner_of(candidate)

        results = await asyncio.gather(*map(is_new, fresh))
        return _distinct(c for c, new in zip(fresh, results, strict=True) if new)

    def _is_stale(self, candidate: Candidate) -> bool:
        is_over = candidate.look is not None and candidate.look.done()
        return is_over and self._hass.loop.time() > candidate.looked_at + LOOK_LIFE

    async def _look(self, candidate: Candidate) -> bool:
        target = make_target(self._hass, {CONF_HOST: candidate.host, CONF_PORT: candidate.port})
        try:
            found = await detect(target, sparing=True)
        except BadPassword:
            candidate.seen, candidate.open_protocol = Identity(), None
            candidate.wants_password = True
        except ProjectorError as err:
            LOGGER.debug("No projector answers at %s: %s", candidate.address, err)
            return False
        else:
            candidate.seen, candidate.open_protocol = found.profile.identity, found.protocol
            candidate.wants_password = found.locked is not None
        finally:
            candidate.looked_at = self._hass.loop.time()
        return True


def _distinct(candidates: Iterable[Candidate]) -> list[Candidate]:
    taken: set[str] = set()
    kept = []
    for candidate in candidates:
        if taken.isdisjoint(candidate.names):
            kept.append(candidate)
        taken |= candidate.names
    return kept
