"""Skip a test that this machine cannot run, except in CI, which has to run them all."""

import os
import shutil
from typing import NoReturn

import pytest


def unavailable(reason: str) -> NoReturn:
    if os.environ.get("CI", "").lower() in ("true", "1"):
        pytest.fail(f"CI may not skip this test: {reason}", pytrace=False)
    pytest.skip(reason)


def require_program(name: str) -> str:
    """Return the path of a program that Debian packages under the same name."""
    return shutil.which(name) or unavailable(f"{name} is not installed")
