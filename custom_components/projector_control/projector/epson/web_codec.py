"""ESC/VP21 in a web request: the Web API, and the older CGI path. No I/O."""

from enum import StrEnum, auto
from http import HTTPStatus
import json
from urllib.parse import quote, quote_plus

from ..errors import Garbled, NotNow, WrongDevice
from ..model import decode_text
from . import codec
from .codec import Reply, Request

USER = "EPSONWEB"
REFERER = "/cgi-bin/webconf"


class Dialect(StrEnum):
    """The two ways, the better first: only the Web API says when it refuses a set."""

    API = auto()
    CGI = auto()


def path(dialect: Dialect, request: Request) -> str:
    """Return the path and query of a request, encoded."""
    if dialect is Dialect.API:
        return "/api/v01/control/escvp21?cmd=" + quote_plus(request.text, safe="?")
    if request.is_read:
        return "/cgi-bin/json_query?jsoncallback=" + quote(request.text, safe="?")
    name, _, arguments = request.text.partition(" ")
    return f"/cgi-bin/directsend?{quote(name, safe='')}={quote(arguments, safe='')}"


def decode(dialect: Dialect, request: Request, status: int, body: bytes) -> Reply:
    """Return the reply that a response carries."""
    if status == HTTPStatus.SERVICE_UNAVAILABLE:
        raise NotNow("the projector's web server is busy")
    if status == HTTPStatus.FORBIDDEN and request != codec.ASK_POWER:
        return Reply(codec.REFUSAL)  # An HC1080 allows only some commands.
    if dialect is Dialect.API and _reply(request, body).refused:
        return Reply(codec.REFUSAL)
    if status in (HTTPStatus.FORBIDDEN, HTTPStatus.NOT_FOUND) or 300 <= status < 400:
        raise WrongDevice(f"the web server takes no commands (HTTP {status})")
    if status not in (HTTPStatus.OK, HTTPStatus.NO_CONTENT):
        raise Garbled(f"the web server answers with HTTP {status}")
    if dialect is Dialect.CGI:
        return _reply(request, _unwrap(body)) if request.is_read else Reply()
    return _reply(request, body)


def _unwrap(body: bytes) -> bytes:
    try:
        text = decode_text(body)
        feature = json.loads(text[text.index("{") : text.rindex("}") + 1])["projector"]["feature"]
        refused = feature.get("error") in (True, "true")
        return (codec.REFUSAL if refused else str(feature["reply"])).encode(errors="replace")
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as err:
        raise Garbled("the reply is not an Epson's JSON") from err


def _reply(request: Request, body: bytes) -> Reply:
    """Read `PWR=01` or a bare `01`, with or without a prompt."""
    reply = codec.parse_line(decode_text(body).strip(': "'))
    if request.is_read and reply.name is None and not reply.refused:
        return codec.parse_line(f"{request.name}={reply.text}")
    return reply
