"""Read a list of projectors. A row that is in doubt is reported, and costs no other row."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
import re
import unicodedata

from ..address import as_ip, parse_address
from ..errors import UnknownHost
from ..registry import DRIVERS
from . import delimited, encoding, workbook
from .columns import HEADER_WITHIN, Header, find_header, fold, names_the_host
from .model import MAX_BYTES, MAX_ROWS, Cause, Cell, Line, ListError, Problem, ProjectorList, Row

LONGEST_NAME = 100
LONGEST_ADDRESS = 2000

_AUTOMATIC = ("", "auto", "automatic", "automatisch", "自動")
_INVISIBLE = re.compile(r"[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\xad]")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_SERIAL_PORT = re.compile(r"(?i)/dev/|com\d+$|(socket|rfc2217|esphome[\w-]*)://")
# How Excel writes a long number to a CSV file, with its last digits gone.
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")

type _Outcome = Row | Problem


class _Unusable(Exception):
    def __init__(self, cause: Cause) -> None:
        self.cause = cause


def read_list(source: bytes | str, language: str = "en") -> ProjectorList:
    """Return the projectors in a CSV or xlsx file's bytes, or in pasted text.

    Raise `ListError` if none of it can be used. The user's `language` helps to tell a code page.
    """
    size = len(source if isinstance(source, bytes) else source.encode(errors="replace"))
    if size > MAX_BYTES:
        raise ListError(Cause.TOO_LARGE)
    if isinstance(source, str):
        outcomes = _from_text(source)
    elif source.startswith(workbook.MAGIC):
        outcomes = _from_workbook(source)
    else:
        outcomes = _from_readings(encoding.readings(source, language))
    if not outcomes:
        raise ListError(Cause.EMPTY)

    rows: dict[tuple[str, int | None], Row] = {}
    problems = []
    for outcome in outcomes:
        if isinstance(outcome, Problem):
            problems.append(outcome)
        elif rows.setdefault((outcome.host, outcome.port), outcome) != outcome:
            problems.append(Problem(outcome.place, Cause.REPEATED))
    return ProjectorList(tuple(rows.values()), tuple(problems))


def _from_readings(texts: list[str]) -> list[_Outcome]:
    """Keep the rows that are the same however the file is decoded."""
    versions, errors = [], []
    for text in texts:
        try:
            versions.append({outcome.place: outcome for outcome in _from_text(text)})
        except ListError as err:
            errors.append(err)
    if not versions:
        raise errors[0]
    return [
        outcome
        if all(version.get(place) == outcome for version in versions)
        else Problem(place, Cause.ENCODING)
        for place, outcome in versions[0].items()
    ]


def _from_text(text: str) -> list[_Outcome]:
    lines, keeps_places = delimited.split(text.lstrip("\ufeff").rstrip("\0\x1a"))
    top = list(islice(lines, HEADER_WITHIN))
    if not top:
        return []
    header = find_header(top) or _implied_header(top)
    widths = range(0 if keeps_places else len(header.cells), len(header.cells) + 1)
    return _at_most(_outcomes(header, chain(top, lines), widths))


def _from_workbook(data: bytes) -> list[_Outcome]:
    sheets = {name: lines for name, lines in workbook.sheets(data).items() if lines}
    headers = {
        name: header
        for name, lines in sheets.items()
        if (header := find_header(lines[:HEADER_WITHIN]))
    }
    if sheets and not headers:
        name, lines = next(iter(sheets.items()))
        headers[name] = _implied_header(lines[:HEADER_WITHIN])
    widths = range(delimited.MAX_COLUMNS + 1)
    return _at_most(
        chain.from_iterable(
            _outcomes(header, sheets[name], widths, f"{_tidy(name)}!" if len(headers) > 1 else "")
            for name, header in headers.items()
        )
    )


def _implied_header(top: list[Line]) -> Header:
    """Take a lone column of addresses for what it is. Of several, any could be the password."""
    if all(_width(cells) == 1 for _, cells in top):
        for _, cells in top:
            try:
                host, _port = _address(_tidy(cells[0].text))
            except _Unusable:
                continue
            if "." in host or as_ip(host):
                return Header(0, [Cell()], {"host": [0]}, [])
    raise ListError(Cause.NO_HEADER, str(top[0][0]))


def _at_most(outcomes: Iterable[_Outcome]) -> list[_Outcome]:
    taken = list(islice(outcomes, MAX_ROWS + 1))
    if len(taken) > MAX_ROWS:
        raise ListError(Cause.TOO_LONG)
    return taken


def _outcomes(
    header: Header, lines: Iterable[Line], widths: range, sheet: str = ""
) -> Iterator[_Outcome]:
    for number, cells in lines:
        if number <= header.number or _is_decoration(header, cells):
            continue
        place = f"{sheet}{number}"
        try:
            if _width(cells) not in widths:
                raise _Unusable(Cause.CELLS)
            yield _row(place, header, cells)
        except _Unusable as err:
            yield Problem(place, err.cause)


def _width(cells: list[Cell]) -> int:
    return max(index for index, cell in enumerate(cells, 1) if cell.text.strip())


def _is_decoration(header: Header, cells: list[Cell]) -> bool:
    """Whether a row is a ruled line, a comment or the header again."""
    host = _at(cells, header.columns["host"][0]).text.strip()
    if cells[0].text.lstrip().startswith("#") and (not host or host.startswith("#")):
        return not cells[0].converted
    return names_the_host(host) or not any(cell.text.strip("-=+:|` ") for cell in cells)


def _at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else Cell()


def _row(place: str, header: Header, cells: list[Cell]) -> Row:
    values = {meaning: _value(meaning, header, cells) for meaning in header.columns}
    spare = (_tidy(_at(cells, index).text) for index in header.other_hosts)
    if values.get("serial") and not values["host"]:
        raise _Unusable(Cause.SERIAL)
    host, port = _address(values["host"] or next(filter(None, spare), ""))
    return Row(
        place,
        host,
        _port(values.get("port", ""), port),
        name=_name(values, "name"),
        area=_name(values, "area"),
        password=values.get("password") or None,
        username=values.get("username") or None,
        protocol=_protocol(values.get("protocol", "")),
    )


def _value(meaning: str, header: Header, cells: list[Cell]) -> str:
    found = set()
    for index in header.columns[meaning]:
        cell = _at(cells, index)
        text = _password(header, cells, index) if meaning == "password" else _tidy(cell.text)
        if wrapped := re.fullmatch(r'="([^"]*)"', text):  # How a CSV file keeps zeros from Excel.
            text = wrapped[1]
        if cell.converted or _ROUNDED.fullmatch(text):
            raise _Unusable(Cause.CONVERTED)
        if "\ufffd" in text:
            raise _Unusable(Cause.ENCODING)
        if _CONTROL.search(text):
            raise _Unusable(Cause.LINE_BREAK)
        found.add(text)
    if len(found - {""}) > 1:
        raise _Unusable(Cause.COLUMNS)
    return max(found)


def _password(header: Header, cells: list[Cell], index: int) -> str:
    """Return a password as typed, less any spaces that the header and its row show to be layout."""
    cell = _at(cells, index)
    if cell.bounded or not cell.text.strip():
        return cell.text if cell.text.strip() else ""
    others = [(i, c.text) for i, c in enumerate(cells) if i != index and not c.bounded]
    others = [(i, text) for i, text in others if text.strip()] + [(index, header.cells[index].text)]
    # The first cell has no separator before it, and the last has none after it.
    before = all(text[0].isspace() for i, text in others if i or not index)
    last = len(header.cells) - 1
    after = all(text[-1].isspace() for i, text in others if i != last or index == last)
    if before and not cell.text[0].isspace():
        return cell.text
    text = cell.text.lstrip() if before else cell.text
    return text.rstrip() if after else text


def _tidy(text: str) -> str:
    text = " ".join(_CONTROL.sub(" ", _INVISIBLE.sub("", text)).split())
    # An export puts an apostrophe before what a spreadsheet would take for a formula.
    return unicodedata.normalize("NFC", re.sub(r"^'(?='*[=+\-@])", "", text))


def _name(values: Mapping[str, str], meaning: str) -> str | None:
    return values.get(meaning, "")[:LONGEST_NAME].rstrip() or None


def _address(text: str) -> tuple[str, int | None]:
    if not text:
        raise _Unusable(Cause.NO_HOST)
    if _SERIAL_PORT.match(text):
        raise _Unusable(Cause.SERIAL)
    if len(text) > LONGEST_ADDRESS:
        raise _Unusable(Cause.HOST)
    try:
        return parse_address(text)
    except UnknownHost:
        raise _Unusable(Cause.HOST) from None


def _port(text: str, in_address: int | None) -> int | None:
    text = unicodedata.normalize("NFKC", text)
    if fold(text) in (*_AUTOMATIC, "default", "na"):
        return in_address
    # A spreadsheet may group the thousands, or add decimals.
    digits = re.fullmatch(r"0*([0-9]{1,5}|[0-9]{1,2}[.,' \u2019][0-9]{3})(?:[.,]00?)?", text)
    port = int(re.sub(r"\D", "", digits[1])) if digits else 0
    if not 0 < port < 65536 or in_address not in (None, port):
        raise _Unusable(Cause.PORT)
    return port


def _protocol(text: str) -> str | None:
    """Take a protocol's name or label, or a word that only one protocol has in those."""
    if (name := fold(text)) in _AUTOMATIC:
        return None
    labels = {protocol: (protocol, driver.label) for protocol, driver in DRIVERS.items()}
    words = {fold(word) for word in re.split(r"[\W_]+", text[:LONGEST_NAME])}
    fitting = [p for p, own in labels.items() if name in map(fold, own)] or [
        p for p, own in labels.items() if words & {fold(p), fold(p.rpartition("_")[2])}
    ]
    if len(fitting) != 1:
        raise _Unusable(Cause.PROTOCOL)
    return fitting[0]
