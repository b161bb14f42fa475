"""Requests such as `~00124 1`, and the lines that come back."""

from dataclasses import dataclass, field
from enum import Enum, auto
import re

from ..errors import BadValue

# No line of the protocol comes near it.
LINE_LIMIT = 256
PIN = re.compile(r"[0-9]{4,5}")

_COMMAND = re.compile(
    r"(?:~?(?P<id>\d\d)(?=\d\d))?(?P<number>\d{1,3}) +(?P<value>-?\d{1,9})(?: ~(?P<pin>\d{4,5}))?",
    re.ASCII,
)
_END = re.compile(rb"[\r\n]")
_TELNET = re.compile(rb"\xff(?:[\xfb-\xfe].|\xfa.*?\xff\xf0)", re.DOTALL)
_UNPRINTABLE = re.compile(rb"[^ -~]")
_LINE = re.compile(
    r"(?P<passed>p)|(?P<failed>f)|ok ?(?P<value>.*)|info ?(?P<event>\d{1,3})", re.IGNORECASE
)
_LOGIN = re.compile(
    r"\b(log ?[io]n|user ?(name|id)?|pass ?(word|code|phrase)|account)\b", re.IGNORECASE
)


@dataclass(frozen=True, slots=True)
class Request:
    """A read or a set: only the number tells which."""

    number: int
    value: str
    pin: str | None = field(default=None, repr=False)
    # The projector that it is for, if not the session's.
    control_id: int | None = None

    def __str__(self) -> str:
        """Return it as the manuals print it, less the PIN."""
        return f"{self.number:02} {self.value}"

    def encode(self, control_id: int) -> bytes:
        """Return the bytes."""
        address = control_id if self.control_id is None else self.control_id
        return f"~{address:02}{self}{f' ~{self.pin}' if self.pin else ''}\r".encode()


class Said(Enum):
    """What a line is."""

    PASSED = auto()
    FAILED = auto()
    VALUE = auto()
    EVENT = auto()


@dataclass(frozen=True, slots=True)
class Line:
    """One line, without any prompt."""

    said: Said
    text: str
    # What follows `Ok` or `INFO`.
    value: str = ""


def parse_command(command: str) -> Request:
    """Read `~00124 1`, or just `124 1`, as a user typed it."""
    match = _COMMAND.fullmatch(command.strip())
    if not match or (match["pin"] and int(match["number"])):
        raise BadValue("an Optoma command looks like ~00124 1, or 124 1 without the ID")
    control_id = int(match["id"]) if match["id"] else None
    return Request(int(match["number"]), match["value"], match["pin"], control_id)


class Splitter:
    """Cuts what arrives into lines, and notes what it shows about the peer."""

    def __init__(self) -> None:
        """Start on a new connection."""
        # It has sent Optoma's prompt or an event.
        self.is_optoma = False
        # It has asked for a user or a password.
        self.wants_login = False
        self._rest = b""

    @property
    def at_foreign_prompt(self) -> bool:
        """Whether the peer has stopped at a question, or at a shell's prompt."""
        return _printable(self._rest).endswith((":", "?", "#", "$"))

    def feed(self, data: bytes) -> list[Line]:
        """Return the lines that these bytes complete, less echoes and noise."""
        *whole, rest = _END.split(self._rest + data)
        self._rest = rest[-LINE_LIMIT:]
        lines = [line for raw in whole if (line := self._parse(raw[-LINE_LIMIT:]))]
        self._parse(self._rest, whole=False)
        return lines

    def drop_old_input(self) -> None:
        """Forget an unfinished line, which would spoil the next reply, unless it is an event."""
        text = _printable(self._rest).rpartition(">")[2].strip().upper()
        if not (text and "INFO".startswith(text[:4])):
            self._rest = b""

    def _parse(self, raw: bytes, *, whole: bool = True) -> Line | None:
        prompt, _, text = (part.strip() for part in _printable(raw).rpartition(">"))
        self.is_optoma |= "optoma_pj" in prompt.lower()
        if not (match := _LINE.fullmatch(text)):
            self.wants_login |= bool(_LOGIN.search(f"{prompt} {text}"))
            return None
        said = Said[str(match.lastgroup).upper()]
        self.is_optoma |= whole and said is Said.EVENT
        return Line(said, text, match["value"] or match["event"] or "")


def _printable(raw: bytes) -> str:
    return _UNPRINTABLE.sub(b"", _TELNET.sub(b"", raw)).decode().strip()
