"""Sony projectors from before ADCP in Home Assistant, by network and serial line."""

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.translation import async_get_translations
import pytest

from custom_components.projector_control.projector.sony_sdcp.families import FAMILIES
from tests.harness.installed import DOMAIN
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.sdcp import SdcpSimulator
from tests.simulator.sdcp_profiles import ASPECT, INPUT, MUTE, PRESET
from tests.simulator.serial_line import SerialLine
from tests.simulator.sony import AdcpSimulator


@pytest.fixture
def install(run, add, clock):
    """Return a simulator, and the entry that `auto` makes of it."""

    async def install(profile="vw760es", link="network", family=None, password=None, **keywords):
        simulator = await run(SdcpSimulator(profile, password=password, **keywords))
        if link == "serial":
            line = await run(SerialLine(simulator.serve_serial, 38400))
            projector = await add("serial", device=line.path, options=family and {"family": family})
        else:
            projector = await add(host=simulator.host, **{"password": password} if password else {})
        await clock.advance(5)
        return simulator, projector

    return install


@pytest.mark.parametrize(
    ("profile", "link", "family", "password", "hdmi2"),
    [
        ("vw760es", "network", None, None, 3),
        ("vw270es", "network", None, "Hall", 3),
        ("under_load", "network", None, None, 3),
        ("vw1000es", "network", None, None, 5),
        ("hw45es", "serial", "hw45es", None, 3),
        ("vw85", "serial", "vw85", None, 5),
        ("vw60", "serial", "vw40", None, 5),
    ],
)
async def test_an_evening_from_standby(
    install, clock, failures, profile, link, family, password, hdmi2
):
    simulator, projector = await install(profile, link, family, password)
    await clock.advance(10)
    assert (projector.entry.data["protocol"], projector.state()) == ("sony_sdcp", "off")
    assert {value for _, value in simulator.requests} == {None}

    await projector.call("media_player", "turn_on")
    await projector.call("media_player", "select_source", source="HDMI 2")
    await clock.advance(150)
    assert (projector.state(), projector.attributes()["source"]) == ("on", "HDMI 2")
    assert simulator.requests.count((INPUT, hdmi2)) == 1
    assert projector.state("sensor.light_hours") == "1432"

    await projector.call("media_player", "turn_off")
    await clock.advance(60)
    assert (simulator.power.state, projector.state("sensor.power_status")) == ("standby",) * 2
    assert (projector.state("sensor.light_hours"), failures) == ("1432", [])


@pytest.mark.parametrize(("profile", "link"), [("hw65es", "serial"), ("remote_start", "network")])
async def test_one_that_is_silent_in_standby_is_switched_on(install, clock, profile, link):
    simulator, projector = await install(profile, link, state="on")
    assert projector.state("sensor.light_hours") == "1432"
    await projector.call("media_player", "turn_off")
    await clock.advance(600)
    if link == "serial":
        assert projector.state() == "off"
    else:
        await projector.set_options(unreachable_is_off=True)
    await projector.call("media_player", "turn_on")
    await clock.advance(60)
    assert (simulator.power.state, projector.state("sensor.power_status")) == ("on", "on")


async def test_one_that_leaves_the_network_in_standby_comes_back_by_itself(install, clock):
    simulator, projector = await install("network_asleep", state="on")
    await projector.call("media_player", "turn_off")
    await clock.advance(300)
    simulator.power.turn_on()
    await clock.until(lambda: projector.state() == "on", 90, step=1)


@pytest.mark.parametrize("password", [None, "Projector"])
async def test_adcp_wins_where_both_answer(run, add, password):
    old = await run(SdcpSimulator())
    await run(AdcpSimulator(host=old.host, password=password, delay=0.5))
    projector = await add(host=old.host, **{"password": password} if password else {})
    assert projector.entry.data["protocol"] == "sony_adcp"
    assert old.communities == {"SONY"}


async def test_pjlink_wins_on_a_business_model(run, add):
    old = await run(SdcpSimulator("fx40"))
    await run(PJLinkSimulator(host=old.host))
    assert (await add(host=old.host)).entry.data["protocol"] == "pjlink"


async def test_a_password_that_it_has_not_asked_for_does_not_displace_the_community(
    run, add, clock
):
    simulator = await run(SdcpSimulator(state="on"))
    projector = await add(host=simulator.host, password="Projector")
    await clock.advance(30)
    assert (projector.state(), simulator.communities) == ("on", {"SONY"})


@pytest.mark.parametrize("profile", ["vw760es", "vw270es"])
async def test_it_is_asked_little(install, clock, profile):
    simulator, _ = await install(profile, state="on")
    simulator.signal = "4k"
    await clock.advance(3600 - 5)
    assert len(simulator.requests) <= 1440


@pytest.mark.parametrize("link", ["network", "serial"])
async def test_odd_replies_cost_only_their_own_value(install, clock, link):
    simulator, projector = await install(link=link, family="vw385es", state="on")
    states = projector.record()
    simulator.values |= {MUTE: 7, ASPECT: 0x7FFF, PRESET: 5}
    await clock.advance(70)
    assert projector.state("switch.video_mute") == projector.state("select.aspect") == "unknown"
    assert (projector.state("select.picture_mode"), states) == ("game", [])


async def test_a_preset_without_a_picture_fails_at_once(install):
    simulator, projector = await install(state="on")
    simulator.signal = None
    with pytest.raises(HomeAssistantError) as caught:
        await projector.call("select.picture_mode", "select_option", option="game")
    assert caught.value.translation_key == "no_signal"


async def test_each_choice_has_a_text(hass, install):
    await install()
    texts = await async_get_translations(hass, "en", "entity", [DOMAIN])
    wanted = {
        f"component.{DOMAIN}.entity.select.{key}.state.{choice.value}"
        for family in FAMILIES.values()
        for key, table in family.tables.items()
        for choice in (*table.usual.values(), *table.rare.values())
        if key != "input"
    }
    assert wanted - texts.keys() == set()
