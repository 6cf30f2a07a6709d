"""The shader's passes, and the constants that they read.

A pass is the function `run`, which gives one pixel. Whoever hosts it adds a macro `READ_NAME` for
each input, `CHANNEL`, `STRENGTHS`, and these functions of the frame:

    ivec4 area()    the active picture's corner and size, in pixels
    vec2 sides()    its width and height as stored, in picture heights
    ivec4 grids()   the columns and rows of the fine grid, then of the coarse one
    vec2 angles()   its angles on the source and on the target screen
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from screenmatch.method.settings import Settings
from screenmatch.shaders import filters
from screenmatch.shaders.parts import constant, pixel_parts

__all__ = ["DISPLAY", "PASSES", "TAPS_SIZE", "Pass", "own_parts"]

TAPS_SIZE = (filters.MAX_RADIUS + 2, 6)
DISPLAY = ("pixel/maths", "encoding", "pixel/display")
_GRID = ("pixel/mirror", "glsl/grid")


@dataclass(frozen=True)
class Pass:
    """One drawing of a texture, which later passes read by its `name`."""

    name: str
    size: Literal["columns", "fine", "coarse", "taps", "frame"]
    parts: tuple[str, ...]  # files for `parts.source`, or keys of `own_parts`
    inputs: Mapping[str, str]  # what the source calls a texture, and that texture's name
    channel: int = 0


def _filter(name: str, channel: int, grid: Literal["fine", "coarse"]) -> tuple[Pass, Pass]:
    across, parts = f"{name}_ACROSS", ("limits", *_GRID)
    inputs = {"TAPS": "TAPS", "GRID": grid.upper()}
    return (
        Pass(across, grid, (*parts, "glsl/filter_across"), inputs, channel),
        Pass(name, grid, (*parts, "glsl/filter_down"), inputs | {"GRID": across}, channel),
    )


_PER_PIXEL = (*DISPLAY, "model", "pixel/values", "pixel/response", *_GRID)
_APPLIED = ("FRAME", "LIGHTNESS", "RED_GREEN", "BLUE_YELLOW")

PASSES = (
    Pass("TAPS", "taps", ("limits", "fit", "pixel/maths", "eye", "pixel/gains", "glsl/plan"), {}),
    Pass("COLUMNS", "columns", (*_PER_PIXEL, "glsl/reduce_across"), {"FRAME": "FRAME"}),
    Pass("FINE", "fine", (*_GRID, "glsl/reduce_down"), {"COLUMNS": "COLUMNS"}),
    Pass("COARSE", "coarse", (*_GRID, "glsl/coarsen"), {"FINE": "FINE"}),
    *_filter("LIGHTNESS", 0, "fine"),
    *_filter("RED_GREEN", 1, "coarse"),
    *_filter("BLUE_YELLOW", 2, "coarse"),
    Pass(
        "CORRECTED",
        "frame",
        (*_PER_PIXEL, "pixel/finish", "glsl/apply"),
        {name: name for name in _APPLIED},
    ),
)


def own_parts(settings: Settings) -> dict[str, str]:
    """Return the parts that hold the constants of these settings."""
    widths = [(min(each.sigmas), max(each.sigmas)) for each in settings.model.channel_kernels]
    fit = [
        constant("WIDTHS", widths, array=True),
        constant("LADDER", filters.LADDER),
        constant("LEAST_SPREAD", filters.LEAST_SPREAD),
        constant("FIT_SPAN", filters.FIT_SPAN),
        constant("TOLERANCE", filters.TOLERANCE),
        constant("REACH", filters.REACH),
        f"const int FIT_POINTS = {filters.FIT_POINTS};",
    ]
    limits = f"const int MAX_RADIUS = {filters.MAX_RADIUS};"
    return pixel_parts(settings) | {"fit": "\n".join(fit), "limits": limits}
