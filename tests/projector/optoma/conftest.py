"""Drivers that are connected to simulated Optoma projectors."""

import pytest

from custom_components.projector_control.projector.optoma.driver import OptomaDriver
from tests.projector.ascii_drivers import connected
from tests.simulator.optoma import OptomaSimulator


@pytest.fixture
def ready(run):
    """Return a simulator, given as itself or by its profile, and its driver."""

    async def ready(projector="generic", via="tcp", state="on", **keywords):
        if isinstance(projector, str):
            projector = OptomaSimulator(projector, port=0, state=state)
        return projector, await run(connected(OptomaDriver, projector, via, **keywords))

    return ready
