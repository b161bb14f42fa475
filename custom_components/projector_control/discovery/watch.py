"""What a datagram means to a projector that is set up."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_HOST, CONF_PORT, CONF_PROTOCOL

from ..coordinator import ProjectorCoordinator
from ..projector.beacons.messages import Beacon
from ..projector.model import Identity, Key


class Watch:
    """One loaded entry that is on the network."""

    def __init__(self, entry: ConfigEntry) -> None:
        """Watch an entry whose `runtime_data` is set."""
        self.entry = entry
        self.coordinator: ProjectorCoordinator = entry.runtime_data
        self.host: str = entry.data[CONF_HOST]
        self.port: int | None = entry.data.get(CONF_PORT)
        # The senders that count as this projector. The directory keeps this.
        self.addresses: frozenset[str] = frozenset()
        self._other_mac: str | None = None

    @property
    def answering(self) -> bool:
        """Whether the projector still answers at its address. A refusal may be another's."""
        controller = self.coordinator.controller
        return controller.answering and not controller.locked_out

    @property
    def identity(self) -> Identity:
        """Who the projector has said it is."""
        return self.coordinator.data.identity

    def doubt(self, mac: str) -> None:
        """Have the identity checked, as a datagram from its address names another MAC address."""
        if mac != self._other_mac:  # It may only be the projector's second interface.
            self._other_mac = mac
            self.coordinator.controller.doubt()

    def hear(self, beacon: Beacon) -> None:
        """Take a datagram as a cue to poll, unless it is a timer's and tells nothing new."""
        claims = dict(beacon.claims)
        if Key.INPUT in claims and self.entry.data[CONF_PROTOCOL] != "pjlink":
            claims[Key.INPUT] = None  # The input changed, but this protocol has other codes.
        disagrees = claims.get(Key.POWER) not in (None, self.coordinator.data.power)
        if beacon.event or disagrees or not self.answering:
            self.coordinator.controller.cue(claims, pushes=beacon.event and bool(claims))
