"""From a target as it was typed to the projector that answers there."""

from argparse import Namespace
import asyncio
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
import getpass
import os
import re
import signal
import sys

from aiohttp import ClientSession

from ..projector.address import parse_address
from ..projector.attempt import Attempt
from ..projector.companion import build_driver
from ..projector.detect import Detected, detect, detect_serial
from ..projector.driver import Driver, Target
from ..projector.errors import PasswordRequired, ProjectorError
from ..projector.registry import DRIVERS
from .output import PASSWORD_VARIABLE, Failure, complain, explain, progress_bar

# Each takes about ten sockets while it is being detected.
AT_ONCE = 20

_SERIAL = re.compile(r"(?i)[/\\]|\.{1,2}/|com[0-9]+$|(?:socket|tcp|rfc2217|esphome)://")
# What a URL can hold a key in.
_SECRET_PARTS = re.compile(r"(?<=://)[^/?#]*@|[?#].*")

type HttpSession = Callable[[], ClientSession]


@dataclass(slots=True)
class Projector:
    """One target, and what came of looking for it."""

    # As it is shown.
    label: str
    target: Target
    protocol: str | None = None
    found: Detected | None = None
    error: ProjectorError | Failure | None = None
    attempts: list[Attempt] = field(default_factory=list)
    # What a list says of it.
    name: str | None = None
    area: str | None = None

    def detected(self) -> Detected:
        """Return what was found, or raise why nothing was."""
        if self.found is None:
            raise self.error or Failure("nothing was found")
        return self.found

    def driver(self) -> Driver:
        """Return a new driver, with the companion if there is one."""
        found = self.detected()
        return build_driver(found.protocol, found.target, found.profile, found.companion)

    def complain(self, error: Exception) -> None:
        """Print a failure under this target's name."""
        complain(f"{self.label}: {explain(error, self.target.password)}")

    def shortfall(self) -> str | None:
        """Name a protocol that is there and cannot be used, and why."""
        found = self.detected()
        if barred := found.barred:
            cause = explain(barred.error, self.target.password)
            return f"{DRIVERS[barred.protocol].label} would add more, but: {cause}"
        if found.locked:
            return f"{DRIVERS[found.locked].label} would give more, with its {PASSWORD_VARIABLE}"
        return None


def aim(text: str, options: Namespace, http: HttpSession) -> Projector:
    """Read a target and its options. What is wrong with them becomes its `error`."""
    target = Target(
        password=os.environ.get(PASSWORD_VARIABLE) or None,
        username=options.username,
        control_id=options.control_id,
        family=options.family,
        http_session=http,
    )
    protocol = None if options.protocol == "auto" else options.protocol
    projector = Projector(_SECRET_PARTS.sub("", text.strip()) or '""', target, protocol)
    try:
        if _SERIAL.match(text.strip()):
            projector.target = replace(target, device=text.strip(), baud_rate=options.baud_rate)
        else:
            host, port = parse_address(text)
            projector.target = replace(target, host=host, port=port)
            if options.baud_rate:
                raise Failure("--baud-rate is for a serial line; a bridge is socket://HOST:PORT")
        if protocol:
            _check_options(projector.target, protocol)
    except (ProjectorError, Failure) as err:
        projector.error = Failure(str(err))
    return projector


async def connect(projectors: Sequence[Projector]) -> None:
    """Look for each. If some want a password and someone is there to ask, ask once."""
    slots = asyncio.Semaphore(AT_ONCE)

    async def look(projector: Projector) -> None:
        async with slots:
            await _look(projector, with_bar=len(projectors) == 1)

    await asyncio.gather(*(look(projector) for projector in projectors if not projector.error))
    locked = [
        projector
        for projector in projectors
        if isinstance(projector.error, PasswordRequired) and not projector.target.password
    ]
    if locked and (password := _prompt()):
        for projector in locked:
            projector.target = replace(projector.target, password=password)
        await asyncio.gather(*map(look, locked))


async def _look(projector: Projector, *, with_bar: bool) -> None:
    target, protocol, note = projector.target, projector.protocol, projector.attempts.append
    try:
        if target.device is None:
            found = await detect(target, protocol, on_attempt=note)
        elif with_bar:
            with progress_bar("Trying protocols and rates") as bar:
                found = await detect_serial(target, protocol, bar, on_attempt=note)
        else:
            found = await detect_serial(target, protocol, on_attempt=note)
        _check_options(target, found.companion or found.protocol)
    except (ProjectorError, Failure) as err:
        projector.error = err
    else:
        projector.found, projector.error = found, None


def _check_options(target: Target, protocol: str) -> None:
    """Refuse what a driver would pass over, lest a command reach another projector on the line."""
    kind = DRIVERS[protocol]
    if target.control_id is not None and target.control_id not in (ids := kind.control_ids):
        takes = f"a control ID from {ids[0]} to {ids[-1]}" if ids else "no control ID"
        raise Failure(f"{kind.label} takes {takes}")
    if target.family is not None and target.family not in kind.families:
        takes = f"the families {', '.join(kind.families)}" if kind.families else "no family"
        raise Failure(f"{kind.label} takes {takes}")


def _prompt() -> str | None:
    if not (sys.stdin and sys.stdin.isatty()):
        return None
    # asyncio's own handler would put Ctrl-C off until the prompt has been answered.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return getpass.getpass()
    except EOFError:
        return None
    finally:
        signal.signal(signal.SIGINT, handler)
