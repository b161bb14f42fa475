"""Which protocol answers at an address or on a serial line. Detection only reads."""

from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest

from .attempt import GREETING_TIMEOUT, Attempt, OnAttempt, Outcome, complete, probe
from .driver import Driver, Target
from .errors import NoConnection, NoReply, Unreachable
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
    "is_raw_bridge",
    "likely_companion",
    "tcp_ports",
]

SPEAK_FIRST = tuple(name for name in DRIVERS if name in RANKS and DRIVERS[name].signature.greets)
WEB_API = next(name for name in RANKS if DRIVERS[name].signature.last_resort)
# A port that has opened before may refuse one rate or parity. So many failures in a row end it.
OPEN_FAILURES = 3

type _Plan = list[tuple[type[Driver], int]]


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
        await search.try_again()
        if not search.has_projector:
            search.deadline = loop_time() + DETECT_TIMEOUT
            await search.side_by_side([k for k in kinds if k.signature.common_port], alone=True)
        return search.result()
    await search.try_again(profile)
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
    usual, rare = _serial_plan(target, protocol)
    attempts: list[Attempt] = []

    async def go_through(plan: _Plan, start: float, end: float) -> Attempt | None:
        for number, (kind, rate) in enumerate(plan):
            on_progress(start + (end - start) * number / len(plan))
            attempts.append(await probe(kind, replace(target, baud_rate=rate), None, on_attempt))
            if (error := attempts[-1].error) is None:
                return attempts[-1]
            if all(isinstance(a.error, NoConnection) for a in attempts[-OPEN_FAILURES:]):
                raise error  # The port itself is at fault, whatever the rate.
        return None

    share = len(usual) / (len(usual) + len(rare) or 1)
    found = await go_through(usual, 0, share)
    if not found:
        # What came may have been the end of another exchange, or the answer to another's probe.
        doubtful = [p for p, a in zip(usual, attempts, strict=True) if a.outcome is Outcome.STRANGE]
        found = await go_through(doubtful, share, share) or await go_through(rare, share, 1)
    if found:
        return Detected(str(found.protocol), found.target, found.profile or Profile())
    errors = [a.error for a in attempts if a.error and not isinstance(a.error, NoConnection)]
    # A bridge that has another client says so and hangs up, which most take for a strange reply.
    if is_raw_bridge(target) and (hung_up := [err for err in errors if type(err) is Unreachable]):
        raise hung_up[0]
    if len(errors) > 1 and all(isinstance(error, NoReply) for error in errors):
        errors.clear()  # One protocol's advice would mislead.
    raise most_telling([*errors, NoReply("nothing answers on the serial line")])


def assume(target: Target, protocol: str) -> Detected:
    """Take the user's word for a projector that is silent, as some are in deep standby."""
    kind = DRIVERS[protocol]
    if target.host is None:
        _require_serial(kind)
    target = complete(kind, target)
    return Detected(protocol, target, kind(target).profile, silent=True)


def is_raw_bridge(target: Target) -> bool:
    """Whether the line's rate is set on a bridge, so that ours makes no difference."""
    return str(target.device).casefold().startswith(("socket://", "tcp://"))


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


def _serial_plan(target: Target, protocol: str | None) -> tuple[_Plan, _Plan]:
    """Return the tries at factory rates, and those at the others."""
    kinds = [DRIVERS[protocol]] if protocol else [k for k in automatic() if k.baud_rates]
    if rate := target.baud_rate:
        any_rate = protocol or is_raw_bridge(target) or not any(rate in k.baud_rates for k in kinds)
        return [(kind, rate) for kind in kinds if any_rate or rate in kind.baud_rates], []
    if is_raw_bridge(target):
        return [(kind, kind.baud_rates[0]) for kind in kinds], []
    columns = [[(kind, rate) for rate in kind.baud_rates] for kind in kinds]
    plan = [pair for row in zip_longest(*columns) for pair in row if pair]
    usual = [(k, rate) for k, rate in plan if rate in k.baud_rates[: k.signature.factory_rates]]
    return usual, [pair for pair in plan if pair not in usual]
