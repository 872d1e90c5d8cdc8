"""Opening a page in headless Chromium, offline."""

import os
import shutil
from contextlib import contextmanager

import pytest

NAMES = ("chromium", "chromium-browser", "google-chrome")


@contextmanager
def chromium():
    """For a fixture of module scope: Playwright holds the thread's event loop while it is open."""
    give_up = pytest.fail if os.environ.get("PARETO_WSN_REQUIRE_BROWSER") else pytest.skip
    path = next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        give_up("browser tests need Chromium, and there is none on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        give_up("browser tests need Playwright, which is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@contextmanager
def opened(browser, path, width=1280):
    """The drawn page. On leaving, it must have logged no error or warning, and asked for no other file."""
    complaints = []
    with browser.new_context(offline=True, viewport={"width": width, "height": 1400}) as context:
        page = context.new_page()
        page.set_default_timeout(60_000)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error.stack))
        page.on("request", lambda request: request.url == path.as_uri() or complaints.append(request.url))
        page.goto(path.as_uri())
        settle(page)
        yield page
        settle(page)
    assert not complaints, complaints


def settle(page):
    page.evaluate("paretoWsn.settled()")
