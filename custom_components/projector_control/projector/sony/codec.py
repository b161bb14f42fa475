"""ADCP's bytes: one line of ASCII asks, and one line answers with a word or with JSON."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
import hashlib
import json
import re
from typing import Any

from ..errors import (
    BadPassword,
    BadValue,
    DeviceFault,
    Garbled,
    Inactive,
    ProjectorError,
    Refused,
    Unsupported,
    WrongDevice,
)

REQUEST_LIMIT = 512
UNKNOWN_COMMAND = "err_cmd"
BAD_OPTION = "err_option"
BAD_VALUE = "err_val"
BAD_LOGIN = "err_auth"

_ERRORS: Mapping[str, tuple[type[ProjectorError], str]] = {
    UNKNOWN_COMMAND: (Unsupported, "the projector does not know the command"),
    BAD_OPTION: (Unsupported, "the projector does not know this form of the command"),
    BAD_VALUE: (BadValue, "the value is out of range, or does not suit the present signal"),
    "err_inactive": (Inactive, "the signal or another setting rules the command out"),
    BAD_LOGIN: (BadPassword, "the projector refused the password"),
    "err_internal1": (DeviceFault, "communication failed inside the projector"),
    "err_internal2": (DeviceFault, "communication failed inside the projector"),
}
_LINE_END = re.compile(rb"[\r\n]")
# A serial line that powers up or down leaves a few bytes outside printable ASCII.
_NOISE = bytes([*range(0x21), *range(0x7F, 0x100)])


class Shape(Enum):
    """What a request is answered with, unless it is refused."""

    OK = auto()
    TEXT = auto()
    NUMBER = auto()
    LIST = auto()
    OBJECT = auto()
    ANYTHING = auto()


@dataclass(frozen=True, slots=True)
class Request:
    """One command. It cannot be made from text that would be more, or less, than one."""

    text: str
    shape: Shape

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[!-~][ -~]*", self.text):
            raise BadValue("an ADCP command is one line of printable ASCII")
        if len(self.encode()) > REQUEST_LIMIT:
            raise BadValue(f"an ADCP command is at most {REQUEST_LIMIT} bytes with its line end")

    def encode(self) -> bytes:
        """Return the bytes to send."""
        return self.text.encode() + b"\r\n"

    def fits(self, line: str) -> bool:
        """Whether a line could be the reply to this request."""
        if self.shape is Shape.ANYTHING or is_error(line):
            return True
        if self.shape is Shape.OK:
            return line.lower() == "ok"
        value = _load(line)
        if self.shape is Shape.NUMBER:
            return is_number(value)
        return isinstance(value, {Shape.TEXT: str, Shape.LIST: list}.get(self.shape, dict))

    def decode(self, line: str) -> Any:
        """Return the reply's JSON value, which has this request's shape, or raise its error."""
        if is_error(line):
            error, text = _ERRORS.get(line, (Refused, "the projector refused the command"))
            if error is Unsupported and self.shape is Shape.OK:
                # A VPL-VW295ES answers a value that it lacks with either of these two words.
                error, text = BadValue, "the projector does not have this value"
            raise error(f"{text} ({line})")
        if not self.fits(line):
            raise Garbled(f"the reply does not fit {self.text!r}")
        return _load(line)


def ask(command: str, shape: Shape) -> Request:
    """Read a value."""
    return Request(f"{command} ?", shape)


def valid_choices(command: str) -> Request:
    """Ask which of a command's choices suit the present signal."""
    return Request(f"{command} ? --range", Shape.LIST)


def valid_limits(command: str) -> Request:
    """Ask for a number's present limits."""
    return Request(f"{command} ? --range", Shape.OBJECT)


def describe(command: str, *, bare: bool = False) -> Request:
    """Ask for a command's type and range. Sony's business list also prints it without the `?`."""
    return Request(f"{command} --info" if bare else f"{command} ? --info", Shape.OBJECT)


def choose(command: str, code: str) -> Request:
    """Set a choice, or press a key."""
    if not is_code(code):
        raise BadValue("a value is printable ASCII, without quotes or backslashes")
    return Request(f'{command} "{code}"', Shape.OK)


def adjust(command: str, number: float, *, relative: bool = False) -> Request:
    """Set a number, or step it."""
    if not is_number(number):
        raise BadValue("the value is not a usable number")
    digits = f"{number:f}".rstrip("0").rstrip(".")
    return Request(f"{command} --rel {digits}" if relative else f"{command} {digits}", Shape.OK)


def take_line(buffer: bytearray) -> str | None:
    """Take the first line that is not empty off the buffer, once it is complete."""
    while end := _LINE_END.search(buffer):
        line = bytes(buffer[: end.start()]).strip(_NOISE)
        del buffer[: end.end()]
        if line:
            return line.decode(errors="replace")
    return None


def parse_greeting(line: str) -> str | None:
    """Return the login's random number, or None where no login is needed."""
    if line == "NOKEY":
        return None
    if line == BAD_LOGIN:
        raise BadPassword("the projector refuses the login")
    if not re.fullmatch(r"[0-9A-Fa-f]{1,128}", line):
        raise WrongDevice("the greeting is not ADCP's")
    return line


def encode_login(nonce: str, password: str) -> bytes:
    """Return the line that proves the password."""
    digest = hashlib.sha256((nonce + password).encode(errors="replace")).hexdigest()
    return digest.encode() + b"\r\n"


def check_login(line: str) -> None:
    """Raise unless the line accepts the login."""
    if line == BAD_LOGIN:
        raise BadPassword("the projector refused the password")
    if line.lower() != "ok":
        raise WrongDevice("the answer to the login is not ADCP's")


def is_error(line: str) -> bool:
    """Whether a line is a refusal. Fault names start alike, and come in quotes."""
    return re.fullmatch(r"err_[a-z0-9_]{1,32}", line) is not None


def is_timer_reply(line: str) -> bool:
    """Whether a line answers `timer ?`. No other reply looks like it."""
    value = _load(line)
    return isinstance(value, list) and not {"operation", "light_src"}.isdisjoint(merge(value))


def is_code(value: object) -> bool:
    """Whether a value can stand between quotes."""
    return isinstance(value, str) and re.fullmatch(r"[ !#-\[\]-~]{1,64}", value) is not None


def is_number(value: object) -> bool:
    """Whether a value is a number that a projector could mean."""
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 2**31


def merge(items: list[Any]) -> dict[str, Any]:
    """Join the one-field objects that `timer`, `version` and `temperature` answer with."""
    return {name: part for item in items if isinstance(item, dict) for name, part in item.items()}


def _load(line: str) -> Any:
    try:
        return json.loads(line)
    except ValueError, RecursionError:
        return None
