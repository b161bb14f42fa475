"""Start Home Assistant as `python -m homeassistant` does, but keep it at home.

Two things differ, because no configuration can bring them about:

- Its shared HTTP client resolves no name but `localhost`. Otherwise merely showing the interface
  fetches logos and map tiles from the internet, and the resolver joins the mDNS group.
- On Linux it is killed when its parent dies, so that a killed test run leaves nothing behind.
"""

import ctypes
import signal
import socket
import sys

from aiohttp import ThreadedResolver
from aiohttp.abc import ResolveResult
from homeassistant.__main__ import main

PR_SET_PDEATHSIG = 1


class LocalResolver(ThreadedResolver):
    async def resolve(
        self, host: str, port: int = 0, family: socket.AddressFamily = socket.AF_INET
    ) -> list[ResolveResult]:
        if host != "localhost":
            raise socket.gaierror(socket.EAI_NONAME, f"{host} is not looked up in the harness")
        return await super().resolve(host, port, family)

    async def real_close(self) -> None:
        """Home Assistant calls this as it stops."""


def keep_at_home() -> None:
    from homeassistant.helpers import aiohttp_client

    assert hasattr(aiohttp_client, "_async_make_resolver"), "the resolver is made elsewhere now"
    aiohttp_client._async_make_resolver = lambda hass: LocalResolver()  # type: ignore[assignment,return-value]


if __name__ == "__main__":
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    keep_at_home()
    sys.exit(main())
