"""A private network, for tests of broadcast, multicast and IPv6.

Two network namespaces are joined by a veth pair, and by nothing to the outside:

    network.home        home0        198.51.100.1/24   fe80::1
    network.projectors  projectors0  198.51.100.2/24   fe80::2

The `network` fixture makes them, and moves the test's thread into `network.projectors`. So a
simulator started by the test is already on the far side of the cable:

    @pytest.mark.namespace
    async def test_search(network, start_home_assistant):
        async with PJLinkSimulator(host=network.projectors.address):
            home = await start_home_assistant(namespace=network.home)

A socket stays in the namespace where it was made, and a thread or process starts in that of the
thread that made it. To do something on the other side:

    with network.home.entered(): ...       make sockets or start servers there
    network.home.run("ip", "address")      run a program to its end
    network.home.command("snmpd", "-f")    the arguments that start a program there

`RealHomeAssistant` reaches its process through the loopback of that process's namespace, so the
cable carries only what is under test, and can be pulled with `set_link(up=False)`.

The namespaces have no names. They last while a descriptor, socket or process refers to them, so
the kernel removes them even after a crash, and any number of tests can use these addresses at once.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from ipaddress import IPv4Network
import os
from pathlib import Path
import shutil
import socket
import subprocess
import sys
import time

SUBNET = IPv4Network("198.51.100.0/24")  # Reserved for documentation: no real host has these.
OWN_NAMESPACE = "/proc/thread-self/ns/net"


class NamespacesUnavailable(Exception):
    """This machine, or this user, cannot make network namespaces."""


@contextmanager
def _returning() -> Iterator[None]:
    """Bring the thread back to the namespace that it is in now."""
    origin = os.open(OWN_NAMESPACE, os.O_RDONLY)
    try:
        yield
    finally:
        if not os.path.samestat(os.fstat(origin), Path(OWN_NAMESPACE).stat()):
            os.setns(origin, os.CLONE_NEWNET)
        os.close(origin)


class Namespace:
    """One end of the cable."""

    def __init__(self, interface: str, number: int) -> None:
        self.interface = interface
        self.address = str(SUBNET[number])
        self.link_local = f"fe80::{number}"
        with _returning():
            os.unshare(os.CLONE_NEWNET)
            self._descriptor = os.open(OWN_NAMESPACE, os.O_RDONLY)
        self.path = f"/proc/{os.getpid()}/fd/{self._descriptor}"

    def close(self) -> None:
        os.close(self._descriptor)

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Move the calling thread here. Across an `await`, that moves its other tasks too."""
        with _returning():
            os.setns(self._descriptor, os.CLONE_NEWNET)
            yield

    @property
    def index(self) -> int:
        """The interface's index, which is the scope of an IPv6 link-local address."""
        with self.entered():
            return socket.if_nametoindex(self.interface)

    def socket(
        self, family: int = socket.AF_INET, kind: int = socket.SOCK_DGRAM, protocol: int = 0
    ) -> socket.socket:
        with self.entered():
            return socket.socket(family, kind, protocol)

    def command(self, *arguments: str) -> list[str]:
        return ["nsenter", f"--net={self.path}", "--", *arguments]

    def run(self, *arguments: str) -> str:
        result = subprocess.run(
            self.command(*arguments), capture_output=True, text=True, check=False
        )
        if result.returncode:
            raise OSError(f"{' '.join(arguments)}: {result.stderr.strip()}")
        return result.stdout

    def add_address(self, number: int) -> str:
        """Give the interface one more address of the subnet, for one more projector."""
        address = str(SUBNET[number])
        with_prefix = f"{address}/{SUBNET.prefixlen}"
        self.run("ip", "address", "add", with_prefix, "broadcast", "+", "dev", self.interface)
        return address

    def remove_address(self, address: str) -> None:
        """Take away an address that `add_address` gave."""
        self.run("ip", "address", "del", f"{address}/{SUBNET.prefixlen}", "dev", self.interface)

    def set_link(self, *, up: bool) -> None:
        """Plug in or pull out this end of the cable."""
        if not up:
            self.run("ip", "link", "set", self.interface, "down")
            return
        # The kernel forgets the IPv6 address and the routes of an interface that goes down.
        device = ("dev", self.interface)
        self.run("ip", "link", "set", self.interface, "up")
        self.run("ip", "address", "replace", f"{self.link_local}/64", *device, "nodad")
        self.run("ip", "route", "replace", "224.0.0.0/4", *device)
        # As on a real network. Whatever is meant for the internet then shows on the cable.
        self.run("ip", "route", "replace", "default", *device)

    def _configure(self) -> None:
        self.run("ip", "link", "set", "lo", "up")
        self.run("ip", "link", "set", self.interface, "addrgenmode", "none")
        self.add_address(int(self.address.rpartition(".")[2]))
        self.set_link(up=True)

    def _wait_until_ready(self) -> None:
        """The kernel notes the carrier, and adds IPv6's multicast route, up to a second late."""
        deadline = time.monotonic() + 10
        while "ff00::/8" not in self.run("ip", "-6", "route", "show", "table", "local") or (
            "state UP" not in self.run("ip", "link", "show", self.interface)
        ):
            if time.monotonic() > deadline:
                raise TimeoutError(f"{self.interface} did not come up")
            time.sleep(0.02)


@dataclass(frozen=True)
class Network:
    home: Namespace
    projectors: Namespace
    subnet: IPv4Network = SUBNET
    broadcast: str = str(SUBNET.broadcast_address)


@contextmanager
def private_network() -> Iterator[Network]:
    """Make the two namespaces. The calling thread stays where it is."""
    if sys.platform != "linux":
        raise NamespacesUnavailable("network namespaces need Linux")
    for program, package in (("ip", "iproute2"), ("nsenter", "util-linux")):
        if not shutil.which(program):
            raise NamespacesUnavailable(f"network namespaces need {program}, from {package}")

    with ExitStack() as stack:
        try:
            home = Namespace("home0", 1)
            stack.callback(home.close)
            projectors = Namespace("projectors0", 2)
            stack.callback(projectors.close)
            peer = ("peer", "name", projectors.interface, "netns", projectors.path)
            home.run("ip", "link", "add", home.interface, "type", "veth", *peer)
            for end in (home, projectors):
                end._configure()
        except OSError as error:
            raise NamespacesUnavailable(f"cannot make network namespaces: {error}") from error
        for end in (home, projectors):
            end._wait_until_ready()
        yield Network(home, projectors)
