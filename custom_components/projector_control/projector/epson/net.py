"""ESC/VP.net: a TCP connection that stays open between polls, for the projector's events."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from ..errors import (
    BadPassword,
    Garbled,
    NoReply,
    PasswordRequired,
    ProjectorError,
    Unreachable,
    WrongDevice,
)
from ..link import Parser, TcpLink, loop_time
from . import codec, packets
from .codec import Reply, Request
from .session import StreamSession

LOGIN_TIMEOUT = 3.0
READ_TIMEOUT = 5.0
# A connection that was heard from this recently is taken to be alive.
FRESH = 1.0
# Epson's idle limit is thought to be ten minutes. Polls come far more often.
LISTEN_LIMIT = 600.0


class Protected(BadPassword):
    """The projector takes only the 2.0 login."""


class Unanswered(Unreachable):
    """The port is open, and says nothing to CONNECT."""


class _KeptLink(TcpLink):
    """A link whose waits can end without closing it. The session closes it when out of step."""

    def _abandon(self, parse: Parser[object], deadline: float) -> None:
        pass


class NetSession(StreamSession):
    """TCP, with its login."""

    def __init__(
        self, host: str, port: int, password: str | None, on_event: Callable[[str | None], None]
    ) -> None:
        super().__init__(on_event)
        self.link = _KeptLink(host, port)
        # The projector's name, if its reply to CONNECT has one.
        self.name: str | None = None
        # The latest CONNECT was accepted.
        self.is_admitted = False
        self._password = password or None
        self._heard_at: float | None = None
        self._listener: asyncio.Task[None] | None = None

    async def greet(self) -> Reply:
        """Log in, and return the reply to `PWR?`."""
        return await self.exchange(codec.ASK_POWER)

    async def exchange(self, request: Request) -> Reply:
        """Log in if need be, send the request, and return its reply."""
        try:
            await self._stop_listening()
            return await (self._read(request) if request.is_read else self._command(request))
        except BaseException:
            await self.link.close()
            raise

    async def rest(self, *, listen: bool) -> None:
        """Wait for events in the background, or hang up."""
        if not (listen and self.link.is_open):
            await self.close()
        elif self._listener is None:
            self._listener = asyncio.create_task(self._listen_for_events())

    async def close(self) -> None:
        """Close the connection."""
        try:
            await self._stop_listening()
        finally:
            await self.link.close()

    def _note(self, reply: Reply) -> None:
        self._heard_at = loop_time()

    async def _read(self, request: Request) -> Reply:
        if await self._is_usable():
            try:
                return await self._talk(request, READ_TIMEOUT)
            except NoReply:
                # Only a connection that turns out to have been closed is worth a second try.
                if self.link.is_open or request.raw:
                    raise
        await self._log_in()
        return await self._talk(request, READ_TIMEOUT)

    async def _command(self, request: Request) -> Reply:
        switches = request.switches is not None
        heard_at = self._heard_at if await self._is_usable() else None
        # A question first gets any prompt that follows the login out of the way. It also shows
        # that the connection is alive, which the silence after a power command cannot.
        if heard_at is None or (switches and loop_time() > heard_at + FRESH):
            try:
                await self._read(codec.ASK_POWER)
            except (NoReply, Garbled) as err:
                raise Unreachable(f"the projector does not answer: {err}") from err
            if not await self._is_usable():
                await self._log_in()
        try:
            return await self._talk(request, self._patience(request))
        except NoReply:
            if not (self.link.is_open and (switches or self._omits_colons)):
                raise
        # On a new connection, the late colon cannot answer anything else.
        await self.link.close()
        if not switches:
            try:
                await self._read(codec.ASK_POWER)
            except ProjectorError as err:
                raise NoReply(f"the projector has stopped answering: {err}") from err
        return Reply()

    async def _is_usable(self) -> bool:
        if self.link.is_open:
            await self._catch_up()
        return self.link.is_open

    async def _log_in(self) -> None:
        """Connect. The password travels in clear, so it waits until an Epson has asked for it."""
        self._heard_at, self.is_admitted = None, False
        self._on_event(None)
        status = await self._connect(None)
        if status in (packets.PASSWORD_NEEDED, packets.PASSWORD_WRONG):
            if self._password is None:
                raise PasswordRequired("the projector asks for its Monitor Password")
            status = await self._connect(self._password)
        match status:
            case packets.OK:
                self.is_admitted = True
                return
            case packets.PASSWORD_NEEDED | packets.PASSWORD_WRONG:
                raise BadPassword("the projector refuses this as its Monitor Password")
            case packets.NOT_ALLOWED | packets.OTHER_VERSION:
                raise Protected(
                    "the projector allows only protected connections:"
                    " set its Command Communication to Compatible"
                )
            case packets.BUSY:
                raise Unreachable("the projector is busy: another controller may be connected")
        raise Unreachable(f"the projector refuses the connection with status {status:02X}")

    async def _connect(self, password: str | None) -> int:
        request = packets.encode(packets.CONNECT, password)
        await self.link.open()
        self._reader.expect(codec.NULL)
        try:
            reply = await self.link.exchange(request, packets.take, LOGIN_TIMEOUT)
        except NoReply as err:
            raise Unanswered(f"the login was not completed: {err}") from err
        except Garbled as err:
            raise WrongDevice("the reply is not ESC/VP.net") from err
        if reply.status == packets.REQUEST:
            raise WrongDevice("the port echoes what it is sent")
        self.name = reply.name or self.name
        await self._listen(lambda: False, 0)
        return reply.status

    async def _listen_for_events(self) -> None:
        with suppress(ProjectorError):
            while True:
                await self.link.receive(self._take, LISTEN_LIMIT)
        await self.link.close()

    async def _stop_listening(self) -> None:
        if listener := self._listener:
            self._listener = None
            listener.cancel()
            await asyncio.wait([listener])
