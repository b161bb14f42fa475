"""Adding a projector by its address, and changing that later."""

import asyncio
import json
from pathlib import Path
import socket

from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.helpers import config_validation as cv
from probatio import to_field_list
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components import projector_control
from tests.harness.installed import DOMAIN
from tests.simulator.base import Simulator, free_address
from tests.simulator.crestron import CrestronSimulator
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.sony import AdcpSimulator

from .discovery_tools import (
    answer,
    choose_from_menu,
    entries,
    name_server,
    own_loopback,  # noqa: F401
    suggested,
)

TEXTS = json.loads(
    (Path(projector_control.__file__).parent / "translations" / "en.json").read_text()
)["config"]


class SshServer(Simulator):
    default_port = 4352

    async def serve(self, reader, writer):
        writer.write(b"SSH-2.0-OpenSSH_9.2\r\n")
        await reader.read()


@pytest.mark.parametrize(
    ("step", "fields"),
    [
        ("network", ["host", "password", "username", "protocol", "port"]),
        ("serial", ["device", "protocol", "baud_rate"]),
    ],
)
async def test_a_form_reaches_the_frontend_with_only_its_first_field_required(
    hass, clock, step, fields
):
    form = await choose_from_menu(hass, clock, step)
    shown = to_field_list(form["data_schema"], custom_serializer=cv.custom_serializer)
    assert [item["name"] for item in shown] == fields == list(TEXTS["step"][step]["data"])
    assert [item["name"] for item in shown if item.get("required")] == fields[:1]
    assert all("selector" in item for item in shown)


async def test_an_address_and_a_password_make_an_entry(run, submit):
    projector = await run(PJLinkSimulator(password="secret", name="Hall", serial="A1B2"))
    result = await submit(host=f" http://{projector.host}/index.html ", password="secret")
    assert (result["title"], result["result"].unique_id) == ("Hall", "simulated_a1b2")
    assert result["data"] == {
        "protocol": "pjlink",
        "host": projector.host,
        "port": 4352,
        "password": "secret",
    }
    assert result["result"].state is ConfigEntryState.LOADED


async def test_a_port_may_follow_the_host_or_have_its_own_field(run, submit):
    first = await run(PJLinkSimulator(port=0))
    second = await run(PJLinkSimulator(host=first.host, port=0))
    result = await submit(host=f"{first.host}:{first.port}", password="")
    assert result["data"] == {"protocol": "pjlink", "host": first.host, "port": first.port}
    assert (await submit(host=second.host, port=second.port))["data"]["port"] == second.port


async def test_the_richest_protocol_is_chosen_unless_one_is_named(run, submit):
    nec, other = await run(NecSimulator()), await run(NecSimulator())
    for host in (nec.host, other.host):
        await run(PJLinkSimulator(host=host))
    assert (await submit(host=nec.host))["data"]["protocol"] == "nec"
    assert (await submit(host=other.host, protocol="pjlink"))["data"]["protocol"] == "pjlink"


async def test_crestron_is_used_only_by_name(run, submit):
    projector = await run(CrestronSimulator())
    assert (await submit(host=projector.host))["errors"] == {"base": "cannot_connect"}
    assert projector.connections == 0
    assert (await submit(host=projector.host, protocol="crestron"))["data"]["port"] == 41794


async def test_the_user_is_told_when_a_richer_protocol_wanted_a_password(run, submit):
    sony = await run(AdcpSimulator(password="Projector"))
    await run(PJLinkSimulator(host=sony.host))
    result = await submit(host=sony.host)
    assert (result["data"]["protocol"], result["description"]) == ("pjlink", "locked")


async def test_each_mistake_gets_its_own_message_in_time_and_the_form_recovers(
    hass, run, clock, monkeypatch
):
    name_server(monkeypatch)
    projector = await run(PJLinkSimulator(password="secret"))
    stranger, silent = await run(SshServer()), await run(PJLinkSimulator())
    silent.silent = True
    form = await choose_from_menu(hass, clock, "network")
    for answers, error in (
        ({"host": "not a host"}, "invalid_host"),
        ({"host": "nowhere.example"}, "invalid_host"),
        ({"host": free_address()}, "cannot_connect"),
        ({"host": silent.host, "protocol": "pjlink"}, "no_answer"),
        ({"host": stranger.host}, "not_a_projector"),
        ({"host": projector.host}, "password_required"),
        ({"host": projector.host, "password": "typo"}, "invalid_auth"),
    ):
        start = clock.now
        form = await answer(hass, clock, form, answers)
        assert form["errors"] == {"base": error}
        assert "projector's" in TEXTS["error"][error]
        assert suggested(form)["host"] == answers["host"]
        assert clock.now - start < 10
    assert projector.failed_logins == 1
    result = await answer(hass, clock, form, {"host": projector.host, "password": "secret"})
    assert result["type"] == "create_entry"


async def test_an_address_that_drops_every_packet_gets_no_answer_in_time(submit, clock):
    host = free_address()
    # Linux drops a connection attempt in silence once a listener's queue is full.
    with socket.create_server((host, 4352), backlog=0), socket.create_connection((host, 4352)):
        start = clock.now
        assert (await submit(host=host, port=4352))["errors"] == {"base": "no_answer"}
        assert clock.now - start < 10


async def test_a_slow_name_server_does_not_delay_the_message(hass, run, submit, clock, monkeypatch):
    async def never(*_args, **_keywords):
        await asyncio.Event().wait()

    monkeypatch.setattr(hass.loop, "getaddrinfo", never)
    for number in range(9):
        MockConfigEntry(domain="pjlink", data={"host": f"room{number}"}).add_to_hass(hass)
    silent = await run(PJLinkSimulator())
    silent.silent = True
    start = clock.now
    assert (await submit(host=silent.host, protocol="pjlink"))["errors"] == {"base": "no_answer"}
    assert clock.now - start < 10


async def test_a_projector_is_not_added_twice_nor_disturbed_under_another_name(
    hass, run, add, submit, monkeypatch
):
    projector = await run(PJLinkSimulator("class1"))
    name_server(monkeypatch, beamer=projector.host)
    installed = await add(host="beamer")
    await hass.config_entries.async_set_disabled_by(
        installed.entry.entry_id, ConfigEntryDisabler.USER
    )
    before = projector.connections
    for host in ("BEAMER", projector.host, f"{projector.host}:7142"):
        assert (await submit(host=host))["reason"] == "already_configured"
    assert projector.connections == before


async def test_a_projector_is_known_by_its_serial_number_at_a_second_address(
    hass, run, add, submit
):
    wired = await run(PJLinkSimulator())
    wireless = await run(PJLinkSimulator(serial=wired.serial))
    installed = await add(host=wired.host)
    assert (await submit(host=wireless.host))["reason"] == "already_configured"
    assert entries(hass) == [installed.entry]
    assert installed.entry.data["host"] == wired.host


async def test_two_projectors_without_any_number_are_two_entries(hass, run, add):
    for _ in range(2):
        await add(host=(await run(PJLinkSimulator("class1"))).host)
    assert [entry.unique_id for entry in entries(hass)] == [None, None]


async def test_a_changed_password_is_asked_for_and_polling_resumes(hass, run, add, clock):
    projector = await run(PJLinkSimulator(password="old", state="on"))
    installed = await add(host=projector.host, password="old")
    projector.password = "new"
    await clock.advance(60)
    (flow,) = hass.config_entries.flow.async_progress_by_handler(DOMAIN)
    assert flow["step_id"] == "reauth_confirm"
    form = await answer(hass, clock, flow, {"password": "typo"})
    assert form["errors"] == {"base": "invalid_auth"}

    serial, projector.serial = projector.serial, "ANOTHER1"
    form = await answer(hass, clock, flow, {"password": "new"})
    assert form["errors"] == {"base": "wrong_projector"}

    projector.serial = serial
    assert (await answer(hass, clock, flow, {"password": "new"}))["reason"] == "reauth_successful"
    assert (installed.entry.data["password"], installed.state()) == ("new", "on")


async def test_asking_for_the_password_again_fills_in_the_whole_title(hass, run, add, clock):
    projector = await run(PJLinkSimulator(password="old", name="Hall"))
    await add(host=projector.host, password="old")
    projector.password = "new"
    await clock.advance(60)
    (flow,) = hass.config_entries.flow.async_progress_by_handler(DOMAIN)
    title = TEXTS["flow_title"].format(**flow["context"]["title_placeholders"])
    assert title == f"Hall ({projector.host})"


async def reconfigure(hass, installed):
    context = {"source": "reconfigure", "entry_id": installed.entry.entry_id}
    return await hass.config_entries.flow.async_init(DOMAIN, context=context)


async def test_reconfiguring_moves_an_entry_with_its_password_and_entities(hass, run, add, clock):
    old = await run(PJLinkSimulator(password="secret"))
    installed = await add(host=old.host, password="secret")
    entity_id = installed.entity_id()
    new = await run(PJLinkSimulator(password="secret", serial=old.serial, state="on"))
    form = await reconfigure(hass, installed)
    assert suggested(form) == {"host": old.host, "protocol": "pjlink"}

    form = await answer(hass, clock, form, {"host": new.host})
    assert form["errors"] == {"base": "password_required"}  # The old address still answers.

    await old.unplug()
    await clock.advance(60)
    result = await answer(hass, clock, form, {"host": new.host})
    assert result["reason"] == "reconfigure_successful"
    assert (installed.entry.data["host"], installed.entry.data["password"]) == (new.host, "secret")
    assert (installed.entity_id(), installed.state()) == (entity_id, "on")


async def test_reconfiguring_refuses_another_projector(hass, run, add, clock):
    own, other = await run(PJLinkSimulator()), await run(PJLinkSimulator())
    installed = await add(host=own.host)
    form = await answer(hass, clock, await reconfigure(hass, installed), {"host": other.host})
    assert form["errors"] == {"base": "wrong_projector"}
    await add(host=other.host)
    assert (await answer(hass, clock, form, {"host": other.host}))["reason"] == "already_configured"
    assert installed.entry.data["host"] == own.host


async def test_reconfiguring_cannot_take_a_second_address_of_another_entry(hass, run, add, clock):
    nameless = await add(host=(await run(PJLinkSimulator("class1"))).host)
    wired = await run(PJLinkSimulator())
    wireless = await run(PJLinkSimulator(serial=wired.serial))
    await add(host=wired.host)
    result = await answer(hass, clock, await reconfigure(hass, nameless), {"host": wireless.host})
    assert result["reason"] == "already_configured"


async def test_reconfiguring_can_move_up_to_a_richer_protocol(hass, run, add, clock):
    sony = await run(AdcpSimulator(password="Projector", state="on"))
    await run(PJLinkSimulator("sony_inputs", host=sony.host))
    installed = await add(host=sony.host)
    answers = {"host": sony.host, "password": "Projector", "protocol": "auto"}
    await answer(hass, clock, await reconfigure(hass, installed), answers)
    await installed.settle()
    assert (installed.entry.data["protocol"], installed.entry.data["port"]) == ("sony_adcp", 53595)
    assert "select.picture_mode" in installed.entities
