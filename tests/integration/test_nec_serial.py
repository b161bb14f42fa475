"""A NEC projector on a serial line."""

import asyncio

from homeassistant.helpers.translation import async_get_translations
import pytest
import serialx

from tests.harness.installed import DOMAIN
from tests.simulator.nec import NecSimulator
from tests.simulator.serial_line import Rfc2217Bridge, SerialLine


@pytest.fixture
def wire(run):
    """Return a simulated projector and its serial line."""

    async def wire(profile="M311X", baud_rate=38400, **keywords):
        simulator = await run(NecSimulator(profile, **keywords))
        return simulator, await run(SerialLine(simulator.serve, baud_rate))

    return wire


@pytest.mark.parametrize("rate", [4800, 9600, 19200, 38400, 115200])
async def test_the_flow_finds_the_protocol_and_the_rate_by_reading(wire, add, rate):
    simulator, line = await wire("PA803UL", rate)
    projector = await add("serial", device=line.path)
    assert (projector.entry.data["protocol"], projector.entry.data["baud_rate"]) == ("nec", rate)
    assert projector.state("sensor.light_hours") == "1432"
    assert simulator.power.state == "standby"


async def test_a_busy_a_missing_and_a_silent_port_each_have_their_message(hass, wire, submit):
    async def message(device):
        error = (await submit("serial", device=device))["errors"]["base"]
        texts = await async_get_translations(hass, "en", "config", [DOMAIN])
        return texts[f"component.{DOMAIN}.config.error.{error}"]

    simulator, line = await wire()
    assert "does not exist" in await message(line.path + "-2")

    loop = asyncio.get_running_loop()
    holder, _ = await serialx.create_serial_connection(
        loop, asyncio.Protocol, line.path, baudrate=9600
    )
    assert "Another program" in await message(line.path)
    holder.close()
    await holder.wait_closed()

    simulator.silent = True
    assert "crossover" in await message(line.path)


@pytest.mark.parametrize("farewell", [b"", b"Port already in use\r\n"])
async def test_a_bridge_that_has_another_client_is_not_blamed_on_the_cable(run, submit, farewell):
    class Taken(NecSimulator):
        async def serve(self, reader, writer):
            await reader.read(1)
            writer.write(farewell)

    bridge = await run(Taken())
    result = await submit("serial", device=f"socket://{bridge.host}:{bridge.port}")
    assert result["errors"] == {"base": "serial_cannot_open"}


@pytest.mark.parametrize("scheme", ["socket", "rfc2217"])
async def test_on_then_hdmi_works_through_a_network_bridge(run, add, clock, scheme):
    bridge = simulator = await run(NecSimulator(port=0))
    if scheme == "rfc2217":
        bridge = await run(Rfc2217Bridge(simulator.serve, 9600, max_connections=1))
    projector = await add("serial", device=f"{scheme}://{bridge.host}:{bridge.port}")
    await projector.call("media_player", "turn_on")
    await projector.call("media_player", "select_source", source="HDMI")
    await clock.advance(30)
    assert (projector.attributes()["source"], simulator.device.input) == ("HDMI", 0x1A)
    # This request and the status replies hold FF, which Telnet has to escape.
    await projector.call("number.brightness", "set_value", value=10)
    assert simulator.device.gains[0] == 10


@pytest.mark.parametrize("outage", [200, 260, 320])
async def test_a_bridge_that_hung_is_back_by_the_next_poll(run, add, clock, outage):
    bridge = await run(NecSimulator(port=0, state="on"))
    projector = await add("serial", device=f"socket://{bridge.host}:{bridge.port}")
    bridge.silent = True
    await bridge.drop_connections()
    await clock.advance(outage)
    assert projector.state() == "unavailable"
    bridge.silent = False  # The connections that it took meanwhile stay dead.
    await clock.advance(65)
    assert projector.state() == "on"


async def test_an_adapter_that_is_plugged_in_again_recovers(wire, add, clock):
    simulator, line = await wire(state="on")
    projector = await add("serial", device=line.path)
    states = projector.record()
    await line.unplug()
    await clock.advance(120)
    await line.start()
    await clock.advance(61)
    await projector.call("switch.video_mute", "turn_on")
    assert states == ["unavailable", "on"]
    assert simulator.device.picture_mute


async def test_a_projector_that_is_silent_in_standby_shows_off_and_can_be_woken(wire, add, clock):
    simulator, line = await wire("P420X-power-saving", state="on")
    projector = await add("serial", device=line.path)
    states = projector.record()
    await projector.call("media_player", "turn_off")
    await clock.advance(600)
    await projector.call("media_player", "turn_on")
    await projector.call("media_player", "select_source", source="HDMI")
    await clock.advance(30)
    assert (states, simulator.device.input) == (["off", "on"], 0x1A)


async def test_noise_and_late_replies_never_show_as_a_wrong_value(wire, add, clock):
    simulator, line = await wire(state="on")
    projector = await add("serial", device=line.path)
    player, hue = projector.record(), projector.record("number.hue")
    simulator.script("060", late=4, times=6)
    simulator.script(noise="23 04 01 4F FF 20 BF", times=None)
    await clock.advance(300)
    assert player == []
    assert set(hue) <= {"unknown", "31"}
    assert projector.state("number.hue") == "31"


async def test_the_control_id_option_addresses_one_of_two_projectors(wire, add, clock):
    simulator, line = await wire(control_id=7)
    projector = await add("serial", device=line.path, options={"control_id": 7})
    simulator.neighbours.append(neighbour := NecSimulator(control_id=8))
    await projector.call("media_player", "turn_on")
    await clock.advance(30)
    assert simulator.sent("015") == ["02 00 07 40 00 49"]
    assert (projector.state("sensor.power_status"), neighbour.power.state) == ("on", "standby")
