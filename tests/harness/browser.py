"""Headless Chromium, logged in to a real Home Assistant."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
import os
import re

from playwright.async_api import ConsoleMessage, Page, async_playwright, expect

from .prerequisites import require_program

STAY_AT_HOME = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-quic",
]
# In milliseconds. Only a failure waits this long, and a loaded machine needs much of it.
PATIENCE = 90_000

# What the frontend shows in place of a card or a view that it cannot build.
BROKEN = "hui-error-card, hui-error-badge, hui-error-heading-badge, hui-warning, hui-markdown-card"
# A translation key or a slug, such as `component.x.title` or `warming_up`, or a text gone wrong.
UNTRANSLATED = re.compile(
    r"\b[a-z]+(?:_[a-z0-9]+)+\b|\b(?:component|ui)\.[a-z]\S+|\bundefined\b|Translation.*[Ee]rror"
)
SHOWN_TEXT = """() => {
  const read = (node) => {
    if (node.nodeType === Node.TEXT_NODE) {
      const range = document.createRange();
      range.selectNode(node);
      return range.getClientRects().length ? [node.data.trim()] : [];
    }
    return [...node.childNodes, ...(node.shadowRoot?.childNodes ?? [])].flatMap(read);
  };
  return read(document.body).filter(Boolean);
}"""


@asynccontextmanager
async def browser_page() -> AsyncIterator[Page]:
    """Open a page in a browser that can reach nothing but 127.0.0.1."""
    chromium = require_program("chromium")
    async with (
        async_playwright() as playwright,
        await playwright.chromium.launch(executable_path=chromium, args=STAY_AT_HOME) as browser,
    ):
        # Without a graphics card, an animation takes a whole core.
        page = await browser.new_page(
            viewport={"width": 1280, "height": 800},
            locale="en-GB",
            service_workers="block",
            reduced_motion="reduce",
        )
        page.set_default_timeout(PATIENCE)
        expect.set_options(timeout=PATIENCE)
        yield page


async def log_in(page: Page, url: str, username: str, password: str) -> None:
    """Go through the login form, and wait for the interface behind it."""
    await page.goto(url)
    await page.locator("input[name=username]:visible").last.fill(username)
    await page.locator("input[name=password]:visible").last.fill(password)
    await page.keyboard.press("Enter")
    await page.locator("ha-sidebar").wait_for()


def watch_errors(page: Page) -> list[str]:
    """Return a list that fills with the page's uncaught exceptions and console errors."""
    errors: list[str] = []

    def note(message: ConsoleMessage) -> None:
        url = message.location["url"]
        # Other integrations' logos come from the internet, which is out of reach.
        is_foreign_logo = "/api/brands/" in url and "/projector_control/" not in url
        if message.type == "error" and not is_foreign_logo:
            errors.append(f"{message.text} ({url})")

    page.on("console", note)
    page.on("pageerror", lambda error: errors.append(f"{error}\n{error.stack}"))
    return errors


async def shoot(page: Page, name: str) -> None:
    """Save a picture of the page, if PROJECTOR_SCREENSHOTS names a folder for it."""
    if folder := os.environ.get("PROJECTOR_SCREENSHOTS"):
        await page.wait_for_timeout(700)
        await page.screenshot(path=f"{folder}/{name}.png")


async def assert_presentable(page: Page) -> None:
    """Check that the page shows no broken card and no untranslated key."""
    assert await page.locator(BROKEN).count() == 0, await page.locator(BROKEN).all_inner_texts()
    texts = await page.evaluate(SHOWN_TEXT)
    assert texts, "the page is blank"
    keys = [text for text in texts if UNTRANSLATED.search(text)]
    assert not keys, f"untranslated: {keys}"
