"""How a still's display is read and written. Expected codes are the standards', not our rows'."""

import io
import pickle
import struct
from dataclasses import replace

import numpy as np
import OpenEXR
import OpenImageIO as oiio
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageCms

from clips import load, save, small_photo
from screenmatch import DISPLAYS, ScreenmatchError, ScreenmatchWarning, compensate
from screenmatch.media.colour_tags import icc
from screenmatch.media.colour_tags.cicp import NotDisplayReferredError, code_points, display_codes
from screenmatch.media.stills import read_still, write_picture, write_still
from still_files import chunks_of, exif_with, png_with, rewritten

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")

AP0 = (0.7347, 0.2653, 0, 1, 0.0001, -0.077, 0.32168, 0.33767)
AP1 = (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767)
BT709 = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)
P3 = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329)
BT2020 = (0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329)
ADOBE = (0.64, 0.33, 0.21, 0.71, 0.15, 0.06, 0.3127, 0.329)
XYZ = (1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3)
# The Color Interop Forum's ID, chromaticities, H.273's primaries and transfer, and ST 268's
# transfer and colorimetric.
STANDARDS = {
    "rec709": ("g24_rec709_display", BT709, (1, 1), (6, 6)),
    "gamma22": ("g22_rec709_display", BT709, (1, 4), (0, 0)),
    "srgb": ("srgb_rec709_display", BT709, (1, 13), (22, 6)),
    "display-p3": ("srgb_p3d65_display", P3, (12, 13), (22, 15)),
    "p3-d65": ("g26_p3d65_display", P3, (12, 17), (21, 15)),
    "p3-dci": ("screenmatch:g26_p3dci_display", (*P3[:6], 0.314, 0.351), (11, 17), (21, 16)),
    "rec2020": ("screenmatch:g24_rec2020_display", BT2020, (9, 14), (14, 14)),
    "rec2100-pq": ("pq_rec2020_display", BT2020, (9, 16), (17, 14)),
    "p3-d65-pq": ("pq_p3d65_display", P3, (12, 16), (17, 15)),
    "rec2100-hlg": ("hlg_rec2020_display", BT2020, (9, 18), (19, 14)),
    "linear": ("lin_rec709_display", BT709, (1, 8), (0, 0)),
    "adobe-rgb": ("g22_adobergb_display", ADOBE, None, (0, 0)),
    "dcdm": ("g26_xyzd65_display", XYZ, (10, 17), (0, 0)),
}
SUFFIXES = ["exr", "dpx", "tif", "png", "jpg", "webp", "jxl"]
CORNER = small_photo()[:8, :8]


def cicp(*codes):
    return {"CICP": ("int[4]", (*codes, 0, 1))}


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_every_display_is_read_as_it_was_written(tmp_path, suffix):
    path = tmp_path / f"picture.{suffix}"
    for display in DISPLAYS.values():
        write_picture(path, CORNER, display, overwrite=True)
        still = read_still(path)
        assert (still.display, still.assumed) == (display, False)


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
    ("name", "tags", "space"),
    [
        ("log.dpx", {"dpx:Transfer": "Logarithmic"}, None),
        ("density.dpx", {"dpx:Transfer": "Printing density"}, "adx10"),
        ("acescg.exr", {"colorInteropID": "lin_ap1_scene"}, "lin_ap1_scene"),
        ("render.exr", {"colorInteropID": "lin_rec709_scene"}, "lin_rec709_scene"),
        ("camera.exr", {"colorInteropID": "ocio:logc4_awg4_scene"}, "ocio:logc4_awg4_scene"),
        ("aces.exr", {"chromaticities": ("float[8]", AP0)}, "lin_ap0_scene"),
        ("ap1.exr", {"chromaticities": ("float[8]", AP1)}, "lin_ap1_scene"),
        ("wide.exr", {"chromaticities": ("float[8]", BT2020)}, "lin_rec2020_scene"),
        ("log.png", cicp(1, 9), None),
        ("probe.hdr", {}, "lin_rec709_scene"),
    ],
)
def test_log_and_scene_linear_are_refused_unless_read_raw(tmp_path, name, tags, space):
    source = save(tmp_path / name, CORNER, tags)
    with pytest.raises(NotDisplayReferredError, match=r"display-referred.*--display") as caught:
        read_still(source)
    refusal = pickle.loads(pickle.dumps(caught.value))
    assert (refusal.colour_space, refusal.scene, str(refusal)) == (space, True, str(caught.value))
    assert read_still(source, "Rec.709").display_note == "Display: rec709, as given."
    with pytest.warns(ScreenmatchWarning, match="--display linear takes it for display light"):
        read_still(source, "linear")
    raw = read_still(source, raw=True)
    assert raw.colour_space == space
    assert np.array_equal(raw.pixels, load(source)[0])


@pytest.mark.parametrize(
    ("name", "tags"),
    [("a.dpx", {"dpx:Transfer": "Logarithmic"}), ("a.exr", {"colorInteropID": "lin_ap1_scene"})],
)
def test_what_is_rendered_or_overruled_loses_its_old_tag(tmp_path, name, tags):
    source, output = save(tmp_path / name, CORNER, tags), tmp_path / f"out-{name}"
    rendered = np.full((8, 8, 3), 0.25, np.float32)
    write_still(output, replace(read_still(source, raw=True), pixels=rendered))
    assert read_still(output).display.name == "rec709"
    assert np.allclose(load(output, 0, "float")[0], 0.25, atol=0.002)
    write_still(output, read_still(source, "p3-d65"), overwrite=True)
    assert read_still(output).display.name == "p3-d65"


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("displays", [("p3-d65", "srgb"), ("p3-d65-pq", "rec2100-hlg")], ids=str)
def test_a_new_display_leaves_no_old_tag(cli, tmp_path, suffix, displays):
    source, output = tmp_path / f"in.{suffix}", tmp_path / f"out.{suffix}"
    write_picture(source, CORNER, displays[0])
    assert cli("apply", source, output, "--out-display", displays[1]).status == 0
    assert read_still(output).display.name == displays[1]


@pytest.mark.parametrize("name", STANDARDS)
def test_the_codes_written_are_the_standards(tmp_path, name):
    interop_id, chromaticities, codes, dpx = STANDARDS[name]
    for suffix in ("exr", "dpx", "png"):
        write_picture(tmp_path / f"a.{suffix}", CORNER, name)
    header = OpenEXR.File(str(tmp_path / "a.exr")).header()
    assert header["colorInteropID"] == interop_id
    assert header["chromaticities"] == pytest.approx(chromaticities)
    assert tuple((tmp_path / "a.dpx").read_bytes()[801:803]) == dpx
    assert (b"screenmatch:" in (tmp_path / "a.dpx").read_bytes()) == (dpx == (0, 0))
    assert display_codes(DISPLAYS[name]) == codes
    if codes:
        tagged = png_with(tmp_path / "b.png", CORNER, cICP=bytes((*codes, 0, 1)))
        assert read_still(tagged).display.name == name
    if codes and (codes[1] in (16, 18) or name == "dcdm"):
        assert chunks_of(tmp_path / "a.png")[b"cICP"] == bytes((*codes, 0, 1))


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_custom_display_is_never_tagged_as_the_one_that_it_came_from(tmp_path, suffix):
    path, grey = tmp_path / f"a.{suffix}", np.full((8, 8, 3), 128, np.uint8)
    write_picture(path, grey, replace(DISPLAYS["rec709"], gamma=2.2))
    assert read_still(path).display.name == "gamma22"
    write_picture(path, grey, replace(DISPLAYS["rec709"], gamma=1.8), overwrite=True)
    if suffix in ("exr", "dpx"):  # which have no way to say it
        with pytest.raises(NotDisplayReferredError):
            read_still(path)
    else:
        still = read_still(path)
        assert still.display.name == "srgb"
        assert np.allclose(still.pixels * 255, 146.4, atol=0.1)  # (128/255)^1.8, in sRGB


def test_code_points_go_by_a_displays_values():
    assert code_points(replace(DISPLAYS["p3-d65"], gamma=2.2)) == (12, 4)
    for display in (DISPLAYS["adobe-rgb"], replace(DISPLAYS["rec709"], gamma=2.35)):
        with pytest.raises(ScreenmatchError, match="no tag"):
            code_points(display)


def gama(gamma):
    return struct.pack(">I", round(100000 / gamma))


def chrm(points):
    return struct.pack(">8I", *(round(100000 * each) for each in (*points[6:], *points[:6])))


@pytest.mark.parametrize(
    ("chunks", "name", "assumed"),
    [
        ({}, "srgb", True),
        ({"gAMA": gama(1)}, "linear", False),
        ({"gAMA": gama(2.2)}, "gamma22", False),
        ({"gAMA": gama(2.4)}, "rec709", False),
        ({"gAMA": gama(2.2), "sRGB": b"\0"}, "srgb", False),
        ({"gAMA": gama(2.2), "cHRM": chrm(ADOBE)}, "adobe-rgb", False),
        ({"gAMA": gama(2.6), "cHRM": chrm(P3)}, "p3-d65", False),
        ({"cHRM": chrm(P3)}, "display-p3", True),
        ({"cHRM": chrm([0.3] * 8)}, "srgb", True),
        ({"cICP": b"\2\x10\0\1"}, "rec2100-pq", True),
        ({"cICP": b"\2\x12\0\1", "sRGB": b"\0"}, "rec2100-hlg", True),
        ({"cICP": b"\x0c\2\0\1"}, "display-p3", True),
        ({"cICP": b"\2\2\0\1", "gAMA": gama(2.4)}, "rec709", False),
    ],
)
def test_a_pngs_chunks_decide_and_are_kept(tmp_path, chunks, name, assumed):
    still = read_still(source := png_with(tmp_path / "a.png", CORNER, **chunks))
    assert (still.display.name, still.assumed) == (name, assumed)
    write_still(tmp_path / "b.png", still)
    assert chunks_of(tmp_path / "b.png") == chunks_of(source)


def test_a_power_curve_is_also_written_as_gama_and_chrm(tmp_path):
    write_picture(tmp_path / "a.png", CORNER, "p3-d65")
    chunks = chunks_of(tmp_path / "a.png")
    assert (chunks[b"gAMA"], chunks[b"cHRM"]) == ((38462).to_bytes(4), chrm(P3))


@pytest.mark.parametrize(
    ("codes", "name", "assumed"),
    [
        ((17, 14), "rec2100-pq", False),
        ((19, 14), "rec2100-hlg", False),
        ((15, 14), "rec2020", False),
        ((5, 5), "rec709", False),
        ((17, 255), "rec2100-pq", True),
        ((255, 14), "rec2020", True),
        ((2, 2), "rec709", True),
    ],
)
@pytest.mark.parametrize("bits", [10, 12])
def test_a_dpxs_codes_decide_and_are_kept(tmp_path, codes, name, assumed, bits):
    source = save(tmp_path / "a.dpx", CORNER * np.uint16(257), {"oiio:BitsPerSample": bits})
    still = read_still(rewritten(source, 801, bytes(codes)))
    assert (still.display.name, still.assumed) == (name, assumed)
    write_still(tmp_path / "b.dpx", still)
    assert tuple((tmp_path / "b.dpx").read_bytes()[801:803]) == codes


def test_the_released_label_in_a_dpx_is_read_and_gives_way_to_codes(cli, tmp_path):
    tags = {"dpx:Transfer": "User defined", "ImageDescription": "screenmatch:rec2100-pq"}
    source, output = save(tmp_path / "a.dpx", CORNER, tags), tmp_path / "b.dpx"
    assert "rec2100-pq" in cli("apply", source, output, "--out-display", "hlg").err
    assert output.read_bytes()[801:803] == bytes((19, 14))
    assert b"screenmatch:rec" not in output.read_bytes()


@pytest.mark.parametrize("suffix", ["jpg", "png", "webp"])
@pytest.mark.parametrize("mark", [(0xFFFF, "R03"), (2, "THM")])
def test_a_cameras_mark_for_adobe_rgb(tmp_path, suffix, mark):
    source, output = tmp_path / f"a.{suffix}", tmp_path / "b.jpg"
    Image.fromarray(CORNER).save(source, exif=exif_with(*mark))
    still = read_still(source)
    assert still.display_note == "Display: adobe-rgb, from its Exif tag."
    write_still(output, replace(still, display=DISPLAYS["srgb"]))
    exif = Image.open(output).getexif()
    assert (exif.get_ifd(0x8769)[0xA001], exif.get_ifd(0xA005)[1]) == (1, "R98")


@pytest.mark.parametrize("suffix", ["j2k", "jp2"])
def test_a_cinemas_jpeg_2000_frame_is_dcdm(tmp_path, suffix):
    Image.fromarray(small_photo()).save(source := tmp_path / f"a.{suffix}")
    assert read_still(source).display.name == "srgb"
    profile = source.read_bytes().index(b"\xff\x4f\xff\x51") + 6
    assert read_still(rewritten(source, profile, b"\0\3")).display.name == "dcdm"


def test_a_tiffs_own_chromaticities(tmp_path):
    ratios = [n for each in P3 for n in (round(each * 10000), 10000)]
    fields = [(319, 5, 6, ratios[:12], True), (318, 5, 2, ratios[12:], True)]
    tifffile.imwrite(tmp_path / "a.tif", CORNER, extratags=fields)
    assert read_still(tmp_path / "a.tif").display.name == "display-p3"


@pytest.mark.parametrize("suffix", ["dpx", "png"])
@pytest.mark.parametrize("to", ["dpx", "png", "tif"])
@pytest.mark.parametrize("display", ["rec709", "p3-d65"])
def test_tags_and_samples_agree_on_range(tmp_path, suffix, to, display):
    codes = np.tile(np.array([16, 235], np.uint16)[:, None] << 8, (4, 2, 3))
    tags = {"dpx:LowData": 16 << 8, "dpx:HighData": 235 << 8, "CICP": ("int[4]", (1, 1, 0, 0))}
    still, output = read_still(save(tmp_path / f"a.{suffix}", codes, tags)), tmp_path / f"b.{to}"
    write_still(output, replace(still, display=DISPLAYS[display]))
    samples, spec = load(output)
    stated = (spec.getattribute("dpx:LowData"), spec.getattribute("dpx:HighData"))
    if (spec.getattribute("CICP") or (0, 0, 0, 1))[3] == 0 or stated == (4096, 60160):
        assert np.array_equal(samples, codes)
    else:
        assert (samples.min(), samples.max()) == (0, 65535)


@pytest.mark.parametrize(
    "name", ["rec709", "gamma22", "display-p3", "p3-d65", "p3-dci", "rec2020", "adobe-rgb", "dcdm"]
)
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
    source = save(tmp_path / "a.jxl", CORNER, cicp(*codes))
    profile = bytes(oiio.ImageInput.open(str(source)).spec().getattribute("ICCProfile"))
    assert icc.profile_display(profile.replace(b"cicp", b"none")).name == name


@given(st.integers(0, 600), st.binary(max_size=8), st.integers(0, 700))
def test_a_damaged_profile_raises_nothing(at, junk, length):
    whole = icc.make_profile(DISPLAYS["display-p3"])
    profile = (whole[:at] + junk + whole[at + len(junk) :])[:length]
    assert icc.profile_display(profile) in (None, *DISPLAYS.values())
    assert len(icc.profile_name(profile)) <= 80
