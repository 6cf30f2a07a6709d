"""What one observer's answers show, and what several observers' show together.

Trials by one person are not independent evidence about people, so each observer counts once.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from screenmatch.compare.answers import Observer

__all__ = ["Estimate", "of_observer", "pooled"]

LEVEL = 0.95


class Estimate(NamedTuple):
    """A strength, or a share of blind trials, with its 95% interval if there is enough for one."""

    value: float
    interval: tuple[float, float] | None


def of_observer(observer: Observer, *, blind: bool) -> Estimate:
    """Return what the page told this observer."""
    values = observer.values
    if blind:
        test = stats.binomtest(round(sum(values)), len(values))
        low, high = test.proportion_ci(LEVEL, method="wilson")
        return Estimate(test.statistic, (low, high))
    low, high = np.array(stats.quantile_test(values).confidence_interval(LEVEL)).tolist()
    return Estimate(float(np.median(values)), None if math.isnan(low) else (low, high))


def pooled(observers: Sequence[Observer], *, blind: bool) -> Estimate:
    """Return the mean of the observers' own results, with Student's interval."""
    results = [(np.mean if blind else np.median)(each.values) for each in observers]
    mean, count = float(np.mean(results)), len(results)
    if count < 2:
        return Estimate(mean, None)
    # A few observers can agree by luck, more closely than their own trials allow.
    noise = np.mean([_variance(each.values, blind=blind) for each in observers])
    error = math.sqrt(max(float(np.var(results, ddof=1)), float(noise)) / count)
    reach = error * float(stats.t.ppf((1 + LEVEL) / 2, count - 1))
    low, high = mean - reach, mean + reach
    return Estimate(mean, (max(low, 0), min(high, 1)) if blind else (low, high))


def _variance(values: Sequence[float], *, blind: bool) -> float:
    """Return the variance that one observer's result has from the number of trials alone."""
    count = len(values)
    if blind:
        share = (sum(values) + 2) / (count + 4)  # Agresti and Coull's, which is never certain
        return share * (1 - share) / count
    return math.pi / 2 * float(np.var(values)) / max(count - 1, 1)  # of a median
