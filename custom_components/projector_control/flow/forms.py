"""The flow's forms, and the message for each error."""

from collections.abc import Iterable, Mapping
from typing import Any

from homeassistant.const import (
    CONF_DEVICE,
    CONF_HOST,
    CONF_PASSWORD,
    CONF_PORT,
    CONF_PROTOCOL,
    CONF_USERNAME,
)
from homeassistant.helpers.selector import (
    BooleanSelector,
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
    SerialPortSelector,
    TextSelector,
    TextSelectorConfig,
    TextSelectorType,
)
import voluptuous as vol

from ..const import CONF_BAUD_RATE, CONF_ESSENTIAL_ONLY
from ..markdown import plain as plain
from ..projector import errors
from ..projector.registry import DRIVERS

AUTO = "auto"
CONF_PROJECTORS = "projectors"
PASSWORD = TextSelector(TextSelectorConfig(type=TextSelectorType.PASSWORD))
PASSWORD_FORM = vol.Schema({vol.Required(CONF_PASSWORD): PASSWORD})
USERNAME: dict[vol.Marker, Any] = {vol.Optional(CONF_USERNAME): TextSelector()}
ESSENTIAL_ONLY: dict[vol.Marker, Any] = {vol.Optional(CONF_ESSENTIAL_ONLY): BooleanSelector()}

# The first that fits is the one shown.
_NETWORK_ERRORS: dict[type[errors.ProjectorError], str] = {
    errors.PasswordRequired: "password_required",
    errors.BadPassword: "invalid_auth",
    errors.UnknownHost: "invalid_host",
    errors.PortClosed: "cannot_connect",
    errors.WrongDevice: "not_a_projector",
    errors.Unreachable: "no_answer",
    errors.Refused: "control_is_off",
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


def error_key(
    err: errors.ProjectorError, *, serial: bool = False, password: str | None = None
) -> str:
    """Return the translation key of the message that explains an error."""
    table = _SERIAL_ERRORS if serial else _NETWORK_ERRORS
    key = next(key for kind, key in table.items() if isinstance(err, kind))
    if key == "invalid_auth" and password and password != password.strip():
        return "invalid_auth_space"
    return key


def ticks(labels: Mapping[str, str], ticked: list[str]) -> dict[vol.Marker, Any]:
    """Return the field that lists projectors, by the value of each, to tick."""
    options = [SelectOptionDict(value=value, label=label) for value, label in labels.items()]
    return {
        vol.Required(CONF_PROJECTORS, default=ticked): SelectSelector(
            SelectSelectorConfig(options=options, multiple=True, mode=SelectSelectorMode.LIST)
        )
    }


def options_of(answers: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options that a form gives the entries which it makes."""
    return {CONF_ESSENTIAL_ONLY: True} if answers.get(CONF_ESSENTIAL_ONLY) else {}


def network_form() -> vol.Schema:
    """Return the fields of a projector on the network."""
    return vol.Schema(
        {
            vol.Required(CONF_HOST): TextSelector(),
            vol.Optional(CONF_PASSWORD): PASSWORD,
            **USERNAME,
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
