"""Bytes in and values out, for any bytes at all."""

from contextlib import suppress
import json
import random

import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.errors import (
    BadValue,
    Garbled,
    NotNow,
    ProjectorError,
    Unsupported,
)
from custom_components.projector_control.projector.model import Health, Key, Power
from custom_components.projector_control.projector.nec import commands, replies
from custom_components.projector_control.projector.nec.answers import Interpreter
from custom_components.projector_control.projector.nec.driver import NecDriver
from custom_components.projector_control.projector.nec.faults import decode_faults
from custom_components.projector_control.projector.nec.frame import Frame, decode, parse_hex
from custom_components.projector_control.projector.nec.knowledge import Knowledge
from custom_components.projector_control.projector.nec.questions import questions
from custom_components.projector_control.projector.nec.refusals import refusal
from custom_components.projector_control.projector.profile import Profile
from tests.simulator.nec import NecReplay

from .conftest import read, survey


def test_the_checksum_is_that_of_the_manuals_example():
    frame = Frame(b"\x20\x81", b"\0", control_id=1, model_code=6)
    assert frame.encode() == bytes.fromhex("20 81 01 60 01 00 03")


def test_the_length_has_twelve_bits_beside_the_model_code():
    raw = bytes.fromhex("20 85 01 C1 02") + bytes(258) + b"\x69"
    assert decode(raw) == Frame(b"\x20\x85", bytes(258), control_id=1, model_code=0xC)
    assert decode(raw).encode() == raw
    assert [decode(raw[:size]) for size in range(len(raw))] == [None] * len(raw)


@pytest.mark.parametrize(
    "text",
    [
        "00 BF 00 00 01 02 C2",
        "00bf00000102",
        "00h BFh 00h 00h 01h 02h C2h",
        "0x00,0xBF,0x00,0x00,0x01,0x02",
    ],
)
def test_a_raw_command_may_be_typed_in_the_usual_ways(text):
    assert parse_hex(text).encode() == bytes.fromhex("00 BF 00 00 01 02 C2")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("%1POWR ?", "hex bytes"),
        ("02 0", "hex bytes"),
        ("", "five header bytes"),
        ("22 00 01 40 00 63", "five header bytes"),
        ("02 03 00 00 02 01", "announces 2 data bytes"),
        ("02 00 00 00 00 02\r\n02 01 00 00 00 03", "announces 0 data bytes"),
        ("02 00 00 00 00 03", "checksum should be 02"),
    ],
)
def test_text_that_is_not_exactly_one_command_is_refused_with_the_cause(text, cause):
    with pytest.raises(BadValue, match=cause):
        parse_hex(text)


@pytest.mark.parametrize(
    ("data", "before", "power"),
    [
        ("00 00 01 00 00 04", None, Power.ON),
        ("00 00 00 00 00 10", Power.ON, Power.STANDBY),
        ("00 00 01 00 00 FF", None, Power.ON),
        ("00 00 00 00 00 FF", None, Power.STANDBY),
        ("00 00 00 01 01 FF", None, Power.COOLING_DOWN),
        ("00 00 01 00 01 FF", Power.STANDBY, Power.WARMING_UP),
        ("00 00 01 00 01", Power.ON, Power.COOLING_DOWN),
        # Unlisted values are used between states.
        ("00 00 00 00 00 0B", Power.STANDBY, Power.WARMING_UP),
        ("00 00 00 00 00 0B", Power.ON, Power.ON),
        ("00 00 00 00 00 0B", Power.COOLING_DOWN, Power.COOLING_DOWN),
    ],
)
def test_the_running_status_gives_the_power_state(data, before, power):
    assert replies.running_status(bytes.fromhex(data), before).power is power


@pytest.mark.parametrize("decoder", [replies.running_status, replies.basic_information])
def test_a_status_that_reports_nothing_is_not_taken_for_off(decoder):
    with pytest.raises(Garbled, match="no power state"):
        decoder(b"\xff" * 15, Power.ON)


@pytest.mark.parametrize(
    ("data", "faults", "part", "health"),
    [
        ("01 00 00 00", ("cover",), Key.COVER_STATUS, Health.ERROR),
        ("18 00 00 00", ("fan",), Key.FAN_STATUS, Health.ERROR),
        ("80 00 40 00", ("lamp_due", "lamp_2_due"), Key.LIGHT_STATUS, Health.WARNING),
        ("80 01 00 00", ("lamp_due", "lamp_expired"), Key.LIGHT_STATUS, Health.ERROR),
        ("00 00 04 04", ("overheat_sensor", "overheat_dust"), Key.TEMPERATURE_STATUS, Health.ERROR),
        ("00 00 00 80", ("lens_not_seated",), Key.OTHER_STATUS, Health.ERROR),
        ("00 80 00 00 00 00 00 00 02", ("interlock_open",), Key.COVER_STATUS, Health.ERROR),
        ("00 80 00 00", ("extended_status",), Key.OTHER_STATUS, Health.ERROR),
        ("04 78 01 10 FF FF FF FF F0 FF FF FF", (), Key.OTHER_STATUS, Health.OK),
    ],
)
def test_each_error_bit_has_a_name_and_touches_only_its_part(data, faults, part, health):
    values = decode_faults(bytes.fromhex(data))
    assert (values.pop(Key.FAULTS), values.pop(part)) == (faults, health)
    assert set(values.values()) == {Health.OK}


@pytest.mark.parametrize(
    ("text", "value"), [(b"60.00[Hz]\0", "60.00[Hz]"), (b"V FREQ\x0060Hz\0", "60Hz"), (b"\0", None)]
)
def test_a_frequency_is_the_last_text_in_its_reply(text, value):
    assert replies.information_text(bytes([4, 1, len(text) - 1]) + text) == value


def test_any_payload_gives_values_or_a_typed_error():
    chance = random.Random(7142)
    for question in questions(Knowledge(Profile()), ()):
        for size in [*range(20), 32, 85, 98, 300] * 8:
            data = bytes(chance.choice([0, 1, 2, 255, chance.randrange(256)]) for _ in range(size))
            profile = Profile()
            with suppress(ProjectorError):
                values = Interpreter(Knowledge(profile)).read(question, data, Power.ON)
                assert None not in values.values()
            stored = Profile.from_dict(json.loads(json.dumps(profile.as_dict())))
            assert Key.POWER in NecDriver(Target(host="127.0.0.1"), stored).profile.features


@pytest.fixture
def captures(recordings):
    return json.loads((recordings / "nec-captures.json").read_text())


# The recorded requests that are not among our commands.
OUTSIDE = {
    "03 96 00 00 02 00 08 a3",  # Lamp items that the manual lacks.
    "03 96 00 00 02 00 02 9d",
    "03 99 00 00 01 00 9d",
    "03 99 00 00 01 01 9e",
    "00 c0 00 00 00 c0",  # The old command 007.
    "03 04 00 00 03 53 00 00 5d",  # Gains that the manual lacks.
    "03 04 00 00 03 15 01 00 20",
    "03 b0 00 00 01 0a be",  # Settings that the manual lacks.
    "03 b0 00 00 01 1a ce",
    "03 b0 00 00 01 09 bd",
}


def test_every_recorded_frame_is_read_and_written_back_unchanged(captures):
    assert len(captures) == 32
    for exchange in captures:
        for raw in map(bytes.fromhex, (exchange["request"], exchange["reply"])):
            assert decode(raw).encode() == raw


async def test_the_recorded_m311x_reads_as_its_notes_say(captures, run):
    exchanges = [exchange for exchange in captures if exchange["model"] == "M311X"]
    projector = await run(NecReplay(exchanges))
    driver = NecDriver(Target(host=projector.host))
    await driver.probe()
    values = await survey(driver)
    with pytest.raises(NotNow, match="02 03"):
        await read(driver, Key.HORIZONTAL_FREQUENCY)
    await driver.close()

    assert values == {
        Key.POWER: Power.STANDBY,
        Key.INPUT: "1A",
        Key.SIGNAL: False,
        Key.VIDEO_MUTE: False,
        Key.AUDIO_MUTE: False,
        Key.FREEZE: False,
        Key.LIGHT_HOURS: 1432,
        Key.FILTER_HOURS: 1432,
        Key.FILTER_ALARM_HOURS: 6000,
        Key.CARBON_SAVINGS: 1.611066,
        Key.ECO_MODE: "off",
        Key.FAULTS: (),
        **{key: Health.OK for key in Key if key.endswith("_status")},
    }
    identity = driver.profile.identity
    assert (identity.model, identity.info) == ("M311X", "M361 Series")
    assert (identity.serial, identity.firmware) == ("0000000AA", "Ver1.00.015")
    assert identity.mac == "58:c2:32:00:00:01"
    assert {
        key: (f.minimum, f.maximum)
        for key, f in driver.profile.features.items()
        if f.kind == "range"
    } == {
        Key.BRIGHTNESS: (0, 127),
        Key.CONTRAST: (0, 127),
        Key.COLOR: (0, 63),
        Key.HUE: (0, 63),
        Key.SHARPNESS: (0, 15),
        Key.VOLUME: (0, 31),
    }
    unasked = {e["request"] for e in exchanges} - {sent.lower() for sent in projector.requests}
    # The next test has the two that an M311X is never asked.
    assert unasked == OUTSIDE | {"00 85 00 00 01 03 89", "03 04 00 00 03 18 00 00 22"}


def test_the_other_recorded_replies_read_as_their_notes_say(captures):
    def reply(note):
        (found,) = (exchange for exchange in captures if exchange["meaning"].startswith(note))
        return decode(bytes.fromhex(found["reply"]))

    mutes = replies.mute_status(commands.MUTE_STATUS().payload(reply("078-4")))
    assert mutes == replies.Status(picture_mute=False, sound_mute=False)
    on = replies.basic_information(commands.BASIC_INFORMATION().payload(reply("305-3 on")), None)
    assert on == replies.Status(Power.ON, True, "01/06", False, False, False, False)
    assert replies.settings(reply("078-1").data) == ("130313", True)
    assert replies.hours(reply("037:").data, 82) == replies.hours(reply("037:").data, 86) == 1432
    assert replies.gain(reply("060 volume").data) == replies.Level(0, 31, 10)
    assert replies.gain(reply("060 item 15").data) == replies.Level(-60, 60, 0)
    assert isinstance(refusal(reply("060 aspect").data), BadValue)
    assert isinstance(refusal(reply("097 item 0A").data), Unsupported)
