import io
import struct

import numpy as np
import OpenImageIO as oiio
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageCms, PngImagePlugin

from clips import save, small_photo
from screenmatch import DISPLAYS, ScreenmatchError, compensate
from screenmatch.media.colour_tags import icc
from screenmatch.media.stills import read_still, write_picture

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")

AP0 = (0.7347, 0.2653, 0, 1, 0.0001, -0.077, 0.32168, 0.33767)


def cicp(*codes):
    return {"CICP": ("int[4]", (*codes, 0, 1))}


@pytest.mark.parametrize("suffix", ["exr", "dpx", "tif", "png", "jpg", "webp", "jxl"])
def test_every_display_is_read_as_it_was_written(tmp_path, suffix):
    path = tmp_path / f"picture.{suffix}"
    for display in DISPLAYS.values():
        write_picture(path, small_photo()[:8, :8], display, overwrite=True)
        assert read_still(path).display == display


@pytest.mark.parametrize(
    ("name", "dtype", "tags", "expected"),
    [
        ("a.png", "u1", {}, "srgb, the default for PNG"),
        ("a.jpg", "u1", {}, "srgb, the default for JPEG"),
        ("a.tif", "u1", {}, "srgb, the default"),
        ("a.tif", "u2", {}, "rec709, the default"),
        ("a.tif", "f4", {}, "linear, the default"),
        ("a.exr", "f2", {}, "linear, the default"),
        ("a.dpx", "u2", {}, "rec709, the default"),
        ("a.dpx", "u2", {"dpx:Transfer": "Linear"}, "rec709, the default"),
        ("a.dpx", "u2", {"dpx:Transfer": "ITU-R 709-4"}, "rec709, from its header"),
        ("a.png", "u2", cicp(9, 16), "rec2100-pq, from its CICP"),
        ("a.png", "u1", {"oiio:ColorSpace": "g22_rec709_scene"}, "gamma22, from its gamma"),
        ("a.exr", "f2", {"colorInteropID": "pq_p3d65_display"}, "p3-d65-pq, from"),
    ],
)
def test_the_display_is_decided_and_explained(tmp_path, name, dtype, tags, expected):
    source = save(tmp_path / name, np.zeros((4, 4, 3), dtype), tags)
    assert read_still(source).display_note.startswith(f"Display: {expected}")


@pytest.mark.parametrize(
    ("name", "tags"),
    [
        ("log.dpx", {"dpx:Transfer": "Logarithmic"}),
        ("density.dpx", {"dpx:Transfer": "Printing density"}),
        ("acescg.exr", {"colorInteropID": "lin_ap1_scene"}),
        ("render.exr", {"colorInteropID": "lin_rec709_scene"}),
        ("aces.exr", {"chromaticities": ("float[8]", AP0)}),
        ("log.png", cicp(1, 9)),
        ("probe.hdr", {}),
    ],
)
def test_log_and_scene_linear_need_the_users_word(tmp_path, name, tags):
    source = save(tmp_path / name, small_photo(), tags)
    with pytest.raises(ScreenmatchError, match=r"display-referred.*--display"):
        read_still(source)
    assert read_still(source, "Rec.709").display_note == "Display: rec709, as given."


@pytest.mark.parametrize("suffix", ["exr", "dpx", "tif", "png", "jpg", "webp", "jxl"])
@pytest.mark.parametrize("displays", [("p3-d65", "srgb"), ("p3-d65-pq", "rec2100-hlg")], ids=str)
def test_a_new_display_leaves_no_old_tag(cli, tmp_path, suffix, displays):
    source, output = tmp_path / f"in.{suffix}", tmp_path / f"out.{suffix}"
    write_picture(source, small_photo()[:8, :8], displays[0])
    assert cli("apply", source, output, "--out-display", displays[1]).status == 0
    assert read_still(output).display.name == displays[1]


@pytest.mark.parametrize(("gamma", "name"), [(1.0, "linear"), (2.2, "gamma22"), (2.4, "rec709")])
def test_a_pngs_gamma_chunk(tmp_path, gamma, name):
    chunks = PngImagePlugin.PngInfo()
    chunks.add(b"gAMA", struct.pack(">I", round(100000 / gamma)))
    Image.fromarray(small_photo()).save(tmp_path / "a.png", pnginfo=chunks)
    assert read_still(tmp_path / "a.png").display.name == name


@pytest.mark.parametrize("name", ["rec709", "gamma22", "display-p3", "p3-d65", "p3-dci", "rec2020"])
def test_littlecms_converts_our_profiles_as_colour_science_does(name):
    ours = io.BytesIO(icc.make_profile(DISPLAYS[name]))
    managed = ImageCms.profileToProfile(
        Image.fromarray(small_photo()),
        ImageCms.createProfile("sRGB"),
        ours,
        ImageCms.Intent.RELATIVE_COLORIMETRIC,
    )
    expected = compensate(small_photo(), display="srgb", out_display=name, strength=0)
    assert np.abs(np.asarray(managed) - expected.astype(int)).mean() < 0.6


@pytest.mark.parametrize(
    ("codes", "name"), [((1, 13), "srgb"), ((12, 13), "display-p3"), ((9, 1), "rec2020")]
)
def test_libjxls_profiles_are_recognised_by_their_numbers(tmp_path, codes, name):
    source = save(tmp_path / "a.jxl", small_photo()[:8, :8], cicp(*codes))
    profile = bytes(oiio.ImageInput.open(str(source)).spec().getattribute("ICCProfile"))
    assert icc.profile_display(profile.replace(b"cicp", b"none")).name == name


@given(st.integers(0, 600), st.binary(max_size=8), st.integers(0, 700))
def test_a_damaged_profile_raises_nothing(at, junk, length):
    whole = icc.make_profile(DISPLAYS["display-p3"])
    profile = (whole[:at] + junk + whole[at + len(junk) :])[:length]
    assert icc.profile_display(profile) in (None, *DISPLAYS.values())
    assert len(icc.profile_name(profile)) <= 80
