"""ESC/VP.net's binary messages, which open a connection and find projectors. No I/O."""

from dataclasses import dataclass

from ..errors import BadPassword, WrongDevice
from ..model import decode_text

PORT = 3629
MAGIC = b"ESC/VP.net"
VERSION = 0x10
HELLO, CONNECT = 0x01, 0x03

# Statuses.
REQUEST = 0x00
OK = 0x20
PASSWORD_NEEDED = 0x41
PASSWORD_WRONG = 0x43
NOT_ALLOWED = 0x45
BUSY = 0x53
OTHER_VERSION = 0x55

_HEAD, _HEADER, _DATA = 16, 18, 16
_PASSWORD, _NAME = 0x01, 0x03
_PLAIN = 0x01


@dataclass(frozen=True, slots=True)
class Packet:
    """One message, with the only header that is of use."""

    kind: int
    status: int
    name: str | None


def encode(kind: int, password: str | None = None) -> bytes:
    """Return a request. A password is in it in clear."""
    head = MAGIC + bytes([VERSION, kind, 0, 0, REQUEST])
    if password is None:
        return head + b"\0"
    if len(password) > _DATA or not (password.isascii() and password.isprintable()):
        raise BadPassword(f"Epson's Monitor Password has at most {_DATA} ASCII characters")
    return head + bytes([1, _PASSWORD, _PLAIN]) + password.encode().ljust(_DATA, b"\0")


def decode(data: bytes) -> Packet | None:
    """Read a message, as far as its headers are there. Return None if it is not one."""
    if len(data) < _HEAD or not data.startswith(MAGIC):
        return None
    headers = (data[at : at + _HEADER] for at in range(_HEAD, _length(data), _HEADER))
    name = next((h[2:] for h in headers if h and h[0] == _NAME), b"")
    return Packet(data[11], data[14], decode_text(name.partition(b"\0")[0]) or None)


def take(buffer: bytearray) -> Packet | None:
    """Take one whole message off the front of a stream."""
    if not MAGIC.startswith(buffer[: len(MAGIC)]):
        raise WrongDevice("the reply is not ESC/VP.net")
    if len(buffer) < _HEAD or len(buffer) < _length(buffer):
        return None
    data = bytes(buffer[: _length(buffer)])
    del buffer[: len(data)]
    return decode(data)


def _length(data: bytes | bytearray) -> int:
    return _HEAD + _HEADER * data[_HEAD - 1]
