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
import logging
from typing import Self

from . import calls
from .calls import CLOSED, CUT, FAILED, OPENED, RECEIVED, SENT, Call, Channel, Entry, Shelf
from .errors import ProjectorError, Refused
from .model import Power

_LOGGER = logging.getLogger(__name__)

LIMIT = 8 * 1024
# With debug logging, and for a survey.
LARGE_LIMIT = 256 * 1024
# What Python spends on the record's own containers, and on each call beyond its bytes.
_FIXED_COST, _QUESTION_COST, _ENTRY_COST = 1400, 80, 170
_LAST_CHANNEL = 31

_CURRENT = ContextVar["Record | None"]("record", default=None)
_pack_call, _pack_event = calls.CALL.pack, calls.EVENT.pack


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
    """The latest calls for each question, and the recent commands and unasked messages.

    Create it in the event loop. With debug logging it also keeps every call, up to `LARGE_LIMIT`.
    Each poll passes through here, so the usual path only appends bytes and stores them by name.
    """

    __slots__ = (
        *("_began", "_command", "_count", "_epoch", "_events", "_folded", "_history"),
        *("_history_size", "_last", "_limit", "_logins", "_name", "_now", "_opened", "_otherwise"),
        *("_power", "_replaced", "_rest", "_room", "_size", "_taps", "_while_on", "left_out"),
    )

    def __init__(self, limit: int = LIMIT) -> None:
        """Take at most `limit` bytes of memory."""
        self._limit = limit
        self._now = asyncio.get_running_loop().time
        self._epoch = self._now()
        self._taps: dict[tuple[str, int], Tap] = {}
        # The shelves that polls fill, then all others, then what was compressed to make room.
        self._while_on: dict[str, bytes] = {}
        self._otherwise: dict[str, bytes] = {}
        self._logins: dict[int, bytes] = {}
        self._rest: list[Entry] = []
        self._folded = b""
        self._size = _FIXED_COST
        # Whether a question's latest call has had to go for lack of room.
        self.left_out = False
        self._history: deque[Entry] | None = None
        self._history_size = 0
        # The latest question's name, and the call whose place it took.
        self._replaced: tuple[str, bytes | None] | None = None

        # The call under way, or with no name, whatever has come since the last one.
        self._name = ""
        self._command = False
        self._power: Power | None = None
        self._count = 0
        self._began = 0.0
        self._events = bytearray()
        self._room = limit // 16
        # Where in `_events` the last one begins, and the channel that was opened.
        self._last = self._opened = -1

    @property
    def limit(self) -> int:
        """How many bytes it may hold just now."""
        return self._limit if self._history is None else LARGE_LIMIT

    @property
    def age(self) -> float:
        """Seconds since it was made."""
        return self._now() - self._epoch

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
        if power is not self._power:
            self._change_power(power)
        self._name = name
        self._command = command
        self._began = self._now()
        self._room = self._limit // 2 if self._limit <= LIMIT else calls.LONGEST_EVENT

    def end(self, error: BaseException | None = None) -> None:
        """Finish the call, with whatever the driver raised."""
        name, self._name = self._name, ""
        self._room = self._limit // 16
        answered = error is None or isinstance(error, Refused)
        if error is not None:
            detail = f": {error}" if isinstance(error, ProjectorError) and not answered else ""
            self._append(FAILED, f"{type(error).__name__}{detail}".encode(errors="replace")[:400])
        elif not self._events:
            return
        self._count += 1
        call = self._pack(self._count)
        self._events.clear()
        self._last = -1

        if name and answered and not self._command:
            shelf = self._shelve(name, call)
            if self._opened >= 0:
                self._size += len(call) - len(self._logins.get(self._opened, b""))
                self._logins[self._opened] = call
        else:
            shelf = self._set_aside(name, call, error)
        self._opened = -1
        if self._history is not None or _LOGGER.isEnabledFor(logging.DEBUG):
            self._add_to_history((shelf, name, call))
        if self._size > self._limit:
            self._fold()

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
            found = self._taps[kind, number] = Tap(self, min(len(self._taps), _LAST_CHANNEL) << 3)
        return found

    def add(self, code: int, data: bytes) -> None:
        """Take an event from a `Tap`."""
        events, kind = self._events, code & 7
        if not (self._name or events):
            if kind == CLOSED:
                return
            self._began = self._now()
        if (room := self._room - len(events)) < 0:
            return
        if len(data) > room:
            self.add(code, data[:room])
            self._append(code - kind + CUT, b"")
        elif kind == RECEIVED and self._last >= 0 and events[self._last] == code:
            _, milliseconds, length = calls.EVENT.unpack_from(events, self._last)
            calls.EVENT.pack_into(events, self._last, code, milliseconds, length + len(data))
            events += data
        else:
            if kind == OPENED:
                self._opened = code
            self._append(code, data)

    def calls(self) -> list[Call]:
        """Return everything that is kept, oldest first."""
        entries = [*self._entries(), *(self._history or ())]
        if self._events:  # What has come so far. A call that is under way says nothing yet.
            shelf = Shelf.INTERRUPTED if self._name else Shelf.UNASKED
            entries.append((shelf, self._name, self._pack(self._count + 1)))
        return calls.unpack(entries, [Channel(*key) for key in self._taps])

    def _append(self, code: int, data: bytes) -> None:
        events = self._events
        self._last = len(events)
        milliseconds = int((self._now() - self._began) * 1000)
        events += _pack_event(code, min(65535, milliseconds), len(data))
        events += data

    def _pack(self, number: int) -> bytes:
        tenths = int((self._began - self._epoch) * 10)
        return _pack_call(calls.POWER_CODES[self._power], number, tenths) + self._events

    def _shelve(self, name: str, call: bytes) -> Shelf:
        on = self._power is Power.ON
        shelf = self._while_on if on else self._otherwise
        old = shelf.get(name)
        shelf[name] = call
        self._size += len(call) - len(old) if old else len(call) + _QUESTION_COST
        self._replaced = (name, old)
        return Shelf.WHILE_ON if on else Shelf.OTHERWISE

    def _set_aside(self, name: str, call: bytes, error: BaseException | None) -> Shelf:
        if not name:
            shelf = Shelf.UNASKED
        elif self._command:
            shelf = Shelf.COMMAND
        else:
            shelf = (
                Shelf.INTERRUPTED if isinstance(error, asyncio.CancelledError) else Shelf.TROUBLE
            )
        self._rest.append((shelf, name, call))
        self._size += len(call) + _ENTRY_COST
        self._replaced = None
        return shelf

    def _change_power(self, power: Power | None) -> None:
        """File the question that found the new state under that state."""
        shelf = self._while_on if self._power is Power.ON else self._otherwise
        self._power = power
        if self._replaced and power:
            name, old = self._replaced
            call = shelf.pop(name)
            if old:
                shelf[name] = old
            self._size += len(old) - len(call) if old else -len(call) - _QUESTION_COST
            self._shelve(name, bytes([calls.POWER_CODES[power]]) + call[1:])
        self._replaced = None

    def _add_to_history(self, entry: Entry) -> None:
        if not _LOGGER.isEnabledFor(logging.DEBUG):
            self._history, self._history_size = None, 0
            return
        if self._history is None:
            self._history = deque()
        self._history.append(entry)
        self._history_size += len(entry[2]) + _ENTRY_COST
        while self._history_size > LARGE_LIMIT:
            self._history_size -= len(self._history.popleft()[2]) + _ENTRY_COST

    def _entries(self) -> list[Entry]:
        return calls.latest(
            [
                *calls.unfold(self._folded),
                *((Shelf.WHILE_ON, *item) for item in self._while_on.items()),
                *((Shelf.OTHERWISE, *item) for item in self._otherwise.items()),
                *((Shelf.LOGIN, str(channel), call) for channel, call in self._logins.items()),
                *self._rest,
            ]
        )

    def _fold(self) -> None:
        """Compress everything. Most of it is asked once, and the rest soon comes back."""
        self._folded, whole = calls.fold(self._entries(), self._limit // 2)
        self.left_out |= not whole
        self._while_on, self._otherwise, self._logins, self._rest = {}, {}, {}, []
        self._replaced = None
        self._size = _FIXED_COST + len(self._folded)
