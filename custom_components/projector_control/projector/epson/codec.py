"""ESC/VP21's text: requests, and the lines and colons that come back. No I/O."""

from dataclasses import dataclass
from enum import Enum, auto
import re

from ..errors import BadValue
from ..model import decode_text

REFUSAL = "ERR"
EVENT = "IMEVENT"
POWER = "PWR"
LONGEST_COMMAND = 200
LONGEST_LINE = 2048

# They reset the projector's settings, or change the rate of its serial port.
_FORBIDDEN = re.compile(r"(INITALL|INITFACTORY|SPEED(?!\s*\?))", re.IGNORECASE)
_NAMED = re.compile(r"[^A-Za-z0-9]*([A-Za-z0-9]+) *=(.*)")
_END = re.compile(rb"[\r\n:]")
_LINE_END = re.compile(rb"[\r\n]")
# A bridge may add a prompt of its own.
_PADDING = b"\0 \t>"


@dataclass(frozen=True, slots=True)
class Request:
    """One command."""

    text: str
    # The user typed it, so the form of its reply is unknown.
    raw: bool = False

    @property
    def name(self) -> str:
        """The command's first word."""
        return re.split(r"[ ?]", self.text)[0].upper()

    @property
    def is_read(self) -> bool:
        """Whether it asks for a value."""
        return self.text.partition(" ")[0].endswith("?")

    @property
    def switches(self) -> bool | None:
        """True for `PWR ON`, False for `PWR OFF`, and else None."""
        return {"PWR ON": True, "PWR OFF": False}.get(" ".join(self.text.upper().split()))

    def encode(self) -> bytes:
        """Return the bytes for a stream."""
        return self.text.encode() + b"\r"


ASK_POWER = Request("PWR?")
NULL = Request("")


def parse_command(text: str) -> Request:
    """Return a command that a user typed, if it is exactly one and does no lasting harm."""
    text = text.strip()
    if not re.fullmatch(r"[A-Za-z0-9][ -~]*", text) or len(text) > LONGEST_COMMAND:
        raise BadValue("an ESC/VP21 command is one line of ASCII, such as PWR? or SOURCE 30")
    if forbidden := _FORBIDDEN.match(text):
        raise BadValue(f"{forbidden[1].upper()} is not sent: it undoes the projector's set-up")
    return Request(text, raw=True)


@dataclass(frozen=True, slots=True)
class Reply:
    """A line from the projector. A bare colon is one without text."""

    text: str = ""
    # Of a line in the form `NAME=value`.
    name: str | None = None
    value: str = ""

    @property
    def refused(self) -> bool:
        """Whether it is `ERR`. `ERR=00` is an answer."""
        return self.text.upper() == REFUSAL

    def answers(self, request: Request) -> bool:
        """Whether it can be the reply to this request."""
        if self.refused or self.name == request.name:
            return True
        if request.raw:
            return self.name != POWER and (bool(self.text) or not request.is_read)
        return not request.is_read and self.text.upper() in ("", "OK")


def parse_line(text: str) -> Reply:
    """Return one line as a reply."""
    if named := _NAMED.fullmatch(text):
        return Reply(text, named[1].upper(), named[2].strip())
    return Reply(text)


def _text(line: bytes) -> str:
    return decode_text(line.strip(_PADDING))


class _Colon(Enum):
    """What the next colon is."""

    ACKNOWLEDGEMENT = auto()
    END_OF_REPLY = auto()
    END_OF_EVENT = auto()


class Reader:
    """Cuts a stream into replies and events. The colon that ends a line acknowledges nothing."""

    def __init__(self) -> None:
        self._buffer = bytearray()
        self._colon = _Colon.ACKNOWLEDGEMENT
        self._request = NULL

    @property
    def is_midway(self) -> bool:
        """Whether a line, or the colon that ends it, is still to come."""
        return bool(self._buffer.strip(_PADDING)) or self._colon is not _Colon.ACKNOWLEDGEMENT

    @property
    def awaits_colon(self) -> bool:
        """Whether the latest line was a reply whose colon has not come."""
        return self._colon is _Colon.END_OF_REPLY

    def expect(self, request: Request) -> None:
        """Forget anything unfinished, as a request is about to go out."""
        self._buffer.clear()
        self._colon, self._request = _Colon.ACKNOWLEDGEMENT, request

    def feed(self, data: bytes | bytearray) -> list[Reply]:
        """Return what these bytes complete."""
        self._buffer += data
        replies = []
        while end := self._find_end():
            text, is_colon = _text(bytes(self._buffer[: end.start()])), end[0] == b":"
            del self._buffer[: end.end()]
            # Some bridges echo what they are sent.
            if text and text != self._request.text:
                replies.append(reply := parse_line(text))
                self._colon = _Colon.END_OF_EVENT if reply.name == EVENT else _Colon.END_OF_REPLY
            if is_colon:
                if self._colon is _Colon.ACKNOWLEDGEMENT:
                    replies.append(Reply())
                self._colon = _Colon.ACKNOWLEDGEMENT
        if len(self._buffer) > LONGEST_LINE:
            self._buffer.clear()
        return replies

    def _find_end(self) -> re.Match[bytes] | None:
        """Find where a line ends. A colon ends it too, unless it can be part of the text."""
        data = bytes(self._buffer)
        end = _END.search(data)
        free_text = self._request.raw or self._request.name == "SOURCELIST"
        if end and free_text and _text(data[: end.start()]).upper() not in ("", REFUSAL):
            return _LINE_END.search(data)
        return end
