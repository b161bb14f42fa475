"""Fixtures for the tests of triggers, blueprints and voice."""

import pytest

from tests.simulator.pjlink import PJLinkSimulator

from .tools import place


@pytest.fixture
def hass_config_dir(hass_tmp_config_dir):
    """Setting up automations writes blueprints, so each test gets a folder of its own."""
    return hass_tmp_config_dir


@pytest.fixture
def install(hass, run, add):
    """Start a PJLink simulator and add it. Return both."""

    async def install(name="Hall", profile="class2", *, area=None, options=None, **keywords):
        simulator = await run(PJLinkSimulator(profile, name=name, **keywords))
        projector = await add(host=simulator.host, protocol="pjlink", options=options)
        if area:
            place(hass, projector.device, area)
        return simulator, projector

    return install
