"""Save rows as spreadsheets do, and the list reader's fuzz targets."""

import csv
from functools import cache
import io
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook

from custom_components.projector_control.projector.address import parse_address
from custom_components.projector_control.projector.lists.model import ListError
from custom_components.projector_control.projector.lists.reader import read_list
from tests.faults.fuzz_target import FuzzTarget

SHEET = "xl/worksheets/sheet1.xml"
TABLE = [
    ["host", "name", "area", "password", "username", "protocol", "port"],
    ["10.0.0.1", "Hörsaal 1", "Gebäude Süd", "007", "", "", ""],
    ["beamer.example", 'Room "B", left', "Hall; east", " a,b;c ", "admin1", "panasonic", "1024"],
]


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def as_xlsx(rows, adjust=lambda sheet: None):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    adjust(book.active)
    book.save(file := io.BytesIO())
    return file.getvalue()


def parts_of(data):
    with ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts, method=ZIP_DEFLATED):
    with ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def any_list(data):
    try:
        found = read_list(data)
    except ListError:
        return ListError
    assert found.rows or found.problems
    for row in found.rows:
        assert parse_address(row.host) == (row.host, None)
        assert row.port is None or 0 < row.port < 65536
        "".join(filter(None, (row.name, row.area, row.password, row.username))).encode()
    return found


@cache
def _workbook():
    return parts_of(as_xlsx(TABLE, lambda sheet: sheet.merge_cells("C2:C3")))


def any_sheet(xml):
    """A damaged archive fails its checksum, so a sheet is damaged before it is packed."""
    return any_list(zipped({**_workbook(), SHEET: xml}))


@cache
def _samples():
    return [
        *(as_csv(TABLE).encode(name) for name in ("utf-8-sig", "utf-16", "cp1252", "mac_roman")),
        *(as_csv([["Title"], [], *TABLE], delimiter=mark).encode() for mark in ";\t|"),
        "IPアドレス,名前\r\n10.0.0.1,会議室\r\n".encode("cp932"),
        b"10.0.0.1\n[fe80::1]:4352\n",
        b"host      name\n10.0.0.1  Room 1\n",
        zipped(_workbook()),
    ]


TARGETS = {
    "list": FuzzTarget(any_list, _samples),
    "list-sheet": FuzzTarget(any_sheet, lambda: [_workbook()[SHEET]]),
}
