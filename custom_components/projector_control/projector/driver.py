"""What each protocol implements.

A driver turns one request into bytes and one reply into values. It never sleeps, polls, holds or
decides when to try again: the controller does, and calls one method at a time. It raises only
`ProjectorError`s.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, ClassVar

from .errors import Garbled, NoReply, Refused, Unsupported
from .model import Argument, Key, Kind, Power, Value, Values
from .privacy import Privacy
from .profile import Profile
from .signature import Signature
from .traits import Login, Pace

if TYPE_CHECKING:
    from aiohttp import ClientSession


class Tier(Enum):
    """How often a query is asked."""

    # Each answer looks its tier up, and `Enum` works a hash out in Python.
    __hash__ = object.__hash__

    # Power, input and mute.
    FAST = auto()
    # Faults, signal and settings.
    SLOW = auto()
    # Hour counters, and lists that a menu setting can change.
    COUNTER = auto()
    # Until answered, once after each start. Detection asks these too, so keep them few.
    IDENTITY = auto()
    # Until answered, once after each start.
    ONCE = auto()
    # Never polled: asked only to read a key back, or when a cue names one of its keys.
    DEMAND = auto()


@dataclass(frozen=True, slots=True)
class Query:
    """One question, normally one exchange, so that a command can go ahead of the next one.

    A query is asked until it is first answered, and from then on only while an enabled entity
    needs one of its `keys`. One without keys is always needed.
    """

    # Unique in its protocol, and stable: it is stored.
    name: str
    # The values that it yields. They all turn unknown when it fails.
    keys: frozenset[str]
    tier: Tier
    # False if it is never to be asked in standby. Its values are then unknown there.
    in_standby: bool = True
    # True if it is not to be asked while the projector reports no signal.
    needs_signal: bool = False


@dataclass(frozen=True, slots=True)
class Target:
    """Where a projector is: a host, or a serial device."""

    host: str | None = None
    # None for the protocol's own.
    port: int | None = None
    password: str | None = field(default=None, repr=False)
    device: str | None = None
    baud_rate: int | None = None
    # Which of several projectors on one line. None addresses whichever is there.
    control_id: int | None = None
    http_session: Callable[[], ClientSession] | None = field(default=None, compare=False)
    username: str | None = field(default=None, repr=False)
    # The user's choice among the driver's `families`.
    family: str | None = None


class Driver(ABC):
    """One projector, spoken to in one protocol.

    The constructor does no I/O. It offers the features that every such projector has, unless the
    profile has them already; the rest are offered as `read` finds them.
    """

    protocol: ClassVar[str]
    label: ClassVar[str]
    default_port: ClassVar[int]
    # The serial rates to try, likeliest first. Empty for a network-only protocol.
    baud_rates: ClassVar[tuple[int, ...]] = ()
    # The addresses that tell several projectors on one line apart, if the protocol has any.
    control_ids: ClassVar[range] = range(0)
    # Labels by slug, for the user to choose from where a link does not tell the model.
    families: ClassVar[Mapping[str, str]] = {}
    signature: ClassVar[Signature] = Signature()
    login: ClassVar[Login] = Login()
    privacy: ClassVar[Privacy] = Privacy()
    # An instance may replace it, to suit its link or its model.
    pace: Pace = Pace()

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        """Start from what is stored about the projector, if anything."""
        self.target = target
        self.profile = profile or Profile()
        # The controller keeps this at what the projector last reported.
        self.power: Power | None = None
        # A driver that keeps a connection calls this with state that arrives unasked.
        self.on_push: Callable[[Values], None] = lambda _values: None
        # And this with a mere hint that something has changed. Its keys are read first.
        self.on_cue: Callable[[Values], None] = lambda _claims: None

    @abstractmethod
    def queries(self) -> Sequence[Query]:
        """Return the questions to ask, in order. Exactly one of them yields `Key.POWER`.

        The list may change as the driver learns. This is called before each exchange, so return
        a list that is already built.
        """

    @abstractmethod
    async def read(self, query: Query) -> Values:
        """Ask one question, and return its values. A key that is left out is unknown.

        What the reply shows about the projector's identity and features goes into the profile.
        """

    @abstractmethod
    async def write(self, key: str, value: Value) -> None:
        """Set a value, and return once the projector has accepted it.

        Toggles and ranges arrive checked. A choice may be one that is not listed, since lists
        can be stale: raise `BadValue` before sending if it cannot be encoded.
        """

    def normalise(self, key: str, value: Value) -> Value:
        """Return a value to be written as `read` would give it, or raise `BadValue`."""
        return value

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Send a step, key or lens move. It must reach the wire at most once."""
        raise Unsupported(key)

    @abstractmethod
    async def send_raw(self, command: str) -> str:
        """Send one command as a user typed it, at most once, and return the reply as text.

        A refusal by the projector is a reply like any other. Raise `BadValue` for text that is
        not exactly one command.
        """

    @abstractmethod
    async def hang_up(self) -> None:
        """Give up the connection for now, as the work is done. Never raises."""

    async def close(self) -> None:
        """Release everything for good. Never raises."""
        await self.hang_up()

    def lacks(self, query: Query) -> None:
        """Take note that a query, never yet answered, is unsupported while the projector is on.

        The controller has put it in `profile.unsupported` and does not ask it again. Override
        this to switch to a fallback, or to withdraw a control.
        """
        features = self.profile.features
        self.profile.withdraw(
            [key for key in query.keys if key in features and features[key].kind is Kind.READING]
        )

    def expect(self, key: str) -> None:  # noqa: B027 - most drivers have nothing to cut short
        """Take note that a command for this key waits for the call under way."""

    def wake_hint(self) -> str | None:
        """Name the standby setting that this model needs to hear "on", if it is known."""
        return None

    async def probe(self) -> None:
        """Prove, by reading only, that this protocol answers and accepts the password.

        Fill in as much of the identity as the projector gives.
        """
        with suppress(Refused):
            await self.read(next(query for query in self.queries() if Key.POWER in query.keys))
        asked: set[str] = set()
        while query := next(
            (q for q in self.queries() if q.tier is Tier.IDENTITY and q.name not in asked), None
        ):
            asked.add(query.name)
            try:
                await self.read(query)
            except Refused, Garbled:
                continue
            except NoReply:
                return  # The controller asks again; a set-up dialog should not wait.
