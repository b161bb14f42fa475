"""Getting one request answered, and how that is done by network."""

from abc import ABC, abstractmethod
import asyncio
from math import ceil, inf

from ..errors import BadPassword, Garbled, NoReply, PasswordRequired, Unreachable, WrongDevice
from ..link import Link, TcpLink, loop_time
from . import codec
from .codec import Request

PORT = 1024
GREETING_TIMEOUT = 4.0
# The slowest query in the captures took 0.9 s.
NETWORK_TIMEOUT = 4.0
REFUSED_LOGIN = "ERRA"


class Session(ABC):
    """One way to reach a projector."""

    link: Link

    def __init__(self, gap: float) -> None:
        """Keep `gap` seconds between the exchanges of one call, as the core does between calls."""
        self.gap = gap
        self._ended_at = -inf

    @abstractmethod
    async def ask(self, request: Request) -> str:
        """Send a request, and return its reply without the wrapping. An error is a reply too."""

    async def _keep_gap(self) -> None:
        if (wait := self._ended_at + self.gap - loop_time()) > 0:
            await asyncio.sleep(wait)


class NetworkSession(Session):
    """One connection for each request, which suits the models that close it and those that don't.

    Three refused logins lock everybody out, so a login that was refused is never sent again.
    """

    def __init__(
        self, host: str, port: int, username: str | None, password: str | None, gap: float
    ) -> None:
        """Log in only with what the user gave."""
        super().__init__(gap)
        self.link = TcpLink(host, port)
        self._port = port
        self._username = username
        self._password = password
        # The latest login was accepted, if only before a restart.
        self.accepted = False
        self._refusal: str | None = None
        self._locked_until = -inf

    async def ask(self, request: Request) -> str:
        """Connect, send the request once, and hang up."""
        if self._refusal:
            raise BadPassword(self._refusal)
        if (left := self._locked_until - loop_time()) > 0:
            raise Unreachable(_lock_out(ceil(left)))
        await self._keep_gap()
        try:
            digest = await self._connect()
            reply = await self._exchange(digest, request)
        finally:
            self._ended_at = loop_time()
            await self.link.close()
        self._check_login(reply)
        self.accepted = True
        return reply

    async def _connect(self) -> str:
        """Open a connection, and return the digest that its greeting asks for."""
        await self.link.open()
        try:
            line = await self.link.receive(codec.take_line, GREETING_TIMEOUT)
        except Garbled as err:
            raise WrongDevice("what answers does not greet as a Panasonic projector does") from err
        except NoReply as err:  # No request has been sent, which `NoReply` would imply.
            if self._port != PORT:
                raise WrongDevice(f"no Panasonic greeting on port {self._port}") from err
            raise Unreachable(f"no greeting ({err})") from err
        self._check_login(codec.strip_header(line))
        if (challenge := codec.parse_greeting(line)) is None:
            return ""
        if not (self._username and self._password):
            raise PasswordRequired(
                "the projector asks for the user name and the password of its web administrator"
            )
        return challenge.digest(self._username, self._password)

    async def _exchange(self, digest: str, request: Request) -> str:
        def parse(buffer: bytearray) -> str | None:
            while line := codec.take_line(buffer):
                reply = codec.strip_header(line)
                if not (request.is_echo(reply) or (digest and digest in line.lower())):
                    return reply
            return None

        data = codec.encode_line(digest, request)
        return await self.link.exchange(data, parse, request.seconds or NETWORK_TIMEOUT)

    def _check_login(self, reply: str) -> None:
        if not (error := codec.parse_error(reply)) or error.code != REFUSED_LOGIN:
            return
        accepted, self.accepted = self.accepted, False
        if error.seconds is None:
            self._refusal = "the user name or the password is wrong; three refusals lock it"
        elif accepted:  # Another controller's doing, so ours is worth one more try afterwards.
            self._locked_until = loop_time() + error.seconds + 1
            raise Unreachable(_lock_out(error.seconds))
        else:
            self._refusal = _lock_out(error.seconds)
        raise BadPassword(self._refusal)


def _lock_out(seconds: int) -> str:
    return f"the projector is locked for {seconds} seconds after three wrong passwords"
