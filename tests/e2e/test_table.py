"""A technician's day in Chromium: import a list, sort, filter, switch off and export."""

import csv
from io import StringIO
import re

from playwright.async_api import expect

from tests.harness.browser import PATIENCE, assert_presentable, shoot
from tests.harness.client import eventually
from tests.simulator.pjlink import PJLinkSimulator

from .test_browser import (  # noqa: F401
    DASHBOARD,
    PHONE,
    button,
    create_dashboard,
    home,
    open_set_up,
    page,
    until,
)

SIZE = 200
FORGET_SORTING = """Object.keys(localStorage)
  .filter((key) => key.startsWith("projector"))
  .forEach((key) => localStorage.removeItem(key))"""
WINGS = ("Science", "Arts", "Library", "Gebäude Süd")
WORDS = {
    "en": ("Light hours", "On", "Select all", "Turn off", "Export", "Search", "Fan error"),
    "de": (
        "Lichtstunden",
        "Ein",
        "Alle auswählen",
        "Ausschalten",
        "Exportieren",
        "Suchen",
        "Lüfter",
    ),
}


def name_of(number):
    return "=1+1" if number == 7 else f"Room {number + 101}"


async def test_two_hundred_projectors_from_a_file_to_an_export(run, home, page, tmp_path):  # noqa: F811
    fleet = [
        await run(PJLinkSimulator(password="007", lamps=[n * 37 % 2900 + 40], cool_down=1))
        for n in range(SIZE)
    ]
    for number, simulator in enumerate(fleet):
        simulator.power.force("standby" if number % 3 else "on")
    fleet[4].errors = "200000"
    rows = [f"{name_of(n)};{s.host};{WINGS[n % 4]};007" for n, s in enumerate(fleet)]
    lines = ["Name;IP-Adresse;Raum;Passwort", *rows, "Attic;10.0.0.300;;"]
    (file := tmp_path / "rooms.csv").write_bytes("\r\n".join(lines).encode("cp1252"))

    dialog = await open_set_up(page, home, "Import a list")
    await dialog.locator("input[type=file]").set_input_files(file)
    await dialog.get_by_text("rooms.csv").wait_for()
    await shoot(page, "list")
    await button(dialog, "Submit").click()
    report = dialog.get_by_text(f"Added: {SIZE}. Already set up: 0. Not added: 1.")
    await report.wait_for(timeout=3 * PATIENCE)
    # On a slow machine the page behind the dialog loses its connection, and its calls with that.
    page.errors[:] = [error for error in page.errors if error != "Object\n"]
    await shoot(page, "list-done")
    await create_dashboard(home)

    table = page.locator("projector-control-table")
    names = table.locator("[role=gridcell].name")
    for language, (hours, on, select_all, off, export, search, fan) in WORDS.items():
        await home.command("frontend/set_user_data", key="language", value={"language": language})
        await page.goto(f"{home.url}/{DASHBOARD}")
        await expect(table.get_by_role("grid")).to_have_attribute("aria-rowcount", str(SIZE + 1))
        await expect(table.get_by_role("row").filter(has_text="Room 105")).to_contain_text(fan)
        await expect(names.nth(19)).to_be_in_viewport(ratio=1)
        await assert_presentable(page)
        await shoot(page, f"table-{language}")

        for _ in range(2):
            await button(table, hours).click()
        worst = max(range(SIZE), key=lambda n: fleet[n].lamps)
        await expect(names.first).to_have_text(name_of(worst))

        wing = ("Science", "Arts")[language == "de"]
        lit = [s for n, s in enumerate(fleet) if s.power.state == "on" and WINGS[n % 4] == wing]
        others = [s for s in fleet if s.power.state == "on" and s not in lit]
        await table.get_by_role("searchbox", name=search).fill(wing)
        await table.get_by_role("button", name=re.compile(rf"^{on}\s*{len(lit)}$")).click()
        await table.get_by_role("checkbox", name=select_all).check()
        await shoot(page, f"ticked-{language}")
        lit[0].replies["POWR 0"] = "ERR4"
        await button(table, off).first.click()
        await button(table.locator("dialog[open]"), off).click()
        await until(lambda lit=lit: all(each.power.state != "on" for each in lit[1:]))
        await expect(table).to_contain_text(re.compile(rf"{len(lit) - 1} \w+ {len(lit)}"))
        await shoot(page, f"switched-{language}")
        assert {each.power.state for each in others} == {"on"}

        await table.get_by_role("searchbox", name=search).fill("")
        await table.locator(".filters button").first.click()
        async with page.expect_download() as download:
            await button(table, export).click()
        saved = (await (await download.value).path()).read_bytes()
        text = saved.decode("utf-16" if saved.startswith(b"\xff\xfe") else "utf-8-sig")
        cells = list(csv.reader(StringIO(text), csv.Sniffer().sniff(text.splitlines()[0], ",;\t")))
        assert (len(cells), cells[1][0]) == (SIZE + 1, name_of(worst))
        assert "Gebäude Süd" in text
        assert not [cell for row in cells for cell in row if cell == "007" or cell.startswith("=")]

        flow = await home.configure_flow(await home.start_flow(), {"next_step_id": "list"})
        again = await home.finish_progress(await home.configure_flow(flow, {"text": text}))
        assert again["description_placeholders"]["known"] == str(SIZE)
        await page.evaluate(FORGET_SORTING)

    # By keyboard, and on a dark phone.
    await table.get_by_role("checkbox").nth(1).focus()
    for key in ("Escape", "End", "Space"):
        await page.keyboard.press(key)
    await expect(table.locator("[aria-selected=true]")).to_have_attribute(
        "aria-rowindex", str(SIZE + 1)
    )
    await page.set_viewport_size(PHONE)
    await page.emulate_media(color_scheme="dark")
    await expect(table.locator("ha-card.narrow")).to_be_visible()
    await shoot(page, "table-phone")
    await eventually(table.bounding_box, lambda box: box["width"] <= PHONE["width"])
