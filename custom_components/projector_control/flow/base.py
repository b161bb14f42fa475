"""What every way of adding a projector shares: connecting, showing progress, making the entry."""

import asyncio
from collections.abc import Callable, Coroutine, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigFlow, ConfigFlowResult
from homeassistant.const import (
    CONF_DEVICE,
    CONF_HOST,
    CONF_MAC,
    CONF_PASSWORD,
    CONF_PORT,
    CONF_PROTOCOL,
    CONF_USERNAME,
)
from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant, callback
from homeassistant.data_entry_flow import AbortFlow, FlowResultType
from homeassistant.helpers.event import async_call_later

from ..const import CONF_BAUD_RATE, CONF_COMPANION, DOMAIN
from ..discovery.candidate import Candidate, merged
from ..discovery.hub import Hub, async_get_hub
from ..discovery.offers import ALREADY_CONFIGURED
from ..identity import same_projector, title, unique_id
from ..projector.address import format_address
from ..projector.detect import Detected, assume, detect
from ..projector.errors import BadPassword
from ..projector.model import Identity
from ..projector.registry import DRIVERS
from ..spare import async_adopt
from ..store import async_get_store
from ..target import make_target

WRONG_PROJECTOR = "wrong_projector"
# Longer than a browser can lag and stay connected, so that it never hears the same news twice.
REMIND_AFTER = 45
REMINDERS = 20


@dataclass(frozen=True, slots=True)
class Connection:
    """A projector that has answered and accepted the password."""

    found: Detected
    # What its datagrams had said about it.
    heard: Identity = field(default_factory=Identity)
    # The title of the built-in integration's entry that it takes over from.
    built_in: str | None = None
    # What the user has said of it, in a list or a form.
    name: str | None = None
    area: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    # Another that is being added with it has the same title.
    has_namesake: bool = False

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
            CONF_USERNAME: target.username,
            CONF_COMPANION: self.found.companion,
            CONF_DEVICE: target.device,
            CONF_BAUD_RATE: target.baud_rate,
            CONF_MAC: self.heard.mac,
        }
        return {key: value for key, value in data.items() if value}

    @property
    def title(self) -> str:
        """Its entry's title. That is never a serial port's URL, which can hold a key."""
        fallback = self.found.target.host or DRIVERS[self.found.protocol].label
        return self.name or self.built_in or title(self.identity, fallback)

    @property
    def note(self) -> str | None:
        """The key of what the user must be told about the new entry, if anything."""
        if self.built_in:
            return "taken_over"
        if barred := self.found.barred:
            return (
                "companion_login" if isinstance(barred.error, BadPassword) else "companion_barred"
            )
        if locked := self.found.locked:
            return "locked" if DRIVERS[locked].signature.rank == 0 else "locked_maker"
        return "silent" if self.found.silent else None

    def titles(self) -> Iterator[str]:
        """Yield titles for its entry, the best first, for as long as they are taken."""
        name, target = self.title, self.found.target
        if not self.has_namesake:
            yield name
        port = None if target.port == DRIVERS[self.found.protocol].default_port else target.port
        address = target.host and format_address(target.host, port)
        for mark in (address, self.identity.serial):
            if mark and mark != name:
                yield f"{name} ({mark})"
        yield from (f"{name} ({number})" for number in count(2))


async def connect(
    hass: HomeAssistant, candidate: Candidate, password: str | None, username: str | None = None
) -> Connection:
    """Log in to a candidate, with the password that was typed or else the one that it came with."""
    data = {**candidate.data, CONF_PASSWORD: password or candidate.password}
    target = make_target(hass, {**data, CONF_USERNAME: username})
    protocol = candidate.protocol
    if protocol and candidate.device:  # The other integration has the port open.
        return Connection(assume(target, protocol), built_in=candidate.built_in)
    # A maker's own entry keeps its protocol, and with that the names of its sources.
    found = await detect(
        target, None if protocol and DRIVERS[protocol].signature.leads else protocol
    )
    if password and found.locked and found.protocol == candidate.open_protocol:
        # This protocol needs no password, so the user meant it for the richer one.
        raise BadPassword(f"{DRIVERS[found.locked].label} refused the password")
    return Connection(found, candidate.heard, candidate.built_in)


class BaseFlow(ConfigFlow):
    """The helpers that the steps share."""

    _task: asyncio.Task[None] | None = None
    _shown_progress = 0.0
    _cancel_reminder: CALLBACK_TYPE | None = None
    # Who has answered in place of the entry's own projector, as the user has been told.
    _stranger: Identity | None = None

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
        self._remind(REMINDERS)
        return self.async_show_progress_done(next_step_id=then)

    def _remind(self, times: int) -> None:
        """Say again that the work has ended, for as long as nobody has fetched the result.

        A browser can lose its connection while hundreds of devices appear, and miss the news.
        """

        @callback
        def due(_now: object) -> None:
            if self.cur_step and self.cur_step["type"] is FlowResultType.SHOW_PROGRESS_DONE:
                self.async_notify_flow_changed()
                self._remind(times - 1)

        if self._cancel_reminder:
            self._cancel_reminder()
        job = HassJob(due, cancel_on_shutdown=True)
        self._cancel_reminder = async_call_later(self.hass, REMIND_AFTER, job) if times else None

    @callback
    def async_remove(self) -> None:
        """Stop the reminders."""
        self._remind(0)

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
        directory = self._hub.directory
        if entry := await self._owner(connection):
            host, watch = connection.found.target.host, directory.watch_of(entry)
            if host and watch and not watch.answering:
                self._hub.follower.lead(watch, host)
            raise AbortFlow(ALREADY_CONFIGURED)
        await self.async_set_unique_id(unique_id(connection.identity), raise_on_progress=False)
        # Setting the entry up withdraws the projector's discoveries, which must spare this one.
        self._hub.offers.open.pop(self.flow_id, None)
        store.hand_over(connection.data, connection.found.profile)
        if connection.area:
            store.hand_over_area(connection.data, connection.area)
        return self.async_create_entry(
            title=next(name for name in connection.titles() if not directory.has_title(name)),
            data=connection.data,
            options=connection.options,
            description=connection.note,
        )

    async def _change(
        self, entry: ConfigEntry, connection: Connection, data: dict[str, Any], reason: str
    ) -> ConfigFlowResult | None:
        """Store an entry's new data. Return None if another projector has answered.

        A user who then submits again means to replace the projector, as with a spare.
        """
        store, directory = await async_get_store(self.hass), self._hub.directory
        identity, told = connection.identity, self._stranger
        if same_projector(directory.identity_of(store, entry), identity) is not False:
            store.hand_over(data, connection.found.profile)
            return self.async_update_reload_and_abort(entry, data=data, reason=reason)
        self._stranger = identity
        if not (told and same_projector(told, identity)):
            return None
        if directory.entry_for(store, identity, entry):
            raise AbortFlow(ALREADY_CONFIGURED)
        # Not awaited: reloading an entry aborts its flows.
        adopt = async_adopt(self.hass, entry, identity, data)
        self.hass.async_create_task(adopt, eager_start=False)
        return self.async_abort(reason=reason)
