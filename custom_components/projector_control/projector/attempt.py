"""One try of one protocol at a port or a rate, and what came of it. It only reads."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum, auto
import re

from .calls import RECEIVED, SENT, Event
from .driver import Driver, Target
from .errors import (
    BadPassword,
    Garbled,
    NoReply,
    PasswordRequired,
    PortClosed,
    ProjectorError,
    Refused,
    WrongDevice,
)
from .link import TcpLink, loop_time
from .profile import Profile
from .record import Record
from .report import Trace

GREETING_TIMEOUT = 2.0
# How often a probe that has to be patient is looked at.
_GLANCE = 0.05
_HTTP = (b"GET ", b"POST ")
_LOGIN_PROMPT = re.compile(rb"(?i)(?:login|user(?: ?name)?|password)[^\r\n]{0,20}[:>?][\s\0]*$")


class Outcome(StrEnum):
    """What a port or a rate did."""

    FOUND = auto()
    CLOSED = auto()
    # No connection: the host is not there or drops it, or the serial port cannot be opened.
    UNREACHABLE = auto()
    SILENT = auto()
    # It answered, but not in this protocol.
    STRANGE = auto()
    WANTS_PASSWORD = auto()
    REFUSED_PASSWORD = auto()
    # Another try had settled the matter.
    CUT_SHORT = auto()


@dataclass(frozen=True, slots=True)
class Attempt(Trace):
    """A try that has ended, with its own record of the wire."""

    outcome: Outcome = Outcome.FOUND

    @property
    def met_a_login_prompt(self) -> bool:
        """Whether the peer would take anything that is sent for a user's name or password."""
        return any(
            event.kind == RECEIVED and _LOGIN_PROMPT.search(event.data)
            for event in _events(self.record)
        )


type OnAttempt = Callable[[Attempt], None]

_OUTCOMES = (
    (PasswordRequired, Outcome.WANTS_PASSWORD),
    (BadPassword, Outcome.REFUSED_PASSWORD),
    (PortClosed, Outcome.CLOSED),
    (WrongDevice | Garbled | Refused, Outcome.STRANGE),
)


def complete(kind: type[Driver], target: Target) -> Target:
    """Fill in the protocol's own port or factory rate, where none is given."""
    if target.host is not None:
        return replace(target, port=target.port or kind.default_port)
    return replace(target, baud_rate=target.baud_rate or next(iter(kind.baud_rates), None))


async def probe(
    kind: type[Driver],
    target: Target,
    deadline: float | None,
    on_attempt: OnAttempt | None,
    profile: Profile | None = None,
    patience: float | None = None,
) -> Attempt:
    """Try a protocol until `deadline`, or until it has made no start within `patience`."""
    target, record = complete(kind, target), Record()
    driver = kind(target, profile)
    before = driver.profile.identity
    error: ProjectorError | None = None
    outcome = Outcome.CUT_SHORT
    try:
        with record.call("probe"):
            try:
                await _probe_in_time(driver, record, deadline, patience)
            except TimeoutError:
                # A slow projector that has begun to say who it is has answered. The rest can wait.
                if driver.profile.identity == before:
                    raise NoReply("no reply in time") from None
        outcome = Outcome.FOUND
    except ProjectorError as err:
        error, outcome = err, _outcome(err, record)
    finally:
        await driver.close()
        attempt = Attempt(kind.protocol, target, record, error, driver.profile, outcome)
        if on_attempt:
            on_attempt(attempt)
    return attempt


async def listen(target: Target, deadline: float) -> Attempt:
    """Connect, and send nothing. The outcome is `STRANGE` if the port speaks first."""
    link, record = TcpLink(str(target.host), target.port or 0), Record()
    error: ProjectorError = WrongDevice("its greeting is not a projector's")
    try:
        with record.call("greeting"):
            async with asyncio.timeout_at(deadline):
                await link.open()
                await link.receive(bytes, GREETING_TIMEOUT)
    except TimeoutError:
        error = NoReply("no reply in time")
    except ProjectorError as err:
        error = err
    finally:
        await link.close()
    return Attempt(None, target, record, error, None, _outcome(error, record))


async def _probe_in_time(
    driver: Driver, record: Record, deadline: float | None, patience: float | None
) -> None:
    """Count as a start a request after the greeting, or with none, an answer to a request."""
    greets = driver.signature.greets

    async def end_if_stalled(seconds: float) -> None:
        while not _has(record, RECEIVED if greets else SENT):  # noqa: ASYNC110
            await asyncio.sleep(_GLANCE)
        await asyncio.sleep(seconds - _GLANCE)
        if not (limit.expired() or (_has(record, SENT) if greets else _is_answered(record))):
            limit.reschedule(loop_time())

    async with asyncio.timeout_at(deadline) as limit:
        watcher = asyncio.create_task(end_if_stalled(patience)) if patience else None
        try:
            await driver.probe()
        finally:
            if watcher:
                watcher.cancel()


def _has(record: Record, kind: int) -> bool:
    return any(event.kind == kind for event in _events(record))


def _events(record: Record) -> list[Event]:
    return [event for call in record.calls() for event in call.events]


def _is_answered(record: Record) -> bool:
    """Whether anything has come back that is more than an echo, or a web server's complaint."""
    sent = b""
    for event in _events(record):
        if event.kind == SENT:
            sent += event.data
        elif event.kind == RECEIVED and sent and event.data.strip(b">\r\n") not in sent:
            return sent.startswith(_HTTP) or not event.data.startswith(b"HTTP/")
    return False


def _outcome(error: ProjectorError, record: Record) -> Outcome:
    kinds = {event.kind for event in _events(record)}
    outcome = next((outcome for kind, outcome in _OUTCOMES if isinstance(error, kind)), None)
    if outcome not in (None, Outcome.STRANGE):
        return outcome
    if RECEIVED in kinds:
        return Outcome.STRANGE
    if isinstance(error, NoReply):
        return Outcome.SILENT
    # A driver may take a missing greeting for another device, or for one that cannot be reached.
    return Outcome.SILENT if kinds else outcome or Outcome.UNREACHABLE
