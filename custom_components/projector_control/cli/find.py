"""The `find` command: a search by broadcast, or a scan of a subnet. It sends no password."""

from argparse import Namespace
import asyncio
from dataclasses import asdict
from ipaddress import IPv4Interface, IPv6Interface
from typing import Any

import ifaddr

from ..projector.address import as_ip
from ..projector.beacons.listener import Adapter, Listener
from ..projector.beacons.messages import Beacon
from ..projector.beacons.scan import InvalidSubnet, parse_subnet, scan
from ..projector.detect import common_ports, detect, tcp_ports
from ..projector.driver import Target
from ..projector.errors import BadPassword, ProjectorError, Refused
from ..projector.model import Identity
from .connect import AT_ONCE, HttpSession
from .output import Failure, progress_bar, say_json, say_table, show

# PJLink lets a projector wait up to 10 s before it answers a search.
SEARCH_SECONDS = 11
MAX_HEARD = 2048

_COLUMNS = ("host", "protocol", "name", "manufacturer", "model", "note")


async def find(options: Namespace, http: HttpSession) -> int:
    """Print each host that has proved to be a projector."""
    heard = await (_search() if options.subnet is None else _scan(options.subnet))
    slots, done = asyncio.Semaphore(AT_ONCE), 0
    with progress_bar("Identifying") as bar:

        async def look(host: str) -> dict[str, Any] | None:
            nonlocal done
            async with slots:
                row = await _identify(Target(host, http_session=http), heard[host])
            done += 1
            bar(done / len(heard))
            return row

        found = await asyncio.gather(*map(look, sorted(heard, key=_order)))
    # One that answers at two addresses is listed at the first, which is IPv4.
    rows: dict[str, dict[str, Any]] = {}
    for row in filter(None, found):
        rows.setdefault(row["mac"] or row["host"], row)
    if not rows:
        if options.subnet:
            raise Failure(f"no projector answers in {parse_subnet(options.subnet)}")
        raise Failure("no projector answered the search; many are found only by `find SUBNET`")
    if options.json:
        for row in rows.values():
            say_json(row)
    else:
        cells = ([show(row[column]) for column in _COLUMNS] for row in rows.values())
        say_table([[column.upper() for column in _COLUMNS], *cells])
    return 0


async def _scan(text: str) -> dict[str, Identity]:
    try:
        subnet = parse_subnet(text)
    except InvalidSubnet as err:
        raise Failure(str(err)) from err
    with progress_bar(f"Scanning {subnet}") as bar:
        hosts = [str(host) for host in subnet.hosts()]
        found = await scan(hosts, tcp_ports(), bar, fallback_ports=common_ports())
    return dict.fromkeys(found, Identity())


async def _search() -> dict[str, Identity]:
    heard: dict[str, Identity] = {}

    def hear(host: str, beacon: Beacon) -> None:
        # A forged sender must not make us connect to just anywhere.
        if listener.is_neighbour(host) and len(heard) < MAX_HEARD:
            heard[host] = _merged(heard.get(host, Identity()), beacon.identity)

    listener = Listener(hear)
    try:
        listener.open([_adapter(adapter) for adapter in ifaddr.get_adapters()])
        listener.search()
        with progress_bar("Searching") as bar:
            for second in range(SEARCH_SECONDS):
                bar(second / SEARCH_SECONDS)
                await asyncio.sleep(1)
    finally:
        listener.close()
    return heard


async def _identify(target: Target, heard: Identity) -> dict[str, Any] | None:
    protocol, identity, note = None, heard, None
    try:
        found = await detect(target, sparing=True)
    except BadPassword:
        note = "needs a password"
    except Refused as err:
        note = str(err)
    except ProjectorError:
        return None
    else:
        protocol, identity = found.protocol, _merged(heard, found.profile.identity)
        note = f"{found.locked} needs a password" if found.locked else None
    return {"host": target.host, "protocol": protocol, **asdict(identity), "note": note}


def _adapter(adapter: ifaddr.Adapter) -> Adapter:
    ipv4 = (IPv4Interface((a.ip, a.network_prefix)) for a in adapter.ips if a.is_IPv4)
    ipv6 = (IPv6Interface((a.ip[0], a.network_prefix)) for a in adapter.ips if a.is_IPv6)
    return Adapter(adapter.index, tuple(ipv4), tuple(ipv6))


def _merged(earlier: Identity, later: Identity) -> Identity:
    return Identity(
        **{name: part or getattr(earlier, name) for name, part in asdict(later).items()}
    )


def _order(host: str) -> tuple[int, int]:
    address = as_ip(host)
    return (address.version, int(address)) if address else (0, 0)
