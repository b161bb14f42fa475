"""The byte streams under every protocol."""

import asyncio

import pytest

from custom_components.projector_control.projector import errors
from custom_components.projector_control.projector.link import TcpLink
from custom_components.projector_control.projector.serial_link import SerialLink
from tests.simulator.base import Simulator, free_address
from tests.simulator.serial_line import SerialLine


class Echo(Simulator):
    """Answers each line with itself, after as many seconds as the line says."""

    async def serve(self, reader, writer):
        while line := await reader.readline():
            self.requests.append(line)
            while line == b"endless\n":
                writer.write(b"x" * 1000)
                await asyncio.sleep(0.01)
                await writer.drain()
            await asyncio.sleep(float(line))
            writer.write(line)


def line(buffer):
    if (end := buffer.find(b"\n")) < 0:
        return None
    found = bytes(buffer[:end])
    del buffer[: end + 1]
    return found


@pytest.fixture(params=["tcp", "pty", "socket"])
async def link(request, run):
    echo = await run(Echo())
    if request.param == "tcp":
        link = TcpLink(echo.host, echo.port)
    elif request.param == "pty":
        link = SerialLink((await run(SerialLine(echo.serve, 38400))).path, 38400, even_parity=True)
    else:
        link = SerialLink(f"socket://{echo.host}:{echo.port}", 38400)
    await link.open()
    yield link
    await link.close()


async def ask(link, text):
    if not link.is_open:
        await link.open()
    return await link.exchange(text + b"\n", line, 5)


async def test_a_link_can_be_opened_again(link):
    for _ in range(3):
        assert await ask(link, b"1") == b"1"
        await link.close()


async def test_a_cancelled_reply_does_not_answer_the_next_request(link, clock):
    task = asyncio.create_task(ask(link, b"3"))
    await clock.advance(1)
    task.cancel()
    await asyncio.gather(task, return_exceptions=True)
    assert await ask(link, b"0") == b"0"
    assert not link.in_doubt


async def test_a_time_out_closes_a_socket_and_leaves_a_line_in_doubt(link):
    with pytest.raises(errors.NoReply):
        await ask(link, b"6")
    if isinstance(link, SerialLink):
        await link.settle()
        assert link.in_doubt
    else:
        assert not link.is_open


async def test_an_endless_reply_is_cut_off(link):
    with pytest.raises(errors.Garbled, match="4096"):
        await ask(link, b"endless")
    assert not link.is_open


async def test_a_closed_port_is_named():
    with pytest.raises(errors.PortClosed, match="4352"):
        await TcpLink(free_address(), 4352).open()


async def test_missing_and_busy_serial_ports_are_told_apart(run):
    port = await run(SerialLine(Echo().serve))
    with pytest.raises(errors.SerialPortMissing):
        await SerialLink(port.path + "x", 9600).open()
    first = SerialLink(port.path, 9600)
    await first.open()
    with pytest.raises(errors.SerialPortBusy):
        await SerialLink(port.path, 9600).open()
    await first.close()


async def test_bytes_at_the_wrong_rate_are_lost(run):
    port = await run(SerialLine(Echo().serve, 19200))
    link = SerialLink(port.path, 9600)
    with pytest.raises(errors.NoReply):
        await ask(link, b"0")
    await link.close()


async def test_an_adapter_that_is_plugged_in_again_works(run, clock):
    port = await run(SerialLine(Echo().serve))
    link = SerialLink(port.path, 9600)
    assert await ask(link, b"0") == b"0"
    await port.unplug()
    await clock.advance(1)
    with pytest.raises(errors.SerialPortMissing):
        await ask(link, b"0")
    await port.start()
    assert await ask(link, b"0") == b"0"
    await link.close()


async def test_a_closed_link_neither_sends_nor_waits(link):
    await link.close()
    with pytest.raises(errors.Unreachable, match="was closed"):
        link.send(b"0\n")
    with pytest.raises(errors.Unreachable, match="was closed"):
        await link.receive(line, 1)
    with pytest.raises(errors.Unreachable, match="was closed"):
        await link.exchange(b"0\n", line, 1)
