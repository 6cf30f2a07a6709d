"""What the correction did to one frame, from the same scattered pixels before and after."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from screenmatch.delivery.report.colours import Planes, delta_e, in_primaries, to_lab, to_light
from screenmatch.media.picture import TaggedPicture
from screenmatch.method.arrays import full_scale
from screenmatch.method.matte import Area
from screenmatch.method.scene import to_view
from screenmatch.spec.displays import DISPLAYS, WHITE_LUMINANCE, Display

__all__ = ["GRID", "Measures", "Samples", "measure", "sample", "samples_of"]

GRID = (96, 160)  # rows and columns
COLOURFUL = 10  # the CIELAB chroma below which a colour has no hue to speak of
R103 = (-0.05, 1.05)  # EBU R 103's preferred range of R'G'B'
BEYOND_P3 = 0.005  # of a colour's brightest channel: more than rounding makes negative
DIMMEST = 0.001  # light, below which no colour is seen

Indices = NDArray[np.intp]


class Samples(NamedTuple):
    values: Planes
    display: Display


class Measures(NamedTuple):
    """Light is that of each pixel's brightest channel, in cd/m², as MaxFALL and MaxCLL take it."""

    mean: float  # ΔE00
    high: float  # its 99th percentile
    hue_mean: float  # degrees
    hue_high: float
    average_before: float
    average_after: float
    peak_before: float
    peak_after: float
    outside_before: float  # per cent, outside EBU R 103, or in HDR outside P3
    outside_after: float


def sample(picture: TaggedPicture, area: Area) -> Samples:
    """Return a copy of some pixels of the active picture."""
    rows, columns = _scattered(area.height, GRID[0]), _scattered(area.width, GRID[1])
    return samples_of(
        replace(picture, pixels=picture.pixels_at(area.y + rows[:, None], area.x + columns))
    )


def samples_of(picture: TaggedPicture) -> Samples:
    """Return all of a picture's pixels, as its display is given them."""
    stored = picture.pixels[..., :3]
    with np.errstate(invalid="ignore", over="ignore"):
        values = np.divide(stored, full_scale(stored.dtype), dtype=np.float32)
    values = np.nan_to_num(values, copy=False)
    if picture.working_space:
        values = to_view(values.astype(np.float64), picture.working_space).astype(np.float32)
    return Samples(np.ascontiguousarray(np.moveaxis(values, -1, 0)), picture.display)


def measure(before: Samples, after: Samples) -> Measures:
    """Return the measures, rounded so that they are brief to store."""
    both = before, after
    lights = [to_light(*each) for each in both]
    old, new = (to_lab(light, each.display) for light, each in zip(lights, both, strict=True))
    brightest = [light.max(axis=0) for light in lights]
    found = (
        *_mean_and_high(delta_e(old, new)),
        *_mean_and_high(_turns(old, new)),
        *(each.mean() * WHITE_LUMINANCE for each in brightest),
        *(each.max() * WHITE_LUMINANCE for each in brightest),
        *(100 * _outside(each, light) for light, each in zip(lights, both, strict=True)),
    )
    return Measures(*(float(f"{round(float(each), 3):.4g}") for each in found))


@lru_cache(maxsize=16)
def _scattered(length: int, count: int) -> Indices:
    """Return one place in each of `count` equal parts, at offsets that form no pattern."""
    if length <= count:
        return np.arange(length)
    parts = np.arange(count)
    return np.asarray((parts + parts**2 * (5**0.5 - 1) / 2 % 1) * (length / count), np.intp)


def _mean_and_high(values: Planes) -> tuple[float, float]:
    if not values.size:
        return 0, 0
    rank = int(0.99 * (values.size - 1) + 0.5)
    return float(values.mean()), float(np.partition(values, rank, axis=None)[rank])


def _turns(old: Planes, new: Planes) -> Planes:
    """Return the degrees through which each colourful pixel's hue has turned."""
    (_, a, b), (_, c, d) = old, new
    colourful = np.minimum(a**2 + b**2, c**2 + d**2) > COLOURFUL**2
    return np.asarray(np.degrees(np.abs(np.arctan2(a * d - b * c, a * c + b * d)))[colourful])


def _outside(samples: Samples, light: Planes) -> float:
    values, display = samples
    if display.hdr:
        p3 = in_primaries(light, display, DISPLAYS["p3-d65"])
        top = p3.max(axis=0)
        return float(np.mean((p3.min(axis=0) < -BEYOND_P3 * top) & (top > DIMMEST)))
    power = display.gamma if display.transfer == "linear" else 1
    low, high = -((-R103[0]) ** power), R103[1] ** power
    return float(np.mean((values.min(axis=0) < low) | (values.max(axis=0) > high)))
