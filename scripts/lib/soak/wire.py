"""What goes wrong with replies on their way back, whatever the protocol."""

import asyncio
from collections.abc import Awaitable, Callable
from random import Random
from typing import Any

type Serve = Callable[[asyncio.StreamReader, Any], Awaitable[None]]

# In seconds: from well inside every protocol's deadline to well past it.
LATENESS = (0.5, 12.0)
# The share of replies that a fault touches.
SHARE = 0.7


class Wire:
    """Loses, delays or garbles what one projector sends, while `fault` says so."""

    def __init__(self, random: Random) -> None:
        self.fault: str | None = None
        # When the last of the late replies will have arrived.
        self.clear_at = 0.0
        self._random = random

    def carry(self, data: bytes) -> tuple[float, bytes]:
        """Return how late a reply is, and what is left of it."""
        if self.fault == "silence":
            return 0, b""
        if not data or self._random.random() > SHARE:
            return 0, data
        match self.fault:
            case "lost replies":
                return 0, b""
            case "late replies":
                return self._random.uniform(*LATENESS), data
            case "garbled replies":
                return 0, self._garble(data)
        return 0, data

    def around(self, serve: Serve) -> Serve:
        """Put the wire between a simulator and each of its connections."""

        async def served(reader: asyncio.StreamReader, writer: Any) -> None:
            outlet = _Outlet(self, writer)
            sender = asyncio.create_task(outlet.send())
            try:
                await serve(reader, outlet)
                await outlet.queue.join()
            finally:
                sender.cancel()

        return served

    def _garble(self, data: bytes) -> bytes:
        # Noise is never ASCII. Text has no checksum, so no reader could tell a 1 that became a 0.
        random = self._random
        noise = bytes(random.randrange(0x80, 0x100) for _ in range(random.randint(1, 12)))
        at = random.randrange(len(data))
        return random.choice(
            (data[:at], noise + data, data[:at] + noise + data[at + len(noise) :], noise + b"\r\n")
        )


class _Outlet:
    """A stream writer that keeps the order of replies, however late one is."""

    def __init__(self, wire: Wire, writer: Any) -> None:
        self.queue = asyncio.Queue[tuple[float, bytes]]()
        self._wire = wire
        self._writer = writer

    def write(self, data: bytes) -> None:
        delay, data = self._wire.carry(data)
        due = asyncio.get_running_loop().time() + delay
        self._wire.clear_at = max(self._wire.clear_at, due)
        self.queue.put_nowait((due, data))

    async def drain(self) -> None:
        await self.queue.join()

    async def send(self) -> None:
        while True:
            due, data = await self.queue.get()
            await asyncio.sleep(due - asyncio.get_running_loop().time())
            if not (isinstance(self._writer, asyncio.StreamWriter) and self._writer.is_closing()):
                self._writer.write(data)
            self.queue.task_done()
