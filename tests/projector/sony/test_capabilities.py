"""What the driver learns from `? --info`, and when it asks again."""

import json
import re

import pytest

from custom_components.projector_control.projector.driver import Tier
from custom_components.projector_control.projector.errors import (
    Unsupported,
)
from custom_components.projector_control.projector.model import COMMON_REMOTE_KEYS, Key
from custom_components.projector_control.projector.profile import Profile
from tests.simulator.sony import AdcpSimulator
from tests.simulator.sony_models import MODELS

from .helpers import choices, learn, query_for, read


def restored(driver):
    return Profile.from_dict(json.loads(json.dumps(driver.profile.as_dict())))


def described(projector):
    return {request.split()[0] for request in projector.requests if request.endswith("--info")}


@pytest.mark.parametrize("model", MODELS)
async def test_standby_gives_the_same_features_as_on(ready, via, model):
    _, asleep = await ready(model, via, "standby")
    _, awake = await ready(model, via, "on")
    assert asleep.profile.features == awake.profile.features
    assert {Key.INPUT, Key.PICTURE_MODE, Key.REMOTE} <= asleep.profile.features.keys()


async def test_limits_and_lists_are_the_units_own(ready):
    _, driver = await ready("VPL-XW5100")
    laser = driver.profile.features[Key.LIGHT_OUTPUT]
    assert (laser.minimum, laser.maximum, laser.step) == (0, 1000, 1)
    assert choices(driver, Key.INPUT) == {"hdmi1": "HDMI 1", "hdmi2": "HDMI 2"}
    assert choices(driver, Key.PICTURE_MODE)["brt_tv"] == "Bright TV"
    assert Key.LIGHT_MODE not in driver.profile.features


async def test_stored_features_are_not_asked_for_again(ready, connect):
    projector, first = await ready()
    second = await connect(projector, profile=restored(first))
    await learn(second)
    await second.write(Key.ASPECT, "2_35_1_zoom")
    assert described(projector) == set()
    assert projector["aspect"] == "2.35_1_zoom"


async def test_unit_that_names_no_firmware_is_asked_at_each_start(ready, connect):
    projector, first = await ready("VPL-FHZ65")
    projector.menu["input"].append("hdmi2")
    second = await connect(projector, profile=restored(first))
    assert second.profile.features == first.profile.features
    await learn(second)
    assert "hdmi2" in choices(second, Key.INPUT)


async def test_new_firmware_refreshes_the_features(ready):
    projector, driver = await ready()
    projector.status["version"] = [{"main": "3.000"}]
    projector.menu["hdr_tone_mapping"] = ["off", "mode1"]
    del projector.menu["motionflow"]
    for query in driver.queries():
        if query.tier is Tier.COUNTER:
            await driver.read(query)
    await learn(driver)
    assert Key.HDR_TONE_MAPPING in driver.profile.features
    assert Key.MOTIONFLOW not in driver.profile.features


async def test_command_denied_in_standby_is_asked_for_once_more_when_on(run, connect):
    projector = await run(AdcpSimulator())
    projector.mishap("hdr ", reply="err_cmd")
    driver = await connect(projector)
    await learn(driver)
    assert Key.HDR not in driver.profile.features
    projector.power.force("on")
    projector.requests.clear()
    await learn(driver)
    assert Key.HDR in driver.profile.features
    assert "contrast" not in described(projector)
    assert not [query for query in driver.queries() if query.tier is Tier.ONCE]


async def test_known_feature_is_withdrawn_only_while_on(ready, connect):
    projector, first = await ready("VPL-FHZ65", state="standby")
    del projector.menu["volume"]
    driver = await connect(projector, profile=restored(first))
    await learn(driver)
    assert Key.VOLUME_UP in driver.profile.features
    projector.power.force("on")
    await learn(driver)
    assert not {Key.VOLUME, Key.VOLUME_UP, Key.VOLUME_DOWN} & driver.profile.features.keys()


async def test_inactive_never_means_unsupported(run, connect):
    projector = await run(AdcpSimulator("VPL-XW5100", state="on"))
    projector.mishap("hdr ", reply="err_inactive")
    projector.mishap("temperature", reply="err_inactive")
    driver = await connect(projector)
    await learn(driver)
    assert Key.INTAKE_TEMPERATURE in driver.profile.features
    await learn(driver)
    assert Key.HDR in driver.profile.features


async def test_info_without_a_question_mark_is_the_fallback(run, connect):
    projector = await run(AdcpSimulator("VPL-FHZ65"))
    projector.bare_info = True
    driver = await connect(projector)
    await learn(driver)
    assert choices(driver, Key.COLOR_TEMPERATURE)["9300k"] == "9300K"


async def test_first_of_two_commands_for_one_key_serves_it(run, connect):
    projector = await run(AdcpSimulator("VPL-FHZ65", state="on"))
    projector.menu["lamp_control"] = ["high", "low"]
    driver = await connect(projector)
    await learn(driver)
    assert list(choices(driver, Key.LIGHT_MODE)) == ["high", "low"]
    del projector.menu["lamp_control"]
    driver = await connect(projector, profile=restored(driver))
    await learn(driver)
    await driver.write(Key.LIGHT_MODE, "extended")
    assert projector.commands == ['light_output_mode "extended"']


@pytest.mark.parametrize(
    ("command", "key", "info"),
    [
        ("contrast ", Key.CONTRAST, '{"range":["low"]}'),
        ("contrast ", Key.CONTRAST, '{"range":{"min":5,"max":5}}'),
        ("contrast ", Key.CONTRAST, '{"range":{"min":0,"max":NaN}}'),
        ("blank ", Key.VIDEO_MUTE, '{"range":["black","blue"]}'),
        ("aspect ", Key.ASPECT, '{"range":[1,"a\\"b",null]}'),
        ("key ", Key.REMOTE, "{}"),
    ],
)
async def test_unusable_description_offers_nothing(run, connect, command, key, info):
    projector = await run(AdcpSimulator(state="on"))
    projector.mishap(command, reply=info)
    driver = await connect(projector)
    await learn(driver)
    assert key not in driver.profile.features


async def test_fractional_step_is_kept(run, connect):
    projector = await run(AdcpSimulator(state="on"))
    projector.mishap("hue ", reply='{"range":{"min":-2,"max":2,"step":0.5}}')
    driver = await connect(projector)
    await learn(driver)
    await driver.write(Key.HUE, 1.5)
    assert driver.profile.features[Key.HUE].step == 0.5
    assert projector.commands == ["hue 1.5"]


async def test_unheard_of_values_get_distinct_slugs_and_readable_labels(run, connect):
    projector = await run(AdcpSimulator(state="on"))
    projector.menu["picture_mode"] = ["imax_enhanced2", "Night-1", "night_1", "_"]
    projector.menu["test_pattern"] = ["off", "cross_hatch"]
    driver = await connect(projector)
    await learn(driver)
    assert choices(driver, Key.PICTURE_MODE) == {
        "imax_enhanced2": "IMAX enhanced 2",
        "night_1": "Night-1",
        "night_1_2": "Night 1",
        "unnamed": "_",
    }
    await driver.write(Key.PICTURE_MODE, "night_1")
    await driver.write(Key.TEST_PATTERN, "cross_hatch")
    assert projector.commands == ['picture_mode "Night-1"', 'test_pattern "cross_hatch"']
    assert await read(driver, Key.TEST_PATTERN) == "cross_hatch"


@pytest.mark.parametrize(("model", "back"), [("VPL-VW295ES", "left"), ("VPL-FHZ65", "return")])
async def test_remote_has_the_common_names_and_the_units_own_keys(ready, model, back):
    projector, driver = await ready(model)
    keys = choices(driver, Key.REMOTE).keys()
    assert {*COMMON_REMOTE_KEYS, "lens_shift_up"} <= keys
    assert not {"reset", "adj_r", "memory"} & keys
    assert all(re.fullmatch(r"[a-z0-9_]+", key) for key in keys)
    await driver.trigger(Key.REMOTE, "back")
    await driver.trigger(Key.REMOTE, "bright_down")
    assert projector.commands == [f'key "{back}"', 'key "bright-"']


async def test_setting_that_cannot_be_read_stays_as_assumed(ready):
    projector, driver = await ready()
    projector.write_only.add("pic_pos_sel")
    with pytest.raises(Unsupported):
        await read(driver, Key.LENS_MEMORY)
    driver.lacks(query_for(driver, Key.LENS_MEMORY))
    assert driver.profile.features[Key.LENS_MEMORY].assumed


async def test_reading_that_is_lacking_stays_away_after_a_restart(ready, connect):
    projector, driver = await ready()
    query = query_for(driver, Key.SIGNAL)
    driver.profile.unsupported.add(query.name)
    driver.lacks(query)
    assert Key.SIGNAL not in (await connect(projector, profile=restored(driver))).profile.features


async def test_damaged_notes_lead_to_asking_again(ready, connect):
    projector, first = await ready()
    profile = restored(first)
    profile.memory = {"commands": 7, "settled": [["input"]], "doubted": None}
    driver = await connect(projector, profile=profile)
    await learn(driver)
    assert await read(driver, Key.INPUT) == "hdmi1"
