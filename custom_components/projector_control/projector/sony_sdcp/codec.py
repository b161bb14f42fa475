"""The frames of both links, and their refusals, without any I/O."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from operator import or_
import re

from ..errors import BadValue, Garbled, Inactive, NotNow, ProjectorError, Refused, Unsupported

FACTORY_COMMUNITY = "SONY"
WRONG_COMMUNITY = 0x0201

_VERSION_AND_CATEGORY = b"\x02\x0a"
_HEADER = re.compile(rb"\x02\x0a.{4}([\x00\x01])(..)([\x00-\x80])", re.DOTALL)
_SERIAL_REPLY = re.compile(rb"\xa9(?=(..[\x02\x03]..)(.)\x9a)", re.DOTALL)
_TYPED = re.compile(r"get\s+([0-9a-f]{4})|set\s+([0-9a-f]{4})\s+([0-9a-f]{1,4})", re.IGNORECASE)


class WriteOnly(Unsupported):
    """The item exists, and cannot be used that way."""


@dataclass(frozen=True, slots=True)
class Request:
    """A set, or without a value, a get."""

    item: int
    value: int | None = None

    @property
    def is_key(self) -> bool:
        """Whether it presses a key of the remote control, to which no reply is due."""
        return self.value is not None and self.item >> 8 in (0x17, 0x19, 0x1B)


@dataclass(frozen=True, slots=True)
class Reply:
    """A value, an acknowledgement without one, or a refusal's code."""

    data: bytes = b""
    error: int | None = None


def is_community(text: str) -> bool:
    """Whether a projector can have this as its community."""
    return bool(re.fullmatch(r"[0-9A-Za-z]{4}", text))


def encode_network(request: Request, community: str) -> bytes:
    """Return an SDCP request."""
    data = b"" if request.value is None else request.value.to_bytes(2)
    head = _VERSION_AND_CATEGORY + community.encode() + bytes([request.value is None])
    return head + request.item.to_bytes(2) + bytes([len(data)]) + data


def take_network(buffer: bytearray, request: Request) -> Reply | None:
    """Take frames by their length, up to the one that names the request's item."""
    while header := _HEADER.search(raw := bytes(buffer)):
        end = header.end() + header[3][0]
        if len(raw) < end:
            break
        del buffer[:end]
        if int.from_bytes(header[2]) == request.item:
            data = raw[header.end() : end]
            return Reply(data) if header[1] == b"\x01" else Reply(error=int.from_bytes(data[:2]))
    return None


def encode_serial(request: Request) -> bytes:
    """Return a serial request. Its checksum is an OR, not a sum."""
    kind = bytes([request.value is None])
    body = request.item.to_bytes(2) + kind + (request.value or 0).to_bytes(2)
    return b"\xa9" + body + bytes([reduce(or_, body)]) + b"\x9a"


def take_serial(buffer: bytearray, request: Request) -> Reply | None:
    """Take frames up to one that can answer the request. Only a value names its item."""
    raw = bytes(buffer)
    for frame in _SERIAL_REPLY.finditer(raw):
        body, number = frame[1], int.from_bytes(frame[1][:2])
        if reduce(or_, body) != frame[2][0]:
            continue
        if body[2] == 0x02 and number == request.item:
            reply = Reply(body[3:])
        elif body[2] == 0x03 and (number or request.value is not None):
            reply = Reply(error=number or None)
        else:
            continue
        del buffer[: frame.start() + 8]
        return reply
    return None


type Refusals = Mapping[int, tuple[type[ProjectorError], str]]

_BOTH: Refusals = {0x0101: (Unsupported, "the projector has no such item")}
NETWORK_REFUSALS: Refusals = {
    **_BOTH,
    0x0102: (WriteOnly, "the item cannot be used that way"),
    0x0104: (BadValue, "the value is out of range, or does not suit the signal"),
    0x0180: (Inactive, "the item cannot be used now"),
    0x2001: (NotNow, "the projector's network timed out"),
    0xF001: (NotNow, "the projector's main processor does not answer"),
    0xF110: (Refused, "the projector cannot read its memory"),
    0xF120: (Refused, "the projector cannot write to its memory"),
}
SERIAL_REFUSALS: Refusals = {
    **_BOTH,
    0x0105: (BadValue, "the projector has no such choice, or not with this signal"),
    0x0106: (BadValue, "the value is out of range"),
    0x010A: (Inactive, "the item cannot be used now"),
}


def check(reply: Reply, refusals: Refusals) -> bytes:
    """Return a reply's data, or raise its refusal."""
    if reply.error is None:
        return reply.data
    # F0xx is a damaged frame, on the serial line or inside the projector.
    other = (NotNow, "a frame was damaged") if reply.error >> 8 == 0xF0 else (Refused, "refused")
    kind, text = refusals.get(reply.error, other)
    raise kind(f"{text} ({reply.error:04X})")


def number(data: bytes) -> int:
    """Read a value."""
    if not 1 <= len(data) <= 4:
        raise Garbled(f"{len(data)} bytes are not a number")
    return int.from_bytes(data)


def parse_typed(text: str) -> Request:
    """Return the request in `get 0102` or `set 0001 0002`."""
    if not (typed := _TYPED.fullmatch(text.strip())):
        raise BadValue("write a command in hex, as get 0102 or set 0001 0002")
    return Request(int(typed[1] or typed[2], 16), int(typed[3], 16) if typed[3] else None)


def describe(reply: Reply) -> str:
    """Return a reply as `send_command` shows it."""
    if reply.error is not None:
        return f"error {reply.error:04X}"
    return reply.data.hex().upper() or "OK"
