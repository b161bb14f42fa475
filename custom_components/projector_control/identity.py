"""The names by which Home Assistant knows a projector and its entities."""

from homeassistant.helpers.entity_registry import RegistryEntry

from .projector.identity import same_projector, serial_id, title, unique_id

__all__ = ["entity_key", "entity_unique_id", "same_projector", "serial_id", "title", "unique_id"]


def entity_unique_id(entry_id: str, key: str) -> str:
    """Return an entity's unique id. It rests on the entry's id, so it never changes."""
    return f"{entry_id}_{key}"


def entity_key(row: RegistryEntry) -> str:
    """Return the key in an entity's unique id."""
    return row.unique_id.removeprefix(f"{row.config_entry_id}_")
