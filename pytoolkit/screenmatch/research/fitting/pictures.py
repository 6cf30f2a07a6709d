"""Ordinary pictures, which show no strong illusion and which a model should therefore leave be."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, interpolate

from screenmatch.errors import ScreenmatchError
from screenmatch.method import colorimetry, reference
from screenmatch.method.arrays import Floats, Image, check_image, to_float
from screenmatch.method.models import Model
from screenmatch.method.settings import Settings
from screenmatch.research.fitting.tables import Pixels, band_gains, band_position
from screenmatch.spec.displays import DISPLAYS, Display, parse_display
from screenmatch.spec.screen_text import parse_screen

__all__ = ["EXPONENT_RANGE", "MAX_PICTURES", "Picture", "PictureTable", "dead_leaves"]

# Of the source screen's response. Cones have about 0.75, and above 1 the response crowds highlights
# so close to 1 that LUTs and half floats lose them.
EXPONENT_RANGE = (0.4, 1.0)
MAX_PICTURES = 64
MAX_SIDES = (540, 1920)  # the filter does nothing at frequencies that need more pixels
SAMPLES = 2048  # pixels, over all the pictures
BANDS = 48
TOLERANCE = 0.6  # the RMS ΔE94 that costs 1, at restraint 1

# Chebyshev nodes: a cubic through them follows the response closely over the whole range.
_LOG_EXPONENTS = np.interp(np.polynomial.chebyshev.chebpts1(4), (-1, 1), np.log(EXPONENT_RANGE))
_BLEND = interpolate.CubicSpline(_LOG_EXPONENTS, np.eye(len(_LOG_EXPONENTS)))


@dataclass(frozen=True)
class Picture:
    """Code values as `compensate` takes them. They are kept at no more than 540 rows."""

    pixels: Image
    display: Display = DISPLAYS["rec709"]
    name: str = ""

    def __post_init__(self) -> None:
        pixels = check_image(self.pixels, self.name or "a picture")[..., :3]
        steps = (side / limit for side, limit in zip(pixels.shape, MAX_SIDES, strict=False))
        step = math.ceil(max(steps))
        # Every step-th pixel, not their mean, which would smooth away what the filter sharpens.
        values = np.nan_to_num(to_float(pixels[::step, ::step]), nan=0, posinf=0, neginf=0)
        object.__setattr__(self, "pixels", values)
        object.__setattr__(self, "display", parse_display(self.display))


def dead_leaves(seed: int, count: int = 4) -> Iterator[Picture]:
    """Yield pictures of overlapping discs, whose edges and spectrum are like a photograph's.

    They follow the dead leaves model (Lee, Mumford and Huang 2001). Lightness and colour vary
    about a level and a cast that differ from picture to picture.
    """
    # RandomState, because NumPy promises that its stream will never change.
    random = np.random.RandomState(seed)
    height, width, discs = 360, 640, 3000
    y, x = np.ogrid[:height, :width]
    for _ in range(count):
        # Radii from 2 to 200 pixels, with density ∝ r⁻².
        radii = 1 / random.uniform(1 / 200, 1 / 2, discs)
        centres = random.uniform(0, 1, (discs, 2)) * (height, width)
        # Natural log of light along grey, orange against blue, and green against magenta.
        axes = np.array([[1, 1, 1], [0.35, 0, -0.45], [-0.1, 0.1, -0.1]])
        logs = (random.normal(0, 1, (discs, 3)) + random.normal(0, 0.5, 3)) @ axes
        light = 0.15 * np.exp(logs)
        codes = np.tanh(light) ** (1 / DISPLAYS["rec709"].gamma)
        leaf = np.zeros((height, width), np.intp)
        for index, (radius, (row, column)) in enumerate(zip(radii, centres, strict=True)):
            rows = slice(max(int(row - radius), 0), int(row + radius) + 1)
            columns = slice(max(int(column - radius), 0), int(column + radius) + 1)
            leaf[rows, columns][np.hypot(y[rows] - row, x[:, columns] - column) < radius] = index
        yield Picture(codes[leaf], name="dead leaves")


class PictureTable:
    """Predicts how far a model moves a grid of pixels in each picture, around `pivot`."""

    def __init__(self, pictures: Iterable[Picture], pivot: str | float = "mean") -> None:
        pictures = list(pictures)
        if not 1 <= len(pictures) <= MAX_PICTURES:
            raise ScreenmatchError(f"give 1 to {MAX_PICTURES} pictures, not {len(pictures)}.")
        side = max(math.isqrt(SAMPLES // len(pictures)), 8)
        self._groups = []
        for display in dict.fromkeys(picture.display for picture in pictures):
            settings = Settings.create(display=display, model="paper", pivot=pivot)
            parts = [_sample(p, side, settings) for p in pictures if p.display == display]
            code, cone, pivots, shares = map(np.concatenate, zip(*parts, strict=True))
            lab = colorimetry.to_lab(colorimetry.from_code(code, display), display)
            shares = np.ascontiguousarray(shares.reshape(len(code), 3, -1).transpose(1, 0, 2))
            self._groups.append((settings, Pixels(code, cone, pivots), shares, lab, _metric(lab)))

    def differences(self, model: Model) -> Floats:
        """Return each pixel's change on the model's own screens, as a vector of length ΔE94."""
        screens = model.source_angle, model.source_angle * model.scale
        source, target = map(parse_screen, screens)
        blend = _BLEND(math.log(model.n_source))
        parts = []
        for defaults, pixels, shares, lab, metric in self._groups:
            settings = replace(defaults, model=model, source=source, target=target)
            weights = blend[:, None] * band_gains(settings, BANDS).T[:, None, :]
            change = (shares @ weights.reshape(3, -1, 1))[..., 0].T
            moved = colorimetry.to_lab(pixels.corrected(change, settings), settings.display) - lab
            parts.append(np.einsum("nij,nj->ni", metric, moved))
        return np.concatenate(parts)

    def penalty(self, model: Model, restraint: float) -> Floats:
        """Return the moves as residuals of a fit."""
        moves = self.differences(model)
        return moves.ravel() * math.sqrt(restraint / len(moves)) / TOLERANCE


def _metric(lab: Floats) -> Floats:
    """Return matrices that take a small change in CIELAB to CIE94's lightness, chroma and hue.

    Least squares converges on these smooth components far sooner than on ΔE00, which is a length.
    """
    chroma, hue = np.hypot(lab[:, 1], lab[:, 2]), np.arctan2(lab[:, 2], lab[:, 1])
    metric = np.zeros((len(lab), 3, 3))
    metric[:, 0, 0] = 1
    metric[:, 1, 1:] = (np.array([np.cos(hue), np.sin(hue)]) / (1 + 0.045 * chroma)).T
    metric[:, 2, 1:] = (np.array([-np.sin(hue), np.cos(hue)]) / (1 + 0.015 * chroma)).T
    return metric


def _sample(picture: Picture, side: int, settings: Settings) -> tuple[Floats, ...]:
    """Return codes, cones, pivots and shares (pixel × channel × exponent × band) of a grid."""
    top = colorimetry.top_code(picture.display, settings.peak)
    code = colorimetry.to_code(picture.pixels, picture.display).clip(0, top)
    cone = reference.to_cones(code, settings)
    pivot = reference.measure_pivot(cone, settings.pivot_in_use)
    height, width, _ = code.shape
    rows, columns = (((np.arange(side) + 0.5) * n / side).astype(int) for n in (height, width))
    down = fft.dct(np.eye(height)[rows], norm="ortho")
    across = fft.dct(np.eye(width)[columns], norm="ortho")

    exponents = np.exp(_LOG_EXPONENTS)
    j = np.array([reference.response(np.maximum(cone, 0), pivot, n) for n in exponents])
    spectra = fft.dctn(np.moveaxis(j @ reference.TO_OPPONENT.T, -1, 0), axes=(2, 3), norm="ortho")
    spectra[..., 0, 0] = 0  # the mean passes unchanged
    position = band_position(reference.frequencies(height, width), BANDS)
    shares = np.zeros((3, len(exponents), BANDS, side, side))
    for band in range(BANDS):
        # Most bands lie within a small corner of the spectrum.
        h, w = np.sum(position[:, 0] < band + 1), np.sum(position[0] < band + 1)
        weight = np.maximum(1 - np.abs(position[:h, :w] - band), 0)
        shares[:, :, band] = down[:, :h] @ (spectra[..., :h, :w] * weight) @ across[:, :w].T
    grid = np.ix_(rows, columns)
    return (
        code[grid].reshape(-1, 3),
        cone[grid].reshape(-1, 3),
        np.full((side * side, 1), pivot),
        np.moveaxis(shares.reshape(*shares.shape[:3], -1), -1, 0),
    )
