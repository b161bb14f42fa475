"""The set-up dialog and the dashboard, in Chromium against a real Home Assistant."""

import re

from playwright.async_api import expect
import pytest

from tests.harness.browser import assert_presentable, browser_page, log_in, shoot, watch_errors
from tests.harness.client import eventually
from tests.projector.test_detect import Stranger
from tests.simulator.nec import NecSimulator
from tests.simulator.pjlink import PJLinkSimulator
from tests.simulator.sony import AdcpSimulator

DASHBOARD = "dashboard-projectors"
STRATEGY = {"strategy": {"type": "custom:projector-control"}}
HOSTILE = "<img src=x onerror=alert(1)> {{ 6*7 }} **a** [b](/c)"
PHONE = {"width": 360, "height": 740}
# Without a recorder, the frontend throws an error of its own.
YAML = "recorder:"


@pytest.fixture
async def home(start_home_assistant):
    return await start_home_assistant(yaml=YAML)


@pytest.fixture
async def page(home):
    """A page that is logged in, and must not meet an error."""
    async with browser_page() as page:
        page.errors = errors = watch_errors(page)
        await log_in(page, home.url, home.username, home.password)
        yield page
        assert errors == []


async def until(condition):
    async def read():
        return condition()

    await eventually(read, timeout=90)


def button(scope, name):
    return scope.get_by_role("button", name=name, exact=True)


def tile(page, text):
    return page.locator("hui-tile-card", has_text=text)


async def open_projector(page, name):
    await tile(page, name).click(position={"x": 80, "y": 20})
    await page.get_by_role("heading", name="Controls").wait_for()


async def open_set_up(page, home, way):
    await page.goto(f"{home.url}/config/integrations/dashboard/add?domain=projector_control")
    await button(page.locator("dialog-box"), "OK").click()
    dialog = page.locator("dialog-data-entry-flow")
    await dialog.get_by_text(way).click()
    return dialog


async def create_dashboard(home):
    await home.command("lovelace/dashboards/create", url_path=DASHBOARD, title="Projectors")
    await home.command("lovelace/config/save", url_path=DASHBOARD, config=STRATEGY)


async def add(home, simulator, protocol, **device):
    """Add a projector, change its device as given, and return its entry's id."""
    entry_id = (await home.add_projector(host=simulator.host, protocol=protocol))["entry_id"]
    if device:
        (row,) = await home.devices(entry_id)
        await home.command("config/device_registry/update", device_id=row["id"], **device)
    return entry_id


async def test_a_new_user_adds_a_projector_and_a_dashboard_and_starts_a_show(run, home, page):
    simulator = await run(PJLinkSimulator(name="Hall", password="secret", warm_up=4, cool_down=3))

    await page.goto(f"{home.url}/config/integrations/dashboard")
    await button(page, "Add integration").click()
    await page.locator("dialog-add-integration").get_by_role("textbox").fill("Projector Control")
    listed = page.locator("ha-integration-list-item", has_text="Projector Control")
    await expect(listed.locator("img")).to_have_js_property("naturalWidth", 256)
    await listed.click()
    dialog = page.locator("dialog-data-entry-flow")
    await dialog.get_by_text("Search the network").wait_for()
    await assert_presentable(page)
    await dialog.get_by_text("Enter an address").click()
    await dialog.get_by_role("textbox", name="Host").fill(simulator.host)
    await button(dialog, "Submit").click()
    await dialog.get_by_text("The projector asks for a password").wait_for()
    await assert_presentable(page)
    await dialog.locator("input[type=password]").fill("secret")
    await button(dialog, "Submit").click()
    await dialog.get_by_role("button", name=re.compile("finish", re.IGNORECASE)).click()
    await page.locator("ha-device-entities-card", has_text="Light hours").wait_for()
    await assert_presentable(page)

    await page.goto(f"{home.url}/config/integrations/integration/projector_control")
    await button(page, "Configure").click()
    await dialog.get_by_text("Polling interval").wait_for()
    await shoot(page, "options")
    await assert_presentable(page)

    await page.goto(f"{home.url}/config/lovelace/dashboards")
    await button(page, "Add dashboard").click()
    await page.locator("dashboard-card", has_text="Projectors").click()
    await button(page, "Create").click()
    await page.locator(f"#sidebar-panel-{DASHBOARD}").click()
    await expect(tile(page, "Power status")).to_contain_text("Standby")
    await expect(tile(page, "Light hours")).to_contain_text("1,234")
    await expect(page.get_by_text("Needs attention")).to_have_count(0)
    await assert_presentable(page)

    await button(tile(page, "Hall"), "Turn on").click()
    await expect(tile(page, "Hall")).to_contain_text("On · Computer")
    assert simulator.power.state == "on"
    await open_projector(page, "Hall")
    player = page.locator("projector-control-player")
    await player.get_by_role("combobox").select_option("HDMI 2")
    await until(lambda: simulator.input == "32")
    await expect(page.locator("projector-control-switches").get_by_role("switch")).to_have_count(3)
    await shoot(page, "projector-on")

    # What is held shows, with the time left, now that the warm-up has been learned.
    await button(player, "Turn off").click()
    await button(player, "Turn on").click()
    await player.get_by_role("combobox").select_option("HDMI 1")
    status = player.get_by_role("status")
    await expect(status).to_have_text(re.compile(r"Warming up, about \d+ s\. Then HDMI 1"))
    await shoot(page, "projector-warming")
    await assert_presentable(page)
    headings = await page.locator("hui-heading-card h2").all_inner_texts()
    assert headings == ["Controls", "Hours", "Status"]


async def test_the_dashboard_follows_a_mixed_site_on_a_dark_phone(run, home, page):
    nec = await run(NecSimulator("PA803UL", state="on"))
    sony = await run(AdcpSimulator("VPL-FHZ65", state="on"))
    hostile = await run(PJLinkSimulator(name=HOSTILE, state="on"))
    area = await home.command("config/area_registry/create", name=f"Wing {HOSTILE}")
    await add(home, nec, "nec", name_by_user="Stage", area_id=area["area_id"])
    await add(home, sony, "sony_adcp", name_by_user="Studio", area_id=area["area_id"])
    await create_dashboard(home)
    await page.set_viewport_size(PHONE)
    await page.emulate_media(color_scheme="dark")
    await page.goto(f"{home.url}/{DASHBOARD}")

    await open_projector(page, "Stage")
    await button(page, "Menu").last.click()
    await until(lambda: nec.sent("050"))
    assert [request[15:17] for request in nec.sent("050")] == ["06"]
    await shoot(page, "phone-nec")
    await button(page, "Zoom +").click()
    await until(lambda: nec.device.lens[0].target > 0)
    await assert_presentable(page)
    await page.go_back()
    await open_projector(page, "Studio")
    await button(page, "Horizontal shift −").click()  # noqa: RUF001
    await until(lambda: sony.pressed)
    assert sony.commands == ['key "lens_shift_left"']
    await assert_presentable(page)
    await page.go_back()

    # A new projector, its fault and the end of that all show without a reload.
    hostile.errors = "200010"
    entry_id = await add(home, hostile, "pjlink")
    await expect(tile(page, HOSTILE)).to_be_visible()
    warning = page.locator("hui-shortcut-card", has_text=HOSTILE)
    await expect(warning).to_contain_text("Fan error, Filter warning")
    await expect(page.locator("hui-heading-card h2")).to_have_text(
        ["Needs attention", f"Wing {HOSTILE}", "Other projectors"]
    )
    await assert_presentable(page)
    for card in await page.locator("hui-card").all():
        box = await card.bounding_box()
        assert 0 <= box["x"] < box["x"] + box["width"] <= PHONE["width"]
    await warning.click()
    await expect(page.locator("hui-root .main-title")).to_have_text(HOSTILE)
    await expect(page.locator("img[src=x], a[href='/c']")).to_have_count(0)
    await page.go_back()
    hostile.errors = "000000"
    await home.request("POST", f"/api/config/config_entries/entry/{entry_id}/reload")
    await expect(page.get_by_text("Needs attention")).to_have_count(0)

    # "All off" asks first, for an area and for the site.
    await button(page.locator("hui-heading-card"), "All off").click()
    question = page.locator("dialog-box")
    await expect(question).to_contain_text(f"Turn off every projector in Wing {HOSTILE}?")
    await button(question, "Cancel").click()
    await page.locator("hui-shortcut-badge", has_text="All off").click()
    await expect(question).to_contain_text("Turn off every projector?")
    assert [each.power.state for each in (nec, sony, hostile)] == ["on"] * 3
    await button(question, "Turn off").click()
    await until(lambda: all(each.power.state != "on" for each in (nec, sony, hostile)))

    for entry in await home.entries():
        await home.request("DELETE", f"/api/config/config_entries/entry/{entry['entry_id']}")
    await page.get_by_text("No projectors yet").wait_for()
    await button(page, "Add a projector").click()
    await page.get_by_role("heading", name="Do you want to set up Projector Control?").wait_for()


async def test_a_set_up_that_fails_leads_to_a_downloaded_report(run, home, page):
    stranger = await run(Stranger(port=4352, greeting=b"Welcome to the door controller\r"))
    dialog = await open_set_up(page, home, "Enter an address")
    await dialog.get_by_role("textbox", name="Host").fill(stranger.host)
    await button(dialog, "Submit").click()
    await dialog.get_by_text("What each port did").wait_for()
    await shoot(page, "failed-set-up")
    await assert_presentable(page)
    async with page.expect_download() as download:
        await dialog.get_by_role("link", name="Download a report").click()
    report = (await (await download.value).path()).read_text()
    assert "Welcome to the door controller" in report
    assert stranger.host not in report
