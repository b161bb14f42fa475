"""Adding a projector on a serial line."""

import errno
import fcntl
import os

from homeassistant.config_entries import ConfigEntryState
import pytest

from tests.harness.installed import DOMAIN
from tests.simulator.base import free_address
from tests.simulator.nec import NecSimulator
from tests.simulator.serial_line import SerialLine
from tests.simulator.sony import AdcpSimulator

from .discovery_tools import answer, choose_from_menu, suggested
from .test_config_flow import TEXTS


@pytest.fixture
def submit(hass, clock):
    """Let the clock run during the progress step, which waits for silent rates to time out."""

    async def submit(step, /, **answers):
        return await answer(hass, clock, await choose_from_menu(hass, clock, step), answers)

    return submit


async def say_nothing(reader, _writer):
    await reader.read()


async def babble(reader, writer):
    while await reader.read(100):
        writer.write(b"login: incorrect\r\n" * 300)


async def test_the_protocol_and_rate_are_found_with_progress_shown(hass, run, clock):
    line = await run(SerialLine(NecSimulator().serve, 9600))
    shares = []
    hass.bus.async_listen("data_entry_flow_progress_update", lambda e: shares.append(e.data))
    form = await choose_from_menu(hass, clock, "serial")
    step = await hass.config_entries.flow.async_configure(form["flow_id"], {"device": line.path})
    assert (step["type"], step["progress_action"]) == ("progress", "serial_probe")
    result = await answer(hass, clock, step)
    assert result["data"] == {"protocol": "nec", "device": line.path, "baud_rate": 9600}
    assert shares


async def test_a_sony_and_a_bridge_are_found_too(run, submit):
    line = await run(SerialLine(AdcpSimulator().serve_serial, 38400))
    assert (await submit("serial", device=line.path))["data"]["protocol"] == "sony_adcp"
    nec = await run(NecSimulator())
    device = f"socket://{nec.host}:{nec.port}"
    result = await submit("serial", device=device, protocol="nec", baud_rate="19200")
    assert result["data"] == {"protocol": "nec", "device": device, "baud_rate": 19200}


async def test_a_silent_line_mentions_the_crossover_cable(run, submit):
    line = await run(SerialLine(say_nothing))
    form = await submit("serial", device=line.path)
    assert form["errors"] == {"base": "serial_silent"}
    assert "crossover" in TEXTS["error"]["serial_silent"]
    assert suggested(form)["device"] == line.path


async def test_a_line_with_something_else_on_it_says_so(run, submit):
    line = await run(SerialLine(babble))
    assert (await submit("serial", device=line.path))["errors"] == {"base": "serial_garbled"}


async def test_a_missing_port_and_a_dead_bridge_have_their_own_messages(submit, tmp_path):
    form = await submit("serial", device=str(tmp_path / "ttyUSB9"))
    assert form["errors"] == {"base": "serial_missing"}
    form = await submit("serial", device=f"socket://{free_address()}:4999")
    assert form["errors"] == {"base": "serial_cannot_open"}


async def test_a_busy_port_says_so_and_works_once_it_is_free(hass, run, submit, clock):
    line = await run(SerialLine(NecSimulator().serve))
    holder = os.open(line.path, os.O_RDWR | os.O_NOCTTY)
    fcntl.flock(holder, fcntl.LOCK_EX)
    form = await submit("serial", device=line.path)
    os.close(holder)
    assert form["errors"] == {"base": "serial_busy"}
    assert (await answer(hass, clock, form, {"device": line.path}))["type"] == "create_entry"


async def test_a_port_without_permission_says_so(run, submit, monkeypatch):
    line = await run(SerialLine(say_nothing))
    real = os.open

    def refuse(path, *args, **keywords):  # Root, who runs CI, is refused nothing by file modes.
        if str(path) == line.path:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, *args, **keywords)

    monkeypatch.setattr(os, "open", refuse)
    assert (await submit("serial", device=line.path))["errors"] == {"base": "serial_denied"}


async def test_a_port_is_not_added_twice(run, add, submit):
    line = await run(SerialLine(NecSimulator().serve))
    await add("serial", device=line.path)
    assert (await submit("serial", device=line.path))["reason"] == "already_configured"


async def test_closing_the_dialog_frees_the_port(hass, run, clock, add):
    nec = NecSimulator()
    line = await run(SerialLine(nec.serve, 4800))
    form = await choose_from_menu(hass, clock, "serial")
    await hass.config_entries.flow.async_configure(form["flow_id"], {"device": line.path})
    await clock.advance(0.5)
    hass.config_entries.flow.async_abort(form["flow_id"])
    await clock.advance(60)
    assert nec.requests == []
    assert (await add("serial", device=line.path)).entry.data["baud_rate"] == 4800


@pytest.mark.parametrize(("rate", "stored"), [("auto", 9600), ("19200", 38400)])
async def test_reconfiguring_borrows_the_port_and_gives_it_back(
    hass, run, add, clock, rate, stored
):
    line = await run(SerialLine(NecSimulator().serve, 38400))
    entry = (await add("serial", device=line.path)).entry
    line.baud_rate = 9600
    context = {"source": "reconfigure", "entry_id": entry.entry_id}
    form = await hass.config_entries.flow.async_init(DOMAIN, context=context)
    assert suggested(form) == {"device": line.path, "protocol": "nec", "baud_rate": "38400"}
    result = await answer(hass, clock, form, {"device": line.path, "baud_rate": rate})
    assert result["type"] == ("abort" if rate == "auto" else "form")
    await hass.async_block_till_done()
    assert (entry.state, entry.data["baud_rate"]) == (ConfigEntryState.LOADED, stored)
