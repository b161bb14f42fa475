"""What each family of projectors publishes."""

import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.errors import (
    BadValue,
    Garbled,
    NoReply,
    Unsupported,
)
from custom_components.projector_control.projector.model import Identity, Key, Kind, Power
from custom_components.projector_control.projector.profile import Profile
from custom_components.projector_control.projector.snmp.driver import SnmpDriver
from tests.simulator.snmp import EPSON, GET, PDM, SYSTEM, SnmpSimulator, Tagged
from tests.simulator.snmpd import COMMUNITY, snmpd

from .conftest import poll, read_all

MAC = "02:00:00:aa:bb:05"
EXPECTED = {
    "epson": (
        Identity("Hall 2", "Epson", firmware="1.02", mac=MAC, info="EPSON Network Projector"),
        {Key.POWER: Power.ON, Key.FAULTS: (), Key.LIGHT_HOURS: 1432},
    ),
    "dell_s718ql": (
        Identity("Hall 2", "Dell", "S718QL", mac=MAC, info="Dell S718QL"),
        {
            Key.POWER: Power.ON,
            Key.INPUT: "5",
            Key.VIDEO_MUTE: False,
            Key.AUDIO_MUTE: False,
            Key.FAULTS: (),
        },
    ),
    "dell_5100mp": (
        Identity("Hall 2", "Dell", mac=MAC, info="Network Projector"),
        {Key.POWER: Power.ON, Key.LIGHT_HOURS: 812},
    ),
    "generic": (Identity("Hall 2", mac=MAC, info="Network Projector"), {}),
}


def inputs(driver):
    return {choice.value: choice.label for choice in driver.profile.features[Key.INPUT].choices}


@pytest.mark.real_time
@pytest.mark.parametrize("version", ["V2C", "V1"])
async def test_net_snmps_agent_is_read(run, tmp_path, version):
    host, port = await run(snmpd(tmp_path))
    driver = SnmpDriver(Target(host, port, COMMUNITY), Profile(memory={"version": version}))
    values = await read_all(driver)
    assert values.pop(Key.UPTIME) >= 0
    assert values == {
        Key.POWER: Power.ON,
        Key.FAULTS: ("filter_warning",),
        Key.LIGHT_HOURS: 1432,
        Key.LOCATION: "Third floor",
    }
    assert driver.profile.identity == Identity("Hall 3", "Epson", info="EPSON Network Projector")
    assert driver.profile.memory["version"] == version
    assert await driver.send_raw(SYSTEM + "2.0") == "1.3.6.1.4.1.1248.4.1"
    assert await driver.send_raw(SYSTEM + "99.0") == "no such object"


@pytest.mark.real_time
async def test_net_snmps_agent_meets_a_wrong_community_with_silence(run, tmp_path):
    host, port = await run(snmpd(tmp_path))
    with pytest.raises(NoReply, match="community"):
        await SnmpDriver(Target(host, port, "wrong")).probe()


@pytest.mark.parametrize("version", [0, 1])
@pytest.mark.parametrize("profile", EXPECTED)
async def test_each_family_is_read_and_offers_only_readings(connect, profile, version):
    agent, driver = await connect(profile, versions=(version,))
    identity, expected = EXPECTED[profile]
    values = await read_all(driver)
    assert driver.profile.features.keys() == values.keys()
    assert 3600 <= values.pop(Key.UPTIME) < 3610
    assert values == {**expected, Key.LOCATION: "Second floor"}
    assert driver.profile.identity == identity
    assert {feature.kind for feature in driver.profile.features.values()} == {Kind.READING}
    assert {request.kind for request in agent.requests} == {GET}


@pytest.mark.parametrize("profile", ["epson", "dell_s718ql"])
async def test_the_power_cycle_is_followed(connect, profile):
    agent, driver = await connect(profile)
    for state, power in zip(("standby", "warming", "on", "cooling"), Power, strict=True):
        agent.power.force(state)
        assert (await poll(driver))[Key.POWER] is power


@pytest.mark.parametrize(
    ("status", "faults"),
    [
        ("03 0001 0000", ("lamp_life_warning",)),
        ("03 0002 0000", ()),
        ("FF 0005 0006", ("overheated", "temperature_warning")),
        ("FF 0000 0000", ("unspecified_fault",)),
        ("03 00A0 0010", ("alarm_0010", "warning_00a0")),
        ("nonsense", None),
        (17, None),
        (None, None),
    ],
)
async def test_epsons_status_gives_faults_and_the_switch_backs_it_up(connect, status, faults):
    _, driver = await connect(objects={EPSON + "1.9.0": status})
    values = await poll(driver)
    assert (values[Key.POWER], values.get(Key.FAULTS)) == (Power.ON, faults)


@pytest.mark.parametrize(
    ("severity", "text", "faults"),
    [
        (3, "Fan 1 locked!", ("fan_1_locked",)),
        (3, None, ("critical_alert",)),
        (4, "", ("warning_alert",)),
        (1, "An old alert", ()),
    ],
)
async def test_dells_alert_is_named_by_its_text(connect, severity, text, faults):
    alert = {PDM + "18.1.1.6.1": severity, PDM + "18.1.1.5.1": text}
    _, driver = await connect("dell_s718ql", objects=alert)
    assert (await read_all(driver)).get(Key.FAULTS) == faults


@pytest.mark.parametrize(("severity", "error"), [(None, Unsupported), (9, Garbled)])
async def test_missing_or_unreadable_alerts_are_not_all_well(connect, severity, error):
    alert = {PDM + "18.1.1.6.1": severity, PDM + "18.1.1.5.1": None}
    _, driver = await connect("dell_s718ql", objects=alert)
    with pytest.raises(error, match="alerts"):
        await read_all(driver)
    assert Key.FAULTS not in driver.profile.features


async def test_a_location_is_offered_once_it_is_filled_in(connect):
    agent, driver = await connect(objects={SYSTEM + "6.0": ""})
    await read_all(driver)
    assert Key.LOCATION not in driver.profile.features
    agent.objects[SYSTEM + "6.0"] = "Attic"
    await driver.probe()
    assert Key.LOCATION in driver.profile.features


async def test_inputs_are_labelled_only_for_the_model_whose_codes_are_known(connect):
    _, driver = await connect("dell_s718ql")
    await driver.probe()
    assert inputs(driver) == {"5": "HDMI 1", "14": "HDMI 2", "17": "HDMI 3"}

    agent, driver = await connect("dell_s718ql", objects={SYSTEM + "1.0": "Dell S520"})
    await driver.probe()
    assert inputs(driver) == {"5": "Input 5"}
    for code in range(100):
        agent.objects[PDM + "6.1.1.3.1"] = code
        assert (await poll(driver))[Key.INPUT] == str(code)
    assert len(inputs(driver)) == 32


@pytest.mark.parametrize("version", [0, 1])
@pytest.mark.parametrize(
    "odd",
    [
        "text",
        -1,
        2**40,
        2**80,
        pytest.param(Tagged(5, b""), id="null"),
        pytest.param(Tagged(0x80, b""), id="no such object"),
        pytest.param(Tagged(0x43, b"\x90\0\0\0"), id="negative time"),
        pytest.param(Tagged(0x42, b"\xff"), id="negative gauge"),
        pytest.param(Tagged(0x40, b""), id="empty address"),
        pytest.param(Tagged(6, b""), id="empty OID"),
        pytest.param(Tagged(0x47, b"\x01"), id="unknown type"),
    ],
)
async def test_one_unreadable_value_touches_nothing_else(connect, odd, version):
    objects = {PDM + "6.1.1.3.1": odd, PDM + "6.2.0": odd}
    _, driver = await connect("dell_s718ql", objects=objects, versions=(version,))
    assert await poll(driver) == {Key.POWER: Power.ON, Key.AUDIO_MUTE: False}


async def test_a_family_that_shows_itself_later_is_taken_up(connect):
    agent, driver = await connect("generic")
    assert Key.POWER not in await read_all(driver)
    agent.profile = "epson"
    await driver.read(driver.queries()[-1])
    assert (await poll(driver))[Key.POWER] is Power.ON
    assert driver.profile.identity.firmware == "1.02"


async def test_family_and_version_are_remembered_over_a_restart(connect):
    agent, driver = await connect(versions=(0,))
    await driver.probe()
    assert [request.version for request in agent.requests[:4]] == [1, 1, 0, 0]
    agent.requests.clear()
    restarted = SnmpDriver(driver.target, Profile.from_dict(driver.profile.as_dict()))
    assert (await poll(restarted))[Key.POWER] is Power.ON
    assert [request.version for request in agent.requests] == [0]
    assert COMMUNITY not in str(driver.profile.as_dict())


async def test_nothing_is_written_and_a_raw_command_must_be_one_oid(connect):
    agent, driver = await connect()
    with pytest.raises(Unsupported, match="only reads"):
        await driver.write(Key.POWER, True)
    for command in ("", "1", "sysName.0", "1.3.6 1.3.7", "1.3.6\n", "1.99.1", f"1.3.{2**32}"):
        with pytest.raises(BadValue, match="numeric OID"):
            await driver.send_raw(command)
    await driver.close()
    assert agent.requests == []


@pytest.mark.parametrize("version", [0, 1])
async def test_a_raw_command_reads_one_object(connect, version):
    address = {"1.3.6.1.9.0": Tagged(0x40, bytes((192, 0, 2, 7)))}
    agent, driver = await connect(versions=(version,), objects=address)
    agent.errors[SYSTEM + "6.0"] = 5
    assert await driver.send_raw(" .1.3.6.1.2.1.1.5.0") == "Hall 2"
    assert await driver.send_raw(EPSON + "1.1.0") == "1432"
    assert await driver.send_raw("1.3.6.1.2.1.2.2.1.6.2") == "02 00 00 aa bb 05"
    assert await driver.send_raw("1.3.6.1.9.0") == "192.0.2.7"
    assert await driver.send_raw("1.3.6.1.9.1") == "no such object"
    assert await driver.send_raw(SYSTEM + "6.0") == "genErr"


async def test_a_host_name_is_resolved(run):
    agent = await run(SnmpSimulator(host="127.0.0.1"))
    driver = SnmpDriver(Target("localhost", agent.port, agent.community))
    assert (await poll(driver))[Key.POWER] is Power.STANDBY
