"""Looks with a show LUT baked in, and looks for video levels."""

import numpy as np
import PyOpenColorIO as ocio
import pytest

import screenmatch
from lut_sets import ROOT, LutSet, grey_ramp, through, through_ffmpeg, through_file, uniform
from pictures import delta_e
from screenmatch import ScreenmatchWarning
from screenmatch.luts import write_look
from screenmatch.media.stills import write_picture
from show_luts import saved, scene, show_lut

LOOK = ROOT / "luts" / "cinema_to_mobile_rec709" / "cinema_to_mobile_rec709_look.cube"
ACUITY = {"model": "acuity", "display": "rec709"}


def legal(values):
    return np.float32((64 + 876 * values) / 1023)


def full(values):
    return (1023 * values - 64) / 876


@pytest.mark.parametrize("size", [17, 32])
def test_a_baked_set_equals_the_two_in_a_row(size, tmp_path):
    show, log = saved(tmp_path / "show.cube", show_lut(size)), scene("ACEScct")
    lut_set = LutSet.make(tmp_path, lut=show, **ACUITY)
    shown = through_file(show, log)
    [look] = lut_set.paths("look")
    for baked in (through_file(look, log), through_ffmpeg(look, log)):
        assert delta_e(baked, through_file(LOOK, shown)).mean() <= 0.15
    assert delta_e(baked, shown).mean() > 0.3
    wanted = screenmatch.compensate(shown, **ACUITY)
    for suffix, limit in (("", 0.1), ("_clf", 0.01)):
        assert delta_e(lut_set.chain(suffix, log, **ACUITY), wanted).mean() <= limit
    assert lut_set.manifest["cautions"] == []
    assert 0 < lut_set.manifest["show_lut"]["errors"]["greys"]["mean"] <= 0.15
    config = ocio.Config.CreateFromFile(str(*lut_set.paths("config")))
    config.validate()
    view = config.getProcessor(ocio.DisplayViewTransform("show_lut_input", "rec709", "Look"))
    np.testing.assert_allclose(through(view, log), baked, atol=1e-5)


def test_a_finer_show_lut_gets_a_finer_look_unless_the_size_is_given(tmp_path):
    show, log = saved(tmp_path / "show.cube", show_lut(41)), scene("ACEScct")
    with pytest.warns(ScreenmatchWarning, match="has 41 points a side"):
        look = write_look(tmp_path / "fine.cube", lut=show, **ACUITY)
    in_a_row = through_file(LOOK, through_file(show, log))
    assert delta_e(through_ffmpeg(look, log), in_a_row).mean() <= 0.15
    with pytest.warns(ScreenmatchWarning, match=r"dE00 \d\.\d\d on average from the show LUT"):
        write_look(tmp_path / "coarse.cube", lut=show, size=9, **ACUITY)


def test_operations_that_clf_lacks_are_tabulated_and_a_wider_domain_is_mentioned(tmp_path):
    steps = [
        ocio.MatrixTransform(np.diag([0.5, 0.5, 0.5, 1]).ravel().tolist()),
        ocio.ExposureContrastTransform(ocio.EXPOSURE_CONTRAST_VIDEO, exposure=0.5),
    ]
    text = ocio.GroupTransform(steps).write("Color Transform Format", ocio.Config.CreateRaw())
    show = saved(tmp_path / "show.ctf", text)
    lut_set = LutSet.make(tmp_path, lut=show, size=9, **ACUITY)
    wanted = screenmatch.encode(through_file(show, uniform(16)), **ACUITY)
    np.testing.assert_allclose(lut_set.apply("encode_clf", uniform(16)), wanted, atol=1e-4)
    assert any("beyond 0 to 1" in each for each in lut_set.manifest["cautions"])


def test_log_footage_is_measured_through_the_show_lut(tmp_path):
    show, log = saved(tmp_path / "show.cube", show_lut()), scene("ACEScct")
    write_picture(tmp_path / "log.tif", log, "rec709")
    lut_set = LutSet.make(tmp_path, lut=show, footage=tmp_path / "log.tif", **ACUITY)
    shown = through_file(show, log)
    whole = screenmatch.compensate(shown, **ACUITY)
    left = delta_e(lut_set.apply("look", log), whole).mean() / delta_e(shown, whole).mean()
    assert lut_set.manifest["footage"]["captured"] == pytest.approx(1 - left, abs=0.03)
    assert left < 0.9


@pytest.mark.parametrize("size", [20, 33])
def test_a_legal_look_is_the_look_between_black_and_white(size, tmp_path):
    lut_set = LutSet.make(tmp_path, levels="legal", size=size, **ACUITY)
    [look] = lut_set.paths("look")
    assert "video levels" in look.read_text()[:400]
    result = full(through_ffmpeg(look, legal(uniform(64))))
    assert delta_e(result, through_file(LOOK, uniform(64))).mean() < 0.05
    ends = through_file(look, legal(grey_ramp(2)))
    np.testing.assert_allclose(ends * 1023, [[[64] * 3, [940] * 3]], atol=0.01)
    # What lies below black and above white is kept apart, for line-up signals.
    [greys] = through_file(look, grey_ramp(256))
    assert (np.diff(greys[:-8], axis=0) > 0).all()
    assert np.ptp(greys, axis=1).max() < 1e-5
    config = ocio.Config.CreateFromFile(str(*lut_set.paths("config")))
    view = config.getProcessor(ocio.DisplayViewTransform("rec709", "rec709", "Look"))
    np.testing.assert_allclose(through(view, uniform(64)), result, atol=1e-4)


@pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")
def test_a_legal_look_takes_a_show_lut(tmp_path):
    show, log = saved(tmp_path / "show.cube", show_lut(33)), scene("ACEScct")
    look = write_look(tmp_path / "look.cube", lut=show, levels="legal", **ACUITY)
    in_a_row = through_file(LOOK, through_file(show, log))
    assert delta_e(full(through_file(look, legal(log))), in_a_row).mean() <= 0.15
