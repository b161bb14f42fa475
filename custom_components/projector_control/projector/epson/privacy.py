"""Where ESC/VP21, ESC/VP.net and Epson's web control carry secrets."""

from collections.abc import Iterator
import re

from ..model import Key
from ..privacy import Privacy, Rule, Secret, Span

# The count of the headers that follow. Each has an ID, an attribute and 16 bytes.
_MESSAGE = re.compile(rb"ESC/VP\.net.{5}(.)", re.DOTALL)
_HEADER = 18
_HEADER_KINDS = {1: Secret.LOGIN, 2: Secret.LOGIN, 3: Secret.NAME}
# By web, the value comes bare after the status, or as the `reply` of a JSON object.
_WEB_VALUE = rb'(?:^200\n(?![{<]|\w+=)|"reply" *: *"(?:\w+=)?)([^"\r\n]+)'
_SOURCE_NAME = re.compile(rb"\S+ +(\S+)")


class _EpsonPrivacy(Privacy):
    def in_request(self, request: bytes) -> Iterator[Span]:
        """Yield the password and the name in the headers of ESC/VP.net."""
        for message in _MESSAGE.finditer(request):
            end = min(message.end() + message[1][0] * _HEADER, len(request))
            for at in range(message.end(), end - 2, _HEADER):
                if kind := _HEADER_KINDS.get(request[at]):
                    yield Span(kind, at + 2, min(at + _HEADER, end))

    def in_reply(self, reply: bytes, request: bytes) -> Iterator[Span]:
        """Yield the headers, the serial number, and the names in a list of sources."""
        yield from self.in_request(reply)
        for span in super().in_reply(reply, request):
            if span.kind is Secret.LABEL:
                names = _SOURCE_NAME.finditer(reply, span.start, span.end)
                yield from (Span(Secret.LABEL, *name.span(1)) for name in names)
            else:
                yield span


PRIVACY = _EpsonPrivacy(
    Rule(Secret.SERIAL, rb'SNO *= *([^\r\n:"]+)'),
    Rule(Secret.SERIAL, _WEB_VALUE, after=rb"^GET .*SNO"),
    Rule(Secret.SERIAL, rb"(?<![^\r\n:])([^\r\n:=]+)(?![^\r\n:])", after=rb"^SNO"),
    Rule(Secret.LABEL, rb'SOURCELISTA? *= *([^\r\n"]+)'),
    Rule(Secret.LABEL, _WEB_VALUE, after=rb"^GET .*SOURCELIST"),
    harmless=rb"ERR",
    named=(Key.INPUT,),
)
