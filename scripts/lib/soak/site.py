"""A real Home Assistant that has the fleet set up, and a running copy of what it shows."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.harness import configuration
from tests.harness.client import DOMAIN, Json, eventually
from tests.harness.home_assistant import ROOT, RealHomeAssistant

from .fleet import Member

YAML = f"""\
soak_probe:
logger:
  default: warning
  logs:
    custom_components.{DOMAIN}: info
"""


class Site:
    """What the soak works on."""

    def __init__(self, home: RealHomeAssistant, fleet: Sequence[Member]) -> None:
        self.home = home
        self.fleet = fleet
        self.states: dict[str, Json] = {}
        # Each projector's entity ids, by translation key.
        self.entities: dict[str, dict[str, str]] = {}

    def shown(self, member: Member) -> str | None:
        """Return the state of a projector's media player."""
        return self.states.get(member.player, {}).get("state")

    async def learn(self) -> None:
        """Wait until every projector shows on and has been read in full, and list its entities."""

        async def missing() -> list[str]:
            return [member.name for member in self.fleet if self.shown(member) != "on"]

        await eventually(missing, lambda names: not names, timeout=90, what="every projector")
        await self.refresh()
        for member in self.fleet:
            self.entities[member.name] = {
                row["translation_key"]: row["entity_id"]
                for row in await self.home.entities(member.name)
                if not row["disabled_by"]
            }

    async def refresh(self) -> None:
        """Have everything read now, whenever it is due."""
        players = [member.player for member in self.fleet]
        await self.home.call_service("homeassistant", "update_entity", entity_id=players)

    async def gauges(self) -> Json:
        """Measure what the process holds."""
        gauges: Json = await self.home.call_service("soak_probe", "gauges", return_response=True)
        gauges["objects"] = Counter(gauges["objects"])
        return gauges

    async def follow(self, changes: asyncio.Queue[Json]) -> None:
        """Keep `states` up to date."""
        self.states = await self.home.states()
        while True:
            change = (await changes.get())["data"]
            if change["new_state"]:
                self.states[change["entity_id"]] = change["new_state"]
            else:
                self.states.pop(change["entity_id"], None)


@asynccontextmanager
async def start_site(fleet: Sequence[Member], log: Path | None = None) -> AsyncIterator[Site]:
    """Start a Home Assistant that has stored nothing about the fleet but its entries."""
    with TemporaryDirectory(prefix="projector-soak-") as name:
        folder = Path(name)
        (components := folder / "custom_components").mkdir()
        (components / DOMAIN).symlink_to(ROOT / "custom_components" / DOMAIN)
        (components / "soak_probe").symlink_to(Path(__file__).with_name("probe"))
        home = RealHomeAssistant(folder, custom_components=None, yaml=YAML)
        entries = (configuration.entry(DOMAIN, m.name, m.name, m.entry_data) for m in fleet)
        configuration.add_entries(folder, entries)
        try:
            async with home:
                site = Site(home, fleet)
                following = asyncio.create_task(site.follow(await home.events("state_changed")))
                try:
                    await site.learn()
                    yield site
                finally:
                    following.cancel()
        finally:
            if log:
                await asyncio.to_thread(log.write_text, home.log())
