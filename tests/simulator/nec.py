"""A simulated NEC projector, on TCP or behind a `SerialLine`."""

import asyncio
from dataclasses import dataclass
from typing import Any

from .base import Simulator
from .nec_device import NecDevice, Refusal, number_of
from .nec_profiles import PROFILES, NecProfile

# A request that has stalled for this long is forgotten.
FRAME_TIMEOUT = 0.5


@dataclass
class Fault:
    """What goes wrong with one command. Bytes are in hex."""

    # The manual's number. None stands for any command.
    command: str | None = None
    # How often. None is for ever.
    times: int | None = 1
    # It is carried out, and no reply is sent.
    lost: bool = False
    # Seconds before the reply.
    late: float = 0
    # Sent before the reply.
    noise: str = ""
    # The reply is well formed, and keeps only this many data bytes.
    short: int | None = None
    # The reply breaks off after this many bytes.
    cut: int | None = None
    bad_checksum: bool = False
    # It is not carried out, and is refused with this ERR1 and ERR2, or accepted with this data.
    refuse: str | None = None
    data: str | None = None


class NecSimulator(Simulator):
    """`device` holds the state. `requests` holds whole frames, as "02 00 00 00 00 02"."""

    default_port = 7142

    def __init__(
        self, profile: str | NecProfile = "M311X", *, control_id: int = 1, **keywords: Any
    ) -> None:
        super().__init__(**keywords)
        self.profile = PROFILES[profile] if isinstance(profile, str) else profile
        self.device = NecDevice(self.profile, self.power)
        self.control_id = control_id
        self.faults: list[Fault] = []
        # The manual's number of each request, and the latest reply to each request.
        self.numbers: list[str | None] = []
        self.replies: dict[str, str] = {}
        # Other projectors on the same serial line.
        self.neighbours: list[NecSimulator] = []

    def script(self, command=None, **fault):
        """Arrange a `Fault` for the next such command."""
        self.faults.append(Fault(command, **fault))

    def sent(self, *numbers):
        """Return the requests that were one of these commands."""
        return [r for r in self.requests if number_of(bytes.fromhex(r)) in numbers]

    async def serve(self, reader, writer):
        while True:
            request = await read_request(reader)
            for projector in (*self.neighbours, self):
                if not projector.silent:
                    await projector.hear(request, writer)

    async def hear(self, request, writer):
        number = number_of(request)
        self.requests.append(request.hex(" ").upper())
        self.numbers.append(number)
        # A broadcast model code overrides the control ID.
        model_code = request[3] >> 4
        if model_code not in (0, 0xF) and (
            model_code != self.profile.model_code or request[2] not in (0, 0xFF, self.control_id)
        ):
            return
        if self.profile.deaf_in_standby and self.power.state == "standby" and number != "015":
            return
        fault = self._take_fault(number)
        reply = self.answer(request, fault)
        self.replies[self.requests[-1]] = reply.hex(" ").upper()
        if fault.lost:
            return
        if self.delay or fault.late:
            await asyncio.sleep(self.delay + fault.late)
        if fault.bad_checksum:
            reply = reply[:-1] + bytes([reply[-1] ^ 0x55])
        writer.write(bytes.fromhex(fault.noise) + reply[: fault.cut])

    def answer(self, request, fault):
        try:
            if fault.refuse is not None:
                raise Refusal(fault.refuse)
            if fault.data is None:
                data = self.device.handle(number_of(request), request[5:-1])
            else:
                data = bytes.fromhex(fault.data)
        except Refusal as refusal:
            return self.frame(request, 0xA0, bytes.fromhex(refusal.args[0]))
        return self.frame(request, 0x20, data[: fault.short])

    def frame(self, request, verdict, data):
        length = [self.profile.model_code * 16 + len(data) // 256, len(data) % 256]
        body = bytes([request[0] + verdict, request[1], self.control_id, *length]) + data
        return body + bytes([sum(body) % 256])

    def _take_fault(self, number):
        for fault in self.faults:
            if fault.command in (None, number) and fault.times != 0:
                if fault.times:
                    fault.times -= 1
                return fault
        return Fault()


class NecReplay(NecSimulator):
    """Gives recorded replies, and calls every other command unknown."""

    def __init__(self, exchanges: list[dict[str, str]], **keywords: Any) -> None:
        super().__init__("M311X", **keywords)
        self._recorded = {bytes.fromhex(e["request"]): bytes.fromhex(e["reply"]) for e in exchanges}

    def answer(self, request, fault):
        return self._recorded.get(request) or self.frame(request, 0xA0, b"\0\0")


async def read_request(reader):
    """Return the next frame whose checksum is right."""
    while True:
        frame = await reader.readexactly(1)
        if frame[0] > 3:
            continue
        try:
            async with asyncio.timeout(FRAME_TIMEOUT):
                frame += await reader.readexactly(4)
                frame += await reader.readexactly(frame[3] % 16 * 256 + frame[4] + 1)
        except TimeoutError:
            continue
        if sum(frame[:-1]) % 256 == frame[-1]:
            return frame
