"""The dialects whose replies have to be built anew for each request: HTTP and SNMP."""

from contextlib import suppress
from hashlib import md5
import re
from urllib.parse import unquote_to_bytes

from .replay_dialects import Dialect
from .snmp import RESPONSE, split, tlv

_LOGIN_LINE = re.compile(rb"\n(X-Auth-PSK|Authorization: \w+)")
_ID = re.compile(rb'"id": ?\d+')
# A report has no headers. This is Epson's realm, and only Epson's web server logs in by Digest.
_REALM = "Web Control"
_CHALLENGE = f'WWW-Authenticate: Digest realm="{_REALM}", nonce="0000", qop="auth"\r\n'


class Http(Dialect):
    """A report has the request line, the kind of login and the body; then the status and body."""

    def split(self, data):
        if not re.match(rb"\w+ \S+ HTTP/", data):  # A recorded request.
            return [data], b""
        head, blank, rest = data.partition(b"\r\n\r\n")
        length = re.search(rb"(?i)content-length: *(\d+)", head)
        whole = blank and len(rest) >= int(length[1] if length else 0)
        return ([data], b"") if whole else ([], data)

    def key(self, request):
        if live := re.match(rb"(?s)(\w+ \S+) HTTP/.*?\r\n\r\n(.*)", request):
            request = live[1] + b"\n" + live[2]
        return unquote_to_bytes(_ID.sub(b"", _LOGIN_LINE.sub(b"", request)).strip())

    def answer(self, request, exchange, history):
        if exchange and not exchange.reply:
            return b""
        sample = exchange or next((e for e in reversed(history) if e.request), None)
        login = sample and _LOGIN_LINE.search(sample.request)
        status, _, body = (exchange.reply if exchange else b"404\n").partition(b"\n")
        if login and login[1] == b"X-Auth-PSK":
            if f"x-auth-psk: {self.password}\r".encode() not in request.lower():
                status, body = b"403", b'{"error":[403,"Forbidden"],"id":0}'
        elif login and not self._has_digest(request.decode("latin-1")):
            status, body = b"401", b""
        if call_id := _ID.search(request):
            body = _ID.sub(call_id[0], body)
        head = (
            f"HTTP/1.1 {status.decode()} Replayed\r\n{_CHALLENGE if status == b'401' else ''}"
            f"Content-Length: {len(body)}\r\nConnection: close\r\n\r\n"
        )
        return head.encode() + body

    def _has_digest(self, request):
        def digest(*parts):
            return md5(":".join(parts).encode()).hexdigest()

        header = re.search(r"(?i)authorization: digest (.*)", request)
        got = dict(re.findall(r'(\w+)="?([^",\r]*)', header[1] if header else ""))
        with suppress(KeyError):
            return got["response"] == digest(
                digest(got["username"], _REALM, self.password),
                *(got[name] for name in ("nonce", "nc", "cnonce", "qop")),
                digest(request.split(maxsplit=1)[0], got["uri"]),
            )
        return False


class Snmp(Dialect):
    """Answers object by object, since a projector that is being added groups them otherwise."""

    def key(self, request):
        message = _message(request)
        return message and (message[0], *message[3])

    def challenge(self, request):
        message = _message(request)
        return None if message and message[1] == self.password.encode() else b""

    def answer(self, request, exchange, history):
        if exchange and not _message(exchange.reply):
            return exchange.reply
        version, community, request_id, wanted = _message(request)
        replies = [message for e in history if (message := _message(e.reply))]
        if version not in {message[0] for message in replies}:
            return b""
        # A refusal repeats each object with a null.
        known = {oid: v for message in replies for oid, v in message[3].items() if v[0] != 5}
        missing = [number for number, oid in enumerate(wanted, 1) if oid not in known]
        error = (2, missing[0]) if missing and version == b"\0" else (0, 0)
        values = {oid: (5, b"") if error[0] else known.get(oid, (0x80, b"")) for oid in wanted}
        bindings = b"".join(tlv(0x30, tlv(6, oid) + tlv(*value)) for oid, value in values.items())
        pdu = b"".join(tlv(2, number) for number in (request_id, *(bytes([n]) for n in error)))
        body = tlv(RESPONSE, pdu + tlv(0x30, bindings))
        return tlv(0x30, tlv(2, version) + tlv(4, community) + body)


def _message(datagram):
    """Return the version, community, ID and objects of a datagram, or None if it has none."""
    with suppress(LookupError, ValueError):
        (_, version), (_, community), (_, pdu) = split(split(datagram)[0][1])
        (_, request_id), _, _, (_, bindings) = split(pdu)
        pairs = [split(binding) for _, binding in split(bindings)]
        return version, community, request_id, {oid: value for (_, oid), value in pairs}
    return None
