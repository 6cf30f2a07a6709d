"""The plugin against the float64 reference. Builds for other platforms are held to this."""

import numpy as np
import pytest

from ofx_plugin.frames import DEPTHS, picture
from pictures import delta_e, mosaic
from screenmatch import DISPLAYS, compensate
from screenmatch.method.arrays import from_float, to_float
from screenmatch.spec.displays import row_of


def assert_accurate(found, source, **options):
    expected = compensate(to_float(source), engine="reference", **options)
    error = delta_e(found, from_float(expected, found.dtype), options.get("display", "rec709"))
    assert error.mean() <= 0.05
    assert np.percentile(error, 99.9) <= (0.5 if found.dtype != np.uint8 else 1.5), "one code"


@pytest.mark.parametrize("channels", [3, 4])
def test_every_format(host, channels):
    for dtype in DEPTHS:
        source = picture(dtype, channels)
        assert_accurate(host.apply(source), source)


def test_every_display(host):
    source = picture()[:, :101]
    for name in DISPLAYS:
        host.set(display=row_of(DISPLAYS[name]).label)
        assert_accurate(host.apply(source), source, display=name)


def test_the_papers_procedure(host):
    host.set(model="Paper", pivotMode="Median", protect=False)
    assert_accurate(host.apply(picture()), picture(), model="paper", pivot="median", protect=False)


def test_a_frame_tall_enough_to_be_filtered_on_a_reduced_grid(host):
    source = mosaic(1601, 131)
    assert_accurate(host.apply(source), source)
