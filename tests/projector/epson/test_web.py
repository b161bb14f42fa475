"""Epson's web server, and when it stands in for ESC/VP.net."""

import asyncio
from dataclasses import replace
from datetime import UTC, datetime
import ssl

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
import pytest

from custom_components.projector_control.projector.errors import (
    BadPassword,
    Garbled,
    Inactive,
    NoReply,
    PasswordRequired,
    PortClosed,
    Refused,
    Unreachable,
    WrongDevice,
)
from custom_components.projector_control.projector.model import Key, Power
from tests.projector.sony.helpers import read
from tests.simulator.base import Simulator
from tests.simulator.epson import EpsonSimulator
from tests.simulator.epson_web import response

from .helpers import require_web_ports


@pytest.fixture(autouse=True)
def web_ports():
    require_web_ports()


class Site(Simulator):
    """A web server with one response."""

    default_port = 80

    def __init__(self, answer, **options):
        super().__init__(**options)
        self.answer = answer

    async def serve(self, reader, writer):
        self.requests.append(await reader.readuntil(b"\r\n\r\n"))
        writer.write(self.answer)


@pytest.mark.parametrize(
    ("model", "path"),
    [("web_api", "/api/"), ("protected_with_web", "/api/"), ("web_cgi", "/cgi-bin/")],
)
@pytest.mark.parametrize("password", [None, "web secret"])
async def test_the_web_server_stands_in(ready, model, path, password):
    projector, driver = await ready(model, password=password)
    projector.web.bare_values = bool(password)
    await driver.probe()
    await driver.write(Key.PICTURE_MEMORY, "memory_8")
    projector.web.nonce = "renewed"
    await driver.trigger(Key.VOLUME_UP)
    assert await read(driver, Key.PICTURE_MODE) == "cinema"
    assert await driver.send_raw("NOPE?") == "ERR"
    assert projector.commands == ["POPMEM 02 08", "VOL INC"]
    assert projector.web.seen[-1][0].startswith(path)
    assert driver.profile.identity.serial == projector.serial
    assert not any(projector.logins)


async def test_the_cgi_path_is_used_when_the_api_is_switched_off(run, connect):
    projector = await run(EpsonSimulator("web_api", password="secret"))
    projector.web.api_off = True
    driver = await connect(projector, password="secret")
    with pytest.raises(Inactive):
        await driver.write(Key.INPUT, "A0")
    await driver.write(Key.POWER, True)
    assert projector.commands == ["PWR ON"]
    assert projector.web.seen[-1][0] == "/cgi-bin/directsend?PWR=ON"


@pytest.mark.parametrize(
    ("model", "advice"), [("web_api", "Web Control"), ("protected_with_web", "Compatible")]
)
async def test_a_wrong_password_costs_one_refusal(run, connect, model, advice):
    projector = await run(EpsonSimulator(model, password="secret"))
    with pytest.raises(PasswordRequired, match=advice):
        await (await connect(projector)).probe()
    with pytest.raises(BadPassword, match=advice):
        await (await connect(projector, password="wrong")).probe()
    with pytest.raises(BadPassword, match="EPSONWEB"):
        await (await connect(projector, password="secret", username="a:b")).probe()
    assert projector.web.failed_logins == 1


async def test_a_login_that_could_be_anyones_needs_the_users_word(run, connect):
    projector = await run(EpsonSimulator("web_api", password="secret"))
    projector.web.realm = "Login"
    with pytest.raises(WrongDevice, match="EPSONWEB"):
        await (await connect(projector, password="secret", port=80)).probe()
    assert not any(login for _, login in projector.web.seen)
    await (await connect(projector, password="secret", username="EPSONWEB")).probe()
    projector.web.realm = "EPSON Projector"
    await (await connect(projector, password="secret")).probe()


@pytest.mark.parametrize(
    "answer",
    [
        response(200, "<html>Welcome</html>"),
        response(200, "ERR"),
        response(401, headers=['WWW-Authenticate: Basic realm="EPSON"']),
        response(401, headers=['WWW-Authenticate: Digest realm="camera", nonce="1"']),
        response(302, headers=["Location: /login"]),
        b"SSH-2.0\r\n\r\n",
    ],
)
async def test_another_web_server_is_no_epson_and_gets_no_login(run, connect, answer):
    site = await run(Site(answer))
    with pytest.raises((WrongDevice, PortClosed)):
        await (await connect(site, password="secret")).probe()
    assert site.requests
    assert b"Authorization" not in b"".join(site.requests)


async def test_a_key_is_not_repeated_when_its_connection_is_cut(ready):
    projector, driver = await ready("web_api")
    respond = projector.web.respond

    async def cut(head):
        await respond(head)
        raise ConnectionResetError

    projector.web.respond = cut
    with pytest.raises(NoReply):
        await driver.trigger(Key.REMOTE, "down")
    assert projector.device.keys == ["59"]


async def test_a_slow_power_command_counts_as_accepted_and_a_slow_read_does_not(ready):
    projector, driver = await ready("5040UB", state="standby", delay=3.3)
    projector.model, projector.delay = replace(projector.model, drops_out=0), 30
    await driver.write(Key.POWER, True)
    with pytest.raises(NoReply):
        await read(driver, Key.POWER)
    with pytest.raises(Unreachable) as failure:
        await driver.write(Key.INPUT, "A0")
    assert (failure.type, projector.commands) == (Unreachable, ["PWR ON"])


async def test_a_forbidden_command_is_a_refusal_and_a_strange_reply_is_garbled(run, connect):
    projector = await run(EpsonSimulator("web_api", state="on"))
    projector.replies["MUTE ON"] = "<html>"
    with pytest.raises(Garbled):
        await (await connect(projector)).write(Key.VIDEO_MUTE, True)
    projector.web._model = replace(EpsonSimulator("HC1080").model, web=("cgi",))
    with pytest.raises(Refused):
        await (await connect(projector)).trigger(Key.REMOTE, "menu")


async def test_a_port_of_the_users_may_be_the_web_server_but_never_leads_to_port_80(run, connect):
    projector = await run(EpsonSimulator("web_cgi", port=0))
    await (await connect(projector, port=projector.port)).probe()
    forwarded = await run(EpsonSimulator("protected_with_web", port=0))
    with pytest.raises(BadPassword, match="Compatible"):
        await (await connect(forwarded, port=forwarded.port)).probe()
    assert not forwarded.web.seen


async def test_it_moves_between_the_links_as_the_menu_is_changed(run, connect):
    projector = await run(EpsonSimulator("protected_with_web", state="on"))
    projector.connect_status = None
    await (driver := await connect(projector)).probe()
    projector.connect_status = 0x45
    await driver.hang_up()
    await driver.write(Key.FREEZE, True)
    assert projector.web.seen[-1][0].endswith("FREEZE+ON")

    await projector._web_port.stop()
    with pytest.raises(PortClosed):
        await read(driver, Key.POWER)
    projector.connect_status = None
    assert await read(driver, Key.FREEZE) is True


async def test_a_port_that_is_shut_for_a_moment_is_no_wrong_password(run, connect, clock):
    projector = await run(EpsonSimulator("protected_with_web", password="a", web_password="b"))
    projector.connect_status = None
    await (driver := await connect(projector, password="a")).probe()
    await Simulator.unplug(projector)
    for _ in range(3):
        await clock.advance(400)
        with pytest.raises(PortClosed):
            await read(driver, Key.POWER)
    assert projector.web.failed_logins == 1


async def test_a_server_that_insists_on_https_is_followed_there(run, connect, tmp_path):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Hall")
    when = datetime(2020, 1, 1, tzinfo=UTC)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, when, when)
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    (file := tmp_path / "server.pem").write_bytes(
        builder.sign(key, hashes.SHA256()).public_bytes(pem)
        + key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(file)
    site = await run(Site(response(301, headers=["Location: https://projector/"])))
    projector = EpsonSimulator("web_api", password="secret")
    await run(await asyncio.start_server(projector._session, site.host, 443, ssl=context))
    projector._server = True
    assert await read(await connect(site, password="secret"), Key.POWER) is Power.STANDBY
