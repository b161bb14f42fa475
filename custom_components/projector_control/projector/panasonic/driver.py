"""The Panasonic driver."""

from collections.abc import Sequence

from ..driver import Driver, Query, Tier
from ..errors import Unreachable
from ..model import Key, Value, Values
from .privacy import PRIVACY


class PanasonicDriver(Driver):
    """Not written yet."""

    protocol = "panasonic"
    label = "Panasonic"
    default_port = 1024
    privacy = PRIVACY

    def queries(self) -> Sequence[Query]:
        """Return the questions."""
        return (Query("power", frozenset({Key.POWER}), Tier.FAST),)

    async def read(self, query: Query) -> Values:
        """Fail."""
        raise Unreachable("not written yet")

    async def write(self, key: str, value: Value) -> None:
        """Fail."""
        raise Unreachable("not written yet")

    async def send_raw(self, command: str) -> str:
        """Fail."""
        raise Unreachable("not written yet")

    async def hang_up(self) -> None:
        """Do nothing."""
