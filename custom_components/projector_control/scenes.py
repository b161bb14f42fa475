"""What a scene wants of a projector, beyond the calls that it makes.

A scene skips an entity that already shows the wanted state. If another part of the scene then
resets that setting, as a picture mode does to the contrast, nobody would ask for it again. So each
of the scene's calls tells the controller what was skipped.

A scene also asks for a player's source only after its "on" has returned, and so after the settings
that the source would reset. So the player asks for both at once.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from homeassistant.components.scene import DATA_COMPONENT as SCENES, DOMAIN as SCENE
from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    ATTR_STATE,
    CONF_ENTITIES,
    EVENT_CALL_SERVICE,
    STATE_OFF,
    STATE_ON,
    Platform,
)
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids
from homeassistant.loader import async_get_integration
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN
from .identity import entity_key
from .projector.model import Key, Value, Values

SETTINGS = (Platform.NUMBER, Platform.SELECT, Platform.SWITCH)
CONTROLS = (*SETTINGS, Platform.MEDIA_PLAYER, Platform.REMOTE)
PLAYER_KEYS = {"source": Key.INPUT, "volume_level": Key.VOLUME, "is_volume_muted": Key.AUDIO_MUTE}
# A scene has made all its calls within this many seconds.
SCENE_LIFE = 60


@dataclass(slots=True)
class _Part:
    """One projector's part in a scene."""

    # The calls that are still to come. A script's later steps share the scene's context.
    due: set[tuple[str, str]] = field(default_factory=set)
    skipped: dict[str, Value] = field(default_factory=dict)
    # The player's source, and whether that has gone with its "on".
    source: str | None = None
    source_has_gone: bool = False


# When each running scene began, and its parts by entry id; by context id, oldest first.
_RUNNING: HassKey[dict[str, tuple[float, dict[str, _Part]]]] = HassKey(f"{DOMAIN}.scenes")


async def async_setup(hass: HomeAssistant) -> None:
    """Listen for scenes."""
    running = hass.data[_RUNNING] = {}

    @callback
    def on_scene(event: Event) -> None:
        now = hass.loop.time()
        running.pop(event.context.id, None)
        while running and running[oldest := next(iter(running))][0] < now - SCENE_LIFE:
            del running[oldest]
        if parts := _parts(hass, event.data[ATTR_SERVICE], event.data[ATTR_SERVICE_DATA]):
            running[event.context.id] = (now, parts)

    is_scene = callback(lambda data: data[ATTR_DOMAIN] == SCENE)
    hass.bus.async_listen(EVENT_CALL_SERVICE, on_scene, is_scene)
    # The first scene would import these one by one, and its calls would arrive far apart.
    for domain in CONTROLS:
        await (await async_get_integration(hass, domain)).async_get_platform("reproduce_state")


def _part(hass: HomeAssistant, context: Context | None, entry_id: str) -> _Part:
    began, parts = hass.data[_RUNNING].get(context.id if context else "", (0, {}))
    return (hass.loop.time() <= began + SCENE_LIFE and parts.get(entry_id)) or _Part()


@callback
def async_take_source(hass: HomeAssistant, context: Context | None, entry_id: str) -> str | None:
    """Return the source that a scene is about to ask for. The caller sets it now."""
    part = _part(hass, context, entry_id)
    source, part.source = part.source, None
    part.source_has_gone = source is not None
    return source


@callback
def async_source_has_gone(hass: HomeAssistant, context: Context | None, entry_id: str) -> bool:
    """Whether this call is the one that `async_take_source` has forestalled."""
    part = _part(hass, context, entry_id)
    has_gone, part.source_has_gone, part.source = part.source_has_gone, False, None
    return has_gone


@callback
def async_skipped(
    hass: HomeAssistant, context: Context | None, entry_id: str, entity_id: str, key: str
) -> Values | None:
    """Return what the scene that makes this call has skipped, if a scene makes it."""
    part = _part(hass, context, entry_id)
    if (entity_id, key) not in part.due:
        return None
    part.due.remove((entity_id, key))
    return {other: value for other, value in part.skipped.items() if other != key}


def _parts(hass: HomeAssistant, action: str, data: Mapping[str, Any]) -> dict[str, _Part]:
    parts: dict[str, _Part] = {}
    registry = er.async_get(hass)
    for entity_id, state, attributes in _wanted(hass, action, data):
        row, shown = registry.async_get(entity_id), hass.states.get(entity_id)
        if not (row and shown and row.platform == DOMAIN and row.domain in CONTROLS):
            continue
        entry = hass.config_entries.async_get_entry(row.config_entry_id or "")
        if not (entry and (coordinator := getattr(entry, "runtime_data", None))):
            continue
        part, key = parts.setdefault(entry.entry_id, _Part()), entity_key(row)
        if row.domain not in SETTINGS:
            named = (key for name, key in PLAYER_KEYS.items() if name in attributes)
            part.due |= {(entity_id, key) for key in (Key.POWER, *named)}
            if state == STATE_ON and isinstance(source := attributes.get("source"), str):
                part.source = source if Key.INPUT in coordinator.data.features else None
        elif shown.state != state:
            part.due.add((entity_id, key))
        elif key != Key.POWER and (value := coordinator.wanted(key)) is not None:
            part.skipped[key] = value
    return parts


def _wanted(
    hass: HomeAssistant, action: str, data: Mapping[str, Any]
) -> Iterator[tuple[str, Any, Mapping[str, Any]]]:
    """Yield each entity of the scene, with its state and attributes."""
    if action == "apply":
        for entity_id, given in data[CONF_ENTITIES].items():
            attributes = given if isinstance(given, dict) else {ATTR_STATE: given}
            if isinstance(state := attributes.get(ATTR_STATE), bool):
                state = STATE_ON if state else STATE_OFF
            yield entity_id.lower(), state, attributes
    elif action == "turn_on" and (scenes := hass.data.get(SCENES)):
        found = async_extract_referenced_entity_ids(hass, TargetSelection(dict(data)))
        for scene_id in found.referenced | found.indirectly_referenced:
            config = getattr(scenes.get_entity(scene_id), "scene_config", None)
            for entity_id, wanted in config.states.items() if config else ():
                yield entity_id, wanted.state, wanted.attributes
