"""Projectors that are offered without being asked for."""

from ipaddress import ip_address
import random

from homeassistant.components import network
from homeassistant.core import CoreState
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.projector_control.discovery import finder, offers as limits
from custom_components.projector_control.discovery.hub import async_get_hub
from tests.harness.installed import DOMAIN
from tests.simulator.base import free_address
from tests.simulator.beacons import Announcer
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.sony import AdcpSimulator

from .discovery_tools import (
    HOME,
    answer,
    entries,
    ignore,
    load,
    name_server,
    offers,
    own_loopback,  # noqa: F401
)


async def zeroconf(hass, host, port=4352):
    info = ZeroconfServiceInfo(
        ip_address=ip_address(host),
        ip_addresses=[ip_address(host)],
        port=port,
        hostname="beamer.local.",
        type="_pjlink._tcp.local.",
        name="Beamer._pjlink._tcp.local.",
        properties={},
    )
    context = {"source": "zeroconf"}
    return await hass.config_entries.flow.async_init(DOMAIN, context=context, data=info)


async def test_a_search_goes_out_on_loading_and_every_fifteen_minutes(hass, run, clock):
    projector = await run(PJLinkSimulator(udp=True, name="Hall"))
    await load(hass, clock)
    flow = offers(hass)[projector.host]
    assert flow["context"]["title_placeholders"] == {"name": "Hall", "host": projector.host}
    assert (flow["step_id"], flow["context"]["unique_id"]) == ("confirm", projector.mac)
    await clock.advance(31 * 60)
    assert projector.searches == [HOME] * 3
    assert projector.connections == 1
    assert (await answer(hass, clock, flow))["step_id"] == "confirm"
    assert (await answer(hass, clock, flow, {}))["title"] == "Hall"


async def test_no_password_is_sent_until_the_user_types_one(hass, run, clock, add):
    await add(host=(await run(PJLinkSimulator(password="secret"))).host, password="secret")
    projector = await run(PJLinkSimulator(password="secret", notify=HOME))
    await clock.advance(5)
    flow = offers(hass)[projector.host]
    assert (flow["step_id"], projector.requests, projector.failed_logins) == ("password", [], 0)
    form = await answer(hass, clock, flow, {"password": "typo"})
    assert form["errors"] == {"base": "invalid_auth"}
    assert (await answer(hass, clock, flow, {"password": "secret"}))["type"] == "create_entry"


async def test_a_password_that_was_set_after_the_discovery_is_asked_for(hass, run, clock):
    projector = await run(PJLinkSimulator(udp=True))
    await load(hass, clock)
    projector.password = "secret"
    form = await answer(hass, clock, offers(hass)[projector.host], {})
    assert (form["step_id"], form["errors"]) == ("password", {"base": "password_required"})


async def test_a_nec_found_by_pjlink_search_is_set_up_with_its_own_protocol(hass, run, clock):
    nec = await run(NecSimulator())
    await run(PJLinkSimulator(host=nec.host, udp=True, mac=nec.device.mac))
    await load(hass, clock)
    assert (await answer(hass, clock, offers(hass)[nec.host], {}))["data"]["protocol"] == "nec"


@pytest.mark.parametrize(
    ("answers", "protocol"), [({"password": "Projector"}, "sony_adcp"), ({}, "pjlink")]
)
async def test_a_sony_asks_for_its_adcp_password_although_pjlink_is_open(
    hass, run, clock, answers, protocol
):
    await load(hass, clock)
    sony = await run(AdcpSimulator(password="Projector"))
    await run(PJLinkSimulator("sony_inputs", host=sony.host))
    Announcer(sony.host).sdap(sony.name, sony.serial)
    await clock.advance(5)
    flow = offers(hass)[sony.host]
    assert (flow["step_id"], sony.logins) == ("unlock", [])
    form = await answer(hass, clock, flow, {"password": "typo"})
    assert form["errors"] == {"base": "invalid_auth"}
    assert (await answer(hass, clock, flow, answers))["data"]["protocol"] == protocol


async def test_a_projector_heard_in_every_way_is_probed_and_offered_once(hass, run, clock):
    projector = await run(PJLinkSimulator(udp=True, password="secret"))
    await load(hass, clock)
    announcer = Announcer(projector.host)
    for _ in range(5):
        announcer.sdap("VPL-FHZ65", 1234567)
        announcer.dddp("epson", projector.mac)
        announcer.sddp("jvc", projector.mac)
        await clock.advance(40)
    assert (await zeroconf(hass, projector.host))["reason"] == "already_in_progress"
    assert (list(offers(hass)), projector.connections) == ([projector.host], 1)


async def test_what_is_no_projector_is_neither_probed_nor_offered(hass, run, clock):
    await load(hass, clock)
    device = await run(PJLinkSimulator())
    Announcer(device.host).dddp("global_cache", device.mac)
    Announcer(device.host).sddp("sonos", device.mac)
    Announcer(device.host).send(b"%2ACKN=" + b"x" * 5000, 4352)
    await clock.advance(5)
    assert (offers(hass), device.connections) == ({}, 0)


async def test_a_projector_that_announces_itself_before_it_listens_is_offered_later(
    hass, run, clock
):
    await load(hass, clock)
    announcer = Announcer(free_address())
    announcer.dddp("viewsonic")
    await clock.advance(50)
    assert not offers(hass)
    await run(PJLinkSimulator("class1", host=announcer.host))
    announcer.dddp("viewsonic")
    await clock.advance(5)
    assert list(offers(hass)) == [announcer.host]


async def test_adding_a_projector_by_hand_withdraws_its_discovery(hass, run, clock, add):
    projector, other = [await run(PJLinkSimulator(udp=True, password="secret")) for _ in range(2)]
    await load(hass, clock)
    installed = await add(host=projector.host, password="secret")
    assert list(offers(hass)) == [other.host]
    assert installed.entry.unique_id == projector.mac


async def test_a_discovery_moves_with_its_projector_but_not_with_an_imitator(hass, run, clock):
    projector = await run(PJLinkSimulator(udp=True))
    await load(hass, clock)
    elsewhere = await run(PJLinkSimulator(mac=projector.mac, notify=HOME))
    await clock.advance(100)
    assert list(offers(hass)) == [projector.host]
    await projector.unplug()
    elsewhere.announce(f"%2LKUP={projector.mac}")
    await clock.advance(5)
    assert list(offers(hass)) == [elsewhere.host]


async def test_an_ignored_discovery_stays_ignored_however_it_is_heard(hass, run, clock):
    await load(hass, clock)
    projector = await run(PJLinkSimulator("class1", password="secret"))
    Announcer(projector.host).dddp("viewsonic")
    await clock.advance(5)
    Announcer(projector.host).sdap("VPL-FHZ65", 1234567)
    await clock.advance(5)
    await ignore(hass, offers(hass)[projector.host])

    moved = await run(PJLinkSimulator("class1", password="secret"))
    await clock.advance(3600)
    Announcer(projector.host).sddp("jvc", projector.mac)
    Announcer(moved.host).sdap("VPL-FHZ65", 1234567)
    await clock.advance(5)
    assert (offers(hass), projector.connections, moved.connections) == ({}, 1, 0)


async def test_another_projector_at_an_ignored_address_is_offered(hass, run, clock):
    projector = await run(PJLinkSimulator(udp=True, password="secret"))
    await load(hass, clock)
    await ignore(hass, offers(hass)[projector.host])
    await clock.advance(16 * 60)
    assert not offers(hass)
    projector.mac = "02:00:00:00:00:99"
    await clock.advance(15 * 60)
    assert list(offers(hass)) == [projector.host]


async def test_zeroconf_offers_a_projector_only_if_one_answers(hass, run, clock):
    projector = await run(PJLinkSimulator(port=0, password="secret"))
    assert (await zeroconf(hass, free_address()))["reason"] == "no_projector"
    form = await zeroconf(hass, projector.host, projector.port)
    address = f"{projector.host}:{projector.port}"
    assert form["description_placeholders"] == {"name": "Beamer", "host": address}
    result = await answer(hass, clock, form, {"password": "secret"})
    assert result["data"]["port"] == projector.port
    assert (await zeroconf(hass, projector.host, projector.port))["reason"] == "already_configured"


async def test_a_built_in_entry_is_offered_untouched_and_taken_over(hass, run, clock, monkeypatch):
    projector = await run(PJLinkSimulator(udp=True, password="secret"))
    name_server(monkeypatch, beamer=projector.host)
    data = {"host": "beamer", "port": 4352, "password": "secret"}
    old = MockConfigEntry(domain="pjlink", title="Cinema", data=data)
    old.add_to_hass(hass)
    MockConfigEntry(domain="pjlink", data={"host": "not a host"}).add_to_hass(hass)
    await load(hass, clock)
    await clock.advance(16 * 60)
    ((host, flow),) = offers(hass).items()
    assert (host, flow["step_id"], projector.connections) == ("beamer", "take_over", 0)

    result = await answer(hass, clock, flow, {})
    assert (result["title"], result["description"]) == ("Cinema", "taken_over")
    assert result["data"] == {**data, "protocol": "pjlink", "mac": projector.mac}
    await clock.advance(16 * 60)
    assert (offers(hass), old.data, old.disabled_by) == ({}, data, None)


async def test_a_built_in_entry_with_a_stale_password_asks_for_the_new_one(hass, run, clock):
    projector = await run(PJLinkSimulator(port=0, password="new"))
    data = {"host": projector.host, "port": projector.port, "password": "old"}
    MockConfigEntry(domain="pjlink", data=data).add_to_hass(hass)
    await load(hass, clock)
    (flow,) = offers(hass).values()
    form = await answer(hass, clock, flow, {})
    assert (form["step_id"], form["errors"]) == ("password", {"base": "invalid_auth"})
    await answer(hass, clock, form, {"password": "new"})
    assert entries(hass)[0].data["port"] == projector.port


async def test_a_flood_causes_a_bounded_number_of_probes_flows_and_records(hass, run, clock):
    await load(hass, clock)
    hosts = [f"127.250.{n // 250}.{1 + n % 250}" for n in range(finder.MAX_CANDIDATES + 500)]
    devices = [
        await run(PJLinkSimulator("class1", host=host, password="x")) for host in hosts[:200]
    ]
    chance = random.Random(1)
    for number, host in enumerate(hosts):
        announcer = Announcer(host)
        announcer.send(b"%2LKUP=02" + chance.randbytes(5).hex().encode(), 4352, HOME[0])
        announcer.send(chance.randbytes(60), chance.choice((4352, 53862, 9131, 1902)), HOME[0])
        if number % 50 == 0:
            await clock.advance()
    assert (await zeroconf(hass, hosts[0]))["reason"] == "too_many_discoveries"
    await clock.advance(30)
    assert len(offers(hass)) == limits.MAX_OFFERS
    assert sum(device.connections for device in devices) <= limits.BURST
    assert len(async_get_hub(hass).finder.heard_since(0)) == finder.MAX_CANDIDATES

    # Once the user has cleared the discoveries away, a real projector gets through again.
    for flow in offers(hass).values():
        hass.config_entries.flow.async_abort(flow["flow_id"])
    real = await run(PJLinkSimulator(notify=HOME))
    await clock.advance(5)
    assert list(offers(hass)) == [real.host]


async def test_a_sender_outside_the_enabled_adapters_is_not_probed(hass, run, clock):
    (adapter,) = await network.async_get_adapters(hass)
    adapter["ipv4"] = [{"address": "127.0.0.1", "network_prefix": 24}]
    await load(hass, clock)
    projector = await run(PJLinkSimulator(notify=HOME))
    await clock.advance(5)
    assert (offers(hass), projector.connections) == ({}, 0)


async def test_a_beacon_with_another_make_does_not_spoil_an_advertised_serial_number(
    hass, run, clock
):
    await load(hass, clock)
    sony = await run(AdcpSimulator(password="Projector"))
    Announcer(sony.host).sdap(sony.name, sony.serial)
    await clock.advance(0.001)
    Announcer(sony.host).dddp("optoma")
    await clock.advance(5)
    await ignore(hass, offers(hass)[sony.host])
    await clock.advance(100)
    Announcer(sony.host).sdap(sony.name, sony.serial)
    await clock.advance(5)
    assert not offers(hass)
    (ignored,) = hass.config_entries.async_entries(DOMAIN)
    assert ignored.data["serial_id"] == f"sony_{sony.serial}"


@pytest.mark.parametrize("first_was", ["ignored", "added elsewhere"])
async def test_a_projector_does_not_pass_for_the_one_that_had_its_address(
    hass, run, clock, add, first_was
):
    first = await run(PJLinkSimulator(udp=True))
    await load(hass, clock)
    await first.unplug()
    if first_was == "ignored":
        await ignore(hass, offers(hass)[first.host])
    else:
        await add(host=(await run(PJLinkSimulator(serial=first.serial))).host)
    await clock.advance(100)
    second = await run(PJLinkSimulator(host=first.host, notify=HOME))
    await clock.advance(5)
    assert offers(hass)[first.host]["context"]["unique_id"] == second.mac


async def test_a_mac_that_was_heard_long_ago_is_not_given_to_the_next_projector(hass, run, clock):
    await load(hass, clock)
    announcer = Announcer(free_address())
    announcer.dddp("epson", "02:00:00:00:00:99")
    await clock.advance(3600)
    sony = await run(AdcpSimulator(host=announcer.host, password="Projector"))
    announcer.sdap(sony.name, sony.serial)
    await clock.advance(5)
    assert offers(hass)[sony.host]["context"]["unique_id"] == f"sony_{sony.serial}"


async def test_zeroconf_does_not_disturb_a_projector_that_the_built_in_integration_names(
    hass, run, monkeypatch
):
    projector = await run(PJLinkSimulator())
    name_server(monkeypatch, beamer=projector.host)
    MockConfigEntry(domain="pjlink", data={"host": "beamer", "port": 4352}).add_to_hass(hass)
    form = await zeroconf(hass, projector.host)
    assert (form["step_id"], projector.connections) == ("take_over", 0)


async def test_a_projector_with_both_kinds_of_address_is_offered_by_ipv4(hass, run, clock):
    (adapter,) = await network.async_get_adapters(hass)
    adapter["ipv6"] = [{"address": "::1", "network_prefix": 128}]
    await load(hass, clock)
    by_ipv6 = await run(PJLinkSimulator(host="::1", notify=("::1", 4352)))
    await clock.advance(10)
    by_ipv4 = await run(PJLinkSimulator(mac=by_ipv6.mac, notify=HOME))
    await clock.advance(60)
    assert list(offers(hass)) == [by_ipv4.host]


async def test_a_projector_heard_while_home_assistant_starts_is_offered_once(hass, run, clock):
    hass.set_state(CoreState.not_running)  # Home Assistant then holds discoveries back.
    await load(hass, clock)
    first = await run(PJLinkSimulator(notify=HOME))
    await run(PJLinkSimulator(serial=first.serial, notify=HOME))
    await clock.advance(5)
    assert not offers(hass)
    await hass.async_start()
    await clock.advance(5)
    assert len(offers(hass)) == 1


async def test_a_discovery_that_has_gone_can_still_be_ignored(hass, run, clock):
    projector = await run(PJLinkSimulator(udp=True))
    await load(hass, clock)
    flow = offers(hass)[projector.host]
    hass.config_entries.flow.async_abort(flow["flow_id"])
    await ignore(hass, flow)
    await clock.advance(16 * 60)
    assert not offers(hass)
