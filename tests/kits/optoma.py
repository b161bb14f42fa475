"""Optoma in the tests of all protocols."""

from tests.faults.machine_benches import TOGGLE, Bench
from tests.simulator.optoma import OptomaSimulator

SIMULATOR = OptomaSimulator
BAUD_RATE = 9600
RAW_COMMAND = "~00124 1"
SOAK = (("tcp", {"profile": "uhd60"}), ("serial", {"profile": "uhd35"}), ("bridge", {}))
LEARNS = ("brightness", "contrast")
DEMO = ("Living room", "Living room", {"profile": "uhz68lv"})


class Optoma(Bench):
    protocol = "optoma"
    profiles = ("generic", "uhd60", "uhd35", "no_events")
    settings = {
        "input": ("hdmi1", "hdmi2", "vga1"),
        "video_mute": TOGGLE,
        "picture_mode": ("cinema", "vivid", "game"),
        "contrast": (20, 40),
    }
    steps = (("trigger", "remote", "up"), ("send_raw", "140 12"))
    seldom_read = ("contrast",)
    shows = {"standby": "standby", "warming": "on", "on": "on", "cooling": "standby"}
    hangs_up = False
    baud_rate = BAUD_RATE
    step_pattern, command_pattern = rb"^~\d\d140 ", rb"^~\d{4} "

    def make(self, profile, **power):
        return OptomaSimulator(profile, port=0, **power)

    async def read_request(self, reader):
        return await reader.readuntil(b"\r")


LINKS = {"optoma_tcp": (Optoma, False), "optoma_serial": (Optoma, True)}


def models():
    who = {"serial": "Q8EJ850AAAAAC0001", "mac": "02:00:00:00:00:01"}
    return [OptomaSimulator(name, state="on", **who) for name in ("uhz68lv", "uhd51a", "hd75")]


def truth(simulator):
    keys = ("video_mute", "audio_mute", "brightness", "contrast")
    return {key: getattr(simulator, key) for key in keys}
