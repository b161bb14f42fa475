"""The options form, and what each option does."""

from homeassistant.setup import async_setup_component
import pytest

from tests.simulator.pjlink import PJLinkSimulator


@pytest.fixture
async def simulator(run):
    return await run(PJLinkSimulator(state="on"))


@pytest.fixture
async def projector(add, simulator):
    return await add(host=simulator.host, protocol="pjlink")


async def test_the_polling_interval_is_followed(projector, simulator, clock):
    await projector.set_options(scan_interval=25)
    simulator.requests.clear()
    await clock.advance(250)
    assert simulator.requests.count("%1POWR ?") == 10


async def test_inputs_can_be_renamed_and_hidden(projector, simulator):
    names = {"HDMI 1 (31)": " Laptop ", "HDMI 2 (32)": "LAN"}
    await projector.set_options(input_names=names, hidden_inputs=["11"])
    assert projector.entry.options["input_names"] == {"31": "Laptop", "32": "LAN"}
    assert projector.attributes()["source_list"] == ["Laptop", "LAN", "LAN (52)"]
    assert projector.state("select.input") == "Computer"
    for source, code in (("laptop", "31"), ("LAN", "32"), ("Computer", "11"), ("HDMI 1", "31")):
        await projector.call("media_player", "select_source", source=source)
        assert simulator.input == code


async def test_the_name_of_an_input_that_is_not_listed_today_is_kept(projector, simulator):
    await projector.set_options(input_names={"LAN (52)": "Stream"}, hidden_inputs=["52"])
    del simulator.inputs["52"]
    await projector.reload()
    await projector.set_options(input_names={"HDMI 1 (31)": "Laptop"})
    options = projector.entry.options
    assert options["input_names"] == {"52": "Stream", "31": "Laptop"}
    assert options["hidden_inputs"] == ["52"]


@pytest.mark.parametrize(
    ("answers", "error"),
    [
        ({"input_names": {"HDMI 1 (31)": "PC", "HDMI 2 (32)": "pc"}}, "duplicate_name"),
        ({"input_names": {"HDMI 1 (31)": "a\nb"}}, "invalid_name"),
        ({"wake_action": [{"levitate": True}]}, "invalid_action"),
    ],
)
async def test_bad_options_are_refused_and_nothing_is_lost(projector, answers, error):
    await projector.set_options(scan_interval=20)
    result = await projector.set_options(**answers)
    assert list(result["errors"].values()) == [error]
    assert projector.entry.options["scan_interval"] == 20


@pytest.mark.parametrize(("is_off", "shown"), [(False, "unavailable"), (True, "off")])
async def test_an_unreachable_projector_can_show_as_off(projector, simulator, clock, is_off, shown):
    await projector.set_options(unreachable_is_off=is_off)
    await simulator.unplug()
    await clock.advance(21)
    assert projector.state() == shown


async def test_the_wake_action_runs_and_held_settings_follow(hass, projector, simulator, clock):
    async def plug_in(_call):
        await simulator.start()

    assert await async_setup_component(hass, "script", {})
    hass.services.async_register("plug", "turn_on", plug_in)
    await simulator.unplug()
    simulator.power.force("standby")
    await projector.set_options(wake_action=[{"delay": 15}, {"action": "plug.turn_on"}])
    assert projector.state() == "off"
    await projector.call("media_player", "turn_on")
    await projector.call("media_player", "select_source", source="HDMI 2")
    await clock.advance(40)
    assert (projector.state(), simulator.input) == ("on", "32")


async def test_a_wake_action_that_fails_is_logged(projector, simulator, clock, failures, caplog):
    await simulator.unplug()
    await projector.set_options(wake_action=[{"action": "plug.missing"}])
    await projector.call("media_player", "turn_on")
    await clock.advance(302)
    assert "The wake action of Projector failed" in caplog.text
    assert failures == [("power", "timeout")]
