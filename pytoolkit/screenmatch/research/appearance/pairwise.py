"""The pairwise term R(x) = Σ_y K(x, y) σ(J(x) − J(y)), in near-linear time."""

import math
from collections.abc import Callable

import numpy as np
from scipy import linalg

from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import Floats
from screenmatch.research.appearance import loops
from screenmatch.research.appearance.grid import Grid, convolve
from screenmatch.research.appearance.parameters import Gaussians

__all__ = ["SignSum", "SmoothSum"]

_MAX_LEVELS = 1200
_MIN_SIGN_WIDTH = 1.5  # pixels; a narrower Gaussian's samples alias
_NODE_SPACING = 0.65  # widths; the sum over nodes then errs by 2 exp(−π² / (2 × 0.65²)) = 2e-5
_STENCIL = 10  # nodes along each axis, which reach 4.6 standard deviations to each side


class SmoothSum:
    """R for a smooth function, by a few convolutions.

    The function is sampled at every pair of a set of intensity levels. The singular value
    decomposition of that table gives the shortest sum σ(a − b) ≈ Σ u(a) v(b), and then
    R = Σ u(J) × (K * v(J)). `slope` says how fast the function bends, as in tanh(slope × d).
    `error` is the most by which the short sum may miss the table. `single` convolves in float32,
    which takes half the time and adds noise of about 1e-6 times the function's range.
    """

    def __init__(
        self,
        grid: Grid,
        kernel: Gaussians,
        function: Callable[[Floats], Floats],
        slope: float,
        error: float = 1e-4,
        *,
        single: bool = False,
    ) -> None:
        spectrum = kernel.spectrum(grid.frequency)
        spectrum[np.abs(spectrum) < 1e-18] = 0  # or its products would be slow subnormal numbers
        self._spectrum: Floats = spectrum.astype(np.float32 if single else np.float64)
        self._function, self._slope, self._error = function, slope, error
        self._low, self._high = math.inf, -math.inf

    def __call__(self, values: Floats) -> Floats:
        low, high = float(values.min()), float(values.max())
        if low < self._low or high > self._high:
            # The margin lets an evolving picture keep its tables for many steps.
            self._separate(min(low, self._low) - 0.05, max(high, self._high) + 0.05)
        position = (values.ravel() - self._low) / self._spacing
        total, term = np.zeros(values.size), np.empty_like(self._spectrum)
        for u, v in zip(self._u, self._v, strict=True):
            loops.look_up(v, position, term.ravel())
            blurred = convolve(term, self._spectrum, overwrite=True)
            loops.add_product(u, position, blurred.ravel(), total)
        return total.reshape(values.shape)

    def _separate(self, low: float, high: float) -> None:
        count = 32 + math.ceil(3 * self._slope * (high - low))
        if count > _MAX_LEVELS:
            raise ScreenmatchError(
                f"the response has spread from {low:.3g} to {high:.3g}, too far for so steep a "
                "sigmoid. Lower gamma, or make the sigmoid gentler."
            )
        # Levels crowd towards the ends, as Chebyshev's do, or the error would peak there.
        levels = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, count)) ** 2
        table = self._function(levels[:, None] - levels)
        left, values, right = linalg.svd(table)
        rank = 0
        while rank < count and np.abs(table).max() > self._error:
            table = table - values[rank] * np.outer(left[:, rank], right[rank])
            rank += 1
        # Nyström's extension carries u and v from the levels to tables fine enough to interpolate.
        self._low, self._high, self._spacing = low, high, (high - low) / (32 * count)
        fine = low + self._spacing * np.arange(32 * count + 2)
        self._u = right[:rank] @ self._function(fine - levels[:, None]) / values[:rank, None]
        self._v = left[:, :rank].T @ self._function(levels[:, None] - fine)


class SignSum:
    """R for σ = sgn, which no short sum of products can follow, by sorting.

    A Gaussian is the convolution of two that are √2 narrower, and a coarse grid of nodes is enough
    to sum that convolution. Taken from dark to light, each pixel reads from the nodes around it the
    weight of all darker pixels, and then adds its own. The way back gives that of the lighter ones.
    """

    def __init__(self, grid: Grid, width: float) -> None:
        if width * min(grid.density) < _MIN_SIGN_WIDTH:
            raise ScreenmatchError(
                f"a width of {width:g} degrees is under {_MIN_SIGN_WIDTH} pixels of this picture. "
                "Raise the width, or use a softness above 0."
            )
        self._down, self._across = (
            _stencils(size, width * density)
            for size, density in zip(grid.shape, grid.density, strict=True)
        )

    def __call__(self, values: Floats) -> Floats:
        flat = values.ravel()
        order, (darker, lighter) = np.argsort(flat), np.zeros((2, flat.size))
        shape = [first[-1] + weights.shape[1] for first, weights in (self._down, self._across)]
        for way, out in ((order, darker), (order[::-1].copy(), lighter)):
            loops.sum_signs(flat, way, *self._down, *self._across, np.zeros(shape), out)
        return np.asarray(darker - lighter).reshape(values.shape)


def _stencils(size: int, width: float) -> tuple[loops.Indices, Floats]:
    """Return each pixel's first node along one axis, and its weights for the nodes from there."""
    count = math.ceil(size / (_NODE_SPACING * width))
    spacing = size / count
    # A kernel much wider than the picture is flat, and would only need more mirror images.
    width = min(width, 2.0 * size)
    reach = math.ceil(_STENCIL / 2 * _NODE_SPACING * width / spacing)
    centre = (np.arange(size)[:, None] + 0.5) / spacing - 0.5
    node = np.floor(centre).astype(np.intp) + np.arange(1 - reach, reach + 1)
    weight = np.exp(-(((node - centre) * spacing / width) ** 2))
    weight /= weight.sum(axis=1, keepdims=True) * math.sqrt(spacing)
    mirrored = np.minimum(node % (2 * count), (-1 - node) % (2 * count))
    length = min(2 * reach, count)
    first = np.clip(node[:, 0], 0, count - length)
    folded = np.zeros((size, length))
    np.add.at(folded, (np.arange(size)[:, None], mirrored - first[:, None]), weight)
    return first, folded
