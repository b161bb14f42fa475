"""What has to hold at the end of a soak."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
import re
from statistics import median

from tests.harness.client import DOMAIN, Json
from tests.harness.home_assistant import RECORD_START, complaints
from tests.kits import kits

from .site import Site
from .storm import RECOVERY_LIMIT, Record

# Allocators and caches are never quite still. These are shares of the figure after warm-up.
RESIDENT_SLACK = 0.03
BLOCK_SLACK = 0.01
# Log records beyond those that a fault or a failed call accounts for.
SPARE_RECORDS = 20
LOGGER = re.compile(r"\S+ \S+ \w+ \(.*?\) \[(.+?)\]")
# Attributes that hold a reading, or what the projector offers.
COMPARED = ("source", "source_list", "options", "min", "max", "faults", "commands", "pending")
COMPARED_FOR_PLAYERS = ("supported_features", "is_volume_muted", "volume_level")
# Where a protocol cannot list these, a new installation has seen fewer values to learn them from.
LEARNED = ("source_list", "options", "min", "max")


@dataclass(frozen=True)
class Check:
    """One line of the verdict, and what is wrong, if anything."""

    name: str
    figure: str
    failures: list[str] = field(default_factory=list)


def growth(before: Json, after: Json) -> list[Check]:
    """Compare the gauges after warm-up with those at the end."""
    grown = (after["objects"] - before["objects"]).most_common(8)
    suspects = [f"{count} more of {kind}" for kind, count in grown]

    def check(name: str, key: str, slack: float = 0, unit: int = 1) -> Check:
        figure = f"{before[key] / unit:.7g} to {after[key] / unit:.7g}"
        grew = after[key] > before[key] * (1 + slack)
        return Check(name, figure, [f"it grew by more than {slack:.0%}", *suspects] if grew else [])

    # A reload that left its controller behind would be too small for the other gauges.
    for gauges in (before, after):
        kinds = gauges["objects"].items()
        gauges["controllers"] = sum(
            n for kind, n in kinds if kind.endswith("controller.Controller")
        )
    return [
        check("Tasks", "tasks"),
        check("Descriptors", "descriptors"),
        check("Controllers in memory", "controllers"),
        check("Resident memory (KiB)", "resident", RESIDENT_SLACK, 1024),
        check("Python's allocated blocks", "blocks", BLOCK_SLACK),
    ]


def recovery(record: Record) -> Check:
    """Check that every projector came back in time."""
    times = [seconds for seconds, _ in record.recoveries]
    if not times:
        return Check("Back after a fault", "no fault", ["the run was too short for any fault"])
    late = [f"{took:.0f} s: {what}" for took, what in record.recoveries if took > RECOVERY_LIMIT]
    return Check(
        "Back after a fault", f"median {median(times):.1f} s, worst {max(times):.1f} s", late
    )


def calls(record: Record) -> Check:
    """Check that every call ended, with a result or an error that was meant."""
    figure = f"{record.commands} commands, {record.refused} refused; {record.reloads} reloads"
    return Check("Calls", figure, record.broken_calls)


def log(text: str, site: Site, record: Record, dropped: int) -> list[Check]:
    """Allow a record down and one up for each upset, and one for each failed command."""
    records = [(m[1], item) for item in RECORD_START.split(text) if (m := LOGGER.match(item))]
    ours = [item for logger, item in records if DOMAIN in logger]
    others = Counter(logger for logger, _ in records if DOMAIN not in logger)
    floods = []
    for member in site.fleet:
        count = sum(member.name in item and "gave up" not in item for item in ours)
        if count > 2 * (upsets := record.upsets[member.name]) + SPARE_RECORDS // 4:
            floods.append(f"{count} records of {member.name}, for {upsets} faults and reloads")
    if len(ours) > 2 * record.upsets.total() + dropped + SPARE_RECORDS:
        floods.append(f"{len(ours)} records of ours, for {record.upsets.total()} upsets")
    # Home Assistant notes each call that fails, or that finds its entity unavailable.
    if others.total() > record.commands + SPARE_RECORDS:
        floods += [f"{count} records from {logger}" for logger, count in others.most_common(3)]
    found = complaints(text)
    figure = f"{len(ours)} records of ours, {others.total()} of Home Assistant's"
    return [Check("Log", figure, floods), Check("Tracebacks and warnings", str(len(found)), found)]


def against_simulators(site: Site) -> Check:
    """Check the entities whose value can be read straight off a simulator."""
    wrong, count = [], 0
    for member in site.fleet:
        entities = site.entities[member.name]
        for key, value in member.truth().items():
            if key not in entities:
                continue
            count += 1
            shown = site.states.get(entities[key], {}).get("state")
            right = ("on" if value else "off") if isinstance(value, bool) else str(value)
            if shown not in (right, f"{right}.0"):
                wrong.append(f"{entities[key]} shows {shown}, not {right}")
    return Check("Entities against the simulators", f"{count - len(wrong)} of {count}", wrong)


def against_newcomer(site: Site, soaked: Mapping[str, Json], fresh: Mapping[str, Json]) -> Check:
    """Check every entity against a Home Assistant that has seen no fault."""
    entity_ids = sorted(soaked.keys() | fresh.keys())
    learners = {
        site.entities[member.name].get(key)
        for member in site.fleet
        for key in getattr(kits().get(member.protocol), "LEARNS", ())
    }
    wrong = []
    for entity_id in entity_ids:
        ours, right = _view(soaked.get(entity_id)), _view(fresh.get(entity_id))
        compared = [key for key in ours | right if entity_id not in learners or key not in LEARNED]
        if keys := [key for key in compared if ours.get(key) != right.get(key)]:
            differences = (f"{key} is {ours.get(key)!r}, not {right.get(key)!r}" for key in keys)
            wrong.append(f"{entity_id}: {'; '.join(differences)}")
    figure = f"{len(entity_ids) - len(wrong)} of {len(entity_ids)}"
    return Check("Entities against a new installation", figure, wrong)


def _view(state: Json | None) -> Json:
    if state is None:
        return {}
    attributes = state["attributes"]
    view = {key: attributes.get(key) for key in (*COMPARED, *COMPARED_FOR_PLAYERS)}
    # These show what was last asked for, and nobody has asked the new installation anything.
    remembers = state["entity_id"].startswith("button.") or attributes.get("assumed_state")
    return view | {"state": state["state"] != "unavailable" if remembers else state["state"]}
