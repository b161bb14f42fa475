"""A list gives the same projectors however it was saved, or says what is in doubt."""

from datetime import date
from random import Random
from zipfile import ZIP_BZIP2

import pytest

from custom_components.projector_control.projector.lists.model import (
    MESSAGES,
    Cause,
    ListError,
    Row,
)
from custom_components.projector_control.projector.lists.reader import read_list

from .saving import SHEET, TABLE, TARGETS, as_csv, as_xlsx, parts_of, zipped

CLEAN = (
    Row("", "10.0.0.1", None, "Hörsaal 1", "Gebäude Süd", "007"),
    Row(
        "", "beamer.example", 1024, 'Room "B", left', "Hall; east", " a,b;c ", "admin1", "panasonic"
    ),
)
GERMAN = ["IP-Adresse", "Bezeichnung", "Raum", "Kennwort", "Benutzer", "Protokoll", "Port"]
JAPANESE = ["IPアドレス", "名前", "エリア", "パスワード", "ユーザー名", "プロトコル", "ポート"]
WORDY = ["IP Address:", "Projector_Name", "ROOM", "Password (optional)", "User", "Protocol", "Port"]
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
ENCODINGS = [*UNICODE, "cp1252", "mac_roman", "cp850"]
VARIANTS = {
    "pasted": as_csv(TABLE, delimiter="\t"),
    **{name: as_csv(TABLE).encode(name) for name in ENCODINGS},
    **{f"separator {mark}": as_csv(TABLE, delimiter=mark) for mark in ";|"},
    **{f"end {end!r}": as_csv(TABLE, lineterminator=end) for end in ("\n", "\r", "\r\r\n")},
    **{head[0]: as_csv([head, *TABLE[1:]]) for head in (GERMAN, JAPANESE, WORDY)},
    "all quoted": as_csv(TABLE, quoting=1),
    "separator line": "sep=;\r\n" + as_csv(TABLE, delimiter=";"),
    "title": as_csv([["Projectors, by address; 2026"], ["Address"], [], *TABLE]),
    "empty rows": as_csv([[], TABLE[0], [""] * 7, TABLE[1], [" "], TABLE[2], [], []]),
    "other columns": as_csv(
        [["", "Serial number", *TABLE[0]], *(["", "1", *r] for r in TABLE[1:])]
    ),
    "reversed": as_csv([row[::-1] for row in TABLE]),
    "twice": as_csv([*TABLE, ["# Second floor"], *TABLE]),
    "fenced": f"```\n{as_csv(TABLE)}```",
    "stray NUL": as_csv(TABLE).replace("Hörsaal 1", "Hörsaal\x001").encode(),
    "no last line end": as_csv(TABLE).rstrip(),
    "xlsx": as_xlsx(TABLE),
    "xlsx with a title": as_xlsx([["Projectors"], [" "], [], *([None, *row] for row in TABLE)]),
}


def problems(source):
    return [(problem.place, problem.cause) for problem in read_list(source).problems]


def column(source, name, language="en"):
    found = read_list(source, language)
    assert not found.problems
    return [getattr(row, name) for row in found.rows]


@pytest.mark.parametrize("variant", VARIANTS)
def test_an_ordinary_variant_reads_as_the_clean_list(variant):
    found = read_list(VARIANTS[variant])
    assert (found.rows, found.problems) == (CLEAN, ())


@pytest.mark.parametrize("seed", range(10))
def test_a_random_list_saved_in_a_random_way_is_read_back(seed):
    random = Random(seed)

    def text(letters):
        return "".join(random.choices(letters, k=random.randint(1, 9)))

    for _ in range(30):
        rows = [
            Row(
                "",
                f"10.1.{number}.{random.randrange(1, 255)}",
                random.choice((None, 4352, 65535)),
                name=random.choice((None, "N" + text("aö教,;|\"'#1") + "x")),
                area=random.choice((None, "Süd", "1.10", "007")),
                password=random.choice((None, text(" 0,;|\"'#@ß") + "0" + text(" 0\\\"'"))),
            )
            for number in range(random.randint(1, 6))
        ]
        names = random.sample(["host", "port", "name", "area", "password", "model"], 6)

        def cell(row, name):
            value = str(getattr(row, name, "X1") or "")
            return value if name == "password" else random.choice(("", " ", "\xa0")) + value

        table = [[random.choice((str.upper, str.title))(name) for name in names]]
        for row in rows:
            table += [[cell(row, name) for name in names], *[[]] * random.randrange(2)]
        table = [["All rooms; 2026"]] * random.randrange(2) + table
        if random.random() < 0.1:
            saved = as_xlsx(table)
        else:
            saved = as_csv(
                table,
                delimiter=random.choice(",;\t|"),
                lineterminator=random.choice(("\n", "\r\n", "\r")),
                quoting=random.randrange(2),
            ).encode(random.choice(UNICODE))
        found = read_list(saved)
        assert (list(found.rows), found.problems) == (rows, ()), saved


@pytest.mark.parametrize(
    ("page", "language", "names"),
    [
        ("cp1252", "en", ["Hörsaal"]),
        ("cp1252", "ja", ["Gebäude", "Büro"]),
        ("cp1252", "de", ["Salle d\u2019été", "Málaga \u2013 Año", "Übung", "20 m²"]),
        ("mac_roman", "de", ["Hörsaal"]),
        ("cp932", "en", ["会議室", "第1教室", "プロジェクターA"]),
        ("cp932", "ja", ["ﾎｰﾙ", "会議室"]),
        ("cp1250", "en", ["Sala wykładowa", "Łódź"]),
        ("cp1250", "cs", ["Učebna"]),
        ("cp1251", "en", ["Аудитория", "Большой зал"]),
        ("gbk", "zh-Hans", ["会议室"]),
    ],
)
def test_a_code_page_is_told_by_its_words(page, language, names):
    table = [["host", "name"], *([f"10.0.0.{n}", name] for n, name in enumerate(names, 1))]
    assert column(as_csv(table).encode(page), "name", language) == names


def test_only_the_rows_that_an_unsure_encoding_touches_are_held_back():
    text = "host,name,note\n10.0.0.1,Hörsaal,\n10.0.0.2,Hall,Hörsaal\n"
    assert problems(text.encode("mac_roman")) == [("2", Cause.ENCODING)]
    assert problems(text.encode("utf-8-sig").replace(b"\xc3", b"")) == [("2", Cause.ENCODING)]


@pytest.mark.parametrize(
    ("text", "password"),
    [
        ("host,password\n a.b ,0012 ", "0012 "),
        ("host,password\na.b, x", " x"),
        ("host, password\na.b, x ", "x "),
        ("host, password\na.b,x ", "x "),
        ('host, password, name\na.b, " x, y", Hall', " x, y"),
        ("| host | password |\n|---|:--|\n| a.b  | x y      |", "x y"),
        ("host   password\n a.b   x y  ", "x y"),
        ("host password\na.b 007", "007"),
        ('host\tpassword\na.b\t"x', '"x'),
        ("host,password\na.b,'=x", "'=x"),
        ('host,password\na.b,"=""007"""', "007"),
        ("host,password\na.b,  ", None),
    ],
)
def test_a_password_loses_only_the_spaces_that_are_layout(text, password):
    assert column(text, "password") == [password]


def test_an_export_loses_its_guards_and_passes_over_serial_lines():
    found = read_list(
        "\ufeffName;Bereich;Host;Port;Protokoll;Serieller Anschluss;Modell\r\n"
        "'=1+1;\"007\t\";10.0.0.1;53595;sony_adcp;;X\r\n''-a;;10.0.0.2;;pjlink;;X\r\n"
        "Rack;;;;nec;/dev/ttyUSB0;X\r\n".encode()
    )
    assert [(row.name, row.area) for row in found.rows] == [("=1+1", "007"), ("'-a", None)]
    assert [str(problem) for problem in found.problems] == [f"row 4: {MESSAGES[Cause.SERIAL]}"]


def test_addresses_need_no_header_and_the_surest_column_gives_them():
    assert column("Hall\n10.0.0.1\nhttp://Beamer/\n", "host") == ["hall", "10.0.0.1", "beamer"]
    assert column(as_xlsx([["10.0.0.1:99"]]), "port") == [99]
    text = "Address,Hostname,IP\n1 High St,a,10.0.0.1\n2 High St,b,\n"
    assert column(text, "host") == ["10.0.0.1", "b"]


def test_protocols_and_ports_go_by_their_usual_spellings():
    table = "host;protocol;port\na;PJ-Link;4.352\nb;Sharp/NEC;7142,0\nc;ADCP;-\nd;Auto;\n"
    assert column(table, "protocol") == ["pjlink", "nec", "sony_adcp", None]
    assert column(table, "port") == [4352, 7142, None, None]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (",Hall", Cause.NO_HOST),
        ("10.0.0.256", Cause.HOST),
        ("x" * 3000, Cause.HOST),
        ("COM3", Cause.SERIAL),
        ("b,,,70000", Cause.PORT),
        ("b:1,,,2", Cause.PORT),
        ("b,,,,sony", Cause.PROTOCOL),
        ("b,Hall, left,pw,,,,x", Cause.CELLS),
        ("b,,,,,c", Cause.COLUMNS),
        ("a,Other", Cause.REPEATED),
        ("b,,1.23457E+11", Cause.CONVERTED),
        ('b,,"x\ny"', Cause.LINE_BREAK),
    ],
    ids=lambda value: value[:20],
)
def test_a_doubtful_row_is_named_and_costs_no_other(row, cause):
    text = f"host,name,password,port,protocol,ip\na\n\n{row}\nz\n"
    assert problems(text) == [("4", cause)]
    assert [row.host for row in read_list(text).rows] == ["a", "z"]


def test_a_workbook_is_read_as_it_looks():
    def adjust(sheet):
        sheet["B2"].number_format, sheet["A3"].number_format = "0000", "#,##0"
        sheet.merge_cells("C2:C3")
        sheet["A900"] = "far.down"
        for name, state in (("Annex", "visible"), ("Old", "hidden")):
            other = sheet.parent.create_sheet(name)
            other.sheet_state = state
            for row in (["IP", "Password"], [name], ["b", date(2026, 1, 2)], ["c", "#N/A"]):
                other.append(row)
        sheet.parent.create_sheet("Notes").append(["Ask at the desk"])

    table = [["host", "password", "area", "port"], ["a", 7, 101, 4352.0], [192168100101, 1234]]
    found = read_list(as_xlsx(table, adjust))
    assert found.rows == (
        Row("", "a", 4352, area="101", password="0007"),
        Row("", "192.168.100.101", area="101", password="1234"),
        Row("", "far.down"),
        Row("", "annex"),
    )
    assert {(p.place, p.cause) for p in found.problems} == {
        ("Annex!3", Cause.CONVERTED),
        ("Annex!4", Cause.CONVERTED),
    }


def hosts(count):
    return "host\n" + "".join(f"h{number}\n" for number in range(count))


def changed_workbook(old, new):
    parts = parts_of(as_xlsx(TABLE))
    return zipped({**parts, SHEET: parts[SHEET].replace(old, new, 1)})


REFUSED = {
    "rows": (lambda: hosts(5001), Cause.TOO_LONG),
    "bytes": (lambda: b" " * 5_000_001, Cause.TOO_LARGE),
    "text": (lambda: "ö" * 2_500_001, Cause.TOO_LARGE),
    "unpacked": (lambda: changed_workbook(b"<row", b" " * 5_000_000 + b"<row"), Cause.TOO_LARGE),
    "entities": (
        lambda: changed_workbook(b"<w", b'<!DOCTYPE w [<!ENTITY a "a">]><w'),
        Cause.FORMAT,
    ),
    "bzip2": (lambda: zipped(parts_of(as_xlsx(TABLE)), ZIP_BZIP2), Cause.FORMAT),
    "cut short": (lambda: as_xlsx(TABLE)[:-99], Cause.FORMAT),
    "other archive": (lambda: zipped({"content.xml": b"<a/>"}), Cause.FORMAT),
    "xls": (lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(500) + b"x", Cause.FORMAT),
    "nothing": (lambda: b"", Cause.EMPTY),
    "empty workbook": (lambda: as_xlsx([]), Cause.EMPTY),
    "only a header": (lambda: "host,name\n", Cause.EMPTY),
    "no header": (lambda: b"10.0.0.1,Hall,secret\n", Cause.NO_HEADER),
    "prose": (lambda: "Dear all\nhello\n", Cause.NO_HEADER),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_list_that_cannot_be_used_is_refused_with_its_cause(name):
    make, cause = REFUSED[name]
    with pytest.raises(ListError) as caught:
        read_list(make())
    assert caught.value.cause is cause
    assert MESSAGES[cause] in str(caught.value)


def test_the_longest_list_is_read():
    assert len(read_list(hosts(5000)).rows) == 5000


@pytest.mark.parametrize("name", TARGETS)
def test_the_fuzz_targets_start_from_lists_that_are_read(name):
    assert all(TARGETS[name].run(sample).rows for sample in TARGETS[name].samples())
