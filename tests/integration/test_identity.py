"""An address is not a projector."""

from contextlib import suppress
from ipaddress import ip_address

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo
from homeassistant.setup import async_setup_component
import pytest

from tests.harness.installed import DOMAIN
from tests.simulator.base import free_address
from tests.simulator.epson import EpsonSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.serial_line import SerialLine
from tests.simulator.sony import AdcpSimulator

from .discovery_tools import answer, own_loopback  # noqa: F401
from .test_discovery_follow import lease, move


def notices(hass):
    return sorted(
        i.translation_key for (d, _), i in ir.async_get(hass).issues.items() if d == DOMAIN
    )


async def swap(clock, first, second, gap=0):
    for simulator in (first, second):
        await simulator.unplug()
    await clock.advance(60)
    first.host, second.host = second.host, first.host
    await first.start()
    await clock.advance(gap)
    await second.start()


PAIRS = {
    "class 2": lambda n: ("pjlink", PJLinkSimulator(state="on")),
    "class 1": lambda n: ("pjlink", PJLinkSimulator("class1", name=f"Room {n}", state="on")),
    "passwords": lambda n: ("pjlink", PJLinkSimulator(state="on", password=f"pw{n}", udp=True)),
    "sony": lambda n: ("sony_adcp", AdcpSimulator(state="on")),
}


@pytest.mark.parametrize("gap", [0, 200])
@pytest.mark.parametrize("kind", PAIRS)
async def test_two_projectors_that_swap_addresses_each_find_their_entry(
    hass, run, add, clock, kind, gap
):
    simulators, rooms = [], []
    for number in range(2):
        protocol, simulator = PAIRS[kind](number)
        simulators.append(await run(simulator))
        login = {"password": simulator.password} if simulator.password else {}
        rooms.append(await add(host=simulator.host, protocol=protocol, **login))
    await clock.advance(15)
    await swap(clock, *simulators, gap)
    if kind == "passwords" and gap:
        simulators[1].notify = ("127.0.0.1", 4352)
        simulators[1].announce(f"%2LKUP={simulators[1].mac}")
    await clock.advance(180)
    assert [room.entry.data["host"] for room in rooms] == [s.host for s in simulators]
    await rooms[0].call("media_player", "turn_off")
    await clock.advance(100)
    assert [simulator.power.state == "on" for simulator in simulators] == [False, True]
    assert notices(hass) == []
    assert not hass.config_entries.flow.async_progress_by_handler(DOMAIN)


@pytest.mark.parametrize("stopped", [False, True], ids=["running", "while stopped"])
@pytest.mark.parametrize("kind", ["class 2", "class 1", "sony"])
async def test_three_projectors_that_pass_their_addresses_round_each_find_their_entry(
    hass, run, add, clock, kind, stopped
):
    simulators, rooms = [], []
    for number in range(3):
        protocol, simulator = PAIRS[kind](number)
        simulators.append(await run(simulator))
        login = {"password": simulator.password} if simulator.password else {}
        rooms.append(await add(host=simulator.host, protocol=protocol, **login))
    await clock.advance(15)
    for room in rooms if stopped else ():
        await hass.config_entries.async_unload(room.entry.entry_id)
    hosts = [simulator.host for simulator in simulators]
    for simulator in simulators:
        await simulator.unplug()
    await clock.advance(60)
    for simulator, host in zip(simulators, hosts[1:] + hosts[:1], strict=True):
        simulator.host = host
        await simulator.start()
    for room in rooms if stopped else ():
        await hass.config_entries.async_setup(room.entry.entry_id)
    with suppress(HomeAssistantError):
        await rooms[0].call("media_player", "turn_off")
    await clock.advance(180)
    assert [room.entry.data["host"] for room in rooms] == [s.host for s in simulators]
    await rooms[0].call("media_player", "turn_off")
    await clock.advance(100)
    assert [simulator.power.state == "on" for simulator in simulators] == [False, True, True]
    assert notices(hass) == []


async def test_off_for_one_room_never_darkens_the_other(hass, run, add, clock):
    a, b = [await run(PJLinkSimulator(state="on")) for _ in range(2)]
    room_a, room_b = [await add(host=s.host, protocol="pjlink") for s in (a, b)]
    await hass.config_entries.async_set_disabled_by(room_b.entry.entry_id, ConfigEntryDisabler.USER)
    for simulator in (a, b):
        await simulator.unplug()
    await clock.advance(12)
    b.host = a.host
    await b.start()
    with suppress(HomeAssistantError):
        await room_a.call("media_player", "turn_off")
    await clock.advance(600)
    assert (b.power.state, room_a.state(), notices(hass)) == (
        "on",
        "unavailable",
        ["address_taken"],
    )

    await hass.config_entries.async_remove(room_b.entry.entry_id)
    await clock.advance(100)
    assert (room_a.state(), notices(hass)) == ("on", ["spare_adopted"])


async def test_two_serial_adapters_that_swap_names_each_find_their_entry(hass, run, add, clock):
    units = [AdcpSimulator(state="on") for _ in range(2)]
    lines = [await run(SerialLine(unit.serve_serial)) for unit in units]
    rooms = [await add("serial", device=line.path, protocol="sony_adcp") for line in lines]
    for line in lines:
        await line.unplug()
    await clock.advance(40)
    lines[0].path, lines[1].path = lines[1].path, lines[0].path
    for line in lines:
        await line.start()
    await clock.advance(90)
    assert [room.entry.data["device"] for room in rooms] == [line.path for line in lines]
    assert ([room.state() for room in rooms], notices(hass)) == (["on", "on"], [])
    for line in lines:  # Each has its name in the other's folder.
        await line.unplug()


async def test_a_spare_is_adopted_and_the_repaired_unit_can_go_elsewhere(
    hass, hass_storage, run, add, clock
):
    old = await run(PJLinkSimulator(state="on", lamps=[2990], mac="02:00:00:00:00:0a"))
    room = await add(host=old.host, protocol="pjlink", options={"rated_light_hours": 3000})
    await lease(hass, old.host, old.mac)
    entities, device = {n: r.id for n, r in room.entities.items()}, room.device.id
    assert notices(hass) == ["lamp_due_with_part"]
    await old.unplug()
    await clock.advance(60)
    spare = await run(PJLinkSimulator(host=old.host, state="on", lamps=[30]))
    await clock.advance(60)

    assert (room.state(), room.state("sensor.light_life")) == ("on", "99")
    assert (room.device.id, room.device.serial_number) == (device, spare.serial)
    assert room.entry.unique_id == f"simulated_{spare.serial.casefold()}"
    assert {name: row.id for name, row in room.entities.items()} == entities
    assert notices(hass) == ["spare_adopted"]
    await move(old)
    assert (await add(host=old.host, protocol="pjlink")).device.serial_number == old.serial


async def test_a_spare_of_another_model_brings_its_own_inputs(hass, run, add, clock):
    old = await run(PJLinkSimulator(state="on"))
    room = await add(host=old.host, protocol="pjlink")
    sources = room.attributes()["source_list"]
    await old.unplug()
    await clock.advance(60)
    spare = await run(PJLinkSimulator("class1", host=old.host, name="Spare", state="on"))
    await clock.advance(120)
    assert (room.state(), notices(hass)) == ("on", ["spare_adopted"])
    assert room.device.serial_number is None
    assert room.attributes()["source_list"] != sources
    await room.call("media_player", "turn_off")
    await clock.advance(100)
    assert spare.power.state != "on"


async def test_a_stranger_is_not_adopted_while_the_entrys_own_can_be_found(hass, run, add, clock):
    own = await run(PJLinkSimulator(state="on", udp=True))
    room = await add(host=own.host, protocol="pjlink")
    await clock.advance(20)
    await own.unplug()
    await clock.advance(30)
    await run(PJLinkSimulator(host=own.host))
    await move(own)
    await clock.advance(120)
    assert (room.entry.data["host"], room.device.serial_number) == (own.host, own.serial)
    assert notices(hass) == []


async def test_a_spare_with_another_password_is_adopted_on_the_users_word(hass, run, add, clock):
    old = await run(PJLinkSimulator(state="on", password="old"))
    room = await add(host=old.host, protocol="pjlink", password="old")
    await old.unplug()
    spare = await run(PJLinkSimulator(host=old.host, state="on", password="new"))
    await clock.advance(30)
    (flow,) = hass.config_entries.flow.async_progress_by_handler(DOMAIN)
    form = await answer(hass, clock, flow, {"password": "new"})
    assert form["errors"] == {"base": "wrong_projector"}
    assert (await answer(hass, clock, form, {"password": "new"}))["reason"] == "reauth_successful"
    await clock.advance(5)
    assert (room.state(), room.device.serial_number) == ("on", spare.serial)


@pytest.fixture
async def announced(hass, run, add, clock):
    """An Epson, whose password travels in clear, that is silent and is announced elsewhere."""
    assert await async_setup_component(hass, "repairs", {})
    epson = await run(EpsonSimulator(state="on", password="monitor"))
    room = await add(host=epson.host, protocol="epson", password="monitor")
    await lease(hass, epson.host, mac := "02:00:00:00:00:0b")
    room.entry.runtime_data.learn_mac(mac)
    await epson.unplug()
    await lease(hass, elsewhere := free_address(), mac)
    return epson, room, elsewhere


async def confirm(hass):
    (issue_id,) = [key for domain, key in ir.async_get(hass).issues if domain == DOMAIN]
    flows = repairs_flow_manager(hass)
    form = await flows.async_init(DOMAIN, data={"issue_id": issue_id})
    return form, await flows.async_configure(form["flow_id"], {})


async def test_a_secret_in_clear_follows_only_once_the_user_confirms(hass, announced, clock):
    epson, room, epson.host = announced[0], announced[1], announced[2]
    before = epson.connections
    await epson.start()
    await clock.advance(300)
    assert (epson.connections, notices(hass)) == (before, ["moved"])
    form, result = await confirm(hass)
    assert (form["description_placeholders"]["new"], result["type"]) == (epson.host, "create_entry")
    await clock.advance(5)
    assert (room.entry.data["host"], room.state(), notices(hass)) == (epson.host, "on", [])


async def test_a_forged_announcement_draws_no_secret(hass, run, announced, clock):
    epson, room, elsewhere = announced
    await clock.advance(100)
    assert (await confirm(hass))[1]["reason"] == "no_answer"
    forger = await run(EpsonSimulator(host=elsewhere, state="on", password="other"))
    await clock.advance(300)
    assert forger.connections == 0
    assert (await confirm(hass))[1]["reason"] == "wrong_projector"
    await epson.start()
    await clock.advance(20)
    assert (room.entry.data["host"], room.state(), notices(hass)) == (epson.host, "on", [])


async def test_a_zeroconf_record_is_not_followed_beyond_our_networks(hass):
    far = ip_address("203.0.113.9")  # A connection to it would fail the test.
    record = ZeroconfServiceInfo(far, [far], 4352, "a.local.", "_pjlink._tcp.local.", "a", {})
    result = await hass.config_entries.flow.async_init(
        DOMAIN, context={"source": "zeroconf"}, data=record
    )
    assert result["reason"] == "no_projector"


async def test_notices_do_not_outlive_a_disabled_entry(hass, run, add):
    simulator = await run(PJLinkSimulator(state="on", lamps=[2990]))
    room = await add(host=simulator.host, protocol="pjlink", options={"rated_light_hours": 3000})
    assert notices(hass)
    await hass.config_entries.async_set_disabled_by(room.entry.entry_id, ConfigEntryDisabler.USER)
    assert not notices(hass)


@pytest.mark.parametrize(
    "spell",
    [
        lambda parts: ".".join(part.zfill(3) for part in parts),
        lambda parts: ".".join(part.rjust(3) for part in parts),
        "\N{IDEOGRAPHIC FULL STOP}".join,
        lambda parts: "".join(chr(ord(sign) + 0xFEE0) for sign in ".".join(parts)),
    ],
)
async def test_an_address_is_read_as_menus_and_keyboards_spell_it(run, add, spell):
    simulator = await run(PJLinkSimulator())
    room = await add(host=spell(simulator.host.split(".")), protocol="pjlink")
    assert room.entry.data["host"] == simulator.host


@pytest.mark.parametrize("typed", ["secret ", " secret", "secret\N{NO-BREAK SPACE}"])
async def test_a_refused_password_with_a_stray_space_names_the_space(run, submit, typed):
    simulator = await run(PJLinkSimulator(password="secret"))
    form = await submit(host=simulator.host, password=typed)
    assert form["errors"] == {"base": "invalid_auth_space"}
