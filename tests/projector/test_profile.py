"""A profile's stored form."""

import json

import pytest

from custom_components.projector_control.projector.model import Choice, Feature, Identity, Kind
from custom_components.projector_control.projector.profile import Profile

FEATURES = (
    Feature("input", Kind.CHOICE, (Choice("31", "HDMI 1", ("DIGITAL 1",)),), affects=("signal",)),
    Feature("zoom", Kind.RANGE, minimum=-5, maximum=5, step=0.5, assumed=True, inexact=True, gap=1),
)
PROFILE = Profile(
    identity=Identity(name="講堂", mac="02:00:00:00:00:01"),
    features={feature.key: feature for feature in FEATURES},
    memory={"range": [0, 9]},
    answered={"power"},
    unsupported={"filter"},
    counting={"light_hours"},
)


def test_every_part_comes_back_from_json():
    assert Profile.from_dict(json.loads(json.dumps(PROFILE.as_dict()))) == PROFILE


@pytest.mark.parametrize(
    "wrong",
    [
        {"identity": {"mac": 5}},
        {"identity": []},
        {"features": [{"key": "input", "kind": "dial"}]},
        {"features": [{"key": "input", "kind": "choice", "choices": [["31"]]}]},
        {"features": [{"key": "zoom", "kind": "range", "step": "1"}]},
        {"features": ["input"]},
        {"memory": None},
        {"memory": {"deep": json.loads("[" * 20 + "]" * 20)}},
        {"answered": "power"},
        {"counting": [None]},
    ],
    ids=str,
)
def test_a_part_of_the_wrong_type_is_a_value_error(wrong):
    with pytest.raises(ValueError):
        Profile.from_dict(PROFILE.as_dict() | wrong)
