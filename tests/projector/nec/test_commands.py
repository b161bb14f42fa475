"""Settings and triggers, and each way in which they fail."""

from dataclasses import replace

import pytest

from custom_components.projector_control.projector.errors import (
    BadValue,
    DeviceFault,
    Garbled,
    NoReply,
    NoSignal,
    NotNow,
    Refused,
    Unsupported,
)
from custom_components.projector_control.projector.model import Health, Key, LensMove, Power
from tests.simulator.nec_profiles import PA803UL

from .conftest import read

REFUSALS = {
    Unsupported: ["00 00", "00 01", "03 00"],
    BadValue: ["01 00", "01 01", "01 02"],
    NotNow: ["02 00", "02 02", "02 03", "02 0D"],
    NoSignal: ["02 07"],
    DeviceFault: ["02 06", "02 0A"],
    # The last two are in no manual.
    Refused: ["02 04", "02 08", "02 09", "02 0C", "02 0E", "02 0F", "03 01", "03 02", "7F 7F", ""],
}


@pytest.mark.parametrize(("kind", "pairs"), REFUSALS.items())
async def test_each_refusal_has_its_type_and_names_its_code(connect, kind, pairs):
    driver, projector = await connect()
    for pair in pairs:
        projector.script(refuse=pair)
        with pytest.raises(Refused, match=f"NEC error {pair}") as caught:
            await driver.write(Key.VIDEO_MUTE, True)
        assert caught.type is kind


@pytest.mark.parametrize(
    ("method", "key", "value", "data"),
    [
        ("write", Key.INPUT, "A1", "FF"),
        ("trigger", Key.REMOTE, "menu", "FF"),
        ("trigger", Key.LENS_MOVE, LensMove("zoom", 1, 1), "FF"),
        ("trigger", Key.LENS_MEMORY_MOVE, None, "00 FF"),
        ("trigger", Key.REFERENCE_LENS_MEMORY_STORE, None, "01 FF"),
        ("write", Key.BRIGHTNESS, 5, "01 00"),
        ("write", Key.VOLUME, 5, "00 01"),
        ("write", Key.ASPECT, "auto", "FF FF"),
        ("write", Key.LIGHT_OUTPUT, 50, "01 00"),
        ("write", Key.FREEZE, True, "01"),
        ("write", Key.LENS_FORCED_MUTE, True, "01 01"),
        ("write", Key.LENS_PROFILE, "profile_1", "00 01"),
        ("write", Key.ECO_MODE, "normal", "07 01"),
        ("write", Key.PROJECTOR_NAME, "Hall", "2C 01"),
        ("write", Key.PIP_MODE, "picture_in_picture", "C5 00 01"),
        ("write", Key.EDGE_BLENDING, True, "DF 00 01"),
        ("write", Key.AUDIO_SOURCE, "hdmi_1_audio_own", "09 00 01"),
    ],
)
async def test_a_failure_inside_an_accepted_reply_is_a_refusal(connect, method, key, value, data):
    driver, projector = await connect("PA803UL")
    projector.script(data=data)
    with pytest.raises(Refused, match="could not carry it out"):
        await getattr(driver, method)(key, value)
    assert len(projector.requests) == 1


async def test_a_mode_byte_or_an_empty_reply_is_no_failure(connect):
    driver, projector = await connect("PA803UL")
    projector.script("053-2", data="00 02")
    projector.script("030-1", short=0)
    await driver.write(Key.ZOOM, -1)
    await driver.write(Key.HUE, -10)
    assert projector.requests == [
        "02 1D 00 00 04 00 00 FF FF 21",
        "03 10 00 00 05 03 FF 00 F6 FF 0F",
    ]
    assert await read(driver, Key.HUE) == {Key.HUE: -10}


async def test_a_lens_option_may_be_acknowledged_in_either_class(connect):
    driver, projector = await connect("PA803UL")
    projector.script("053-6", noise="23 21 01 10 02 00 00 57", cut=0)
    await driver.write(Key.LENS_LOAD_BY_SIGNAL, True)
    assert projector.device.lens_options[0] == 1


@pytest.mark.parametrize(
    ("method", "key", "value", "error"),
    [
        ("write", Key.INPUT, "HDMI 9", BadValue),
        ("write", Key.ECO_MODE, "boost", BadValue),
        ("write", Key.VOLUME, 70000, BadValue),
        ("write", Key.VOLUME, float("nan"), BadValue),
        ("write", Key.PROJECTOR_NAME, "Hörsaal", BadValue),
        ("write", Key.PROJECTOR_NAME, "a\n", BadValue),
        ("write", Key.PROJECTOR_NAME, "x" * 17, BadValue),
        ("write", Key.GAMMA, "2_2", Unsupported),
        ("trigger", Key.REMOTE, "eject", BadValue),
        ("trigger", Key.LENS_MOVE, LensMove("tilt", 1, 1), BadValue),
        ("trigger", Key.LENS_MOVE, LensMove("zoom", 1, 3), BadValue),
        ("trigger", Key.MICROPHONE_UP, None, Unsupported),
    ],
)
async def test_what_cannot_be_encoded_is_not_sent(connect, method, key, value, error):
    driver, projector = await connect("PA803UL")
    with pytest.raises(error):
        await getattr(driver, method)(key, value)
    assert projector.requests == []


async def test_a_second_code_for_one_choice_is_sent_if_the_first_is_invalid(connect):
    driver, projector = await connect(replace(PA803UL, type_bytes="FF 27 00 10"))
    await driver.write(Key.ASPECT, "auto")
    assert [request[24:26] for request in projector.requests] == ["05", "0F"]


async def test_each_lens_drive_has_its_code(connect):
    driver, projector = await connect("PA803UL")
    for direction in (1, -1):
        for seconds in (1, 0.5, 0.25, None):
            await driver.trigger(Key.LENS_MOVE, LensMove("focus", direction, seconds))
    await driver.trigger(Key.LENS_MOVE, LensMove("focus", 0))
    drives = " ".join(request[18:20] for request in projector.requests)
    assert drives == "01 02 03 7F FF FE FD 81 00"


async def test_stop_reaches_every_axis_of_a_lens_without_a_command_for_all(connect):
    driver, projector = await connect("PX602UL")
    await driver.trigger(Key.LENS_MOVE, LensMove("shift_vertical", 1))
    projector.script("053", lost=True)
    with pytest.raises(NoReply):
        await driver.trigger(Key.LENS_STOP)
    assert [request[15:20] for request in projector.requests[1:]] == [
        "00 00",
        "01 00",
        "02 00",
        "03 00",
    ]
    assert not projector.device.lens[3].moving


async def test_stop_falls_back_to_each_axis_and_passes_over_one_that_is_missing(connect):
    driver, projector = await connect("PA803UL")
    projector.script("053-2", refuse="00 01", times=None)
    del projector.device.lens[0]
    await driver.trigger(Key.LENS_STOP)
    assert projector.numbers == ["053-2", "053", "053", "053", "053"]
    projector.device.lens.clear()
    with pytest.raises(BadValue):
        await driver.trigger(Key.LENS_STOP)


async def test_a_short_status_leaves_only_the_missing_values_unknown(connect):
    driver, projector = await connect()
    projector.script(short=5)
    assert await read(driver, Key.POWER) == {Key.POWER: Power.ON, Key.SIGNAL: True, Key.INPUT: "01"}
    projector.script(short=4)
    assert await read(driver, Key.FILTER_HOURS) == {Key.FILTER_HOURS: 310}


@pytest.mark.parametrize(
    "key", [Key.POWER, Key.LIGHT_HOURS, Key.FAULTS, Key.VOLUME, Key.PROJECTOR_NAME]
)
async def test_an_empty_reply_is_garbled_and_does_no_lasting_harm(connect, key):
    driver, projector = await connect()
    projector.script(short=0)
    with pytest.raises(Garbled):
        await read(driver, key)
    assert key in await read(driver, key)


async def test_a_filter_past_its_alarm_time_is_a_fault_by_name(connect):
    driver, projector = await connect()
    projector.device.filter_hours = 6000
    assert (await read(driver, Key.FILTER_STATUS))[Key.FILTER_STATUS] is Health.WARNING
    assert (await read(driver, Key.FAULTS))[Key.FAULTS] == ("filter_due",)
    projector.device.filter_alarm_hours = None
    assert await read(driver, Key.FILTER_STATUS) == {Key.FILTER_HOURS: 6000}
    assert (await read(driver, Key.FAULTS))[Key.FAULTS] == ()


async def test_an_overdue_lamp_has_a_negative_life(connect):
    driver, projector = await connect()
    projector.device.lamp_life[0] = -4
    assert await read(driver, Key.LIGHT_LIFE) == {Key.LIGHT_LIFE: -4}


async def test_a_raw_command_gains_its_checksum_and_a_refusal_is_its_reply(connect):
    driver, projector = await connect()
    assert await driver.send_raw("03 b0 00 00 01 07") == "23 B0 01 40 02 07 00 1D"
    assert await driver.send_raw("02 16 00 00 00 18") == "A2 16 01 40 02 00 01 FC"
    assert projector.requests == ["03 B0 00 00 01 07 BB", "02 16 00 00 00 18"]
