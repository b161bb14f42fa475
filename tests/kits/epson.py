"""Epson in the tests of all protocols."""

from contextlib import suppress
import json

import aiohttp

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.epson import codec, hello, web_codec
from custom_components.projector_control.projector.errors import BadValue, ProjectorError
from tests.faults.fuzz_target import FuzzTarget
from tests.faults.machine_benches import TOGGLE, Bench
from tests.simulator.epson import MAGIC, EpsonSimulator

SIMULATOR = EpsonSimulator
BAUD_RATE = 9600
RAW_COMMAND = "LAMP?"
SOAK = (
    ("tcp", {"password": "soak-secret"}),
    ("tcp", {"profile": "business"}),
    ("tcp", {"profile": "web_api", "password": "soak-secret"}),
    ("serial", {"profile": "classroom"}),
    ("bridge", {"profile": "HC3700"}),
)
DEMO = ("Screening room", "Media room", {"profile": "generic", "name": "Screening room"})

_MODES = {"dynamic": "06", "cinema": "15", "natural": "07"}


class Epson(Bench):
    protocol = "epson"
    profiles = ("generic", "business", "late_colon")
    settings = {
        "input": ("30", "A0"),
        "video_mute": TOGGLE,
        "picture_mode": tuple(_MODES),
        "contrast": (52, 208),
    }
    steps = (("trigger", "remote", "menu"), ("trigger", "volume_up"), ("send_raw", "KEY 58"))
    seldom_read = ("picture_mode", "contrast")
    # The connection stays open, for the projector's events.
    hangs_up = False
    password = "monitor"
    baud_rate = BAUD_RATE
    step_pattern, command_pattern = rb"^(KEY |VOL INC)", rb"^[A-Z]+ "

    def make(self, profile, **power):
        return EpsonSimulator(profile, password=self.password, **power)

    async def read_request(self, reader):
        start = await reader.readexactly(1)
        if start == b"E":
            start += await reader.readexactly(1)
        if start != MAGIC[:2]:
            return start if start == b"\r" else start + await reader.readuntil(b"\r")
        head = start + await reader.readexactly(14)
        return head + await reader.readexactly(18 * head[-1])

    def __getitem__(self, key):
        simulator = self.simulator
        return {
            "input": simulator["SOURCE"],
            "video_mute": simulator["MUTE"] == "ON",
            "picture_mode": next(m for m in _MODES if _MODES[m] == simulator["CMODE"]),
            "contrast": int(simulator["CONTRAST"]),
        }[key]

    def __setitem__(self, key, value):
        name = {"input": "SOURCE", "video_mute": "MUTE", "picture_mode": "CMODE"}.get(key)
        text = ("OFF", "ON")[value] if key == "video_mute" else _MODES.get(value, str(value))
        self.simulator[name or "CONTRAST"] = text


class Web(Epson):
    profiles = ("web_api", "web_cgi")
    hangs_up = True
    # A request without its login is only challenged.
    step_pattern = rb"(?s)(KEY[+=]|VOL[+=]INC).*Authorization"
    command_pattern = rb"directsend|cmd=\w+\+"

    def make(self, profile, **power):
        return EpsonSimulator(profile, password=self.password, port=0, **power)

    async def aim(self, stack):
        session = await stack.enter_async_context(aiohttp.ClientSession())
        host, port = self.simulator.host, self.simulator.port
        return Target(host, port, self.password, http_session=lambda: session)

    async def read_request(self, reader):
        return await reader.readuntil(b"\r\n\r\n")


LINKS = {"epson_tcp": (Epson, False), "epson_serial": (Epson, True), "epson_web": (Web, False)}


def models():
    fleet = [
        EpsonSimulator(profile, state="on", serial="X37M7900428", password=password)
        for profile, password in (("generic", "secret"), ("classroom", None), ("HC1080", None))
    ]
    fleet[0]["ERR"] = "04"
    return fleet


def truth(simulator):
    shown = {"video_mute": simulator["MUTE"] == "ON", "audio_mute": simulator["MUTE"] == "ON"}
    return shown | {"contrast": int(simulator["CONTRAST"])}


def _web(data):
    """Take a byte for the dialect and the request, two of HTTP status, and a body."""
    choice = int.from_bytes(data[:1])
    dialect = list(web_codec.Dialect)[choice & 1]
    request = codec.Request("SOURCE 30") if choice & 2 else codec.ASK_POWER
    try:
        reply = web_codec.decode(dialect, request, int.from_bytes(data[1:3]) % 1000, data[3:])
    except ProjectorError as error:
        return type(error)
    return reply.text.encode()


def _web_samples():
    feature = {"name": "esc/vp21", "query": "PWR?", "reply": "04", "error": False}
    wrapped = json.dumps({"projector": {"feature": feature}}).encode()
    return [b"\0\0\xc8PWR=01", b"\0\0\xc801", b"\1\0\xc8" + wrapped, b"\2\0\xc8ERR", b"\3\0\xc8"]


def _hello(data):
    if found := hello.decode_reply(data):
        (found.name or "").encode()
    return found


def _typed(data):
    with suppress(BadValue):
        line = codec.parse_command(data.decode(errors="replace")).encode()
        assert line[:-1].decode("ascii").isprintable(), line
        return line
    return BadValue


TARGETS = {
    "epson-web": FuzzTarget(_web, _web_samples),
    "epson-hello": FuzzTarget(
        _hello, lambda: [MAGIC + b"\x10\1\0\0\x20\1\3\1" + b"Hall".ljust(16, b"\0")]
    ),
    "epson-command": FuzzTarget(_typed, lambda: [b"PWR?", b"POPMEM 02 01", b"KEY 3C"]),
}
