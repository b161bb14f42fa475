"""The steps that change passwords: one that was refused, or those of many entries."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigFlowResult
from homeassistant.const import CONF_HOST, CONF_NAME, CONF_PROTOCOL, CONF_USERNAME
from homeassistant.helpers.selector import BooleanSelector
import voluptuous as vol

from ..const import CONF_COMPANION, DOMAIN
from ..identity import same_projector
from ..passwords import Login, async_get_passwords, login_of, with_login
from ..projector.detect import detect
from ..projector.errors import ProjectorError, Unreachable
from ..projector.registry import DRIVERS
from ..store import async_get_store
from ..target import make_target
from . import forms
from .base import WRONG_PROJECTOR, Connection
from .batch import BatchFlow
from .words import PHRASES, async_by_reason

CONF_OTHERS = "others"


class LoginSteps(BatchFlow):
    """Re-authentication, and passwords → changing → a report."""

    _login: Login = (None, None)
    _ticked: list[ConfigEntry]
    # The entries that kept their password, with the path of the reason.
    _unchanged: list[tuple[str, str]]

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
        """Ask for the new password, once for all entries that had the same one."""
        entry, passwords = self._get_reauth_entry(), async_get_passwords(self.hass)
        error = None
        if user_input is not None:
            login = login_of(user_input)
            data = with_login(entry.data, login)
            try:
                connection = await self._log_in(entry, data)
            except ProjectorError as err:
                error = forms.error_key(err, password=login[1])
            else:
                others = passwords.sharers(entry) if user_input.get(CONF_OTHERS, True) else []
                if result := await self._change(entry, connection, data, "reauth_successful"):
                    passwords.offer(others, login)
                    return result
                error = WRONG_PROJECTOR
        others = passwords.sharers(entry)
        schema = _login_form([entry])
        if others:
            schema = schema.extend({vol.Optional(CONF_OTHERS, default=True): BooleanSelector()})
        return self.async_show_form(
            step_id="reauth_confirm",
            data_schema=self.add_suggested_values_to_schema(
                schema, {CONF_USERNAME: login_of(user_input or entry.data)[0]}
            ),
            errors={"base": error} if error else {},
            description_placeholders={"others": str(len(others))},
        )

    async def async_step_passwords(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask which entries are to use which password."""
        entries = {entry.entry_id: entry for entry in self._entries_with_login()}
        errors = {}
        if user_input is not None:
            self._ticked = [entries[i] for i in user_input[forms.CONF_PROJECTORS] if i in entries]
            self._login = login_of(user_input)
            if self._ticked:
                return await self.async_step_changing()
            errors["base"] = "nothing_chosen"
        by_title = sorted(entries.values(), key=lambda entry: entry.title.casefold())
        labels = {entry.entry_id: entry.title for entry in by_title}
        schema = _login_form(by_title).extend(forms.ticks(labels, list(labels)))
        return self.async_show_form(step_id="passwords", data_schema=schema, errors=errors)

    async def async_step_changing(self, _input: object = None) -> ConfigFlowResult:
        """Try the password once on each."""
        return self._wait_for(self._change_all, "changing", "changed")

    async def async_step_changed(self, _input: object = None) -> ConfigFlowResult:
        """Say which have kept their old password, and why."""
        return self.async_abort(
            reason="passwords_changed",
            description_placeholders={
                "changed": str(len(self._ticked) - len(self._unchanged)),
                "failed": str(len(self._unchanged)),
                "details": await async_by_reason(self.hass, sorted(self._unchanged)),
            },
        )

    def _entries_with_login(self) -> list[ConfigEntry]:
        entries = self.hass.config_entries.async_entries(DOMAIN, False, False)
        return [e for e in entries if CONF_HOST in e.data and e.data[CONF_PROTOCOL] in DRIVERS]

    async def _log_in(self, entry: ConfigEntry, data: Mapping[str, Any]) -> Connection:
        target = make_target(self.hass, data, entry.options)
        return Connection(await detect(target, data[CONF_PROTOCOL]))

    async def _change_all(self) -> None:
        store, entries, login = (
            await async_get_store(self.hass),
            self.hass.config_entries,
            self._login,
        )
        self._unchanged = []
        away: list[ConfigEntry] = []

        async def change(entry: ConfigEntry) -> None:
            data = with_login(entry.data, login)
            try:
                connection = await self._log_in(entry, data)
            except Unreachable:
                away.append(entry)
                return
            except ProjectorError as err:
                key = forms.error_key(err, password=login[1])
                self._unchanged.append((entry.title, f"config.error.{key}"))
                return
            known = self._hub.directory.identity_of(store, entry)
            if same_projector(known, connection.identity) is False:
                self._unchanged.append((entry.title, f"{PHRASES}.stranger"))
            elif entries.async_get_entry(entry.entry_id):
                entries.async_update_entry(entry, data=with_login(entry.data, login))
                entries.async_schedule_reload(entry.entry_id)

        await self._for_each(self._ticked, change, span=(0, 1))
        is_proven = len(self._unchanged) + len(away) < len(self._ticked)
        if is_proven:
            async_get_passwords(self.hass).offer(away, login)
        path = f"{PHRASES}.later" if is_proven else "config.error.no_answer"
        self._unchanged += [(entry.title, path) for entry in away]


def _login_form(entries: list[ConfigEntry]) -> vol.Schema:
    names = {entry.data.get(key) for entry in entries for key in (CONF_PROTOCOL, CONF_COMPANION)}
    has_username = any(DRIVERS[name].login.has_username for name in DRIVERS.keys() & names)
    return forms.PASSWORD_FORM.extend(forms.USERNAME if has_username else {})
