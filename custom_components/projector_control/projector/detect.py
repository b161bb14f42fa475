"""Which protocol answers at an address or on a serial line. Detection only reads."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import zip_longest

from .driver import Driver, Target
from .errors import (
    BadPassword,
    Garbled,
    NoReply,
    PasswordRequired,
    PortClosed,
    ProjectorError,
    UnknownHost,
    Unreachable,
    WrongDevice,
)
from .link import TcpLink
from .model import Identity
from .profile import Profile
from .registry import DRIVERS

DETECT_TIMEOUT = 8.0
GREETING_TIMEOUT = 2.0

# The protocols that are tried unless one is named. A lower rank is richer.
RANKS = {"nec": 0, "sony_adcp": 0, "pjlink": 1, "sony_api": 2}
# These greet a new connection. The others wait to be asked.
SPEAK_FIRST = ("pjlink", "sony_adcp")
# Any web server answers on its port, and it reads the power state with any key or none.
WEB_API = "sony_api"

# When every protocol fails, the first of these says most about why.
_TELLING: tuple[Callable[[ProjectorError], bool], ...] = (
    lambda err: isinstance(err, BadPassword) and not isinstance(err, PasswordRequired),
    lambda err: isinstance(err, PasswordRequired),
    lambda err: isinstance(err, WrongDevice | Garbled),
    lambda err: isinstance(err, UnknownHost),
    lambda err: isinstance(err, PortClosed),
    lambda _err: True,
)


@dataclass(frozen=True, slots=True)
class Detected:
    """A projector that answered."""

    protocol: str
    # With the port or the rate filled in.
    target: Target
    profile: Profile
    # A richer protocol that is there too, but wants a password, or another one.
    locked: str | None = None


type _Outcome = Detected | ProjectorError


async def detect(
    target: Target, protocol: str | None = None, profile: Profile | None = None
) -> Detected:
    """Return the richest protocol that answers at a host and accepts the password.

    A named `protocol` is the only one tried, starting from `profile` if there is one. Raise the
    `ProjectorError` that says most. Either way this takes `DETECT_TIMEOUT` at most.
    """
    deadline = asyncio.get_running_loop().time() + DETECT_TIMEOUT
    if protocol:
        outcome = await _probe(DRIVERS[protocol], target, deadline, profile)
    elif target.port is None:
        outcome = await _side_by_side(target, deadline)
    else:
        outcome = await _in_turn(target, target.port, deadline)
    if isinstance(outcome, ProjectorError):
        raise outcome
    return outcome


async def detect_serial(
    target: Target,
    protocol: str | None = None,
    on_progress: Callable[[float], None] = lambda _share: None,
) -> Detected:
    """Return the protocol and rate that a serial line answers to, trying the likeliest first."""
    attempts = _serial_attempts(target, protocol)
    errors: list[ProjectorError] = []
    for number, (driver, rate) in enumerate(attempts):
        on_progress(number / len(attempts))
        outcome = await _probe(driver, replace(target, baud_rate=rate), None)
        if isinstance(outcome, Detected):
            return outcome
        if isinstance(outcome, Unreachable) and not isinstance(outcome, NoReply | WrongDevice):
            raise outcome  # The port itself is at fault, whatever the rate.
        errors.append(outcome)
    raise _most_telling([*errors, NoReply("nothing answers on the serial line")])


def tcp_ports() -> list[int]:
    """Return the ports that, when open, make a host worth a `detect`."""
    return [DRIVERS[name].default_port for name in _automatic() if name != WEB_API]


def _automatic() -> list[str]:
    return [name for name in RANKS if name in DRIVERS]


async def _probe(
    kind: type[Driver], target: Target, deadline: float | None, profile: Profile | None = None
) -> _Outcome:
    if target.host is not None and target.port is None:
        target = replace(target, port=kind.default_port)
    driver = kind(target, profile)
    before: Identity = driver.profile.identity
    try:
        async with asyncio.timeout_at(deadline):
            await driver.probe()
    except TimeoutError:
        # A slow projector that has begun to say who it is has answered. The rest can wait.
        if driver.profile.identity == before:
            return NoReply("no reply in time")
    except ProjectorError as err:
        return err
    finally:
        await driver.close()
    return Detected(kind.protocol, target, driver.profile)


async def _side_by_side(target: Target, deadline: float) -> _Outcome:
    outcomes: dict[str, _Outcome] = {}
    async with asyncio.TaskGroup() as group:
        waiting = {
            group.create_task(_probe(DRIVERS[name], target, deadline)): name
            for name in _automatic()
        }
        while waiting:
            done, _ = await asyncio.wait(waiting, return_when=asyncio.FIRST_COMPLETED)
            outcomes |= {waiting.pop(task): task.result() for task in done}
            best = _richest(outcomes)
            if best and all(RANKS[name] >= RANKS[best.protocol] for name in waiting.values()):
                break
        for task in waiting:
            task.cancel()
    return _richest(outcomes) or _most_telling(
        [
            outcome
            for name, outcome in outcomes.items()
            if isinstance(outcome, ProjectorError)
            and not (name == WEB_API and isinstance(outcome, WrongDevice | Garbled))
        ]
    )


def _richest(outcomes: Mapping[str, _Outcome]) -> Detected | None:
    locked = None
    for name in sorted(outcomes, key=RANKS.__getitem__):
        outcome = outcomes[name]
        if isinstance(outcome, BadPassword):
            locked = locked or name
        elif isinstance(outcome, Detected) and not (locked and name == WEB_API):
            richer = locked and RANKS[locked] < RANKS[name]
            return replace(outcome, locked=locked if richer else None)
    return None


async def _in_turn(target: Target, port: int, deadline: float) -> _Outcome:
    """Try one port, which takes one connection at a time, with each protocol that it may speak."""
    loop = asyncio.get_running_loop()
    names = _automatic()
    errors: list[ProjectorError] = []
    if usual := next((name for name in names if DRIVERS[name].default_port == port), None):
        outcome = await _probe(DRIVERS[usual], target, deadline)
        if not isinstance(outcome, WrongDevice | Garbled):
            return outcome
        errors.append(outcome)
    try:
        async with asyncio.timeout_at(deadline):
            greets = await _greets(str(target.host), port)
    except TimeoutError:
        return _most_telling([*errors, NoReply("no reply in time")])
    except ProjectorError as err:
        return _most_telling([*errors, err])
    names = [name for name in names if name != usual and (name in SPEAK_FIRST) == greets]
    if greets:
        names.sort(key=SPEAK_FIRST.index)
    for name in names:
        # A greeting that is not its own ends a try at once, but silence must leave time over.
        limit = deadline if greets or name == names[-1] else (loop.time() + deadline) / 2
        outcome = await _probe(DRIVERS[name], target, limit)
        if isinstance(outcome, Detected | BadPassword):
            return outcome
        errors.append(outcome)
    return _most_telling([*errors, NoReply("no reply in time")])


async def _greets(host: str, port: int) -> bool:
    link = TcpLink(host, port)
    await link.open()
    try:
        await link.receive(bytes, GREETING_TIMEOUT)
    except NoReply:
        return False
    finally:
        await link.close()
    return True


def _serial_attempts(target: Target, protocol: str | None) -> list[tuple[type[Driver], int]]:
    drivers = [DRIVERS[name] for name in ([protocol] if protocol else _automatic())]
    if rate := target.baud_rate:
        return [(driver, rate) for driver in drivers if protocol or rate in driver.baud_rates]
    # A raw bridge's rate is set on the bridge, so ours makes no difference.
    count = 1 if str(target.device).startswith(("socket://", "tcp://")) else None
    columns = [[(driver, rate) for rate in driver.baud_rates[:count]] for driver in drivers]
    return [attempt for row in zip_longest(*columns) for attempt in row if attempt]


def _most_telling(errors: list[ProjectorError]) -> ProjectorError:
    return next(err for matches in _TELLING for err in errors if matches(err))
