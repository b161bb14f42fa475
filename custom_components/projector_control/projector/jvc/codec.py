"""The login and the frames, without any I/O."""

from dataclasses import dataclass
from enum import StrEnum, auto
from hashlib import sha256
import re

from ..errors import BadValue

READY, BUSY, ACCEPTED, REFUSED = b"PJ_OK", b"PJ_NG", b"PJACK", b"PJNAK"
LONGEST_PASSWORD = 10

_UNIT = b"\x89\x01"
_WORD = re.compile(rb"[\s\0]*+(.{5})", re.DOTALL)
_TYPED = re.compile(r"([?!])\s*([A-Za-z]{2}[ -~]{0,64})")
_FRAME = re.compile(rb"([?!])\x89\x01([^\n]{2,66})\n")


class Form(StrEnum):
    """How a generation wants its password. The greeting does not say."""

    # NZ7, NZ8 and NZ9.
    PLAIN = auto()
    # NZ500 to NZ900.
    HASHED = auto()
    # Up to the NX series.
    NONE = auto()


def logins(password: str | None) -> dict[Form, bytes]:
    """Return each login that a password can stand for, in the order to try them."""
    found = {}
    secret = (password or "").encode(errors="replace")
    if re.fullmatch(rb"[0-9A-Fa-f]{64}", secret):  # Owners were told to enter the digest.
        found[Form.HASHED] = b"PJREQ_" + secret.lower()
    elif secret:
        if len(secret) <= LONGEST_PASSWORD:
            found[Form.PLAIN] = b"PJREQ_" + secret.ljust(LONGEST_PASSWORD, b"\0")
        found[Form.HASHED] = b"PJREQ_" + sha256(secret + b"JVCKWPJ").hexdigest().encode()
    return {**found, Form.NONE: b"PJREQ"}


def take_word(buffer: bytearray) -> bytes | None:
    """Take one word of the handshake, which has five bytes and no terminator."""
    if not (found := _WORD.match(bytes(buffer))):
        return None
    del buffer[: found.end()]
    return found[1].upper()


@dataclass(frozen=True, slots=True)
class Request:
    """A read or a set. `body` is the command's letters, and any data."""

    body: bytes
    is_read: bool

    @property
    def letters(self) -> bytes:
        """All that a reply repeats of its request: `IFLT` and `IFSV` both come back as `IF`."""
        return self.body[:2]

    def encode(self) -> bytes:
        """Return the frame."""
        return (b"?" if self.is_read else b"!") + _UNIT + self.body + b"\n"

    def take_reply(self, buffer: bytearray) -> bytes | None:
        """Take a read's value or a set's acknowledgement, and whatever came before it."""
        head = (b"@" if self.is_read else b"\x06") + _UNIT + self.letters
        if not (found := re.search(re.escape(head) + rb"[^\n\x89]*\n", bytes(buffer))):
            return None
        del buffer[: found.end()]
        return found[0]

    def data(self, reply: bytes) -> bytes:
        """Return the value in a reply, without padding or the rest of the command's letters."""
        return reply[5:].removeprefix(self.body[2:]).strip(b" \0\r\n")


def read(code: str) -> Request:
    """Return the request that reads a command."""
    return Request(code.encode(), is_read=True)


def write(code: str, data: str) -> Request:
    """Return the request that sets a command."""
    return Request((code + data).encode(), is_read=False)


def parse_typed(text: str) -> tuple[Request, bool]:
    """Return the request in `?PW`, `!IP6` or a whole frame in hex, and whether it was in hex."""
    if typed := _TYPED.fullmatch(text.strip()):
        body = typed[2][:2].upper() + typed[2][2:]
        return Request(body.encode(), typed[1] == "?"), False
    try:
        frame = _FRAME.fullmatch(bytes.fromhex(text))
    except ValueError:
        frame = None
    if not frame:
        raise BadValue("write a read as ?PW, a set as !IP6, or one whole frame in hex")
    return Request(frame[2], frame[1] == b"?"), True
