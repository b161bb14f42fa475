"""What a list holds, and what can be wrong with it."""

from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple

MAX_ROWS = 5000
MAX_BYTES = 5_000_000


class Cause(StrEnum):
    """Why a list, or one of its rows, cannot be used."""

    TOO_LARGE = auto()
    TOO_LONG = auto()
    FORMAT = auto()
    EMPTY = auto()
    NO_HEADER = auto()

    NO_HOST = auto()
    HOST = auto()
    SERIAL = auto()
    PORT = auto()
    PROTOCOL = auto()
    CELLS = auto()
    COLUMNS = auto()
    REPEATED = auto()
    CONVERTED = auto()
    LINE_BREAK = auto()
    ENCODING = auto()


# None of them quotes a cell: in a row that has slipped, any cell may be a password.
MESSAGES = {
    Cause.TOO_LARGE: "the list is larger than 5 MB, or unpacks to more",
    Cause.TOO_LONG: f"the list has more than {MAX_ROWS} rows",
    Cause.FORMAT: "this is not a CSV or xlsx file, or it is damaged or encrypted",
    Cause.EMPTY: "the list names no projector",
    Cause.NO_HEADER: "no header names a column of addresses, such as 'host' or 'IP address'",
    Cause.NO_HOST: "the address is missing",
    Cause.HOST: "the address is not a host name or an IP address",
    Cause.SERIAL: "the projector is on a serial port, and a list takes only addresses",
    Cause.PORT: "the port is not a number from 1 to 65535, or the address names another",
    Cause.PROTOCOL: "the protocol is not one that is known",
    Cause.CELLS: "the cells do not match the header; put quotes around one that holds a separator",
    Cause.COLUMNS: "two columns mean the same and disagree",
    Cause.REPEATED: "an earlier row has the same address and other details",
    Cause.CONVERTED: "the spreadsheet has turned a cell into a date, a number or an error",
    Cause.LINE_BREAK: "the password or user name holds a line break or a control character",
    Cause.ENCODING: "some characters can be read in more than one way; save the list as UTF-8",
}


class Cell(NamedTuple):
    """One cell's text, with any spaces around it."""

    text: str = ""
    # Quotes or a workbook mark where it ends, so its spaces are not a matter of layout.
    bounded: bool = False
    # A spreadsheet has made something else of what was typed.
    converted: bool = False


# A row's number, as its editor shows it, and its cells.
type Line = tuple[int, list[Cell]]


@dataclass(frozen=True, slots=True)
class Row:
    """One projector. What the list does not say is None."""

    # The row's number, after its sheet's name if several sheets hold projectors.
    place: str = field(compare=False)
    host: str
    port: int | None = None
    name: str | None = None
    area: str | None = None
    password: str | None = field(default=None, repr=False)
    username: str | None = field(default=None, repr=False)
    protocol: str | None = None


@dataclass(frozen=True, slots=True)
class Problem:
    """A row that cannot be used."""

    place: str
    cause: Cause

    def __str__(self) -> str:
        return f"row {self.place}: {MESSAGES[self.cause]}"


@dataclass(frozen=True, slots=True)
class ProjectorList:
    """The rows that can be used, each address once, and the others."""

    rows: tuple[Row, ...]
    problems: tuple[Problem, ...]


class ListError(ValueError):
    """The list as a whole cannot be used."""

    def __init__(self, cause: Cause, place: str | None = None) -> None:
        super().__init__(str(Problem(place, cause)) if place else MESSAGES[cause])
        self.cause = cause
        self.place = place
