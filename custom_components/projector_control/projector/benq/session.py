"""One request and its answer, on either link. The prompt is never waited for."""

import asyncio
from contextlib import suppress
from math import inf

from ..driver import Target
from ..errors import NoReply
from ..link import Link, TcpLink, loop_time
from ..serial_link import SerialLink
from .codec import Reader, Reply, Request

PORT = 8000
BAUD_RATES = (115200, 9600, 19200, 38400, 57600, 14400, 4800, 2400)
REPLY_TIMEOUT = 3.0
# How long a doubtful answer is given to be followed by a better one.
SECOND_THOUGHTS = 0.5


class Session:
    """A link to one projector."""

    def __init__(self, target: Target) -> None:
        """Do no I/O."""
        self.link: Link = (
            SerialLink(target.device, target.baud_rate or BAUD_RATES[0])
            if target.device
            else TcpLink(target.host or "", target.port or PORT)
        )
        # Whether any byte has ever arrived.
        self.heard = False
        # For how long the line had been idle when the latest request went out.
        self.pause = inf
        self._ended_at = -inf

    async def ask(self, request: Request, gap: float, seconds: float = REPLY_TIMEOUT) -> Reply:
        """Send a request once, at least `gap` after the last answer, and return its own."""
        link = self.link
        if (wait := self._ended_at + gap - loop_time()) > 0:
            await asyncio.sleep(wait)
        await self._settle()
        if not link.is_open:
            await link.open()
        reader = Reader(request, in_doubt=link.in_doubt)
        self.pause = loop_time() - self._ended_at
        try:
            await link.exchange(request.encode(), reader.any_answer, seconds)
        finally:
            self.heard |= reader.heard
        self._ended_at = loop_time()
        if not reader.sure:
            with suppress(NoReply):
                await link.receive(reader.sure_answer, SECOND_THOUGHTS)
            await self._settle()
        if (reply := reader.finish()) is None:
            raise NoReply("what came back is no answer")
        link.in_doubt = False
        return reply

    async def _settle(self) -> None:
        if isinstance(self.link, SerialLink):
            await self.link.settle()
