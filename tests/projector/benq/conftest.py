"""Drivers that are connected to simulated BenQ projectors."""

import pytest

from custom_components.projector_control.projector.benq.driver import BenqDriver
from tests.projector.ascii_drivers import connected
from tests.simulator.benq import BenqSimulator


@pytest.fixture
def ready(run):
    """Return a simulator, given as itself or by its profile, and its driver."""

    async def ready(projector="generic", via="tcp", state="on", **keywords):
        if isinstance(projector, str):
            projector = BenqSimulator(projector, port=0, state=state)
        return projector, await run(connected(BenqDriver, projector, via, **keywords))

    return ready
