"""Drivers that are connected to simulated Sony projectors."""

import pytest

from custom_components.projector_control.projector.sony_sdcp.driver import SdcpDriver
from tests.projector.ascii_drivers import connected
from tests.simulator.sdcp import SdcpSimulator


@pytest.fixture
def ready(run):
    """Return a simulator, given as itself or by its profile, and its driver."""

    async def ready(projector="vw760es", via="tcp", state="on", **keywords):
        if isinstance(projector, str):
            projector = SdcpSimulator(projector, state=state)
        return projector, await run(connected(SdcpDriver, projector, via, **keywords))

    return ready
