"""What all links have in common, and what the two byte streams do."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress

from ..errors import Garbled, NoReply
from ..link import Link, loop_time
from . import codec
from .codec import Reply, Request

# `SOURCE` takes up to 5 s, and longer with an unsteady signal. A lens has to travel.
SET_TIMEOUT = 10.0
# The colon for a power command can take minutes. A refusal comes at once.
POWER_TIMEOUT = 2.0
# How long the rest of a line, or its colon, is waited for.
STRAGGLER = 0.5
# A projector that leaves out colons is trusted again once it has sent this many in a row.
COLONS_IN_A_ROW = 20
# Until then, a colon is waited for this long, and silence in place of a refusal means yes.
BRIEF_STRAGGLER, REFUSAL_TIMEOUT, SOURCE_REFUSAL_TIMEOUT = 0.1, 1.5, 5.5


class Session(ABC):
    """One way to reach a projector."""

    @abstractmethod
    async def exchange(self, request: Request) -> Reply:
        """Send a request, at most once unless it is a read, and return its reply.

        A power command that is not refused at once counts as accepted.
        """

    @abstractmethod
    async def greet(self) -> Reply:
        """Make first contact, and return the reply to `PWR?`."""

    @abstractmethod
    async def close(self) -> None:
        """Release the link."""

    async def rest(self, *, listen: bool) -> None:
        """Pause between polls, and `listen` for events meanwhile where that can be done."""
        await self.close()


class StreamSession(Session):
    """ESC/VP21 on a byte stream, where events come between the replies."""

    link: Link

    def __init__(self, on_event: Callable[[str | None], None]) -> None:
        """Call `on_event` with each event's fields, and with None if some may have been missed."""
        self._on_event = on_event
        self._reader = codec.Reader()
        self._colons_to_trust = 0

    async def close(self) -> None:
        """Close the connection or the port."""
        await self.link.close()

    @property
    def _omits_colons(self) -> bool:
        """Whether it has lately left out the colon after a reply, as an LS9000W often does."""
        return self._colons_to_trust > 0

    def _patience(self, command: Request) -> float:
        """Return how long to wait for the reply to anything but a read."""
        if command.switches is not None:
            return POWER_TIMEOUT
        if not self._omits_colons:
            return SET_TIMEOUT
        return SOURCE_REFUSAL_TIMEOUT if command.name == "SOURCE" else REFUSAL_TIMEOUT

    def _note(self, reply: Reply) -> None:
        """Hear of every reply, whether or not it is waited for."""

    def _take(self, buffer: bytearray) -> list[Reply]:
        heard = self._reader.feed(buffer)
        buffer.clear()
        for reply in heard:
            if reply.name == codec.EVENT:
                self._on_event(reply.value)
            else:
                self._note(reply)
        return [reply for reply in heard if reply.name != codec.EVENT]

    async def _listen(self, done: Callable[[], bool], seconds: float) -> bool:
        """Take what arrives until `done`, and return whether that came about in time."""

        def parse(buffer: bytearray) -> bool | None:
            self._take(buffer)
            return done() or None

        if not done():
            with suppress(NoReply):
                await self.link.receive(parse, seconds)
        return done()

    async def _catch_up(self) -> None:
        """Take what has come unasked, so that no part of it passes for the next reply."""
        await self._listen(lambda: False, 0)
        if not self._reader.awaits_colon:
            await self._listen(lambda: not self._reader.is_midway, STRAGGLER)

    async def _talk(
        self, request: Request, seconds: float, fits: Callable[[Reply], bool] | None = None
    ) -> Reply:
        """Send a request, and wait for its reply and for the colon that permits the next."""
        noise = False

        def parse(buffer: bytearray) -> Reply | None:
            nonlocal noise
            # A bare colon ahead of a line is a prompt, and acknowledges nothing.
            for reply in sorted(self._take(buffer), key=lambda reply: not reply.text):
                if fits(reply) if fits else reply.answers(request):
                    return reply
                noise |= bool(reply.text) and reply.name != codec.POWER and not reply.refused
            return None

        self._reader.expect(request)
        deadline = loop_time() + seconds
        try:
            reply = await self.link.exchange(request.encode(), parse, seconds)
        except NoReply as err:
            if noise:
                raise Garbled(f"the reply does not fit {request.name}") from err
            raise
        patience = BRIEF_STRAGGLER if self._omits_colons else STRAGGLER
        patience = min(patience, max(deadline - loop_time(), 0))
        if await self._listen(lambda: not self._reader.awaits_colon, patience):
            self._colons_to_trust = max(self._colons_to_trust - 1, 0)
        else:
            self._colons_to_trust = COLONS_IN_A_ROW
        return reply
