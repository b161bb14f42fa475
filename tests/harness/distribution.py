"""Build the release's files and install them, with no network and nothing shared changed."""

from importlib.metadata import distribution
from importlib.util import find_spec
import os
from pathlib import Path
import subprocess
import sys
import tomllib

from packaging.requirements import Requirement

from .home_assistant import PYTHON, ROOT
from .prerequisites import unavailable

INTEGRATION = ROOT / "custom_components" / "projector_control"
_OFFLINE = ("--no-index", "--no-build-isolation", "--disable-pip-version-check")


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
        place = ["--prefix", self.folder, "--no-compile", "--no-cache-dir"]
        pip = [sys.executable, "-m", "pip", "--isolated"]
        execute(*pip, "install", *_OFFLINE, *place, requirement, cwd=self.folder)


class BareEnvironment:
    """A new virtual environment without Home Assistant.

    It has links to the packages that pyproject.toml declares, and to those that they need.
    """

    def __init__(self, folder):
        _require_tools()
        execute(sys.executable, "-m", "venv", "--without-pip", folder)
        self.folder = folder
        self.python = folder / "bin" / "python"
        (self._packages,) = folder.glob("lib/*/site-packages")
        self._settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
        self._link(self._settings["project"]["dependencies"])

    def pip_install(self, requirement):
        """Install, with the build's own packages there only meanwhile."""
        for_the_build = self._link(self._settings["build-system"]["requires"])
        pip = [sys.executable, "-m", "pip", "--isolated", "--python", self.python]
        execute(*pip, "install", *_OFFLINE, "--no-cache-dir", requirement, cwd=self.folder)
        for link in for_the_build:
            link.unlink()

    def _link(self, requirements):
        links = []
        for requirement in map(Requirement, requirements):
            if requirement.marker and not requirement.marker.evaluate({"extra": ""}):
                continue
            found = distribution(requirement.name)
            for name in {file.parts[0] for file in found.files} - {"..", "__pycache__"}:
                if not (link := self._packages / name).exists():
                    link.symlink_to(found.locate_file(name))
                    links.append(link)
            links += self._link(found.requires or ())
        return links


def _require_tools():
    if not (find_spec("hatchling") and find_spec("pip")):
        unavailable("hatchling or pip is not installed; run scripts/setup")
