"""Every row of the power table, and what must hold of the table as a whole."""

import ast
from collections import deque
from pathlib import Path

import pytest

from custom_components.projector_control.projector import plan, power, schedule, wishes
from custom_components.projector_control.projector.model import Power
from custom_components.projector_control.projector.power import (
    RULES,
    TABLE,
    Contact,
    Cycle,
    Event,
    PowerMachine,
    Rule,
)
from custom_components.projector_control.projector.traits import Pace

STATES = [*Cycle, *Contact]


def fed(events):
    machine = PowerMachine(Pace(), sleeps=False)
    for event in events:
        machine.feed(event, 0)
    return machine


def ways():
    """Return the shortest run of events to each pair of states that there is one to."""
    found, waiting = {}, deque([()])
    while waiting:
        machine = fed(events := waiting.popleft())
        if found.setdefault((machine.cycle, machine.contact), events) is events:
            waiting += [(*events, event) for event in Event]
    return found


WAYS = ways()


@pytest.mark.parametrize("state", STATES, ids=str)
def test_each_row_can_be_reached_and_is_followed_and_no_other_event_moves_it(state):
    side = "cycle" if isinstance(state, Cycle) else "contact"
    way = next(events for pair, events in WAYS.items() if state in pair)
    for event in Event:
        before, after = fed(way), fed((*way, event))
        expected = TABLE[state].get(event, state)
        if side == "cycle" and after.given_up and not before.given_up:
            expected = TABLE[expected].get(Event.LOSS, expected)
        assert getattr(after, side) is expected, event


def test_the_only_way_back_in_touch_is_through_the_question_of_who_it_is():
    rows = {
        (state, event)
        for state in Contact
        for event, to in TABLE[state].items()
        if to is Contact.HEARD
    }
    assert rows == {(Contact.CHECKING, Event.OURS), (Contact.STRANGER, Event.OURS)}


@pytest.mark.parametrize("cycle", Cycle, ids=str)
@pytest.mark.parametrize(("said", "ends"), [(Power.STANDBY, Cycle.STANDBY), (Power.ON, Cycle.ON)])
def test_what_a_projector_keeps_saying_is_believed_in_the_end(cycle, said, ends):
    machine = fed(next(events for pair, events in WAYS.items() if pair == (cycle, Contact.HEARD)))
    machine.report(said, 1000)
    assert (machine.cycle, machine.shown) == (ends, said)


@pytest.mark.parametrize("cycle", Cycle, ids=str)
def test_no_state_holds_a_command_without_a_deadline(cycle):
    rules = RULES[cycle]
    if {rules.on, rules.off} & {Rule.WAIT, Rule.REPEAT}:
        assert Event.OVERDUE in TABLE[cycle]
    else:
        assert Rule.SEND in (rules.on, rules.off)


@pytest.mark.parametrize("module", [power, wishes, plan, schedule], ids=lambda m: m.__name__[-8:])
def test_the_rules_have_no_io_and_no_clock(module):
    nodes = list(ast.walk(ast.parse(Path(module.__file__).read_text())))
    imported = {alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names}
    imported |= {n.module for n in nodes if isinstance(n, ast.ImportFrom)}
    assert not imported & {"asyncio", "time", "datetime", "socket", "link", "line"}
    assert not any(isinstance(node, ast.AsyncFunctionDef) for node in nodes)
