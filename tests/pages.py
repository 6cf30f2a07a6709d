"""The comparison page: writing one, opening it, and reading what it shows."""

import base64
import io
import json
import re

import numpy as np
from PIL import Image

from pictures import photograph
from screenmatch import compensate
from screenmatch.compare.markup import page_html
from screenmatch.compare.page import compare

NO_WEBGL = """
const real = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind === "webgl2" ? null : real.call(this, kind, ...rest);
};"""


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
