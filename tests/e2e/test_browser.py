"""The set-up dialog and the dashboard, in Chromium against a real Home Assistant."""

import re

from playwright.async_api import expect
import pytest

from tests.harness import configuration
from tests.harness.browser import assert_presentable, browser_page, log_in, watch_errors
from tests.harness.client import DOMAIN, eventually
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
        errors = watch_errors(page)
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
    simulator = await run(PJLinkSimulator(name="Hall", password="secret", warm_up=3))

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
    await tile(page, "Hall").locator("ha-control-select-menu").click()
    await page.get_by_role("menuitem", name="HDMI 2").click()
    await expect(tile(page, "Hall")).to_contain_text("On · HDMI 2")
    assert simulator.input == "32"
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


async def test_the_dashboard_shows_two_hundred_projectors(run, start_home_assistant, tmp_path):
    fleet = [await run(PJLinkSimulator(name=f"Room {n}", state="on")) for n in range(200)]
    fleet[150].errors = "020000"
    entries = []
    for number, simulator in enumerate(fleet):
        data = {"host": simulator.host, "port": simulator.port, "protocol": "pjlink"}
        entries.append(configuration.entry(DOMAIN, f"entry_{number}", simulator.name, data))
    configuration.write_first_start(tmp_path)
    configuration.add_entries(tmp_path, entries)
    home = await start_home_assistant(tmp_path, yaml=YAML)
    await create_dashboard(home)

    async def light_hours():
        return sum(entity.endswith("_light_hours") for entity in await home.states()) == 200

    await eventually(light_hours, timeout=180)
    async with browser_page() as page:
        errors = watch_errors(page)
        await log_in(page, home.url, home.username, home.password)
        await page.goto(f"{home.url}/{DASHBOARD}")
        await expect(page.locator("hui-tile-card")).to_have_count(600)
        await expect(page.locator("hui-shortcut-card")).to_contain_text("Room 150")
        await page.locator("hui-shortcut-badge").click()
        await button(page.locator("dialog-box"), "Turn off").click()
        await until(lambda: all(each.power.state != "on" for each in fleet))
        await open_projector(page, "Room 199")
        await assert_presentable(page)
        assert errors == []
