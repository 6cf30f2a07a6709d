"""What observers asked for on average: the change that a correction should make to a stimulus."""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from screenmatch.errors import ScreenmatchWarning
from screenmatch.method import colorimetry
from screenmatch.method.arrays import Floats
from screenmatch.research.responses import Response
from screenmatch.research.stimuli import Bars, Rings
from screenmatch.spec.displays import WHITE_LUMINANCE
from screenmatch.spec.screens import SCREENS, Screen

__all__ = ["Mean", "half_interval", "overall_errors", "summarise"]


@dataclass(frozen=True, kw_only=True)
class Mean:
    """The `shift` that makes a stimulus look on the `target` screen as it does on the `source`.

    For bars it is one number, in cd/m², for the grey among `surround`. For rings it is a* and b*,
    for the test ring. `interval` holds the half-widths of the 95% intervals, NaN where unknown.
    """

    stimulus: Bars | Rings
    shift: tuple[float, ...] = ()
    interval: tuple[float, ...] = ()
    observers: int = 0
    surround: str = ""
    source: Screen = SCREENS["cinema"]
    target: Screen = SCREENS["mobile"]

    def __post_init__(self) -> None:
        # The comparison ring is only the observer's yardstick, and is not part of the picture.
        if isinstance(self.stimulus, Rings):
            object.__setattr__(self, "stimulus", replace(self.stimulus, comparison=False))

    @property
    def kind(self) -> str:
        """`bars` or `rings`."""
        return "bars" if isinstance(self.stimulus, Bars) else "rings"

    @property
    def name(self) -> str:
        """The stimulus, and the screens unless they are the paper's."""
        screens = f"{self.source.name} to {self.target.name}"
        parts = (
            self.stimulus.name,
            self.surround,
            "" if screens == "cinema to mobile" else screens,
        )
        return " ".join(part for part in parts if part)

    def measure(self, value: Floats) -> Floats:
        """Return RGB code values in the units of `shift`, along the last axis."""
        display = self.stimulus.display
        return self.measure_light(colorimetry.eotf(colorimetry.to_code(value, display), display))

    def measure_light(self, light: Floats) -> Floats:
        """Return RGB light, which may lie outside the gamut, in the units of `shift`."""
        display = self.stimulus.display
        if self.kind == "bars":
            return WHITE_LUMINANCE * (light @ colorimetry.xyz_matrix(display).T)[..., 1:2]
        return colorimetry.light_to_lab(light, display)[..., 1:]

    def error(self, shift: ArrayLike = 0.0) -> float:
        """Return how far a shift misses this one: in cd/m² for bars, ΔE in a*b* for rings."""
        return float(np.linalg.norm(np.subtract(shift, self.shift)))

    def shown(self) -> Floats:
        """Return the uncorrected grey or test ring in the units of `shift`."""
        return self.measure(self.stimulus.palette()[1])


def overall_errors(means: Sequence[Mean], errors: Sequence[float]) -> dict[str, float]:
    """Return the RMS of the bars' errors and the mean of the rings', for the kinds that occur."""
    kinds, sizes = np.array([mean.kind for mean in means]), np.array(errors)
    return {
        kind: float(np.mean(sizes[kinds == kind] ** power) ** (1 / power))
        for kind, power in (("bars", 2), ("rings", 1))
        if kind in kinds
    }


def half_interval(standard_error: Floats, degrees_of_freedom: Floats | float) -> Floats:
    """Return the half-width of Student's 95% interval."""
    return np.asarray(standard_error * special.stdtrit(degrees_of_freedom, 0.975))


def summarise(responses: Iterable[Response]) -> list[Mean]:
    """Return the mean of each stimulus and screen pair, bars first.

    Each observer counts once, however many matches they made, and the interval is taken across
    observers; for a lone observer it is taken across the matches. An observer's shift for rings is
    their mean match on the source screen minus that on the target.
    """
    groups: dict[object, list[Response]] = defaultdict(list)
    for response in responses:
        stimulus = _blank(response).stimulus
        key = (stimulus, response.surround, response.source.angle, response.target.angle)
        groups[key].append(response)
    means = [mean for group in groups.values() if (mean := _mean(group))]
    return sorted(means, key=_order)


def _order(mean: Mean) -> tuple[object, ...]:
    width = mean.stimulus.width if isinstance(mean.stimulus, Bars) else 0
    screens = (-mean.source.angle, -mean.target.angle)
    return (mean.kind, screens, width, mean.stimulus.name, mean.surround == "black")


def _blank(response: Response) -> Mean:
    return Mean(
        stimulus=response.stimulus,
        surround=response.surround,
        source=response.source,
        target=response.target,
    )


def _mean(group: Sequence[Response]) -> Mean | None:
    blank = _blank(group[0])
    by_observer: dict[str, list[Response]] = defaultdict(list)
    for response in group:
        by_observer[response.observer.casefold()].append(response)
    complete = []
    for answers in by_observer.values():
        samples = _samples(blank, answers)
        if all(len(sample) for sample in samples):
            complete.append(samples)
        else:
            warnings.warn(
                f"{answers[0].observer} matched {blank.name} on one screen only; left out.",
                ScreenmatchWarning,
                stacklevel=2,
            )
    if not complete:
        return None
    shifts = np.array([sum(sample.mean(axis=0) for sample in each) for each in complete])
    interval = _welch([shifts] if len(complete) > 1 else complete[0])
    return replace(
        blank,
        shift=tuple(shifts.mean(axis=0).tolist()),
        interval=tuple(interval.tolist()),
        observers=len(complete),
    )


def _samples(mean: Mean, answers: Sequence[Response]) -> list[Floats]:
    """Return one observer's matches as samples whose means add up to their shift."""
    if mean.kind == "bars":
        greys = np.array([[answer.match] * 3 for answer in answers])
        return [mean.measure(greys) - mean.shown()]
    return [
        sign * np.array([a.match for a in answers if a.shown_on == side]).reshape(-1, 3)[:, 1:]
        for side, sign in (("source", 1.0), ("target", -1.0))
    ]


def _welch(samples: Sequence[Floats]) -> Floats:
    """Return the 95% half-interval of the sum of the samples' means (Welch 1947)."""
    if min(map(len, samples)) < 2:
        return np.full(samples[0].shape[1], math.nan)
    variances = np.array([sample.var(axis=0, ddof=1) / len(sample) for sample in samples])
    freedoms = np.array([[len(sample) - 1] for sample in samples])
    total = variances.sum(axis=0)
    shares = np.where(total > 0, variances, 1) / np.where(total > 0, total, 1)
    return half_interval(np.sqrt(total), 1 / (shares**2 / freedoms).sum(axis=0))
