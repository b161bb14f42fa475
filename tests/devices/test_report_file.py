"""A report is read as it comes from an owner, and what is no report is named."""

import json
from pathlib import Path

import pytest

from tests.simulator.report_file import BadReport, load

SAMPLE = Path(__file__).with_name("simulated-pjlink.json")


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: f"My projector:\n```json\n{text}```\n".encode(),
        lambda text: f'{{"home_assistant": {{}}, "data": {text}}}'.encode(),
    ],
    ids=["powershell", "notepad", "pasted", "diagnostics"],
)
def test_a_report_is_the_same_however_it_was_saved(tmp_path, save):
    (path := tmp_path / "report").write_bytes(save(SAMPLE.read_text()))
    assert load(path).links == load(SAMPLE).links


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"format": 1, "links": [', "is not JSON"),
        ("[]", "not a report"),
        (json.dumps({"data": {"state": {}}}), "no record of the wire"),
        (json.dumps({"format": 99}), "format 99"),
        (json.dumps({"format": 1, "protocol": "nec", "links": [{}]}), "damaged"),
        (json.dumps({"format": 1, "protocol": None, "attempts": []}), "no link"),
    ],
)
def test_what_cannot_be_replayed_is_named(tmp_path, content, cause):
    (path := tmp_path / "report").write_text(content)
    with pytest.raises(BadReport, match=cause):
        load(path)
