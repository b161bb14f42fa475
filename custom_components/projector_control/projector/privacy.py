"""What a driver declares about the secrets in its bytes. `redaction.py` does the replacing."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
import re


class Secret(Enum):
    """What kind of thing a secret is, which decides its stand-in and where else it is sought."""

    # A password, user name or community.
    LOGIN = auto()
    # A nonce or a digest.
    TOKEN = auto()
    # A name, a location or an address.
    NAME = auto()
    # What an owner may have called an input or a memory. "HDMI 1" is left as it is.
    LABEL = auto()
    # Text that could hold anything. It is replaced where it stands, and not sought elsewhere.
    FREE_TEXT = auto()
    SERIAL = auto()
    # A big-endian integer.
    BINARY_SERIAL = auto()
    MAC = auto()
    BINARY_MAC = auto()


@dataclass(frozen=True, slots=True)
class Span:
    """Where a secret lies in a request or a reply."""

    kind: Secret
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Rule:
    """A regular expression whose groups are secrets. It ignores case, and `.` is any byte."""

    kind: Secret
    pattern: bytes
    # For a reply that does not name its question: a pattern for the request.
    after: bytes | None = None
    # It reads requests, and not replies.
    sent: bool = False

    def find(self, data: bytes) -> Iterator[Span]:
        """Yield each group of each match."""
        for match in re.finditer(self.pattern, data, re.IGNORECASE | re.DOTALL):
            for group, text in enumerate(match.groups(), 1):
                if text:
                    yield Span(self.kind, *match.span(group))

    def follows(self, request: bytes) -> bool:
        """Whether this is a request that `after` names."""
        return bool(self.after and re.search(self.after, request, re.IGNORECASE | re.DOTALL))


class Privacy:
    """Finds a protocol's secrets in what crossed a link, however damaged or cut short that is.

    Override the methods for what a pattern cannot do, such as a length field or a checksum.
    """

    def __init__(self, *rules: Rule, harmless: bytes = b"", named: tuple[str, ...] = ()) -> None:
        """Take a pattern for refusals and the like, and the keys whose choices an owner names."""
        self._rules = rules
        self._harmless = harmless
        self.named = named

    def in_request(self, request: bytes) -> Iterator[Span]:
        """Yield the secrets in what was sent."""
        for rule in self._rules:
            if rule.sent:
                yield from rule.find(request)

    def in_reply(self, reply: bytes, request: bytes) -> Iterator[Span]:
        """Yield the secrets in what arrived after a request, which may be empty."""
        for rule in self._rules:
            if not rule.sent and (rule.after is None or rule.follows(request)):
                for span in rule.find(reply):
                    text = reply[span.start : span.end].strip(b"\0 ")
                    if not re.fullmatch(self._harmless, text, re.IGNORECASE):
                        yield span

    def asks_for_a_secret(self, request: bytes) -> bool:
        """Whether a late reply to this request could be a secret that nothing marks as one."""
        return any(rule.follows(request) for rule in self._rules)

    def mend(self, original: bytes, replaced: bytes) -> bytes:
        """Return bytes that have had stand-ins put in, with their checksums right again."""
        return replaced
