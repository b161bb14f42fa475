"""Print the packages that the installed Home Assistant would fetch for some integrations.

The integrations are those listed in the given file, and those that Home Assistant always starts.
The output is a requirements file, under Home Assistant's own constraints.
"""

import ast
from collections.abc import Iterable
import json
from pathlib import Path
import sys

import homeassistant
from homeassistant.const import BASE_PLATFORMS

PACKAGE = Path(homeassistant.__file__).parent


def listed_domains(path: Path) -> set[str]:
    """Read a list of domains, one a line, with comments."""
    lines = (line.partition("#")[0].strip() for line in path.read_text().splitlines())
    return set(filter(None, lines))


def default_domains() -> set[str]:
    """Name the integrations that start without being configured.

    `bootstrap` cannot be imported until their requirements are there, so its source is read.
    """
    for statement in ast.parse((PACKAGE / "bootstrap.py").read_text()).body:
        match statement:
            case ast.Assign(targets=[ast.Name("DEFAULT_INTEGRATIONS")], value=ast.Set(members)):
                named = {str(item.value) for item in members if isinstance(item, ast.Constant)}
                return named | set(BASE_PLATFORMS)
    raise LookupError("homeassistant.bootstrap no longer defines DEFAULT_INTEGRATIONS as a set")


def requirements(domains: Iterable[str]) -> set[str]:
    """Collect the requirements of the integrations and of everything that they depend on."""
    found: set[str] = set()
    waiting, seen = set(domains), set[str]()
    while waiting:
        domain = waiting.pop()
        seen.add(domain)
        manifest = json.loads((PACKAGE / "components" / domain / "manifest.json").read_text())
        found.update(manifest.get("requirements", ()))
        waiting |= set(manifest.get("dependencies", ())) - seen
    return found


if __name__ == "__main__":
    print("--constraint", (PACKAGE / "package_constraints.txt").as_uri())
    print(*sorted(requirements(listed_domains(Path(sys.argv[1])) | default_domains())), sep="\n")
