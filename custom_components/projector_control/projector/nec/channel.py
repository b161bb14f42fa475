"""One request and its own reply, over a socket or a serial line."""

from collections import deque
from dataclasses import replace

from ..driver import Target
from ..errors import Garbled, NoReply, Unreachable, WrongDevice
from ..link import Link, TcpLink, loop_time
from ..profile import Profile
from ..serial_link import SerialLink
from .commands import BASIC_INFORMATION, ERROR_STATUS, Request
from .frame import BROADCAST_IDS, Frame, decode, reply_starts

PORT = 7142
BAUD_RATES = (38400, 19200, 9600, 115200, 4800)
# NEC gives no reply time. Other controllers wait between one and five seconds.
READ_TIMEOUT = 3.0
COMMAND_TIMEOUT = 5.0
# Detection walks the baud rates. It asks twice, since bytes sent at the last rate may have left
# the projector in the middle of a frame.
SERIAL_GREETING = (0.7, 0.7)


class _ReplyFinder:
    """Picks one request's reply out of noise, late replies and other projectors' replies."""

    def __init__(self, request: Request, control_id: int) -> None:
        self._request = request
        self._control_id = control_id
        # Something arrived that is not the reply; it began as the reply would.
        self.heard = False
        self.damaged = False

    def __call__(self, buffer: bytearray) -> Frame | None:
        raw = bytes(buffer)
        self.heard, self.damaged = True, False
        for start in reply_starts(raw, self._request.frame.head):
            if (reply := decode(raw, start)) is None:
                self.damaged = True
            elif self._control_id not in (*BROADCAST_IDS, reply.control_id):
                self.heard = False  # A neighbour on the line, which does speak the protocol.
            elif self._request.fits(reply):
                del buffer[: start + len(reply.encode())]
                return reply
        return None


class Channel:
    """Addresses requests, and matches replies to them."""

    def __init__(self, target: Target, profile: Profile) -> None:
        self.link: Link = (
            SerialLink(target.device, target.baud_rate or BAUD_RATES[0])
            if target.device
            else TcpLink(target.host or "", target.port or PORT)
        )
        self._control_id = target.control_id or 0
        self._profile = profile
        # Requests on a serial line that may yet be answered, oldest first.
        self._owed: deque[Frame] = deque(maxlen=4)
        self._answering = True
        self._heard_noise = False

    async def greet(self) -> None:
        """Prove that a NEC projector is there: a refusal does that as well as an answer."""
        waits = SERIAL_GREETING if isinstance(self.link, SerialLink) else (READ_TIMEOUT,)
        noise, hang_ups = False, 0
        for seconds in waits:
            try:
                await self._exchange(BASIC_INFORMATION(), seconds)
            except (NoReply, Garbled) as err:
                silence = err
                noise = noise or self._heard_noise
                hang_ups += isinstance(err, NoReply) and not self.link.is_open
            else:
                return
        # A bridge does this while it has another client. That is no fault of the cable or rate.
        if hang_ups == len(SERIAL_GREETING):
            raise Unreachable("the bridge closes each connection")
        if noise:
            raise WrongDevice("what answers does not speak NEC's projector protocol")
        raise silence

    async def ask(self, request: Request) -> bytes:
        """Send a request that only reads, and return its payload."""
        await self._settle()
        # Many replies do not say which item they are about. Replies come in order, so once another
        # command has been answered, no late one can be mistaken for ours.
        while any(f.head == request.frame.head and f != request.frame for f in self._owed):
            await self._exchange(ERROR_STATUS(), READ_TIMEOUT)
        # A model code that is met with silence may be that of a projector since replaced.
        frame = self._address(request.frame, exact=self._answering)
        return request.payload(await self._exchange(request, READ_TIMEOUT, frame))

    async def command(self, request: Request) -> None:
        """Send a request that changes something, and raise if it failed."""
        request.payload(await self.send(request))

    async def send(self, request: Request) -> Frame:
        """Send a request exactly once, and return the reply, whatever it says."""
        frame = request.frame
        if self._control_id and not frame.control_id:
            # Without its model code, a command reaches every projector on the line.
            if self._model_code is None:
                try:
                    await self._exchange(BASIC_INFORMATION(), READ_TIMEOUT)
                except (NoReply, Garbled) as err:
                    raise Unreachable(f"control ID {self._control_id} does not answer") from err
            frame = self._address(frame, exact=True)
        return await self._exchange(request, COMMAND_TIMEOUT, frame)

    @property
    def _model_code(self) -> int | None:
        match self._profile.memory.get("model_code"):
            case [self._control_id, int(code)] if 0 <= code <= 0x0F:
                return code
        return None

    def _address(self, frame: Frame, *, exact: bool) -> Frame:
        code = self._model_code if exact and self._control_id else None
        return replace(frame, control_id=self._control_id, model_code=code or 0)

    async def _settle(self) -> None:
        if isinstance(self.link, SerialLink):
            await self.link.settle()
        if not self.link.in_doubt:
            self._owed.clear()

    async def _exchange(
        self, request: Request, seconds: float, frame: Frame | None = None
    ) -> Frame:
        frame = frame or self._address(request.frame, exact=False)
        if not self.link.is_open:
            await self.link.open()
        await self._settle()
        finder = _ReplyFinder(request, frame.control_id)
        self._owed.append(request.frame)
        is_retry = not self._answering
        try:
            reply = await self.link.exchange(frame.encode(), finder, seconds)
        except NoReply as err:
            self._answering = False
            if finder.damaged:
                raise Garbled("the reply is cut short, or its checksum is wrong") from err
            raise
        finally:
            self._heard_noise = finder.heard
        self._answering = True
        # The reply may be to the oldest request of its kind. Whatever is older still is lost.
        while self._owed.popleft().head != frame.head:
            pass
        self.link.in_doubt = bool(self._owed)
        if is_retry and self._owed and isinstance(self.link, SerialLink):
            # The first try's reply can have taken two waits to come, and so can the retry's.
            self.link.expect(finder, loop_time() + min(2 * seconds, READ_TIMEOUT))
        if self._control_id in (0, reply.control_id):
            self._profile.remember("model_code", [reply.control_id, reply.model_code])
        return reply
