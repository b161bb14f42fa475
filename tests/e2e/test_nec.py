"""NEC projectors in a real Home Assistant, over each kind of link."""

import asyncio

from tests.harness.client import eventually
from tests.simulator.nec import NecSimulator
from tests.simulator.serial_line import SerialLine


async def test_on_then_hdmi_works_from_standby_by_tcp_a_port_and_a_bridge(run, home):
    on_tcp = await run(NecSimulator("M311X", warm_up=2))
    on_port = await run(NecSimulator("PA803UL", warm_up=2))
    on_bridge = await run(NecSimulator("unknown", warm_up=2, port=0))
    line = await run(SerialLine(on_port.serve, 19200))

    async def use(simulator, code, source, step, **answers):
        entry = await home.add_projector(step, **answers)

        async def players():
            rows = await home.entities(entry["entry_id"])
            return [
                row["entity_id"] for row in rows if row["entity_id"].startswith("media_player.")
            ]

        (player,) = await eventually(players, what="the media player")
        await home.wait_for_state(player, "off")
        await home.call_service("media_player", "turn_on", entity_id=player)
        await home.call_service("media_player", "select_source", entity_id=player, source="HDMI")
        await home.wait_for_state(player, "on", source=source, pending={})
        assert (simulator.power.state, simulator.device.input) == ("on", code)
        assert simulator.sent("015") == ["02 00 00 00 00 02"]

    bridge = f"socket://{on_bridge.host}:{on_bridge.port}"
    await asyncio.gather(
        use(on_tcp, 0x1A, "HDMI", "network", host=on_tcp.host),
        use(on_port, 0xA1, "HDMI 1", "serial", device=line.path),
        use(on_bridge, 0x1A, "HDMI 1", "serial", device=bridge),
    )
