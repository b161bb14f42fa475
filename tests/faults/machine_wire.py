"""The wire at a simulated projector's end: it sees each request, and spoils those it is told to."""

import asyncio
from collections import deque
from contextlib import suppress
from math import inf

# Every reply takes this long, so that a request sent too early is seen to be.
LATENCY = 0.02
# No driver gives a request on a serial line less time than this.
SERIAL_PATIENCE = 1.99
# No sum of time-outs equals one of these, or a reply and a deadline would race.
LATE = {"slow": 1.513, "late": 4.537, "very_late": 11.071}
MISHAPS = ("lost_request", "lost_reply", "garbled", "cut_before", "cut_after", *LATE)
NOISE = b"\x7f?!\r\n"


class Wire:
    """`dialect` frames and sorts requests, and `object_to` hears of each broken rule."""

    def __init__(self, dialect, object_to):
        self.dialect = dialect
        self.object_to = object_to
        self.on_step = lambda: None
        # Nothing passes in either direction, and nothing is refused.
        self.dead = False
        # For the coming requests, each as (mishap, whether it waits for a command).
        self.mishaps = deque()
        self.connections = set()
        # When the last reply that is on its way will arrive.
        self.busy_until = -inf
        self.spoiled_at = -inf
        self.now = asyncio.get_running_loop().time
        self._datagrams = {}

    def mishap_for(self, request):
        if self.dialect.is_step(request):
            self.on_step()
        due = self.mishaps and (not self.mishaps[0][1] or self.dialect.is_command(request))
        if not (self.dead or due):
            return None
        self.spoiled_at = self.now()
        return "lost_request" if self.dead else self.mishaps.popleft()[0]

    def before_stream(self, serve, *, serial=False):
        """Return a simulator's `serve`, with this wire in front of it."""

        async def served(reader, writer):
            await _Connection(self, writer, serial).carry(reader, serve)

        return served

    def before_agent(self, agent):
        """Put this wire in front of an SNMP agent."""
        receive, loop = agent.datagram_received, asyncio.get_running_loop()

        def deliver(reply, sender):
            self._datagrams.pop(sender, None)
            if not (self.dead or agent._transport.is_closing()):
                agent._transport.sendto(reply, sender)

        def received(request, sender):
            # The same socket asking again is UDP's way to repeat a request.
            waiting = {t.get_extra_info("sockname") for t in _open_transports(loop)} - {sender}
            if waiting & self._datagrams.keys():
                self.object_to("a second request is in flight")
            self._datagrams = {sender: request}
            mishap, replies = self.mishap_for(request), []
            agent.mangle = lambda reply: replies.append(reply) or ()
            receive(request, sender)
            if replies and mishap in (None, "garbled", *LATE):
                due = self.now() + LATE.get(mishap, LATENCY)
                self.busy_until = max(self.busy_until, due)
                loop.call_at(due, deliver, NOISE if mishap == "garbled" else replies[0], sender)

        agent.datagram_received = received


def _open_transports(loop):
    return [transport for transport in loop._transports.values() if not transport.is_closing()]


class _Connection:
    """Stands in for the simulator's writer. Replies keep their order, however late they are."""

    def __init__(self, wire, writer, serial):
        self._wire = wire
        self._writer = writer
        self._serial = serial
        self._replies = asyncio.Queue()
        self._mishap = None
        self._heard_at = -inf
        self.unanswered = False

    def write(self, data):
        wire = self._wire
        mishap = self._mishap if wire.now() == self._heard_at else None
        if data and not wire.dead and mishap not in ("lost_reply", "cut_after"):
            due = wire.now() + LATE.get(mishap, LATENCY)
            wire.busy_until = max(wire.busy_until, due)
            self._replies.put_nowait((due, NOISE if mishap == "garbled" else data))

    async def drain(self):
        pass

    async def carry(self, reader, serve):
        requests = asyncio.StreamReader()
        self._wire.connections.add(self)
        ends = [asyncio.create_task(job) for job in (self._listen(reader, requests), self._send())]
        serving = asyncio.create_task(serve(requests, self))
        serving.add_done_callback(lambda _: self._replies.put_nowait((0, None)))
        try:
            await asyncio.wait(ends, return_when=asyncio.FIRST_COMPLETED)
        finally:
            self._wire.connections.discard(self)
            for task in (*ends, serving):
                task.cancel()
            for outcome in await asyncio.gather(*ends, serving, return_exceptions=True):
                if isinstance(outcome, Exception):
                    self._wire.object_to(f"the simulator failed: {outcome!r}")

    async def _listen(self, reader, requests):
        with suppress(ConnectionError, asyncio.IncompleteReadError):
            while True:
                request = await self._wire.dialect.read_request(reader)
                self._hear(request)
                if self._mishap not in ("lost_request", "cut_before"):
                    requests.feed_data(request)
                if self._mishap in ("cut_before", "cut_after") and not self._serial:
                    await asyncio.sleep(LATENCY)
                    return

    def _hear(self, request):
        wire, waited = self._wire, self._wire.now() - self._heard_at
        if len(wire.connections) > 1:
            wire.object_to("a second request is in flight, on a second connection")
        if self.unanswered and not (self._serial and waited > SERIAL_PATIENCE):
            wire.object_to("a second request is in flight")
        self.unanswered = wire.dialect.answers
        mishap = wire.mishap_for(request)
        # Frames that are sent as one share their fate.
        self._mishap = mishap or (None if waited else self._mishap)
        self._heard_at = wire.now()

    async def _send(self):
        while (reply := await self._replies.get())[1]:
            if reply[0] > self._wire.now():
                await asyncio.sleep(reply[0] - self._wire.now())
            if not self._wire.dead:
                self.unanswered = False
                self._writer.write(reply[1])
