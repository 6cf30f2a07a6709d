"""Where a single pass reads, and what each position weighs.

Positions come in opposite pairs on a sunflower spiral, crowded where the kernels are strong. Their
weights are those that miss the true filter least, on a picture whose likeness falls off
exponentially with distance. They are linear in the gain, and the gain is smooth. So a table turns
its value at a few frequencies into weights, whatever the controls and the frame's shape make of it.

Distances are in degrees on the smaller screen, and frequencies in cycles per such degree.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import j0

from screenmatch.method.arrays import Floats
from screenmatch.method.models import Model

__all__ = ["Taps", "design"]

PAIRS = 149  # with the pixel itself, 299 positions
_PROBES = 12
_TURN = np.pi * (5 + 5**0.5) / 10  # from pair to pair: a relative of the golden angle
_REACH = 3.2  # in the widest σ
_CROWDING = 0.8  # the positions' density is the kernels' size to this power

# Of photographs: how visible each opponent channel's detail is, and the distance, in the widest σ,
# over which their likeness falls to 1/e. The noise also stands for the rounding to whole pixels.
_VISIBILITY = np.array([4.0, 2.3, 1.5])
_LIKENESS = 1.0
_NOISE = 0.04

_MOST_ALIKE = (
    0.8  # the ratio of angles at which positions are laid out for screens closer than that
)
_STRENGTHS = (-3, -2, -1, -0.3, 0.3, 1, 2, 3)  # that the table is fitted for
_RIDGE = 1e-8


@dataclass(frozen=True)
class Taps:
    """A pair's weight is its row of `table` times the gains, less 1, at the `probes`."""

    offsets: Floats  # pairs × 2
    probes: Floats
    table: Floats  # pairs × probes
    miss: float  # the share of the filter's effect that it is expected to miss


def design(model: Model, ratio: float, least_ratio: float) -> Taps:
    """Return the taps for a `ratio` of smaller to larger angle that may fall to `least_ratio`."""
    sigmas = [sigma for kernel in model.channel_kernels for sigma in kernel.sigmas]
    widest, narrowest = max(sigmas), min(sigmas) * least_ratio
    step = 0.01 / widest
    frequency = np.arange(step / 2, 0.8 / narrowest, step)
    ratio = min(ratio, _MOST_ALIKE)
    usual = _quotients(model, frequency, ratio) - 1
    offsets = _positions(frequency, usual, _REACH * widest)

    likeness = _LIKENESS * widest
    scaled = 2 * np.pi * likeness * frequency
    power = scaled * (1 + scaled**2) ** -1.5 * (2 * np.pi * likeness * step)
    # How each pair's sum of differences varies with each frequency, and with each other pair's.
    pull = (2 * j0(2 * np.pi * np.outer(np.hypot(*offsets.T), frequency)) - 2) * power
    covariance = _covariance(offsets / likeness)
    weigh = np.linalg.solve(covariance + _NOISE * np.eye(PAIRS), pull)

    probes = np.geomspace(0.07 / widest, 0.3 / narrowest, _PROBES)
    table = weigh @ _interpolation(model, frequency, probes, least_ratio)

    weights, effect = table @ (_quotients(model, probes, ratio) - 1), power @ usual**2
    left = effect - (weights * (2 * pull @ usual - covariance @ weights)).sum(axis=0)
    whole = effect @ _VISIBILITY**2
    miss = np.sqrt(max(left @ _VISIBILITY**2, 0) / whole) if whole else 0.0
    return Taps(offsets, probes, table, miss)


def _quotients(model: Model, frequency: Floats, ratio: float) -> Floats:
    """Return the three channels' gains at full strength, along a last axis."""
    kernels = model.channel_kernels
    return np.stack(
        [k.sensitivity(frequency * ratio) / k.sensitivity(frequency) for k in kernels], -1
    )


def _positions(frequency: Floats, excess: Floats, reach: float) -> Floats:
    radius = np.linspace(0, reach, 400)
    kernels = (j0(2 * np.pi * np.outer(radius, frequency)) * frequency) @ excess
    size = np.linalg.norm(kernels * _VISIBILITY, axis=1) + 1e-12  # a model may do nothing
    within = np.cumsum(size**_CROWDING * radius)
    order = np.arange(PAIRS) + 0.5
    radii = np.interp(order / PAIRS, within / within[-1], radius)
    return np.stack([radii * np.cos(order * _TURN), radii * np.sin(order * _TURN)], axis=1)


def _covariance(offsets: Floats) -> Floats:
    def alike(apart: Floats) -> Floats:
        return np.asarray(np.exp(-np.linalg.norm(apart, axis=-1)))

    between = alike(offsets[:, None] - offsets) + alike(offsets[:, None] + offsets)
    return 2 * between - 4 * (alike(offsets)[:, None] + alike(offsets) - 1)


def _interpolation(model: Model, frequency: Floats, probes: Floats, least_ratio: float) -> Floats:
    """Return the matrix that takes a gain, less 1, from the probes to every frequency."""
    both = np.concatenate([probes, frequency])
    quotients = [_quotients(model, both, ratio) for ratio in np.geomspace(least_ratio, 0.95, 12)]
    gains = np.hstack([each**strength - 1 for each in quotients for strength in _STRENGTHS])
    gains /= np.maximum(np.abs(gains).max(axis=0), 1e-9)
    known, wanted = gains[: len(probes)], gains[len(probes) :]
    normal = known @ known.T + _RIDGE * gains.shape[1] * np.eye(len(probes))
    return np.asarray(np.linalg.solve(normal, known @ wanted.T).T)
