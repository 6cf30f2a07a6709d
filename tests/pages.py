"""The comparison page: writing one, opening it, and reading what it shows."""

import base64
import csv
import io
import json
import re
import threading
from contextlib import contextmanager

import numpy as np
from PIL import Image

from pictures import photograph
from screenmatch import compensate
from screenmatch.compare.page import compare, page_html
from screenmatch.compare.server import ComparisonServer

NO_WEBGL = """
const real = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind === "webgl2" ? null : real.call(this, kind, ...rest);
};"""
NO_BLANK = """
const wait = setTimeout;
setTimeout = (task, time, ...rest) => wait(task, time === 400 ? 0 : time, ...rest);"""
SEEDED = """
let n = 7;
crypto.getRandomValues = () => [2 * (n = (n * 48271) % 2147483647) + (n % 2)];"""
# A canvas of the picture's own size shows its pixels as they are.
FIT_STAGE = """(height) => {
  const { style } = document.querySelector("#stage");
  Object.assign(style, { flex: "none", height: `${height + 24}px` });
  dispatchEvent(new Event("resize"));
}"""
SMALL_WINDOW = (920, 400)  # the narrowest with the desktop's layout; software draws each pixel


def frame(index=0):
    return np.ascontiguousarray(
        photograph(("coffee", "rocket")[index], np.uint8)[:360:5, ::5][:, :120]
    )


def corrected(pixels, **options):
    """Return the reference's result, for sRGB and acuity unless told otherwise."""
    return compensate(
        pixels, **{"display": "srgb", "model": "acuity", **options}, engine="reference"
    )


def page_data(source, /, strengths=None, **options):
    return compare(source, {"model": "acuity", "matte": "auto", **options}, strengths=strengths)


def write_page(source, /, **options):
    path = source.parent / "page.html"
    path.write_text(page_html(page_data(source, **options)), encoding="utf-8")
    return path


@contextmanager
def served(data):
    with ComparisonServer() as server:
        server.share(data)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield server
        finally:
            server.shutdown()


def data_of(text):
    return json.loads(re.search('type="application/json">(.*?)</script>', text)[1])


def decode(url):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))))


def settled(page):
    page.wait_for_selector("main[aria-busy=false]", state="attached")
    return page


def codes(page, selector):
    """Return a canvas's own pixels, which a screenshot would scale."""
    return decode(settled(page).eval_on_selector(selector, "(c) => c.toDataURL()"))[..., :3].astype(
        int
    )


def saved(page, selector):
    """Press a button, and return the path of the file that it saves."""
    with page.expect_download() as download:
        page.click(selector)
    return download.value.path()


def saved_rows(page):
    with saved(page, "#save-answers").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def alone(page, height):
    page.click("#views :text('Alone')")
    page.evaluate(FIT_STAGE, height)


def assert_shows(page, wanted):
    difference = np.abs(codes(page, "#left") - wanted)
    assert difference.max() <= 2
    assert difference.mean() < 0.15


def start_test(page, name, trials=6):
    page.click(f"#views :text('{name}')")
    page.select_option("#trials", str(trials))
    page.click("#start")


def await_trial(page, number, canvas="#first canvas"):
    """Wait until a trial's copy is on show."""
    page.wait_for_selector(
        f"main[aria-busy=false]:has(#test-text:has-text('Trial {number} of')) "
        f"{canvas}:not([width='0'])"
    )
