"""The demonstration's pictures."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from screenmatch.compare.chart import CHART_DISPLAY, draw_chart
from screenmatch.compensator import compensate
from screenmatch.errors import ScreenmatchError
from screenmatch.files import check_output, make_folder
from screenmatch.media.stills import read_still, write_picture
from screenmatch.method.arrays import Image

__all__ = ["make_demo"]


def make_demo(folder: Path, *, overwrite: bool = False) -> tuple[Path, Path]:
    """Write the chart and its compensation from cinema to mobile, and return their paths.

    A file that already holds the right picture is left alone, so the demo can be run again.
    """
    chart = draw_chart()
    original, compensated = folder / "chart_cinema.png", folder / "chart_mobile.png"
    pictures = {original: chart, compensated: compensate(chart, display=CHART_DISPLAY)}
    make_folder(folder)
    needed = [path for path, pixels in pictures.items() if not _holds(path, pixels)]
    for path in needed:
        check_output(path, overwrite=overwrite)
    for path in needed:
        write_picture(path, pictures[path], CHART_DISPLAY, overwrite=overwrite)
    return original, compensated


def _holds(path: Path, pixels: Image) -> bool:
    with suppress(ScreenmatchError):
        found = read_still(path).pixels
        # Another processor may round the other way.
        return found.shape == pixels.shape and np.abs(found - pixels.astype(np.int16)).max() <= 1
    return False
