"""Discovery across a cable, in one real Home Assistant that the tests share.

Discovery remembers what it has heard. So each test has addresses of its own, and adds every
projector that it is offered, which keeps those out of the next test's search.
"""

import asyncio
from contextlib import ExitStack

import ifaddr
import pytest
import pytest_socket

from tests.harness.client import FLOWS, Client, eventually
from tests.harness.home_assistant import PYTHON, RealHomeAssistant
from tests.harness.namespaces import NamespacesUnavailable, private_network
from tests.harness.prerequisites import unavailable
from tests.simulator.beacons import Announcer, SddpResponder
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.sony import AdcpSimulator

# Regular polls are then too rare to explain what a test sees.
RARELY = {"scan_interval": 300}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The network and the process. They outlive each test's event loop, so they have their own."""
    if not PYTHON.exists():
        unavailable("the real Home Assistant is not installed; run scripts/setup")
    pytest_socket._remove_restrictions()
    with ExitStack() as stack:
        try:
            network = stack.enter_context(private_network())
        except NamespacesUnavailable as error:
            unavailable(str(error))
        server = RealHomeAssistant(tmp_path_factory.mktemp("home"), namespace=network.home)
        runner = stack.enter_context(asyncio.Runner(loop_factory=asyncio.SelectorEventLoop))
        stack.callback(server.assert_clean_log)
        stack.callback(lambda: runner.run(server.stop()))
        runner.run(start_listening(server))
        yield network, server


async def start_listening(server):
    """A custom integration hears nothing before its first search or its first projector."""
    await server.start()
    await search(server)
    await server.disconnect()


@pytest.fixture
def network(site, monkeypatch):
    # Home Assistant's test plug-in makes up an adapter, but the simulators need the true ones.
    monkeypatch.setattr(ifaddr, "get_adapters", ifaddr._posix.get_adapters)
    with site[0].projectors.entered():
        yield site[0]


@pytest.fixture
async def home(site, network, run):
    """A client of the shared Home Assistant, which is left without entries or discoveries."""
    server, client = site[1], Client()
    await client.connect(server.url, server.token, network.home.socket)
    yield client
    print(server.log())  # noqa: T201 - shown if the test fails
    for entry in await client.entries():
        await client.request("DELETE", f"/api/config/config_entries/entry/{entry['entry_id']}")
    for flow in await client.discovered_flows():
        await client.request("DELETE", f"{FLOWS}/{flow['flow_id']}")
    await client.disconnect()


async def search(home):
    return await home.configure_flow(await home.start_flow(), {"next_step_id": "search"})


def listed(form):
    return [item["value"] for item in form["data_schema"][0]["selector"]["select"]["options"]]


async def offered(home):
    flows = await home.discovered_flows()
    return [(flow["context"]["title_placeholders"]["host"], flow) for flow in flows]


async def only_offer(home, host):
    """Wait for the discovery at this address, and check that there is no other."""
    offers = await eventually(lambda: offered(home), lambda found: host in dict(found), timeout=60)
    assert [address for address, _ in offers] == [host]
    return offers[0][1]


async def stored(home, entry):
    """Return an entry's host and protocol, as its reconfiguration form shows them."""
    form = await home.start_flow(entry_id=entry["entry_id"])
    await home.request("DELETE", f"{FLOWS}/{form['flow_id']}")
    shown = {
        f["name"]: f.get("description", {}).get("suggested_value") for f in form["data_schema"]
    }
    return shown["host"], shown["protocol"]


async def accept(home, flow, **answers):
    result = await home.configure_flow(flow, answers)
    assert result["type"] == "create_entry", result
    return result["result"]


async def test_a_search_by_broadcast_finds_a_slow_projector_and_a_nec(network, home, run):
    slow_host, nec_host = map(network.projectors.add_address, (10, 11))
    slow = await run(PJLinkSimulator(host=slow_host, udp=True, search_delay=8))
    slow.search_reply_port = 4352
    nec = await run(NecSimulator(host=nec_host))
    await run(PJLinkSimulator(host=nec_host, udp=True, mac=nec.device.mac))

    form = await search(home)
    assert listed(form) == [slow_host, nec_host]
    assert set(slow.searches) == {(network.home.address, 4352)}
    entry = await accept(home, form, projectors=[nec_host])
    assert await stored(home, entry) == (nec_host, "nec")
    flow = await only_offer(home, slow_host)
    assert flow["context"]["unique_id"] == slow.mac
    assert await stored(home, await accept(home, flow)) == (slow_host, "pjlink")


async def test_a_search_of_all_ipv6_nodes_finds_a_projector_that_then_notifies(network, home, run):
    near, far = network.home, network.projectors
    notify = (near.link_local, 4352, 0, far.index)
    host = f"{far.link_local}%{far.interface}"
    projector = await run(PJLinkSimulator(host=host, udp=True, name="Six", state="on"))

    address = f"{far.link_local}%{near.interface}"
    assert listed(await search(home)) == [address]
    entry = await accept(home, await only_offer(home, address))
    assert await stored(home, entry) == (address, "pjlink")

    await home.set_options(entry["entry_id"], RARELY)
    await home.wait_for_state("media_player.six", "on", source="Computer")
    projector.notify = notify
    projector.switch_input("32")
    await home.wait_for_state("media_player.six", source="HDMI 2")


async def test_a_sony_advertisement_offers_the_projector(network, home, run):
    host = network.projectors.add_address(20)
    sony = await run(AdcpSimulator(host=host, password="Projector"))
    Announcer(host).sdap(sony.name, sony.serial)
    flow = await only_offer(home, host)
    assert flow["context"]["title_placeholders"]["name"] == "Sony VPL-VW295ES"
    assert (flow["step_id"], sony.logins) == ("password", [])
    entry = await accept(home, flow, password="Projector")
    assert await stored(home, entry) == (host, "sony_adcp")


async def test_an_amx_beacon_offers_a_projector_and_nothing_else(network, home, run):
    # The stranger would pass for a projector, if it were asked.
    stranger, projector = [
        await run(PJLinkSimulator("class1", host=network.projectors.add_address(number)))
        for number in (30, 31)
    ]
    Announcer(stranger.host).dddp("global_cache", stranger.mac)
    Announcer(projector.host).dddp("epson", projector.mac)
    flow = await only_offer(home, projector.host)
    assert flow["context"]["unique_id"] == projector.mac
    assert await stored(home, await accept(home, flow)) == (projector.host, "pjlink")
    assert (await offered(home), stranger.connections) == ([], 0)


async def test_control4_announcements_and_search_replies_offer_projectors(network, home, run):
    loud, quiet = [
        await run(PJLinkSimulator("class1", host=network.projectors.add_address(number)))
        for number in (40, 41)
    ]
    await run(SddpResponder(quiet.host, "epson", quiet.mac))
    Announcer(loud.host).sddp("jvc", loud.mac)
    await accept(home, await only_offer(home, loud.host))
    assert listed(await search(home)) == [quiet.host]
    flow = await only_offer(home, quiet.host)
    assert flow["context"]["unique_id"] == quiet.mac
    await accept(home, flow)


async def test_a_scan_finds_projectors_that_announce_nothing(network, home, run):
    hosts = [network.projectors.add_address(number) for number in (50, 51)]
    hidden = [
        await run(PJLinkSimulator("class1", host=hosts[0])),
        await run(NecSimulator(host=hosts[1])),
    ]
    menu = await search(home)
    assert (menu["step_id"], [p.connections for p in hidden]) == ("nothing_found", [0, 0])

    form = await home.configure_flow(menu, {"next_step_id": "scan"})
    subnet = form["data_schema"][0]["description"]["suggested_value"]
    assert subnet == str(network.subnet)
    form = await home.configure_flow(form, {"subnet": subnet})
    assert listed(form) == hosts
    assert (await home.configure_flow(form, {}))["reason"] == "added"
    added = {await stored(home, entry) for entry in await home.entries()}
    assert added == {(hosts[0], "pjlink"), (hosts[1], "nec")}


async def test_a_projector_that_announces_itself_in_every_way_is_offered_once(network, home, run):
    far = network.projectors
    host = far.add_address(60)
    far.run("ip", "address", "add", "fe80::60/64", "dev", far.interface, "nodad")
    sony = await run(AdcpSimulator(host=host))
    both = [
        await run(PJLinkSimulator(host=address, udp=True, mac=sony.mac))
        for address in (host, f"fe80::60%{far.interface}")
    ]
    announcer = await run(SddpResponder(host, "jvc", sony.mac))
    announcer.sdap(sony.name, sony.serial)
    announcer.dddp("epson", sony.mac)
    announcer.sddp("jvc", sony.mac)

    form = await search(home)
    assert all(heard.searches for heard in (*both, announcer))
    assert listed(form) == [host]
    form = await home.configure_flow(form, {"scan": True})
    form = await home.configure_flow(form, {"subnet": f"{host}/28"})
    assert listed(form) == [host]
    await only_offer(home, host)
    entry = await accept(home, form)
    assert (await stored(home, entry), await offered(home)) == ((host, "sony_adcp"), [])


async def test_notifications_change_the_state_without_waiting_for_a_poll(network, home, run):
    host, notify = network.projectors.add_address(70), (network.home.address, 4352)
    projector = await run(PJLinkSimulator(host=host, notify=notify, name="Hall", state="on"))
    entry = await accept(home, await only_offer(home, host))
    await home.set_options(entry["entry_id"], RARELY)
    await home.wait_for_state("media_player.hall", "on", source="Computer")

    projector.switch_input("32")
    await home.wait_for_state("media_player.hall", source="HDMI 2")
    projector.set_errors("000010")
    await home.wait_for_state("binary_sensor.hall_problem", "on")
    projector.power.turn_off()
    await home.wait_for_state("sensor.hall_power_status", "cooling_down")


async def test_a_new_address_is_followed_but_a_forged_one_is_not(network, home, run):
    old, forged, new = map(network.projectors.add_address, (80, 81, 82))
    notify = (network.home.address, 4352)
    projector = await run(
        PJLinkSimulator(host=old, notify=notify, name="Lab", password="secret", state="on")
    )
    entry = await accept(home, await only_offer(home, old), password="secret")
    await home.set_options(entry["entry_id"], RARELY)
    await home.wait_for_state("media_player.lab", "on")

    forger = await run(
        PJLinkSimulator(host=forged, notify=notify, mac=projector.mac, serial=projector.serial)
    )
    before = projector.connections

    async def checks():
        return projector.connections - before

    # The claim is tested by two polls of the old address.
    await eventually(checks, lambda count: count >= 2)
    assert (await stored(home, entry), forger.connections) == ((old, "pjlink"), 0)
    await forger.stop()

    await projector.unplug()
    network.projectors.remove_address(old)
    projector.host = new
    projector.power.force("standby")
    await projector.start()
    await home.wait_for_state("media_player.lab", "off", timeout=120)
    assert (await stored(home, entry), await offered(home)) == ((new, "pjlink"), [])


async def test_forty_are_added_in_one_pass_and_the_two_that_refuse_are_named(network, home, run):
    fleet = [
        await run(
            PJLinkSimulator(
                host=network.projectors.add_address(100 + number),
                name=f"Room {number}",
                password="other" if number in (7, 23) else "school",
                udp=True,
                search_delay=number / 5,
                max_connections=1,
            )
        )
        for number in range(40)
    ]
    odd = [fleet[7], fleet[23]]
    form = await search(home)
    assert listed(form) == [projector.host for projector in fleet]

    form = await home.configure_flow(form, {"password": "school"}, timeout=240)
    report = form["description_placeholders"]
    assert (report["added"], report["failed"]) == ("38", "2")
    assert listed(form) == [projector.host for projector in odd]
    assert all(text in report["details"] for text in (*listed(form), "refused the password"))
    assert [projector.failed_logins for projector in odd] == [1, 1]
    entries = {(entry["title"], entry["state"]) for entry in await home.entries()}
    assert entries == {(projector.name, "loaded") for projector in fleet if projector not in odd}

    result = await home.configure_flow(form, {"password": "other"})
    assert (result["description_placeholders"]["added"], await offered(home)) == ("40", [])
