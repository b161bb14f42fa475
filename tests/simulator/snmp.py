"""A projector's SNMP agent, with a BER codec of its own.

The OIDs and codes are the published ones. Names, and the Dell descriptions, are made up.
"""

import asyncio
from dataclasses import dataclass
from typing import Any, Self

from .base import PowerCycle, free_address

GET = 0xA0
RESPONSE = 0xA2
SYSTEM = "1.3.6.1.2.1.1."
MAC = "1.3.6.1.2.1.2.2.1.6."
EPSON = "1.3.6.1.4.1.1248.4.1.1."
PDM = "1.3.6.1.4.1.2699.2.4.1."
DELL_5100MP = "1.3.6.1.4.1.674.10899.100.1."


@dataclass(frozen=True)
class Tagged:
    """A value of any type, as its tag and content."""

    tag: int
    content: bytes


@dataclass(frozen=True)
class Request:
    version: int
    community: bytes
    kind: int
    oids: tuple[str, ...]


def tlv(tag, content):
    size = len(content)
    return bytes([tag, size] if size < 128 else [tag, 0x82, size >> 8, size & 255]) + content


def split(raw):
    """Return the tag and content of each element."""
    items = []
    while raw:
        start, size = 2, raw[1]
        if size > 127:
            start += size - 128
            size = int.from_bytes(raw[2:start])
        items.append((raw[0], raw[start : start + size]))
        raw = raw[start + size :]
    return items


def number(value, tag=2):
    return Tagged(tag, value.to_bytes(value.bit_length() // 8 + 1, signed=True))


def object_id(text):
    first, second, *rest = map(int, text.split("."))
    content = b""
    for arc in (first * 40 + second, *rest):
        shifts = range((max(arc.bit_length(), 1) - 1) // 7 * 7, -1, -7)
        content += bytes(arc >> shift & 127 | (128 if shift else 0) for shift in shifts)
    return Tagged(6, content)


def dotted(content):
    arcs, arc = [], 0
    for byte in content:
        arc = arc * 128 + byte % 128
        if byte < 128:
            arcs.append(arc)
            arc = 0
    return ".".join(map(str, (*divmod(arcs[0], 40), *arcs[1:])))


def encode(value):
    if isinstance(value, int):
        value = number(value)
    elif isinstance(value, str | bytes):
        value = Tagged(4, value.encode() if isinstance(value, str) else value)
    return tlv(value.tag, value.content)


def epson(agent):
    state = {"standby": "01", "warming": "02", "on": "03", "cooling": "04"}[agent.power.state]
    return {
        SYSTEM + "1.0": "EPSON Network Projector",
        SYSTEM + "2.0": object_id("1.3.6.1.4.1.1248.4.1"),
        EPSON + "1.1.0": 1432,
        EPSON + "1.8.0": "1.02",
        EPSON + "1.9.0": f"{state} 0000 0000",
        EPSON + "2.1.0": int(agent.power.state in ("warming", "on")),
    }


def dell_s718ql(agent):
    return {
        SYSTEM + "1.0": "Dell S718QL",
        PDM + "4.2.0": {"standby": 7, "cooling": 9, "warming": 10, "on": 11}[agent.power.state],
        PDM + "6.1.1.3.1": 5,
        PDM + "6.2.0": 2,
        PDM + "16.3.0": 2,
        PDM + "18.1.1.5.1": "",
        PDM + "18.1.1.6.1": 1,
    }


def dell_5100mp(agent):
    return {
        DELL_5100MP + "1.0": {"standby": 0, "cooling": 3}.get(agent.power.state, 1),
        DELL_5100MP + "3.0": 812,
    }


PROFILES = {
    "epson": epson,
    "dell_s718ql": dell_s718ql,
    "dell_5100mp": dell_5100mp,
    # Only the standard objects, as far as anyone has published for Sony.
    "generic": lambda _agent: {},
}


class SnmpSimulator(asyncio.DatagramProtocol):
    """An agent on a UDP port: a free one by default, since 161 needs root."""

    def __init__(
        self,
        profile: str = "epson",
        *,
        host: str | None = None,
        port: int = 0,
        community: str = "lecture-halls",
        versions: tuple[int, ...] = (0, 1),
        name: str = "Hall 2",
        mac: str = "02:00:00:aa:bb:05",
        objects: dict[str, Any] | None = None,
        **power: Any,
    ) -> None:
        self.host = host or free_address()
        self.port = port
        self.community = community
        # As on the wire: 0 is v1, and 1 is v2c.
        self.versions = versions
        self.power = PowerCycle(**power)
        self.profile = profile
        # Objects on top of the profile's. None takes one away.
        self.objects = {
            SYSTEM + "5.0": name,
            MAC + "2": bytes.fromhex(mac.replace(":", "")),
            **(objects or {}),
        }
        # The error status for any request that names one of these OIDs.
        self.errors: dict[str, int] = {}
        self.silent = False
        # How many of the coming requests are lost.
        self.lose = 0
        # Turns a reply into the datagrams that are sent.
        self.mangle = lambda reply: [reply]
        self.requests: list[Request] = []
        self._transport = None
        self._booted = None

    async def __aenter__(self) -> Self:
        await self.start()
        return self

    async def __aexit__(self, *_exc: object) -> None:
        await self.stop()

    async def start(self) -> None:
        """Listen, for the first time or after `unplug`."""
        loop = asyncio.get_running_loop()
        self._booted = self._booted or loop.time() - 3600
        self._transport, _ = await loop.create_datagram_endpoint(
            lambda: self, local_addr=(self.host, self.port)
        )
        self.port = self._transport.get_extra_info("sockname")[1]

    async def unplug(self) -> None:
        self._transport.close()
        await asyncio.sleep(0)

    async def stop(self) -> None:
        await self.unplug()
        self.power.cancel()

    def datagram_received(self, data, addr):
        (_, version), (_, community), (kind, pdu) = split(split(data)[0][1])
        (_, request_id), _, _, (_, bindings) = split(pdu)
        oids = tuple(dotted(split(binding)[0][1]) for _, binding in split(bindings))
        request = Request(version[0], community, kind, oids)
        self.requests.append(request)
        if self.lose:
            self.lose -= 1
            return
        known = request.version in self.versions and community == self.community.encode()
        if self.silent or not known or kind != GET:
            return
        error, index, values = self._answer(request)
        bindings = b"".join(
            tlv(0x30, encode(object_id(oid)) + encode(value))
            for oid, value in zip(oids, values, strict=True)
        )
        pdu = tlv(2, request_id) + encode(error) + encode(index) + tlv(0x30, bindings)
        for datagram in self.mangle(
            tlv(0x30, tlv(2, version) + tlv(4, community) + tlv(RESPONSE, pdu))
        ):
            self._transport.sendto(datagram, addr)

    def _answer(self, request):
        uptime = asyncio.get_running_loop().time() - self._booted
        objects = {
            SYSTEM + "1.0": "Network Projector",
            SYSTEM + "3.0": number(round(uptime * 100), 0x43),
            SYSTEM + "6.0": "Second floor",
            MAC + "1": b"",
            **PROFILES[self.profile](self),
            **self.objects,
        }
        values = [objects.get(oid) for oid in request.oids]
        for index, (oid, value) in enumerate(zip(request.oids, values, strict=True), 1):
            if error := self.errors.get(oid, 2 if value is None and request.version == 0 else 0):
                return error, index, [Tagged(5, b"")] * len(values)
        return 0, 0, [Tagged(0x80, b"") if value is None else value for value in values]
