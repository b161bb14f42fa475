"""PJLink's lines and logins, without I/O."""

from dataclasses import dataclass
import hashlib
import re

from ..errors import BadPassword, BadValue, DeviceFault, NotNow, Refused, Unsupported, WrongDevice

SHA256_PROBE = b"PJLINK 2\r"

_LINE = re.compile(rb"([^\r\n]*)[\r\n]")
# Optoma writes greetings, names and error codes in lower case. A token with noise in it is no
# greeting, or its refusal would be blamed on the password.
_GREETING = re.compile(rb"PJLINK +(?:0\b.*|1 +([!-~]+)|(ERRA))", re.IGNORECASE)
_CHALLENGE = re.compile(rb"PJLINK 2 ([0-9a-f]{32})", re.IGNORECASE)
_REPLY = re.compile(rb"%\d(\w{4}) ?=(.*)")
_LOGIN_REFUSED = re.compile(rb"(?:PJLINK +)?ERRA", re.IGNORECASE)
_COMMAND = re.compile(r"(?:%([1-9]))?([A-Za-z0-9]{4}) ([ -~]{1,128})")
_REFUSALS: dict[bytes, tuple[type[Refused], str]] = {
    b"ERR1": (Unsupported, "the projector does not know {}"),
    b"ERR2": (BadValue, "the projector does not take that value for {}"),
    b"ERR3": (NotNow, "the projector cannot take {} now"),
    b"ERR4": (DeviceFault, "the projector answers {} with a fault"),
}


@dataclass(slots=True)
class Reply:
    """The answer to one command."""

    line: bytes
    name: bytes
    parameter: bytes

    def accepted(self) -> bytes:
        """Return the parameter, or raise the refusal that it stands for."""
        if refusal := _REFUSALS.get(self.parameter.upper()):
            error, text = refusal
            raise error(text.format(self.name.decode()))
        return self.parameter


def encode(level: int, name: str, parameter: str) -> bytes:
    """Return one command line."""
    return f"%{level}{name} {parameter}\r".encode()


def parse_command(text: str) -> tuple[int | None, str, str]:
    """Split a command as a user typed it into its class, if given, its name and its parameter."""
    if not (command := _COMMAND.fullmatch(text.strip(" "))):
        raise BadValue("a PJLink command is one line of ASCII, such as %1POWR ?")
    return int(command[1]) if command[1] else None, command[2].upper(), command[3]


def take_line(buffer: bytearray) -> bytes | None:
    """Take the first line that is not empty."""
    while found := _LINE.match(buffer):
        # The Optoma UHD series pads its lines with NULs.
        line = bytes(found[1]).replace(b"\0", b"").strip()
        del buffer[: found.end()]
        if line:
            return line
    return None


def take_greeting(buffer: bytearray) -> bytes | None:
    """Take the greeting, and return its token, which is empty if no password is needed."""
    if (line := take_line(buffer)) is None:
        start = buffer.replace(b"\0", b"").lstrip()[:6].upper()
        if b"PJLINK".startswith(start):
            return None
    elif greeting := _GREETING.fullmatch(line):
        if greeting[2]:
            raise BadPassword("the projector refuses to start a login")
        return greeting[1] or b""
    raise WrongDevice("what answers does not greet as PJLink does")


class ReplyParser:
    """Finds the reply to one command among whatever else arrives."""

    __slots__ = ("_name", "saw_noise")

    def __init__(self, request: bytes) -> None:
        """Look for the reply to this command line."""
        self._name = request[2:6]
        # Whether a line came that is not PJLink at all.
        self.saw_noise = False

    def __call__(self, buffer: bytearray) -> Reply | None:
        """Take lines until one has the command's name."""
        while line := take_line(buffer):
            if reply := _REPLY.search(line):
                if reply[1].upper() == self._name:
                    return Reply(reply[0], self._name, reply[2].lstrip())
            elif _LOGIN_REFUSED.fullmatch(line):
                raise BadPassword("the projector refused the password")
            else:
                self.saw_noise = True
        return None


def parse_challenge(line: bytes) -> bytes | None:
    """Return the random bytes in an answer to the SHA-256 probe, or None for an older device's."""
    challenge = _CHALLENGE.fullmatch(line)
    return bytes.fromhex(challenge[1].decode()) if challenge else None


def md5_prefix(token: bytes, password: str) -> bytes:
    """Return what goes before the first command in an MD5 login."""
    return hashlib.md5(token + password.encode(errors="replace")).hexdigest().encode()


def sha256_prefix(theirs: bytes, ours: bytes, password: str) -> bytes:
    """Return what goes before the first command in a SHA-256 login."""
    mixed = bytes(a ^ b for a, b in zip(theirs, ours, strict=True)).hex()
    digest = hashlib.sha256((mixed + password).encode(errors="replace")).hexdigest()
    return (ours.hex() + digest).encode()
