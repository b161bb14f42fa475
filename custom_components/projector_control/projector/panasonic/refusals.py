"""What a refusal means. `ER401` says both "not now" and "never", so its circumstances decide."""

from math import inf

from ..errors import BadValue, NotNow, Refused, Unsupported
from ..model import Power
from .codec import Error

CANNOT = "ER401"
# Commands may be dropped for this long after the light comes on.
AFTER_LIGHTING = 60.0
# How long a model that does not report warming and cooling is given for either.
HIDDEN_CHANGE = 120.0
# How long a change of input, or a lens on its way to a memory, may keep it busy.
AFTER_SWITCHING = 10.0
# A query that was never answered is given up once it has failed for this long, while steadily on.
NEVER_AFTER = 100.0

_BAD_VALUE = (BadValue, "the projector does not have that value")
_BUSY = (NotNow, "the projector is busy")
_MEANINGS: dict[str, tuple[type[Refused], str]] = {
    "ERR1": (Unsupported, "the projector does not know the command"),
    "ERR2": _BAD_VALUE,
    "ER402": _BAD_VALUE,
    "ERR3": _BUSY,
    "ERR4": _BUSY,
    "ERR5": (BadValue, "the projector finds the command's length wrong"),
}


class Cannot(Refused):
    """`ER401` from a projector that has no known reason to be busy."""


class Refusals:
    """Keeps the circumstances. It does no I/O and has no clock."""

    def __init__(self) -> None:
        """Start with nothing known."""
        self._power: Power | None = None
        self._seen = False
        self._busy_until = -inf
        self._failing_since: dict[str, float] = {}

    def see(self, power: Power | None, now: float, *, hides_changes: bool) -> None:
        """Take note of the power state."""
        if power is not self._power and self._seen:
            self._failing_since.clear()
            if hides_changes:
                self.busy_for(HIDDEN_CHANGE, now)
            elif power is Power.ON:
                self.busy_for(AFTER_LIGHTING, now)
            elif power is Power.STANDBY:
                self._busy_until = now + AFTER_SWITCHING
        self._power = power
        self._seen |= power is not None

    def busy_for(self, seconds: float, now: float) -> None:
        """Take note of something that keeps the projector busy."""
        self._seen = True
        self._busy_until = max(self._busy_until, now + seconds)

    def is_steady(self, now: float) -> bool:
        """Whether the projector is on, and has no known reason to be busy."""
        return self._power is Power.ON and now >= self._busy_until

    def explain(self, error: Error, command: str, now: float) -> Refused:
        """Return what to raise for an error."""
        if meaning := _MEANINGS.get(error.code):
            return meaning[0](f"{meaning[1]} ({error.code})")
        if error.code != CANNOT:
            return Refused(f"the projector answers {error.code}")
        if command.startswith("Q") and not self.is_steady(now):
            return Cannot(f"the projector does not tell that now ({CANNOT})")
        if command in ("PON", "POF"):
            if self._power in (Power.STANDBY, Power.ON) and now >= self._busy_until:
                return Cannot(f"its contact-control input may be in charge of the power ({CANNOT})")
        elif self.is_steady(now):
            return Cannot(f"this model lacks that, or cannot do it as it is set now ({CANNOT})")
        return NotNow(f"the projector cannot do that now ({CANNOT})")

    def is_hopeless(self, command: str, now: float) -> bool:
        """Take note that a query has failed again. Return whether the model must lack it."""
        if not self.is_steady(now):
            return False
        return now >= self._failing_since.setdefault(command, now) + NEVER_AFTER
