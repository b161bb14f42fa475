"""Each protocol's simulator, behind one interface for the state machine."""

import re

import aiohttp

from custom_components.projector_control.projector.driver import Target
from tests.simulator import nec
from tests.simulator.crestron import CrestronSimulator
from tests.simulator.nec_device import number_of
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.serial_line import SerialLine
from tests.simulator.snmp import SnmpSimulator
from tests.simulator.sony import AdcpSimulator
from tests.simulator.sony_api import ApiSimulator

from .machine_wire import Wire

TOGGLE = (True, False)


class Bench:
    """A simulator with a `Wire` in front of it. A subclass makes it, and speaks its dialect."""

    protocol: str
    # The simulator's profiles to choose from.
    profiles = (None,)
    # The values to ask for, by key.
    settings = {}
    # Calls of the controller that must reach the wire at most once.
    steps = ()
    # Settings that a change of input resets.
    reset_by_input = ()
    # Settings that are read only every ten minutes.
    seldom_read = ()
    # What the projector's word for each power state means.
    shows = {"standby": "standby", "warming": "warming_up", "on": "on", "cooling": "cooling_down"}
    # Whether each request has one reply.
    answers = True
    hangs_up = True
    password = username = None
    baud_rate = 38400
    step_pattern = command_pattern = rb"(?!)"

    def __init__(self, serial, object_to):
        self.serial = serial
        self.wire = Wire(self, object_to)

    async def start(self, stack, profile, **power):
        self.simulator = self.socket = simulator = self.make(profile, **power)
        if self.serial:
            serve = getattr(simulator, "serve_serial", simulator.serve)
            self.socket = SerialLine(self.wire.before_stream(serve, serial=True), self.baud_rate)
            stack.callback(simulator.power.cancel)
        else:
            self.attach()
        await stack.enter_async_context(self.socket)
        self.target = await self.aim(stack)

    def attach(self):
        self.simulator.serve = self.wire.before_stream(self.simulator.serve)

    async def aim(self, _stack):
        if self.serial:
            return Target(device=self.socket.path, baud_rate=self.baud_rate)
        host, port = self.simulator.host, self.simulator.port
        return Target(host, port, self.password, username=self.username)

    def is_step(self, request):
        return bool(re.search(self.step_pattern, request))

    def is_command(self, request):
        return self.is_step(request) or bool(re.search(self.command_pattern, request))

    def __getitem__(self, key):
        return getattr(self.simulator, key)

    def __setitem__(self, key, value):
        setattr(self.simulator, key, value)


class PJLink(Bench):
    protocol = "pjlink"
    profiles = (
        *("class2", "errors_around_power", "silent_around_power", "awol_one_command"),
        *("ignores_on_after_cooling", "err1_in_standby"),
    )
    settings = {"input": ("31", "32", "11"), "video_mute": TOGGLE, "audio_mute": TOGGLE}
    steps = (("trigger", "volume_up"), ("send_raw", "SVOL 0"))
    password = "lecture"
    step_pattern, command_pattern = rb"SVOL", rb"%.{5} [^?]"

    def make(self, profile, **power):
        return PJLinkSimulator(profile, password=self.password, **power)

    async def read_request(self, reader):
        return await reader.readuntil(b"\r")


class Nec(Bench):
    protocol = "nec"
    profiles = ("PA803UL", "PX602UL")
    settings = {"input": ("A1", "A6", "01"), "video_mute": TOGGLE, "freeze": TOGGLE}
    steps = (
        ("trigger", "remote", "menu"),
        ("drive_lens", "zoom", 1, 3),
        ("send_raw", "02 0F 00 00 02 06 00"),
    )
    reset_by_input = ("video_mute",)
    read_request = staticmethod(nec.read_request)

    def make(self, profile, **power):
        return nec.NecSimulator(profile, **power)

    def is_step(self, request):
        # A lens drive whose last parameter is 0 is a stop, which may be repeated.
        return number_of(request) == "050" or (number_of(request) == "053" and request[-2] != 0)

    def is_command(self, request):
        return request[0] in (1, 2) and number_of(request) not in ("053-1", "053-7")

    def __getitem__(self, key):
        value = getattr(self.simulator.device, key.replace("video", "picture"))
        return f"{value:02X}" if key == "input" else value

    def __setitem__(self, key, value):
        value = int(value, 16) if key == "input" else value
        setattr(self.simulator.device, key.replace("video", "picture"), value)


class Adcp(Bench):
    protocol = "sony_adcp"
    profiles = ("VPL-FHZ65", "VPL-XW5100")
    settings = {"input": ("hdmi1", "hdmi2"), "video_mute": TOGGLE, "contrast": (20, 80)}
    steps = (("trigger", "remote", "menu"), ("send_raw", 'key "up"'))
    seldom_read = ("contrast",)
    password = "Projector"
    step_pattern, command_pattern = rb'^key "', rb"^\w+ [^?-]"

    def make(self, profile, **power):
        simulator = AdcpSimulator(profile, password=self.password, **power)
        simulator.menu["input"] = ["hdmi1", "hdmi2"]
        return simulator

    async def read_request(self, reader):
        return await reader.readuntil(b"\r\n")

    def __getitem__(self, key):
        return self.simulator["blank"] == "on" if key == "video_mute" else self.simulator[key]

    def __setitem__(self, key, value):
        if key == "video_mute":
            key, value = "blank", "on" if value else "off"
        self.simulator[key] = value


class Api(Bench):
    protocol = "sony_api"
    steps = (("send_raw", "system.pressKey"),)
    shows = {"standby": "standby", "warming": "standby", "on": "on", "cooling": "standby"}
    password = "sony1234"
    step_pattern, command_pattern = rb"pressKey", rb"setPowerStatus"

    def make(self, _profile, **power):
        return ApiSimulator(password=self.password, port=0, **power)

    async def aim(self, stack):
        session = await stack.enter_async_context(aiohttp.ClientSession())
        host, port = self.simulator.host, self.simulator.port
        return Target(host, port, self.password, http_session=lambda: session)

    async def read_request(self, reader):
        head = await reader.readuntil(b"\r\n\r\n")
        return head + await reader.readexactly(int(re.search(rb"Length: (\d+)", head)[1]))


class Crestron(Bench):
    protocol = "crestron"
    profiles = ("generic", "dell_s300wi", "infocus_in2128hdx")
    settings = {"input": ("5070", "5071", "5072"), "video_mute": TOGGLE, "freeze": TOGGLE}
    steps = (("trigger", "volume_up"), ("send_raw", "press 5115"))
    shows = {"standby": "standby", "warming": "on", "on": "on", "cooling": "standby"}
    # Nothing acknowledges a press, so the wire can only insist on one connection.
    answers = hangs_up = False
    # Join 5115 going high, and any join doing so.
    step_pattern, command_pattern = rb"^\x05.{4}\x03\0\xfa\x13", rb"(?s)^\x05.{4}\x03\0.[\0-\x7f]"
    _PAIRS = {"video_mute": 5103, "freeze": 5105}

    def make(self, profile, **power):
        return CrestronSimulator(profile, **power)

    async def read_request(self, reader):
        header = await reader.readexactly(3)
        return header + await reader.readexactly(int.from_bytes(header[1:]))

    def __getitem__(self, key):
        simulator = self.simulator
        return str(simulator.source) if key == "input" else simulator.pairs[self._PAIRS[key]]

    def __setitem__(self, key, value):
        self.simulator.press(int(value) if key == "input" else self._PAIRS[key] + (not value))


class Snmp(Bench):
    """It only reads, so each power command must fail."""

    protocol = "snmp"
    profiles = ("epson", "dell_s718ql")
    steps = (("send_raw", "1.3.6.1.2.1.1.5.0"),)
    password = "lecture-halls"

    def make(self, profile, **power):
        return SnmpSimulator(profile, **power)

    def attach(self):
        self.wire.before_agent(self.simulator)

    def is_command(self, _request):
        return True


# Each link's bench, and whether it is a serial line.
LINKS = {
    "pjlink": (PJLink, False),
    "nec_tcp": (Nec, False),
    "nec_serial": (Nec, True),
    "adcp_tcp": (Adcp, False),
    "adcp_serial": (Adcp, True),
    "sony_api": (Api, False),
    "crestron": (Crestron, False),
    "snmp": (Snmp, False),
}
