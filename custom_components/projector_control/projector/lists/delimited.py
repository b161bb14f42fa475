"""Cut text into rows and cells.

The `csv` module does not tell which cells were quoted, and that decides whether a space belongs to
a password. It also lets one stray quote swallow the rest of the file.
"""

from collections.abc import Iterator
from itertools import islice
import re

from .columns import HEADER_WITHIN, find_header
from .model import Cell, Line

# Patterns, likeliest first. The last two are for columns that are lined up with spaces.
_MARKS = ("\t", ",", ";", r"\|", "\uff0c")
_GAPS = (" {2,}", " +")
# Enough for a title and the header.
_SAMPLE = 20_000
MAX_COLUMNS = 256


def split(text: str) -> tuple[Iterator[Line], bool]:
    """Return the rows that are not empty, and whether an empty cell keeps its place in them."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    sample = text.lstrip()[:_SAMPLE]

    def columns_named(separator: str) -> int:
        header = find_header(list(islice(_lines(sample, separator), HEADER_WITHIN)))
        return len(header.columns) if header else 0

    def merit(separator: str) -> tuple[int, bool]:
        # Under a lone "host", the rows tell. A separator that they lack leaves them whole.
        return columns_named(separator), bool(re.search(separator, sample))

    mark = max(_MARKS, key=merit)
    named = columns_named(mark)
    # Single spaces are the last resort, or "Host name" would be two columns.
    gap = _GAPS[0] if named else max(_GAPS, key=columns_named)
    if columns_named(gap) > named:
        return _lines(re.sub(r"(?m)^ +|(?<! ) +$", "", text), gap), False
    return _lines(text, mark), True


def _lines(text: str, separator: str) -> Iterator[Line]:
    pad = "" if separator in _GAPS else " *+"
    cell = re.compile(
        rf'(?:{pad}"(?P<quoted>(?:[^"]++|"")*+)"{pad}|(?P<bare>.*?))(?P<end>{separator}|\n|\Z)'
    )
    blank = re.compile(rf'(?:[^\S\n]|{separator}|"")*+(?:\n|\Z)')
    number, at = 0, 0
    while at < len(text):
        number += 1
        if empty := blank.match(text, at):
            at = empty.end()
            continue
        cells: list[Cell] = []
        for found in cell.finditer(text, at):
            if len(cells) < MAX_COLUMNS:
                quoted = found["quoted"]
                bare = quoted is None
                cells.append(Cell(found["bare"] if bare else quoted.replace('""', '"'), not bare))
            if found["end"] in ("\n", ""):
                at = found.end()
                break
        if any(content.text.strip() for content in cells):
            yield number, cells
