"""What the Epson driver sends, and what it makes of the replies."""

from contextlib import suppress

import pytest

from custom_components.projector_control.projector.epson.driver import EpsonDriver
from custom_components.projector_control.projector.errors import (
    BadValue,
    Garbled,
    Inactive,
    NoSignal,
    NotNow,
    Refused,
    Unsupported,
)
from custom_components.projector_control.projector.model import Key, LensMove, Power, UnknownCode
from tests.projector.sony.helpers import choices, learn, read

from .helpers import named


async def test_each_setting_reaches_the_wire_and_reads_back(ready, via):
    projector, driver = await ready(via=via)
    for key, value, command, found in (
        (Key.INPUT, "A0", "SOURCE A0", "A0"),
        (Key.AUDIO_MUTE, True, "MUTE ON", True),
        (Key.VIDEO_MUTE, False, "MUTE OFF", False),
        (Key.FREEZE, True, "FREEZE ON", True),
        (Key.PICTURE_MODE, "brt_cinema", "CMODE 0C", "brt_cinema"),
        (Key.ASPECT, "16_9", "ASPECT 20", "16_9"),
        (Key.LIGHT_MODE, "low", "LUMINANCE 01", "low"),
        (Key.LIGHT_OUTPUT, 100, "LUMLEVEL 100", 96),
        (Key.VOLUME, 255, "VOL 255", 243),
        (Key.VOLUME, 0, "VOL 0", 0),
        (Key.HUE, 0, "TINT 0", 0),
    ):
        await driver.write(key, driver.normalise(key, value))
        assert (projector.commands[-1], await read(driver, key)) == (command, found)
    await driver.write(Key.LENS_MEMORY, "memory_10")
    await driver.write(Key.PICTURE_MEMORY, "memory_2")
    assert projector.commands[-2:] == ["POPLP 0A", "POPMEM 02 02"]


@pytest.mark.parametrize(
    ("key", "value"),
    [(Key.INPUT, "F0"), (Key.INPUT, "30\r"), (Key.ASPECT, "wide"), (Key.LENS_MEMORY, "code_0b")],
)
async def test_a_value_without_a_code_is_not_sent(ready, key, value):
    projector, driver = await ready()
    with pytest.raises(BadValue):
        await driver.write(key, value)
    with pytest.raises(Unsupported):
        await driver.write(Key.GAMMA, "off")
    assert not projector.requests


async def test_an_unknown_colour_mode_is_shown_and_can_be_restored(ready):
    projector, driver = await ready()
    projector["CMODE"] = "2b 01"
    projector.device.choices["CMODE"] = ["2B"]
    mode = await read(driver, Key.PICTURE_MODE)
    assert isinstance(mode, UnknownCode)
    await driver.write(Key.PICTURE_MODE, mode)
    assert projector.commands == ["CMODE 2B"]


async def test_keys_steps_and_lens_moves(ready):
    projector, driver = await ready()
    await driver.trigger(Key.REMOTE, "back")
    await driver.trigger(Key.VOLUME_DOWN)
    for move in (("zoom", 1, 0.25), ("shift_vertical", -1), ("shift_vertical", 0)):
        await driver.trigger(Key.LENS_MOVE, LensMove(*move))
    with pytest.raises(Unsupported):
        await driver.trigger(Key.REMOTE, "power")
    assert projector.commands == ["KEY 3D", "VOL DEC", "ZOOM INC", "LENS MIN", "LENS OFF"]


async def test_a_digital_zoom_is_no_lens_motor(ready):
    _, driver = await ready("classroom")
    await learn(driver)
    assert Key.LENS_MOVE not in driver.profile.features
    assert choices(driver, Key.INPUT)["20"] == "Computer2"


async def test_raw_commands_return_whatever_answers(ready, via):
    _, driver = await ready(via=via)
    replies = [await driver.send_raw(text) for text in (" LAMP? ", "MUTE ON", "NOPE?", "PWR?")]
    assert replies == ["LAMP=852", ":", "ERR", "PWR=01"]


async def test_a_refusal_means_unsupported_only_when_nothing_else_explains_it(ready, clock):
    projector, driver = await ready("LS12000", state="standby")
    with pytest.raises(NotNow):
        await read(driver, Key.FREEZE)
    projector.power.force("on")
    driver.power = await read(driver, Key.POWER)
    with pytest.raises(NotNow):
        await read(driver, Key.FREEZE)
    await clock.advance(10)
    projector["SIGNAL"] = "FF"
    with pytest.raises(Refused) as refusal:
        await read(driver, Key.ASPECT)
    assert refusal.type is Refused
    assert await read(driver, Key.SIGNAL) is False
    with pytest.raises(NoSignal):
        await read(driver, Key.FREEZE)
    projector["SIGNAL"] = "01"
    await read(driver, Key.SIGNAL)
    with pytest.raises(Unsupported):
        await read(driver, Key.FREEZE)


async def test_what_is_lacking_stays_withdrawn_after_a_restart(ready):
    _, driver = await ready("LS12000")
    driver.profile.note(driver.profile.unsupported, "VOL")
    driver.lacks(named(driver, "VOL"))
    features = EpsonDriver(driver.target, driver.profile).profile.features
    assert not features.keys() & {Key.VOLUME, Key.VOLUME_UP, Key.VOLUME_DOWN}


async def test_faults_are_named_by_the_error_query(ready):
    projector, driver = await ready()
    for code, faults in (("00", ()), ("04", ("overheat",)), ("77", ("error_77",))):
        projector["ERR"] = code
        assert await read(driver, Key.FAULTS) == faults
    projector.replies["ERR?"] = "ERR"
    with pytest.raises(NotNow):
        await read(driver, Key.FAULTS)
    projector.power.force("standby")
    projector.device.faulted = True
    driver.power = await read(driver, Key.POWER)
    assert (driver.power, await read(driver, Key.FAULTS)) == (Power.STANDBY, ("device_fault",))


async def test_without_the_error_query_faults_come_from_events_and_the_power_code(ready, clock):
    projector, driver = await ready("business")
    for _ in range(4):
        assert await read(driver, Key.FAULTS) == ()
    assert projector.requests == ["ERR?", "ERR?", "PWR?", "PWR?"]
    projector.warnings, projector.device.faulted = 0x08, True
    projector.power.force("standby")
    await clock.advance(1)
    assert await read(driver, Key.FAULTS) == ("device_fault", "air_filter")


async def test_one_bad_value_costs_only_itself(ready, via):
    projector, driver = await ready(via=via)
    projector["CONTRAST"] = "999"
    with pytest.raises(Garbled):
        await read(driver, Key.CONTRAST)
    assert await read(driver, Key.OPERATING_HOURS) == 1204


async def test_an_hc1080_has_its_volume_stepped_after_one_number_has_silenced_it(ready):
    projector, driver = await ready("HC1080")
    await driver.write(Key.VOLUME, 62)
    assert projector["VOL"] == "60"
    await driver.write(Key.VOLUME, 35)
    assert projector.commands == ["VOL 62", *["VOL INC"] * 5, *["VOL DEC"] * 2]
    await driver.write(Key.VOLUME, 255)
    assert projector["VOL"] == "243"
    projector.replies["VOL?"] = "ERR"
    with pytest.raises(NotNow):
        await driver.write(Key.VOLUME, 100)


async def test_refusals_name_the_command(ready):
    _, driver = await ready("HC1080")
    with pytest.raises(Inactive, match="LUMINANCE 02"):
        await driver.write(Key.LIGHT_MODE, "medium")
    with pytest.raises(Refused, match="KEY 3C"):
        await driver.trigger(Key.REMOTE, "menu")


@pytest.mark.parametrize(("model", "tries"), [("generic", 2), ("HC3700", 1)])
async def test_only_an_input_of_its_own_list_gets_a_second_try(ready, model, tries):
    projector, driver = await ready(model)
    await learn(driver)
    projector.replies["SOURCE A0"] = "ERR"
    with suppress(Inactive):
        await driver.write(Key.INPUT, "A0")
    assert projector.commands == ["SOURCE A0"] * tries


ODDITIES = {
    "bytewise": lambda _, reply: [bytes([byte]) for byte in reply],
    "echo": lambda command, reply: [command.encode() + b"\r\n", reply],
    "spacing": lambda _, reply: [reply.lower().replace(b"=", b" = ").replace(b"\r", b" \r\n")],
    "event_first": lambda _, reply: [b"IMEVENT=0001 03 0000 0000\r", b":", reply],
    "event_after": lambda _, reply: [reply + b"IMEVENT=0001 03 00", b"00 0000\r", b":"],
    "padding": lambda _, reply: [b"\0" + reply + b" \r\n"],
}


@pytest.mark.parametrize("oddity", ODDITIES)
async def test_odd_replies_are_read_and_kept_apart(ready, via, oddity):
    projector, driver = await ready(via=via)
    projector.mangle = ODDITIES[oddity]
    await driver.write(Key.INPUT, "A0")
    with pytest.raises(Inactive):
        await driver.write(Key.PICTURE_MODE, "thx")
    await driver.write(Key.VIDEO_MUTE, True)
    assert [await read(driver, key) for key in (Key.INPUT, Key.AUDIO_MUTE)] == ["A0", True]
