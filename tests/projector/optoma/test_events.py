"""Power and faults from an Optoma's `INFO` lines."""

import pytest

from custom_components.projector_control.projector.model import Power
from custom_components.projector_control.projector.optoma.events import Events


@pytest.mark.parametrize(
    ("heard", "is_on", "meanwhile", "limit", "then"),
    [
        ([1], False, Power.WARMING_UP, 60, Power.STANDBY),
        ([1], True, Power.WARMING_UP, 10, Power.ON),
        ([24, 0, 1], True, Power.WARMING_UP, 45, Power.ON),
        ([2], False, Power.COOLING_DOWN, 60, Power.STANDBY),
        ([2], True, Power.COOLING_DOWN, 120, Power.ON),
    ],
)
def test_a_change_outweighs_the_read_only_for_a_time(heard, is_on, meanwhile, limit, then):
    events = Events()
    for number in heard:
        events.hear(number, 0)
    assert events.read(is_on, limit - 1)["power"] is meanwhile
    assert events.read(is_on, limit)["power"] is then


def test_the_read_is_believed_once_events_may_have_been_missed():
    events = Events()
    events.hear(2, 0)
    events.lose_track()
    assert events.read(False, 1)["power"] is Power.STANDBY


def test_a_fault_lasts_until_the_next_start():
    events = Events()
    assert events.hear(10, 0) == events.hear(10, 1) == {"faults": ("lamp_unlit",)}
    assert events.read(False, 2)["faults"] == ("lamp_unlit",)
    events.hear(8, 3)
    assert events.read(True, 4)["faults"] == ("lamp_due",)
    assert events.hear(1, 5)["faults"] == ()


def test_a_signal_out_of_range_and_an_unknown_event_are_no_faults():
    events = Events()
    assert events.hear(3, 0)["signal"] is False
    assert events.hear(25, 0) == {}
    assert events.read(True, 0)["faults"] == ()
