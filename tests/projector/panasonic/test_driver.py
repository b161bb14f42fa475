"""What each model is found to have, and what each control sends."""

import pytest

from custom_components.projector_control.projector.driver import Tier
from custom_components.projector_control.projector.errors import (
    BadValue,
    Garbled,
    NoReply,
    NotNow,
    Refused,
    Unsupported,
)
from custom_components.projector_control.projector.model import Key, LensMove, Power, UnknownCode
from custom_components.projector_control.projector.profile import Profile
from tests.simulator.panasonic import PanasonicSimulator

from .helpers import ask, commands, labels, learn, learn_for_good


async def test_everything_that_a_large_laser_tells(ready, via):
    projector, driver = await ready(via=via)
    projector.device.values["ERRS2"] = "H001"
    assert await learn(driver) == {
        Key.POWER: Power.ON,
        Key.INPUT: "HD1",
        Key.VIDEO_MUTE: False,
        Key.FREEZE: False,
        Key.FAULTS: ("h001",),
        Key.SIGNAL: True,
        Key.INPUT_RESOLUTION: "1080/60p",
        Key.PICTURE_MODE: "standard",
        Key.LIGHT_MODE: "normal",
        Key.LIGHT_OUTPUT: 1000,
        Key.CONTRAST: 32,
        Key.BRIGHTNESS: 32,
        Key.TEST_PATTERN: "off",
        Key.INTAKE_TEMPERATURE: 24,
        Key.EXHAUST_TEMPERATURE: 41,
        Key.OPTICS_TEMPERATURE: 35,
        Key.LIGHT_TEMPERATURE: 48,
        Key.MAINS_VOLTAGE: 238,
        Key.OPERATING_HOURS: 2140,
        Key.LIGHT_HOURS: 1577,
    }
    assert driver.profile.identity.firmware == "1.00.01"
    assert labels(driver, Key.LENS_MEMORY)[:3] == ["FLAT", "SCOPE", "Memory 3"]
    assert "Slot 1 SDI 1" in labels(driver, Key.INPUT)
    assert not commands(projector)


@pytest.mark.parametrize(
    ("key", "value", "command"),
    [
        (Key.INPUT, "DIGITAL LINK", "IIS:DL1"),
        (Key.VIDEO_MUTE, True, "OSH:1"),
        (Key.FREEZE, True, "OFZ:1"),
        (Key.AUDIO_MUTE, True, "AMT:1"),
        (Key.VOLUME, 7.0, "AVL:007"),
        (Key.CONTRAST, 40, "VCN:040"),
        (Key.BRIGHTNESS, 1, "VBR:001"),
        (Key.PICTURE_MODE, "709", "VPM:709"),
        (Key.LIGHT_MODE, "long_life_2", "VXX:OPEI1=+00012"),
        (Key.LIGHT_OUTPUT, 500, "VXX:LOPI2=+00500"),
        (Key.TEST_PATTERN, "crosshatch", "OTS:07"),
    ],
)
async def test_a_setting_is_sent_and_reads_back(ready, via, key, value, command):
    projector, driver = await ready("RZ570", via)
    await driver.write(key, wanted := driver.normalise(key, value))
    assert projector.requests == [command]
    assert await ask(driver, key) == {key: wanted}


@pytest.mark.parametrize(
    ("key", "argument", "sent"),
    [
        (Key.REMOTE, "7", ["ONK:7"]),
        (Key.VOLUME_UP, None, ["AUU"]),
        (Key.LENS_MOVE, LensMove("focus", 1, 0.25), ["VXX:LNSI4=+00000"]),
        (Key.LENS_MOVE, LensMove("zoom", -1, 1.0), ["VXX:LNSI5=+00201"]),
        (Key.LENS_MOVE, LensMove("zoom", 0), []),
    ],
)
async def test_keys_and_steps(ready, key, argument, sent):
    projector, driver = await ready("RZ570")
    await driver.trigger(key, argument)
    assert projector.requests == sent


async def test_what_cannot_be_encoded_is_not_sent(ready):
    projector, driver = await ready()
    for error, call in (
        (BadValue, driver.write(Key.INPUT, "HD1\rPOF")),
        (BadValue, driver.write(Key.PICTURE_MODE, "sepia")),
        (BadValue, driver.write(Key.LENS_MEMORY, "memory_11")),
        (BadValue, driver.trigger(Key.LENS_MOVE, LensMove("zoom", 1))),
        (Unsupported, driver.write(Key.ASPECT, "auto")),
        (Unsupported, driver.trigger(Key.REMOTE, "default")),
    ):
        with pytest.raises(error):
            await call
    assert not projector.requests


async def test_a_raw_command_gets_its_reply_as_it_is(ready, via):
    _, driver = await ready(via=via)
    replies = [await driver.send_raw(text) for text in ("00QPW", " IIS:HD2", "QVX:LNSI7")]
    assert replies == ["001", "IIS:HD2", "ER401"]


@pytest.mark.parametrize(
    ("reply", "error"),
    [
        *(("ERR1", Unsupported), ("ERR2", BadValue), ("ER402", BadValue), ("ERR5", BadValue)),
        *(("ERR3", NotNow), ("ERR4", NotNow), ("ER499", Refused), ("001", Garbled)),
    ],
)
async def test_what_each_refusal_means(ready, reply, error):
    projector, driver = await ready()
    projector.replies["VPM:CIN"] = reply
    with pytest.raises(error) as caught:
        await driver.write(Key.PICTURE_MODE, "cinema")
    assert type(caught.value) is error


@pytest.mark.parametrize("model", ["RQ35K", "DZ13KE"])
async def test_four_power_states(ready, clock, model):
    _, driver = await ready(model, state="standby")
    await learn(driver)
    seen = []
    for on in (True, False):
        await driver.write(Key.POWER, on)
        for _ in range(2):
            seen.append((await ask(driver, Key.POWER))[Key.POWER])
            await clock.advance(31)
    assert seen == [Power.WARMING_UP, Power.ON, Power.COOLING_DOWN, Power.STANDBY]
    assert not driver.pace.deaf_after_change


@pytest.mark.parametrize("reply", ["ER401", None])
async def test_the_plain_power_query_stands_in_while_the_richer_one_fails(ready, reply):
    projector, driver = await ready("DZ13KE", state="standby")
    await learn(driver)
    projector.replies["Q$S"] = reply
    if reply is None:
        with pytest.raises(NoReply):
            await ask(driver, Key.POWER)
    assert await ask(driver, Key.POWER) == {Key.POWER: Power.STANDBY}
    projector.requests.clear()
    await ask(driver, Key.POWER)
    assert projector.requests == ["QPW"]
    projector.replies.clear()
    projector.power.turn_on()
    assert await ask(driver, Key.POWER) == {Key.POWER: Power.WARMING_UP}


@pytest.mark.parametrize(("model", "busy"), [("RQ35K", 60), ("VZ580", 120)])
async def test_a_refusal_means_not_now_only_around_a_start(ready, clock, model, busy):
    projector, driver = await ready(model, state="standby")
    await learn(driver)
    projector.replies["VPM:CIN"] = "ER401"
    projector.power.force("on")
    await ask(driver, Key.POWER)
    with pytest.raises(NotNow):
        await driver.write(Key.PICTURE_MODE, "cinema")
    await clock.advance(busy + 1)
    with pytest.raises(Refused, match="lacks that"):
        await driver.write(Key.PICTURE_MODE, "cinema")


async def test_power_that_a_contact_has_charge_of(ready):
    projector, driver = await ready("D10000", "serial", state="standby")
    with pytest.raises(Refused, match="contact-control"):
        await driver.write(Key.POWER, True)
    projector.power.force("cooling")
    await learn(driver)
    await ask(driver, Key.POWER)
    with pytest.raises(NotNow):
        await driver.write(Key.POWER, True)


@pytest.mark.parametrize("model", ["RQ35K", "RQ25KE"])
async def test_no_signal_never_costs_the_sensor(ready, clock, model):
    projector, driver = await ready(model)
    projector.device.signal = None
    assert (await learn_for_good(driver, clock))[Key.SIGNAL] is False
    projector.device.signal = "2160/24p"
    assert (await ask(driver, Key.SIGNAL))[Key.INPUT_RESOLUTION] == "2160/24p"


async def test_what_a_lamp_model_never_answers_is_given_up(ready, clock):
    projector, driver = await ready("DZ21KE")
    await learn(driver)
    assert not driver.profile.unsupported
    values = await learn_for_good(driver, clock)
    assert [values[f"light_hours{end}"] for end in ("", "_2", "_3", "_4")] == [*range(1577, 1581)]
    assert {"QMT", "QVX:LOPI2", "QVX:NCGS5"} <= driver.profile.unsupported
    assert "QFI:0" not in projector.requests
    assert not driver.profile.features.keys() & {Key.VOLUME, Key.SIGNAL, Key.LIGHT_OUTPUT}
    assert [q.tier for q in driver.queries() if Key.SIGNAL in q.keys] == [Tier.COUNTER]


async def test_nothing_is_given_up_in_standby(ready, clock):
    _, driver = await ready(state="standby")
    await learn_for_good(driver, clock)
    assert not driver.profile.unsupported
    assert {Key.INPUT, Key.PICTURE_MODE, Key.LENS_MEMORY} <= driver.profile.features.keys()


async def test_a_usual_control_goes_if_the_model_does_not_know_it(ready):
    projector, driver = await ready()
    projector.replies["QFZ"] = "ERR1"
    await learn(driver)
    assert Key.FREEZE not in driver.profile.features


@pytest.mark.parametrize(
    ("model", "offered", "shown"),
    [
        ("DZ770", ["Normal", "Eco"], "normal"),
        ("VZ580", ["Normal", "Eco 1", "Eco 2"], "normal"),
        ("DW830E", ["Code 0"], "code_0"),
    ],
)
async def test_lamp_modes_go_by_model(ready, model, offered, shown):
    projector, driver = await ready(model)
    await learn(driver)
    assert await ask(driver, Key.LIGHT_MODE) == {Key.LIGHT_MODE: shown}
    assert labels(driver, Key.LIGHT_MODE) == offered
    await driver.write(Key.LIGHT_MODE, offered[-1])
    assert commands(projector)[0].startswith("OLP:")


async def test_reported_inputs_and_modes_join_the_lists(ready, connect):
    projector, driver = await ready("RZ570")
    projector.device.values |= {"QIN": "XY9", "QPM": "HDR"}
    values = await learn(driver)
    assert (values[Key.INPUT], values[Key.PICTURE_MODE]) == ("XY9", "code_hdr")
    driver = await connect(projector, profile=Profile.from_dict(driver.profile.as_dict()))
    assert (labels(driver, Key.INPUT)[-1], labels(driver, Key.PICTURE_MODE)[-1]) == (
        "XY9",
        "Code HDR",
    )


async def test_a_switcher_on_the_digital_link(ready):
    projector, driver = await ready("RZ570")
    projector.device.switcher = "PC1"
    await driver.write(Key.INPUT, "DL1")
    assert isinstance((await ask(driver, Key.INPUT))[Key.INPUT], UnknownCode)
    assert "DIGITAL LINK HDMI 2" in labels(driver, Key.INPUT)
    await driver.write(Key.INPUT, "DL1:HD2")
    assert await ask(driver, Key.INPUT) == {Key.INPUT: "DL1:HD2"}


async def test_lens_memories_go_by_name_or_number(ready):
    projector, driver = await ready()
    projector.device.values["NCGS7"] = "Flat"
    await learn(driver)
    assert labels(driver, Key.LENS_MEMORY)[:3] == ["FLAT (1)", "SCOPE", "Flat (3)"]
    for name, number in (("scope", 2), ("10", 10), ("Memory 3", 3)):
        await driver.write(Key.LENS_MEMORY, driver.normalise(Key.LENS_MEMORY, name))
        assert projector.device.lens_memory == number


async def test_a_home_model_is_known_by_its_answers(ready):
    projector, driver = await ready("AE8000", "serial")
    await learn(driver)
    assert "D-cinema" in labels(driver, Key.PICTURE_MODE)
    assert "DIGITAL LINK" not in labels(driver, Key.INPUT)
    assert len(labels(driver, Key.LENS_MEMORY)) == 6
    assert Key.LENS_MOVE not in driver.profile.features
    await driver.write(Key.LENS_MEMORY, "memory_2")
    await driver.trigger(Key.REMOTE, "back")
    assert commands(projector) == ["VXX:LMLI0=+00001", "OBK"]


async def test_a_lens_memory_tells_a_home_model_too(ready):
    projector, driver = await ready("AE2000", "serial")
    await driver.write(Key.LENS_MEMORY, "memory_6")
    assert projector.device.lens_memory == 6
    assert "Blackboard" not in labels(driver, Key.PICTURE_MODE)


async def test_a_model_without_lens_memories_refuses_both_commands(ready):
    projector, driver = await ready("L735", "serial")
    with pytest.raises(Refused):
        await driver.write(Key.LENS_MEMORY, "memory_1")
    assert commands(projector) == ["VXX:LMLI0=+00000", "VXX:LNMI1=+00000"]


@pytest.mark.parametrize("model", ["AE8000", "ignores_unknown"])
async def test_a_toggle_is_sent_only_when_the_state_is_wrong(ready, model):
    projector, driver = await ready(model, "serial")
    for on in (True, True, False, False):
        await driver.write(Key.VIDEO_MUTE, on)
        assert projector.device.values["QSH"] == str(int(on))
    assert commands(projector) == ["OSH:1", "OSH", "OSH"]


async def test_a_shutter_whose_echo_is_lost_is_not_toggled_back(ready):
    projector, driver = await ready("LZ370")
    projector.replies["OSH:1"] = None
    with pytest.raises(NoReply):
        await driver.write(Key.VIDEO_MUTE, True)
    projector.replies["OSH:0"] = "ER401"
    await driver.write(Key.VIDEO_MUTE, False)
    assert commands(projector) == ["OSH:1", "OSH:0"]


async def test_a_blank_serial_number_names_no_projector(run, connect):
    driver = await connect(await run(PanasonicSimulator(serial="000000000")))
    await driver.probe()
    assert driver.profile.identity.serial is None
