"""An event loop without sockets or waiting, on which a real driver hears any bytes at all.

A tape is a list of replies: one for each new connection, which is its greeting, and one for each
write. `Playback` plays a tape, and `Recording` makes one from a simulator.
"""

import asyncio
from collections import deque


def whole(data):
    return [data]


class TapeLoop(asyncio.BaseEventLoop):
    """Connects every client to `peer`, and jumps to the next timer when it has nothing to do."""

    def __init__(self, peer):
        super().__init__()
        self._peer = peer
        self._now = 0.0
        self._selector = self
        self._strays = []
        self.set_debug(False)
        self.set_exception_handler(lambda _loop, context: self._strays.append(context))

    def play(self, coroutine):
        try:
            result = self.run_until_complete(coroutine)
        finally:
            self.close()
        assert not self._strays, self._strays
        return result

    async def create_connection(self, protocol_factory, *_args, **_options):
        transport = _Transport(self._peer, protocol := protocol_factory())
        protocol.connection_made(transport)
        self._peer.connected(transport)
        return transport, protocol

    def time(self):
        return self._now

    def select(self, timeout):
        assert timeout is not None, "the driver waits for ever"
        self._now += timeout
        return []

    def _process_events(self, _events):
        pass

    def _write_to_self(self):
        pass


class _Transport(asyncio.Transport):
    def __init__(self, peer, protocol):
        super().__init__()
        self._peer = peer
        self._protocol = protocol
        self._pieces = deque()

    def deliver(self, pieces):
        """Hand over one piece each time that the driver has done all it can with the last."""
        self._pieces = deque(piece for piece in pieces if piece)
        asyncio.get_running_loop().call_later(1e-5, self._next, self._pieces)

    def write(self, data):
        # Had the rest of the last reply come in one piece, the driver would have dropped it now.
        self._pieces.clear()
        self._peer.written(self, data)

    def close(self):
        self._pieces.clear()

    abort = close

    def _next(self, pieces):
        if pieces:
            self._protocol.data_received(pieces.popleft())
            asyncio.get_running_loop().call_later(1e-5, self._next, pieces)


class Playback:
    """Takes replies off the front of `tape`, and is silent once that is empty."""

    def __init__(self, tape, split=whole):
        self._tape = tape
        self._split = split

    def connected(self, transport):
        self.written(transport, b"")

    def written(self, transport, _data):
        if self._tape:
            transport.deliver(self._split(self._tape.popleft()))


class Recording:
    """Has a simulator answer, and adds its replies to `tape`."""

    def __init__(self, tape, simulator):
        self._tape = tape
        self._simulator = simulator
        self._tasks = []

    def connected(self, transport):
        self._tape.append(b"")
        self._transport, self._reader = transport, asyncio.StreamReader()
        self._tasks.append(asyncio.create_task(self._simulator.serve(self._reader, self)))

    def written(self, _transport, data):
        self._tape.append(b"")
        self._reader.feed_data(data)

    def write(self, data):
        self._tape[-1] += data
        self._transport.deliver([data])

    async def stop(self):
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
