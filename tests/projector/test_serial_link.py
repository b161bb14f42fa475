"""What a serial link makes of each of serialx's back ends."""

import asyncio
import errno

import pytest
import serialx
from serialx.platforms.serial_socket import SocketSerial, SocketSerialTransport

from custom_components.projector_control.projector import errors
from custom_components.projector_control.projector.serial_link import SerialLink
from tests.simulator.base import free_address
from tests.simulator.serial_line import SET_BAUD_RATE, SET_PARITY, Rfc2217Bridge, SerialLine

from .test_link import Echo, ask


@pytest.fixture
def back_end():
    """Add a `proxy://` scheme to serialx, as Home Assistant adds one for ESPHome."""
    undo = []

    def back_end(**methods):
        undo.append(
            serialx.register_uri_handler(
                scheme="proxy://",
                unique_scheme="proxy://",
                sync_cls=SocketSerial,
                async_transport_cls=type("Proxy", (SocketSerialTransport,), methods),
            )
        )

    yield back_end
    for unregister in undo:
        unregister()


async def test_an_rfc2217_bridge_is_given_the_rate_and_the_parity(run):
    bridge = await run(Rfc2217Bridge(Echo().serve, 19200))
    link = SerialLink(bridge.url, 19200, even_parity=True)
    assert await ask(link, b"0") == b"0"
    await link.close()
    assert (bridge.settings[SET_BAUD_RATE], bridge.settings[SET_PARITY]) == (19200, 3)


async def test_a_bridge_that_has_hung_is_let_go_at_once(run, clock):
    bridge = await run(Rfc2217Bridge(Echo().serve, max_connections=1))
    link = SerialLink(bridge.url, 9600)
    await link.open()
    bridge.silent = True
    for _ in range(3):
        with pytest.raises(errors.NoReply):
            await ask(link, b"0")
    assert not link.is_open
    start = clock.now
    await link.close()
    await clock.advance()
    assert (bridge.open_connections, round(clock.now - start)) == (0, 0)
    bridge.silent = False
    assert await ask(link, b"0") == b"0"
    await link.close()


@pytest.mark.parametrize("scheme", ["socket", "rfc2217"])
async def test_a_bridge_that_restarts_is_connected_to_again(run, clock, scheme):
    bridge = await run(Echo() if scheme == "socket" else Rfc2217Bridge(Echo().serve))
    link = SerialLink(f"{scheme}://{bridge.host}:{bridge.port}", 9600)
    assert await ask(link, b"0") == b"0"
    await bridge.unplug()
    await clock.advance(1)
    with pytest.raises(errors.Unreachable, match="Connection refused"):
        await ask(link, b"0")
    await bridge.start()
    assert await ask(link, b"0") == b"0"
    await link.close()


async def test_a_close_that_was_interrupted_is_finished_before_the_next_open(run, back_end):
    """A port is locked until it is closed, and closing a real one can take a while."""
    echo = await run(Echo(max_connections=1))

    def slowly(transport):
        transport._closing = True
        asyncio.get_running_loop().call_later(1, SocketSerialTransport.abort, transport)

    back_end(close=slowly, abort=slowly)
    link = SerialLink(f"proxy://{echo.host}:{echo.port}", 9600)
    await link.open()
    with pytest.raises(TimeoutError):
        await asyncio.wait_for(link.close(), 0.1)
    assert await ask(link, b"0") == b"0"
    await link.close()


@pytest.mark.parametrize("turns", range(12))
async def test_an_open_that_is_cancelled_leaves_the_port_free(run, turns):
    port = await run(SerialLine(Echo().serve))
    link = SerialLink(port.path, 9600)
    opening = asyncio.create_task(link.open())
    for _ in range(turns):
        await asyncio.get_running_loop().run_in_executor(None, int)
    opening.cancel()
    await asyncio.gather(opening, return_exceptions=True)
    assert await ask(link, b"0") == b"0"
    await link.close()


async def test_a_write_that_fails_in_a_back_ends_own_way_loses_the_link(run, back_end):
    """ESPHome's client raises errors that are neither `OSError` nor serialx's."""
    echo = await run(Echo())

    def write(_transport, _data):
        raise LookupError("proxy://?key=secret")

    back_end(write=write)
    link = SerialLink(f"proxy://{echo.host}:{echo.port}", 9600)
    with pytest.raises(errors.Unreachable, match="LookupError") as caught:
        await ask(link, b"0")
    assert "secret" not in str(caught.value)
    assert not link.is_open
    await link.close()


@pytest.mark.parametrize(
    ("raised", "kind", "cause"),
    [
        (OSError(errno.EBUSY, "secret"), errors.SerialPortBusy, "another program"),
        # A firewall, and not the permissions of a device.
        (PermissionError(errno.EPERM, "secret"), errors.NoConnection, "not permitted"),
        (ConnectionError("secret"), errors.NoConnection, "cannot be reached"),
        (serialx.SerialException("secret"), errors.NoConnection, "SerialException"),
    ],
)
async def test_a_proxys_failure_is_named_without_its_key(back_end, raised, kind, cause):
    async def connect(_transport, **_settings):
        raise raised

    back_end(_connect=connect)
    with pytest.raises(errors.Unreachable, match=cause) as caught:
        await SerialLink("proxy://?key=secret", 9600).open()
    assert caught.type is kind
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize(
    ("device", "cause"),
    [
        ("{file}", "not a serial port"),
        ("telnet://{host}:{port}", "unknown kind of URL"),
        ("socket://{host}", "incomplete"),
        ("socket://{host}:port", "incomplete"),
        ("socket://{nobody}:{port}", "Connection refused"),
        # A raw bridge, which takes the handshake for data.
        ("rfc2217://{host}:{port}", "no answer in time"),
    ],
)
async def test_a_device_that_cannot_be_opened_has_its_cause_named(run, tmp_path, device, cause):
    raw = await run(Echo())
    (file := tmp_path / "notes").touch()
    device = device.format(file=file, host=raw.host, port=raw.port, nobody=free_address())
    with pytest.raises(errors.Unreachable, match=cause):
        await SerialLink(device, 9600).open()
