"""What the tests of Epson, Panasonic, BenQ and Optoma in Home Assistant share."""

import json
from pathlib import Path
import re

from homeassistant.setup import async_setup_component

from custom_components import projector_control
from tests.kits import kits
from tests.simulator.serial_line import SerialLine

MODE, LENS, HOURS = "select.picture_mode", "select.lens_memory", "sensor.light_hours"
HOURLY_LIMIT = 1440
ENGLISH = Path(projector_control.__file__).parent / "translations/en.json"


async def install(run, add, protocol, simulator, via="network", **answers):
    """Add a simulator with `auto`. On a serial line it is at its factory rate."""
    await run(simulator)
    if via == "network":
        projector = await add(host=simulator.host, **answers)
    else:
        line = await run(SerialLine(simulator.serve_serial, kits()[protocol].BAUD_RATE))
        projector = await add("serial", device=line.path, **answers)
    assert projector.entry.data["protocol"] == protocol
    return projector


async def apply_scene(projector, source, options):
    """Ask, in one call, for "on", a source, and an option of each select."""
    hass = projector.hass
    assert await async_setup_component(hass, "scene", {})
    await hass.async_block_till_done()
    entities = {projector.entity_id(name): option for name, option in options.items()}
    entities[projector.entity_id()] = {"state": "on", "source": source}
    await hass.services.async_call("scene", "apply", {"entities": entities}, blocking=True)


async def until_done(projector, clock):
    """Wait until no command is held."""
    await clock.until(lambda: not projector.attributes().get("pending"), 300, step=1)


async def watch_a_film(projector, simulator, clock, source):
    """From standby: on, a source, and off. Return the hours that show afterwards."""
    assert projector.state() == "off"
    await projector.call("media_player", "turn_on")
    await projector.call("media_player", "select_source", source=source)
    await until_done(projector, clock)
    assert (projector.state(), projector.attributes()["source"]) == ("on", source)
    await clock.advance(130)  # What was refused during the warm-up is asked again.
    await projector.call("media_player", "turn_off")
    await clock.until(lambda: simulator.power.state == "standby", 200, step=1)
    await clock.until(lambda: projector.state("sensor.power_status") == "standby", 70, step=1)
    assert projector.state() == "off"
    return projector.state(HOURS)


async def hourly_requests(simulator, clock):
    """Once it is known what the model has, count two periods of the slowest questions."""
    await clock.advance(600)
    before = len(simulator.requests)
    await clock.advance(1200)
    return 3 * (len(simulator.requests) - before)


def badly_named(choices):
    """Return those of these (key, choice) that have no translation, and no label fit to show."""
    selects = json.loads(ENGLISH.read_text())["entity"]["select"]
    return [
        (key, choice.value)
        for key, choice in choices
        if choice.value not in selects[key].get("state", {})
        and not re.fullmatch(r"[A-Z\d][^_]*|x\.v\.Color", choice.label)
    ]
