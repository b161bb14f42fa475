"""The harness itself: a real Home Assistant, and a private network that nothing leaves."""

import asyncio
from contextlib import suppress
from pathlib import Path
import socket
import sys

import pytest

from tests.harness.browser import browser_page, log_in
from tests.harness.client import ApiError
from tests.harness.home_assistant import RealHomeAssistant, StartError, complaints
from tests.harness.namespaces import private_network
from tests.harness.prerequisites import require_program

LAMP = "input_boolean.lamp"
LAMP_YAML = "input_boolean:\n  lamp:\n"
ROUTER_SOLICITATION = 133
SOLICITED_NODE_PREFIX = socket.inet_pton(socket.AF_INET6, "ff02::1:ff00:0")[:13]


async def test_home_assistant_is_driven_through_its_apis_and_restarts(start_home_assistant):
    home = await start_home_assistant(yaml=LAMP_YAML, custom_components=None)
    assert (await home.command("get_config"))["version"] == "2026.12.2"
    adapters = (await home.command("network"))["adapters"]
    assert [adapter["name"] for adapter in adapters if adapter["enabled"]] == home.adapters

    changes = await home.events("state_changed")
    await home.call_service("input_boolean", "turn_on", entity_id=LAMP)
    await home.wait_for_state(LAMP, "on", editable=False)
    while (await asyncio.wait_for(changes.get(), 10))["data"]["entity_id"] != LAMP:
        pass
    assert await home.state("light.missing") is None
    with pytest.raises(ApiError, match="not_found"):
        await home.call_service("input_boolean", "levitate")
    with pytest.raises(TimeoutError, match=r"last saw .*'state': 'on'"):
        await home.wait_for_state(LAMP, "off", timeout=0)

    created = await home.configure_flow(await home.start_flow("uptime"), {})
    entry_id = created["result"]["entry_id"]
    await home.wait_for_state("sensor.uptime")
    assert [entity["entity_id"] for entity in await home.entities(entry_id)] == ["sensor.uptime"]
    assert len(await home.devices(entry_id)) == 1

    await home.restart()
    assert (await home.states())[LAMP]["state"] == "on"
    assert [entry["entry_id"] for entry in await home.entries("uptime")] == [entry_id]

    await home.kill()
    assert not home.running
    with pytest.raises(ConnectionError):
        await home.states()


async def test_a_taken_port_or_a_missing_adapter_stops_the_start(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        home = RealHomeAssistant(tmp_path, port=server.getsockname()[1])
        with pytest.raises(StartError, match="Cannot use port"):
            await home.start()
    with pytest.raises(StartError, match="No such network adapter: absent0"):
        await RealHomeAssistant(tmp_path, adapters=["absent0"]).start()


@pytest.mark.parametrize(
    ("record", "counts"),
    [
        ("Detected blocking call to open by custom integration 'projector_control'", True),
        ("The deprecated constant X was used from projector_control", True),
        ("Error\nTraceback (most recent call last):\n  File projector_control/sensor.py", True),
        ("Error\nTraceback (most recent call last):\n  File turbojpeg.py", False),
        ("We found a custom integration projector_control which has not been tested", False),
    ],
)
def test_only_complaints_about_us_count(record, counts):
    log = f"2026-12-21 10:00:00.000 {record}\n2026-12-21 10:00:01.000 projector_control is fine\n"
    assert bool(complaints(log)) is counts


def test_a_missing_program_skips_except_in_ci(monkeypatch):
    monkeypatch.delenv("CI", raising=False)
    with pytest.raises(pytest.skip.Exception, match="not installed"):
        require_program("no-such-program")
    monkeypatch.setenv("CI", "true")
    with pytest.raises(pytest.fail.Exception, match="not installed"):
        require_program("no-such-program")


@pytest.mark.parametrize("target", ["198.51.100.255", "255.255.255.255", "239.255.250.250"])
def test_broadcast_and_multicast_cross_the_cable(network, target):
    with socket.socket(type=socket.SOCK_DGRAM) as listener, network.home.socket() as sender:
        listener.settimeout(5)
        listener.bind(("", 4352))
        membership = socket.inet_aton("239.255.250.250") + socket.inet_aton("0.0.0.0")
        listener.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        sender.sendto(b"hello", (target, 4352))
        data, (source, _) = listener.recvfrom(64)
    assert (data, source) == (b"hello", network.home.address)


def test_all_ipv6_nodes_are_reached_at_once_and_can_reply(network):
    with (
        network.projectors.socket(socket.AF_INET6) as listener,
        network.home.socket(socket.AF_INET6) as sender,
    ):
        listener.settimeout(5)
        sender.settimeout(5)
        listener.bind(("::", 4352))
        sender.sendto(b"hello", ("ff02::1", 4352, 0, network.home.index))
        _, source = listener.recvfrom(64)
        listener.sendto(b"here", source)
        data, (replier, *_) = sender.recvfrom(64)
    assert (source[0], replier, data) == ("fe80::1", "fe80::2", b"here")


def test_the_cable_can_be_pulled_and_a_further_address_is_reached_after(network):
    address = network.projectors.add_address(20)
    network.projectors.set_link(up=False)
    assert "NO-CARRIER" in network.home.run("ip", "link", "show", network.home.interface)
    network.projectors.set_link(up=True)
    with socket.create_server((address, 4352)):
        connect = f"import socket; socket.create_connection(('{address}', 4352), 10)"
        network.home.run(sys.executable, "-c", connect)


def test_a_network_leaves_nothing_behind(network):
    def held():
        links = (path.resolve() for path in Path("/proc/self/fd").iterdir())
        return sorted(link.name for link in links if link.name.startswith("net:"))

    before = held(), socket.if_nameindex()
    with pytest.raises(KeyError), private_network() as other, other.home.entered():
        raise KeyError
    assert (held(), socket.if_nameindex()) == before


def is_kernel_chatter(frame):
    """Any IPv6 interface asks for routers, and reports the group of its own address."""
    destination = frame[:6].hex()
    if destination == "333300000002":
        return frame[54] == ROUTER_SOLICITATION
    groups = {frame[start : start + 13] for start in range(74, len(frame), 20)}
    return destination == "333300000016" and groups == {SOLICITED_NODE_PREFIX}


def frames_seen(tap):
    frames = []
    with suppress(BlockingIOError):
        while True:
            frames.append(tap.recv(2048))
    return [frame for frame in frames if not is_kernel_chatter(frame)]


async def test_nothing_leaves_home_assistant_while_its_interface_is_used(
    network, start_home_assistant
):
    with network.home.socket(socket.AF_PACKET, socket.SOCK_RAW) as tap:
        tap.bind((network.home.interface, socket.ETH_P_ALL))
        tap.setblocking(False)

        yaml = "usb:\nconversation:\nrecorder:\nhistory:\nlogbook:\n"
        home = await start_home_assistant(namespace=network.home, adapters=["lo"], yaml=yaml)
        loaded = set((await home.command("get_config"))["components"])
        assert {"frontend", "usb", "conversation", "recorder", "history"} <= loaded
        assert not {"zeroconf", "ssdp", "dhcp", "cloud"} & loaded
        with pytest.raises(ApiError, match="404"):  # A logo that it would fetch from the internet.
            await home.request("GET", "/api/brands/integration/pjlink/icon.png")
        with network.home.entered():
            async with browser_page() as page:
                await log_in(page, home.url, home.username, home.password)
                await page.goto(f"{home.url}/config/integrations/dashboard")
                await page.locator("ha-integration-card").first.wait_for()
        await home.stop()
        assert frames_seen(tap) == []

        with network.home.socket() as sender:
            sender.sendto(b"the tap works", (network.projectors.address, 9))
        assert frames_seen(tap)
