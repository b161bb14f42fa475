"""Reading and setting values over ADCP."""

import pytest

from custom_components.projector_control.projector.errors import (
    BadPassword,
    BadValue,
    DeviceFault,
    Garbled,
    NoSignal,
    NotNow,
    Refused,
    Unsupported,
)
from custom_components.projector_control.projector.model import Key, Kind, Power
from tests.simulator.sony_models import MODELS

from .helpers import choices, query_for, read


@pytest.mark.parametrize(
    ("key", "value", "wire"),
    [
        (Key.INPUT, "hdbaset1", 'input "hdbaset1"'),
        (Key.VIDEO_MUTE, True, 'blank "on"'),
        (Key.AUDIO_MUTE, False, 'muting "off"'),
        (Key.VOLUME, 0, "volume 0"),
        (Key.CONTRAST, 100.0, "contrast 100"),
        (Key.ASPECT, "16_9", 'aspect "16_9"'),
        (Key.GAMMA, "2_4", 'gamma_correction "2.4"'),
        (Key.COLOR_TEMPERATURE, "6500k", 'color_temp "6500K"'),
    ],
)
async def test_value_is_set_and_read_back(ready, via, key, value, wire):
    projector, driver = await ready("VPL-FHZ65", via)
    await driver.write(key, value)
    assert await read(driver, key) == value
    assert projector.requests == [wire, f"{wire.split()[0]} ?"]


@pytest.mark.parametrize("model", MODELS)
async def test_every_listed_choice_can_be_set(ready, model):
    projector, driver = await ready(model)
    projector.signal = "1080/60p"
    for feature in driver.profile.features.values():
        for choice in feature.choices if feature.kind is Kind.CHOICE else ():
            await driver.write(feature.key, choice.value)
            assert await read(driver, feature.key) == choice.value


async def test_power_is_switched(ready, clock, via):
    projector, driver = await ready(via=via)
    await driver.write(Key.POWER, False)
    await clock.advance(130)
    await driver.write(Key.POWER, True)
    await clock.advance(15)
    assert await read(driver, Key.POWER) is Power.WARMING_UP
    assert projector.commands == ['power "off"', 'power "on"']


@pytest.mark.parametrize(
    ("word", "power"),
    [
        ("saving_standby", Power.STANDBY),
        ("update", None),
        ("cooling2", Power.COOLING_DOWN),
        ("saving_cooling1", Power.COOLING_DOWN),
    ],
)
async def test_rarer_power_states_are_understood(ready, word, power):
    projector, driver = await ready()
    projector.status["power_status"] = word
    assert await read(driver, Key.POWER) is power


async def test_volume_steps_are_relative(ready):
    projector, driver = await ready("VPL-FHZ65")
    await driver.trigger(Key.VOLUME_UP)
    await driver.trigger(Key.VOLUME_DOWN)
    assert projector.requests == ["volume --rel 1", "volume --rel -1"]


@pytest.mark.parametrize(
    ("word", "reading", "setting"),
    [
        ("err_cmd", Unsupported, BadValue),
        ("err_option", Unsupported, BadValue),
        ("err_val", BadValue, BadValue),
        ("err_inactive", NotNow, NotNow),
        ("err_auth", BadPassword, BadPassword),
        ("err_internal1", DeviceFault, DeviceFault),
        ("err_internal2", DeviceFault, DeviceFault),
        ("err_future", Refused, Refused),
    ],
)
async def test_each_error_reply_has_its_meaning(ready, via, word, reading, setting):
    projector, driver = await ready(via=via)
    driver.profile.answered.add(query_for(driver, Key.ASPECT).name)
    projector.mishap("aspect", times=2, reply=word)
    with pytest.raises(reading, match=word):
        await read(driver, Key.ASPECT)
    with pytest.raises(setting, match=word):
        await driver.write(Key.ASPECT, "normal")


@pytest.mark.parametrize(
    ("key", "value", "reply", "ending"),
    [
        (Key.CONTRAST, 90, '{"min":0,"max":80}', "; valid now: 0 to 80"),
        (Key.ASPECT, "stretch", '["normal","v_stretch"]', "; valid now: Normal, V stretch"),
        (Key.CONTRAST, 90, '{"min":"x"}', ""),
        (Key.ASPECT, "stretch", "[1]", ""),
        (Key.ASPECT, "stretch", "err_option", ""),
    ],
)
async def test_value_that_is_out_of_range_names_what_is_valid_now(ready, key, value, reply, ending):
    projector, driver = await ready()
    projector.mishap(f"{key} ? --range", reply=reply)
    projector.mishap(key, reply="err_val")
    with pytest.raises(BadValue) as caught:
        await driver.write(key, value)
    assert str(caught.value).endswith(f"(err_val){ending}")


async def test_setting_without_a_signal_says_so(ready):
    projector, driver = await ready()
    projector.signal = None
    with pytest.raises(NoSignal):
        await driver.write(Key.PICTURE_MODE, "game")
    assert await read(driver, Key.PICTURE_MODE) is None
    assert await driver.read(query_for(driver, Key.SIGNAL)) == {Key.SIGNAL: False}


async def test_refusal_stands_when_the_signal_cannot_be_read(ready):
    projector, driver = await ready()
    projector.signal = None
    projector.mishap("signal", lost=True)
    with pytest.raises(NotNow):
        await driver.write(Key.PICTURE_MODE, "game")


async def test_standby_is_not_blamed_on_the_signal(ready):
    projector, driver = await ready(state="standby")
    projector.signal = None
    with pytest.raises(NotNow):
        await driver.write(Key.PICTURE_MODE, "game")


@pytest.mark.parametrize(
    "value", ['tv"\r\npower "off', 'tv" "x', "tv\rpower", "tv\n", "tv\\", "", "fünf", "a" * 600, 7]
)
async def test_value_cannot_carry_a_second_command(ready, via, value):
    projector, driver = await ready(via=via)
    with pytest.raises(BadValue):
        await driver.write(Key.PICTURE_MODE, value)
    with pytest.raises(BadValue):
        await driver.trigger(Key.REMOTE, value)
    assert await read(driver, Key.POWER) is Power.ON
    assert projector.requests == ["power_status ?"]


async def test_what_the_projector_lacks_is_not_sent(ready):
    projector, driver = await ready()
    with pytest.raises(Unsupported):
        await driver.write(Key.VOLUME, 3)
    with pytest.raises(Unsupported):
        await driver.trigger(Key.VOLUME_UP)
    with pytest.raises(BadValue):
        await driver.write(Key.CONTRAST, float("nan"))
    assert projector.requests == []


async def test_raw_commands_return_the_reply_as_it_is(ready, via):
    _, driver = await ready(via=via)
    for command, reply in [
        ("contrast --rel 5", "ok"),
        (" contrast ?\n", "55"),
        ("contrast --reset", "ok"),
        ("contrast ?", "50"),
        ("contrast ? --range", '{"min":0,"max":100}'),
        ("timer  ?", '[{"operation":6222},{"light_src":63},{"prev_light_src":2058}]'),
        ("contrast 101", "err_val"),
        ("x" * 510, "err_cmd"),
    ]:
        assert await driver.send_raw(command) == reply


@pytest.mark.parametrize("command", ["", 'blank ?\r\npower "off"', "a\nb", "a\0", "é", "x" * 511])
async def test_raw_text_that_is_not_one_command_is_not_sent(ready, command):
    projector, driver = await ready()
    with pytest.raises(BadValue):
        await driver.send_raw(command)
    assert projector.requests == []


async def test_value_that_was_not_listed_joins_the_list(ready):
    projector, driver = await ready()
    projector["color_space"] = "P3.wide"
    assert await read(driver, Key.COLOR_SPACE) == "p3_wide"
    assert choices(driver, Key.COLOR_SPACE)["p3_wide"] == "P3.wide"


async def test_list_cannot_grow_without_end(ready):
    projector, driver = await ready()
    for number in range(64 - len(choices(driver, Key.ASPECT))):
        projector["aspect"] = f"mode{number}"
        await read(driver, Key.ASPECT)
    projector["aspect"] = "one_more"
    with pytest.raises(Garbled):
        await read(driver, Key.ASPECT)


async def test_readings_are_decoded(ready):
    _, driver = await ready("VPL-XW5100")
    assert await read(driver, Key.INPUT_RESOLUTION) == "3840x2160/60p"
    assert await read(driver, Key.INTAKE_TEMPERATURE) == 23
    assert await driver.read(query_for(driver, Key.LIGHT_HOURS)) == {
        Key.LIGHT_HOURS: 63,
        Key.OPERATING_HOURS: 6222,
    }
    assert await read(driver, Key.FAULTS) == ()


async def test_faults_are_named_and_sorted_into_parts(ready):
    projector, driver = await ready("VPL-FHZ65")
    projector.status |= {
        "error": ["err_temp", "err_new_thing"],
        "warning": ["warn_temp", "warn_light_src_life"],
        "filter_status": "clean",
    }
    assert await driver.read(query_for(driver, Key.FAULTS)) == {
        Key.FAULTS: (
            "temperature_error",
            "new_thing_error",
            "temperature_warning",
            "light_life_warning",
            "filter_clean",
        ),
        Key.FAN_STATUS: "ok",
        Key.COVER_STATUS: "ok",
        Key.LIGHT_STATUS: "warning",
        Key.TEMPERATURE_STATUS: "error",
        Key.FILTER_STATUS: "warning",
        Key.OTHER_STATUS: "error",
    }


async def test_errors_are_reported_when_warnings_and_filter_are_refused(ready):
    projector, driver = await ready("VPL-FHZ65")
    assert await read(driver, Key.FILTER_STATUS) == "ok"
    projector.status["error"] = ["err_fan"]
    del projector.status["warning"], projector.status["filter_status"]
    values = await driver.read(query_for(driver, Key.FAULTS))
    assert (values[Key.FAULTS], values.get(Key.FILTER_STATUS)) == (("fan_error",), None)


@pytest.mark.parametrize(
    "reply",
    [
        "ok",
        "null",
        "true",
        "1e999",
        "9" * 5000,
        "[" * 5000,
        '""',
        '"\\ud800"',
        '"a\\r\\nb"',
        "{}",
        "[]",
        "[[]]",
        '[{"operation":"x","light_src":-1,"main":7,"intake_air":[]}]',
        '{"range":{"min":[],"max":{}}}',
        '{"range":[[],{}]}',
    ],
    ids=lambda reply: reply[:16],
)
async def test_any_reply_gives_printable_values_or_a_typed_error(ready, connect, reply):
    projector, driver = await ready("VPL-XW5100")
    fresh = await connect(projector)
    projector.mishap("", times=1000, reply=reply)
    for reader in (driver, fresh):
        for query in reader.queries():
            try:
                values = await reader.read(query)
            except Garbled:
                continue
            assert values.keys() <= query.keys
            assert all(str(value).isprintable() for value in values.values())
