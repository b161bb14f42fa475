"""The Crestron Connected driver. It keeps its connection, so that the projector can push."""

from collections.abc import Awaitable, Callable, Sequence
import re

from ..driver import Driver, Query, Target, Tier
from ..errors import BadValue, NoReply, Unreachable, Unsupported, WrongDevice
from ..model import Argument, Key, Value, Values
from ..profile import Profile
from ..traits import Pace
from . import joins
from .frames import HIGHEST_JOIN, Signal
from .joins import Joins
from .privacy import PRIVACY
from .session import Session

# The projector reports everything at once.
STATE = Query("state", joins.KEYS, Tier.FAST)
RAW_COMMAND = re.compile(
    r" *(press|digital|analog|serial) +([0-9]{1,5}) *", re.IGNORECASE | re.ASCII
)


class CrestronDriver(Driver):
    """A projector that speaks CIP."""

    protocol = "crestron"
    label = "Crestron Connected"
    default_port = 41794
    privacy = PRIVACY
    # No join is known for warming or cooling, and no press is ever refused.
    pace = Pace(deaf_after_change=120)

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        """Offer nothing: each feature waits for its join."""
        super().__init__(target, profile)
        self._session: Session | None = None
        self._reading = False
        # What the controller has been told.
        self._told: Values = {}

    def queries(self) -> Sequence[Query]:
        """Return the one question."""
        return (STATE,)

    async def read(self, query: Query) -> Values:
        """Read the whole state. This is also the heartbeat, and what reconnects."""
        self._reading = True
        try:
            session = await self._connected(Session.refresh)
        finally:
            self._reading = False
        self._told = session.joins.values()
        return self._told

    async def write(self, key: str, value: Value) -> None:
        """Press the join that stands for the value. Pressing it again changes nothing."""
        if key in joins.TOGGLES:
            on, off = joins.TOGGLES[key]
            number = on if value else off
        elif key != Key.INPUT:
            raise Unsupported(key)
        elif str(value) in map(str, joins.SOURCE_SLOTS):
            number = int(str(value))
        else:
            raise BadValue(f"{value!r} is not one of the source slots, 5070 to 5084")
        await self._press(number, key)

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Press a volume step or a menu key."""
        if key in joins.STEPS:
            await self._press(joins.STEPS[key], key)
        elif key != Key.REMOTE:
            raise Unsupported(key)
        elif argument in joins.REMOTE_KEYS:
            await self._press(joins.REMOTE_KEYS[argument], key)
        else:
            raise BadValue(f"there is no key {argument!r}")

    async def send_raw(self, command: str) -> str:
        """Press any digital join, as `press 5150`, or read one join, as `serial 5054`."""
        match = RAW_COMMAND.fullmatch(command)
        if not match or not 1 <= int(match[2]) <= HIGHEST_JOIN:
            raise BadValue(
                f"expected press, digital, analog or serial, and a join from 1 to {HIGHEST_JOIN}"
            )
        verb, number = match[1].lower(), int(match[2])
        if verb == "press":
            await self._press(number)
            return ""
        if not joins.is_kept(number):
            raise BadValue("only joins 1 to 255 and 5000 to 6000 can be read")
        session = await self._connected(Session.refresh)
        value = session.joins.get(Signal(verb), number)
        if value is None:
            return "not reported"
        return str(int(value) if isinstance(value, bool) else value)

    async def hang_up(self) -> None:
        """Keep the connection."""

    async def close(self) -> None:
        """Close the connection."""
        session, self._session = self._session, None
        if session:
            await session.close()

    async def probe(self) -> None:
        """Read the state, and check that it is a projector's. Nothing is pressed."""
        session = await self._connected(Session.refresh)
        if not session.joins.is_projector:
            raise WrongDevice("what answers is a Crestron device, and reports no projector's joins")

    async def _connected(self, use: Callable[[Session], Awaitable[None]]) -> Session:
        """Return the kept connection once it has stood up to `use`, or else a new one."""
        session = self._session
        if session and session.is_ready:
            try:
                await use(session)
            except Unreachable:
                # A projector that restarted has forgotten the connection, and takes a new one.
                await self.close()
            else:
                return session
        elif session and session.failure:
            await self.close()
        if self._session is None:
            port = self.target.port or self.default_port
            self._session = Session(self.target.host or "", port, self._take)
        session = self._session
        await session.ready()
        return session

    async def _press(self, number: int, feature: str | None = None) -> None:
        try:
            session = await self._connected(Session.check)
        except NoReply as err:
            raise Unreachable(str(err)) from err  # The press was not sent.
        if feature and feature not in self.profile.features:
            raise Unsupported(f"the projector reports no join for {feature}")
        session.press(number)

    def _take(self, heard: Joins) -> None:
        revision = self.profile.revision
        self.profile.identify(**heard.identity())
        self.profile.offer(*heard.features())
        values = heard.values()
        if self._reading:
            return
        changes = {key: value for key, value in values.items() if self._told.get(key) != value}
        self._told = values
        if changes or self.profile.revision != revision:
            self.on_push(changes)
