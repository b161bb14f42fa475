"""Fixtures for tests that drive a real Home Assistant."""

from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import AsyncExitStack, ExitStack
from pathlib import Path

import pytest

from tests.harness.home_assistant import PYTHON, RealHomeAssistant
from tests.harness.namespaces import NamespacesUnavailable, Network, private_network
from tests.harness.prerequisites import unavailable

HERE = Path(__file__).parent


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        if item.path.is_relative_to(HERE):
            item.add_marker(pytest.mark.e2e)
            item.add_marker(pytest.mark.real_time)
            if "network" in getattr(item, "fixturenames", ()):
                item.add_marker(pytest.mark.namespace)


@pytest.fixture
def network() -> Iterator[Network]:
    """Two namespaces joined by a cable, with the test itself on the projectors' side."""
    with ExitStack() as stack:
        try:
            network = stack.enter_context(private_network())
        except NamespacesUnavailable as error:
            unavailable(str(error))
        with network.projectors.entered():
            yield network


@pytest.fixture
async def start_home_assistant(
    tmp_path_factory: pytest.TempPathFactory,
) -> AsyncIterator[Callable[..., Awaitable[RealHomeAssistant]]]:
    """Start Home Assistants, with RealHomeAssistant's arguments; stop them and check their logs."""
    if not PYTHON.exists():
        unavailable("the real Home Assistant is not installed; run scripts/setup")

    async with AsyncExitStack() as stack:

        async def start(folder: Path | None = None, **options) -> RealHomeAssistant:
            home = RealHomeAssistant(folder or tmp_path_factory.mktemp("home"), **options)
            stack.callback(home.assert_clean_log)
            stack.callback(lambda: print(home.log()))  # noqa: T201 - shown if the test fails
            return await stack.enter_async_context(home)

        yield start


@pytest.fixture
async def home(start_home_assistant) -> RealHomeAssistant:
    """A running Home Assistant on loopback, with the integration installed and no projector."""
    return await start_home_assistant()
