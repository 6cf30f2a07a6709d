"""Fixtures that drive Chromium. One browser serves all the tests of a module."""

import io
import shutil
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import Image

FLAGS = (
    "--disable-gpu",
    "--enable-unsafe-swiftshader",  # WebGL2 in software
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


# While Playwright runs, so does an event loop, which would upset other modules' tests.
@pytest.fixture(scope="module")
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not on PATH (Debian: apt-get install chromium)")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=FLAGS)
        browser.program = program  # for a test that needs a second one
        yield browser
        browser.close()


@pytest.fixture
def new_page(chromium):
    with page_opener(chromium) as open_page:
        yield open_page


@contextmanager
def page_opener(chromium):
    """Open pages with no history. The test fails if one throws, or breaks its security policy."""
    contexts, errors = [], []

    def on_console(message):
        if "Content Security Policy" in message.text:
            errors.append(message.text)

    def open_page(width=1440, height=900, ratio=1, **options):
        context = chromium.new_context(
            viewport={"width": width, "height": height}, device_scale_factor=ratio, **options
        )
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", on_console)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors


def screenshot(target):
    """Return the device pixels of a page or an element, as H x W x 3 integers."""
    return np.asarray(Image.open(io.BytesIO(target.screenshot())).convert("RGB")).astype(int)
