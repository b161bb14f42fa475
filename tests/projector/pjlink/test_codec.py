"""PJLink's lines, digests and values."""

from contextlib import suppress

from hypothesis import given, strategies as st
import pytest

from custom_components.projector_control.projector.errors import (
    BadValue,
    Garbled,
    ProjectorError,
    WrongDevice,
)
from custom_components.projector_control.projector.pjlink import codec, values
from custom_components.projector_control.projector.pjlink.commands import QUESTIONS

PASSWORD = "JBMIAProjectorLink"
PIECES = (b"PJLINK ", b"%1POWR=", b"ERR", b"A", b"0", b"1", b"2", b" ", b"x", b"\r", b"\n", b"\0")
noise = st.lists(st.sampled_from(PIECES) | st.binary(max_size=4)).map(b"".join)


@pytest.mark.parametrize(
    ("token", "digest"),
    [
        (b"498e4a67", b"5d8409bc1c3fa39749434aa3a5c38682"),
        (b"1d651e5b", b"83a3e3f02cea00e5215c5b0ea8495dfd"),
    ],
)
def test_md5_digest_matches_the_published_examples(token, digest):
    assert codec.md5_prefix(token, PASSWORD) == digest


def test_sha256_digest_matches_the_published_example():
    theirs = codec.parse_challenge(b"PJLINK 2 3db25e10f69c47a85adb24cf361897e0")
    ours = "c14b279e603d8a5f17e849ba360f2dc5"
    assert codec.sha256_prefix(theirs, bytes.fromhex(ours), PASSWORD).decode() == (
        ours + "70ab129eac6924d4c129c9c4fcf45be42e1e776325a66db67e5b6eee50f2a692"
    )


@pytest.mark.parametrize("digits", [0, 8, 31, 33])
def test_a_challenge_has_exactly_32_digits(digits):
    assert codec.parse_challenge(b"PJLINK 2 " + b"a" * digits) is None


@pytest.mark.parametrize(
    ("greeting", "token"),
    [(b"PJLINK 0\r", b""), (b"\0\0\r\npjlink 1 00AbCdEf \r\n", b"00AbCdEf")],
)
def test_a_greeting_may_arrive_a_byte_at_a_time_and_keeps_its_tokens_case(greeting, token):
    buffer, found = bytearray(), []
    for byte in greeting:
        buffer.append(byte)
        found.append(codec.take_greeting(buffer))
    assert [item for item in found if item is not None] == [token]


def test_a_token_with_noise_in_it_is_not_logged_in_with():
    with pytest.raises(WrongDevice):
        codec.take_greeting(bytearray(b"PJLINK 1 498e\xfe\x9167\r"))


def test_a_reply_is_found_by_name_among_other_lines():
    buffer = bytearray(b"%2POWR=1\rPJLINK 0\r\xff%1name= %1POWR=Hall\0 \r%1NAME=next")
    reply = codec.ReplyParser(b"%1NAME ?\r")(buffer)
    assert (reply.accepted(), buffer) == (b"%1POWR=Hall", b"%1NAME=next")


@pytest.mark.parametrize(
    ("name", "raw", "expected"),
    [
        ("POWR", b"2", {"power": "cooling_down"}),
        ("POWR", b"3", {"power": "warming_up"}),
        ("INPT", b"6z", {"input": "6Z"}),
        ("AVMT", b"11", {"video_mute": True, "audio_mute": False}),
        ("AVMT", b"21", {"video_mute": False, "audio_mute": True}),
        ("LAMP", b"?? 1 00070 0", {"light_hours_2": 70}),
        ("IRES", b"*", {"signal": True}),
        ("IRES", b"-", {"signal": False}),
        ("IRES", b"1280X0720p", {"signal": True, "input_resolution": "1280x720"}),
        ("RRES", b"-", {}),
        ("RLMP", b"", {}),
        ("RFIL", b"A1 B2", {"filter_model": "A1 B2"}),
    ],
)
def test_a_parameter_gives_its_values(name, raw, expected):
    assert QUESTIONS[name].decode(raw) == expected


def test_one_unreadable_error_digit_leaves_the_others_and_claims_no_health():
    assert values.health(b"x00000").keys() == {
        f"{part}_status" for part in ("light", "temperature", "cover", "filter", "other")
    }
    assert values.health(b"x00010")["faults"] == ("filter_warning",)


@pytest.mark.parametrize("name", ["POWR", "INPT", "AVMT", "ERST", "LAMP", "IRES", "FREZ", "FILT"])
@pytest.mark.parametrize("raw", [b"", b"OK", b"broken", b"-1.5", b"x" + b"9" * 4000])
def test_nonsense_is_garbled(name, raw):
    with pytest.raises(Garbled):
        QUESTIONS[name].decode(raw)


@given(noise)
def test_any_bytes_give_a_querys_own_keys_or_a_typed_error(raw):
    for question in QUESTIONS.values():
        with suppress(ProjectorError):
            assert not question.decode or question.decode(raw).keys() <= question.query.keys
    assert all(len(code) == 2 for code in values.input_codes(raw))
    assert values.pjlink_class(raw) in (None, 1, 2)
    assert "\r" not in values.text(raw)
    for parse in (codec.take_greeting, codec.ReplyParser(b"%1POWR ?\r")):
        with suppress(ProjectorError):
            parse(bytearray(raw))


@given(st.text() | st.text().map("%1POWR ".__add__))
def test_no_typed_text_makes_two_commands(text):
    with suppress(BadValue):
        _, name, parameter = codec.parse_command(text)
        assert codec.encode(1, name, parameter)[:-1].decode("ascii").isprintable()
