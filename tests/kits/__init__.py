"""One module for each protocol, named after it, that brings it into the tests of all protocols.

| Name | What it is |
|---|---|
| `SIMULATOR` | Its class. `serve` talks as the network port does, and `serve_serial` as the line |
| `BAUD_RATE` | The factory rate |
| `LINKS` | Rows for `tests.faults.links`: the state machine, the scenes, the reports, the CLI |
| `models()` | Three simulators that are on and repeatable, for `tests.faults.conversations` |
| `TARGET` | Optional. Their login, where it is not that of `conversations.TARGET` |
| `RAW_COMMAND` | A read, as `send_command` takes it |
| `TARGETS` | Optional. More `FuzzTarget`s by name, for what a conversation by TCP does not reach |
| `SOAK` | Rows for the soak: the link, and the simulator's arguments |
| `truth(simulator)` | What entities have to show while it is on, by translation key |
| `LEARNS` | Optional. Translation keys whose choices or limits rest on the values seen so far |
| `DEMO` | A name, an area, and the simulator's arguments |

PJLink, NEC, ADCP, the PJ Control API, Crestron and SNMP are rows in those tests' own tables.
"""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType


@cache
def kits() -> dict[str, ModuleType]:
    """Return each kit, by protocol."""
    return {
        found.name: import_module(f"{__name__}.{found.name}") for found in iter_modules(__path__)
    }
