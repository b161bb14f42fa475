"""Network addresses as people type them, and as datagrams carry them."""

import asyncio
from ipaddress import IPv4Address, IPv6Address, ip_address
import re
import socket
import unicodedata
from urllib.parse import unquote, urlsplit

from .errors import UnknownHost

RESOLVE_TIMEOUT = 4.0
# A pasted link with one of these ports leads to the projector's web page, not its control port.
WEB_PORTS = (80, 443)

_URL = re.compile(r"(?i)[a-z][a-z0-9+.\-]*://(?:[^/?#]*@)?(?P<authority>[^/?#]*).*")
_HOST_AND_PORT = re.compile(r"(?:\[(?P<ipv6>.*:.*)\]|(?P<host>[^:]*))(?::(?P<port>[0-9]{1,5}))?")
_NAME = re.compile(r"(?:(?!-)[a-z0-9_\-]{1,63}(?<!-)\.)*(?!-)[a-z0-9_\-]{1,63}(?<!-)\.?")
# The resolver would read "192.168.1" or "010.0.0.1" as some other address.
_NUMBER = re.compile(r"[0-9]+|0x[0-9a-f]*")
_ZONE = re.compile(r"[\w.\-]+", re.ASCII)

# What keyboards and input methods give for a full stop between numbers.
_STOPS = (
    ".,\N{IDEOGRAPHIC FULL STOP}\N{HALFWIDTH IDEOGRAPHIC FULL STOP}\N{IDEOGRAPHIC COMMA}"
    "\N{HALFWIDTH IDEOGRAPHIC COMMA}\N{SMALL FULL STOP}\N{ONE DOT LEADER}\N{MIDDLE DOT}"
    "\N{KATAKANA MIDDLE DOT}\N{HALFWIDTH KATAKANA MIDDLE DOT}\N{ARABIC DECIMAL SEPARATOR}"
    "\N{ARABIC COMMA}\N{ARABIC FULL STOP}\N{DEVANAGARI DANDA}\N{ARMENIAN FULL STOP}"
    "\N{ETHIOPIC FULL STOP}\N{MYANMAR SIGN SECTION}\N{KHMER SIGN KHAN}"
)
# Projectors' menus pad each number to three places, with zeros or with spaces.
_IPV4 = re.compile(f" *[{_STOPS}] *".join(["([0-9]{1,3})"] * 4) + f"(?: *[{_STOPS}])?")
_DASHES = "\N{HYPHEN}\N{NON-BREAKING HYPHEN}\N{EN DASH}\N{MINUS SIGN}"


def parse_address(text: str) -> tuple[str, int | None]:
    """Return the host, in one spelling, and any port of a name, an address or a URL.

    Raise `UnknownHost` for anything else. The error does not quote the text: a URL can hold a
    password.
    """
    text = re.sub(r" *: *(?=[0-9]+$)", ":", as_typed_in_ascii(text))
    if url := _URL.fullmatch(text):
        text = url["authority"].replace("%25", "%") if "[" in text else unquote(url["authority"])
    elif re.fullmatch(r"[^/]*/(?![0-9]+$).*", text):  # A link without its scheme, not a subnet.
        text = text.partition("/")[0]
    if not (parts := _HOST_AND_PORT.fullmatch(text)):
        return _checked_host(text), None
    port = int(parts["port"]) if parts["port"] else None
    if port is not None and not 0 < port < 65536:
        raise UnknownHost("the port is not between 1 and 65535")
    if url and port in WEB_PORTS:
        port = None
    return _checked_host(parts["ipv6"] or parts["host"]), port


def as_typed_in_ascii(text: str) -> str:
    """Undo what other keyboards, input methods and pasting do to the signs of an address."""
    signs = "".join(map(_plain_sign, text)).strip()
    if any(sign.isalpha() and not sign.isascii() for sign in signs.partition("/")[0]):
        return signs  # A name in another script may have that script's digits.
    return re.sub(r"\d", lambda digit: str(int(digit[0])), signs)


def as_decimal(text: str) -> str:
    """Return four numbers with any stops and padding as an IPv4 address, and other text as is."""
    numbers = _IPV4.fullmatch(text.strip())
    return ".".join(str(int(number)) for number in numbers.groups()) if numbers else text


def format_address(host: str, port: int | None = None) -> str:
    """Return what `parse_address` reads back as this host and port."""
    if port is None:
        return host
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def without_secrets(device: str) -> str:
    """Return a serial port's path, or of a bridge's URL, only the scheme, host and port."""
    scheme, is_url, rest = device.partition("://")
    if not is_url:
        return device.partition("?")[0]
    try:
        place = urlsplit(device).netloc
    except ValueError:
        place = ""
    # An @ further on may end a password that holds a slash, so nothing before it is safe to show.
    return f"{scheme}://{'' if '@' in rest[len(place) :] else place.rpartition('@')[2]}"


def as_ip(host: str) -> IPv4Address | IPv6Address | None:
    """Return the address that a host spells out, without its zone, or None for a name."""
    try:
        address = ip_address(host.partition("%")[0])
    except ValueError:
        return None
    return (isinstance(address, IPv6Address) and address.ipv4_mapped) or address


async def resolve(host: str) -> frozenset[str]:
    """Return every address of a host, as `as_ip` spells them. Empty if it does not resolve."""
    if address := as_ip(host):
        return frozenset((str(address),))
    try:
        async with asyncio.timeout(RESOLVE_TIMEOUT):
            found = await asyncio.get_running_loop().getaddrinfo(
                host, None, type=socket.SOCK_STREAM
            )
    except OSError, ValueError:
        return frozenset()
    return frozenset(str(as_ip(str(info[4][0]))) for info in found)


def _plain_sign(sign: str) -> str:
    category = unicodedata.category(sign)
    if category == "Cf" or unicodedata.name(sign, "").startswith("VARIATION SELECTOR"):
        return ""
    if category == "Zs" or sign == "\t":
        return " "
    if sign in _DASHES:
        return "-"
    # Only the width is undone: other look-alikes, such as a raised 2, have more than one reading.
    is_wide = unicodedata.decomposition(sign).startswith("<wide>")
    return unicodedata.normalize("NFKC", sign) if is_wide else sign


def _checked_host(text: str) -> str:
    text = as_decimal(text)
    if address := as_ip(text):
        _, has_zone, zone = text.partition("%")
        if address.is_multicast or address.is_unspecified or str(address) == "255.255.255.255":
            raise UnknownHost("the address is not that of one device")
        if has_zone and not (address.version == 6 and _ZONE.fullmatch(zone)):
            raise UnknownHost("what follows the % is not the name of a network adapter")
        return f"{address}{has_zone}{zone}"
    try:
        name = text.encode("idna").decode().lower()
    except UnicodeError:
        name = ""
    last_label = name.rstrip(".").rpartition(".")[2]
    if len(name) > 253 or not _NAME.fullmatch(name) or _NUMBER.fullmatch(last_label):
        raise UnknownHost("not a host name or an IP address")
    return name
