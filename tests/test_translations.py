"""The three languages agree, and every key that the code or an icon uses has a text."""

import ast
from importlib import import_module
import json
from pathlib import Path
from string import Formatter

from homeassistant.util.yaml import load_yaml_dict
import pytest

from custom_components import projector_control
from custom_components.projector_control import companions, notices, services, trigger
from custom_components.projector_control.discovery.hub import ISSUE_PORT_TAKEN
from custom_components.projector_control.flow.forms import AUTO, error_key
from custom_components.projector_control.projector import errors
from custom_components.projector_control.projector.attempt import Outcome
from custom_components.projector_control.projector.lists.model import Cause
from custom_components.projector_control.projector.registry import DRIVERS

ROOT = Path(projector_control.__file__).parent
LANGUAGES = sorted(path.stem for path in (ROOT / "translations").glob("*.json"))
OTHERS = [language for language in LANGUAGES if language != "en"]
ERRORS = [
    kind
    for kind in vars(errors).values()
    if isinstance(kind, type) and issubclass(kind, errors.ProjectorError)
]


def load(name):
    def without_repeats(pairs):
        assert len(dict(pairs)) == len(pairs), f"{name} repeats one of {[key for key, _ in pairs]}"
        return dict(pairs)

    return json.loads((ROOT / name).read_bytes(), object_pairs_hook=without_repeats)


def flatten(tree, prefix=""):
    """Return each leaf under its dotted path."""
    flat = {}
    for key, value in tree.items():
        path = f"{prefix}{key}"
        flat |= flatten(value, f"{path}.") if isinstance(value, dict) else {path: value}
    return flat


def texts(language):
    return flatten(load(f"translations/{language}.json"))


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


def literals(keyword, *patterns):
    """Return the plain strings that these files pass as this keyword argument."""
    return {
        node.value.value
        for pattern in patterns
        for path in ROOT.glob(pattern)
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.keyword) and node.arg == keyword
        if isinstance(node.value, ast.Constant)
    }


ENGLISH = load("translations/en.json")
ICONS = load("icons.json")


def test_the_languages_are_english_german_and_japanese():
    assert LANGUAGES == ["de", "en", "ja"]


@pytest.mark.parametrize("language", OTHERS)
def test_the_keys_agree(language):
    assert texts(language).keys() == texts("en").keys()


@pytest.mark.parametrize("language", OTHERS)
def test_the_placeholders_agree(language):
    found = {key: placeholders(text) for key, text in texts(language).items()}
    assert found == {key: placeholders(text) for key, text in texts("en").items()}


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_text_is_empty_or_padded(language):
    assert [key for key, text in texts(language).items() if not text or text != text.strip()] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_apostrophe_escapes_a_placeholder(language):
    # The frontend reads ICU messages, in which '{ begins literal text.
    assert [key for key, text in texts(language).items() if "'{" in text] == []


@pytest.mark.parametrize("language", OTHERS)
def test_no_sentence_is_left_in_english(language):
    english = texts("en")
    same = [text for key, text in texts(language).items() if text == english.get(key)]
    assert [text for text in same if len(text.split()) > 2] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_choices_of_an_entity_can_be_told_apart(language):
    alike = [
        (platform, key)
        for platform, entities in load(f"translations/{language}.json")["entity"].items()
        for key, entity in entities.items()
        if len(set(entity.get("state", {}).values())) < len(entity.get("state", {}))
    ]
    assert alike == []


@pytest.mark.parametrize(
    "platform", [p for p in projector_control.PLATFORMS if p != "media_player"]
)
def test_each_entity_has_a_name_and_each_of_its_states_a_text(platform):
    descriptions = import_module(f"{projector_control.__name__}.{platform}").DESCRIPTIONS
    entities = ENGLISH["entity"][platform]
    assert {key for key in entities if "name" in entities[key]} == {d.key for d in descriptions}
    for description in descriptions:
        if options := getattr(description, "options", None):
            assert entities[description.key]["state"].keys() == set(options), description.key


def test_each_exception_has_a_message_and_gets_what_that_needs():
    given = {kind.reason: {"name", "detail"} for kind in ERRORS}
    given |= {f"not_{goal}_in_time": {"names"} for goal in services.GOALS}
    given |= {
        "cannot_wake": {"name", "detail"},
        "cannot_wake_model": {"name", "detail", "hint"},
        "unknown_protocol": {"protocol"},
        "no_projector": set(),
    }
    needed = {key: placeholders(text["message"]) for key, text in ENGLISH["exceptions"].items()}
    assert needed == given


def test_each_key_that_is_spelled_out_in_the_code_has_a_text():
    keys = literals("translation_key", "**/*.py")
    assert "no_projector" in keys
    assert keys <= {*ENGLISH["exceptions"], *ENGLISH["issues"], *ENGLISH["selector"]}


def test_each_repair_notice_has_a_title_and_a_description():
    due = {f"{part}_due{end}" for part in ("lamp", "filter") for end in ("", "_with_part")}
    troubles = {companions.trouble_key(kind()) for kind in ERRORS}
    others = {ISSUE_PORT_TAKEN, companions.ISSUE_OFFER, *notices.KINDS} - {notices.COMPANION}
    assert ENGLISH["issues"].keys() == {*others, *troubles, *due}
    assert troubles <= ENGLISH["options"]["error"].keys()
    assert troubles <= ENGLISH["selector"]["phrase"]["options"].keys()
    for key, issue in ENGLISH["issues"].items():
        body = issue["fix_flow"]["step"]["confirm"] if "fix_flow" in issue else issue
        assert "title" in issue, key
        assert "description" in body, key


def test_the_set_up_dialog_has_a_text_for_each_step_error_and_protocol():
    config = ENGLISH["config"]
    steps = literals("step_id", "config_flow.py", "flow/*.py")
    assert "user" in steps
    assert steps <= config["step"].keys()
    shown = {error_key(kind(), serial=serial) for kind in ERRORS for serial in (False, True)}
    assert shown <= config["error"].keys()
    assert ENGLISH["selector"]["protocol"]["options"].keys() == {AUTO, *DRIVERS}
    assert ENGLISH["selector"]["list_cause"]["options"].keys() == set(Cause)
    assert ENGLISH["selector"]["phrase"]["options"].keys() >= set(Outcome)


@pytest.mark.parametrize("kind", ["services", "triggers", "conditions"])
def test_each_action_and_trigger_and_each_of_their_fields_is_described(kind):
    expected = set()
    for key, declared in load_yaml_dict(ROOT / f"{kind}.yaml").items():
        fields = declared.get("fields", {})
        for path in (key, *(f"{key}.fields.{field}" for field in fields)):
            expected |= {f"{path}.name", f"{path}.description"}
        for field in fields.values():
            if select := field["selector"].get("select"):
                options = ENGLISH["selector"][select["translation_key"]]["options"]
                assert options.keys() == set(select["options"])
    assert flatten(ENGLISH[kind]).keys() == expected
    assert ICONS[kind].keys() == ENGLISH[kind].keys()


def test_the_editor_offers_the_triggers_and_options_that_the_code_has():
    declared = load_yaml_dict(ROOT / "triggers.yaml")
    assert {key: set(value.get("fields", ())) for key, value in declared.items()} == {
        key: {str(field) for field in kind.fields} for key, kind in trigger.TRIGGERS.items()
    }


def test_icons_name_only_entities_and_states_that_exist():
    assert ICONS.keys() == {"entity", "services", "triggers", "conditions"}
    english = flatten(ENGLISH["entity"])
    strays = [p for p in flatten(ICONS["entity"]) if p.replace(".default", ".name") not in english]
    assert strays == []
