"""Reports that are safe to post in public, and that `tests/simulator/replay.py` can serve."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
import json
import re
from typing import Any, Protocol

from . import transcript
from .calls import CUT, RECEIVED, Call, Channel, Event
from .driver import Driver, Target
from .errors import ProjectorError
from .privacy import Privacy, Secret
from .profile import Profile
from .record import Record
from .redaction import Redactor
from .registry import DRIVERS
from .survey import ask_everything

FORMAT = 1
QUOTE_LIMIT = 60
LEGEND = (
    "Each line: seconds before this report, power state, then > sent, < received, x in hex, "
    "! the error. Logins, addresses, names and serial numbers are stand-ins."
)


class Try(Protocol):
    """One try at a port or a rate, such as detection's `Attempt`."""

    @property
    def protocol(self) -> str | None:
        """None if it only listened for a greeting."""

    @property
    def target(self) -> Target:
        """With the port or the rate filled in."""

    @property
    def record(self) -> Record:
        """What crossed the link."""

    @property
    def error(self) -> ProjectorError | None:
        """Why it failed."""

    @property
    def profile(self) -> Profile | None:
        """What it learned, which shows the names and numbers to be replaced."""


@dataclass(frozen=True, slots=True)
class Trace:
    """The plainest `Try`."""

    protocol: str | None
    target: Target
    record: Record
    error: ProjectorError | None = None
    profile: Profile | None = None


@dataclass(slots=True)
class _Section:
    """The calls on one channel."""

    source: Try
    channel: Channel
    calls: list[Call]


def projector_report(
    driver: Driver,
    record: Record,
    details: Mapping[str, Any] | None = None,
    *,
    tries: Sequence[Try] = (),
    private: Sequence[tuple[Secret, str | None]] = (),
) -> dict[str, Any]:
    """Describe a projector that has been spoken to, and any `tries` that led to it.

    `details` are more fields, which are searched for secrets like the rest. `private` names secrets
    that neither the driver nor the record may know.
    """
    drivers: Sequence[Driver] = getattr(driver, "drivers", (driver,))
    redactor = Redactor()
    for kind, secret in private:
        redactor.see(kind, secret)
    details = details or {}
    redactor.see_values(details.get("state", {}).get("values", {}))
    redactor.see_profile(driver.profile, [key for one in drivers for key in one.privacy.named])
    traces = [Trace(one.protocol, one.target, record, None, one.profile) for one in drivers]
    sections = _look(redactor, traces)
    earlier = [section for one in tries for section in _look(redactor, [one])]
    redactor.finish()
    report = {
        "format": FORMAT,
        "legend": LEGEND,
        "protocol": driver.protocol,
        **({"companion": drivers[1].protocol} if len(drivers) > 1 else {}),
        **redactor.tree(dict(details)),
        "links": _describe(sections, redactor),
        "profile": redactor.tree(driver.profile.as_dict()),
    }
    if earlier:
        report["attempts"] = [_describe([section], redactor)[0] for section in earlier]
    return report


def failure_report(traces: Sequence[Try]) -> dict[str, Any]:
    """Describe a detection that failed: what each port or rate did."""
    redactor = Redactor()
    sections = [section for trace in traces for section in _look(redactor, [trace])]
    redactor.finish()
    attempts = [_describe([section], redactor)[0] for section in sections]
    return {"format": FORMAT, "legend": LEGEND, "protocol": None, "attempts": attempts}


def quote_reply(trace: Try) -> str:
    """Return the start of what answered, on one printable line and without secrets, or ""."""
    redactor = Redactor()
    sections = _look(redactor, [trace])
    redactor.finish()
    events = (event for section in sections for call in section.calls for event in call.events)
    if not (reply := next((e.data for e in events if e.kind == RECEIVED and e.data.strip()), b"")):
        return ""
    if transcript.is_text(reply):
        quote = re.sub(r"\s+", " ", transcript.as_text(reply)).strip()
    else:
        quote = transcript.as_hex(reply)
    return quote if len(quote) <= QUOTE_LIMIT else f"{quote[:QUOTE_LIMIT].rstrip()}…"


async def survey(driver: Driver, traces: Sequence[Try] = ()) -> dict[str, Any]:
    """Ask every question that the driver has, write nothing, close it, and return the report."""
    record, state = await ask_everything(driver)
    return projector_report(driver, record, {"state": state}, tries=traces)


def _look(redactor: Redactor, traces: Sequence[Try]) -> list[_Section]:
    """Show the redactor one record, which a companion shares with the protocol that leads it."""
    for trace in traces:
        kind = DRIVERS.get(trace.protocol or "")
        redactor.see_target(trace.target, kind.label if kind else None)
        if trace.profile:
            redactor.see_profile(trace.profile, _privacy(trace).named)
    calls = traces[0].record.calls()
    own = _channel(traces[0])
    channels = dict.fromkeys(event.channel for call in calls for event in call.events) or [own]
    sections: list[_Section] = []
    for channel in sorted(channels, key=lambda channel: channel != own):
        trace = traces[0] if channel.number == own.number else traces[-1]
        part = [
            call
            for call in calls
            if any(event.channel == channel for event in call.events)
            # A connection that could not be made has no channel.
            or not (call.events or sections)
        ]
        redactor.see_calls(part, channel, _privacy(trace))
        sections.append(_Section(trace, channel, part))
    return sections


def _privacy(trace: Try) -> Privacy:
    return DRIVERS[trace.protocol].privacy if trace.protocol else Privacy()


def _channel(trace: Try) -> Channel:
    target, kind = trace.target, DRIVERS.get(trace.protocol or "")
    if target.device:
        return Channel("serial", target.baud_rate or (kind.baud_rates[0] if kind else 0))
    return Channel("network", target.port or (kind.default_port if kind else 0))


def _describe(sections: Sequence[_Section], redactor: Redactor) -> list[dict[str, Any]]:
    """Write out one record's sections, in no more bytes than the record may take."""
    record = sections[0].source.record
    now = record.age

    def write(section: _Section, call: Call) -> str:
        return transcript.line(call, section.channel, now, redactor.text)

    rows = [(section, call, write(section, call)) for section in sections for call in section.calls]
    excess = sum(_cost(text) for _, _, text in rows) - record.limit
    for row in [row for row in rows if row[1].spare]:
        if excess > 0:
            rows.remove(row)
            excess -= _cost(row[2])
    shortened = excess > 0
    while excess > 0:
        section, call, text = row = max(rows, key=lambda row: len(row[2]))
        excess -= _cost(text)
        if _halve(call):
            rows[rows.index(row)] = (section, call, text := write(section, call))
            excess += _cost(text)
        else:
            rows.remove(row)

    described = []
    for section in sections:
        fields = _heading(section, redactor)
        if shortened or record.left_out:
            fields["incomplete"] = "Not everything had room. Debug logging keeps more."
        described.append({**fields, "exchanges": [text for s, _, text in rows if s is section]})
    return described


def _heading(section: _Section, redactor: Redactor) -> dict[str, Any]:
    source, channel = section.source, section.channel
    fields: dict[str, Any] = {"protocol": source.protocol, "link": channel.kind}
    fields["baud_rate" if channel.kind == "serial" else "port"] = channel.number
    if bridge := re.match(r"(\w{1,16})://", source.target.device or ""):
        fields["bridge"] = bridge[1]
    if source.target.control_id is not None:
        fields["control_id"] = source.target.control_id
    if source.target.family:
        fields["family"] = source.target.family
    fields["login"] = bool(source.target.password)
    if source.error:
        fields["error"] = redactor.text(f"{type(source.error).__name__}: {source.error}")
    return fields


def _cost(text: str) -> int:
    return len(json.dumps(text)) + len(", ")


def _halve(call: Call) -> bool:
    """Cut a call's longest event in two, unless that is too short to be worth it."""
    longest = max(call.events, key=lambda event: len(event.data), default=None)
    if longest is None or len(longest.data) < 64:
        return False
    longest.data = longest.data[: len(longest.data) // 2]
    at = next(at for at, event in enumerate(call.events, 1) if event is longest)
    if at == len(call.events) or call.events[at].kind != CUT:
        call.events.insert(at, Event(CUT, longest.channel, longest.milliseconds, b""))
    return True
