"""What the tests of triggers, blueprints and voice share."""

from homeassistant.components import conversation
from homeassistant.core import Context
from homeassistant.helpers import area_registry as ar, device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util.yaml import save_yaml
from pytest_homeassistant_custom_component.common import MockUser

from tests.harness.installed import DOMAIN


def place(hass, device, area):
    area_id = ar.async_get(hass).async_get_or_create(area).id
    dr.async_get(hass).async_update_device(device.id, area_id=area_id)


async def keep_only_the_player(projector):
    for name, row in projector.entities.items():
        if name != "media_player":
            er.async_get(projector.hass).async_update_entity(
                row.entity_id, disabled_by=er.RegistryEntryDisabler.USER
            )
    await projector.enable("media_player")


def limited_user(hass, *, read=(), control=()):
    """Return a user who is no administrator, and may do only this with these entities."""
    rights = {entity: {"read": True} for entity in read}
    rights |= {entity: {"read": True, "control": True} for entity in control}
    user = MockUser().add_to_hass(hass)
    user.mock_policy({"entities": {"entity_ids": rights}})
    return user


async def set_up_automations(hass, *automations):
    assert await async_setup_component(hass, "automation", {"automation": list(automations)})
    await hass.async_block_till_done()
    assert [state.state for state in hass.states.async_all("automation")] == ["on"] * len(
        automations
    )


async def use_blueprint(hass, name, /, **inputs):
    """Create an automation as the editor does, from the copy in the configuration folder."""
    await set_up_automations(hass)
    automation = {"use_blueprint": {"path": f"{DOMAIN}/{name}.yaml", "input": inputs}}
    save_yaml(hass.config.path("configuration.yaml"), {"automation": [automation]})
    await hass.services.async_call("automation", "reload", blocking=True)
    assert [state.state for state in hass.states.async_all("automation")] == ["on"]


async def say(hass, text, **where):
    """Speak to Home Assistant's own conversation agent, and return its reply."""
    result = await conversation.async_converse(hass, text, None, Context(), **where)
    return result.response.speech["plain"]["speech"]
