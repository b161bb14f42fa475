"""What crossed one projector's links, kept raw and small. `report.py` makes it fit to show.

A link finds its record in the context when it opens, so drivers know nothing of this. Whoever calls
the driver says where each call begins and ends:

    with record.recording():
        record.begin(query.name, driver.power)
        ...
        record.end(error)

The bytes hold secrets. Nothing here may be logged or stored.
"""

import asyncio
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import StrEnum, auto
import logging
import struct
from typing import Self

from .errors import ProjectorError, Refused
from .model import Power

_LOGGER = logging.getLogger(__name__)

LIMIT = 8 * 1024
# With debug logging, and for a survey.
LARGE_LIMIT = 256 * 1024
# What Python spends on the record's own containers, and on each call beyond its bytes.
_FIXED_COST, _CALL_COST = 900, 60
# How many commands, troubles and unasked messages are kept, of each.
_RECENT = 8
# The room that those may take from the questions.
_RECENT_SHARE = 1024

OPENED, SENT, RECEIVED, CLOSED, CUT, FAILED = range(6)
# When it began, the power state, its role, and whether it failed.
_CALL = struct.Struct("<dBB?")
_POWER_AT, _ROLE_AT, _FAILED_AT = 8, 9, 10
# Its kind and channel, milliseconds into the call, and the length of its data.
_EVENT = struct.Struct("<BHH")
_POWERS = (None, *Power)
_POWER_CODES = {power: code for code, power in enumerate(_POWERS)}
_ON = _POWER_CODES[Power.ON]
_CHANNELS = 32

_CURRENT = ContextVar["Record | None"]("record", default=None)


class Role(StrEnum):
    """Why bytes crossed the link."""

    QUESTION = auto()
    COMMAND = auto()
    UNASKED = auto()


_ROLES = tuple(Role)
_QUESTION, _COMMAND, _UNASKED = range(3)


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
    """One call of the driver, unpacked."""

    name: str
    role: Role
    # On the event loop's clock.
    began: float
    power: Power | None
    events: list[Event]
    # The error's class, and unless it is a refusal, its text.
    error: str | None


class Tap:
    """Where one link writes into a record."""

    __slots__ = ("_channel", "_record")

    def __init__(self, record: Record, channel: int) -> None:
        """Use `tap` to get one."""
        self._record = record
        self._channel = channel

    def opened(self) -> None:
        """Note a new connection."""
        self._record.add(self._channel | OPENED, b"")

    def sent(self, data: bytes) -> None:
        """Note a request."""
        self._record.add(self._channel | SENT, data)

    def received(self, data: bytes) -> None:
        """Note what arrived."""
        self._record.add(self._channel | RECEIVED, data)

    def closed(self) -> None:
        """Note that the projector ended the connection."""
        self._record.add(self._channel | CLOSED, b"")


def tap(kind: str, number: int) -> Tap | None:
    """Return a way into the current record, if there is one. `Channel` explains the arguments."""
    record = _CURRENT.get()
    return record.tap(kind, number) if record else None


class Record:
    """The latest call for each question, and the recent commands, troubles and unasked messages.

    Create it in the event loop. With debug logging it also keeps every call, up to `LARGE_LIMIT`.
    """

    __slots__ = (
        "_began",
        "_connecting",
        "_events",
        "_history",
        "_history_size",
        "_last",
        "_latest",
        "_limit",
        "_name",
        "_now",
        "_opened",
        "_power",
        "_recent",
        "_role",
        "_size",
        "_taps",
        "_while_on",
        "left_out",
    )

    def __init__(self, limit: int = LIMIT) -> None:
        """Take at most `limit` bytes of memory."""
        self._limit = limit
        self._now = asyncio.get_running_loop().time
        self._taps: dict[tuple[str, int], Tap] = {}
        self._latest: dict[str, bytes] = {}
        # Answers from while it was on, to questions that have since been asked in another state.
        self._while_on: dict[str, bytes] = {}
        # By channel, the latest question that connected and was answered: it shows the login.
        self._connecting: dict[int, tuple[str, bytes]] = {}
        self._recent: list[tuple[str, bytes]] = []
        self._history: deque[tuple[str, bytes]] | None = None
        self._history_size = 0
        self._size = _FIXED_COST
        # Whether a question's latest call has had to go for lack of room.
        self.left_out = False
        # The call under way, or whatever has come since the last one.
        self._events = bytearray()
        self._name = ""
        self._role = _UNASKED
        self._power: Power | None = None
        self._began = 0.0
        self._last = self._opened = -1

    @contextmanager
    def recording(self) -> Iterator[Self]:
        """Record the links that open in this block, or in tasks that it starts."""
        token = _CURRENT.set(self)
        try:
            yield self
        finally:
            _CURRENT.reset(token)

    def begin(self, name: str, power: Power | None = None, *, command: bool = False) -> None:
        """Start a call: a question by its query's name, or a command by its key."""
        if self._events:
            self.end()
        self._name, self._power, self._began = name, power, self._now()
        self._role = _COMMAND if command else _QUESTION

    def end(self, error: BaseException | None = None) -> None:
        """Finish the call, with whatever the driver raised."""
        name, role, opened = self._name, self._role, self._opened
        troubled = error is not None and not isinstance(error, Refused)
        if error is not None:
            text = type(error).__name__
            if troubled and isinstance(error, ProjectorError):
                text += f": {error}"
            self._append(FAILED, text.encode(errors="replace")[:400])
        elif not self._events:
            self._name, self._role = "", _UNASKED
            return
        call = self._pack(failed=error is not None)
        self._events.clear()
        self._name, self._role = "", _UNASKED
        self._last = self._opened = -1

        if self._history is not None or _LOGGER.isEnabledFor(logging.DEBUG):
            self._add_to_history(name, call)
        if role != _QUESTION or troubled:
            self._add_to_recent(name, call)
        # A poll that is cut short for a command says nothing about the projector.
        if role == _QUESTION and not isinstance(error, asyncio.CancelledError):
            self._add_to_latest(name, call)
            if opened >= 0 and not troubled:
                self._connecting[opened] = (name, call)
        if self._size > self._limit:
            self._make_room()

    @contextmanager
    def call(
        self, name: str, power: Power | None = None, *, command: bool = False
    ) -> Iterator[None]:
        """Do `recording`, `begin` and `end` in one, where a few microseconds do not matter."""
        with self.recording():
            self.begin(name, power, command=command)
            try:
                yield
            except BaseException as err:
                self.end(err)
                raise
            self.end()

    def tap(self, kind: str, number: int) -> Tap:
        """Return the way in for one channel."""
        if (found := self._taps.get((kind, number))) is None:
            index = min(len(self._taps), _CHANNELS - 1)
            found = self._taps[kind, number] = Tap(self, index << 3)
        return found

    def add(self, code: int, data: bytes) -> None:
        """Take an event from a `Tap`."""
        events = self._events
        if not events and self._role == _UNASKED:
            if code & 7 == CLOSED:
                return
            self._began = self._now()
        room = min(self._limit * 5 // 8, 0xFFFF) - len(events)
        if room < 0:
            return
        kept = data[:room]
        if code & 7 == RECEIVED and self._last >= 0 and events[self._last] == code:
            _, milliseconds, length = _EVENT.unpack_from(events, self._last)
            _EVENT.pack_into(events, self._last, code, milliseconds, length + len(kept))
            events += kept
        else:
            if code & 7 == OPENED:
                self._opened = code
            self._append(code, kept)
        if len(data) >= room:
            self._append(code & ~7 | CUT, b"")

    def calls(self) -> list[Call]:
        """Return everything that is kept, oldest first."""
        kept = [
            *self._latest.items(),
            *self._while_on.items(),
            *self._connecting.values(),
            *self._recent,
            *(self._history or ()),
        ]
        if self._events:
            kept.append((self._name, self._pack(failed=False)))
        channels = [Channel(*key) for key in self._taps]
        calls = [_unpack(name, call, channels) for name, call in dict.fromkeys(kept)]
        return sorted(calls, key=lambda call: call.began)

    @property
    def limit(self) -> int:
        """How many bytes it may hold just now."""
        return self._limit if self._history is None else LARGE_LIMIT

    def _append(self, code: int, data: bytes) -> None:
        events = self._events
        self._last = len(events)
        milliseconds = int((self._now() - self._began) * 1000)
        events += _EVENT.pack(code, min(milliseconds, 0xFFFF), len(data))
        events += data

    def _pack(self, *, failed: bool) -> bytes:
        return _CALL.pack(self._began, _POWER_CODES[self._power], self._role, failed) + self._events

    def _add_to_latest(self, name: str, call: bytes) -> None:
        old = self._latest.get(name)
        self._latest[name] = call
        if old is None:
            self._size += len(call) + _CALL_COST
            return
        self._size += len(call) - len(old)
        if old[_POWER_AT] == call[_POWER_AT] and old[_FAILED_AT] == call[_FAILED_AT]:
            return
        if _is_answer_while_on(old):
            self._while_on[name] = old
            self._size += len(old) + _CALL_COST
        elif _is_answer_while_on(call) and (spare := self._while_on.pop(name, None)):
            self._size -= len(spare) + _CALL_COST

    def _add_to_recent(self, name: str, call: bytes) -> None:
        role = call[_ROLE_AT]
        alike = [item for item in self._recent if item[1][_ROLE_AT] == role]
        # A question that fails at each poll must not push out the others' troubles.
        same = [item for item in alike if role == _QUESTION and item[0] == name]
        if len(same) >= 2:
            self._drop_recent(same[-1])
        elif len(alike) >= _RECENT:
            self._drop_recent(alike[0])
        self._recent.append((name, call))
        self._size += len(call) + 2 * _CALL_COST

    def _drop_recent(self, item: tuple[str, bytes]) -> None:
        self._recent.remove(item)
        self._size -= len(item[1]) + 2 * _CALL_COST

    def _add_to_history(self, name: str, call: bytes) -> None:
        if not _LOGGER.isEnabledFor(logging.DEBUG):
            self._history, self._history_size = None, 0
            return
        if self._history is None:
            self._history = deque()
        self._history.append((name, call))
        self._history_size += len(call) + 2 * _CALL_COST
        while self._history_size > LARGE_LIMIT:
            self._history_size -= len(self._history.popleft()[1]) + 2 * _CALL_COST

    def _make_room(self) -> None:
        while self._size > self._limit:
            recent = sum(len(call) + 2 * _CALL_COST for _, call in self._recent)
            if self._while_on:
                self._size -= len(self._while_on.popitem()[1]) + _CALL_COST
            elif recent > _RECENT_SHARE or not self._latest:
                self._drop_recent(self._recent[0])
            else:
                largest = max(self._latest, key=lambda name: len(self._latest[name]))
                self._size -= len(self._latest.pop(largest)) + _CALL_COST
                self.left_out = True


def _is_answer_while_on(call: bytes) -> bool:
    return call[_POWER_AT] == _ON and not call[_FAILED_AT]


def _unpack(name: str, packed: bytes, channels: list[Channel]) -> Call:
    began, power, role, _failed = _CALL.unpack_from(packed)
    call = Call(name, _ROLES[role], began, _POWERS[power], [], None)
    at = _CALL.size
    while at < len(packed):
        code, milliseconds, length = _EVENT.unpack_from(packed, at)
        at += _EVENT.size + length
        data = packed[at - length : at]
        if code == FAILED:
            call.error = data.decode(errors="replace")
        else:
            call.events.append(Event(code & 7, channels[code >> 3], milliseconds, data))
    return call
