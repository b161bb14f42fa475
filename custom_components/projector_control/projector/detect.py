"""Which protocol answers at an address or on a serial line. Detection only reads."""

from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest

from .attempt import GREETING_TIMEOUT, OnAttempt, complete, probe
from .driver import Driver, Target
from .errors import (
    NoReply,
    ProjectorError,
    Unreachable,
    WrongDevice,
)
from .link import loop_time
from .profile import Profile
from .registry import DRIVERS
from .search import (
    DETECT_TIMEOUT,
    RANKS,
    Barred,
    Detected,
    Search,
    automatic,
    companions,
    likely_companion,
    most_telling,
)

__all__ = [
    "DETECT_TIMEOUT",
    "GREETING_TIMEOUT",
    "RANKS",
    "SPEAK_FIRST",
    "WEB_API",
    "Barred",
    "Detected",
    "assume",
    "common_ports",
    "detect",
    "detect_companion",
    "detect_serial",
    "likely_companion",
    "tcp_ports",
]

SPEAK_FIRST = tuple(name for name in DRIVERS if name in RANKS and DRIVERS[name].signature.greets)
WEB_API = next(name for name in RANKS if DRIVERS[name].signature.last_resort)


async def detect(
    target: Target,
    protocol: str | None = None,
    profile: Profile | None = None,
    *,
    on_attempt: OnAttempt | None = None,
    sparing: bool = False,
) -> Detected:
    """Return the richest protocol that answers at a host and accepts the password.

    A named `protocol` is the only one tried, starting from `profile` if there is one. Raise the
    `ProjectorError` that says most. Either way this takes `DETECT_TIMEOUT` at most.

    `sparing` is for hosts that nobody has named. It seeks no companion, and tries the common ports
    afterwards, with time of their own, only if no other has answered.
    """
    search, kinds = Search(target, on_attempt), automatic()
    if protocol:
        await search.try_one(DRIVERS[protocol], profile)
    elif target.port is not None:
        await search.in_turn(kinds)
    elif not sparing:
        await search.side_by_side(kinds)
    else:
        await search.side_by_side([k for k in kinds if not k.signature.common_port], alone=True)
        if not search.has_projector:
            search.deadline = loop_time() + DETECT_TIMEOUT
            await search.side_by_side([k for k in kinds if k.signature.common_port], alone=True)
    return search.result()


async def detect_companion(
    target: Target, protocol: str | None = None, *, on_attempt: OnAttempt | None = None
) -> Detected:
    """Return the companion, on its own, that answers beside the protocol at `target`."""
    search = Search(replace(target, port=None), on_attempt)
    await search.side_by_side([DRIVERS[protocol]] if protocol else companions())
    return search.result()


async def detect_serial(
    target: Target,
    protocol: str | None = None,
    on_progress: Callable[[float], None] = lambda _share: None,
    *,
    on_attempt: OnAttempt | None = None,
) -> Detected:
    """Return the protocol and rate that a serial line answers to, trying factory rates first."""
    if protocol:
        _require_serial(DRIVERS[protocol])
    plan = _serial_plan(target, protocol)
    errors: list[ProjectorError] = []
    for number, (kind, rate) in enumerate(plan):
        on_progress(number / len(plan))
        attempt = await probe(kind, replace(target, baud_rate=rate), None, on_attempt)
        if (error := attempt.error) is None:
            return Detected(kind.protocol, attempt.target, attempt.profile or Profile())
        if isinstance(error, Unreachable) and not isinstance(error, NoReply | WrongDevice):
            raise error  # The port itself is at fault, whatever the rate.
        errors.append(error)
    raise most_telling([*errors, NoReply("nothing answers on the serial line")])


def assume(target: Target, protocol: str) -> Detected:
    """Take the user's word for a projector that is silent, as some are in deep standby."""
    kind = DRIVERS[protocol]
    if target.host is None:
        _require_serial(kind)
    target = complete(kind, target)
    return Detected(protocol, target, kind(target).profile, silent=True)


def tcp_ports() -> list[int]:
    """Return the ports that, when open, make a host worth a `detect`."""
    return [kind.default_port for kind in automatic() if not kind.signature.common_port]


def common_ports() -> list[int]:
    """Return the ports that many other devices have too, for hosts with none of `tcp_ports`."""
    return [
        kind.default_port
        for kind in automatic()
        if kind.signature.common_port and not kind.signature.last_resort
    ]


def _require_serial(kind: type[Driver]) -> None:
    if not kind.baud_rates:
        raise Unreachable(f"{kind.label} is not spoken on a serial line")


def _serial_plan(target: Target, protocol: str | None) -> list[tuple[type[Driver], int]]:
    kinds = [DRIVERS[protocol]] if protocol else [k for k in automatic() if k.baud_rates]
    # A raw bridge's rate is set on the bridge, so ours makes no difference.
    is_raw = str(target.device).casefold().startswith(("socket://", "tcp://"))
    if rate := target.baud_rate:
        return [(kind, rate) for kind in kinds if protocol or is_raw or rate in kind.baud_rates]
    if is_raw:
        return [(kind, kind.baud_rates[0]) for kind in kinds]
    columns = [[(kind, rate) for rate in kind.baud_rates] for kind in kinds]
    plan = [pair for row in zip_longest(*columns) for pair in row if pair]
    return sorted(plan, key=lambda p: p[1] not in p[0].baud_rates[: p[0].signature.factory_rates])
