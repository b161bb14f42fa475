"""Valid input for each parser that is not behind a conversation, mostly from the simulators."""

from functools import cache

import orjson

from custom_components.projector_control.projector.model import Choice, Feature, Key, Kind
from custom_components.projector_control.projector.profile import Profile
from custom_components.projector_control.projector.snmp import objects
from tests.simulator import beacons as announced, crestron as cip, snmp as agent

from . import conversations

MAC = "02:00:00:aa:bb:01"


def sony_api():
    replies = (
        (200, b'{"result":[{"status":"active"}],"id":1}'),
        (200, b'{"result":[{"status":"standby"}],"id":1}'),
        (200, b'{"error":[7,"Illegal State"],"id":1}'),
        (403, b'{"error":[403,"Forbidden"],"id":1}'),
        (503, b"<html><body>Service Not Available</body></html>"),
    )
    return [status.to_bytes(2) + body for status, body in replies]


@cache
def crestron():
    notices = (cip.frame(0x0F, b"\2"), cip.frame(2, b"\0\0\0\3"), cip.frame(0x0E, b"\0\0"))
    found = [b"".join(notices) + cip.data(b"\x03\x1c")]
    for profile in cip.PROFILES:
        state = cip.CrestronSimulator(profile, state="on")._state()
        found += [b"".join(state), *(b"".join(state[at::6]) for at in range(6))]
    return found


@cache
def snmp():
    def response(bindings):
        encoded = (agent.encode(agent.object_id(oid)) + agent.encode(v) for oid, v in bindings)
        pdu = b"".join(map(agent.encode, (7, 0, 0)))
        pdu += agent.tlv(0x30, b"".join(agent.tlv(0x30, binding) for binding in encoded))
        return agent.tlv(0x30, agent.encode(1) + agent.encode("a") + agent.tlv(agent.RESPONSE, pdu))

    found = []
    for profile, make in agent.PROFILES.items():
        simulator = agent.SnmpSimulator(profile, state="on")
        bindings = list((make(simulator) | simulator.objects).items())
        found += [response(bindings), *(response([binding]) for binding in bindings)]
    rarer = (
        [(objects.UPTIME, agent.number(360000, 0x43))],
        [(objects.EPSON_HOURS, agent.number(2**63, 0x46))],
        [(objects.LOCATION, agent.Tagged(0x40, bytes(4)))],
        [(objects.EPSON_STATUS, "FF 0004 0006")],
        [(objects.PDM_ALERT_SEVERITY, 3), (objects.PDM_ALERT_TEXT, "Fan lock")],
    )
    return list(dict.fromkeys([*found, *map(response, rarer)]))


@cache
def beacons():
    notices = (f"ACKN={MAC}", f"LKUP={MAC}", "POWR=1", "INPT=31", "ERST=012000")
    return [
        *(f"%2{notice}\r".encode() for notice in notices),
        announced.sdap("VPL-VW295ES", 5000001, "on"),
        *(announced.dddp(profile, MAC) for profile in announced.DDDP_PROFILES),
        *(announced.sddp(profile, MAC) for profile in announced.SDDP_PROFILES),
        announced.sddp("jvc", MAC, "SDDP/1.0 200 OK"),
    ]


def addresses():
    texts = (
        *("192.0.2.7", "192.0.2.7:4352", "hall.example", "Hörsaal.example.:7142", "2001:db8::7"),
        *("[2001:db8::7]:4352", "fe80::1%eth0", "::ffff:192.0.2.7", "hall.example/index.html"),
        *("http://admin:secret@hall.example:80/a?b#c", "https://[fe80::1%25eth0]:8443/"),
    )
    return [text.encode() for text in texts]


def commands():
    return [
        *(b"%1POWR ?", b"INPT 31", b"00 BF 00 00 01 02", b"0x02,0x00,00h,00h,00:02"),
        *(b'picture_mode "game"', b'system.setPowerStatus 1.0 [{"status": true}]'),
    ]


@cache
def profiles():
    known = [(p, item) for p in conversations.RAW_COMMANDS for item in conversations.learned(p)]
    small = Profile(memory={"family": "pdm", "version": "V1"}, counting={Key.LIGHT_HOURS})
    small.identify(model="S718QL", mac=MAC)
    small.offer(Feature(Key.INPUT, Kind.CHOICE, (Choice("5", "HDMI 1"),)))
    known += [(protocol, small) for protocol in ("snmp", "crestron", "sony_api", "pjlink")]
    return [orjson.dumps({"protocol": protocol, **item.as_dict()}) for protocol, item in known]
