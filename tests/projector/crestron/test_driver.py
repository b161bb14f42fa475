"""What a Crestron Connected projector reports, and what is pressed on it."""

import random

import pytest

from custom_components.projector_control.projector.crestron.frames import take_frames
from custom_components.projector_control.projector.errors import (
    BadValue,
    Garbled,
    Unsupported,
    WrongDevice,
)
from custom_components.projector_control.projector.model import (
    COMMON_REMOTE_KEYS,
    Identity,
    Key,
    Power,
)
from tests.simulator.crestron import PROFILES, analog, data, digital, frame, serial

from .conftest import poll


def choices(driver, key=Key.INPUT):
    return {choice.value: choice.label for choice in driver.profile.features[key].choices}


async def test_the_recorded_dell_dump_gives_on_hdmi_and_275_hours(connect, recordings):
    dump = bytes.fromhex((recordings / "crestron-dell-dump.hex").read_text())
    _, driver = await connect("dell_s300wi", dump=dump, state="standby")
    values = await poll(driver)
    assert values == {
        Key.POWER: Power.ON,
        Key.INPUT: "5074",
        Key.LIGHT_HOURS: 275,
        Key.VIDEO_MUTE: False,
        Key.AUDIO_MUTE: False,
        Key.FREEZE: False,
    }
    assert choices(driver)["5074"] == "HDMI"
    assert len(choices(driver)) == 8
    assert driver.profile.features.keys() == {*values, Key.VOLUME_UP, Key.VOLUME_DOWN}
    assert driver.profile.identity == Identity(
        "ROOM01", firmware="0.0.2.0", mac="02:00:00:aa:bb:04"
    )


@pytest.mark.parametrize(
    ("profile", "source", "hours"),
    [
        ("dell_s300wi", "HDMI", 275),
        ("infocus_in2128hdx", "HDMI", 39),
        ("viewsonic_pro8400", "HDMI1", 182),
    ],
)
async def test_each_model_is_read_by_its_own_names(connect, profile, source, hours):
    _, driver = await connect(profile)
    values = await poll(driver)
    assert values[Key.POWER] is Power.ON
    assert choices(driver)[values[Key.INPUT]] == source
    assert values[Key.LIGHT_HOURS] == hours


@pytest.mark.parametrize("profile", PROFILES)
async def test_detection_presses_nothing(connect, profile):
    projector, driver = await connect(profile, state="standby")
    await driver.probe()
    assert driver.profile.identity.mac == "02:00:00:aa:bb:04"
    assert (await poll(driver))[Key.POWER] is Power.STANDBY
    assert projector.presses == []


@pytest.mark.parametrize("buttons", [digital(5, True), digital(5, True) + digital(6, False)])
async def test_a_crestron_processor_is_not_taken_for_a_projector(connect, buttons):
    projector, driver = await connect(dump=buttons + analog(1, 7) + serial(1, "Lights"))
    with pytest.raises(WrongDevice, match="no projector's joins"):
        await driver.probe()
    assert projector.presses == []


async def test_a_feature_is_offered_only_once_its_join_appears(connect, clock):
    projector, driver = await connect(dump=digital(6, True))
    assert driver.profile.features == {}
    assert await poll(driver) == {Key.POWER: Power.STANDBY}
    assert driver.profile.features.keys() == {Key.POWER}
    with pytest.raises(Unsupported, match="freeze"):
        await driver.write(Key.FREEZE, True)

    projector.send(digital(5150, False))
    await clock.advance(1)
    projector.send(digital(5105, True))
    await clock.advance(1)
    assert driver.profile.features.keys() == {Key.POWER, Key.REMOTE, Key.FREEZE}
    assert list(choices(driver, Key.REMOTE)) == ["menu"]
    assert driver.pushed == [{}, {Key.FREEZE: True}]
    assert projector.presses == []


@pytest.mark.parametrize(
    ("key", "value", "wire"),
    [
        (Key.POWER, True, "0400"),
        (Key.POWER, False, "0500"),
        (Key.VIDEO_MUTE, True, "ee13"),
        (Key.VIDEO_MUTE, False, "ef13"),
        (Key.FREEZE, True, "f013"),
        (Key.FREEZE, False, "f113"),
        (Key.AUDIO_MUTE, True, "fc13"),
        (Key.AUDIO_MUTE, False, "fd13"),
        (Key.INPUT, "5070", "cd13"),
    ],
)
async def test_a_setting_is_a_press_and_a_release_and_can_be_repeated(connect, key, value, wire):
    projector, driver = await connect()
    for _ in range(2):
        await driver.write(key, value)
        found = (await poll(driver))[key]
        assert (found.is_on if key is Key.POWER else found) == value
    assert projector.requests.count(bytes.fromhex("05000600000300" + wire)) == 2
    assert len(projector.presses) == 2
    assert not projector.held


async def test_a_press_without_effect_is_left_for_the_controller_to_judge(connect, clock):
    projector, driver = await connect(state="standby", warm_up=20, source=5071)
    await driver.write(Key.POWER, True)
    start = clock.now
    await driver.write(Key.INPUT, "5070")
    assert (await poll(driver))[Key.INPUT] == "5071"
    assert (projector.presses, clock.now - start < 1) == ([5, 5070], True)


async def test_steps_and_keys_are_pressed_once_each(connect, clock):
    projector, driver = await connect()
    await driver.trigger(Key.VOLUME_UP)
    await driver.trigger(Key.VOLUME_DOWN)
    for name in COMMON_REMOTE_KEYS:
        await driver.trigger(Key.REMOTE, name)
    await clock.advance()
    assert projector.presses == [5115, 5116, 5150, 5151, 5152, 5153, 5154, 5156, 5155]


async def test_what_cannot_be_encoded_is_refused_before_connecting(connect):
    projector, driver = await connect()
    with pytest.raises(BadValue, match="source slots"):
        await driver.write(Key.INPUT, "5")
    with pytest.raises(BadValue, match="no key"):
        await driver.trigger(Key.REMOTE, "eject")
    with pytest.raises(Unsupported):
        await driver.write(Key.BRIGHTNESS, 3)
    with pytest.raises(Unsupported):
        await driver.trigger(Key.LENS_STOP)
    for command in ("", "press", "press 0", "press 32769", "press 5\npress 6", "serial 900"):
        with pytest.raises(BadValue, match="join"):
            await driver.send_raw(command)
    assert projector.connections == 0


async def test_a_raw_command_presses_or_reads_one_join(connect):
    projector, driver = await connect("dell_s300wi")
    assert await driver.send_raw("Press 5150") == ""
    assert await driver.send_raw("serial 5054") == "1280 x 800"
    assert await driver.send_raw("analog 2") == "275"
    assert await driver.send_raw("digital 6") == "0"
    assert await driver.send_raw("digital 77") == "not reported"
    assert projector.presses == [5150]


@pytest.mark.parametrize(
    ("key", "on", "states"),
    [(Key.POWER, 5, (Power.STANDBY, Power.ON)), (Key.FREEZE, 5105, (False, True))],
)
async def test_a_projector_that_reports_only_raised_joins_is_followed(connect, key, on, states):
    projector, driver = await connect(dump=digital(on, True))
    await poll(driver)
    for join, state in zip((on + 1, on), states, strict=True):
        projector.dump = digital(join, True)
        assert await poll(driver) == {key: state}


async def test_a_device_without_power_joins_has_no_power_state(connect):
    _, driver = await connect(reports_power=False)
    assert Key.POWER not in await poll(driver)
    assert Key.POWER not in driver.profile.features


async def test_sources_with_one_name_stay_apart(connect):
    _, driver = await connect(sources=("HDMI", "HDMI", "", "Bad\r\nname"))
    await poll(driver)
    assert choices(driver) == {"5070": "HDMI", "5071": "HDMI (5071)", "5073": "Badname"}


@pytest.mark.parametrize("text", ["", "Hours", "1,275 Hours", "9" * 100])
async def test_unreadable_hours_are_unknown_and_touch_nothing_else(connect, text):
    _, driver = await connect(texts={5: text})
    values = await poll(driver)
    assert Key.LIGHT_HOURS not in values
    assert values[Key.POWER] is Power.ON


async def test_unknown_and_short_frames_are_passed_over(connect):
    odd = frame(0x12, b"abc") + frame(5, b"") + data(b"\x14\0") + digital(20000, True)
    _, driver = await connect(dump=odd + digital(5, True))
    assert await poll(driver) == {Key.POWER: Power.ON}


def test_any_bytes_give_frames_or_garbled():
    chance = random.Random(1)
    decoded = 0
    for _ in range(5000):
        raw = bytearray(digital(5, True) + analog(2, 275) + serial(5, "275 Hours"))
        for _ in range(3):
            raw[chance.randrange(len(raw))] = chance.choice((0, 3, 5, chance.randrange(256)))
        try:
            decoded += len(take_frames(raw) or ())
        except Garbled as error:
            decoded += "longer than" in str(error)
    assert decoded > 5000
