"""Bounded least squares from several starts, none of which depends on any data."""

from collections.abc import Callable

import numpy as np
from scipy import optimize

from screenmatch.method.arrays import Floats

__all__ = ["DIGITS", "best_of_starts"]

DIGITS = 4  # decimals kept of each constant


def best_of_starts(
    residuals: Callable[[Floats], Floats],
    rows: Floats,
    random: np.random.RandomState,
    starts: int,
    tick: Callable[[], object],
) -> Floats:
    """Return the best parameters found, calling `tick` after each start.

    `rows` has each parameter's lowest, first and highest value. The later starts are random.
    """
    low, first, high = rows.T
    results = []
    for index in range(starts):
        start = (first + random.uniform(low, high)) / 2 if index else first
        results.append(
            optimize.least_squares(
                residuals, start, bounds=(low, high), x_scale=high - low, ftol=1e-6, max_nfev=100
            )
        )
        tick()
    return np.asarray(min(results, key=lambda result: result.cost).x)
