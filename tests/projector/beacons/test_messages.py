"""Decoding datagrams."""

import random

import pytest

from custom_components.projector_control.projector.beacons.messages import (
    Beacon,
    decode_dddp,
    decode_pjlink,
    decode_sdap,
    decode_sddp,
    encode_sddp_searches,
)
from custom_components.projector_control.projector.model import Identity, Power
from tests.simulator.beacons import dddp, sdap, sddp

MAC = "02:00:00:aa:bb:01"
# Rebuilt from the fields of a published log of a VPL-VW295ES in standby.
SDAP_SAMPLE = bytes.fromhex(
    "4441010a 534f4e59 56504c2d5657323935455300 0012d687 0000"
    "486f6d655f54686561746572000000000000000000000000"
)


@pytest.mark.parametrize(
    ("data", "mac"),
    [
        (b"%2ACKN=02:00:00:AA:BB:01\r", MAC),
        (b"\0\0%2ackn=020000aabb01", MAC),
        (b"%2ACKN=Aetherion MAX x Projector\r", None),
        (b"%2ACKN=xx:xx:xx:xx:xx:xx\r", None),
        (b"%2ACKN=00:00:00:00:00:00\r", None),
    ],
)
def test_a_search_reply_counts_with_or_without_a_valid_mac(data, mac):
    assert decode_pjlink(data) == Beacon(Identity(mac=mac))


def test_notifications_are_events_with_claims():
    assert decode_pjlink(b"%2LKUP=020000aabb01\r") == Beacon(Identity(mac=MAC), event=True)
    assert decode_pjlink(b"%2POWR=1\r") == Beacon(claims={"power": Power.ON}, event=True)
    assert decode_pjlink(b"%2POWR=0\r\n").claims == {"power": Power.STANDBY}
    assert decode_pjlink(b"%2inpt=3a\r").claims == {"input": "3A"}
    assert decode_pjlink(b"%2ERST=010002\r").claims == {
        "fan_status": "ok",
        "light_status": "warning",
        "temperature_status": "ok",
        "cover_status": "ok",
        "filter_status": "ok",
        "other_status": "error",
    }


@pytest.mark.parametrize(
    "data", [b"%2SRCH\r", b"%2POWR=7\r", b"%2INPT=ERR3\r", b"%2ERST=00000\r", b"%2LAMP=1\r", b""]
)
def test_other_pjlink_datagrams_are_dropped(data):
    assert decode_pjlink(data) is None


def test_the_sdap_sample_gives_model_serial_and_power():
    assert sdap("VPL-VW295ES", 1234567) == SDAP_SAMPLE
    assert decode_sdap(SDAP_SAMPLE) == Beacon(
        Identity(manufacturer="Sony", model="VPL-VW295ES", serial="1234567"),
        {"power": Power.STANDBY},
    )


@pytest.mark.parametrize(
    ("code", "power"),
    [(1, "warming_up"), (2, "warming_up"), (3, "on"), (5, "cooling_down"), (0xFFFF, None)],
)
def test_sdap_power_codes(code, power):
    assert decode_sdap(sdap("VPL-FHZ120LW", 1, code)).claims.get("power") == power


def test_a_full_length_sdap_model_has_no_terminator_and_serial_zero_is_none():
    identity = decode_sdap(sdap("VPL-FHZ120LW", 0)).identity
    assert (identity.model, identity.serial) == ("VPL-FHZ120LW", None)


def test_sdap_from_another_kind_of_device_or_cut_short_is_dropped():
    assert decode_sdap(sdap("FW-65", 1, category=0x0B)) is None
    assert decode_sdap(SDAP_SAMPLE[:25]) is None


@pytest.mark.parametrize(
    ("profile", "identity"),
    [
        ("epson", Identity(manufacturer="EPSON", mac=MAC)),
        ("optoma", Identity(manufacturer="MakerPXLW", model="Projector", mac=MAC)),
        ("viewsonic", Identity(manufacturer="ViewSonic", model="PX800HD")),
    ],
)
def test_amx_beacons_of_projectors_are_read(profile, identity):
    assert decode_dddp(dddp(profile, MAC)) == Beacon(identity)


@pytest.mark.parametrize(
    "data", [dddp("global_cache", MAC), dddp("lexicon"), b"AMXB<-Model=VideoProjector>", b"AMX\r"]
)
def test_amx_beacons_of_other_devices_are_dropped(data):
    assert decode_dddp(data) is None


@pytest.mark.parametrize(
    "start", ["NOTIFY ALIVE SDDP/1.0", "NOTIFY IDENTIFY SDDP/1.0", "SDDP/1.0 200 OK"]
)
def test_sddp_announcements_and_replies_are_read_with_any_line_ending(start):
    expected = Beacon(Identity(manufacturer="JVCKENWOOD", model="DLA-RS3100_NZ8", mac=MAC))
    data = sddp("jvc", MAC, start)
    assert decode_sddp(data) == decode_sddp(data.replace(b"\r\n", b"\n\n")) == expected


def test_sddp_tells_a_projector_by_its_proxy_or_its_type():
    alive = b"NOTIFY ALIVE SDDP/1.0\r\n"
    assert decode_sddp(sddp("epson", MAC))
    assert decode_sddp(alive + b'Proxies: "light, Projector"\r\n')
    assert decode_sddp(alive + b'Type: "acme:projector_x1"\r\nHost: "acme-0123abcd"') == Beacon()
    assert not decode_sddp(alive + b'Type: "acme:projector_screen"\r\nProxies: "blind"\r\n')
    assert not decode_sddp(sddp("sonos", MAC))


def test_sddp_farewells_and_searches_are_dropped():
    assert decode_sddp(sddp("jvc", MAC, "NOTIFY OFFLINE SDDP/1.0")) is None
    assert [decode_sddp(s) for s in encode_sddp_searches("192.0.2.1", 1902)] == [None, None]


def test_damaged_datagrams_give_a_beacon_with_short_printable_text_or_nothing():
    chance = random.Random(1)
    samples = [b"%2ERST=000000\r", b"%2ACKN=" + b"0" * 12, SDAP_SAMPLE, dddp("optoma", MAC)]
    read = 0
    for sample in [*samples, sddp("jvc", MAC)] * 600:
        data = bytearray(sample)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(sample))
            data[at : at + chance.randint(0, 2)] = chance.randbytes(chance.choice((0, 1, 200)))
        for decode in (decode_pjlink, decode_sdap, decode_dddp, decode_sddp):
            if beacon := decode(bytes(data)):
                read += 1
                model = beacon.identity.model or ""
                assert len(model) <= 64 and not {"\r", "\n", "\0"} & set(model)
    assert read > 100
