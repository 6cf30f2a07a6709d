"""LHEI's pairwise term as it is written, which the fast one is held to and timed against."""

import numba
import numpy as np
from scipy import fft

from screenmatch.method.arrays import Floats
from screenmatch.research.appearance.grid import Grid
from screenmatch.research.appearance.parameters import Gaussians, LheiParameters


def direct_sum(values: Floats, grid: Grid, parameters: LheiParameters) -> Floats:
    """Return LHEI's R pair by pair, in quadratic time: the yardstick for `SmoothSum`."""
    kernel = parameters.contrast_kernel
    down, across = (
        np.array([_matrix(size, density, width) for width in (kernel.widths * 2)[:2]])
        for size, density in zip(grid.shape, grid.density, strict=True)
    )
    down *= np.array((*kernel.weights, 0.0)[:2])[:, None, None]
    out, powers = np.empty(grid.shape), np.exp(2 * parameters.slope * (values - values.mean()))
    _sum_pairs(powers, down, across, parameters.asymmetry, out)
    return out


def _matrix(size: int, density: float, width: float) -> Floats:
    """Return the weight of each pixel for each other along one axis, mirror images included."""
    spectrum = Gaussians((width,)).spectrum(np.arange(size) * density / (2 * size))
    return np.asarray(fft.idct(fft.dct(np.eye(size)) * spectrum))


@numba.njit(error_model="numpy", fastmath={"reassoc", "contract"})
def _sum_pairs(powers: Floats, down: Floats, across: Floats, asymmetry: float, out: Floats) -> None:
    """Sum over every pair of pixels; `down` and `across` hold each Gaussian's two matrices."""
    height, width = powers.shape
    for y in range(height):
        for x in range(width):
            p, total = powers[y, x], 0.0
            for i in range(height):
                first, second = down[0, y, i], down[1, y, i]
                for j in range(width):
                    q, weight = powers[i, j], first * across[0, x, j] + second * across[1, x, j]
                    total += weight * (p - q) / (p + q + asymmetry * (p - q))
            out[y, x] = total
