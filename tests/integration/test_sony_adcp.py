"""Sony projectors over ADCP, as their owner sees them in Home Assistant."""

from itertools import pairwise

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
import pytest

from tests.simulator.serial_line import SerialLine
from tests.simulator.sony import AdcpSimulator
from tests.simulator.sony_models import MODELS

MODE = "select.picture_mode"
REMOTE = "remote.remote"


@pytest.fixture
def install(run, add):
    """Add a simulator over "tcp" or "serial"."""

    async def install(simulator, via="tcp"):
        await run(simulator)
        if via == "tcp":
            projector = await add(host=simulator.host)
        else:
            line = await run(SerialLine(simulator.serve_serial, 38400))
            projector = await add("serial", device=line.path, protocol="sony_adcp")
        assert projector.entry.data["protocol"] == "sony_adcp"
        return projector

    return install


@pytest.fixture(params=["tcp", "serial"])
def via(request):
    return request.param


async def test_wrong_password_is_tried_once_in_the_flow(run, submit):
    simulator = await run(AdcpSimulator(password="Projector"))
    assert (await submit(host=simulator.host))["errors"] == {"base": "password_required"}
    result = await submit(host=simulator.host, password="wrong")
    assert result["errors"] == {"base": "invalid_auth"}
    assert len(simulator.logins) == simulator.failed_logins == 1


async def test_changed_password_stops_polling_until_it_is_entered(run, add, hass, clock, caplog):
    simulator = await run(AdcpSimulator(password="old-secret", state="on"))
    projector = await add(host=simulator.host, password="old-secret")
    simulator.password = "new-secret"
    await clock.advance(30)
    connections = simulator.connections
    await clock.advance(3600)
    assert (simulator.failed_logins, simulator.connections) == (2, connections)
    assert projector.state() == "unavailable"

    (flow,) = projector.entry.async_get_active_flows(hass, {"reauth"})
    await hass.config_entries.flow.async_configure(flow["flow_id"], {"password": "new-secret"})
    await projector.settle()
    await projector.settle()
    assert projector.state() == "on"
    assert not [word for word in ("old-secret", *simulator.logins) if word in caplog.text]


@pytest.mark.parametrize("model", MODELS)
async def test_each_model_gets_its_entities_however_it_is_set_up(install, snapshot, clock, model):
    simulator = AdcpSimulator(model, state="on")
    projector = await install(simulator)
    assert projector.entity_set() == snapshot
    name = model.lower().replace("-", "_")
    assert projector.entity_id() == f"media_player.sony_{name}"
    assert projector.entity_id(REMOTE) == f"remote.sony_{name}_remote"
    device = projector.device
    assert (device.manufacturer, device.model, device.serial_number) == (
        "Sony",
        model,
        simulator.serial,
    )
    assert simulator.commands == []
    for via in ("tcp", "serial"):
        asleep = await install(AdcpSimulator(model), via)
        assert asleep.state() == "off"
        assert asleep.entity_set() == projector.entity_set()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("signal", ["1080/60p", None])
async def test_default_entities_stay_within_the_polling_budget(install, clock, model, signal):
    simulator = AdcpSimulator(model, state="on")
    await install(simulator)
    simulator.signal = signal
    await clock.advance(600)
    simulator.requests.clear()
    await clock.advance(3600)
    assert 720 < len(simulator.requests) <= 1440
    assert not [r for r in simulator.requests if r.startswith(("3d_", "hdr")) or "--info" in r]


async def test_on_then_picture_mode_while_it_still_says_standby(install, clock, failures, via):
    simulator = AdcpSimulator()
    projector = await install(simulator, via)
    player, status = projector.record(), projector.record("sensor.power_status")
    await projector.call("media_player", "turn_on")
    await projector.call(MODE, "select_option", option="game")
    await clock.advance(11)
    assert (simulator.power.state, projector.state()) == ("standby", "on")
    await clock.advance(15)
    assert simulator.commands == ['power "on"', 'picture_mode "game"']
    assert projector.state(MODE) == "game"
    assert (player, status, failures) == (["on"], ["warming_up", "on"], [])


async def test_held_picture_mode_waits_for_a_source_that_is_slower(install, clock, failures):
    simulator = AdcpSimulator()
    simulator.signal = None
    projector = await install(simulator)
    await projector.call("media_player", "turn_on")
    await projector.call(MODE, "select_option", option="game")
    await clock.advance(27)
    simulator.signal = "1080/60p"
    await clock.advance(10)
    assert (simulator["picture_mode"], failures) == ("game", [])


@pytest.mark.parametrize("model", ["VPL-VW295ES", "VPL-FHZ65"])
async def test_serial_unit_is_switched_on_from_low_power_standby(install, clock, failures, model):
    simulator = AdcpSimulator(model)
    projector = await install(simulator, "serial")
    simulator.dozes_after, simulator.wake_time = 3, 5
    player = projector.record()
    await clock.advance(307)
    await projector.call("media_player", "turn_on")
    await clock.advance(60)
    assert (simulator.power.state, player, failures) == ("on", ["on"], [])


async def test_setting_without_a_signal_says_so(install, clock):
    simulator = AdcpSimulator(state="on")
    projector = await install(simulator)
    simulator.signal = None
    await clock.advance(61)
    assert projector.state("binary_sensor.signal") == "off"
    assert projector.state("number.contrast") == "unknown"
    with pytest.raises(ServiceValidationError, match="has no signal"):
        await projector.call("number.contrast", "set_value", value=70)
    assert simulator.commands == ["contrast 70"]

    simulator.signal = "1080/24p"
    await clock.advance(61)
    assert projector.state("sensor.input_resolution") == "1080/24p"
    assert projector.state("number.contrast") == "50"


async def test_picture_mode_re_reads_the_enabled_settings_that_depend_on_it(install):
    simulator = AdcpSimulator(state="on")
    projector = await install(simulator)
    await projector.call("number.contrast", "set_value", value=80)
    await projector.call("select.light_mode", "select_option", option="low")
    simulator.requests.clear()
    await projector.call(MODE, "select_option", option="game")
    await projector.settle()
    assert (projector.state("number.contrast"), projector.state("select.light_mode")) == (
        "50",
        "high",
    )
    assert "gamma_correction ?" not in simulator.requests
    await projector.call(MODE, "select_option", option="cinema_film1")
    await projector.settle()
    assert (projector.state("number.contrast"), projector.state("select.light_mode")) == (
        "80",
        "low",
    )


async def test_seldom_read_settings_follow_the_signal_the_mode_and_standby(install, clock):
    simulator = AdcpSimulator("VPL-FHZ65", state="on")
    simulator.signal = None
    projector = await install(simulator)

    async def hue():
        await clock.advance(81)
        return projector.state("number.hue")

    for signal, shown in (("1080/60p", "50"), (None, "unknown"), ("720/60p", "50")):
        simulator.signal = signal
        assert await hue() == shown
    simulator["input"], simulator["hue"] = "dvi1", 20
    assert await hue() == "20"
    simulator["picture_mode"] = "dynamic"
    assert await hue() == "50"
    simulator.power.force("standby")
    assert await hue() == "unknown"


@pytest.mark.parametrize("offset", range(0, 60, 15))
async def test_source_that_is_slow_to_lock_leaves_no_setting_unknown(install, clock, offset):
    simulator = AdcpSimulator("VPL-FHZ65", state="on")
    projector = await install(simulator)
    await clock.advance(offset)
    simulator["input"], simulator.signal = "dvi1", None
    await clock.advance(12)
    simulator.signal = "1080/60p"
    await clock.advance(81)
    assert projector.state("number.hue") == "50"


async def test_settings_that_are_disabled_by_default_work_once_enabled(install):
    simulator = AdcpSimulator("VPL-XW5100", state="on")
    simulator.menu |= {"iris_dyn_cont": ["off", "limited", "full"], "iris_brightness": (0, 100)}
    projector = await install(simulator)
    await projector.enable()
    await projector.call("select.dynamic_iris", "select_option", option="limited")
    await projector.call("number.iris_brightness", "set_value", value=30)
    await projector.call("select.hdr_tone_mapping", "select_option", option="mode2")
    await projector.call("switch.test_pattern", "turn_on")
    assert simulator.commands == [
        'iris_dyn_cont "limited"',
        "iris_brightness 30",
        'hdr_tone_mapping "mode2"',
        'test_pattern "on"',
    ]
    assert [name for name in projector.entities if projector.state(name) == "unknown"] == []


async def test_choice_that_the_signal_rules_out_is_an_error(install):
    projector = await install(AdcpSimulator(state="on"))
    with pytest.raises(
        ServiceValidationError, match=r"present signal.*Normal, V stretch, Squeeze, 1"
    ):
        await projector.call("select.aspect", "select_option", option="stretch")
    assert projector.state("select.aspect") == "normal"


async def test_choice_without_a_translation_has_a_readable_name(install):
    simulator = AdcpSimulator(state="on")
    simulator.menu["picture_mode"].append("imax_enhanced2")
    projector = await install(simulator)
    await projector.call(MODE, "select_option", option="IMAX enhanced 2")
    assert simulator["picture_mode"] == "imax_enhanced2"
    assert projector.state(MODE) == "IMAX enhanced 2"


@pytest.mark.parametrize(
    ("command", "entity", "code", "label"),
    [
        ("picture_mode", MODE, "natural", "Natural"),
        ("picture_mode", MODE, "user4", "User 4"),
        ("picture_mode", MODE, "hdr10", "HDR10"),
        ("aspect", "select.aspect", "anamorphic", "Anamorphic"),
        ("lamp_control", "select.light_mode", "eco", "Eco"),
    ],
)
async def test_choice_translated_for_another_maker_keeps_its_released_name(
    install, command, entity, code, label
):
    simulator = AdcpSimulator(state="on")
    simulator.menu[command].append(code)
    projector = await install(simulator)
    await projector.call(entity, "select_option", option=label)
    assert simulator[command] == code
    assert projector.state(entity) == label


async def test_keys_are_paced_so_that_none_doubles(install, via):
    simulator = AdcpSimulator(state="on")
    projector = await install(simulator, via)
    keys = ["menu", "down", "down", "back", "lens_zoom_up", "bright+"]
    await projector.call(REMOTE, "send_command", command=keys, delay_secs=0)
    sent, times = zip(*simulator.pressed, strict=True)
    assert sent == ("menu", "down", "down", "left", "lens_zoom_up", "bright+")
    assert min(b - a for a, b in pairwise(times)) >= 0.249


async def test_lost_reply_to_a_setting_is_read_back_and_to_a_key_is_an_error(install, via):
    simulator = AdcpSimulator(state="on")
    projector = await install(simulator, via)
    simulator.mishap('blank "on"', lost=True)
    simulator.mishap('key "menu"', lost=True)
    await projector.call("switch.video_mute", "turn_on")
    assert projector.state("switch.video_mute") == "on"
    with pytest.raises(HomeAssistantError, match="did not answer"):
        await projector.call(REMOTE, "send_command", command="menu")
    assert simulator.commands == ['blank "on"', 'key "menu"']


@pytest.mark.parametrize("late", [3, 5, 12])
async def test_late_reply_never_shows_in_another_entity(install, clock, via, late):
    simulator = AdcpSimulator("VPL-XW5100", state="on")
    simulator["brightness"], simulator["contrast"] = 11, 22
    projector = await install(simulator, via)
    contrast = projector.record("number.contrast")
    simulator.mishap("brightness ?", late=late)
    await clock.advance(200)
    assert simulator.requests.count("brightness ?") > 2
    assert set(contrast) <= {"unknown", "unavailable", "22"}
    assert (projector.state("number.brightness"), projector.state("number.contrast")) == (
        "11",
        "22",
    )


async def test_text_cannot_carry_a_second_command(install, via):
    simulator = AdcpSimulator(state="on")
    projector = await install(simulator, via)
    text = 'hdmi2"\r\npower "off'
    for attempt in (
        projector.call("media_player", "select_source", source=text),
        projector.call(REMOTE, "send_command", command=text),
        projector.send_command(f'input "{text}"'),
    ):
        with pytest.raises(ServiceValidationError):
            await attempt
    assert simulator.commands == []
    assert await projector.send_command("contrast ? --range") == '{"min":0,"max":100}'


async def test_business_model_has_sound_and_a_filter(install, clock):
    simulator = AdcpSimulator("VPL-FHZ65", state="on")
    projector = await install(simulator)
    await projector.call("media_player", "volume_set", volume_level=0.3)
    await projector.call("media_player", "volume_up")
    await projector.call("media_player", "select_source", source="HDBaseT 1")
    assert simulator.commands == ["volume 30", "volume --rel 1", 'input "hdbaset1"']
    assert projector.attributes()["volume_level"] == 0.31

    simulator.status |= {"error": ["err_fan"], "filter_status": "clean"}
    await clock.advance(61)
    assert projector.attributes("binary_sensor.problem")["faults"] == ["fan_error", "filter_clean"]
    assert projector.state("sensor.fan_status") == "error"
    assert projector.state("sensor.filter_status") == "warning"


async def test_firmware_update_brings_new_entities_without_a_reload(install, clock):
    simulator = AdcpSimulator(state="on")
    projector = await install(simulator)
    simulator.status["version"] = [{"main": "2.100"}]
    simulator.menu["light_output_val"] = (0, 1000)
    await clock.advance(610)
    assert projector.device.sw_version == "2.100"
    assert projector.attributes("number.light_output")["max"] == 1000

    simulator.requests.clear()
    await projector.reload()
    assert projector.state("number.light_output") == "500"
    assert not [request for request in simulator.requests if "--info" in request]


async def test_lens_memory_that_cannot_be_read_shows_the_last_one_recalled(install):
    simulator = AdcpSimulator(state="on")
    simulator.write_only.add("pic_pos_sel")
    projector = await install(simulator)
    await projector.call("select.lens_memory", "select_option", option="2_35_1")
    assert simulator.commands == ['pic_pos_sel "2.35_1"']
    assert projector.state("select.lens_memory") == "2_35_1"
