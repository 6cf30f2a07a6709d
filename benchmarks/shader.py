"""The shader's error against the reference, on real photographs, in FFmpeg, mpv and Chromium.

All three draw in software, which says nothing of a GPU's speed. It is slow, so the frames are
narrow strips: the filter's size follows the height alone.
Needs the test extra, and Debian's ffmpeg, mesa-vulkan-drivers, mpv, xvfb and chromium.
"""

import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from browsers import FLAGS
from clips import save
from pictures import mosaic, photograph
from players import LAVAPIPE, errors, through_chromium, through_ffmpeg, through_mpv
from screenmatch import DISPLAYS, compensate
from screenmatch.method.settings import Settings
from screenmatch.shaders import obstacle, user_shader


def cases():
    yield "hubble_deep_field", photograph("hubble_deep_field")[:, :256], {}
    for rows in (360, 1080, 2160):
        yield "mosaic", mosaic(rows, 256), {}
    small = mosaic(600, 256)
    yield "mosaic", small, {"strength": 2}
    yield "mosaic", small, {"source": "mobile", "target": "cinema", "protect": False}
    yield "mosaic", small, {"source": "large-format", "target": "phone"}
    for name in ("srgb", "p3-dci", "rec2100-pq", "rec2100-hlg", "linear", "dcdm"):
        yield "mosaic", small * (0.75 if DISPLAYS[name].hdr else 1), {"display": name}


def results(page, folder, settings, picture):
    height, width, _ = picture.shape
    if not obstacle(settings):
        shader = folder / "look.glsl"
        shader.write_text(user_shader(settings))
        if shutil.which("ffmpeg") and LAVAPIPE:
            yield "FFmpeg", through_ffmpeg(shader, [picture])[0]
        if shutil.which("mpv") and shutil.which("xvfb-run"):
            still = save(folder / "in.png", np.rint(picture * 65535).astype(np.uint16))
            yield "mpv", through_mpv(shader, still, width, height)
    if page and settings.display.transfer != "linear":  # the page stores that as Rec. 709
        yield "Chromium", through_chromium(page, settings, picture)


def main():
    warnings.simplefilter("ignore")
    print("Delta E00 from the reference: mean / 99.9th percentile. The limits are 0.1 / 1.")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        program = shutil.which("chromium")
        page = program and driver.chromium.launch(executable_path=program, args=FLAGS).new_page()
        for name, picture, options in cases():
            settings = Settings.create(**options)
            wanted = compensate(picture, engine="reference", **options)
            cells = [
                "{} {:.3f} / {:.2f}".format(host, *errors(result, wanted, settings.display))
                for host, result in results(page, Path(folder), settings, picture)
            ]
            size = "{1} x {0}".format(*picture.shape)
            print(f"{name:18}{size:13}{'   '.join(cells)}   {options or ''}", flush=True)


if __name__ == "__main__":
    main()
