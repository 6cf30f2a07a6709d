import numpy as np
import pytest

from pictures import EYE_MODEL, STARTING_MODEL
from screenmatch import compensate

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
