"""The pieces of source that every shader is put together from.

`pixel/` holds the method's steps for one pixel, in the part of GLSL that `dctl.language` can
translate. `glsl/` holds the passes of players and browsers. The rest is made here, from settings.
"""

import math
import re
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from screenmatch.method import colorimetry, reference
from screenmatch.method.models import Kernel
from screenmatch.method.settings import Settings
from screenmatch.spec import working_spaces
from screenmatch.spec.screens import MAX_ANGLE, MIN_ANGLE
from screenmatch.spec.settings import MAX_STEP

__all__ = ["command_line", "constant", "literal", "pixel_parts", "screens", "source", "strengths"]


def source(name: str) -> str:
    """Return a file such as pixel/maths, without its comments: passes repeat some many times."""
    text = (files(__package__) / f"{name}.glsl").read_text(encoding="ascii")
    lines = (re.sub(r"\s*//.*", "", line) for line in text.splitlines())
    return "\n".join(filter(None, lines))


def literal(number: float) -> str:
    """Return a number, rounded so that its text does not depend on how a processor rounds."""
    return repr(float(f"{round(number, 9) + 0.0:.8g}"))


def constant(name: str, value: ArrayLike, *, array: bool = False) -> str:
    """Return the declaration of a number, a vector or a matrix, or of an `array` of them.

    >>> constant("TURN", [[0, -1], [1, 0]])
    'const mat2 TURN = mat2(0.0, 1.0, -1.0, 0.0);'
    """

    def expression(item: np.ndarray) -> str:
        numbers = ", ".join(map(literal, item.T.flat))
        return f"{kind}({numbers})" if item.ndim else numbers

    values = np.asarray(value, dtype=np.float64)
    one = values[0] if array else values
    kind = ("vec", "mat")[one.ndim - 1] + str(len(one)) if one.ndim else "float"
    if array:
        items = ", ".join(map(expression, values))
        return f"const {kind} {name}[{len(values)}] = {kind}[{len(values)}]({items});"
    return f"const {kind} {name} = {expression(values)};"


def pixel_parts(settings: Settings) -> dict[str, str]:
    """Return the switches, constants and matrices that the files of pixel/ need, by topic."""
    model = settings.model
    parts = {
        "encoding": [*_display(settings), *_values(settings)],
        "model": [
            f"#define {model.update.upper()}_UPDATE",
            "#define PROTECTED" if settings.protect else "#define UNPROTECTED",
            constant("PIVOT", settings.fixed_pivot or 0),
            constant("MODEL_ANGLE", model.source_angle),
            constant("MODEL_SCALE", model.scale),
            constant("N_SOURCE", model.n_source),
            constant("N_TARGET", model.n_target),
            constant("MAX_RESPONSE", reference.MAX_RESPONSE),
            _linear_map("to_opponent", reference.TO_OPPONENT),
            _linear_map("from_opponent", reference.FROM_OPPONENT),
        ],
        "eye": _eye(model.channel_kernels),
    }
    return {name: "\n".join(lines) for name, lines in parts.items()}


def screens(settings: Settings) -> str:
    """Return the constants of pixel/framing."""
    lines = [
        constant("MIN_ANGLE", MIN_ANGLE),
        constant("MAX_ANGLE", MAX_ANGLE),
        constant("MAX_LOG_RATIO", MAX_STEP * abs(math.log(settings.model.scale))),
    ]
    for name, screen in (("SOURCE_SCREEN", settings.source), ("TARGET_SCREEN", settings.target)):
        shape = screen.shape if screen.shape and settings.depends_on_shape else 0
        tangent = math.tan(math.radians(screen.angle / 2))
        lines.append(constant(name, (screen.angle, tangent, shape, screen.turns)))
    return "\n".join(lines)


def strengths(settings: Settings) -> list[float]:
    """Return the strengths of lightness, red-green, blue-yellow and tone."""
    trims = settings.lightness, settings.colour, settings.colour, settings.tone
    return [settings.strength * trim for trim in trims]


def command_line(settings: Settings) -> str:
    """Return the options that give these settings, as text that cannot end a comment."""
    words = " ".join(settings.replace(out_display=None, engine="fast").arguments())
    return re.sub(r"[^\w .,:@=+-]", "?", words, flags=re.ASCII)


def _display(settings: Settings) -> list[str]:
    display = settings.display
    cones = colorimetry.cone_matrix(display)
    transfer = "power" if display.transfer in ("gamma", "linear") else display.transfer
    return [
        f"#define TRANSFER_{transfer.upper()}",
        constant("GAMMA", display.gamma),
        constant("TOP", colorimetry.top_code(display, settings.peak)),
        constant("CEILING", reference.cone_ceiling(settings)),
        constant("OVER_WHITE", 1 / (settings.white_level * colorimetry.white_light(display))),
        _linear_map("to_cones", cones),
        _linear_map("from_cones", np.linalg.inv(cones)),
    ]


def _values(settings: Settings) -> list[str]:
    space = settings.working_space
    if space is None:
        return [f"#define {'LIGHT' if settings.display.transfer == 'linear' else 'CODE'}_VALUES"]
    lines = [
        "#define SCENE_VALUES",
        constant("MAX_SCENE", working_spaces.MAX_SCENE),
        constant("VIEW_EXPONENT", working_spaces.VIEW_EXPONENT),
        constant("VIEW_K", working_spaces.VIEW_K),
        _linear_map("to_wide", space.matrix),
        _linear_map("from_wide", np.linalg.inv(space.matrix)),
    ]
    if curve := space.curve:
        names = ("scale", "shift", "offset", "knee", "knee_code", "toe_slope")
        lines += [
            "#define LOG_CURVE",
            *(constant(f"LOG_{name.upper()}", getattr(curve, name)) for name in names),
            constant("LOG_FLOOR", -working_spaces.MAX_SCENE if curve.signed else 0),
        ]
    return lines


def _eye(kernels: tuple[Kernel, ...]) -> list[str]:
    """Return the function that gives each channel's S at a frequency in cycles per degree."""
    lines, quotients = ["vec3 eye(float f) {"], []
    for channel, kernel in enumerate(kernels):
        pooled = " + ".join(
            f"{literal(weight)} * exp({literal(-2 * (np.pi * sigma) ** 2)} * f * f)"
            for weight, sigma in zip(kernel.weights, kernel.sigmas, strict=True)
        )
        k = f"k{channel}"
        lines.append(f"    float {k} = {f'abs({pooled})' if kernel.rectify else pooled};")
        d1, d2, c1, c2 = map(literal, (kernel.d1, kernel.d2, kernel.c1, kernel.c2))
        quotients.append(f"({d2} + {d1} * {k}) / ({c2} + {c1} * {k})")
    return [*lines, _vector_of(quotients), "}"]


def _linear_map(name: str, matrix: ArrayLike) -> str:
    """Return the function that multiplies by a matrix, for languages that have none."""
    rows = [
        " + ".join(f"{literal(entry)} * v.{axis}" for entry, axis in zip(row, "xyz", strict=True))
        for row in np.asarray(matrix)
    ]
    return "\n".join([f"vec3 {name}(vec3 v) {{", _vector_of(rows), "}"])


def _vector_of(expressions: list[str]) -> str:
    return "    return vec3(\n" + ",\n".join(f"        {each}" for each in expressions) + ");"
