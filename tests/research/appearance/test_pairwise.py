"""The fast pairwise terms, against sums over every pair of pixels."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from direct_sums import direct_sum
from pictures import photograph
from screenmatch import ScreenmatchError
from screenmatch.research.appearance import Gaussians, LheParameters, default_parameters, lhe_energy
from screenmatch.research.appearance.grid import Grid
from screenmatch.research.appearance.pairwise import SignSum, SmoothSum

LHEI = default_parameters("lhei")
PATCH = photograph("astronaut", np.float64)[60:220:8, 140:320:6, 1]


def written_out(values, density, kernel, function):
    """Σ_y K(x, y) f(J(x) − J(y)), with SciPy's sampled Gaussians and its mirrored borders."""
    weights = 0
    for width, weight in zip(kernel.widths, kernel.weights, strict=True):
        axes = (
            ndimage.gaussian_filter1d(np.eye(size), width * pixels, mode="reflect", truncate=7)
            for size, pixels in zip(values.shape, density, strict=True)
        )
        weights = weights + weight * np.kron(*axes)
    pairs = function(values.reshape(-1, 1) - values.ravel())
    return (weights * pairs).sum(axis=1).reshape(values.shape)


def smooth_sum(grid, p, single=True):
    return SmoothSum(grid, p.contrast_kernel, p.sigmoid, p.slope, single=single)


@st.composite
def channels(draw):
    shape = draw(st.tuples(st.integers(1, 14), st.integers(1, 14)))
    levels = draw(st.sampled_from([1, 2, 5, 65535]))
    return np.random.default_rng(draw(st.integers(0, 999))).integers(0, levels + 1, shape) / levels


@pytest.mark.parametrize("density", [(30, 30), (25, 60)])
def test_the_direct_sum_is_the_equation_as_written(density):
    expected = written_out(PATCH, density, LHEI.contrast_kernel, LHEI.sigmoid)
    assert np.abs(expected).max() > 0.5
    np.testing.assert_allclose(
        direct_sum(PATCH, Grid(PATCH.shape, density), LHEI), expected, atol=1e-7
    )


@pytest.mark.parametrize("density", [3, 14, 51])
@pytest.mark.parametrize("single", [False, True])
def test_the_fast_sum_matches_the_direct_sum_on_a_photograph(density, single):
    values = photograph("coffee", np.float64)[::8, ::9, 0]
    grid = Grid(values.shape, (density, density))
    error = smooth_sum(grid, LHEI, single)(values) - direct_sum(values, grid, LHEI)
    assert np.abs(error).max() < 1e-3


@given(channels(), st.floats(0.01, 40), st.floats(-0.95, 0.95), st.floats(0.01, 5))
def test_the_fast_sum_matches_for_any_sigmoid(values, slope, asymmetry, width):
    p = replace(LHEI, slope=slope, asymmetry=asymmetry, contrast_kernel=Gaussians((width,)))
    grid = Grid(values.shape, (10, 10))
    assert np.abs(smooth_sum(grid, p)(values) - direct_sum(values, grid, p)).max() < 1e-3


def test_the_tables_follow_a_picture_that_leaves_their_range():
    grid = Grid(PATCH.shape, (20, 20))
    fast = smooth_sum(grid, LHEI)
    for values in (PATCH / 10, PATCH * 2 - 0.7, PATCH):
        assert np.abs(fast(values) - direct_sum(values, grid, LHEI)).max() < 1e-3


@given(channels(), st.floats(1.5, 100), st.floats(1, 3))
def test_the_sum_of_signs_matches_with_ties_and_at_any_width(values, width, aspect):
    density = 1, aspect
    expected = written_out(values, density, Gaussians((width,)), np.sign)
    assert np.abs(SignSum(Grid(values.shape, density), width)(values) - expected).max() < 1e-3


@pytest.mark.parametrize("width", [1.5, 2.2, 6])
def test_the_sum_of_signs_matches_on_a_photograph(width):
    expected = written_out(PATCH, (1, 1), Gaussians((width,)), np.sign)
    assert np.abs(SignSum(Grid(PATCH.shape, (1, 1)), width)(PATCH) - expected).max() < 1e-3


@pytest.mark.parametrize(
    ("softness", "magnitude"), [(0, np.abs), (0.4, lambda d: 0.4 * np.log(np.cosh(d / 0.4)))]
)
def test_the_energy_is_the_equation_as_written(softness, magnitude):
    p, original = LheParameters(alpha=0.7, beta=1.3, softness=softness), PATCH**2
    contrast = written_out(PATCH, (1, 1), p.kernel, magnitude)
    terms = 0.7 * (PATCH - 0.5) ** 2 - p.gamma * contrast + 1.3 * (PATCH - original) ** 2
    assert lhe_energy(PATCH, original, 1, p) == pytest.approx(terms.mean() / 2, abs=1e-5)


def test_sums_that_could_not_be_accurate_are_refused():
    grid = Grid(PATCH.shape, (1, 1))
    with pytest.raises(ScreenmatchError, match=r"under 1\.5 pixels"):
        SignSum(grid, 1.0)
    with pytest.raises(ScreenmatchError, match="too far for so steep a sigmoid"):
        smooth_sum(grid, LHEI)(PATCH * 1000)
