"""What simulated projectors announce: Sony's SDAP, AMX's DDDP and Control4's SDDP.

PJLink's datagrams are in `pjlink_udp`.
"""

import asyncio
from contextlib import suppress
import ipaddress
import socket

SDAP_PORT = 53862
DDDP_GROUP, DDDP_PORT = "239.255.250.250", 9131
SDDP_GROUP, SDDP_PORT = "239.255.255.250", 1902
LOOPBACK_BROADCAST = "127.255.255.255"

SDAP_POWER = {"standby": 0, "warming": 1, "on": 3, "cooling": 4}

# Published samples, with a place for the MAC address.
DDDP_PROFILES = {
    "epson": "AMXB<-UUID={mac}><-SDKClass=VideoProjector><-GUID=EPSON_EMP001><-Revision=1.0.0>",
    "optoma": (
        "AMXB<Device-UUID={mac}> <Device-SKDClass=VideoProjector> <Device-Make=MakerPXLW> "
        "<Device-Model=Projector> <Config-URL=http://192.0.2.9/index.html>"
    ),
    "viewsonic": "AMXB<-SDKClass=VideoProjector><-Make=ViewSonic><-Model=PX800HD>",
    "global_cache": (
        "AMXB<-UUID=GlobalCache_{mac}><-SDKClass=Utility><-Make=GlobalCache><-Model=iTachWF2IR>"
    ),
    "lexicon": "AMXB<Device-SDKClass=Receiver><Device-Make=Lexicon><Device-Model=MC-10>",
}
# Host, type, proxy, make and model. The JVC's are a published sample's.
SDDP_PROFILES = {
    "jvc": (
        "JVC_PROJECTOR-{mac}",
        "JVCKENWOOD:Projector",
        "projector",
        "JVCKENWOOD",
        "DLA-RS3100_NZ8",
    ),
    "epson": ("EPSON-{mac}", "epson:EPSON_970", "projector", "EPSON", "970"),
    "sonos": ("Sonos-{mac}", "sonos:Zoneplayer", "media_service", "Sonos", "Zoneplayer"),
}


def sdap(model: str, serial: int | str, state: str | int = "standby", category: int = 10) -> bytes:
    power = SDAP_POWER[state] if isinstance(state, str) else state
    return b"".join(
        (
            bytes([0x44, 0x41, 1, category]),
            b"SONY",
            model.encode().ljust(12, b"\0"),
            int(serial).to_bytes(4),
            power.to_bytes(2),
            b"Home_Theater".ljust(24, b"\0"),
        )
    )


def dddp(profile: str, mac: str = "") -> bytes:
    return DDDP_PROFILES[profile].format(mac=mac.replace(":", "").upper()).encode() + b"\r"


def sddp(profile: str, mac: str = "", start: str = "NOTIFY ALIVE SDDP/1.0") -> bytes:
    host, kind, proxy, make, model = SDDP_PROFILES[profile]
    lines = (
        start,
        'From: "192.0.2.37:1902"',
        f'Host: "{host.format(mac=mac.replace(":", "").upper())}"',
        "Max-Age: 1800",
        f'Type: "{kind}"',
        f'Primary-Proxy: "{proxy}"',
        f'Proxies: "{proxy}"',
        f'Manufacturer: "{make}"',
        f'Model: "{model}"',
        f'Driver: "{proxy}_{make}_{model}.c4i"',
    )
    return "".join(f"{line}\r\n" for line in lines).encode()


class Announcer:
    """Sends from one IPv4 address of a /24. On loopback, a broadcast stands in for multicast."""

    def __init__(self, host: str) -> None:
        self.host = host
        self.on_loopback = ipaddress.ip_address(host).is_loopback
        subnet = ipaddress.ip_network((host, 24), strict=False)
        self.broadcast = LOOPBACK_BROADCAST if self.on_loopback else str(subnet.broadcast_address)

    def send(self, data: bytes, port: int, to: str | None = None) -> None:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
            sock.bind((self.host, 0))
            sock.sendto(data, (to or self.broadcast, port))

    def sdap(self, model: str, serial: int | str, state: str | int = "standby") -> None:
        for _ in range(2):  # A VPL-VW295ES sends each advertisement twice.
            self.send(sdap(model, serial, state), SDAP_PORT)

    def dddp(self, profile: str, mac: str = "") -> None:
        self.send(dddp(profile, mac), DDDP_PORT, None if self.on_loopback else DDDP_GROUP)

    def sddp(self, profile: str, mac: str = "") -> None:
        self.send(sddp(profile, mac), SDDP_PORT, None if self.on_loopback else SDDP_GROUP)


class SddpResponder(Announcer):
    """Announces nothing by itself, and answers searches that carry the header it `needs`."""

    def __init__(self, host: str, profile: str, mac: str, needs: str = "Host") -> None:
        super().__init__(host)
        self.searches: list[bytes] = []
        self._reply = sddp(profile, mac, "SDDP/1.0 200 OK")
        self._needs = f"\r\n{needs}: ".encode()

    async def __aenter__(self):
        self._socket = sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        sock.setblocking(False)
        sock.bind((self.broadcast if self.on_loopback else SDDP_GROUP, SDDP_PORT))
        if not self.on_loopback:
            membership = socket.inet_aton(SDDP_GROUP) + socket.inet_aton(self.host)
            sock.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        asyncio.get_running_loop().add_reader(sock, self._read)
        return self

    async def __aexit__(self, *_exc):
        asyncio.get_running_loop().remove_reader(self._socket)
        self._socket.close()

    def _read(self):
        with suppress(BlockingIOError):
            data, (address, port) = self._socket.recvfrom(2048)
            if data.startswith(b"SEARCH * SDDP/1.0\r\n") and self._needs in data:
                self.searches.append(data)
                self.send(self._reply, port, address)
