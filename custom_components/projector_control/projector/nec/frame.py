"""Frames: class, command, control ID, model code with a 12-bit length, data and checksum."""

from collections.abc import Iterator
from dataclasses import dataclass
import re

from ..errors import BadValue

HEADER = 5
ACCEPTED = 0x20
REFUSED = 0xA0
BROADCAST_IDS = (0x00, 0xFF)


@dataclass(frozen=True, slots=True)
class Frame:
    """A request or a reply."""

    # The class and the command. In a reply, the class carries `ACCEPTED` or `REFUSED`.
    head: bytes
    data: bytes = b""
    control_id: int = 0
    model_code: int = 0

    @property
    def refused(self) -> bool:
        """Whether this is a refusal, whose data is ERR1 and ERR2."""
        return self.head[0] & 0xF0 == REFUSED

    def encode(self) -> bytes:
        """Return the bytes on the wire."""
        size = (self.model_code << 12 | len(self.data)).to_bytes(2)
        body = self.head + bytes([self.control_id]) + size + self.data
        return body + bytes([sum(body) & 0xFF])


def decode(raw: bytes, start: int = 0) -> Frame | None:
    """Return the frame that begins at `start`, if it is whole and its checksum is right."""
    end = start + HEADER + _length(raw, start)
    if end >= len(raw) or sum(raw[start:end]) & 0xFF != raw[end]:
        return None
    return Frame(
        raw[start : start + 2], raw[start + HEADER : end], raw[start + 2], raw[start + 3] >> 4
    )


def reply_starts(raw: bytes, head: bytes) -> Iterator[int]:
    """Yield each place where a reply to this class and command may begin.

    Every place is tried, so noise that looks like the start of a long frame hides nothing.
    """
    # One digest of the manual gives class 3 for the reply to 053-6, whose class is 2.
    classes = (2, 3) if head == b"\x02\x21" else (head[0],)
    leads = {kind | verdict for kind in classes for verdict in (ACCEPTED, REFUSED)}
    return (at for at in range(len(raw) - 1) if raw[at] in leads and raw[at + 1] == head[1])


def parse_hex(text: str) -> Frame:
    """Read one request as a user typed it, with or without its checksum."""
    try:
        raw = bytes.fromhex(re.sub(r"(?i)\b0x|(?<=[0-9a-f]{2})h\b|[,:]", " ", text))
    except ValueError:
        raise BadValue("a NEC command is hex bytes, such as 00 BF 00 00 01 02") from None
    if len(raw) < HEADER or raw[0] > 0x0F:
        raise BadValue("a NEC command begins with five header bytes, such as 02 00 00 00 00")
    size = HEADER + _length(raw, 0)
    if len(raw) not in (size, size + 1):
        raise BadValue(f"the header announces {size - HEADER} data bytes, not {len(raw) - HEADER}")
    checksum = bytes([sum(raw[:size]) & 0xFF])
    if (frame := decode(raw + checksum)) is None:
        raise BadValue(f"the checksum should be {to_hex(checksum)}; leave it out to have it added")
    return frame


def to_hex(raw: bytes) -> str:
    """Write bytes as NEC's manual does."""
    return raw.hex(" ").upper()


def _length(raw: bytes, start: int) -> int:
    return int.from_bytes(raw[start + 3 : start + HEADER]) & 0x0FFF
