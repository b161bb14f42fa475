"""The options of one projector."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigFlowResult, OptionsFlowWithReload
from homeassistant.const import CONF_PROTOCOL, CONF_SCAN_INTERVAL, CONF_USERNAME
from homeassistant.data_entry_flow import section
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import selector
from homeassistant.helpers.translation import async_get_translations
import voluptuous as vol

from . import companions
from .const import (
    CONF_COMPANION,
    CONF_COMPANION_PASSWORD,
    CONF_CONTROL_ID,
    CONF_ESSENTIAL_ONLY,
    CONF_FAMILY,
    CONF_FILTER_INTERVAL,
    CONF_HIDDEN_CHOICES,
    CONF_HIDDEN_INPUTS,
    CONF_INPUT_NAMES,
    CONF_RATED_LIGHT_HOURS,
    CONF_UNREACHABLE_IS_OFF,
    CONF_WAKE_ACTION,
    DOMAIN,
)
from .flow import forms
from .maintenance import async_drop_unrated
from .platforms import async_drop_entities
from .projector.controller import SCAN_INTERVAL
from .projector.errors import ProjectorError
from .projector.model import Choice, Key
from .projector.pair_profile import forget_companion
from .projector.profile import Profile
from .projector.registry import DRIVERS
from .store import async_get_store
from .wake import async_check_actions

NAME_LIMIT = 64
# These go to the entry's data, beside its own login.
COMPANION_LOGIN = (CONF_COMPANION_PASSWORD, CONF_USERNAME)
HIDEABLE = (
    Key.PICTURE_MODE,
    Key.ASPECT,
    Key.LENS_MEMORY,
    Key.PICTURE_MEMORY,
    Key.ECO_MODE,
    Key.LIGHT_MODE,
)


class ProjectorOptionsFlow(OptionsFlowWithReload):
    """One form. It works from the stored profile, so the projector need not answer."""

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Show and check the options."""
        entry = self.config_entry
        profile = (await async_get_store(self.hass)).profile(entry)
        inputs = feature.choices if (feature := profile.features.get(Key.INPUT)) else ()
        # A field that has no translation is labelled with its name.
        fields = {f"{choice.label} ({choice.value})": choice.value for choice in inputs}
        choices = await self._choices(profile)
        errors: dict[str, str] = {}
        detail = ""

        if user_input is not None:
            options = self._options(user_input, fields, choices)
            names = [name.casefold() for name in options.get(CONF_INPUT_NAMES, {}).values()]
            if len(set(names)) < len(names):
                errors["base"] = "duplicate_name"
            elif any(len(name) > NAME_LIMIT or not name.isprintable() for name in names):
                errors["base"] = "invalid_name"
            elif detail := await self._fault_in(options.get(CONF_WAKE_ACTION)):
                errors[CONF_WAKE_ACTION] = "invalid_action"
            else:
                try:
                    data = await self._with_companion(user_input, profile)
                except ProjectorError as err:
                    errors["base"], detail = companions.trouble_key(err), str(err)
                else:
                    return self._finish(data, options, profile)

        stored = entry.options.get(CONF_INPUT_NAMES, {})
        hidden = entry.options.get(CONF_HIDDEN_INPUTS, ())
        shown = user_input or {
            **entry.options,
            CONF_INPUT_NAMES: {
                field: stored[code] for field, code in fields.items() if code in stored
            },
            CONF_HIDDEN_INPUTS: [code for code in fields.values() if code in hidden],
            CONF_HIDDEN_CHOICES: [
                c for c in entry.options.get(CONF_HIDDEN_CHOICES, ()) if c in choices
            ],
            CONF_COMPANION: bool(entry.data.get(CONF_COMPANION)),
            CONF_USERNAME: entry.data.get(CONF_USERNAME),
        }
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(
                self._schema(inputs, fields, choices), shown
            ),
            errors=errors,
            description_placeholders={"detail": detail},
        )

    def _finish(
        self, data: dict[str, Any], options: dict[str, Any], profile: Profile
    ) -> ConfigFlowResult:
        entry, entries, before = self.config_entry, self.hass.config_entries, profile.features
        async_drop_unrated(self.hass, entry, before, options)
        if not data.get(CONF_COMPANION):
            forget_companion(profile)
        lost = {key: feature for key, feature in before.items() if key not in profile.features}
        async_drop_entities(self.hass, entry, options, lost)
        if entries.async_update_entry(entry, data=data) and options == entry.options:
            entries.async_schedule_reload(entry.entry_id)
        return self.async_create_entry(data=options)

    async def _with_companion(self, answers: dict[str, Any], profile: Profile) -> dict[str, Any]:
        """Return the entry's data, with a companion only if it has answered and taken the login."""
        before = self.config_entry.data
        had_one = bool(before.get(CONF_COMPANION))
        if not answers.get(CONF_COMPANION, had_one):
            data = {key: value for key, value in before.items() if key != CONF_COMPANION_PASSWORD}
            return data | {CONF_COMPANION: None} if had_one else data
        data = {**before, **{key: answers[key] for key in COMPANION_LOGIN if answers.get(key)}}
        if had_one and data == before:
            return data
        found = await companions.async_find(self.hass, data, profile.identity)
        return data | {CONF_COMPANION: found}

    async def _choices(self, profile: Profile) -> dict[str, str]:
        """Return the label of each choice that can be hidden, by "key:value"."""
        texts = await async_get_translations(
            self.hass, self.hass.config.language, "entity", [DOMAIN]
        )
        labels = {}
        for key in HIDEABLE:
            path, feature = f"component.{DOMAIN}.entity.select.{key}", profile.features.get(key)
            for choice in feature.choices if feature else ():
                label = texts.get(f"{path}.state.{choice.value}", choice.label)
                labels[f"{key}:{choice.value}"] = f"{texts.get(f'{path}.name', key)}: {label}"
        return labels

    def _schema(
        self, inputs: tuple[Choice, ...], fields: dict[str, str], choices: dict[str, str]
    ) -> vol.Schema:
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
        if driver and driver.families:
            schema[vol.Optional(CONF_FAMILY)] = _list(driver.families, multiple=False)
        if companions.can_have_one(self.config_entry.data):
            schema[vol.Optional(CONF_COMPANION)] = selector.BooleanSelector()
            schema |= {vol.Optional(CONF_COMPANION_PASSWORD): forms.PASSWORD, **forms.USERNAME}
        schema |= forms.ESSENTIAL_ONLY
        if choices:
            schema[vol.Optional(CONF_HIDDEN_CHOICES)] = _list(choices)
        if inputs:
            schema[vol.Optional(CONF_HIDDEN_INPUTS)] = _list({c.value: c.label for c in inputs})
            schema[vol.Optional(CONF_INPUT_NAMES)] = section(
                vol.Schema({vol.Optional(field): selector.TextSelector() for field in fields}),
                {"collapsed": not options.get(CONF_INPUT_NAMES)},
            )
        schema[vol.Optional(CONF_RATED_LIGHT_HOURS)] = _number(100, 200_000, "h")
        schema[vol.Optional(CONF_FILTER_INTERVAL)] = _number(10, 200_000, "h")
        schema[vol.Optional(CONF_WAKE_ACTION)] = selector.ActionSelector()
        return vol.Schema(schema)

    def _options(
        self, answers: dict[str, Any], fields: dict[str, str], choices: dict[str, str]
    ) -> dict[str, Any]:
        """Return the options to store. Inputs that are not listed today keep their settings."""
        before, listed = self.config_entry.options, set(fields.values())
        options = {k: int(v) if isinstance(v, float) else v for k, v in answers.items()}
        for key in (CONF_COMPANION, *COMPANION_LOGIN):
            options.pop(key, None)
        if options.pop(CONF_ESSENTIAL_ONLY, before.get(CONF_ESSENTIAL_ONLY)):
            options[CONF_ESSENTIAL_ONLY] = True
        options[CONF_HIDDEN_CHOICES] = [
            *answers.get(CONF_HIDDEN_CHOICES, ()),
            *(choice for choice in before.get(CONF_HIDDEN_CHOICES, ()) if choice not in choices),
        ]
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


def _list(labels: Mapping[str, str], *, multiple: bool = True) -> selector.SelectSelector:
    options = [selector.SelectOptionDict(value=v, label=label) for v, label in labels.items()]
    return selector.SelectSelector(
        selector.SelectSelectorConfig(
            options=options, multiple=multiple, mode=selector.SelectSelectorMode.DROPDOWN
        )
    )


def _number(least: int, most: int, unit: str | None = None) -> selector.NumberSelector:
    config = selector.NumberSelectorConfig(
        min=least, max=most, mode=selector.NumberSelectorMode.BOX
    )
    if unit:
        config["unit_of_measurement"] = unit
    return selector.NumberSelector(config)
