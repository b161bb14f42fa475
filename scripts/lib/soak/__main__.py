"""Soak a real Home Assistant in random commands and faults, and print what held."""

import argparse
import asyncio
from contextlib import AsyncExitStack, ExitStack
from pathlib import Path
import sys

from tests.harness.client import DOMAIN, Json
from tests.harness.namespaces import NamespacesUnavailable, private_network

from . import checks
from .checks import Check
from .fleet import start_fleet
from .site import Site, start_site
from .storm import Record, Storm

WARM_UP_SHARE = 0.2
# Long enough for a power change and then a poll of the settings, in seconds.
SETTLING = 80


async def weather(site: Site, record: Record, seed: str, seconds: float) -> None:
    """Put every projector through a storm of its own."""
    async with asyncio.TaskGroup() as storms:
        for member in site.fleet:
            storms.create_task(Storm(site, member, record, seed).run(seconds))
    print(f"  {record.faults.total()} faults and {record.commands} commands so far", flush=True)


def fleet_states(site: Site) -> dict[str, Json]:
    """Return the state of every projector's entities."""
    names = tuple(member.name for member in site.fleet)
    return {key: state for key, state in site.states.items() if key.split(".")[1].startswith(names)}


async def final_states(site: Site) -> dict[str, Json]:
    """Switch every projector on by hand, and return what then shows."""
    for member in site.fleet:
        member.simulator.power.force("on")
    await asyncio.sleep(SETTLING)
    unaided = fleet_states(site)
    # Hour counters are read only every ten minutes, so sensors alone get a reading on request.
    await site.refresh()
    await asyncio.sleep(1)
    return unaided | {k: v for k, v in fleet_states(site).items() if k.startswith("sensor.")}


async def soak(minutes: float, seed: int, log: Path | None) -> list[Check]:
    """Run the soak, and return its checks."""
    record, seconds = Record(), minutes * 60
    async with AsyncExitStack() as stack:
        fleet = await start_fleet(stack, seed)
        print(f"Starting Home Assistant with {len(fleet)} projectors, seed {seed}...", flush=True)
        async with start_site(fleet, log) as site:
            dropped = await site.home.events(f"{DOMAIN}_command_failed")
            print(f"Warming up for {minutes * WARM_UP_SHARE:g} min...", flush=True)
            await weather(site, record, f"{seed} warm-up", seconds * WARM_UP_SHARE)
            before = await site.gauges()
            print(f"Soaking for {minutes * (1 - WARM_UP_SHARE):g} min...", flush=True)
            await weather(site, record, str(seed), seconds * (1 - WARM_UP_SHARE))
            print("Settling, and checking...", flush=True)
            await asyncio.sleep(SETTLING)
            results = [checks.against_simulators(site), *checks.growth(before, await site.gauges())]
            soaked = await final_states(site)
            await site.home.stop()
            results += checks.log(site.home.log(), site, record, dropped.qsize())
        async with start_site(fleet) as newcomer:
            await asyncio.sleep(5)
            results.insert(1, checks.against_newcomer(site, soaked, fleet_states(newcomer)))
    faults = ", ".join(f"{count} {fault}" for fault, count in record.faults.most_common())
    summary = Check("Faults", f"{record.faults.total()}: {faults}")
    return [summary, checks.calls(record), checks.recovery(record), *results]


def main() -> None:
    """Read the command line, run the soak, and exit with 1 if a check fails."""
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("--minutes", type=float, default=30, help="of faults; default: 30")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--log", type=Path, help="where to keep Home Assistant's log")
    arguments = parser.parse_args()
    if not 1 <= arguments.minutes <= 24 * 60:
        parser.error("a soak lasts from 1 to 1440 minutes")
    if arguments.log and (arguments.log.is_dir() or not arguments.log.parent.is_dir()):
        parser.error(f"cannot write a log to {arguments.log}")
    if sys.platform != "linux":
        parser.error("the soak needs Linux")

    with ExitStack() as stack:
        try:
            stack.enter_context(stack.enter_context(private_network()).home.entered())
        except NamespacesUnavailable as error:
            print(f"Using this machine's own loopback: {error}")
        results = asyncio.run(soak(arguments.minutes, arguments.seed, arguments.log))

    print()
    for check in results:
        print(f"{'FAIL' if check.failures else 'ok':<6}{check.name:<38}{check.figure}")
        for failure in check.failures:
            print(f"        {failure}")
    sys.exit(any(check.failures for check in results))


main()
