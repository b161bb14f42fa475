"""Run a real Home Assistant with simulated projectors, until interrupted."""

import argparse
import asyncio
import calendar
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial
import os
from pathlib import Path
from random import Random
import signal
import socket
import sys
from tempfile import TemporaryDirectory
from typing import Any

from homeassistant.const import RESTART_EXIT_CODE

from tests.harness.client import ApiError
from tests.harness.home_assistant import RealHomeAssistant, StartError
from tests.kits import kits
from tests.simulator.base import Simulator
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.replay import Replay
from tests.simulator.report_file import BadReport, Report, load
from tests.simulator.sony import AdcpSimulator

USUAL_PORT = 8123
# Only root can listen below this.
FIRST_OPEN_PORT = 1024
WARM_UP = 8
COOL_DOWN = 5
HISTORY_DAYS = 40
DASHBOARD = "dashboard-projectors"
STRATEGY = {"strategy": {"type": "custom:projector-control"}}
YAML = "conversation:\nrecorder:\nhistory:\nlogbook:\n"


@dataclass(frozen=True)
class Projector:
    """A simulated projector, and where it hangs."""

    name: str
    area: str
    protocol: str
    simulator: Callable[..., Simulator]
    password: str | None = None


def with_a_dirty_filter(**keywords: Any) -> Simulator:
    """Return a Class 1 PJLink projector that warns about its filter."""
    simulator = PJLinkSimulator("class1", name="Room 102", lamps=[2870], state="on", **keywords)
    simulator.errors = "000010"
    return simulator


PROJECTORS = (
    Projector(
        "Room 101", "Classrooms", "pjlink", partial(PJLinkSimulator, name="Room 101"), "classroom"
    ),
    Projector("Room 102", "Classrooms", "pjlink", with_a_dirty_filter),
    Projector("Stage", "Main hall", "nec", partial(NecSimulator, "PA803UL", state="on")),
    Projector("Cinema", "Media room", "sony_adcp", partial(AdcpSimulator, "VPL-XW5100")),
    *(
        Projector(name, area, protocol, partial(kit.SIMULATOR, **arguments))
        for protocol, kit in kits().items()
        for name, area, arguments in [kit.DEMO]
    ),
)


def choose_port() -> int:
    """Return Home Assistant's usual port if it is free, or else 0, which picks another."""
    try:
        socket.create_server(("127.0.0.1", USUAL_PORT)).close()
    except OSError:
        return 0
    return USUAL_PORT


async def install(
    home: RealHomeAssistant, projector: Projector, area_id: str, stack: AsyncExitStack
) -> str:
    """Start a simulator, add it as a user would, and return a line that describes it."""
    login = {"password": projector.password} if projector.password else {}
    simulator = projector.simulator(warm_up=WARM_UP, cool_down=COOL_DOWN, **login)
    if simulator.port < FIRST_OPEN_PORT:
        simulator.port = 0
    await stack.enter_async_context(simulator)
    address = simulator.host
    if simulator.port != simulator.default_port:
        address += f":{simulator.port}"
    line = f"  {projector.name:<16}{projector.protocol:<11}{address:<23}"
    try:
        entry = await home.add_projector(host=address, protocol=projector.protocol, **login)
    except ApiError as error:
        return f"{line}could not be added: {error}"

    for device in await home.devices(entry["entry_id"]):
        await home.command(
            "config/device_registry/update",
            device_id=device["id"],
            area_id=area_id,
            name_by_user=projector.name,
        )
    return f"{line}password: {projector.password}" if login else line.rstrip()


async def replay(home: RealHomeAssistant, report: Report, stack: AsyncExitStack) -> str:
    """Serve a report, add it as a user would, and return a line that describes it."""
    served = await stack.enter_async_context(Replay(report))
    line = "  " + ", ".join(f"{name}: {value}" for name, value in served.answers.items())
    try:
        entry = await home.add_projector(served.step, **served.answers)
        if served.options:
            await home.set_options(entry["entry_id"], served.options)
    except ApiError as error:
        return f"{line}\n  It could not be added: {error}"
    return line


async def invent_history(home: RealHomeAssistant) -> None:
    """Give each light a made-up past, since a graph is empty until there are statistics."""
    today = datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
    for entity in await home.command("config/entity_registry/list"):
        if entity["translation_key"] != "light_hours":
            continue
        chance = Random(entity["entity_id"])
        # Backwards from a sum of 0, which is where the recorder's own statistics will start.
        total, rows = 0, []
        for age in range(1, HISTORY_DAYS):
            day = today - timedelta(days=age)
            rows.append({"start": day.isoformat(), "sum": total})
            total -= chance.randint(2, 7) if day.weekday() < calendar.SATURDAY else 0
        metadata = {
            "statistic_id": entity["entity_id"],
            "source": "recorder",
            "name": None,
            "has_sum": True,
            "mean_type": 0,
            "unit_class": "duration",
            "unit_of_measurement": "h",
        }
        await home.command("recorder/import_statistics", metadata=metadata, stats=rows[::-1])


async def furnish(home: RealHomeAssistant, stack: AsyncExitStack) -> list[str]:
    """Create the areas and the projectors. Return a line for each projector."""
    areas = {
        name: (await home.command("config/area_registry/create", name=name))["area_id"]
        for name in dict.fromkeys(projector.area for projector in PROJECTORS)
    }
    lines = [await install(home, each, areas[each.area], stack) for each in PROJECTORS]
    await invent_history(home)
    return lines


async def add_dashboard(home: RealHomeAssistant) -> None:
    """Create the dashboard, and make it the first page."""
    await home.command(
        "lovelace/dashboards/create", url_path=DASHBOARD, title="Projectors", icon="mdi:projector"
    )
    await home.command("lovelace/config/save", url_path=DASHBOARD, config=STRATEGY)
    await home.command("frontend/set_system_data", key="core", value={"default_panel": DASHBOARD})


async def run(folder: Path, port: int, report: Report | None) -> None:
    """Bring everything up, and keep it up until cancelled."""
    print("Starting Home Assistant...", flush=True)
    home = RealHomeAssistant(folder, yaml=YAML, port=port)
    async with AsyncExitStack() as simulators, home:
        if report:
            print("\nReplayed projector:", await replay(home, report, simulators), sep="\n")
        else:
            print("\nSimulated projectors:", *await furnish(home, simulators), sep="\n")
        await add_dashboard(home)
        print(f"\nOpen      {home.url}\nUsername  {home.username}\nPassword  {home.password}")
        print(f"Log       {folder / 'home-assistant.log'}")
        print("\nCtrl-C stops everything and discards this Home Assistant.", flush=True)
        while (status := await home.wait()) == RESTART_EXIT_CODE:
            await home.start()
        if status:
            raise StartError(f"Home Assistant exited with status {status}:\n{home.log()[-4000:]}")


async def run_until_signalled(port: int, report: Report | None) -> None:
    """Run the demo in a temporary folder, and stop it in good order on a signal."""
    with TemporaryDirectory(prefix="projector-demo-") as folder:
        demo = asyncio.create_task(run(Path(folder), port, report))
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, demo.cancel)
        with suppress(asyncio.CancelledError):
            await demo


def main() -> None:
    """Read the command line and run the demo."""
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument("--port", type=int, help=f"default: {USUAL_PORT}, or else any free port")
    parser.add_argument("--replay", metavar="FILE", help="show only the projector of this report")
    arguments = parser.parse_args()
    port = arguments.port
    if port is not None and not 0 <= port <= 65535:
        parser.error("a port is a number from 0 to 65535")
    try:
        # The script has moved to the checkout's root, and names the folder that it came from.
        file = arguments.replay and Path(os.environ.get("DEMO_CALLED_FROM", ""), arguments.replay)
        report = load(file) if file else None
        asyncio.run(run_until_signalled(choose_port() if port is None else port, report))
    except (BadReport, StartError) as error:
        sys.exit("\n".join([str(error), *getattr(error, "__notes__", ())]))


if __name__ == "__main__":
    main()
