"""Every command, against projectors that keep to the specification."""

import pytest

from custom_components.projector_control.projector import errors
from custom_components.projector_control.projector.driver import Tier
from custom_components.projector_control.projector.model import Identity, Power
from tests.simulator.pjlink import IGNORE, NO_REPLY

from .asking import ask, ask_all, labels, query, sets, stored

WELL = {
    f"{part}_status": "ok" for part in ("fan", "light", "temperature", "cover", "filter", "other")
}
CLASS1_VALUES = {
    "power": "on",
    "input": "11",
    "video_mute": False,
    "audio_mute": False,
    "light_hours": 1234,
    "faults": (),
    **WELL,
}
STEPS = {"volume_up", "volume_down", "microphone_up", "microphone_down"}


async def test_class_2_gives_every_value_on_one_connection(pair):
    projector, driver = await pair()
    values = await ask_all(driver)
    assert values == CLASS1_VALUES | {
        "signal": True,
        "input_resolution": "1920x1080",
        "freeze": False,
        "filter_hours": 321,
        "recommended_resolution": "1920x1200",
        "lamp_model": "LMP-100",
        "filter_model": "FLT-100",
    }
    assert driver.profile.features.keys() == values.keys() | STEPS
    assert driver.profile.identity == Identity(
        "Projector", "Simulated", "PJ-2000", projector.serial, "1.00", info="Simulated projector"
    )
    assert labels(driver) == {"11": "Computer", "31": "HDMI 1", "32": "HDMI 2", "52": "LAN"}
    assert driver.profile.features["input"].choices[2].aliases == ("DIGITAL 2",)
    assert projector.connections == 1


async def test_class_1_has_only_its_own_features_and_plain_input_names(pair):
    _, driver = await pair("class1")
    assert await ask_all(driver) == CLASS1_VALUES
    assert driver.profile.features.keys() == CLASS1_VALUES.keys()
    assert list(labels(driver).values()) == ["RGB 1", "DIGITAL 1", "DIGITAL 2", "NETWORK 2"]


async def test_probing_asks_for_power_and_identity_only(pair):
    projector, driver = await pair(state="standby")
    await driver.probe()
    assert projector.requests == [
        f"%{name} ?" for name in ("1POWR", "1CLSS", "1NAME", "1INF1", "1INF2", "2SNUM", "2SVER")
    ]


async def test_frequent_polls_stay_within_the_request_budget(pair):
    _, driver = await pair()
    await ask_all(driver)
    rates = {Tier.FAST: 360, Tier.SLOW: 60, Tier.COUNTER: 6}
    assert sum(rates.get(query.tier, 0) for query in driver.queries()) == 1278


async def test_a_stored_profile_needs_no_relearning(pair, drive):
    projector, driver = await pair(password="secret")
    await ask_all(driver)
    again = drive(projector, "secret", stored(driver))
    assert again.queries() == driver.queries()
    await ask_all(again)
    assert again.profile.revision == 0


async def test_damaged_notes_are_ignored(pair, drive):
    projector, driver = await pair()
    driver.profile.memory |= {"class": [], "input_names": 7, "login": {}, "connection": 1}
    again = drive(projector, profile=stored(driver))
    await ask_all(again)
    assert labels(again)["32"] == "HDMI 2"


async def test_eight_lamps_each_have_their_hours(pair):
    _, driver = await pair(lamps=range(100, 1000, 100))
    hours = await ask(driver, "LAMP")
    assert (len(hours), hours["light_hours"], hours["light_hours_8"]) == (8, 100, 800)
    assert driver.profile.features.keys() >= hours.keys()


async def test_faults_are_named(pair):
    projector, driver = await pair()
    projector.errors = "200010"
    assert await ask(driver, "ERST") == WELL | {
        "fan_status": "error",
        "filter_status": "warning",
        "faults": ("fan_error", "filter_warning"),
    }


@pytest.mark.parametrize(
    ("profile", "key", "value", "request_"),
    [
        ("class2", "power", False, "%1POWR 0"),
        ("class2", "power", True, "%1POWR 1"),
        ("class2", "input", "32", "%2INPT 32"),
        ("class1", "input", "32", "%1INPT 32"),
        ("class2", "input", "Digital 2", "%2INPT 32"),
        ("class2", "input", "6a", "%2INPT 6A"),
        ("class2", "video_mute", True, "%1AVMT 11"),
        ("class2", "video_mute", False, "%1AVMT 10"),
        ("class2", "audio_mute", True, "%1AVMT 21"),
        ("class2", "audio_mute", False, "%1AVMT 20"),
        ("class2", "freeze", True, "%2FREZ 1"),
        ("class2", "freeze", False, "%2FREZ 0"),
    ],
)
async def test_a_setting_is_one_request(pair, profile, key, value, request_):
    projector, driver = await pair(profile, inputs=["11", "32", "6A"])
    await ask_all(driver)
    projector.requests.clear()
    await driver.write(key, value)
    assert projector.requests == [request_]
    assert driver.profile.features[key].affects == ()


@pytest.mark.parametrize(
    ("reply", "error"),
    [
        ("ERR1", errors.Unsupported),
        ("ERR2", errors.BadValue),
        ("err3", errors.NotNow),
        ("ERR4", errors.DeviceFault),
    ],
)
async def test_each_refusal_has_its_own_error(pair, reply, error):
    projector, driver = await pair()
    projector.script("POWR", reply)
    with pytest.raises(error, match="POWR"):
        await driver.write("power", True)


@pytest.mark.parametrize("code", ["", "3", "311", "3\r", "31\r%1POWR 0", "é1"])
async def test_an_impossible_input_is_not_sent(pair, code):
    projector, driver = await pair()
    with pytest.raises(errors.BadValue, match="two digits or letters"):
        await driver.write("input", code)
    assert projector.connections == 0


async def test_class_2_controls_are_not_sent_to_class_1(pair):
    projector, driver = await pair("class1")
    await driver.probe()
    with pytest.raises(errors.Unsupported):
        await driver.write("freeze", True)
    with pytest.raises(errors.Unsupported):
        await driver.trigger("volume_up")
    assert sets(projector) == []


async def test_volumes_are_stepped(pair):
    projector, driver = await pair()
    await driver.probe()
    for key in ("volume_up", "volume_up", "volume_down", "microphone_down"):
        await driver.trigger(key)
    assert (projector.volume, projector.microphone_volume) == (11, 9)


async def test_a_missing_microphone_is_withdrawn_for_good(pair, drive):
    projector, driver = await pair()
    projector.microphone_volume = None
    await driver.probe()
    with pytest.raises(errors.Unsupported):
        await driver.trigger("microphone_up")
    again = drive(projector, profile=stored(driver))
    await again.probe()
    assert again.profile.features.keys() & STEPS == {"volume_up", "volume_down"}


async def test_freeze_and_signal_are_offered_from_standby_and_withdrawn_if_lacking(pair):
    _, driver = await pair(state="standby")
    await ask_all(driver)
    assert driver.profile.features.keys() >= {"freeze", "signal", "input_resolution"}
    driver.lacks(query(driver, "FREZ"))
    assert "freeze" not in driver.profile.features


async def test_lacking_mutes_stay_withdrawn_until_they_are_answered(pair, drive):
    projector, driver = await pair()
    driver.profile.unsupported.add("AVMT")
    driver.lacks(query(driver, "AVMT"))
    again = drive(projector, profile=stored(driver))
    assert again.profile.features.keys() == {"power", "input"}
    await ask(again, "AVMT")
    assert again.profile.features["video_mute"].kind == "toggle"


async def test_a_class_1_replacement_loses_the_class_2_features(pair):
    projector, driver = await pair()
    await ask_all(driver)
    projector.pjlink_class = 1
    await ask(driver, "CLSS")
    assert driver.profile.features.keys() == CLASS1_VALUES.keys()


@pytest.mark.parametrize(
    ("command", "request_", "reply"),
    [
        ("%1POWR ?", "%1POWR ?", "%1POWR=1"),
        (" powr ? ", "%1POWR ?", "%1POWR=1"),
        ("INNM ?31", "%2INNM ?31", "%2INNM=HDMI 1"),
        ("%3ABCD 1", "%3ABCD 1", "%3ABCD=ERR1"),
    ],
)
async def test_a_raw_command_returns_the_whole_reply(pair, command, request_, reply):
    projector, driver = await pair(password="secret")
    assert await driver.send_raw(command) == reply
    assert projector.requests == [request_]


@pytest.mark.parametrize(
    "command", ["", "POWR", "%1POWR 1\r", "%1POWR ?\n%1POWR 0", "PJLINK 2", "NAME " + "x" * 129]
)
async def test_raw_text_that_is_not_one_command_is_not_sent(pair, command):
    projector, driver = await pair()
    with pytest.raises(errors.BadValue, match="one line"):
        await driver.send_raw(command)
    assert projector.connections == 0


@pytest.mark.parametrize("refusal", ["ERR1", IGNORE])
async def test_a_false_claim_to_class_2_inputs_falls_back_and_is_remembered(pair, drive, refusal):
    projector, driver = await pair()
    await driver.probe()
    await driver.hang_up()
    projector.script("INPT", refusal)
    assert await ask(driver, "INPT") == {"input": "11"}
    await drive(projector, profile=stored(driver)).write("input", "31")
    assert projector.requests[-3:] == ["%2INPT ?", "%1INPT ?", "%1INPT 31"]


async def test_a_lost_reply_does_not_give_up_the_class_2_form(pair):
    projector, driver = await pair()
    await ask_all(driver)
    projector.script("INPT", NO_REPLY)
    with pytest.raises(errors.NoReply):
        await ask(driver, "INPT")
    await ask(driver, "INPT")
    assert projector.requests[-2:] == ["%2INPT ?"] * 2


async def test_a_question_that_is_only_ever_ignored_is_unsupported_while_on(pair):
    projector, driver = await pair()
    await driver.probe()
    await ask(driver, "FILT")
    await driver.hang_up()
    projector.script("IRES", *[IGNORE] * 4)
    projector.script("FILT", *[IGNORE] * 2)
    for power, name in (
        [(Power.STANDBY, "IRES")] * 2 + [(Power.ON, "FILT")] * 2 + [(Power.ON, "IRES")]
    ):
        driver.power = power
        with pytest.raises(errors.NoReply):
            await ask(driver, name)
    with pytest.raises(errors.Unsupported, match="never answers IRES"):
        await ask(driver, "IRES")
