"""The names by which Home Assistant knows a projector and its entities."""

from .projector.identity import same_projector, serial_id, title, unique_id

__all__ = ["entity_unique_id", "same_projector", "serial_id", "title", "unique_id"]


def entity_unique_id(entry_id: str, key: str) -> str:
    """Return an entity's unique id. It rests on the entry's id, so it never changes."""
    return f"{entry_id}_{key}"
