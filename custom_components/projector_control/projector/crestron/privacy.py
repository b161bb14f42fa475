"""Where CIP carries secrets: in serial joins, whose text can be anything."""

from collections.abc import Iterator
import re

from ..model import Key
from ..privacy import Privacy, Secret, Span
from . import joins

_SERIAL_JOIN = re.compile(rb"(?=\x05(..)...\x15(..).)", re.DOTALL)
_TEXT_AT = 10
# Errors, hours, power, lamp mode, the controller's ID and port, and the picture.
_PUBLIC = {2, joins.LIGHT_HOURS, *range(5001, 5005), 5046, 5047, *range(5053, 5057)}
_KINDS = {
    **dict.fromkeys((joins.SOURCE_NAME, *joins.SOURCE_SLOTS), Secret.LABEL),
    # Addresses, and then the name, whom it is assigned to, and the location.
    **dict.fromkeys((*range(5040, 5044), 5045, joins.NAME, 5051, 5052), Secret.NAME),
    joins.MAC: Secret.MAC,
}


class _CrestronPrivacy(Privacy):
    def in_reply(self, reply: bytes, request: bytes) -> Iterator[Span]:
        """Yield the text of each join that is not known to be public."""
        for match in _SERIAL_JOIN.finditer(reply):
            number = int.from_bytes(match[2]) + 1
            start = match.start() + _TEXT_AT
            end = min(match.start() + 3 + int.from_bytes(match[1]), len(reply))
            if number not in _PUBLIC and start < end:
                yield Span(_KINDS.get(number, Secret.FREE_TEXT), start, end)


PRIVACY = _CrestronPrivacy(named=(Key.INPUT,))
