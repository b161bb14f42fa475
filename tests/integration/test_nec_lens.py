"""The lens goes where it is sent, and never runs on."""

import asyncio
from contextlib import suppress

from homeassistant.exceptions import HomeAssistantError
import pytest

from tests.simulator.nec import NecSimulator

RUN, STOP = "02 18 00 00 02 00 7F 9B", "02 18 00 00 02 00 00 1C"


@pytest.fixture
async def simulator(run):
    return await run(NecSimulator("PA803UL", state="on"))


@pytest.fixture
async def projector(add, simulator):
    return await add(host=simulator.host)


async def zoom(projector, seconds):
    move = {"axis": "zoom", "direction": "plus", "seconds": seconds}
    await projector.call("media_player", "projector_control.move_lens", **move)


async def test_a_step_that_the_projector_can_time_needs_no_stop(simulator, projector):
    await zoom(projector, 0.5)
    assert simulator.sent("053") == ["02 18 00 00 02 00 02 1E"]


async def test_a_continuous_drive_ends_in_a_stop(simulator, projector):
    await zoom(projector, 3)
    assert simulator.sent("053") == [RUN, STOP]
    assert simulator.device.lens[0].target == 300


@pytest.mark.parametrize(
    "faults",
    [[{"lost": True}], [{"bad_checksum": True}], [{}, {"refuse": "02 03"}]],
    ids=["start unanswered", "start garbled", "stop refused"],
)
async def test_a_drive_is_stopped_whatever_becomes_of_the_replies(simulator, projector, faults):
    for fault in faults:
        simulator.script("053", **fault)
    with suppress(HomeAssistantError):
        await zoom(projector, 3)
    assert simulator.sent("053").count(RUN) == 1
    assert simulator.sent("053")[-1] == STOP
    assert not simulator.device.lens[0].moving


async def test_a_drive_that_is_refused_needs_no_stop(simulator, projector):
    simulator.script("053", refuse="02 03")
    with pytest.raises(HomeAssistantError):
        await zoom(projector, 3)
    assert simulator.sent("053") == [RUN]


async def test_a_stop_that_is_never_confirmed_is_an_error(simulator, projector):
    simulator.script("053")
    simulator.script("053", lost=True, times=None)
    with pytest.raises(HomeAssistantError, match="no reply"):
        await zoom(projector, 3)
    assert simulator.sent("053") == [RUN, STOP, STOP, STOP]


@pytest.mark.parametrize("event", ["cancel", "unload", "stop button", "dropped connection"])
async def test_a_drive_that_is_interrupted_is_stopped(hass, clock, simulator, projector, event):
    drive = asyncio.create_task(zoom(projector, 5))
    await clock.advance(1)
    assert simulator.device.lens[0].moving
    if event == "cancel":
        drive.cancel()
    elif event == "unload":
        await hass.config_entries.async_unload(projector.entry.entry_id)
    elif event == "stop button":
        await projector.call("button.lens_stop", "press")
        assert simulator.sent("053-2") == ["02 1D 00 00 04 FF 00 00 00 22"]
    else:
        await simulator.drop_connections()
    await asyncio.gather(drive, return_exceptions=True)
    await clock.advance(5)
    assert simulator.sent("053") == [RUN, STOP]
    assert simulator.device.lens[0].target <= (100 if event in ("unload", "stop button") else 500)


async def test_the_entities_follow_a_move_to_its_end_and_then_rest(clock, simulator, projector):
    await projector.enable()
    moving = projector.record("binary_sensor.lens_moving")
    await projector.call("number.focus", "set_value", value=-900)
    await clock.advance(40)
    assert (projector.state("number.focus"), moving) == ("-900", ["on", "off"])
    simulator.requests.clear()
    await clock.advance(1200)
    assert 1 <= simulator.requests.count("02 1C 00 00 02 01 00 21") <= 3


async def test_a_memory_is_stored_moved_to_and_reset(clock, projector):
    for key in ("lens_memory", "reference_lens_memory"):
        disabled = [
            projector.entities[f"button.{key}_{op}"].disabled for op in ("move", "store", "reset")
        ]
        assert disabled == [False, True, True]
    await projector.enable()
    await projector.call("button.lens_memory_store", "press")
    await zoom(projector, 4)
    await clock.advance(30)
    assert projector.state("number.zoom") == "400"
    await projector.call("button.lens_memory_move", "press")
    await clock.advance(30)
    assert projector.state("number.zoom") == "0"
    await projector.call("button.lens_memory_reset", "press")
    with pytest.raises(HomeAssistantError, match="could not carry it out"):
        await projector.call("button.lens_memory_move", "press")


async def test_an_axis_that_the_lens_lacks_is_refused_unsent(simulator, projector):
    with pytest.raises(HomeAssistantError, match="periphery_focus is not one of zoom"):
        await projector.call(
            "media_player", "projector_control.move_lens", axis="periphery_focus", direction="plus"
        )
    assert simulator.sent("053") == []
