"""What people type into the host field."""

import pytest

from custom_components.projector_control.projector.address import (
    format_address,
    parse_address,
    resolve,
)
from custom_components.projector_control.projector.beacons.scan import parse_subnet
from custom_components.projector_control.projector.errors import UnknownHost


@pytest.mark.parametrize(
    ("text", "host", "port"),
    [
        ("192.0.2.7", "192.0.2.7", None),
        (" 192.0.2.7:14352\n", "192.0.2.7", 14352),
        ("Beamer.Example.ORG", "beamer.example.org", None),
        ("room_12:7142", "room_12", 7142),
        ("beamer.local.", "beamer.local.", None),
        ("hörsaal.example", "xn--hrsaal-wxa.example", None),
        ("2001:DB8:0::7", "2001:db8::7", None),
        ("[2001:db8::7]", "2001:db8::7", None),
        ("[2001:db8::7]:4352", "2001:db8::7", 4352),
        ("fe80::2%Eth0", "fe80::2%Eth0", None),
        ("::ffff:192.0.2.7", "192.0.2.7", None),
        ("http://192.0.2.7/cgi-bin/index.html?a=b@c", "192.0.2.7", None),
        ("HTTPS://admin:p@ss@beamer:443/#top", "beamer", None),
        ("http://beamer:80", "beamer", None),
        ("pjlink://beamer:14352", "beamer", 14352),
        ("http://[fe80::2%25eth0]/", "fe80::2%eth0", None),
        ("192.0.2.7/index.html", "192.0.2.7", None),
        ("beamer/", "beamer", None),
    ],
)
def test_each_way_to_write_an_address_gives_one_spelling(text, host, port):
    assert parse_address(text) == (host, port)
    assert parse_address(format_address(host, port)) == (host, port)


def in_script(zero, text):
    return "".join(chr(ord(zero) + int(sign)) if sign.isdigit() else sign for sign in text)


def wide(text):
    return "".join(chr(ord(sign) + 0xFEE0) for sign in text)


TYPED = [
    *("192.168.001.020", "192.168.  1. 20", "192 . 168 . 1 . 20", "192.168.\xa0\xa01.\u200720"),
    *("192,168,1,20", "192.168,001, 20", "192.168.1.20.", "192.168.\t1.\t20"),
    *(wide("192.168.1.20"), wide("192,168,001,020"), "\u3000192.168.1.20\u3000"),
    *(
        stop.join(("192", "168", "1", "20"))
        for stop in "\u3002\uff61\u3001\u30fb\u066b\u060c\u0964"
    ),
    *(in_script(zero, "192.168.001.20") for zero in "\u0660\u06f0\u0966\u09e6\u0e50"),
    *("\ufeff192.168.1.20", "\u202a192.168.1.20\u202c", "192.\u200b168.1.2\xad0\u200e\ufe0f"),
]


@pytest.mark.parametrize("text", TYPED)
def test_an_address_is_read_as_menus_show_it_and_as_other_keyboards_type_it(text):
    assert parse_address(text) == ("192.168.1.20", None)
    assert parse_address(f"{text} : 4352") == ("192.168.1.20", 4352)
    assert parse_address(text + wide(":7142")) == ("192.168.1.20", 7142)
    assert parse_address(f"{wide('http://')}{text}/index.html") == ("192.168.1.20", None)
    assert str(parse_subnet(text + wide("/24"))) == "192.168.1.0/24"


@pytest.mark.parametrize(
    ("text", "host"),
    [
        ("010.000.000.010", "10.0.0.10"),
        (wide("2001:DB8::7"), "2001:db8::7"),
        (wide("Beamer") + "\u3002local", "beamer.local"),
        ("room\u201112\u200b", "room-12"),
        ("\u0939\u0949\u0932\u0967", "\u0939\u0949\u0932\u0967".encode("idna").decode()),
    ],
)
def test_zeros_are_never_octal_and_names_keep_their_script(text, host):
    assert parse_address(text) == (host, None)


@pytest.mark.parametrize(
    "text",
    [
        *("", " ", "http://", ":4352", "beamer:", "beamer:x", "beamer:0", "beamer:65536"),
        *("two words", "a\r\nb", "a\0b", "-beamer", "a..b", "x" * 64, "a." * 130, "[beamer]"),
        *("192.0.2", "192.0.2.256", "192.0.0002.7", "0x7f000001", "192.0.2.0/24", "1:2:3"),
        *("192.0.2.1 7", "192.0.2.7,8", "192,0,2", "192.0.2.7\xb2", "192.0..7", "a,b", "\u200b"),
        *("000.000.000.000", "192.0.2.7 192.0.2.8", "192.0.2.7:43 52"),
        *("0.0.0.0", "::", "224.0.0.1", "255.255.255.255", "192.0.2.7%eth0", "fe80::2%a b"),
    ],
)
def test_what_names_no_single_device_is_refused(text):
    with pytest.raises(UnknownHost):
        parse_address(text)


def test_the_error_does_not_repeat_a_password_from_a_url():
    with pytest.raises(UnknownHost) as caught:
        parse_address("http://admin:hunter2@bad host/")
    assert "hunter2" not in str(caught.value)


async def test_a_name_resolves_to_its_addresses_and_an_address_to_itself():
    assert "127.0.0.1" in await resolve("localhost")
    assert await resolve("fe80::2%lo") == {"fe80::2"}
