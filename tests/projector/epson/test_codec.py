"""Epson's bytes and codes."""

import pytest

from custom_components.projector_control.projector.epson import (
    codec,
    hello,
    packets,
    sources,
    status,
    web_codec,
)
from custom_components.projector_control.projector.epson.web_codec import Dialect
from custom_components.projector_control.projector.errors import (
    BadPassword,
    BadValue,
    Garbled,
    NotNow,
    WrongDevice,
)

MAGIC = bytes.fromhex("45 53 43 2F 56 50 2E 6E 65 74")
SET = codec.Request("POPMEM 02 08")


def test_connect_and_hello_are_the_documented_bytes():
    assert MAGIC + bytes.fromhex("10 01 00 00 00 00") == hello.REQUEST
    assert packets.encode(packets.CONNECT) == MAGIC + bytes.fromhex("10 03 00 00 00 00")
    login = bytes.fromhex("10 03 00 00 00 01 01 01 61 64 6D 69 6E") + bytes(11)
    assert packets.encode(packets.CONNECT, "admin") == MAGIC + login


@pytest.mark.parametrize("password", ["x" * 17, "pässword", "a\0b"])
def test_a_password_that_does_not_fit_is_not_cut_short(password):
    with pytest.raises(BadPassword, match="16 ASCII"):
        packets.encode(packets.CONNECT, password)


def test_hello_gives_the_name_whatever_other_headers_there_are():
    head = MAGIC + b"\x10\1\0\0\x20"
    headers = b"\4\x0c" + bytes(16) + b"\3\1" + b"Hall\0junk".ljust(16, b"\0")
    assert hello.decode_reply(head + b"\2" + headers).name == "Hall"
    assert hello.decode_reply(head + b"\3").manufacturer == "Epson"
    for other in (hello.REQUEST, b"", b"%2ACKN=00:11:22:33:44:55\r", MAGIC + b"\x10\3\0\0\x20\0"):
        assert hello.decode_reply(other) is None


@pytest.mark.parametrize(
    ("data", "heard"),
    [
        (b"PWR=01\r:", ["PWR=01"]),
        (b":\r\n pwr = 01 \r\n: ", ["", "pwr = 01"]),
        (b"PWR=01:", ["PWR=01"]),
        (b"PWR?\rERR\r:", ["ERR"]),
        (b"IMEVENT=0001 01 0001 0001\r::", ["IMEVENT=0001 01 0001 0001", ""]),
        (b"x" * 3000, []),
    ],
)
def test_only_a_colon_of_its_own_is_an_acknowledgement(data, heard):
    for pieces in ([data], [bytes([byte]) for byte in data]):
        reader = codec.Reader()
        reader.expect(codec.ASK_POWER)
        assert [reply.text for piece in pieces for reply in reader.feed(piece)] == heard


def test_a_source_name_may_hold_a_colon():
    reader = codec.Reader()
    reader.expect(codec.Request("SOURCELIST?"))
    assert [reply.value for reply in reader.feed(b"SOURCELIST=30 Wall^16:9\r:")] == ["30 Wall^16:9"]


@pytest.mark.parametrize(
    "text", ["", "PWR?\rPWR ON", "PWR ÖN", "A" * 201, "INITALL", "initall2 1", "SPEED 03"]
)
def test_a_typed_command_is_one_line_and_resets_nothing(text):
    with pytest.raises(BadValue):
        codec.parse_command(text)


@pytest.mark.parametrize(
    ("decode", "text"),
    [(status.power, "07"), (status.code, "on"), (status.number, "1F"), (status.toggle, "ONE")],
)
def test_nonsense_is_no_value(decode, text):
    with pytest.raises(Garbled):
        decode(text)


def test_a_filler_is_no_serial_number():
    assert [status.serial_number(t) for t in ("0", "00000000000", "X334830713L ")] == [
        None,
        None,
        "X334830713L",
    ]


@pytest.mark.parametrize(
    ("fields", "event"),
    [
        ("0001 02 00000002 00000000 T1 F1", status.Event(False, ())),
        ("0001 01 0001 0001", status.Event(True, ("lamp_unlit", "lamp_due"))),
        ("0001 FF 0008 0000", status.Event(True, ("device_fault", "air_filter"))),
        ("0001 03", None),
    ],
)
def test_events_name_their_faults(fields, event):
    assert status.event(fields) == event


def test_a_listed_input_keeps_its_usual_names_unless_they_would_mislead():
    text = "30 HDMI2 a0 DVI-D 56 Screen^Mirroring1 1F PC 20 My laptop 130 A1 F0 All 53"
    found = {choice.value: choice for choice in sources.parse_list(text)}
    assert [choice.label for choice in found.values()] == [
        *("HDMI2", "DVI-D", "Screen Mirroring1", "PC", "My laptop", "A1", "LAN")
    ]
    assert found["A0"].aliases == ()
    assert "WiFi Direct" in found["56"].aliases
    assert "PC" not in found["20"].aliases
    with pytest.raises(Garbled):
        sources.parse_list("none")


@pytest.mark.parametrize(
    ("code", "listed"),
    [("3F", "30"), ("14", "10"), ("A3", "A0"), ("40", "41"), ("55", "55"), ("130", "130")],
)
def test_a_kind_of_signal_is_shown_as_its_input(code, listed):
    assert sources.listed_as(code, sources.TABLE) == listed


def test_web_requests_have_the_documented_form():
    assert [web_codec.path(d, r) for d in Dialect for r in (codec.ASK_POWER, SET)] == [
        "/api/v01/control/escvp21?cmd=PWR?",
        "/api/v01/control/escvp21?cmd=POPMEM+02+08",
        "/cgi-bin/json_query?jsoncallback=PWR?",
        "/cgi-bin/directsend?POPMEM=02%2008",
    ]


@pytest.mark.parametrize(
    ("code", "body", "error"),
    [(503, b"", NotNow), (404, b"", WrongDevice), (500, b"", Garbled), (200, b"{}", Garbled)],
)
def test_a_web_error_is_no_reply(code, body, error):
    with pytest.raises(error):
        web_codec.decode(Dialect.CGI, codec.ASK_POWER, code, body)
