"""The result is the input plus the mask times the change."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pictures import mosaic
from screenmatch import ScreenmatchError, compensate
from screenmatch.method.arrays import from_float, to_float
from strategies import DTYPES, options, pictures, seeds

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*extrapolation"),
    pytest.mark.parametrize("engine", ["fast", "reference"]),
]
PICTURE = mosaic(36, 64)


@given(pictures(), options(protect=True), st.sampled_from(DTYPES), seeds, st.booleans())
def test_a_mask_scales_the_change(engine, image, given, dtype, seed, invert):
    values = np.random.default_rng(seed).uniform(-0.5, 1.5, image.shape[:2]).clip(0, 1)
    mask = from_float(values, dtype)
    share = (1 - to_float(mask) if invert else to_float(mask))[..., None]
    result = compensate(image, mask=mask, invert_mask=invert, engine=engine, **given)
    before, whole = to_float(image), to_float(compensate(image, engine=engine, **given))
    step = 1 / 255 if image.dtype == np.uint8 else 1e-3
    np.testing.assert_allclose(to_float(result), before + share * (whole - before), atol=step)
    assert result[share[..., 0] == 0].tobytes() == image[share[..., 0] == 0].tobytes()


@pytest.mark.parametrize(
    "given", [{}, {"display": "linear"}, {"working_space": "acescct"}, {"out_display": "p3-d65"}]
)
def test_a_mask_of_truth_values_picks_pixels(engine, given):
    mask = PICTURE[..., 0] > 0.5
    whole, none = (compensate(PICTURE, engine=engine, strength=s, **given) for s in (1, 0))
    result = compensate(PICTURE, mask=mask[..., None], engine=engine, **given)
    np.testing.assert_allclose(result, np.where(mask[..., None], whole, none), rtol=0, atol=1e-5)


def test_a_masks_values_are_held_to_0_and_1(engine):
    wild = np.resize([np.nan, -3, np.inf, 1e300, 2], PICTURE.shape[:2])
    tame = np.resize([0.0, 0, 1, 1, 1], PICTURE.shape[:2])
    first, second = (compensate(PICTURE, mask=mask, engine=engine) for mask in (wild, tame))
    assert np.array_equal(first, second)


@pytest.mark.parametrize(
    ("mask", "cause"),
    [
        ([[1]], "NumPy array"),
        (np.ones((64, 36)), r"\(36, 64\), not \(64, 36\)"),
        (PICTURE, "one value for each pixel"),
        (np.ones((36, 64), np.int64), "not int64"),
    ],
)
def test_a_bad_mask_is_refused(engine, mask, cause):
    with pytest.raises(ScreenmatchError, match=cause):
        compensate(PICTURE, mask=mask, engine=engine)
