"""Names that several parts of the integration share. Entries and automations store them."""

import logging

DOMAIN = "projector_control"
LOGGER = logging.getLogger(__package__)

CONF_BAUD_RATE = "baud_rate"

# Options, beside Home Assistant's own `scan_interval`.
CONF_UNREACHABLE_IS_OFF = "unreachable_is_off"
CONF_CONTROL_ID = "control_id"
CONF_FAMILY = "family"
CONF_ESSENTIAL_ONLY = "essential_only"
CONF_WAKE_ACTION = "wake_action"
CONF_INPUT_NAMES = "input_names"
CONF_HIDDEN_INPUTS = "hidden_inputs"
CONF_RATED_LIGHT_HOURS = "rated_light_hours"
CONF_FILTER_INTERVAL = "filter_interval"

EVENT_COMMAND_FAILED = f"{DOMAIN}_command_failed"
