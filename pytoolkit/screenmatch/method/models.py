"""A model: two Naka-Rushton exponents and two kernels (Canham et al. 2021, section 4)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import Floats
from screenmatch.spec.parsing import choose, number
from screenmatch.spec.screens import MAX_ANGLE, MIN_ANGLE

__all__ = ["Kernel", "Model", "Update"]

Update = Literal["soft", "linear"]

MAX_GAUSSIANS = 4
MAX_CONSTANT = 1e6
SIGMA_RANGE = (1e-4, 1e3)
EXPONENT_RANGE = (0.05, 10.0)
SCALE_RANGE = (0.01, 100.0)


@dataclass(frozen=True)
class Kernel:
    """`gain = (d2 + d1 K) / (c2 + c1 K)`, where K sums Gaussians with `sigmas` in degrees."""

    weights: tuple[float, ...]
    sigmas: tuple[float, ...]
    c1: float = 0.0
    c2: float = 1.0
    d1: float = 1.0
    d2: float = 1.0
    rectify: bool = False

    def __post_init__(self) -> None:
        signed = (-MAX_CONSTANT, MAX_CONSTANT)
        for key, span in (("weights", signed), ("sigmas", SIGMA_RANGE)):
            values = getattr(self, key)
            if not isinstance(values, list | tuple | np.ndarray):
                raise ScreenmatchError(f"{key} must be a list of numbers, not {values!r}.")
            checked = tuple(number(f"each of {key}", value, *span) for value in values)
            object.__setattr__(self, key, checked)
        if len(self.weights) != len(self.sigmas) or not 1 <= len(self.sigmas) <= MAX_GAUSSIANS:
            raise ScreenmatchError(
                f"a kernel needs 1 to {MAX_GAUSSIANS} weights and as many sigmas, "
                f"not {len(self.weights)} and {len(self.sigmas)}."
            )
        for key in ("c1", "c2", "d1", "d2"):
            object.__setattr__(self, key, number(key, getattr(self, key), *signed))
        if not isinstance(self.rectify, bool):
            raise ScreenmatchError(f"rectify must be true or false, not {self.rectify!r}.")

    def terms(self, cycles_per_degree: ArrayLike) -> tuple[Floats, Floats]:
        """Return the gain's numerator and denominator."""
        frequency = np.asarray(cycles_per_degree, dtype=np.float64)
        k = np.zeros_like(frequency)
        for weight, sigma in zip(self.weights, self.sigmas, strict=True):
            k += weight * np.exp(-2 * (np.pi * sigma * frequency) ** 2)
        if self.rectify:
            k = np.abs(k)
        return self.d2 + self.d1 * k, self.c2 + self.c1 * k

    def gain(self, cycles_per_degree: ArrayLike) -> Floats:
        """Return the gain at frequencies on the model's source screen. The mean passes unchanged.

        >>> Kernel((0.5, -0.5), (0.035, 0.069)).gain([0, 4, 100]).round(3)
        array([1.   , 1.228, 1.   ])
        """
        numerator, denominator = self.terms(cycles_per_degree)
        return np.where(np.equal(cycles_per_degree, 0), 1.0, numerator / denominator)


@dataclass(frozen=True)
class Model:
    """The correction from a screen of `source_angle` degrees to one `scale` times that angle.

    `notes` holds whatever else a model file says; it has no effect on pictures.
    """

    name: str
    update: Update
    source_angle: float
    scale: float
    n_source: float
    n_target: float
    achromatic: Kernel
    chromatic: Kernel
    notes: Mapping[str, Any] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise ScreenmatchError(f"name must be text in quotes, not {self.name!r}.")
        updates = {"soft": "soft", "linear": "linear"}
        object.__setattr__(self, "update", choose("update", self.update, updates))
        for key, span in (
            ("source_angle", (MIN_ANGLE, MAX_ANGLE)),
            ("scale", SCALE_RANGE),
            ("n_source", EXPONENT_RANGE),
            ("n_target", EXPONENT_RANGE),
        ):
            object.__setattr__(self, key, number(key, getattr(self, key), *span))
        if abs(math.log(self.scale)) < 1e-3:
            raise ScreenmatchError("scale must differ from 1: a model links two sizes of screen.")
        self._refuse_poles("achromatic", self.achromatic)
        self._refuse_poles("chromatic", self.chromatic)

    def position(self, angle: float) -> float:
        """Return u: 0 on the model's source screen, 1 on its target, linear in log angle."""
        return math.log(angle / self.source_angle) / math.log(self.scale)

    def _refuse_poles(self, label: str, kernel: Kernel) -> None:
        # Below this span every Gaussian is at its peak, and above it every one is 0.
        span = np.geomspace(1e-4 / max(kernel.sigmas), 10 / min(kernel.sigmas), 8192)
        numerator, denominator = kernel.terms(span)
        for part, values in (("denominator", denominator), ("numerator", numerator)):
            # The margin catches a curve that touches zero between two samples.
            bad = values <= 1e-5 * np.abs(values).max()
            if not bad.any():
                continue
            first = int(bad.argmax())
            ends = np.flatnonzero(~bad[first:])
            start = span[first] if first else 0.0
            end = span[first + ends[0]] if ends.size else math.inf
            raise ScreenmatchError(
                f"the {label} kernel's {part} is not positive at frequencies from {start:.3g} to "
                f"{end:.3g} cycles per degree ({start * self.source_angle:.3g} to "
                f"{end * self.source_angle:.3g} cycles per picture height), which would ruin "
                "pictures. Change its constants, or set rectify = true."
            )
