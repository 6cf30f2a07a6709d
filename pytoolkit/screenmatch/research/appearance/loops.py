"""The loops that NumPy does badly, compiled by Numba on first use.

None is cached, since Numba's cache fails on a read-only install, and none is parallel, since its
default threading layer aborts when two threads enter it. They release the GIL instead. They keep
to scalars and allocate nothing, which holds each one's compile time to a fraction of a second.
"""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from screenmatch.method.arrays import Floats

__all__ = ["add_product", "look_up", "sum_radial_pairs", "sum_signs"]

F = TypeVar("F", bound=Callable[..., None])
Indices = NDArray[np.intp]


def _compiled(function: F) -> F:
    # Sums may be reordered, so that they vectorise.
    options = {"reassoc", "contract"}
    return cast(F, numba.njit(nogil=True, error_model="numpy", fastmath=options)(function))


@_compiled
def look_up(table: Floats, position: Floats, out: Floats) -> None:
    """Interpolate `table` linearly at fractional indices."""
    for i in range(position.size):
        below = np.uint32(position[i])
        out[i] = table[below] + (position[i] - below) * (table[below + 1] - table[below])


@_compiled
def add_product(table: Floats, position: Floats, factor: Floats, out: Floats) -> None:
    """Add `factor` times what `look_up` gives."""
    for i in range(position.size):
        below = np.uint32(position[i])
        value = table[below] + (position[i] - below) * (table[below + 1] - table[below])
        out[i] += value * factor[i]


@_compiled
def sum_signs(
    values: Floats,
    order: Indices,
    first_row: Indices,
    down: Floats,
    first_column: Indices,
    across: Floats,
    nodes: Floats,
    out: Floats,
) -> None:
    """Add to `out` each pixel's weight of the pixels that come before its value in `order`.

    Pixel (y, x) touches the `nodes` from (first_row[y], first_column[x]) on, with the weights
    down[y] × across[x]. Equal pixels all read the nodes before any of them adds itself.
    """
    width, added = len(across), 0
    for rank in range(order.size):
        pixel = order[rank]
        while values[order[added]] != values[pixel]:
            y, x = order[added] // width, order[added] % width
            for i in range(down.shape[1]):
                row, left = np.uint32(first_row[y] + i), first_column[x]
                for j in range(across.shape[1]):
                    nodes[row, np.uint32(left + j)] += down[y, i] * across[x, j]
            added += 1
        y, x, total = pixel // width, pixel % width, 0.0
        for i in range(down.shape[1]):
            row, left, line = np.uint32(first_row[y] + i), first_column[x], 0.0
            for j in range(across.shape[1]):
                line += nodes[row, np.uint32(left + j)] * across[x, j]
            total += line * down[y, i]
        out[pixel] += total


# With p = exp(2 slope J), LHEI's sigmoid of J(x) − J(y) is (p − q) / (p + q + asymmetry (p − q)),
# so the sum below needs no exponential for each pair.


@_compiled
def sum_radial_pairs(powers: Floats, kernel: Floats, asymmetry: float, out: Floats) -> None:
    """Sum over every pair of annuli, for each row of `powers`."""
    cases, count = powers.shape
    for case in range(cases):
        for i in range(count):
            p, total = powers[case, i], 0.0
            for j in range(count):
                q = powers[case, j]
                total += kernel[i, j] * (p - q) / (p + q + asymmetry * (p - q))
            out[case, i] = total
