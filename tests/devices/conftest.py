"""The reports here are added to the same Home Assistant as the tests of the integration use."""

from tests.integration.conftest import (  # noqa: F401
    add,
    only_the_loopback_adapter,
    our_integration,
    snapshot,
    submit,
)
