"""Sony's SDCP in the tests of all protocols."""

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.errors import BadValue
from custom_components.projector_control.projector.sony_sdcp import codec
from tests.faults.fuzz_target import FuzzTarget
from tests.faults.machine_benches import TOGGLE, Bench
from tests.simulator.sdcp import SdcpSimulator, serial_frame
from tests.simulator.sdcp_profiles import BRIGHTNESS, CONTRAST, INPUT, MUTE, PRESET

SIMULATOR = SdcpSimulator
BAUD_RATE = 38400
TARGET = Target(host="projector.invalid")
RAW_COMMAND = "get 0102"
SOAK = (("tcp", {"profile": "vw760es", "password": "Hall"}), ("serial", {"profile": "hw45es"}))
DEMO = ("Den", "Screening room", {"profile": "vw760es"})

_ITEMS = {"input": INPUT, "video_mute": MUTE, "picture_mode": PRESET, "contrast": CONTRAST}
_ITEMS |= {"brightness": BRIGHTNESS}
_NUMBERS = {"cinema_film1": 0, "reference": 2, "game": 5}
_KEY_PAGES = (0x17, 0x19, 0x1B)


def _value(simulator, key):
    number = simulator.values[_ITEMS[key]]
    if key == "picture_mode":
        return next(mode for mode in _NUMBERS if _NUMBERS[mode] == number)
    return {"input": str, "video_mute": bool}.get(key, int)(number)


def _item_set(request):
    """Return the item that a request of either link sets, or None for a get."""
    kind, item = (request[3], request[1:3]) if request[0] == 0xA9 else (request[6], request[7:9])
    return None if kind else int.from_bytes(item)


class Sdcp(Bench):
    protocol = "sony_sdcp"
    profiles = ("vw760es", "vw270es", "drops_untimely_power")
    settings = {
        "input": ("2", "3"),
        "video_mute": TOGGLE,
        "picture_mode": tuple(_NUMBERS),
        "contrast": (20, 80),
    }
    steps = (("trigger", "remote", "menu"), ("send_raw", "set 1735 0"))
    seldom_read = ("contrast",)
    password = "Hall"
    baud_rate = BAUD_RATE

    def make(self, profile, **power):
        return SdcpSimulator(profile, password=self.password, **power)

    async def read_request(self, reader):
        request = await reader.readexactly(1)
        if not self.serial and request == b"\x02":
            request += await reader.readexactly(9)
            request += await reader.readexactly(request[9])
        elif self.serial and request == b"\xa9":
            request += await reader.readexactly(7)
        else:  # Another protocol's probe.
            return request + await reader.read(4096)
        self.answers = (_item_set(request) or 0) >> 8 not in _KEY_PAGES
        return request

    def is_step(self, request):
        return self.is_command(request) and _item_set(request) in (0x1729, 0x1735)

    def is_command(self, request):
        is_ours = request[:2] == b"\x02\x0a" or (request[0], len(request)) == (0xA9, 8)
        return is_ours and _item_set(request) is not None

    def __getitem__(self, key):
        return _value(self.simulator, key)

    def __setitem__(self, key, value):
        self.simulator.values[_ITEMS[key]] = int(_NUMBERS.get(value, value))


class SdcpOfNoFamily(Sdcp):
    """A serial line tells no model, so without the option there is only power and keys."""

    profiles = ("hw45es", "vw85")
    settings = {}


LINKS = {"sdcp_tcp": (Sdcp, False), "sdcp_serial": (SdcpOfNoFamily, True)}


def models():
    who = {"state": "on", "serial": "5000001", "mac": "02:00:00:00:00:01"}
    fleet = [SdcpSimulator(name, **who) for name in ("vw760es", "vw1000es", "vw85")]
    fleet[0].values |= {0x0101: 0x42, 0x0125: 0x20}
    return fleet


def truth(simulator):
    return {key: _value(simulator, key) for key in ("video_mute", "brightness", "contrast")}


def _frames(data, split=lambda data: [data]):
    """Take what comes on a serial line as the replies to a get, and then as those to a set."""
    found = []
    for request in (codec.Request(0x0102), codec.Request(0x0001, 2)):
        buffer = bytearray()
        for piece in split(data):
            buffer += piece
            while reply := codec.take_serial(buffer, request):
                found.append(codec.describe(reply))
    return found or None


def _typed(data):
    """Take what a user gives to `send_command`. Whatever is accepted fits one frame."""
    try:
        request = codec.parse_typed(data.decode(errors="replace"))
    except BadValue:
        return BadValue
    frame = codec.encode_serial(request)
    assert len(frame) == 8, frame
    return frame


def _serial_samples():
    value, done, refused = serial_frame(0x0102, 2, 3), serial_frame(0, 3), serial_frame(0x010A, 3)
    return [value, done, refused, done + value + refused]


TARGETS = {
    "sony_sdcp-serial": FuzzTarget(_frames, _serial_samples, stream=True),
    "sony_sdcp-command": FuzzTarget(_typed, lambda: [b"get 0102", b"set 0001 0002"]),
}
