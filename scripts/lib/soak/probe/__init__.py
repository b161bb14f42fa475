"""The soak's gauges, inside Home Assistant."""

import asyncio
from collections import Counter
from datetime import timedelta
import gc
from pathlib import Path
import resource
import sys
from typing import Any

from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.typing import ConfigType

DOMAIN = "soak_probe"
SAMPLES = 40
SAMPLE_GAP = 0.5
# Python's own full collections are so rare here that the garbage of reloads would pass for growth.
COLLECTION_GAP = timedelta(minutes=1)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Offer the gauges as an action."""
    hass.services.async_register(DOMAIN, "gauges", gauges, None, SupportsResponse.ONLY)
    async_track_time_interval(hass, _collect, COLLECTION_GAP, cancel_on_shutdown=True)
    return True


async def gauges(call: ServiceCall) -> dict[str, Any]:
    """Return what the process holds. Polls come and go, so counts are the least of many."""
    tasks, descriptors = [], []
    for _ in range(SAMPLES):
        tasks.append(len(asyncio.all_tasks()))
        descriptors.append(await call.hass.async_add_executor_job(_descriptors))
        await asyncio.sleep(SAMPLE_GAP)
    gc.collect()
    blocks = sys.getallocatedblocks()
    kinds = Counter(map(type, gc.get_objects()))
    objects = Counter[str]()
    for kind, count in kinds.items():
        objects[f"{kind.__module__}.{kind.__qualname__}"] += count
    # Only now, or the memory that the first count takes would pass for growth.
    resident = await call.hass.async_add_executor_job(_resident)
    return {
        "tasks": min(tasks),
        "descriptors": min(descriptors),
        "resident": resident,
        "blocks": blocks,
        "objects": dict(objects),
    }


@callback
def _collect(_now: object) -> None:
    gc.collect()


def _descriptors() -> int:
    return len(list(Path("/proc/self/fd").iterdir()))


def _resident() -> int:
    """Leave out mapped files, which the kernel pages in and out as it likes."""
    _, resident, mapped, *_ = map(int, Path("/proc/self/statm").read_text().split())
    return (resident - mapped) * resource.getpagesize()
