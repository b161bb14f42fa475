"""The mixed fleet: each projector, how it is reached, and what can befall it."""
# mypy: allow-untyped-calls

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from random import Random
from typing import Any

from tests.kits import kits
from tests.simulator.crestron import CrestronSimulator
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.serial_line import SerialLine
from tests.simulator.snmp import SnmpSimulator
from tests.simulator.sony import AdcpSimulator
from tests.simulator.sony_api import ApiSimulator

from .wire import Wire

SIMULATORS: dict[str, Any] = {
    "pjlink": PJLinkSimulator,
    "nec": NecSimulator,
    "sony_adcp": AdcpSimulator,
    "sony_api": ApiSimulator,
    "crestron": CrestronSimulator,
    "snmp": SnmpSimulator,
    **{protocol: kit.SIMULATOR for protocol, kit in kits().items()},
}
PASSWORD = "soak-secret"
LOGIN = {"password": PASSWORD}
NOTIFY = {"notify": ("127.0.0.1", 4352)}
POWER = {"state": "on", "warm_up": 8, "cool_down": 6}
BAUD_RATE = 38400
REPLY_FAULTS = ("silence", "lost replies", "late replies", "garbled replies")
LINK_FAULTS = {
    "tcp": ("refused connections", "disconnects"),
    "bridge": ("refused connections", "disconnects"),
    "serial": ("unplugged adapter",),
    "udp": ("refused connections",),
}

# The protocol, the link, and the simulator's arguments.
FLEET: tuple[tuple[str, str, dict[str, Any]], ...] = (
    ("pjlink", "tcp", {"profile": "class2", **LOGIN, **NOTIFY}),
    ("pjlink", "tcp", {"profile": "class2", "auth": "sha256", **LOGIN}),
    ("pjlink", "tcp", {"profile": "class1"}),
    ("pjlink", "tcp", {"profile": "epson_inputs", **NOTIFY}),
    ("pjlink", "tcp", {"profile": "optoma_nul_padding"}),
    ("pjlink", "tcp", {"profile": "awol_one_command"}),
    ("pjlink", "tcp", {"profile": "sony_one_controller", **LOGIN}),
    ("pjlink", "tcp", {"profile": "nec_slow_to_admit_on"}),
    ("nec", "tcp", {"profile": "M311X"}),
    ("nec", "tcp", {"profile": "PA1004UL"}),
    ("nec", "tcp", {"profile": "unknown"}),
    ("nec", "serial", {"profile": "PA803UL"}),
    ("nec", "serial", {"profile": "M322X"}),
    ("nec", "serial", {"profile": "PX750U"}),
    ("nec", "bridge", {"profile": "M311X"}),
    ("sony_adcp", "tcp", {"profile": "VPL-VW295ES", **LOGIN}),
    ("sony_adcp", "tcp", {"profile": "VPL-XW5100"}),
    ("sony_adcp", "tcp", {"profile": "VPL-FHZ65", **LOGIN}),
    ("sony_adcp", "serial", {"profile": "VPL-VW295ES"}),
    ("sony_adcp", "serial", {"profile": "VPL-FHZ65"}),
    ("sony_adcp", "bridge", {"profile": "VPL-XW5100"}),
    ("sony_api", "tcp", LOGIN),
    ("sony_api", "tcp", {}),
    ("crestron", "tcp", {"profile": "generic", "mac": "02:00:00:AA:CC:01"}),
    ("crestron", "tcp", {"profile": "dell_s300wi", "mac": "02:00:00:AA:CC:02"}),
    ("crestron", "tcp", {"profile": "infocus_in2128hdx", "mac": "02:00:00:AA:CC:03"}),
    ("crestron", "tcp", {"profile": "viewsonic_pro8400", "mac": "02:00:00:AA:CC:04"}),
    ("snmp", "udp", {"profile": "epson", "mac": "02:00:00:aa:dd:01"}),
    ("snmp", "udp", {"profile": "dell_s718ql", "mac": "02:00:00:aa:dd:02"}),
    ("snmp", "udp", {"profile": "dell_5100mp", "mac": "02:00:00:aa:dd:03", "versions": (0,)}),
    *((name, link, given) for name, kit in kits().items() for link, given in kit.SOAK),
)


@dataclass
class Member:
    """One projector. Its name is also its entry's id and title."""

    name: str
    protocol: str
    link: str
    simulator: Any
    wire: Wire
    # What is pulled out: the simulator's own server, or its serial line.
    plug: Any
    entry_data: dict[str, Any]

    @property
    def player(self) -> str:
        """Its media player."""
        return f"media_player.{self.name}"

    @property
    def faults(self) -> tuple[str, ...]:
        """The faults that its link can have."""
        return (*REPLY_FAULTS, *LINK_FAULTS[self.link])

    @property
    def is_on(self) -> bool:
        """Whether it is on, or on its way there."""
        return self.simulator.power.state in ("warming", "on")

    @asynccontextmanager
    async def suffering(self, fault: str, random: Random) -> AsyncIterator[None]:
        """Have a fault for the length of the block, and until its last late reply is in."""
        async with AsyncExitStack() as cure:
            if fault in REPLY_FAULTS:
                self.wire.fault, self.simulator.silent = fault, fault == "silence"
                cure.callback(setattr, self.wire, "fault", None)
                cure.callback(setattr, self.simulator, "silent", False)
            elif fault == "disconnects":
                cure.callback(asyncio.create_task(self._disconnect(Random(random.random()))).cancel)
            else:
                await self.plug.unplug()
                cure.push_async_callback(self.plug.start)
            yield
        await asyncio.sleep(self.wire.clear_at - asyncio.get_running_loop().time())

    def truth(self) -> dict[str, object]:
        """Return what some entities have to show, by translation key, from the simulator alone."""
        simulator, on = self.simulator, self.is_on
        truth: dict[str, object] = {"projector": on, "power": on}
        truth["power_status"] = "on" if on else "standby"
        if not on:
            return truth
        match self.protocol:
            case "pjlink":
                truth |= {k: getattr(simulator, k) for k in ("video_mute", "audio_mute", "freeze")}
            case "nec":
                device = simulator.device
                truth |= {"video_mute": device.picture_mute, "audio_mute": device.sound_mute}
                truth |= {"freeze": device.freeze, "brightness": device.gains[0]}
            case "sony_adcp":
                truth["video_mute"] = simulator["blank"] == "on"
                truth |= {key: simulator[key] for key in ("brightness", "contrast")}
            case protocol if protocol in kits():
                truth |= kits()[protocol].truth(simulator)
        return truth

    async def _disconnect(self, random: Random) -> None:
        while True:
            await self.simulator.drop_connections()
            await asyncio.sleep(random.expovariate(5))


async def start_fleet(stack: AsyncExitStack, seed: int) -> list[Member]:
    """Start every simulator, for as long as the stack lasts."""
    fleet = []
    for number, (protocol, link, arguments) in enumerate(FLEET, 1):
        name = f"{protocol}_{link}_{number:02}"
        wire = Wire(Random(f"{seed} {name} wire"))
        plug = simulator = SIMULATORS[protocol](port=0, **POWER, **arguments)
        if link == "udp":
            simulator.mangle = _datagrams(wire)
        else:
            simulator.delay = 0.02
            on_a_line = link != "tcp" and hasattr(simulator, "serve_serial")
            simulator.serve = wire.around(simulator.serve_serial if on_a_line else simulator.serve)
        rate = getattr(kits().get(protocol), "BAUD_RATE", BAUD_RATE)
        if link == "serial":
            plug = SerialLine(simulator.serve, rate)
        await stack.enter_async_context(plug)

        data: dict[str, Any]
        if link == "serial":
            data = {"device": plug.path, "baud_rate": rate}
        elif link == "bridge":
            data = {"device": f"socket://{plug.host}:{plug.port}", "baud_rate": rate}
        else:
            password = simulator.community if link == "udp" else arguments.get("password")
            data = {"host": plug.host, "port": plug.port, "password": password}
            data["username"] = arguments.get("username")
        data["protocol"] = protocol
        fleet.append(Member(name, protocol, link, simulator, wire, plug, data))
    return fleet


def _datagrams(wire: Wire) -> Callable[[bytes], list[bytes]]:
    """Return an SNMP agent's `mangle`, which sends a late reply along with a later one."""
    waiting: list[bytes] = []

    def mangle(reply: bytes) -> list[bytes]:
        delay, reply = wire.carry(reply)
        overdue, waiting[:] = waiting[:], [reply] if delay else []
        return overdue if delay or not reply else [*overdue, reply]

    return mangle
