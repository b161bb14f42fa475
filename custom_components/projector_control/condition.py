"""The conditions of the automation editor."""

from abc import abstractmethod
from typing import Any, ClassVar, Unpack, override

from homeassistant.config_entries import SOURCE_IGNORE
from homeassistant.core import CoreState, HomeAssistant
from homeassistant.helpers.condition import (
    ATTR_BEHAVIOR,
    BEHAVIOR_ALL,
    BEHAVIOR_ANY,
    Condition,
    ConditionCheckParams,
    ConditionConfig,
)
from homeassistant.helpers.typing import ConfigType
import voluptuous as vol

from .const import DOMAIN
from .following import Following, Relay, async_catch_up, behind
from .projector.model import Key, Power, State
from .trigger import validate


class ProjectorCondition(Condition):
    """What the conditions share. A projector that is unavailable meets none of them."""

    # What must be polled for it, even if no entity shows it.
    needs: ClassVar[tuple[str, ...]] = ()
    fields: ClassVar[dict[Any, Any]] = {
        vol.Required(ATTR_BEHAVIOR, default=BEHAVIOR_ANY): vol.In((BEHAVIOR_ANY, BEHAVIOR_ALL))
    }

    @classmethod
    @override
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        """Check the options, and fill in their defaults."""
        return validate(config, cls.fields)

    def __init__(self, hass: HomeAssistant, config: ConditionConfig) -> None:
        """Keep the configuration."""
        super().__init__(hass, config)
        self._combine = all if (config.options or {}).get(ATTR_BEHAVIOR) == BEHAVIOR_ALL else any
        # Not through `self`: a condition that is dropped must be freed, to stop its listeners.
        needs = self.needs
        self._following = Following(hass, config.target or {}, lambda entry: Relay(entry, needs))

    @override
    async def _async_setup(self) -> None:
        """Start following. A script asks at once, so what was not being polled is read first."""
        late = behind(self._hass.config_entries.async_entries(DOMAIN), self.needs)
        await self._following.async_start()
        listeners = self._following.listeners
        if self._hass.state is CoreState.running:
            await async_catch_up([listeners[each] for each in late if each in listeners])

    @override
    def _async_unload(self) -> None:
        self._following.stop()

    @override
    def _async_check(self, **kwargs: Unpack[ConditionCheckParams]) -> bool:
        states = [
            listener.state
            for listener in self._following.listeners.values()
            if not listener.entry.disabled_by and listener.entry.source != SOURCE_IGNORE
        ]
        return bool(states) and self._combine(s.available and self.holds(s) for s in states)

    @abstractmethod
    def holds(self, state: State) -> bool:
        """Whether one projector meets the condition."""


class IsReady(ProjectorCondition):
    """Warm-up is over, and it is not about to go off."""

    @override
    def holds(self, state: State) -> bool:
        return state.power is Power.ON and (Key.POWER, False) not in state.pending


class IsInStandby(ProjectorCondition):
    """Cooling is over, and it is not about to go on."""

    @override
    def holds(self, state: State) -> bool:
        return state.power is Power.STANDBY and (Key.POWER, True) not in state.pending


class HasSignal(ProjectorCondition):
    """It is on, and has a picture signal."""

    needs = (Key.SIGNAL,)

    @override
    def holds(self, state: State) -> bool:
        return state.power is Power.ON and state.values.get(Key.SIGNAL) is True


class HasFault(ProjectorCondition):
    """It reports a fault or a warning."""

    needs = (Key.FAULTS,)

    @override
    def holds(self, state: State) -> bool:
        return bool(state.values.get(Key.FAULTS))


CONDITIONS: dict[str, type[Condition]] = {
    "is_ready": IsReady,
    "is_in_standby": IsInStandby,
    "has_signal": HasSignal,
    "has_fault": HasFault,
}


async def async_get_conditions(hass: HomeAssistant) -> dict[str, type[Condition]]:
    """Return the conditions."""
    return CONDITIONS
