"""A BenQ projector: `*pow=?#` on a serial line, or on TCP port 8000."""

import asyncio
from dataclasses import dataclass, replace
import itertools
from math import inf
import re

from .base import Simulator

ILLEGAL, UNSUPPORTED, BLOCKED = "Illegal format", "Unsupported item", "Block item"
ACTIONS = ("up", "down", "left", "right", "enter", "back", "auto", "sourmenu", "zoomi", "zoomo")
TOGGLES = ("blank", "freeze", "mute", "menu")
LEVELS = {"vol": 20, "bri": 100, "con": 100, "color": 100, "sharp": 15}
_numbers = itertools.count(1)


@dataclass(frozen=True)
class Habits:
    name: str = "TH685"
    sources: str = "hdmi hdmi2 rgb"
    modes: str = "bright livingroom game cine user1 user2"
    # Words that it lacks, and how it says so.
    lacks: str = "ltim2 lampcustom"
    lacking: str = UNSUPPORTED
    # Words that are blocked even while it runs.
    blocks: str = ""
    # Levels that take only + and -.
    stepped: str = ""

    # What precedes a reply, with {} for the request. Several take turns.
    echoes: tuple[str, ...] = (">{}\r\r\n",)
    standby_echo: str | None = None
    line_end: str = "\r\n"
    bare_errors: bool = False
    bare_name: bool = False
    lower_case: bool = False
    starless_in_standby: bool = False
    stray: bytes = b""
    short_mac: bool = False

    # "refuse", or "nothing" in low-power standby.
    in_standby: str = "refuse"
    standby_name: str | None = None
    wrong_key_in_standby: bool = False
    # `pow=?` is blocked in standby, and blocks "on" for this long.
    query_blocks_on: float | None = None
    stuck: bool = False
    drops_first_byte: bool = False
    off_network_in_standby: bool = False
    # "on" while it warms up and "off" while it cools, unless one of these is given.
    while_warming: str | None = None
    while_cooling: str | None = None
    lone_return_loses_next: bool = False
    lone_return_is_illegal: bool = False
    # Requests that come sooner than this after a reply are dropped.
    busy: float = 0
    # Each so-manyth `pow=?` is not answered.
    skips_power_reads: int = 0
    timing: tuple[tuple[str, float], ...] = ()


_OLD = Habits(lacks="ltim2 lampcustom macaddr sysfwversion", stepped="vol bri con color sharp")
_W4000I = Habits(
    name="W4000i",
    sources="hdmi hdmi2 hdmi3 usbreader",
    modes="bright brightcine filmmaker cine user1 hdr10 hdr10+",
    lacking="Unsupported Item",
    echoes=("",),
    line_end="",
    short_mac=True,
)
PROFILES = {
    "generic": Habits(),
    "w1070": replace(_OLD, name="W1070/W1250"),
    "w1000": replace(_OLD, lacks=_OLD.lacks + " modelname", lacking=ILLEGAL),
    "w1100": replace(_OLD, name="W1100", modes="preset cine dynamic user1", lower_case=True),
    "w1110": replace(_OLD, name="W1110", starless_in_standby=True),
    "ht2050a": replace(_OLD, name="W1120"),
    "w2000": replace(
        _OLD,
        name="W2000",
        standby_name="W1110",
        while_cooling="nothing",
        timing=(("cool_down", 120),),
    ),
    "w700": replace(
        _OLD,
        name="W700",
        echoes=(">\0{}\r\r\n",),
        standby_echo=">{}",
        bare_errors=True,
        bare_name=True,
        standby_name="W700",
        wrong_key_in_standby=True,
    ),
    "w5700": Habits(name="W5700", lone_return_loses_next=True, timing=(("off_lag", 13),)),
    "w4000i": _W4000I,
    "w4100i": Habits(
        name="W4100i",
        sources="hdmi hdmi2 hdmi3 hdmi4 usbreader",
        modes="aicine bright brightcine filmmaker user1",
        line_end="\r",
        query_blocks_on=4,
        drops_first_byte=True,
        while_warming="nothing",
        timing=(("warm_up", 75),),
    ),
    "w6000l": replace(_W4000I, name="W6000L", bare_name=True, lacks="vol mute ltim2"),
    "x3000i": Habits(
        name="X3000i", sources="hdmi hdmi2 smartsystem", echoes=(">\r\r\n",), blocks="vol mute"
    ),
    "x3100i": Habits(name="X3100i", lone_return_is_illegal=True),
    "tk700sti": Habits(name="TK700STi", lacks="lampcustom", blocks="ltim2"),
    "tk810": Habits(name="TK810", lacks="ltim2 macaddr", lacking=ILLEGAL, stray=b"S\x93"),
    "mh856ust": Habits(name="MH856UST", echoes=(">{}\r\r\n", ""), busy=0.6),
    "stuck_standby": replace(_OLD, name="W1070/W1250", stuck=True),
    "low_power_standby": Habits(in_standby="nothing"),
    "blocks_while_changing": Habits(while_warming="refuse", while_cooling="refuse"),
    "no_network_standby": Habits(off_network_in_standby=True),
    "skips_power_reads": Habits(skips_power_reads=3),
    "slow_bridge": Habits(timing=(("delay", 0.2),)),
}


class BenqSimulator(Simulator):
    """Its settings are in `values`, by the protocol's word and in lower case."""

    default_port = 8000

    def __init__(self, profile="generic", *, name=None, mac=None, **keywords):
        self.habits = habits = PROFILES[profile] if isinstance(profile, str) else profile
        super().__init__(**dict(habits.timing) | keywords)
        self.name = name or habits.name
        self.mac = mac or "00:17:ca:0b:{:02x}:{:02x}".format(*divmod(next(_numbers) % 65536, 256))
        self.options = {
            "sour": habits.sources.split(),
            "appmod": habits.modes.split(),
            "asp": ["auto", "real", "4:3", "16:9", "16:10"],
            "lampm": ["lnor", "eco", "seco"],
            "ct": ["normal", "warm", "cool"],
        } | {word: ["off", "on"] for word in TOGGLES}
        self.values = {word: options[0] for word, options in self.options.items()}
        self.values |= {"vol": 5, "bri": 50, "con": 50, "color": 50, "sharp": 7, "lampcustom": 80}
        self.values |= {"ltim": 1432, "ltim2": 977, "sysfwversion": "1.0.3"}
        self.pressed = []
        # What it says of everything but its power while it warms up.
        self.warming_refusal = BLOCKED
        # What it was asked in standby besides its power.
        self.asked_in_standby = []
        self._echoes = itertools.cycle(habits.echoes)
        self._power_reads = itertools.count(1)
        self._on_blocked_until = self._busy_until = self._heard_at = -inf
        self._lose_next = False

    async def serve(self, reader, writer):
        await self._talk(reader, writer, network=True)

    async def serve_serial(self, reader, writer):
        await self._talk(reader, writer, network=False)

    async def _talk(self, reader, writer, network):
        habits, rest = self.habits, b""
        while data := await reader.read(4096):
            asleep = self.power.state == "standby"
            if self.silent or (network and asleep and habits.off_network_in_standby):
                continue
            if asleep and habits.drops_first_byte and self._now() > self._heard_at + 1:
                data = data[1:]
            self._heard_at = self._now()
            *lines, rest = (rest + data).split(b"\r")
            lone = not any(line.startswith(b"*") for line in lines)
            out = b"".join(self._line(line.decode("latin-1")) for line in lines)
            if lines and lone and habits.lone_return_loses_next and not asleep:
                self._lose_next = True
            if out:
                if self.delay:
                    await asyncio.sleep(self.delay)
                writer.write(out)

    def _now(self):
        return asyncio.get_running_loop().time()

    def _line(self, line):
        habits = self.habits
        if not line:
            return b"\r\n*Illegal format#\r\n" if habits.lone_return_is_illegal else b""
        match = re.fullmatch(r"\*(\w+)(?:=([^#]+))?#", line.lower())
        if match:
            self.requests.append(line[1:-1])
            lost, self._lose_next = self._lose_next, False
            if lost or (habits.busy and self._now() < self._busy_until):
                return b""
            self._busy_until = self._now() + habits.busy
        asleep = self.power.state == "standby"
        reply = self._answer(*match.groups()) if match else self._error(ILLEGAL)
        if reply is None:
            return b""
        if asleep and habits.starless_in_standby:
            reply = reply.removeprefix("*")
        echo = ((asleep and habits.standby_echo) or next(self._echoes)).replace("{}", line)
        return echo.encode("latin-1") + habits.stray + (reply + habits.line_end).encode("latin-1")

    def _error(self, text):
        return text if self.habits.bare_errors else f"*{text}#"

    def _say(self, word, value=None):
        text = word if value is None else f"{word}={value}"
        return f"*{text}#" if self.habits.lower_case else f"*{text.upper()}#"

    def _answer(self, word, value):
        habits, state = self.habits, self.power.state
        manner = {"warming": habits.while_warming, "cooling": habits.while_cooling}.get(state)
        if state == "standby" and word != "pow" and value == "?":
            self.asked_in_standby.append(word)
        if manner or (habits.stuck and state == "standby"):
            return None if manner == "nothing" else self._error(BLOCKED)
        if word == "pow":
            return self._power(value)
        if state == "on":
            return self._running(word, value)
        if word == "modelname" and habits.standby_name:
            return self._name(habits.standby_name)
        if word == "ltim2" and habits.wrong_key_in_standby:
            return self._say("ltim", self.values["ltim"])
        refusal = self.warming_refusal if state == "warming" else BLOCKED
        return None if habits.in_standby == "nothing" else self._error(refusal)

    def _power(self, value):
        habits, power = self.habits, self.power
        if value == "?":
            if habits.skips_power_reads and not next(self._power_reads) % habits.skips_power_reads:
                return None
            if power.state == "standby" and habits.query_blocks_on is not None:
                self._on_blocked_until = self._now() + habits.query_blocks_on
                return self._error(BLOCKED)
            return self._say("pow", "on" if power.state in ("warming", "on") else "off")
        if value not in ("on", "off"):
            return self._error(ILLEGAL)
        if power.state == ("cooling" if value == "on" else "warming") or (
            value == "on" and self._now() < self._on_blocked_until
        ):
            return self._error(BLOCKED)
        if value == "on":
            power.turn_on()
        elif power.turn_off():
            self.values |= {"blank": "off", "freeze": "off"}
        return self._say("pow", value)

    def _name(self, name):
        word = "modelname" if self.habits.lower_case else "MODELNAME"
        return name if self.habits.bare_name else f"*{word}={name}#"

    def _running(self, word, value):
        habits = self.habits
        if word in habits.lacks.split():
            return self._error(habits.lacking)
        if word in habits.blocks.split():
            return self._error(BLOCKED)
        if value is None and word in ACTIONS:
            self.pressed.append(word)
            return self._say(word)
        if (word, value) == ("modelname", "?"):
            return self._name(self.name)
        if (word, value) == ("macaddr", "?"):
            return self._say(word, re.sub(r"\b0", "", self.mac) if habits.short_mac else self.mac)
        if value is None or word not in self.values:
            return self._error(ILLEGAL)
        if value == "?":
            return self._say(word, self.values[word])
        return self._say(word, value) if self._set(word, value) else self._error(UNSUPPORTED)

    def _set(self, word, value):
        if word in self.options:
            if value not in self.options[word]:
                return False
            if word == "sour" and value != self.values[word]:
                self.values["freeze"] = "off"
            self.values[word] = value
            return True
        top = (LEVELS | {"lampcustom": 100}).get(word)
        if top and value in ("+", "-"):
            self.values[word] = min(max(self.values[word] + int(value + "1"), 0), top)
        elif top and value.isdecimal() and int(value) <= top and word not in self._stepped:
            self.values[word] = int(value)
        else:
            return False
        return True

    @property
    def _stepped(self):
        return self.habits.stepped.split()
