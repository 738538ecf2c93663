"""A real browser with the network cut off, for the tests that open the built book."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

SITE = Path(__file__).parents[2] / "_build" / "html"
# The headless shell lays pages out as Chromium does, and spends no time on a window for each.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
expect.set_options(timeout=30_000)
# Resolves once the formulas are typeset and the page's scripts have reacted to its layout.
SETTLE = """window.settled = async () => {
  await window.MathJax?.startup?.promise;
  for (let frame = 0; frame < 3; frame++) {
    await new Promise(requestAnimationFrame);
    await document.fonts.ready;
  }
}"""


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("CHROMIUM", ""), *BROWSERS)
    with sync_playwright() as playwright:
        program = next(filter(None, map(shutil.which, names)), playwright.chromium.executable_path)
        if not Path(program).exists():
            stop = pytest.fail if os.environ.get("CI") else pytest.skip
            stop("no Chromium found, so the built pages were not opened; set CHROMIUM to its path")
        assert SITE.exists(), "run `make book` first"
        flags = ["--disable-background-networking", "--disable-gpu"]
        yield playwright.chromium.launch(executable_path=program, args=flags)


def watched(context):
    page, trouble = context.new_page(), []
    page.add_init_script(SETTLE)
    page.on("pageerror", lambda error: trouble.append(f"script: {error}"))
    page.on("requestfailed", lambda request: trouble.append(f"not loaded: {request.url}"))
    return page, trouble


@pytest.fixture(scope="module")
def tab(browser):
    """Shared by a module's tests, since a new tab would compile the site's scripts again."""
    context = browser.new_context(offline=True, reduced_motion="reduce")
    return watched(context)


@pytest.fixture
def open_page(tab):
    """Opens a file and gives the page. A script's error or a missing file fails the test."""
    page, trouble = tab

    def opened(path, width=1280, query="", height=800):
        if page.url.startswith("file:"):
            page.evaluate("sessionStorage.clear(); localStorage.clear()")
        page.set_viewport_size({"width": width, "height": height})
        page.goto(path.as_uri() + query)
        page.evaluate("settled()")
        return page

    trouble.clear()
    yield opened
    assert trouble == []


@pytest.fixture
def visit(browser):
    """Opens a file in a new profile, and gives the page with a list of what went wrong."""
    context = browser.new_context(offline=True)

    def opened(path, width=1280, query=""):
        page, trouble = watched(context)
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(path.as_uri() + query)
        page.evaluate("settled()")
        return page, trouble

    yield opened
    context.close()
