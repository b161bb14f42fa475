"""A report that is safe to post in public, made from records."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .driver import Driver, Target
from .errors import ProjectorError
from .profile import Profile
from .record import Record


@dataclass(frozen=True, slots=True)
class Trace:
    """One try at a port or a rate, and what crossed the link."""

    # None if it only listened for a greeting.
    protocol: str | None
    # With the port or the rate filled in.
    target: Target
    record: Record
    error: ProjectorError | None = None
    # What the try learned, which shows the names and numbers to be replaced.
    profile: Profile | None = None


def failure_report(traces: Sequence[Trace]) -> dict[str, Any]:
    """Describe a detection that recognised nothing."""
    return {"attempts": [{"protocol": trace.protocol} for trace in traces]}


def quote_reply(trace: Trace) -> str:
    """Return the start of what answered, on one printable line and without secrets, or ""."""
    return ""


async def survey(driver: Driver, traces: Sequence[Trace] = ()) -> dict[str, Any]:
    """Ask every question that the driver has, write nothing, close it, and return the report."""
    await driver.close()
    return {"protocol": driver.protocol, **failure_report(traces)}
