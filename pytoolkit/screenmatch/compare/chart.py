"""A chart of induction: equal colours that their surroundings make look different.

Rings and bars are the two kinds of pattern that Canham et al. (2021) showed their observers. The
colours and sizes here are chosen for show, and are not theirs.
"""

import numpy as np
import OpenImageIO as oiio

from screenmatch.method.arrays import Image

__all__ = ["CHART_DISPLAY", "RING_CENTRES", "draw_chart"]

CHART_DISPLAY = "srgb"

Colour = tuple[int, int, int]

_WIDTH, _HEIGHT = 1920, 1080
_GROUND, _INK = (104, 104, 104), (235, 235, 235)
_RING = 14  # pixels: a quarter of a degree, seen from three picture heights
_RINGS = 13  # around a hole two rings wide; the middle one is the test
# The test colour, and the two that alternate around it. Near white the correction would fade out.
_RING_SETS = (
    ((190, 123, 107), (150, 110, 235), (140, 200, 70)),
    ((110, 185, 170), (70, 90, 225), (225, 195, 60)),
)
RING_CENTRES = tuple((x, 330) for x in (270, 720, 1200, 1650))
_GREY, _LIGHT, _DARK = (128, 128, 128), (235, 235, 235), (20, 20, 20)
_BAR_WIDTHS, _LINE = (8, 16, 32), 5  # pixels
_BAR_ROWS, _PANEL = slice(690, 1020), 270


def draw_chart() -> Image:
    """Return the chart: 1920 × 1080, 8-bit sRGB."""
    chart = np.full((_HEIGHT, _WIDTH, 3), _GROUND, np.uint8)
    centres = iter(RING_CENTRES)
    for test, first, second in _RING_SETS:
        _rings(chart, next(centres), test, first, second)
        _rings(chart, next(centres), test, second, first)
    for index, width in enumerate(_BAR_WIDTHS):
        left = 60 + 630 * index
        _bars(chart[_BAR_ROWS, left : left + _PANEL], width, _LIGHT)
        _bars(chart[_BAR_ROWS, left + _PANEL : left + 2 * _PANEL], width, _DARK)
    canvas = oiio.ImageBuf(chart)
    _caption(canvas, 75, "Before correction, the two middle rings of each pair are the same colour")
    _caption(canvas, 645, "Before correction, every grey stripe is the same grey")
    return np.asarray(canvas.get_pixels("uint8"))


def _rings(
    chart: Image, centre: tuple[int, int], test: Colour, beside: Colour, beyond: Colour
) -> None:
    """Draw rings with smooth edges. Ring 0 is the hole, and those past the last are the ground."""
    middle, reach = (_RINGS + 1) // 2, _RING * (_RINGS + 2)
    rings = [
        test if n == middle else beside if (n - middle) % 2 else beyond
        for n in range(1, _RINGS + 1)
    ]
    palette = np.array([_GROUND, *rings, _GROUND], float)
    edges = _RING * np.arange(2, _RINGS + 3)
    y, x = np.ogrid[-reach - 1 : reach + 2, -reach - 1 : reach + 2]
    position = np.clip(np.hypot(x, y)[..., None] - edges + 0.5, 0, 1)
    patch = palette[0] + position @ np.diff(palette, axis=0)
    chart[centre[1] + y, centre[0] + x] = np.rint(patch)


def _bars(panel: Image, width: int, line: Colour) -> None:
    panel[...] = _GREY
    panel[:, np.arange(_PANEL) % (width + _LINE) >= width] = line


def _caption(canvas: oiio.ImageBuf, baseline: int, text: str) -> None:
    ink = tuple(each / 255 for each in _INK)
    # An OpenImageIO built without fonts draws nothing, and the chart does without.
    if not oiio.ImageBufAlgo.render_text(
        canvas, _WIDTH // 2, baseline, text, 36, "", ink, "center"
    ):
        canvas.geterror()
