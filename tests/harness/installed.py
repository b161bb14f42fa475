"""A projector that is set up in the test's own Home Assistant, as its user sees it."""

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
from homeassistant.helpers import device_registry as dr, entity_registry as er

DOMAIN = "projector_control"


class Installed:
    """An entity is named by platform and key, as "switch.freeze"; the player is "media_player"."""

    def __init__(self, hass, entry, clock):
        self.hass = hass
        self.entry = entry
        self._clock = clock

    @property
    def device(self):
        (device,) = dr.async_entries_for_config_entry(dr.async_get(self.hass), self.entry.entry_id)
        return device

    @property
    def entities(self):
        """The rows of the entity registry, by name."""
        rows = er.async_entries_for_config_entry(er.async_get(self.hass), self.entry.entry_id)
        return {
            row.domain
            if row.domain == "media_player"
            else f"{row.domain}.{row.translation_key}": row
            for row in rows
        }

    def entity_set(self):
        """The entities, in a form for a snapshot."""
        rows = sorted(self.entities.items())
        return [name + (" (disabled)" if row.disabled else "") for name, row in rows]

    def entity_id(self, name="media_player"):
        return self.entities[name].entity_id

    def state(self, name="media_player"):
        return self.hass.states.get(self.entity_id(name)).state

    def attributes(self, name="media_player"):
        return self.hass.states.get(self.entity_id(name)).attributes

    async def call(self, name, action, /, **data):
        """Call an action of the entity's own platform, or one named in full."""
        domain, _, service = action.rpartition(".")
        await self.hass.services.async_call(
            domain or name.partition(".")[0],
            service,
            {"entity_id": self.entity_id(name), **data},
            blocking=True,
        )

    async def send_command(self, command, context=None):
        response = await self.hass.services.async_call(
            DOMAIN,
            "send_command",
            {"entity_id": self.entity_id(), "command": command},
            blocking=True,
            context=context,
            return_response=True,
        )
        return response[self.entity_id()]["reply"]

    def record(self, name="media_player"):
        """Return a list that gains each new state of an entity."""
        states, entity_id = [], self.entity_id(name)

        @callback
        def note(event):
            old, new = event.data["old_state"], event.data["new_state"]
            if event.data["entity_id"] == entity_id and new and (not old or old.state != new.state):
                states.append(new.state)

        self.hass.bus.async_listen(EVENT_STATE_CHANGED, note)
        return states

    async def settle(self):
        """Let the first round of questions finish, and the entities that it brings appear."""
        if self._clock:
            await self._clock.advance(0.5)
        await self.hass.async_block_till_done()

    async def reload(self):
        assert await self.hass.config_entries.async_reload(self.entry.entry_id)
        await self.settle()

    async def enable(self, *names):
        """Enable these entities, or all that are disabled."""
        for name, row in self.entities.items():
            if row.disabled and (not names or name in names):
                er.async_get(self.hass).async_update_entity(row.entity_id, disabled_by=None)
        # Home Assistant reloads the entry by itself 30 s later.
        await self._clock.advance(31)
        await self.hass.async_block_till_done()
        await self.settle()

    async def set_options(self, **answers):
        """Fill in the options form, and return the flow's result."""
        options = self.hass.config_entries.options
        form = await options.async_init(self.entry.entry_id)
        result = await options.async_configure(form["flow_id"], answers)
        await self.hass.async_block_till_done()
        await self.settle()
        return result
