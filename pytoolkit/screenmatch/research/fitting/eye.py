"""The default procedure: one pooling filter for each channel, fixed in degrees, and one exponent.

Each filter is 1 + weight × Gaussian with a weight that is not negative, so that no gain towards a
smaller screen falls below 1. The pivot is a constant, which makes the method local.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from screenmatch.method.arrays import Floats
from screenmatch.method.models import Kernel, Model
from screenmatch.research.fitting.pictures import PictureTable
from screenmatch.research.fitting.search import DIGITS, best_of_starts
from screenmatch.research.fitting.tables import StimulusTable
from screenmatch.research.means import Mean
from screenmatch.spec.screens import SCREENS

__all__ = ["PIVOT", "fit_eye"]

# These four were chosen by trying values with the paper's data and the picture checks in view.
PIVOT = 0.3
BARS_FACTOR = 4.0  # a miss of 1 cd/m², against one of 1 in a* or b*
WEIGHT_FACTOR = 2.5
EXPONENT_FACTOR = 87.5  # of 1 − n_target, over a step as large as the paper's

# Too weak to move what the data decides. It settles a sigma whose weight is 0.
SIGMA_PRIOR = 0.01

# The lowest, neutral and highest value. A narrower Gaussian would sharpen grain, and a wider one
# would reach so far that it glows.
_EXPONENT = (0.7, 1.0, 1 / 0.7)
_WEIGHT = (0.0, 0.0, 4.0)
_LUMINANCE_SIGMA = tuple(map(math.log, (0.02, 0.04, 0.15)))
_COLOUR_SIGMA = tuple(map(math.log, (0.04, 0.1, 0.15)))
_PAPER_STEP = math.log(SCREENS["mobile"].angle / SCREENS["cinema"].angle)


def fit_eye(
    blank: Model,
    means: Sequence[Mean],
    pictures: PictureTable | None,
    restraint: float,
    random: np.random.RandomState,
    starts: int,
    tick: Callable[[], object],
) -> Model:
    """Return the best eye model for `blank`'s screens, calling `tick` after each of the `starts`.

    The six numbers are n_target, three weights, and the log sigmas of luminance and of colour.
    A channel with no stimuli of its kind is left flat.
    """
    kinds = {mean.kind for mean in means}
    bars, rings = "bars" in kinds, "rings" in kinds
    free = np.array([True, bars, rings, rings, bars, rings])
    rows = np.array([_EXPONENT, _WEIGHT, _WEIGHT, _WEIGHT, _LUMINANCE_SIGMA, _COLOUR_SIGMA])
    neutral = rows[:, 1].copy()
    # n_target belongs to the model's own step, whose size depends on the data.
    exponent_factor = EXPONENT_FACTOR * abs(_PAPER_STEP / math.log(blank.scale))
    penalties = np.array([exponent_factor, *[WEIGHT_FACTOR] * 3]) * math.sqrt(restraint)
    penalties = np.append(penalties, [SIGMA_PRIOR] * 2)

    def filled(chosen: Floats) -> Floats:
        values = neutral.copy()
        values[free] = chosen
        return values

    def model(chosen: Floats, digits: int = 15) -> Model:
        values = filled(chosen)
        n_target, *weights = values[:4].round(digits)
        sigmas = np.exp(values[[4, 5, 5]]).round(digits)
        kernels = [Kernel((w,), (sigma,)) for w, sigma in zip(weights, sigmas, strict=True)]
        return replace(
            blank,
            kernels="eye",
            pivot=PIVOT,
            n_target=n_target,
            achromatic=kernels[0],
            chromatic=kernels[1],
            blue_yellow=kernels[2],
        )

    table = StimulusTable(means)
    wanted = np.concatenate([mean.shift for mean in means])
    factors = np.concatenate([[BARS_FACTOR] if m.kind == "bars" else [1, 1] for m in means])

    def residuals(chosen: Floats) -> Floats:
        trial = model(chosen)
        parts = [(np.concatenate(table.shifts(trial)) - wanted) * factors]
        parts.append(penalties * (filled(chosen) - neutral))
        if pictures:
            parts.append(pictures.penalty(trial, restraint))
        return np.concatenate(parts)

    # With every weight at 0 the sigmas have no slope, so the first start has a little of each.
    rows[1:4, 1] = 0.1
    return model(best_of_starts(residuals, rows[free], random, starts, tick), DIGITS)
