"""The projectors of a list, as the set-up dialog reads it."""

from argparse import Namespace
from copy import copy
from dataclasses import replace
import locale
from pathlib import Path
import sys

from ..projector.address import format_address
from ..projector.lists.model import MAX_BYTES, ListError, Row
from ..projector.lists.reader import read_list
from .connect import HttpSession, Projector, aim
from .output import Failure


def listed(options: Namespace, http: HttpSession) -> tuple[list[Projector], list[str]]:
    """Return the projectors in the file of `--list`, and a line for each row that is of no use."""
    name = "standard input" if options.list == "-" else options.list
    try:
        found = read_list(_read(options.list), _language())
    except OSError as err:
        raise Failure(f"{name} cannot be read: {err.strerror}") from err
    except ListError as err:
        raise Failure(f"{name}: {err}") from err
    projectors = [_aim(row, options, http) for row in found.rows]
    return projectors, [f"{name}: {problem}" for problem in found.problems]


def _read(path: str) -> bytes:
    """Read one byte more than a list may have, so that an endless file is refused too."""
    if path == "-":
        return sys.stdin.buffer.read(MAX_BYTES + 1)
    with Path(path).open("rb") as file:
        return file.read(MAX_BYTES + 1)


def _language() -> str:
    """Return the user's language, which tells one code page from another."""
    try:
        return (locale.getlocale()[0] or "en")[:2].lower()
    except ValueError:
        return "en"


def _aim(row: Row, options: Namespace, http: HttpSession) -> Projector:
    """Take what a row leaves empty from the options and the environment."""
    own = copy(options)
    own.protocol = row.protocol or options.protocol
    own.username = row.username or options.username
    projector = aim(format_address(row.host, row.port), own, http)
    if row.password:
        projector.target = replace(projector.target, password=row.password)
    projector.name, projector.area = row.name, row.area
    return projector
