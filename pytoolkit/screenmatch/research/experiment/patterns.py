"""Bars and rings as the page draws them: a map of regions, and a palette of 8-bit codes."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from screenmatch.method.arrays import from_float
from screenmatch.research.stimuli import RING_SETS, Bars, Rings
from screenmatch.spec.displays import Display
from screenmatch.spec.screens import Screen

__all__ = ["as_shown", "palette", "panel_bytes", "panel_sizes"]

Pattern = TypeVar("Pattern", Bars, Rings)


def as_shown(stimulus: Pattern, monitor: Display) -> Pattern:
    """Return the stimulus in the monitor's nearest 8-bit codes, which the answers then record."""
    stimulus = stimulus.on_display(monitor)
    keys = ("test", "adjacent", "second", "field")
    rounded: dict[str, Any] = {
        key: (np.rint(np.multiply(getattr(stimulus, key), 255)) / 255).tolist()
        for key in (("grey", "white", "black") if isinstance(stimulus, Bars) else keys)
    }
    return replace(stimulus, **rounded)


def palette(stimulus: Bars | Rings) -> list[list[int]]:
    """Return each region's 8-bit codes."""
    codes: list[list[int]] = from_float(stimulus.palette(), np.uint8).tolist()
    return codes


def panel_sizes(
    stimulus: Bars | Rings, pixels_per_degree: float, screens: Iterable[Screen]
) -> list[tuple[int, int]]:
    """Return the pattern's width and height in device pixels, at each screen's size."""
    maps = (_regions(stimulus, pixels_per_degree, screen) for screen in screens)
    return [(each.shape[1], each.shape[0]) for each in maps]


def panel_bytes(
    stimulus: Bars | Rings, pixels_per_degree: float, screens: Iterable[Screen]
) -> bytes:
    """Return each device pixel's region, for those panels end to end."""
    return b"".join(_regions(stimulus, pixels_per_degree, screen).tobytes() for screen in screens)


def _regions(stimulus: Bars | Rings, pixels_per_degree: float, screen: Screen) -> NDArray[np.uint8]:
    if isinstance(stimulus, Rings):  # all colour sets share one map
        stimulus = replace(RING_SETS[0], comparison=stimulus.comparison, label="pattern")
    return _drawn(stimulus, pixels_per_degree, screen)


@lru_cache(maxsize=16)
def _drawn(stimulus: Bars | Rings, pixels_per_degree: float, screen: Screen) -> NDArray[np.uint8]:
    return stimulus.regions(pixels_per_degree, screen, crop=True).copy()
