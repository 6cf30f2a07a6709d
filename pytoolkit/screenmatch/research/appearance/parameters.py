"""The constants of each model, checked once. Widths are standard deviations in degrees."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import Floats
from screenmatch.spec.parsing import number

__all__ = [
    "EXPONENT_RANGE",
    "FieldParameters",
    "Gaussians",
    "LheParameters",
    "LheiParameters",
    "LinearParameters",
    "Parameters",
]

EXPONENT_RANGE = (0.05, 20.0)
MAX_SLOPE = 100.0  # the pairwise term's cost grows in proportion to it
_MAX_WEIGHT = 1e4
_WIDTH_RANGE = (1e-4, 1e3)
# Nearer to zero than this, M's denominator makes its inverse lose half of float64's digits.
_MIN_DENOMINATOR = 1e-8


def _check(owner: object, key: str, low: float, high: float) -> None:
    object.__setattr__(owner, key, number(key, getattr(owner, key), low, high))


@dataclass(frozen=True)
class Gaussians:
    """A kernel: one or two Gaussians of unit volume, with weights that sum to 1."""

    widths: tuple[float, ...]
    weights: tuple[float, ...] = (1.0,)

    def __post_init__(self) -> None:
        for key, span in (("widths", _WIDTH_RANGE), ("weights", (-10, 10))):
            values = getattr(self, key)
            if not isinstance(values, tuple | list | np.ndarray) or len(values) not in (1, 2):
                raise ScreenmatchError(f"{key} must list one or two numbers, not {values!r}.")
            checked = tuple(number(f"each of the {key}", value, *span) for value in values)
            object.__setattr__(self, key, checked)
        if len(self.widths) != len(self.weights):
            raise ScreenmatchError("a kernel needs as many weights as widths.")
        if abs(sum(self.weights) - 1) > 1e-9:
            raise ScreenmatchError(f"a kernel's weights must sum to 1, not {sum(self.weights):g}.")

    def spectrum(self, frequency: Floats) -> Floats:
        """Return the Fourier transform at frequencies in cycles per degree."""
        terms = zip(self.weights, self.widths, strict=True)
        return np.asarray(sum(w * np.exp(-2 * (np.pi * s * frequency) ** 2) for w, s in terms))


_DEFAULT_MEAN = Gaussians((0.03, 0.1), (0.8, 0.2))
_DEFAULT_CONTRAST = Gaussians((0.5, 2.0), (0.7, 0.3))


@dataclass(frozen=True, kw_only=True)
class LheParameters:
    """Equations 1 and 2 of Canham et al. (2021), with a Gaussian of `width` for w.

    A `softness` of 0 gives them as printed. Above 0, tanh(d / softness) takes the place of sgn(d).
    The defaults are convex, and keep the response within 0 to 1, as any γ ≤ α / 2 does.
    """

    MODEL: ClassVar[str] = "lhe"

    alpha: float = 1.0
    beta: float = 0.3
    gamma: float = 0.5
    width: float = 4.0
    softness: float = 0.4

    def __post_init__(self) -> None:
        for key in ("alpha", "beta", "gamma"):
            _check(self, key, 0, _MAX_WEIGHT)
        _check(self, "width", *_WIDTH_RANGE)
        _check(self, "softness", 0, 10)
        if self.alpha + self.beta == 0:
            raise ScreenmatchError("with alpha and beta both 0 there is no minimum. Raise either.")
        if 0 < self.softness < 1 / MAX_SLOPE:
            raise ScreenmatchError(f"softness must be 0, or at least {1 / MAX_SLOPE:g}.")

    @property
    def kernel(self) -> Gaussians:
        return Gaussians((self.width,))

    @property
    def convex(self) -> bool:
        """Whether the energy has one minimum. If not, flat areas break up into patterns."""
        return self.gamma <= self.softness * (self.alpha + self.beta)

    def sigmoid(self, difference: Floats) -> Floats:
        """Return what stands for sgn when `softness` is above 0."""
        return np.asarray(np.tanh(difference / self.softness))


@dataclass(frozen=True, kw_only=True)
class FieldParameters:
    """What LHEI and M share. A Naka-Rushton constant that is None comes from the picture."""

    alpha: float
    beta: float
    gamma: float
    mean_kernel: Gaussians  # K_m
    contrast_kernel: Gaussians  # K_c
    semi_saturation: float | None = None  # in the unit of the picture's light
    exponent: float | None = None

    def __post_init__(self) -> None:
        _check(self, "alpha", 0, _MAX_WEIGHT)
        _check(self, "beta", 1 / _MAX_WEIGHT, _MAX_WEIGHT)
        _check(self, "gamma", 0, _MAX_WEIGHT)
        if self.semi_saturation is not None:
            _check(self, "semi_saturation", 1e-300, 1e300)
        if self.exponent is not None:
            _check(self, "exponent", *EXPONENT_RANGE)
        for key in ("mean_kernel", "contrast_kernel"):
            if not isinstance(getattr(self, key), Gaussians):
                raise ScreenmatchError(f"{key} must be Gaussians, not {getattr(self, key)!r}.")

    def decay(self, frequency: Floats) -> Floats:
        """Return β + α (1 − F(K_m)): how fast the two linear terms damp each frequency."""
        return self.beta + self.alpha * (1 - self.mean_kernel.spectrum(frequency))

    def band(self) -> Floats:
        """Return frequencies, 0.1% apart, beyond which neither kernel's spectrum changes."""
        widths = self.mean_kernel.widths + self.contrast_kernel.widths
        low, high = math.log(1e-5 / max(widths)), math.log(2 / min(widths))
        return np.asarray(np.exp(np.arange(low, high, 1e-3)))


@dataclass(frozen=True, kw_only=True)
class LheiParameters(FieldParameters):
    """Equation 5. The sigmoid is σ(d) = t / (1 + asymmetry × t), with t = tanh(slope × d).

    That is a tanh moved along itself: it has `slope` at σ(0) = 0, and levels off at
    1 / (1 + asymmetry) and −1 / (1 − asymmetry).
    """

    MODEL: ClassVar[str] = "lhei"

    slope: float
    asymmetry: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        _check(self, "slope", 1 / MAX_SLOPE, MAX_SLOPE)
        _check(self, "asymmetry", -0.95, 0.95)
        if self.decay(self.band()).min() <= 0:
            raise ScreenmatchError(
                "mean_kernel amplifies some frequencies faster than beta damps them, so LHEI "
                "diverges. Lower alpha, or make the kernel's weights positive."
            )

    def sigmoid(self, difference: Floats) -> Floats:
        t = np.tanh(self.slope * difference)
        return np.asarray(t / (1 + self.asymmetry * t))

    def feedback(self) -> float:
        """Return the most that the pairwise term gives back of what the linear terms damp.

        It holds for a faint ripple on a flat field, which is stable if this is below 1.
        """
        band = self.band()
        contrast = self.gamma * self.slope * (1 - self.contrast_kernel.spectrum(band))
        return float((contrast / self.decay(band)).max())

    def linearised(self) -> "LinearParameters":
        """Return the model M that has the sigmoid's tangent at 0 in its place."""
        shared = {key: getattr(self, key) for key in FieldParameters.__dataclass_fields__}
        shared["gamma"] *= self.slope
        return LinearParameters(**shared)


@dataclass(frozen=True, kw_only=True)
class LinearParameters(FieldParameters):
    """The model M of section 3. Its energy must be convex: S must be positive everywhere.

    The defaults are an illustration, fitted to nothing. LHEI's own, linearised, blur so much that
    their inverse wrecks a photograph.
    """

    MODEL: ClassVar[str] = "linear"

    alpha: float = 0.4
    beta: float = 1.0
    gamma: float = 0.15
    mean_kernel: Gaussians = _DEFAULT_MEAN
    contrast_kernel: Gaussians = _DEFAULT_CONTRAST

    def __post_init__(self) -> None:
        super().__post_init__()
        band = self.band()
        denominator = self.inverse_gain(band)
        worst = int(denominator.argmin())
        # A dip between two samples is no deeper than the curve's bend there.
        bend = np.diff(denominator[max(worst - 1, 0) : worst + 2], 2).sum()
        if denominator[worst] - bend <= _MIN_DENOMINATOR:
            raise ScreenmatchError(
                f"these parameters make M non-convex: the denominator of S falls to "
                f"{denominator[worst] * self.beta:.3g} at {band[worst]:.3g} cycles per degree. "
                "Lower gamma or raise beta."
            )

    def inverse_gain(self, frequency: Floats) -> Floats:
        """Return F(S⁻¹) = (α + β − γ − α F(K_m) + γ F(K_c)) / β, at cycles per degree."""
        contrast = self.gamma * (1 - self.contrast_kernel.spectrum(frequency))
        return (self.decay(frequency) - contrast) / self.beta


Parameters = LheParameters | LheiParameters | LinearParameters
