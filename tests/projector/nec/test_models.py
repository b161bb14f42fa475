"""The model list, and the features that follow from it."""

import json
from pathlib import Path
import re

import pytest

from custom_components import projector_control
from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.model import Key, Kind
from custom_components.projector_control.projector.nec.driver import NecDriver
from custom_components.projector_control.projector.nec.model_list import MODEL_LIST
from custom_components.projector_control.projector.nec.models import find_model
from custom_components.projector_control.projector.nec.orders import setting
from custom_components.projector_control.projector.profile import Profile

NAMES = [line.split()[0] for line in MODEL_LIST.splitlines()[1:]]


def test_the_list_agrees_with_the_tables_taken_from_necs_appendix(recordings):
    tables = json.loads((recordings / "nec-models.json").read_text())
    listed = {name: row for name, row in tables["models"].items() if "select" in row}
    assert sorted(NAMES) == sorted([*listed, "M322H", "M402H"])
    for name, row in listed.items():
        model = (
            find_model(row["base"].replace(" ", "")[2:])
            if "base" in row
            else find_model(None, name)
        )
        assert model.name == name
        assert [item.code for item in model.inputs] == list(row["select"].values())
        for item in model.inputs:
            for pair in item.reported:
                assert re.match(
                    re.escape(bare(item.label).removesuffix("1")), bare(row["status"][pair])
                )
        assert model.commands == set(tables["commands"]) - set(row["unsupported"])
        other_panel = {"X": "(WXGA)", "W": "(XGA)"}.get(name.removesuffix("S")[-1], "(none)")
        row["aspect"] = {c: t for c, t in row.get("aspect", {}).items() if other_panel not in t}
        for ours, theirs in (
            (model.aspects, "aspect"),
            (model.eco_modes, "eco"),
            (model.pip_inputs, "pip"),
        ):
            assert [f"{code:02X}" for code, _ in ours] == list(row.get(theirs, ()))
            for code, slug in ours:
                assert bare(slug) in bare(row[theirs][f"{code:02X}"])
        assert (model.wake_by_network or "") == row.get("wake_lan", "").replace(",", " or")
        assert (model.wake_by_serial or "") == row.get("wake_serial", "").replace(",", " or")


def bare(text):
    return re.sub(r"[\W_]", "", text.lower())


def test_every_model_can_be_sent_each_choice_that_it_is_offered():
    assert len(NAMES) == 165
    for name in NAMES:
        features = NecDriver(
            Target(host="127.0.0.1"), Profile(memory={"name": name})
        ).profile.features
        assert features[Key.INPUT].choices
        for key, feature in features.items():
            if feature.kind is Kind.CHOICE and key != Key.INPUT:
                for choice in feature.choices:
                    assert re.fullmatch("[a-z0-9]+(_[a-z0-9]+)*", choice.value)
                    assert setting(key, choice.value, find_model(None, name))


def test_every_choice_of_every_model_has_a_text():
    path = Path(projector_control.__file__).parent / "translations" / "en.json"
    selects = json.loads(path.read_text())["entity"]["select"]
    offered = set()
    # With the answers that bring out every select, and with a model that is in no table.
    for name in (*NAMES, "XU900"):
        profile = Profile(memory={"name": name, "seen": list(selects)})
        for key, feature in NecDriver(Target(host="127.0.0.1"), profile).profile.features.items():
            if feature.kind is Kind.CHOICE and key != Key.INPUT:
                offered |= {(key, choice.value) for choice in feature.choices}
    assert {(Key.ASPECT, "code_12"), (Key.PIP_INPUT_3, "sdi_4")} <= offered
    assert {(key, slug) for key, slug in offered if slug not in selects[key]["state"]} == set()


@pytest.mark.parametrize(
    ("name", "key", "slug", "data"),
    [
        ("M403W", Key.ASPECT, "auto", ["18 00 00 00 00"]),
        ("PA803UL", Key.ASPECT, "auto", ["18 00 00 0f 00"]),
        ("PX651X", Key.ASPECT, "auto", ["18 00 00 05 00", "18 00 00 0f 00"]),
        ("PA803UL", Key.ECO_MODE, "eco_2", ["07 03"]),
        ("P502HL", Key.ECO_MODE, "eco_2", ["07 02"]),
        ("PA803UL", Key.AUDIO_SOURCE, "hdbaset_audio_computer", ["09 09 02"]),
        ("PA622U", Key.AUDIO_SOURCE, "hdbaset_audio_bnc", ["09 03 01"]),
        ("PX1005QL", Key.PIP_INPUT_3, "sdi_1", ["c5 0a 0b"]),
    ],
)
def test_one_choice_has_different_codes_on_different_models(name, key, slug, data):
    requests = setting(key, slug, find_model(None, f"np-{name}"))
    assert [request.frame.data.hex(" ") for request in requests] == data


@pytest.mark.parametrize(
    ("name", "slugs"),
    [
        ("M333XS", {"wide_zoom"}),
        ("ME401W", {"letterbox"}),
        ("P554U", {"wide_zoom", "letterbox"}),
        ("PA903X", {"letterbox"}),
    ],
)
def test_wide_zoom_is_for_xga_panels_and_letterbox_for_wxga(name, slugs):
    offered = {slug for _, slug in find_model(None, name).aspects}
    assert offered & {"wide_zoom", "letterbox"} == slugs


@pytest.mark.parametrize(("name", "type_code"), [("M402H", "220011"), ("M322H", "220111")])
def test_a_model_with_a_type_and_no_tables_has_those_of_its_generation(name, type_code):
    rows = [line.split() for line in MODEL_LIST.splitlines() if re.match(r"M\S+ +22", line)]
    assert len({tuple(row[2:]) for row in rows}) == 1
    assert find_model(type_code).name == name
