"""Fixtures for tests in a Home Assistant that runs inside the test, on the virtual clock.

async def test_blanking(run, add):
    simulator = await run(PJLinkSimulator(state="on"))
    projector = await add(host=simulator.host, protocol="pjlink")
    await projector.call("switch.video_mute", "turn_on")
    assert simulator.video_mute
"""

import asyncio
import socket
from unittest.mock import Mock, patch

from homeassistant.core import callback
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.syrupy import HomeAssistantSnapshotExtension

from tests.harness.installed import DOMAIN, Installed

PROGRESS = (FlowResultType.SHOW_PROGRESS, FlowResultType.SHOW_PROGRESS_DONE)


@pytest.fixture(autouse=True)
def only_the_loopback_adapter():
    """Replace the test harness's made-up eth0, to which nothing may be sent."""
    index = socket.if_nameindex()[0][0]
    address = Mock(is_IPv6=False, ip="127.0.0.1", network_prefix=8)
    adapter = {
        "name": "lo",
        "index": index,
        "auto": True,
        "default": True,
        "enabled": True,
        "ipv4": [{"address": "127.0.0.1", "network_prefix": 8}],
        "ipv6": [],
    }
    network = "homeassistant.components.network"
    with (
        patch(
            f"{network}.util.ifaddr.get_adapters",
            return_value=[Mock(nice_name="lo", ips=[address], index=index)],
        ),
        patch(f"{network}.async_get_loaded_adapters", return_value=[adapter]),
        patch(f"{network}.util.async_get_source_ip", return_value="127.0.0.1"),
    ):
        yield


@pytest.fixture(autouse=True)
async def our_integration(clock, run, only_the_loopback_adapter, hass, enable_custom_integrations):
    """Load custom integrations. The order of the fixtures stops Home Assistant first."""
    assert await async_setup_component(hass, "homeassistant", {})


@pytest.fixture
def snapshot(snapshot):
    return snapshot.use_extension(HomeAssistantSnapshotExtension)


@pytest.fixture
def submit(hass):
    """Fill in one of the first menu's forms, sit through any progress, and return what follows."""

    async def submit(step="network", /, **answers):
        flows = hass.config_entries.flow
        result = await flows.async_init(DOMAIN, context={"source": "user"})
        result = await flows.async_configure(result["flow_id"], {"next_step_id": step})
        result = await flows.async_configure(result["flow_id"], answers)
        while result["type"] in PROGRESS:
            await asyncio.sleep(0.05)  # A probe runs in the background, and needs time to pass.
            await hass.async_block_till_done()
            result = await flows.async_configure(result["flow_id"])
        return result

    return submit


@pytest.fixture
def add(hass, clock, submit):
    """Add a projector as a user does: `add(host=…)`, or `add("serial", device=…)`."""

    async def add(step="network", /, *, options=None, **answers):
        result = await submit(step, **answers)
        assert result["type"] is FlowResultType.CREATE_ENTRY, result
        projector = Installed(hass, result["result"], clock)
        await projector.settle()
        if options:
            result = await projector.set_options(**options)
            assert result["type"] is FlowResultType.CREATE_ENTRY, result
        return projector

    return add


@pytest.fixture
def failures(hass):
    """The key and the reason of each `projector_control_command_failed` event."""
    seen = []
    hass.bus.async_listen(
        f"{DOMAIN}_command_failed",
        callback(lambda event: seen.append((event.data["key"], event.data["reason"]))),
    )
    return seen
