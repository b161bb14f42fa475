"""The benchmark's stopwatch and gauges, inside Home Assistant. They cost nothing until called."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
import gc
from pathlib import Path
import resource
import sys
import time
from typing import Any

from homeassistant.const import EVENT_STATE_CHANGED, EVENT_STATE_REPORTED
from homeassistant.core import Event, HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.helpers.typing import ConfigType

DOMAIN = "benchmark_probe"
# What Home Assistant raises its limit to, where that is lower.
OPEN_FILES = 2048


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Offer each function below as an action."""
    resource.setrlimit(resource.RLIMIT_NOFILE, (OPEN_FILES, OPEN_FILES))
    for action in (cpu, memory, recording, timed, watch):
        hass.services.async_register(DOMAIN, action.__name__, action, None, SupportsResponse.ONLY)
    return True


async def cpu(call: ServiceCall) -> dict[str, Any]:
    """Return the processor time used so far, by all threads."""
    return {"seconds": time.process_time()}


async def memory(call: ServiceCall) -> dict[str, Any]:
    """Return the resident memory."""
    gc.collect()
    statm = await call.hass.async_add_executor_job(Path("/proc/self/statm").read_text)
    return {"bytes": int(statm.split()[1]) * resource.getpagesize()}


async def recording(call: ServiceCall) -> dict[str, Any]:
    """Return the time spent in the wire record, and the rest of the processor time.

    Comparing runs with and without it does not do: they vary by more than it costs.
    """
    record = sys.modules["custom_components.projector_control.projector.record"]
    names = {record.Record: ("begin", "end", "tap"), record.Tap: ("opened", "sent", "received")}
    methods = {(owner, name): getattr(owner, name) for owner in names for name in names[owner]}
    spent = clocking = 0.0

    def clocked(method: Callable[..., Any]) -> Callable[..., Any]:
        def run(*arguments: Any, **keywords: Any) -> Any:
            nonlocal spent, clocking
            time.thread_time()  # The first reading after a pause is slower.
            first, second = time.thread_time(), time.thread_time()
            result = method(*arguments, **keywords)
            spent += time.thread_time() - second - (second - first)
            clocking += 4 * (second - first)
            return result

        return run

    for (owner, name), method in methods.items():
        setattr(owner, name, clocked(method))
    began = time.process_time()
    await asyncio.sleep(call.data["seconds"])
    used = time.process_time() - began
    for (owner, name), method in methods.items():
        setattr(owner, name, method)
    return {"record": spent, "rest": used - spent - clocking}


async def timed(call: ServiceCall) -> dict[str, Any]:
    """Call a media player action, if there is one, and wait for a state or a source to show."""
    hass, wanted = call.hass, call.data["show"]
    done: asyncio.Future[float] = hass.loop.create_future()

    def shows(entity_id: str) -> bool:
        state = hass.states.get(entity_id)
        return state is not None and wanted in (state.state, state.attributes.get("source"))

    @callback
    def check(event: Event[Any] | None = None) -> None:
        if event and shows(event.data["entity_id"]):
            waiting.discard(event.data["entity_id"])
        if not waiting and not done.done():
            done.set_result(time.time())

    async def act(action: str) -> None:
        with suppress(HomeAssistantError):  # From the projectors that are silent on purpose.
            await hass.services.async_call("media_player", action, call.data["data"], blocking=True)

    waiting = {entity_id for entity_id in call.data["players"] if not shows(entity_id)}
    stop = async_track_state_change_event(hass, list(waiting), check)
    began = time.time()
    try:
        if action := call.data.get("action"):
            hass.async_create_background_task(act(action), action)
        check()
        return {"began": began, "ended": await asyncio.wait_for(done, 600)}
    finally:
        stop()


async def watch(call: ServiceCall) -> dict[str, Any]:
    """For a time, count state writes and find the longest callback, less garbage collection."""
    writes = 0
    longest = (0.0, "")
    collecting = 0.0
    run = asyncio.Handle._run

    @callback
    def count(_event: Event[Any]) -> None:
        nonlocal writes
        writes += 1

    def collection(phase: str, _info: dict[str, int]) -> None:
        nonlocal collecting
        collecting += time.thread_time() * (1 if phase == "stop" else -1)

    def timed_run(handle: asyncio.Handle) -> None:
        nonlocal longest
        began = time.perf_counter() - collecting
        run(handle)
        if (took := time.perf_counter() - collecting - began) > longest[0]:
            task = getattr(handle._callback, "__self__", None)  # type: ignore[attr-defined]
            longest = (took, repr(task if isinstance(task, asyncio.Task) else handle))

    bus = call.hass.bus
    undo = [
        bus.async_listen(EVENT_STATE_CHANGED, count),
        bus.async_listen(EVENT_STATE_REPORTED, count, callback(lambda _data: True)),
    ]
    gc.callbacks.append(collection)
    asyncio.Handle._run = timed_run  # type: ignore[assignment,method-assign]
    try:
        await asyncio.sleep(call.data["seconds"])
    finally:
        asyncio.Handle._run = run  # type: ignore[method-assign]
        gc.callbacks.remove(collection)
        for stop in undo:
            stop()
    return {"writes": writes, "longest": longest[0], "callback": longest[1]}
