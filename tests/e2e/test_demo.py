"""`scripts/demo`, as a newcomer runs it."""

import asyncio
from contextlib import suppress
import os
from pathlib import Path
import re
import signal
import socket

from playwright.async_api import expect
import pytest

from tests.harness.browser import assert_presentable, browser_page, log_in, watch_errors
from tests.harness.home_assistant import ROOT, complaints
from tests.kits import kits

AREAS = ["Classrooms", "Main hall", "Media room", *(kit.DEMO[1] for kit in kits().values())]


async def test_the_demo_shows_working_projectors_and_ctrl_c_leaves_nothing(tmp_path):
    demo = await asyncio.create_subprocess_exec(
        *(ROOT / "scripts" / "demo", "--port", "0"),
        cwd=tmp_path,
        env={**os.environ, "TMPDIR": str(tmp_path)},
        stdout=asyncio.subprocess.PIPE,
        start_new_session=True,
    )
    try:
        output = (await asyncio.wait_for(demo.stdout.readuntil(b"Ctrl-C"), 600)).decode()
        printed = dict(re.findall(r"^(Open|Username|Password|Log) +(\S+)$", output, re.MULTILINE))
        assert "could not be added" not in output

        async with browser_page() as page:
            errors = watch_errors(page)
            await log_in(page, printed["Open"], printed["Username"], printed["Password"])
            await expect(page.locator("hui-heading-card h2")).to_have_text(
                ["Needs attention", *dict.fromkeys(AREAS)]
            )
            locked = page.locator("hui-tile-card", has_text="Room 101")
            await locked.get_by_role("button", name="Turn on").click()
            await expect(locked).to_contain_text("On · Computer")
            await locked.click(position={"x": 80, "y": 20})
            await page.locator("hui-statistics-graph-card canvas").wait_for()
            await assert_presentable(page)
            assert errors == []
        log = Path(printed["Log"])
        assert complaints(log.read_text()) == []

        os.killpg(demo.pid, signal.SIGINT)  # As a terminal does.
        assert await asyncio.wait_for(demo.wait(), 120) == 0
    finally:
        with suppress(ProcessLookupError):
            demo.kill()
        await demo.communicate()

    assert not log.parent.exists()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", int(printed["Open"].rpartition(":")[2])))


async def test_the_demo_replays_a_report_that_is_named_from_its_own_folder(tmp_path):
    demo = await asyncio.create_subprocess_exec(
        *(ROOT / "scripts" / "demo", "--port", "0", "--replay", "simulated-nec_serial.json"),
        cwd=ROOT / "tests" / "devices",
        env={**os.environ, "TMPDIR": str(tmp_path)},
        stdout=asyncio.subprocess.PIPE,
    )
    try:
        output = (await asyncio.wait_for(demo.stdout.readuntil(b"Ctrl-C"), 600)).decode()
    finally:
        with suppress(ProcessLookupError):
            demo.terminate()
        await demo.communicate()
    assert "protocol: nec" in output
    assert "could not be added" not in output
