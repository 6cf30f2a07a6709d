"""Which corrections the shader's filters can give. `glsl/plan.glsl` makes those filters."""

import math
import warnings

import numpy as np

from screenmatch.errors import ScreenmatchWarning
from screenmatch.method.matte import aspect_area
from screenmatch.method.models import Model
from screenmatch.method.settings import Settings

__all__ = ["framed_for", "narrowest", "not_local", "out_of_reach"]

# Four Gaussians stand in for a gain. The first two are these multiples of its narrowest width, and
# the others of its widest. The values are those that fitted best over screens and strengths.
LADDER = (0.97, 1.455, 0.95, 1.2)
LEAST_SPREAD = 1.3  # keeps the four apart when the screens are alike
FIT_POINTS = 32
FIT_SPAN = (0.04, 0.55)  # in cycles per σ of the widest Gaussian, and of the narrowest
TOLERANCE = (0.005, 0.025)  # of a gain: this much, plus this share of its largest change
REACH = 3.3  # in σ
MAX_RADIUS = 96  # in cells of the grid

_ROWS = 10_000  # of a frame that stands for its shape


def narrowest(model: Model) -> tuple[float, float]:
    """Return the least σ, in degrees, that the fine grid and the coarse grid must resolve."""
    lightness, *colours = (min(kernel.sigmas) for kernel in model.channel_kernels)
    return min(lightness, *colours), min(colours)


def framed_for(settings: Settings, aspect: float, *, quiet: bool = False) -> Settings:
    """Return the settings with the angles that a shader uses in a frame of this shape."""
    with warnings.catch_warnings(action="ignore" if quiet else None, category=ScreenmatchWarning):
        if isinstance(settings.matte, str):
            return settings.framed(aspect, 1)
        width = round(aspect * _ROWS)
        return settings.framed(width, _ROWS, area=aspect_area(width, _ROWS, settings.matte))


def not_local(settings: Settings) -> str | None:
    """Return why a pixel's correction needs the whole frame, or None if its neighbours will do."""
    if settings.model.kernels != "eye":
        return (
            f"the model {settings.model.name} is not local: its step kernels take in the whole "
            "frame. Use a model with eye kernels, such as acuity"
        )
    if settings.fixed_pivot is None:
        return (
            f"the pivot '{settings.pivot_in_use}' is not local: it measures each whole frame. "
            "Give a fixed --pivot, such as 0.3"
        )
    return None


def out_of_reach(framed: Settings, grid_angle: float) -> str | None:
    """Return why the filters cannot follow the gains, on grids that are sized for `grid_angle`."""
    angles = framed.source.angle, framed.target.angle
    fine, coarse = narrowest(framed.model)
    for channel, kernel in enumerate(framed.model.channel_kernels):
        narrow = min(kernel.sigmas) / max(angles)
        wide = max(max(kernel.sigmas) / min(angles), LEAST_SPREAD * narrow)
        rungs = np.multiply(LADDER, (narrow, narrow, wide, wide))
        rungs[1] = min(rungs[1], math.sqrt(rungs[0] * rungs[2]))
        if REACH * rungs[3] * grid_angle / (coarse if channel else fine) > MAX_RADIUS:
            return (
                "the correction reaches too far for the shader's filters. Choose closer screens, "
                "or a model whose Gaussians differ less in width"
            )
        frequency = np.geomspace(FIT_SPAN[0] / rungs[3], FIT_SPAN[1] / rungs[0], FIT_POINTS)
        gaussians = np.exp(-2 * (np.pi * np.outer(frequency, rungs)) ** 2)
        basis, wanted = gaussians[:, :3] - gaussians[:, 3:], framed.gains(frequency)[:, channel] - 1
        error = np.abs(basis @ np.linalg.lstsq(basis, wanted)[0] - wanted).max()
        if error > TOLERANCE[0] + TOLERANCE[1] * np.abs(wanted).max():
            return (
                f"the shader's four Gaussians would miss the model's gain by {error:.2g}. "
                "Lower the strength, or use a model with simpler kernels"
            )
    return None
