"""A projector's report, and what its replay has to show."""

import json
import logging

from homeassistant.helpers.json import ExtendedJSONEncoder

from custom_components.projector_control.diagnostics import async_get_config_entry_diagnostics
from tests.simulator.replay import Replay

# Long enough for the slowest pace to get through its first round.
FIRST_ROUND = 45
# Entities whose state is a stand-in, or moves with the clock.
NOT_REPLAYED = {"text.projector_name", "sensor.location", "sensor.last_restart"}


async def download(projector):
    """Return the diagnostics, as they are after a journey through a file."""
    report = await async_get_config_entry_diagnostics(projector.hass, projector.entry)
    return json.loads(json.dumps(report, cls=ExtendedJSONEncoder))


def on_the_wire(projector):
    """Return the bytes of its record, secrets and all."""
    calls = projector.entry.runtime_data.controller.record.calls()
    return b"".join(event.data for call in calls for event in call.events)


def log_everything(caplog):
    """Do as "Enable debug logging" does."""
    caplog.set_level(logging.DEBUG, "custom_components.projector_control")


def lines(report):
    return [line for link in report["links"] for line in link["exchanges"]]


async def add_replay(run, add, report):
    """Serve a parsed report, and add it to Home Assistant."""
    replay = await run(Replay(report))
    return replay, await add(replay.step, options=replay.options, **replay.answers)


def shown(projector):
    """Return each entity's state, or None for one that is disabled."""
    return {
        name: None if row.disabled else projector.state(name)
        for name, row in sorted(projector.entities.items())
    }
