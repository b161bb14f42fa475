"""Takes the secrets out of recorded calls, and out of the text that goes with them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
import re
from typing import Any
from urllib.parse import unquote

from .calls import OPENED, RECEIVED, SENT, Call, Channel, Event, Shelf
from .driver import Target
from .model import Key, Values
from .privacy import Privacy, Rule, Secret, Span
from .profile import Profile
from .stand_ins import StandIns

# For how many seconds after a question went unanswered its reply may still turn up.
LATE = 60
RAW_COMMAND = "send_command"

_IDENTITY = {
    "name": Secret.NAME,
    "serial": Secret.SERIAL,
    "mac": Secret.MAC,
    "info": Secret.FREE_TEXT,
}
_BINARY = (Secret.BINARY_MAC, Secret.BINARY_SERIAL)
_PRIVATE_KEYS = (Key.PROJECTOR_NAME, Key.LOCATION)
# A user's own command can be about anything, in words that no protocol's rules know.
_DELICATE = re.compile(
    rb"(?i)(?:pass|pwd|psk|pin\b|(?<!model)name|locat|addr|serial|commun|user_|ssid|auth)\w*(.*)",
    re.DOTALL,
)
_EVERYTHING = Rule(Secret.FREE_TEXT, rb"(.+)")
_SERIAL_LIKE = Rule(Secret.SERIAL, rb"(?<![0-9a-z])(?:ok)?((?=(?:[a-z]*\d){5})[0-9a-z]{6,})")


@dataclass(slots=True)
class _Piece:
    """A request or a reply, and the secrets in it."""

    event: Event
    call: Call
    privacy: Privacy
    # For a reply, the request before it in the same call and on the same connection.
    request: bytes
    spans: list[Span] = field(default_factory=list)


class Redactor:
    """Show it everything first, since a secret that one place gives away is sought in all."""

    def __init__(self) -> None:
        """Know no secret yet."""
        self._stand_ins = StandIns()
        self._pieces: list[_Piece] = []
        self._secrets: list[tuple[Secret, bytes]] = []
        # Stand-ins for whole texts, which may be too short or too common to be sought.
        self._texts: dict[str, Secret] = {}

    def see_target(self, target: Target, label: str | None = None) -> None:
        """Take note of an address and a login, and of the name of the protocol that uses them."""
        for word in (label or "").split():
            self._stand_ins.publish(word)
        self.see(Secret.LOGIN, target.password)
        self.see(Secret.LOGIN, target.username)
        if host := target.host:
            self.see(Secret.NAME, host)
            self.see(Secret.NAME, host.partition("%")[0])
            if not host[-1].isdigit() and ":" not in host:
                self.see(Secret.NAME, host.partition(".")[0])
        if device := target.device:
            self.see(Secret.NAME, device)
            # A bridge's URL can hold a login, a host and keys.
            for part in re.findall(r"(?:^|[:@=/])([^:@=/?&\[\]]{5,})", device.partition("://")[2]):
                self.see(Secret.NAME, unquote(part))

    def see_profile(self, profile: Profile, named: Sequence[str] = ()) -> None:
        """Take note of who the projector is, and of what its owner calls the `named` choices."""
        identity = profile.identity
        for public in (identity.manufacturer, identity.model, identity.firmware):
            if public and not re.match(r"(?:10|127|172|192)(?:\.\d+){3}", public):
                self._stand_ins.publish(public)
        for part, kind in _IDENTITY.items():
            self.see(kind, getattr(identity, part))
        for key in named:
            for choice in profile.features[key].choices if key in profile.features else ():
                for label in (choice.label, *choice.aliases):
                    if label != choice.value:
                        self.see(Secret.LABEL, label)
                        self._texts.setdefault(label, Secret.LABEL)

    def see_values(self, values: Values) -> None:
        """Take note of the values that are an owner's own words."""
        for key in _PRIVATE_KEYS:
            if isinstance(value := values.get(key), str):
                self.see(Secret.NAME, value)

    def see(self, kind: Secret, secret: str | None) -> None:
        """Take note of one secret."""
        if secret:
            self._secrets.append((kind, secret.encode(errors="replace")))

    def see_calls(self, calls: Sequence[Call], channel: Channel, privacy: Privacy) -> None:
        """Take note of one channel's part in some calls. `finish` changes them in place."""
        pieces = list(_pieces(calls, channel, privacy))
        for piece in pieces:
            data = piece.event.data
            if piece.event.kind == SENT:
                piece.spans += privacy.in_request(data)
            else:
                piece.spans += privacy.in_reply(data, piece.request)
            if piece.call.name == RAW_COMMAND:
                piece.spans += _in_raw_command(piece)
        for first, second in pairwise(pieces):
            if not second.request:
                self._join(first, second)
        # On a serial line, the rest of a reply can arrive after the next request too.
        for first, second in pairwise(piece for piece in pieces if piece.event.kind == RECEIVED):
            if second.request and channel.kind == "serial":
                self._join(first, second)
        _suspect_late_replies(pieces)
        self._pieces += pieces
        for call in calls:
            key, _, value = call.name.partition("=")
            self.see_values({key: value})

    def finish(self) -> None:
        """Replace the secrets in all calls."""
        stand_ins = self._stand_ins
        for kind, secret in self._secrets:
            stand_ins.learn(kind, secret)
        for piece in self._pieces:
            data = piece.event.data
            if piece.event.kind == RECEIVED or piece.call.name == RAW_COMMAND:
                piece.spans += [
                    span
                    for span in stand_ins.find(data)
                    if not any(s.start <= span.start < s.end for s in piece.spans)
                ]
            for span in piece.spans:
                if span.kind is not Secret.TOKEN:
                    stand_ins.learn(span.kind, data[span.start : span.end])
        done: dict[tuple[bytes, bool, tuple[Span, ...]], bytes] = {}
        for piece in self._pieces:
            data, is_reply = piece.event.data, piece.event.kind == RECEIVED
            # A long history repeats itself.
            if (key := (data, is_reply, tuple(piece.spans))) not in done:
                replaced = stand_ins.replace(data, piece.spans, is_piece=is_reply)
                done[key] = piece.privacy.mend(data, replaced)
            piece.event.data = done[key]

    def text(self, text: str, kind: Secret | None = None) -> str:
        """Return text without secrets, or with a `kind`, the stand-in for the whole of it."""
        data = text.encode(errors="replace")
        kind = kind or self._texts.get(text)
        spans = [Span(kind, 0, len(data))] if kind else list(self._stand_ins.find(data))
        return self._stand_ins.replace(data, spans).decode(errors="replace")

    def tree(self, item: Any, name: object = None) -> Any:
        """Return JSON values without secrets. The names of fields are ours, and stay."""
        if isinstance(item, dict):
            return {str(key): self.tree(part, key) for key, part in item.items()}
        if isinstance(item, list | tuple):
            return [self.tree(part) for part in item]
        if not isinstance(item, str):
            return item
        if name in ("key", "kind"):
            return str(item)
        return self.text(item, Secret.NAME if name in _PRIVATE_KEYS else _IDENTITY.get(str(name)))

    def _join(self, first: _Piece, second: _Piece) -> None:
        """Find the secrets in a reply that ended, or began, after its call had given up."""
        if second.event.kind != RECEIVED or second.call is first.call:
            return
        if second.call.began - first.call.began > LATE:
            return
        is_request = first.event.kind == SENT
        start, request = (
            (b"", first.event.data) if is_request else (first.event.data, first.request)
        )
        if not (is_request or first.call.error or first.call.shelf is Shelf.UNASKED):
            return
        # An earlier connection's reply cannot arrive on a new one.
        if second.call.events[0].kind == OPENED and second.event.channel.kind != "serial":
            return
        whole, cut = start + second.event.data, len(start)
        for span in first.privacy.in_reply(whole, request):
            if span.end > cut and (span.start < cut or not second.request):
                self._secrets.append((span.kind, whole[span.start : span.end]))
                keeps_kind = span.start >= cut or span.kind in _BINARY
                kind = span.kind if keeps_kind else Secret.FREE_TEXT
                second.spans.append(Span(kind, max(span.start - cut, 0), span.end - cut))
            if span.start < cut < span.end and span.kind not in _BINARY:
                first.spans.append(Span(Secret.FREE_TEXT, span.start, cut))


def _pieces(calls: Sequence[Call], channel: Channel, privacy: Privacy) -> Iterator[_Piece]:
    for call in calls:
        request = b""
        for event in call.events:
            if event.channel != channel:
                continue
            if event.kind in (SENT, RECEIVED):
                yield _Piece(event, call, privacy, request)
            if event.kind in (SENT, OPENED):
                request = event.data


def _in_raw_command(piece: _Piece) -> Iterator[Span]:
    if piece.event.kind == SENT:
        if delicate := _DELICATE.search(piece.event.data):
            yield Span(Secret.FREE_TEXT, *delicate.span(1))
    elif _DELICATE.search(piece.request) and not piece.spans:
        yield from _EVERYTHING.find(piece.event.data)


def _suspect_late_replies(pieces: Sequence[_Piece]) -> None:
    """Where a secret was asked for in vain, take any serial number nearby for the answer."""
    lost = [
        piece.call.began
        for piece, following in zip(pieces, [*pieces[1:], None], strict=False)
        if piece.event.kind == SENT
        and piece.privacy.asks_for_a_secret(piece.event.data)
        and not (following and following.event.kind == RECEIVED and following.spans)
        and (
            piece.call.shelf in (Shelf.TROUBLE, Shelf.INTERRUPTED)
            or not (following and following.event.kind == RECEIVED)
        )
    ]
    for piece in pieces if lost else ():
        stray = piece.call.shelf in (Shelf.TROUBLE, Shelf.UNASKED) or not piece.request
        soon = any(0 <= piece.call.began - asked <= LATE for asked in lost)
        if piece.event.kind == RECEIVED and not piece.spans and (stray or soon):
            piece.spans += _SERIAL_LIKE.find(piece.event.data)
