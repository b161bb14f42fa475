"""Which link reaches a projector on the network: ESC/VP.net if it can, else the web server."""

from collections.abc import Callable
from math import inf

from ..driver import Target
from ..errors import (
    BadPassword,
    NoReply,
    PortClosed,
    ProjectorError,
    UnknownHost,
    Unreachable,
    WrongDevice,
)
from ..link import loop_time
from ..profile import Profile
from . import packets
from .codec import ASK_POWER, Reply, Request
from .net import NetSession, Protected, Unanswered
from .session import Session
from .web import HTTP_PORT, HTTPS_PORT, Unproven, WebSession

# The link that set-up found, in the profile's memory.
LINK, NET, WEB = "link", "net", "web"
# When ESC/VP.net is shut, the web server stands in for this long, or else is left alone as long.
WEB_SPELL = 300.0


class Route(Session):
    """Stays with the link that works. The other gets only a request that has not been sent."""

    def __init__(
        self, target: Target, profile: Profile, on_event: Callable[[str | None], None]
    ) -> None:
        port = target.port or packets.PORT
        self._profile = profile
        # Any other port may be forwarded, and then port 80 would be some other device's.
        self._is_usual_port = port == packets.PORT
        self._is_web_port = port in (HTTP_PORT, HTTPS_PORT)
        self._net = NetSession(target.host or "", port, target.password, on_event)
        self._web = WebSession(target, None if self._is_usual_port else port)
        self._web.proven |= profile.memory.get(LINK) == WEB
        self._web_after = -inf
        # None unless the web server has stood in since ESC/VP.net last answered.
        self._stands_in_until: float | None = None

    async def greet(self) -> Reply:
        """Find the best link, whichever was used before, and return the reply to `PWR?`."""
        self._web_after = -inf
        try:
            reply = await self._try_in_turn(ASK_POWER, searching=True)
        except NoReply:
            # The login is proof enough: an Epson in a fault, or busy switching, says no more.
            if not self._net.is_admitted:
                raise
            reply = self._answered(NET, Reply())
        self._profile.identify(name=self._net.name)
        return reply

    async def exchange(self, request: Request) -> Reply:
        """Send a request on the link that works."""
        known = self._profile.memory.get(LINK)
        if known == WEB or loop_time() < (self._stands_in_until or -inf):
            return await self._try_web_first(request)
        try:
            return await self._try_in_turn(request, searching=known != NET)
        except Protected as err:
            if known != NET:
                raise
            # Its menu was changed. No password mends that, and changing it back should be enough.
            raise Unreachable(str(err)) from err

    async def rest(self, *, listen: bool) -> None:
        """Pause between polls."""
        await self._net.rest(listen=listen)

    async def close(self) -> None:
        """Close any connection."""
        await self._net.close()

    async def _try_web_first(self, request: Request) -> Reply:
        try:
            return await self._web.exchange(request)
        except (PortClosed, WrongDevice) as err:
            if not self._is_usual_port:
                raise
            try:
                return self._answered(NET, await self._net.exchange(request))
            except NoReply:
                raise
            except Unreachable, BadPassword:
                raise err from None

    async def _try_in_turn(self, request: Request, *, searching: bool) -> Reply:
        if self._is_web_port:
            return self._answered(WEB, await self._web.exchange(request))
        try:
            return self._answered(NET, await self._net.exchange(request))
        except (Unreachable, Protected) as err:
            if not self._may_try_web(err, searching=searching):
                raise
            shut = err
        protected = isinstance(shut, Protected)
        self._web.proven |= protected
        if not searching and self._stands_in_until is None:
            self._web_after = loop_time() + WEB_SPELL
        try:
            power = await self._web.greet()
        except BadPassword as err:
            if protected:
                raise type(err)(f"{err}; or set its Command Communication to Compatible") from err
            if searching:
                raise
            # The port may be shut for a moment, and our password is not meant for the web.
            self._web_after = inf
            raise shut from None
        except ProjectorError as err:
            raise (err if searching and isinstance(err, Unproven) else shut) from None
        if searching:
            self._answered(WEB, power)
        else:
            self._web_after, self._stands_in_until = -inf, loop_time() + WEB_SPELL
        return power if request == ASK_POWER else await self._web.exchange(request)

    def _may_try_web(self, err: ProjectorError, *, searching: bool) -> bool:
        if isinstance(err, NoReply | UnknownHost) or loop_time() < self._web_after:
            return False
        if not self._is_usual_port:
            return searching and isinstance(err, WrongDevice | Unanswered)
        # A firewall may shut the port without a word, but so does a projector that is unplugged.
        return searching or isinstance(err, PortClosed | Protected)

    def _answered(self, link: str, reply: Reply) -> Reply:
        self._profile.remember(LINK, link)
        self._stands_in_until = None
        return reply
