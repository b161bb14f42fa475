"""Headless Chromium, logged in to a real Home Assistant."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from playwright.async_api import Page, async_playwright

from .prerequisites import require_program

STAY_AT_HOME = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-quic",
]


@asynccontextmanager
async def browser_page() -> AsyncIterator[Page]:
    """Open a page in a browser that can reach nothing but 127.0.0.1."""
    chromium = require_program("chromium")
    async with (
        async_playwright() as playwright,
        await playwright.chromium.launch(executable_path=chromium, args=STAY_AT_HOME) as browser,
    ):
        yield await browser.new_page(viewport={"width": 1280, "height": 800}, locale="en-GB")


async def log_in(page: Page, url: str, username: str, password: str) -> None:
    """Go through the login form, and wait for the interface behind it."""
    await page.goto(url)
    await page.locator("input[name=username]:visible").last.fill(username)
    await page.locator("input[name=password]:visible").last.fill(password)
    await page.keyboard.press("Enter")
    await page.locator("ha-sidebar").wait_for(timeout=60_000)
