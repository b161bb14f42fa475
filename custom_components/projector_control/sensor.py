"""Readings."""

from dataclasses import dataclass
from datetime import date
from typing import override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import (
    MAX_LENGTH_STATE_STATE,
    PERCENTAGE,
    EntityCategory,
    UnitOfElectricPotential,
    UnitOfMass,
    UnitOfTemperature,
    UnitOfTime,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import ProjectorConfigEntry
from .entity import FeatureEntity, ProjectorDescription, async_follow_features
from .maintenance import FILTER_LIFE, LIGHT_REPLACEMENT
from .projector.model import HEALTH_KEYS, LIGHT_HOURS_KEYS, Health, Key, Power

PARALLEL_UPDATES = 0


@dataclass(frozen=True, kw_only=True)
class Description(ProjectorDescription, SensorEntityDescription):
    """A sensor for a reading."""

    entity_category: EntityCategory | None = EntityCategory.DIAGNOSTIC


DESCRIPTIONS = (
    Description(
        key="power_status",
        feature=Key.POWER,
        device_class=SensorDeviceClass.ENUM,
        options=[power.value for power in Power],
        entity_category=None,
    ),
    *(
        Description(
            key=key,
            device_class=SensorDeviceClass.DURATION,
            native_unit_of_measurement=UnitOfTime.HOURS,
            state_class=SensorStateClass.TOTAL_INCREASING,
            suggested_display_precision=0,
        )
        for key in (*LIGHT_HOURS_KEYS, Key.FILTER_HOURS, Key.OPERATING_HOURS)
    ),
    *(
        Description(
            key=key,
            native_unit_of_measurement=PERCENTAGE,
            state_class=SensorStateClass.MEASUREMENT,
            suggested_display_precision=0,
        )
        for key in (Key.LIGHT_LIFE, Key.LIGHT_LIFE_2, FILTER_LIFE)
    ),
    Description(key=LIGHT_REPLACEMENT, device_class=SensorDeviceClass.DATE),
    *(
        Description(
            key=key,
            device_class=SensorDeviceClass.ENUM,
            options=[health.value for health in Health],
        )
        for key in HEALTH_KEYS
    ),
    Description(key=Key.INPUT_RESOLUTION),
    Description(key=Key.LOCATION),
    Description(key=Key.SIGNAL_HDR),
    *(
        Description(
            key=key,
            device_class=SensorDeviceClass.TEMPERATURE,
            native_unit_of_measurement=UnitOfTemperature.CELSIUS,
            state_class=SensorStateClass.MEASUREMENT,
        )
        for key in (
            Key.TEMPERATURE,
            Key.INTAKE_TEMPERATURE,
            Key.EXHAUST_TEMPERATURE,
            Key.OPTICS_TEMPERATURE,
            Key.LIGHT_TEMPERATURE,
        )
    ),
    Description(
        key=Key.MAINS_VOLTAGE,
        device_class=SensorDeviceClass.VOLTAGE,
        native_unit_of_measurement=UnitOfElectricPotential.VOLT,
        state_class=SensorStateClass.MEASUREMENT,
    ),
    *(
        Description(key=key, entity_registry_enabled_default=False)
        for key in (
            Key.RECOMMENDED_RESOLUTION,
            Key.LAMP_MODEL,
            Key.FILTER_MODEL,
            Key.HORIZONTAL_FREQUENCY,
            Key.VERTICAL_FREQUENCY,
        )
    ),
    *(
        Description(
            key=key,
            device_class=SensorDeviceClass.DURATION,
            native_unit_of_measurement=unit,
            suggested_display_precision=0,
            entity_registry_enabled_default=False,
        )
        for key, unit in (
            (Key.RATED_LIGHT_HOURS, UnitOfTime.HOURS),
            (Key.FILTER_ALARM_HOURS, UnitOfTime.HOURS),
            (Key.UPTIME, UnitOfTime.SECONDS),
        )
    ),
    *(
        Description(
            key=key,
            device_class=SensorDeviceClass.WEIGHT,
            native_unit_of_measurement=UnitOfMass.KILOGRAMS,
            state_class=SensorStateClass.TOTAL_INCREASING,
            entity_registry_enabled_default=False,
        )
        for key in (Key.CARBON_SAVINGS, Key.CARBON_SAVINGS_OPERATION)
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: ProjectorConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the sensors that this projector has."""
    async_follow_features(entry, async_add_entities, DESCRIPTIONS, None, ProjectorSensor)


class ProjectorSensor(FeatureEntity, SensorEntity):
    """A reading."""

    @property
    @override
    def native_value(self) -> str | float | date | None:
        """The reading."""
        value = self.reading
        if not isinstance(value, str):
            return value if isinstance(value, int | float) else None
        if self.device_class is SensorDeviceClass.DATE:
            return date.fromisoformat(value)
        return str(value)[:MAX_LENGTH_STATE_STATE]
