"""Every parser of ours, as a function of any bytes. The property tests and scripts/fuzz run these.

A target returns a value, or the type of the error that its parser is documented to raise. Anything
else that it raises is a fault.
"""

from dataclasses import asdict
from functools import cache, partial
from random import Random
import re

import orjson

from custom_components.projector_control.projector import address
from custom_components.projector_control.projector.beacons import messages
from custom_components.projector_control.projector.crestron import frames
from custom_components.projector_control.projector.crestron.joins import Joins
from custom_components.projector_control.projector.errors import (
    BadValue,
    Garbled,
    ProjectorError,
    UnknownHost,
)
from custom_components.projector_control.projector.model import Key
from custom_components.projector_control.projector.nec import frame as nec_frame
from custom_components.projector_control.projector.pjlink import codec as pjlink_codec
from custom_components.projector_control.projector.profile import Profile
from custom_components.projector_control.projector.registry import DRIVERS
from custom_components.projector_control.projector.snmp import codec as snmp_codec, objects
from custom_components.projector_control.projector.sony import api_codec, codec as adcp_codec
from tests.kits import kits
from tests.projector.lists import saving

from . import conversations, samples
from .fuzz_target import FuzzTarget
from .soundness import check_profile, check_values
from .tape import Playback, TapeLoop, whole


def _attempt(allowed, function, *arguments):
    try:
        return function(*arguments)
    except allowed as error:
        return type(error)


def sony_api(data):
    """Take two bytes of HTTP status, and a body."""

    def decode():
        result = api_codec.decode(int.from_bytes(data[:2]) % 1000, data[2:], 1)
        return check_values({Key.POWER: api_codec.power(result)})

    return _attempt(ProjectorError, decode)


def crestron(data, split=whole):
    buffer, joins, heard = bytearray(), Joins(), []
    try:
        for piece in split(data):
            buffer += piece
            heard += frames.take_frames(buffer) or ()
    except Garbled:
        return Garbled
    for frame in heard:
        if isinstance(frame, frames.Join):
            joins.update(frame)
    profile = Profile()
    profile.identify(**joins.identity())
    profile.offer(*joins.features())
    return heard, joins.is_projector, check_values(joins.values()), check_profile(profile)


def snmp(data):
    """Take a datagram, and read it as each family would."""
    if (reply := _attempt(Garbled, snmp_codec.decode_reply, data)) is Garbled:
        return Garbled
    values, profile = {}, Profile()
    objects.family_of(reply.data)
    for family in (objects.OTHER, *objects.FAMILIES.values()):
        profile.identify(**objects.identity(reply.data, family))
        for group in (*family.groups, objects.SYSTEM):
            values |= check_values(group.decode(reply.data))
    return values, check_profile(profile)


def beacons(data):
    decoders = (
        messages.decode_pjlink,
        messages.decode_sdap,
        messages.decode_dddp,
        messages.decode_sddp,
    )
    found = [beacon for decode in decoders if (beacon := decode(data))]
    for beacon in found:
        check_values(beacon.claims)
        assert all(orjson.dumps(part) != b'""' for part in asdict(beacon.identity).values())
    return found or None


def typed_address(data):
    parsed = _attempt(UnknownHost, address.parse_address, data.decode(errors="replace"))
    if parsed is not UnknownHost:
        # The reconfigure form shows an address in this spelling, and reads it again.
        assert address.parse_address(address.format_address(*parsed)) == parsed
        parsed[0].encode("ascii")
    return parsed


def typed_command(data):
    """Take what a user gives to `send_command`. Whatever is accepted is exactly one command."""

    def pjlink(text):
        level, name, parameter = pjlink_codec.parse_command(text)
        line = pjlink_codec.encode(level or 1, name, parameter)
        assert re.fullmatch(rb"[ -~]+\r", line), line
        return line

    def nec(text):
        frame = nec_frame.parse_hex(text)
        assert nec_frame.decode(frame.encode()) == frame
        return frame

    def adcp(text):
        line = adcp_codec.Request(text.strip(), adcp_codec.Shape.ANYTHING).encode()
        assert re.fullmatch(rb"[ -~]+\r\n", line), line
        return line

    def api(text):
        return api_codec.parse_call(text).encode(1)

    text = data.decode(errors="replace")
    results = (_attempt(BadValue, parse, text) for parse in (pjlink, nec, adcp, api))
    return [result for result in results if result is not BadValue] or BadValue


def stored_profile(data):
    """Take one record of the capability store, and start its driver from it."""
    try:
        record = orjson.loads(data)
        profile = Profile.from_dict(record)
    except ValueError:
        return ValueError
    protocol = str(record.get("protocol"))
    if protocol in DRIVERS:
        driver = DRIVERS[protocol](conversations.TARGET, profile)
        assert sum(Key.POWER in query.keys for query in driver.queries()) == 1
    if protocol in conversations.RAW_COMMANDS:
        # To a silent projector. The input chooses the question.
        TapeLoop(Playback([])).play(conversations.step(driver, sum(data)))
    return orjson.dumps(profile.as_dict())


def _driver(protocol):
    run = partial(conversations.converse, protocol)
    return FuzzTarget(run, cache(partial(conversations.samples, protocol)), stream=True)


TARGETS: dict[str, FuzzTarget] = {
    "pjlink": _driver("pjlink"),
    "nec": _driver("nec"),
    "adcp": _driver("sony_adcp"),
    "sony-api": FuzzTarget(sony_api, samples.sony_api),
    "crestron": FuzzTarget(crestron, samples.crestron, stream=True),
    "snmp": FuzzTarget(snmp, samples.snmp),
    "beacons": FuzzTarget(beacons, samples.beacons),
    "address": FuzzTarget(typed_address, samples.addresses),
    "command": FuzzTarget(typed_command, samples.commands),
    "profile": FuzzTarget(stored_profile, samples.profiles),
    **saving.TARGETS,
    **{protocol: _driver(protocol) for protocol in kits()},
    **{name: row for kit in kits().values() for name, row in getattr(kit, "TARGETS", {}).items()},
}

_TOKEN = re.compile(rb'"[^"]*"|-?\d+(?:\.\d+)?|true|false|null|ERR\d|\bok\b|\bOK\b')
_FLAT = re.compile(rb"\[[^][{}]*\]|\{[^][{}]*\}")
ODD_TOKENS = (
    *b"null true 0 -1 0.5 1e999 -1e999 NaN 1e-320 4294967296 18446744073709551616".split(),
    *(b'""', b'" "', b'"\\ud800"', b'"\\u0000"', b'"\\r\\n"', b'"on"', b'"+"', b'"\xc2\xb2"'),
    *(b"[]", b"{}", b"[[]]", b"[{}]", b"[null]", b'[""]', b'{"":[]}', b'["a","a"]', b"[1,0]"),
    *(b"ERR1", b"ERR2", b"ERR3", b"ERR4", b"ERRA", b"err_cmd", b"err_val", b"err_inactive"),
    *(b"err_option", b"9" * 400, b'"' + b"a" * 300 + b'"', b"[" * 300 + b"]" * 300),
)


def swap_token(data: bytes, random: Random) -> bytes:
    """Put something odd in the place of a number, string or list. JSON stays JSON that way."""
    if not (found := [*_TOKEN.finditer(data), *_FLAT.finditer(data)]):
        return data
    old = random.choice(found)
    new = random.choice(ODD_TOKENS) if random.random() < 0.8 else random.choice(found)[0]
    return data[: old.start()] + new + data[old.end() :]
