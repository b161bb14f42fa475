"""The steps in which the user says where a projector is, at first or later."""

from collections.abc import Mapping, Sequence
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
    CONF_PASSWORD,
    CONF_PORT,
    CONF_PROTOCOL,
    CONF_USERNAME,
)
from homeassistant.data_entry_flow import AbortFlow

from ..companions import can_have_one
from ..const import CONF_BAUD_RATE, CONF_COMPANION, CONF_COMPANION_PASSWORD
from ..discovery.offers import ALREADY_CONFIGURED
from ..identity import same_projector
from ..projector.address import parse_address
from ..projector.attempt import Attempt
from ..projector.detect import assume, detect, detect_serial
from ..projector.errors import NoReply, ProjectorError
from ..projector.registry import DRIVERS
from ..store import async_get_store
from ..target import make_target
from . import forms
from .base import WRONG_PROJECTOR, BaseFlow, Connection
from .words import async_tries


class ManualSteps(BaseFlow):
    """`network`, `serial` and reconfiguration."""

    _serial_answers: Mapping[str, Any] = {}
    _serial_outcome: Connection | str = "serial_silent"
    _attempts: Sequence[Attempt] = ()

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
                error = forms.error_key(err, password=user_input.get(CONF_PASSWORD))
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
            description_placeholders=await self._tries(error),
        )

    async def async_step_serial(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for a serial port."""
        if user_input is None:
            return await self._serial_form(self._stored_answers())
        self._serial_answers = {**user_input, CONF_DEVICE: user_input[CONF_DEVICE].strip()}
        self._async_abort_entries_match({CONF_DEVICE: self._serial_answers[CONF_DEVICE]})
        return await self.async_step_serial_probe()

    async def async_step_serial_probe(self, _input: object = None) -> ConfigFlowResult:
        """Try each protocol and rate."""
        return self._wait_for(self._connect_by_serial, "serial_probe", "serial_done")

    async def async_step_serial_done(self, _input: object = None) -> ConfigFlowResult:
        """Finish, or say what went wrong."""
        if isinstance(outcome := self._serial_outcome, str):
            return await self._serial_form(self._serial_answers, outcome)
        return await self._finish(outcome) or await self._serial_form(
            self._serial_answers, WRONG_PROJECTOR
        )

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Change how an entry reaches its projector."""
        if CONF_DEVICE in self._get_reconfigure_entry().data:
            return await self.async_step_serial()
        return await self.async_step_network(user_input)

    async def _connect_by_network(self, answers: Mapping[str, Any]) -> Connection:
        self._attempts = attempts = list[Attempt]()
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
        data[CONF_USERNAME] = answers.get(CONF_USERNAME, "").strip() or None
        target = make_target(self.hass, data, entry.options if entry else None)
        protocol = _chosen(answers, CONF_PROTOCOL)
        return Connection(await detect(target, protocol, on_attempt=attempts.append))

    async def _connect_by_serial(self) -> None:
        answers, entry = self._serial_answers, self._entry
        rate = _chosen(answers, CONF_BAUD_RATE)
        data = {CONF_DEVICE: answers[CONF_DEVICE], CONF_BAUD_RATE: int(rate) if rate else None}
        target = make_target(self.hass, data, entry.options if entry else None)
        # A loaded entry holds its port, which may go by another name here.
        paused = entry if entry and entry.state is ConfigEntryState.LOADED else None
        protocol = _chosen(answers, CONF_PROTOCOL)
        self._attempts = attempts = list[Attempt]()
        try:
            if paused:
                await self.hass.config_entries.async_unload(paused.entry_id)
            found = await detect_serial(
                target, protocol, self._progress, on_attempt=attempts.append
            )
        except ProjectorError as err:
            self._serial_outcome = forms.error_key(err, serial=True)
            # The user has said all that an answer would. Some are silent in their deepest standby.
            if protocol and rate and isinstance(err, NoReply):
                self._serial_outcome = Connection(assume(target, protocol))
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
        is_own = same_projector(known, connection.identity) is not False
        if is_own and await self._owner(connection, entry):
            raise AbortFlow(ALREADY_CONFIGURED)
        data, kept = connection.data, [CONF_MAC]
        if data[CONF_PROTOCOL] == entry.data[CONF_PROTOCOL] and can_have_one(data):
            kept += [CONF_COMPANION_PASSWORD] + [CONF_COMPANION] * (CONF_COMPANION not in data)
        data |= {key: entry.data[key] for key in kept if key in entry.data}
        return await self._change(entry, connection, data, "reconfigure_successful")

    async def _serial_form(
        self, answers: Mapping[str, Any], error: str | None = None
    ) -> ConfigFlowResult:
        return self.async_show_form(
            step_id="serial",
            data_schema=self.add_suggested_values_to_schema(forms.serial_form(), answers),
            errors={"base": error} if error else {},
            description_placeholders=await self._tries(error),
        )

    async def _tries(self, error: str | None) -> dict[str, str]:
        failed = error not in (None, WRONG_PROJECTOR)
        return await async_tries(self.hass, self._attempts if failed else ())

    def _stored_answers(self) -> dict[str, Any]:
        """Return what fills the form in at a reconfiguration. The password stays out of it."""
        if not (entry := self._entry):
            return {}
        secrets = (CONF_PASSWORD, CONF_COMPANION_PASSWORD)
        answers = {key: value for key, value in entry.data.items() if key not in secrets}
        if CONF_BAUD_RATE in answers:
            answers[CONF_BAUD_RATE] = str(answers[CONF_BAUD_RATE])
        driver = DRIVERS.get(answers[CONF_PROTOCOL])
        if driver and answers.get(CONF_PORT) == driver.default_port:
            del answers[CONF_PORT]  # So that choosing another protocol brings its own port.
        return answers


def _chosen(answers: Mapping[str, Any], key: str) -> str | None:
    choice: str = answers.get(key, forms.AUTO)
    return None if choice == forms.AUTO else choice
