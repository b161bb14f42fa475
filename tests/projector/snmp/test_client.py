"""Requests over UDP: loss, refusals, damage, and what is left behind."""

import asyncio
import errno
import gc
from pathlib import Path
import random
import socket
import subprocess
import sys
import traceback
from unittest.mock import Mock

import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.errors import (
    BadPassword,
    Garbled,
    NoReply,
    PasswordRequired,
    PortClosed,
    Refused,
    UnknownHost,
    Unreachable,
)
from custom_components.projector_control.projector.model import Key, Power
from custom_components.projector_control.projector.snmp.codec import decode_reply
from custom_components.projector_control.projector.snmp.driver import SnmpDriver
from tests.simulator.snmp import EPSON, GET, PDM, SYSTEM, split, tlv

from .conftest import poll

# Exits with the imports and opened files that happened on the event loop's thread.
LOADING = """
import asyncio, sys, threading
from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.snmp.driver import SnmpDriver

driver = SnmpDriver(Target(sys.argv[1], int(sys.argv[2]), sys.argv[3]))
assert not {"pysnmp", "pyasn1"} & sys.modules.keys()
blocking = []

def audit(event, args):
    if event in ("import", "open") and threading.current_thread() is threading.main_thread():
        blocking.append(args[0])

async def main():
    await asyncio.to_thread(int)
    sys.addaudithook(audit)
    await driver.probe()
    assert "pysnmp" in sys.modules and not blocking, blocking

asyncio.run(main())
"""


def descriptors():
    return len(list(Path("/proc/self/fd").iterdir()))


async def test_pysnmp_is_loaded_on_first_use_and_off_the_event_loop(connect):
    agent, _ = await connect()
    command = [sys.executable, "-c", LOADING, agent.host, str(agent.port), agent.community]
    result = await asyncio.to_thread(
        subprocess.run, command, capture_output=True, text=True, cwd=Path(__file__).parents[3]
    )
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("password", [None, ""])
async def test_no_community_is_guessed(connect, password):
    agent, driver = await connect(password=password, community="public")
    with pytest.raises(PasswordRequired, match="community"):
        await driver.probe()
    assert agent.requests == []


async def test_a_wrong_community_is_silence_and_the_error_says_so(connect):
    agent, driver = await connect(password="sésame")
    with pytest.raises(NoReply, match=r"silent when the community .* is wrong") as caught:
        await driver.probe()
    assert "sésame" not in str(caught.value)
    assert {request.community for request in agent.requests} == {"sésame".encode()}
    assert [request.version for request in agent.requests] == [1, 1, 0, 0]


async def test_an_agent_that_denies_access_is_a_bad_password(connect):
    agent, driver = await connect()
    agent.errors[EPSON + "1.9.0"] = 16
    with pytest.raises(BadPassword):
        await driver.probe()


async def test_a_lost_datagram_is_sent_again_and_a_changed_version_is_followed(connect):
    agent, driver = await connect()
    agent.lose = 1
    assert (await poll(driver))[Key.POWER] is Power.ON
    assert {request.version for request in agent.requests} == {1}
    agent.versions = (0,)
    assert (await poll(driver))[Key.POWER] is Power.ON


async def test_a_closed_port_and_a_bad_name_are_named(connect, monkeypatch):
    agent, driver = await connect()
    await agent.unplug()
    with pytest.raises(PortClosed, match=f"UDP port {agent.port}"):
        await poll(driver)
    resolver = Mock(side_effect=socket.gaierror)
    monkeypatch.setattr(socket, "getaddrinfo", resolver)
    with pytest.raises(UnknownHost):
        await poll(SnmpDriver(Target("projector.invalid", password="x")))
    resolver.side_effect = OSError(errno.ENETUNREACH, "")
    with pytest.raises(Unreachable, match="Network is unreachable"):
        await poll(SnmpDriver(Target("projector.invalid", password="x")))


async def test_a_missing_pysnmp_is_named(connect, monkeypatch):
    _, driver = await connect()
    monkeypatch.delitem(sys.modules, decode_reply.__module__)
    monkeypatch.setitem(sys.modules, "pysnmp.proto", None)
    with pytest.raises(Unreachable, match="pysnmp cannot be loaded"):
        await poll(driver)


async def test_an_error_about_one_object_leaves_the_others(connect):
    agent, driver = await connect("dell_s718ql")
    agent.errors[PDM + "6.2.0"] = 5
    assert (await poll(driver)).keys() == {Key.POWER, Key.INPUT, Key.AUDIO_MUTE}

    agent, driver = await connect("generic")
    agent.errors[SYSTEM + "3.0"] = 5
    with pytest.raises(Refused, match="genErr"):
        await poll(driver)


async def test_stale_doubled_and_damaged_datagrams_are_passed_over(connect):
    agent, driver = await connect()
    await poll(driver)
    earlier = []

    def mangle(reply):
        earlier.append(reply)
        return [b"junk", *earlier, reply]

    agent.mangle = mangle
    await poll(driver)
    agent.power.force("standby")
    assert (await poll(driver))[Key.POWER] is Power.STANDBY


def as_request(reply):
    version, community, (_, pdu) = split(split(reply)[0][1])
    return tlv(0x30, tlv(*version) + tlv(*community) + tlv(GET, pdu))


@pytest.mark.parametrize("damage", [lambda r: r[:-3], lambda r: r + bytes(5000), as_request])
async def test_a_damaged_reply_is_garbled_and_never_quoted(connect, damage):
    agent, driver = await connect()
    agent.mangle = lambda reply: [damage(reply)]
    with pytest.raises(Garbled) as caught:
        await poll(driver)
    assert agent.community not in "".join(traceback.format_exception(caught.value))


async def test_any_bytes_give_a_reply_or_garbled(connect):
    agent, driver = await connect()
    replies = []
    agent.mangle = lambda reply: replies.append(reply) or [reply]
    await driver.probe()
    chance = random.Random(1)
    outcomes = set()
    for _ in range(2000):
        raw = bytearray(chance.choice(replies))
        raw[chance.randrange(len(raw))] = chance.randrange(256)
        try:
            outcomes.add(type(decode_reply(bytes(raw))).__name__)
        except Garbled:
            outcomes.add("Garbled")
    assert outcomes == {"Reply", "Garbled"}


async def test_polls_leave_no_descriptors_or_objects_behind(connect, clock):
    agent, driver = await connect()

    async def use(times):
        for _ in range(times):
            await poll(driver)
            agent.lose = 1
            with pytest.raises(TimeoutError):
                async with asyncio.timeout(1):
                    await poll(driver)
        await clock.advance(10)
        agent.requests.clear()
        gc.collect()
        return descriptors(), len(gc.get_objects())

    open_before, objects_before = await use(5)
    open_after, objects_after = await use(300)
    assert open_after == open_before
    assert objects_after - objects_before < 150
