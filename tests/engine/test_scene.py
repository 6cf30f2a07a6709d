"""Working spaces: the engine against the reference, as the stand-in view shows them."""

import numpy as np
import pytest

from pictures import delta_e, mosaic
from screenmatch import compensate, measure_pivot
from screenmatch.method.scene import to_view
from screenmatch.spec.working_spaces import WORKING_SPACES

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")
both_paths = pytest.mark.parametrize("model", ["acuity", "fitted"])
all_spaces = pytest.mark.parametrize("space", WORKING_SPACES.values(), ids=WORKING_SPACES)


def held(scene, space):
    """Return linear Rec. 709 values in a working space."""
    linear = scene @ np.linalg.solve(space.matrix, WORKING_SPACES["linear-rec709"].matrix).T
    return (space.curve.encode(linear) if space.curve else linear).astype(np.float32)


def scenes(space):
    """Yield a photograph with highlights, saturated bars, and noise that leaves the gamut."""
    rng = np.random.default_rng(0)
    light = mosaic(540, 24).astype(float) ** 2.4
    yield held(light / (1.02 - light), space)
    bars = np.repeat(0.01 + rng.integers(0, 2, (90, 1, 3)) * rng.uniform(0, 3, (90, 1, 1)), 6, 0)
    yield held(np.repeat(bars, 3, axis=1), space)
    linear = np.exp2(rng.uniform(-10, 3, (540, 9, 3))) - 0.002
    yield (space.curve.encode(linear) if space.curve else linear).astype(np.float32)


@all_spaces
@pytest.mark.parametrize(("model", "strength"), [("acuity", 1), ("acuity", -1), ("fitted", 1)])
def test_accuracy(each_isa, model, strength, space):
    options = {"working_space": space, "model": model, "strength": strength}
    for image in scenes(space):
        expected = to_view(compensate(image, engine="reference", **options), space)
        assert delta_e(to_view(image, space), expected, "rec2020").mean() > 0.2
        for isa in each_isa():
            error = delta_e(to_view(compensate(image, **options), space), expected, "rec2020")
            assert error.mean() <= 0.05, isa
            assert np.percentile(error, 99.9) <= 0.5, isa


@both_paths
@all_spaces
def test_extreme_values_survive(each_isa, model, space):
    scene = np.full((300, 21, 3), 0.18)
    extremes = [(20000, 9000, 100), (20000, 20000, 20000), (-0.5, -0.4, -0.3), (0, 0, 0)]
    scene[50:54, 10] = extremes
    image = held(scene, space)
    image[60, 10], image[61, 10, 0], image[62, 10, 1] = 3e38, np.nan, -np.inf
    for _ in each_isa():
        result = compensate(image, working_space=space, model=model)
        for rows in (slice(50, 53), slice(60, 63)):
            assert result[rows, 10].tobytes() == image[rows, 10].tobytes()
        np.testing.assert_allclose(result[53, 10], image[53, 10], rtol=0, atol=1e-4)
        assert np.isfinite(result[:60]).all()
        assert np.abs(result[51, 11] - image[51, 11]).max() > 1e-4


@both_paths
@pytest.mark.parametrize("name", ["acescg", "arri-logc4"])
def test_alpha_a_matte_a_mask_and_threads(model, name):
    image = np.tile(next(scenes(WORKING_SPACES[name])), (1, 11, 1))
    alpha = np.linspace(0, 1, 264, dtype=np.float32)[:, None]
    image = np.pad(image, [(0, 0), (0, 0), (0, 1)], constant_values=1) * alpha
    options = {"working_space": name, "model": model, "premultiplied": True, "matte": 0.6}
    options["mask"] = np.random.default_rng(0).random(image.shape[:2]).round(1)
    result = compensate(image, threads=1, **options)
    assert np.array_equal(compensate(image, threads=4, **options), result)
    expected = compensate(image, engine="reference", **options)
    first, second = (to_view(each[..., :3], WORKING_SPACES[name]) for each in (result, expected))
    assert delta_e(first, second, "rec2020").max() <= 0.5
    assert np.array_equal(result[:40], image[:40])


@pytest.mark.parametrize("pivot", ["mean", "median"])
def test_the_pivot_is_the_views(each_isa, pivot):
    image = next(scenes(WORKING_SPACES["acescct"]))
    expected = measure_pivot(image, working_space="acescct", pivot=pivot, engine="reference")
    for _ in each_isa():
        found = measure_pivot(image, working_space="acescct", pivot=pivot)
        assert found == pytest.approx(expected, rel=3e-3)
