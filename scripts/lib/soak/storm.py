"""Random commands and faults for one projector, and the record of what came of them."""

import asyncio
from collections import Counter
from dataclasses import dataclass, field
from random import Random
from time import monotonic
from typing import Any

from tests.harness.client import ApiError, Json

from .fleet import Member
from .site import Site

# In seconds. The longest fault outlasts the whole back-off.
CALM = (5, 40)
FAULT = (2, 180)
COMMAND_GAP = 6
COMMAND_LIMIT = 120
RECOVERY_LIMIT = 75
# How long to go on waiting, to tell late from never.
RECOVERY_PATIENCE = 150
RELOAD_SHARE = 0.03
# How Home Assistant reports an error that was raised on purpose.
REFUSALS = ("home_assistant_error", "service_validation_error")


@dataclass
class Record:
    """What has happened to the whole fleet."""

    faults: Counter[str] = field(default_factory=Counter)
    # Faults and reloads, by projector.
    upsets: Counter[str] = field(default_factory=Counter)
    commands: int = 0
    refused: int = 0
    reloads: int = 0
    # Seconds until a projector was back, and from what.
    recoveries: list[tuple[float, str]] = field(default_factory=list)
    # Calls that hung, or that ended in an error nobody meant.
    broken_calls: list[str] = field(default_factory=list)


class Storm:
    """Calm, a fault, and the wait for the projector to be back, over and over."""

    def __init__(self, site: Site, member: Member, record: Record, seed: str) -> None:
        self._site = site
        self._member = member
        self._record = record
        # Two streams, so that the order of faults does not depend on how commands turn out.
        self._faults = Random(f"{seed} {member.name} faults")
        self._commands = Random(f"{seed} {member.name} commands")

    async def run(self, seconds: float) -> None:
        """Go on for this long, and then until the projector is back from its last fault."""
        member, random, end = self._member, self._faults, monotonic() + seconds
        while True:
            await self._use(min(random.uniform(*CALM), end - monotonic()))
            length = min(random.triangular(*FAULT, FAULT[0]), end - monotonic())
            if length <= 0:
                return
            fault = random.choice(member.faults)
            self._record.faults[fault] += 1
            self._record.upsets[member.name] += 1
            async with member.suffering(fault, random):
                # Left alone, the integration backs off further than it does between commands.
                await (self._use if random.random() < 0.5 else asyncio.sleep)(length)
            await self._await_recovery(f"{member.name} after {length:.0f} s of {fault}")

    async def _await_recovery(self, what: str) -> None:
        """Switch the projector by hand, so that only a new reading can show the right state."""
        member, began = self._member, monotonic()
        member.simulator.power.force("standby" if self._site.shown(member) == "on" else "on")
        while monotonic() < began + RECOVERY_PATIENCE:
            if self._site.shown(member) == ("on" if member.is_on else "off"):
                break
            await asyncio.sleep(0.1)
        self._record.recoveries.append((took := monotonic() - began, what))
        if took > RECOVERY_LIMIT:
            print(f"  not back within {RECOVERY_LIMIT} s: {what}", flush=True)

    async def _use(self, seconds: float) -> None:
        """Send commands for a time, each without waiting for the last, and see them all end."""
        end = monotonic() + seconds
        async with asyncio.TaskGroup() as calls:
            while (gap := self._commands.expovariate(1 / COMMAND_GAP)) < end - monotonic():
                await asyncio.sleep(gap)
                calls.create_task(self._call(*self._choose()))
            await asyncio.sleep(end - monotonic())

    def _choose(self) -> tuple[str, Json]:
        member, random = self._member, self._commands
        if random.random() < RELOAD_SHARE:
            self._record.reloads += 1
            self._record.upsets[member.name] += 1
            return "homeassistant.reload_config_entry", {"entry_id": member.name}
        self._record.commands += 1
        entity_id = member.player
        if random.random() < 0.6:
            entities = self._site.entities[member.name]
            # That button changes what Home Assistant keeps, and nothing at the projector.
            controls = [
                e for k, e in entities.items() if k != "filter_cleaned" and "sensor." not in e
            ]
            entity_id = random.choice(sorted(controls))
        attributes = self._site.states.get(entity_id, {}).get("attributes", {})
        action, data = random.choice(_actions(entity_id, attributes, random))
        return action, {"entity_id": entity_id, **data}

    async def _call(self, action: str, data: Json) -> None:
        domain, service = action.split(".")
        try:
            async with asyncio.timeout(COMMAND_LIMIT):
                await self._site.home.call_service(domain, service, **data)
        except TimeoutError:
            self._record.broken_calls.append(f"{action} {data}: no end in {COMMAND_LIMIT} s")
        except ApiError as error:
            if error.code in REFUSALS:
                self._record.refused += 1
            else:
                self._record.broken_calls.append(f"{action} {data}: {error}")


def _actions(entity_id: str, attributes: Json, random: Random) -> list[tuple[str, Json]]:
    """Return some things that a user could ask of an entity."""

    def one_of(attribute: str) -> Any:
        return random.choice(attributes.get(attribute) or ["none"])

    actions: list[tuple[str, Json]]
    match domain := entity_id.partition(".")[0]:
        case "media_player" if attributes.get("supported_features"):
            actions = [("turn_on", {}), ("turn_on", {}), ("turn_off", {}), ("volume_up", {})]
            actions.append(("select_source", {"source": one_of("source_list")}))
        case "switch":
            actions = [("turn_on", {}), ("turn_off", {})]
        case "select":
            actions = [("select_option", {"option": one_of("options")})]
        case "number":
            low, high = int(attributes.get("min", 0)), int(attributes.get("max", 0))
            actions = [("set_value", {"value": random.randint(low, high)})]
        case "button":
            actions = [("press", {})]
        case "remote":
            actions = [("send_command", {"command": one_of("commands")})]
        case "text":
            actions = [("set_value", {"value": f"Room {random.randrange(100)}"})]
        case _:
            return [("homeassistant.update_entity", {})]
    return [(f"{domain}.{service}", data) for service, data in actions]
