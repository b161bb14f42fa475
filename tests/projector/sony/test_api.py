"""The PJ Control API driver, against a real HTTP server."""

import json

import aiohttp
import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.errors import (
    BadPassword,
    BadValue,
    NoReply,
    NotNow,
    PasswordRequired,
    PortClosed,
    Refused,
    UnknownHost,
    Unreachable,
    Unsupported,
    WrongDevice,
)
from custom_components.projector_control.projector.model import Key, Power
from custom_components.projector_control.projector.sony.api import SonyApiDriver
from tests.simulator.sony_api import ApiSimulator

from .helpers import read


@pytest.fixture
async def api(run):
    """Return a driver for a host and port."""
    session = await run(aiohttp.ClientSession())

    def api(server, password="sony1234"):
        return SonyApiDriver(
            Target(server.host, server.port, password, http_session=lambda: session)
        )

    return api


@pytest.fixture
async def projector(run):
    return await run(ApiSimulator(password="sony1234", port=0))


async def test_power_is_switched_with_the_key_and_read_without(api, projector, clock):
    driver = api(projector)
    await driver.probe()
    await driver.write(Key.POWER, True)
    await clock.advance(30)
    assert await read(driver, Key.POWER) is Power.ON
    await driver.write(Key.POWER, False)
    assert await read(driver, Key.POWER) is Power.STANDBY
    await driver.hang_up()
    assert projector.requests[1] == (
        "/sony/system",
        {"method": "setPowerStatus", "params": [{"status": True}], "id": 2, "version": "1.0"},
    )
    assert projector.keys_seen == [None, "sony1234", None, "sony1234", None]
    assert projector.open_connections == 0


async def test_unit_that_wants_the_key_for_reading_gets_it(api, projector):
    projector.key_for_reading = True
    driver = api(projector)
    await driver.probe()
    await read(driver, Key.POWER)
    assert projector.keys_seen == [None, "sony1234", "sony1234"]


@pytest.mark.parametrize(
    ("key", "error", "tries"), [("wrong", BadPassword, 1), (None, PasswordRequired, 0)]
)
async def test_refused_key_is_tried_once(api, projector, key, error, tries):
    projector.key_for_reading = True
    with pytest.raises(error):
        await api(projector, key).probe()
    assert projector.failed_logins == tries


async def test_key_cannot_add_a_header(api, projector):
    with pytest.raises(BadPassword):
        await api(projector, "a\r\nX-Other: b").write(Key.POWER, True)
    assert projector.connections == 0


@pytest.mark.parametrize(
    ("code", "status", "error"),
    [
        (1, 200, Refused),
        (2, 200, NotNow),
        (3, 200, BadValue),
        (5, 400, BadValue),
        (7, 200, NotNow),
        (12, 200, Unsupported),
        (14, 200, Unsupported),
        (15, 200, Unsupported),
        (40000, 200, Refused),
        (403, 403, BadPassword),
        (404, 404, Unsupported),
        (413, 413, BadValue),
        (414, 414, BadValue),
        (501, 501, Unsupported),
    ],
)
async def test_each_error_code_has_its_meaning(api, projector, code, status, error):
    projector.fail(code, status=status)
    with pytest.raises(error, match=f"error {code}") as caught:
        await api(projector).write(Key.POWER, True)
    assert type(caught.value) is error


async def test_plain_bad_request_is_a_bad_value(api, projector):
    projector.reply(400, b"JSON Format Error")
    with pytest.raises(BadValue):
        await api(projector).write(Key.POWER, True)


async def test_503_says_off_or_busy_and_proves_no_projector(api, projector):
    projector.enabled = False
    with pytest.raises(Unreachable, match="switched off, or busy"):
        await api(projector).probe()


async def test_busy_projector_passes_the_probe(api, projector):
    projector.fail(7)
    await api(projector).probe()
    assert len(projector.requests) == 1


@pytest.mark.parametrize(
    ("status", "body"),
    [
        *((status, b"<html>Hello</html>") for status in (200, 400, 401, 403, 404, 405, 500, 501)),
        (200, b""),
        (200, b"[" * 60000),
        (200, b" " * 70000),
        (200, b'{"result": [], "id": 1}'),
        (200, b'{"result": [{"status": "active"}], "id": 9}'),
        (200, b'{"error": [12, "getPowerStatus"], "id": 1}'),
        (200, b'{"jsonrpc": "2.0", "error": {"code": -32601}, "id": 1}'),
        (403, b'{"error": "Forbidden"}'),
    ],
    ids=lambda value: repr(value)[:30],
)
async def test_ordinary_web_server_is_no_projector_and_sees_no_key(api, projector, status, body):
    projector.reply(status, body)
    with pytest.raises(WrongDevice):
        await api(projector).probe()
    assert projector.keys_seen == [None]


async def test_redirect_is_not_followed(api, projector, run):
    other = await run(ApiSimulator(port=0))
    projector.reply(307, headers=[f"Location: http://{other.host}:{other.port}/sony/system"])
    with pytest.raises(WrongDevice, match="307"):
        await api(projector).write(Key.POWER, True)
    assert other.connections == 0


@pytest.mark.parametrize(("data", "error"), [(b"PJLINK 0\r\n\r\n", WrongDevice), (b"", NoReply)])
async def test_reply_that_is_not_http_is_an_error_without_the_key(api, projector, data, error):
    projector.send(data)
    with pytest.raises(error) as caught:
        await api(projector).write(Key.POWER, True)
    assert caught.value.__cause__ is None
    assert projector.commands == [True]


async def test_silence_and_a_closed_port_are_told_apart(api, projector):
    projector.silent = True
    with pytest.raises(NoReply):
        await api(projector).probe()
    await projector.unplug()
    with pytest.raises(PortClosed):
        await api(projector).probe()


async def test_host_that_cannot_be_in_a_url_is_unknown(api, projector):
    projector.host = "not a/host"
    with pytest.raises(UnknownHost):
        await api(projector).probe()


async def test_driver_needs_a_session(projector):
    with pytest.raises(Unreachable, match="session"):
        await SonyApiDriver(Target(projector.host, projector.port)).probe()


async def test_power_is_the_only_setting(api, projector):
    with pytest.raises(Unsupported):
        await api(projector).write(Key.INPUT, "hdmi1")
    assert projector.connections == 0


async def test_any_method_can_be_sent_raw(api, projector):
    projector.methods["video", "setThing"] = [{"done": True}]
    driver = api(projector)
    reply = await driver.send_raw('video.setThing 1.2 [{"a": "é"}]')
    assert json.loads(reply) == {"result": [{"done": True}], "id": 1}
    assert projector.requests == [
        ("/sony/video", {"method": "setThing", "params": [{"a": "é"}], "id": 1, "version": "1.2"})
    ]
    assert json.loads(await driver.send_raw("system.nothing"))["error"] == [12, "nothing"]
    projector.reply(404)
    assert await driver.send_raw("nothing.nothing") == "HTTP 404"
    with pytest.raises(BadPassword):
        await api(projector, "wrong").send_raw("video.setThing")


async def test_request_may_be_1024_bytes_and_no_more(api, projector):
    room = 1024 - len('{"method":"b","params":[""],"id":1,"version":"1.0"}')
    await api(projector).send_raw(f'a.b ["{"x" * room}"]')
    with pytest.raises(BadValue, match="1024"):
        await api(projector).send_raw(f'a.b ["{"x" * room}x"]')
    assert len(projector.requests) == 1


@pytest.mark.parametrize(
    "text",
    ["", "getPowerStatus", "../admin.get", "a.b {}", "a.b [", "a.b [] []", "a.b [NaN]", "a.b\nc.d"],
)
async def test_raw_text_that_is_not_one_call_is_not_sent(api, projector, text):
    with pytest.raises(BadValue):
        await api(projector).send_raw(text)
    assert projector.connections == 0
