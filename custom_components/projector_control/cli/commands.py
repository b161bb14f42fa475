"""The commands that take a target. Each returns its exit status."""

from argparse import Namespace
import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import asdict
from datetime import datetime
from typing import Any

from ..projector import report
from ..projector.detect import assume
from ..projector.errors import Ignored, NoReply, NotNow, ProjectorError, Refused
from ..projector.link import loop_time
from ..projector.model import Feature, Key, Kind, Power, State, Value
from .connect import AT_ONCE, HttpSession, Projector, aim, connect
from .listed import listed
from .output import Failure, complain, say, say_json, say_table, show
from .session import Session, session
from .values import find_control, is_control, named_values, read_key, read_value, takes

# Between polls while a command is waited for.
WAITING_INTERVAL = 3.0

_COLUMNS = (Key.POWER, Key.INPUT, Key.LIGHT_HOURS, Key.FAULTS)
_UNREACHABLE: dict[str, Value] = {"power": "unreachable"}


async def status(options: Namespace, http: HttpSession) -> int:
    """Print the state of each projector that answers, and a line for each that does not."""
    rows_of_list, problems = ([], []) if options.list is None else listed(options, http)
    # A projector takes one connection at a time, however often and in whatever form it is named.
    unique: dict[object, Projector] = {}
    for projector in (*rows_of_list, *(aim(text, options, http) for text in options.targets)):
        place = (projector.target.host, projector.target.port, projector.target.device)
        unique.setdefault(projector.label if projector.error else place, projector)
    projectors = list(unique.values())
    await connect(projectors)
    slots = asyncio.Semaphore(AT_ONCE)

    async def read(projector: Projector) -> State | None:
        try:
            async with slots, session(projector.driver()) as talk:
                return await talk.read()
        except (ProjectorError, Failure) as err:
            projector.error = err
            return None

    states = await asyncio.gather(*map(read, projectors))
    rows = [(p, state) for p, state in zip(projectors, states, strict=True) if state]
    if options.json:
        for projector, state in rows:
            say_json(_describe(projector, state))
    elif rows:
        _say_status(rows, every_key=options.all)
    for problem in problems:
        complain(problem)
    for projector in projectors:
        if projector.error:
            projector.complain(projector.error)
        elif shortfall := projector.shortfall():
            complain(f"{projector.label}: {shortfall}")
    return 0 if all(states) and not problems else 1


async def switch(projector: Projector, options: Namespace, *, on: bool) -> int:
    """Switch the power, and wait for the end of warm-up or cooling."""
    target = projector.target
    if on and isinstance(projector.error, NoReply) and projector.protocol and target.baud_rate:
        # In deep standby, some answer nothing and still hear "on".
        projector.found = assume(target, projector.protocol)
    goal = Power.ON if on else Power.STANDBY
    async with _waiting(projector, options.timeout) as talk:
        talk.controller.want({Key.POWER})
        await talk.controller.set(Key.POWER, on)
        await talk.while_there(lambda s: s.power is goal and s.confirmed and not s.pending)
        if talk.controller.driver.pace.deaf_after_change:
            await _see_the_change_out(talk)
    say(f"{projector.label}: {goal}")
    return 0


async def change(projector: Projector, options: Namespace) -> int:
    """Set one value, and wait until it is so."""
    key, text = read_key(options.key), " ".join(options.value)
    if key == Key.POWER:
        projector.detected()
        return await switch(
            projector, options, on=bool(read_value(Feature(key, Kind.TOGGLE), text))
        )
    async with _waiting(projector, options.timeout) as talk:
        controller = talk.controller
        controller.want({Key.POWER, key})
        state = await talk.read()
        if state.power is Power.WARMING_UP:
            # Only a projector that is on tells all of its settings and their choices.
            await talk.while_there(lambda state: state.power is not Power.WARMING_UP)
            state = await talk.read()
        feature = _control(projector, key, state)
        value = read_value(feature, text)
        if feature.kind is Kind.TRIGGER:
            await controller.trigger(key, None if value is None else str(value))
            say(f"{projector.label}: {key} sent")
            return 0
        state = await _set(talk, key, value)
    say(f"{projector.label}: {key} {show(named_values(state).get(key, value))}")
    return 0


async def watch(projector: Projector, options: Namespace) -> int:
    """Print every value, and from then on each change, until interrupted."""
    shown: dict[str, Value] = {}
    async with session(projector.driver(), options.interval) as talk:
        state = await talk.read()
        while True:
            values = named_values(state) if state.available else _UNREACHABLE
            changes = {k: values.get(k) for k in values | shown if values.get(k) != shown.get(k)}
            now = datetime.now().astimezone()
            if not options.json:
                for key, value in changes.items():
                    say(f"{now:%H:%M:%S}  {key}  {show(value)}")
            elif changes:
                say_json({"time": now.isoformat(timespec="seconds"), **changes})
            shown = values
            state = await talk.state_after(state)


async def print_report(projector: Projector, _options: Namespace) -> int:
    """Print a report, of the projector or of the tries that found none."""
    if projector.found:
        say_json(await report.survey(projector.driver(), projector.attempts), indent=2)
    elif projector.attempts and projector.error:
        say_json(report.failure_report(projector.attempts), indent=2)
        projector.complain(projector.error)
    else:
        projector.detected()
    return 0


@asynccontextmanager
async def _waiting(projector: Projector, seconds: float) -> AsyncIterator[Session]:
    async with session(projector.driver(), WAITING_INTERVAL) as talk:
        try:
            async with asyncio.timeout(seconds):
                yield talk
        except TimeoutError:
            power = talk.controller.state.power or "unknown"
            raise Failure(f"not so after {seconds:g} s; its power state is {power}") from None


async def _see_the_change_out(talk: Session) -> None:
    """Wait on, if the first round of questions finds that it tells warming and cooling."""
    controller = talk.controller
    await controller.refresh()
    if not controller.driver.pace.deaf_after_change:
        await controller.refresh()
        controller.publish()
        await talk.until(lambda state: state.power not in (Power.WARMING_UP, Power.COOLING_DOWN))


async def _set(talk: Session, key: str, value: Value) -> State:
    # Some protocols show "on" throughout warm-up, and the controller has not seen when that began.
    warm_by = loop_time() + talk.controller.driver.pace.deaf_after_change
    while True:
        try:
            await talk.controller.set(key, value)
            talk.controller.publish()
            return await talk.while_there(lambda state: not state.pending)
        except ProjectorError as err:
            may_pass = isinstance(err, Ignored | NotNow) or type(err) is Refused
            if not may_pass or loop_time() >= warm_by:
                raise
        await asyncio.sleep(WAITING_INTERVAL)


def _control(projector: Projector, key: str, state: State) -> Feature:
    try:
        return find_control(key, state.features)
    except Failure as err:
        if key not in Key or key in state.features:
            raise
        if shortfall := projector.shortfall():
            raise Failure(f"{key} is not available; {shortfall}") from err
        if state.power is not Power.ON:
            raise Failure(f"it shows no setting {key} while it is off; switch it on first") from err
        raise


def _describe(projector: Projector, state: State) -> dict[str, Any]:
    found = projector.detected()
    return {
        "target": projector.label,
        "protocol": found.protocol,
        "companion": found.companion,
        **asdict(state.identity),
        "name": projector.name or state.identity.name,
        "area": projector.area,
        **named_values(state),
    }


def _say_status(rows: list[tuple[Projector, State]], *, every_key: bool) -> None:
    table = [["TARGET", "NAME", "AREA", "MODEL", "PROTOCOL", *(key.upper() for key in _COLUMNS)]]
    for projector, state in rows:
        found, identity, values = projector.detected(), state.identity, named_values(state)
        protocols = "+".join(filter(None, (found.protocol, found.companion)))
        who = (projector.label, projector.name or identity.name, projector.area, identity.model)
        table.append([*map(show, who), protocols, *(show(values.get(key)) for key in _COLUMNS)])
    has_areas = any(projector.area for projector, _ in rows)
    say_table(table if has_areas else [[*row[:2], *row[3:]] for row in table])
    for projector, state in rows if every_key else ():
        values = named_values(state)
        keys = [
            [key, show(values.get(key)), takes(feature) if is_control(feature) else ""]
            for key, feature in state.features.items()
            if key in values or is_control(feature)
        ]
        say("")
        say_table([[projector.label, "VALUE", "TAKES"], *keys])
