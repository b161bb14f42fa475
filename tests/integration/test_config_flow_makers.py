"""Set-up with the makers' protocols: take-overs, deep standby, options, and failure reports."""

from homeassistant.auth.const import GROUP_ID_USER
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.harness.installed import Installed
from tests.projector.test_detect import Stranger
from tests.simulator.benq import BenqSimulator
from tests.simulator.epson import EpsonSimulator
from tests.simulator.jvc import JvcSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.sdcp import SdcpSimulator
from tests.simulator.serial_line import SerialLine

from .discovery_tools import answer, choose_from_menu, listed, load, offers, own_loopback  # noqa: F401

MODE = "select.picture_mode"


async def take_over(hass, clock, domain, **data):
    MockConfigEntry(domain=domain, title="Cinema", data=data).add_to_hass(hass)
    await load(hass, clock)
    (offer,) = offers(hass).values()
    assert offer["step_id"] == "take_over"
    result = await answer(hass, clock, offer, {})
    assert (result["title"], result["description"]) == ("Cinema", "taken_over")
    await clock.advance(1000)
    assert not offers(hass)
    return Installed(hass, result["result"], clock)


@pytest.mark.parametrize("link", ["http", "serial"])
async def test_a_built_in_epson_is_taken_over_with_its_source_names(hass, run, clock, link):
    epson = await run(EpsonSimulator(state="on"))
    await run(PJLinkSimulator(host=epson.host))
    place = epson.host if link == "http" else (await run(SerialLine(epson.serve_serial, 9600))).path
    projector = await take_over(hass, clock, "epson", host=place, connection_type=link)
    await projector.call("media_player", "select_source", source="HDMI2")
    assert (projector.entry.data["protocol"], epson["SOURCE"]) == ("epson", "A0")


async def test_a_built_in_jvc_is_taken_over_with_its_password(hass, run, clock):
    jvc = await run(JvcSimulator("nz7", state="on", password="cinema123"))
    data = {"host": jvc.host, "port": 20554, "password": "cinema123"}
    projector = await take_over(hass, clock, "jvc_projector", **data)
    assert (projector.entry.data["protocol"], projector.state()) == ("jvc", "on")


async def test_a_scan_offers_a_projector_on_a_common_port_and_no_other_device(hass, run, clock):
    await run(BenqSimulator(host="127.9.9.1"))
    router = await run(Stranger(host="127.9.9.2", port=23, greeting=b"login: "))
    await run(Stranger(host="127.9.9.3", port=8000, answer=b"HTTP/1.1 400 Bad\r\n\r\n"))
    await run(PJLinkSimulator(host="127.9.9.4"))
    spared = await run(Stranger(host="127.9.9.4", port=8000))
    nothing = await choose_from_menu(hass, clock, "search")
    form = await answer(hass, clock, nothing, {"next_step_id": "scan"})
    form = await answer(hass, clock, form, {"subnet": "127.9.9.0/29"})
    assert listed(form).keys() == {"127.9.9.1", "127.9.9.4"}
    assert (spared.connections, router.connections > 0) == (0, True)


async def test_a_projector_in_deep_standby_is_added_by_naming_protocol_and_rate(
    hass, run, submit, clock
):
    epson = EpsonSimulator("deep_standby")
    line = await run(SerialLine(epson.serve_serial, 9600))
    form = await submit("serial", device=line.path, protocol="epson")
    assert form["errors"] == {"base": "serial_silent"}
    assert "**Silent**: 9600 (Epson" in form["description_placeholders"]["tries"]
    result = await submit("serial", device=line.path, protocol="epson", baud_rate="9600")
    assert result["description"] == "silent"
    projector = Installed(hass, result["result"], clock)
    await clock.advance(60)
    await projector.call("media_player", "turn_on")
    await clock.advance(120)
    assert (epson.power.state, MODE in projector.entities) == ("on", True)


async def test_a_family_gives_a_serial_sony_its_settings(run, add, clock):
    line = await run(SerialLine(SdcpSimulator(state="on").serve_serial, 38400))
    projector = await add("serial", device=line.path, protocol="sony_sdcp")
    assert MODE not in projector.entities
    await projector.set_options(family="vw385es")
    await clock.advance(70)
    assert projector.state(MODE) in projector.attributes(MODE)["options"]


async def test_modes_that_a_projector_lacks_can_be_hidden(run, add, clock):
    projector = await add(host=(await run(BenqSimulator(state="on"))).host)
    await clock.advance(30)
    before = projector.attributes(MODE)["options"]
    await projector.set_options(hidden_choices=["picture_mode:game"])
    await clock.advance(30)
    assert (
        projector.attributes(MODE)["options"]
        == [mode for mode in before if mode != "game"]
        != before
    )


async def test_a_failed_set_up_says_what_each_port_did_and_offers_a_report(
    hass, run, submit, hass_client, hass_admin_user
):
    stranger = await run(Stranger(port=4352, greeting=b"[Hello](x) there\r"))
    await run(Stranger(host=stranger.host, port=7142))
    said = (await submit(host=stranger.host, password="hunter22"))["description_placeholders"]
    assert "“\\[Hello\\](x) there”: 4352 (PJLink)" in said["tries"]
    assert "**Silent**: 7142" in said["tries"]
    assert "53595 (" in said["tries"].partition("**Closed**")[2]
    assert said["report_url"] in said["tries"]

    client, path = await hass_client(), said["report_url"].partition("?")[0]
    report = await (await client.get(path)).text()
    assert "Hello" in report
    assert stranger.host not in report
    assert "hunter22" not in report
    hass_admin_user.groups = [await hass.auth.async_get_group(GROUP_ID_USER)]
    hass_admin_user.is_owner = False
    assert (await client.get(path)).status == 401
