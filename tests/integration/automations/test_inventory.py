"""The actions for many projectors: `inventory`, `blank`, and `wait_until` for all."""

import asyncio
import json

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.core import Context
from homeassistant.exceptions import (
    HomeAssistantError,
    ServiceValidationError,
    Unauthorized,
    UnknownUser,
)
from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.projector_control.projector.address import without_secrets
from tests.harness.installed import DOMAIN
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator

from .tools import keep_only_the_player, limited_user


@pytest.fixture
def inventory(hass):
    async def inventory(user=None, **target):
        context = Context(user_id=user and user.id)
        response = await hass.services.async_call(
            DOMAIN, "inventory", target, True, context, None, True
        )
        return response["projectors"]

    return inventory


def column(rows, *keys):
    return [tuple(row[key] for key in keys) if keys[1:] else row[keys[0]] for row in rows]


async def test_a_row_tells_all_about_a_projector_but_its_password(run, add, inventory):
    simulator = await run(
        PJLinkSimulator(name="Hall", state="on", password="0815geheim", lamps=[300, 1500])
    )
    simulator.errors = "100020"
    projector = await add(
        host=simulator.host,
        protocol="pjlink",
        password="0815geheim",
        options={"rated_light_hours": 2000, "filter_interval": 1000},
    )
    (row,) = await inventory()
    assert row == {
        "name": "Hall",
        "area": None,
        "entity_id": "media_player.hall",
        "device_id": projector.device.id,
        "power": "on",
        "source": "Computer",
        "blanked": False,
        "faults": ["fan_warning", "filter_error"],
        "light_hours": 1500,
        "light_life": 25,
        "filter_hours": 321,
        "filter_life": 68,
        "needs_attention": True,
        "manufacturer": simulator.manufacturer,
        "model": simulator.model,
        "serial_number": simulator.serial,
        "firmware": "1.00",
        "protocol": "pjlink",
        "host": simulator.host,
        "port": 4352,
        "serial_port": None,
    }
    assert "geheim" not in json.dumps(row)


async def test_rows_go_by_name_and_by_target_and_keep_those_that_are_away(
    hass, install, inventory, clock
):
    away, _ = await install("Room 10", area="North", state="on")
    await install("room 9", area="North")
    _, hidden = await install("Hidden")
    _, disabled = await install("Disabled")
    _, worn = await install("Aula", lamps=[990], options={"rated_light_hours": 1000})
    er.async_get(hass).async_update_entity(hidden.entity_id(), hidden_by=er.RegistryEntryHider.USER)
    await hass.config_entries.async_set_disabled_by(
        disabled.entry.entry_id, ConfigEntryDisabler.USER
    )
    await away.unplug()
    await clock.advance(60)

    assert column(await inventory(), "name", "area", "power", "source", "needs_attention") == [
        ("Aula", None, "standby", None, True),
        ("room 9", "North", "standby", None, False),
        ("Room 10", "North", "unreachable", None, True),
    ]
    assert await inventory(entity_id="all") == await inventory()
    assert column(await inventory(area_id="north"), "name") == ["room 9", "Room 10"]
    assert column(await inventory(device_id=worn.device.id), "name") == ["Aula"]
    assert await inventory(entity_id=[]) == []
    await hass.config_entries.async_unload(worn.entry.entry_id)
    assert column(await inventory(entity_id=worn.entity_id()), "power") == ["unreachable"]


async def test_a_refused_password_is_not_called_unreachable(install, inventory, clock):
    simulator, _ = await install()
    simulator.password = "new"
    await clock.advance(120)
    assert column(await inventory(), "power", "needs_attention") == [("locked_out", True)]


async def test_what_no_entity_shows_is_read_for_the_call_only(hass, install, inventory, clock):
    simulator, projector = await install(state="on")
    await keep_only_the_player(projector)
    simulator.lamps, simulator.filter_hours, simulator.errors = [2000], 400, "000010"
    assert column(await inventory(), "light_hours", "filter_hours", "faults") == [
        (2000, 400, ["filter_warning"])
    ]
    await clock.advance(1)
    simulator.requests.clear()
    await clock.advance(700)
    assert simulator.requests
    assert not [request for request in simulator.requests if "FILT" in str(request)]


async def test_a_user_sees_no_address_and_only_what_they_may_read(hass, install, inventory):
    _, hall = await install(state="on")
    await install("Other")
    user = limited_user(hass, read=[hall.entity_id(), hall.entity_id("binary_sensor.problem")])
    (row,) = await inventory(user)
    assert (row["name"], row["faults"], row["light_hours"]) == ("Hall", [], None)
    assert not row.keys() & {"host", "port", "serial_port"}
    await hass.auth.async_remove_user(user)
    with pytest.raises(UnknownUser):
        await inventory(user)


@pytest.mark.parametrize(
    ("device", "shown"),
    [
        ("/dev/serial/by-id/usb-a", "/dev/serial/by-id/usb-a"),
        ("socket://127.0.0.5:4999", "socket://127.0.0.5:4999"),
        ("esphome://bridge:6053/?key=secret&port_name=a", "esphome://bridge:6053"),
        ("rfc2217://me:secret@bridge:23", "rfc2217://bridge:23"),
        ("rfc2217://me:sec/ret@bridge:23", "rfc2217://"),
        ("socket://[secret", "socket://"),
    ],
)
def test_a_serial_bridge_is_shown_without_its_secrets(device, shown):
    assert without_secrets(device) == shown


async def test_blanking_needs_no_switch(install):
    simulator, projector = await install(state="on")
    await keep_only_the_player(projector)
    await projector.call("media_player", f"{DOMAIN}.blank")
    assert (simulator.video_mute, simulator.audio_mute) == (True, False)
    await projector.call("media_player", f"{DOMAIN}.blank", blanked=False)
    assert not simulator.video_mute


async def test_unblanking_opens_the_shutter_too(run, add):
    simulator = await run(NecSimulator("PA1004UL", state="on"))
    projector = await add(host=simulator.host, protocol="nec")
    await projector.call("media_player", f"{DOMAIN}.blank")
    ways = ("switch.video_mute", "switch.shutter")
    assert [projector.state(way) == "on" for way in ways] == [True, False]
    await projector.call("switch.shutter", "turn_on")
    await projector.call("media_player", f"{DOMAIN}.blank", blanked=False)
    assert [projector.state(way) for way in ways] == ["off", "off"]


async def test_blanking_is_refused_where_it_cannot_or_may_not_be_done(hass, run, add, install):
    simulator, projector = await install(state="on")
    user = limited_user(hass, control=[projector.entity_id()])
    with pytest.raises(Unauthorized):
        await hass.services.async_call(
            DOMAIN, "blank", {"entity_id": projector.entity_id()}, True, Context(user_id=user.id)
        )
    assert not simulator.video_mute

    plain = await run(PJLinkSimulator(name="Plain", state="on"))
    plain.replies["AVMT"] = "ERR1"
    projector = await add(host=plain.host, protocol="pjlink")
    with pytest.raises(ServiceValidationError, match="no picture mute and no shutter"):
        await projector.call("media_player", f"{DOMAIN}.blank")


async def test_waiting_for_all_waits_for_the_slowest_and_for_none_that_is_disabled(
    hass, install, clock
):
    quick, _ = await install("Quick", warm_up=5)
    slow, _ = await install("Slow", warm_up=60)
    _, disabled = await install("Disabled")
    await hass.config_entries.async_set_disabled_by(
        disabled.entry.entry_id, ConfigEntryDisabler.USER
    )

    def wait(**more):
        data = {"entity_id": "all", "state": "ready", **more}
        return hass.services.async_call(DOMAIN, "wait_until", data, blocking=True)

    await hass.services.async_call("media_player", "turn_on", {"entity_id": "all"}, blocking=True)
    waiting = asyncio.create_task(wait())
    with pytest.raises(HomeAssistantError, match=r"time ran out: Slow\b"):
        await wait(timeout=30)
    assert not waiting.done()
    await waiting
    assert (quick.power.state, slow.power.state) == ("on", "on")
