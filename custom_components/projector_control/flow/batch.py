"""Add many projectors in one pass: for a search, a scan or a list."""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace

from homeassistant.config_entries import SOURCE_IMPORT, ConfigFlowResult
from homeassistant.data_entry_flow import FlowResultType

from ..const import DOMAIN
from ..discovery.offers import ALREADY_CONFIGURED
from ..identity import serial_id
from .base import BaseFlow, Connection

# Detection opens a socket for each protocol.
LOGINS_AT_ONCE = 32
ADDED_AT_ONCE = 16
KNOWN = f"config.abort.{ALREADY_CONFIGURED}"


class BatchFlow(BaseFlow):
    """Connects to all before it adds any, so that like names are known."""

    _added = 0

    async def async_step_import(self, connection: Connection) -> ConfigFlowResult:
        """Make the entry for one of several projectors, since a flow can make only one."""
        return await self._add(connection)

    async def _for_each[T](
        self,
        items: Sequence[T],
        work: Callable[[T], Awaitable[None]],
        at_once: int = LOGINS_AT_ONCE,
        span: tuple[float, float] = (0, 0.5),
    ) -> None:
        """Work through the items, and move the progress bar over `span`."""
        waiting, done = iter(items), 0

        async def worker() -> None:
            nonlocal done
            for item in waiting:
                await work(item)
                done += 1
                self._progress(span[0] + (span[1] - span[0]) * done / len(items))

        await asyncio.gather(*(worker() for _ in range(min(at_once, len(items)))))

    async def _add_all[K](self, connections: dict[K, Connection]) -> dict[K, str]:
        """Make the entries. Return the path of a text for each of which there is more to say."""
        notes: dict[K, str] = {}
        # A new entry may be too young to say whose it is.
        taken: set[str] = set()
        for key, connection in connections.items():
            names = set(filter(None, (connection.identity.mac, serial_id(connection.identity))))
            if names & taken:
                notes[key] = KNOWN
            taken |= names
        keys = [key for key in connections if key not in notes]
        titles = Counter(connections[key].title.casefold() for key in keys)

        async def add(key: K) -> None:
            connection = connections[key]
            connection = replace(connection, has_namesake=titles[connection.title.casefold()] > 1)
            # Closing the dialog cancels this task, which must not leave an entry half set up.
            result = await asyncio.shield(
                self.hass.async_create_task(
                    self.hass.config_entries.flow.async_init(
                        DOMAIN, context={"source": SOURCE_IMPORT}, data=connection
                    )
                )
            )
            if result["type"] is not FlowResultType.CREATE_ENTRY:
                notes[key] = f"config.abort.{result['reason']}"
                return
            self._added += 1
            if connection.note:
                notes[key] = f"config.create_entry.{connection.note}"

        await self._for_each(keys, add, ADDED_AT_ONCE, (0.5, 1))
        return notes
