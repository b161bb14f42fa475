"""Each parser gives a value or a typed error for any bytes, however they arrive."""

from itertools import cycle
from random import Random

from hypothesis import HealthCheck, given, settings, strategies as st
import pytest

from custom_components.projector_control.projector.errors import ProjectorError, Refused

from .targets import TARGETS, swap_token

STREAMS = [name for name, target in TARGETS.items() if target.stream]


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


@st.composite
def mutations(draw, name):
    """Draw a valid message, with up to three things done to it."""
    valid = TARGETS[name].samples()
    # Hypothesis favours small numbers, which would keep to the first samples and their first bytes.
    random = Random(draw(st.integers()))
    data = random.choice(valid)
    for _ in range(draw(st.integers(1, 3))):
        at = random.randint(0, len(data))
        match draw(st.sampled_from(("overwrite", "token", "insert", "delete", "splice"))):
            case "overwrite":
                patch = draw(st.binary(min_size=1, max_size=4))
                data = data[:at] + patch + data[at + len(patch) :]
            case "token":
                data = swap_token(data, random)
            case "insert":
                data = data[:at] + draw(st.binary(min_size=1, max_size=8)) + data[at:]
            case "delete":
                data = data[:at] + data[at + random.choice((1, 2, 8, len(data))) :]
            case "splice":
                other = random.choice(valid)
                data = data[:at] + other[random.randint(0, len(other)) :]
    return data


def is_failure(outcome):
    """Whether a target found nothing to decode. A refusal is a message like any other."""
    if isinstance(outcome, tuple) and isinstance(outcome[0], list):
        return any(step is not None and is_failure(step) for step in outcome[0])
    return outcome is None or (isinstance(outcome, type) and not issubclass(outcome, Refused))


@pytest.mark.parametrize("name", TARGETS)
def test_the_messages_that_mutations_start_from_are_understood(name):
    target = TARGETS[name]
    outcomes = [target.run(sample) for sample in target.samples()]
    # A few are meant to be turned away: a soundbar's beacon, a refused key.
    assert sum(map(is_failure, outcomes)) <= min(3, len(outcomes) // 2)


@pytest.mark.parametrize("name", TARGETS)
@seeded(60)
@given(data=st.binary(max_size=300) | st.text().map(str.encode))
def test_any_bytes_give_a_value_or_a_typed_error(name, data):
    outcome = TARGETS[name].run(data)
    assert not isinstance(outcome, type) or issubclass(outcome, ProjectorError | ValueError)


@pytest.mark.parametrize("name", TARGETS)
@seeded(300)
@given(data=st.data())
def test_a_damaged_message_gives_a_value_or_a_typed_error(name, data):
    outcome = TARGETS[name].run(data.draw(mutations(name)))
    assert not isinstance(outcome, type) or issubclass(outcome, ProjectorError | ValueError)


@pytest.mark.parametrize("name", STREAMS)
@seeded(150)
@given(data=st.data(), sizes=st.lists(st.integers(1, 20), min_size=1, max_size=6))
def test_a_stream_means_the_same_however_it_is_split(name, data, sizes):
    target = TARGETS[name]
    stream = data.draw(st.sampled_from(target.samples()) | mutations(name) | st.binary())

    def split(rest):
        for size in cycle(sizes):
            if not rest:
                return
            yield rest[:size]
            rest = rest[size:]

    assert target.run(stream, split) == target.run(stream)
