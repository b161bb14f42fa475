"""Adding projectors from a list, their names, and essential entities."""

import asyncio
from io import BytesIO

from aiohttp import FormData
from homeassistant.helpers import area_registry as ar
from homeassistant.setup import async_setup_component
from openpyxl import Workbook
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.projector_control import coordinator
from tests.harness.installed import DOMAIN, Installed
from tests.simulator.base import free_address
from tests.simulator.nec import NecSimulator
from tests.simulator.panasonic import PanasonicSimulator
from tests.simulator.pjlink import PJLinkSimulator

from .discovery_tools import entries

ESSENTIALS = ["binary_sensor.problem", "media_player", "sensor.light_hours", "sensor.power_status"]


@pytest.fixture
def upload(hass, hass_client):
    async def upload(content):
        assert await async_setup_component(hass, "file_upload", {})
        form = FormData()
        form.add_field("file", BytesIO(content), filename="rooms")
        reply = await (await hass_client()).post("/api/file_upload", data=form)
        return (await reply.json())["file_id"]

    return upload


def counts(result):
    return [int(result["description_placeholders"][key]) for key in ("added", "known", "failed")]


def rooms(hass, clock):
    return {entry.title: Installed(hass, entry, clock) for entry in entries(hass)}


async def test_each_row_that_answers_is_added_and_the_others_are_explained(
    hass, run, submit, clock
):
    hall = await run(PJLinkSimulator(password="007"))
    lab = await run(PanasonicSimulator(password="shared", username="tech"))
    nec, locked = await run(NecSimulator()), await run(PJLinkSimulator(password="other"))
    science = ar.async_get(hass).async_create("Science")
    text = (
        "Our projectors\n\nName;IP address;Room;Password;User name;Bought\n"
        f"Hall ; {hall.host};Ground floor;007;;2019\n"
        f"Lab;{lab.host};science;;tech;\n"
        f";{nec.host};Ground floor;;;\n"
        f"*Locked*;{locked.host};Nowhere;;;\n"
        f"Gone;{free_address()};;;;\n"
        "Typo;10.0.0.300;;;;\n"
    )
    result = await submit("list", text=text, password="shared")
    assert counts(result) == [3, 0, 3]
    details = result["description_placeholders"]["details"]
    assert f"**Row 7 (\\*Locked\\*, {locked.host})**\nThe projector refused the password" in details
    assert "**Row 9**\nThe address is not" in details
    added = rooms(hass, clock)
    assert (added["Lab"].device.area_id, added["Hall"].state()) == (science.id, "off")
    assert sorted(area.name for area in ar.async_get(hass).async_list_areas()) == [
        "Ground floor",
        "Science",
    ]

    locked.password = "shared"
    assert counts(await submit("list", text=text, password="shared")) == [1, 3, 2]


async def test_a_workbook_is_uploaded_and_like_names_are_told_apart(
    hass, run, add, submit, upload, clock
):
    first, *fleet = [await run(PJLinkSimulator(name="")) for _ in range(3)]
    await add(host=first.host)
    book, file = Workbook(), BytesIO()
    for row in ("Host", *(simulator.host for simulator in fleet)):
        book.active.append([row])
    book.save(file)
    assert counts(await submit("list", file=await upload(file.getvalue()))) == [2, 0, 0]
    name = "Simulated PJ-2000"
    assert rooms(hass, clock).keys() == {name, *(f"{name} ({s.host})" for s in fleet)}


async def test_one_projector_at_two_addresses_is_added_once(run, submit):
    twins = [await run(PJLinkSimulator(serial="X123")) for _ in range(2)]
    assert counts(await submit("list", text="host\n" + "\n".join(s.host for s in twins))) == [
        1,
        1,
        0,
    ]


async def test_a_list_that_cannot_be_used_says_why(submit, upload):
    async def error(**answers):
        form = await submit("list", **answers)
        return form["errors"]["base"], form["description_placeholders"]["detail"]

    assert await error() == ("no_list", "")
    assert await error(file="0" * 32) == ("no_list", "")
    assert await error(file=await upload(b"host\na"), text="host\nb") == ("list_twice", "")
    assert "No header" in (await error(text="name;room\nHall;1"))[1]
    assert "5000 rows" in (await error(text="host\n" + "".join(f"h{n}\n" for n in range(5001))))[1]
    assert "5 MB" in (await error(file=await upload(b"host\n" + b" " * 5_000_000)))[1]


async def test_essential_entities_leave_no_other_rows_and_can_be_undone(hass, run, submit, clock):
    simulator = await run(PJLinkSimulator(state="on"))
    await submit("list", text=f"host\n{simulator.host}", essential_only=True)
    (room,) = rooms(hass, clock).values()
    await room.settle()
    assert room.entity_set() == ESSENTIALS
    await room.call("media_player", "select_source", source="HDMI 2")
    await room.set_options(scan_interval=20)
    assert (room.entity_set(), simulator.input) == (ESSENTIALS, "32")

    await room.set_options(essential_only=False)
    assert room.state("switch.power") == "on"
    await room.set_options(essential_only=True)
    assert (room.entity_set(), len(hass.states.async_all())) == (ESSENTIALS, 4)


async def test_all_off_keeps_within_the_sockets_that_it_may_use(
    hass, run, submit, clock, monkeypatch
):
    monkeypatch.setattr(coordinator, "MOST_SOCKETS", 3)
    fleet = [await run(PJLinkSimulator(state="on", delay=0.05)) for _ in range(12)]
    await submit("list", text="host\n" + "\n".join(s.host for s in fleet), essential_only=True)
    await clock.advance(30)
    call = asyncio.create_task(
        hass.services.async_call("media_player", "turn_off", {"entity_id": "all"}, blocking=True)
    )
    most = 0
    while not call.done():
        await clock.advance(0.02)
        most = max(most, sum(simulator.open_connections for simulator in fleet))
    assert (most, {simulator.power.state for simulator in fleet}) == (3, {"cooling"})


async def test_rounds_that_run_into_each_other_keep_no_projector_from_its_turn(
    hass, run, submit, clock, monkeypatch
):
    monkeypatch.setattr(coordinator, "MOST_SOCKETS", 1)
    fleet = [await run(PJLinkSimulator(state="on")) for _ in range(3)]
    await submit("list", text="host\n" + "\n".join(s.host for s in fleet))
    await clock.advance(30)
    for simulator in fleet:
        simulator.delay = 3.9
    await clock.advance(60)
    for simulator in fleet:
        simulator.requests.clear()
    await clock.advance(180)
    assert min(simulator.requests.count("%1POWR ?") for simulator in fleet) >= 2


async def test_a_browser_that_missed_the_end_of_an_import_is_told_again(hass, run, clock):
    simulator, flows = await run(PJLinkSimulator()), hass.config_entries.flow
    flow_id = (await flows.async_init(DOMAIN, context={"source": "user"}))["flow_id"]
    await flows.async_configure(flow_id, {"next_step_id": "list"})
    await flows.async_configure(flow_id, {"text": simulator.host})
    await clock.advance(20)
    assert len(entries(hass)) == 1
    news = async_capture_events(hass, "data_entry_flow_progressed")
    await clock.advance(90)
    assert [event.data["flow_id"] for event in news] == [flow_id] * 2
    assert counts(await flows.async_configure(flow_id)) == [1, 0, 0]
    await clock.advance(900)
    assert len(news) == 2
