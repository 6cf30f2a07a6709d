"""The engine against the reference, on every instruction set that this processor has."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest

from pictures import PHOTOGRAPHS, delta_e, mosaic, photograph
from screenmatch import DISPLAYS, Compensator, compensate, measure_pivot
from screenmatch.method.arrays import from_float, full_scale, to_float
from strategies import random_model

UHD_PHOTOGRAPH = Path("/usr/share/backgrounds/Dragonfly_by_Bolly.jpg")
PAPER = {"model": "paper", "pivot": "median", "protect": False}
# One model for the pyramid, and one for the transform.
both_paths = pytest.mark.parametrize("model", ["acuity", "fitted"])


@pytest.mark.parametrize(
    "options", [{"model": "acuity"}, {"model": "fitted"}, PAPER], ids=lambda each: each["model"]
)
@pytest.mark.parametrize("name", [*PHOTOGRAPHS, "hubble_deep_field"])
def test_photographs(check, name, options):
    check(photograph(name)[:, :450], **options)


@pytest.mark.parametrize("display", DISPLAYS)
@both_paths
def test_displays(check, model, display):
    check(photograph("chelsea")[:, 100:250], model=model, display=display)
    check(mosaic(701, 49), model=model, display=display, protect=False, peak=4000)


@pytest.mark.parametrize(
    ("display", "out_display"),
    [
        ("p3-dci", "rec709"),
        ("rec709", "display-p3"),
        ("linear", "srgb"),
        ("rec2020", "linear"),
        ("dcdm", "adobe-rgb"),
        ("p3-d65", "dcdm"),
        ("rec2100-pq", "rec2100-hlg"),
        ("rec2100-hlg", "p3-d65-pq"),
    ],
)
@pytest.mark.parametrize("strength", [0, 1])
def test_output_displays(check, display, out_display, strength):
    image = photograph("coffee")[::4, ::4]
    check(image, display=display, out_display=out_display, strength=strength, matte=2.39)


@pytest.mark.parametrize(
    "shape",
    [(1, 1), (1, 2), (3, 1), (2, 5), (17, 31), (1, 997), (1201, 3), (541, 481), (1079, 261)],
)
@both_paths
def test_odd_sizes(check, model, shape):
    check(mosaic(*shape), model=model)


def test_uhd(check):
    if UHD_PHOTOGRAPH.exists():
        check(oiio.ImageBuf(str(UHD_PHOTOGRAPH)).get_pixels(oiio.FLOAT)[:2160, :3840])
    else:
        check(mosaic(2160, 3840))


@pytest.mark.parametrize("pixel_aspect", [0.5, 2])
@both_paths
def test_pixel_aspect(check, model, pixel_aspect):
    check(mosaic(720, 201), model=model, pixel_aspect=pixel_aspect)


@pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")
@pytest.mark.parametrize("strength", [-3, 3])
@both_paths
def test_the_largest_steps(check, model, strength):
    check(mosaic(1080, 120), model=model, strength=strength)


@pytest.mark.parametrize("seed", range(16))
def test_users_models(check, seed):
    model = random_model(np.random.default_rng(seed))
    check(mosaic(1203, 187), model=model, protect=seed % 2 == 0)


def random_format_2_model(rng):
    """Return a model with three kernels of either kind, and perhaps a pivot."""
    first, second = random_model(rng), random_model(rng)
    kind = str(rng.choice(["eye", "eye", "step"]))
    pivot = rng.choice([None, rng.uniform(0.03, 1)])
    return replace(first, kernels=kind, blue_yellow=second.chromatic, pivot=pivot)


@pytest.mark.parametrize("seed", range(12))
def test_users_format_2_models(check, seed):
    rng = np.random.default_rng(seed)
    trims = dict(zip(["lightness", "colour", "tone"], rng.uniform(0, 1, 3), strict=True))
    check(mosaic(1203, 87), model=random_format_2_model(rng), protect=seed % 2 == 0, **trims)


@pytest.mark.parametrize("gamma", [0.5, 1, 1.8, 2.2, 3.5, 8])
@both_paths
def test_a_display_of_the_users_own(check, model, gamma):
    display = replace(DISPLAYS["rec709"], name="mine", gamma=gamma, primaries="ProPhoto RGB")
    check(mosaic(701, 47), model=model, display=display)


@both_paths
def test_noise(check, model):
    check(np.random.default_rng(0).random((1620, 80, 3), np.float32), model=model)


def test_a_frame_whose_sampled_rows_mislead(check):
    image = np.full((1200, 160, 3), 0.05, np.float32)
    image[:, :, 0] = 0
    image[301:303] = photograph("coffee")[200:202, :160]
    check(image, model="fitted")
    image[:301] = image[303:] = 0
    check(image, model="fitted")


@pytest.mark.parametrize("pivot", ["mean", "median"])
def test_pivots(each_isa, pivot):
    halves = np.concatenate([np.full((4, 4, 3), 0.2), np.full((4, 4, 3), 0.9)])
    for image in (photograph("hubble_deep_field"), halves, np.zeros((3, 3, 3))):
        expected = measure_pivot(image, pivot=pivot, engine="reference")
        for _ in each_isa():
            assert measure_pivot(image, pivot=pivot) == pytest.approx(expected, rel=3e-4)


@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize(
    ("dtype", "step"), [(np.uint8, 1 / 255), (np.uint16, 1 / 65535), (np.float16, 2**-11)]
)
def test_each_type_is_the_float_result_rounded(each_isa, dtype, step, channels):
    image = from_float(np.random.default_rng(1).random((401, 149, channels)), dtype)
    for _ in each_isa():
        exact = compensate(image.astype(np.float32) * np.float32(1 / full_scale(dtype)))
        assert np.abs(to_float(compensate(image)) - exact).max() <= step / 2 + 1e-6


def test_every_half_float_is_read_and_written_as_numpy_does(each_isa):
    halves = np.arange(2**16, dtype=np.uint16).view(np.float16)
    image = np.stack([halves, np.roll(halves, 9000), halves[::-1], halves], axis=1).reshape(
        256, 256, 4
    )
    for _ in each_isa():
        expected = compensate(image.astype(np.float32), protect=False).astype(np.float16)
        np.testing.assert_array_equal(compensate(image, protect=False), expected)


@pytest.mark.parametrize("model", ["acuity", "fitted", "paper"])
@pytest.mark.parametrize("display", ["rec709", "rec2100-pq", "linear"])
def test_each_stage_alone(each_isa, display, model):
    image = np.random.default_rng(2).uniform(0, 0.7, (40, 70, 3)) ** 2
    options = {"display": display, "model": model, "pivot": 0.2}
    fast, reference = Compensator(**options), Compensator(engine="reference", **options)
    response = reference.encode(image)
    for _ in each_isa():
        np.testing.assert_allclose(fast.encode(image), response, rtol=0, atol=2e-3)
        np.testing.assert_allclose(
            fast.spatial(response), reference.spatial(response), rtol=0, atol=1e-4
        )
        assert delta_e(fast.decode(response), reference.decode(response), display).max() <= 0.05
