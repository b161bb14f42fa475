"""Follow the snapshots of many projectors, through reloads and as they come and go."""

from abc import ABC, abstractmethod
import asyncio
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import override

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
    ConfigEntryState,
)
from homeassistant.const import ENTITY_MATCH_ALL, Platform
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.target import (
    TargetEntityChangeTracker,
    TargetSelection,
    async_extract_referenced_entity_ids,
)
from homeassistant.helpers.typing import ConfigType

from .const import DOMAIN
from .coordinator import ProjectorConfigEntry, ProjectorCoordinator
from .identity import entity_unique_id
from .projector.model import State

# Home Assistant 2026.10 has no name for this part of a target.
EXCLUDE = "exclude"
# How long projectors get to tell what nobody has been polling.
CATCH_UP = 10.0
ABSENT = State(available=False)


def coordinator_of(entry: ProjectorConfigEntry) -> ProjectorCoordinator | None:
    """Return the entry's coordinator, if it is loaded."""
    return entry.runtime_data if entry.state is ConfigEntryState.LOADED else None


def entity_id_of(
    hass: HomeAssistant, entry_id: str, domain: str = Platform.MEDIA_PLAYER, key: str = "projector"
) -> str | None:
    """Return the id of one of a projector's entities: by default, of its media player."""
    return er.async_get(hass).async_get_entity_id(domain, DOMAIN, entity_unique_id(entry_id, key))


def excluded(hass: HomeAssistant, target: ConfigType) -> set[str | None]:
    """Return the ids of the entries that a target's `exclude` block stands for."""
    selection = TargetSelection(target.get(EXCLUDE) or {})
    found = async_extract_referenced_entity_ids(hass, selection)
    return _entry_ids(hass, found.referenced | found.indirectly_referenced, selection.entity_ids)


def _entry_ids(hass: HomeAssistant, entity_ids: set[str], named: set[str]) -> set[str | None]:
    # A projector is where its media player is, though any of its entities can name it.
    registry = er.async_get(hass)
    return {
        row.config_entry_id
        for entity_id in entity_ids
        if (row := registry.async_get(entity_id))
        and row.platform == DOMAIN
        and (row.domain == Platform.MEDIA_PLAYER or entity_id in named)
    }


class Targets(TargetEntityChangeTracker):
    """The projectors that a target stands for, as they come and go. No target stands for all."""

    def __init__(self, hass: HomeAssistant, target: ConfigType, changed: CALLBACK_TYPE) -> None:
        """Call `changed` when the answer of `includes` may be another."""
        self._target = target
        self._selection = TargetSelection(target)
        super().__init__(hass, self._selection, set)
        named = any(ids for kind, ids in target.items() if kind != EXCLUDE)
        self._all = not named or ENTITY_MATCH_ALL in self._selection.entity_ids
        self._changed = changed
        # Those that it stands for, or if it stands for all, the exceptions.
        self._entry_ids: set[str | None] = set()

    def includes(self, entry: ConfigEntry) -> bool:
        """Whether this is one of them."""
        return entry.domain == DOMAIN and self._all != (entry.entry_id in self._entry_ids)

    @callback
    @override
    def _handle_entities_update(self, tracked_entities: set[str]) -> None:
        entry_ids = (
            excluded(self._hass, self._target)
            if self._all
            else _entry_ids(self._hass, tracked_entities, self._selection.entity_ids)
        )
        if entry_ids != self._entry_ids:
            self._entry_ids = entry_ids
            self._changed()


class Listener(ABC):
    """Hears one projector's snapshots, and outlives a reload of the entry."""

    def __init__(self, entry: ProjectorConfigEntry, needs: tuple[str, ...]) -> None:
        """Have the keys in `needs` polled, even if no entity shows them. Begin with `connect`."""
        self.entry = entry
        self.coordinator: ProjectorCoordinator | None = None
        self._needs = needs
        self._remove: CALLBACK_TYPE | None = None

    @property
    def state(self) -> State:
        """The latest snapshot."""
        return self.coordinator.data if self.coordinator else ABSENT

    def connect(self, *, wanted: bool = True) -> None:
        """Listen to the entry's coordinator of the moment, if it has one."""
        coordinator = coordinator_of(self.entry) if wanted else None
        if coordinator is self.coordinator:
            return
        if self._remove:
            self._remove()
        for affected in filter(None, (self.coordinator, coordinator)):
            affected.review_wanted()
        self.coordinator = coordinator
        self._remove = (
            coordinator.async_add_listener(self.heard, self._needs) if coordinator else None
        )
        self.reconnected()

    def reconnected(self) -> None:
        """Note that the coordinator is another, or none."""
        self.heard()

    @abstractmethod
    def heard(self) -> None:
        """Note that there is a new snapshot."""


class Relay(Listener):
    """A listener that only says which projector has news."""

    def __init__(
        self,
        entry: ProjectorConfigEntry,
        needs: tuple[str, ...],
        tell: Callable[[str], None] = lambda _entry_id: None,
    ) -> None:
        """Call `tell` with the entry's id at each snapshot."""
        super().__init__(entry, needs)
        self._tell = tell

    @callback
    @override
    def heard(self) -> None:
        self._tell(self.entry.entry_id)


class Following:
    """Keeps one listener for each projector that a target stands for."""

    def __init__(
        self,
        hass: HomeAssistant,
        target: ConfigType,
        create: Callable[[ProjectorConfigEntry], Listener],
    ) -> None:
        """Begin with `async_start`."""
        self.listeners: dict[str, Listener] = {}
        self._hass = hass
        self._create = create
        self._targets = Targets(hass, target, self._follow_all)
        self._undo: list[CALLBACK_TYPE] = []

    async def async_start(self) -> None:
        """Start listening."""
        self._undo = [
            await self._targets.async_setup(),
            async_dispatcher_connect(self._hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._follow),
        ]
        self._follow_all()

    @callback
    def stop(self) -> None:
        """Leave nothing behind."""
        while self._undo:
            self._undo.pop()()
        while self.listeners:
            self.listeners.popitem()[1].connect(wanted=False)

    @callback
    def _follow(self, change: ConfigEntryChange | None, entry: ConfigEntry) -> None:
        if change is not ConfigEntryChange.REMOVED and self._targets.includes(entry):
            if entry.entry_id not in self.listeners:
                self.listeners[entry.entry_id] = self._create(entry)
            self.listeners[entry.entry_id].connect()
        elif listener := self.listeners.pop(entry.entry_id, None):
            listener.connect(wanted=False)

    @callback
    def _follow_all(self) -> None:
        for entry in self._hass.config_entries.async_entries(DOMAIN):
            self._follow(None, entry)


def behind(entries: Iterable[ProjectorConfigEntry], needs: Iterable[str]) -> list[str]:
    """Return the ids of the entries whose projector has one of these keys, and is not asked it."""
    return [
        entry.entry_id
        for entry in entries
        if (coordinator := coordinator_of(entry))
        and coordinator.data.confirmed
        and (coordinator.data.features.keys() & needs).difference(
            coordinator.maintenance.needs, *coordinator.async_contexts()
        )
    ]


async def async_catch_up(listeners: Iterable[Listener]) -> None:
    """Have new listeners' projectors read now. One that is slow keeps its old values."""
    await asyncio.sleep(0)  # A coordinator takes in new needs on the loop's next turn.
    with suppress(TimeoutError):
        async with asyncio.timeout(CATCH_UP):
            await asyncio.gather(
                *(each.coordinator.controller.refresh() for each in listeners if each.coordinator)
            )
