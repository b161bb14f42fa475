"""Stand-ins for secrets. Each has its secret's length and shape, and tells nothing else of it."""

from collections.abc import Iterator
from ipaddress import ip_address
import json
import re
from urllib.parse import quote

from .privacy import Secret, Span

# A secret of this length is sought inside other words too.
_DISTINCTIVE = 6
_WORD = re.compile(rb"[0-9A-Za-z\x80-\xff]+")
_BETWEEN_WORDS = rb"(?:%20|[^0-9A-Za-z\x80-\xff\r\n]){0,3}"
_ALONE = rb"(?<![0-9A-Za-z])(?:%s)(?![0-9A-Za-z])"
# What factories call inputs and memories.
_PLAIN_LABEL = re.compile(
    rb"(?:(?:hdmi|computer|pc|rgb|vga|video|composite|component|comp|ypbpr|ycbcr|dvi|sdi|bnc|dp"
    rb"|display|port|hdbaset|hdbt|digital|link|analog|usb|lan|network|wireless|hd|storage|internal"
    rb"|viewer|screen|mirroring|miracast|player|sd|spotlight|whiteboard|home|slot|option|input|in"
    rb"|source|lens|memory|picture|user|custom|mhl|type|3g|[a-dis](?![a-z])|\d{1,2}(?!\d))"
    rb"|[ /()^_.:,-])*+",
    re.IGNORECASE,
)
# What has the look of a secret, in anyone's text.
_LOOKS = (
    (Secret.TOKEN, rb"([0-9a-f]{32,})"),
    (Secret.MAC, rb"(?<![0-9a-f])([0-9a-f]{1,2}(?:[:-][0-9a-f]{1,2}){5})(?![0-9a-f:-])"),
    (Secret.MAC, rb"\b([0-9a-f]{4}\.[0-9a-f]{4}\.[0-9a-f]{4}|(?=\d*[a-f])[0-9a-f]{12})\b"),
    (Secret.NAME, rb"\b[a-z][a-z0-9+]{1,9}://([^\s\"'<>]+)"),
    (Secret.NAME, rb"(?<![\w.+-])([\w.+-]+@[\w-]+(?:\.[\w-]+)+)"),
    # A host name. Epson's protocol has the look of one.
    (
        Secret.NAME,
        rb"(?<![\w.-])(?<!ESC/)([\w-]+(?:\.[\w-]+)*\.(?:local|lan|internal|com|net|org|edu))\b",
    ),
    (Secret.FREE_TEXT, rb"<title>([^<]+)"),
    (Secret.NAME, rb"(?<![\w.-])([\w.-]+) login:"),
    (
        Secret.SERIAL,
        rb"(?<![a-z])(?:serial[ _-]?(?:number|num|no)?|s/n|sn|uuid)\.?\"? ?[:=#] ?\"?([\w-]+)",
    ),
    (
        Secret.NAME,
        rb"(?<![a-z])(?<!model[ _-])(?:(?:host|user|device|projector)?name|location|realm|ssid)"
        rb"\"? ?[:=] ?\"?(?!esc/vp21)([^\0\r\n\"<>#,;&]+)",
    ),
    (Secret.LOGIN, rb"(?<![a-z])(?:password|community|psk|nonce)\"? ?[:=] ?\"?([^\0\s\"<>#,;&]+)"),
)
# Optoma writes underscores. No address begins with a zero octet, and a firmware version may.
_IPV4 = re.compile(rb"(?<![\d.])(?!0+[._])\d{1,3}([._])\d{1,3}\1\d{1,3}\1\d{1,3}(?!\d|\.\d)")
_IPV6 = re.compile(rb"(?<![0-9A-Fa-f])[0-9A-Fa-f]{0,4}(?::[0-9A-Fa-f]{0,4}){2,7}")


class StandIns:
    """The secrets of one report. The same secret gets the same stand-in wherever it is."""

    def __init__(self) -> None:
        """Know no secret yet."""
        self._numbers: dict[bytes, int] = {}
        self._sought: dict[bytes, tuple[Secret, bytes]] = {}
        self._binary: dict[bytes, bytes] = {}
        self._whole: dict[bytes, Secret] = {}
        # Replacing these would only show that a secret is one of them.
        self._public = {b"projector", b"display", b"default", b"none"}

    def publish(self, text: str | None) -> None:
        """Take a make, model or version that no secret of the same spelling should blot out."""
        if text:
            self._public |= {_plain(text.encode()), _plain(text.partition("-")[2].encode())}

    def learn(self, kind: Secret, secret: bytes) -> None:
        """Seek a secret from now on, in each form that it may take."""
        if kind is Secret.BINARY_MAC:
            kind, secret = Secret.MAC, secret.hex().encode()
        elif kind is Secret.BINARY_SERIAL:
            kind, secret = Secret.SERIAL, b"%d" % int.from_bytes(secret)
        secret = secret.strip(b'\0 "')
        plain = _plain(secret)
        if kind is Secret.MAC and (mac := _mac_bytes(secret)):
            self._learn_mac(mac)
        elif kind is Secret.FREE_TEXT or _is_plain_label(kind, secret) or plain in self._public:
            return
        elif len(set(secret)) > 1 and len(secret) >= (4 if secret.isdigit() else 3):
            self._learn_text(kind, secret)

    def find(self, data: bytes) -> Iterator[Span]:
        """Yield whatever looks like a secret, though nothing says that it is one."""
        for kind, pattern in _LOOKS:
            for match in re.finditer(pattern, data, re.IGNORECASE):
                if _plain(match[1]) not in self._public:
                    yield Span(kind, *match.span(1))
        for match in _IPV4.finditer(data):
            if _plain(match[0]) not in self._public:
                yield Span(Secret.NAME, *match.span())
        for match in _IPV6.finditer(data):
            if len(match[0]) > 4 and _packed_address(match[0]):
                yield Span(Secret.NAME, *match.span())

    def replace(self, data: bytes, spans: list[Span], *, is_piece: bool = False) -> bytes:
        """Replace these spans and every known secret. A piece may begin or end inside one."""
        result = bytearray(data)
        found = [(span.start, self.of(span.kind, data[span.start : span.end])) for span in spans]
        sought = [
            (match.start(), self._shaped(kind, match[0], secret))
            for pattern, (kind, secret) in self._sought.items()
            for match in re.finditer(pattern, data, re.IGNORECASE)
        ]
        sought += [
            (match.start(), stand_in)
            for secret, stand_in in self._binary.items()
            for match in re.finditer(re.escape(secret), data)
        ]
        # The longest goes last, and what a protocol has pointed out goes over what was sought.
        for group in (self._fragments(data) if is_piece else [], sought, found):
            for start, stand_in in sorted(group, key=lambda item: len(item[1])):
                for at, byte in enumerate(stand_in, start):
                    if byte != data[at] or (group is found and chr(byte).isalnum()):
                        result[at] = byte
        return bytes(result)

    def of(self, kind: Secret, secret: bytes) -> bytes:
        """Return the stand-in for one secret."""
        if _is_plain_label(kind, secret) or not any(secret):
            return secret
        if kind is Secret.BINARY_MAC:
            return self._mac(secret)[: len(secret)].ljust(len(secret), b"\0")
        if kind is Secret.BINARY_SERIAL:
            digits = self.of(Secret.SERIAL, b"%d" % int.from_bytes(secret))
            return (int(digits) % (1 << 8 * len(secret))).to_bytes(len(secret))
        return self._shaped(kind, secret, secret)

    def _shaped(self, kind: Secret, text: bytes, secret: bytes) -> bytes:
        """Return the stand-in for a secret, as it is spelled in `text`."""
        if kind is Secret.LOGIN:
            return re.sub(rb"[^\0]", b"y" if text.lower().strip(b"x\0") == b"" else b"x", text)
        if kind is Secret.TOKEN:
            return _WORD.sub(lambda word: b"0" * len(word[0]), text)
        if kind is Secret.MAC and (mac := _mac_bytes(text)):
            return _spell_like(text, self._mac(mac))
        number = self._number(_plain(secret))
        while (shaped := _shape(text, number)) == text and _WORD.search(text):
            number += 1
        return shaped

    def _number(self, secret: bytes) -> int:
        return self._numbers.setdefault(secret, len(self._numbers) + 1)

    def _mac(self, mac: bytes) -> bytes:
        number = self._number(mac) % 15 + 1
        # Locally administered, and no byte needs two digits: BenQ drops leading zeros.
        return bytes([2, 0, 0, 0, 1 if mac == bytes([2, 0, 0, 0, 0, number]) else 0, number])

    def _learn_mac(self, mac: bytes) -> None:
        if len(set(mac)) == 1:
            return
        self._binary[mac] = self._mac(mac)
        self._binary[mac[::-1]] = self._mac(mac)[::-1]
        pairs = [b"0?%x" % byte if byte < 16 else b"%x" % byte for byte in mac]
        self._sought[rb"[:. _-]?".join(pairs)] = (Secret.MAC, mac)
        self._whole[mac.hex().encode()] = self._whole[mac.hex(":").encode()] = Secret.TOKEN
        # Factory names end in the last three bytes.
        if len(set(tail := mac[3:].hex().encode())) > 2:
            self._sought[tail] = (Secret.TOKEN, tail)

    def _learn_text(self, kind: Secret, secret: bytes) -> None:
        forms = {secret}
        try:
            text = secret.decode()
        except UnicodeDecodeError:
            text = secret.decode("latin-1")
        for encoding in ("utf-8", "latin-1", "shift_jis"):
            forms.add(text.encode(encoding, errors="replace"))
        forms |= {json.dumps(text)[1:-1].encode(), quote(text, safe="").encode()}
        for form in forms:
            words = _WORD.findall(form)
            if len(b"".join(words)) >= _DISTINCTIVE and kind is not Secret.LOGIN:
                pattern = _BETWEEN_WORDS.join(map(re.escape, words))
            elif form.strip(b"?"):
                pattern = re.escape(form)
            else:
                continue
            self._sought[pattern if len(form) >= _DISTINCTIVE else _ALONE % pattern] = (
                kind,
                secret,
            )
        if len(secret) >= _DISTINCTIVE:
            self._whole[secret.lower()] = kind
            self._sought[secret.hex().encode()] = (Secret.TOKEN, secret)
            self._sought[re.escape(text.encode("utf-16-le")[:-1])] = (kind, secret)
        if packed := _packed_address(secret):
            self._binary[packed] = bytes(len(packed))
        elif kind is Secret.SERIAL and secret.isdigit() and 0xFFFF < int(secret[:11]) < 2**32:
            packed = int(secret).to_bytes(4)
            self._binary[packed] = stand_in = self.of(Secret.BINARY_SERIAL, packed)
            self._binary[packed[::-1]] = stand_in[::-1]

    def _fragments(self, data: bytes) -> list[tuple[int, bytes]]:
        """Find the start of a secret at the end of the data, and its end at the start."""
        found, lowered = [], data.lower()
        for secret, kind in self._whole.items():
            for length in range(4, len(secret)):
                if lowered.endswith(secret[:length]):
                    found.append((len(data) - length, self._shaped(kind, data[-length:], secret)))
                if lowered.startswith(secret[-length:]):
                    found.append((0, self._shaped(kind, data[:length], secret)))
        for secret, stand_in in self._binary.items():
            for length in range(3, len(secret)):
                if data.startswith(secret[-length:]):
                    found.append((0, stand_in[-length:]))
        return found


def _plain(text: bytes) -> bytes:
    return b"".join(_WORD.findall(text)).lower()


def _is_plain_label(kind: Secret, text: bytes) -> bool:
    return kind is Secret.LABEL and _PLAIN_LABEL.fullmatch(text.strip(b"\0")) is not None


def _shape(text: bytes, number: int) -> bytes:
    """Return X, x and 0 for letters and digits, with the number in the last place."""
    shaped = bytearray(re.sub(rb"[a-z\x80-\xff]", b"x", re.sub(rb"[A-Z]", b"X", text)))
    shaped = bytearray(re.sub(rb"\d", b"0", shaped))
    if text.isdigit():  # It stays a number of as many digits.
        shaped[0] = ord("9")
    if places := [word.end() - 1 for word in _WORD.finditer(shaped)]:
        first, count = {b"X": (b"A", 26), b"x": (b"a", 26)}.get(
            bytes([shaped[places[-1]]]), (b"1", 9)
        )
        shaped[places[-1]] = first[0] + (number - 1) % count
    return bytes(shaped)


def _mac_bytes(text: bytes) -> bytes | None:
    groups = re.findall(rb"[0-9A-Fa-f]+", text)
    digits = b"".join(group.zfill(2) for group in groups)
    if len(digits) != 12 or re.search(rb"[G-Zg-z\x80-\xff]", text):
        return None
    return bytes.fromhex(digits.decode())


def _spell_like(text: bytes, mac: bytes) -> bytes:
    digits = mac.hex().encode()
    if not re.search(rb"[a-f]", text):
        digits = digits.upper()

    def respell(group: re.Match[bytes]) -> bytes:
        nonlocal digits
        size = max(len(group[0]), 2)
        taken, digits = digits[:size], digits[size:]
        return taken[-len(group[0]) :]

    return re.sub(rb"[0-9A-Fa-f]+", respell, text)


def _packed_address(text: bytes) -> bytes | None:
    try:
        return ip_address(text.decode().partition("%")[0]).packed
    except ValueError:
        return None
