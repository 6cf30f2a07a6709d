"""The look: one 3D table for the part of the correction that depends on a pixel's colour alone."""

import numpy as np
from scipy import sparse

from screenmatch.luts.look.least_squares import Sparse, local_metric, roughness, solve, trilinear
from screenmatch.luts.steps import Steps
from screenmatch.luts.tables import Table, lattice
from screenmatch.method.arrays import Floats

__all__ = ["fitted_look", "plain_look"]

_MAX_TUNED_SIZE = 48  # finer tables follow the highlights well enough as they are
_STIFFNESS = 300.0  # ΔE00² per code² that moving a node costs; a point near it pulls with ~3,000

_FIT_SIZE = 17
# ΔE00² per unit of the fitted change's mean square, and of its first and second derivatives'.
_FIT_PENALTIES = (200.0, 5.0, 0.3)


def plain_look(steps: Steps, size: int) -> Table:
    """Return the method without its spatial stage.

    Without protection, the formula bends sharply within the last cell before white. Sampling it at
    the nodes leaves all that error on one side, so the nodes around that cell are fitted instead.
    """
    nodes = lattice(size)
    values = steps.look(nodes)
    # On PQ and on linear light the error lies elsewhere, and this gains nothing.
    bends = not steps.settings.protect and steps.display.transfer not in ("pq", "linear")
    if bends and size <= _MAX_TUNED_SIZE:
        cell = 1 / (size - 1)
        near_top = (nodes > 1 - 1.5 * cell).any(axis=-1, keepdims=True)
        free = near_top & (nodes > 0) & (nodes < 1)
        # The 2 × 2 × 2 Gauss-Legendre points of every cell that has such a node.
        axis = ((np.arange(size - 1)[:, None] + 0.5 + np.array([-1, 1]) / 12**0.5) * cell).ravel()
        points = np.stack(np.meshgrid(axis, axis, axis), axis=-1).reshape(-1, 3)
        points = points[(points > 1 - 2 * cell).any(axis=-1)]
        basis, wanted = trilinear(points, size), steps.look(points)
        metric = local_metric(wanted, steps.difference)
        penalty = Sparse(sparse.eye_array(size**3) * _STIFFNESS)
        values += solve(basis, metric, wanted - basis @ values.reshape(-1, 3), penalty, free)
    return _finished(values, steps)


def fitted_look(steps: Steps, size: int, before: Floats, after: Floats) -> Table:
    """Return the plain look, smoothly bent to take the n × 3 colours `before` towards `after`.

    The bend fades out at each channel's black and white, and away from the colours given.
    """
    plain = plain_look(steps, size).values
    coarse = min(size, _FIT_SIZE)

    def room(colours: Floats) -> Floats:
        share = np.clip(colours / steps.top, 0, 1)
        return np.asarray(4 * share * (1 - share))

    scale = np.maximum(room(before), 1e-9)
    metric = local_metric(after, steps.difference) * scale[:, None] * scale[..., None] / len(before)
    wanted = (after - trilinear(before, size) @ plain.reshape(-1, 3)) / scale
    flat, slope, curve = (w * roughness(coarse, n) for n, w in enumerate(_FIT_PENALTIES))
    free = np.ones((coarse, coarse, coarse, 3), bool)
    bend = solve(trilinear(before, coarse), metric, wanted, flat + slope + curve, free)
    # One axis at a time, which needs no more memory than the table does.
    weights = np.maximum(0, 1 - abs(np.linspace(0, coarse - 1, size)[:, None] - np.arange(coarse)))
    for _ in range(3):
        bend = np.tensordot(weights, bend, axes=(1, 2))
    return _finished(plain + room(lattice(size)) * bend, steps)


def _finished(values: Floats, steps: Steps) -> Table:
    """Return a table in which greys are grey, and no display's code runs backwards or beyond 1."""
    # A working space's channels are not the view's, so the formula itself may do either.
    if not steps.settings.working_space:
        for channel in range(3):
            values[..., channel] = np.maximum.accumulate(values[..., channel], axis=channel)
        values = np.clip(values, 0, 1)
    grey = (np.arange(len(values)),) * 3
    values[grey] = values[grey].mean(axis=-1, keepdims=True)
    return Table("look", values)
