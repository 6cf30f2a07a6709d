"""A look for monitors and boxes that apply it to a signal at video levels."""

import numpy as np
import PyOpenColorIO as ocio

from screenmatch.luts.tables import Function
from screenmatch.method.arrays import Floats
from screenmatch.views.cube import LEGAL, rescale

__all__ = ["at_full_range", "legal_nodes"]


def legal_nodes(look: Function, size: int, *, passes_excess: bool) -> Floats:
    """Return the nodes of a table that is `look` between legal black and legal white.

    Those two lie between nodes. So the next node out continues the line from the last node in
    through the end, which interpolation then meets exactly. Further out, values beyond the range
    rise with the signal if `passes_excess`, and otherwise hold.
    """
    low, high = LEGAL
    signal = (np.linspace(0, 1, size) - low) / (high - low)
    below, above = signal[signal < 0].max(), signal[signal > 1].min()
    axis = np.concatenate([[0], signal[(signal > 0) & (signal < 1)], [1]])
    values = look(np.stack(np.meshgrid(axis, axis, axis, indexing="ij"), axis=-1))

    held = np.clip(signal, below, above)
    cell = np.clip(np.searchsorted(axis, held) - 1, 0, len(axis) - 2)
    share = ((held - axis[cell]) / np.diff(axis)[cell])[:, None, None, None]
    # Greys are interpolated along the diagonal alone, so that has its own line.
    greys = values[(cell,) * 3] * (1 - share[:, 0, 0]) + values[(cell + 1,) * 3] * share[:, 0, 0]
    for _ in range(3):
        values = np.moveaxis(values[cell] * (1 - share) + values[cell + 1] * share, 0, 2)
    values[(np.arange(size),) * 3] = greys
    if passes_excess:
        values += np.stack(np.meshgrid(*[signal - held] * 3, indexing="ij"), axis=-1)
    return np.asarray(np.clip(low + values * (high - low), 0, 1))


def at_full_range(legal_look: ocio.Transform) -> ocio.Transform:
    """Return the transform that applies a legal look to full-range values."""
    return ocio.GroupTransform([rescale(*LEGAL, inverse=True), legal_look, rescale(*LEGAL)])
