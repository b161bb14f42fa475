"""The driver finds out what a projector is and has."""

from dataclasses import replace
import json

import pytest

from custom_components.projector_control.projector.driver import Target, Tier
from custom_components.projector_control.projector.errors import BadValue, Refused
from custom_components.projector_control.projector.model import Identity, Key, Power
from custom_components.projector_control.projector.nec.driver import NecDriver
from custom_components.projector_control.projector.profile import Profile
from tests.simulator.nec import NecSimulator
from tests.simulator.nec_profiles import M311X, PA803UL, PROFILES, UNKNOWN

from .conftest import choices, read, survey

LENS = {Key.LENS_MOVE, Key.LENS_STOP, Key.LENS_MEMORY_MOVE, Key.REFERENCE_LENS_MEMORY_STORE}


@pytest.mark.parametrize("serial", [False, True])
async def test_probing_identifies_a_projector_in_standby_by_reading_only(connect, serial):
    driver, projector = await connect("PA803UL", state="standby", serial=serial, surveyed=False)
    await driver.probe()
    assert driver.profile.identity == Identity(
        name="PA803UL",
        manufacturer="NEC",
        model="NP-PA803UL",
        serial=projector.device.serial,
        mac=projector.device.mac,
    )
    assert set(projector.numbers) == {"305-3", "305-1", "078-5", "305-2", "097-155", "097-45"}
    assert driver.profile.features.keys() >= LENS | {Key.ASPECT, Key.PIP_INPUT, Key.VOLUME_UP}


async def test_standby_gives_an_m311x_its_ranges_but_no_picture_values(connect):
    driver, _ = await connect(state="standby", surveyed=False)
    values = await survey(driver)
    features = driver.profile.features
    assert (features[Key.VOLUME].maximum, features[Key.BRIGHTNESS].maximum) == (31, 127)
    assert not values.keys() & {Key.VOLUME, Key.BRIGHTNESS}
    assert not features.keys() & (LENS | {Key.ASPECT, Key.SHUTTER, Key.ONSCREEN_MUTE})
    assert not any(query.in_standby for query in driver.queries() if Key.VOLUME in query.keys)


async def test_a_model_is_known_by_its_type_while_it_withholds_its_name(connect):
    driver, projector = await connect("M322X", state="standby")
    assert (driver.profile.identity.model, driver.profile.identity.serial) == ("M322X", None)
    assert "A1" in choices(driver, Key.INPUT)
    projector.power.force("on")
    await survey(driver)
    assert driver.profile.identity.model == "NP-M322X"
    assert driver.profile.identity.serial == projector.device.serial


@pytest.mark.parametrize("missing", [{"305-1"}, {"305-1", "078-5"}])
async def test_a_model_is_known_by_its_name_or_by_078_1(connect, missing):
    driver, _ = await connect(replace(M311X, commands=M311X.commands - missing))
    assert driver.profile.identity.model == "M311X"
    assert driver.wake_hint() == "Standby Mode set to NORMAL"


@pytest.mark.parametrize(
    ("profile", "serial", "hint"),
    [
        ("M322X", False, "Standby Mode set to NETWORK STANDBY"),
        ("M322X", True, "Standby Mode set to NORMAL or NETWORK STANDBY"),
        ("unknown", False, None),
    ],
)
async def test_the_wake_hint_depends_on_the_model_and_the_link(connect, profile, serial, hint):
    driver, _ = await connect(profile, serial=serial)
    assert driver.wake_hint() == hint


async def test_an_unknown_model_gets_only_what_it_answers_for(connect):
    driver, _ = await connect("unknown")
    keys = driver.profile.features.keys()
    assert keys >= {Key.VOLUME, Key.BRIGHTNESS, Key.CONTRAST, Key.ONSCREEN_MUTE, Key.ECO_MODE}
    assert not keys & (LENS | {Key.HUE, Key.ASPECT, Key.SHUTTER, Key.FILTER_HOURS, Key.PIP_MODE})


async def test_reads_show_an_unknown_models_lens_aspect_and_sub_inputs(connect):
    driver, projector = await connect("unknown-installation")
    assert choices(driver, Key.LENS_MOVE) == ["zoom", "focus", "periphery_focus"]
    assert driver.profile.features.keys() >= LENS | {Key.ZOOM, Key.PIP_INPUT_3}
    assert not driver.profile.features[Key.ASPECT].assumed
    await driver.write(Key.ASPECT, "code_0c")
    await driver.write(Key.PIP_INPUT_3, "code_04")
    assert (projector.device.aspect, projector.device.pip[10]) == (0x0C, 4)
    assert await read(driver, Key.ASPECT) == {Key.ASPECT: "code_0c"}


async def test_a_model_without_sound_has_no_sound_controls(connect):
    silent = replace(UNKNOWN, gains={0: (0, 100)})
    for profile in ("PX750U", silent):
        driver, _ = await connect(profile)
        assert not driver.profile.features.keys() & {Key.VOLUME, Key.VOLUME_UP, Key.AUDIO_MUTE}


async def test_an_unknown_model_is_sent_the_other_generations_code_and_that_is_kept(connect):
    driver, projector = await connect("unknown")
    await driver.write(Key.INPUT, "A1")
    assert (await read(driver, Key.INPUT))[Key.INPUT] == "A1"
    await driver.hang_up()
    restarted = NecDriver(driver.target, Profile.from_dict(driver.profile.as_dict()))
    await restarted.write(Key.INPUT, "A2")
    await restarted.close()
    assert [request[18:20] for request in projector.sent("018")] == ["A1", "1A", "1B"]


async def test_the_other_code_is_also_tried_after_a_failure_inside_an_accepted_reply(connect):
    driver, projector = await connect("unknown")
    projector.script("018", data="FF")
    await driver.write(Key.INPUT, "A1")
    assert projector.device.input == 0x1A


async def test_a_failure_of_the_right_code_is_not_reported_as_a_missing_input(connect):
    driver, projector = await connect("unknown-installation")
    projector.script("018", data="FF")
    with pytest.raises(Refused, match="could not carry it out"):
        await driver.write(Key.INPUT, "A1")
    await driver.write(Key.INPUT, "A1")
    assert [request[18:20] for request in projector.sent("018")] == ["A1", "1A", "A1"]


@pytest.mark.parametrize(("profile", "code"), [("M311X", "A1"), ("unknown", "A6")])
async def test_no_second_code_is_tried_where_it_could_select_another_input(connect, profile, code):
    driver, projector = await connect(profile)
    with pytest.raises(BadValue, match="no such input"):
        await driver.write(Key.INPUT, code)
    assert len(projector.requests) == 1


async def test_an_unknown_model_gains_an_input_once_it_reports_it(connect):
    driver, projector = await connect("unknown")
    assert "23" not in choices(driver, Key.INPUT)
    projector.device.input = 0x23
    assert (await read(driver, Key.INPUT))[Key.INPUT] == "23"
    assert "23" in choices(driver, Key.INPUT)


async def test_the_078_family_stands_in_where_305_3_is_refused(connect):
    driver, projector = await connect("refuses-305-3")
    projector.device.input, projector.device.picture_mute = 0x1B, True
    values = await survey(driver)
    assert (values[Key.POWER], values[Key.INPUT], values[Key.VIDEO_MUTE]) == (Power.ON, "A2", True)
    assert "305-3" not in projector.numbers
    assert driver.profile.features[Key.FREEZE].assumed


async def test_a_refusal_of_305_3_in_standby_is_not_held_against_it(connect):
    driver, projector = await connect("PA803UL", state="standby")
    projector.script("305-3", refuse="00 00")
    assert await read(driver, Key.POWER) == {Key.POWER: Power.STANDBY}
    await read(driver, Key.POWER)
    assert projector.numbers == ["305-3", "078-2", "305-3"]


async def test_the_older_gain_request_is_tried_once_and_then_used_at_once(connect):
    old = replace(UNKNOWN, commands=UNKNOWN.commands - {"060-1"} | {"060"})
    driver, projector = await connect(old)
    assert await read(driver, Key.VOLUME) == {Key.VOLUME: 10}
    assert projector.requests == ["03 04 00 00 03 05 00 00 0F"]


async def test_an_aspect_read_that_needs_the_older_request_leaves_the_others_alone(connect):
    both = replace(PA803UL, commands=PA803UL.commands | {"060"}, reads_aspect=True)
    driver, projector = await connect(both)
    projector.script("060-1", refuse="01 00")
    assert await read(driver, Key.ASPECT) == {Key.ASPECT: "4_3"}
    await read(driver, Key.VOLUME)
    assert projector.numbers == ["060-1", "060", "060-1"]


async def test_what_cannot_be_read_back_is_assumed(connect):
    profile = replace(PROFILES["PA1004UL"], commands=PROFILES["PA1004UL"].commands - {"097-243-1"})
    driver, _ = await connect(profile)
    assumed = {key for key, feature in driver.profile.features.items() if feature.assumed}
    assert assumed == {Key.SHUTTER, Key.ASPECT, Key.AUDIO_SOURCE, Key.EDGE_BLENDING}


async def test_freeze_is_assumed_on_a_model_that_always_reports_it_off(connect):
    driver, _ = await connect(replace(M311X, type_bytes="03 08 00 10"))
    assert driver.profile.features[Key.FREEZE].assumed
    assert Key.FREEZE not in await read(driver, Key.POWER)


async def test_a_listed_reading_that_is_refused_while_on_is_withdrawn(connect):
    driver, _ = await connect(replace(M311X, commands=M311X.commands - {"078-6"}))
    assert Key.COVER_OPEN not in driver.profile.features
    assert Key.COVER_OPEN not in NecDriver(driver.target, driver.profile).profile.features


async def test_a_second_lamp_is_found(connect):
    driver, _ = await connect("PX750U")
    values = await survey(driver)
    assert (values[Key.LIGHT_HOURS_2], values[Key.LIGHT_LIFE_2]) == (977, 80)


async def test_a_second_lamp_that_has_never_burned_is_taken_for_none(connect):
    driver, projector = await connect("PX750U", surveyed=False)
    projector.device.lamp_hours[1] = 0
    await survey(driver)
    assert not driver.profile.features.keys() & {Key.LIGHT_HOURS_2, Key.LIGHT_LIFE_2}


async def test_037_gives_the_hours_where_their_own_commands_are_missing(connect):
    driver, projector = await connect(replace(M311X, commands=M311X.commands - {"037-3", "037-4"}))
    assert await read(driver, Key.FILTER_HOURS) == {Key.LIGHT_HOURS: 1432, Key.FILTER_HOURS: 310}
    assert projector.numbers == ["037"]


async def test_an_adjustment_that_cannot_be_shown_yet_appears_later(connect):
    driver, projector = await connect("PA803UL", surveyed=False)
    projector.script("060-1", data="00" * 16, times=None)
    await survey(driver)
    assert Key.HUE not in driver.profile.features
    with pytest.raises(Refused, match="cannot be shown"):
        await read(driver, Key.HUE)
    projector.faults.clear()
    await read(driver, Key.HUE)
    assert driver.profile.features[Key.HUE].minimum == -30


async def test_an_empty_range_makes_no_control(connect):
    driver, projector = await connect("unknown-installation", surveyed=False)
    projector.script("060-1", data="01" + "00" * 15, times=None)
    projector.script("053-1", data="00" * 8)
    await survey(driver)
    assert not driver.profile.features.keys() & {Key.VOLUME, Key.ZOOM}


@pytest.mark.parametrize("profile", PROFILES)
async def test_a_restart_brings_back_the_same_features_and_queries(connect, profile):
    driver, _ = await connect(profile)
    stored = json.loads(json.dumps(driver.profile.as_dict()))
    restarted = NecDriver(driver.target, Profile.from_dict(stored))
    assert restarted.profile.features == driver.profile.features
    assert restarted.queries() == driver.queries()
    assert sum(Key.POWER in query.keys for query in driver.queries()) == 1


async def test_another_model_at_the_same_address_starts_afresh(connect, run):
    driver, _ = await connect("PA803UL")
    other = await run(NecSimulator("M311X", state="on"))
    successor = NecDriver(Target(host=other.host), driver.profile)
    stale = next(query for query in successor.queries() if Key.ZOOM in query.keys)
    await survey(successor)
    assert await successor.read(stale) == {}
    await successor.close()
    assert not successor.profile.features.keys() & (LENS | {Key.ZOOM, Key.LIGHT_OUTPUT})
    assert successor.profile.features[Key.VOLUME].maximum == 31


async def test_damaged_notes_are_taken_for_missing_ones(connect):
    _, projector = await connect()
    junk = {"type": 5, "seen": "x", "range_volume": ["a"], "model_code": [1, 99], "name": []}
    driver = NecDriver(Target(host=projector.host, control_id=1), Profile(memory=junk))
    assert (await survey(driver))[Key.VOLUME] == 15
    await driver.close()


async def test_a_lens_is_watched_closely_until_it_rests(connect, clock):
    driver, _ = await connect("PA803UL")

    def watched():
        return {key for q in driver.queries()[1:] if q.tier is Tier.FAST for key in q.keys}

    await driver.write(Key.ZOOM, 900)
    positions = []
    while watched():
        assert watched() <= {Key.ZOOM, Key.LENS_MOVING}
        positions.append((await read(driver, Key.ZOOM))[Key.ZOOM])
        await read(driver, Key.LENS_MOVING)
        await clock.advance(5)
    assert positions == [0, 500, 900, 900]
