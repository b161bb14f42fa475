"""What NEC's tables say about one model."""

from dataclasses import dataclass
import re

from . import families
from .commands import Command
from .model_list import MODEL_LIST

# Pairs of a code and a slug. A slug can have two codes.
type Codes = tuple[tuple[int, str], ...]

_COMMON = "009 015 016 018 020 021 030-1 037-4 079 305-1 305-3"


@dataclass(frozen=True, slots=True)
class Input:
    """One input. The code that selects it and the pairs that report it are unrelated numbers."""

    code: str
    reported: tuple[str, ...]
    label: str


@dataclass(frozen=True, slots=True)
class Model:
    """One row of the model list."""

    name: str
    inputs: tuple[Input, ...]
    aspects: Codes
    eco_modes: Codes
    pip_inputs: Codes
    commands: frozenset[str]
    wake_by_serial: str | None
    wake_by_network: str | None

    def lists(self, command: Command) -> bool:
        """Whether NEC lists the command for this model."""
        return command.number in self.commands


def parse_inputs(row: str) -> tuple[Input, ...]:
    """Read a row in the form of `families.INPUTS`."""
    items = (item.split(" ", 2) for item in row.split(", "))
    return tuple(Input(code, tuple(pairs.split("|")), label) for code, pairs, label in items)


def find_model(type_code: str | None, *names: str | None) -> Model | None:
    """Look a projector up by its type, or else by a name that it gave."""
    bare = (re.sub(r"^NP-", "", name.upper()) for name in names if name)
    row = next((_ROWS[key] for key in (type_code, *bare) if key in _ROWS), None)
    if row is None:
        return None
    name, _, inputs, aspects, eco, pip, commands, standby = row
    by_serial, by_network = families.STANDBY_MODES.get(standby, ("", ""))
    lacked = families.ASPECTS_LACKED.get((aspects, re.sub(r"^\D+\d+", "", name)[:1]))
    return Model(
        name,
        parse_inputs(families.INPUTS[inputs]),
        tuple(item for item in _codes(families.ASPECTS.get(aspects)) if item[0] != lacked),
        _codes(families.ECO_MODES.get(eco)),
        _codes(families.PIP_INPUTS.get(pip)),
        frozenset(f"{_COMMON} {families.COMMANDS[commands]}".split()),
        by_serial or None,
        by_network or None,
    )


def _codes(row: str | None) -> Codes:
    return tuple((int(item[:2], 16), item[3:]) for item in row.split(", ")) if row else ()


# By name and by type.
_ROWS: dict[str | None, list[str]] = {
    key: row for row in map(str.split, MODEL_LIST.splitlines()[1:]) for key in row[:2] if key != "-"
}
