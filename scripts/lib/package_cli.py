"""Start `projector-control`. The wheel installs this as the module `projector_control_cli`.

Importing the integration's package would import Home Assistant. So its folder is loaded under
another name, as a package whose `__init__.py` is never run.
"""

from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path
import sys

PACKAGE = "projector_control"


def main() -> int:
    """Run the command, and return its exit status."""
    # An editable install keeps the folder in the checkout, which is on the path.
    roots = (Path(__file__).parent, *map(Path, sys.path))
    folders = (root / "custom_components" / PACKAGE for root in roots)
    spec = ModuleSpec(PACKAGE, None, is_package=True)
    spec.submodule_search_locations = [str(next(filter(Path.is_dir, folders)))]
    sys.modules[PACKAGE] = module_from_spec(spec)
    status: int = import_module(f"{PACKAGE}.cli.main").main()
    return status
