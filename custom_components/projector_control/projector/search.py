"""The tries at one host, and what they add up to.

It knows the protocols by their `Signature` and `Login` alone:

- The richest that answers and accepts the password wins. If that one leads, a companion joins it.
- A password that is exposed, or that has only one refusal to spend, is held back until the port
  has asked for it. The latter also waits for the leading protocol, and is spared if that refuses.
"""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf

from .attempt import Attempt, OnAttempt, Outcome, complete, listen, probe
from .companion import join_profiles
from .driver import Driver, Target
from .errors import (
    BadPassword,
    Garbled,
    NoReply,
    PasswordRequired,
    PortClosed,
    ProjectorError,
    Refused,
    UnknownHost,
    WrongDevice,
)
from .link import loop_time
from .model import Identity
from .profile import Profile
from .registry import DRIVERS

DETECT_TIMEOUT = 8.0
# How long after the leading protocol a companion may take, unless the projector gives its maker.
COMPANION_GRACE = 2.0
# Where protocols take turns at one port: how long one may go unanswered, and take in all.
PATIENCE, TURN_LIMIT = 0.6, 3.0

# The protocols that are tried unless one is named, richest first.
RANKS = dict(
    sorted(
        ((n, k.signature.rank) for n, k in DRIVERS.items() if k.signature.rank is not None),
        key=lambda item: item[1],
    )
)

# When every protocol fails, the first of these says most about why.
_TELLING: tuple[Callable[[ProjectorError], bool], ...] = (
    lambda err: isinstance(err, BadPassword) and not isinstance(err, PasswordRequired),
    lambda err: isinstance(err, PasswordRequired),
    # A probe is refused only by a projector, whose settings forbid it.
    lambda err: isinstance(err, Refused),
    lambda err: isinstance(err, WrongDevice | Garbled),
    lambda err: isinstance(err, UnknownHost),
    lambda err: isinstance(err, PortClosed),
    lambda _err: True,
)


@dataclass(frozen=True, slots=True)
class Barred:
    """A companion that is there and cannot be had. The error says what to change."""

    protocol: str
    error: ProjectorError


@dataclass(frozen=True, slots=True)
class Detected:
    """A projector that answered."""

    protocol: str
    # With its port or rate, and without a password that would displace a working default.
    target: Target
    profile: Profile
    # A richer protocol that is there too, but wants a password, or another one.
    locked: str | None = None
    # The protocol that adds its keys to this one's. The profile holds what it has told.
    companion: str | None = None
    barred: Barred | None = None
    # It has not answered: the user has named its protocol.
    silent: bool = False


def likely_companion(protocol: str, identity: Identity) -> str | None:
    """Return the companion that a projector's maker suggests, without asking the projector."""
    if protocol not in DRIVERS or not DRIVERS[protocol].signature.leads:
        return None
    maker = (identity.manufacturer or identity.model or "").casefold()
    for kind in companions():
        if any(name in maker for name in (kind.label.casefold(), *kind.signature.makers)):
            return kind.protocol
    return None


class Search:
    """The tries at one host."""

    def __init__(self, target: Target, on_attempt: OnAttempt | None) -> None:
        self._target = target
        self._on_attempt = on_attempt
        self.deadline = loop_time() + DETECT_TIMEOUT
        # When the first projector was found.
        self._found_at = inf
        # Each protocol's last try.
        self._ended: dict[type[Driver], Attempt] = {}
        self._tasks: dict[type[Driver], asyncio.Task[Attempt]] = {}
        # Those that asked for the password when it was held back.
        self._asked: set[type[Driver]] = set()

    @property
    def has_projector(self) -> bool:
        """Whether anything has answered as a projector does, if only to ask for a password."""
        return any(isinstance(a.error, BadPassword | Refused | None) for a in self._ended.values())

    async def try_one(
        self,
        kind: type[Driver],
        profile: Profile | None = None,
        *,
        target: Target | None = None,
        patience: float | None = None,
    ) -> Attempt:
        """Try a protocol. With `patience`, leave time for others, above all if it is unanswered."""
        target, login, now = target or self._target, kind.login, loop_time()
        careful = target.password and (login.exposed or login.refusals < 2)
        # A protocol that is only ever named cannot be told from silence without its secret.
        first = replace(target, password=None) if careful and kind.protocol in RANKS else target
        # One that has taken the greeting for its own need not leave time for others.
        takes_turns = patience and not kind.signature.greets
        deadline = min(self.deadline, now + TURN_LIMIT) if takes_turns else self.deadline
        attempt = await probe(kind, first, deadline, self._on_attempt, profile, patience)
        if first is not target and isinstance(attempt.error, PasswordRequired):
            self._asked.add(kind)
            self._ended[kind] = attempt
            if login.refusals >= 2 or not await self._lead_refuses():
                await asyncio.sleep(kind.pace.reconnect_gap)
                attempt = await probe(kind, target, self.deadline, self._on_attempt, profile)
        elif not kind.signature.default_password:
            attempt = replace(attempt, target=complete(kind, target))
        self._ended[kind] = attempt
        if attempt.error is None:
            self._found_at = min(self._found_at, loop_time())
        return attempt

    async def try_again(self, profile: Profile | None = None) -> None:
        """If nothing has answered, go back to ports that are shut just after each connection."""
        for kind, attempt in list(self._ended.items()):
            gap = kind.pace.reconnect_gap
            if self.has_projector or kind.signature.common_port or attempt.met_a_login_prompt:
                continue
            was_turned_away = not isinstance(attempt.error, NoReply | WrongDevice | UnknownHost)
            if gap and was_turned_away and loop_time() + 2 * gap < self.deadline - TURN_LIMIT:
                await asyncio.sleep(gap)
                target = replace(self._target, port=attempt.target.port)
                await self.try_one(kind, profile, target=target)

    async def side_by_side(self, kinds: Iterable[type[Driver]], *, alone: bool = False) -> None:
        """Try each protocol's own port, for as long as one could still change the result."""
        target = replace(self._target, port=None)
        async with asyncio.TaskGroup() as group:
            self._tasks = {k: group.create_task(self.try_one(k, target=target)) for k in kinds}
            while waiting := {k: task for k, task in self._tasks.items() if not task.done()}:
                left = max(self._useful_until(kind, alone) for kind in waiting) - loop_time()
                if left <= 0:
                    break
                await asyncio.wait(
                    waiting.values(),
                    timeout=None if left == inf else left,
                    return_when=asyncio.FIRST_COMPLETED,
                )
            for task in waiting.values():
                task.cancel()

    async def in_turn(self, kinds: Sequence[type[Driver]]) -> None:
        """Try one port, which takes one connection at a time, with each protocol it may speak."""
        if usual := next((k for k in kinds if k.default_port == self._target.port), None):
            attempt = await self.try_one(usual)
            # At any other port, the host may be a gateway with several projectors behind it.
            if attempt.error is None and usual.signature.leads:
                await self.side_by_side(companions())
            if attempt.met_a_login_prompt or not isinstance(attempt.error, WrongDevice | Garbled):
                return
        attempt = await listen(self._target, self.deadline)
        greeted = attempt.outcome is Outcome.STRANGE
        if attempt.met_a_login_prompt or not (greeted or attempt.outcome is Outcome.SILENT):
            if self._on_attempt:
                self._on_attempt(attempt)
            if usual or attempt.error is None:
                return
            raise attempt.error
        kinds = [kind for kind in kinds if kind is not usual and _may_be(kind, greeted=greeted)]
        kinds.sort(key=lambda kind: (not kind.signature.greets, not kind.signature.leads))
        for number, kind in enumerate(kinds):
            if self.has_projector or attempt.met_a_login_prompt or loop_time() >= self.deadline:
                return
            if kind.signature.greets:
                await asyncio.sleep(kind.pace.reconnect_gap)
            patience = PATIENCE if number else 2 * PATIENCE
            attempt = await self.try_one(kind, patience=None if kind is kinds[-1] else patience)

    def result(self) -> Detected:
        """Return what was found, or raise the error that says most."""
        if (best := self._best()) is None:
            raise self._failure()
        attempt = self._ended[best]
        found = Detected(best.protocol, attempt.target, attempt.profile or Profile())
        if richer := [k for k in self._locked() if _rank(k) < _rank(best)]:
            needs_none = best not in self._asked and (
                best.signature.companion or best.login.exposed
            )
            if self._target.password and needs_none:
                raise self._failure()  # The password was meant for the richer one.
            found = replace(found, locked=richer[0].protocol)
        return self._with_companion(found) if best.signature.leads else found

    def _with_companion(self, found: Detected) -> Detected:
        likely, barred = likely_companion(found.protocol, found.profile.identity), None
        for kind in sorted(companions(), key=lambda kind: kind.protocol != likely):
            if (attempt := self._ended.get(kind)) is None:
                continue
            # One that has asked for the password is there, even if time ran out for the login.
            if attempt.error is None or (kind in self._asked and attempt.outcome is Outcome.SILENT):
                join_profiles(found.profile, kind.protocol, attempt.profile or Profile())
                return replace(found, companion=kind.protocol)
            if isinstance(attempt.error, BadPassword | Refused):
                barred = barred or Barred(kind.protocol, attempt.error)
        return replace(found, barred=barred)

    def _best(self) -> type[Driver] | None:
        found = [kind for kind, attempt in self._ended.items() if attempt.error is None]
        if self._locked():
            found = [kind for kind in found if not kind.signature.last_resort]
        return min(found, key=_rank, default=None)

    def _locked(self) -> list[type[Driver]]:
        locked = (kind for kind, a in self._ended.items() if isinstance(a.error, BadPassword))
        return sorted(locked, key=_rank)

    def _failure(self) -> ProjectorError:
        errors = [
            (kind.signature.common_port and self._target.port is None, attempt.error)
            for kind in sorted(self._ended, key=_rank)
            if (attempt := self._ended[kind]).error
        ]
        # What some other service does on a common port says nothing about a projector.
        telling = [err for common, err in errors if not common or isinstance(err, BadPassword)]
        return most_telling([*(telling or [err for _, err in errors]), NoReply("no reply in time")])

    def _useful_until(self, kind: type[Driver], alone: bool) -> float:
        best = self._best()
        if best is None or _rank(kind) < _rank(best):
            return inf
        if alone or not (best.signature.leads and kind.signature.companion):
            return -inf
        if any(k.signature.companion and a.error is None for k, a in self._ended.items()):
            return -inf
        identity = (self._ended[best].profile or Profile()).identity
        if kind in self._asked or kind.protocol == likely_companion(best.protocol, identity):
            return inf
        return self._found_at + COMPANION_GRACE

    async def _lead_refuses(self) -> bool:
        """Wait for the leading protocol's login, whose refusals the projector may count too."""
        if leads := [task for kind, task in self._tasks.items() if kind.signature.leads]:
            await asyncio.wait(leads)
        return any(kind.signature.leads for kind in self._locked())


def _may_be(kind: type[Driver], *, greeted: bool) -> bool:
    signature = kind.signature
    # A console waits to be asked, and may still show a banner or a prompt.
    is_console = signature.common_port and not signature.last_resort
    return signature.greets == greeted or is_console


def _rank(kind: type[Driver]) -> float:
    return RANKS.get(kind.protocol, inf)


def automatic() -> list[type[Driver]]:
    """Return the drivers that are tried unasked, richest first."""
    return [DRIVERS[name] for name in RANKS if name in DRIVERS]


def companions() -> list[type[Driver]]:
    """Return those that can be a companion."""
    return [kind for kind in automatic() if kind.signature.companion]


def most_telling(errors: list[ProjectorError]) -> ProjectorError:
    """Return the error that says most about why nothing was found."""
    return next(err for matches in _TELLING for err in errors if matches(err))
