"""Drivers that are connected to simulated JVC projectors."""

import pytest

from custom_components.projector_control.projector.jvc.driver import JvcDriver
from tests.projector.ascii_drivers import connected
from tests.simulator.jvc import JvcSimulator


@pytest.fixture
def ready(run):
    """Return a simulator, given as itself or by its profile, and its driver."""

    async def ready(projector="nx7", via="tcp", state="on", **keywords):
        if isinstance(projector, str):
            projector = JvcSimulator(projector, state=state)
        return projector, await run(connected(JvcDriver, projector, via, **keywords))

    return ready
