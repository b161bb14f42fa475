"""Build the wheel, and the zip that HACS and the Marketplace install."""

import argparse
import json
from pathlib import Path
import sys
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from hatchling.build import build_wheel

INTEGRATION = "custom_components/projector_control/"


def build_zip(wheel: Path, target: Path) -> None:
    """Put the wheel's copy of the integration at the root of a zip, so that the two agree."""
    with ZipFile(wheel) as source, ZipFile(target, "w") as archive:
        for member in source.infolist():
            if member.filename.startswith(INTEGRATION):
                copy = ZipInfo(member.filename.removeprefix(INTEGRATION), member.date_time)
                copy.external_attr = member.external_attr
                archive.writestr(copy, source.read(member), ZIP_DEFLATED)


def main() -> None:
    """Read the command line, build both, and print their paths."""
    parser = argparse.ArgumentParser(prog="scripts/package", description=__doc__)
    parser.add_argument(
        "--output",
        type=Path,
        default=Path("dist"),
        metavar="FOLDER",
        help="default: dist; a relative path starts at the checkout's root",
    )
    parser.add_argument("--tag", help="build nothing unless this is v and the manifest's version")
    arguments = parser.parse_args()

    version = json.loads(Path(INTEGRATION, "manifest.json").read_text())["version"]
    if arguments.tag not in (None, f"v{version}"):
        sys.exit(f"The tag is {arguments.tag}, but manifest.json calls for v{version}.")
    archive = arguments.output / json.loads(Path("hacs.json").read_text())["filename"]
    try:
        arguments.output.mkdir(parents=True, exist_ok=True)
        wheel = arguments.output / build_wheel(str(arguments.output))
        build_zip(wheel, archive)
    except OSError as error:
        sys.exit(f"Cannot build into {arguments.output}: {error}")
    print(archive, wheel, sep="\n")


if __name__ == "__main__":
    main()
