"""Working spaces, and the colourspaces that a host names."""

import numpy as np
import PyOpenColorIO as ocio
import pytest

from lut_sets import through
from ofx_plugin.frames import assert_same, picture
from ofx_plugin.ofx_host import FAILED, status_of
from screenmatch import compensate
from screenmatch.method.scene import to_view
from screenmatch.spec.displays import DISPLAYS, row_of
from screenmatch.spec.working_spaces import WORKING_SPACES

# OpenFX takes its names from this config.
CONFIG = ocio.Config.CreateFromBuiltinConfig("studio-config-v2.1.0_aces-v1.3_ocio-v2.3")
OUR_DISPLAYS = {
    "Rec.1886 Rec.709 - Display": "rec709",
    "Gamma 2.4 Rec.709 - Texture": "rec709",
    "Camera Rec.709": "rec709",
    "Gamma 2.2 Rec.709 - Texture": "gamma22",
    "sRGB - Display": "srgb",
    "sRGB - Texture": "srgb",
    "Display P3 - Display": "display-p3",
    "sRGB Encoded P3-D65 - Texture": "display-p3",
    "P3-D65 - Display": "p3-d65",
    "P3-DCI - Display": "p3-dci",
    "Rec.1886 Rec.2020 - Display": "rec2020",
    "Rec.2100-PQ - Display": "rec2100-pq",
    "ST2084-P3-D65 - Display": "p3-d65-pq",
    "Rec.2100-HLG - Display": "rec2100-hlg",
}
OUR_SPACES = {
    "ACEScg": "acescg",
    "ACES2065-1": "aces2065-1",
    "ACEScct": "acescct",
    "ACEScc": "acescc",
    "DaVinci Intermediate WideGamut": "davinci-intermediate",
    "ARRI LogC3 (EI800)": "arri-logc3",
    "ARRI LogC4": "arri-logc4",
    "Linear Rec.709 (sRGB)": "linear-rec709",
    "Linear Rec.2020": "linear-rec2020",
}


def scene(space, linear=None):
    """Return a photograph, or other linear Rec. 709, in one of the config's spaces."""
    linear = picture() ** 2.4 * 2 if linear is None else linear
    return through(CONFIG.getProcessor("lin_rec709", space), linear)


def assert_same_scene(found, expected, space):
    """The tolerance is for a display's codes, and scene-linear values magnify their rounding."""
    assert_same(*(np.float32(to_view(each, WORKING_SPACES[space])) for each in (found, expected)))


def names_of(space):
    roles = [role for role, name in CONFIG.getRoles() if name == space]
    return [space, *CONFIG.getColorSpace(space).getAliases(), *roles]


@pytest.mark.parametrize(("theirs", "ours"), OUR_SPACES.items())
def test_each_working_space_with_its_own_black_in_the_bars(host, theirs, ours):
    source = scene(theirs, np.pad(picture() ** 2.4 * 2, [(20, 20), (0, 0), (0, 0)]))
    label = WORKING_SPACES[ours].label
    host.set(display="Rec.2100 PQ", protect=False)  # neither counts
    assert f", {label}, " in host.change(workingSpace=label)
    found = host.apply(source)
    assert_same_scene(found, compensate(source, working_space=ours, matte="auto"), ours)
    assert np.array_equal(found[:20], source[:20])
    assert np.abs(found - source).max() > 0.005


def test_the_menu_has_every_working_space(host):
    labels = [WORKING_SPACES[name].label for name in OUR_SPACES.values()]
    assert host.options("workingSpace") == ["None", *labels]
    assert len(labels) == len(WORKING_SPACES)


def test_huge_and_negative_values_survive_with_a_mask_too(host):
    source = scene("ACEScg")
    source[70, 100], source[80, 100, 2] = 20_000, -0.5
    mask = np.broadcast_to(np.linspace(0, 1, 226, dtype=np.float32), (150, 226))
    host.set(workingSpace="ACEScg")
    host.connect("Mask", mask[..., None])
    found = host.apply(source)
    assert_same_scene(found, compensate(source, working_space="acescg", mask=mask), "acescg")
    assert found[70, 100] == pytest.approx([20_000] * 3, rel=1e-5)
    assert found[80, 100, 2] == pytest.approx(-0.5, abs=0.05)


def test_the_button_measures_the_pivot_through_the_view(host):
    source = scene("ACEScct")
    host.set(workingSpace="ACEScct")
    host.prepare(scene("ACEScct", np.zeros((9, 9, 3))))
    host.touch("measurePivot")
    assert "the picture is black" in host.status()
    host.prepare(source)
    host.touch("measurePivot")
    assert_same(host.result(), compensate(source, working_space="acescct", pivot="mean"))


def test_from_host_knows_every_name_alias_and_role_of_the_native_config(host):
    source = picture()[:30, :40]
    host.give("Source", ImageClipPropColourspace="ACEScct")
    assert_same(host.apply(source), compensate(source))
    host.set(display="From host")
    for key, spaces in (("display", OUR_DISPLAYS), ("working_space", OUR_SPACES)):
        for theirs, ours in spaces.items():
            expected = compensate(source, **{key: ours})
            for name in names_of(theirs):
                host.give("Source", ImageClipPropColourspace=name)
                assert_same(host.result(), expected)
    assert not host.messages


def test_from_host_with_an_interop_id_a_vague_name_or_a_chosen_working_space(host):
    source = picture()[:30, :40]
    host.set(display="From host")
    host.give("Source", ImageClipPropColourspace="g22_adobergb_display")
    assert_same(host.apply(source), compensate(source, display="adobe-rgb"))
    host.touch("Source")
    assert row_of(DISPLAYS["adobe-rgb"]).label in host.status()
    host.give("Source", ImageClipPropColourspace="ofx_display_sdr")
    assert_same(host.result(), compensate(source))
    assert "Rec.709 is assumed" in host.messages[-1][2]
    host.give("Source", ImageClipPropColourspace="ofx_scene_log")
    host.set(workingSpace="ACEScct")
    assert_same(host.result(), compensate(source, working_space="acescct"))


def test_the_status_tells_when_the_host_names_a_working_space_that_is_not_chosen(host):
    host.give("Source", ImageClipPropColourspace="lin_ap1")
    assert "The host says that the clip is ACEScg" in host.change(display="sRGB")
    assert "The host says" not in host.change(workingSpace="ACEScg")
    assert "The host says" not in host.change(workingSpace="None", display="From host")


def test_from_host_refuses_the_configs_other_spaces(host):
    names = ["ofx_scene_log", "ofx_scene_linear", "ofx_display_hdr"]
    for space in CONFIG.getColorSpaces(ocio.SEARCH_REFERENCE_SPACE_ALL, ocio.COLORSPACE_ALL):
        if space.getName() not in OUR_DISPLAYS | OUR_SPACES:
            names += names_of(space.getName())
    assert len(names) > 80
    host.prepare(picture()[:2, :2])
    host.set(display="From host")
    for name in names:
        host.give("Source", ImageClipPropColourspace=name)
        assert status_of(host.render()) == FAILED
        assert f"{name}, which is no display or working space" in host.messages[-1][2]
