"""Any bytes as a conversation with a real driver, from its framing down to values and features.

The first byte chooses what the driver knows already. The rest is items, with `SEPARATOR` between:
one that chooses what to ask, then the replies that this takes, then the next choice.
"""

from collections import deque
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
import re

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.errors import ProjectorError
from custom_components.projector_control.projector.model import Kind, Power
from custom_components.projector_control.projector.profile import Profile
from custom_components.projector_control.projector.registry import DRIVERS
from tests.kits import kits
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.sony import AdcpSimulator

from .soundness import check_profile, check_values
from .tape import Playback, Recording, TapeLoop, whole

SEPARATOR = b"\xfe\xfd"
MOST_STEPS = 6
TARGET = Target(host="projector.invalid", password="secret", username="admin1")
# The first byte's bits. The lowest two choose a profile: none, or one of `models`.
PROFILE, STANDBY, UNMENDED = 0b11, 0b100, 0b1000
RAW_COMMANDS = {"pjlink": "%1POWR ?", "nec": "00 BF 00 00 01 02", "sony_adcp": "power_status ?"}
RAW_COMMANDS |= {protocol: kit.RAW_COMMAND for protocol, kit in kits().items()}


def models(protocol):
    """Return three simulators, with nothing that differs from run to run."""
    if kit := kits().get(protocol):
        return kit.models()
    serial, mac = "5000001", "02:00:00:00:00:01"
    if protocol == "pjlink":
        make = partial(PJLinkSimulator, state="on", serial=serial, mac=mac)
        return make(), make("class1", password="secret"), make(password="secret", auth="sha256")
    if protocol == "nec":
        fleet = [NecSimulator(name, state="on") for name in ("M311X", "PA1004UL", "refuses-305-3")]
        for simulator in fleet:
            simulator.device.serial, simulator.device.mac = serial, mac
        return fleet
    fleet = [AdcpSimulator(name, state="on") for name in ("VPL-VW295ES", "VPL-XW5100", "VPL-FHZ65")]
    fleet[0].password, fleet[0].nonce = "secret", "0123abcd"
    for simulator in fleet:
        simulator.status |= {"serialnum": serial, "mac_address": mac}
    fleet[2].status |= {"error": ["err_fan", "err_power2"], "warning": ["warn_temp"]}
    return fleet


def converse(protocol, data, split=whole):
    """Return what came of each step, and what the driver learned."""
    flags, tape = data[0] if data else 0, deque(data[1:].split(SEPARATOR))
    if protocol == "nec" and not flags & UNMENDED:
        tape = deque(map(_mend, tape))
    driver = _driver(protocol, flags)
    revision = driver.profile.revision

    async def talk():
        outcomes = []
        while tape and len(outcomes) < MOST_STEPS:
            outcomes.append(await step(driver, int.from_bytes(tape.popleft()[:1])))
        await driver.close()
        return outcomes

    outcomes = TapeLoop(Playback(tape, split)).play(talk())
    return outcomes, driver.profile.revision != revision and check_profile(driver.profile)


async def step(driver, number):
    """Do one thing that can be asked of a driver. Return its values, or its error's type."""
    choices = actions(driver)
    method, *arguments = choices[number % len(choices)]
    try:
        result = await method(*arguments)
    except ProjectorError as error:
        str(error).encode()
        return type(error)
    return check_values(result) if isinstance(result, dict) else result


def actions(driver):
    found = [(driver.read, query) for query in driver.queries()]
    for key, feature in driver.profile.features.items():
        if feature.kind is Kind.TOGGLE:
            found.append((driver.write, key, True))
        elif feature.kind is Kind.RANGE:
            found.append((driver.write, key, feature.maximum))
        elif feature.kind is Kind.CHOICE and feature.choices:
            found.append((driver.write, key, feature.choices[0].value))
    if command := RAW_COMMANDS.get(driver.protocol):
        found += [(driver.probe,), (driver.send_raw, command)]
    return found


@cache
def learned(protocol):
    """Return the profile of each of `models`, once every question has been asked."""

    async def learn(driver, recording):
        asked = set()
        while query := next((q for q in driver.queries() if q.name not in asked), None):
            asked.add(query.name)
            with suppress(ProjectorError):
                await driver.read(query)
                driver.profile.note(driver.profile.answered, query.name)
        await driver.close()
        await recording.stop()
        return driver.profile

    recordings = (Recording([], simulator) for simulator in models(protocol))
    return [TapeLoop(r).play(learn(_driver(protocol, 0), r)) for r in recordings]


def samples(protocol):
    """Return a valid conversation for each thing that can be asked of each model."""
    found = []
    for number, simulator in enumerate(models(protocol), 1):
        for flags in (0, number):
            count = len(actions(_driver(protocol, flags)))
            found += [_record(protocol, simulator, flags, [action]) for action in range(count)]
            found.append(_record(protocol, simulator, flags, range(MOST_STEPS)))
    return list(dict.fromkeys(found))


def _record(protocol, simulator, flags, numbers):
    tape = []
    recording, driver = Recording(tape, simulator), _driver(protocol, flags)

    async def talk():
        for number in numbers:
            tape.append(bytes([number]))
            await step(driver, number)
        await driver.close()
        await recording.stop()

    TapeLoop(recording).play(talk())
    data = bytes([flags]) + SEPARATOR.join(tape)
    return re.sub(rb"(?<=PJLINK \d )[0-9a-f]+", lambda token: b"a" * len(token[0]), data)


def _driver(protocol, flags):
    profile = Profile()
    if flags & PROFILE:
        known = learned(protocol)[(flags & PROFILE) - 1]
        parts = ("memory", "answered", "unsupported", "counting")
        profile = replace(known, **{part: getattr(known, part).copy() for part in parts})
    driver = DRIVERS[protocol](getattr(kits().get(protocol), "TARGET", TARGET), profile)
    driver.power = Power.STANDBY if flags & STANDBY else Power.ON
    return driver


def _mend(frame):
    """Put a NEC frame's length and checksum right, or few mutations would get past them."""
    if not 6 <= len(frame) < 4096:
        return frame
    size = (frame[3] & 0xF0) << 8 | len(frame) - 6
    body = frame[:3] + size.to_bytes(2) + frame[5:-1]
    return body + bytes([sum(body) % 256])
