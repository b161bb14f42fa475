"""Each NEC model gets its own entities and codes, and its habits do not reach the user."""

import json

from homeassistant.exceptions import HomeAssistantError
import pytest

from tests.simulator.nec import NecReplay, NecSimulator


@pytest.mark.parametrize("profile", ["M311X", "PA803UL", "unknown", "refuses-305-3"])
async def test_a_model_gets_only_the_entities_that_it_has(run, add, clock, snapshot, profile):
    simulator = await run(NecSimulator(profile, state="on"))
    projector = await add(host=simulator.host)
    await clock.advance(30)
    assert projector.entry.data["protocol"] == "nec"
    assert projector.entity_set() == snapshot(name="entities")
    assert projector.attributes()["source_list"] == snapshot(name="sources")


@pytest.mark.parametrize(
    ("profile", "later"),
    [
        ("M311X", set()),
        # It does not give its ranges in standby.
        (
            "PA803UL",
            {
                "brightness",
                "contrast",
                "color",
                "hue",
                "sharpness",
                "light_output",
                "zoom",
                "focus",
                "shift_horizontal",
                "shift_vertical",
            },
        ),
    ],
)
async def test_set_up_in_standby_gives_all_that_can_be_known(run, add, clock, profile, later):
    simulator = await run(NecSimulator(profile))
    projector = await add(host=simulator.host)
    in_standby = set(projector.entities)
    await projector.call("media_player", "turn_on")
    await clock.advance(60)
    assert set(projector.entities) == in_standby | {f"number.{key}" for key in later}


async def test_the_replayed_m311x_sets_up_in_standby_with_1432_lamp_hours(run, add, recordings):
    captures = json.loads((recordings / "nec-captures.json").read_text())
    simulator = await run(NecReplay([item for item in captures if item["model"] == "M311X"]))
    projector = await add(host=simulator.host)
    assert (projector.state(), projector.state("sensor.power_status")) == ("off", "standby")
    assert projector.state("sensor.light_hours") == projector.state("sensor.filter_hours") == "1432"
    assert projector.state("binary_sensor.problem") == "off"
    assert projector.state("select.input") == "HDMI"
    assert projector.state("number.brightness") == "unknown"
    device = projector.device
    assert (device.manufacturer, device.model, device.sw_version) == ("NEC", "M311X", "Ver1.00.015")
    assert projector.entry.unique_id == "58:c2:32:00:00:01"


@pytest.mark.parametrize(
    ("profile", "codes", "shown"),
    [("M311X", ["1A"], "HDMI"), ("PA803UL", ["A1"], "HDMI 1"), ("unknown", ["A1", "1A"], "HDMI 1")],
)
async def test_on_then_hdmi_sends_the_models_own_code(
    run, add, clock, failures, profile, codes, shown
):
    simulator = await run(NecSimulator(profile))
    projector = await add(host=simulator.host)
    await projector.call("media_player", "turn_on")
    await projector.call("media_player", "select_source", source="HDMI")
    await clock.advance(30)
    assert [request[18:20] for request in simulator.sent("018")] == codes
    assert (projector.state(), projector.attributes()["source"], failures) == ("on", shown, [])


async def test_an_unknown_models_generation_outlasts_a_reload(run, add):
    simulator = await run(NecSimulator("unknown", state="on"))
    projector = await add(host=simulator.host)
    await projector.call("media_player", "select_source", source="1a")
    await projector.reload()
    await projector.call("media_player", "select_source", source="hdmi2")
    assert [request[18:20] for request in simulator.sent("018")] == ["A1", "1A", "1B"]


async def test_an_unknown_models_unlisted_input_is_selected_by_its_code(run, add):
    simulator = await run(NecSimulator("unknown", state="on"))
    projector = await add(host=simulator.host)
    assert "Apps" not in projector.attributes()["source_list"]
    await projector.call("media_player", "select_source", source="23")
    assert projector.attributes()["source"] == "Apps"
    assert "Apps" in projector.attributes()["source_list"]


@pytest.mark.parametrize("fault", [{"refuse": "02 0D"}, {"lost": True}])
async def test_a_projector_that_says_nothing_useful_while_warming_gets_there(
    run, add, clock, failures, fault
):
    simulator = await run(NecSimulator())
    projector = await add(host=simulator.host)
    states = projector.record("sensor.power_status")
    await projector.call("media_player", "turn_on")
    await projector.call("media_player", "select_source", source="HDMI")
    simulator.script("305-3", times=None, **fault)
    await clock.until(lambda: simulator.power.state == "on")
    simulator.faults.clear()
    await clock.advance(15)
    assert (states, simulator.device.input, failures) == (["warming_up", "on"], 0x1A, [])


async def test_off_that_is_barred_for_now_is_sent_again(run, add, clock):
    simulator = await run(NecSimulator(state="on"))
    projector = await add(host=simulator.host)
    simulator.script("016", refuse="02 0D", times=5)
    await projector.call("media_player", "turn_off")
    assert projector.state() == "on"
    await clock.advance(60)
    assert (len(simulator.sent("016")), projector.state("sensor.power_status")) == (6, "standby")


@pytest.mark.parametrize(
    ("profile", "hint"),
    [
        ("M311X", "Standby Mode set to NORMAL"),
        ("M322X", "Standby Mode set to NETWORK STANDBY"),
        ("unknown", "network standby"),
    ],
)
async def test_a_failed_on_names_the_standby_mode_that_the_model_needs(run, add, profile, hint):
    simulator = await run(NecSimulator(profile))
    projector = await add(host=simulator.host)
    await simulator.unplug()
    with pytest.raises(HomeAssistantError, match=hint):
        await projector.call("media_player", "turn_on")


async def test_faults_show_by_name_and_by_part(run, add, clock):
    simulator = await run(NecSimulator(state="on"))
    projector = await add(host=simulator.host)
    simulator.device.errors[0] = 0x82
    simulator.device.filter_hours = 6001
    await clock.advance(660)
    faults = projector.attributes("binary_sensor.problem")["faults"]
    assert faults == ["overheat_bimetal", "lamp_due", "filter_due"]
    parts = ("temperature", "light", "filter", "fan")
    assert [projector.state(f"sensor.{part}_status") for part in parts] == [
        "error",
        "warning",
        "warning",
        "ok",
    ]


async def test_an_empty_reply_leaves_one_value_unknown(run, add, clock):
    simulator = await run(NecSimulator(state="on"))
    projector = await add(host=simulator.host)

    def states():
        return {
            name: projector.state(name)
            for name, row in projector.entities.items()
            if not row.disabled
        }

    before = states()
    simulator.script("097-8", short=0, times=None)
    await clock.advance(70)
    assert before["select.eco_mode"] == "off"
    assert states() == before | {"select.eco_mode": "unknown"}


async def test_what_cannot_be_read_back_has_an_assumed_state(run, add, clock):
    simulator = await run(NecSimulator("PA1004UL", state="on"))
    projector = await add(host=simulator.host)
    await projector.call("switch.shutter", "turn_on")
    await projector.call("select.aspect", "select_option", option="native")
    await clock.advance(700)
    for name, state in (("switch.shutter", "on"), ("select.aspect", "native")):
        assert (projector.state(name), projector.attributes(name)["assumed_state"]) == (state, True)
    assert "assumed_state" not in projector.attributes("switch.video_mute")


@pytest.mark.parametrize(
    ("profile", "state", "most"),
    [
        ("M311X", "on", 960),
        ("M311X", "standby", 600),
        ("PA803UL", "on", 960),
        ("unknown-installation", "on", 1020),
        ("refuses-305-3", "on", 1440),
    ],
)
async def test_an_hour_of_polling_stays_within_its_budget(run, add, clock, profile, state, most):
    simulator = await run(NecSimulator(profile, state=state))
    await add(host=simulator.host)
    await clock.advance(65)
    simulator.requests.clear()
    await clock.advance(3600)
    assert 360 <= len(simulator.requests) <= most
