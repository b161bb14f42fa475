"""Rules that hold for the repository as a whole."""

import ast
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path
import re

import pytest

from custom_components.projector_control import PLATFORMS

ROOT = Path(__file__).parent.parent
INTEGRATION = "custom_components.projector_control"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def imports(package):
    """Return every module that a package's files name, in its absolute form."""
    found = set()
    for path in (ROOT / package.replace(".", "/")).rglob("*.py"):
        here = ".".join(path.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                found.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                found.add(resolve_name("." * node.level + (node.module or ""), here))
    assert "asyncio" in found
    return found


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_the_protocol_package_imports_nothing_from_home_assistant():
    package = f"{INTEGRATION}.projector"
    outside = {name for name in imports(package) if not name.startswith(package)}
    assert not {name for name in outside if name.startswith(("homeassistant", INTEGRATION))}


def test_the_simulators_share_no_code_with_the_product():
    assert not {name for name in imports("tests.simulator") if name.startswith("custom_components")}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_in_the_manual_leads_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text()):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert not broken


@pytest.mark.parametrize("platform", [p.value for p in PLATFORMS if p != "media_player"])
def test_the_manual_lists_every_entity_and_whether_it_starts_enabled(platform):
    rows = (ROOT / "docs/entities.md").read_text().splitlines()
    listed = {
        (key, "†" not in row)
        for row in rows
        if row.startswith(f"| `{platform}`")
        for key in re.findall(r"`(\w+)`", row.split("|")[2])
    }
    described = {
        (str(description.key), description.entity_registry_enabled_default)
        for description in import_module(f"{INTEGRATION}.{platform}").DESCRIPTIONS
        if not re.fullmatch(r"light_hours_[3-7]", description.key)  # The manual gives a range.
    }
    assert listed == described
