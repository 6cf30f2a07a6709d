"""The shader's passes, and the constants that they read.

A pass is the function `run`, which gives one pixel. Whoever hosts it adds a macro `READ_NAME` for
each input, `CHANNEL`, `STRENGTHS`, and these functions of the frame:

    ivec4 area()    the active picture's corner and size, in pixels
    vec2 sides()    its width and height as stored, in picture heights
    ivec4 grids()   the columns and rows of the fine grid, then of the coarse one
    vec2 angles()   its angles on the source and on the target screen
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from screenmatch.method import colorimetry, reference
from screenmatch.method.settings import Settings
from screenmatch.shaders import filters
from screenmatch.spec.models import MAX_GAUSSIANS

__all__ = ["PASSES", "TAPS_SIZE", "Pass", "constant", "own_parts", "source"]

TAPS_SIZE = (filters.MAX_RADIUS + 2, 6)


@dataclass(frozen=True)
class Pass:
    """One drawing of a texture, which later passes read by its `name`."""

    name: str
    size: Literal["columns", "fine", "coarse", "taps", "frame"]
    parts: tuple[str, ...]  # files in glsl/, or keys of `own_parts`
    inputs: Mapping[str, str]  # what the source calls a texture, and that texture's name
    channel: int = 0


def _filter(name: str, channel: int, grid: Literal["fine", "coarse"]) -> tuple[Pass, Pass]:
    across, parts = f"{name}_ACROSS", ("limits", "grid")
    inputs = {"TAPS": "TAPS", "GRID": grid.upper()}
    return (
        Pass(across, grid, (*parts, "filter_across"), inputs, channel),
        Pass(name, grid, (*parts, "filter_down"), inputs | {"GRID": across}, channel),
    )


_PER_PIXEL = ("encoding", "model", "display", "response", "grid")
_APPLIED = ("FRAME", "LIGHTNESS", "RED_GREEN", "BLUE_YELLOW")

PASSES = (
    Pass("TAPS", "taps", ("limits", "kernels", "plan"), {}),
    Pass("COLUMNS", "columns", (*_PER_PIXEL, "reduce_across"), {"FRAME": "FRAME"}),
    Pass("FINE", "fine", ("grid", "reduce_down"), {"COLUMNS": "COLUMNS"}),
    Pass("COARSE", "coarse", ("grid", "coarsen"), {"FINE": "FINE"}),
    *_filter("LIGHTNESS", 0, "fine"),
    *_filter("RED_GREEN", 1, "coarse"),
    *_filter("BLUE_YELLOW", 2, "coarse"),
    Pass("CORRECTED", "frame", (*_PER_PIXEL, "apply"), {name: name for name in _APPLIED}),
)


def source(name: str) -> str:
    """Return a file of glsl/, without its comments: the passes repeat some files many times."""
    text = (files(__package__) / "glsl" / f"{name}.glsl").read_text(encoding="ascii")
    lines = (re.sub(r"\s*//.*", "", line) for line in text.splitlines())
    return "\n".join(filter(None, lines))


def constant(name: str, value: ArrayLike, *, array: bool = False) -> str:
    """Return the declaration of a number, a vector or a matrix, or of an `array` of them.

    >>> constant("TURN", [[0, -1], [1, 0]])
    'const mat2 TURN = mat2(0.0, 1.0, -1.0, 0.0);'
    """

    def literal(item: np.ndarray) -> str:
        # Rounded, so that the text does not depend on how a processor rounds.
        numbers = ", ".join(repr(float(f"{round(each, 9) + 0.0:.8g}")) for each in item.T.flat)
        return f"{kind}({numbers})" if item.ndim else numbers

    values = np.asarray(value, dtype=np.float64)
    one = values[0] if array else values
    kind = ("vec", "mat")[one.ndim - 1] + str(len(one)) if one.ndim else "float"
    if array:
        items = ", ".join(map(literal, values))
        return f"const {kind} {name}[{len(values)}] = {kind}[{len(values)}]({items});"
    return f"const {kind} {name} = {literal(values)};"


def own_parts(settings: Settings) -> dict[str, str]:
    """Return the parts that hold the constants of these settings."""
    model, display, kernels = settings.model, settings.display, settings.model.channel_kernels
    cones = colorimetry.cone_matrix(display)
    spare = [MAX_GAUSSIANS - len(kernel.sigmas) for kernel in kernels]
    weights = [k.weights + (0,) * n for k, n in zip(kernels, spare, strict=True)]
    sigmas = [k.sigmas + k.sigmas[:1] * n for k, n in zip(kernels, spare, strict=True)]
    white = colorimetry.eotf_inverse(colorimetry.white_light(display), display)
    xyz = ["#define XYZ_CODES", constant("WHITE_CODE", white)] if display.gamut.xyz_scale else []
    parts = {
        "encoding": [
            f"#define TRANSFER_{display.transfer.upper()}",
            *xyz,
            constant("GAMMA", display.gamma),
            constant("TOP", colorimetry.top_code(display, settings.peak)),
            constant("TO_CONE", cones),
            constant("FROM_CONE", np.linalg.inv(cones)),
            constant("CEILING", reference.cone_ceiling(settings)),
        ],
        "model": [
            f"#define {model.update.upper()}_UPDATE",
            *(["#define PROTECT"] if settings.protect else []),
            constant("PIVOT", settings.fixed_pivot or 0),
            constant("MODEL_ANGLE", model.source_angle),
            constant("MODEL_SCALE", model.scale),
            constant("N_SOURCE", model.n_source),
            constant("N_TARGET", model.n_target),
            constant("MAX_RESPONSE", reference.MAX_RESPONSE),
            constant("TO_OPPONENT", reference.TO_OPPONENT),
            constant("FROM_OPPONENT", reference.FROM_OPPONENT),
        ],
        "kernels": [
            constant("WEIGHTS", weights, array=True),
            constant("SIGMAS", sigmas, array=True),
            constant("TERMS", [(k.c1, k.c2, k.d1, k.d2) for k in kernels], array=True),
            constant("RECTIFY", [k.rectify for k in kernels]),
            constant("LADDER", filters.LADDER),
            constant("LEAST_SPREAD", filters.LEAST_SPREAD),
            constant("FIT_SPAN", filters.FIT_SPAN),
            constant("TOLERANCE", filters.TOLERANCE),
            constant("REACH", filters.REACH),
            f"const int FIT_POINTS = {filters.FIT_POINTS};",
        ],
        "limits": [f"const int MAX_RADIUS = {filters.MAX_RADIUS};"],
    }
    return {name: "\n".join(lines) for name, lines in parts.items()}
