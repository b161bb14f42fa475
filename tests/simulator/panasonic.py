"""A Panasonic projector: NTCONTROL with its logins and lock-out, and the serial port."""

import asyncio
import hashlib
import itertools
from math import ceil, inf
import secrets

from .base import Simulator
from .panasonic_device import CANNOT, Device
from .panasonic_profiles import PROFILES

LOCK_OUT = 180
_numbers = itertools.count(1)


def _now():
    return asyncio.get_running_loop().time()


class PanasonicSimulator(Simulator):
    """With a `password`, it asks for a login by `auth`: "md5" or "sha256"."""

    default_port = 1024

    def __init__(
        self,
        profile="RQ35K",
        *,
        password=None,
        username="admin1",
        auth="md5",
        control_id=None,
        serial=None,
        mac=None,
        name="Hall",
        **keywords,
    ):
        super().__init__(**keywords)
        number = next(_numbers)
        self.model = PROFILES[profile]
        self.password = password
        self.username = username
        self.auth = auth
        self.control_id = control_id
        self.serial = serial or f"SW{number:07d}"
        self.mac = mac or f"02:50:41:00:{number >> 8 & 255:02x}:{number & 255:02x}"
        self.device = Device(self.model, self.power, self.serial, self.mac, name)
        # The same for every connection, if set.
        self.nonce = None
        # Replies to give in place of its own, by command. None is silence.
        self.replies = {}
        # What goes on the wire for a wrapped reply, given that and the request's bytes.
        self.mangle = lambda reply, _request: reply
        # Logins that it has refused, in all.
        self.refusals = 0
        self.locked_until = -inf
        # Each frame on the serial line as it came, with its time.
        self.frames = []
        self._wrong_in_a_row = 0
        self._answered_at = self._lit_at = -inf
        self.power.listeners.append(self._on_power)

    async def serve(self, reader, writer):
        nonce = self.nonce or secrets.token_hex(4)
        mode = {"md5": f"1 {nonce}", "sha256": f"2 {nonce}"}[self.auth] if self.password else "0"
        await self._pause()
        writer.write(f"{self.model.greeting} {mode}\r".encode())
        while True:
            request = await reader.readuntil(b"\r")
            reply = await self._answer_line(request[:-1].decode("latin-1"), nonce)
            if reply is not None:
                writer.write(self.mangle(f"{reply}\r".encode(), request))
            if self.model.connection == "deaf":
                await reader.read()
            if self.model.connection != "keep":
                return

    async def serve_serial(self, reader, writer):
        """Talk as the RS-232 port does. STX begins a frame, whatever came before it."""
        pending = b""
        while data := await reader.read(1024):
            *frames, pending = (pending + data).split(b"\x03")
            for frame in frames:
                if b"\x02" in frame and not self.silent:
                    text = frame.rpartition(b"\x02")[2].decode("latin-1")
                    self.frames.append((_now(), text))
                    if (reply := await self._answer_frame(text)) is not None:
                        writer.write(self.mangle(f"\x02{reply}\x03".encode(), frame + b"\x03"))

    async def _answer_line(self, line, nonce):
        if self.password:
            digest = hashlib.new(self.auth, f"{self.username}:{self.password}:{nonce}".encode())
            size = 2 * digest.digest_size
            if refusal := self._log_in(line[:size].lower() == digest.hexdigest()):
                return refusal
            line = line[size:]
        header, command = line[:2], line[2:]
        if header == "20" and self.model.takes_header_20:
            command = command.removeprefix("ADZZ;")
        elif header != "00":
            return "ERR1"
        if _now() < self._answered_at + self.model.least_gap:
            self.requests.append(command)
            return "ERR3"
        reply = await self._answer(command)
        return (
            reply
            if reply is None or (reply.startswith("ERR") and "=" not in reply)
            else header + reply
        )

    def _log_in(self, right):
        if _now() < self.locked_until:
            return f"ERRA {ceil(self.locked_until - _now())}"
        self._wrong_in_a_row = 0 if right else self._wrong_in_a_row + 1
        if right:
            return None
        self.refusals += 1
        if self._wrong_in_a_row == 3:
            self._wrong_in_a_row, self.locked_until = 0, _now() + LOCK_OUT
        return "ERRA"

    async def _answer_frame(self, text):
        habit = self.model.without_id
        if text.startswith("AD") and text[4:5] == ";":
            unit, text, habit = text[2:4], text[5:], self.model.with_id
            if self.control_id is not None and unit not in ("ZZ", f"{self.control_id:02d}"):
                return None
        if habit == "answer":
            return await self._answer(text)
        return CANNOT if habit == "refuse" else None

    async def _answer(self, command):
        model = self.model
        self.requests.append(command)
        if model.deaf_in_standby and self.power.state == "standby" and command != "PON":
            return None
        if _now() < self._lit_at + model.deaf_after_lighting:
            return None
        reply = self.replies[command] if command in self.replies else self.device.carry_out(command)
        if reply is not None:
            slow = (seconds for start, seconds in model.slow if command.startswith(start))
            await self._pause(0 if reply == CANNOT else sum(slow))
            self._answered_at = _now()
        return reply

    async def _pause(self, extra=0):
        if self.delay + extra:
            await asyncio.sleep(self.delay + extra)

    def _on_power(self, state):
        if state == "warming":
            self._lit_at = _now()
