"""RS-232, where a colon or `ERR` names no request and a late one cannot be cut off.

After a request goes unanswered, only `PWR?` is sent, whose reply is unmistakable. Replies keep
their order. So once more of those have come than were owed when that request went out, its own
reply is behind us.
"""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from math import inf

from ..errors import Garbled, NoReply, NotNow, Unreachable
from ..link import loop_time
from ..serial_link import SerialLink
from . import codec
from .codec import Reply, Request
from .session import POWER_TIMEOUT, StreamSession

READ_TIMEOUT = 4.0
# A silent line has to be given up within 1.5 s during set-up.
NULL_TIMEOUT, PROBE_TIMEOUT = 0.4, 1.0
# The colon permits the next request, and comes within this long if the lamp lights at once.
POWER_COLON = 40.0
# Some old models need this much quiet after the colon for `PWR OFF`.
QUIET_AFTER_OFF = 10.0
# A question that has had no reply for this long never will.
LOST_AFTER = 30.0
MOST_MARKERS = 4


class SerialSession(StreamSession):
    """A serial port, or a bridge to one."""

    link: SerialLink

    def __init__(self, device: str, baud_rate: int, on_event: Callable[[str | None], None]) -> None:
        super().__init__(on_event)
        self.link = SerialLink(device, baud_rate)
        # When each `PWR?` was sent that may yet be answered.
        self._owed: deque[float] = deque()
        # How many more of them have to be answered before the line is in step.
        self._needed = 1
        self._latest: Reply | None = None
        self._power = Reply()
        # Nothing is sent before then, unless the colon for a power command comes.
        self._busy_until = -inf
        self._awaited: Request | None = None

    async def greet(self) -> Reply:
        """End whatever other protocols have left in the projector's buffer, and ask `PWR?`."""
        await self._open()
        with suppress(NoReply, Garbled):
            await self._talk(codec.NULL, NULL_TIMEOUT)
        alive = self._latest is not None and self._latest.answers(codec.NULL)
        try:
            return await self._mark(READ_TIMEOUT if alive else PROBE_TIMEOUT)
        except NoReply:
            # A colon that came late is a slow projector's.
            if alive or self._latest != Reply():
                raise
        return await self._mark(READ_TIMEOUT)

    async def exchange(self, request: Request) -> Reply:
        """Send a request once the line is in step, and return its reply."""
        await self._open()
        await self._wait_for_colon(request)
        if request == codec.ASK_POWER:
            return await self._mark(READ_TIMEOUT)
        try:
            # In its deepest standby a projector answers nothing, and still obeys `PWR ON`.
            if not (request.switches and self._owed and self._latest is None):
                await self._get_in_step()
        except (NoReply, Garbled) as err:
            if request.is_read:
                raise
            if not request.switches:
                raise Unreachable(f"the projector does not answer: {err}") from err
        return await self._send(request)

    async def rest(self, *, listen: bool) -> None:
        """Keep the port."""

    def _note(self, reply: Reply) -> None:
        self._latest = reply
        if reply.name == codec.POWER:
            self._power = reply
            self._needed -= 1
            if self._owed:
                self._owed.pop()
        elif self._awaited and reply.answers(self._awaited):
            quiet = 0 if self._awaited.switches or reply.refused else QUIET_AFTER_OFF
            self._awaited, self._busy_until = None, loop_time() + quiet

    async def _open(self) -> None:
        await self.link.settle()
        if not self.link.is_open:
            await self.link.open()
            self._needed = max(self._needed, 1)
        await self._catch_up()
        while self._owed and self._owed[0] < loop_time() - LOST_AFTER:
            self._owed.popleft()

    async def _wait_for_colon(self, request: Request) -> None:
        """Keep off the line while the projector is at work on a power command."""
        if self._awaited and (left := self._busy_until - loop_time()) > 0:
            await self._listen(lambda: not self._awaited, min(left, POWER_TIMEOUT))
        if loop_time() < self._busy_until:
            busy = NoReply if request.is_read else NotNow
            raise busy("the projector has not finished with a power command")
        self._awaited = None

    async def _get_in_step(self) -> None:
        for _ in range(MOST_MARKERS):
            if self._needed > 0:
                await self._mark(READ_TIMEOUT)
        self._needed = 0

    async def _mark(self, seconds: float) -> Reply:
        """Ask `PWR?`, and return the latest reply to it."""
        in_step = self._needed <= 0 and not self._owed
        deadline = loop_time() + seconds
        self._needed = max(self._needed, 1)
        self._owed.append(loop_time())
        self._latest = None
        try:
            reply = await self._talk(
                codec.ASK_POWER,
                seconds,
                lambda reply: reply.name == codec.POWER or (in_step and reply.refused),
            )
        except NoReply, Garbled:
            # A refusal with nothing after it can only be this question's.
            if not self._ends_in_refusal:
                raise
            reply = Reply(codec.REFUSAL)
        if reply.refused:
            self._needed = 0
            self._owed.clear()
            return reply
        # That may have been an earlier question's reply, and this one is still given its time.
        await self._listen(lambda: not self._owed, deadline - loop_time())
        return self._power

    @property
    def _ends_in_refusal(self) -> bool:
        return self._latest is not None and self._latest.refused

    async def _send(self, request: Request) -> Reply:
        switches, was_in_step = request.switches is not None, self._needed <= 0
        seconds = READ_TIMEOUT if request.is_read else self._patience(request)
        self._needed = len(self._owed) + 1
        deadline = loop_time() + seconds
        try:
            reply = await self._talk(request, seconds)
        except NoReply:
            if request.is_read or loop_time() < deadline:  # The port has gone, if early.
                raise
            if switches:
                if not self._omits_colons:
                    self._awaited, self._busy_until = request, loop_time() + POWER_COLON
            elif self._omits_colons:
                await self._get_in_step()  # Silence means yes only if it is still there.
            else:
                raise
            return Reply()
        if was_in_step:
            self._needed = 0
            self._owed.clear()
        return reply
