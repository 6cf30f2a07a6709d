"""`apply --ocio` on ACEScg frames, against OpenColorIO's rendering followed by `compensate`.

Run it as `python benchmarks/views.py`. The yardstick has no file between its two steps. Both have
one thread and take turns, and the best processor time counts. It fails above the limit.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import screenmatch
from lut_sets import through
from pictures import delta_e, mosaic
from screenmatch.media.stills import read_still
from show_luts import REC709, STUDIO, rendered, studio

LIMIT = 1.15
FRAMES = 3
TURNS = 3
DISPLAYS = {"rec709": REC709, "rec2100-pq": "Rec.2100-PQ - Display"}


def write(path: Path, pixels: np.ndarray, tag: str) -> None:
    image = oiio.ImageBuf(pixels)
    image.specmod().attribute("colorInteropID", tag)
    if not image.write(str(path), "half"):
        raise OSError(image.geterror())


def apart(paths: list[Path], display: str) -> None:
    compensator = screenmatch.Compensator(display=display, threads=1)
    for path in paths:
        shown = rendered(oiio.ImageBuf(str(path)).get_pixels("float"), "ACEScg", DISPLAYS[display])
        write(path.with_name(f"apart.{path.name}"), compensator(shown, out=shown), "unknown")


def together(source: Path, display: str) -> None:
    output = source.with_name(f"together.{source.name}")
    screenmatch.apply(source, output, ocio=STUDIO, display=display, threads=1, overwrite=True)


def seconds(step: Callable[[], None]) -> float:
    start = time.process_time()
    step()
    return time.process_time() - start


def main(folder: Path) -> int:
    oiio.attribute("threads", 1)
    to_aces = studio().getProcessor("Linear Rec.709 (sRGB)", "ACEScg")
    light = through(to_aces, 3 * mosaic(1080, 1920) ** 3)
    paths = [folder / f"shot.{number}.exr" for number in range(FRAMES)]
    for number, path in enumerate(paths):
        write(path, np.roll(light, 8 * number, axis=1), "lin_ap1_scene")
    jobs = {"a still": (paths[0], paths[:1]), f"{FRAMES} frames": (folder / "shot.#.exr", paths)}
    ratios = []
    for display in DISPLAYS:
        for label, (source, files) in jobs.items():
            steps = partial(together, source, display), partial(apart, files, display)
            ours, theirs = np.min([[*map(seconds, steps)] for _ in range(TURNS)], axis=0)
            ratios.append(ours / theirs)
            print(f"{display}, {label}: {ours:.2f} s against {theirs:.2f} s, {ratios[-1]:.2f} x")
        results = (read_still(folder / f"{k}.shot.0.exr", display) for k in ("together", "apart"))
        error = delta_e(*(each.pixels for each in results), display).mean()
        print(f"{display}: mean dE00 between the two {error:.4f}")
    return int(max(ratios) > LIMIT)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
