"""The node between the LUTs of a set."""

import re

import numpy as np
import pytest

from lut_sets import ROOT, LutSet
from ofx_plugin.frames import assert_same, picture
from ofx_plugin.ofx_host import FAILED, status_of
from pictures import delta_e
from screenmatch import Compensator, compensate, spatial
from screenmatch.luts.accuracy import CUBE_MEAN, CUBE_P99

BETWEEN = "Between a set's LUTs"
SHIPPED = LutSet(ROOT / "luts" / "cinema_to_mobile_rec709")


def follow_the_text(host, luts):
    """Set the controls that a set's text names, as a user would: by their labels."""
    names = {own["OfxPropLabel"][0]: n for n, own in host.describe().items() if "value" in own}
    [text] = luts.folder.glob("*.txt")
    chain = text.read_text(encoding="utf-8").partition("Set the plugin to:")[2]
    controls = dict(re.findall(r"(?m)^    (\w[\w ()]*): +(.*)", chain))
    assert controls["Stage"] == BETWEEN
    host.set(**{names[label]: value for label, value in controls.items()})


def chain(host, luts, source):
    return luts.apply("decode", host.apply(luts.apply("encode", source)))


def assert_within_the_sets_limits(found, expected, display="rec709"):
    error = delta_e(found, expected, display)
    assert error.mean() <= CUBE_MEAN
    assert np.percentile(error, 99) <= CUBE_P99


def with_lamps(source):
    source[20:23, 20:200:9] = source[100:103, 20:200:9] = (1, 0.8, 0.5)
    return source


def test_the_chain_that_a_sets_text_describes_is_the_whole_method(host):
    source = with_lamps(picture(name="astronaut"))
    follow_the_text(host, SHIPPED)
    found = chain(host, SHIPPED, source)
    assert_within_the_sets_limits(found, compensate(source))
    lamps = np.s_[21, 20:200:9]
    assert delta_e(found[lamps], source[lamps]).max() < 1
    host.set(stage="Spatial only")
    assert delta_e(chain(host, SHIPPED, source)[lamps], source[lamps]).max() > 2


def test_a_set_with_other_settings(host, tmp_path):
    options = {"display": "p3-d65", "target": 12, "model": "fitted", "pivot": 0.2, "tone": 0.5}
    luts = LutSet.make(tmp_path / "set", **options)
    follow_the_text(host, luts)
    source = with_lamps(picture())
    assert_within_the_sets_limits(
        chain(host, luts, source), compensate(source, **options), "p3-d65"
    )


@pytest.mark.parametrize("display", ["Rec.709", "Rec.2100 PQ", "Rec.2100 HLG"])
def test_between_exact_stages_with_bars_a_dark_edge_and_a_mask(host, display):
    source = with_lamps(picture()) * 0.54  # just under the peak in PQ
    source[:10] = source[-10:] = 0.08
    source = np.pad(source, [(20, 20), (0, 0), (0, 0)], constant_values=0.01)
    mask = np.broadcast_to(np.float32(np.arange(226) > 50), source.shape[:2])
    stages = Compensator(display=display, peak=150)
    host.set(stage=BETWEEN, display=display, peak=150, protect=False, workingSpace="ACEScg")
    host.connect("Mask", mask[..., None])
    found = stages.decode(host.apply(stages.encode(source)))
    expected = compensate(source, display=display, peak=150, matte="auto", mask=mask)
    np.testing.assert_allclose(found, expected, rtol=0, atol=2e-3)


def test_a_pivot_that_would_be_measured_is_refused(host):
    host.prepare(picture())
    assert "Set Pivot to Fixed" in host.change(stage=BETWEEN, model="Fitted")
    assert status_of(host.render()) == FAILED


def test_from_host_cannot_give_it_a_working_space(host):
    host.give("Source", ImageClipPropColourspace="ACEScct")
    assert "choose the Display in the set's text" in host.change(stage=BETWEEN, display="From host")


def test_spatial_only_is_the_bare_filter(host):
    source = picture(name="coffee")
    response = SHIPPED.apply("encode", source)
    host.set(stage="Spatial only")
    assert_same(host.apply(response), spatial(response))
    assert_within_the_sets_limits(chain(host, SHIPPED, source), compensate(source, protect=False))
