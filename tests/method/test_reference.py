import numpy as np
import pytest

from pictures import EYE_MODEL, STARTING_MODEL, delta_e, mosaic
from screenmatch import Compensator, ScreenmatchError, compensate

CHECK_VALUES = [
    ({"model": STARTING_MODEL}, (0.40061, 0.40206, 0.40257), (0.60936, 0.29688, 0.19361)),
    (
        {"model": STARTING_MODEL, "target": "tv", "strength": 0.5, "pivot": 0.1},
        (0.40134, 0.40023, 0.39986),
        (0.60243, 0.29878, 0.19783),
    ),
    (
        {"model": "paper", "pivot": "median", "protect": False},
        (0.39672, 0.40674, 0.41051),
        (0.63719, 0.28703, 0.17404),
    ),
]


@pytest.mark.parametrize(("engine", "tolerance"), [("reference", 2e-5), ("fast", 5e-5)])
@pytest.mark.parametrize(("options", "stripe", "edge"), CHECK_VALUES)
def test_check_values(options, stripe, edge, engine, tolerance):
    frame = np.tile([0.6, 0.3, 0.2], (360, 640, 1))
    frame[:, 316:324] = 0.4
    row = compensate(frame, engine=engine, **options)[180]
    np.testing.assert_allclose(row[[320, 0]], [stripe, edge], rtol=0, atol=tolerance)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (
            {},
            [(0.37097, 0.38725, 0.42389), (0.60859, 0.29497, 0.17945), (0.59723, 0.29295, 0.19216)],
        ),
        (
            {"target": "tv", "strength": 0.5, "pivot": 0.1},
            [(0.39049, 0.39678, 0.41211), (0.60797, 0.30043, 0.19203), (0.60180, 0.29909, 0.19839)],
        ),
        (
            {"source": "mobile", "target": "cinema", "protect": False},
            [(0.42468, 0.40961, 0.38452), (0.59472, 0.30610, 0.21620), (0.60263, 0.30695, 0.20779)],
        ),
    ],
)
def test_check_values_of_an_eye_model(options, expected):
    frame = np.tile([0.6, 0.3, 0.2], (360, 640, 1))
    frame[:, 316:324] = 0.4
    row = compensate(frame, engine="reference", model=EYE_MODEL, **options)[180]
    np.testing.assert_allclose(row[[320, 326, 0]], expected, rtol=0, atol=2e-5)


@pytest.mark.parametrize(("engine", "tolerance"), [("reference", 2e-5), ("fast", 5e-4)])
@pytest.mark.parametrize(
    ("options", "gain", "expected"),
    [
        (
            {},
            1,
            [(0.91302, 0.71740, 0.36942), (0.58826, 0.28648, 0.19772), (0.59723, 0.29295, 0.19216)],
        ),
        (
            {"display": "rec2100-pq"},
            0.6,
            [(0.55167, 0.42956, 0.21501), (0.35006, 0.16952, 0.12180), (0.35812, 0.17504, 0.11397)],
        ),
        (
            {"working_space": "linear-rec2020"},
            1,
            [(0.88374, 0.71172, 0.40903), (0.60641, 0.29415, 0.19182), (0.60525, 0.29680, 0.19563)],
        ),
    ],
)
def test_check_values_near_white(options, gain, expected, engine, tolerance):
    frame = np.tile([0.6, 0.3, 0.2], (360, 640, 1))
    frame[:, 316:324] = 0.9, 0.7, 0.4
    row = compensate(gain * frame, engine=engine, **options)[180]
    np.testing.assert_allclose(row[[320, 326, 0]], expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize("engine", ["fast", "reference"])
@pytest.mark.parametrize("display", ["rec709", "p3-d65-pq", "rec2100-hlg", "linear", "dcdm"])
def test_the_stage_between_makes_the_chain_the_whole_method(engine, display):
    picture = np.pad(0.75 * mosaic(40, 96), [(10, 10), (0, 0), (0, 0)])
    picture[53:56, 30:60:3] = 0.6  # text in a bar, which the two exponents must not change
    compensator = Compensator(display=display, engine=engine, matte=96 / 40)
    chain = compensator.decode(compensator.between(compensator.encode(picture)))
    assert delta_e(chain, compensator(picture), display).max() < 0.1


def test_the_stage_between_finds_the_bars_of_a_dark_picture():
    picture = np.pad(0.04 + 0.05 * mosaic(40, 96), [(10, 10), (0, 0), (0, 0)])
    compensator = Compensator(matte="auto")
    response = compensator.encode(picture)
    wanted = compensator.between(response, area=(0, 10, 96, 40))
    assert np.array_equal(compensator.between(response), wanted)


def test_the_stage_between_needs_a_number_for_the_pivot():
    with pytest.raises(ScreenmatchError, match="pivot as a number"):
        Compensator(model="fitted").between(np.zeros((2, 2, 3)))
