"""All that is printed. A projector's text cannot reach the terminal as anything but text."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
import json
import sys
from typing import Any, Protocol
import unicodedata

from ..projector.errors import BadPassword, PasswordRequired, ProjectorError, ProjectorOff
from ..projector.model import Value

PROGRAM = "projector-control"
PASSWORD_VARIABLE = "PROJECTOR_PASSWORD"
BAR_WIDTH = 30


class Failure(Exception):
    """The command cannot do its job. The text names the cause."""


class Progress(Protocol):
    """Moves a progress bar."""

    def __call__(self, share: float, /) -> None:
        """Take a share from 0 to 1."""


def say(line: str) -> None:
    """Print one line."""
    sys.stdout.write(printable(line) + "\n")
    sys.stdout.flush()


def complain(line: str) -> None:
    """Print one line of error or advice, apart from the output."""
    sys.stderr.write(f"{PROGRAM}: {printable(line)}\n")


def say_json(data: Mapping[str, Any], indent: int | None = None) -> None:
    """Print an object, with everything but printable ASCII escaped."""
    sys.stdout.write(json.dumps(data, indent=indent) + "\n")
    sys.stdout.flush()


def say_table(rows: Sequence[Sequence[str]]) -> None:
    """Print rows in columns."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (cell + " " * (n - _width(cell)) for cell, n in zip(row, widths, strict=True))
        say("  ".join(padded).rstrip())


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """Show a bar while the block runs, if someone is watching."""
    shown = ""

    def move(share: float) -> None:
        nonlocal shown
        line = f"{printable(title)} [{'#' * round(share * BAR_WIDTH):{BAR_WIDTH}}] {share:4.0%}"
        if line != shown and sys.stderr.isatty():
            shown = line
            sys.stderr.write(f"\r{line}")
            sys.stderr.flush()

    try:
        yield move
    finally:
        if shown:
            sys.stderr.write(f"\r{' ' * _width(shown)}\r")


def printable(text: str) -> str:
    """Replace control characters, and those that reorder or hide text."""
    return "".join(
        sign if sign.isprintable() or unicodedata.category(sign) == "Zs" else "?" for sign in text
    )


def show(value: Value) -> str:
    """Return a value as a person reads it."""
    match value:
        case None:
            return "-"
        case bool():
            return "on" if value else "off"
        case tuple():
            return ", ".join(value) or "none"
        case float():
            return f"{value:.10g}"
    return str(value)


def explain(error: Exception, password: str | None = None) -> str:
    """Name the cause of a failure, and the remedy where the command line has one."""
    match error:
        case PasswordRequired() if not password:
            return f"{error}; set {PASSWORD_VARIABLE}"
        case BadPassword() if password and password != password.strip():
            end = "begins" if password[0].isspace() else "ends"
            return f"{error}; the password {end} with a space"
        case ProjectorOff():
            return f"it is off ({error}); switch it on first"
        case ProjectorError():
            return f"{_CAUSES[error.reason]}: {error}" if error.reason in _CAUSES else str(error)
    return str(error)


_CAUSES = {
    "unreachable": "cannot be reached",
    "no_reply": "does not answer",
    "garbled": "its answer makes no sense",
    "refused": "refused",
    "unsupported": "not supported",
    "busy": "busy",
    "no_signal": "no signal",
    "bad_value": "not a value that it takes",
    "device_fault": "it reports a fault",
    "ignored": "not carried out",
    "timeout": "not ready in time",
}


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(sign) else 1 + (unicodedata.east_asian_width(sign) in "WF")
        for sign in text
    )
