"""The websocket commands behind the table and the player card."""

import asyncio
from itertools import count

from homeassistant.helpers import area_registry as ar, device_registry as dr, entity_registry as er
import pytest
from pytest_homeassistant_custom_component.common import CLIENT_ID

from custom_components.projector_control import table
from tests.harness.installed import DOMAIN

from .tools import keep_only_the_player, limited_user, place


class Card:
    """One browser's connection, and the rows that it has been sent."""

    def __init__(self, socket, clock):
        self.events, self.failed, self._rows = [], [], {}
        self._socket, self._clock = socket, clock
        self._ids, self._replies = count(1), {}
        self._reader = asyncio.create_task(self._read())

    @property
    def rows(self):
        return {row["name"]: row for row in self._rows.values()}

    async def _read(self):
        async for frame in self._socket:
            message = frame.json()
            if event := message.get("event"):
                self.events.append(event)
                self.failed += event["failed"]
                self._rows |= {row["device_id"]: row for row in event["rows"]}
                for device_id in event["gone"]:
                    del self._rows[device_id]
            else:
                self._replies.pop(message["id"]).set_result(message)

    async def ask(self, kind, **fields):
        self._replies[number := next(self._ids)] = reply = asyncio.Future()
        await self._socket.send_json({"id": number, "type": kind, **fields})
        return await reply

    async def subscribe(self, **fields):
        assert (await self.ask(f"{DOMAIN}/subscribe", **fields))["success"]
        await self._clock.advance(1)
        return self

    async def order(self, order, *names, **fields):
        """Return each failure by the projector's name. An unknown name stands for itself."""
        ids = {self.rows.get(name, {}).get("device_id", name): name for name in names}
        reply = await self.ask(f"{DOMAIN}/order", order=order, device_ids=list(ids), **fields)
        await self._clock.advance(1)
        return {ids[each.pop("device_id")]: each for each in reply["result"]["failed"]}

    async def close(self):
        await self._socket.close()
        await self._reader


@pytest.fixture
async def open_card(hass, hass_ws_client, hass_access_token, clock):
    cards = []

    async def open_card(user=None, **fields):
        token = hass_access_token
        if user:
            refresh = await hass.auth.async_create_refresh_token(user, CLIENT_ID)
            token = hass.auth.async_create_access_token(refresh)
        cards.append(Card(await hass_ws_client(hass, token), clock))
        return await cards[-1].subscribe(**fields)

    yield open_card
    for card in cards:
        await card.close()


def reasons(failures):
    return {name: failure["reason"] for name, failure in failures.items()}


async def test_the_rows_are_the_inventorys_and_only_changes_follow(hass, install, open_card, clock):
    simulator, _ = await install(state="on")
    await install("Other")
    card = await open_card()
    listed = await hass.services.async_call(
        DOMAIN, "inventory", blocking=True, return_response=True
    )
    assert len(listed["projectors"]) == len(card.rows) == 2
    for row in listed["projectors"]:
        assert row.items() <= card.rows[row["name"]].items()

    card.events.clear()
    await clock.advance(120)
    assert card.events == []
    simulator.input = "32"
    await clock.advance(11)
    assert [[(row["name"], row["source"]) for row in e["rows"]] for e in card.events] == [
        [("Hall", "HDMI 2")]
    ]


async def test_a_large_site_arrives_in_parts(install, open_card, monkeypatch):
    monkeypatch.setattr(table, "BATCH", 2)
    for name in "ABC":
        await install(name)
    card = await open_card()
    assert [(len(event["rows"]), event["more"]) for event in card.events] == [(2, True), (1, False)]


async def test_rows_follow_names_and_areas_and_come_and_go(hass, install, open_card, clock):
    _, hall = await install()
    card, single = await open_card(), await open_card(device_id=hall.device.id)
    _, other = await install("Other", area="North")
    dr.async_get(hass).async_update_device(hall.device.id, name_by_user="Aula")
    place(hass, hall.device, "South")
    await clock.advance(1)
    ar.async_get(hass).async_update("north", name="Nord")
    await hall.reload()
    await clock.advance(1)
    assert {name: row["area"] for name, row in card.rows.items()} == {
        "Aula": "South",
        "Other": "Nord",
    }
    assert list(single.rows) == ["Aula"]

    er.async_get(hass).async_update_entity(hall.entity_id(), hidden_by=er.RegistryEntryHider.USER)
    await clock.advance(1)
    assert list(card.rows) == ["Other"]
    await hass.config_entries.async_remove(other.entry.entry_id)
    await clock.advance(1)
    assert card.rows == {}
    assert (await open_card()).events == [{"rows": [], "gone": [], "failed": [], "more": False}]


async def test_a_closed_table_leaves_no_listener_and_no_question(hass, install, open_card, clock):
    simulator, projector = await install(state="on")
    await keep_only_the_player(projector)
    await (await open_card()).close()
    await clock.advance(1)
    listeners = hass.bus.async_listeners()

    simulator.filter_hours = 400
    await clock.advance(700)
    card = await open_card()
    await clock.advance(11)
    assert card.rows["Hall"]["filter_hours"] == 400
    await card.close()
    await clock.advance(1)
    simulator.requests.clear()
    await clock.advance(700)
    assert {request[2:6] for request in simulator.requests} == {"POWR", "INPT", "INST", "AVMT"}
    gained = {k for k, n in hass.bus.async_listeners().items() if n > listeners.get(k, 0)}
    assert gained <= {"homeassistant_final_write"}


async def test_a_row_tells_what_is_held_and_the_time_left(install, open_card, clock):
    simulator, _ = await install()
    card = await open_card()
    await card.order("turn_on", "Hall")
    assert card.rows["Hall"]["seconds_left"] is None
    await clock.advance(30)
    await card.order("turn_off", "Hall")
    await clock.advance(100)

    await card.order("turn_on", "Hall")
    assert 18 <= card.rows["Hall"]["seconds_left"] <= 21
    assert await card.order("select_source", "Hall", source="HDMI 2") == {}
    await card.order("blank", "Hall")
    row = card.rows["Hall"]
    assert row["power"] == "warming_up"
    assert [held for held in row["held"] if held["key"] != "power"] == [
        {"key": "input", "value": "32", "label": "HDMI 2"},
        {"key": "video_mute", "value": True, "label": None},
    ]
    await clock.advance(30)
    row = card.rows["Hall"]
    assert (row["source"], row["blanked"], row["held"], row["seconds_left"]) == (
        "HDMI 2",
        True,
        [],
        None,
    )
    await card.order("unblank", "Hall")
    assert not simulator.video_mute


async def test_an_order_says_which_projectors_failed_and_why(install, open_card, clock):
    good, _ = await install("Good", state="on")
    await install("Asleep")
    await install("Narrow", state="on", inputs={"11": "Computer"})
    away, _ = await install("Away")
    locked, _ = await install("Locked")
    await away.unplug()
    locked.password = "new"
    await clock.advance(120)
    card = await open_card()
    failures = await card.order("select_source", *card.rows, "Unknown", source="HDMI 2")
    assert reasons(failures) == {
        "Asleep": "projector_off",
        "Narrow": "bad_value",
        "Away": "unreachable",
        "Locked": "invalid_auth",
        "Unknown": "gone",
    }
    assert "HDMI 2 is not one of Computer" in failures["Narrow"]["detail"]
    assert good.input == "32"
    reply = await card.ask(f"{DOMAIN}/order", order="explode", device_ids=[])
    assert reply["error"]["code"] == "invalid_format"


async def test_a_user_gets_no_address_and_controls_only_what_they_may(
    hass, install, open_card, clock
):
    mine, own = await install("Mine")
    seen, shown = await install("Seen")
    secret, hidden = await install("Secret")
    admin = await open_card()
    card = await open_card(limited_user(hass, read=[shown.entity_id()], control=[own.entity_id()]))
    assert {name: row["can_switch"] for name, row in card.rows.items()} == {
        "Mine": True,
        "Seen": False,
    }
    mine.replies["POWR 1"] = secret.replies["POWR 1"] = "OK"
    failures = await card.order("turn_on", "Mine", "Seen", hidden.device.id)
    assert failures == {"Seen": {"reason": "unauthorized"}, hidden.device.id: {"reason": "gone"}}
    assert (seen.power.state, "%1POWR 1" in secret.requests) == ("standby", False)

    await admin.order("turn_on", "Secret")
    await clock.advance(120)
    assert card.failed == [{"device_id": own.device.id, "key": "power", "reason": "ignored"}]
    assert [failure["reason"] for failure in admin.failed] == ["ignored"] * 2
    await clock.advance(120)
    await mine.unplug()
    assert await card.order("turn_on", "Mine") == {"Mine": {"reason": "cannot_wake"}}
    assert "127." not in str(card.events)
