"""A fleet of simulated projectors, and a real Home Assistant that has them all set up."""

from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
import os
from pathlib import Path
import resource
from tempfile import TemporaryDirectory
from typing import Any

from tests.harness import configuration
from tests.harness.client import DOMAIN
from tests.harness.home_assistant import ROOT, RealHomeAssistant
from tests.simulator.pjlink import PJLinkSimulator

PASSWORD = "benchmark"
# Seconds for each greeting and reply.
DELAY = 0.02
WARM_UP = 5.0
# No names, so that both integrations call the inputs the same.
INPUTS = ("11", "31", "32", "52")
SOURCES = {"31": "DIGITAL 1", "32": "DIGITAL 2"}


@dataclass(frozen=True)
class Site:
    """What one measurement works on."""

    domain: str
    home: RealHomeAssistant
    fleet: Sequence[PJLinkSimulator]

    def player(self, simulator: PJLinkSimulator) -> str:
        """Return a projector's media player."""
        return f"media_player.{simulator.name}"

    async def probe(self, action: str, /, **data: Any) -> Any:
        """Call one of the probe's actions."""
        return await self.home.call_service("benchmark_probe", action, return_response=True, **data)

    async def shown(self, simulators: Sequence[PJLinkSimulator], show: str, **call: Any) -> Any:
        """Wait until these projectors show a state or a source. Return the times."""
        return await self.probe(
            "timed", players=[self.player(s) for s in simulators], show=show, **call
        )

    @property
    def requests(self) -> int:
        """How many requests the fleet has had."""
        return sum(len(simulator.requests) for simulator in self.fleet)


@asynccontextmanager
async def build(
    domain: str, size: int, *, essential: bool = False, added: bool = True
) -> AsyncIterator[Site]:
    """Yield a site whose Home Assistant has not been started yet.

    Unless they are `added`, its projectors have no entries, and all have one name.
    """
    async with AsyncExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="projector-benchmark-")))
        # For the simulators. The probe puts Home Assistant's own limit back.
        hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))
        fleet = [
            await stack.enter_async_context(
                PJLinkSimulator(
                    host=_address(number) if size > 1000 else None,
                    name=f"room_{number}" if added else "room",
                    password=PASSWORD,
                    inputs=INPUTS,
                    state="on",
                    delay=DELAY,
                    warm_up=WARM_UP,
                )
            )
            for number in range(size)
        ]
        (components := folder / "custom_components").mkdir()
        (components / DOMAIN).symlink_to(ROOT / "custom_components" / DOMAIN)
        (components / "benchmark_probe").symlink_to(Path(__file__).with_name("probe"))
        home = RealHomeAssistant(folder, custom_components=None, yaml="benchmark_probe:")
        stack.push_async_callback(home.kill)

        options = {"options": {"essential_only": True}} if essential else {}
        configuration.add_entries(folder, (_entry(domain, s) | options for s in fleet if added))
        yield Site(domain, home, fleet)


def _address(number: int) -> str:
    """Return a loopback address beyond the tests' own, of which a process has only 2000."""
    return f"127.{248 + os.getpid() % 7}.{number // 250}.{2 + number % 250}"


def _entry(domain: str, simulator: PJLinkSimulator) -> dict[str, Any]:
    data = {"host": simulator.host, "port": simulator.port, "password": PASSWORD}
    if domain == DOMAIN:
        data["protocol"] = "pjlink"
    return configuration.entry(domain, f"{simulator.name}_{simulator.serial}", simulator.name, data)
