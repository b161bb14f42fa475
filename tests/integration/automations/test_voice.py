"""Sentences sent to Home Assistant's own conversation agent."""

from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.simulator.nec import NecSimulator

from .tools import place, say, use_blueprint

WHICH = "I don't know which projector you mean."


@pytest.fixture(autouse=True)
async def assist(hass, our_integration):
    assert await async_setup_component(hass, "conversation", {})


async def test_the_built_in_sentences_switch_and_mute(hass, install, clock):
    simulator, _ = await install("Projector")
    await say(hass, "turn on the projector")
    await clock.advance(30)
    assert simulator.power.state == "on"
    await say(hass, "mute the projector")
    assert (simulator.audio_mute, simulator.video_mute) == (True, False)
    await say(hass, "unmute the projector")
    assert not simulator.audio_mute
    await say(hass, "turn off the projector")
    assert simulator.power.state == "cooling"


async def test_the_blueprint_changes_the_source_blanks_and_freezes(hass, install):
    simulator, _ = await install(state="on")
    await use_blueprint(hass, "voice")
    for sentence, attribute, value in (
        ("Switch the projector to HDMI 2.", "input", "32"),
        ("change projector input to hdmi one", "input", "31"),
        ("set the hall projector source to the computer", "input", "11"),
        ("switch the projector to HDMI2", "input", "32"),
        ("blank the projector", "video_mute", True),
        ("unblank the hall projector", "video_mute", False),
        ("freeze the projector", "freeze", True),
        ("unfreeze projector", "freeze", False),
    ):
        assert await say(hass, sentence) == "Done.", sentence
        assert getattr(simulator, attribute) == value, sentence


@pytest.mark.parametrize("language", ["de", "ja"])
async def test_the_switches_are_found_where_their_names_are_translated(hass, install, language):
    await hass.config.async_update(language=language)
    simulator, projector = await install(state="on")
    assert projector.entities["switch.freeze"].original_name != "Freeze"
    await use_blueprint(hass, "voice")
    assert await say(hass, "blank the projector") == "Done."
    assert await say(hass, "freeze the projector") == "Done."
    assert (simulator.video_mute, simulator.freeze) == (True, True)


async def test_what_is_said_during_warm_up_is_done_after_it(hass, install, clock):
    simulator, _ = await install("Projector")
    await use_blueprint(hass, "voice")
    assert await say(hass, "switch the projector to on") == "Done."
    assert await say(hass, "switch the projector to HDMI 2") == "Done."
    assert await say(hass, "blank the projector") == "Done."
    await clock.advance(30)
    assert (simulator.power.state, simulator.input, simulator.video_mute) == ("on", "32", True)


async def test_the_reply_says_why_nothing_happened(hass, install, clock):
    simulator, _ = await install(profile="class1", inputs=["31", "32"])
    await use_blueprint(hass, "voice")
    assert await say(hass, "blank the projector") == "The projector is off."
    assert await say(hass, "switch the projector to digital 2") == "The projector is off."
    simulator.power.force("on")
    await clock.advance(11)
    assert await say(hass, "freeze the projector") == "The projector could not do that."
    assert await say(hass, "blank the garden projector") == WHICH
    for source in ("the toaster", "digital", "{{ 1 + 1 }}"):
        assert await say(hass, f"switch the projector to {source}") == (
            "I don't know that source. The projector has: DIGITAL 1, DIGITAL 2."
        )
    assert (simulator.input, simulator.video_mute) == ("31", False)


async def test_a_projector_is_told_by_name_area_speaker_or_being_on(hass, install, clock):
    east, _ = await install("East projector", state="on", area="Cinema")
    west, _ = await install("West", state="on", area="Main office")
    (entry := MockConfigEntry(domain="test")).add_to_hass(hass)
    speaker = dr.async_get(hass).async_get_or_create(
        config_entry_id=entry.entry_id, identifiers={("test", "speaker")}
    )
    place(hass, speaker, "Main office")
    await use_blueprint(hass, "voice")

    assert await say(hass, "freeze the projector") == WHICH
    await say(hass, "freeze the east projector")
    assert (east.freeze, west.freeze) == (True, False)
    await say(hass, "switch the projector in the main office to HDMI 2")
    assert (east.input, west.input) == ("11", "32")
    await say(hass, "blank the projector", device_id=speaker.id)
    assert (east.video_mute, west.video_mute) == (False, True)
    west.power.force("standby")
    await clock.advance(11)
    place(hass, speaker, "Kitchen")
    assert await say(hass, "unfreeze the projector", device_id=speaker.id) == WHICH
    await say(hass, "unfreeze the projector")
    assert not east.freeze


async def test_sentences_replies_and_switches_can_be_ones_own(hass, run, add, install):
    await install("Other", state="on")
    simulator = await run(NecSimulator("PA803UL", state="on"))
    projector = await add(host=simulator.host, protocol="nec")
    er.async_get(hass).async_update_entity(
        projector.entity_id("switch.video_mute"), new_entity_id="switch.bild_aus"
    )
    await use_blueprint(
        hass,
        "voice",
        projectors=[projector.entity_id()],
        blank_sentences=["Beamer dunkel"],
        blank_switches=["switch.bild_aus"],
        done_reply="Erledigt.",
    )
    assert await say(hass, "Beamer dunkel", language="de") == "Erledigt."
    assert simulator.device.picture_mute
