"""Settings with a list of choices."""

from dataclasses import dataclass
from typing import override

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import CONF_PROTOCOL, EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import CONF_HIDDEN_CHOICES, DOMAIN
from .coordinator import ProjectorConfigEntry
from .entity import ControlEntity, ProjectorDescription, async_follow_features
from .kept_labels import keeps_label
from .projector.model import Key, Kind

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class Description(ProjectorDescription, SelectEntityDescription):
    """A select for a choice."""


DESCRIPTIONS = (
    *(
        Description(key=key)
        for key in (Key.INPUT, Key.PICTURE_MODE, Key.ASPECT, Key.LENS_MEMORY, Key.PICTURE_MEMORY)
    ),
    *(
        Description(key=key, entity_category=EntityCategory.CONFIG)
        for key in (Key.ECO_MODE, Key.LIGHT_MODE)
    ),
    *(
        Description(
            key=key, entity_category=EntityCategory.CONFIG, entity_registry_enabled_default=False
        )
        for key in (
            Key.PIP_MODE,
            Key.PIP_POSITION,
            Key.PIP_INPUT,
            Key.PIP_INPUT_2,
            Key.PIP_INPUT_3,
            Key.LENS_PROFILE,
            Key.AUDIO_SOURCE,
            Key.COLOR_TEMPERATURE,
            Key.COLOR_SPACE,
            Key.GAMMA,
            Key.HDR,
            Key.HDR_TONE_MAPPING,
            Key.CONTRAST_ENHANCER,
            Key.MOTIONFLOW,
            Key.DYNAMIC_LIGHT,
            Key.DYNAMIC_IRIS,
            Key.MODE_3D,
            Key.FORMAT_3D,
            Key.TEST_PATTERN,
        )
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: ProjectorConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the selects that this projector has."""
    async_follow_features(
        entry,
        async_add_entities,
        DESCRIPTIONS,
        Kind.CHOICE,
        lambda coordinator, description: (
            InputSelect if description.key == Key.INPUT else ProjectorSelect
        )(coordinator, description),
    )


class ProjectorSelect(ControlEntity, SelectEntity):
    """A choice. An option is its slug where that has a translation, and else its label."""

    @property
    @override
    def options(self) -> list[str]:
        """The choices, and the current value if the projector left that out of its list."""
        options = self._listed()
        current = self.current_option
        return options if current is None or current in options else [*options, current]

    @property
    @override
    def current_option(self) -> str | None:
        """The current choice."""
        return self._option(value) if isinstance(value := self.reading, str) else None

    @override
    async def async_select_option(self, option: str) -> None:
        """Make a choice."""
        values = (c.value for c in self.feature.choices if self._option(c.value) == option)
        await self.async_set(self.feature_key, next(values, option))

    def _listed(self) -> list[str]:
        hidden = self.coordinator.config_entry.options.get(CONF_HIDDEN_CHOICES, ())
        return [
            self._option(choice.value)
            for choice in self.feature.choices
            if f"{self.feature_key}:{choice.value}" not in hidden
        ]

    def _option(self, value: str) -> str:
        path = f"component.{DOMAIN}.entity.select.{self.feature_key}.state.{value}"
        protocol = self.coordinator.config_entry.data[CONF_PROTOCOL]
        if path in self.platform_data.default_language_platform_translations and not keeps_label(
            protocol, self.feature_key, value
        ):
            return value
        return next((c.label for c in self.feature.choices if c.value == value), value)


class InputSelect(ProjectorSelect):
    """The input, under the same names as in the media player."""

    @override
    async def async_select_option(self, option: str) -> None:
        """Switch to an input."""
        code = (
            self.reading if option == self.current_option else self.coordinator.sources.code(option)
        )
        await self.async_set(Key.INPUT, code)

    @override
    def _listed(self) -> list[str]:
        return self.coordinator.sources.shown

    @override
    def _option(self, value: str) -> str:
        return self.coordinator.sources.name(value) or value
