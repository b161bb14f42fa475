"""One CIP connection, from the greeting until it is lost.

Its own tasks connect and listen, so a caller that is cancelled disturbs nothing.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
import math

from ..errors import Garbled, NoReply, ProjectorError, Unreachable, WrongDevice
from ..link import TcpLink
from . import frames
from .frames import Frame, Join, Notice
from .joins import Joins

# Not every projector is known to greet.
GREETING_TIMEOUT = 1.0
REPLY_TIMEOUT = 3.0
# How long after the reply to a heartbeat the state may still begin.
STATE_TIMEOUT = 1.0
# Nothing marks the end of a projector's state, so a pause does. Values are not looked at before
# then: the Dell S300wi reports its active source low, and later high.
PAUSE = 0.2
LONGEST_BURST = 2.0
UNREAD_LIMIT = 64 * 1024


class Session:
    """A connection, and the joins heard on it."""

    def __init__(self, host: str, port: int, on_burst: Callable[[Joins], None]) -> None:
        """Start connecting. `on_burst` is called after each run of joins."""
        self.joins = Joins()
        # Why the connection ended, once it has.
        self.failure: ProjectorError | None = None
        self._link = TcpLink(host, port, UNREAD_LIMIT)
        self._on_burst = on_burst
        self._loop = asyncio.get_running_loop()
        self._heard = set[Notice]()
        self._arrivals = 0
        self._bursts = 0
        self._burst_ends_by = 0.0
        self._pause: asyncio.TimerHandle | None = None
        self._news = asyncio.Event()
        # The form of the request that this projector has answered.
        self._state_request = b""
        self._forms_sent: list[bytes] = []
        self._tasks = [self._loop.create_task(self._start(), name="Crestron registration")]

    @property
    def is_ready(self) -> bool:
        """Whether the projector has reported its state, and is still connected."""
        return bool(self._state_request) and self.failure is None

    async def ready(self) -> None:
        """Wait until the projector has first reported its state."""
        await self._wait(lambda: self.is_ready, math.inf)

    async def refresh(self) -> None:
        """Send a heartbeat, and ask for the state: not every projector is known to push it."""
        bursts = self._bursts
        await self._ask(frames.HEARTBEAT + self._state_request)
        if not await self._wait_for_burst(bursts, STATE_TIMEOUT):
            # What passed for the answer to this form may have been a late one to another.
            forms = self._forms_sent
            self._state_request = forms[forms.index(self._state_request) - 1]

    async def check(self) -> None:
        """Prove that the connection is alive, if this projector answers heartbeats."""
        if Notice.HEARTBEAT_REPLY in self._heard:
            await self._ask(frames.HEARTBEAT)

    def press(self, number: int) -> None:
        """Press and release a digital join. Nothing acknowledges that."""
        self._link.send(frames.press(number))

    async def close(self) -> None:
        """End the connection and its tasks."""
        self._fail(Unreachable("the connection was closed"))
        await asyncio.wait(self._tasks)
        await self._link.close()

    async def _start(self) -> None:
        try:
            await self._link.open()
            self._tasks.append(self._loop.create_task(self._listen(), name="Crestron listener"))
            await self._wait(lambda: self._arrivals > 0, GREETING_TIMEOUT)
            greeted = Notice.GREETING in self._heard
            found = await self._learn_state_request()
            if not found and not greeted and Notice.GREETING in self._heard:
                # The greeting was late, so the first request went out ahead of the registration.
                found = await self._learn_state_request()
            if not found:
                raise NoReply("the projector did not report its state")
        except ProjectorError as err:
            self._fail(err)
        finally:
            if self.failure:
                await self._link.close()

    async def _learn_state_request(self) -> bool:
        if Notice.GREETING in self._heard:
            answers = {Notice.ACCEPTED, Notice.REFUSED}
            await self._wait(lambda: not answers.isdisjoint(self._heard), REPLY_TIMEOUT)
        # Dell and ViewSonic serve a client that never registered, so a refusal is not yet the end.
        for request in frames.STATE_REQUESTS:
            self._link.send(frames.HEARTBEAT + request)
            if request not in self._forms_sent:
                self._forms_sent.append(request)
            if await self._wait_for_burst(0, REPLY_TIMEOUT):
                self._state_request = request
                self._news.set()
                return True
        return False

    async def _listen(self) -> None:
        try:
            while True:
                self._take(await self._link.receive(frames.take_frames, math.inf))
        except ProjectorError as err:
            self._fail(err)

    def _take(self, arrived: list[Frame]) -> None:
        self._arrivals += 1
        joins = [frame for frame in arrived if isinstance(frame, Join)]
        for join in joins:
            self.joins.update(join)
        if joins:
            self._extend_burst()
        notices = dict.fromkeys(frame for frame in arrived if isinstance(frame, Notice))
        self._heard.update(notices)
        for notice in notices:
            if reply := frames.REPLIES.get(notice):
                self._link.send(reply)
        self._news.set()

    def _extend_burst(self) -> None:
        now = self._loop.time()
        if self._pause:
            self._pause.cancel()
        else:
            self._burst_ends_by = now + LONGEST_BURST
        self._pause = self._loop.call_at(min(now + PAUSE, self._burst_ends_by), self._end_burst)

    def _end_burst(self) -> None:
        self._pause = None
        self._bursts += 1
        self._news.set()
        self._on_burst(self.joins)

    async def _ask(self, request: bytes) -> None:
        arrivals = self._arrivals
        self._link.send(request)
        if not await self._wait(lambda: self._arrivals > arrivals, REPLY_TIMEOUT):
            silence = NoReply("no reply to a heartbeat")
            self._fail(silence)
            raise silence

    async def _wait_for_burst(self, after: int, seconds: float) -> bool:
        def ended() -> bool:
            return self._bursts > after

        begun = await self._wait(lambda: ended() or self._pause is not None, seconds)
        return begun and await self._wait(ended, math.inf)

    async def _wait(self, done: Callable[[], bool], seconds: float) -> bool:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not done():
                    if self.failure:
                        raise self.failure
                    self._news.clear()
                    await self._news.wait()
        return done()

    def _fail(self, error: ProjectorError) -> None:
        if self.failure:
            return
        if not self._state_request:
            if Notice.REFUSED in self._heard:
                error = Unreachable(f"the registration with IP ID {frames.IP_ID} was refused")
            elif isinstance(error, Garbled):
                error = WrongDevice("what answers does not speak Crestron's protocol")
        self.failure = error
        if self._pause:
            self._pause.cancel()
        self._news.set()
        for task in self._tasks:
            if task is not asyncio.current_task():
                task.cancel()
