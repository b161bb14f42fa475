"""Following a projector to a new address, and not following an imitator."""

from homeassistant.components import network
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
import pytest

from tests.harness.installed import DOMAIN
from tests.simulator.base import free_address
from tests.simulator.beacons import Announcer
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.sony import AdcpSimulator

from .discovery_tools import (
    HOME,
    name_server,
    offers,
    own_loopback,  # noqa: F401
)


async def lease(hass, host, mac):
    info = DhcpServiceInfo(ip=host, hostname="beamer", macaddress=mac.replace(":", ""))
    result = await hass.config_entries.flow.async_init(
        DOMAIN, context={"source": "dhcp"}, data=info
    )
    assert result["reason"] == "already_configured"


async def move(projector, host=None):
    await projector.unplug()
    projector.host = host or free_address()
    await projector.start()


@pytest.fixture
async def projector(run):
    return await run(PJLinkSimulator(udp=True, notify=HOME, password="secret", state="on"))


@pytest.fixture
async def installed(projector, add, clock):
    installed = await add(host=projector.host, password="secret")
    await clock.advance(5)
    assert installed.entry.unique_id == projector.mac
    return installed


async def test_one_announcement_from_a_new_address_is_followed(hass, projector, installed, clock):
    await move(projector)
    await clock.advance(40)
    assert (installed.entry.data["host"], installed.state()) == (projector.host, "on")
    assert not offers(hass)
    projector.power.force("standby")
    await clock.advance(1)
    assert installed.state() == "off"


async def test_a_forged_announcement_moves_nothing_and_gets_no_connection(
    hass, run, projector, installed, clock
):
    forger = await run(PJLinkSimulator(mac=projector.mac, serial=projector.serial, notify=HOME))
    for _ in range(20):
        forger.announce(f"%2LKUP={projector.mac}")
        await lease(hass, forger.host, projector.mac)
        await clock.advance(30)
    await clock.advance(200)
    await projector.unplug()
    await clock.advance(200)
    assert (installed.entry.data["host"], forger.connections) == (projector.host, 0)
    assert not offers(hass)


async def test_a_silent_projector_is_not_exchanged_for_one_with_another_identity(
    run, projector, installed, clock
):
    await projector.unplug()
    other = await run(PJLinkSimulator(mac=projector.mac, notify=HOME))
    await clock.advance(300)
    assert (installed.entry.data["host"], other.connections) == (projector.host, 1)


async def test_an_address_that_refuses_the_password_gets_it_once(run, projector, installed, clock):
    await projector.unplug()
    other = await run(PJLinkSimulator(mac=projector.mac, notify=HOME, password="other"))
    for _ in range(10):
        await clock.advance(60)
        other.announce(f"%2LKUP={projector.mac}")
    assert (installed.entry.data["host"], other.failed_logins) == (projector.host, 1)


async def test_many_forged_addresses_cause_few_probes_and_do_not_hide_the_true_one(
    run, projector, installed, clock
):
    await projector.unplug()
    forgers = [await run(PJLinkSimulator(mac=projector.mac, notify=HOME)) for _ in range(30)]
    await clock.advance(300)
    assert sum(forger.connections for forger in forgers) == 4
    await move(projector)
    await clock.advance(40)
    assert installed.entry.data["host"] == projector.host


async def test_another_entrys_address_is_never_taken(hass, run, add, projector, installed, clock):
    twin = await run(PJLinkSimulator("class1"))
    await add(host=twin.host)
    await projector.unplug()
    await lease(hass, twin.host, projector.mac)
    await clock.advance(300)
    assert installed.entry.data["host"] == projector.host


@pytest.mark.parametrize(("name", "followed"), [("Projector", True), ("Another", False)])
async def test_a_lease_is_followed_once_a_class_1_projector_has_booted(
    hass, run, add, clock, name, followed
):
    projector = await run(PJLinkSimulator("class1"))
    installed = await add(host=projector.host)
    Announcer(projector.host).dddp("epson", projector.mac)
    await clock.advance(1)
    await projector.unplug()
    await clock.advance(100)
    host, projector.name = free_address(), name
    await lease(hass, host, projector.mac)
    await clock.advance(50)
    await move(projector, host)
    await clock.advance(60)
    assert (installed.entry.data["host"] == host) is followed


async def test_a_lease_for_an_unknown_or_unmoved_projector_changes_nothing(
    hass, projector, installed, clock
):
    await lease(hass, free_address(), "02:00:00:00:00:99")
    await lease(hass, projector.host, projector.mac)
    await clock.advance(200)
    assert (installed.entry.data["host"], offers(hass)) == (projector.host, {})


async def test_a_sony_is_followed_by_the_serial_number_that_it_advertises(hass, run, add, clock):
    sony = await run(AdcpSimulator(password="Projector"))
    installed = await add(host=sony.host, password="Projector")
    await move(sony)
    Announcer(sony.host).sdap(sony.name, sony.serial)
    await clock.advance(60)
    assert (installed.entry.data["host"], offers(hass)) == (sony.host, {})


async def test_typing_the_new_address_of_a_lost_projector_moves_its_entry(run, add, submit, clock):
    projector = await run(PJLinkSimulator())
    installed = await add(host=projector.host)
    await move(projector)
    await clock.advance(60)
    assert (await submit(host=projector.host))["reason"] == "already_configured"
    await clock.advance(10)
    assert installed.entry.data["host"] == projector.host


async def test_a_host_name_is_kept_and_looked_up_again(run, add, clock, monkeypatch, projector):
    names = name_server(monkeypatch, beamer=projector.host)
    installed = await add(host="beamer", password="secret")
    await clock.advance(5)
    await projector.unplug()
    await clock.advance(300)
    names["beamer"] = host = free_address()
    await move(projector, host)
    await clock.advance(2)
    assert (installed.entry.data["host"], installed.state()) == ("beamer", "on")
    projector.power.force("standby")
    await clock.advance(1.5)
    assert installed.state() == "off"


async def test_a_projector_on_another_vlan_is_followed_within_its_own_subnet(hass, run, add, clock):
    (adapter,) = await network.async_get_adapters(hass)
    adapter["ipv4"] = [{"address": "127.0.0.1", "network_prefix": 24}]
    projector = await run(PJLinkSimulator(notify=HOME))
    installed = await add(host=projector.host)
    old = projector.host
    projector.announce(f"%2LKUP={projector.mac}")
    await clock.advance(5)

    first, second, *_ = old.split(".")
    await move(projector, f"{first}.{int(second) ^ 1 or 2}.0.253")
    before = projector.connections
    await clock.advance(200)
    assert (installed.entry.data["host"], projector.connections) == (old, before)

    await move(projector, f"{old.rpartition('.')[0]}.253")
    await clock.advance(40)
    assert installed.entry.data["host"] == projector.host


@pytest.mark.parametrize("seconds", [20, 118])
async def test_a_move_soon_after_a_forged_announcement_is_followed_without_regular_polls(
    run, projector, installed, clock, seconds
):
    await installed.set_options(scan_interval=300)
    await run(PJLinkSimulator(mac=projector.mac, notify=HOME))
    await clock.advance(seconds)
    await move(projector)
    await clock.advance(20)
    assert installed.entry.data["host"] == projector.host


async def test_an_address_where_nothing_listens_is_given_up(run, projector, installed, hass, clock):
    await projector.unplug()
    host = free_address()
    await lease(hass, host, projector.mac)
    await clock.advance(300)
    latecomer = await run(PJLinkSimulator(host=host, serial=projector.serial))
    await clock.advance(300)
    assert (installed.entry.data["host"], latecomer.connections) == (projector.host, 0)


async def test_a_projector_that_answers_again_ends_the_checks(run, projector, installed, clock):
    await projector.unplug()
    await clock.advance(100)
    twin = {"mac": projector.mac, "serial": projector.serial, "notify": HOME, "delay": 0.4}
    first, second = [await run(PJLinkSimulator(**twin)) for _ in range(2)]
    await clock.until(lambda: second.connections)
    await projector.start()
    await clock.advance(300)
    assert (installed.entry.data["host"], first.connections) == (projector.host, 0)


async def test_a_name_that_still_answers_is_not_given_up(run, add, clock, monkeypatch, projector):
    name_server(monkeypatch, beamer=projector.host)
    installed = await add(host="beamer", password="secret")
    await clock.advance(5)
    forger = await run(PJLinkSimulator(mac=projector.mac, serial=projector.serial, notify=HOME))
    await clock.advance(200)
    assert (installed.entry.data["host"], forger.connections) == ("beamer", 0)
