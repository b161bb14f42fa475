"""A simulator of each link with a secret in every place that has room for one."""

from dataclasses import dataclass
import json
import re

from custom_components.projector_control.projector.driver import Target
from tests.faults.links import LINKS
from tests.simulator.serial_line import SerialLine

PASSWORD = "Tr0ub4dor9"
USERNAME = "wombatadmin"
COMMUNITY = "Kq7Z"
NAME = "Curie Hall"
LOCATION = "Faraday Wing"
OWNER = "Ms Lovelace"
LABEL = "Noether"
SERIAL = "73914682"
MAC = "a4:5e:60:d3:c7:f1"
ADDRESS = "10.93.71.204"
SECRETS = (PASSWORD, USERNAME, COMMUNITY, NAME, LOCATION, OWNER, LABEL, SERIAL, MAC, ADDRESS)


def _pjlink(simulator):
    simulator.name, simulator.serial, simulator.mac = NAME, SERIAL, MAC
    simulator.info = f"{LOCATION} {ADDRESS} {MAC}"
    if "31" in simulator.inputs:
        simulator.inputs["31"] = LABEL


def _nec(simulator):
    simulator.device.name, simulator.device.serial, simulator.device.mac = NAME, SERIAL, MAC


def _adcp(simulator):
    simulator.status |= {"serialnum": SERIAL, "mac_address": MAC.replace(":", "-")}


def _crestron(simulator):
    simulator.texts |= {5040: ADDRESS, 5044: MAC.upper(), 5050: NAME, 5051: OWNER, 5052: LOCATION}


def _snmp(simulator):
    simulator.community = PASSWORD
    simulator.objects |= {
        "1.3.6.1.2.1.1.4.0": OWNER,
        "1.3.6.1.2.1.1.5.0": NAME,
        "1.3.6.1.2.1.1.6.0": LOCATION,
        "1.3.6.1.2.1.2.2.1.6.2": bytes.fromhex(MAC.replace(":", "")),
    }


def _epson(simulator):
    simulator.name, simulator["SNO"] = NAME, SERIAL
    simulator["SOURCELIST"] = re.sub(r"(?<=A0 )\S+", LABEL, simulator["SOURCELIST"])


def _panasonic(simulator):
    simulator.username = USERNAME
    mac = MAC.replace(":", "").upper()
    simulator.device.values |= {"QSN": SERIAL, "QMA": mac, "NCGS8": NAME, "NCGS5": LABEL}


def _attributes(**secrets):
    def seed(simulator):
        for name, secret in secrets.items():
            getattr(simulator, name)  # A name that the simulator lacks would seed nothing.
            setattr(simulator, name, secret)

    return seed


SEEDS = {
    "pjlink": _pjlink,
    "nec": _nec,
    "sony_adcp": _adcp,
    "sony_api": _attributes(key_for_reading=True),
    "crestron": _crestron,
    "snmp": _snmp,
    "epson": _epson,
    "panasonic": _panasonic,
    "benq": _attributes(mac=MAC),
    "optoma": _attributes(serial=SERIAL, mac=MAC),
    "jvc": _attributes(mac=MAC),
    "sony_sdcp": _attributes(serial=SERIAL, mac=MAC, location=LOCATION),
}


@dataclass
class Seeded:
    simulator: object
    protocol: str
    # Without an HTTP session.
    target: Target

    @property
    def step(self):
        return "serial" if self.target.device else "network"

    @property
    def answers(self):
        """What to enter in the set-up dialog."""
        names = ("host", "port", "password", "username", "device", "baud_rate")
        given = {name: value for name in names if (value := getattr(self.target, name))}
        return {"protocol": self.protocol, **given}

    @property
    def secrets(self):
        return (*SECRETS, self.target.device or self.target.host)


async def start_seeded(run, link, profile=None, state="on", wrap=lambda serve: serve):
    """Start one of `LINKS`. `wrap` may stand between the simulator and its streams."""
    kind, is_serial = LINKS[link]
    bench = kind(is_serial, None)
    password = bench.password = bench.password and (
        COMMUNITY if len(bench.password) == len(COMMUNITY) else PASSWORD
    )
    simulator = bench.make(profile or bench.profiles[0], state=state)
    SEEDS[bench.protocol](simulator)
    if is_serial:
        serve = wrap(getattr(simulator, "serve_serial", simulator.serve))
        line = await run(SerialLine(serve, bench.baud_rate))
        return Seeded(
            simulator, bench.protocol, Target(device=line.path, baud_rate=bench.baud_rate)
        )
    if hasattr(simulator, "serve"):
        simulator.serve = wrap(simulator.serve)
    await run(simulator)
    username = bench.username and USERNAME
    target = Target(simulator.host, simulator.port, password, username=username)
    return Seeded(simulator, bench.protocol, target)


def spellings(secret):
    """Return the bytes that would give a secret away."""
    forms = {secret.encode(), *(word.encode() for word in secret.split() if len(word) > 4)}
    if secret == MAC:
        forms.add(bytes.fromhex(MAC.replace(":", "")))
    if secret == SERIAL:
        forms.add(int(SERIAL).to_bytes(4))
    return forms


def found_in(data, secrets=SECRETS):
    """Return the secrets that are in some bytes: as text or as hex, however they are spaced."""

    def squeeze(text):
        return re.sub(rb"[\s:.<>_-]", b"", text).lower()

    squeezed = squeeze(data)
    return {
        secret
        for secret in secrets
        for form in spellings(secret)
        if squeeze(form) in squeezed or form.hex().encode() in squeezed
    }


def leaks(report, secrets=SECRETS):
    """Return the secrets and the digests that a report gives away."""
    text = json.dumps(report, ensure_ascii=False)
    digests = {found for found in re.findall(r"[0-9a-fA-F]{32,}", text) if found.strip("0")}
    return found_in(text.encode(), secrets) | digests
