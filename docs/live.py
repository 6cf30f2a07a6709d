"""Write the ready-made comparison page, and with --screenshot the picture of it in the manual.

python docs/live.py [--screenshot]
"""

import contextlib
import io
import shutil
import sys
import tempfile
from pathlib import Path

import skimage.data
from PIL import Image

from screenmatch.compare.page import compare, page_html

PAGE = Path(__file__).with_suffix(".html")
CREDIT = "Photograph by Rachel Michetti, courtesy of Pikolo Espresso Bar, CC0, from scikit-image."


def ready_made() -> str:
    """Return the page. It has one fixed strength, so that it stays small."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Image.fromarray(skimage.data.coffee()).save("coffee.png")
        data = compare(Path("coffee.png"), {"matte": "auto"}, strengths=[1])
    data["frames"][0]["colourNotes"] = f"Drop a still or a clip of your own on this page. {CREDIT}"
    return page_html(data)


def take_screenshot() -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        program, flags = shutil.which("chromium"), ["--enable-unsafe-swiftshader"]
        browser = driver.chromium.launch(executable_path=program, args=flags)
        page = browser.new_page(viewport={"width": 1440, "height": 740})
        page.goto(PAGE.resolve().as_uri())
        page.wait_for_selector("main[aria-busy=false]")
        picture = Image.open(io.BytesIO(page.screenshot()))
    picture.save(PAGE.parent / "images" / "compare.webp", quality=88)


if __name__ == "__main__":
    PAGE.write_text(ready_made(), encoding="utf-8", newline="\n")
    if "--screenshot" in sys.argv:
        take_screenshot()
