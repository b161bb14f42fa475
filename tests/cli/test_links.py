"""Each command, on every protocol and link."""

from contextlib import AsyncExitStack
from functools import partial
import json

import pytest

from custom_components.projector_control.projector.address import format_address
from custom_components.projector_control.projector.detect import RANKS
from tests.faults.links import LINKS


@pytest.mark.parametrize("link", LINKS)
async def test_a_projector_is_read_reported_switched_and_set(link, cli, run):
    kind, serial = LINKS[link]
    bench = kind(serial, lambda _objection: None)
    await bench.start(await run(AsyncExitStack()), kind.profiles[0], state="standby")
    target, power = bench.target, bench.simulator.power
    place = target.device or format_address(target.host, target.port)
    flags = ["--username", target.username] if target.username else []
    named = [*flags, "--protocol", bench.protocol]
    cli = partial(cli, password=target.password)

    # Epson's web server is looked for only at its usual ports.
    is_detected = bench.protocol in RANKS and link != "epson_web"
    status = await cli("status", place, "--json", *(flags if is_detected else named))
    assert status.status == 0, status.err
    assert [(o["protocol"], o["power"]) for o in status.objects] == [(bench.protocol, "standby")]

    switched = await cli("on", place, *named)
    if bench.protocol == "snmp":
        assert "no control for power" in switched.error
        return
    assert (switched.status, switched.err) == (0, "")
    assert bench.shows[power.state] == "on"

    for key, values in bench.settings.items():
        value = next(value for value in values if value != bench[key])
        changed = await cli("set", place, key, value, *named)
        assert (changed.status, bench[key]) == (0, value), changed.err

    before = {key: bench[key] for key in bench.settings}
    reported = await cli("report", place, *named)
    assert json.loads(reported.out)["protocol"] == bench.protocol
    assert (target.host or target.device) not in reported.out
    assert {key: bench[key] for key in bench.settings} == before

    switched = await cli("off", place, *named)
    assert (switched.status, switched.err) == (0, "")
    assert bench.shows[power.state] == "standby"
