"""The triggers of the automation editor."""

import asyncio
from collections.abc import Callable
from functools import partial
from math import inf
from typing import Any, ClassVar, cast, override

from homeassistant.const import (
    ATTR_DEVICE_ID,
    ATTR_ENTITY_ID,
    ATTR_NAME,
    CONF_FOR,
    CONF_OPTIONS,
    CONF_TARGET,
)
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import (
    config_validation as cv,
    device_registry as dr,
)
from homeassistant.helpers.trigger import (
    Trigger,
    TriggerActionRunner,
    TriggerConfig,
    TriggerNotTriggeredReporter,
)
from homeassistant.helpers.typing import ConfigType
import voluptuous as vol

from . import changes
from .const import DOMAIN, EVENT_COMMAND_FAILED
from .coordinator import ProjectorConfigEntry, ProjectorCoordinator
from .following import Following, Listener, Targets, entity_id_of
from .projector.model import Key

# A projector that is going off may lose its signal first, and gets this long to say so.
SIGNAL_PATIENCE = {"seconds": 15}
FAILURE_FIELDS = ("key", "reason", "detail")

type Fire = Callable[[ProjectorConfigEntry, dict[str, Any]], None]


def validate(config: ConfigType, fields: dict[Any, Any]) -> ConfigType:
    """Check an optional target, and options with these fields."""
    schema = vol.Schema(
        {
            vol.Optional(CONF_TARGET): cv.TARGET_FIELDS,
            vol.Required(CONF_OPTIONS, default={}): fields,
        }
    )
    return cast("ConfigType", schema(config))


class Follower(Listener):
    """Shows one projector's snapshots to a watch, which outlives a reload of the entry."""

    def __init__(
        self, hass: HomeAssistant, entry: ProjectorConfigEntry, watch: changes.Watch, fire: Fire
    ) -> None:
        """Begin with `connect`."""
        super().__init__(entry, watch.needs)
        self._hass = hass
        self._watch = watch
        self._fire = fire
        self._timer: asyncio.TimerHandle | None = None
        self._reading: asyncio.Task[None] | None = None

    @override
    def reconnected(self) -> None:
        if self._reading:
            self._reading.cancel()
            self._reading = None
        self._look()

    @callback
    @override
    def heard(self) -> None:
        self._look()

    @callback
    def _look(self, due: float = -inf) -> None:
        if self._reading:  # Until that is over, a snapshot is part old and part new.
            return
        loop = self._hass.loop
        # A timer may run a tick before its time.
        news = self._watch.see(self.state, max(loop.time(), due))
        if self._timer:
            self._timer.cancel()
        deadline = self._watch.deadline
        self._timer = loop.call_at(deadline, self._on_time, deadline) if deadline < inf else None
        if news is not None:
            self._fire(self.entry, news)

    @callback
    def _on_time(self, due: float) -> None:
        """Look again. The signal may have been read a minute ago, so it is read afresh first."""
        if self.coordinator and Key.SIGNAL in self._watch.needs:
            self._reading = self.entry.async_create_background_task(
                self._hass, self._read(self.coordinator, due), "read signal", eager_start=False
            )
        else:
            self._look(due)

    async def _read(self, coordinator: ProjectorCoordinator, due: float) -> None:
        await coordinator.controller.refresh()
        self._reading = None
        self._look(due)


class ProjectorTrigger(Trigger):
    """What the triggers share: the target, and the data that says which projector it was."""

    # Follows the projector's name in a trace and in the logbook.
    phrase: ClassVar[str]
    fields: ClassVar[dict[Any, Any]] = {}

    @classmethod
    @override
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        """Check the options, and fill in their defaults."""
        return validate(config, cls.fields)

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        """Keep the configuration."""
        super().__init__(hass, config)
        self._target = config.target or {}
        self._options = config.options or {}

    def _fire(
        self, run_action: TriggerActionRunner, entry: ProjectorConfigEntry, data: dict[str, Any]
    ) -> None:
        device_id = entry.runtime_data.device_id
        device = dr.async_get(self._hass).async_get(device_id)
        name = (device and device.name_by_user) or entry.title
        player = entity_id_of(self._hass, entry.entry_id)
        who = {ATTR_NAME: name, ATTR_DEVICE_ID: device_id, ATTR_ENTITY_ID: player}
        # Not inside the controller's own step: the action may send to this projector at once.
        self._hass.loop.call_soon(run_action, who | data, f"{name} {self.phrase}")


class WatchTrigger(ProjectorTrigger):
    """A trigger for a change that shows in the snapshots."""

    watch: ClassVar[type[changes.Watch]]

    @override
    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        """Keep one watch for each targeted projector."""
        hass, fire = self._hass, partial(self._fire, run_action)
        following = Following(
            hass, self._target, lambda entry: Follower(hass, entry, self.watch(self._options), fire)
        )
        await following.async_start()
        return following.stop


class ReadyTrigger(WatchTrigger):
    """Warm-up is over."""

    phrase = "is ready"
    watch = changes.Ready


class CooledDownTrigger(WatchTrigger):
    """Cooling is over."""

    phrase = "has cooled down"
    watch = changes.CooledDown


class FaultRaisedTrigger(WatchTrigger):
    """A fault has appeared."""

    phrase = "raised a fault"
    watch = changes.FaultRaised


class FaultClearedTrigger(WatchTrigger):
    """A fault has gone."""

    phrase = "cleared a fault"
    watch = changes.FaultCleared


class SignalLostTrigger(WatchTrigger):
    """The picture signal has gone."""

    phrase = "lost its signal"
    watch = changes.SignalLost
    fields: ClassVar[dict[Any, Any]] = {
        vol.Optional(CONF_FOR, default=SIGNAL_PATIENCE): cv.positive_time_period,
        vol.Optional("from_start", default=False): cv.boolean,
    }


class CommandFailedTrigger(ProjectorTrigger):
    """A held command was given up."""

    phrase = "failed a command"

    @override
    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        """Pass on the events of the targeted projectors."""
        targets = Targets(self._hass, self._target, lambda: None)

        @callback
        def failed(event: Event) -> None:
            for entry in self._hass.config_entries.async_loaded_entries(DOMAIN):
                is_its = entry.runtime_data.device_id == event.data.get(ATTR_DEVICE_ID)
                if is_its and targets.includes(entry):
                    self._fire(run_action, entry, {k: event.data.get(k) for k in FAILURE_FIELDS})

        stop_tracking = await targets.async_setup()
        stop_listening = self._hass.bus.async_listen(EVENT_COMMAND_FAILED, failed)

        @callback
        def detach() -> None:
            stop_tracking()
            stop_listening()

        return detach


TRIGGERS: dict[str, type[Trigger]] = {
    "ready": ReadyTrigger,
    "cooled_down": CooledDownTrigger,
    "fault_raised": FaultRaisedTrigger,
    "fault_cleared": FaultClearedTrigger,
    "signal_lost": SignalLostTrigger,
    "command_failed": CommandFailedTrigger,
}


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    """Return the triggers."""
    return TRIGGERS
