"""`status --list`."""

from io import BytesIO, TextIOWrapper
import sys

from openpyxl import Workbook
import pytest

from tests.simulator.base import free_address
from tests.simulator.crestron import CrestronSimulator
from tests.simulator.pjlink import PJLinkSimulator


def as_csv(rows, encoding="utf-8"):
    return "\r\n".join(";".join(row) for row in rows).encode(encoding)


def as_xlsx(rows):
    book, file = Workbook(), BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.fixture
def file(tmp_path):
    def file(content):
        (tmp_path / "rooms").write_bytes(content)
        return tmp_path / "rooms"

    return file


@pytest.mark.parametrize("save", [as_csv, lambda rows: as_csv(rows, "utf-16"), as_xlsx])
async def test_each_row_has_its_own_name_password_port_and_protocol(cli, run, file, save):
    own = await run(PJLinkSimulator(password="0042", state="on", port=0))
    usual = await run(PJLinkSimulator(password="site-wide", name="Lab"))
    crestron = await run(CrestronSimulator(state="on"))
    rows = [
        ("IP address", "Name", "Area", "Password", "Port", "Protocol"),
        (own.host, "Hörsaal", "Physics", "0042", str(own.port), ""),
        (usual.host, "", "", "", "", ""),
        (crestron.host, "Foyer", "", "", "", "crestron"),
    ]
    result = await cli("status", "--list", file(save(rows)), "--json", password="site-wide")
    assert (result.status, result.err, own.failed_logins) == (0, "", 0)
    assert [(o["name"], o["area"], o["protocol"], o["power"]) for o in result.objects] == [
        ("Hörsaal", "Physics", "pjlink", "on"),
        ("Lab", None, "pjlink", "standby"),
        ("Foyer", None, "crestron", "on"),
    ]
    assert "0042" not in {value for o in result.objects for value in map(str, o.values())}


async def test_a_bad_row_costs_only_itself_and_fails_the_command(cli, run, file):
    hall = await run(PJLinkSimulator())
    rows = [("host", "area"), ("hunter2 two", "Lab"), (hall.host, "Arts")]
    result = await cli("status", "--list", file(as_csv(rows)))
    header, row = map(str.split, result.out.splitlines())
    assert (header[2], row[0], "Arts" in row) == ("AREA", hall.host, True)
    assert result.error.endswith("rooms: row 2: the address is not a host name or an IP address")


async def test_a_list_comes_from_a_pipe_and_joins_other_targets(cli, run, monkeypatch):
    first, second = await run(PJLinkSimulator(password="own")), await run(PJLinkSimulator())
    rows = [("host", "password"), (first.host, "own"), (absent := free_address(), "")]
    monkeypatch.setattr(sys, "stdin", TextIOWrapper(BytesIO(as_csv(rows))))
    result = await cli("status", first.host, second.host, "--list", "-", "--json")
    assert [o["target"] for o in result.objects] == [first.host, second.host]
    assert f"{absent}: cannot be reached" in result.error


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "names no projector"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"host\n" + b" " * 5_000_000, "larger than 5 MB"),
    ],
    ids=["empty", "damaged", "large"],
)
async def test_a_list_that_is_of_no_use_is_one_line(cli, file, content, cause):
    assert cause in (await cli("status", "--list", file(content))).error


async def test_a_list_that_is_not_there_is_one_line(cli, tmp_path):
    assert "No such file" in (await cli("status", "--list", tmp_path / "rooms.csv")).error
    assert "cannot be read" in (await cli("status", "--list", tmp_path)).error
    assert "needs a TARGET or --list" in (await cli("status")).error
