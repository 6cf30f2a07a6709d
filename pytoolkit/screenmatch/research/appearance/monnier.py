"""LHEI against Monnier's (2008) rings, and its fit to them: section 2.2 of Canham et al. (2021).

The model sees the picture of s chromaticity, on black. The test and comparison patterns stood side
by side, so they share one Naka-Rushton curve. A ring's response is the mean over its area.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy import optimize
from tqdm import tqdm

from screenmatch.errors import ScreenmatchError
from screenmatch.method.arrays import Floats
from screenmatch.research.appearance.adaptation import adapt, naka_rushton
from screenmatch.research.appearance.evolution import Solver
from screenmatch.research.appearance.models import lhei
from screenmatch.research.appearance.parameters import Gaussians, LheiParameters
from screenmatch.research.appearance.radial import Annuli
from screenmatch.research.published import MONNIER_MEANS, MonnierMean
from screenmatch.research.stimuli import PIXELS_PER_DEGREE, MonnierRings
from screenmatch.spec.parsing import number

__all__ = ["fit_lhei", "leave_one_out", "picture_shifts", "radial_shifts", "rms_error"]

_RADIUS = 256 / PIXELS_PER_DEGREE  # degrees from the centre to the edge of the black surround
_TEST = 1  # the test ring's region
_S_RANGE = (0.0, 4.0)
_NUDGE = 0.02  # in s, to measure the comparison ring's slope

# The fit's variables, as (start, lowest, highest). β is 1, since only ratios to it count. γ follows
# from `steepest`, the feedback at the sigmoid's steepest point: below 1, no pattern grows unbidden.
# The error has many minima. The start lies near the best that a search from random starts found
# among those that keep contrast on wide bars. That search saw all ten points.
_SCALES = {
    "alpha": (10.0, 0.1, 100.0),
    "slope": (5.0, 0.5, 16.0),  # running time grows in proportion
    "mean_narrow": (0.07, 0.03, 1.5),
    "mean_wide": (0.15, 0.03, 0.4),  # if wider, it would make wide bars assimilate
    "contrast_narrow": (0.09, 0.03, 1.5),
    "contrast_wide": (0.5, 0.03, 1.5),
}
_SHARES = {
    "steepest": (0.8, 0.01, 0.9),
    "asymmetry": (0.0, -0.9, 0.9),
    "mean_weight": (0.9, 0.0, 1.0),
    "contrast_weight": (0.8, 0.0, 1.0),
}
_START, _LOWEST, _HIGHEST = np.vstack([np.log([*_SCALES.values()]), [*_SHARES.values()]]).T
# Ten points cannot pin ten variables. This pull to the start settles those that they leave free.
_PULL = 0.003


def rms_error(shifts: Floats, means: Sequence[MonnierMean] = MONNIER_MEANS) -> float:
    """Return the RMS distance, in s, of predicted shifts from the observers' means.

    >>> round(rms_error(np.array([mean.paper_lhei for mean in MONNIER_MEANS])), 3)
    0.097
    """
    return float(np.sqrt(np.mean((shifts - [mean.shift for mean in means]) ** 2)))


def radial_shifts(parameters: LheiParameters, stimuli: Sequence[MonnierRings]) -> Floats:
    """Return the s of the comparison ring that matches each test ring, less that ring's own."""
    shifts = []
    for stimulus in stimuli:
        p = _adapted(parameters, stimulus)
        wanted = _radial_response(stimulus, p)

        def miss(s: float, p: LheiParameters = p, wanted: float = wanted) -> float:
            return _radial_response(_comparison(s), p) - wanted

        if miss(_S_RANGE[0]) * miss(_S_RANGE[1]) > 0:
            raise ScreenmatchError(
                f"with these parameters no comparison ring matches {stimulus.name}. Try others."
            )
        shifts.append(optimize.brentq(miss, *_S_RANGE, xtol=1e-6) - stimulus.test_s)
    return np.array(shifts)


def picture_shifts(
    parameters: LheiParameters,
    stimuli: Sequence[MonnierRings],
    pixels_per_degree: float = PIXELS_PER_DEGREE,
    *,
    progress: bool = False,
) -> Floats:
    """Return what `radial_shifts` does, but from `lhei` itself, run on pictures of the rings."""
    density = number("pixels per degree", pixels_per_degree, 10, 200)
    # The borders are mirrors, so a quarter of the picture gives what the whole would.
    axis = (np.arange(round(_RADIUS * density)) + 0.5) / density
    regions = _comparison(1).region_at(axis, axis[:, None])

    def respond(stimulus: MonnierRings, p: LheiParameters) -> float:
        seen = lhei(stimulus.s_values()[regions], density, p, solver=Solver(tolerance=1e-4))
        return float(seen.response[regions == _TEST].mean())

    shifts = []
    for stimulus in tqdm(stimuli, "Pictures", unit="ring", disable=None if progress else True):
        p = _adapted(parameters, stimulus)
        wanted, guess = respond(stimulus, p), stimulus.test_s + radial_shifts(p, [stimulus])[0]
        match = optimize.root_scalar(
            lambda s, p=p, wanted=wanted: respond(_comparison(s), p) - wanted,
            method="secant",
            x0=guess,
            x1=guess + _NUDGE,
            xtol=2e-3,  # on the last step, which leaves an error far smaller than itself
        )
        if not match.converged:
            raise ScreenmatchError(f"no match for {stimulus.name} was found. Try other parameters.")
        shifts.append(match.root - stimulus.test_s)
    return np.array(shifts)


def fit_lhei(means: Sequence[MonnierMean] = MONNIER_MEANS) -> LheiParameters:
    """Return the parameters under which each test ring and its observers' match look most alike.

    The paper minimises the plain difference of the two responses, which a model that blurs
    everything to grey would win. So each difference is divided by the comparison ring's slope,
    which turns it into an error in s.
    """
    if not means:
        raise ScreenmatchError("there are no means to fit.")
    annuli, regions, weights = _disc()
    rows = []
    for mean in means:
        p, s = _adapted(_unpack(_START), mean.stimulus), mean.stimulus.test_s + mean.shift
        patterns = mean.stimulus, _comparison(s - _NUDGE), _comparison(s + _NUDGE)
        rows += [naka_rushton(pattern.s_values()[regions], p) for pattern in patterns]
    j0 = state = np.array(rows)

    def errors(x: Floats) -> Floats:
        nonlocal state
        state = annuli.lhei(j0, _unpack(x), start=state)
        test, below, above = (state @ weights).reshape(-1, 3).T
        in_s = (2 * test - below - above) / (above - below) * _NUDGE
        return np.concatenate([in_s, _PULL * (x - _START)])

    # Steps of a fixed size: SciPy's relative ones vanish where a variable is 0.
    def jacobian(x: Floats) -> Floats:
        return np.asarray(optimize.approx_fprime(x, errors, np.where(x > _START, -1e-4, 1e-4)))

    found = optimize.least_squares(errors, _START, jacobian, (_LOWEST, _HIGHEST), ftol=1e-4)
    return _unpack(found.x, digits=4)


def leave_one_out(
    means: Sequence[MonnierMean] = MONNIER_MEANS, *, progress: bool = False
) -> Floats:
    """Return each mean's shift as a fit to all the others predicts it."""
    shifts = []
    for index in tqdm(range(len(means)), "Refits", unit="fit", disable=None if progress else True):
        parameters = fit_lhei([*means[:index], *means[index + 1 :]])
        shifts.append(radial_shifts(parameters, [means[index].stimulus])[0])
    return np.array(shifts)


def _unpack(x: Floats, digits: int = 17) -> LheiParameters:
    def cut(value: float) -> float:
        return float(f"{value:.{digits}g}")

    def kernel(name: str) -> Gaussians:
        weight = v[f"{name}_weight"]
        return Gaussians((v[f"{name}_narrow"], v[f"{name}_wide"]), (weight, cut(1 - weight)))

    values = [*map(cut, np.exp(x[: len(_SCALES)])), *x[len(_SCALES) :].round(digits)]
    v = dict(zip([*_SCALES, *_SHARES], values, strict=True))
    unit = LheiParameters(
        alpha=v["alpha"],
        beta=1.0,
        gamma=1.0,
        mean_kernel=kernel("mean"),
        contrast_kernel=kernel("contrast"),
        slope=v["slope"],
        asymmetry=v["asymmetry"],
    )
    return replace(unit, gamma=cut(v["steepest"] * (1 - unit.asymmetry**2) / unit.feedback()))


def _comparison(s: float) -> MonnierRings:
    return MonnierRings(test_s=float(np.clip(s, *_S_RANGE)), adjacent="none")


def _adapted(parameters: LheiParameters, stimulus: MonnierRings) -> LheiParameters:
    regions = stimulus.region_at(np.linspace(0, _RADIUS**2, 2000) ** 0.5, np.zeros(1))  # by area
    both = [each.s_values()[regions] for each in (stimulus, _comparison(stimulus.test_s))]
    return adapt(np.array(both), parameters)


@cache
def _disc() -> tuple[Annuli, NDArray[np.uint8], Floats]:
    """Return annuli that are finest near the test ring, their regions, and their share of it."""
    rings, count = _comparison(1), len(MonnierRings.ORDER)
    cuts = [max(9 - 2 * abs(ring - count // 2), 2) for ring in range(count)]
    places = [ring + part / parts for ring, parts in enumerate(cuts) for part in range(parts)]
    lit = rings.INNER_RADIUS + rings.finest * np.array([*places, count])
    spread = np.array([0.05, 0.15, 0.35, 0.65, 1.0])
    edges = np.r_[lit[0] * (1 - spread[::-1]), lit, lit[-1] + (_RADIUS - lit[-1]) * spread]
    annuli, regions = Annuli(edges), rings.region_at((edges[1:] + edges[:-1]) / 2, np.zeros(1))
    weights = annuli.areas * (regions == _TEST)
    return annuli, regions, weights / weights.sum()


def _radial_response(stimulus: MonnierRings, p: LheiParameters) -> float:
    annuli, regions, weights = _disc()
    return float(annuli.lhei(naka_rushton(stimulus.s_values()[regions][None], p), p)[0] @ weights)
