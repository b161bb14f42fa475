"""A simulated projector's RS-232 port: a pseudo-terminal, or an RFC 2217 bridge."""

import asyncio
from contextlib import suppress
import os
from pathlib import Path
import tempfile
import termios
import tty

from .base import Simulator

# Telnet's bytes, and RFC 2217's option with two of its commands.
SE, SB, WILL, DO, IAC = 240, 250, 251, 253, 255
COM_PORT, SET_BAUD_RATE, SET_PARITY = 44, 1, 3


class SerialLine:
    """Runs `serve(reader, writer)` at the far end of `path`.

    With a `baud_rate`, bytes sent at any other rate are lost. `path` is a link that outlives
    `unplug`, like a name under /dev/serial/by-id.
    """

    def __init__(self, serve, baud_rate=None):
        self._serve = serve
        self.baud_rate = baud_rate
        self._folder = tempfile.TemporaryDirectory()
        self.path = str(Path(self._folder.name, "port"))
        self._task = None

    async def __aenter__(self):
        await self.start()
        return self

    async def __aexit__(self, *_exc):
        await self.stop()

    async def start(self):
        """Plug the adapter in, for the first time or after `unplug`."""
        self._far, self._near = os.openpty()
        tty.setraw(self._near)
        os.set_blocking(self._far, False)
        Path(self.path).symlink_to(os.ttyname(self._near))
        self._reader = asyncio.StreamReader()
        asyncio.get_running_loop().add_reader(self._far, self._on_bytes)
        self._task = asyncio.create_task(self._serve(self._reader, self))

    async def unplug(self):
        if self._task:
            task, self._task = self._task, None
            task.cancel()
            await asyncio.gather(task, return_exceptions=True)
            asyncio.get_running_loop().remove_reader(self._far)
            Path(self.path).unlink()
            os.close(self._far)
            os.close(self._near)

    async def stop(self):
        await self.unplug()
        self._folder.cleanup()

    def write(self, data):
        if self._task:
            with suppress(BlockingIOError):
                os.write(self._far, data)

    async def drain(self):
        pass

    def _on_bytes(self):
        try:
            data = os.read(self._far, 4096)
        except BlockingIOError:
            return
        settings = termios.tcgetattr(self._near)
        if self.baud_rate in (None, *(r for r in RATES if RATES[r] == settings[tty.OSPEED])):
            self._reader.feed_data(data)
        # A pseudo-terminal has no parity, and refuses settings of which nothing else is new. A
        # changed flag, harmless in raw mode, lets the port be opened with parity a second time.
        settings[tty.LFLAG] |= termios.ECHOK
        settings[tty.CFLAG] &= ~termios.CLOCAL
        termios.tcsetattr(self._near, termios.TCSANOW, settings)


class Rfc2217Bridge(Simulator):
    """Runs `serve(reader, writer)` behind `url`. The client sets the rate, as on a `SerialLine`."""

    def __init__(self, serve, baud_rate=None, **keywords):
        super().__init__(**keywords)
        self._serve = serve
        self.baud_rate = baud_rate
        # The latest value of each RFC 2217 command.
        self.settings = {}

    @property
    def url(self):
        return f"rfc2217://{self.host}:{self.port}"

    async def serve(self, reader, writer):
        line, agreed = asyncio.StreamReader(), set()
        projector = asyncio.create_task(self._serve(line, _Escaping(writer)))
        try:
            while True:
                (byte,) = await reader.readexactly(1)
                if self.silent:
                    continue
                if byte == IAC and (verb := (await reader.readexactly(1))[0]) != IAC:
                    writer.write(await self._negotiate(verb, reader, agreed))
                elif self.baud_rate in (None, self.settings.get(SET_BAUD_RATE)):
                    line.feed_data(bytes([byte]))
        finally:
            projector.cancel()
            await asyncio.gather(projector, return_exceptions=True)

    async def _negotiate(self, verb, reader, agreed):
        """Agree to whatever is asked, once: serialx acknowledges each acknowledgement."""
        (option,) = await reader.readexactly(1)
        if (verb, option) in agreed:
            return b""
        if verb != SB:
            agreed.add((verb, option))
            return bytes([IAC, {WILL: DO, DO: WILL}[verb], option])
        command, *value = await reader.readuntil(bytes([IAC, SE]))
        self.settings[command] = int.from_bytes(bytes(value[:-2]).replace(b"\xff\xff", b"\xff"))
        return bytes([IAC, SB, COM_PORT, command + 100, *value])


class _Escaping:
    def __init__(self, writer):
        self._writer = writer
        self.drain = writer.drain

    def write(self, data):
        self._writer.write(data.replace(b"\xff", b"\xff\xff"))


RATES = {rate: getattr(termios, f"B{rate}") for rate in (4800, 9600, 19200, 38400, 57600, 115200)}
