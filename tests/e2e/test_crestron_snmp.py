"""The two experimental protocols in a real Home Assistant, whose log has to stay clean."""

from tests.simulator.crestron import CrestronSimulator
from tests.simulator.snmpd import COMMUNITY, snmpd


async def test_crestron_pushes_and_net_snmps_agent_is_read_over_a_restart(home, run, tmp_path):
    crestron = await run(CrestronSimulator(state="on", name="Room 1"))
    host, port = await run(snmpd(tmp_path))
    await home.add_projector(host=crestron.host, protocol="crestron")
    await home.add_projector(host=host, port=port, password=COMMUNITY, protocol="snmp")

    await home.wait_for_state("media_player.room_1", "on", source="HDMI 1")
    await home.call_service(
        "media_player", "select_source", entity_id="media_player.room_1", source="VGA"
    )
    assert crestron.presses == [5070]
    crestron.press(5072)
    await home.wait_for_state("media_player.room_1", "on", source="HDMI 2")
    await home.wait_for_state("media_player.hall_3", "on")
    await home.wait_for_state("binary_sensor.hall_3_problem", "on", faults=["filter_warning"])

    # At start-up it is the poll, and not the flow, that first needs pysnmp.
    await home.restart()
    await home.wait_for_state("media_player.hall_3", "on")
    await home.wait_for_state("media_player.room_1", "on", source="HDMI 2")
    assert "blocking call" not in home.log()
    assert COMMUNITY not in home.log()
