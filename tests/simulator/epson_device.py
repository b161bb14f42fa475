"""What an Epson does with an ESC/VP21 command, whichever link brought it."""

import re

# How many positions each level's menu has.
POSITIONS = {"VOL": 21, "BRIGHT": 49, "CONTRAST": 49, "DENSITY": 65, "TINT": 65, "LUMLEVEL": 32}
MOTOR_END = 1023
MEMORIES = [f"{number:02X}" for number in range(1, 11)]
SOURCE_KEYS = {"4D": "30", "40": "A0"}
NEEDS_SIGNAL = ("ASPECT", "FREEZE")


class Device:
    """`values` holds each setting as it is read."""

    def __init__(self, model, power, serial):
        self.model = model
        self.power = power
        self.values = {
            "SNO": serial,
            "LAMP": "852",
            "ONTIME": "1204",
            "SIGNAL": "01",
            "ERR": "00",
            "SOURCE": "30",
            "SOURCELIST": model.inputs,
            "MUTE": "OFF",
            "FREEZE": "OFF",
            "CMODE": "06",
            "ASPECT": "30",
            "LUMINANCE": "00",
            "IRIS": "00",
            **{name: level(name, count // 2) for name, count in POSITIONS.items()},
            **dict.fromkeys(("FOCUS", "ZOOM", "LENS", "HLENS"), "500"),
        }
        self.choices = {
            "SOURCE": model.inputs.split()[::2],
            "MUTE": ("ON", "OFF"),
            "FREEZE": ("ON", "OFF"),
            "CMODE": model.color_modes,
            "ASPECT": ("00", "20", "30", "40", "50", "60"),
            "LUMINANCE": model.light_modes,
            "IRIS": ("00", "01", "02"),
        }
        self.lens_memory = self.picture_memory = None
        # By lens memory, the motors' positions that were stored.
        self.stored = {}
        self.keys = []
        # By motor, the end that it is running to.
        self.running = {}
        # It went to standby because of a fault.
        self.faulted = False

    def execute(self, command):
        """Return the reply's line: "" for a set that is accepted, and "ERR" for any refusal."""
        if not command:
            return ""
        found = re.fullmatch(r"([A-Z0-9]+)(?:\?| (.+))", command)
        if not found or found[1] in self.model.lacks:
            return "ERR"
        name, argument = found.groups()
        if name == "PWR":
            return self._switch(argument) if argument else f"PWR={self._power_code()}"
        state = self.power.state
        if name in NEEDS_SIGNAL and self.values["SIGNAL"] != "01":
            return "ERR"
        if argument:
            return "" if state == "on" and self._set(name, argument) else "ERR"
        if state == "on" or (state == "standby" and name in self.model.in_standby):
            return f"{name}={self.values[name]}" if name in self.values else "ERR"
        return "ERR"

    def _power_code(self):
        standby = "05" if self.faulted else self.model.standby_code
        return {"on": "01", "warming": "02", "cooling": "03", "standby": standby}[self.power.state]

    def _switch(self, argument):
        if argument not in ("ON", "OFF") or self.power.state in ("warming", "cooling"):
            return "ERR"
        if argument == "ON":
            self.faulted = False
            self.power.turn_on()
        else:
            self.power.turn_off()
        return ""

    def _set(self, name, argument):
        if name in self.choices:
            if argument not in self.choices[name]:
                return False
            if not (name == "CMODE" and argument in self.model.reverts):
                self.values[name] = argument
        elif name in POSITIONS:
            return self._set_level(name, argument)
        elif name in ("FOCUS", "ZOOM", "LENS", "HLENS"):
            return self._drive(name, argument)
        elif name == "POPLP" and argument in MEMORIES:
            self.lens_memory = int(argument, 16)
        elif name == "PUSHLP" and argument in MEMORIES:
            self.stored[int(argument, 16)] = self.values["FOCUS"], self.values["ZOOM"]
        elif name == "POPMEM" and argument[:3] == "02 " and argument[3:] in MEMORIES:
            self.picture_memory = int(argument[3:], 16)
            self.values["CMODE"] = "15"
        elif name == "KEY" and re.fullmatch("[0-9A-F]{2}", argument):
            self.keys.append(argument)
            if argument in SOURCE_KEYS and not self.model.ignores_source_keys:
                self.values["SOURCE"] = SOURCE_KEYS[argument]
        else:
            return False
        return True

    def _set_level(self, name, argument):
        if argument in ("INC", "DEC"):
            wanted = position(name, int(self.values[name])) + (1 if argument == "INC" else -1)
        elif argument.isdigit() and int(argument) < 256:
            resets = name == "VOL" and self.model.volume_resets
            wanted = 0 if resets else position(name, int(argument))
        else:
            return False
        self.values[name] = level(name, min(max(wanted, 0), POSITIONS[name] - 1))
        return True

    def _drive(self, name, argument):
        if argument in ("INC", "DEC"):
            moved = int(self.values[name]) + (1 if argument == "INC" else -1)
            self.values[name] = str(min(max(moved, 0), MOTOR_END))
        elif argument in ("MIN", "MAX"):
            self.running[name] = argument
        elif argument == "OFF":
            self.running.pop(name, None)
        else:
            return False
        return True


def level(name, place):
    return str(256 * place // POSITIONS[name])


def position(name, value):
    return max(place for place in range(POSITIONS[name]) if int(level(name, place)) <= value)
