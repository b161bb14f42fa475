"""One projector in two protocols, as one driver with one request in flight.

The leading protocol keeps every key that it has, and its companion adds the others. Only the lead
speaks for the projector as a whole: the companion's silences and refused logins leave the pair as
refusals, which cost the key that was asked for and nothing else.
"""

from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

from .companion_calls import CompanionCalls, CompanionSilent, power_query
from .driver import Driver, Query, Target, Tier
from .errors import NotNow, ProjectorError, Unreachable
from .link import loop_time
from .model import Argument, Key, Value, Values
from .pair_profile import PairProfile, forget_companion, prefixed
from .profile import Profile
from .registry import DRIVERS

# After a change of power, a silent companion is taken to be busy for at least this long.
SETTLING = 30.0


def build_driver(
    protocol: str,
    target: Target,
    profile: Profile | None = None,
    companion: str | None = None,
    *,
    companion_target: Target | None = None,
) -> Driver:
    """Return a projector's driver. Without a companion, the profile loses what one had added."""
    kind, profile = DRIVERS[protocol], profile or Profile()
    second = DRIVERS.get(companion or "")
    if second and second.signature.companion and kind.signature.leads:
        return Pair(kind, second, target, profile, companion_target)
    forget_companion(profile)
    return kind(target, profile)


def join_profiles(profile: Profile, companion: str, learned: Profile) -> None:
    """Add to the lead's profile what a companion has told on its own."""
    PairProfile(profile, companion, learned).merge()


class Pair(Driver):
    """A leading protocol and its companion. It goes by the lead's name."""

    def __init__(
        self,
        lead: type[Driver],
        companion: type[Driver],
        target: Target,
        profile: Profile | None = None,
        companion_target: Target | None = None,
    ) -> None:
        """Reach the companion at its own port of the same host, unless it has a target."""
        super().__init__(target, profile)
        self._profiles = profiles = PairProfile(self.profile, companion.protocol)
        self.lead = lead(target, profiles.lead)
        self.companion = companion(
            companion_target or replace(target, port=None), profiles.companion
        )
        self.drivers = (self.lead, self.companion)
        self.lead.on_push = lambda values: self.on_push(values)  # noqa: PLW0108 - it is replaced
        # What a driver's class declares, a pair has to take from its two.
        vars(self).update(
            {name: getattr(lead, name) for name in _DECLARED},
            login=replace(
                lead.login,
                has_username=companion.login.has_username,
                exposed=lead.login.exposed or companion.login.exposed,
            ),
        )
        # Called with each new trouble, and with None when the companion first or again answers.
        self.on_trouble: Callable[[ProjectorError | None], None] = lambda _trouble: None

        self._queries: Sequence[Query] = ()
        self._listed: tuple[Sequence[Query], Sequence[Query]] = ((), ())
        # Each query's driver, and the form that it has there.
        self._routes: dict[str, tuple[Driver, Query]] = {}
        self._lead_is_away = False
        self._changed_at = -inf
        self._calls = CompanionCalls(self.companion, lambda trouble: self.on_trouble(trouble))  # noqa: PLW0108
        self._update()

    @property
    def trouble(self) -> ProjectorError | None:
        """Why the companion's entities do not work, once that is worth telling the user."""
        return self._calls.trouble

    def queries(self) -> Sequence[Query]:
        """Return the lead's questions, then those of the companion that add something."""
        self._update()
        return self._queries

    async def read(self, query: Query) -> Values:
        """Ask whichever has the question."""
        driver, own = self._routes[query.name]
        if driver is self.lead:
            values = await self._ask_lead(driver.read, own)
            return {key: value for key, value in values.items() if key not in self._profiles.keys}
        values = await self._ask_companion(self._calls.read, own)
        return {key: value for key, value in values.items() if not self._is_the_leads(key)}

    async def write(self, key: str, value: Value) -> None:
        """Set a value through whichever has the key."""
        if key in self._profiles.keys:
            await self._command(self.companion.write, key, value, repeatable=True)
            return
        self._calls.relax()
        await self._ask_lead(self.lead.write, key, value)
        if key == Key.POWER and not value:
            self._calls.quiet_until = loop_time() + self.companion.pace.quiet_after_off

    def normalise(self, key: str, value: Value) -> Value:
        """Leave it to whichever has the key."""
        return (self.companion if key in self._profiles.keys else self.lead).normalise(key, value)

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Send a step through whichever has the key."""
        if key in self._profiles.keys:
            await self._command(self.companion.trigger, key, argument)
        else:
            self._calls.relax()
            await self._ask_lead(self.lead.trigger, key, argument)

    async def send_raw(self, command: str) -> str:
        """Send a command of the lead's, or after its protocol and a colon, of the companion's."""
        self._calls.relax()
        name, colon, rest = command.partition(":")
        if colon and name.strip().casefold() == self.companion.protocol:
            return await self._command(self.companion.send_raw, rest.strip())
        return await self._ask_lead(self.lead.send_raw, command)

    def expect(self, key: str) -> None:
        """Give the companion only a moment more, if one of the lead's commands is waiting."""
        if key not in self._profiles.keys:
            self._calls.hurry()

    async def hang_up(self) -> None:
        """Give up both connections."""
        await self.lead.hang_up()
        await self._calls.hang_up()

    async def close(self) -> None:
        """Release both."""
        await self.lead.close()
        await self.companion.close()

    def lacks(self, query: Query) -> None:
        """Tell whichever has the question."""
        if route := self._routes.get(query.name):
            driver, own = route
            driver.profile.note(driver.profile.unsupported, own.name)
            driver.lacks(own)
            self._update()

    def wake_hint(self) -> str | None:
        """Name the standby setting, which the maker's own protocol knows best."""
        return self.companion.wake_hint() or self.lead.wake_hint()

    async def probe(self) -> None:
        """Prove the lead. The companion may fail."""
        await self._ask_lead(self.lead.probe)
        with suppress(ProjectorError):
            await self._ask_companion(self._calls.call, self.companion.probe)

    def _is_the_leads(self, key: str) -> bool:
        return key in self.lead.profile.features

    def _update(self) -> None:
        """Pass the power state down, and what either has learned up."""
        lead, companion = self.drivers
        if self.power is not lead.power:
            if lead.power is not None:
                self._changed_at = loop_time()
            lead.power = companion.power = self.power
            self._calls.start_over()
        listed = (tuple(lead.queries()), tuple(companion.queries()))
        if self._profiles.merge() or listed != self._listed:
            self._listed = listed
            self._list_queries()
            own, other = lead.pace, companion.pace
            self.pace = replace(
                own,
                deaf_after_change=max(own.deaf_after_change, other.deaf_after_change),
                read_back=max(own.read_back, other.read_back),
                slow=own.slow | (other.slow & self._profiles.keys),
            )

    def _list_queries(self) -> None:
        added, queries = self._profiles.keys, []
        for own in self._listed[0]:
            queries.append(replace(own, keys=own.keys - added) if own.keys & added else own)
            self._routes[own.name] = (self.lead, own)
        for own in self._listed[1]:
            keys = frozenset(key for key in own.keys if not self._is_the_leads(key))
            if (keys or not own.keys) and own.name not in self.companion.profile.unsupported:
                name = prefixed(self.companion.protocol, own.name)
                queries.append(replace(own, name=name, keys=keys, tier=_TIERS[own.tier]))
                self._routes[name] = (self.companion, own)
        self._queries = queries

    async def _ask_lead[*A, T](self, method: Callable[[*A], Awaitable[T]], *args: *A) -> T:
        self._update()
        is_away = False
        try:
            return await method(*args)
        except Unreachable:
            is_away = True
            raise
        finally:
            if self._lead_is_away and not is_away:
                self._calls.start_over()
            self._lead_is_away = is_away
            self._update()

    async def _ask_companion[*A, T](self, method: Callable[[*A], Awaitable[T]], *args: *A) -> T:
        self._update()
        # Other controllers need the lead's one socket, however long the companion takes.
        await self.lead.hang_up()
        try:
            return await method(*args)
        finally:
            self._update()

    async def _command[*A, T](
        self, method: Callable[[*A], Awaitable[T]], *args: *A, repeatable: bool = False
    ) -> T:
        try:
            return await self._ask_companion(
                lambda: self._calls.call(method, *args, repeatable=repeatable)
            )
        except Unreachable as err:
            # If the lead is gone too, it is the projector that is away, and the core must know.
            with suppress(ProjectorError):
                await self._ask_lead(self.lead.read, power_query(self.lead))
            if self._lead_is_away:
                raise
            label = self.companion.label
            settling = max(SETTLING, self.companion.pace.deaf_after_change)
            if repeatable and loop_time() < self._changed_at + settling:
                raise NotNow(f"{label} does not answer yet") from err
            raise CompanionSilent(f"{label}: {err}") from err


_DECLARED = ("protocol", "label", "default_port", "signature", "privacy")
# The lead alone says what changes fast, and who the projector is when that has to be checked.
_TIERS = {tier: tier for tier in Tier} | {Tier.FAST: Tier.SLOW, Tier.IDENTITY: Tier.ONCE}
