"""Calls as lines that a person can read. docs/reports.md has the grammar."""

from collections.abc import Callable
import re

from .calls import CLOSED, CUT, OPENED, RECEIVED, SENT, Call, Channel, Shelf

_WORDS = {OPENED: "open", CLOSED: "closed", CUT: "cut"}
_PRINTABLE = re.compile(rb"[ -~\t\r\n]")
_FRAMED_TEXT = re.compile(rb"(?:\x02[ -~]*\x03|[ -~\t\r\n])*+")
# Whatever JSON would not show as it is, the separator, and text that looks like an escape.
_ESCAPED = re.compile(rb"[^ -{}~\t\r\n]|<(?=[0-9A-F]{2}>)")


def is_text(data: bytes, request: bytes = b"") -> bool:
    """Whether bytes read best as text. A reply to text may have some noise in it."""
    if _FRAMED_TEXT.fullmatch(data):
        return True
    share = len(_PRINTABLE.findall(data)) / len(data)
    return share >= (0.5 if request and is_text(request) else 0.9)


def as_text(data: bytes) -> str:
    """Return text as it is, with each other byte written as in `<02>`."""
    return _ESCAPED.sub(lambda odd: b"<%02X>" % odd[0][0], data).decode()


def as_hex(data: bytes) -> str:
    """Return bytes as the makers' manuals write them."""
    return data.hex(" ").upper()


def line(call: Call, channel: Channel, now: float, clean: Callable[[str], str]) -> str:
    """Return one channel's part in a call. `clean` takes the secrets out of its name and error."""
    parts, request, since, named = [], b"", 0, call.shelf is Shelf.COMMAND
    for event in call.events:
        if event.channel != channel:
            continue
        if event.kind not in (SENT, RECEIVED):
            parts.append(_WORDS[event.kind])
            request = b""
        else:
            text = is_text(event.data, request if event.kind == RECEIVED else b"")
            shown = f" {as_text(event.data)}" if text else f"x {as_hex(event.data)}"
            waited = f"{event.milliseconds - since}ms " if event.milliseconds > since else ""
            parts.append(f">{shown}" if event.kind == SENT else f"{waited}<{shown}")
            if event.kind == SENT:
                request, named = event.data, named or not text
        since = event.milliseconds
    head = f"-{max(now - call.began, 0):.1f}s {call.power or 'unknown'}"
    if call.shelf in (Shelf.COMMAND, Shelf.UNASKED, Shelf.INTERRUPTED):
        head += f" {call.shelf.name.lower()}"
    # A question in text names itself.
    if call.name and (named or not parts):
        head += f" ({as_text(clean(call.name).encode())})"
    if call.error and call.shelf is not Shelf.INTERRUPTED:
        parts.append(f"! {as_text(clean(call.error).encode())}")
    return " | ".join([head, *parts])
