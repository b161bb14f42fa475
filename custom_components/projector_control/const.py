"""Names that several parts of the integration share. Entries and automations store them."""

import logging

from homeassistant.config_entries import ConfigEntry
from homeassistant.util.signal_type import SignalType

DOMAIN = "projector_control"
LOGGER = logging.getLogger(__package__)

CONF_BAUD_RATE = "baud_rate"
# The protocol that adds to PJLink. None once the user has declined one.
CONF_COMPANION = "companion"
CONF_COMPANION_PASSWORD = "companion_password"

# Options, beside Home Assistant's own `scan_interval`.
CONF_UNREACHABLE_IS_OFF = "unreachable_is_off"
CONF_CONTROL_ID = "control_id"
CONF_FAMILY = "family"
CONF_ESSENTIAL_ONLY = "essential_only"
CONF_WAKE_ACTION = "wake_action"
CONF_INPUT_NAMES = "input_names"
CONF_HIDDEN_INPUTS = "hidden_inputs"
CONF_HIDDEN_CHOICES = "hidden_choices"
CONF_RATED_LIGHT_HOURS = "rated_light_hours"
CONF_FILTER_INTERVAL = "filter_interval"

EVENT_COMMAND_FAILED = f"{DOMAIN}_command_failed"
# Sent with an entry whose projector has told more of who it is.
SIGNAL_IDENTIFIED: SignalType[ConfigEntry] = SignalType(f"{DOMAIN}_identified")
