"""The options of one projector."""

from typing import Any

from homeassistant.config_entries import ConfigFlowResult, OptionsFlowWithReload
from homeassistant.const import CONF_PROTOCOL, CONF_SCAN_INTERVAL
from homeassistant.data_entry_flow import section
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector
import voluptuous as vol

from .const import (
    CONF_CONTROL_ID,
    CONF_FILTER_INTERVAL,
    CONF_HIDDEN_INPUTS,
    CONF_INPUT_NAMES,
    CONF_RATED_LIGHT_HOURS,
    CONF_UNREACHABLE_IS_OFF,
    CONF_WAKE_ACTION,
)
from .maintenance import async_drop_unrated
from .projector.controller import SCAN_INTERVAL
from .projector.model import Choice, Key
from .projector.registry import DRIVERS
from .store import async_get_store
from .wake import async_check_actions

NAME_LIMIT = 64


class ProjectorOptionsFlow(OptionsFlowWithReload):
    """One form. It works from the stored profile, so the projector need not answer."""

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Show and check the options."""
        entry = self.config_entry
        profile = (await async_get_store(self.hass)).profile(entry)
        inputs = feature.choices if (feature := profile.features.get(Key.INPUT)) else ()
        # A field that has no translation is labelled with its name.
        fields = {f"{choice.label} ({choice.value})": choice.value for choice in inputs}
        errors: dict[str, str] = {}
        detail = ""

        if user_input is not None:
            options = self._options(user_input, fields)
            names = [name.casefold() for name in options.get(CONF_INPUT_NAMES, {}).values()]
            if len(set(names)) < len(names):
                errors["base"] = "duplicate_name"
            elif any(len(name) > NAME_LIMIT or not name.isprintable() for name in names):
                errors["base"] = "invalid_name"
            elif detail := await self._fault_in(options.get(CONF_WAKE_ACTION)):
                errors[CONF_WAKE_ACTION] = "invalid_action"
            else:
                async_drop_unrated(self.hass, entry, profile.features, options)
                return self.async_create_entry(data=options)

        stored = entry.options.get(CONF_INPUT_NAMES, {})
        hidden = entry.options.get(CONF_HIDDEN_INPUTS, ())
        shown = user_input or {
            **entry.options,
            CONF_INPUT_NAMES: {
                field: stored[code] for field, code in fields.items() if code in stored
            },
            CONF_HIDDEN_INPUTS: [code for code in fields.values() if code in hidden],
        }
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(self._schema(inputs, fields), shown),
            errors=errors,
            description_placeholders={"detail": detail},
        )

    def _schema(self, inputs: tuple[Choice, ...], fields: dict[str, str]) -> vol.Schema:
        options = self.config_entry.options
        interval = options.get(CONF_SCAN_INTERVAL, int(SCAN_INTERVAL))
        is_off = options.get(CONF_UNREACHABLE_IS_OFF, False)
        schema: dict[vol.Marker, Any] = {
            vol.Required(CONF_SCAN_INTERVAL, default=interval): _number(1, 3600, "s"),
            vol.Required(CONF_UNREACHABLE_IS_OFF, default=is_off): selector.BooleanSelector(),
        }
        driver = DRIVERS.get(self.config_entry.data[CONF_PROTOCOL])
        if driver and (ids := driver.control_ids):
            schema[vol.Optional(CONF_CONTROL_ID)] = _number(ids[0], ids[-1])
        if inputs:
            choices = [selector.SelectOptionDict(value=c.value, label=c.label) for c in inputs]
            schema[vol.Optional(CONF_HIDDEN_INPUTS)] = selector.SelectSelector(
                selector.SelectSelectorConfig(
                    options=choices, multiple=True, mode=selector.SelectSelectorMode.DROPDOWN
                )
            )
            schema[vol.Optional(CONF_INPUT_NAMES)] = section(
                vol.Schema({vol.Optional(field): selector.TextSelector() for field in fields}),
                {"collapsed": not options.get(CONF_INPUT_NAMES)},
            )
        schema[vol.Optional(CONF_RATED_LIGHT_HOURS)] = _number(100, 200_000, "h")
        schema[vol.Optional(CONF_FILTER_INTERVAL)] = _number(10, 200_000, "h")
        schema[vol.Optional(CONF_WAKE_ACTION)] = selector.ActionSelector()
        return vol.Schema(schema)

    def _options(self, answers: dict[str, Any], fields: dict[str, str]) -> dict[str, Any]:
        """Return the options to store. Inputs that are not listed today keep their settings."""
        before, listed = self.config_entry.options, set(fields.values())
        options = {k: int(v) if isinstance(v, float) else v for k, v in answers.items()}
        names = dict(before.get(CONF_INPUT_NAMES, {}))
        if (typed := answers.get(CONF_INPUT_NAMES)) is not None:
            names = {code: name for code, name in names.items() if code not in listed}
            names |= {
                fields[f]: name.strip() for f, name in typed.items() if f in fields and name.strip()
            }
        options[CONF_INPUT_NAMES] = names
        options[CONF_HIDDEN_INPUTS] = [
            *answers.get(CONF_HIDDEN_INPUTS, ()),
            *(code for code in before.get(CONF_HIDDEN_INPUTS, ()) if code not in listed),
        ]
        return {key: value for key, value in options.items() if value not in (None, [], {})}

    async def _fault_in(self, actions: object) -> str:
        try:
            await async_check_actions(self.hass, actions)
        except (HomeAssistantError, vol.Invalid) as err:
            return str(err)
        return ""


def _number(least: int, most: int, unit: str | None = None) -> selector.NumberSelector:
    config = selector.NumberSelectorConfig(
        min=least, max=most, mode=selector.NumberSelectorMode.BOX
    )
    if unit:
        config["unit_of_measurement"] = unit
    return selector.NumberSelector(config)
