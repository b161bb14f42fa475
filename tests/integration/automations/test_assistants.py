"""What Assist, Google, Alexa and HomeKit are told about a projector."""

from unittest.mock import Mock

from homeassistant.components.alexa.entities import ENTITY_ADAPTERS
from homeassistant.components.google_assistant.helpers import GoogleEntity
from homeassistant.components.google_assistant.http import GoogleConfig
from homeassistant.components.homeassistant import exposed_entities
from homeassistant.components.homeassistant.const import DATA_EXPOSED_ENTITIES
from homeassistant.components.homekit.accessories import get_accessory
from homeassistant.helpers import entity_registry as er
from pyhap.loader import get_loader
import pytest

from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.sony import AdcpSimulator

SOURCES = ["Computer", "HDMI 1", "HDMI 2", "LAN"]


@pytest.fixture
async def player(hass, install):
    """The media player's state, in standby, as an assistant would first find it."""
    _, projector = await install()
    return hass.states.get(projector.entity_id())


async def test_only_the_media_player_is_exposed_by_default(hass, run, add):
    for assistant in exposed_entities.KNOWN_ASSISTANTS:
        hass.data[DATA_EXPOSED_ENTITIES].async_set_expose_new_entities(assistant, True)
    players = []
    for simulator, protocol in (
        (PJLinkSimulator(state="on"), "pjlink"),
        (NecSimulator("PA803UL", state="on"), "nec"),
        (AdcpSimulator(state="on"), "sony_adcp"),
    ):
        projector = await add(host=(await run(simulator)).host, protocol=protocol)
        await projector.enable()
        players.append(projector.entity_id())
    everything = er.async_get(hass).entities
    assert len({row.domain for row in everything.values()}) == 9
    for assistant in exposed_entities.KNOWN_ASSISTANTS:
        exposed = [
            e for e in everything if exposed_entities.async_should_expose(hass, assistant, e)
        ]
        assert exposed == players, assistant


async def test_google_gets_a_television_with_power_and_inputs(hass, player):
    config = GoogleConfig(hass, {"project_id": "test"})
    await config.async_initialize()
    described = GoogleEntity(hass, config, player).sync_serialize("user", "instance")
    assert described["type"] == "action.devices.types.TV"
    traits = {trait.rpartition(".")[2] for trait in described["traits"]}
    assert traits >= {"OnOff", "InputSelector"}
    assert [source["key"] for source in described["attributes"]["availableInputs"]] == SOURCES


async def test_alexa_gets_power_and_the_inputs_that_it_has_names_for(hass, player):
    config = Mock(entity_config={}, locale="en-US")
    config.generate_alexa_id = str
    described = ENTITY_ADAPTERS["media_player"](hass, config, player).serialize_discovery()
    interfaces = {capability["interface"]: capability for capability in described["capabilities"]}
    assert described["displayCategories"] == ["TV"]
    assert "Alexa.PowerController" in interfaces
    inputs = interfaces["Alexa.InputController"]["inputs"]
    assert [source["name"] for source in inputs] == ["HDMI 1", "HDMI 2"]


async def test_homekit_gets_a_television_with_power_and_inputs(hass, player):
    driver = Mock(loader=get_loader())
    driver.iid_storage.get_or_allocate_iid.side_effect = range(1, 1000)
    services = get_accessory(hass, driver, player, 2, {}).services
    (television,) = [service for service in services if service.display_name == "Television"]
    assert television.get_characteristic("Active").value == 0
    assert [
        service.get_characteristic("ConfiguredName").value
        for service in television.linked_services
        if service.display_name == "InputSource"
    ] == SOURCES
