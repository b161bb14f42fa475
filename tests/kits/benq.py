"""BenQ in the tests of all protocols."""

from tests.faults.machine_benches import TOGGLE, Bench
from tests.simulator.benq import BenqSimulator

SIMULATOR = BenqSimulator
BAUD_RATE = 115200
RAW_COMMAND = "*pow=?#"
SOAK = (("tcp", {"profile": "w4000i"}), ("serial", {"profile": "w1070"}), ("bridge", {}))
DEMO = ("Games room", "Games room", {"profile": "x3100i"})

_WORDS = {"input": "sour", "video_mute": "blank", "audio_mute": "mute", "freeze": "freeze"}
_WORDS |= {"picture_mode": "appmod", "contrast": "con", "brightness": "bri"}
_TOKENS = {True: "on", False: "off", "cinema": "cine"}
_VALUES = {token: value for value, token in _TOKENS.items()}


def _value(simulator, key):
    token = simulator.values[_WORDS[key]]
    return _VALUES.get(token, token)


class Benq(Bench):
    protocol = "benq"
    profiles = ("generic", "x3000i", "tk810", "blocks_while_changing")
    settings = {
        "input": ("hdmi", "hdmi2"),
        "video_mute": TOGGLE,
        "picture_mode": ("bright", "cinema", "game"),
        "contrast": (20, 80),
    }
    steps = (("trigger", "remote", "up"), ("send_raw", "*enter#"))
    seldom_read = ("contrast",)
    shows = {"standby": "standby", "warming": "on", "on": "on", "cooling": "standby"}
    baud_rate = BAUD_RATE
    step_pattern, command_pattern = rb"\*\w+#", rb"=[^?]"

    def make(self, profile, **power):
        return BenqSimulator(profile, port=0, **power)

    async def read_request(self, reader):
        return await reader.readuntil(b"#\r")

    def __getitem__(self, key):
        return _value(self.simulator, key)

    def __setitem__(self, key, value):
        self.simulator.values[_WORDS[key]] = _TOKENS.get(value, value)


LINKS = {"benq_tcp": (Benq, False), "benq_serial": (Benq, True)}


def models():
    profiles = ("generic", "w700", "w4000i")
    return [BenqSimulator(name, state="on", mac="02:00:00:00:00:01") for name in profiles]


def truth(simulator):
    keys = ("video_mute", "audio_mute", "freeze", "brightness", "contrast")
    return {key: _value(simulator, key) for key in keys}
