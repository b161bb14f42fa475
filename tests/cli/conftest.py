"""The command line, run in process on the virtual clock."""

import asyncio
from dataclasses import dataclass
import json

import pytest

from custom_components.projector_control.cli.main import run


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def objects(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def error(self):
        """The one line of a command that has failed."""
        assert self.status != 0
        (line,) = self.err.splitlines()
        return line


@pytest.fixture
def cli(capsys, monkeypatch):
    async def cli(*arguments, password=None):
        monkeypatch.setenv("PROJECTOR_PASSWORD", password or "")
        await asyncio.sleep(0.1)  # A process takes time to start, in which sockets are freed.
        status = await run([str(argument) for argument in arguments])
        return Result(status, *capsys.readouterr())

    return cli
