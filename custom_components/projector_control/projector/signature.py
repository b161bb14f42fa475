"""What a driver declares about how its projectors are found."""

from collections.abc import Callable
from dataclasses import dataclass

from .model import Identity


@dataclass(frozen=True, slots=True)
class Hello:
    """A broadcast of the protocol's own, which its projectors answer."""

    # The UDP port at both ends.
    port: int
    request: bytes
    # Takes any bytes, and returns None unless they are a projector's answer.
    decode: Callable[[bytes], Identity | None]


@dataclass(frozen=True, slots=True, kw_only=True)
class Signature:
    """How a protocol is detected."""

    # Lower is richer. None if it is tried only when the user names it.
    rank: int | None = None
    # The projector speaks first on a new connection.
    greets: bool = False
    # Many other devices listen on its port, so an open port, or a strange reply, says nothing.
    common_port: bool = False
    # How many of the driver's first `baud_rates` are factory settings.
    factory_rates: int = 1
    # Beside PJLink it adds its keys to that entry, and does not replace it.
    companion: bool = False
    # The domain of Home Assistant's own integration for it, whose entries can be taken over.
    built_in: str | None = None
    # Other protocols can be its companions.
    leads: bool = False
    # What its projectors give as their maker, in lower case, where that is not the driver's label.
    makers: tuple[str, ...] = ()
    # It is read with any password or none, so it must not hide another protocol's refusal. Its port
    # is never scanned.
    last_resort: bool = False
    # Without a password it uses a default, which one that it has not asked for would displace.
    default_password: bool = False
    hello: Hello | None = None
