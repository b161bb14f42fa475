"""The datagrams of PJLink, Sony's SDAP, AMX's DDDP and Control4's SDDP, without any I/O.

Anyone can send a datagram. Each decoder takes any bytes, and returns None unless they come from
something that calls itself a projector.
"""

from dataclasses import dataclass, field
import re
import struct

from ..model import HEALTH_KEYS, Health, Identity, Key, Power, Values, decode_text, parse_mac

PJLINK_SEARCH = b"%2SRCH\r"
DATAGRAM_LIMIT = 2048
TEXT_LIMIT = 64


@dataclass(frozen=True, slots=True)
class Beacon:
    """What one datagram says about its sender."""

    identity: Identity = field(default_factory=Identity)
    claims: Values = field(default_factory=dict)
    # Sent because something happened, and not by a timer or in reply to a search.
    event: bool = False


_PJLINK_LINE = re.compile(rb"%[12](ACKN|LKUP|POWR|INPT|ERST)=([^\r\n]*)", re.IGNORECASE)
# A notification has only 0 and 1, which take in cooling and warming. The others are a reply's.
_PJLINK_POWER = {"0": Power.STANDBY, "1": Power.ON, "2": Power.COOLING_DOWN, "3": Power.WARMING_UP}
_PJLINK_HEALTH = {"0": Health.OK, "1": Health.WARNING, "2": Health.ERROR}


def decode_pjlink(data: bytes) -> Beacon | None:
    """Read a reply to a search, or a status notification."""
    if not (line := _PJLINK_LINE.match(data.replace(b"\0", b"").lstrip())):
        return None
    name, text = line[1].upper(), _text(line[2]) or ""
    if name in (b"ACKN", b"LKUP"):
        # AWOL sends its model here, and JBMIA's test tool "xx:xx:xx:xx:xx:xx".
        return Beacon(Identity(mac=parse_mac(text)), event=name == b"LKUP")
    claims: Values
    if name == b"POWR" and text in _PJLINK_POWER:
        claims = {Key.POWER: _PJLINK_POWER[text]}
    elif name == b"INPT" and re.fullmatch("[1-9][0-9A-Z]", text.upper()):
        claims = {Key.INPUT: text.upper()}
    elif name == b"ERST" and re.fullmatch("[012]{6}", text):
        claims = {key: _PJLINK_HEALTH[digit] for key, digit in zip(HEALTH_KEYS, text, strict=True)}
    else:
        return None
    return Beacon(claims=claims, event=True)


# "DA", version, category, community, model, serial number and power. The location follows.
_SDAP = struct.Struct(">2sxB4x12sIH")
_SDAP_PROJECTOR = 0x0A
_SDAP_POWER = {
    0: Power.STANDBY,
    1: Power.WARMING_UP,
    2: Power.WARMING_UP,
    3: Power.ON,
    4: Power.COOLING_DOWN,
    5: Power.COOLING_DOWN,
}


def decode_sdap(data: bytes) -> Beacon | None:
    """Read a Sony advertisement."""
    if len(data) < _SDAP.size:
        return None
    mark, category, model, serial, power = _SDAP.unpack_from(data)
    if mark != b"DA" or category != _SDAP_PROJECTOR:
        return None
    return Beacon(
        Identity(
            manufacturer="Sony",
            model=_text(model.partition(b"\0")[0]),
            serial=str(serial) if 0 < serial < 0xFFFFFFFF else None,
        ),
        {Key.POWER: _SDAP_POWER[power]} if power in _SDAP_POWER else {},
    )


_DDDP_FIELD = re.compile(rb"<\s*+(?:device)?-?([^<>=]*+)=([^<>]*+)>", re.IGNORECASE)


def decode_dddp(data: bytes) -> Beacon | None:
    """Read an AMX beacon."""
    if not data.lstrip().startswith(b"AMXB"):
        return None
    fields = {key.strip().lower(): _text(value) for key, value in _DDDP_FIELD.findall(data)}
    kind = fields.get(b"sdkclass") or fields.get(b"skdclass")  # Optoma's manual spells it so.
    if (kind or "").replace(" ", "").lower() != "videoprojector":
        return None
    # Epson has no make, but a GUID such as "EPSON_EMP001".
    maker, named, _ = (fields.get(b"guid") or "").partition("_")
    return Beacon(
        Identity(
            manufacturer=fields.get(b"make") or (maker if named and maker else None),
            model=fields.get(b"model"),
            mac=parse_mac(fields.get(b"uuid")),
        )
    )


_SDDP_PRESENT = re.compile(rb"NOTIFY +(?:ALIVE|IDENTIFY) +SDDP/|SDDP/\S+ +200\b", re.IGNORECASE)
_SDDP_MAC = re.compile(r"(?:^|[^0-9a-f:])((?:[0-9a-f]{2}[:\-]?){5}[0-9a-f]{2})$", re.IGNORECASE)


def decode_sddp(data: bytes) -> Beacon | None:
    """Read a Control4 announcement, or a reply to a search."""
    if not _SDDP_PRESENT.match(data := data.lstrip()):
        return None
    headers = {
        name.strip().lower(): value.strip().strip(b'"')
        for name, _, value in (line.partition(b":") for line in data.splitlines()[1:])
    }
    proxies = b",".join(headers.get(name, b"") for name in (b"primary-proxy", b"proxies"))
    # A type such as "acme:projector_screen" is an accessory, which its proxy gives away.
    if proxies.strip(b","):
        is_projector = b"projector" in (proxy.strip() for proxy in proxies.lower().split(b","))
        is_projector |= headers.get(b"type", b"").lower().endswith(b"projector")
    else:
        is_projector = b"projector" in headers.get(b"type", b"").lower()
    if not is_projector:
        return None
    mac = _SDDP_MAC.search(decode_text(headers.get(b"host", b"")))
    return Beacon(
        Identity(
            manufacturer=_text(headers.get(b"manufacturer", b"")),
            model=_text(headers.get(b"model", b"")),
            mac=parse_mac(mac[1]) if mac else None,
        )
    )


def encode_sddp_searches(address: str, port: int) -> tuple[bytes, bytes]:
    """Return both known forms of a search, as sent from this address."""
    start = "SEARCH * SDDP/1.0\r\n"
    return (
        f'{start}Host: "{address}:{port}"\r\n'.encode(),
        f'{start}From: "{address}:{port}"\r\nTran: 1\r\nTimeout: 5\r\n'.encode(),
    )


def _text(raw: bytes) -> str | None:
    return decode_text(raw)[:TEXT_LIMIT] or None
