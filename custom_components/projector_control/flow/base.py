"""What every way of adding a projector shares: connecting, showing progress, making the entry."""

import asyncio
from collections.abc import Callable, Coroutine
from dataclasses import dataclass, field
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigFlow, ConfigFlowResult
from homeassistant.const import (
    CONF_DEVICE,
    CONF_HOST,
    CONF_MAC,
    CONF_PASSWORD,
    CONF_PORT,
    CONF_PROTOCOL,
)
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import AbortFlow

from ..const import CONF_BAUD_RATE, DOMAIN
from ..discovery.candidate import Candidate, merged
from ..discovery.hub import Hub, async_get_hub
from ..discovery.offers import ALREADY_CONFIGURED
from ..identity import title, unique_id
from ..projector.detect import Detected, detect
from ..projector.errors import BadPassword
from ..projector.model import Identity
from ..projector.registry import DRIVERS
from ..store import async_get_store
from ..target import make_target


@dataclass(frozen=True, slots=True)
class Connection:
    """A projector that has answered and accepted the password."""

    found: Detected
    # What its datagrams had said about it.
    heard: Identity = field(default_factory=Identity)
    # The title of the built-in integration's entry that it takes over from.
    built_in: str | None = None

    @property
    def identity(self) -> Identity:
        """Who it is, trusting an answer over a datagram."""
        return merged(self.heard, self.found.profile.identity)

    @property
    def data(self) -> dict[str, Any]:
        """What its entry stores."""
        target = self.found.target
        data = {
            CONF_PROTOCOL: self.found.protocol,
            CONF_HOST: target.host,
            CONF_PORT: target.port,
            CONF_PASSWORD: target.password,
            CONF_DEVICE: target.device,
            CONF_BAUD_RATE: target.baud_rate,
            CONF_MAC: self.heard.mac,
        }
        return {key: value for key, value in data.items() if value}

    @property
    def title(self) -> str:
        """Its entry's title. That is never a serial port's URL, which can hold a key."""
        fallback = self.found.target.host or DRIVERS[self.found.protocol].label
        return self.built_in or title(self.identity, fallback)

    @property
    def note(self) -> str | None:
        """The key of what the user must be told about the new entry, if anything."""
        if self.built_in:
            return "taken_over"
        return "locked" if self.found.locked else None


async def connect(hass: HomeAssistant, candidate: Candidate, password: str | None) -> Connection:
    """Log in to a candidate, with the password that was typed or else the one that it came with."""
    data = {**candidate.data, CONF_PASSWORD: password or candidate.password}
    found = await detect(make_target(hass, data))
    if password and found.locked and found.protocol == candidate.open_protocol:
        # This protocol needs no password, so the user meant it for the richer one.
        raise BadPassword(f"{DRIVERS[found.locked].label} refused the password")
    return Connection(found, candidate.heard, candidate.built_in)


class BaseFlow(ConfigFlow):
    """The helpers that the steps share."""

    _task: asyncio.Task[None] | None = None
    _shown_progress = 0.0

    @property
    def _hub(self) -> Hub:
        return async_get_hub(self.hass)

    def _wait_for(
        self,
        work: Callable[[], Coroutine[Any, Any, None]],
        step_id: str,
        then: str,
        **placeholders: str,
    ) -> ConfigFlowResult:
        """Show progress while `work` runs, and go on to the step `then` when it has ended."""
        if self._task is None:
            self._shown_progress = 0.0
            self._task = self.hass.async_create_background_task(
                work(), f"{DOMAIN} flow {step_id}", eager_start=False
            )
        if not self._task.done():
            return self.async_show_progress(
                step_id=step_id,
                progress_action=step_id,
                progress_task=self._task,
                description_placeholders=placeholders,
            )
        task, self._task = self._task, None
        task.result()
        return self.async_show_progress_done(next_step_id=then)

    def _progress(self, share: float) -> None:
        """Move the progress bar. Each move is an event, so small ones are saved up."""
        if share >= self._shown_progress + 0.02:
            self._shown_progress = share
            self.async_update_progress(share)

    async def _owner(
        self, connection: Connection, besides: ConfigEntry | None = None
    ) -> ConfigEntry | None:
        """Return the entry that this projector already has."""
        store, directory = await async_get_store(self.hass), self._hub.directory
        target = connection.found.target
        if target.host and (entry := await directory.entry_at(target.host, target.port, besides)):
            return entry
        return directory.entry_for(store, connection.identity, besides)

    async def _add(self, connection: Connection) -> ConfigFlowResult:
        """Make the entry, unless the projector has one."""
        store = await async_get_store(self.hass)
        if entry := await self._owner(connection):
            host, watch = connection.found.target.host, self._hub.directory.watch_of(entry)
            if host and watch and not watch.answering:
                self._hub.follower.lead(watch, host)
            raise AbortFlow(ALREADY_CONFIGURED)
        await self.async_set_unique_id(unique_id(connection.identity), raise_on_progress=False)
        # Setting the entry up withdraws the projector's discoveries, which must spare this one.
        self._hub.offers.open.pop(self.flow_id, None)
        store.hand_over(connection.data, connection.found.profile)
        return self.async_create_entry(
            title=connection.title, data=connection.data, description=connection.note
        )
