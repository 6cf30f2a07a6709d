"""Each model solves its equation, and fails clearly where it cannot."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from direct_sums import direct_sum
from pictures import photograph
from screenmatch import ScreenmatchError
from screenmatch.errors import ScreenmatchWarning
from screenmatch.research.appearance import (
    Gaussians,
    LheParameters,
    LinearParameters,
    Solver,
    default_parameters,
    lhe,
    lhe_energy,
    lhei,
    linear,
    linear_inverse,
    linear_match,
)
from screenmatch.research.appearance.grid import Grid

LHEI = default_parameters("lhei")
CODES = photograph("astronaut", np.float64)[::14, ::11, 1]
LIGHT = CODES**2.4


def blur(values, kernel, density):
    terms = zip(kernel.widths, kernel.weights, strict=True)
    return sum(w * ndimage.gaussian_filter(values, s * density, truncate=7) for s, w in terms)


@pytest.mark.parametrize("time_step", [None, 0.2])
@pytest.mark.parametrize("softness", [0, 0.1, 0.4])
def test_lhe_lowers_its_energy_at_every_step(softness, time_step):
    p, states = LheParameters(softness=softness), []
    solver = Solver(time_step=time_step, on_step=lambda *report: states.append(report[2]))
    result = lhe(CODES, 2, p, solver=solver)
    energies = [lhe_energy(state, CODES, 2, p) for state in states]
    assert len(energies) == result.iterations + 1 > 10
    assert (np.diff(energies) < 0).all()


def test_lhe_with_no_locality_and_no_attachment_is_histogram_equalisation():
    values = np.random.default_rng(0).random((20, 30)) ** 3
    p = LheParameters(beta=0, gamma=0.5, softness=0, width=1000)
    ranks = values.argsort(axis=None).argsort().reshape(values.shape)
    np.testing.assert_allclose(lhe(values, 1, p).response, (ranks + 0.5) / ranks.size, atol=1e-3)


def test_lhei_ends_where_its_equation_is_at_rest():
    result = lhei(LIGHT, 40)
    j, p = result.response, result.parameters
    j0 = LIGHT**p.exponent / (LIGHT**p.exponent + p.semi_saturation**p.exponent)
    pairs = direct_sum(j, Grid(j.shape, (40, 40)), p)
    change = -p.alpha * (j - blur(j, p.mean_kernel, 40)) + p.gamma * pairs - p.beta * (j - j0)
    assert result.iterations > 0
    assert result.residual <= 1e-5
    assert np.abs(change).max() < 1e-4


def test_eulers_steps_reach_the_same_state():
    plain = lhei(LIGHT, 20, solver=Solver(time_step=0.08)).response
    np.testing.assert_allclose(plain, lhei(LIGHT, 20).response, atol=1e-3)


def test_lhei_on_a_faint_picture_is_m():
    p = replace(LHEI, semi_saturation=1, exponent=1)
    faint = 1 + 1e-3 * (CODES - 0.5)
    expected = linear(faint, 20, p.linearised()).response
    found = lhei(faint, 20, p, solver=Solver(tolerance=1e-9)).response
    assert np.ptp(found - expected) < 0.02 * np.ptp(expected)


@pytest.mark.parametrize("time_step", [None, 0.05])
@pytest.mark.parametrize("p", [LinearParameters(), LHEI.linearised()], ids=["default", "lhei"])
def test_iterating_m_reaches_its_closed_form(p, time_step):
    solver = Solver(tolerance=1e-11, time_step=time_step, max_iterations=5000)
    iterated, closed = linear(LIGHT, 20, p, solver=solver), linear(LIGHT, 20, p)
    assert iterated.iterations > 5
    assert np.abs(closed.response - closed.start).max() > 0.03
    np.testing.assert_allclose(iterated.response, closed.response, rtol=0, atol=1e-9)


def test_the_closed_form_is_at_rest_under_scipys_gaussians():
    result = linear(LIGHT, 80)
    j, p = result.response, result.parameters
    mean, surround = blur(j, p.mean_kernel, 80), blur(j, p.contrast_kernel, 80)
    change = -p.alpha * (j - mean) + p.gamma * (j - surround) - p.beta * (j - result.start)
    assert np.abs(change).max() < 1e-9


@pytest.mark.parametrize("name", ["astronaut", "rocket", "hubble_deep_field"])
@pytest.mark.parametrize("p", [LinearParameters(), LHEI.linearised()], ids=["default", "lhei"])
def test_the_inverse_of_m_undoes_it(name, p):
    light = photograph(name, np.float64)[:400, :400, 0] ** 2.4
    seen = linear(light, 30, p)
    assert np.abs(linear_inverse(seen.response, 30, seen.parameters) - light).max() < 1e-9


@given(
    st.tuples(st.integers(1, 12), st.integers(1, 12)),
    st.floats(0, 20),
    st.floats(0, 0.95),
    st.floats(0.3, 1.5),
    st.floats(1, 200),
)
def test_the_inverse_holds_for_any_convex_parameters(shape, alpha, gamma, exponent, density):
    light = np.random.default_rng(0).integers(0, 9, shape) / 8
    seen = linear(light, density, LinearParameters(alpha=alpha, gamma=gamma, exponent=exponent))
    assert np.abs(linear_inverse(seen.response, density, seen.parameters) - light).max() < 1e-9


@given(st.floats(-6, 0), st.floats(0.001, 3), st.integers(0, 99))
def test_the_exponent_that_m_picks_can_be_undone(level, spread, seed):
    light = np.minimum(10 ** np.random.default_rng(seed).normal(level, spread, (12, 12)), 1)
    light[0] = [0, *np.geomspace(1e-10, 1, 11)]
    seen = linear(light, 30)
    assert np.abs(linear_inverse(seen.response, 30, seen.parameters) - light).max() < 1e-9


def test_a_match_looks_under_the_target_as_the_original_does_under_the_source():
    light = 0.1 + LIGHT / 2
    source = LinearParameters(semi_saturation=0.2, exponent=0.8)
    target = replace(source, alpha=0.5, semi_saturation=0.25, exponent=0.7)
    matched = linear_match(light, 20, 50, source, target)
    assert np.abs(matched - light).max() > 0.05
    np.testing.assert_allclose(
        linear(matched, 50, target).response, linear(light, 20, source).response, atol=1e-9
    )
    np.testing.assert_allclose(linear_match(light, 20, 20), light, atol=1e-9)


def test_a_response_that_no_light_gives_is_clipped_with_a_warning():
    p = LinearParameters(semi_saturation=1, exponent=1)
    with pytest.warns(ScreenmatchWarning, match="clipped"):
        light = linear_inverse([[-0.5, 0.5, 1.5]], 1, p)
    assert light[0, 0] == 0
    assert np.isfinite(light).all()


def test_the_semi_saturation_is_the_median_and_the_exponent_equalises():
    even = (np.arange(2500).reshape(50, 50) + 0.5) / 2500
    light = 3 * (even / (1 - even)) ** (1 / 0.6)
    for picture in (light, np.pad(light, 30)):  # a black surround changes nothing
        p = linear(picture, 10).parameters
        assert (p.semi_saturation, p.exponent) == pytest.approx((3, 0.6), rel=1e-3)
    assert linear([[0.1, 0.2, 0.9]], 10).parameters.exponent == 0.75


@pytest.mark.parametrize("model", [lhei, linear])
def test_the_unit_of_light_does_not_matter(model):
    np.testing.assert_allclose(model(LIGHT * 1e4, 9).response, model(LIGHT, 9).response, atol=1e-6)


@pytest.mark.parametrize("model", [lhe, lhei, linear])
def test_widths_are_degrees_whatever_the_pixels(model):
    row = np.repeat([[0.2, 0.5, 0.8, 0.3]], 300 if model is lhe else 30, axis=1)
    coarse = model(row, 30).response
    fine = model(np.repeat(row, 3, axis=1), (7, 90)).response
    assert np.abs(fine.reshape(-1, 3).mean(axis=1) - coarse).mean() < 1e-3
    assert np.abs(model(row, 90).response - coarse).mean() > 3e-3


@pytest.mark.parametrize("model", [lhe, lhei, linear])
@pytest.mark.parametrize("shape", [(1, 1), (5, 1), (6, 7)])
@pytest.mark.parametrize("level", [0, 0.3, 1])
def test_a_flat_picture_stays_flat(model, shape, level):
    expected = (0.5 + 0.3 * level) / 1.3 if model is lhe else 0.5 * (level > 0)
    np.testing.assert_allclose(model(np.full(shape, level), 10).response, expected, atol=1e-4)


def test_threads_may_run_the_models_at_once():
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda _: lhei(LIGHT, 9).response, range(3)))
    np.testing.assert_allclose(results, [lhei(LIGHT, 9).response] * 3, atol=1e-12)


@pytest.mark.parametrize("model", [lhe, lhei, linear])
def test_a_time_step_that_is_too_long_is_caught_early(model):
    with pytest.raises(ScreenmatchError, match=r"diverged at iteration \d: a time step of 3 is"):
        model(LIGHT, 9, solver=Solver(time_step=3))


def test_a_run_that_does_not_settle_reports_its_residual():
    with pytest.raises(ScreenmatchError, match=r"no steady state after 2 iterations: the residual"):
        lhei(LIGHT, 9, solver=Solver(max_iterations=2))


def test_a_runaway_response_is_stopped():
    with pytest.raises(ScreenmatchError, match="Lower gamma"):
        lhei(LIGHT, 9, replace(LHEI, gamma=1e4))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lhei(np.zeros((4, 4, 3)), 9), "use predict"),
        (lambda: lhei([[1, 2], [3]], 9), "one length"),
        (lambda: lhei([["a"]], 9), "real numbers"),
        (lambda: lhei([[np.nan]], 9), "NaN"),
        (lambda: lhei([[-1]], 9), "negative"),
        (lambda: lhei(np.zeros((0, 3)), 9), "3 x 0"),
        (lambda: lhei(np.broadcast_to(0.0, (5000, 5000)), 9), "Scale it down"),
        (lambda: lhei(LIGHT, 0), "pixels per degree"),
        (lambda: lhei(LIGHT, 9, LheParameters()), "expected LheiParameters"),
        (lambda: lhe([[255]], 9), "from 0 to 1"),
        (lambda: lhe_energy(CODES, CODES.T, 9), "the original is"),
        (lambda: linear_inverse(LIGHT, 9, LinearParameters()), "needs a semi_saturation"),
        (lambda: Solver(tolerance=0), "tolerance"),
        (lambda: Gaussians((1, 2), (0.5, 0.6)), "sum to 1"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ScreenmatchError, match=message):
        call()
