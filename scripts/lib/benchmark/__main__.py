"""Run the benchmark, and print a table for each size of fleet."""

import argparse
import asyncio
import random
import sys

from tests.harness.client import DOMAIN

from . import measure
from .measure import Figures

DOMAINS = {"ours": DOMAIN, "built-in": "pjlink"}
ROWS = {
    "push": "A change at the projector to the new state, median (ms)",
    "command": "A command to its confirmed state, median (ms)",
    "mid_poll": "The same, in the middle of a poll (ms)",
    "all_off": '"All off", a tenth being silent (ms)',
    "held": "The end of warm-up to a held source, worst (ms)",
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


def table(size: int, ours: Figures, built_in: Figures) -> str:
    """Return the figures of one size side by side, in Markdown."""
    lines = [f"| {size} projectors | Built-in | Ours | Ratio |", "|---|--:|--:|--:|"]
    for key, label in ROWS.items():
        mine, theirs = ours.get(key), built_in.get(key)
        ratio = f"{mine / theirs:.3g}" if mine is not None and theirs else "-"
        lines.append(f"| {label} | {cell(built_in, key)} | {cell(ours, key)} | {ratio} |")
    return "\n".join(lines)


async def run(sizes: list[int], names: list[str], window: float) -> None:
    """Measure one integration after the other, at each size."""
    baselines = {name: await measure.baseline_memory(DOMAINS[name]) for name in names}
    for size in sizes:
        results: dict[str, Figures] = {}
        for name in names:
            print(f"Measuring {name} with {size} projectors...", file=sys.stderr)
            random.seed(size)
            results[name] = await measure.run(DOMAINS[name], size, baselines[name], window)
        print(
            f"\n{table(size, results.get('ours', {}), results.get('built-in', {}))}\n", flush=True
        )


def main() -> None:
    """Read the command line and run the benchmark."""
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[50, 500], metavar="N")
    parser.add_argument("--window", type=int, default=120, help="seconds of idling to measure")
    parser.add_argument("--only", choices=DOMAINS)
    arguments = parser.parse_args()
    if not all(10 <= size <= 2000 for size in arguments.sizes):
        parser.error("a size is from 10 to 2000")
    if arguments.window < 20:
        parser.error("the window is at least 20 seconds")
    if sys.platform != "linux":
        parser.error("the benchmark needs Linux")
    names = [arguments.only] if arguments.only else list(DOMAINS)
    asyncio.run(run(arguments.sizes, names, arguments.window))


main()
