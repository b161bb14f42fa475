"""quality_scale.yaml answers each of Home Assistant's rules."""

from pathlib import Path

import homeassistant
import yaml

OURS = Path(__file__).parent.parent / "custom_components/projector_control/quality_scale.yaml"
# A built-in integration of the highest tier has to list every rule.
PLATINUM = Path(homeassistant.__file__).parent / "components/elgato/quality_scale.yaml"


def rules(path):
    return yaml.safe_load(path.read_text())["rules"]


def test_it_names_exactly_the_54_rules():
    assert rules(OURS).keys() == rules(PLATINUM).keys()
    assert len(rules(OURS)) == 54


def test_any_answer_but_a_plain_done_has_a_status_and_a_comment():
    explained = {rule: answer for rule, answer in rules(OURS).items() if answer != "done"}
    assert explained
    for rule, answer in explained.items():
        assert isinstance(answer, dict), rule
        assert answer.keys() == {"status", "comment"}, rule
        assert answer["status"] in ("done", "exempt", "todo"), rule
        assert answer["comment"].strip(), rule
