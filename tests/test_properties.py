"""What holds for any picture, on both engines."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from screenmatch import DISPLAYS, Kernel, Model, Settings, compensate, measure_pivot
from screenmatch.method import colorimetry
from screenmatch.method.arrays import full_scale, to_float
from screenmatch.method.reference import cone_ceiling, to_display
from strategies import FLOATS, options, pictures, seeds

both_engines = pytest.mark.parametrize("engine", ["fast", "reference"])
pytestmark = pytest.mark.filterwarnings("ignore:.*extrapolation")  # thin pictures, on a television
# Where grey is three equal codes.
rgb_options = partial(options, displays=[name for name in DISPLAYS if name != "dcdm"])


def tint_at_white(given):
    """Rounding, plus the tint of step 7's ceilings, which a grey that overshoots white meets.

    There is none unless a primary has a negative cone value: Rec. 2020's is below 1e-3.
    """
    settings = Settings.create(**given)
    tint = np.ptp(to_display(cone_ceiling(settings), settings))
    assert tint < (1e-3 if settings.display.primaries == "ITU-R BT.2020" else 1e-12)
    return 1e-6 + tint


@both_engines
@given(pictures(), options(), seeds, st.sampled_from([{"strength": 0}, {"target": "cinema"}]))
def test_no_step_returns_any_bits_unchanged(engine, image, given, seed, identity):
    noise = np.random.default_rng(seed).bytes(image.nbytes)  # with NaNs and denormals in it
    image = np.frombuffer(noise, image.dtype).reshape(image.shape)
    assert compensate(image, engine=engine, **given | identity).tobytes() == noise


@both_engines
@given(pictures(), options(protect=True))
def test_protection_keeps_black_white_and_the_range(engine, image, given):
    result = compensate(image, engine=engine, **given)
    white = full_scale(image.dtype)
    ends = (image == 0) | (image == white)
    assert np.array_equal(result[ends], image[ends])
    assert result.min() >= 0
    assert result.max() <= white


@both_engines
@given(pictures(channels=[4]), options(), st.booleans())
def test_alpha_is_never_changed(engine, image, given, premultiplied):
    result = compensate(image, engine=engine, premultiplied=premultiplied, **given)
    assert np.array_equal(result[..., 3], image[..., 3])


@both_engines
@given(pictures(dtypes=[np.float32, np.float64]), rgb_options())
def test_grey_stays_grey(engine, image, given):
    grey = np.repeat(image[..., :1], 3, axis=2)
    assert np.ptp(compensate(grey, engine=engine, **given), axis=2).max() <= tint_at_white(given)


@both_engines
@given(
    rgb_options(model="fitted") | rgb_options(model="acuity"), st.integers(64, 1024), st.booleans()
)
def test_a_grey_ramp_stays_monotonic(engine, given, steps, upright):
    ramp = np.tile(np.linspace(0, 1, steps)[:, None], (steps * 9 // 16, 1, 3))
    result = compensate(ramp.swapaxes(0, 1) if upright else ramp, engine=engine, **given)
    assert np.diff(result, axis=0 if upright else 1).min() >= -tint_at_white(given)


@both_engines
@given(rgb_options(pivot="mean"), st.floats(0.15, 0.75), st.integers(1, 700), st.integers(1, 60))
def test_a_flat_grey_is_unchanged_around_its_own_mean(engine, given, level, height, width):
    flat = np.full((height, width, 3), level)
    assert np.abs(compensate(flat, engine=engine, **given) - flat).max() <= 3e-5


@both_engines
@given(pictures(dtypes=[np.float32]), options(protect=True), st.sampled_from([0, 1]))
def test_flipping_commutes(engine, image, given, axis):
    flipped = compensate(np.flip(image, axis), engine=engine, **given)
    result = compensate(image, engine=engine, **given)
    np.testing.assert_allclose(np.flip(flipped, axis), result, rtol=0, atol=1e-4)


@both_engines
@given(pictures(), options(), st.integers(1, 2), st.sampled_from([0, 1]))
def test_a_letterboxed_frame_equals_its_cropped_picture(engine, image, given, share, axis):
    if given["target"] == "tv":  # where bars take room, and so make the picture smaller
        given |= {"framing": "height"}
    image = np.maximum(image, image.dtype.type(0.1 * full_scale(image.dtype)))
    bar = max(image.shape[axis] * share // 2, 1)
    padding = [(bar, bar) if i == axis else (0, 0) for i in range(3)]
    framed = compensate(np.pad(image, padding), engine=engine, matte="auto", **given)
    assert np.array_equal(framed, np.pad(compensate(image, engine=engine, **given), padding))


@both_engines
@given(pictures(dtypes=FLOATS), options(), seeds, st.sampled_from([np.nan, np.inf, -np.inf]))
def test_a_bad_pixel_is_kept_and_counts_as_black(engine, image, given, seed, bad):
    y, x, channel = np.random.default_rng(seed).integers((*image.shape[:2], 3))
    spoilt, black = image.copy(), image.copy()
    spoilt[y, x, channel] = bad
    black[y, x, :3] = 0
    expected = compensate(black, engine=engine, **given)
    expected[y, x] = spoilt[y, x]
    np.testing.assert_array_equal(compensate(spoilt, engine=engine, **given), expected)


@both_engines
@given(pictures(dtypes=[np.float32]), options(protect=True))
def test_values_out_of_range_pass_by(engine, image, given):
    wide = np.where(image == 0, -0.25, np.where(image == 1, 7.5, image)).astype(np.float32)
    expected = np.where(wide == image, compensate(image, engine=engine, **given), wide)
    np.testing.assert_array_equal(compensate(wide, engine=engine, **given), expected)


@both_engines
@given(pictures(dtypes=[np.float32], channels=[4]), options(protect=True, pivot=0.1))
def test_premultiplied_colour_is_divided_first(engine, image, given):
    image[..., :3] *= image[..., 3:] > 0
    weight = np.concatenate([image[..., 3:]] * 3 + [np.ones_like(image[..., 3:])], axis=2)
    result = compensate(image * weight, engine=engine, premultiplied=True, **given)
    expected = compensate(image, engine=engine, **given) * weight
    np.testing.assert_allclose(result, expected, rtol=0, atol=1e-4)


@both_engines
@given(pictures(), options(display="rec709"), st.integers(1, 9))
def test_the_pivot_is_blind_to_black(engine, image, given, rows):
    padded = np.pad(image, [(rows, 0), (0, 0), (0, 0)])
    pivot = measure_pivot(image, engine=engine, **given)
    assert pivot >= 0.001
    assert measure_pivot(padded, engine=engine, **given) == pytest.approx(pivot, rel=1e-6)


LINEAR = {
    "model": Model(
        "linear",
        "linear",
        source_angle=18.92,
        scale=0.39,
        n_source=0.8,
        n_target=0.7,
        achromatic=Kernel((0.3, -0.2), (0.1, 0.8), c1=0.4, c2=1.1, d1=1.0, d2=1.2),
        chromatic=Kernel((0.2,), (0.5,)),
    ),
    "engine": "reference",
    "pivot": 0.15,
    "protect": False,
}
screens = st.sampled_from(["cinema", "monitor", "phone", "tv", "mobile"])


@given(pictures(channels=[3]), screens, screens, screens)
def test_a_linear_model_composes(image, first, second, third):
    mild = 0.4 + 0.15 * to_float(image)  # so that nothing is clipped
    there = compensate(mild, source=first, target=second, **LINEAR)
    back = compensate(there, source=second, target=first, **LINEAR)
    onward = compensate(there, source=second, target=third, **LINEAR)
    direct = compensate(mild, source=first, target=third, **LINEAR)
    np.testing.assert_allclose(back, mild, rtol=0, atol=1e-12)
    np.testing.assert_allclose(onward, direct, rtol=0, atol=1e-12)


@both_engines
@pytest.mark.parametrize("display", ["p3-d65", "p3-dci"])
def test_a_cinema_masters_white_stays_and_its_greys_take_no_tint(engine, display):
    white = DISPLAYS[display].gamut.chromaticities[6:]
    xyz = colorimetry.colour.xy_to_XYZ(white) * np.linspace(0.5, 1, 60)[:, None, None]
    xyz[::7] = 0.01 * xyz[-1]  # so that the greys are fine detail
    codes = (xyz * 48 / 52.37) ** (1 / 2.6)
    result = compensate(codes, display="dcdm", engine=engine)
    assert np.abs(result - codes).max() > 0.005
    np.testing.assert_allclose(result[-1], codes[-1], rtol=0, atol=1e-5)
    if display == "p3-d65":  # to the method another white is a pale colour, whose detail it lifts
        assert np.abs(colorimetry.colour.XYZ_to_xy(result**2.6) - white).max() < 0.001
