"""Where SNMP carries secrets. It reads BER by pattern, since a reply may be damaged."""

from collections.abc import Iterator
import re

from ..privacy import Privacy, Secret, Span
from . import objects

_LENGTH = rb"([\0-\x7f]|\x81.|\x82..)"
_COMMUNITY = re.compile(rb"\x30(?:[\0-\x7f]|\x81.|\x82..)\x02\x01[\0\x01]\x04" + _LENGTH, re.DOTALL)
_OID = re.compile(rb"\x06([\x05-\x7f])(?=\x2b)")
# A string or an IP address.
_VALUE = re.compile(rb"[\x04\x40]" + _LENGTH, re.DOTALL)

# The description names the make and model. Secrets are sought in it as in any other text.
_PUBLIC = (
    objects.DESCRIPTION,
    objects.EPSON_FIRMWARE,
    objects.EPSON_STATUS,
    objects.PDM_ALERT_TEXT,
)
_KINDS = {
    **dict.fromkeys((objects.NAME, objects.LOCATION, objects.EPSON_NAME), Secret.NAME),
    **dict.fromkeys(objects.MACS, Secret.BINARY_MAC),
}


class _SnmpPrivacy(Privacy):
    def in_request(self, request: bytes) -> Iterator[Span]:
        """Yield the community."""
        for match in _COMMUNITY.finditer(request):
            yield _content(Secret.LOGIN, match)

    def in_reply(self, reply: bytes, request: bytes) -> Iterator[Span]:
        """Yield the community, and each string that is not known to be public."""
        yield from self.in_request(reply)
        for match in _OID.finditer(reply):
            end = match.end() + match[1][0]
            oid = _dotted(reply[match.end() : end])
            if oid not in _PUBLIC and (value := _VALUE.match(reply, end)):
                span = _content(_KINDS.get(oid, Secret.FREE_TEXT), value)
                is_binary = not reply[span.start : span.end].decode("latin-1").isprintable()
                if value[0][0] == 0x40 or (is_binary and oid not in _KINDS):
                    span = Span(Secret.BINARY_MAC, span.start, span.end)
                yield span


def _content(kind: Secret, header: re.Match[bytes]) -> Span:
    length = int.from_bytes(header[1][1:] or header[1])
    return Span(kind, header.end(), min(header.end() + length, len(header.string)))


def _dotted(encoded: bytes) -> str:
    arcs, arc = [1, 3], 0
    for byte in encoded[1:]:
        arc = arc << 7 | byte & 0x7F
        if byte < 0x80:
            arcs.append(arc)
            arc = 0
    return ".".join(map(str, arcs))


PRIVACY = _SnmpPrivacy()
