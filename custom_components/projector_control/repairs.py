"""The notices that can be answered."""

import asyncio
from typing import Any

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import CONF_HOST, CONF_PASSWORD, CONF_PORT, CONF_USERNAME
from homeassistant.core import HomeAssistant
import voluptuous as vol

from . import companions, notices
from .const import CONF_COMPANION, CONF_COMPANION_PASSWORD
from .discovery.hub import async_get_hub
from .flow import forms
from .flow.batch import LOGINS_AT_ONCE
from .flow.words import async_by_reason
from .following import coordinator_of
from .projector.errors import BadPassword, ProjectorError


class FilterCleanedFlow(ConfirmRepairFlow):
    """Does what the "filter cleaned" button does."""

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        """Start the filter's interval again, once the user confirms."""
        if user_input is not None:
            if not (entry := _loaded_entry(self)):
                return self.async_abort(reason="not_loaded")
            entry.runtime_data.maintenance.filter_cleaned()
        return await super().async_step_confirm(user_input)


class MovedFlow(ConfirmRepairFlow):
    """Sends an exposed secret to an announced address, once the user has seen that address."""

    _shown: dict[str, str] | None = None

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        """Move the entry, if its own projector answers there."""
        data: dict[str, Any] = self.data or {}
        if user_input is None:
            form = await super().async_step_confirm()
            # A later announcement changes the notice, and not where this flow logs in.
            self._shown = self._shown or dict(form.get("description_placeholders") or {})
            form["description_placeholders"] = self._shown
            return form
        hub, entry = async_get_hub(self.hass), _loaded_entry(self)
        if not (entry and (watch := hub.directory.watch_of(entry))):
            return self.async_abort(reason="not_loaded")
        try:
            has_moved = await hub.follower.move_if_there(watch, (data[CONF_HOST], data[CONF_PORT]))
        except BadPassword:
            has_moved = False
        except ProjectorError:
            return self.async_abort(reason="no_answer")
        if not has_moved:
            return self.async_abort(reason="wrong_projector")
        return await super().async_step_confirm(user_input)


class CompanionsFlow(RepairsFlow):
    """Gives any number of PJLink entries their maker's own protocol as well."""

    _task: asyncio.Task[list[tuple[str, str]]] | None = None

    async def async_step_init(self, _input: object = None) -> RepairsFlowResult:
        """Start."""
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Ask which entries are to have one."""
        entries = companions.async_get_offer(self.hass).entries
        if user_input is not None:
            ticked = [entries[i] for i in user_input[forms.CONF_PROJECTORS] if i in entries]
            self._task = self.hass.async_create_task(self._add(ticked, user_input))
            return await self.async_step_adding()
        labels = dict(sorted(((i, e.title) for i, e in entries.items()), key=lambda row: row[1]))
        login = {vol.Optional(CONF_PASSWORD): forms.PASSWORD, **forms.USERNAME}
        schema = vol.Schema({**login, **forms.ticks(labels, list(labels))})
        return self.async_show_form(step_id="confirm", data_schema=schema)

    async def async_step_adding(self, _input: object = None) -> RepairsFlowResult:
        """Show progress while each is asked."""
        assert self._task
        if self._task.done():
            return self.async_show_progress_done(next_step_id="done")
        return self.async_show_progress(
            step_id="adding", progress_action="adding", progress_task=self._task
        )

    async def async_step_done(self, _input: object = None) -> RepairsFlowResult:
        """Finish. The notice stays for those that are left."""
        assert self._task
        if failures := self._task.result():
            details = await async_by_reason(self.hass, sorted(failures))
            return self.async_abort(
                reason="some_failed", description_placeholders={"details": details}
            )
        self.hass.loop.call_soon(companions.async_get_offer(self.hass).show)
        return self.async_create_entry(data={})

    async def _add(
        self, ticked: list[ConfigEntry], answers: dict[str, Any]
    ) -> list[tuple[str, str]]:
        given = {
            CONF_COMPANION_PASSWORD: answers.get(CONF_PASSWORD),
            CONF_USERNAME: answers.get(CONF_USERNAME),
        }
        login = {key: value for key, value in given.items() if value}
        slots, entries = asyncio.Semaphore(LOGINS_AT_ONCE), self.hass.config_entries
        failures: list[tuple[str, str]] = []

        async def add(entry: ConfigEntry) -> None:
            async with slots:
                if not (coordinator := coordinator_of(entry)):
                    return
                data, identity = {**entry.data, **login}, coordinator.data.identity
                try:
                    found = await companions.async_find(self.hass, data, identity)
                except ProjectorError as err:
                    path = f"selector.phrase.options.{companions.trouble_key(err)}"
                    failures.append((entry.title, path))
                    return
                if entries.async_get_entry(entry.entry_id):
                    data = {**entry.data, **login, CONF_COMPANION: found}
                    entries.async_update_entry(entry, data=data)
                    await entries.async_reload(entry.entry_id)

        await asyncio.gather(*map(add, ticked))
        return failures


def _loaded_entry(flow: RepairsFlow) -> ConfigEntry | None:
    entry = flow.hass.config_entries.async_get_entry(str((flow.data or {})["entry_id"]))
    return entry if entry and entry.state is ConfigEntryState.LOADED else None


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any] | None
) -> RepairsFlow:
    """Return a notice's flow."""
    if issue_id == companions.ISSUE_OFFER:
        return CompanionsFlow()
    if issue_id.startswith(notices.MOVED):
        return MovedFlow()
    return (
        ConfirmRepairFlow() if issue_id.startswith(notices.SPARE_ADOPTED) else FilterCleanedFlow()
    )
