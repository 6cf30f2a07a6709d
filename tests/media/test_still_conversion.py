"""Colour that is for none of our displays is converted, as LittleCMS and colour-science do it."""

import io
import struct

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms

from clips import load, save, small_photo
from screenmatch import ScreenmatchError, ScreenmatchWarning, compensate
from screenmatch.media.stills import read_still
from screenmatch.method.colorimetry import colour, eotf
from still_files import curve_tag, png_with, profile_with, xyz_tag

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")

PROPHOTO = np.array([(0.7977, 0.288, 0), (0.1352, 0.7119, 0), (0.0313, 0.0001, 0.8249)])
APPLE = np.array([(0.4755, 0.2552, 0.0185), (0.3397, 0.6726, 0.1134), (0.149, 0.0722, 0.693)])


def matrix_tags(colorants, curve):
    tags = {
        name + b"XYZ": xyz_tag(*xyz)
        for name, xyz in zip((b"r", b"g", b"b"), colorants, strict=True)
    }
    return tags | dict.fromkeys((b"rTRC", b"gTRC", b"bTRC"), curve)


def table_tag(colorants):
    corners = np.array(list(np.ndindex(2, 2, 2))) @ colorants * 32768
    identity = (np.eye(3) * 65536).astype(">i4").tobytes()
    words = [
        256,
        2,
        *np.tile(np.linspace(0, 1, 256) ** 1.8 * 65535, 3),
        *corners.flat,
        *[0, 65535] * 3,
    ]
    return b"mft2\0\0\0\0\3\3\2\0" + identity + np.rint(words).astype(">u2").tobytes()


GAMMA_18 = curve_tag(461)
PROFILES = {
    "prophoto": profile_with(b"RGB ", b"XYZ ", matrix_tags(PROPHOTO, GAMMA_18)),
    "sampled": profile_with(b"RGB ", b"XYZ ", matrix_tags(APPLE, curve_tag(0, 9000, 30000, 65535))),
    # Its matrix is a decoy, as in profiles that show which of the two a program uses.
    "tables": profile_with(
        b"RGB ", b"XYZ ", matrix_tags(APPLE[::-1], GAMMA_18) | {b"A2B0": table_tag(APPLE)}
    ),
    "grey": profile_with(b"GRAY", b"XYZ ", {b"kTRC": GAMMA_18}),
    "lightness": profile_with(b"GRAY", b"Lab ", {b"kTRC": curve_tag()}),
}


def littlecms(pixels, profile):
    return np.asarray(
        ImageCms.profileToProfile(
            Image.fromarray(pixels),
            io.BytesIO(profile),
            ImageCms.createProfile("sRGB"),
            ImageCms.Intent.RELATIVE_COLORIMETRIC,
            "RGB",
            flags=ImageCms.Flags.NOOPTIMIZE,
        )
    )


@pytest.mark.parametrize("name", PROFILES)
@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257)])
def test_a_profile_that_matches_no_display_is_converted(tmp_path, name, scale):
    pixels = small_photo() // 2 + 64  # which keeps ProPhoto's colours within Rec. 2020
    pixels = pixels[..., 1] if b"GRAY" in PROFILES[name] else pixels
    tifffile.imwrite(tmp_path / "a.tif", pixels * scale, iccprofile=PROFILES[name])
    with pytest.warns(ScreenmatchWarning, match="colour is converted to"):
        still = read_still(tmp_path / "a.tif")
    ours = compensate(still.pixels, display=still.display, out_display="srgb", strength=0)
    error = np.abs(ours * 255 - littlecms(pixels, PROFILES[name]))
    assert error.mean() < 0.5
    assert error.max() < 2.5


def test_sixteen_bits_survive_a_conversion(cli, tmp_path):
    ramp = np.tile(np.arange(30000, 30400, 4, dtype=np.uint16)[:, None], (4, 1, 3))
    tifffile.imwrite(tmp_path / "a.tif", ramp, iccprofile=PROFILES["prophoto"])
    assert "clipped" in cli("apply", tmp_path / "a.tif", tmp_path / "b.tif", "--strength", 0).err
    expected = (ramp / 65535) ** (461 / 256 / 2.4) * 65535
    assert np.abs(load(tmp_path / "b.tif")[0] - expected).max() < 8
    assert read_still(tmp_path / "b.tif").display_note.startswith("Display: rec2020, from its ICC")


@pytest.mark.parametrize("suffix", ["png", "tif", "jxl", "webp"])
def test_half_lightness_is_119_in_srgb(cli, tmp_path, suffix):
    source, output = tmp_path / "a.png", tmp_path / f"b.{suffix}"
    Image.new("L", (8, 8), 128).save(source, icc_profile=PROFILES["lightness"])
    assert cli("apply", source, output, "--strength", 0, "--out-display", "srgb").status == 0
    assert np.all(read_still(output).pixels == 119)
    assert read_still(output).display.name == "srgb"


def test_premultiplied_colour_is_converted_as_it_is_seen(tmp_path):
    pixels = np.tile(np.array([[20000] * 3 + [65535], [4000] * 3 + [13107]], np.uint16), (4, 1, 1))
    tifffile.imwrite(
        tmp_path / "a.tif", pixels, extrasamples=["assocalpha"], iccprofile=PROFILES["prophoto"]
    )
    opaque, faint = read_still(tmp_path / "a.tif").pixels[0]
    assert faint == pytest.approx(opaque / 5, abs=1e-5)


def test_a_profile_for_something_else_is_ignored_and_a_damaged_one_is_named(tmp_path):
    Image.fromarray(small_photo()).save(tmp_path / "a.jpg", icc_profile=PROFILES["grey"])
    with pytest.warns(ScreenmatchWarning, match="is for GRAY and not for this picture"):
        assert read_still(tmp_path / "a.jpg").assumed
    Image.fromarray(small_photo()).save(tmp_path / "a.jpg", icc_profile=PROFILES["tables"][:300])
    with pytest.raises(ScreenmatchError, match=r"ICC profile.*is damaged.*--display"):
        read_still(tmp_path / "a.jpg")


@pytest.mark.parametrize(
    ("chunks", "space", "decode", "name"),
    [
        ({"gAMA": struct.pack(">I", 55556)}, "sRGB", lambda code: code**1.8, "srgb"),
        ({"cICP": b"\x09\x0d\0\1"}, "ITU-R BT.2020", colour.models.eotf_sRGB, "rec2020"),
        ({"cICP": b"\x05\x05\0\1"}, "ITU-R BT.470 - 625", lambda code: code**2.8, "display-p3"),
        (
            {"cICP": b"\1\x10\0\1"},
            "sRGB",
            lambda c: colour.models.eotf_ST2084(c) / 100,
            "rec2100-pq",
        ),
    ],
)
def test_stated_numbers_that_match_no_display(tmp_path, chunks, space, decode, name):
    still = read_still(png_with(tmp_path / "a.png", small_photo(), **chunks))
    assert still.display.name == name
    light = colour.RGB_to_RGB(
        decode(small_photo() / 255), space, still.display.primaries, "Bradford"
    )
    assert eotf(still.pixels.astype(float), still.display) == pytest.approx(
        light, rel=0.002, abs=5e-4
    )


def test_an_exr_of_xyz_is_the_picture_that_it_was_made_from(tmp_path):
    light = small_photo() / 64 - 0.1
    xyz = colour.RGB_to_XYZ(light, "ITU-R BT.709").astype(np.float32)
    tags = {"chromaticities": ("float[8]", (1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3))}
    assert read_still(save(tmp_path / "a.exr", xyz, tags)).pixels == pytest.approx(light, abs=1e-3)
