"""One lookup table on the domain 0 to 1: as numbers and as a transform."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
import PyOpenColorIO as ocio

from screenmatch.method.arrays import Floats

__all__ = ["INTERPOLATIONS", "Function", "Table", "apply", "chain", "lattice", "scatter"]

Function = Callable[[Floats], Floats]  # on any shape that ends in 3

INTERPOLATIONS = (ocio.INTERP_TETRAHEDRAL, ocio.INTERP_LINEAR)
CODE_DECIMALS = 6


@dataclass(frozen=True)
class Table:
    """`values` is N × 3, or N × N × N × 3 indexed by red, green, blue; rounded as in the file."""

    role: str  # a word for the file's name
    values: Floats
    decimals: int = CODE_DECIMALS

    def __post_init__(self) -> None:
        # The sum turns −0 into 0.
        object.__setattr__(self, "values", np.round(self.values, self.decimals) + 0.0)

    @classmethod
    def curve(cls, role: str, function: Function, size: int, decimals: int = CODE_DECIMALS) -> Self:
        """Sample a function that treats each channel alone."""
        ramp = np.linspace(np.zeros(3), np.ones(3), size)
        return cls(role, function(ramp), decimals)

    @classmethod
    def cube(cls, role: str, function: Function, size: int, decimals: int = CODE_DECIMALS) -> Self:
        """Sample any function of RGB."""
        return cls(role, function(lattice(size)), decimals)

    @property
    def is_curve(self) -> bool:
        return self.values.ndim == 2

    def transform(self, interpolation: ocio.Interpolation = INTERPOLATIONS[0]) -> ocio.Transform:
        """Return what OpenColorIO makes of the file."""
        size = len(self.values)
        if self.is_curve:
            transform = ocio.Lut1DTransform(length=size)
        else:
            transform = ocio.Lut3DTransform(gridSize=size, interpolation=interpolation)
        transform.setData(self.values.astype(np.float32).ravel())
        return transform


def lattice(size: int) -> Floats:
    """Return the RGB of each node of a 3D table, indexed by red, green, blue."""
    axis = np.linspace(0, 1, size)
    return np.stack(np.meshgrid(axis, axis, axis, indexing="ij"), axis=-1)


def scatter(count: int) -> Floats:
    """Return colours that fill the cube evenly, and are the same with any release of NumPy."""
    ratio = 1.2207440846057595  # the root of x⁴ = x + 1, which keeps such points furthest apart
    return np.asarray((0.5 + np.arange(count)[:, None] * ratio ** -np.arange(1.0, 4.0)) % 1)


def chain(tables: Iterable[Table], interpolation: ocio.Interpolation) -> ocio.Transform:
    """Return the transform that applies `tables` in order."""
    return ocio.GroupTransform([table.transform(interpolation) for table in tables])


def apply(transform: ocio.Transform, pixels: Floats) -> Floats:
    """Return `pixels` through `transform`, in single precision as in a host."""
    result = np.array(pixels, np.float32, order="C")
    ocio.Config.CreateRaw().getProcessor(transform).getDefaultCPUProcessor().applyRGB(result)
    return result.astype(np.float64)
