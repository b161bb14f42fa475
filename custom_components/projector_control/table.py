"""The websocket commands behind the dashboard's own cards: rows as they change, and orders."""

import asyncio
from typing import Any

from homeassistant.auth import EVENT_USER_UPDATED
from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import async_response, websocket_command
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry, ConfigEntryChange
from homeassistant.const import ATTR_DEVICE_ID, ATTR_ENTITY_ID, CONF_DEVICE, Platform
from homeassistant.core import CALLBACK_TYPE, Context, Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, ServiceNotSupported, Unauthorized
from homeassistant.helpers import area_registry as ar, device_registry as dr, entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
import voluptuous as vol

from . import inventory
from .const import DOMAIN, EVENT_COMMAND_FAILED
from .coordinator import ProjectorCoordinator
from .following import Following, Relay, coordinator_of
from .inventory import Row
from .projector.address import without_secrets
from .projector.model import Key, Kind, Value

# Changes are gathered for this long, in seconds.
GATHER = 0.2
# The most rows that are built in one turn of the event loop.
BATCH = 250

# The action behind each order, and its data.
ORDERS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "turn_on": (Platform.MEDIA_PLAYER, "turn_on", {}),
    "turn_off": (Platform.MEDIA_PLAYER, "turn_off", {}),
    "select_source": (Platform.MEDIA_PLAYER, "select_source", {}),
    "blank": (DOMAIN, "blank", {"blanked": True}),
    "unblank": (DOMAIN, "blank", {"blanked": False}),
}


@callback
def async_setup(hass: HomeAssistant) -> None:
    """Register the commands. Nothing else runs until a card subscribes."""
    async_register_command(hass, _subscribe)
    async_register_command(hass, _order)


class Feed:
    """Sends one card every row that its user may see, and then those that change.

    An event has `rows`, the device ids of those that are `gone`, the held commands that have
    `failed`, and whether `more` follows at once.
    """

    def __init__(
        self, hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
    ) -> None:
        """Follow the message's `device_id`, or all projectors."""
        self._hass = hass
        self._connection = connection
        self._id: int = message["id"]
        target = {ATTR_DEVICE_ID: message[ATTR_DEVICE_ID]} if ATTR_DEVICE_ID in message else {}
        self._following = Following(
            hass, target, lambda entry: Relay(entry, inventory.NEEDS, self._mark)
        )
        self._sent: dict[str, Row] = {}
        self._stale: set[str] = set()
        self._failed: list[dict[str, Any]] = []
        self._timer: asyncio.Handle | None = None
        self._undo: list[CALLBACK_TYPE] = []
        self._owes_event = True

    async def async_start(self) -> None:
        """Confirm the subscription, and send the first rows."""
        self._connection.subscriptions[self._id] = self._stop
        listen = self._hass.bus.async_listen
        self._undo = [
            listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._on_entity),
            listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, self._on_device),
            listen(ar.EVENT_AREA_REGISTRY_UPDATED, self._mark_all),
            listen(EVENT_USER_UPDATED, self._mark_all),
            listen(EVENT_COMMAND_FAILED, self._on_failed),
            async_dispatcher_connect(self._hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._on_entry),
        ]
        self._timer = self._hass.loop.call_soon(self._send)
        await self._following.async_start()
        self._mark_all()
        self._connection.send_result(self._id)

    @callback
    def _stop(self) -> None:
        while self._undo:
            self._undo.pop()()
        self._following.stop()
        if self._timer:
            self._timer.cancel()

    def _mark(self, entry_id: str) -> None:
        self._stale.add(entry_id)
        self._timer = self._timer or self._hass.loop.call_later(GATHER, self._send)

    @callback
    def _mark_all(self, _event: Event[Any] | None = None) -> None:
        for entry_id in self._following.listeners:
            self._mark(entry_id)

    @callback
    def _on_entry(self, _change: ConfigEntryChange, entry: ConfigEntry) -> None:
        if entry.domain == DOMAIN:
            self._mark(entry.entry_id)

    @callback
    def _on_entity(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        entity = er.async_get(self._hass).async_get(event.data["entity_id"])
        if entity and entity.platform == DOMAIN and entity.config_entry_id:
            self._mark(entity.config_entry_id)

    @callback
    def _on_device(self, event: Event[dr.EventDeviceRegistryUpdatedData]) -> None:
        if entry := _entry_of(self._hass, event.data["device_id"]):
            self._mark(entry.entry_id)

    @callback
    def _on_failed(self, event: Event) -> None:
        entry = _entry_of(self._hass, event.data.get(ATTR_DEVICE_ID, ""))
        if entry and entry.entry_id in self._sent:
            data = event.data
            failure = _failure(self._connection.user, entry, data.get("reason"), data.get("detail"))
            self._failed.append(
                {ATTR_DEVICE_ID: data[ATTR_DEVICE_ID], "key": data.get("key"), **failure}
            )
            self._mark(entry.entry_id)

    @callback
    def _send(self) -> None:
        rows, gone = [], []
        for _ in range(min(BATCH, len(self._stale))):
            entry_id = self._stale.pop()
            before = self._sent.pop(entry_id, None)
            if row := self._row(entry_id):
                self._sent[entry_id] = row
                if row != before:
                    rows.append(row)
            elif before:
                gone.append(before[ATTR_DEVICE_ID])
        more = bool(self._stale)
        self._timer = self._hass.loop.call_soon(self._send) if more else None
        if rows or gone or self._failed or self._owes_event:
            event = {"rows": rows, "gone": gone, "failed": self._failed, "more": more}
            self._connection.send_event(self._id, event)
            self._failed, self._owes_event = [], more

    def _row(self, entry_id: str) -> Row | None:
        """Return the inventory's row, with what a card needs to control the projector."""
        listener, user = self._following.listeners.get(entry_id), self._connection.user
        if not listener or not (row := inventory.row(self._hass, listener.entry, user)):
            return None
        coordinator, state = listener.coordinator, listener.state
        power, inputs = (state.features.get(key) for key in (Key.POWER, Key.INPUT))
        may = user.permissions.check_entity(row[ATTR_ENTITY_ID], POLICY_CONTROL)
        selects = may and inputs and inputs.kind is not Kind.READING
        end = state.expected_end
        return row | {
            "can_switch": bool(may and power and power.kind is not Kind.READING),
            "can_blank": bool(may and inventory.blanking_keys(state)),
            "sources": coordinator.sources.shown if coordinator and selects else [],
            "held": [_held(coordinator, *each) for each in state.pending if coordinator],
            # Not a time of day, since a browser's clock may be wrong.
            "seconds_left": None if end is None else round(end - self._hass.loop.time()),
        }


def _held(coordinator: ProjectorCoordinator, key: str, value: Value) -> dict[str, Any]:
    """Return a held command, with a label in case its value has no translation."""
    feature = coordinator.data.features.get(key)
    labels = (
        choice.label for choice in (feature.choices if feature else ()) if choice.value == value
    )
    label = coordinator.sources.name(value) if key == Key.INPUT else next(labels, None)
    return {"key": str(key), "value": value, "label": label}


def _entry_of(hass: HomeAssistant, device_id: str) -> ConfigEntry | None:
    device = dr.async_get(hass).async_get(device_id)
    ours = (each[1] for each in (device.identifiers if device else ()) if each[0] == DOMAIN)
    return hass.config_entries.async_get_entry(next(ours, ""))


@websocket_command({vol.Required("type"): f"{DOMAIN}/subscribe", vol.Optional(ATTR_DEVICE_ID): str})
@async_response
async def _subscribe(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> None:
    await Feed(hass, connection, message).async_start()


@websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/order",
        vol.Required("order"): vol.In(ORDERS),
        vol.Required("device_ids"): [str],
        vol.Optional("source"): str,
    }
)
@async_response
async def _order(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> None:
    """Give many projectors one order. Unlike an action, this says what became of each."""
    context, device_ids = connection.context(message), list(dict.fromkeys(message["device_ids"]))
    failures = await asyncio.gather(
        *(_async_try(hass, connection, context, message, each) for each in device_ids)
    )
    failed = [
        {ATTR_DEVICE_ID: device_id, **failure}
        for device_id, failure in zip(device_ids, failures, strict=True)
        if failure
    ]
    connection.send_result(message["id"], {"failed": failed})


async def _async_try(
    hass: HomeAssistant,
    connection: ActiveConnection,
    context: Context,
    message: dict[str, Any],
    device_id: str,
) -> dict[str, str] | None:
    """Carry out an order on one projector, as the user. Return why it failed, if it did."""
    entry = _entry_of(hass, device_id)
    if not entry or not (row := inventory.row(hass, entry, connection.user)):
        return {"reason": "gone"}
    if not (coordinator := coordinator_of(entry)) or not coordinator.data.available:
        # An action would pass over it in silence.
        return {"reason": "invalid_auth" if row["power"] == "locked_out" else "unreachable"}
    domain, action, data = ORDERS[message["order"]]
    if action == "select_source":
        data = {"source": message.get("source", "")}
    try:
        await hass.services.async_call(
            domain, action, {ATTR_ENTITY_ID: row[ATTR_ENTITY_ID], **data}, True, context
        )
    except Unauthorized:
        return {"reason": "unauthorized"}
    except ServiceNotSupported:
        return {"reason": "unsupported"}
    except HomeAssistantError as err:
        parts = err.translation_placeholders or {}
        detail = parts.get("hint") or parts.get("detail") or str(err)
        return _failure(connection.user, entry, err.translation_key, detail)
    return None


def _failure(
    user: User, entry: ConfigEntry, reason: str | None, detail: str | None
) -> dict[str, str]:
    """Return why a command failed. Only an administrator gets the words: they name addresses."""
    failure = {"reason": reason or "failed"}
    if detail and user.is_admin:
        device = entry.data.get(CONF_DEVICE)
        failure["detail"] = detail.replace(device, without_secrets(device)) if device else detail
    return failure
