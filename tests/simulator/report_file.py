"""Reads a report, as Home Assistant, the set-up dialog or the command line wrote it."""

from dataclasses import dataclass, field
import json
from pathlib import Path
import re

FORMAT = 1
_HEAD = re.compile(r"-[\d.]+s (\w+)(?: (command|unasked|interrupted))?(?: \((.*)\))?", re.DOTALL)
_PART = re.compile(r"(?:(\d+)ms )?([<>])(x?) (.*)", re.DOTALL)


class BadReport(ValueError):
    """The file is not a report that can be replayed."""


@dataclass
class Exchange:
    """A request and what followed it. A request of None stands for a new connection."""

    request: bytes | None
    power: str
    # "question", "command", "unasked" or "interrupted".
    role: str
    name: str
    reply: bytes = b""
    seconds: float = 0
    closes: bool = False


@dataclass
class RecordedLink:
    protocol: str | None
    # "tcp", "serial", "http" or "udp", or "network" if no connection was ever made.
    kind: str
    # The port, or the rate.
    number: int
    login: bool
    # The entry's options that a driver needs.
    options: dict = field(default_factory=dict)
    exchanges: list[Exchange] = field(default_factory=list)


@dataclass
class Report:
    # None if nothing was recognised. `links` are then the attempts.
    protocol: str | None
    links: list[RecordedLink]
    # A report that was made from a simulator says so.
    simulated: bool


def load(path: Path | str) -> Report:
    """Read a file, in whichever encoding an editor or a shell has saved it."""
    try:
        raw = Path(path).read_bytes()
        text = raw.decode(json.detect_encoding(raw), errors="replace")
        # What is copied from an issue has a fence around it, or a title.
        content, _ = json.JSONDecoder().raw_decode(text, max(text.find("{"), 0))
        return parse(content)
    except OSError as err:
        raise BadReport(f"{path} cannot be read: {err.strerror}") from None
    except (json.JSONDecodeError, RecursionError) as err:
        raise BadReport(f"{path} is not JSON: {err}") from None
    except BadReport as err:
        raise BadReport(f"{path}: {err}") from None


def parse(content):
    """Read a report, or the diagnostics that hold one."""
    if not isinstance(content, dict):
        raise BadReport("it is not a report")
    report = content if "format" in content else content.get("data")
    if not isinstance(report, dict) or "format" not in report:
        raise BadReport("it holds no record of the wire; download the diagnostics again")
    if report["format"] != FORMAT:
        raise BadReport(f"it has format {report['format']!r}, and only {FORMAT} is known")
    try:
        protocol = report["protocol"]
        links = [_link(link) for link in report["links" if protocol else "attempts"]]
    except (AttributeError, LookupError, TypeError) as err:
        raise BadReport(f"it is damaged ({type(err).__name__}: {err})") from None
    if not links:
        raise BadReport("it holds no link")
    return Report(protocol, links, bool(content.get("simulated")))


def _link(fields):
    number = fields["baud_rate" if fields["link"] == "serial" else "port"]
    if not isinstance(number, int) or number < 0 or (number > 65535 and "port" in fields):
        raise BadReport(f"{number!r} is no port or rate")
    link = RecordedLink(fields["protocol"], fields["link"], number, bool(fields["login"]))
    link.options = {name: fields[name] for name in ("control_id", "family") if name in fields}
    for line in fields["exchanges"]:
        try:
            link.exchanges += _exchanges(line)
        except ValueError:
            raise BadReport(f"this line cannot be read: {line[:80]!r}") from None
    return link


def _exchanges(line):
    head, *parts = line.split(" | ")
    if not (found := _HEAD.fullmatch(head)):
        raise ValueError
    about = (found[1], found[2] or "question", found[3] or "")
    # What arrives before any request follows an empty one.
    exchanges = [Exchange(b"", *about)]
    for part in parts:
        if part == "open":
            exchanges.append(Exchange(None, *about))
        elif part == "closed":
            exchanges[-1].closes = True
        elif event := _PART.fullmatch(part):
            data = bytes.fromhex(event[4]) if event[3] else _unescape(event[4])
            if event[2] == ">":
                exchanges.append(Exchange(data, *about))
            else:
                exchanges[-1].reply += data
                exchanges[-1].seconds += int(event[1] or 0) / 1000
        elif part != "cut" and not part.startswith("! "):
            raise ValueError
    return exchanges if exchanges[0].reply else exchanges[1:]


def _unescape(text):
    return re.sub(rb"<([0-9A-F]{2})>", lambda odd: bytes.fromhex(odd[1].decode()), text.encode())
