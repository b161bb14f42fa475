"""What a replay must know of a protocol: where a request ends, its login, and how it says no.

A report holds stand-ins for nonces and digests, so a replay has a password of its own. It greets
with the recorded stand-in, and checks each login against that.
"""

from hashlib import md5, sha256
import re

PASSWORD = "replayed"
USERNAME = "replay"


class Dialect:
    """One instance serves one connection. This one knows no protocol, and answers nothing new."""

    password = PASSWORD
    username = None
    # One whole request.
    frame = rb".+"
    # The reply to a request that the report does not hold.
    refusal = b""

    def __init__(self, link):
        self.link = link
        self.logged_in = False
        # Everything that has been sent on this connection, which takes in any nonce.
        self.said = b""

    def split(self, data):
        """Return the whole requests in some bytes, and what is left over."""
        matches = list(re.finditer(self.frame, data, re.DOTALL))
        return [match[0] for match in matches], data[matches[-1].end() :] if matches else data

    def key(self, request):
        """Return a request without whatever differs from one time to the next."""
        return request.strip(b"\r\n")

    def challenge(self, request):
        """Return the refusal of a wrong login, or None to go on."""
        return

    def answer(self, request, exchange, history):
        """Return the reply. `exchange` is the recorded one, if there is any."""
        return exchange.reply if exchange else self.refusal

    def _nonce(self, pattern):
        found = re.search(pattern, self.said, re.IGNORECASE)
        return found[1].decode("latin-1") if found else None


def _hex(method, text):
    return method(text.encode()).hexdigest().encode()


class PJLink(Dialect):
    frame = rb"[^\r]*\r"

    def key(self, request):
        return re.sub(rb"^[0-9a-f]{32,}", b"", request).strip()

    def challenge(self, request):
        token = self._nonce(rb"PJLINK +1 +([!-~]+)")
        if self.logged_in or not token or request == b"PJLINK 2\r":
            return None
        if theirs := self._nonce(rb"PJLINK 2 (\w{32})"):
            ours = request[:32] if re.match(rb"[0-9a-f]{32}", request) else b"0"
            right = ours + _hex(sha256, f"{int(theirs, 16) ^ int(ours, 16):032x}{self.password}")
        else:
            right = _hex(md5, token + self.password)
        uses_sha256 = any(re.match(rb"\w{96}", e.request or b"") for e in self.link.exchanges)
        self.logged_in = request.startswith(right) and bool(theirs) == uses_sha256
        return None if self.logged_in else b"PJLINK ERRA\r"

    def answer(self, request, exchange, history):
        if exchange:
            return exchange.reply
        name = self.key(request)[:6]
        return name + b"=ERR1\r" if name.startswith(b"%") else b"PJLINK ERRA\r"


class Adcp(Dialect):
    frame = rb"[^\n]*\n"
    refusal = b"err_cmd\r\n"

    def key(self, request):
        return re.sub(rb"^[0-9a-f]{64}", b"login", request).strip()

    def challenge(self, request):
        if self.link.kind == "serial" or self.logged_in:
            return None
        nonce = self._nonce(rb"^([0-9a-f]+)\r")
        self.logged_in = not nonce or request.strip() == _hex(sha256, nonce + self.password)
        return None if self.logged_in else b"err_auth\r\n"


class Nec(Dialect):
    def split(self, data):
        requests = []
        while len(data := data.lstrip(bytes(range(4, 256)))) > 5:
            size = 6 + int.from_bytes(data[3:5]) % 4096
            if size <= len(data) and sum(data[: size - 1]) % 256 == data[size - 1]:
                requests.append(data[:size])
                data = data[size:]
            elif len(data) < size < 64:
                break
            else:
                data = data[1:]
        return requests, data

    def key(self, request):
        return request[:2] + request[5:-1]

    def answer(self, request, exchange, history):
        if exchange:
            return exchange.reply
        sample = next((e.reply for e in history if len(e.reply) > 5), b"\0\0\1\0")
        frame = bytes([request[0] + 0xA0, request[1], sample[2], sample[3] & 0xF0, 2, 0, 0])
        return frame + bytes([sum(frame) % 256])


class Epson(Dialect):
    frame = rb"ESC/VP\.net.{5}(?:\0|\x01.{18})|(?!ESC/VP)[^\r]*\r"

    def key(self, request):
        return b"CONNECT" if request.startswith(b"ESC/VP") else request.strip()

    def challenge(self, request):
        needed = any(
            re.match(rb"(?s)ESC/VP.{9}\x01", e.request or b"") for e in self.link.exchanges
        )
        if not (needed and request.startswith(b"ESC/VP")):
            return None
        if request[18:].rstrip(b"\0") == self.password.encode():
            return None
        return b"ESC/VP.net\x10\x03\0\0" + (b"\x43\0" if request[15] else b"\x41\0")

    def answer(self, request, exchange, history):
        return exchange.reply if exchange else b"ERR\r:" if self.key(request) else b":"


class Panasonic(Dialect):
    username = USERNAME
    frame = rb"\x02[^\x02\x03]*\x03|\A[^\x02\r]*\r"

    def key(self, request):
        return re.sub(rb"(?i)^(?:[0-9a-f]{64}|[0-9a-f]{32})", b"", request)

    def challenge(self, request):
        if not (nonce := self._nonce(rb"NTCONTROL +[12] +(\w+)")):
            return None
        method = sha256 if self._nonce(rb"NTCONTROL +(\d)") == "2" else md5
        right = _hex(method, f"{self.username}:{self.password}:{nonce}")
        return None if request.lower().startswith(right) else b"ERRA\r"

    def answer(self, request, exchange, history):
        if exchange:
            return exchange.reply
        return b"\x02ER401\x03" if request.startswith(b"\x02") else b"00ER401\r"


class Benq(Dialect):
    frame = rb"\*[^*#]*#"
    refusal = b"*Unsupported item#\r\n"


class Optoma(Dialect):
    frame = rb"~[^~\r]*\r"
    refusal = b"F\r"


class Sdcp(Dialect):
    password = "PLAY"
    frame = rb"\x02\x0a.{7}(?:\0|\x02..)|\xa9.{6}\x9a"

    def key(self, request):
        return request if request[0] == 0xA9 else request[6:]

    def challenge(self, request):
        community = self.password.encode() if self.link.login else b"SONY"
        if request[0] == 0xA9 or request[2:6] == community:
            return None
        return request[:6] + b"\0" + request[7:9] + b"\x02\x02\x01"

    def answer(self, request, exchange, history):
        if request[0] == 0xA9:
            return exchange.reply if exchange else bytes.fromhex("a9 0101 03 0000 03 9a")
        if exchange:
            return exchange.reply.replace(exchange.request[:6], request[:6])
        return request[:6] + b"\0" + request[7:9] + b"\x02\x01\x01"


class Jvc(Dialect):
    # The handshake has no terminator, and comes in one piece.
    frame = rb"PJREQ.*|[!?]\x89\x01[^\n]*\n"

    def key(self, request):
        return b"PJREQ" if request.startswith(b"PJREQ") else request

    def challenge(self, request):
        logins = [e for e in self.link.exchanges if b"PJACK" in e.reply and e.request]
        if not (logins and request.startswith(b"PJREQ")):
            return None
        secret = logins[-1].request[6:]
        if len(secret) == 64:
            right = _hex(sha256, f"{self.password}JVCKWPJ")
        else:
            right = self.password.encode() if secret else b""
        return None if request[6:].rstrip(b"\0") == right else b"PJNAK"


class Crestron(Dialect):
    def split(self, data):
        frames = []
        while len(data) >= 3 and len(data) >= (size := 3 + int.from_bytes(data[1:3])):
            frames.append(data[:size])
            data = data[size:]
        return frames, data

    def answer(self, request, exchange, history):
        heard = [frame for e in history for frame in self.split(e.reply)[0]]
        if not any(frame[0] in (0x02, 0x05, 0x0E) for frame in heard):
            return exchange.reply if exchange else b""
        if request[0] == 0x05 and request[6:8] in (b"\x03\x1e", b"\x03\0"):
            # A projector may tell its state once, and push the rest. The later of two joins holds.
            joins = [frame for frame in heard if frame[0] == 0x05 and frame[6:7] != b"\x03"]
            return b"".join(list(dict.fromkeys(joins[::-1]))[::-1])
        kind = {0x01: 0x02, 0x0D: 0x0E}.get(request[0])
        return next((frame for frame in reversed(heard) if frame[0] == kind), b"")


DIALECTS = {
    "pjlink": PJLink,
    "sony_adcp": Adcp,
    "nec": Nec,
    "epson": Epson,
    "panasonic": Panasonic,
    "benq": Benq,
    "optoma": Optoma,
    "sony_sdcp": Sdcp,
    "jvc": Jvc,
    "crestron": Crestron,
}
