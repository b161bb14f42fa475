"""Read the sheets of an xlsx file, within bounds."""

from collections.abc import Iterator
from io import BytesIO
import re
from typing import Any
import warnings
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from .delimited import MAX_COLUMNS
from .model import MAX_BYTES, MAX_ROWS, Cause, Cell, Line, ListError

MAGIC = b"PK\x03\x04"
MAX_PARTS = 1000
LAST_ROW = 1 << 20
# Rows that hold only formatting count too, as each takes time.
MAX_STORED_ROWS = 10 * MAX_ROWS
# Excel keeps fifteen digits of a number.
MOST_DIGITS = 15

_EMPTY = Cell()
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,2})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')


def sheets(data: bytes) -> dict[str, list[Line]]:
    """Return the rows that are not empty of each visible sheet, by its name."""
    # It is large, and most installations never read a workbook.
    from openpyxl import load_workbook

    try:
        parts = _unpacked(data)
        with warnings.catch_warnings(action="ignore"), ZipFile(parts) as archive:
            book = load_workbook(parts, read_only=True, data_only=True, keep_links=False)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            budget = iter(range(MAX_STORED_ROWS))
            return {sheet.title: list(_lines(sheet, archive, budget)) for sheet in visible}
    except ListError:
        raise
    except Exception as err:  # Damage comes out of openpyxl as errors of every type.
        raise ListError(Cause.FORMAT) from err


def _unpacked(data: bytes) -> BytesIO:
    """Return the archive without compression, so that no part can outgrow its declared size."""
    plain = BytesIO()
    with ZipFile(BytesIO(data)) as packed, ZipFile(plain, "w") as copy:
        parts = packed.infolist()
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_BYTES:
            raise ListError(Cause.TOO_LARGE)
        for part in parts:
            if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise ListError(Cause.FORMAT)
            with packed.open(part) as source:
                content = source.read(part.file_size + 1)
            if b"<!ENTITY" in content.replace(b"\0", b""):  # Another way to unpack to more.
                raise ListError(Cause.FORMAT)
            copy.writestr(part.filename, content)
    return plain


def _lines(sheet: Any, archive: ZipFile, budget: Iterator[int]) -> Iterator[Line]:
    from openpyxl.utils import column_index_from_string

    # A read-only sheet does not tell its merged cells, and any other makes an object of each.
    merges: dict[int, dict[int, int]] = {}
    for column, first, last in _MERGED.findall(archive.read(sheet._worksheet_path)):
        merges.setdefault(int(first), {})[column_index_from_string(column.decode()) - 1] = int(last)
    # By column, the cell that reaches down, and how far.
    reaching: dict[int, tuple[Cell, int]] = {}
    previous = None
    for number, row in enumerate(sheet.iter_rows(max_row=LAST_ROW, max_col=MAX_COLUMNS), 1):
        if row is previous:  # The one filler for all rows that are not stored.
            continue
        previous = row
        if next(budget, None) is None:
            raise ListError(Cause.TOO_LONG)
        filled = {i: _cell(cell) for i, cell in enumerate(row) if cell.value is not None}
        if not any(cell.text.strip() for cell in filled.values()):
            continue
        reaching = {i: reach for i, reach in reaching.items() if reach[1] >= number}
        reaching |= {i: (filled[i], to) for i, to in merges.get(number, {}).items() if i in filled}
        filled |= {i: cell for i, (cell, _) in reaching.items()}
        yield number, [filled.get(i, _EMPTY) for i in range(max(filled) + 1)]


def _cell(cell: Any) -> Cell:
    """Return a cell as the spreadsheet shows it."""
    value = cell.value
    if isinstance(value, str):
        return Cell(value, bounded=True, converted=cell.data_type == "e")
    if type(value) not in (int, float) or not abs(value) < 10**MOST_DIGITS:
        return Cell(str(value), converted=True)
    shape = cell.number_format or "General"
    if digits := re.fullmatch(r"(0+)(?:\.(0+))?", shape):
        decimals = len(digits[2] or "")
        text = f"{value:0{len(digits[0])}.{decimals}f}"
        return Cell(text, converted=float(text) != value)
    if shape.startswith("#,##0") and value == int(value) and 10**9 <= value < 10**12:
        # Where a point groups thousands, Excel takes 192.168.100.101 for a number.
        return Cell(f"{int(value):,}".replace(",", "."))
    text = str(int(value) if value == int(value) else value)
    return Cell(text, converted=bool(re.search(r"%|E\+", shape)))
