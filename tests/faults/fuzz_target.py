"""One row of the table of parsers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class FuzzTarget:
    run: Callable[..., object]
    # Valid inputs, to start mutations from.
    samples: Callable[[], Sequence[bytes]]
    # `run` takes a second argument: a function that cuts bytes into the pieces that arrive.
    stream: bool = False
