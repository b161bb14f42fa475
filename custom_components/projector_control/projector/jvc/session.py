"""Getting one request answered. There is no error reply: what a projector refuses, it ignores."""

from abc import ABC, abstractmethod
import asyncio
from collections import deque
from contextlib import suppress
from math import inf
from weakref import WeakKeyDictionary

from ..errors import (
    BadPassword,
    Garbled,
    NoReply,
    PasswordRequired,
    PortClosed,
    Unreachable,
    WrongDevice,
)
from ..link import Link, TcpLink, loop_time
from ..profile import Profile
from ..serial_link import SerialLink
from . import codec
from .codec import Form, Request

# An ordinary reply takes 0.1 s.
REPLY_TIMEOUT = 2.0
# Also longer than the 50 ms after which a projector drops the start of a frame.
GAP = 0.1
# An X5900 takes no connection for up to 0.7 s after the last one.
RECONNECT_GAP = 0.75
CONNECT_TRIES = 3
SERIAL_GREETING = (0.6, 0.6)

POWER = codec.read("PW")

# When each address takes a connection again. It outlasts a driver: an entry's first poll follows
# its probe at once, and a reload follows the last poll.
_free_at = WeakKeyDictionary[asyncio.AbstractEventLoop, dict[tuple[str, int], float]]()


class Session(ABC):
    """One way to reach a projector."""

    link: Link
    _ended_at = -inf

    @abstractmethod
    async def greet(self) -> None:
        """Prove that a JVC is there, and that it takes the password."""

    @abstractmethod
    async def exchange(self, request: Request, seconds: float = REPLY_TIMEOUT) -> bytes:
        """Send a request once, and return the frame that answers it."""

    async def hang_up(self) -> None:
        """Make room for another controller."""
        await self.link.hang_up()

    async def _keep_gap(self) -> None:
        if (wait := self._ended_at + GAP - loop_time()) > 0:
            await asyncio.sleep(wait)


class NetworkSession(Session):
    """TCP. The link drops a connection whose reply is late, so that reply answers nothing."""

    def __init__(self, host: str, port: int, password: str | None, profile: Profile) -> None:
        self.link = TcpLink(host, port)
        self._address = (host, port)
        self._logins = codec.logins(password)
        self._profile = profile
        # The form that this password has been accepted in.
        self._form: Form | None = None
        self._connected = self._was_reached = False

    async def greet(self) -> None:
        """Log in, and ask for the power state."""
        await self._log_in(probing=True)
        try:
            await self.exchange(POWER)
        except NoReply as err:
            raise NoReply(
                "it takes the login and no command; changing its IP address has cured that"
            ) from err

    async def exchange(self, request: Request, seconds: float = REPLY_TIMEOUT) -> bytes:
        """Log in if need be, send a request once, and return the frame that answers it."""
        await self._keep_gap()
        if not self.link.is_open:
            await self._log_in()
        try:
            return await self.link.exchange(request.encode(), request.take_reply, seconds)
        finally:
            self._ended_at = loop_time()
            if not self.link.is_open:
                self._note_closed()

    async def hang_up(self) -> None:
        """Close the connection: only one client is served at a time."""
        self._note_closed()
        await self.link.close()

    def _note_closed(self) -> None:
        if self._connected:
            self._connected = False
            loop, now = asyncio.get_running_loop(), loop_time()
            others = {key: at for key, at in _free_at.get(loop, {}).items() if at > now}
            _free_at[loop] = {**others, self._address: now + RECONNECT_GAP}

    async def _log_in(self, *, probing: bool = False) -> None:
        """Try each form on a connection of its own, as nothing is accepted after a refusal."""
        stored = self._profile.memory.get("login")
        forms = [self._form] if self._form else sorted(self._logins, key=lambda f: f != stored)
        answers: dict[Form, bytes | None] = {}
        try:
            for form in forms:
                await self._connect()
                answers[form] = await self._offer(form)
                if answers[form] == codec.ACCEPTED:
                    self._form = form
                    self._profile.remember("login", form.value)
                    return
        except BaseException:
            await self.hang_up()
            raise
        await self.hang_up()
        secrets = [form for form in forms if form is not Form.NONE] or forms
        secrets = [form for form in secrets if form == stored] or secrets
        # A form that met silence may be the right one, which is no reason to stop polling.
        if not (any if probing else all)(answers[form] == codec.REFUSED for form in secrets):
            raise Unreachable("the login was not answered")
        self._form = None  # The next try has every form, in case the projector has changed its own.
        if len(self._logins) == 1:
            raise PasswordRequired("the projector asks for its network password")
        raise BadPassword("the network password, of 8 to 10 characters, was refused")

    async def _offer(self, form: Form) -> bytes | None:
        with suppress(NoReply, Garbled):
            return await self.link.exchange(self._logins[form], codec.take_word, REPLY_TIMEOUT)
        return None

    async def _connect(self) -> None:
        """Connect until the projector is ready: it turns a client away while it has another."""
        for _ in range(CONNECT_TRIES):
            await self.hang_up()
            free_at = _free_at.get(asyncio.get_running_loop(), {}).get(self._address, -inf)
            if (wait := free_at - loop_time()) > 0:
                await asyncio.sleep(wait)
            if await self._is_ready():
                return
        raise Unreachable("the projector is busy with another controller")

    async def _is_ready(self) -> bool:
        was_reached, self._was_reached = self._was_reached, False
        try:
            await self.link.open()
        except PortClosed:
            if not was_reached:
                raise
            self._connected = True  # Too soon after another controller's connection, perhaps.
            return False
        self._connected = self._was_reached = True
        deadline = loop_time() + REPLY_TIMEOUT
        try:
            word = await self.link.receive(codec.take_word, REPLY_TIMEOUT)
        except NoReply as err:
            if loop_time() < deadline:
                return False
            raise Unreachable("there is no greeting; another controller may be connected") from err
        except Garbled:
            word = b""
        if word not in (codec.READY, codec.BUSY):
            raise WrongDevice("the greeting is not a JVC projector's")
        return word == codec.READY


class SerialSession(Session):
    """RS-232, where a late reply cannot be cut off and names only two letters of its request.

    Replies keep their order. So while another request with the same letters may yet be answered,
    the power state is read first: its reply shows that all before it are answered or lost.
    """

    link: SerialLink

    def __init__(self, device: str, baud_rate: int) -> None:
        self.link = SerialLink(device, baud_rate)
        # Requests that may yet be answered, oldest first.
        self._owed: deque[Request] = deque(maxlen=4)
        self._heard = False

    async def greet(self) -> None:
        """Ask for the power state, briefly: detection has other protocols and rates to try."""
        for seconds in SERIAL_GREETING:
            with suppress(NoReply, Garbled):
                await self.exchange(POWER, seconds)
                return
        if self._heard:
            raise WrongDevice("what answers does not speak JVC's protocol")
        raise NoReply("no reply in time")

    async def exchange(self, request: Request, seconds: float = REPLY_TIMEOUT) -> bytes:
        """Send a request once, and return the frame that answers it."""
        await self.link.settle()
        if not self.link.in_doubt:
            self._owed.clear()
        if not self.link.is_open:
            await self.link.open()
            self._ended_at = loop_time()  # The projector drops what others left on the line.
        try:
            while request.letters != POWER.letters and any(
                owed.letters == request.letters and owed != request for owed in self._owed
            ):
                await self._send(POWER, REPLY_TIMEOUT)
        except (NoReply, Garbled) as err:
            raise Unreachable("the projector has stopped answering") from err
        return await self._send(request, seconds)

    async def _send(self, request: Request, seconds: float) -> bytes:
        def parse(buffer: bytearray) -> bytes | None:
            self._heard = True
            return request.take_reply(buffer)

        await self._keep_gap()
        self._owed.append(request)
        try:
            reply = await self.link.exchange(request.encode(), parse, seconds)
        finally:
            self._ended_at = loop_time()
        # The reply may be to the oldest request with its letters. Whatever is older is lost.
        while self._owed.popleft().letters != request.letters:
            pass
        self.link.in_doubt = bool(self._owed)
        return reply
