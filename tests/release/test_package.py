"""What scripts/package builds."""

from email import message_from_bytes
from importlib.metadata import version
import json
from zipfile import ZipFile

from packaging.requirements import Requirement
import pytest

from tests.harness.distribution import INTEGRATION, Environment, build, execute, files_in
from tests.harness.home_assistant import PYTHON, ROOT
from tests.harness.prerequisites import unavailable

MANIFEST = json.loads((INTEGRATION / "manifest.json").read_text())


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build(tmp_path_factory.mktemp("dist"), "--tag", f"v{MANIFEST['version']}")


def test_the_zip_has_every_file_of_the_integration_at_its_root(built):
    assert built[0].name == json.loads((ROOT / "hacs.json").read_text())["filename"]
    with ZipFile(built[0]) as archive:
        assert set(archive.namelist()) == files_in(INTEGRATION)


def test_the_wheel_has_the_same_files_and_only_its_package_and_launcher_besides(built):
    with ZipFile(built[1]) as wheel:
        names = {name for name in wheel.namelist() if ".dist-info/" not in name}
    ours = {f"custom_components/projector_control/{name}" for name in files_in(INTEGRATION)}
    assert names == {*ours, "custom_components/__init__.py", "projector_control_cli.py"}


def test_the_wheel_has_the_manifests_version_and_requirements(built):
    with ZipFile(built[1]) as wheel:
        (name,) = (name for name in wheel.namelist() if name.endswith("/METADATA"))
        metadata = message_from_bytes(wheel.read(name))
    assert metadata["Version"] == MANIFEST["version"]
    required = set(metadata.get_all("Requires-Dist"))
    assert required >= set(MANIFEST["requirements"])
    # The rest come with Home Assistant, whose pins have to satisfy them.
    for requirement in map(Requirement, required - set(MANIFEST["requirements"])):
        assert version(requirement.name) in requirement.specifier
        assert {clause.operator for clause in requirement.specifier} == {">="}


def test_a_tag_of_another_version_builds_nothing(tmp_path):
    with pytest.raises(AssertionError, match=f"manifest.json calls for v{MANIFEST['version']}"):
        build(tmp_path / "dist", "--tag", "v0.0.0")
    assert not (tmp_path / "dist").exists()


def test_an_output_that_is_no_folder_is_named(tmp_path):
    (tmp_path / "dist").write_text("mine")
    with pytest.raises(AssertionError, match=r"Cannot build into .*dist"):
        build(tmp_path / "dist")
    assert (tmp_path / "dist").read_text() == "mine"


def test_a_copy_in_the_configuration_comes_before_the_wheels(built, tmp_path):
    if not PYTHON.exists():
        unavailable("the real Home Assistant is not installed; run scripts/setup")
    environment = Environment(tmp_path / "venv")
    environment.pip_install(built[1])
    own = tmp_path / "config" / "custom_components" / "projector_control" / "__init__.py"
    own.parent.mkdir(parents=True)
    own.touch()
    # As homeassistant.loader mounts the configuration folder.
    program = (
        "import sys; sys.path.insert(0, sys.argv[1]); import custom_components; del sys.path[0];"
        "import custom_components.projector_control as found; print(found.__file__)"
    )
    assert execute(environment.python, "-I", "-c", program, tmp_path / "config") == [str(own)]
