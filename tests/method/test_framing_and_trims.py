import warnings

import numpy as np
import pytest

from pictures import mosaic
from screenmatch import Compensator, ScreenmatchError, ScreenmatchWarning, Settings, compensate
from screenmatch.spec.screens import Screen

both_engines = pytest.mark.parametrize("engine", ["fast", "reference"])
SCOPE = 0.1 + 0.8 * mosaic(100, 239)
LETTERBOXED = np.pad(SCOPE, [(17, 17), (0, 0), (0, 0)])
UPRIGHT = mosaic(160, 90)


@both_engines
@pytest.mark.parametrize(
    ("picture", "target", "pixel_aspect", "angle"),
    [
        (SCOPE, "55in@2.7m", 1, 10.78),
        (LETTERBOXED, "55in@2.7m", 1, 10.78),
        (SCOPE[:, :120], "55in@2.7m", 239 / 120, 10.78),
        (UPRIGHT, "phone", 1, 18.85),
    ],
    ids=["cropped", "letterboxed", "anamorphic", "upright"],
)
def test_the_pictures_shape_decides_its_angle(engine, picture, target, pixel_aspect, angle):
    options = {"model": "acuity", "matte": "auto", "engine": engine}
    compensator = Compensator(target=target, **options)
    used = compensator.settings_for(picture, pixel_aspect=pixel_aspect).target.angle
    assert round(used, 2) == angle
    expected = compensate(picture, target=used, pixel_aspect=pixel_aspect, **options)
    compensator(mosaic(9, 16))  # another shape first, whose angles must not linger
    assert np.array_equal(compensator(picture, pixel_aspect=pixel_aspect), expected)


@pytest.mark.parametrize(
    ("options", "angle"),
    [
        ({"model": "fitted"}, 10.67),
        ({"model": "fitted", "framing": "fit"}, 18.85),
        ({"model": "acuity", "framing": "height"}, 10.67),
    ],
)
def test_a_format_1_model_keeps_the_screens_height(options, angle):
    assert (
        round(Compensator(target="phone", **options).settings_for(UPRIGHT).target.angle, 2) == angle
    )


def test_the_framing_follows_a_change_of_model():
    assert Settings.create(model="acuity").replace(model="fitted").framing_in_use == "height"


def test_the_stages_use_the_angles_of_the_picture_inside_the_matte():
    to_tv = Compensator(model="acuity", target="tv", matte=2.39, protect=False, engine="reference")
    staged = to_tv.decode(to_tv.spatial(to_tv.encode(LETTERBOXED)))
    np.testing.assert_allclose(staged, to_tv(LETTERBOXED), rtol=0, atol=1e-3)
    assert np.abs(staged - to_tv(LETTERBOXED)).mean() < 1e-5


def test_only_the_step_that_a_picture_has_is_warned_of():
    far_phone = Compensator(model="acuity", target="6in@0.7m")
    with warnings.catch_warnings(action="error"):
        far_phone(UPRIGHT)
    with pytest.warns(ScreenmatchWarning, match="extrapolation"):
        far_phone(SCOPE)


@pytest.mark.parametrize("shape", [-1, 0, float("nan"), "16:9"])
def test_a_screens_shape_is_checked(shape):
    with pytest.raises(ScreenmatchError, match="width over its height"):
        Screen("wall", 9, shape=shape)


def test_a_strip_of_a_picture_gets_the_largest_step():
    with pytest.warns(ScreenmatchWarning, match=r"held at 3, as if it were 1.12 degrees .* 0.10"):
        settings = Settings.create(model="acuity", target="tv").framed(640, 1)
    assert settings.t == pytest.approx(3)


@pytest.mark.parametrize("model", ["acuity", "fitted", "paper"])
def test_each_trim_multiplies_the_strength_of_its_own_part(model):
    frequencies = np.geomspace(1, 300, 30)
    whole, half = (Settings.create(model=model, target="tv", strength=s) for s in (0.8, 0.4))
    for trim, channels in (("lightness", [0]), ("colour", [1, 2]), ("tone", [])):
        trimmed, expected = whole.replace(**{trim: 0.5}), whole.gains(frequencies)
        expected[:, channels] = half.gains(frequencies)[:, channels]
        np.testing.assert_allclose(trimmed.gains(frequencies), expected)
        assert trimmed.n_b == pytest.approx((half if trim == "tone" else whole).n_b)


@both_engines
def test_with_every_trim_at_0_nothing_changes(engine):
    assert np.array_equal(compensate(SCOPE, lightness=0, colour=0, tone=0, engine=engine), SCOPE)


def test_a_trim_counts_towards_the_limit_of_the_step():
    with pytest.raises(ScreenmatchError, match="with its trims, is 4 times"):
        Settings.create(strength=2, colour=2)


@both_engines
def test_auto_is_the_models_pivot_or_else_the_mean(engine):
    def pivot(**options):
        return Compensator(engine=engine, **options).measure_pivot(SCOPE)

    assert pivot(model="acuity") == pytest.approx(0.3)
    assert pivot(model="acuity", pivot="mean") == pivot(model="fitted") < 0.25


def test_a_decimal_comma_is_read_unless_it_could_mark_thousands():
    assert Settings.create(strength="0,5", pivot="0,125", peak="600,5").pivot == 0.125
    with pytest.raises(ScreenmatchError, match=r"could be 1000 or 1\.000"):
        Settings.create(peak="1,000")
