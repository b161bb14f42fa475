"""ESC/VP.net's HELLO: the datagram that asks who is there, and its reply. No I/O."""

from ..model import Identity
from . import packets

PORT = packets.PORT
# Whether a reply reaches any other source port than `PORT` is unconfirmed.
REQUEST = packets.encode(packets.HELLO)


def decode_reply(data: bytes) -> Identity | None:
    """Return who answered, or None for anything else, such as a controller's own request."""
    packet = packets.decode(data)
    if packet is None or packet.kind != packets.HELLO or packet.status == packets.REQUEST:
        return None
    return Identity(name=packet.name, manufacturer="Epson")
