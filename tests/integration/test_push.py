"""Datagrams from projectors that are set up."""

import socket

from homeassistant.helpers import device_registry as dr, issue_registry as ir
import pytest

from tests.harness.installed import DOMAIN
from tests.simulator.base import free_address
from tests.simulator.beacons import Announcer
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.pjlink_udp import send_from
from tests.simulator.sony import AdcpSimulator

from .discovery_tools import (
    HOME,
    name_server,
    offers,
    own_loopback,  # noqa: F401
)

# Regular polls are then too rare to explain what a test sees.
RARELY = {"scan_interval": 300}


@pytest.mark.parametrize("reached_by", ["address", "name", "ipv6"])
async def test_notifications_change_the_state_at_once(run, add, clock, monkeypatch, reached_by):
    host, home = ("::1", ("::1", 4352)) if reached_by == "ipv6" else (free_address(), HOME)
    projector = await run(PJLinkSimulator(host=host, port=0, notify=home, state="on"))
    name_server(monkeypatch, beamer=host)
    installed = await add(
        host="beamer" if reached_by == "name" else host, port=projector.port, options=RARELY
    )
    projector.switch_input("32")
    await clock.advance(1.1)
    assert installed.attributes()["source"] == "HDMI 2"
    projector.set_errors("000010")
    await clock.advance(1.1)
    assert installed.state("sensor.filter_status") == "warning"
    projector.power.turn_off()
    await clock.advance(1.1)
    assert installed.state("sensor.power_status") == "cooling_down"


async def test_a_notification_cues_only_its_own_projector(run, add, clock):
    first, second = [await run(PJLinkSimulator(notify=HOME, state="on")) for _ in range(2)]
    for projector in (first, second):
        await add(host=projector.host, options=RARELY)
    before = first.connections, second.connections
    second.switch_input("32")
    await clock.advance(2)
    assert (first.connections, second.connections) == (before[0], before[1] + 1)


async def test_false_notifications_are_not_believed_and_cause_a_poll_a_second(run, add, clock):
    projector = await run(PJLinkSimulator(state="on"))
    installed = await add(host=projector.host, options=RARELY)
    states, before = installed.record(), projector.requests.count("%1POWR ?")
    for _ in range(200):
        send_from(projector.host, b"%2POWR=0\r", HOME)
        await clock.advance(0.05)
    assert states == []
    assert 5 <= projector.requests.count("%1POWR ?") - before <= 12


async def test_a_notification_counts_while_the_projector_will_not_answer(run, add, clock):
    projector = await run(PJLinkSimulator(state="on"))
    installed = await add(host=projector.host)
    await projector.unplug()
    await clock.advance(120)
    assert installed.state() == "unavailable"
    send_from(projector.host, b"%2POWR=0\r", HOME)
    await clock.advance(1)
    assert installed.state() == "off"


async def test_a_projector_that_comes_back_is_polled_when_it_says_so(run, add, clock):
    projector = await run(PJLinkSimulator(state="on", notify=HOME))
    installed = await add(host=projector.host)
    await projector.unplug()
    await clock.advance(600)
    await projector.start()
    await clock.advance(1.1)
    assert installed.state() == "on"


async def test_pjlink_notifications_cue_a_nec_entry(run, add, clock):
    nec = await run(NecSimulator(state="on"))
    installed = await add(host=nec.host, options=RARELY)
    before = nec.connections
    send_from(nec.host, b"%2INPT=31\r", HOME)
    await clock.advance(2)
    assert nec.connections == before + 1
    nec.power.force("standby")
    send_from(nec.host, b"%2POWR=0\r", HOME)
    await clock.advance(1.1)
    assert (installed.entry.data["protocol"], installed.state()) == ("nec", "off")


async def test_an_advertisement_cues_a_poll_only_when_the_power_differs(hass, run, add, clock):
    sony = await run(AdcpSimulator())
    installed = await add(host=sony.host, options=RARELY)
    announcer, before = Announcer(sony.host), sony.connections
    announcer.sdap(sony.name, sony.serial, "standby")
    await clock.advance(2)
    assert sony.connections == before
    sony.power.force("on")
    announcer.sdap(sony.name, sony.serial, "on")
    await clock.advance(1.1)
    assert (installed.state(), offers(hass)) == ("on", {})


async def test_a_search_teaches_the_mac_without_a_connection(run, add, clock):
    projector = await run(PJLinkSimulator(udp=True))
    installed = await add(host=projector.host, options=RARELY)
    before = projector.connections
    await clock.advance(5)
    assert installed.device.connections == {(dr.CONNECTION_NETWORK_MAC, projector.mac)}
    assert projector.connections == before


async def test_a_mac_is_not_learned_from_a_gateway_or_when_another_entry_has_it(run, add, clock):
    owner = await run(PJLinkSimulator(udp=True))
    await add(host=owner.host)
    await clock.advance(5)
    plain = await run(PJLinkSimulator())
    gateway = free_address()
    behind = [await run(PJLinkSimulator(host=gateway, port=0)) for _ in range(2)]
    installed = [await add(host=p.host, port=p.port) for p in (plain, *behind)]
    send_from(plain.host, f"%2LKUP={owner.mac}\r".encode(), HOME)
    send_from(gateway, b"%2LKUP=02:00:00:00:00:99\r", HOME)
    await clock.advance(1)
    assert [projector.device.connections for projector in installed] == [set()] * 3


async def test_an_unloaded_entry_is_neither_cued_nor_offered(hass, run, add, clock):
    projector = await run(PJLinkSimulator(notify=HOME, udp=True, state="on"))
    installed = await add(host=projector.host)
    await hass.config_entries.async_unload(installed.entry.entry_id)
    before = projector.connections
    projector.switch_input("32")
    await clock.advance(16 * 60)
    assert (projector.connections, offers(hass)) == (before, {})


async def test_a_taken_port_gives_a_notice_that_clears_itself(hass, run, add, clock):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as other_program:
        other_program.bind(HOME)
        projector = await run(PJLinkSimulator(notify=HOME, state="on"))
        neighbour = await run(PJLinkSimulator(udp=True))
        installed = await add(host=projector.host)
        notice = ir.async_get(hass).async_get_issue(DOMAIN, "udp_port_taken")
        assert notice.translation_placeholders == {
            "port": "4352",
            "reason": "Address already in use",
        }
        projector.switch_input("32")
        await clock.advance(70)
        assert installed.attributes()["source"] == "HDMI 2"
        assert list(offers(hass)) == [neighbour.host]

    await clock.advance(61)
    assert not ir.async_get(hass).async_get_issue(DOMAIN, "udp_port_taken")
    projector.switch_input("31")
    await clock.advance(0.1)
    assert installed.attributes()["source"] == "HDMI 1"
