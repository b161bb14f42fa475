"""A client for Home Assistant's HTTP and websocket APIs."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping
from itertools import count
import socket
from typing import Any

import aiohttp

type Json = dict[str, Any]

DOMAIN = "projector_control"
FLOWS = "/api/config/config_entries/flow"
OPTIONS_FLOWS = "/api/config/config_entries/options/flow"
POLL_INTERVAL = 0.05


class ApiError(Exception):
    """Home Assistant refused a request. `details` is the websocket API's whole error object."""

    def __init__(self, code: str | int, message: str, details: Json | None = None) -> None:
        super().__init__(f"{code}: {message}")
        self.code = code
        self.message = message
        self.details = details or {}


async def eventually[T](
    read: Callable[[], Awaitable[T]],
    accept: Callable[[T], object] = bool,
    *,
    timeout: float = 30,
    what: str = "a condition",
    interval: float = POLL_INTERVAL,
) -> T:
    """Read until the value is accepted. A time-out says what was read last."""
    loop = asyncio.get_running_loop()
    deadline = loop.time() + timeout
    while not accept(value := await read()):
        if loop.time() > deadline:
            raise TimeoutError(f"Waited {timeout} s for {what}; last saw {value!r}")
        await asyncio.sleep(interval)
    return value


class Client:
    """One HTTP session and one websocket. Subscriptions end with `disconnect`."""

    def __init__(self) -> None:
        self._session: aiohttp.ClientSession | None = None
        self._websocket: aiohttp.ClientWebSocketResponse | None = None
        self._reader: asyncio.Task[None] | None = None
        self._ids = count(1)
        self._replies: dict[int, asyncio.Future[Json]] = {}
        self._subscriptions: dict[int, asyncio.Queue[Json]] = {}

    async def connect(
        self,
        url: str,
        token: str,
        make_socket: Callable[[int, int, int], socket.socket] = socket.socket,
    ) -> None:
        await self.disconnect()
        self._session = aiohttp.ClientSession(
            url,
            headers={"Authorization": f"Bearer {token}"},
            connector=aiohttp.TCPConnector(
                resolver=aiohttp.ThreadedResolver(),
                socket_factory=lambda info: make_socket(*info[:3]),
            ),
        )
        self._websocket = websocket = await self._session.ws_connect(
            "/api/websocket", max_msg_size=0
        )
        await websocket.receive_json()
        await websocket.send_json({"type": "auth", "access_token": token})
        if (reply := await websocket.receive_json())["type"] != "auth_ok":
            raise ApiError(reply["type"], reply.get("message", ""))
        self._reader = asyncio.create_task(self._read(websocket))

    async def disconnect(self) -> None:
        if self._websocket:
            await self._websocket.close()
        if self._reader:
            await self._reader
        if self._session:
            await self._session.close()
        self._session = self._websocket = self._reader = None
        self._subscriptions.clear()

    async def _read(self, websocket: aiohttp.ClientWebSocketResponse) -> None:
        try:
            async for frame in websocket:
                if frame.type is not aiohttp.WSMsgType.TEXT:
                    break
                message = frame.json()
                if message["type"] == "event":
                    self._subscriptions[message["id"]].put_nowait(message["event"])
                elif (reply := self._replies.get(message["id"])) and not reply.done():
                    reply.set_result(message)
        finally:
            for reply in self._replies.values():
                if not reply.done():
                    reply.set_exception(ConnectionError("Home Assistant closed the websocket"))

    # The two APIs

    async def request(self, method: str, path: str, body: object = None) -> Any:
        """Make an HTTP request as the owner; return its JSON, or else its text."""
        if self._session is None:
            raise ConnectionError("Not connected to Home Assistant")
        async with self._session.request(method, path, json=body) as response:
            if not response.ok:
                raise ApiError(response.status, await response.text())
            is_json = response.content_type == "application/json"
            return await (response.json() if is_json else response.text())

    async def command(self, kind: str, /, **fields: Any) -> Any:
        """Send a websocket command and return its result."""
        return await self._send(next(self._ids), kind, fields)

    async def subscribe(self, kind: str, /, **fields: Any) -> asyncio.Queue[Json]:
        """Send a websocket command that streams events, and return the queue that they fill."""
        message_id = next(self._ids)
        queue = self._subscriptions[message_id] = asyncio.Queue[Json]()
        await self._send(message_id, kind, fields)
        return queue

    async def events(self, event_type: str) -> asyncio.Queue[Json]:
        return await self.subscribe("subscribe_events", event_type=event_type)

    async def _send(self, message_id: int, kind: str, fields: Json) -> Any:
        if self._websocket is None or self._websocket.closed:
            raise ConnectionError("Not connected to Home Assistant")
        future = self._replies[message_id] = asyncio.Future[Json]()
        try:
            await self._websocket.send_json({**fields, "id": message_id, "type": kind})
            reply = await future
        finally:
            del self._replies[message_id]
        if error := reply.get("error"):
            raise ApiError(error["code"], error["message"], error)
        return reply.get("result")

    # Actions and states

    async def call_service(
        self, domain: str, service: str, /, *, return_response: bool = False, **data: Any
    ) -> Any:
        """Call an action and wait for it. This uses the websocket, which keeps an error's text."""
        result = await self.command(
            "call_service",
            domain=domain,
            service=service,
            service_data=data,
            return_response=return_response,
        )
        return result.get("response")

    async def states(self) -> dict[str, Json]:
        return {state["entity_id"]: state for state in await self.request("GET", "/api/states")}

    async def state(self, entity_id: str) -> Json | None:
        try:
            state: Json = await self.request("GET", f"/api/states/{entity_id}")
        except ApiError as error:
            if error.code == 404:
                return None
            raise
        return state

    async def wait_for_state(
        self, entity_id: str, state: str | None = None, *, timeout: float = 30, **attributes: Any
    ) -> Json:
        """Wait until the entity exists, with this state and these attributes where given."""

        def matches(current: Json | None) -> bool:
            return (
                current is not None
                and state in (None, current["state"])
                and all(current["attributes"].get(k) == v for k, v in attributes.items())
            )

        what = f"{entity_id} to be {state or 'there'} {attributes}"
        found = await eventually(lambda: self.state(entity_id), matches, timeout=timeout, what=what)
        assert found is not None
        return found

    # Config flows and entries

    async def start_flow(self, handler: str = DOMAIN, *, entry_id: str | None = None) -> Json:
        """Start a user's flow, or the reconfiguration of an entry."""
        body = {"handler": handler} | ({"entry_id": entry_id} if entry_id else {})
        step: Json = await self.request("POST", FLOWS, body)
        return step

    async def configure_flow(
        self, flow: Json, answers: Mapping[str, Any], *, timeout: float = 60
    ) -> Json:
        """Answer a step, sit through any progress shown, and return the step after it."""
        step = await self.request("POST", f"{FLOWS}/{flow['flow_id']}", answers)
        return await self.finish_progress(step, timeout=timeout)

    async def finish_progress(self, step: Json, *, timeout: float = 60) -> Json:
        def settled(step: Json) -> bool:
            return step["type"] not in ("progress", "progress_done")

        if settled(step):
            return step
        return await eventually(
            lambda: self.flow_step(step), settled, timeout=timeout, what="a flow's progress to end"
        )

    async def flow_step(self, flow: Json) -> Json:
        """Show a flow's current step, as opening its dialog does."""
        step: Json = await self.request("GET", f"{FLOWS}/{flow['flow_id']}")
        return step

    async def discovered_flows(self, handler: str = DOMAIN) -> list[Json]:
        """List the flows that no user started: discoveries and re-authentications."""
        flows = await self.command("config_entries/flow/progress")
        return [flow for flow in flows if flow["handler"] == handler]

    async def add_projector(self, step: str = "network", /, **answers: Any) -> Json:
        """Add a projector as a user does, and return its config entry."""
        form = await self.configure_flow(await self.start_flow(), {"next_step_id": step})
        result = await self.configure_flow(form, answers)
        if result["type"] != "create_entry":
            raise ApiError(
                result["type"], str(result.get("errors") or result.get("reason")), result
            )
        entry: Json = result["result"]
        return entry

    async def set_options(self, entry_id: str, answers: Mapping[str, Any]) -> Json:
        """Answer the first step of an entry's options flow."""
        form = await self.request("POST", OPTIONS_FLOWS, {"handler": entry_id})
        step: Json = await self.request("POST", f"{OPTIONS_FLOWS}/{form['flow_id']}", answers)
        return step

    async def entries(self, domain: str = DOMAIN) -> list[Json]:
        return list(await self.command("config_entries/get", domain=domain))

    async def devices(self, entry_id: str) -> list[Json]:
        devices = await self.command("config/device_registry/list")
        return [device for device in devices if device["config_entry_id"] == entry_id]

    async def entities(self, entry_id: str) -> list[Json]:
        """List an entry's rows in the entity registry, disabled ones included."""
        entities = await self.command("config/entity_registry/list")
        return [entity for entity in entities if entity["config_entry_id"] == entry_id]
