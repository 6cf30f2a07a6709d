"""A picture's pixels as a field in degrees, and convolution on it with mirrored borders."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import Floats, check_size
from screenmatch.method.reference import frequencies
from screenmatch.spec.parsing import number

__all__ = ["MAX_PIXELS", "Density", "Grid", "check_pixels", "convolve", "read_channel"]

MAX_PIXELS = 4096 * 4096  # a step holds about a dozen float64 copies: 1.6 GB
Density = float | tuple[float, float]  # pixels per degree, or those down and those across


@dataclass(frozen=True)
class Grid:
    """Rows and columns, and how many of each make a degree."""

    shape: tuple[int, int]
    density: tuple[float, float]

    @cached_property
    def frequency(self) -> Floats:
        """Cycles per degree of each coefficient of the 2-D DCT-II."""
        down, across = self.density
        return frequencies(*self.shape, pixel_aspect=down / across) * down / self.shape[0]


def check_pixels(height: int, width: int) -> None:
    """Refuse a picture that is empty or too large for the models."""
    check_size(width, height)
    if height * width > MAX_PIXELS:
        raise ScreenmatchError(
            f"the picture is {width} x {height} pixels; the appearance models take at most "
            f"{MAX_PIXELS:,} in all. Scale it down first."
        )


def read_channel(channel: ArrayLike, pixels_per_degree: Density) -> tuple[Floats, Grid]:
    """Return a checked float64 copy of one channel, and its grid."""
    try:
        values = np.asarray(channel)
    except ValueError as error:
        raise ScreenmatchError("a channel's rows must be of one length.") from error
    if values.ndim != 2 or values.dtype.kind not in "buif":
        raise ScreenmatchError(
            f"a channel must be H x W real numbers, not shape {values.shape} of {values.dtype}. "
            "For a colour picture, use predict."
        )
    check_pixels(*values.shape)
    if not np.isfinite(values).all():
        raise ScreenmatchError("the picture holds NaN or infinity. Replace those pixels first.")
    given = pixels_per_degree
    pair = given if isinstance(given, tuple) and len(given) == 2 else (given, given)
    down, across = (number("pixels per degree", each, 1e-3, 1e6) for each in pair)
    return values.astype(np.float64, order="C"), Grid(values.shape, (down, across))


def convolve(values: Floats, spectrum: Floats, *, overwrite: bool = False) -> Floats:
    """Filter by a spectrum given at `Grid.frequency`. The DCT mirrors the borders."""
    coefficients = fft.dctn(values, overwrite_x=overwrite)
    coefficients *= spectrum
    return np.asarray(fft.idctn(coefficients, overwrite_x=True))
