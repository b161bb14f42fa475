"""How much a record keeps, with debug logging and without."""

import gc
import json
import logging
import sys

import pytest

from custom_components.projector_control.projector.record import LARGE_LIMIT, LIMIT, Record, Tap
from tests.faults.links import LINKS
from tests.harness.seeded import start_seeded
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator

from .tools import FIRST_ROUND, download, lines, log_everything


@pytest.fixture(autouse=True)
def no_debug_logging(caplog):
    caplog.set_level(logging.INFO, "custom_components.projector_control")


def weight(projector):
    """Return the memory that its record holds. Text is left out: the names are the driver's."""
    seen, waiting = {}, [projector.entry.runtime_data.controller.record]
    while waiting:
        item = waiting.pop()
        if isinstance(item, Record | Tap | dict | list | tuple | bytes | bytearray):
            waiting += gc.get_referents(item) if id(item) not in seen else ()
            seen[id(item)] = sys.getsizeof(item)
    return sum(seen.values())


@pytest.mark.parametrize("link", LINKS)
async def test_a_record_and_its_report_stay_within_8_kib(run, add, clock, link):
    seeded = await start_seeded(run, link)
    projector = await add(seeded.step, **seeded.answers)
    await projector.enable()
    for state in ("on", "standby", "on"):
        seeded.simulator.power.force(state)
        await clock.advance(FIRST_ROUND)
        assert weight(projector) <= LIMIT == 8192
    assert len(json.dumps(lines(await download(projector)))) <= LIMIT


async def test_only_the_recent_commands_are_kept(run, add):
    simulator = await run(PJLinkSimulator(state="on"))
    projector = await add(host=simulator.host)
    for number in range(100):
        await projector.send_command(f"INPT {number:02}")
    found = lines(await download(projector))
    commands = [line.partition("INPT ")[2][:2] for line in found if " command " in line]
    assert commands == [str(number) for number in range(92, 100)]
    assert any("%1LAMP=1234 1" in line for line in found)


async def test_a_flood_is_cut_and_pushes_no_answer_out(run, add, clock):
    simulator = await run(NecSimulator(state="on"))
    simulator.script("009", times=None, noise=bytes(range(256)).hex() * 100)
    projector = await add(host=simulator.host, protocol="nec")
    await clock.advance(130)
    found = lines(await download(projector))
    assert max(weight(projector), len(json.dumps(found))) <= LIMIT
    assert any("| cut | ! Garbled" in line for line in found)
    assert any("(078-5)" in line for line in found)


async def test_debug_logging_keeps_every_exchange_until_it_ends(run, add, clock, caplog):
    async def polls():
        return sum("%1POWR ?" in line for line in lines(await download(projector)))

    simulator = await run(PJLinkSimulator(state="on"))
    projector = await add(host=simulator.host)
    await clock.advance(600)
    assert await polls() == 1
    log_everything(caplog)
    await clock.advance(600)
    assert await polls() >= 60
    await clock.advance(3600)
    assert LIMIT * 5 < len(json.dumps(lines(await download(projector)))) <= LARGE_LIMIT
    caplog.set_level(logging.INFO, "custom_components.projector_control")
    await clock.advance(10)
    assert await polls() == 1
