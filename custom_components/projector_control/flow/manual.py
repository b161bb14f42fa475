"""The steps in which the user says where a projector is, at first or later."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigEntryState,
    ConfigFlowResult,
)
from homeassistant.const import (
    CONF_DEVICE,
    CONF_HOST,
    CONF_MAC,
    CONF_NAME,
    CONF_PASSWORD,
    CONF_PORT,
    CONF_PROTOCOL,
)
from homeassistant.data_entry_flow import AbortFlow

from ..const import CONF_BAUD_RATE
from ..discovery.offers import ALREADY_CONFIGURED
from ..identity import same_projector
from ..projector.address import parse_address
from ..projector.detect import detect, detect_serial
from ..projector.errors import ProjectorError
from ..projector.registry import DRIVERS
from ..store import async_get_store
from ..target import make_target
from . import forms
from .base import BaseFlow, Connection

WRONG_PROJECTOR = "wrong_projector"


class ManualSteps(BaseFlow):
    """`network`, `serial`, reconfiguration and re-authentication."""

    _serial_answers: Mapping[str, Any] = {}
    _serial_outcome: Connection | str = "serial_silent"

    @property
    def _entry(self) -> ConfigEntry | None:
        """The entry that is being reconfigured."""
        return self._get_reconfigure_entry() if self.source == SOURCE_RECONFIGURE else None

    async def async_step_network(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for an address."""
        error = None
        if user_input is not None:
            try:
                connection = await self._connect_by_network(user_input)
            except ProjectorError as err:
                error = forms.error_key(err)
            else:
                if result := await self._finish(connection):
                    return result
                error = WRONG_PROJECTOR
        return self.async_show_form(
            step_id="reconfigure" if self._entry else "network",
            data_schema=self.add_suggested_values_to_schema(
                forms.network_form(), user_input or self._stored_answers()
            ),
            errors={"base": error} if error else {},
        )

    async def async_step_serial(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for a serial port."""
        if user_input is None:
            return self._serial_form(self._stored_answers())
        self._serial_answers = {**user_input, CONF_DEVICE: user_input[CONF_DEVICE].strip()}
        self._async_abort_entries_match({CONF_DEVICE: self._serial_answers[CONF_DEVICE]})
        return await self.async_step_serial_probe()

    async def async_step_serial_probe(self, _input: object = None) -> ConfigFlowResult:
        """Try each protocol and rate."""
        return self._wait_for(self._connect_by_serial, "serial_probe", "serial_done")

    async def async_step_serial_done(self, _input: object = None) -> ConfigFlowResult:
        """Finish, or say what went wrong."""
        if isinstance(outcome := self._serial_outcome, str):
            return self._serial_form(self._serial_answers, outcome)
        return await self._finish(outcome) or self._serial_form(
            self._serial_answers, WRONG_PROJECTOR
        )

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Change how an entry reaches its projector."""
        if CONF_DEVICE in self._get_reconfigure_entry().data:
            return await self.async_step_serial()
        return await self.async_step_network(user_input)

    async def async_step_reauth(self, _data: Mapping[str, Any]) -> ConfigFlowResult:
        """Start over a password that the projector has refused."""
        entry = self._get_reauth_entry()
        # Home Assistant gives only the name, and the frontend fails on a title with a gap in it.
        self.context["title_placeholders"] = {
            CONF_NAME: entry.title,
            CONF_HOST: entry.data.get(CONF_HOST) or DRIVERS[entry.data[CONF_PROTOCOL]].label,
        }
        return await self.async_step_reauth_confirm()

    async def async_step_reauth_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the new password."""
        entry = self._get_reauth_entry()
        error = None
        if user_input is not None:
            store = await async_get_store(self.hass)
            data = {**entry.data, **user_input}
            try:
                found = await detect(make_target(self.hass, data), data[CONF_PROTOCOL])
            except ProjectorError as err:
                error = forms.error_key(err)
            else:
                known = self._hub.directory.identity_of(store, entry)
                if same_projector(known, found.profile.identity) is not False:
                    store.hand_over(data, found.profile)
                    return self.async_update_reload_and_abort(entry, data=data)
                error = WRONG_PROJECTOR
        return self.async_show_form(
            step_id="reauth_confirm",
            data_schema=forms.PASSWORD_FORM,
            errors={"base": error} if error else {},
        )

    async def _connect_by_network(self, answers: Mapping[str, Any]) -> Connection:
        host, port = parse_address(answers[CONF_HOST])
        port = port or answers.get(CONF_PORT)
        password = answers.get(CONF_PASSWORD) or None
        entry, directory = self._entry, self._hub.directory
        if await directory.entry_at(host, port, entry):
            raise AbortFlow(ALREADY_CONFIGURED)
        if entry and not password:
            watch = directory.watch_of(entry)
            if host == entry.data[CONF_HOST] or not (watch and watch.answering):
                password = entry.data.get(CONF_PASSWORD)
        data = {CONF_HOST: host, CONF_PORT: port, CONF_PASSWORD: password}
        target = make_target(self.hass, data, entry.options if entry else None)
        return Connection(await detect(target, _chosen(answers, CONF_PROTOCOL)))

    async def _connect_by_serial(self) -> None:
        answers, entry = self._serial_answers, self._entry
        rate = _chosen(answers, CONF_BAUD_RATE)
        data = {CONF_DEVICE: answers[CONF_DEVICE], CONF_BAUD_RATE: int(rate) if rate else None}
        target = make_target(self.hass, data, entry.options if entry else None)
        # A loaded entry holds its port, which may go by another name here.
        paused = entry if entry and entry.state is ConfigEntryState.LOADED else None
        try:
            if paused:
                await self.hass.config_entries.async_unload(paused.entry_id)
            found = await detect_serial(target, _chosen(answers, CONF_PROTOCOL), self._progress)
        except ProjectorError as err:
            self._serial_outcome = forms.error_key(err, serial=True)
        else:
            self._serial_outcome = Connection(found)
        finally:
            if paused and self.hass.config_entries.async_get_entry(paused.entry_id):
                self.hass.config_entries.async_schedule_reload(paused.entry_id)

    async def _finish(self, connection: Connection) -> ConfigFlowResult | None:
        """Make or change the entry. Return None if that would give it to another projector."""
        if not (entry := self._entry):
            return await self._add(connection)
        store = await async_get_store(self.hass)
        known = self._hub.directory.identity_of(store, entry)
        if same_projector(known, connection.identity) is False:
            return None
        if await self._owner(connection, entry):
            raise AbortFlow(ALREADY_CONFIGURED)
        data = connection.data | {key: entry.data[key] for key in (CONF_MAC,) if key in entry.data}
        store.hand_over(data, connection.found.profile)
        return self.async_update_reload_and_abort(entry, data=data)

    def _serial_form(
        self, answers: Mapping[str, Any], error: str | None = None
    ) -> ConfigFlowResult:
        return self.async_show_form(
            step_id="serial",
            data_schema=self.add_suggested_values_to_schema(forms.serial_form(), answers),
            errors={"base": error} if error else {},
        )

    def _stored_answers(self) -> dict[str, Any]:
        """Return what fills the form in at a reconfiguration. The password stays out of it."""
        if not (entry := self._entry):
            return {}
        answers = {key: value for key, value in entry.data.items() if key != CONF_PASSWORD}
        if CONF_BAUD_RATE in answers:
            answers[CONF_BAUD_RATE] = str(answers[CONF_BAUD_RATE])
        driver = DRIVERS.get(answers[CONF_PROTOCOL])
        if driver and answers.get(CONF_PORT) == driver.default_port:
            del answers[CONF_PORT]  # So that choosing another protocol brings its own port.
        return answers


def _chosen(answers: Mapping[str, Any], key: str) -> str | None:
    choice: str = answers.get(key, forms.AUTO)
    return None if choice == forms.AUTO else choice
