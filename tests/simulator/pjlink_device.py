"""What is inside a simulated PJLink projector, and what each command does to it."""

from collections.abc import Mapping, Sequence
import re

from .base import Simulator
from .pjlink_profiles import Habits

POWER_CODES = {"standby": "0", "on": "1", "cooling": "2", "warming": "3"}
CLASS1_COMMANDS = frozenset(
    ("POWR", "INPT", "AVMT", "ERST", "LAMP", "INST", "NAME", "INF1", "INF2", "INFO", "CLSS")
)
CLASS2_COMMANDS = frozenset(
    ("INPT", "INST", "SNUM", "SVER", "INNM", "IRES", "RRES", "FILT", "RLMP", "RFIL")
) | {"SVOL", "MVOL", "FREZ"}
_CLASS1_INPUT = re.compile(r"[1-5][0-9]")


class PJLinkDevice(Simulator):
    """Every attribute is what is at the projector, and can be changed at any time."""

    def __init__(
        self,
        habits: Habits,
        inputs: Mapping[str, str] | Sequence[str] | None,
        lamps: Sequence[int] | None,
        **keywords: object,
    ) -> None:
        super().__init__(**{**habits.keywords, **keywords})
        self.habits = habits
        self.pjlink_class = habits.pjlink_class
        self.name = habits.name
        self.manufacturer = habits.manufacturer
        self.model = habits.model
        self.info = habits.info
        self.serial = ""
        self.firmware = "1.00"
        inputs = habits.inputs if inputs is None else inputs
        # Names by code.
        self.inputs = dict(inputs) if isinstance(inputs, Mapping) else dict.fromkeys(inputs, "")
        self.input = next(iter(self.inputs), "11")
        self.video_mute = self.audio_mute = self.freeze = False
        # Fan, lamp, temperature, cover, filter and other: 0 is well, 1 a warning, 2 an error.
        self.errors = "000000"
        # Hours for each lamp. Empty for none.
        self.lamps = list(habits.lamps if lamps is None else lamps)
        # None stands for no filter, no signal, no speaker and no microphone.
        self.filter_hours = 321
        self.resolution = habits.resolution
        self.volume = 10
        self.microphone_volume = 10
        self.recommended_resolution = "1920x1200"
        self.lamp_model = "LMP-100"
        self.filter_model = "FLT-100"
        # Fixed answers, by name ("FREZ") or by name and parameter ("INPT ?").
        self.replies = dict(habits.replies)

    def switch_input(self, code: str) -> None:
        """Change the input at the projector, which announces it."""
        self.input = code
        if self.habits.switching_unmutes:
            self.video_mute = self.audio_mute = False
        self.announce(f"%2INPT={code}")

    def set_errors(self, errors: str) -> None:
        """Change the six error digits at the projector, which announces them."""
        self.errors = errors
        self.announce(f"%2ERST={errors}")

    def announce(self, text: str) -> None:
        """Send a notification."""
        raise NotImplementedError

    def execute(self, level, name, parameter, now):
        """Carry out one command, and return what follows the `=` in its reply."""
        habits = self.habits
        for key in (f"{name} {parameter}", name):
            if key in self.replies:
                return self.replies[key]
        known = {1: CLASS1_COMMANDS, 2: CLASS2_COMMANDS}.get(level, ())
        if level > self.pjlink_class or name not in known:
            return "ERR1"
        if name in habits.fault_on_warning and self.errors != "000000":
            return "ERR4"
        if name in habits.needs_power and self.power.state != "on":
            return habits.standby_refusal if self.power.state == "standby" else "ERR3"
        if name == "INNM":
            return self.inputs.get(parameter[1:], "ERR2") if parameter[:1] == "?" else "ERR2"
        if parameter == "?":
            return self._get(level, name)
        reply = self._set(level, name, parameter, now)
        return habits.acknowledgement if reply == "OK" else reply

    def _get(self, level, name):
        match name:
            case "POWR":
                codes = self.habits.power_codes
                if "2" in self.errors and "fault" in codes:
                    return codes["fault"]
                return codes.get(self.power.state) or POWER_CODES[self.power.state]
            case "INPT":
                return self.input
            case "AVMT":
                muted = self.video_mute + 2 * self.audio_mute
                return f"{muted}1" if muted else self.habits.unmuted
        lit = f" {int(self.power.state == 'on')}" if self.habits.lamp_flags else ""
        return {
            "ERST": self.errors,
            "LAMP": " ".join(f"{hours}{lit}" for hours in self.lamps) or "ERR1",
            "INST": " ".join(self._input_codes(level)),
            "NAME": self.name,
            "INF1": self.manufacturer,
            "INF2": self.model,
            "INFO": self.info,
            "CLSS": str(self.pjlink_class),
            "SNUM": self.serial,
            "SVER": self.firmware,
            "IRES": self.resolution or self.habits.no_signal,
            "RRES": self.recommended_resolution,
            "FILT": "ERR1" if self.filter_hours is None else str(self.filter_hours),
            "RLMP": self.lamp_model,
            "RFIL": self.filter_model,
            "FREZ": str(int(self.freeze)),
        }.get(name, "ERR2")

    def _set(self, level, name, parameter, now):
        match name, parameter:
            case "POWR", "0" | "1":
                return self._set_power(parameter == "1", now)
            case "INPT", code if code in self._input_codes(level):
                self.switch_input(code)
            case "AVMT", "10" | "11" | "20" | "21" | "30" | "31":
                return self._set_mute(*parameter)
            case "FREZ", "0" | "1":
                self.freeze = parameter == "1"
            case "SVOL" | "MVOL", "0" | "1":
                attribute = "volume" if name == "SVOL" else "microphone_volume"
                if (volume := getattr(self, attribute)) is None:
                    return "ERR1"
                setattr(self, attribute, max(0, min(100, volume + (1 if parameter == "1" else -1))))
            case _:
                return "ERR2"
        return "OK"

    def _set_power(self, on, now):
        power = self.power
        if power.state in ("warming", "cooling"):
            return "ERR3"
        if not on:
            power.turn_off()
        elif power.changed_at is None or now - power.changed_at >= self.habits.rests:
            power.turn_on()
        return "OK"

    def _set_mute(self, which, flag):
        if which not in self.habits.mutes:
            return "ERR2"
        if which != "2":
            self.video_mute = flag == "1"
        if which != "1" and not (which + flag == "30" and self.habits.unmute_leaves_audio):
            self.audio_mute = flag == "1"
        return "OK"

    def _input_codes(self, level):
        return [code for code in self.inputs if level == 2 or _CLASS1_INPUT.fullmatch(code)]
