"""No secret comes out of a report or a log, however it crossed the wire."""

import asyncio
from contextlib import suppress

from homeassistant.exceptions import HomeAssistantError
import pytest

from tests.faults.links import LINKS
from tests.harness.seeded import (
    COMMUNITY,
    MAC,
    NAME,
    PASSWORD,
    SERIAL,
    found_in,
    leaks,
    spellings,
    start_seeded,
)

from .tools import FIRST_ROUND, download, lines, log_everything, on_the_wire

STREAMS = [link for link in LINKS if link not in ("snmp", "sony_api", "epson_web")]


@pytest.mark.parametrize(
    "spelling", [MAC.upper(), "a45e.60d3.c7f1", "A4 5E 60 D3 C7 F1", NAME.encode().hex(" ")]
)
def test_the_search_for_secrets_finds_them_in_any_spelling(spelling):
    assert leaks({"line": f"<x 00 {spelling} 00"})


@pytest.mark.parametrize("link", LINKS)
async def test_no_secret_comes_out_of_a_projector_in_full_use(run, add, clock, caplog, link):
    log_everything(caplog)
    seeded = await start_seeded(run, link)
    projector = await add(seeded.step, **seeded.answers)
    await clock.advance(FIRST_ROUND)
    await projector.enable()
    await clock.advance(FIRST_ROUND)
    for source in projector.attributes().get("source_list", ())[:3]:
        with suppress(HomeAssistantError):
            await projector.call("media_player", "select_source", source=source)
    report = await download(projector)

    # The API's key is in a header, which is not recorded. Some serial lines have nothing to hide.
    assert found_in(on_the_wire(projector)) or link == "sony_api" or seeded.step == "serial"
    assert leaks(report, seeded.secrets) == set()
    ours = [r.getMessage() for r in caplog.get_records("call") if "projector_control" in r.name]
    assert leaks(ours, (PASSWORD, COMMUNITY)) <= {projector.device.id}


class Stalling:
    """A writer that stops in each secret for longer than anyone waits, once it is told to."""

    def __init__(self, share):
        self.share = share
        self.armed = False

    def wrap(self, serve):
        async def stalling(reader, writer):
            write, queue = writer.write, asyncio.Queue()

            async def deliver():
                while True:
                    data = await queue.get()
                    if (cut := self._cut(data)) is not None:
                        write(data[:cut])
                        await asyncio.sleep(6)
                    write(data[cut:])

            writer.write = lambda data: queue.put_nowait(data) if self.armed else write(data)
            courier = asyncio.create_task(deliver())
            try:
                await serve(reader, writer)
            finally:
                courier.cancel()

        return stalling

    def _cut(self, data):
        for secret in sorted(found_in(data)):
            for form in sorted(spellings(secret), key=len, reverse=True):
                if (at := data.find(form)) >= 0:
                    return int(self.share * (at + len(form) // 2))
            return int(self.share * len(data) / 2)
        return None


@pytest.mark.parametrize("share", [0, 1], ids=["late", "torn"])
@pytest.mark.parametrize("link", STREAMS)
async def test_no_secret_comes_out_of_a_reply_that_was_given_up(
    run, add, clock, caplog, link, share
):
    log_everything(caplog)
    stalling = Stalling(share)
    seeded = await start_seeded(run, link, wrap=stalling.wrap)
    projector = await add(seeded.step, **seeded.answers)
    stalling.armed = True
    await projector.reload()
    await clock.advance(FIRST_ROUND)
    report = await download(projector)
    assert leaks(report, seeded.secrets) == set()
    assert leaks(lines(report), (SERIAL[:4], SERIAL[4:], MAC[:8], MAC[9:])) == set()


async def test_a_new_name_and_the_old_one_both_stay_out(run, add):
    seeded = await start_seeded(run, "nec_tcp")
    projector = await add(**seeded.answers)
    await projector.enable("text.projector_name")
    await projector.call("text.projector_name", "set_value", value="Meitner Lab")
    report = await download(projector)
    assert any("command (projector_name=" in line for line in lines(report))
    assert leaks(report, (NAME, "Meitner Lab")) == set()


@pytest.mark.parametrize(
    ("link", "command", "secret"),
    [
        ("pjlink", "SNUM ?", SERIAL),
        ("adcp_tcp", 'ipv4_ip_address "10.93.71.9"', "10.93.71.9"),
        ("adcp_serial", 'set_password "Hypatia77"', "Hypatia77"),
    ],
)
async def test_a_raw_command_shows_without_its_secret(run, add, link, command, secret):
    seeded = await start_seeded(run, link)
    projector = await add(seeded.step, **seeded.answers)
    await projector.send_command(command)
    report = await download(projector)
    assert any("command (send_command)" in line for line in lines(report))
    assert leaks(report, (secret,)) == set()


async def test_a_frame_with_a_stand_in_has_a_right_checksum(run, add):
    projector = await add(**(await start_seeded(run, "nec_tcp")).answers)
    replies = [
        line.partition("<x ")[2].partition("|")[0] for line in lines(await download(projector))
    ]
    frames = [bytes.fromhex(reply) for reply in replies if reply]
    assert any(b"Xxxxx Xxx" in frame for frame in frames)
    assert all(sum(frame[:-1]) % 256 == frame[-1] for frame in frames)
