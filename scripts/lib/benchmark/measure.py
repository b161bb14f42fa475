"""The measurements. Each takes a running site, and leaves every projector on."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from itertools import batched
import random
from statistics import median
import sys
import time

from tests.harness.client import DOMAIN, ApiError
from tests.simulator.pjlink import PJLinkSimulator

from .site import PASSWORD, SOURCES, Site, build

type Figures = dict[str, float | None]

SAMPLES = 40
RESTARTS = 3
# Long enough for a start's last work, such as saving the registries, to be over.
SETTLING = 20
NOTIFY = ("127.0.0.1", 4352)


async def baseline_memory(domain: str, *, essential: bool = False) -> float:
    """Return the resident memory with a single projector, which has loaded all the code."""
    async with build(domain, 1, essential=essential) as site:
        await _start_and_settle(site)
        return float((await site.probe("memory"))["bytes"])


async def run(
    domain: str, size: int, baseline: float, window: float, *, essential: bool = False
) -> Figures:
    """Take every figure for one integration and one size of fleet."""
    figures: Figures = {}
    async with build(domain, size, essential=essential) as site:

        async def memory() -> float:
            return float((await site.probe("memory"))["bytes"] - baseline) / (size - 1) / 1024

        await _start_and_settle(site)
        figures["memory"] = await memory()
        await site.home.stop()
        restarts = []
        for _ in range(RESTARTS - 1 if size <= 1000 else 0):
            restarts.append(await _start(site))
            await site.home.stop()
        figures["restart"] = median([*restarts, await _start_and_settle(site)])
        figures["memory_restarted"] = await memory()
        figures["entities"] = sum("room_" in name for name in await site.home.states()) / size
        figures |= await _idle(site, window)

        figures["command"] = median([await _command(site, s) for s in _sample(site)])
        figures["mid_poll"] = await _staggered(site, _command_in_a_poll)
        for simulator in site.fleet:
            simulator.notify = NOTIFY
        figures["push"] = await _staggered(site, _change_at_the_projector)
        some = _sample(site, 10)
        for simulator in some:
            simulator.power.warm_up += random.random()
        figures["held"] = await _held_sources(site, some)
        figures["held_learned"] = await _held_sources(site, some)
        figures |= await _pushing(site, window / 2)
        figures["all_off"] = median([await _all_off(site) for _ in range(3)])

        await site.home.stop()
        for simulator in site.fleet[::10]:
            simulator.silent = True
        figures["restart_dead"] = await _start(site)
        if domain == DOMAIN:
            site.home.assert_clean_log()
    return figures


async def recording(size: int, window: float) -> float:
    """Return the share that the wire record adds to the idle processor time."""
    async with build(DOMAIN, size) as site:
        await _start_and_settle(site)
        used = await site.probe("recording", seconds=window)
        return float(used["record"] / used["rest"])


async def adding(size: int) -> tuple[float, float]:
    """Return the processor time, in ms, to add one of the first projectors and one of the last.

    What the projectors that are there already would have used meanwhile is left out.
    """
    async with build(DOMAIN, size, added=False) as site:

        async def used() -> float:
            return float((await site.probe("cpu"))["seconds"])

        async def add(simulator: PJLinkSimulator) -> None:
            await site.home.add_projector(host=simulator.host, password=PASSWORD, protocol="pjlink")

        async def cost(some: Sequence[PJLinkSimulator]) -> float:
            await asyncio.sleep(SETTLING)
            before = await used()
            await asyncio.sleep(10)
            began, start = time.monotonic(), await used()
            for simulator in some:
                await add(simulator)
            idle = (start - before) / 10 * (time.monotonic() - began)
            return (await used() - start - idle) * 1000 / len(some)

        await site.home.start()
        await add(site.fleet[0])  # It loads the code.
        count = min(SAMPLES, size // 3)
        first = await cost(site.fleet[1 : count + 1])
        for batch in batched(site.fleet[count + 1 : -count], 16, strict=False):
            await asyncio.gather(*map(add, batch))
        return first, await cost(site.fleet[-count:])


async def _start(site: Site) -> float:
    began = time.monotonic()
    await site.home.start()
    return time.monotonic() - began


async def _start_and_settle(site: Site) -> float:
    """Return how long the start took."""
    took = await _start(site)
    await site.shown(site.fleet, "on")
    await asyncio.sleep(SETTLING)
    return took


async def _idle(site: Site, window: float) -> Figures:
    size = len(site.fleet)
    requests, used = site.requests, (await site.probe("cpu"))["seconds"]
    each_second = []
    for second in range(round(window)):
        before = site.requests
        await asyncio.sleep(1 - (time.monotonic() % 1 if second else 0))
        each_second.append(site.requests - before)
    return {
        "cpu": ((await site.probe("cpu"))["seconds"] - used) * 1000 / size / (window / 60),
        "requests": (site.requests - requests) / size * 3600 / window,
        "peak": max(each_second) * len(each_second) / sum(each_second),
    }


async def _pushing(site: Site, window: float) -> Figures:
    """Count requests and state writes once every projector has sent a notification."""
    for simulator in site.fleet:
        simulator.set_errors(simulator.errors)
        await asyncio.sleep(0.005)
    await asyncio.sleep(15)
    requests = site.requests
    seen = await site.probe("watch", seconds=window)
    print(f"  longest callback: {seen['callback'][:200]}", file=sys.stderr)
    return {
        "requests_pushing": (site.requests - requests) / len(site.fleet) * 3600 / window,
        "writes": seen["writes"] / len(site.fleet) * 60 / window,
        "longest": seen["longest"] * 1000,
    }


def _sample(site: Site, count: int = SAMPLES) -> list[PJLinkSimulator]:
    return random.sample(site.fleet, min(count, len(site.fleet)))


def _other_input(simulator: PJLinkSimulator) -> str:
    return "32" if simulator.input == "31" else "31"


async def _staggered(site: Site, one: Callable[[Site, PJLinkSimulator], Awaitable[float]]) -> float:
    """Return the median over a sample, begun at even steps through one polling interval."""

    async def later(number: int, simulator: PJLinkSimulator) -> float:
        await asyncio.sleep(10 * number / SAMPLES)
        return await one(site, simulator)

    return median(await asyncio.gather(*(later(*pair) for pair in enumerate(_sample(site)))))


async def _command(site: Site, simulator: PJLinkSimulator) -> float:
    source = SOURCES[_other_input(simulator)]
    data = {"entity_id": site.player(simulator), "source": source}
    times = await site.shown([simulator], source, action="select_source", data=data)
    return float(times["ended"] - times["began"]) * 1000


async def _command_in_a_poll(site: Site, simulator: PJLinkSimulator) -> float:
    seen = len(simulator.requests)
    await _until(lambda: "%1POWR ?" in simulator.requests[seen:])
    return await _command(site, simulator)


async def _change_at_the_projector(site: Site, simulator: PJLinkSimulator) -> float:
    code = _other_input(simulator)
    shown = asyncio.create_task(site.shown([simulator], SOURCES[code]))
    await asyncio.sleep(0.1)
    changed = time.time()
    simulator.switch_input(code)
    return float((await shown)["ended"] - changed) * 1000


async def _held_sources(site: Site, some: Sequence[PJLinkSimulator]) -> float | None:
    """Return the longest time from the end of a warm-up to its source, or None for a failure."""

    async def one(simulator: PJLinkSimulator) -> float | None:
        code, player = _other_input(simulator), site.player(simulator)
        simulator.power.force("standby")
        await site.shown([simulator], "off")
        await site.home.call_service("media_player", "turn_on", entity_id=player)
        try:
            await site.home.call_service(
                "media_player", "select_source", entity_id=player, source=SOURCES[code]
            )
        except ApiError:
            await _until(lambda: simulator.power.state == "on")
            return None
        await _until(lambda: simulator.input == code)
        return (asyncio.get_running_loop().time() - float(simulator.power.changed_at or 0)) * 1000

    results = await asyncio.gather(*map(one, some))
    times = [result for result in results if result is not None]
    return max(times) if len(times) == len(results) else None


async def _all_off(site: Site) -> float:
    await asyncio.sleep(random.uniform(3, 13))
    for simulator in site.fleet[::10]:
        simulator.silent = True
    answering = [simulator for simulator in site.fleet if not simulator.silent]
    data = {"entity_id": [site.player(simulator) for simulator in site.fleet]}
    times = await site.shown(answering, "off", action="turn_off", data=data)
    await asyncio.sleep(12)  # Until the calls to the silent ones are over.
    for simulator in site.fleet:
        simulator.silent = False
        simulator.power.force("on")
    # Just after a power change, an "off" that could not be delivered is held. This cancels it.
    await site.home.call_service("media_player", "turn_on", entity_id=data["entity_id"])
    await site.shown(site.fleet, "on")
    return float(times["ended"] - times["began"]) * 1000


async def _until(condition: Callable[[], bool]) -> None:
    async with asyncio.timeout(90):
        while not condition():  # noqa: ASYNC110 - the simulators have no event to wait on
            await asyncio.sleep(0.004)
