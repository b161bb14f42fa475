"""Panasonic's bytes. The commands are the same on both links, and only their wrapping differs."""

from dataclasses import dataclass
import hashlib
import re

from ..errors import BadValue, WrongDevice
from ..model import decode_text

STX, ETX = b"\x02", b"\x03"
HEADER = "00"
EVERY_ID = "ADZZ;"

_HASHES = {"1": "md5", "2": "sha256"}
_GREETING = re.compile(r"(?i)NTCONTROL\s*(\d)(?:\s+(\w+))?", re.ASCII)
_ERROR = re.compile(r"(?i)(ERR[1-5]|ER\d{3}|ERRA)(?:(?<=A)\s*(\d{1,6})|\b)", re.ASCII)
_LINE = re.compile(rb"([^\r\n]*)[\r\n]")
_FRAME = re.compile(rb"\x02([^\x02\x03]*)\x03")
_ID = re.compile(r"(?i)^AD\w\w;\s*")
_PROMPT = "> "
_POWER = re.compile(r"(?:QPW:)?00[01]")
# Their answers can be 000 or 001, as the power state's is.
_LEVELS = ("QAV", "QVR", "QVB")


@dataclass(frozen=True, slots=True)
class Request:
    """One command, without its wrapping."""

    text: str
    # The longest wait for its reply, in seconds. None for one that may never be answered.
    seconds: float | None = None

    @property
    def is_query(self) -> bool:
        """Whether it only reads."""
        return self.text.upper().startswith("Q")

    @property
    def is_plain(self) -> bool:
        """Whether its reply is a bare value, which only its order ties to the request."""
        return self.is_query and not self.text.upper().startswith(("QPW", "QVX:"))

    def owns(self, reply: str) -> bool:
        """Whether a reply has the form that only this command's has."""
        text, reply = squeeze(self.text), squeeze(reply)
        if text == "QPW":
            return bool(_POWER.fullmatch(reply))
        if text.startswith(("QVX:", "VXX:")):
            return text[4:].partition("=")[0] + "=" in reply
        return not self.is_query and reply.startswith(text[:3])

    def mimics_power(self, reply: str) -> bool:
        """Whether what looks like the power state could be this command's reply."""
        return self.text in _LEVELS and bool(_POWER.fullmatch(squeeze(reply)))

    def is_echo(self, reply: str) -> bool:
        """Whether a query has come back as it was sent, as from a bridge that echoes."""
        return self.is_query and squeeze(reply) == squeeze(self.text)


@dataclass(frozen=True, slots=True)
class Error:
    """A reply that says no."""

    code: str
    # How long a lock-out lasts.
    seconds: int | None = None


@dataclass(frozen=True, slots=True)
class Challenge:
    """What a greeting asks a login to be made of."""

    algorithm: str
    nonce: str

    def digest(self, username: str, password: str) -> str:
        """Return what goes before the request."""
        text = f"{username}:{password}:{self.nonce}".encode(errors="replace")
        return hashlib.new(self.algorithm, text, usedforsecurity=False).hexdigest()


def squeeze(text: str) -> str:
    """Return text in upper case and without spaces."""
    return "".join(text.upper().split())


def parse_command(typed: str) -> str:
    """Return the one command that a user typed, with or without the network's header."""
    text = typed.strip().removeprefix(HEADER)
    if not re.fullmatch(r"[A-Za-z][ -~]{2,199}", text) or _ID.match(text):
        raise BadValue("a Panasonic command is one line such as QPW or IIS:HD1, without an id")
    if "VXX:RSTS1" in squeeze(text):
        raise BadValue("that command erases the projector's settings, and is never sent")
    return text


def parse_error(reply: str) -> Error | None:
    """Return the error that a reply is, if it is one."""
    if found := _ERROR.match(reply):
        return Error(found[1].upper(), int(found[2]) if found[2] else None)
    return None


def parse_greeting(line: str) -> Challenge | None:
    """Return the challenge of a greeting, or None if it asks for no login."""
    if not (found := _GREETING.search(line)):
        if "PDPCONTROL" in line.upper():
            raise WrongDevice("this is a Panasonic flat display, not a projector")
        raise WrongDevice("what answers does not greet as a Panasonic projector does")
    mode, nonce = found.groups()
    if mode == "0":
        return None
    if mode not in _HASHES or not nonce:
        raise WrongDevice("the login is of an unknown kind: set COMMAND PROTECT to MD5 or SHA-256")
    return Challenge(_HASHES[mode], nonce)


def encode_line(digest: str, request: Request) -> bytes:
    """Return a request for the network."""
    return f"{digest}{HEADER}{request.text}\r".encode()


def take_line(buffer: bytearray) -> str | None:
    """Take the next line that has a letter or a digit."""
    while found := _LINE.match(buffer):
        line = decode_text(bytes(found[1])).lstrip(_PROMPT)
        del buffer[: found.end()]
        if any(character.isalnum() for character in line):
            return line
    return None


def strip_header(line: str) -> str:
    """Return a line's data. Exactly two characters go, as the data may begin with zeros too."""
    return line.removeprefix(HEADER).strip()


def encode_frame(address: str, request: Request) -> bytes:
    """Return a request for a serial line. `address` is empty, or such as `ADZZ;`."""
    return STX + f"{address}{request.text}".encode() + ETX


def take_frame(buffer: bytearray) -> str | None:
    """Take the next frame's data, and drop whatever came before it."""
    if not (found := _FRAME.search(buffer)):
        return None
    data = decode_text(bytes(found[1]))
    del buffer[: found.end()]
    return _ID.sub("", data)
