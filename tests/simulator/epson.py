"""A simulated Epson projector: ESC/VP.net with HELLO, the serial line and the web server."""

import asyncio
import itertools
from math import inf
import os

from .base import Simulator
from .epson_device import Device
from .epson_profiles import MODELS
from .epson_web import WebServer
from .pjlink_udp import SearchListener

MAGIC = b"ESC/VP.net"
EVENT_STATES = {"standby": "01", "warming": "02", "on": "03", "cooling": "04"}

_serials = itertools.count(1)


class EpsonSimulator(Simulator):
    """`EpsonSimulator("LS11000", password="admin")`. `simulator["CMODE"]` is a setting.

    Where a model's port 3629 is shut, `port` and `serve` are its web server's. Only root can have
    port 80. `password` is the Monitor Password, and the Web Control one unless that is given.
    """

    default_port = 3629

    def __init__(
        self,
        profile="generic",
        *,
        password=None,
        web_password=None,
        serial=None,
        name="EBA1B2C3",
        mac=None,
        hello=False,
        **options,
    ):
        self.model = model = MODELS[profile]
        if model.net == "shut":
            self.default_port, self.serve = 80, self.serve_web
        super().__init__(**{"delay": model.delay, "lag": model.lag, **options})
        self.password = password
        self.name = name
        # No command tells it.
        self.mac = mac
        self.serial = serial or f"X{os.getpid() % 10000:04}{next(_serials):06}"
        self.device = Device(model, self.power, self.serial)
        self.web = WebServer(model, self._ask, web_password or password)
        # Each CONNECT's password, or None.
        self.logins = []
        self.failed_logins = 0
        # Answers CONNECT with this status, whatever the password.
        self.connect_status = 0x45 if model.net == "protected" else None
        # By command, what to send in place of its reply. The command is still carried out.
        self.replies = {}
        # Turns each reply on a stream into the pieces that are sent, a moment apart.
        self.mangle = lambda _command, reply: [reply]
        # Requests that came before the colon for a power command.
        self.interruptions = 0
        self.jammed = False
        self.warnings = self.alarms = 0
        self._hello = hello
        self._udp = self._web_port = None
        self._listeners = set()
        self._off_at = self._deaf_until = -inf
        self.power.listeners.append(self._on_power)

    def __getitem__(self, name):
        return self.device.values[name]

    def __setitem__(self, name, value):
        self.device.values[name] = value

    @property
    def commands(self):
        """The requests that were not reads."""
        return [request for request in self.requests if request and not request.endswith("?")]

    async def start(self):
        await super().start()
        if self._hello:
            self._udp = SearchListener(self.host, 3629, self._on_datagram)
        if self.model.web and self.model.net != "shut":
            self._web_port = Simulator(host=self.host, port=80)
            self._web_port.serve = self.serve_web
            await self._web_port.start()

    async def unplug(self):
        if self._udp:
            self._udp.close()
        if self._web_port:
            await self._web_port.stop()
        await super().unplug()

    def cut_mains(self):
        """Fall silent, with no connection closed."""
        self.silent = True
        self.power.force("standby")

    def push(self, state=None):
        """Send an IMEVENT on each ESC/VP.net connection."""
        warnings = self.warnings | (2 if self["SIGNAL"] == "00" else 0)
        fields = f"{state or EVENT_STATES[self.power.state]} {warnings:08X} {self.alarms:08X}"
        for writer in () if self.silent else self._listeners:
            writer.write(f"IMEVENT=0001 {fields} T1 F1\r:".encode())

    async def serve(self, reader, writer):
        head = await reader.readexactly(16)
        if not head.startswith(MAGIC):
            return
        headers = [await reader.readexactly(18) for _ in range(head[15])]
        status = self._log_in(head, headers)
        if self.jammed:
            await reader.read()
            return
        await asyncio.sleep(self.delay)
        writer.write(MAGIC + bytes([0x10, 3, 0, 0, status, 0]))
        if status == 0x20:
            self._listeners.add(writer)
            try:
                await self._converse(reader, writer, serial=False)
            finally:
                self._listeners.discard(writer)

    async def serve_serial(self, reader, writer):
        await self._converse(reader, writer, serial=True)

    async def serve_web(self, reader, writer):
        if response := await self.web.respond(await reader.readuntil(b"\r\n\r\n")):
            writer.write(response)
            await writer.drain()
        else:
            await reader.read()

    def _log_in(self, head, headers):
        given = next((h[2:].rstrip(b"\0").decode() for h in headers if h[:2] == b"\1\1"), None)
        self.logins.append(given)
        if head[10] != 0x10:
            return 0x55
        if head[11:15] != b"\3\0\0\0":
            return 0x40
        if self.connect_status or self.password in (None, given):
            return self.connect_status or 0x20
        self.failed_logins += given is not None
        return 0x41 if given is None else 0x43

    async def _converse(self, reader, writer, *, serial):
        late = None
        try:
            while True:
                # Whatever another make's probe has left behind is part of the next command.
                command = (await reader.readuntil(b"\r"))[:-1].decode("latin-1").lstrip("\n")
                if late and not late.done():
                    self.interruptions += 1
                    continue
                asleep = serial and self.model.deep_standby and self.power.state == "standby"
                if (asleep and command != "PWR ON") or (line := await self._ask(command)) is None:
                    continue
                if command.startswith("PWR ") and not line and self.model.late_colon:
                    late = asyncio.create_task(self._send_late_colon(writer))
                else:
                    await self._reply(writer, command, line)
        finally:
            if late:
                late.cancel()

    async def _reply(self, writer, command, line):
        reply = (line and line + "\r") + ("" if self.model.no_colon else ":")
        for index, piece in enumerate(self.mangle(command, reply.encode("latin-1"))):
            if index:
                await asyncio.sleep(0.01)
            writer.write(piece)

    async def _send_late_colon(self, writer):
        while not self.power.settled:
            await asyncio.sleep(0.25)
        writer.write(b":")

    async def _ask(self, command):
        """Carry out a command, and return its reply's line, or None for silence."""
        model, now = self.model, asyncio.get_running_loop().time()
        self.jammed |= model.jams_after_off and now < self._off_at + 10
        dropped_out = model.drops_out and now % 300 >= 300 - model.drops_out
        if self.silent or self.jammed or dropped_out or now < self._deaf_until:
            return None
        self.requests.append(command)
        was_on, source = self.power.state == "on", self["SOURCE"]
        line = self.device.execute(command)
        if command == "PWR OFF" and was_on:
            self._off_at, self._deaf_until = now, now + model.deaf_after_off
            if model.stale_event:
                asyncio.get_running_loop().call_later(1, self.push, EVENT_STATES["on"])
        elif source != self["SOURCE"]:
            self.push()
        if self.delay:
            await asyncio.sleep(self.delay)
        return self.replies.get(command, line)

    def _on_power(self, state):
        if state == "warming":
            self.jammed = False
            self._deaf_until = self.power.changed_at + self.model.deaf_after_on
        self.push()

    def _on_datagram(self, data, sender):
        if data == MAGIC + b"\x10\1\0\0\0\0" and not self.silent:
            header = b"\3\1" + self.name.encode()[:16].ljust(16, b"\0")
            self._udp.send(MAGIC + b"\x10\1\0\0\x20\1" + header, sender)
