"""Build the release's files and install them, with no network and nothing shared changed."""

from importlib.util import find_spec
import os
from pathlib import Path
import subprocess
import sys

from .home_assistant import PYTHON, ROOT
from .prerequisites import unavailable

INTEGRATION = ROOT / "custom_components" / "projector_control"


def execute(*command, cwd=ROOT):
    """Run a program, and return the lines that it prints."""
    environment = {**os.environ, "PIP_CONFIG_FILE": os.devnull}
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.splitlines()


def build(folder, *flags):
    """Do what scripts/package does, and return the zip and the wheel."""
    _require_tools()
    lines = execute(sys.executable, "-m", "scripts.lib.package", "--output", folder, *flags)
    return tuple(map(Path, lines))


def files_in(folder):
    """Name the files under a folder, less Python's caches."""
    return {
        path.relative_to(folder).as_posix()
        for path in folder.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }


class Environment:
    """A new virtual environment, which borrows Home Assistant from the one that has it."""

    def __init__(self, folder):
        execute(PYTHON, "-m", "venv", "--without-pip", folder)
        self.folder = folder
        self.python = folder / "bin" / "python"
        (self.packages,) = folder.glob("lib/*/site-packages")
        (borrowed,) = PYTHON.parents[1].glob("lib/*/site-packages")
        (self.packages / "borrowed.pth").write_text(
            f"import site; site.addsitedir({str(borrowed)!r})\n"
        )

    def pip_install(self, requirement):
        _require_tools()
        offline = ["--no-index", "--no-build-isolation", "--disable-pip-version-check"]
        place = ["--prefix", self.folder, "--no-compile", "--no-cache-dir"]
        pip = [sys.executable, "-m", "pip", "--isolated"]
        execute(*pip, "install", *offline, *place, requirement, cwd=self.folder)


def _require_tools():
    if not (find_spec("hatchling") and find_spec("pip")):
        unavailable("hatchling or pip is not installed; run scripts/setup")
