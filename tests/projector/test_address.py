"""What people type into the host field."""

import pytest

from custom_components.projector_control.projector.address import (
    format_address,
    parse_address,
    resolve,
)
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


@pytest.mark.parametrize(
    "text",
    [
        *("", " ", "http://", ":4352", "beamer:", "beamer:x", "beamer:0", "beamer:65536"),
        *("two words", "a\r\nb", "a\0b", "-beamer", "a..b", "x" * 64, "a." * 130, "[beamer]"),
        *("192.0.2", "192.0.2.256", "192.0.02.7", "0x7f000001", "192.0.2.0/24", "1:2:3"),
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
