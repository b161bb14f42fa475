"""What a simulated Panasonic does with a command, whichever link it came by."""

import re

CANNOT, BAD_VALUE = "ER401", "ER402"
STATES = ("standby", "warming", "on", "cooling")
# The query that belongs to each set.
QUERY_OF = {
    "IIS": "QIN",
    "OSH": "QSH",
    "OFZ": "QFZ",
    "AMT": "QMT",
    "AVL": "QAV",
    "VPM": "QPM",
    "OLP": "QLP",
    "VCN": "QVR",
    "VBR": "QVB",
    "OTS": "QTS",
    "OPEI1": "OPEI1",
    "LOPI2": "LOPI2",
}
NEED_LIGHT = {*QUERY_OF.values(), "NSGS1", "QWM"}
MEMORY_NAMES = [f"NCGS{digit}" for digit in "5679ABCDEF"]


def _numbers(form, numbers):
    return [format(number, form) for number in numbers]


class Device:
    """`values` holds each query's answer as it is on the wire. `QVX`'s go by their five letters."""

    def __init__(self, model, power, serial, mac, name):
        self.model = model
        self.power = power
        self.contact_control = model.contact_control
        # The signal's name, or None.
        self.signal = "1080/60p"
        # The input of a switcher on the DIGITAL LINK, if there is one.
        self.switcher = None
        # The lens memory that was loaded last, from 1.
        self.lens_memory = None
        self.lens_steps = []
        self.pressed = []
        self.values = {
            "QIN": model.inputs[0],
            "QPM": model.modes[0],
            "QLP": model.lamp_modes[0],
            "QSH": "0",
            "QFZ": "0",
            "QMT": "0",
            "QAV": "020",
            "QVR": "032",
            "QVB": "032",
            "QTS": "00",
            "QOT": "0",
            "QWM": "0",
            "OPEI1": "+00000",
            "LOPI2": "+01000",
            "QID": model.model,
            "QSN": serial,
            "QMA": mac.replace(":", "").upper(),
            "NCGS8": name,
            "SVRS0": "1.00.01",
            "ERRS2": "",
            "VMOI2": "+00238",
            "RTMS1": "2140",
            "QST": "02140",
            "LRTS3": "00:1577",
            "Q$L": "1577",
            "QFI:0": "0310",
            **{f"Q$L:{lamp}": str(1576 + lamp) for lamp in (1, 2, 3, 4)},
            "QTM:0": "0024/0075",
            "QTM:1": "0041/0105",
            "QTM:2": "0035/0095",
            "QTM:11": "0048/0118",
            **dict.fromkeys(MEMORY_NAMES, ""),
            "NCGS5": "FLAT",
            "NCGS6": "SCOPE",
        }
        self._allowed = {
            **dict.fromkeys(("OSH", "OFZ", "AMT"), ("0", "1")),
            **dict.fromkeys(("VCN", "VBR"), _numbers("03d", range(1, 64))),
            "IIS": model.inputs,
            "VPM": model.modes,
            "OLP": model.lamp_modes,
            "AVL": _numbers("03d", range(64)),
            "OTS": _numbers("02d", (0, 1, 2, 5, 6, 7, 8, 22, 23, 24, 32, 51)),
            "OPEI1": _numbers("+06d", (0, 1, 2, 11, 12, 13, 101, 102, 103)),
        }

    def carry_out(self, command):
        """Return the reply, or None if the model ignores the command."""
        if command in ("PON", "POF"):
            return self._switch(command)
        if found := re.fullmatch(r"QVX:(\w{5})(=00)?", command):
            if bool(found[2]) != (found[1] == "LRTS3"):
                return self._unknown()
            return self._read(found[1], prefix=f"{found[1]}=")
        if command.startswith("Q"):
            return self._read(command)
        if found := re.fullmatch(r"VXX:(\w{5})=(.*)|(\w{3})(?::(.*))?", command):
            name, value = (found[1], found[2]) if found[1] else (found[3], found[4])
            outcome = self._set(name, value) if self.power.state == "on" else CANNOT
            return command if outcome is True else outcome
        return self._unknown()

    def _unknown(self):
        return None if self.model.ignores_unknown else CANNOT

    def _switch(self, command):
        if self.contact_control:
            return CANNOT
        if command == "PON":
            self.power.turn_on()
        else:
            self.power.turn_off()
        return command

    def _read(self, name, prefix=""):
        state = self.power.state
        if name not in self.model.queries:
            return self._unknown()
        if name in NEED_LIGHT and state != "on":
            return CANNOT
        if name == "NSGS1" and self.signal is None:
            return self.model.no_signal
        if name == "QIN" and self.values[name] == "DL1" and self.switcher:
            return f"DL1:{self.switcher}"
        live = {
            "QPW": "001" if state in ("warming", "on") else "000",
            "Q$S": str(STATES.index(state)),
            "POWI1": f"{STATES.index(state) + 1:+06d}",
            "NSGS1": self.signal,
        }
        return prefix + (self.values | live)[name]

    def _set(self, name, value):
        model, values = self.model, self.values
        if name in model.keys:
            self.pressed.append(name if value is None else f"{name}:{value}")
        elif name == model.load_memory and model.memories:
            if value not in _numbers("+06d", range(model.memories)):
                return BAD_VALUE
            self.lens_memory = int(value) + 1
        elif name in ("LNSI2", "LNSI3", "LNSI4", "LNSI5") and model.motors:
            if value not in _numbers("+06d", (0, 1, 100, 101, 200, 201)):
                return BAD_VALUE
            self.lens_steps.append((name, int(value)))
        elif name in ("AUU", "AUD") and "QAV" in model.queries:
            volume = int(values["QAV"]) + (1 if name == "AUU" else -1)
            values["QAV"] = f"{min(max(volume, 0), 63):03d}"
        elif QUERY_OF.get(name) in model.queries:
            return self._store(name, value)
        else:
            return self._unknown()
        return True

    def _store(self, name, value):
        query = QUERY_OF[name]
        if name in ("OSH", "OFZ") and value is None:
            value = "1" if self.values[query] == "0" else "0"
        elif name in ("OSH", "OFZ") and self.model.toggles:
            return self._unknown()
        elif name == "IIS" and self.switcher and re.fullmatch(r"DL1:\w{3}", value or ""):
            value, self.switcher = value.split(":")
        if name == "LOPI2":
            fits = re.fullmatch(r"\+\d{5}", value) and 50 <= int(value) <= 1000
        else:
            fits = value in self._allowed[name]
        if not fits:
            return BAD_VALUE
        self.values[query] = value
        return True
