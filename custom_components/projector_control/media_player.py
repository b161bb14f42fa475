"""The projector itself."""

import asyncio
from typing import Any, override

from homeassistant.components.media_player import MediaPlayerDeviceClass, MediaPlayerEntity
from homeassistant.components.media_player.const import MediaPlayerEntityFeature, MediaPlayerState
from homeassistant.core import HomeAssistant, ServiceResponse
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import ProjectorConfigEntry, ProjectorCoordinator
from .entity import ProjectorEntity
from .projector.model import Key, Kind
from .scenes import async_source_has_gone, async_take_source

# The controller keeps each projector to one command at a time.
PARALLEL_UPDATES = 0

SHOWN = (Key.INPUT, Key.AUDIO_MUTE, Key.VOLUME)
CONTROLS = {
    Key.POWER: MediaPlayerEntityFeature.TURN_ON | MediaPlayerEntityFeature.TURN_OFF,
    Key.INPUT: MediaPlayerEntityFeature.SELECT_SOURCE,
    Key.AUDIO_MUTE: MediaPlayerEntityFeature.VOLUME_MUTE,
    Key.VOLUME: MediaPlayerEntityFeature.VOLUME_SET | MediaPlayerEntityFeature.VOLUME_STEP,
    Key.VOLUME_UP: MediaPlayerEntityFeature.VOLUME_STEP,
}


async def async_setup_entry(
    hass: HomeAssistant,
    entry: ProjectorConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the media player."""
    async_add_entities([ProjectorMediaPlayer(entry.runtime_data)])


class ProjectorMediaPlayer(ProjectorEntity, MediaPlayerEntity):
    """Power, source and sound. `on` includes warming up, and `off` includes cooling."""

    _attr_device_class = MediaPlayerDeviceClass.PROJECTOR
    _attr_name = None
    _attr_translation_key = "projector"
    _unrecorded_attributes = frozenset({"pending", "expected_end"})

    def __init__(self, coordinator: ProjectorCoordinator) -> None:
        """Take the device's name."""
        super().__init__(coordinator, "projector", SHOWN)

    @override
    def view(self) -> object:
        """Return all that the properties below use."""
        data = self.coordinator.data
        sound = (self.is_volume_muted, self.volume_level)
        inputs = (self.source, self.source_list)
        return self.state, data.pending, data.expected_end, self.supported_features, sound, inputs

    @property
    @override
    def supported_features(self) -> MediaPlayerEntityFeature:
        """The controls that this projector has."""
        features = self.coordinator.data.features
        supported = MediaPlayerEntityFeature(0)
        for key, flags in CONTROLS.items():
            if key in features and features[key].kind is not Kind.READING:
                supported |= flags
        return supported

    @property
    @override
    def state(self) -> MediaPlayerState | None:
        """On or off."""
        if (power := self.coordinator.data.power) is None:
            return None
        return MediaPlayerState.ON if power.is_on else MediaPlayerState.OFF

    @property
    @override
    def source(self) -> str | None:
        """The name of the current input."""
        return self.coordinator.sources.name(self.coordinator.data.values.get(Key.INPUT))

    @property
    @override
    def source_list(self) -> list[str]:
        """The inputs that the user has not hidden."""
        return self.coordinator.sources.shown

    @property
    @override
    def is_volume_muted(self) -> bool | None:
        """Whether the sound is muted."""
        muted = self.coordinator.data.values.get(Key.AUDIO_MUTE)
        return muted if isinstance(muted, bool) else None

    @property
    @override
    def volume_level(self) -> float | None:
        """The volume, from 0 to 1."""
        data = self.coordinator.data
        volume, feature = data.values.get(Key.VOLUME), data.features.get(Key.VOLUME)
        if not (isinstance(volume, int | float) and feature and feature.maximum > feature.minimum):
            return None
        return min(max((volume - feature.minimum) / (feature.maximum - feature.minimum), 0), 1)

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        """The held commands, and when the warm-up or cooling under way should end."""
        name = self.coordinator.sources.name
        pending = self.coordinator.data.pending
        held = {"pending": {str(k): name(v) if k == Key.INPUT else v for k, v in pending}}
        end = self.coordinator.expected_end
        return {**held, "expected_end": end.isoformat(timespec="seconds")} if end else held

    @override
    async def async_turn_on(self) -> None:
        """Switch on, now or once it has cooled."""
        entry_id = self.coordinator.config_entry.entry_id
        if (source := async_take_source(self.hass, self._context, entry_id)) is None:
            await self.async_set(Key.POWER, True)
            return
        calls = self.async_set(Key.POWER, True), self._select(source)
        for error in await asyncio.gather(*calls, return_exceptions=True):
            if error:
                # The scene stops here, so its own call for the source never comes.
                async_source_has_gone(self.hass, self._context, entry_id)
                raise error

    @override
    async def async_turn_off(self) -> None:
        """Switch off, now or once it has warmed up."""
        await self.async_set(Key.POWER, False)

    @override
    async def async_select_source(self, source: str) -> None:
        """Switch to an input, by any of its names."""
        entry_id = self.coordinator.config_entry.entry_id
        if not async_source_has_gone(self.hass, self._context, entry_id):
            await self._select(source)

    async def _select(self, source: str) -> None:
        with self.translated_errors():
            code = self.coordinator.sources.code(source)
        await self.async_set(Key.INPUT, code)

    @override
    async def async_mute_volume(self, mute: bool) -> None:
        """Mute or unmute the sound."""
        await self.async_set(Key.AUDIO_MUTE, mute)

    @override
    async def async_set_volume_level(self, volume: float) -> None:
        """Set the volume."""
        feature = self.coordinator.data.features[Key.VOLUME]
        await self.async_set(
            Key.VOLUME, feature.minimum + volume * (feature.maximum - feature.minimum)
        )

    @override
    async def async_volume_up(self) -> None:
        """Go one step louder."""
        await self._step_volume(Key.VOLUME_UP, 1)

    @override
    async def async_volume_down(self) -> None:
        """Go one step quieter."""
        await self._step_volume(Key.VOLUME_DOWN, -1)

    async def async_send_raw(self, command: str) -> ServiceResponse:
        """Carry out the `send_command` action."""
        with self.translated_errors():
            return {"reply": await self.coordinator.controller.send_raw(command)}

    async def async_move_lens(self, axis: str, direction: str, seconds: float) -> None:
        """Carry out the `move_lens` action."""
        with self.translated_errors():
            sign = 1 if direction == "plus" else -1
            await self.coordinator.controller.drive_lens(axis, sign, seconds)

    async def _step_volume(self, key: Key, sign: int) -> None:
        data = self.coordinator.data
        volume, feature = data.values.get(Key.VOLUME), data.features.get(Key.VOLUME)
        if key not in data.features and feature and isinstance(volume, int | float):
            stepped = volume + sign * feature.step
            await self.async_set(Key.VOLUME, min(max(stepped, feature.minimum), feature.maximum))
            return
        with self.translated_errors():
            await self.coordinator.controller.trigger(key)
