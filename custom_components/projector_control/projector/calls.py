"""A recorded call of a driver, packed and unpacked, and which calls are worth keeping."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
import struct
import zlib

from .model import Power

# How many commands, and how many unasked messages, are kept.
RECENT = 8
LONGEST_EVENT = 0xFFFF

# The kinds of event. The five bits above a kind hold its channel.
OPENED, SENT, RECEIVED, CLOSED, CUT, FAILED = range(6)
# The power state, its number, and tenths of a second since the record began. Events follow.
CALL = struct.Struct("<BQI")
# Its kind and channel, milliseconds into the call, and the length of the data that follows.
EVENT = struct.Struct("<BHH")
# Its shelf, and the lengths of the name and the call that follow.
_ENTRY = struct.Struct("<BHI")
_POWERS = (None, *Power)
POWER_CODES = {power: code for code, power in enumerate(_POWERS)}


class Shelf(IntEnum):
    """Why a call is kept. The first five hold the latest call of each name."""

    # A question that was answered, if only with a refusal.
    WHILE_ON = auto()
    OTHERWISE = auto()
    # A question that was unreadable or unanswered.
    TROUBLE = auto()
    # A question that was cut short for a command.
    INTERRUPTED = auto()
    # By channel, an answered question that made the connection.
    LOGIN = auto()
    COMMAND = auto()
    UNASKED = auto()


# A shelf, a name and a packed call.
type Entry = tuple[Shelf, str, bytes]


@dataclass(frozen=True, slots=True)
class Channel:
    """One way to the projector."""

    # "tcp", "serial", "http" or "udp".
    kind: str
    # The port, or a serial line's rate.
    number: int


@dataclass(slots=True)
class Event:
    """One thing that happened on a channel. Reads that follow each other are one event."""

    kind: int
    channel: Channel
    milliseconds: int
    data: bytes


@dataclass(slots=True)
class Call:
    """One call of the driver, or what came unasked between two."""

    name: str
    shelf: Shelf
    # Seconds since the record began.
    began: float
    power: Power | None
    events: list[Event]
    # The error's class, and unless it is a refusal, its text.
    error: str | None = None
    # Whether a newer call says most of what this one does.
    spare: bool = False


def latest(entries: Iterable[Entry]) -> list[Entry]:
    """Return what each shelf has room for, newest first."""
    counts = Counter[tuple[Shelf, str]]()
    kept = []
    for entry in sorted(entries, key=_number, reverse=True):
        recent = entry[0] in (Shelf.COMMAND, Shelf.UNASKED)
        place = (entry[0], "" if recent else entry[1])
        counts[place] += 1
        if counts[place] <= (RECENT if recent else 1):
            kept.append(entry)
    return kept


def fold(entries: Sequence[Entry], limit: int) -> tuple[bytes, bool]:
    """Compress entries to at most `limit` bytes. Return too whether only spare ones had to go."""
    spare = _spare(entries)
    # The last goes first: the oldest spare one, and when there is none, the longest.
    kept = sorted(entries, key=lambda e: (e in spare, -_number(e) if e in spare else len(e[2])))
    whole = True
    while len(folded := zlib.compress(b"".join(map(_pack_entry, kept)))) > limit:
        whole &= kept.pop() in spare
    return folded, whole


def unfold(folded: bytes) -> Iterator[Entry]:
    """Yield what `fold` kept."""
    packed, at = zlib.decompress(folded) if folded else b"", 0
    while at < len(packed):
        shelf, name_length, length = _ENTRY.unpack_from(packed, at)
        start = at + _ENTRY.size + name_length
        at = start + length
        yield Shelf(shelf), packed[start - name_length : start].decode(), packed[start:at]


def unpack(entries: Sequence[Entry], channels: Sequence[Channel]) -> list[Call]:
    """Return each call once, oldest first."""
    by_number: dict[int, Entry] = {}
    for entry in sorted(entries, key=lambda entry: entry[0] is Shelf.LOGIN):
        by_number.setdefault(_number(entry), entry)
    spare = _spare(list(by_number.values()))
    logins = {_number(entry) for entry in entries if entry[0] is Shelf.LOGIN}
    return [
        _unpack(entry, channels, spare=entry in spare and number not in logins)
        for number, entry in sorted(by_number.items())
    ]


def _number(entry: Entry) -> int:
    return int(CALL.unpack_from(entry[2])[1])


def _spare(entries: Sequence[Entry]) -> set[Entry]:
    """Return all but each question's latest call, and the last three of each other kind."""
    names: set[str] = set()
    counts = Counter[Shelf]()
    spare = set()
    for entry in sorted(entries, key=_number, reverse=True):
        shelf, name, _ = entry
        counts[shelf] += 1
        needed = shelf >= Shelf.TROUBLE and counts[shelf] <= 3
        if shelf <= Shelf.TROUBLE and name not in names:
            names.add(name)
        elif not needed:
            spare.add(entry)
    return spare


def _pack_entry(entry: Entry) -> bytes:
    shelf, name, call = entry
    text = name[:200].encode(errors="replace")
    return _ENTRY.pack(shelf, len(text), len(call)) + text + call


def _unpack(entry: Entry, channels: Sequence[Channel], *, spare: bool) -> Call:
    shelf, name, packed = entry
    power, _, tenths = CALL.unpack_from(packed)
    name = "" if shelf is Shelf.LOGIN else name
    call = Call(name, shelf, tenths / 10, _POWERS[power], [], spare=spare)
    at = CALL.size
    while at < len(packed):
        code, milliseconds, length = EVENT.unpack_from(packed, at)
        at += EVENT.size + length
        data = packed[at - length : at]
        if code == FAILED:
            call.error = data.decode(errors="replace")
        else:
            call.events.append(Event(code & 7, channels[code >> 3], milliseconds, data))
    return call
