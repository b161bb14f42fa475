"""Refused passwords. Entries that share one ask for the new one together.

A new password goes to other entries only once one projector has accepted it, only to those that had
the same old one, and once to each.
"""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_HOST, CONF_PASSWORD, CONF_USERNAME
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton

from .const import DOMAIN

# A user name and a password.
type Login = tuple[str | None, str | None]


def login_of(data: Mapping[str, Any]) -> Login:
    """Return the login in an entry's data, or in a form's answers."""
    return data.get(CONF_USERNAME) or None, data.get(CONF_PASSWORD) or None


def with_login(data: Mapping[str, Any], login: Login) -> dict[str, Any]:
    """Return an entry's data with another password, and another user name if one is given."""
    username, password = login
    given = {CONF_USERNAME: username} if username else {}
    return {**data, **given, CONF_PASSWORD: password}


class Passwords:
    """Decides which entry asks the user, and which wait for its answer."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with nothing refused."""
        self._hass = hass
        # The ids of the entries that wait, and of the one that asks, by their refused password.
        self._waiting: dict[str | None, dict[str, None]] = {}
        self._asking: dict[str | None, str] = {}
        # For entries whose projector has not refused its password yet: that, and the new login.
        self._next: dict[str, tuple[str | None, Login]] = {}

    def sharers(self, entry: ConfigEntry) -> list[ConfigEntry]:
        """Return the other entries with this one's password. With none, only those that wait."""
        password = _password(entry)
        waiting = self._waiting.get(password, ())
        return [
            other
            for other in self._hass.config_entries.async_entries(DOMAIN, False, False)
            if other is not entry and CONF_HOST in other.data and _password(other) == password
            if password or other.entry_id in waiting
        ]

    @callback
    def refused(self, entry: ConfigEntry) -> None:
        """Take note that an entry has stopped polling over its password."""
        password = _password(entry)
        old, login = self._next.pop(entry.entry_id, (None, None))
        if login and old == password:
            self._change(entry, login)
        elif password in self._asking and CONF_HOST in entry.data:
            self._waiting.setdefault(password, {})[entry.entry_id] = None
        else:
            self._asking.setdefault(password, entry.entry_id)
            entry.async_start_reauth(self._hass)

    @callback
    def offer(self, entries: list[ConfigEntry], login: Login) -> None:
        """Have these entries try a new login, now or as soon as their own is refused."""
        for entry in entries:
            waiting = self._waiting.get(password := _password(entry), {})
            if login == login_of(entry.data):
                continue
            if waiting.pop(entry.entry_id, True) is None:
                self._change(entry, login)
            else:
                self._next[entry.entry_id] = (password, login)

    @callback
    def release(self, entry: ConfigEntry) -> None:
        """Take note that an entry neither asks nor waits any more. The next in line then asks."""
        for waiting in self._waiting.values():
            waiting.pop(entry.entry_id, None)
        for password in [p for p, asker in self._asking.items() if asker == entry.entry_id]:
            del self._asking[password]
            self._hass.loop.call_soon(self._ask_next, password)

    def _ask_next(self, password: str | None) -> None:
        for entry_id in self._waiting.pop(password, ()):
            entry = self._hass.config_entries.async_get_entry(entry_id)
            if entry and not self._hass.is_stopping:
                self.refused(entry)

    def _change(self, entry: ConfigEntry, login: Login) -> None:
        entries = self._hass.config_entries
        entries.async_update_entry(entry, data=with_login(entry.data, login))
        entries.async_schedule_reload(entry.entry_id)


def _password(entry: ConfigEntry) -> str | None:
    return login_of(entry.data)[1]


@callback
@singleton(f"{DOMAIN}.passwords")
def async_get_passwords(hass: HomeAssistant) -> Passwords:
    """Return the one keeper."""
    return Passwords(hass)
