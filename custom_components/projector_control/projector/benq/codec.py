"""Requests such as `*pow=?#`, and how to find the answer in what comes back."""

from dataclasses import dataclass
from enum import Enum
import re

from ..errors import BadValue

ASK = "?"
MODEL = "modelname"
# What can follow the equals sign.
TOKEN = re.compile(r"[a-z0-9+\-.:_/ ]{1,32}")

_COMMAND = re.compile(rf"\*?([a-z0-9]{{1,32}})(?: ?= ?(\?|{TOKEN.pattern}))?#?")
_END = re.compile(rb"[#\r\n]")
_UNPRINTABLE = re.compile(rb"[^ -~]")
_REFUSAL = re.compile(r"(?:\w+ ?=|\S{0,2}) ?(illegal format|unsupported item|block item)\.?")
_BARE_NAME = re.compile(r"(?=.*\d)[A-Za-z][\w /+.\-]{3,31}")


class Refusal(Enum):
    """The three ways to say no."""

    # Also the answer of many models to a word that they lack.
    ILLEGAL = "illegal format"
    UNSUPPORTED = "unsupported item"
    BLOCKED = "block item"


@dataclass(frozen=True, slots=True)
class Request:
    """A read, a set or, without a value, an action. All in lower case, unlike an answer."""

    word: str
    value: str | None = None

    @property
    def text(self) -> str:
        """What stands between the star and the hash."""
        return self.word if self.value is None else f"{self.word}={self.value}"

    def encode(self) -> bytes:
        """Return the bytes. A W4100i in standby loses the first, and a W1070 takes no line feed."""
        return f"\r*{self.text}#\r".encode()


@dataclass(frozen=True, slots=True)
class Reply:
    """An answer. With neither a value nor a refusal, it answers some other request."""

    text: str
    value: str | None = None
    refusal: Refusal | None = None


def parse_command(command: str) -> Request:
    """Read `*pow=?#`, or just `pow=?`, as a user typed it."""
    if not (match := _COMMAND.fullmatch(command.strip().lower())):
        raise BadValue("a BenQ command looks like *pow=?#, *sour=hdmi# or *up#")
    return Request(match[1], match[2])


class Reader:
    """Picks the answer to one request out of the bytes that follow it.

    A piece ends at a hash or a line end, as either may be missing. `reply` is the best answer so
    far, and `sure` says that no better one can follow.
    """

    def __init__(self, request: Request, *, in_doubt: bool = False) -> None:
        """`in_doubt` means that answers to earlier requests may come first."""
        self.reply: Reply | None = None
        self.sure = False
        # Any byte at all has arrived.
        self.heard = False
        self._request = request
        self._in_doubt = in_doubt
        self._echoed = False
        self._rest = b""

    def any_answer(self, buffer: bytearray) -> bool | None:
        """Parse until there is something that may be the answer."""
        self._feed(buffer)
        return True if self.reply or self._unfinished() else None

    def sure_answer(self, buffer: bytearray) -> bool | None:
        """Parse until the answer is beyond doubt."""
        self._feed(buffer)
        return self.sure or None

    def finish(self) -> Reply | None:
        """Return the answer, now that nothing more is waited for."""
        return self.reply if self.sure else self._unfinished() or self.reply

    def _feed(self, buffer: bytearray) -> None:
        self.heard = True
        while not self.sure and (end := _END.search(buffer)):
            piece = bytes(buffer[: end.end()])
            del buffer[: len(piece)]
            self._take(*_clean(piece))
        self._rest = bytes(buffer)

    def _take(self, text: str, body: str) -> None:
        request = self._request
        word, _, value = (part.strip() for part in body.partition("="))
        if value == ASK or (body == request.text and not self._echoed):
            self._echoed |= word.lower() == request.word
        elif reply := self._without_word(text, body):
            self.reply = reply
            # The leading carriage return ends whatever was left on the line, which earns an
            # "Illegal format" of its own ahead of the echo.
            self.sure = not self._in_doubt and (
                self._echoed or reply.refusal in (Refusal.BLOCKED, Refusal.UNSUPPORTED)
            )
        elif word.lower() == request.word:
            if value or request.value != ASK:
                self.reply, self.sure = Reply(text, value), not self._in_doubt
        elif value and self._echoed and not (self.reply or self._in_doubt):
            self.reply = Reply(text)  # A W700 in standby answers `ltim2` with `LTIM`.

    def _without_word(self, text: str, body: str) -> Reply | None:
        if match := _REFUSAL.fullmatch(body.lower()):
            return Reply(text, refusal=Refusal(match[1]))
        # The W700 and W6000L send their name alone.
        if self._request.word == MODEL and _BARE_NAME.fullmatch(body):
            return Reply(text, body)
        return None

    def _unfinished(self) -> Reply | None:
        return self._without_word(*_clean(self._rest))


def _clean(piece: bytes) -> tuple[str, str]:
    """Return a piece without prompt and noise, and the same without its star and hash."""
    text = " ".join(_UNPRINTABLE.sub(b"", piece).decode().rpartition(">")[2].split())
    text = text[max(text.rfind("*"), 0) :]
    return text, text.strip("*# ")
