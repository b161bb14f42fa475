"""What a driver declares about its protocol, so that the core names none. Times are seconds."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Pace:
    """How fast a projector may be spoken to, and how slow it may be. The core does the waiting."""

    # The least time from the end of one call of the driver to the next.
    gap: float = 0
    # The same, when the connection was given up in between.
    reconnect_gap: float = 0
    # Nothing at all is sent for this long after "off".
    quiet_after_off: float = 0
    # No poll follows an unanswered question for this long.
    rest_after_silence: float = 0
    # The least time between two readings of the power state, even while it changes.
    closest_poll: float = 0
    # The least time between regular polls in standby.
    standby_interval: float = 0
    # How long it may go on reporting its old state after it has accepted a power command.
    denial: float = 30
    # How long it may be silent while it warms up or cools down.
    silence: float = 180
    # For a protocol that neither refuses nor reports warming and cooling: for this long after the
    # power changes, a command that has no effect means "not now".
    deaf_after_change: float = 0
    # A refused "on" is sent again after this long, with no question in between.
    retry_on_after: float = 0
    # How long a value that was accepted may take to read back.
    read_back: float = 0
    # Keys whose set keeps the line busy for many seconds. They go last.
    slow: frozenset[str] = frozenset()


@dataclass(frozen=True, slots=True, kw_only=True)
class Login:
    """How a protocol logs in."""

    has_username: bool = False
    # How many refusals one password may cost. Then polling stops until the user gives another.
    refusals: int = 2
    # The secret travels in clear, or in a form that can be replayed.
    exposed: bool = False
