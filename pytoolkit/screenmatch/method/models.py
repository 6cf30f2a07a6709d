"""A model: two Naka-Rushton exponents and the kernels (Canham et al. 2021, section 4)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import Floats
from screenmatch.spec.models import (
    KERNEL_FIELDS,
    KERNEL_TABLES,
    LATEST_FORMAT,
    MAX_GAUSSIANS,
    MODEL_FIELDS,
)
from screenmatch.spec.parsing import choose, number

__all__ = ["Kernel", "Model", "Update"]

Update = Literal["soft", "linear"]

_LIMITS = {each.name: each.limits for each in KERNEL_FIELDS if each.limits}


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
        for key in ("weights", "sigmas"):
            values = getattr(self, key)
            if not isinstance(values, list | tuple | np.ndarray):
                raise ScreenmatchError(f"{key} must be a list of numbers, not {values!r}.")
            checked = tuple(number(f"each of {key}", value, *_LIMITS[key]) for value in values)
            object.__setattr__(self, key, checked)
        if len(self.weights) != len(self.sigmas) or not 1 <= len(self.sigmas) <= MAX_GAUSSIANS:
            raise ScreenmatchError(
                f"a kernel needs 1 to {MAX_GAUSSIANS} weights and as many sigmas, "
                f"not {len(self.weights)} and {len(self.sigmas)}."
            )
        for key in ("c1", "c2", "d1", "d2"):
            object.__setattr__(self, key, number(key, getattr(self, key), *_LIMITS[key]))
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

    def sensitivity(self, cycles_per_degree: ArrayLike) -> Floats:
        """Return S, the quotient as it stands, for an eye kernel."""
        numerator, denominator = self.terms(cycles_per_degree)
        return numerator / denominator

    def gain(self, cycles_per_degree: ArrayLike) -> Floats:
        """Return a step kernel's gain at frequencies on the source screen. The mean passes by.

        >>> Kernel((0.5, -0.5), (0.035, 0.069)).gain([0, 4, 100]).round(3)
        array([1.   , 1.228, 1.   ])
        """
        return np.where(np.equal(cycles_per_degree, 0), 1.0, self.sensitivity(cycles_per_degree))


@dataclass(frozen=True)
class Model:
    """The correction from a screen of `source_angle` degrees to one `scale` times that angle.

    `notes` holds whatever else a model file says; it has no effect on pictures. `format` rises to
    what the other fields need, and decides the default framing.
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
    kernels: Literal["step", "eye"] = "step"
    blue_yellow: Kernel | None = None
    pivot: float | None = None
    format: int = 1

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise ScreenmatchError(f"name must be text in quotes, not {self.name!r}.")
        for row in MODEL_FIELDS:
            value = getattr(self, row.name)
            if row.words:
                value = choose(row.name, value, {word: word for word in row.words})
            elif row.limits and (value is not None or row.is_required(LATEST_FORMAT)):
                value = number(row.name, value, *row.limits)
            object.__setattr__(self, row.name, value)
        if abs(math.log(self.scale)) < 1e-3:
            raise ScreenmatchError("scale must differ from 1: a model links two sizes of screen.")
        for row in KERNEL_TABLES:
            kernel = getattr(self, row.name)
            if isinstance(kernel, Kernel):
                self._refuse_poles(row.name, kernel)
            elif kernel is not None or row.is_required(LATEST_FORMAT):
                raise ScreenmatchError(f"{row.name} must be a Kernel, not {kernel!r}.")
        # A field that is at its default says nothing that format 1 does not.
        rows = (*MODEL_FIELDS, *KERNEL_TABLES)
        used = (r.since for r in rows if getattr(self, r.name) != getattr(Model, r.name, None))
        stated = int(number("format", self.format, 1, LATEST_FORMAT))
        object.__setattr__(self, "format", max(stated, *used))

    @property
    def channel_kernels(self) -> tuple[Kernel, ...]:
        """The kernels of L+M+S, L−M and 2S−(L+M)."""
        return self.achromatic, self.chromatic, self.blue_yellow or self.chromatic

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
