"""The fault machine on a serial line whose family is named, which no shared link has."""

from dataclasses import replace

import pytest

from tests.faults import test_machine
from tests.faults.links import LINKS
from tests.kits.sony_sdcp import Sdcp


class WithFamily(Sdcp):
    async def aim(self, stack):
        return replace(await super().aim(stack), family="vw385es")


@pytest.mark.real_time
def test_the_promises_hold_for_its_settings_too(monkeypatch, capsys):
    monkeypatch.setitem(LINKS, "sdcp_family", (WithFamily, True))
    test_machine.test_the_promises_hold_whatever_happens("sdcp_family", capsys)
