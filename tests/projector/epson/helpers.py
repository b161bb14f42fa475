"""What the tests of Epson's links share."""

import socket

from tests.harness.prerequisites import unavailable
from tests.simulator.base import free_address


def require_web_ports():
    """Skip where a simulator cannot listen on ports 80 and 443."""
    try:
        socket.create_server((free_address(), 80)).close()
    except OSError:
        unavailable("port 80 cannot be opened")


def named(driver, name):
    return next(query for query in driver.queries() if query.name == name)
