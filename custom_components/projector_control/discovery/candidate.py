"""A projector that may be worth adding."""

import asyncio
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PASSWORD, CONF_PORT

from ..identity import same_projector, serial_id, title, unique_id
from ..projector.address import format_address
from ..projector.model import Identity

# Longer than between two regular searches. After this, the address may be another projector's.
HEARD_LIFE = 20 * 60


def merged(base: Identity, news: Identity) -> Identity:
    """Return `base` with every part that `news` has put over it."""
    return replace(base, **{name: part for name, part in asdict(news).items() if part})


@dataclass(slots=True, eq=False)
class Candidate:
    """All that has been heard from one address, and seen there without a password."""

    host: str
    # None for each protocol's usual one.
    port: int | None = None
    # What its datagrams say, and what it says when asked.
    heard: Identity = field(default_factory=Identity)
    seen: Identity = field(default_factory=Identity)
    # The richest protocol that needs no password, and whether a richer one needs it.
    open_protocol: str | None = None
    wants_password: bool = False
    # The title, password and protocol of a built-in integration's entry for this address.
    built_in: str | None = None
    password: str | None = field(default=None, repr=False)
    protocol: str | None = None
    # That entry's serial port, of which `host` is then the part that may be shown.
    device: str | None = field(default=None, repr=False)

    # On the event loop's clock.
    heard_at: float = 0.0
    looked_at: float = 0.0
    quiet_until: float = 0.0
    times_vetted: int = 0
    look: asyncio.Task[bool] | None = field(default=None, repr=False)

    def hear(self, news: Identity, now: float) -> None:
        """Add what a datagram says. An address can pass to another projector, which starts anew."""
        if same_projector(self.heard, news) is False or now > self.heard_at + HEARD_LIFE:
            self.heard = Identity()
        if self.heard.serial and not news.serial:
            # A serial number counts only with its make, and other beacons' makes are mere hints.
            news = Identity(mac=news.mac)
        if news != self.heard:
            self.heard = merged(self.heard, news)
        self.heard_at = now

    @property
    def address(self) -> str:
        """The host, with the port if it is unusual."""
        return format_address(self.host, self.port)

    @property
    def identity(self) -> Identity:
        """Who it is, trusting an answer over a datagram."""
        return merged(self.heard, self.seen)

    @property
    def name(self) -> str:
        """What to call it."""
        return self.built_in or title(self.identity, self.identity.manufacturer or self.host)

    @property
    def offer_id(self) -> str:
        """The unique id of its discovery. Without one, it could not be ignored."""
        return unique_id(self.identity) or f"address_{self.address}"

    @property
    def data(self) -> dict[str, Any]:
        """Where it is, as an entry would store it."""
        if self.device:
            return {CONF_DEVICE: self.device}
        return {CONF_HOST: self.host, CONF_PORT: self.port, CONF_PASSWORD: self.password}

    @property
    def names(self) -> set[str]:
        """All that it is known by. Two candidates that share any of it are one projector."""
        identity = self.identity
        return {name for name in (self.address, identity.mac, serial_id(identity)) if name}
