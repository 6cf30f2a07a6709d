"""The procedure of `fitted`: exponents and two step kernels at once, around the frame's pivot.

A kernel's gain is 1 + Σ height × (G_i − G_i+1), where each Gaussian G is wider in space than the
last. Those differences are never negative, add up to less than 1, and vanish at both ends of the
spectrum. With every height above −1 the gain is therefore positive, and it has no denominator.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from screenmatch.method.arrays import Floats
from screenmatch.method.models import Kernel, Model
from screenmatch.research.fitting.pictures import EXPONENT_RANGE, PictureTable
from screenmatch.research.fitting.search import DIGITS, best_of_starts
from screenmatch.research.fitting.tables import StimulusTable
from screenmatch.research.means import Mean
from screenmatch.spec.screens import SCREENS

__all__ = ["fit_jointly"]

# A miss of this size costs 1: for bars a share of the grey's luminance, for rings a ΔE in a*b*.
BARS_TOLERANCE = 0.025
RINGS_TOLERANCE = 2.0
DARKEST_GREY = 1.0  # cd/m²; below it the tolerance shrinks no further
# Growth of film grain, at restraint 1. Grain passes the kernels, and grows by n_source / n_target.
GRAIN_TOLERANCE = 0.03
# The cost of moving a parameter by half its range from neutral. It settles what data leaves free.
PRIOR = 1.0

HEIGHT_RANGE = (-0.9, 2.0)
SPACING_RANGE = (2.0, 16.0)  # between neighbouring sigmas; nearer ones need huge weights
EXPONENT_RATIO_RANGE = (0.7, 1 / 0.7)


@dataclass(frozen=True)
class _Form:
    """A kernel's parameters: the log of its first sigma, the log spacings, and the heights."""

    kind: str  # of the stimuli that can tell about it
    gaussians: int
    # Degrees at cinema size. The floor spares film grain and keeps the engine's grid small.
    sigma_range: tuple[float, float]

    def rows(self) -> list[tuple[float, float, float]]:
        """Return each parameter's lowest, neutral and highest value."""
        bands = self.gaussians - 1
        height = (HEIGHT_RANGE[0], 0.0, HEIGHT_RANGE[1])
        return [_log_row(*self.sigma_range), *[_log_row(*SPACING_RANGE)] * bands, *[height] * bands]

    def kernel(self, values: Floats, zoom: float, digits: int) -> Kernel:
        sigmas = zoom * np.exp(np.cumsum(values[: self.gaussians]))
        heights = values[self.gaussians :].round(digits)
        weights = np.diff(heights, prepend=0, append=0)
        return Kernel(tuple(weights.round(digits)), tuple(sigmas.round(digits)))


_FORMS = {"achromatic": _Form("bars", 2, (0.035, 0.3)), "chromatic": _Form("rings", 3, (0.06, 0.3))}


def _log_row(low: float, high: float) -> tuple[float, float, float]:
    return math.log(low), math.log(low * high) / 2, math.log(high)


def fit_jointly(
    blank: Model,
    means: Sequence[Mean],
    pictures: PictureTable | None,
    restraint: float,
    random: np.random.RandomState,
    starts: int,
    tick: Callable[[], object],
) -> Model:
    """Return `blank` with the best constants found from `starts` starts, calling `tick` after each.

    The first start is no correction and the rest are random, so none depends on any data.
    A kernel with no stimuli of its kind is left as it is.
    """
    kinds = {mean.kind for mean in means}
    forms = {label: form for label, form in _FORMS.items() if form.kind in kinds}
    rows = [_log_row(*EXPONENT_RANGE)]
    rows += [_log_row(*EXPONENT_RATIO_RANGE), *(row for f in forms.values() for row in f.rows())]
    low, neutral, high = np.array(rows).T
    zoom = blank.source_angle / SCREENS["cinema"].angle

    def model(values: Floats, digits: int = 15) -> Model:
        n_source, n_target = np.exp(np.cumsum(values[:2])).round(digits)
        kernels: dict[str, Any] = {}
        at = 2
        for label, form in forms.items():
            count = len(form.rows())
            kernels[label] = form.kernel(values[at : at + count], zoom, digits)
            at += count
        return replace(blank, n_source=n_source, n_target=n_target, **kernels)

    table = StimulusTable(means)
    wanted = np.concatenate([mean.shift for mean in means])
    tolerances = np.concatenate([_tolerance(mean) for mean in means])

    def residuals(values: Floats) -> Floats:
        trial = model(values)
        parts = [(np.concatenate(table.shifts(trial)) - wanted) / tolerances]
        parts.append(PRIOR * (values - neutral) / ((high - low) / 2))
        if pictures:
            parts.append(pictures.penalty(trial, restraint))
            parts.append(values[1:2] * math.sqrt(restraint) / GRAIN_TOLERANCE)
        return np.concatenate(parts)

    return model(best_of_starts(residuals, np.array(rows), random, starts, tick), DIGITS)


def _tolerance(mean: Mean) -> Floats:
    if mean.kind == "bars":
        return BARS_TOLERANCE * np.maximum(mean.shown(), DARKEST_GREY)
    return np.full(2, RINGS_TOLERANCE)
