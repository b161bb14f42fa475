"""What the commands print, and how they fail."""

import asyncio
from ipaddress import ip_network
import json
from pathlib import Path
import subprocess
import sys

import ifaddr
import pytest

from custom_components.projector_control.cli import connect
from tests.projector.test_detect import Stranger
from tests.simulator.base import free_address
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.serial_line import SerialLine
from tests.simulator.sony import AdcpSimulator


def sets(projector):
    return [request for request in projector.requests if "?" not in request]


async def test_status_is_a_table_and_one_failure_costs_only_its_row(cli, run):
    hall = await run(PJLinkSimulator(name="講堂", state="on", lamps=[1234]))
    lab = await run(PJLinkSimulator(name="Laboratory"))
    result = await cli("status", hall.host, absent := free_address(), lab.host, f" {lab.host}")
    header, first, second = result.out.splitlines()
    assert header.split()[:5] == ["TARGET", "NAME", "MODEL", "PROTOCOL", "POWER"]
    assert {hall.host, "講堂", "on", "1234"} < set(first.split())
    assert {lab.host, "Laboratory", "standby"} < set(second.split())
    assert first.index("pjlink") + 2 == second.index("pjlink") == header.index("PROTOCOL")
    assert result.error.startswith(f"projector-control: {absent}: cannot be reached: port")
    assert sets(hall) == sets(lab) == []


async def test_status_lists_each_key_with_what_it_takes(cli, run):
    sony = await run(AdcpSimulator(state="on", password=None))
    lines = [
        " ".join(line.split()) for line in (await cli("status", sony.host, "--all")).out.split("\n")
    ]
    assert f"contrast {sony['contrast']} 0 to 100" in lines
    assert "video_mute off on, off" in lines


@pytest.mark.parametrize("flags", [(), ("--json",), ("--all",)])
async def test_a_projectors_text_cannot_steer_the_terminal(cli, run, flags):
    evil = "\x1b]0;x\x07\x9b2J\u202eHall"
    projector = await run(PJLinkSimulator(name=evil, inputs={"31": evil}, state="on"))
    result = await cli("status", projector.host, "\x1b[2J", *flags)
    assert "Hall" in result.out
    assert (result.out + result.err).replace("\n", "").isprintable()


async def test_on_and_off_wait_for_the_end_of_the_change(cli, run):
    projector = await run(PJLinkSimulator(state="on", cool_down=90, warm_up=60))
    projector.power.turn_off()
    assert (await cli("on", projector.host)).out == f"{projector.host}: on\n"
    assert projector.power.state == "on"
    assert (await cli("set", projector.host, "Power", "OFF")).status == 0
    assert projector.power.state == "standby"


async def test_set_waits_through_warm_up_and_takes_a_name_in_any_form(cli, run):
    projector = await run(PJLinkSimulator(warm_up=60))
    projector.power.turn_on()
    result = await cli("set", projector.host, "source", "hdmi", "2")
    assert (result.out, projector.input) == (f"{projector.host}: input HDMI 2\n", "32")


async def test_set_sends_a_step_or_a_key_once(cli, run):
    projector = await run(PJLinkSimulator(state="on"))
    assert (await cli("set", projector.host, "volume-up")).status == 0
    assert sets(projector) == ["%2SVOL 1"]
    sony = await run(AdcpSimulator(state="on", password=None))
    assert (await cli("set", sony.host, "remote", "Menu")).status == 0
    assert sets(sony).count('key "menu"') == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("contrast", "900"), "not from 0 to 100"),
        (("contrast", "nan"), "nan is not a number from 0 to 100"),
        (("contrast",), "contrast needs a value: 0 to 100"),
        (("contrst", "5"), "did you mean contrast?"),
        (("shutter", "on"), "no setting shutter; it has power"),
        (("light_hours", "0"), "light_hours cannot be set"),
        (("video_mute", "maybe"), "maybe is neither on nor off"),
        (("input", "SCART 9"), "SCART 9 is not one of"),
    ],
)
async def test_a_bad_key_or_value_is_named(cli, run, words, cause):
    sony = await run(AdcpSimulator(state="on", password=None))
    assert cause in (await cli("set", sony.host, *words)).error


async def test_set_never_switches_a_projector_on(cli, run):
    projector = await run(PJLinkSimulator())
    for words in (("input", "31"), ("picture_mode", "cinema")):
        assert "switch it on first" in (await cli("set", projector.host, *words)).error
    assert projector.power.state == "standby"


async def test_a_command_that_is_accepted_and_ignored_fails(cli, run):
    projector = await run(PJLinkSimulator(state="on"))
    projector.script("INPT 32", *["OK"] * 100)
    assert "not carried out" in (await cli("set", projector.host, "input", "HDMI 2")).error


async def test_a_wait_ends_at_its_timeout_or_when_the_projector_goes(cli, run, clock):
    projector = await run(PJLinkSimulator(warm_up=100))
    result = await cli("on", projector.host, "--timeout", 5)
    assert result.error.endswith("not so after 5 s; its power state is warming_up")
    task = asyncio.create_task(cli("on", projector.host))
    await clock.advance(10)
    await projector.unplug()
    assert projector.host in (await task).error


@pytest.mark.parametrize("flags", [(), ("--json",)])
async def test_watch_prints_only_what_changes(cli, run, clock, capsys, flags):
    projector = await run(PJLinkSimulator(state="on"))
    task = asyncio.create_task(cli("watch", projector.host, *flags))
    await clock.advance(10)
    assert "power" in capsys.readouterr().out
    projector.input = "32"
    await clock.advance(10)
    (line,) = capsys.readouterr().out.splitlines()
    assert line.endswith('"input": "HDMI 2"}' if flags else "  input  HDMI 2")
    await projector.unplug()
    await clock.advance(90)
    assert "unreachable" in capsys.readouterr().out
    task.cancel()
    await asyncio.wait([task])


async def test_a_report_is_printed_when_nothing_is_recognised(cli, run):
    stranger = await run(Stranger(port=4352, greeting=b"SSH-2.0-OpenSSH_9.2\r\n"))
    result = await cli("report", stranger.host)
    assert result.status == 0 and json.loads(result.out)
    assert "OpenSSH" in result.out and stranger.host not in result.out
    assert "not a host name" in (await cli("report", "two words")).error


async def test_the_password_comes_from_the_environment_or_one_prompt(cli, run, monkeypatch):
    hosts = [(await run(PJLinkSimulator(password="secret"))).host for _ in range(2)]
    assert (await cli("status", hosts[0])).error.endswith("set PROJECTOR_PASSWORD")
    assert (await cli("on", hosts[0], password="secret ")).error.endswith("ends with a space")
    typed = ["secret"]
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    monkeypatch.setattr(connect.getpass, "getpass", typed.pop)
    assert len((await cli("status", *hosts, "--json")).objects) == 2


async def test_a_richer_protocol_that_is_locked_is_mentioned(cli, run):
    sony = await run(AdcpSimulator(password="Projector"))
    await run(PJLinkSimulator(host=sony.host))
    result = await cli("status", sony.host)
    assert result.status == 0 and "ADCP would give more" in result.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "required: COMMAND"),
        (("on", "127.0.0.1", "--password=hunter2"), "never an argument"),
        (("on", "127.0.0.1", "-p", "hunter2"), "never an argument"),
        (("on", "127.0.0.1", "--protocol", "telepathy"), "invalid choice"),
        (("on", "127.0.0.1", "--timeout", "nan"), "nan is not a number of 1 or more"),
        (("on", "127.0.0.1", "--baud-rate", "fast"), "fast is not a number from 50"),
        (("on", "127.0.0.1", "--baud-rate", "9600"), "is for a serial line"),
        (("on", "127.0.0.1", "--protocol", "PJLink", "--control-id", "3"), "takes no control ID"),
        (("on", "127.0.0.1", "--protocol", "nec", "--control-id", "999"), "a control ID from"),
        (("on", "127.0.0.1", "--protocol", "nec", "--family", "x"), "takes no family"),
        (("on", "http://admin:hunter2@bad host/"), "not a host name"),
        (("on", "/dev/no-such-port"), "the serial port does not exist"),
        (("on", "/dev/no-such-port", "--protocol", "pjlink"), "not spoken on a serial line"),
        (("on", "socket://127.0.0.1:1?key=hunter2"), "cannot be opened"),
        (("find", "127.0.0.0/8"), "more than 1024 addresses"),
    ],
)
async def test_a_mistake_is_one_line_that_names_it(cli, arguments, cause):
    error = (await cli(*arguments)).error
    assert cause in error and "hunter2" not in error


async def test_a_serial_line_takes_its_rate_and_shows_progress(cli, run, monkeypatch):
    line = await run(SerialLine(NecSimulator().serve, 4800))
    assert "does not answer" in (await cli("status", line.path, "--baud-rate", 9600)).error
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    result = await cli("status", line.path, "--protocol", "nec")
    assert result.status == 0 and "#]" not in result.err and "[######" in result.err


async def test_a_scan_lists_only_projectors_and_sends_no_password(cli, run):
    # The last addresses of a block are never given to a simulator.
    subnet = ip_network(free_address().rpartition(".")[0] + ".252/30")
    assert "no projector answers in" in (await cli("find", subnet)).error
    first, second = map(str, subnet.hosts())
    locked = await run(PJLinkSimulator(host=first, password="secret"))
    stranger = await run(Stranger(host=second, port=4352, greeting=b"220 mail\r\n"))
    result = await cli("find", subnet, password="typo")
    assert [line.split()[0] for line in result.out.splitlines()] == ["HOST", first]
    assert "needs a password" in result.out and locked.failed_logins == 0
    await stranger.stop()
    await run(NecSimulator(host=second))
    assert [o["protocol"] for o in (await cli("find", subnet, "--json")).objects] == [None, "nec"]


async def test_a_search_waits_for_the_slowest_answer(cli, run, monkeypatch):
    loopback = ifaddr.Adapter("lo", "lo", [ifaddr.IP("127.0.0.1", 8, "lo")], index=1)
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: [loopback])
    projector = await run(PJLinkSimulator(name="Hall", udp=True, search_delay=9.9))
    found = {o["host"]: o for o in (await cli("find", "--json")).objects}
    assert (found[projector.host]["name"], found[projector.host]["mac"]) == ("Hall", projector.mac)


def test_the_launcher_needs_no_home_assistant():
    script = (
        "import sys; sys.modules['homeassistant'] = None; sys.path.insert(0, '.');"
        "from scripts.lib.package_cli import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", script, "status", "--list", "-"]
    root = Path(__file__).parents[2]
    done = subprocess.run(command, cwd=root, input=b"", capture_output=True, check=False)
    assert done.stderr == b"projector-control: standard input: the list names no projector\n"
