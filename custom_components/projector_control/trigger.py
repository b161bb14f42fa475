"""The triggers of the automation editor."""

import asyncio
from collections.abc import Callable
from functools import partial
from math import inf
from typing import Any, ClassVar, cast, override

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
    ConfigEntryState,
)
from homeassistant.const import (
    ATTR_DEVICE_ID,
    ATTR_ENTITY_ID,
    ATTR_NAME,
    CONF_FOR,
    CONF_OPTIONS,
    CONF_TARGET,
    ENTITY_MATCH_ALL,
    Platform,
)
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import (
    config_validation as cv,
    device_registry as dr,
    entity_registry as er,
)
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.target import TargetEntityChangeTracker, TargetSelection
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
from .identity import entity_unique_id
from .projector.model import Key, State

# A projector that is going off may lose its signal first, and gets this long to say so.
SIGNAL_PATIENCE = {"seconds": 15}

type Fire = Callable[[ProjectorConfigEntry, dict[str, Any]], None]


class Targets(TargetEntityChangeTracker):
    """The projectors that a target stands for, as they come and go. No target stands for all."""

    def __init__(self, hass: HomeAssistant, target: ConfigType, changed: CALLBACK_TYPE) -> None:
        """Call `changed` when the answer of `includes` may be another."""
        self._selection = TargetSelection(target)
        super().__init__(hass, self._selection, set)
        self._all = not any(target.values()) or ENTITY_MATCH_ALL in self._selection.entity_ids
        self._changed = changed
        self._entry_ids: set[str | None] = set()

    def includes(self, entry: ConfigEntry) -> bool:
        """Whether this is one of them."""
        return entry.domain == DOMAIN and (self._all or entry.entry_id in self._entry_ids)

    @callback
    @override
    def _handle_entities_update(self, tracked_entities: set[str]) -> None:
        # A projector is where its media player is, though any of its entities can name it.
        registry, named = er.async_get(self._hass), self._selection.entity_ids
        entry_ids = {
            row.config_entry_id
            for entity_id in tracked_entities
            if (row := registry.async_get(entity_id))
            and row.platform == DOMAIN
            and (row.domain == Platform.MEDIA_PLAYER or entity_id in named)
        }
        if entry_ids != self._entry_ids:
            self._entry_ids = entry_ids
            self._changed()


class Follower:
    """Shows one projector's snapshots to a watch, which outlives a reload of the entry."""

    def __init__(
        self, hass: HomeAssistant, entry: ProjectorConfigEntry, watch: changes.Watch, fire: Fire
    ) -> None:
        """Begin with `connect`."""
        self._hass = hass
        self._entry = entry
        self._watch = watch
        self._fire = fire
        self._coordinator: ProjectorCoordinator | None = None
        self._remove_listener: CALLBACK_TYPE | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._reading: asyncio.Task[None] | None = None

    def connect(self, *, wanted: bool = True) -> None:
        """Listen to the entry's coordinator of the moment, if it has one."""
        loaded = wanted and self._entry.state is ConfigEntryState.LOADED
        coordinator = self._entry.runtime_data if loaded else None
        if coordinator is self._coordinator:
            return
        if self._remove_listener:
            self._remove_listener()
        if self._reading:
            self._reading.cancel()
            self._reading = None
        for affected in filter(None, (self._coordinator, coordinator)):
            affected.review_wanted()
        self._coordinator = coordinator
        self._remove_listener = (
            coordinator.async_add_listener(self._look, self._watch.needs) if coordinator else None
        )
        self._look()

    @callback
    def _look(self, due: float = -inf) -> None:
        if self._reading:  # Until that is over, a snapshot is part old and part new.
            return
        loop = self._hass.loop
        state = self._coordinator.data if self._coordinator else State(available=False)
        # A timer may run a tick before its time.
        news = self._watch.see(state, max(loop.time(), due))
        if self._timer:
            self._timer.cancel()
        deadline = self._watch.deadline
        self._timer = loop.call_at(deadline, self._on_time, deadline) if deadline < inf else None
        if news is not None:
            self._fire(self._entry, news)

    @callback
    def _on_time(self, due: float) -> None:
        """Look again. The signal may have been read a minute ago, so it is read afresh first."""
        if self._coordinator and Key.SIGNAL in self._watch.needs:
            self._reading = self._entry.async_create_background_task(
                self._hass, self._read(self._coordinator, due), "read signal", eager_start=False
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
        schema = vol.Schema(
            {
                vol.Optional(CONF_TARGET): cv.TARGET_FIELDS,
                vol.Required(CONF_OPTIONS, default={}): cls.fields,
            }
        )
        return cast("ConfigType", schema(config))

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
        player = er.async_get(self._hass).async_get_entity_id(
            Platform.MEDIA_PLAYER, DOMAIN, entity_unique_id(entry.entry_id, "projector")
        )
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
        followers: dict[str, Follower] = {}

        @callback
        def follow(change: ConfigEntryChange | None, entry: ConfigEntry) -> None:
            if change is not ConfigEntryChange.REMOVED and targets.includes(entry):
                if entry.entry_id not in followers:
                    followers[entry.entry_id] = Follower(
                        hass, entry, self.watch(self._options), fire
                    )
                followers[entry.entry_id].connect()
            elif follower := followers.pop(entry.entry_id, None):
                follower.connect(wanted=False)

        @callback
        def follow_all() -> None:
            for entry in hass.config_entries.async_entries(DOMAIN):
                follow(None, entry)

        targets = Targets(hass, self._target, follow_all)
        stop_tracking = await targets.async_setup()
        disconnect = async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, follow)
        follow_all()

        @callback
        def detach() -> None:
            stop_tracking()
            disconnect()
            while followers:
                followers.popitem()[1].connect(wanted=False)

        return detach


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
                    self._fire(run_action, entry, {k: event.data.get(k) for k in ("key", "reason")})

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
