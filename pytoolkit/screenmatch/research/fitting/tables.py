"""The method on a few chosen pixels, thousands of times faster than on whole pictures.

The filter is linear and depends only on the radial frequency. So what it adds to a pixel is
Σ share × (gain − 1) over bands of frequency, and the shares can be computed once. Every other
step is the reference's own.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse

from screenmatch.method import colorimetry, reference
from screenmatch.method.arrays import Floats
from screenmatch.method.models import Model
from screenmatch.method.settings import Settings
from screenmatch.research.means import Mean
from screenmatch.research.stimuli import RING_SETS, Bars, Rings

__all__ = ["Pixels", "StimulusTable", "band_centres", "band_gains", "band_position", "probe_mask"]

FREQUENCY_RANGE = (0.25, 700.0)  # cycles per picture height; a 965 × 1716 frame lies within it
STIMULUS_BANDS = 256
MAX_REGIONS = 5


@cache
def band_centres(count: int) -> Floats:
    """Return frequencies, in cycles per picture height, between which gains are interpolated."""
    return np.geomspace(*FREQUENCY_RANGE, count)


def band_position(frequencies: Floats, count: int) -> Floats:
    """Return where frequencies lie among the bands, from 0 to `count` − 1."""
    low, high = FREQUENCY_RANGE
    return np.asarray(
        np.log(frequencies.clip(low, high) / low) * (count - 1) / math.log(high / low)
    )


def band_gains(settings: Settings, count: int) -> Floats:
    """Return gain − 1 of each band (rows) and opponent channel (columns)."""
    return settings.gains(band_centres(count)) - 1


@dataclass(frozen=True)
class Pixels:
    """N pixels, before the filter: codes and cone values (N × 3) and their pictures' pivots."""

    code: Floats
    cone: Floats
    pivot: Any  # N × 1; the reference's steps broadcast it as they would one number

    def corrected_cones(self, change: Floats, settings: Settings) -> Floats:
        """Steps 4, 6 and 7, given what the filter adds to the opponent channels."""
        j = reference.response(np.maximum(self.cone, 0), self.pivot, settings.n_a)
        j = reference.update(j, j + change @ reference.FROM_OPPONENT.T, settings.model.update)
        return reference.inverse_response(j, self.pivot, settings) + np.minimum(self.cone, 0)

    def corrected(self, change: Floats, settings: Settings) -> Floats:
        """Steps 4 and 6 to 9, without the fade towards white.

        With it, a fit could raise its weights at no cost in highlights, and would have to for a
        bright stimulus, at the expense of every darker colour.
        """
        y = reference.to_display(self.corrected_cones(change, settings), settings)
        if settings.protect:
            top = colorimetry.top_code(settings.display, settings.peak)
            y = reference.protect(np.minimum(self.code, top), y, top)
        return colorimetry.from_code(y, settings.display)


def probe_mask(mean: Mean) -> NDArray[np.bool_]:
    """Return the pixels that are scored, in the stimulus as `draw()` gives it."""
    return _probe_mask(_shape(mean.stimulus), mean.surround)


def _shape(stimulus: Bars | Rings) -> Bars | Rings:
    """Return one stimulus to stand for all that differ from this one only in colour."""
    return Bars(width=stimulus.width) if isinstance(stimulus, Bars) else RING_SETS[0]


def _probe_mask(shape: Bars | Rings, surround: str) -> NDArray[np.bool_]:
    x, y = shape.coordinates()
    reach = 0.51 * (x[0, 1] - x[0, 0])
    if isinstance(shape, Bars):
        return np.asarray((np.abs(x - shape.probe(surround)) < reach) & (np.abs(y) < reach))
    # All the way round: the rings' stepped edges move any one pixel by up to half a ΔE.
    return np.asarray(np.abs(np.hypot(x, y) - shape.probe()) < reach)


@lru_cache(maxsize=1)
def _binning(height: int, width: int) -> sparse.csc_array:
    position = band_position(reference.frequencies(height, width), STIMULUS_BANDS).ravel()
    below = np.minimum(position.astype(np.int32), STIMULUS_BANDS - 2)
    weights = np.stack([below + 1 - position, position - below], axis=-1).astype(np.float32)
    weights[0] = 0  # the mean passes unchanged
    rows = np.stack([below, below + 1], axis=-1)
    starts = np.arange(0, rows.size + 1, 2, dtype=np.int32)
    return sparse.csc_array((weights.ravel(), rows.ravel(), starts), (STIMULUS_BANDS, len(below)))


def _spectrum(mask: NDArray[np.bool_]) -> NDArray[np.float32]:
    """Return the 2-D DCT, flattened. That of bars is the product of two short ones."""
    rows, columns = mask.any(axis=1), mask.any(axis=0)
    if np.count_nonzero(mask) == rows.sum() * columns.sum():
        down, across = (fft.dct(each.astype(np.float32), norm="ortho") for each in (rows, columns))
        return np.asarray(np.outer(down, across), np.float32).ravel()
    return np.asarray(fft.dctn(mask.astype(np.float32), norm="ortho"), np.float32).ravel()


@lru_cache(maxsize=256)
def _reduce(shape: Bars | Rings) -> tuple[NDArray[np.intp], dict[str, Floats]]:
    """Return each region's area, and for each probe each region's share of each band."""
    regions = shape.regions()
    areas = np.bincount(regions.ravel(), minlength=MAX_REGIONS)
    surrounds = ("white", "black") if isinstance(shape, Bars) else ("",)
    masks = {surround: _probe_mask(shape, surround) for surround in surrounds}
    probes = {surround: _spectrum(mask) / int(mask.sum()) for surround, mask in masks.items()}
    shares = {surround: np.zeros((MAX_REGIONS, STIMULUS_BANDS)) for surround in surrounds}
    for region in np.flatnonzero(areas)[1:]:  # black has no response
        coefficients = _spectrum(regions == region)
        for surround, probe in probes.items():
            # Parseval: a filtered picture's mean over the probe is a sum over coefficients.
            shares[surround][region] = _binning(*regions.shape) @ (coefficients * probe)
    return areas, shares


@lru_cache(maxsize=1024)
def _pivot(stimulus: Bars | Rings, mode: str | float) -> float:
    areas, _ = _reduce(_shape(stimulus))
    cones = _cones(stimulus)
    return reference.measure_pivot(np.repeat(cones[1:], areas[1:], axis=0), mode)


def _cones(stimulus: Bars | Rings) -> Floats:
    code = colorimetry.to_code(stimulus.palette()[:MAX_REGIONS], stimulus.display)
    return reference.to_cones(code, Settings.create(display=stimulus.display, model="paper"))


class _Group:
    """Means of one kind, display and screen pair, which go through the method together."""

    def __init__(self, means: Sequence[Mean], settings: Settings) -> None:
        first = self.first = means[0]
        display = first.stimulus.display
        self.settings = replace(settings, display=display, source=first.source, target=first.target)
        self.cones = np.array([_cones(mean.stimulus) for mean in means])
        self.shares = np.array([_reduce(_shape(m.stimulus))[1][m.surround] for m in means])
        self.shown = np.array([mean.shown() for mean in means])
        self.code = colorimetry.to_code(np.array([m.stimulus.palette()[1] for m in means]), display)
        self.stimuli = [mean.stimulus for mean in means]

    def shifts(self, model: Model, clip: bool) -> Floats:
        settings = replace(self.settings, model=model)
        pivots = np.array([[_pivot(each, settings.pivot_in_use)] for each in self.stimuli])
        pixels = Pixels(self.code, self.cones[:, 1], pivots)
        j = reference.response(np.maximum(self.cones, 0), pixels.pivot[:, None], settings.n_a)
        weights = self.shares @ band_gains(settings, STIMULUS_BANDS)
        change = (weights * (j @ reference.TO_OPPONENT.T)).sum(axis=1)
        if clip:
            return self.first.measure(pixels.corrected(change, settings)) - self.shown
        display = settings.display
        cones = pixels.corrected_cones(change, settings)
        light = cones @ np.linalg.inv(colorimetry.cone_matrix(display)).T
        return self.first.measure_light(light) - self.shown


class StimulusTable:
    """Predicts the shift that a model gives each of `means`, with the pivot and protection given.

    Without `clip` the method stops at cone values, before the display's gamut has any say.
    """

    def __init__(
        self,
        means: Sequence[Mean],
        *,
        pivot: Literal["auto", "median"] = "auto",
        protect: bool = True,
        clip: bool = True,
    ) -> None:
        settings = Settings.create(pivot=pivot, protect=protect, model="paper")
        members = defaultdict(list)
        for index, mean in enumerate(means):
            members[mean.kind, mean.stimulus.display, mean.source, mean.target].append(index)
        self._groups = [_Group([means[i] for i in each], settings) for each in members.values()]
        self._order = np.argsort([index for each in members.values() for index in each])
        self._clip = clip

    def shifts(self, model: Model) -> list[Floats]:
        """Return one shift for each mean, in its units."""
        rows = [row for group in self._groups for row in group.shifts(model, self._clip)]
        return [rows[index] for index in self._order]
