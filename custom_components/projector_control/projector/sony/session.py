"""Getting one ADCP request answered, by the reply that belongs to it."""

from abc import ABC, abstractmethod
from collections import deque
from contextlib import suppress
from enum import Enum, auto

from ..errors import Garbled, NoReply, PasswordRequired, ProjectorError, Unreachable, WrongDevice
from ..link import Link, TcpLink, loop_time
from ..serial_link import SerialLink
from . import codec
from .codec import Request, Shape

# A remote's list of keys is over 1 kB.
REPLY_LIMIT = 8192
# Sony gives 30 ms to 1 s for a reply.
NETWORK_TIMEOUT = 4.0
SERIAL_TIMEOUT = 2.0
PROBE_TIMEOUT = 1.5
# How long a VW, HW or GTZ may take to wake from low-power standby.
WAKE_TIME = 10.0
# A request on a serial line that has had no reply for this long never will.
LOST_AFTER = 30.0

_MARKER = codec.ask("timer", Shape.LIST)


class Wake(Enum):
    """What to do about low-power standby, where a serial line's first command is lost."""

    # Send once.
    NEVER = auto()
    # Send again after `err_cmd` or silence.
    RETRY = auto()
    # The same, with less patience, as a set-up dialog is waiting.
    HURRY = auto()
    # The same, even into a silent line, and give the projector all the time that it may need.
    INSIST = auto()


class Session(ABC):
    """One way to reach a projector."""

    link: Link

    @abstractmethod
    async def exchange(self, request: Request, wake: Wake) -> str:
        """Send a request, and return the line that answers it."""


class NetworkSession(Session):
    """TCP, with its login. A connection that is out of step is closed."""

    def __init__(self, host: str, port: int, password: str | None) -> None:
        self.link = TcpLink(host, port, REPLY_LIMIT)
        self._password = password

    async def exchange(self, request: Request, wake: Wake) -> str:
        """Log in if need be, send the request once, and return the line that answers it."""
        try:
            if not self.link.is_open:
                await self._log_in()
            line = await self.link.exchange(request.encode(), codec.take_line, NETWORK_TIMEOUT)
            if line == codec.BAD_LOGIN or not request.fits(line):
                request.decode(line)
        except ProjectorError:
            await self.link.close()
            raise
        return line

    async def _log_in(self) -> None:
        link = self.link
        await link.open()
        try:
            nonce = codec.parse_greeting(await link.receive(codec.take_line, NETWORK_TIMEOUT))
            if nonce is None:
                return
            if not self._password:
                raise PasswordRequired("the projector asks for a password")
            login = codec.encode_login(nonce, self._password)
            codec.check_login(await link.exchange(login, codec.take_line, NETWORK_TIMEOUT))
        except NoReply as err:  # The request itself has not been sent.
            raise Unreachable(f"the login was not completed: {err}") from err
        except Garbled as err:
            raise WrongDevice("the greeting is not ADCP's") from err


class SerialSession(Session):
    """RS-232, where a reply names no request and cannot be cut off.

    After a request goes unanswered, only the marker `timer ?` is sent, whose reply is unmistakable.
    Replies keep their order. So once more markers have been answered than were still owed when
    that request went out, whatever is on its way is another marker's reply.
    """

    link: SerialLink

    def __init__(self, device: str, baud_rate: int) -> None:
        self.link = SerialLink(device, baud_rate, even_parity=True, limit=REPLY_LIMIT)
        # When each marker was sent that may yet be answered.
        self._owed: deque[float] = deque()
        # How many more have to be answered before the last request is known to be behind us.
        self._needed = 1

    async def exchange(self, request: Request, wake: Wake) -> str:
        """Send a request, a second time if `wake` allows, and return the line that answers it."""
        seconds = PROBE_TIMEOUT if wake is Wake.HURRY else SERIAL_TIMEOUT
        insist = wake is Wake.INSIST
        if wake is not Wake.NEVER:
            with suppress(NoReply):
                await self._get_in_step(seconds, insist=insist)
                line = await self._send(request, WAKE_TIME if insist else seconds)
                # On a line that is out of step, this may be an earlier request's reply.
                if line != codec.UNKNOWN_COMMAND and not self.link.in_doubt:
                    return line
        await self._get_in_step(seconds, insist=insist)
        return await self._send(request, seconds)

    async def _get_in_step(self, seconds: float, *, insist: bool) -> None:
        link = self.link
        await link.settle()
        if not link.is_open:
            await link.open()
        if not link.in_doubt:
            return
        # Refused twice, each time followed by silence, is a projector without `timer`, and in step.
        refusals = 0
        try:
            while refusals < 2:
                if not await self._mark(seconds):
                    refusals += 1
                elif self._needed <= 0:
                    break
        except NoReply:
            if insist:
                return
            raise
        await link.settle()
        link.in_doubt = False

    async def _mark(self, seconds: float) -> bool:
        """Return True when a marker is answered, and False if the last word was a refusal."""
        refused = False

        def parse(buffer: bytearray) -> bool | None:
            nonlocal refused
            while line := codec.take_line(buffer):
                if self._is_marker_reply(line):
                    return True
                refused = codec.is_error(line)
            return None

        self._forget_lost_markers()
        self._owed.append(sent_at := loop_time())
        try:
            await self.link.exchange(_MARKER.encode(), parse, seconds)
        except NoReply:
            if refused:
                return False
            raise
        # That may have been an earlier marker's reply, and this one is still given its time.
        with suppress(NoReply):
            while self._owed:
                await self.link.receive(parse, sent_at + seconds - loop_time())
        return True

    def _is_marker_reply(self, line: str) -> bool:
        if not codec.is_timer_reply(line):
            return False
        self._needed -= 1
        if self._owed:
            self._owed.popleft()
        return True

    def _forget_lost_markers(self) -> None:
        while self._owed and self._owed[0] < loop_time() - LOST_AFTER:
            self._owed.popleft()

    async def _send(self, request: Request, seconds: float) -> str:
        wants_timer = request.text.split() == _MARKER.text.split()
        noise = False

        def parse(buffer: bytearray) -> str | None:
            nonlocal noise
            while line := codec.take_line(buffer):
                if self._is_marker_reply(line) and not wants_timer:
                    continue
                if request.fits(line):
                    if not (wants_timer or self.link.in_doubt):
                        self._owed.clear()
                    return line
                noise = True
            return None

        self._forget_lost_markers()
        self._needed = len(self._owed) + 1
        if wants_timer:
            self._owed.append(loop_time())
        try:
            return await self.link.exchange(request.encode(), parse, seconds)
        except NoReply as err:
            if noise:
                raise Garbled(f"the reply does not fit {request.text!r}") from err
            raise
