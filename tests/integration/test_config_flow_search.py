"""Searching, scanning, and adding many projectors in one pass."""

from homeassistant.components import network
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.harness.installed import DOMAIN
from tests.simulator.base import free_address
from tests.simulator.beacons import Announcer, SddpResponder
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.sony import AdcpSimulator

from .discovery_tools import (
    answer,
    choose_from_menu,
    entries,
    field,
    ignore,
    listed,
    load,
    offers,
    own_loopback,  # noqa: F401
    suggested,
)


async def test_a_search_shows_progress_and_waits_for_a_late_reply(hass, run, clock):
    projector = await run(PJLinkSimulator(udp=True, search_delay=10, name="Hall"))
    flows = hass.config_entries.flow
    menu = await flows.async_init(DOMAIN, context={"source": "user"})
    assert menu["menu_options"] == ["search", "network", "serial", "list"]
    step = await flows.async_configure(menu["flow_id"], {"next_step_id": "search"})
    assert (step["type"], step["progress_action"]) == ("progress", "search")

    form = await answer(hass, clock, step)
    assert listed(form) == {projector.host: f"Hall ({projector.host})"}
    result = await answer(hass, clock, form, {})
    assert (result["type"], result["result"].unique_id) == ("create_entry", projector.mac)
    assert result["data"]["mac"] == projector.mac
    assert not offers(hass)


async def test_a_search_runs_all_methods_and_lists_each_new_projector_once(hass, run, clock, add):
    known = await run(PJLinkSimulator(udp=True))
    await add(host=known.host)
    srch, sony = await run(PJLinkSimulator(udp=True)), await run(AdcpSimulator())
    amx, first, second = [await run(PJLinkSimulator("class1")) for _ in range(3)]
    await run(SddpResponder(first.host, "jvc", first.mac, needs="Host"))
    await run(SddpResponder(second.host, "jvc", second.mac, needs="From"))
    await run(SddpResponder(srch.host, "epson", srch.mac))
    Announcer(sony.host).sdap(sony.name, sony.serial)
    Announcer(amx.host).dddp("viewsonic")
    Announcer(free_address()).dddp("epson")  # Nothing answers there.
    form = await choose_from_menu(hass, clock, "search")
    assert set(listed(form)) == {p.host for p in (srch, sony, amx, first, second)}


async def test_a_nec_that_answers_a_pjlink_search_gets_its_own_protocol(hass, run, clock):
    nec = await run(NecSimulator())
    await run(PJLinkSimulator(host=nec.host, udp=True, password="secret", mac=nec.device.mac))
    form = await choose_from_menu(hass, clock, "search")
    assert (await answer(hass, clock, form, {}))["data"]["protocol"] == "nec"


async def test_forty_are_added_in_one_pass_and_two_with_another_password_are_reported(
    hass, run, clock
):
    fleet = [
        await run(PJLinkSimulator(udp=True, name=f"Room {n}", password="school", max_connections=1))
        for n in range(40)
    ]
    odd = [fleet[7], fleet[23]]
    for projector in odd:
        projector.password = "other"
    form = await choose_from_menu(hass, clock, "search")
    assert form["description_placeholders"] == {"count": "40", "locked": "40"}
    assert not any(projector.failed_logins for projector in fleet)

    form = await answer(hass, clock, form, {"password": "school"})
    assert len(entries(hass)) == 38
    assert set(listed(form)) == set(offers(hass)) == {projector.host for projector in odd}
    report = form["description_placeholders"]
    assert (report["added"], report["failed"]) == ("38", "2")
    assert all(projector.host in report["details"] for projector in odd)
    assert report["details"].count("refused the password") == 1
    assert [projector.failed_logins for projector in odd] == [1, 1]
    assert await answer(hass, clock, form) | {"data_schema": 0} == form | {"data_schema": 0}

    result = await answer(hass, clock, form, {"password": "other"})
    assert (result["reason"], result["description_placeholders"]["added"]) == ("added", "40")
    assert {entry.title for entry in entries(hass)} == {f"Room {n}" for n in range(40)}


async def test_those_that_failed_can_be_left_and_a_name_stays_text(hass, run, clock):
    name = "[Click](http://example.org)"
    good, gone = (
        await run(PJLinkSimulator(udp=True)),
        await run(PJLinkSimulator(udp=True, name=name)),
    )
    form = await choose_from_menu(hass, clock, "search")
    form = await answer(hass, clock, form, {"projectors": []})
    assert form["errors"] == {"base": "nothing_chosen"}
    await gone.unplug()
    form = await answer(hass, clock, form, {})
    result = await answer(hass, clock, form, {"projectors": []})
    details = result["description_placeholders"]["details"]
    assert r"\[Click\](http\://example.org)" in details and "switch on PJLink" in details
    assert [entry.data["host"] for entry in entries(hass)] == [good.host]


async def test_a_single_projector_still_gets_its_own_entry_after_a_wrong_password(hass, run, clock):
    await run(PJLinkSimulator(udp=True, password="secret"))
    form = await choose_from_menu(hass, clock, "search")
    form = await answer(hass, clock, form, {"password": "typo"})
    assert form["step_id"] == "retry"
    assert (await answer(hass, clock, form, {"password": "secret"}))["type"] == "create_entry"


async def test_one_projector_at_two_addresses_that_only_its_login_reveals_is_added_once(
    hass, run, clock
):
    for _ in range(2):
        await run(PJLinkSimulator(udp=True, password="secret", serial="A1B2"))
    form = await choose_from_menu(hass, clock, "search")
    result = await answer(hass, clock, form, {"password": "secret"})
    assert len(entries(hass)) == 1
    assert "already set up" in result["description_placeholders"]["details"]


async def test_a_sony_does_not_fall_back_to_pjlink_without_a_word(hass, run, clock):
    sonys = [await run(AdcpSimulator(password=word)) for word in ("school", "other")]
    for sony in sonys:
        await run(PJLinkSimulator(host=sony.host, udp=True))
    form = await choose_from_menu(hass, clock, "search")
    form = await answer(hass, clock, form, {"password": "school"})
    assert list(listed(form)) == [sonys[1].host]
    result = await answer(hass, clock, form, {})
    assert "basic controls only" in result["description_placeholders"]["details"]
    assert [entry.data["protocol"] for entry in entries(hass)] == ["sony_adcp", "pjlink"]


async def test_an_ignored_projector_is_listed_unticked_and_can_be_added(hass, run, clock):
    projector = await run(PJLinkSimulator(udp=True))
    await load(hass, clock)
    await ignore(hass, offers(hass)[projector.host])
    form = await choose_from_menu(hass, clock, "search")
    assert field(form, "projectors")[0].default() == []
    await answer(hass, clock, form, {"projectors": [projector.host]})
    assert [entry.source for entry in hass.config_entries.async_entries(DOMAIN)] == ["user"]


async def test_built_in_entries_are_listed_and_bring_their_own_passwords(hass, run, clock):
    taken, stale = [await run(PJLinkSimulator(udp=True, password="own")) for _ in range(2)]
    await run(PJLinkSimulator(udp=True, password="school"))
    for projector, title, password in ((taken, "Hall", "own"), (stale, "Lab", "old")):
        data = {"host": projector.host, "port": 4352, "password": password}
        MockConfigEntry(domain="pjlink", title=title, data=data).add_to_hass(hass)
    form = await choose_from_menu(hass, clock, "search")
    assert len(listed(form)) == 3
    assert taken.connections == 0
    form = await answer(hass, clock, form, {"password": "school"})
    assert list(listed(form)) == [stale.host]
    result = await answer(hass, clock, form, {"password": "own"})
    assert "disable the old entry" in result["description_placeholders"]["details"]
    assert {entry.title for entry in entries(hass)} == {"Hall", "Lab", "Projector"}
    assert taken.failed_logins == 0


async def test_a_scan_finds_what_cannot_answer_a_search_and_nothing_scans_unasked(hass, run, clock):
    prefix = free_address().rpartition(".")[0]
    hidden = [
        await run(PJLinkSimulator("sanyo_stuck_socket", host=f"{prefix}.252", udp=True)),
        await run(NecSimulator(host=f"{prefix}.253")),
        await run(AdcpSimulator(host=f"{prefix}.254", password="Projector")),
    ]
    menu = await choose_from_menu(hass, clock, "search")
    assert (menu["step_id"], menu["menu_options"]) == (
        "nothing_found",
        ["scan", "search", "network"],
    )
    form = await answer(hass, clock, menu, {"next_step_id": "scan"})
    assert suggested(form) == {"subnet": "127.0.0.0/24"}
    for subnet, error in (("lan", "invalid_subnet"), (f"{prefix}.0/21", "subnet_too_large")):
        form = await answer(hass, clock, form, {"subnet": subnet})
        assert form["errors"] == {"base": error}
        assert form["description_placeholders"] == {"limit": "1024"}
    assert [projector.connections for projector in hidden] == [0, 0, 0]

    form = await answer(hass, clock, form, {"subnet": f"{prefix}.248/29"})
    assert list(listed(form)) == [projector.host for projector in hidden]
    await answer(hass, clock, form, {"password": "Projector"})
    assert {entry.data["protocol"] for entry in entries(hass)} == {"pjlink", "nec", "sony_adcp"}


async def test_a_scan_adds_to_the_list_and_spares_projectors_that_are_in_use(hass, run, clock, add):
    prefix = free_address().rpartition(".")[0]
    ours, theirs, new = [
        await run(PJLinkSimulator("class1", host=f"{prefix}.{n}")) for n in (252, 253, 254)
    ]
    installed = await add(host=ours.host)
    hass.config_entries.async_update_entry(installed.entry, pref_disable_polling=True)
    await installed.reload()
    MockConfigEntry(domain="pjlink", data={"host": theirs.host, "port": 4352}).add_to_hass(hass)
    form = await choose_from_menu(hass, clock, "search")
    before = ours.connections
    form = await answer(hass, clock, form, {"scan": True})
    form = await answer(hass, clock, form, {"subnet": f"{prefix}.248/29"})
    assert list(listed(form)) == [theirs.host, new.host]
    assert (ours.connections, theirs.connections) == (before, 0)


@pytest.mark.parametrize(
    ("own", "subnet"),
    [([], ""), ([{"address": "127.0.5.1", "network_prefix": 22}], "127.0.4.0/22")],
)
async def test_the_subnet_that_is_suggested_is_the_adapters_own(hass, clock, own, subnet):
    (adapter,) = await network.async_get_adapters(hass)
    adapter["ipv4"] = own
    menu = await choose_from_menu(hass, clock, "search")
    form = await answer(hass, clock, menu, {"next_step_id": "scan"})
    assert suggested(form) == {"subnet": subnet}


async def test_one_that_was_added_while_the_list_was_open_is_not_added_again(hass, run, clock, add):
    first, second = [await run(PJLinkSimulator(udp=True)) for _ in range(2)]
    form = await choose_from_menu(hass, clock, "search")
    await add(host=first.host)
    report = (await answer(hass, clock, form, {}))["description_placeholders"]
    assert report["added"] == "1"
    assert first.host in report["details"] and "already set up" in report["details"]
    assert [entry.data["host"] for entry in entries(hass)] == [first.host, second.host]
