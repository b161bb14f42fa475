"""Fixtures for every test: the clock, and sockets that stay on this machine."""

import asyncio
from contextlib import AsyncExitStack
import ipaddress
import os
from pathlib import Path
import socket

import pytest
import pytest_socket

# Before Home Assistant finds the test harness's own package of that name.
import custom_components  # noqa: F401

from .harness.clock import VirtualClock


@pytest.fixture(autouse=True)
def loopback_only(request, monkeypatch):
    """Lift the harness's ban on sockets, for loopback alone."""
    pytest_socket._remove_restrictions()
    if request.node.get_closest_marker("namespace"):
        yield
        return
    strays = []

    def guard(name, position):
        real = getattr(socket.socket, name)

        def guarded(sock, *args):
            if sock.family in (socket.AF_INET, socket.AF_INET6):
                host = args[position][0]
                if host != "localhost" and not ipaddress.ip_address(host).is_loopback:
                    strays.append(host)
                    raise PermissionError(f"{host} is not loopback")
            return real(sock, *args)

        monkeypatch.setattr(socket.socket, name, guarded)

    guard("connect", 0)
    guard("connect_ex", 0)
    guard("sendto", -1)
    yield
    assert not strays, "the test tried to send traffic beyond loopback"


@pytest.fixture(autouse=True)
async def clock(request, configure_event_loop, enable_event_loop_debug):
    """Run the event loop on a virtual clock, unless the test is marked `real_time`."""
    loop = asyncio.get_running_loop()
    # Debug mode records a stack for each timer, which makes simulated hours slow.
    loop.set_debug(False)
    if request.node.get_closest_marker("real_time"):
        yield None
        return
    clock = VirtualClock(loop)
    yield clock
    clock.uninstall()


@pytest.fixture
async def run(clock):
    """Start a simulator, or any async context manager, for the length of the test."""
    async with AsyncExitStack() as stack:
        yield stack.enter_async_context


@pytest.fixture
def recordings():
    """The folder of replies recorded from real projectors."""
    folder = os.environ.get("PROJECTOR_RECORDINGS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PROJECTOR_RECORDINGS does not name a folder of recordings")
    return Path(folder)
