"""A mask gives each pixel a share of its change."""

import numpy as np
import pytest

from pictures import mosaic
from screenmatch import compensate
from screenmatch.method.arrays import from_float, to_float

HEIGHT, WIDTH = 540, 261  # tall enough for the pyramid, and wider than a tile


def ramp():
    return np.tile(np.linspace(-0.5, 1.5, WIDTH).clip(0, 1), (HEIGHT, 1))


@pytest.mark.parametrize("model", ["acuity", "fitted"])
@pytest.mark.parametrize(
    ("dtype", "options"),
    [
        (np.uint8, {}),
        (np.uint16, {"display": "linear"}),
        (np.float16, {"out_display": "linear"}),
        (np.float32, {"premultiplied": True}),
    ],
)
def test_the_result_is_the_input_plus_the_mask_times_the_change(each_isa, model, dtype, options):
    image = np.pad(mosaic(HEIGHT, WIDTH), [(0, 0), (0, 0), (0, 1)], constant_values=0.9)
    image[5, ::7, 0], image[6, ::7, 1], image[7, ::7, 2] = np.nan, np.inf, -0.0
    mask = from_float(ramp(), dtype)
    options = options | {"model": model}
    for _ in each_isa():
        none, full = compensate(image, strength=0, **options), compensate(image, **options)
        for invert in (False, True):
            share = to_float(mask)[..., None]
            share = 1 - share if invert else share
            result = compensate(image, mask=mask, invert_mask=invert, **options)
            for level, exact in [(0, none), (1, full)]:
                where = share[..., 0] == level
                assert result[where].tobytes() == exact[where].tobytes()
            mixed = none[8:] + share[8:] * (full[8:] - none[8:])
            np.testing.assert_allclose(result[8:], mixed, rtol=0, atol=1e-6)


def test_a_mask_is_clamped_and_its_nans_are_0(each_isa):
    image, mask = mosaic(HEIGHT, WIDTH), ramp().astype(np.float32)
    wild = np.where(mask == 1, 7, np.where(mask == 0, -1, mask))
    wild[::2, :20] = np.nan
    for _ in each_isa():
        assert np.array_equal(compensate(image, mask=wild), compensate(image, mask=mask))


def test_a_mask_stays_in_place_inside_a_matte(check):
    mask = np.random.default_rng(0).random((200, 200)) > 0.5
    for matte in (2.39, 0.5):
        check(mosaic(200, 200), mask=mask, matte=matte)


def test_a_channel_of_the_picture_can_mask_it_in_place():
    image = mosaic(HEIGHT, WIDTH)
    expected = compensate(image, mask=image[..., 1].copy())
    assert np.array_equal(compensate(image, mask=image[..., 1], out=image), expected)
