"""The procedure of Canham et al. (2021), sections 4.1 and 4.2: one experiment at a time.

Each experiment gets its own exponents and one kernel of four Gaussians with free C and D. The
paper does not say how it searched. Here K is rectified and C and D stay positive, so that no
result has a pole.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import optimize

from screenmatch.method.arrays import Floats
from screenmatch.method.models import Kernel, Model
from screenmatch.research.fitting.pictures import EXPONENT_RANGE
from screenmatch.research.fitting.search import DIGITS
from screenmatch.research.fitting.tables import StimulusTable
from screenmatch.research.means import Mean
from screenmatch.spec.models import MAX_GAUSSIANS
from screenmatch.spec.screens import SCREENS

__all__ = ["fit_experiment", "paper_table"]

# Each range holds the paper's printed constants. Sigmas are degrees at cinema size.
WEIGHT_RANGE = (-2.0, 2.0)
SIGMA_RANGE = (0.035, 8.0)
CONSTANT_RANGE = (1.0, 5.0)

_LOW, _HIGH = np.array(
    [np.log(EXPONENT_RANGE)] * 2
    + [np.array(WEIGHT_RANGE)] * MAX_GAUSSIANS
    + [np.log(SIGMA_RANGE)] * MAX_GAUSSIANS
    + [np.log(CONSTANT_RANGE)] * 4
).T


def paper_table(means: Sequence[Mean]) -> StimulusTable:
    """Return the paper's scoring: the median pivot, no protection and no gamut.

    It restores the test ring's L*, so that a ring's ΔE is its distance in a*b*.
    """
    return StimulusTable(means, pivot="median", protect=False, clip=False)


def fit_experiment(
    blank: Model,
    means: Sequence[Mean],
    random: np.random.RandomState,
    starts: int,
    tick: Callable[[], object],
) -> Model:
    """Return `blank` fitted to bars by squared error, or to rings by their largest error."""
    bars = means[0].kind == "bars"
    zoom = blank.source_angle / SCREENS["cinema"].angle
    table = paper_table(means)
    wanted = np.array([mean.shift for mean in means])

    def model(values: Floats, digits: int = 15) -> Model:
        exponents, weights, sigmas, constants = np.split(values, np.cumsum([2, 4, 4]))
        n_source, n_target = np.exp(exponents).round(digits)
        c1, c2, d1, d2 = np.exp(constants).round(digits)
        widths = (zoom * np.exp(sigmas)).round(digits)
        kernel = Kernel(tuple(weights.round(digits)), tuple(widths), c1, c2, d1, d2, rectify=True)
        changes: dict[str, Any] = {"achromatic" if bars else "chromatic": kernel}
        return replace(blank, update="linear", n_source=n_source, n_target=n_target, **changes)

    def misses(values: Floats) -> Floats:
        return np.asarray(table.shifts(model(values)) - wanted).ravel()

    def squares(values: Floats) -> Floats:
        return np.asarray((misses(values) ** 2).reshape(wanted.shape).sum(axis=1))

    results: list[Floats] = []
    for _ in range(starts):
        start = _LOW + (_HIGH - _LOW) * random.random_sample(len(_LOW))
        start[1], start[-2:] = start[0], start[-4:-2]  # no correction
        values = optimize.least_squares(
            misses,
            start,
            bounds=(_LOW, _HIGH),
            x_scale=_HIGH - _LOW,
            ftol=1e-4,
            max_nfev=60,
        ).x
        results += [values] if bars else [values, _lower_the_largest(squares, values)]
        tick()
    cost = np.sum if bars else np.max
    return model(min(results, key=lambda values: float(cost(squares(values)))), DIGITS)


def _lower_the_largest(errors: Callable[[Floats], Floats], start: Floats) -> Floats:
    """Minimise a ceiling that every error must stay under: the smooth form of a maximum."""

    def ceiling(values: Floats) -> float:
        return float(values[-1])

    def headroom(values: Floats) -> Floats:
        return ceiling(values) - errors(values[:-1].clip(_LOW, _HIGH))

    result = optimize.minimize(
        ceiling,
        np.append(start, errors(start).max()),
        method="SLSQP",
        bounds=[*zip(_LOW, _HIGH, strict=True), (0, math.inf)],
        constraints=optimize.NonlinearConstraint(headroom, 0, math.inf),
        options={"maxiter": 40, "ftol": 1e-4},
    )
    return np.asarray(result.x[:-1].clip(_LOW, _HIGH))
