"""Fuzz our own parsers with Atheris, and print how far each got."""

import argparse
from collections.abc import Callable
from contextlib import redirect_stderr
from dataclasses import dataclass
from hashlib import sha1
from importlib import import_module
from io import StringIO
import os
from pathlib import Path
from random import Random
import re
import sys
import traceback
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tests.faults.fuzz_target import FuzzTarget

# Not in the environment that mypy checks.
atheris: Any = import_module("atheris")

# Longer than any reply that a link lets through.
LONGEST_INPUT = 9000
# One input that takes this many seconds counts as a hang.
HANG = 60
TOKEN_SHARE = 0.2


@dataclass(frozen=True)
class Run:
    """One target's process, with its folder for the corpus, the log and what it finds."""

    name: str
    folder: Path

    @property
    def log(self) -> Path:
        """What the fuzzer printed."""
        return self.folder / "log"

    def start(self, target: FuzzTarget, seconds: int) -> int:
        """Fork, since libFuzzer takes one target and ends the process. Return the child's id."""
        (corpus := self.folder / "corpus").mkdir(parents=True, exist_ok=True)
        for sample in target.samples():
            (corpus / sha1(sample).hexdigest()).write_bytes(sample)
        sys.stdout.flush()
        if child := os.fork():
            return child
        try:
            with self.log.open("w") as log:
                os.dup2(log.fileno(), sys.stdout.fileno())
                os.dup2(log.fileno(), sys.stderr.fileno())
            options = [
                f"-max_total_time={seconds}",
                f"-max_len={LONGEST_INPUT}",
                f"-timeout={HANG}",
                f"-artifact_prefix={self.folder}/",
                "-print_final_stats=1",
            ]
            atheris.Setup(
                ["fuzz", *options, str(corpus)], self._test(target), custom_mutator=_mutate
            )
            atheris.Fuzz()
        except Exception:  # noqa: BLE001 - it goes to the log
            traceback.print_exc()
        finally:
            os._exit(1)

    def _test(self, target: FuzzTarget) -> Callable[[bytes], None]:
        """Save the shortest input for each place that raises, and carry on."""
        shortest: dict[str, int] = {}

        def test(data: bytes) -> None:
            try:
                target.run(data)
            except Exception as error:  # noqa: BLE001 - this is what the fuzzer is looking for
                place = traceback.extract_tb(error.__traceback__)[-1]
                name = f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}"
                if name not in shortest:
                    traceback.print_exc()
                    print(f"Test unit written to {self.folder / name}", file=sys.stderr)
                if len(data) < shortest.get(name, LONGEST_INPUT + 1):
                    shortest[name] = len(data)
                    (self.folder / name).write_bytes(data)

        return test

    def report(self, status: int, processor_seconds: float) -> bool:
        """Print the target's line of the table. Return whether it passed."""
        log = self.log.read_text(errors="replace")

        def last(pattern: str) -> int:
            return int(["0", *re.findall(pattern, log)][-1])

        saved = re.findall(r"Test unit written to (.+)", log)
        passed = not (status or saved)
        result = "ok" if passed else f"FAILED: {', '.join([*saved, f'see {self.log}'])}"
        figures = (last(r"executed_units: (\d+)"), round(processor_seconds), last(r"cov: (\d+)"))
        print(f"| {self.name} | {' | '.join(f'{n:,}' for n in figures)} | {result} |", flush=True)
        return passed


def _mutate(data: bytes, limit: int, seed: int) -> bytes:
    from tests.faults.targets import swap_token

    random = Random(seed)
    if random.random() < TOKEN_SHARE and (swapped := swap_token(data, random)) != data:
        return swapped[:limit]
    return bytes(atheris.Mutate(data, min(limit, len(data) + 64)))


def load_targets() -> dict[str, FuzzTarget]:
    """Import the table, with the integration's code reporting its branches to the fuzzer."""
    with redirect_stderr(StringIO()), atheris.instrument_imports(include=["custom_components"]):
        from tests.faults.targets import TARGETS
    return TARGETS


def fuzz(targets: dict[str, FuzzTarget], folder: Path, seconds: int, jobs: int) -> bool:
    """Run the targets, some at a time. Return whether none failed."""
    print("| Target | Executions | CPU (s) | Edges | Result |\n|---|--:|--:|--:|---|")
    waiting, passed = list(targets), True
    running: dict[int, Run] = {}
    while waiting or running:
        while waiting and len(running) < jobs:
            run = Run(name := waiting.pop(0), folder / name)
            running[run.start(targets[name], seconds)] = run
        child, status, usage = os.wait3(0)
        passed &= running.pop(child).report(status, usage.ru_utime + usage.ru_stime)
    return passed


def main() -> None:
    """Read the command line, fuzz, and exit with 1 if anything was found."""
    parser = argparse.ArgumentParser(prog="scripts/fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help="default: all")
    parser.add_argument("--minutes", type=float, default=10, help="for each target; default: 10")
    parser.add_argument("--jobs", type=int, default=os.process_cpu_count(), help="targets at once")
    parser.add_argument("--replay", type=Path, metavar="FILE", help="run one saved input")
    parser.add_argument("--folder", type=Path, required=True, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if not 1 <= arguments.minutes * 60 <= 7 * 24 * 3600:
        parser.error("a target is fuzzed for at least a second, and at most a week")
    if arguments.jobs < 1:
        parser.error("there is at least one job")
    if arguments.replay and not (arguments.replay.is_file() and len(arguments.targets) == 1):
        parser.error("--replay takes a file that exists, and one target")
    known = load_targets()
    if unknown := [name for name in arguments.targets if name not in known]:
        parser.error(f"no target {', '.join(unknown)}; there are {', '.join(known)}")
    targets = {name: known[name] for name in arguments.targets or known}
    if arguments.replay:
        print(known[arguments.targets[0]].run(arguments.replay.read_bytes()))
    elif not fuzz(targets, arguments.folder, round(arguments.minutes * 60), arguments.jobs):
        sys.exit(1)


main()
