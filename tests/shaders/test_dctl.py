"""What the DCTL makes of pictures, as C++. benchmarks/dctl.py tries whole frames."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dctl_host import Dctl, needs_compiler, scattered
from lut_sets import scene_behind
from pictures import delta_e, mosaic
from players import assert_matches
from screenmatch import DISPLAYS, SCREENS, ScreenmatchError, Settings, compensate, load_model
from screenmatch.method import colorimetry, scene
from screenmatch.method.models import Kernel
from screenmatch.shaders.dctl import dctl_obstacle, dctl_text
from screenmatch.spec.working_spaces import WORKING_SPACES

pytestmark = [needs_compiler, pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")]

ACUITY = load_model("acuity")


@cache
def built(**options):
    return Dctl(dctl_text(Settings.create(**options)))


def reference(picture, **options):
    return compensate(picture, engine="reference", **options)


def on_flat_areas(dctl, colours, **options):
    """Return what the DCTL and the reference make of frames that are each of one colour."""
    frames = np.asarray(colours, np.float32)[:, None, None]
    return (
        np.array([dctl(frame)[0, 0] for frame in frames]),
        np.array([reference(frame, **options)[0, 0] for frame in frames]),
    )


@pytest.mark.parametrize("rows", [720, 1080, 2160])
def test_photographs_match_the_reference_from_299_positions(rows):
    picture = mosaic(rows, 300)[:, 120:]
    places = scattered(picture.shape, 10_000)
    result = built()(picture, places)
    assert_matches(result, reference(picture)[places])
    assert delta_e(result, picture[places]).mean() > 0.8
    assert built().most_positions <= 300


@pytest.mark.parametrize(
    ("size", "controls"),
    [
        ((270, 480), {}),
        ((480, 270), {"strength": 2}),
        ((360, 640), {"matte": 2.39}),
        ((360, 640), {"matte": 4 / 3, "strength": 1.5, "lightness": 0.3, "colour": 1.2, "tone": 0}),
        ((301, 200), {"matte": 2, "strength": 2, "colour": 2}),  # a step that is held
    ],
    ids=str,
)
def test_the_controls_and_the_frames_shape_act_as_in_the_reference(size, controls):
    picture, screens = mosaic(*size), {"source": "laptop", "target": "phone"}
    places = scattered(size, 3000)
    result = built(**screens)(picture, places, **controls)
    wanted = reference(picture, **screens, **controls)[places]
    assert_matches(result, wanted)
    assert delta_e(result, wanted).mean() < 0.1 * delta_e(picture[places], wanted).mean()


def test_as_a_lut_it_has_the_values_that_it_was_made_with():
    options = {"strength": -0.5, "lightness": 2.5, "colour": 0.5, "tone": 0.0, "matte": 3.2}
    picture, dctl = mosaic(60, 96), built(**options)
    assert (dctl(picture) == built()(picture, **options)).all()
    for _, _, _, default, low, high, _ in dctl.controls:
        assert float(low) <= float(default) <= float(high)


@given(st.integers(1, 24), st.integers(1, 24), st.sampled_from([0, 0.1, 0.75, 1, 1.85, 2, 2.39]))
def test_any_frame_keeps_its_bars_and_is_read_only_inside_them(height, width, matte):
    picture = np.random.default_rng(0).uniform(0.2, 0.8, (height, width, 3)).astype(np.float32)
    bars = (reference(picture, matte=matte or "none") == picture).all(axis=-1)
    result = built()(picture, matte=matte)
    assert ((result == picture).all(axis=-1) == bars).all()
    assert (built()(np.where(bars[..., None], 1, picture), matte=matte) == result)[~bars].all()


def test_it_reads_inside_a_frame_that_is_far_narrower_than_its_reach():
    picture = mosaic(4000, 2)
    assert np.isfinite(built()(picture, scattered(picture.shape, 50))).all()


def test_a_flat_area_gets_just_the_change_of_tone_whatever_the_filters_strength():
    flat = np.full((720, 40, 3), (0.6, 0.3, 0.2), np.float32)
    places = scattered(flat.shape, 50)
    result = built()(flat, places, lightness=2, colour=2)
    assert (result == built()(flat, places, lightness=0, colour=0)).all()
    np.testing.assert_allclose(result, reference(flat)[places], atol=1e-6)


def test_no_strength_and_white_pixels_come_back_bit_for_bit():
    picture = mosaic(30, 40) * 1.6 - 0.1
    assert (built()(picture, strength=0) == picture).all()
    white = picture.max(axis=-1) >= 1
    assert white.any()
    assert (built()(picture) == picture)[white].all()


def test_a_bad_pixel_comes_back_and_is_black_to_its_neighbours():
    picture = mosaic(200, 12)
    black = picture.copy()
    black[90, 5] = black[99, 6] = 0
    picture[90, 5, 1], picture[99, 6, 0] = np.nan, np.inf
    good = np.isfinite(picture).all(axis=-1, keepdims=True)
    np.testing.assert_array_equal(built()(picture), np.where(good, built()(black), picture))


@pytest.mark.parametrize(
    "options",
    [
        *({"display": name} for name in ("srgb", "rec2100-hlg", "linear", "dcdm")),
        {"display": "rec2100-pq", "peak": 180},
        {"display": "p3-d65", "protect": False},
    ],
    ids=str,
)
def test_each_kind_of_display_matches_the_reference(options):
    display, dctl = DISPLAYS[options["display"]], built(**options)
    picture = colorimetry.from_code(mosaic(720, 200)[:, 160:] * 0.7, display)
    places = scattered(picture.shape, 2000)
    assert_matches(dctl(picture, places), reference(picture, **options)[places], display)
    colours = [(0, 0, 0), (0.01, 0.02, 0.01), (0.5, 0.4, 0.3), (0.5, -0.05, 0.2), (1.2, 0.5, 0.1)]
    np.testing.assert_allclose(*on_flat_areas(dctl, colours, **options), atol=5e-5)


def test_another_local_model_matches_the_reference():
    rectified = Kernel((-0.4,), (0.04,), c1=0.1, d2=1.2, rectify=True)
    model = replace(ACUITY, update="linear", n_source=0.8, n_target=0.75, achromatic=rectified)
    options = {"model": model, "source": "tv", "target": "cinema", "pivot": 0.2}
    picture = mosaic(720, 200)[:, 140:]
    places = scattered(picture.shape, 3000)
    assert_matches(built(**options)(picture, places), reference(picture, **options)[places])


@pytest.mark.parametrize("name", ["aces2065-1", "acescct", "acescc", "arri-logc4"])
def test_a_scene_matches_the_reference_and_keeps_its_extremes(name):
    space, dctl = WORKING_SPACES[name], built(working_space=name)
    picture = scene_behind(mosaic(720, 200)[:, 160:] * 0.98, space)
    places = scattered(picture.shape, 2000)
    results = dctl(picture, places), reference(picture, working_space=name)[places]
    assert_matches(*(scene.to_view(each, space) for each in results), "rec2020")

    light = np.array([[20_000, 900, 0.1], [300, 200, 100], [8, 6, 4], [0.3, 0.1, 0], [0, 0, 0]])
    light = np.vstack([light, [[0.2, 0.1, -0.01], [-0.01, -0.002, -0.003]]])
    values = space.curve.encode(light) if space.curve else light
    result, wanted = on_flat_areas(dctl, values, working_space=name)
    decode = space.curve.decode if space.curve else np.asarray
    # In single precision the view's light is coarse next to 1. This is half of a half float's step.
    slack = 1e-7 + 4e-4 * np.abs(light).max(axis=1, keepdims=True)
    assert (np.abs(decode(result) - decode(wanted)) <= slack).all()
    np.testing.assert_allclose(result[[0, -1]], values[[0, -1]], rtol=1e-5, atol=1e-6)


@given(st.sampled_from(list(SCREENS)), st.sampled_from(list(SCREENS)))
def test_any_two_named_screens_have_a_dctl(source, target):
    assert dctl_obstacle(Settings.create(source=source, target=target)) is None


@pytest.mark.parametrize(
    "kernel",
    [Kernel((0.3, 0.3), (0.03, 3.0)), Kernel((1.0, -1.9, 1.5), (0.03, 0.05, 0.1), rectify=True)],
)
def test_a_gain_that_the_positions_cannot_follow_is_refused(kernel):
    with pytest.raises(ScreenmatchError, match="299 positions are too few"):
        dctl_text(Settings.create(model=replace(ACUITY, achromatic=kernel)))
