"""The text of a DCTL: its controls, its table of positions, and the steps of pixel/."""

import textwrap

import numpy as np

from screenmatch.errors import ScreenmatchError
from screenmatch.method.settings import Settings
from screenmatch.shaders import filters
from screenmatch.shaders.dctl import taps
from screenmatch.shaders.dctl.language import translated
from screenmatch.shaders.parts import command_line, constant, pixel_parts, screens, source
from screenmatch.spec.screens import SHAPE_RANGE, WIDE
from screenmatch.spec.settings import SETTINGS, TRIMS

__all__ = ["dctl_obstacle", "dctl_text"]

_PARTS = (
    "pixel/maths",
    "pixel/mirror",
    "encoding",
    "pixel/display",
    "pixel/values",
    "model",
    "pixel/response",
    "pixel/finish",
    "eye",
    "pixel/gains",
    "screens",
    "pixel/framing",
    "taps",
    "dctl/one_pass",
)
_MATTE_SLIDER = (0, 3)
_SHAPE_MARGIN = 0.6  # how much further apart another shape of picture may put the two angles
_MAX_SPREAD = 100  # of the widest Gaussian on the smaller screen over the narrowest on the larger
_MAX_MISS = 0.1  # acuity has 0.04 to 0.06


def dctl_obstacle(settings: Settings) -> str | None:
    """Return why there can be no DCTL for these settings, and the cure, or else None."""
    if reason := filters.not_local(settings):
        return reason
    sigmas = [sigma for kernel in settings.model.channel_kernels for sigma in kernel.sigmas]
    spread = max(sigmas) / (min(sigmas) * _ratio(settings))
    if spread > _MAX_SPREAD or _taps(settings).miss > _MAX_MISS:
        return (
            f"{2 * taps.PAIRS + 1} positions are too few for this correction. Choose closer "
            "screens, or a model with simpler kernels"
        )
    return None


def dctl_text(settings: Settings) -> str:
    """Return the DCTL. It frames each picture by its size, and takes the matte `auto` as `none`."""
    if reason := dctl_obstacle(settings):
        raise ScreenmatchError(f"cannot make a DCTL: {reason}.")
    own = pixel_parts(settings) | {"screens": screens(settings), "taps": _tables(_taps(settings))}
    program = translated("\n".join(own.get(name) or source(name) for name in _PARTS))
    return "\n".join([*_heading(settings), "", *_controls(settings), program, ""])


def _ratio(settings: Settings) -> float:
    """Return the smaller angle over the larger, in a 16:9 frame."""
    framed = filters.framed_for(settings, WIDE, quiet=True)
    smaller, larger = sorted([framed.source.angle, framed.target.angle])
    return smaller / larger


def _taps(settings: Settings) -> taps.Taps:
    ratio = _ratio(settings)
    return taps.design(settings.model, ratio, _SHAPE_MARGIN * ratio)


def _tables(design: taps.Taps) -> str:
    def table(name: str, rows: np.ndarray) -> str:
        # The sum turns −0 into 0.
        lines = (", ".join(f"{each:.6f}" for each in row) for row in np.round(rows, 6) + 0.0)
        body = textwrap.indent(",\n".join(lines), "    ")
        return f"const float {name}[{rows.size}] = {{\n{body}\n}};"

    return "\n".join(
        [
            constant("LEAST_MATTE", SHAPE_RANGE[0]),
            f"const int PAIR_COUNT = {len(design.offsets)};",
            f"const int PROBE_COUNT = {len(design.probes)};",
            table("PROBES", design.probes[None]),
            table("TAPS", np.hstack([design.offsets, design.table])),
        ]
    )


def _controls(settings: Settings) -> list[str]:
    """Return the sliders. Loaded as a LUT, a DCTL has them at their defaults."""

    def slider(name: str, label: str, value: float, span: tuple[float, float] | None) -> str:
        ends = [value, *(span or ())]
        numbers = (
            np.format_float_positional(each, 6, trim="0")
            for each in (value, min(ends), max(ends), 0.01)
        )
        return f"DEFINE_UI_PARAMS(ui_{name}, {label}, DCTLUI_SLIDER_FLOAT, {', '.join(numbers)})"

    rows = [SETTINGS[name] for name in ("strength", *TRIMS)]
    matte = 0 if isinstance(settings.matte, str) else settings.matte
    return [
        *(slider(row.name, row.label, getattr(settings, row.name), row.slider) for row in rows),
        slider("matte", "Matte aspect", matte, _MATTE_SLIDER),
    ]


def _heading(settings: Settings) -> list[str]:
    place = (
        "It goes on the last node, in the working space of the project."
        if settings.working_space
        else "It goes after the grade, on values for the display."
    )
    return [
        "// screenmatch: corrects a picture for a screen of another size.",
        f"// {command_line(settings)}",
        f"// {place}",
        "// Load it as a LUT, or in the DCTL effect to get the controls. A matte of 0 is none.",
    ]
