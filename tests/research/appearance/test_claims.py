"""What Canham et al. (2021) say that the models do."""

import numpy as np
import pytest

from pictures import PHOTOGRAPHS, photograph
from screenmatch.research.appearance import LheParameters, lhe, lhei, linear, predict

BOTH_FORMS = pytest.mark.parametrize(
    "p", [LheParameters(), LheParameters(softness=0)], ids=["default", "as printed"]
)


def unevenness(values):
    """The earth mover's distance of a histogram from a flat one."""
    return np.abs(np.sort(values, axis=None) - np.linspace(0, 1, values.size)).mean()


@BOTH_FORMS
@pytest.mark.parametrize("name", PHOTOGRAPHS)
def test_lhe_flattens_a_photographs_histogram(name, p):
    values = photograph(name)[::8, ::8, 2]
    seen = lhe(values, len(values) / 18.92, p).response
    assert unevenness(seen) < (0.9 if p.softness else 0.5) * unevenness(values)


@pytest.mark.parametrize(
    ("p", "share"),
    [(LheParameters(), 0.4), (LheParameters(beta=0.1, softness=0), 0.15)],
    ids=["default", "as printed, with a low beta"],
)
def test_lhe_removes_a_colour_cast(p, share):
    neutral = photograph("astronaut")[::10, ::10]
    tinted = neutral * np.float32([1, 0.75, 0.45])
    left = predict(tinted, p).pixels - predict(neutral, p).pixels
    assert np.abs(left).mean() < share * np.abs(tinted - neutral).mean()


@BOTH_FORMS
def test_lhe_gives_simultaneous_contrast(p):
    picture = np.repeat([[0.2, 0.8]], 40, axis=1).repeat(40, axis=0)
    on_dark, on_light = np.s_[15:25, 15:25], np.s_[15:25, 55:65]
    picture[on_dark] = picture[on_light] = 0.5
    seen = lhe(picture, 2, p).response
    assert seen[on_dark].min() > 0.55
    assert seen[on_light].max() < 0.45


@BOTH_FORMS
def test_lhe_gives_mach_bands(p):
    ramp = np.interp(np.arange(300), [100, 200], [0.3, 0.7])[None]
    seen = lhe(ramp, 5, p).response[0]
    assert seen[90:110].mean() < seen[:80].mean() - 0.01
    assert seen[190:210].mean() > seen[220:].mean() + 0.01
    if p.convex:  # or else the plateaus break up into bands of their own
        assert (seen.argmin(), seen.argmax()) == pytest.approx((100, 200), abs=10)


def induction(model, degrees, light, dark):
    """How much lighter the middle of a grey bar looks among light bars than among dark ones."""
    width, periods = round(degrees * 100), 20 if degrees < 0.5 else 4
    row = np.repeat([[0.2, light] * periods + [0.2, dark] * periods], width, axis=1)
    seen = model(row, 100).response[0]
    middle = periods * width + width // 2
    return seen[middle] - seen[middle + 2 * periods * width]


@pytest.mark.parametrize("model", [lhei, linear])
@pytest.mark.parametrize("inducers", [(0.8, 0.02), (0.3, 0.13)], ids=["strong", "weak"])
def test_thin_bars_assimilate_and_wide_bars_contrast(model, inducers):
    assert min(induction(model, degrees, *inducers) for degrees in (0.02, 0.05)) > 0.005
    assert max(induction(model, degrees, *inducers) for degrees in (0.6, 1.0)) < -0.005


def test_lhei_has_no_filling_in():
    def contrast_at_the_centre(degrees):
        inside = np.abs(np.arange(120) - 59.5) < 10 * degrees  # at 20 pixels per degree
        pair = np.hstack([np.where(np.outer(inside, inside), 0.2, wall) for wall in (0.8, 0.02)])
        seen = lhei(pair, 20).response
        return seen[60, 180] - seen[60, 60]

    assert contrast_at_the_centre(1) > 0.05
    assert contrast_at_the_centre(3) < 0.005
