"""CIP frames, without I/O.

A frame is a type byte, a 16-bit length and that many bytes. A data frame carries one join: a
numbered flag, number or text. The wire holds the join's number minus one.
"""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from ..errors import Garbled
from ..model import decode_text

FRAME_LIMIT = 4096
TEXT_LIMIT = 128
HIGHEST_JOIN = 0x8000
IP_ID = 3

HEARTBEAT = bytes.fromhex("0d 0002 0000")
# Dell and ViewSonic take the first form. Crestron's own equipment uses the second.
STATE_REQUESTS = (bytes.fromhex("05 0005 0000 02 03 1e"), bytes.fromhex("05 0005 0000 02 03 00"))


class Notice(Enum):
    """A frame that carries no join."""

    GREETING = auto()
    ACCEPTED = auto()
    REFUSED = auto()
    HEARTBEAT = auto()
    HEARTBEAT_REPLY = auto()
    END_OF_STATE = auto()
    UNKNOWN = auto()


# What the projector expects back. The greeting's answer is the registration.
REPLIES = {
    Notice.GREETING: bytes((0x01, 0x00, 0x07, 127, 0, 0, 1, 0x00, IP_ID, 0x40)),
    Notice.HEARTBEAT: bytes.fromhex("0e 0002 0000"),
    Notice.END_OF_STATE: bytes.fromhex("05 0005 0000 02 03 1d"),
}


class Signal(StrEnum):
    """What a join holds. Each of the three has its own numbering."""

    DIGITAL = auto()
    ANALOG = auto()
    SERIAL = auto()


@dataclass(frozen=True, slots=True)
class Join:
    """The value of one join."""

    signal: Signal
    number: int
    value: bool | int | str


type Frame = Notice | Join


def press(number: int) -> bytes:
    """Return the frames that press a digital join and release it."""
    header = bytes.fromhex("05 0006 0000 03 00")
    return b"".join(header + (number - 1 | low).to_bytes(2, "little") for low in (0, 0x8000))


def take_frames(buffer: bytearray) -> list[Frame] | None:
    """Take every whole frame off the front of the buffer."""
    frames = []
    while len(buffer) >= 3:
        end = 3 + int.from_bytes(buffer[1:3])
        if end > FRAME_LIMIT:
            raise Garbled(f"a frame is longer than {FRAME_LIMIT} bytes")
        if len(buffer) < end:
            break
        frames.append(_decode(buffer[0], bytes(buffer[3:end])))
        del buffer[:end]
    return frames or None


def _decode(kind: int, body: bytes) -> Frame:
    match kind:
        case 0x0F:
            return Notice.GREETING
        case 0x02:  # The four bytes of an acceptance vary.
            return Notice.ACCEPTED if len(body) == 4 else Notice.REFUSED
        case 0x0D:
            return Notice.HEARTBEAT
        case 0x0E:
            return Notice.HEARTBEAT_REPLY
        case 0x05:
            return _decode_data(body[3:])
    return Notice.UNKNOWN


def _decode_data(data: bytes) -> Frame:
    match tuple(data[:5]):
        case (0x00, low, high):
            return Join(Signal.DIGITAL, (low | (high & 0x7F) << 8) + 1, high < 0x80)
        case (0x14, high, low, _, _):
            return Join(Signal.ANALOG, (high << 8 | low) + 1, int.from_bytes(data[3:5]))
        case (0x15, high, low, *_):
            return Join(Signal.SERIAL, (high << 8 | low) + 1, decode_text(data[4:][:TEXT_LIMIT]))
        case (0x03, 0x1C):
            return Notice.END_OF_STATE
    return Notice.UNKNOWN
