"""The fade towards white, in the whole method and between a set's LUTs."""

import numpy as np
import pytest

from pictures import delta_e, mosaic
from screenmatch import DISPLAYS, Compensator, Settings, compensate
from screenmatch.method import colorimetry

both_paths = pytest.mark.parametrize("model", ["acuity", "fitted"])


def lamps(colours):
    """Return lights of 3 pixels on a dark ground, and where their middles are."""
    image = np.full((540, 12, 3), 0.1, np.float32)
    rows = 5 + 10 * np.arange(len(colours))
    for step in (-1, 0, 1):
        image[rows + step, 4:7] = colours[:, None]
    return image, (rows, 5)


@both_paths
@pytest.mark.parametrize("display", DISPLAYS)
def test_a_pixel_at_white_or_above_comes_back_bit_for_bit(each_isa, model, display):
    settings = Settings.create(display=display)
    light = np.random.default_rng(0).random((50, 3)) ** 3
    light /= light.max(axis=1, keepdims=True)
    light[0] = 1
    light[30:] *= np.linspace(1, 2, 20)[:, None]
    light *= settings.white_level * colorimetry.white_light(settings.display)
    code = colorimetry.eotf_inverse(light, settings.display)
    image, middles = lamps(colorimetry.from_code(code, settings.display))
    for _ in each_isa():
        result = compensate(image, display=display, model=model)
        assert np.array_equal(result[middles], image[middles])
        assert not np.array_equal(result, image)


@both_paths
@pytest.mark.parametrize("display", ["rec709", "srgb", "dcdm", "rec2100-pq", "rec2100-hlg"])
def test_lamps_below_white(check, model, display):
    image, _ = lamps(np.random.default_rng(1).random((50, 3)))
    check(image, display=display, model=model)


@both_paths
@pytest.mark.parametrize("display", ["rec709", "linear", "dcdm", "rec2100-pq", "rec2100-hlg"])
@pytest.mark.parametrize("more", [{}, {"protect": False, "matte": 0.1}], ids=str)
def test_between_makes_the_stages_into_the_whole(each_isa, model, display, more):
    image = 0.75 * mosaic(540, 48)
    options = {"model": model, "display": display, "pivot": 0.3, "framing": "height"} | more
    reference = Compensator(engine="reference", **options)
    expected, response = reference(image), reference.encode(image)
    for _ in each_isa():
        error = delta_e(
            reference.decode(Compensator(**options).between(response)), expected, display
        )
        assert error.mean() <= 0.05
        assert np.percentile(error, 99.9) <= 0.5
