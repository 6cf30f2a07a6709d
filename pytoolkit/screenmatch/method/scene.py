"""Scene-referred values, corrected through a stand-in view that has an exact inverse.

In a colour-managed project the output transform comes after every node, so the method never sees
the display's codes. Arrays are finite, and of any shape that ends in 3.
"""

import numpy as np

from screenmatch.method.arrays import Floats
from screenmatch.spec.working_spaces import (
    MAX_SCENE,
    VIEW_DISPLAY,
    VIEW_EXPONENT,
    VIEW_K,
    WorkingSpace,
)

__all__ = ["from_view", "to_view"]


def to_view(value: Floats, space: WorkingSpace) -> Floats:
    """Return the `rec2020` codes that the stand-in view shows. Negative parts are left out."""
    power = np.maximum(_to_linear(value, space) @ space.matrix.T, 0) ** VIEW_EXPONENT
    return np.asarray((power / (power + VIEW_K)) ** (1 / VIEW_DISPLAY.gamma))


def from_view(code: Floats, value: Floats, space: WorkingSpace) -> Floats:
    """Return `value`, moved so that the view shows `code`. What the view left out is kept."""
    change = (_unview(code) - _unview(to_view(value, space))) @ np.linalg.inv(space.matrix).T
    curve = space.curve
    if curve is None:
        return np.asarray(value + change)
    before = _to_linear(value, space)
    after = before + change
    if not curve.signed:
        after = np.maximum(after, np.minimum(before, 0))
    return np.asarray(value + (curve.encode(after) - curve.encode(before)))


def _to_linear(value: Floats, space: WorkingSpace) -> Floats:
    curve = space.curve
    if curve is None:
        return np.clip(value, -MAX_SCENE, MAX_SCENE)
    return curve.decode(np.clip(value, curve.encode(-MAX_SCENE), curve.encode(MAX_SCENE)))


def _unview(code: Floats) -> Floats:
    light = code**VIEW_DISPLAY.gamma
    return np.asarray((VIEW_K * light / (1 - light)) ** (1 / VIEW_EXPONENT))
