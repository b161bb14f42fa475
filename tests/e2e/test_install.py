"""Each way to install does the main job, in a real Home Assistant or with none, on its own."""

import asyncio
import json
import os
import shutil
import signal
from subprocess import DEVNULL, PIPE
from zipfile import ZipFile

import pytest

from tests.harness.client import DOMAIN
from tests.harness.distribution import (
    INTEGRATION,
    BareEnvironment,
    Environment,
    build,
    execute,
    files_in,
)
from tests.harness.home_assistant import ROOT
from tests.harness.prerequisites import require_program
from tests.simulator.pjlink import PJLinkSimulator

PLAYER = "media_player.hall"


@pytest.fixture
def main_job(start_home_assistant, run, monkeypatch):
    """Start with the copy in `installed`, add a projector, turn it on and select a source."""
    for name in ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "PYTHONPYCACHEPREFIX"):
        monkeypatch.delenv(name, raising=False)

    async def main_job(config, installed, **options):
        assert {"manifest.json", "translations/en.json"} < files_in(installed)
        assert not list(installed.rglob("*.pyc"))
        simulator = await run(PJLinkSimulator(name="Hall", warm_up=1))
        home = await start_home_assistant(config, custom_components=None, **options)

        await home.add_projector(host=simulator.host)
        await home.wait_for_state(PLAYER, "off")
        await home.call_service("media_player", "turn_on", entity_id=PLAYER)
        await home.call_service("media_player", "select_source", entity_id=PLAYER, source="HDMI 2")
        await home.wait_for_state(PLAYER, "on", source="HDMI 2", pending={})
        assert (simulator.power.state, simulator.input) == ("on", "32")

        # Python leaves a cache beside each module that it imports, so this is the copy that ran.
        compiled = {path.name.partition(".")[0] for path in installed.rglob("*.pyc")}
        assert {"config_flow", "media_player", "controller", "driver"} < compiled
        return home

    return main_job


async def test_the_zip_works_in_an_empty_configuration(tmp_path, main_job):
    archive, _wheel = build(tmp_path / "dist")
    installed = tmp_path / "config" / "custom_components" / DOMAIN
    with ZipFile(archive) as files:
        files.extractall(installed)
    await main_job(tmp_path / "config", installed)


async def test_the_wheel_works_and_hides_no_other_custom_integration(tmp_path, main_job):
    _archive, wheel = build(tmp_path / "dist")
    environment = Environment(tmp_path / "venv")
    environment.pip_install(wheel)
    other = tmp_path / "config" / "custom_components" / "neighbour"
    other.mkdir(parents=True)
    manifest = {"domain": "neighbour", "name": "Neighbour", "version": "1.0.0"}
    (other / "manifest.json").write_text(json.dumps(manifest))
    (other / "__init__.py").write_text("async def async_setup(hass, config):\n    return True\n")

    installed = environment.packages / "custom_components" / DOMAIN
    home = await main_job(
        tmp_path / "config", installed, python=environment.python, yaml="neighbour:"
    )
    assert "neighbour" in (await home.command("get_config"))["components"]


@pytest.fixture
def repository(tmp_path):
    """A repository of the working tree, so that what is not yet committed is tested too."""
    git, repository = require_program("git"), tmp_path / "repository"
    for name in ("custom_components", "scripts"):
        shutil.copytree(ROOT / name, repository / name)
    for name in ("pyproject.toml", ".gitignore"):
        shutil.copy(ROOT / name, repository)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Test"]):
        execute(git, *step, cwd=repository)
    return repository


async def test_pip_installs_from_a_git_url(tmp_path, repository, main_job):
    environment = Environment(tmp_path / "venv")
    environment.pip_install(f"git+{repository.as_uri()}")
    installed = environment.packages / "custom_components" / DOMAIN
    assert files_in(installed) == files_in(repository / INTEGRATION.relative_to(ROOT))
    shutil.rmtree(repository)
    await main_job(tmp_path / "config", installed, python=environment.python)


@pytest.mark.parametrize("way", ["wheel", "git"])
async def test_the_command_switches_a_projector_without_home_assistant(way, tmp_path, request, run):
    environment = BareEnvironment(tmp_path / "venv")
    if way == "wheel":
        environment.pip_install(build(tmp_path / "dist")[1])
    else:
        environment.pip_install(f"git+{request.getfixturevalue('repository').as_uri()}")
    lookup = "import importlib.util; print(importlib.util.find_spec('homeassistant'))"
    assert execute(environment.python, "-I", "-c", lookup, cwd=tmp_path) == ["None"]
    simulator = await run(PJLinkSimulator(name="Hall", password="lecture", warm_up=1))

    async def start(*arguments, stdin=DEVNULL, **variables):
        program = environment.folder / "bin" / "projector-control"
        return await asyncio.create_subprocess_exec(
            *(program, *arguments),
            stdin=stdin,
            stdout=PIPE,
            stderr=PIPE,
            cwd=tmp_path,
            env=variables,
            start_new_session=True,
        )

    process = await start("on", simulator.host, PROJECTOR_PASSWORD="lecture")
    assert await process.communicate() == (f"{simulator.host}: on\n".encode(), b"")
    assert (process.returncode, simulator.power.state) == (0, "on")

    keyboard, terminal = os.openpty()
    try:
        process = await start("watch", simulator.host, "--json", stdin=terminal)
        assert await process.stderr.readuntil(b": ") == b"Password: "
        os.write(keyboard, b"lecture\n")
        assert json.loads(await process.stdout.readline())["power"] == "on"
    finally:
        process.send_signal(signal.SIGINT)
        _, errors = await process.communicate()
        os.close(keyboard)
        os.close(terminal)
    assert (process.returncode, errors.strip()) == (130, b"")
