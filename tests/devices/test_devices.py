"""Each report in this folder is replayed, added to Home Assistant, and compared with its snapshot.

docs/reports.md says how to add one.
"""

from pathlib import Path

import pytest

from tests.harness.installed import Installed
from tests.integration.reports.tools import FIRST_ROUND, shown
from tests.simulator.replay import Replay
from tests.simulator.report_file import load

REPORTS = sorted(Path(__file__).parent.glob("*.json"))


@pytest.mark.parametrize("path", REPORTS, ids=lambda path: path.stem)
async def test_a_report_shows_as_in_its_snapshot(hass, run, submit, clock, snapshot, path):
    report = load(path)
    assert report.simulated == path.name.startswith("simulated-")
    replay = await run(Replay(report))
    result = await submit(replay.step, **replay.answers)
    if "result" not in result:  # A projector that is not recognised yet.
        assert result.get("errors") == snapshot
        return
    projector = Installed(hass, result["result"], clock)
    await projector.settle()
    if replay.options:
        await projector.set_options(**replay.options)
    await clock.advance(FIRST_ROUND)
    entities = {
        # A time moves with the clock.
        name: "a time" if projector.entities[name].original_device_class == "timestamp" else state
        for name, state in shown(projector).items()
    }
    assert {"model": projector.device.model, **entities} == snapshot
