"""The blueprints reach the configuration folder, and the user's changes there are kept."""

from pathlib import Path
import shutil

from homeassistant.components.automation.helpers import async_get_blueprints
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.projector_control.blueprint_copies import ORIGINALS, RECORD, copy_blueprints
from tests.harness.installed import DOMAIN

from .tools import set_up_automations


@pytest.fixture
def folder(hass):
    shutil.rmtree(hass.config.path("blueprints"), ignore_errors=True)
    return Path(hass.config.path("blueprints", "automation", DOMAIN))


@pytest.fixture
def release(tmp_path_factory):
    """Make the blueprints of another version of the integration."""

    def release(**texts):
        originals = tmp_path_factory.mktemp("release")
        for name, text in texts.items():
            (originals / f"{name}.yaml").write_text(text)
        return originals

    return release


def contents(folder):
    return {path.stem: path.read_text() for path in folder.glob("*.yaml")}


async def start(hass):
    hass.set_state(CoreState.not_running)
    assert await async_setup_component(hass, DOMAIN, {})
    await set_up_automations(hass)
    hass.set_state(CoreState.running)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
    await hass.async_block_till_done()


async def test_the_editor_lists_ours_beside_home_assistants_own(hass, folder):
    await start(hass)
    listed = await async_get_blueprints(hass).async_get_blueprints()
    assert "homeassistant/motion_light.yaml" in listed
    ours = [blueprint for path, blueprint in listed.items() if path.startswith(DOMAIN)]
    assert [blueprint.validate() for blueprint in ours] == [None] * 5


async def test_a_start_with_a_newer_version_reloads_the_automations(hass, folder, release):
    copy_blueprints(release(voice="old"), folder)
    Path(hass.config.path("configuration.yaml")).write_text("automation: []")
    reloads = async_capture_events(hass, "automation_reloaded")
    await start(hass)
    assert (contents(folder), len(reloads)) == (contents(ORIGINALS), 1)


async def test_a_folder_that_cannot_be_written_costs_one_warning(hass, folder, caplog):
    folder.parent.mkdir(parents=True)
    folder.write_text("in the way")
    await start(hass)
    assert caplog.text.count(f"The blueprints could not be copied to {folder}") == 1
    assert folder.read_text() == "in the way"


def test_an_update_keeps_edits_and_deletions(folder, release):
    assert not copy_blueprints(release(kept="1", edited="1", deleted="1"), folder)
    (folder / "edited.yaml").write_text("mine")
    (folder / "deleted.yaml").unlink()
    (folder / "taken.yaml").write_text("mine too")
    for version in "23":
        newer = release(**dict.fromkeys(("kept", "edited", "deleted", "taken", "new"), version))
        assert copy_blueprints(newer, folder)
        assert not copy_blueprints(newer, folder)
        assert contents(folder) == {
            "kept": version,
            "new": version,
            "edited": "mine",
            "taken": "mine too",
        }
    shutil.rmtree(folder)
    copy_blueprints(newer, folder)
    assert contents(folder) == contents(newer)


@pytest.mark.parametrize("damage", [b"", b"[1]", b"\xff{"])
def test_a_damaged_record_loses_no_edit(folder, release, damage):
    first = release(kept="1", edited="1")
    copy_blueprints(first, folder)
    (folder / "edited.yaml").write_text("mine")
    (folder / RECORD).write_bytes(damage)
    copy_blueprints(first, folder)
    copy_blueprints(release(kept="2", edited="2"), folder)
    assert contents(folder) == {"kept": "2", "edited": "mine"}
