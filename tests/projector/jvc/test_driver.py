"""What the JVC driver sends, offers and learns."""

from contextlib import suppress
from dataclasses import replace

import pytest

from custom_components.projector_control.projector.errors import (
    BadValue,
    DeviceFault,
    Garbled,
    NoReply,
    NotNow,
    Unreachable,
    Unsupported,
)
from custom_components.projector_control.projector.jvc.driver import JvcDriver
from custom_components.projector_control.projector.model import Power, UnknownCode
from custom_components.projector_control.projector.profile import Profile
from tests.projector.ascii_drivers import ask, learn, offered
from tests.simulator.jvc import PROFILES, JvcSimulator


def restart(driver):
    return JvcDriver(driver.target, Profile.from_dict(driver.profile.as_dict()))


def names(driver):
    return [query.name for query in driver.queries()]


@pytest.mark.parametrize("via", ["tcp", "serial"])
async def test_everything_is_read(ready, via):
    projector, driver = await ready("nz900", via)
    projector.values |= {"IFLT": "04D2", "IFHR": "4", "IFIS": "11", "PMLP": "2", "PMCV": "00DB"}
    assert await learn(driver) == {
        "power": Power.ON,
        "faults": (),
        "input": "6",
        "signal": True,
        "light_hours": 1234,
        "picture_mode": "cinema",
        "lens_memory": "memory1",
        "light_mode": "mid",
        "input_resolution": "4096x2160",
        "vertical_frequency": "50 Hz",
        "signal_hdr": "HDR10+",
        "light_output": 100,
        "input_lag_reduction": False,
    }
    identity = driver.profile.identity
    assert (identity.model, identity.firmware, identity.mac) == ("NZ900", "3.00", projector.mac)


@pytest.mark.parametrize(
    ("key", "value", "sent"),
    [
        ("input", "7", "!IP7"),
        ("picture_mode", "frame_adapt_hdr1", "!PMPM0B"),
        ("lens_memory", "memory10", "!INML9"),
        ("light_mode", "high", "!PMLP1"),
        ("light_output", 0, "!PMCV006D"),
        ("input_lag_reduction", True, "!PMLL1"),
    ],
)
async def test_a_setting_is_one_set_and_reads_back(ready, key, value, sent):
    projector, driver = await ready("nz900")
    await driver.write(key, driver.normalise(key, value))
    assert [request for request in projector.requests if request[0] == "!"] == [sent]
    assert await ask(driver, key) == value


@pytest.mark.parametrize("profile", [name for name in PROFILES if name[:2] in ("nx", "nz", "np")])
async def test_a_family_is_offered_what_it_takes_and_asked_nothing_it_lacks(ready, profile):
    projector, driver = await ready(JvcSimulator(replace(PROFILES[profile], freezes_at=999)))
    projector.power.force("on")
    await driver.probe()
    await learn(driver)
    for key in ("input", "picture_mode", "lens_memory", "light_mode"):
        for value in offered(driver, key):
            await driver.write(key, value)
    assert len(offered(driver, "picture_mode")) == len(projector.habits.modes.split())
    assert not projector.ignored


@pytest.mark.parametrize(
    ("code", "model", "modes"),
    [
        ("B2A1", "NX9", ("hdr10", "user1")),
        ("XHR1", "X570R", ("hdr", "user1")),
        ("XHE", "X30", ("stage", "user1")),
        ("D8A2", "NZ500", ("code_04", "sdr1")),
        ("D8A9", "D8A9", ("code_04", "sdr1")),
        ("Q1Z1", "Q1Z1", ("hdr10", "user1")),
    ],
)
async def test_one_code_is_another_picture_mode_in_each_family(ready, code, model, modes):
    projector, driver = await ready(JvcSimulator(replace(PROFILES["nx7"], code=code), state="on"))
    await driver.probe()
    assert driver.profile.identity.model == model
    for data, mode in zip(("04", "0C"), modes, strict=True):
        projector.values["PMPM"] = data
        assert await ask(driver, "picture_mode") == mode


async def test_a_mode_is_not_set_by_another_familys_code(ready):
    projector, driver = await ready("x30")
    with pytest.raises(BadValue):
        await driver.write("picture_mode", "hdr10")
    assert projector.requests == ["?MD"]


async def test_a_code_without_a_name_joins_the_list_for_good(ready):
    projector, driver = await ready()
    await driver.probe()
    projector.values |= {"PMPM": "2A", "IP": "8"}
    assert isinstance(await ask(driver, "picture_mode"), UnknownCode)
    assert await ask(driver, "input") == "8"
    assert offered(restart(driver), "picture_mode")[-1] == "code_2a"
    assert offered(restart(driver), "input") == ["6", "7", "8"]


@pytest.mark.parametrize(
    ("code", "data"),
    [("IFIS", "00FD"), ("SC", "2"), ("IP", ""), ("PMPM", "zz"), ("PMCV", "0001"), ("MD", "?")],
)
async def test_an_odd_value_is_garbled_and_the_connection_goes_on(ready, code, data):
    projector, driver = await ready("nz900")
    projector.values[code] = data
    with pytest.raises(Garbled):
        await ask(driver, code)
    assert (await ask(driver, "light_hours"), projector.connections) == (1432, 1)


async def test_values_that_say_nothing_are_unknown(ready):
    projector, driver = await ready()
    projector.values |= {"IFLT": "FFFF", "IFIS": "0B", "IFHR": "F", "IFSV": "v1.2 ", "LSMA": "\xff"}
    await driver.probe()
    values = await learn(driver)
    assert [values.get(k) for k in ("light_hours", "input_resolution", "signal_hdr")] == [None] * 3
    assert (driver.profile.identity.firmware, driver.profile.identity.mac) == ("v1.2", None)


async def test_each_power_state_and_a_fault(ready):
    projector, driver = await ready()
    for state, power in (("warming", Power.WARMING_UP), ("cooling", Power.COOLING_DOWN)):
        projector.power.force(state)
        assert await ask(driver, "power") is power
    projector.fault = True
    with pytest.raises(DeviceFault):
        await ask(driver, "power")


async def test_what_it_would_ignore_is_not_sent(ready):
    projector, driver = await ready(state="standby")
    with pytest.raises(NotNow):
        await driver.write("input", "7")
    with pytest.raises(NotNow):
        await driver.trigger("remote", "menu")
    for key in ("faults", "light_hours", "volume"):
        with pytest.raises(Unsupported):
            await driver.write(key, True)
    with pytest.raises(Unsupported):
        await driver.trigger("volume_up")
    with pytest.raises(BadValue):
        await driver.trigger("remote", "eject")
    projector.frozen = True
    with pytest.raises(Unreachable) as caught:
        await driver.write("lens_memory", "memory2")
    assert not isinstance(caught.value, NoReply)
    assert set(projector.requests) == {"?PW"}


@pytest.mark.parametrize("via", ["tcp", "serial"])
@pytest.mark.parametrize(("profile", "ons"), [("nx7", 1), ("x30", 3), ("x30_unacknowledged", 3)])
@pytest.mark.parametrize("knows_the_model", [True, False])
async def test_on_is_sent_as_often_as_it_needs(ready, via, profile, ons, knows_the_model):
    projector, driver = await ready(profile, via, state="standby")
    if knows_the_model:
        await driver.probe()
    await driver.write("power", True)
    assert (projector.power.state, projector.requests.count("!PW1")) == ("warming", ons)


async def test_on_that_is_ignored_is_no_error_only_if_it_is_on(ready):
    projector, driver = await ready()
    await driver.write("power", True)
    await driver.write("power", False)
    with pytest.raises(NoReply):
        await driver.write("power", True)
    assert projector.requests == ["!PW1", "?PW", "!PW0", "!PW1", "?PW"]


async def test_slow_sets_are_waited_for(ready):
    projector, driver = await ready("slow_to_switch")
    await driver.write("input", "7")
    await driver.write("lens_memory", "memory3")
    assert await driver.send_raw("!INML1") == "OK"
    assert projector.connections == 1


async def test_keys_and_raw_commands_are_sent_once(ready):
    projector, driver = await ready()
    for key in offered(driver, "remote"):
        await driver.trigger("remote", key)
    assert len(projector.pressed) == len(set(projector.pressed)) == 11
    assert await driver.send_raw(" ?md ") == "ILAFPJ -- B2A2"
    assert await driver.send_raw("21 89 01 00 00 0A") == "06 89 01 00 00 0A"
    with pytest.raises(NoReply):
        await driver.send_raw("?PMDC")
    assert projector.requests.count("?PMDC") == 1


@pytest.mark.parametrize("command", ["", "PW", "?P", "!PW1\n!PW0", "21 89 01 50 57 0A 0A", "?é"])
async def test_raw_text_is_exactly_one_command(ready, command):
    projector, driver = await ready()
    with pytest.raises(BadValue):
        await driver.send_raw(command)
    assert not projector.connections


async def test_a_read_that_is_never_answered_is_given_up_and_tried_once_at_each_start(ready):
    projector, driver = await ready("unsupported_read")
    await driver.probe()
    for _ in range(5):
        await learn(driver)
    assert (projector.ignored.count("?INML"), projector.ignored.count("?IFHR")) == (3, 3)
    assert driver.profile.features["lens_memory"].assumed
    assert "signal_hdr" not in driver.profile.features
    await driver.close()

    projector.habits = replace(projector.habits, lacks="PMCV IFHR")
    again = restart(driver)
    again.power = Power.ON
    for _ in range(2):
        await learn(again)
    await again.close()
    assert projector.ignored.count("?IFHR") == 4
    assert not again.profile.features["lens_memory"].assumed


async def test_a_lock_up_is_not_taken_for_missing_commands(ready):
    _, driver = await ready("locked_up")
    before = names(driver)
    for _ in range(4):
        await learn(driver)
    assert names(driver) == before


async def test_a_model_that_is_not_told_in_standby_is_not_asked_there_again(ready):
    _, driver = await ready("mute_standby", state="standby")
    await driver.probe()
    with suppress(NoReply):
        await ask(driver, "MD")
    assert [query.name for query in restart(driver).queries() if query.in_standby] == ["PW"]


async def test_the_oldest_models_get_their_analog_inputs_and_no_picture_controls(ready):
    _, driver = await ready("hd350", "serial")
    await driver.probe()
    assert driver.profile.identity.model == "HD350"
    assert offered(driver, "input") == ["6", "7", "0", "1", "2", "3"]
    assert not {"picture_mode", "lens_memory"} & driver.profile.features.keys()
    assert driver.wake_hint() is None
