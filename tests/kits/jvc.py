"""JVC in the tests of all protocols."""

from custom_components.projector_control.projector.errors import BadValue
from custom_components.projector_control.projector.jvc import codec
from tests.faults.fuzz_target import FuzzTarget
from tests.faults.machine_benches import Bench
from tests.simulator.jvc import JvcSimulator

SIMULATOR = JvcSimulator
BAUD_RATE = 19200
RAW_COMMAND = "?PW"
SOAK = (
    ("tcp", {"profile": "nz900", "password": "cinema2024"}),
    ("serial", {"profile": "nx7"}),
    ("bridge", {"profile": "nz7"}),
)
DEMO = ("Home cinema", "Home cinema", {"profile": "nz900", "state": "on"})

_CODES = {"input": "IP", "picture_mode": "PMPM"}
_DATA = {
    "input": {"6": "6", "7": "7"},
    "picture_mode": {"cinema": "01", "natural": "03", "user1": "0C"},
}


def _value(simulator, key):
    data = simulator.values[_CODES[key]]
    return next((value for value, known in _DATA[key].items() if known == data), data)


class Jvc(Bench):
    protocol = "jvc"
    profiles = ("nx7", "nz900", "mute_standby")
    settings = {"input": ("6", "7"), "picture_mode": ("cinema", "natural", "user1")}
    steps = (("trigger", "remote", "menu"), ("send_raw", "!RC7301"))
    password = "cinema2024"
    baud_rate = BAUD_RATE
    step_pattern, command_pattern = rb"^!..RC", rb"^!"

    def make(self, profile, **power):
        return JvcSimulator(profile, password=self.password, **power)

    async def read_request(self, reader):
        first = await reader.readexactly(1)
        # The handshake has no terminator.
        return first + await (reader.read(4096) if first == b"P" else reader.readuntil(b"\n"))

    def __getitem__(self, key):
        return _value(self.simulator, key)

    def __setitem__(self, key, value):
        self.simulator.values[_CODES[key]] = _DATA[key][value]


LINKS = {"jvc_tcp": (Jvc, False), "jvc_serial": (Jvc, True)}


def models():
    who = {"state": "on", "mac": "02:00:00:00:00:01"}
    return [
        JvcSimulator("nz900", password="secret", **who),
        JvcSimulator("nz7", password="secret", **who),
        JvcSimulator("nz500", **who),
    ]


def truth(simulator):
    mode = _value(simulator, "picture_mode")
    return {"picture_mode": mode} if mode in _DATA["picture_mode"] else {}


def _typed(data):
    """Take what a user gives to `send_command`. Whatever is accepted is exactly one frame."""
    try:
        frame = codec.parse_typed(data.decode(errors="replace"))[0].encode()
    except BadValue:
        return BadValue
    assert frame.index(b"\n") == len(frame) - 1, frame
    return frame


TARGETS = {"jvc-command": FuzzTarget(_typed, lambda: [b"?PW", b"!PMPM0B", b"3F 89 01 4D 44 0A"])}
