"""Panasonic's bytes and values."""

import pytest

from custom_components.projector_control.projector.errors import BadValue, Garbled, WrongDevice
from custom_components.projector_control.projector.model import Key, Power
from custom_components.projector_control.projector.panasonic import codec, values
from custom_components.projector_control.projector.panasonic.codec import Error, Request


@pytest.mark.parametrize(
    ("greeting", "digest"),
    [
        ("NTCONTROL 1 23181e1e", "dbdd2dabd3d4d68c5dd970ec0c29fa64"),
        ("ntcontrol  1  7e22ec08 ", "a0f9f62ec11eefbeff5ea90202d56538"),
        (
            "NTCONTROL 2 23181e1e",
            "eb9357da4a4a37aa425d51f70c36ffa750582391b334c00ff98dbc8f802b2ecd",
        ),
    ],
)
def test_the_digests_are_those_of_the_notes(greeting, digest):
    assert codec.parse_greeting(greeting).digest("admin1", "panasonic") == digest


@pytest.mark.parametrize("line", ["PDPCONTROL 0", "PJLINK 0", "NTCONTROL 3 2318", "NTCONTROL 1"])
def test_other_greetings_are_turned_away(line):
    with pytest.raises(WrongDevice):
        codec.parse_greeting(line)


def test_requests_are_wrapped_as_the_manuals_print_them():
    assert codec.encode_line("", Request("QPW")) == b"00QPW\r"
    assert codec.encode_frame("ADZZ;", Request("QPW")).hex() == "0241445a5a3b51505703"
    assert codec.encode_frame("", Request("QPW")).hex() == "0251505703"


def test_lines_and_frames_are_found_among_noise():
    buffer = bytearray(b"\r\n> \r\0> 00001\r\n00")
    assert codec.strip_header(codec.take_line(buffer)) == "001"
    assert codec.take_line(buffer) is None
    buffer = bytearray(b"\xff\x03\x02cut\x02AD01; HD1\x03\x0200")
    assert [codec.take_frame(buffer), codec.take_frame(buffer)] == ["HD1", None]


@pytest.mark.parametrize(
    ("reply", "error"),
    [
        ("ERR3", Error("ERR3")),
        ("er401", Error("ER401")),
        ("ERRA", Error("ERRA")),
        ("ERRA 060", Error("ERRA", 60)),
        ("ERRS2=H001", None),
    ],
)
def test_errors(reply, error):
    assert codec.parse_error(reply) == error


@pytest.mark.parametrize(
    "typed", ["", "QP", "QPW\rPOF", "QPW\x03\x02POF", "ADZZ;QPW", "QPWé", "vxx: rsts1=+00001"]
)
def test_only_one_harmless_command_can_be_typed(typed):
    with pytest.raises(BadValue):
        codec.parse_command(typed)


@pytest.mark.parametrize(
    ("command", "texts"),
    [("Q$S", ("0", "1", "2", "3")), ("QVX:POWI1", ("+00001", "+00002", "+00003", "+00004"))],
)
def test_each_power_query_has_its_own_numbers(command, texts):
    assert [values.power(command, text) for text in texts] == list(Power)


@pytest.mark.parametrize(
    ("decode", "text", "value"),
    [
        (values.hours, "00:1577", 1577),
        (values.hours, "1577h", 1577),
        (values.lamp_hours, "65535", None),
        (values.temperature, "0030/0080", 30),
        (values.temperature, "00-5/0023", -5),
        (values.input_code, "dl1: hd2", "DL1:HD2"),
        (values.input_code, "AU1,SD1", "AU1,SD1"),
        (values.mode_code, "cin extra", "CIN"),
        (values.faults, "", ()),
        (values.faults, "No error", ()),
        (values.faults, "H001, u081 H001", ("h001", "u081")),
        (values.signal, "NO SIGNAL", {Key.SIGNAL: False}),
        (values.serial_number, "SW0101234", "SW0101234"),
        (values.serial_number, "000000000", None),
    ],
)
def test_values_are_read_liberally(decode, text, value):
    assert decode(text) == value


@pytest.mark.parametrize(
    ("decode", "text"),
    [
        (values.flag, "2"),
        (values.hours, "HD1"),
        (values.input_code, "001"),
        (values.mode_code, "1"),
        (values.faults, "what"),
        (lambda text: values.power("QPW", text), "002"),
        (lambda text: values.payload("QVX:LOPI2", text), "OPEI1=+00000"),
    ],
)
def test_what_holds_no_value_is_garbled(decode, text):
    with pytest.raises(Garbled):
        decode(text)
