"""Panasonic, for the tests of all protocols."""

from functools import partial

from custom_components.projector_control.projector.errors import BadValue
from custom_components.projector_control.projector.panasonic import codec
from tests.faults.fuzz_target import FuzzTarget
from tests.faults.machine_benches import TOGGLE, Bench
from tests.simulator.panasonic import PanasonicSimulator

SIMULATOR = PanasonicSimulator
BAUD_RATE = 9600
RAW_COMMAND = "QPW"
DEMO = ("Auditorium", "Auditorium", {"profile": "RQ35K", "state": "on"})
SOAK = (("tcp", {"profile": "RQ35K"}), ("serial", {"profile": "RZ570"}))
LEARNS = ("projector", "input")

_QUERIES = {"input": "QIN", "video_mute": "QSH", "picture_mode": "QPM", "contrast": "QVR"}
_MODES = {"standard": "STD", "dynamic": "DYN", "cinema": "CIN"}


class Panasonic(Bench):
    protocol = "panasonic"
    profiles = ("RQ35K", "RZ570", "DZ13KE")
    settings = {
        "input": ("HD1", "HD2", "DL1"),
        "video_mute": TOGGLE,
        "picture_mode": tuple(_MODES),
    }
    steps = (("trigger", "remote", "menu"), ("send_raw", "OCU"))
    username, password = "admin1", "lecture"
    baud_rate = BAUD_RATE
    step_pattern, command_pattern = rb"OMN|OCU", rb"PON|POF|IIS:|OSH|VPM:|VCN:"

    def make(self, profile, **power):
        return PanasonicSimulator(profile, password=self.password, **power)

    async def read_request(self, reader):
        return await reader.readuntil(b"\x03" if self.serial else b"\r")

    def __getitem__(self, key):
        code = self.simulator.device.values[_QUERIES[key]]
        if key == "picture_mode":
            return next(mode for mode in _MODES if _MODES[mode] == code)
        return {"input": str, "video_mute": "1".__eq__, "contrast": int}[key](code)

    def __setitem__(self, key, value):
        form = {"video_mute": "d", "contrast": "03d"}.get(key, "")
        self.simulator.device.values[_QUERIES[key]] = format(_MODES.get(value, value), form)


LINKS = {"panasonic_tcp": (Panasonic, False), "panasonic_serial": (Panasonic, True)}


def models():
    make = partial(PanasonicSimulator, state="on", serial="SW0101234", mac="02:00:00:00:00:01")
    fleet = (
        make(),
        make("VZ580", password="secret"),
        make("DZ21KE", password="secret", auth="sha256"),
    )
    for simulator in fleet:
        simulator.nonce = "23181e1e"
    fleet[0].device.values["ERRS2"] = "H001"
    return fleet


def truth(simulator):
    values = simulator.device.values
    return {"video_mute": "on" if values["QSH"] == "1" else "off"}


def _frames(data, split=lambda data: [data]):
    """Judge each frame on a serial line as the reply to each kind of request."""
    buffer, found = bytearray(), []
    requests = [codec.Request(text) for text in ("QPW", "QAV", "QVX:LOPI2", "OSH:1")]
    for piece in split(data):
        buffer += piece
        while (reply := codec.take_frame(buffer)) is not None:
            found.append((reply, codec.parse_error(reply), [r.owns(reply) for r in requests]))
    return found or None


def _typed(data):
    """Take what a user gives to `send_command`. Whatever is accepted is exactly one command."""
    try:
        request = codec.Request(codec.parse_command(data.decode(errors="replace")))
    except BadValue:
        return BadValue
    frame = codec.encode_frame("", request)
    assert frame[1:-1].isascii() and frame[1:-1].decode().isprintable(), frame
    return frame


TARGETS = {
    "panasonic-serial": FuzzTarget(
        _frames,
        lambda: [b"\x02001\x03", b"\x02ER401\x03", b"\x02LOPI2=+00500\x03\x02OSH:1\x03"],
        stream=True,
    ),
    "panasonic-command": FuzzTarget(_typed, lambda: [b"QPW", b"00IIS:HD1", b"VXX:LOPI2=+00500"]),
}
