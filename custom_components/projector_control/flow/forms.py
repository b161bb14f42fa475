"""The flow's forms, and the message for each error."""

from collections.abc import Iterable
import re

from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PASSWORD, CONF_PORT, CONF_PROTOCOL
from homeassistant.helpers.selector import (
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
    SerialPortSelector,
    TextSelector,
    TextSelectorConfig,
    TextSelectorType,
)
import voluptuous as vol

from ..const import CONF_BAUD_RATE
from ..projector import errors
from ..projector.registry import DRIVERS

AUTO = "auto"
PASSWORD = TextSelector(TextSelectorConfig(type=TextSelectorType.PASSWORD))
PASSWORD_FORM = vol.Schema({vol.Required(CONF_PASSWORD): PASSWORD})

# The first that fits is the one shown.
_NETWORK_ERRORS: dict[type[errors.ProjectorError], str] = {
    errors.PasswordRequired: "password_required",
    errors.BadPassword: "invalid_auth",
    errors.UnknownHost: "invalid_host",
    errors.PortClosed: "cannot_connect",
    errors.WrongDevice: "not_a_projector",
    errors.Unreachable: "no_answer",
    errors.ProjectorError: "not_a_projector",
}
_SERIAL_ERRORS: dict[type[errors.ProjectorError], str] = {
    errors.SerialPortBusy: "serial_busy",
    errors.SerialPortMissing: "serial_missing",
    errors.SerialPortDenied: "serial_denied",
    errors.NoReply: "serial_silent",
    errors.WrongDevice: "serial_garbled",
    errors.Unreachable: "serial_cannot_open",
    errors.ProjectorError: "serial_garbled",
}


def error_key(err: errors.ProjectorError, *, serial: bool = False) -> str:
    """Return the translation key of the message that explains an error."""
    table = _SERIAL_ERRORS if serial else _NETWORK_ERRORS
    return next(key for kind, key in table.items() if isinstance(err, kind))


def plain(text: str) -> str:
    """Keep a name that came from the network from being read as Markdown, with its links."""
    return re.sub(r"([\\`*_\[\]<>&~|@]|:(?=/)|(?<=www)\.)", r"\\\1", text, flags=re.IGNORECASE)


def network_form() -> vol.Schema:
    """Return the fields of a projector on the network."""
    return vol.Schema(
        {
            vol.Required(CONF_HOST): TextSelector(),
            vol.Optional(CONF_PASSWORD): PASSWORD,
            vol.Optional(CONF_PROTOCOL, default=AUTO): _auto_or(DRIVERS, CONF_PROTOCOL),
            vol.Optional(CONF_PORT): vol.All(
                NumberSelector(NumberSelectorConfig(min=1, max=65535, mode=NumberSelectorMode.BOX)),
                vol.Coerce(int),
            ),
        }
    )


def serial_form() -> vol.Schema:
    """Return the fields of a projector on a serial line."""
    protocols = [name for name, driver in DRIVERS.items() if driver.baud_rates]
    rates = sorted({rate for driver in DRIVERS.values() for rate in driver.baud_rates})
    return vol.Schema(
        {
            vol.Required(CONF_DEVICE): SerialPortSelector(),
            vol.Optional(CONF_PROTOCOL, default=AUTO): _auto_or(protocols, CONF_PROTOCOL),
            vol.Optional(CONF_BAUD_RATE, default=AUTO): vol.All(
                vol.Coerce(str), _auto_or(map(str, rates), CONF_BAUD_RATE)
            ),
        }
    )


def _auto_or(options: Iterable[str], translation_key: str) -> SelectSelector:
    return SelectSelector(
        SelectSelectorConfig(
            options=[AUTO, *options],
            mode=SelectSelectorMode.DROPDOWN,
            translation_key=translation_key,
        )
    )
