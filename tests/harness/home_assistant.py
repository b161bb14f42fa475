"""Run a real Home Assistant, of the newest version, as a process on loopback.

    async with RealHomeAssistant(folder) as home:
        await home.add_projector(host=simulator.host)
        await home.call_service("media_player", "turn_on", entity_id="media_player.hall")
        await home.wait_for_state("media_player.hall", "on")
    home.assert_clean_log()

The class is also the client of `client.py`. It needs the environment that `scripts/setup` builds.
"""

import asyncio
from collections.abc import Sequence
from contextlib import nullcontext, suppress
import os
from pathlib import Path
import re
import secrets
import socket
import sys
from typing import Self

import aiohttp

from . import configuration
from .client import DOMAIN, Client, eventually
from .namespaces import Namespace

ROOT = Path(__file__).parents[2]
PYTHON = ROOT / os.environ.get("PROJECTOR_CACHE", ".cache") / "home-assistant" / "bin" / "python"
LAUNCHER = Path(__file__).with_name("launcher.py")

START_TIMEOUT = 180
STOP_TIMEOUT = 60

RECORD_START = re.compile(r"^(?=\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)", re.MULTILINE)
COMPLAINT = re.compile(
    r"Detected blocking call|Detected that|deprecat|Traceback \(most|never awaited|never retrieved",
    re.IGNORECASE,
)


class StartError(Exception):
    """Home Assistant did not come up as configured."""


def complaints(log: str) -> list[str]:
    """Pick the records of a blocking call, a deprecation or a traceback that involve us."""
    return [text for text in RECORD_START.split(log) if DOMAIN in text and COMPLAINT.search(text)]


class RealHomeAssistant(Client):
    """One Home Assistant and its configuration folder, which outlives stops and restarts.

    `custom_components` is linked into the folder; None leaves the folder as it is. `yaml` is added
    to configuration.yaml, and may be changed between starts. `adapters` are the interfaces that
    discovery may use: by default loopback, or in a `namespace`, its end of the cable. Port 0
    picks a free one.
    """

    def __init__(
        self,
        folder: Path,
        *,
        custom_components: Path | None = ROOT / "custom_components",
        yaml: str = "",
        namespace: Namespace | None = None,
        adapters: Sequence[str] = (),
        port: int = 0,
        python: Path = PYTHON,
    ) -> None:
        super().__init__()
        self.folder = folder
        self.yaml = yaml
        self.namespace = namespace
        self.adapters = adapters or [namespace.interface if namespace else _loopback_name()]
        self.port = port
        self.username = configuration.USERNAME
        self.password = secrets.token_hex(6)
        self._python = python
        self._process: asyncio.subprocess.Process | None = None
        self._output = folder / "output.log"

        configuration.write_first_start(folder)
        self.token = configuration.write_owner(folder, self.password)
        self._output.touch()
        if custom_components:
            (link := folder / "custom_components").unlink(missing_ok=True)
            link.symlink_to(custom_components.resolve())

    async def __aenter__(self) -> Self:
        await self.start()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.stop()

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.returncode is None

    @property
    def pid(self) -> int:
        assert self._process, "never started"
        return self._process.pid

    async def start(self) -> None:
        """Start the process, and return once Home Assistant says that it is running."""
        assert not self.running, "already running"
        self._check_adapters()
        with self._reserve_port():
            configuration.write_yaml(self.folder, self.yaml)
            configuration.write_network(self.folder, self.port, self.adapters)
            await self._spawn()
            try:
                await eventually(self._has_started, timeout=START_TIMEOUT, what="the start")
            except BaseException as error:
                await self.kill()
                error.add_note(f"The end of Home Assistant's log:\n{self.log()[-4000:]}")
                raise

    async def stop(self) -> None:
        """Shut down in good order, which saves all that is waiting to be saved."""
        try:
            await self.disconnect()
            if self._process and self.running:
                self._process.terminate()
                await asyncio.wait_for(self._process.wait(), STOP_TIMEOUT)
        finally:
            await self.kill()

    async def kill(self) -> None:
        """End the process at once, as a power cut would."""
        if self._process:
            with suppress(ProcessLookupError):
                self._process.kill()
            await self._process.wait()
        await self.disconnect()

    async def restart(self) -> None:
        await self.stop()
        await self.start()

    async def wait(self) -> int:
        """Wait for the process to end by itself, and return its exit status."""
        assert self._process, "never started"
        return await self._process.wait()

    def log(self) -> str:
        """Return all that the process has printed, over every start."""
        return self._output.read_text(errors="replace")

    def assert_clean_log(self) -> None:
        found = complaints(self.log())
        assert not found, f"Home Assistant complained about {DOMAIN}:\n{''.join(found)}"

    def _socket(
        self, family: int = socket.AF_INET, kind: int = socket.SOCK_STREAM, protocol: int = 0
    ) -> socket.socket:
        with self.namespace.entered() if self.namespace else nullcontext():
            return socket.socket(family, kind, protocol)

    def _check_adapters(self) -> None:
        # Given no adapter that exists, Home Assistant would enable the real one.
        with self.namespace.entered() if self.namespace else nullcontext():
            present = {name for _, name in socket.if_nameindex()}
        if missing := set(self.adapters) - present:
            raise StartError(f"No such network adapter: {', '.join(sorted(missing))}")

    def _reserve_port(self) -> socket.socket:
        """Keep the port from other tests during the start, without keeping it from the server."""
        reservation = self._socket()
        reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            reservation.bind(("127.0.0.1", self.port))
        except OSError as error:
            reservation.close()
            raise StartError(f"Cannot use port {self.port}: {error.strerror}") from error
        self.port = reservation.getsockname()[1]
        if sys.platform != "linux":  # Only Linux lets a server bind beside an idle socket.
            reservation.close()
        return reservation

    async def _spawn(self) -> None:
        command = [str(self._python), "-P", "-u", str(LAUNCHER), "--config", str(self.folder)]
        command += ["--skip-pip", "--log-no-color"]
        with self._output.open("ab") as output:
            self._process = await asyncio.create_subprocess_exec(
                *(self.namespace.command(*command) if self.namespace else command),
                cwd=self.folder,
                stdin=asyncio.subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,  # Ctrl-C goes to the caller, who stops things in order.
            )

    async def _has_started(self) -> bool:
        if not self.running:
            raise StartError(f"Home Assistant exited with status {await self.wait()}")
        if self._reader is None:
            try:
                await self.connect(self.url, self.token, self._socket)
            except aiohttp.ClientError:
                return False
        config = await self.command("get_config")
        if config["recovery_mode"]:
            raise StartError("Home Assistant fell back to recovery mode")
        return bool(config["state"] == "RUNNING")


def _loopback_name() -> str:
    return "lo" if sys.platform == "linux" else "lo0"
