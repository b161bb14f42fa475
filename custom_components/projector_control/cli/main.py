"""The entry point."""

from argparse import Namespace
import asyncio
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from io import TextIOWrapper
import logging
import os
import sys

import aiohttp

from ..projector.errors import ProjectorError
from . import commands
from .arguments import UsageError, parse
from .connect import HttpSession, Projector, aim, connect
from .find import find
from .output import Failure, complain

FAILED, MISUSED, INTERRUPTED = 1, 2, 130

_WITH_ONE_TARGET: dict[str, Callable[[Projector, Namespace], Awaitable[int]]] = {
    "on": partial(commands.switch, on=True),
    "off": partial(commands.switch, on=False),
    "set": commands.change,
    "watch": commands.watch,
    "report": commands.print_report,
}


def main() -> int:
    """Run the process's arguments, and return its exit status."""
    # Each failure is told once, in one line, and not by the log as well.
    logging.getLogger().addHandler(logging.NullHandler())
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        return asyncio.run(run(sys.argv[1:]))
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has had enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except OSError as err:
        complain(err.strerror or type(err).__name__)
        return FAILED


async def run(arguments: Sequence[str]) -> int:
    """Carry out one command, and return its exit status."""
    try:
        options = parse(arguments)
    except UsageError as err:
        complain(str(err))
        return MISUSED
    connector = aiohttp.TCPConnector(resolver=aiohttp.ThreadedResolver())
    async with aiohttp.ClientSession(connector=connector) as http:
        try:
            return await _carry_out(options, lambda: http)
        except Failure as err:
            complain(str(err))
            return FAILED


async def _carry_out(options: Namespace, http: HttpSession) -> int:
    if options.command == "find":
        return await find(options, http)
    if options.command == "status":
        return await commands.status(options, http)
    projector = aim(options.target, options, http)
    await connect([projector])
    try:
        return await _WITH_ONE_TARGET[options.command](projector, options)
    except (ProjectorError, Failure) as err:
        projector.complain(err)
        return FAILED
