"""Run the benchmark, and print a table for each size of fleet."""

import argparse
import asyncio
import random
import sys

from tests.harness.client import DOMAIN

from . import measure
from .measure import Figures

DOMAINS = {"ours": DOMAIN, "essential": DOMAIN, "built-in": "pjlink"}
ROWS = {
    "push": "A change at the projector to the new state, median (ms)",
    "command": "A command to its confirmed state, median (ms)",
    "mid_poll": "The same, in the middle of a poll (ms)",
    "all_off": '"All off", a tenth being silent (ms)',
    "held": "The end of warm-up to a held source, worst (ms)",
    "held_learned": "The same, at the next start (ms)",
    "requests": "Requests an hour to a projector that is on",
    "requests_pushing": "The same, once it pushes",
    "cpu": "CPU for each projector and minute, idle (ms)",
    "memory": "Memory for each projector (KiB)",
    "memory_restarted": "The same, after a restart",
    "entities": "Entities for each projector",
    "writes": "State writes for each projector and minute, idle",
    "peak": "Requests in the busiest second, over the mean",
    "longest": "The event loop's longest callback, idle (ms)",
    "restart": "A restart (s)",
    "restart_dead": "A restart, a tenth being silent (s)",
}


def cell(figures: Figures, key: str) -> str:
    """Return one figure as text."""
    if key not in figures:
        return "-"
    value = figures[key]
    return "fails" if value is None else f"{value:.0f}" if value >= 20 else f"{value:.1f}"


def table(size: int, results: dict[str, Figures]) -> str:
    """Return the figures of one size side by side, in Markdown."""
    built_in = results.get("built-in", {})
    lines = [
        f"| {size} projectors | Built-in | Ours | Ratio | Essential | Ratio |",
        f"|---|{'--:|' * 5}",
    ]
    for key, label in ROWS.items():
        cells = [label, cell(built_in, key)]
        for ours in (results.get("ours", {}), results.get("essential", {})):
            mine, theirs = ours.get(key), built_in.get(key)
            cells += [
                cell(ours, key),
                f"{mine / theirs:.3g}" if mine is not None and theirs else "-",
            ]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


async def run(sizes: list[int], names: list[str], window: float) -> None:
    """Measure one integration after the other, at each size."""
    baselines = {
        name: await measure.baseline_memory(DOMAINS[name], essential=name == "essential")
        for name in names
    }
    for size in sizes:
        results: dict[str, Figures] = {}
        for name in names:
            print(f"Measuring {name} with {size} projectors...", file=sys.stderr)
            random.seed(size)
            results[name] = await measure.run(
                DOMAINS[name], size, baselines[name], window, essential=name == "essential"
            )
        print(f"\n{table(size, results)}\n", flush=True)


async def run_part(part: str, size: int, window: float) -> None:
    """Take one of the figures that need a site of their own."""
    if part == "adding":
        first, last = await measure.adding(size)
        print(f"CPU to add one of {size}: {first:.0f} ms at first, and {last:.0f} ms at last")
    else:
        print(f"Recording adds {await measure.recording(size, window):.1%} to idle CPU at {size}")


def main() -> None:
    """Read the command line and run the benchmark."""
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[50, 500], metavar="N")
    parser.add_argument("--window", type=int, default=120, help="seconds of idling to measure")
    parser.add_argument("--only", choices=DOMAINS)
    parser.add_argument("--part", choices=("adding", "recording"), help="measure only this")
    arguments = parser.parse_args()
    if not all(10 <= size <= 5000 for size in arguments.sizes):
        parser.error("a size is from 10 to 5000")
    if arguments.window < 20:
        parser.error("the window is at least 20 seconds")
    if sys.platform != "linux":
        parser.error("the benchmark needs Linux")
    names = [arguments.only] if arguments.only else list(DOMAINS)
    if not arguments.part:
        asyncio.run(run(arguments.sizes, names, arguments.window))
    for size in arguments.sizes if arguments.part else ():
        asyncio.run(run_part(arguments.part, size, arguments.window))


main()
