"""Net-SNMP's own agent, configured to publish an Epson's objects on loopback."""

import asyncio
from contextlib import asynccontextmanager
import socket

from tests.harness.prerequisites import require_program

from .base import free_address

COMMUNITY = "lecture-halls"
CONFIGURATION = f"""\
rocommunity {COMMUNITY} 127.0.0.0/8
sysDescr EPSON Network Projector
sysObjectID .1.3.6.1.4.1.1248.4.1
sysName Hall 3
sysLocation Third floor
override .1.3.6.1.4.1.1248.4.1.1.1.1.0 integer 1432
override .1.3.6.1.4.1.1248.4.1.1.1.9.0 octet_str "03 0004 0000"
"""
MODULES = "vacm_conf,system_mib,override"


@asynccontextmanager
async def snmpd(folder):
    """Run the agent with its files in `folder`, and yield its address and port."""
    program = require_program("snmpd")
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind((free_address(), 0))
        host, port = free.getsockname()
    configuration = folder / "agent.conf"
    configuration.write_text(CONFIGURATION)
    process = await asyncio.create_subprocess_exec(
        *(program, "-f", "-Lo", "-C", "-c", configuration, "-I", MODULES, f"udp:{host}:{port}"),
        env={"MIBS": "", "SNMP_PERSISTENT_DIR": str(folder / "state")},
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.STDOUT,
    )
    try:
        async with asyncio.timeout(30):
            await process.stdout.readuntil(b"NET-SNMP version")
        yield host, port
    finally:
        if process.returncode is None:
            process.terminate()
        await process.communicate()
