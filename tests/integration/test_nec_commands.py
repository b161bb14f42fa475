"""Each of NEC's 53 commands: its bytes, its reply, and the entity or action behind it.

The bytes are written out as the manual gives them. No model has all 53, so a PA1004UL, which has
51, does most of the work.
"""

from dataclasses import dataclass, field

from homeassistant.exceptions import HomeAssistantError
import pytest

from tests.simulator.nec import NecSimulator


@dataclass
class Action:
    """A command that an action sends. `shows` is the entity's state after it."""

    request: str
    entity: str
    action: str
    data: dict = field(default_factory=dict)
    shows: object = None
    # The media player's attribute that holds `shows`.
    attribute: str | None = None
    # What the projector does about it, for a command that no entity shows.
    effect: object = None


@dataclass
class Poll:
    """A command that is polled. The projector's `state` makes `entity` show something."""

    request: str
    entity: str
    shows: object
    state: dict = field(default_factory=dict)
    attribute: str | None = None
    profile: str = "PA1004UL"


@dataclass
class Identifier:
    """A command whose answer goes into the device's information."""

    request: str
    check: object
    # The commands that would tell the same.
    without: tuple = ()


def switch(request, key, state):
    return Action(request, f"switch.{key}", f"turn_{state}", shows=state)


def select(request, key, option, effect=None):
    return Action(
        request, f"select.{key}", "select_option", {"option": option}, option, None, effect
    )


def number(request, key, value):
    return Action(request, f"number.{key}", "set_value", {"value": value}, str(value))


def press(request, key, effect):
    return Action(request, f"button.{key}", "press", effect=effect)


PLAYER = "media_player"
COMMANDS = {
    "009": Poll("00 88 00 00 00 88", "sensor.fan_status", "error", {"errors": b"\x08" + bytes(11)}),
    "015": Action("02 00 00 00 00 02", PLAYER, "turn_on", shows="on"),
    "016": Action("02 01 00 00 00 03", PLAYER, "turn_off", shows="off"),
    "018": Action(
        "02 03 00 00 02 01 A6 AE",
        PLAYER,
        "select_source",
        {"source": "DisplayPort"},
        "DisplayPort",
        "source",
    ),
    "020": switch("02 10 00 00 00 12", "video_mute", "on"),
    "021": switch("02 11 00 00 00 13", "video_mute", "off"),
    "022": Action(
        "02 12 00 00 00 14",
        PLAYER,
        "volume_mute",
        {"is_volume_muted": True},
        True,
        "is_volume_muted",
    ),
    "023": switch("02 13 00 00 00 15", "audio_mute", "off"),
    "024": switch("02 14 00 00 00 16", "onscreen_mute", "on"),
    "025": switch("02 15 00 00 00 17", "onscreen_mute", "off"),
    "030-1": number("03 10 00 00 05 00 FF 00 0A 00 21", "brightness", 10),
    "030-2": Action(
        "03 10 00 00 05 05 00 00 0A 00 27",
        PLAYER,
        "volume_set",
        {"volume_level": 10 / 63},
        10 / 63,
        "volume_level",
    ),
    "030-12": select(
        "03 10 00 00 05 18 00 00 0C 00 3C", "aspect", "16_10", lambda d: d.aspect == 12
    ),
    "030-15": number("03 10 00 00 05 96 FF 00 50 00 FD", "light_output", 80),
    "037": Poll(
        "03 8A 00 00 00 8D", "sensor.filter_hours", "44", {"filter_hours": 44}, profile="M322X"
    ),
    "037-3": Poll(
        "03 95 00 00 00 98",
        "sensor.filter_alarm_hours",
        "500",
        {"filter_alarm_hours": 500},
        profile="M311X",
    ),
    "037-4": Poll(
        "03 96 00 00 02 01 04 A0",
        "sensor.light_life_2",
        "9",
        {"lamp_life": [50, 9]},
        profile="PX750U",
    ),
    "037-6": Poll("03 9A 00 00 01 00 9E", "sensor.carbon_savings", "12.5"),
    "050": Action(
        "02 0F 00 00 02 05 00 18",
        "remote.remote",
        "send_command",
        {"command": "auto"},
        effect=lambda d: d.keys == [5],
    ),
    "051": switch("02 16 00 00 00 18", "shutter", "on"),
    "052": switch("02 17 00 00 00 19", "shutter", "off"),
    "053": press("02 18 00 00 02 01 FD 1A", "focus_minus", lambda d: d.lens[1].target == -25),
    "053-1": Poll("02 1C 00 00 02 03 00 23", "number.shift_vertical", "0"),
    "053-2": number("02 1D 00 00 04 00 00 2C 01 50", "zoom", 300),
    "053-3": press(
        "02 1E 00 00 01 01 22", "lens_memory_store", lambda d: "signal" in d.lens_memories
    ),
    "053-4": press(
        "02 1F 00 00 01 01 23", "reference_lens_memory_store", lambda d: 0 in d.lens_memories
    ),
    "053-5": Poll(
        "02 20 00 00 01 01 24", "switch.lens_forced_mute", "on", {"lens_options": {0: 0, 1: 1}}
    ),
    "053-6": switch("02 21 00 00 02 00 01 26", "lens_load_by_signal", "on"),
    "053-7": Poll("02 22 00 00 01 00 25", "binary_sensor.lens_moving", "off"),
    "053-10": select("02 27 00 00 01 01 2B", "lens_profile", "profile_2"),
    "053-11": Poll("02 28 00 00 00 2A", "select.lens_profile", "profile_2", {"lens_profile": 1}),
    "060-1": Poll("03 05 00 00 03 00 00 00 0B", "number.brightness", "63"),
    "078-1": Identifier(
        "00 85 00 00 01 00 86", lambda d, _: d.model == "PA1004UL", ("305-1", "078-5")
    ),
    "078-2": Poll("00 85 00 00 01 01 87", "sensor.power_status", "on", profile="refuses-305-3"),
    "078-3": Poll(
        "00 85 00 00 01 02 88", PLAYER, "HDMI 2", {"input": 0x1B}, "source", "refuses-305-3"
    ),
    "078-4": Poll(
        "00 85 00 00 01 03 89",
        "switch.onscreen_mute",
        "on",
        {"onscreen_mute": True},
        profile="refuses-305-3",
    ),
    "078-5": Identifier("00 85 00 00 01 04 8A", lambda d, _: d.model == "NP-PA1004UL"),
    "078-6": Poll(
        "00 85 00 00 01 05 8B",
        "binary_sensor.cover_open",
        "off",
        {"cover_closed": True},
        profile="M311X",
    ),
    "079": switch("01 98 00 00 01 01 9B", "freeze", "on"),
    "084": Poll("00 D0 00 00 03 00 04 01 D8", "sensor.vertical_frequency", "60.00[Hz]"),
    "097-8": Poll("03 B0 00 00 01 07 BB", "select.eco_mode", "boost", {"eco_mode": 5}),
    "097-45": Poll("03 B0 00 00 01 2C E0", "text.projector_name", "Aula", {"name": "Aula"}),
    "097-155": Identifier(
        "03 B0 00 00 02 9A 00 4F", lambda d, real: ("mac", real.mac) in d.connections
    ),
    "097-198": Poll(
        "03 B0 00 00 02 C5 01 7B", "select.pip_position", "bottom_left", {"pip": {0: 0, 1: 2, 2: 0}}
    ),
    "097-243-1": Poll(
        "03 B0 00 00 02 DF 00 94", "switch.edge_blending", "on", {"edge_blending": 1}
    ),
    "098-8": select("03 B1 00 00 02 07 02 BF", "eco_mode", "eco_1"),
    "098-45": Action(
        "03 B1 00 00 12 2C 48 61 6C 6C" + " 00" * 13 + " 73",
        "text.projector_name",
        "set_value",
        {"value": "Hall"},
        "Hall",
    ),
    "098-198": select("03 B1 00 00 03 C5 02 04 82", "pip_input", "hdmi_2"),
    "098-243-1": switch("03 B1 00 00 03 DF 00 01 97", "edge_blending", "on"),
    "305-1": Identifier(
        "00 BF 00 00 01 00 C0", lambda d, _: d.model == "PA1004UL", ("078-1", "078-5")
    ),
    "305-2": Identifier("00 BF 00 00 02 01 06 C8", lambda d, real: d.serial_number == real.serial),
    "305-3": Poll("00 BF 00 00 01 02 C2", "switch.freeze", "on", {"freeze": True}),
    "319-10": select(
        "03 C9 00 00 03 09 03 02 DD",
        "audio_source",
        "hdbaset_audio_computer",
        lambda d: d.audio_sources == {3: 2},
    ),
}


def of_kind(kind):
    return pytest.mark.parametrize(
        "code", [code for code, row in COMMANDS.items() if isinstance(row, kind)]
    )


def shown(projector, row):
    if row.attribute:
        return projector.attributes(row.entity)[row.attribute]
    return projector.state(row.entity)


def test_the_walk_covers_the_manuals_list():
    assert len(COMMANDS) == 53
    assert set(COMMANDS) == NecSimulator("PA1004UL").profile.commands | {"037-3", "078-6"}


@of_kind(Action)
async def test_an_action_sends_its_command_and_reads_the_reply(run, add, clock, code):
    row = COMMANDS[code]
    simulator = await run(NecSimulator("PA1004UL", state="standby" if code == "015" else "on"))
    if row.action == "turn_off":
        vars(simulator.device).update(picture_mute=True, sound_mute=True, onscreen_mute=True)
    projector = await add(host=simulator.host)
    await projector.enable()

    simulator.script(code, refuse="02 0F")
    with pytest.raises(HomeAssistantError, match="not permitted"):
        await projector.call(row.entity, row.action, **row.data)
    await projector.call(row.entity, row.action, **row.data)
    await clock.advance(25)

    assert simulator.sent(code) == [row.request, row.request]
    assert row.shows is None or shown(projector, row) == row.shows
    assert row.effect is None or row.effect(simulator.device)


@of_kind(Poll)
async def test_a_poll_sends_its_command_and_an_entity_shows_the_reply(run, add, clock, code):
    row = COMMANDS[code]
    simulator = await run(NecSimulator(row.profile, state="on"))
    projector = await add(host=simulator.host)
    await projector.enable()
    vars(simulator.device).update(row.state)
    simulator.requests.clear()
    await clock.advance(600)
    assert row.request in simulator.sent(code)
    assert shown(projector, row) == row.shows


@of_kind(Identifier)
async def test_an_identifying_command_fills_in_the_device(run, add, code):
    row = COMMANDS[code]
    simulator = await run(NecSimulator("PA1004UL", state="on"))
    for other in row.without:
        simulator.script(other, refuse="00 01", times=None)
    projector = await add(host=simulator.host)
    assert set(simulator.sent(code)) == {row.request}
    assert row.check(projector.device, simulator.device)


async def test_the_remote_has_all_25_keys_with_repeats_and_a_delay(run, add, clock):
    keys = """power_on=02 power_off=03 auto=05 menu=06 up=07 down=08 right=09 left=0A enter=0B
    back=0C help=0D magnify_up=0F magnify_down=10 mute=13 picture=29 computer_1=4B computer_2=4C
    video_1=4F s_video_1=51 volume_up=84 volume_down=85 freeze=8A aspect=A3 source=D7 eco=EE"""
    codes = {key[:-3]: int(key[-2:], 16) for key in keys.split()}
    simulator = await run(NecSimulator(state="on"))
    projector = await add(host=simulator.host)
    assert sorted(projector.attributes("remote.remote")["commands"]) == sorted(codes)
    await projector.call("remote.remote", "send_command", command=list(codes))
    assert simulator.device.keys == list(codes.values())

    await clock.advance(1)
    start = clock.now
    await projector.call(
        "remote.remote", "send_command", command="exit", num_repeats=3, delay_secs=2
    )
    assert simulator.device.keys[25:] == [0x0C] * 3
    assert clock.now - start == pytest.approx(4, abs=0.1)


async def test_the_remote_switches_the_projector(run, add, clock):
    simulator = await run(NecSimulator())
    projector = await add(host=simulator.host)
    for action, state in (("turn_on", "on"), ("turn_off", "standby")):
        await projector.call("remote.remote", action)
        await clock.advance(120)
        assert simulator.power.state == state


async def test_the_volume_steps_from_the_player_and_from_a_button(run, add):
    simulator = await run(NecSimulator(state="on"))
    projector = await add(host=simulator.host)
    await projector.call(PLAYER, "volume_up")
    assert projector.attributes()["volume_level"] == 16 / 31
    await projector.call("button.volume_down", "press")
    assert simulator.sent("030-2") == [
        "03 10 00 00 05 05 00 01 01 00 1F",
        "03 10 00 00 05 05 00 01 FF FF 1C",
    ]


async def test_send_command_takes_hex_and_returns_hex(run, add):
    simulator = await run(NecSimulator(state="on"))
    projector = await add(host=simulator.host)
    assert await projector.send_command("03 B0 00 00 01 07") == "23 B0 01 40 02 07 00 1D"
    with pytest.raises(HomeAssistantError, match="checksum should be 03"):
        await projector.send_command("02 01 00 00 00 00")
    assert simulator.sent("016") == []
