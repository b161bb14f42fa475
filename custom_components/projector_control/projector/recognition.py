"""Whether the projector at an address is the one that we know. No I/O, no clock."""

from collections.abc import Callable
from dataclasses import replace

from .driver import Driver, Query, Tier
from .identity import same_projector
from .model import Identity, Power
from .profile import Profile


class Recognition:
    """Sets a copy of the profile aside while a driver may be learning from another projector."""

    __slots__ = ("_driver", "_witness", "is_known_elsewhere", "trusted")

    def __init__(self, driver: Driver) -> None:
        """Trust the driver's profile."""
        self._driver = driver
        # The profile as it was before the doubt. None while there is no doubt.
        self.trusted: Profile | None = None
        # For a projector that tells no serial number: whether its owner knows it as another.
        self.is_known_elsewhere: Callable[[Identity], bool] | None = None
        # The question that settled it the last time.
        self._witness = ""

    def doubt(self) -> None:
        """Call this before each call of the driver that another projector might answer."""
        profile = self._driver.profile
        # A profile that has never been polled comes straight from the projector.
        if self.trusted is None and profile.answered:
            self.trusted, profile.told = profile.copy(), Identity()

    def questions(self, power: Power | None) -> tuple[list[Query], bool]:
        """Return what to ask, best first, and whether that is all that it has ever answered."""
        answered = self.trusted.answered if self.trusted else ()
        known = [
            q for q in self._driver.queries() if q.tier is Tier.IDENTITY and q.name in answered
        ]
        asked = [query for query in known if query.in_standby or power is Power.ON]
        return sorted(asked, key=lambda q: q.name != self._witness), len(asked) == len(known)

    def is_proven(self, last_asked: str = "") -> bool:
        """Whether what it has told so far shows that it is ours."""
        if self.trusted and not same_projector(self.trusted.identity, self._told()):
            return False
        self._witness = last_asked or self._witness
        return True

    def stranger(self) -> Identity | None:
        """Return who it is, if what it has told shows that it is not ours."""
        if self.trusted is None:
            return None
        known, told = self.trusted.identity, self._told()
        if (same := same_projector(known, told)) is not None:
            return None if same else told
        # A name can be changed at the projector, and some give another model in standby.
        differs = {
            p for p in ("name", "model") if getattr(told, p) not in (None, getattr(known, p))
        }
        is_other = self.is_known_elsewhere
        if ("model" in differs and known.serial) or (differs and is_other and is_other(told)):
            return told
        return None

    def close(self, *, ours: bool) -> None:
        """Keep what the driver has learned meanwhile, or undo it."""
        profile = self._driver.profile
        if self.trusted and not ours:
            profile.restore(self.trusted)
        self.trusted = profile.told = None

    def _told(self) -> Identity:
        # Most drivers know the make without asking.
        profile = self._driver.profile
        told = profile.told or Identity()
        return replace(told, manufacturer=told.manufacturer or profile.identity.manufacturer)
