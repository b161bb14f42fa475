"""Getting one request answered, by the reply that belongs to it."""

from abc import ABC, abstractmethod
import asyncio
from contextlib import suppress
from math import inf

from ..errors import BadPassword, Garbled, NoReply, PasswordRequired, Unreachable, WrongDevice
from ..link import Link, TcpLink, loop_time
from ..serial_link import SerialLink
from . import codec
from .codec import Reply, Request

# A reply by network has taken 3.2 s under load. One on a serial line takes about 0.2 s.
NETWORK_TIMEOUT = 4.0
SERIAL_TIMEOUT = 2.0
# Detection has other protocols and rates to try, whose leftovers may cost the first request.
SERIAL_GREETING = (0.7, 0.7)
# Sony asks for 45 ms after a key, and an HW65ES takes its two "on" keys 0.1 s apart.
AFTER_KEY = 0.1
# A request is lost if it is sent before the reply that some models give to a key.
KEY_REPLY = 0.25
# How long its one socket gets to come free.
RECONNECT_GAP = 0.1

POWER = Request(0x0102)
MODEL = Request(0x8001)


class Session(ABC):
    """One way to reach a projector."""

    link: Link
    refusals: codec.Refusals
    # Whether the latest request that is due a reply had one.
    answering = False
    _pressed_at = -inf
    _heard = False

    @abstractmethod
    async def greet(self) -> Reply:
        """Prove that a Sony is there, and that it takes the community."""

    async def ask(self, request: Request) -> bytes:
        """Send a request once, and return its data or raise its refusal."""
        return codec.check(await self.exchange(request), self.refusals)

    async def exchange(self, request: Request) -> Reply:
        """Send a request once, and return its reply. A key counts as acknowledged."""
        pause = AFTER_KEY if request.is_key else KEY_REPLY
        if (wait := self._pressed_at + pause - loop_time()) > 0:
            await asyncio.sleep(wait)
        if request.is_key:
            await self._press(request)
            self._pressed_at = loop_time()
            return Reply()
        self.answering = False
        reply = await self._exchange(request)
        self.answering = True
        return reply

    @abstractmethod
    async def _press(self, request: Request) -> None:
        """Send a key."""

    @abstractmethod
    async def _exchange(self, request: Request) -> Reply:
        """Send any other request, and wait for its reply."""


class NetworkSession(Session):
    """TCP. The link drops a connection whose reply is late, so that reply answers nothing."""

    refusals = codec.NETWORK_REFUSALS

    def __init__(self, host: str, port: int, community: str | None) -> None:
        self.link = TcpLink(host, port)
        self._community = community

    async def greet(self) -> Reply:
        """Ask for the model. A refusal is as much proof as an answer."""
        # What cannot be a community is another protocol's password, and is not sent. That is
        # an error only once the device has proved to speak this protocol.
        given = self._community or ""
        try:
            reply = await self._send(
                MODEL, given if codec.is_community(given) else codec.FACTORY_COMMUNITY
            )
        except NoReply, Garbled:
            if not self._heard:
                raise
            reply = Reply()
        if reply == Reply():  # An echo of the request reads as an empty answer.
            raise WrongDevice("what answers does not speak SDCP")
        self._checked_community()
        return reply

    def _checked_community(self) -> str:
        community = self._community or codec.FACTORY_COMMUNITY
        if not codec.is_community(community):
            raise BadPassword("the PJ Talk community has exactly four letters or digits")
        return community

    async def _press(self, request: Request) -> None:
        frame = codec.encode_network(request, self._checked_community())
        if not self.link.is_open:
            await self.link.open()
        self.link.send(frame)

    async def _exchange(self, request: Request) -> Reply:
        return await self._send(request, self._checked_community())

    async def _send(self, request: Request, community: str) -> Reply:
        def parse(buffer: bytearray) -> Reply | None:
            self._heard = True
            return codec.take_network(buffer, request)

        async def attempt() -> Reply:
            if not self.link.is_open:
                await self.link.open()
            return await self.link.exchange(frame, parse, NETWORK_TIMEOUT)

        frame, began = codec.encode_network(request, community), loop_time()
        may_be_taken = request.value is None and not self.link.is_open
        try:
            reply = await attempt()
        except NoReply:
            if not (may_be_taken and loop_time() < began + RECONNECT_GAP):
                raise
            # Hung up on at once: its one socket may not be free of the last connection yet.
            await asyncio.sleep(RECONNECT_GAP)
            reply = await attempt()
        if reply.error == codec.WRONG_COMMUNITY:
            if self._community:
                raise BadPassword("the PJ Talk community was refused; upper and lower case differ")
            raise PasswordRequired("give the PJ Talk community as the password")
        return reply


class SerialSession(Session):
    """RS-232, where an acknowledgement or a refusal names no item and cannot be cut off.

    After a key, or a request that went unanswered, the power state is read first. Replies keep
    their order, so once that value has come, no earlier reply is on its way.
    """

    link: SerialLink
    refusals = codec.SERIAL_REFUSALS

    def __init__(self, device: str, baud_rate: int) -> None:
        self.link = SerialLink(device, baud_rate, even_parity=True)

    async def greet(self) -> Reply:
        """Ask for the power state. A refusal is as much proof as an answer."""
        for seconds in SERIAL_GREETING:
            with suppress(NoReply, Garbled):
                await self._open()
                return await self._send(POWER, seconds)
        if self._heard:
            raise WrongDevice("what answers does not speak Sony's 8-byte protocol")
        raise NoReply("no reply; in low standby a Sony answers only once it is switched on")

    async def _open(self) -> None:
        await self.link.settle()
        if not self.link.is_open:
            await self.link.open()

    async def _press(self, request: Request) -> None:
        await self._open()
        self.link.send(codec.encode_serial(request))
        self.link.in_doubt = True

    async def _exchange(self, request: Request) -> Reply:
        await self._open()
        if self.link.in_doubt and request != POWER:
            try:
                await self._send(POWER, SERIAL_TIMEOUT)
            except (NoReply, Garbled) as err:
                raise Unreachable("the projector has stopped answering") from err
        return await self._send(request, SERIAL_TIMEOUT)

    async def _send(self, request: Request, seconds: float) -> Reply:
        in_doubt = self.link.in_doubt
        refusal: Reply | None = None

        def parse(buffer: bytearray) -> Reply | None:
            nonlocal refusal
            self._heard = True
            while (reply := codec.take_serial(buffer, request)) and in_doubt and not reply.data:
                refusal = reply  # It is this request's only if nothing follows.
            return reply

        try:
            reply = await self.link.exchange(codec.encode_serial(request), parse, seconds)
        except NoReply:
            if refusal is None:
                raise
            reply = refusal
            await self.link.settle()
        self.link.in_doubt = False
        return reply
