"""Changing the password of many projectors."""

import pytest

from tests.harness.installed import DOMAIN
from tests.simulator.panasonic import PanasonicSimulator
from tests.simulator.pjlink import PJLinkSimulator

from .discovery_tools import answer, choose_from_menu


def dialogs(hass):
    return hass.config_entries.flow.async_progress_by_handler(DOMAIN)


@pytest.fixture
async def site(run, add):
    """Three PJLink projectors and two Panasonics, all with one password."""
    fleet = [await run(PJLinkSimulator(state="on", password="old")) for _ in range(3)]
    fleet += [await run(PanasonicSimulator(state="on", password="old")) for _ in range(2)]
    return fleet, [await add(host=s.host, password="old", username="admin1") for s in fleet]


async def test_a_site_wide_change_asks_once(hass, site, clock):
    fleet, rooms = site
    await fleet[2].unplug()
    for simulator in fleet:
        simulator.password = "new"
    await clock.advance(600)
    (dialog,) = dialogs(hass)
    form = await answer(hass, clock, dialog, {"password": "typo"})
    assert (form["errors"], form["description_placeholders"]["others"]) == (
        {"base": "invalid_auth"},
        "4",
    )
    assert (await answer(hass, clock, form, {"password": "new"}))["reason"] == "reauth_successful"
    await fleet[2].start()
    await clock.advance(60)
    assert ([room.state() for room in rooms], dialogs(hass)) == (["on"] * 5, [])
    assert sorted(panasonic.refusals for panasonic in fleet[3:]) in ([1, 1], [1, 2])


async def test_those_with_yet_another_password_ask_next_and_cost_one_refusal(hass, site, clock):
    fleet, rooms = site
    fleet[0].password = "new"
    await clock.advance(30)
    for simulator in fleet[1:]:
        simulator.password = "new" if simulator in fleet[:3] else "other"
    await clock.advance(60)
    await answer(hass, clock, *dialogs(hass), {"password": "new"})
    await clock.advance(1800)
    assert [panasonic.refusals for panasonic in fleet[3:]] == [2, 2]
    await answer(hass, clock, *dialogs(hass), {"password": "other"})
    await clock.advance(30)
    assert ([room.state() for room in rooms], dialogs(hass)) == (["on"] * 5, [])
    assert [room.entry.data["password"] for room in rooms] == [s.password for s in fleet]


async def test_the_others_can_be_left_out_and_then_ask_in_turn(hass, site, clock):
    fleet, rooms = site
    for simulator in fleet:
        simulator.password = "new"
    await clock.advance(60)
    await answer(hass, clock, *dialogs(hass), {"password": "new", "others": False})
    await clock.advance(60)
    assert [room.state() for room in rooms].count("on") == len(dialogs(hass)) == 1
    await hass.config_entries.async_remove(dialogs(hass)[0]["context"]["entry_id"])
    await clock.advance(1)
    assert len(dialogs(hass)) == 1


async def test_one_dialog_changes_the_password_of_many(hass, site, clock):
    fleet, rooms = site
    form = await choose_from_menu(hass, clock, "passwords")
    empty = await answer(hass, clock, form, {"password": "new", "projectors": []})
    assert empty["errors"] == {"base": "nothing_chosen"}
    await fleet[1].unplug()
    for simulator in fleet[:4]:
        simulator.password = "new"
    report = (await answer(hass, clock, form, {"password": "new"}))["description_placeholders"]
    assert (report["changed"], report["failed"], fleet[4].refusals) == ("3", "2", 1)
    assert "refused the password" in report["details"]
    await fleet[1].start()
    await clock.advance(60)
    assert [room.entry.data["password"] for room in rooms] == ["new"] * 4 + ["old"]
    assert ([room.state() for room in rooms], dialogs(hass)) == (["on"] * 5, [])


async def test_one_typed_password_costs_a_panasonic_one_refusal_and_none_costs_none(run, submit):
    panasonic = await run(PanasonicSimulator(password="secret"))
    assert (await submit(host=panasonic.host))["errors"] == {"base": "password_required"}
    assert panasonic.refusals == 0
    form = await submit(host=panasonic.host, password="typo", username="admin1")
    assert (form["errors"], panasonic.refusals) == ({"base": "invalid_auth"}, 1)
