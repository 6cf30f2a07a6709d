"""Looks fitted to footage."""

import numpy as np
import pytest

import screenmatch
from lut_sets import LutSet, grey_ramp, uniform
from pictures import PHOTOGRAPHS, delta_e, photograph
from screenmatch import Area, ScreenmatchError, Settings
from screenmatch.luts.look.shot import Shot, measure_shot
from screenmatch.luts.look.tables import fitted_look, plain_look
from screenmatch.luts.steps import Steps
from screenmatch.luts.tables import apply
from screenmatch.media.stills import write_picture
from screenmatch.spec.displays import DISPLAYS

AUTO = Settings.create(model="fitted", matte="auto")


def small():
    return photograph("coffee", np.uint8)[::5, ::5]


def saved(path, pixels):
    write_picture(path, np.ascontiguousarray(pixels), DISPLAYS["rec709"])
    return path


@pytest.mark.parametrize("name", PHOTOGRAPHS)
def test_look_captures_part_of_the_correction_and_says_how_much(name, tmp_path):
    picture, path = photograph(name), saved(tmp_path / "still.png", photograph(name, np.uint8))
    lut_set = LutSet.make(tmp_path, footage=path, display="rec709", model="fitted")
    pivot = lut_set.manifest["settings"]["pivot"]
    assert pivot == pytest.approx(screenmatch.measure_pivot(picture, pivot="mean"), rel=1e-4)

    before, full = picture[::2, ::2], screenmatch.compensate(picture, model="fitted")[::2, ::2]
    correction = delta_e(before, full).mean()
    left = delta_e(lut_set.apply("look", before), full).mean() / correction
    assert left <= 0.85
    assert lut_set.manifest["footage"]["captured"] == pytest.approx(1 - left, abs=0.01)

    plain = plain_look(Steps(Settings.create(model="fitted", pivot=pivot)), 33).transform()
    assert left < delta_e(apply(plain, before), full).mean() / correction - 0.01
    # Colours that the footage lacks stay near the plain look, and greys stay grey.
    assert abs(lut_set.apply("look", uniform()) - apply(plain, uniform())).max() < 0.04
    [greys] = lut_set.apply("look", grey_ramp())
    assert greys[[0, -1]].tolist() == [[0, 0, 0], [1, 1, 1]]
    assert np.ptp(greys, axis=1).max() < 1e-6
    assert (np.diff(greys, axis=0) > 0).all()


def test_fit_bends_towards_the_footage_and_nowhere_else():
    steps = Steps(Settings.create(pivot=0.1))
    reds = uniform(64).reshape(-1, 3) * 0.2 + [0.6, 0.15, 0.05]
    plain = plain_look(steps, 20)
    wanted = apply(plain.transform(), reds) + np.array([0.01, 0, -0.005])
    fitted = fitted_look(steps, 20, reds, wanted)
    assert abs(apply(fitted.transform(), reds) - wanted).mean() < 0.001
    assert abs(fitted.values - plain.values)[:4, :, 14:].max() < 0.001  # blues and cyans


def test_bars_are_left_out(tmp_path):
    boxed = saved(tmp_path / "boxed.png", np.pad(small(), ((20, 20), (0, 0), (0, 0))))
    bare = measure_shot(Shot(saved(tmp_path / "bare.png", small())), AUTO)
    for matte in ("auto", 1.5):
        samples = measure_shot(Shot(boxed), AUTO.replace(matte=matte))
        assert samples.area == Area(0, 20, 120, 80)
        assert samples.pivot == bare.pivot
        np.testing.assert_allclose(samples.after, bare.after, atol=1e-5)
    assert len(measure_shot(Shot(boxed), AUTO.replace(matte="none")).after) == 120 * 120


def test_a_shot_has_one_matte_and_a_pivot_that_ignores_black_frames(tmp_path):
    frame = np.pad(small(), ((20, 20), (0, 0), (0, 0)))
    for number in range(1, 21):
        saved(tmp_path / f"shot.{number:04}.png", frame * (number > 12))
    samples = measure_shot(Shot(tmp_path / "shot.####.png"), AUTO)
    assert (len(samples.frames), samples.area) == (8, Area(0, 20, 120, 80))
    assert samples.pivot == pytest.approx(
        screenmatch.measure_pivot(small(), pivot="mean"), rel=1e-4
    )
    chosen = measure_shot(Shot(tmp_path, "11-20"), AUTO).frames
    assert len(chosen) == 8
    assert set(chosen) <= set(range(11, 21))
    with pytest.raises(ScreenmatchError, match="is black wherever it was sampled"):
        measure_shot(Shot(tmp_path, "1-12"), AUTO)
    saved(tmp_path / "shot.0021.png", small())
    with pytest.raises(ScreenmatchError, match="120 x 80, unlike the frames before it"):
        measure_shot(Shot(tmp_path, "20-21"), AUTO)


def test_footage_gives_its_shape_and_leaves_the_models_pivot(tmp_path):
    upright = saved(tmp_path / "a.png", photograph("coffee", np.uint8)[:128, :72])
    manifest = LutSet.make(
        tmp_path, footage=upright, model="acuity", target="phone", size=3
    ).manifest
    assert (manifest["aspect"], manifest["settings"]["pivot"]) == (9 / 16, 0.3)
    assert manifest["settings"]["target_angle"] == pytest.approx(18.85, abs=0.005)


def test_a_given_pivot_is_kept(tmp_path):
    path = saved(tmp_path / "a.png", small())
    assert measure_shot(Shot(path), AUTO.replace(pivot=0.123456789)).pivot == 0.123456789
    median = measure_shot(Shot(path), AUTO.replace(pivot="median")).pivot
    assert median == pytest.approx(screenmatch.measure_pivot(small(), pivot="median"), rel=1e-4)


def test_bad_and_transparent_pixels_are_left_out(tmp_path):
    colours = (small() / 255).astype(np.float32)
    pixels = np.dstack([colours, np.full(colours.shape[:2], 0.5, np.float32)])  # EXR premultiplies
    pixels[0], pixels[1, :, 0] = 0, np.nan
    samples = measure_shot(Shot(saved(tmp_path / "a.exr", pixels)), AUTO.replace(matte="none"))
    np.testing.assert_allclose(samples.before, colours[2:].reshape(-1, 3), atol=1e-3)


def test_one_pixel_and_no_correction(tmp_path):
    path = saved(tmp_path / "dot.png", np.full((1, 1, 3), 99, np.uint8))
    lut_set = LutSet.make(tmp_path, footage=path, strength=0, size=3)
    assert lut_set.manifest["footage"]["captured"] is None
    np.testing.assert_allclose(lut_set.apply("look", uniform(8)), uniform(8), atol=1e-5)
