"""Tell projectors apart, and name them."""

import re

from .model import Identity


def unique_id(identity: Identity) -> str | None:
    """Return the MAC address, else the make and serial number, else None."""
    return identity.mac or serial_id(identity)


def serial_id(identity: Identity) -> str | None:
    """Return the make and serial number, in a form that is the same in every protocol."""
    make, serial = _make(identity), _serial(identity)
    return f"{make}_{serial}" if make and serial else None


def same_projector(a: Identity, b: Identity) -> bool | None:
    """Return whether two identities are one projector's, or None if they cannot be compared."""
    if a.mac and a.mac == b.mac:
        return True
    if (first := serial_id(a)) and (second := serial_id(b)):
        # Decides even against the MAC addresses: a projector has one for each interface.
        return first == second
    return False if a.mac and b.mac else None


def title(identity: Identity, fallback: str) -> str:
    """Return the projector's own name, else its make and model."""
    if identity.name:
        return identity.name
    make, model = identity.manufacturer or "", identity.model or ""
    if model.casefold().startswith(make.casefold()):  # Epson repeats the make in the model.
        make = ""
    return f"{make} {model}".strip() if model else fallback


def _make(identity: Identity) -> str | None:
    # One protocol says "Sony" where another says "SONY Corporation".
    words = re.findall(r"\w+", (identity.manufacturer or "").casefold())
    return "nec" if "nec" in words else next(iter(words), None)


def _serial(identity: Identity) -> str | None:
    serial = re.sub(r"\W", "", (identity.serial or "").casefold()).lstrip("0")
    # A unit whose number was never programmed gives a filler, which others would share.
    return serial if len(set(serial)) > 1 and serial not in ("na", "none", "unknown") else None
