"""What the BenQ and Optoma tests share: a driver on either link, and a peer with a script."""

import asyncio
from contextlib import asynccontextmanager, suppress

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.errors import ProjectorError
from custom_components.projector_control.projector.model import Power
from tests.simulator.base import Simulator
from tests.simulator.serial_line import SerialLine


@asynccontextmanager
async def connected(kind, projector, via="tcp", profile=None, **target):
    """Start a simulator, and yield a driver that knows whether it is on."""
    async with projector, SerialLine(projector.serve_serial) as line:
        where = {
            "tcp": {"host": projector.host, "port": projector.port},
            "serial": {"device": line.path},
            "bridge": {"device": f"socket://{projector.host}:{projector.port}"},
        }[via]
        driver = kind(Target(**where, **target), profile)
        driver.power = Power.ON if projector.power.state == "on" else Power.STANDBY
        try:
            yield driver
        finally:
            await driver.close()


async def ask(driver, key):
    """Return what the query for a key, or of that name, gives for it."""
    query = next(query for query in driver.queries() if key in (query.name, *query.keys))
    return (await driver.read(query)).get(key)


async def learn(driver):
    """Ask every question once, and return the values."""
    values = {}
    for query in driver.queries():
        with suppress(ProjectorError):
            values |= await driver.read(query)
    return values


def offered(driver, key):
    return [choice.value for choice in driver.profile.features[key].choices]


class Scripted(Simulator):
    """Answers each write with the next reply: bytes, or a tuple of bytes and pauses."""

    def __init__(self, *replies, greeting=(), state="on"):
        super().__init__(state=state)
        self.replies, self.greeting = list(replies), greeting

    async def serve(self, reader, writer):
        await self._play(writer, self.greeting)
        while data := await reader.read(4096):
            self.requests.append(data)
            await self._play(writer, self.replies.pop(0) if self.replies else ())

    serve_serial = serve

    async def _play(self, writer, reply):
        for part in [reply] if isinstance(reply, bytes) else reply:
            if isinstance(part, bytes):
                writer.write(part)
            else:
                await asyncio.sleep(part)
