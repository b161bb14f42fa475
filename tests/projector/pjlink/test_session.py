"""Logins, connections, and replies that are lost, late or too long."""

import asyncio

import pytest

from custom_components.projector_control.projector import errors
from tests.simulator.base import Simulator
from tests.simulator.pjlink import ACT_AND_CLOSE, CLOSE, ENDLESS, NO_REPLY, PJLinkSimulator, late
from tests.simulator.pjlink_profiles import OLD_PROBE_REACTIONS

from .asking import ask, ask_all, sets, stored

ON = {"power": "on"}
PROBE = "PJLINK 2"


class Greeter(Simulator):
    """Sends some bytes and nothing more."""

    greeting = b""

    async def serve(self, reader, writer):
        writer.write(self.greeting)
        await reader.read()


async def test_md5_works_without_a_probe(pair):
    projector, driver = await pair(password="pässword")
    await ask_all(driver)
    assert PROBE not in projector.requests
    assert (projector.connections, projector.failed_logins) == (1, 0)


async def test_sha256_is_found_after_one_refusal_and_stored(pair, drive):
    projector, driver = await pair(password="secret", auth="sha256", max_connections=1)
    await driver.write("video_mute", True)
    await driver.hang_up()
    assert await ask(drive(projector, "secret", stored(driver)), "POWR") == ON
    assert projector.requests == [PROBE, "%1AVMT 11", PROBE, "%1POWR ?"]
    assert projector.failed_logins == 1


async def test_a_password_that_is_not_needed_is_not_sent(run, drive):
    projector = await run(PJLinkSimulator(state="on"))
    assert await ask(drive(projector, "secret"), "POWR") == ON
    assert projector.requests == ["%1POWR ?"]


async def test_no_login_is_tried_without_a_password(run, drive, clock):
    projector = await run(PJLinkSimulator(password="secret"))
    with pytest.raises(errors.PasswordRequired):
        await drive(projector).probe()
    await clock.advance()
    assert (projector.failed_logins, projector.open_connections) == (0, 0)


@pytest.mark.parametrize("reaction", OLD_PROBE_REACTIONS)
async def test_an_old_device_is_probed_once_for_a_wrong_password(run, drive, clock, reaction):
    projector = await run(PJLinkSimulator(f"probe_{reaction}", password="secret"))
    driver = drive(projector, "wrong")
    for _ in range(3):
        start = clock.now
        with pytest.raises(errors.BadPassword, match=r"^the projector refused the password$"):
            await driver.probe()
        assert clock.now - start < 2.1
        await clock.advance(31)
    assert projector.requests == [PROBE]


async def test_a_wrong_password_for_sha256_is_not_tried_with_md5_again(run, drive):
    projector = await run(PJLinkSimulator(password="secret", auth="sha256"))
    driver = drive(projector, "wrong")
    for _ in range(2):
        with pytest.raises(errors.BadPassword):
            await driver.probe()
    assert projector.failed_logins == 3
    assert "login" not in driver.profile.memory


async def test_a_refusal_that_takes_three_seconds_is_still_heard(run, drive):
    projector = await run(PJLinkSimulator(password="secret", delay=3))
    with pytest.raises(errors.BadPassword):
        await drive(projector, "wrong").probe()


async def test_a_refusal_stands_if_the_projector_then_shuts_its_port(run, drive, clock):
    projector = await run(PJLinkSimulator(password="secret", delay=1))
    probing = asyncio.create_task(drive(projector, "wrong").probe())
    await clock.advance(2.5)
    await projector.unplug()
    with pytest.raises(errors.BadPassword):
        await probing


@pytest.mark.parametrize(("old", "new"), [("md5", "sha256"), ("sha256", "md5")])
@pytest.mark.parametrize("profile", ["probe_erra", "probe_silence"])
async def test_a_stored_method_that_stops_working_falls_back(pair, drive, profile, old, new):
    projector, driver = await pair(profile, password="secret", auth=old, max_connections=1)
    await ask_all(driver)
    projector.auth = new
    again = drive(projector, "secret", stored(driver))
    assert await ask(again, "POWR") == ON
    assert again.profile.memory["login"] == new


async def test_a_working_md5_login_is_probed_only_after_a_second_refusal(pair):
    projector, driver = await pair(password="secret")
    await ask_all(driver)
    projector.auth = "sha256"
    with pytest.raises(errors.BadPassword):
        await ask(driver, "POWR")
    assert PROBE not in projector.requests
    assert await ask(driver, "POWR") == ON


@pytest.mark.parametrize(
    ("profile", "error"), [("probe_silence", errors.Unreachable), ("class1", errors.BadPassword)]
)
async def test_a_lost_challenge_is_not_blamed_on_the_password(pair, profile, error):
    projector, driver = await pair(profile, password="secret", auth="sha256")
    await ask_all(driver)
    projector.auth, projector.password = "md5", "other"
    with pytest.raises(error):
        await ask(driver, "POWR")


@pytest.mark.parametrize(
    ("greeting", "error"),
    [
        (b"220 mail ready\r\n", errors.WrongDevice),
        (b"login: ", errors.WrongDevice),
        (b"PJLINK 1\r", errors.WrongDevice),
        (b"\0" * 5000, errors.WrongDevice),
        (b"PJLINK ERRA\r", errors.BadPassword),
    ],
    ids=["mail", "telnet", "no token", "flood", "refusal"],
)
async def test_a_strange_greeting_fails_at_once(run, drive, clock, greeting, error):
    device = await run(Greeter())
    device.greeting, start = greeting, clock.now
    with pytest.raises(error):
        await drive(device).probe()
    assert clock.now == start


@pytest.mark.parametrize(("port", "error"), [(4352, errors.Unreachable), (0, errors.WrongDevice)])
async def test_no_greeting_means_that_nothing_was_sent(pair, port, error):
    projector, driver = await pair(port=port)
    projector.silent = True
    with pytest.raises(errors.Unreachable, match="greeting") as caught:
        await driver.write("power", True)
    assert caught.type is error


@pytest.mark.parametrize(("listens", "host"), [("::1", "::1"), ("127.0.0.1", "localhost")])
async def test_ipv6_and_host_names_work(run, drive, listens, host):
    projector = await run(PJLinkSimulator(state="on", host=listens, port=0))
    projector.host = host
    assert await ask(drive(projector), "POWR") == ON


@pytest.mark.parametrize(
    "step", [ENDLESS, "1" * 5000, b"\r\n" * 3000], ids=["endless", "long", "empty"]
)
async def test_an_oversized_reply_is_cut_off(pair, step):
    projector, driver = await pair()
    projector.script("POWR", step)
    with pytest.raises(errors.Garbled, match="longer than 4096"):
        await ask(driver, "POWR")
    assert await ask(driver, "POWR") == ON


async def test_noise_in_place_of_a_reply_is_garbled(pair):
    projector, driver = await pair()
    projector.script("POWR", b"what?\r", b"what?\r%1POWR=1\r")
    with pytest.raises(errors.Garbled):
        await ask(driver, "POWR")
    assert await ask(driver, "POWR") == ON


async def test_a_late_reply_does_not_answer_the_next_question(pair):
    projector, driver = await pair()
    projector.script("INPT", late(5))
    with pytest.raises(errors.NoReply):
        await ask(driver, "INPT")
    projector.input, projector.delay = "32", 1
    assert await ask(driver, "INPT") == {"input": "32"}


@pytest.mark.parametrize("step", [NO_REPLY, ACT_AND_CLOSE])
@pytest.mark.parametrize(
    "send",
    [
        lambda driver: driver.trigger("volume_up"),
        lambda driver: driver.send_raw("%2SVOL 1"),
        lambda driver: driver.write("input", "31"),
    ],
)
async def test_a_command_whose_reply_is_lost_is_not_repeated(pair, step, send):
    projector, driver = await pair()
    await driver.probe()
    projector.script("SVOL", step)
    projector.script("INPT", step)
    with pytest.raises(errors.NoReply):
        await send(driver)
    assert len(sets(projector)) == 1


async def test_a_command_has_its_own_connection_until_reuse_is_proven(pair):
    projector, driver = await pair()
    await ask(driver, "POWR")
    await driver.write("video_mute", True)
    assert projector.connections == 2
    await ask(driver, "AVMT")
    await driver.write("video_mute", False)
    assert projector.connections == 2


async def test_proven_reuse_is_given_up_only_after_three_failures_in_a_row(pair):
    projector, driver = await pair(max_connections=1)
    await driver.probe()
    for fails in (True, True, False, True, True, True):
        assert driver.profile.memory["connection"] == "kept"
        projector.script("POWR", *[CLOSE] * fails)
        assert await ask(driver, "POWR") == ON
    before = projector.connections
    await ask(driver, "POWR")
    assert projector.connections == before + 1
