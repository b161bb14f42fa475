"""The projector's web server, with its Digest login."""

from dataclasses import dataclass
from http import HTTPStatus
import re

import aiohttp
from aiohttp import hdrs
from yarl import URL

from ..driver import Target
from ..errors import (
    BadPassword,
    Garbled,
    NoConnection,
    NoReply,
    NotNow,
    PasswordRequired,
    PortClosed,
    ProjectorError,
    UnknownHost,
    Unreachable,
    WrongDevice,
)
from ..link import CONNECT_TIMEOUT
from ..model import Power
from ..record import tap
from . import codec, status, web_codec
from .codec import Reply, Request
from .session import SET_TIMEOUT, Session
from .web_codec import Dialect

HTTP_PORT, HTTPS_PORT = 80, 443
# `PWR?` can take over 3 s on a 5040UB. A power command's response is not waited for any longer.
READ_TIMEOUT = 7.0
REPLY_LIMIT = 16384

# In the captures that have been published, the realm is "Web Control".
_EPSON_LOGIN = re.compile(r"epson|web ?control|esc/?vp", re.IGNORECASE)
_NO_SUCH_PAGE = "-absent"


class Unproven(WrongDevice):
    """A web server that may be an Epson's, or anything else."""


class _Overdue(NoReply):
    """The request went out, and the connection is still open."""


@dataclass(frozen=True, slots=True)
class _Response:
    status: int
    body: bytes
    # The headers that say who answers, and what login it wants.
    server: str
    challenge: str
    location: str


class WebSession(Session):
    """HTTP or HTTPS. Each request has a connection of its own."""

    def __init__(self, target: Target, port: int | None) -> None:
        """Use one port, or with None whichever of 80 and 443 is open."""
        self._target = target
        self._ports = (port,) if port else (HTTP_PORT, HTTPS_PORT)
        self._port = self._ports[0]
        self._dialect: Dialect | None = None
        self._digest: aiohttp.DigestAuthMiddleware | None = None
        # The host has shown that it is an Epson, here or on another port.
        self.proven = (target.username or "").upper() == web_codec.USER

    async def greet(self) -> Reply:
        """Find the port and the dialect that answer `PWR?`, and return the reply."""
        failure: ProjectorError | None = None
        for port in self._ports:
            self._port = port
            try:
                return await self._find_dialect()
            except PortClosed as err:
                failure = failure or err
        assert failure is not None
        raise failure

    async def exchange(self, request: Request) -> Reply:
        """Send a request, and return its reply."""
        if self._dialect is None:
            try:
                reply = await self.greet()
            except NoReply as err:
                raise Unreachable(f"the web server does not answer: {err}") from err
            if request == codec.ASK_POWER:
                return reply
        assert self._dialect is not None
        is_set = not (request.is_read or request.raw) and request.switches is None
        if is_set and self._dialect is Dialect.CGI and not await self._is_on():
            return Reply(codec.REFUSAL)
        try:
            reply = await self._ask(self._dialect, request)
        except _Overdue:
            if request.switches is None:
                raise
            return Reply()
        except WrongDevice, PortClosed:
            self._dialect = None
            raise
        if not (request.raw or reply.answers(request)):
            raise Garbled(f"the reply does not fit {request.name}")
        return reply

    async def close(self) -> None:
        """Do nothing: no connection is kept."""

    async def _is_on(self) -> bool:
        """Ask first, as the CGI path answers a set that is refused like one that is not."""
        try:
            reply = await self.exchange(codec.ASK_POWER)
            return not reply.refused and status.power(reply.value) is Power.ON
        except (NoReply, Garbled) as err:
            raise Unreachable(f"the web server does not answer: {err}") from err

    async def _find_dialect(self) -> Reply:
        failure: ProjectorError = WrongDevice("the web server does not take Epson's commands")
        for dialect in Dialect:
            try:
                reply = await self._ask(dialect, codec.ASK_POWER)
            except (WrongDevice, Garbled, NotNow) as err:
                failure = err if isinstance(err, Unproven) else failure
                continue
            is_power = reply.name == codec.POWER and re.match(r"0[0-9]\b", reply.value)
            if is_power or (reply.refused and (self.proven or dialect is Dialect.CGI)):
                self._dialect, self.proven = dialect, True
                return reply
        raise failure

    async def _ask(self, dialect: Dialect, request: Request) -> Reply:
        path = web_codec.path(dialect, request)
        seconds = READ_TIMEOUT if request.is_read or request.switches is not None else SET_TIMEOUT
        response = await self._get(path, seconds)
        if response.status == HTTPStatus.UNAUTHORIZED and self._digest is None:
            await self._prepare_login(path, response)
            response = await self._get(path, seconds)
        if response.status == HTTPStatus.UNAUTHORIZED:
            self._digest = None
            raise BadPassword("the projector refuses this as its Web Control password")
        if self._port == HTTP_PORT and response.location.lower().startswith("https:"):
            raise PortClosed("the web server takes only HTTPS")
        return web_codec.decode(dialect, request, response.status, response.body)

    async def _prepare_login(self, path: str, response: _Response) -> None:
        """Make ready to log in, if it is an Epson that asks. Many web servers want a login."""
        if not response.challenge.lower().startswith("digest"):
            raise WrongDevice("the web server wants a login other than Digest")
        said = f"{response.server} {response.challenge} {response.body.decode('latin-1')}"
        if not (self.proven or _EPSON_LOGIN.search(said)):
            # Only an Epson would guard this very page and not its neighbour.
            other = await self._get(path.partition("?")[0] + _NO_SUCH_PAGE, READ_TIMEOUT)
            if other.status != HTTPStatus.NOT_FOUND:
                raise Unproven(
                    "the web server wants a login and does not say whose it is:"
                    f" if it is an Epson, give the user name {web_codec.USER}"
                )
        if not self._target.password:
            raise PasswordRequired("the projector asks for its Web Control password")
        try:
            self._digest = aiohttp.DigestAuthMiddleware(
                self._target.username or web_codec.USER, self._target.password
            )
        except ValueError:
            raise BadPassword(f"the login cannot be sent: the user is {web_codec.USER}") from None

    async def _get(self, path: str, seconds: float) -> _Response:
        target, port = self._target, self._port
        if target.http_session is None:
            raise PortClosed("there is no HTTP session")
        bodies: list[bytes] = []

        async def send_once(
            request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
        ) -> aiohttp.ClientResponse:
            """Make one round trip. aiohttp would repeat a GET whose connection is cut."""
            if wire := tap("http", port):
                login = "\nAuthorization: Digest" * (hdrs.AUTHORIZATION in request.headers)
                wire.sent(f"GET {path}{login}".encode())
            try:
                response = await send(request)
            except aiohttp.ClientConnectorError:
                raise
            except aiohttp.ClientOSError, aiohttp.ServerDisconnectedError:
                raise NoReply("the connection was closed") from None
            bodies.append(await _read(response))
            if wire:
                wire.received(b"%d\n" % response.status + bodies[-1])
            return response

        try:
            scheme = "https" if port == HTTPS_PORT else "http"
            origin = URL.build(scheme=scheme, host=target.host or "", port=port)
            async with target.http_session().get(
                URL(f"{origin}{path}", encoded=True),
                headers={hdrs.REFERER: f"{origin}{web_codec.REFERER}", hdrs.CONNECTION: "close"},
                middlewares=(self._digest, send_once) if self._digest else (send_once,),
                allow_redirects=False,
                # A projector has no certificate that an authority would sign.
                ssl=False,
                timeout=aiohttp.ClientTimeout(total=seconds, connect=CONNECT_TIMEOUT),
            ) as response:
                names = (hdrs.SERVER, hdrs.WWW_AUTHENTICATE, hdrs.LOCATION)
                headers = (response.headers.get(name, "") for name in names)
                return _Response(response.status, bodies[-1], *headers)
        except (aiohttp.ClientError, OSError, ValueError) as err:
            # aiohttp's errors carry the request's headers, and with them the digest.
            raise _translate(err, target.host, port) from None


async def _read(response: aiohttp.ClientResponse) -> bytes:
    """Return the start of a body. A projector's replies are short."""
    body = b""
    try:
        while len(body) < REPLY_LIMIT and (more := await response.content.read(REPLY_LIMIT)):
            body += more
    finally:
        response.close()
    return body


def _translate(err: Exception, host: str | None, port: int) -> ProjectorError:
    if isinstance(err, aiohttp.ClientConnectorDNSError | ValueError):
        return UnknownHost(f"the name {host} does not resolve")
    if isinstance(err, aiohttp.ClientConnectorError | aiohttp.ConnectionTimeoutError):
        if isinstance(err.__cause__, ConnectionRefusedError):
            return PortClosed(f"port {port} is closed")
        return NoConnection(f"no answer from {host}")
    if isinstance(err, TimeoutError):
        return _Overdue("no reply in time")
    # It may have been carried out all the same.
    return Garbled("the reply is not HTTP, or is cut short")
