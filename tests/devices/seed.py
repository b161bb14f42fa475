"""Write a report, labelled as simulated, for each link that has none in this folder.

python -m tests.devices.seed
"""

import asyncio
from contextlib import AsyncExitStack
from dataclasses import replace
import json
from pathlib import Path

import aiohttp

from custom_components.projector_control.projector.registry import DRIVERS
from custom_components.projector_control.projector.report import survey
from tests.faults.links import LINKS
from tests.harness.clock import VirtualClock
from tests.harness.seeded import start_seeded


async def report_of(link):
    VirtualClock(asyncio.get_running_loop())
    async with AsyncExitStack() as stack, aiohttp.ClientSession() as http:
        seeded = await start_seeded(stack.enter_async_context, link)
        driver = DRIVERS[seeded.protocol](replace(seeded.target, http_session=lambda: http))
        await driver.probe()
        await driver.close()
        report = await survey(DRIVERS[seeded.protocol](driver.target, driver.profile))
    del report["profile"]  # A replay does not read it, and it is most of the file.
    return {"simulated": True, **report}


def main():
    for link in LINKS:
        if not (path := Path(__file__).with_name(f"simulated-{link}.json")).exists():
            path.write_text(json.dumps(asyncio.run(report_of(link)), indent=2) + "\n")


if __name__ == "__main__":
    main()
