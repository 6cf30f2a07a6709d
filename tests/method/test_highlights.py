"""The fade towards white: lights keep their colour, and whites their level."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from screenmatch import DISPLAYS, compensate
from screenmatch.method import colorimetry
from screenmatch.method.arrays import to_float
from screenmatch.research.picture_checks import lamp_changes
from strategies import options, pictures

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*extrapolation"),
    pytest.mark.parametrize("engine", ["fast", "reference"]),
]


def test_small_lamps_keep_their_hue_and_saturation(engine):
    turns, saturations = lamp_changes(engine=engine)
    assert turns.max() <= 8
    assert saturations.min() >= 0.999
    assert lamp_changes(protect=False)[0].max() > 20


@given(pictures(channels=[3]), options(protect=True), st.sampled_from([150, 1000]))
def test_a_pixel_at_white_or_above_comes_back_bit_for_bit(engine, image, given, peak):
    display = DISPLAYS[given["display"]]
    white = (min(2.03, peak / 100) if display.transfer == "pq" else 2.03) if display.hdr else 1
    code = colorimetry.to_code(to_float(image), display)
    light = colorimetry.eotf(code, display) / colorimetry.white_light(display)
    bright = light.max(axis=-1) >= white
    result = compensate(image, engine=engine, peak=peak, **given)
    assert result[bright].tobytes() == image[bright].tobytes()


@pytest.mark.parametrize("display", ["rec2100-pq", "rec2100-hlg"])
def test_no_lamp_is_lifted_past_reference_white(engine, display):
    nits = np.array([50, 100, 180, 203, 600])
    light = np.full((270, 200, 3), 0.005)
    for index, level in enumerate(nits):
        light[134:137, 40 * index + 20 : 40 * index + 23] = level / 100
    codes = colorimetry.eotf_inverse(light, DISPLAYS[display])
    result = colorimetry.eotf(compensate(codes, display=display, engine=engine), DISPLAYS[display])
    shown = 100 * result[135, 21::40, 1]
    assert (nits[:3] < shown[:3]).all()
    assert shown[:3].max() < 203
    assert shown[3:] == pytest.approx(nits[3:], rel=1e-5)


@pytest.mark.parametrize("display", ["rec709", "rec2100-pq", "rec2100-hlg"])
def test_a_grey_ramp_keeps_its_slope(engine, display):
    ramp = np.linspace(0, 1, 960)[None, :, None] * np.ones((540, 1, 3))
    row = compensate(ramp, display=display, engine=engine)[270, :, 1]
    assert np.diff(row).min() * 959 > 0.7
