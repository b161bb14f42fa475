"""What the SDCP driver sends, offers and learns."""

from dataclasses import replace

import pytest

from custom_components.projector_control.projector.errors import (
    BadValue,
    Garbled,
    Inactive,
    NoSignal,
    ProjectorOff,
    Unsupported,
)
from custom_components.projector_control.projector.model import Kind, Power
from custom_components.projector_control.projector.sony_sdcp.driver import SdcpDriver
from custom_components.projector_control.projector.sony_sdcp.families import of_model
from tests.projector.ascii_drivers import ask, learn, offered
from tests.simulator.sdcp import OFF_KEY, ON_KEY, SET_POWER, SdcpSimulator
from tests.simulator.sdcp_profiles import CONTRAST, HDR, MUTE, PRESET, PROFILES


def sets(projector):
    return [request for request in projector.requests if request[1] is not None]


def query(driver, name):
    return next(query for query in driver.queries() if query.name == name)


@pytest.mark.parametrize("via", ["tcp", "serial"])
@pytest.mark.parametrize(
    ("key", "value", "sent"),
    [
        ("input", "3", (0x0001, 3)),
        ("video_mute", True, (0x0030, 1)),
        ("picture_mode", "brt_tv", (0x0002, 7)),
        ("aspect", "2_35_1_zoom", (0x0020, 0x0D)),
        ("lens_memory", "custom1", (0x0066, 2)),
        ("hdr", "auto", (0x007C, 2)),
        ("motionflow", "true_cinema", (0x0059, 5)),
        ("color_temperature", "d55", (0x0017, 9)),
        ("sharpness", 30.0, (0x0014, 30)),
    ],
)
async def test_a_setting_is_one_request_and_reads_back(ready, via, key, value, sent):
    projector, driver = await ready(via=via, family="vw385es")
    await driver.write(key, driver.normalise(key, value))
    assert projector.requests == [sent]
    assert await ask(driver, key) == value


@pytest.mark.parametrize("profile", ["vw760es", "vw270es", "hw65es", "hw40es", "vw1000es", "vw60"])
async def test_a_model_takes_all_that_it_is_offered(ready, profile):
    projector, driver = await ready(profile)
    await driver.probe()
    await learn(driver)
    assert not sets(projector)
    identity = driver.profile.identity
    assert (identity.model, identity.serial) == (projector.model, projector.serial)
    assert identity.mac == projector.mac
    assert identity.firmware == ("1.03" if profile == "vw60" else "2.10")
    for key, feature in driver.profile.features.items():
        for value in offered(driver, key) if feature.kind is Kind.CHOICE else ():
            await driver.write(key, value)
    hdmi = next(c.value for c in driver.profile.features["input"].choices if c.label == "HDMI 1")
    assert hdmi == ("4" if profile in ("hw40es", "vw1000es", "vw60") else "2")


@pytest.mark.parametrize(
    ("family", "models"),
    [
        ("vw385es", "VW385ES VW995ES VW5000ES XW5000 ???"),
        ("vw260es", "VW260ES VW365ES"),
        ("hw45es", "HW45ES HW65ES"),
        ("hw40es", "HW35ES HW55ES"),
        ("vw1000es", "VW1100ES"),
        ("vw95es", "VW95ES HW30ES"),
        ("vw40", "VW40 VW80 VW200 HW15"),
        ("vw100", "VW100"),
        ("business", "FX30 HS51"),
    ],
)
def test_a_name_gives_the_family(family, models):
    assert {of_model(f"VPL-{model}") for model in models.split()} == {family}


async def test_a_business_model_is_offered_no_setting_that_it_has_not_answered(ready):
    _, driver = await ready("fx40")
    await driver.probe()
    await learn(driver)
    controls = {k for k, f in driver.profile.features.items() if f.kind is not Kind.READING}
    assert controls == {"power", "remote", "input"}


async def test_a_line_has_power_faults_and_hours_until_a_family_is_named(ready):
    projector, driver = await ready("hw40es", "serial")
    await driver.probe()
    values = await learn(driver)
    assert (values["power"], values["faults"], values["light_hours"]) == (Power.ON, (), 1432)
    assert {item >> 8 for item, _ in projector.requests} == {1}
    with pytest.raises(Unsupported):
        await driver.write("input", "4")

    def named(family):
        return SdcpDriver(replace(driver.target, family=family), driver.profile)

    assert offered(named("hw40es"), "input") == ["2", "3", "4", "5"]
    assert offered(named("vw260es"), "input") == ["2", "3"]
    assert "input" not in named("forgotten").profile.features
    assert driver.wake_hint() is None


@pytest.mark.parametrize(
    ("profile", "via", "family", "on", "off"),
    [
        ("vw760es", "tcp", None, [SET_POWER], [SET_POWER]),
        ("vw1000es", "tcp", None, [ON_KEY], [OFF_KEY]),
        ("fx40", "tcp", None, [ON_KEY], [OFF_KEY]),
        ("hw45es", "tcp", None, [SET_POWER, ON_KEY], [SET_POWER, OFF_KEY]),
        ("vw760es", "serial", "vw385es", [SET_POWER], [SET_POWER]),
        ("vw85", "serial", "vw385es", [SET_POWER, *[ON_KEY] * 3], [SET_POWER, OFF_KEY]),
        ("vw60", "serial", None, [ON_KEY, ON_KEY], [OFF_KEY]),
    ],
)
async def test_power_goes_by_item_or_by_key(ready, clock, profile, via, family, on, off):
    projector, driver = await ready(profile, via, state="standby", family=family)
    await driver.probe()
    await ask(driver, "power")
    await driver.write("power", True)
    await clock.advance(25)
    driver.power = await ask(driver, "power")
    await driver.write("power", False)
    assert (driver.power, await ask(driver, "power")) == (Power.ON, Power.COOLING_DOWN)
    assert [item for item, _ in sets(projector)] == on + off
    assert bool(driver.profile.memory.get("power_by_key")) == (len(off) == 2)


@pytest.mark.parametrize(("profile", "via"), [("hw65es", "serial"), ("remote_start", "tcp")])
async def test_a_sleeping_port_is_woken_by_the_first_on(ready, clock, profile, via):
    projector, driver = await ready(profile, via, state="standby")
    await driver.write("power", True)
    await clock.advance()
    assert (projector.power.state, len(sets(projector))) == ("warming", 2)


async def test_faults_combine_and_the_altitude_is_seldom_asked(ready):
    projector, driver = await ready()
    projector.values |= {0x0101: 0x0143, 0x0125: 0x20}
    for _ in range(2):
        values = await driver.read(query(driver, "faults"))
    assert values["faults"] == (
        *("light_error", "fan_error", "device_fault"),
        *("temperature_warning", "high_altitude_warning"),
    )
    parts = ("fan_status", "temperature_status", "cover_status", "other_status")
    assert [values[part] for part in parts] == ["error", "warning", "ok", "error"]
    assert projector.requests.count((0x0125, None)) == 1


async def test_an_old_model_has_no_second_fault_item(ready, clock):
    projector, driver = await ready("vw60", family="vw40")
    projector.values[0x0101] = 0x40
    for _ in range(2):
        assert await ask(driver, "faults") == ("other_warning",)
        await clock.advance(700)
    assert projector.requests.count((0x0125, None)) == 1


async def test_what_the_signal_rules_out_is_offered_and_refused(ready):
    projector, driver = await ready()
    projector.signal = "4k"
    assert await ask(driver, "motionflow") is None
    assert "motionflow" in driver.profile.features
    with pytest.raises(NoSignal):
        await driver.write("motionflow", "off")
    projector.power.force("standby")
    driver.power = Power.STANDBY
    with pytest.raises(Inactive):
        await ask(driver, "motionflow")


async def test_an_item_that_cannot_be_read_stays_and_one_that_is_missing_goes(ready):
    for profile, stays in (("write_only_lens", True), ("hw65es", False)):
        _, driver = await ready(profile)
        with pytest.raises(Unsupported):
            await ask(driver, "lens_memory")
        driver.lacks(query(driver, "lens_memory"))
        driver.profile.unsupported |= {"lens_memory", "hours"}
        features = SdcpDriver(driver.target, driver.profile).profile.features
        assert ("lens_memory" in features and features["lens_memory"].assumed) is stays


async def test_odd_values_cost_only_themselves(ready):
    projector = SdcpSimulator(
        replace(PROFILES["vw270es"], model="VPL-\xe9"), state="on", serial="0"
    )
    _, driver = await ready(projector)
    projector.values |= {MUTE: 2, CONTRAST: 101, PRESET: 0x0C, HDR: 3}
    await driver.probe()
    for key in ("video_mute", "contrast"):
        with pytest.raises(Garbled):
            await ask(driver, key)
    values = await learn(driver)
    assert (values["picture_mode"], values["hdr"], values["brightness"]) == ("code_0c", "hlg", 50)
    identity = driver.profile.identity
    assert (identity.model, identity.serial, identity.mac) == (None, None, projector.mac)


async def test_keys_are_spaced_and_need_the_projector_on(ready, clock):
    projector, driver = await ready()
    for key in offered(driver, "remote"):
        await driver.trigger("remote", key)
    await clock.advance(1)
    assert len(projector.pressed) == len(projector.requests) == 17
    projector.power.force("standby")
    driver.power = Power.STANDBY
    with pytest.raises(ProjectorOff):
        await driver.trigger("remote", "menu")
    assert len(sets(projector)) == 17


async def test_raw_commands(ready):
    _, driver = await ready()
    commands = ("set 0001 3", "GET 0001", "get 0FFF", "set 1729 0")
    assert [await driver.send_raw(c) for c in commands] == ["OK", "0003", "error 0101", "OK"]


async def test_what_cannot_be_encoded_is_not_sent(ready):
    projector, driver = await ready()
    for command in ("", "0102", "set 0001", "set 0001 10000", "get 0102 get 0102"):
        with pytest.raises(BadValue):
            await driver.send_raw(command)
    for key, value in (("picture_mode", "vivid"), ("contrast", "high")):
        with pytest.raises(BadValue):
            await driver.write(key, value)
    with pytest.raises(BadValue):
        await driver.trigger("remote", "power")
    with pytest.raises(Unsupported):
        await driver.trigger("volume_up")
    assert not projector.connections
