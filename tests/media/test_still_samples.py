"""However a file codes its samples, they are read right: values, alpha, turn and shape."""

import shutil
import struct
import subprocess

import colour
import numpy as np
import OpenEXR
import pytest
import tifffile
from PIL import Image

from clips import load, save
from screenmatch import DISPLAYS, ScreenmatchError, ScreenmatchWarning
from screenmatch.media.colour_tags.icc import make_profile
from screenmatch.media.picture import upright_view
from screenmatch.media.stills import read_still
from screenmatch.method.arrays import to_float
from still_files import (
    box,
    encoded,
    exif_with,
    luminance_chroma_exr,
    rewritten,
)
from still_trips import P3, PHOTO, RAMP, RGBA, copied, distance, exr, exr_channels

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")


@pytest.mark.parametrize("dtype", ["u1", "u2", "u4", "f4"])
def test_min_is_white(tmp_path, dtype):
    top = 1 if dtype == "f4" else np.iinfo(dtype).max
    stored = (np.dstack([PHOTO[..., 1], RAMP]) / 255 * top).astype(dtype)
    tifffile.imwrite(tmp_path / "a.tif", stored, photometric="miniswhite", extrasamples=[2])
    output = copied(tmp_path / "a.tif")
    with tifffile.TiffFile(output) as file:
        assert file.pages[0].photometric == tifffile.PHOTOMETRIC.MINISBLACK
    assert np.array_equal(load(output)[0], np.dstack([top - stored[..., 0], stored[..., 1]]))


def test_padding_is_not_alpha(tmp_path):
    padded = np.dstack([PHOTO, np.zeros_like(RAMP)])
    tifffile.imwrite(tmp_path / "a.tif", padded, photometric="rgb", extrasamples=[0])
    Image.fromarray(padded).save(tmp_path / "a.bmp")  # whose fourth byte has no meaning
    Image.fromarray(padded).save(tmp_path / "a.tga")
    rewritten(tmp_path / "a.tga", 17, b"\0")  # no bits of alpha
    for name in ("a.tif", "a.bmp", "a.tga"):
        assert np.array_equal(Image.open(copied(tmp_path / name, ".png")), PHOTO)
    Image.fromarray(RGBA).save(tmp_path / "a.tga")
    assert np.array_equal(read_still(rewritten(tmp_path / "a.tga", 17, b"\0")).pixels, RGBA)


@pytest.mark.parametrize("suffix", [".webp", ".png", ".tif", ".jxl"])
def test_colour_under_alpha_0_is_kept(tmp_path, suffix):
    pixels = np.dstack([PHOTO, RAMP // 128 * 255])
    Image.fromarray(pixels).save(tmp_path / "a.webp", lossless=True, exact=True)
    assert np.array_equal(load(copied(tmp_path / "a.webp", suffix))[0], pixels)


def test_32_bit_identifiers_are_copied_exactly(cli, tmp_path):
    ids = np.random.default_rng(1).integers(0, 2**32, RAMP.shape, np.uint32)
    planes = {c: (PHOTO[..., at] / 255).astype(np.float16) for at, c in enumerate("RGB")}
    parts = [
        OpenEXR.Part({"owner": "Øst"}, planes | {"id": ids}, "rgba"),
        OpenEXR.Part({}, {"id": ~ids}, "b"),
    ]
    OpenEXR.File(parts).write(str(source := tmp_path / "a.exr"))
    assert cli("apply", source, output := tmp_path / "b.exr").status == 0
    assert np.array_equal(exr_channels(output)["id"], ids)
    assert np.array_equal(exr_channels(output, 1)["id"], ~ids)
    assert exr_channels(output)["R"].dtype == np.float16
    assert load(output)[1].getattribute("Copyright") == "Øst"


def test_a_luminance_chroma_exr(tmp_path):
    luminance = 0.2126 * 0.5 + 0.7152 * 0.25 + 0.0722 * 0.125
    source = luminance_chroma_exr(tmp_path / "a.exr", luminance, red=0.5, blue=0.125)
    after = exr_channels(copied(source))
    assert [after[c].mean() for c in "RGB"] == pytest.approx([0.5, 0.25, 0.125], abs=0.002)
    with pytest.raises(ScreenmatchError, match="luminance-chroma"):
        read_still(exr(source, dict.fromkeys(("Y", "RY", "BY"), np.ones((8, 8), "f2"))))


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "bmp"])
@pytest.mark.parametrize("to", [".exr", ".jpg", ".png", ".tif"])
def test_pixel_aspect_from_density(tmp_path, suffix, to):
    Image.fromarray(PHOTO).save(source := tmp_path / f"a.{suffix}", dpi=(300, 150))
    output = copied(source, to)
    if to == ".exr":
        assert load(output)[1].getattribute("PixelAspectRatio") == pytest.approx(0.5, abs=0.001)
    else:
        assert Image.open(output).info["dpi"] == pytest.approx((300, 150), abs=0.1)


def test_a_jpegs_bare_ratio_is_the_pixels_shape(tmp_path):
    Image.fromarray(PHOTO).save(source := tmp_path / "a.jpg")
    rewritten(source, 13, struct.pack(">B2H", 0, 2, 1))  # as FFmpeg writes a 2:1 pixel
    assert read_still(source).pixel_aspect == 2
    assert Image.open(copied(source)).info["jfif_density"] == (2, 1)


@pytest.mark.parametrize(
    "pixels", [RAMP[..., None], np.full((1, 1, 3), 99, np.uint8)], ids=["grey", "tiny"]
)
def test_grey_and_tiny_jpeg_xl(tmp_path, pixels):
    output = copied(save(tmp_path / "a.jxl", pixels))
    assert np.all(read_still(output).pixels == pixels)


def test_netpbms_floats_and_arbitrary_maps(cli, tmp_path):
    light = (PHOTO / 255).astype("<f4")
    (tmp_path / "a.pfm").write_bytes(b"PF\n90 60\n-1.0\n" + light[::-1].tobytes())
    head = b"P7\nWIDTH 90\nHEIGHT 60\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n"
    (tmp_path / "a.pam").write_bytes(head + RGBA.tobytes())
    for name, expected in (("a.pfm", light), ("a.pam", RGBA)):
        assert cli("apply", tmp_path / name, tmp_path / "b.tif", "--strength", 0, "-y").status == 0
        assert np.array_equal(load(tmp_path / "b.tif")[0], expected)


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("descriptor", [100, 101, 102, 103])
@pytest.mark.parametrize(
    ("colorimetric", "low", "red"),  # 75% red, from ITU-R BT.709 and BT.601
    [(6, -1, (51, 109, 212)), (7, 16, (65, 100, 212)), (0, 0, (57, 96, 224))],
)
def test_ycbcr_dpx_is_converted(tmp_path, bits, descriptor, colorimetric, low, red):
    y, cb, cr = red
    pair = {100: [cb, y, cr, y], 101: [cb, y, 90, cr, y, 90], 102: 2 * [cb, y, cr]}
    samples = np.array(pair.get(descriptor, 2 * [cb, y, cr, 90])) << (bits - 8)
    source = save(tmp_path / "a.dpx", np.zeros((6, 8, 3), np.uint8), {"oiio:Endian": "big"})
    head = source.read_bytes()
    body = np.tile(samples, 24).astype(f">u{bits // 8}").tobytes()
    source.write_bytes(head[: int.from_bytes(head[4:8])] + body)
    rewritten(source, 784, (low << (bits - 8) if low > 0 else low).to_bytes(4, signed=True))
    rewritten(source, 800, bytes([descriptor, 6, colorimetric, bits, 0, 0]))
    expected = [191, 0, 0, 90][: 3 + descriptor % 2]
    for path in (source, copied(source)):
        pixels = to_float(read_still(path).pixels)
        assert pixels.shape == (6, 8, len(expected))
        assert np.abs(255 * pixels - expected).max() < 2


@pytest.mark.parametrize("code", range(8))
def test_a_dpx_is_seen_the_same_way_up(tmp_path, code):
    source = save(tmp_path / "a.dpx", PHOTO * np.uint16(257), {"oiio:Endian": "big"})
    output = copied(rewritten(source, 768, code.to_bytes(2)))
    assert int.from_bytes(output.read_bytes()[768:770]) == (code if code < 4 else 0)
    assert np.array_equal(read_still(output).pixels, read_still(source).pixels)


def test_a_tiff_that_does_not_describe_its_alpha_has_it_straight(tmp_path):
    tifffile.imwrite(source := tmp_path / "a.tif", RGBA, photometric="rgb", byteorder="<")
    with tifffile.TiffFile(source) as file:
        entry = file.pages[0].tags["ExtraSamples"].offset
    rewritten(source, entry, (65000).to_bytes(2, "little"))
    for suffix in (".png", ".tif"):
        assert np.array_equal(Image.open(copied(source, suffix)), RGBA)


def test_a_tiff_with_a_palette_and_alpha_is_read(tmp_path):
    picture = Image.fromarray(PHOTO).quantize(50).convert("PA")
    picture.putalpha(Image.fromarray(RAMP))
    picture.save(source := tmp_path / "a.tif", icc_profile=P3)
    assert read_still(source).display.name == "display-p3"
    assert np.array_equal(Image.open(copied(source)), picture.convert("RGBA"))


def test_grey_bands_are_taken_for_rgb_with_a_note(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", PHOTO, photometric="minisblack", planarconfig="contig")
    with pytest.warns(ScreenmatchWarning, match="3 grey bands"):
        read_still(tmp_path / "a.tif")


def test_a_bitmap_whose_runs_end_each_row_is_read(tmp_path):
    runs = b"\2\0\2\1\0\0" + b"\4\1\0\0" + b"\0\1"  # the lower row comes first
    info = struct.pack("<I2i2H6I", 40, 4, 2, 1, 8, 1, len(runs), 0, 0, 2, 0)
    palette = bytes([0, 0, 200, 0, 50, 100, 0, 0])
    head = b"BM" + struct.pack("<3I", 62 + len(runs), 0, 62)
    (tmp_path / "a.bmp").write_bytes(head + info + palette + runs)
    red, teal = [200, 0, 0], [0, 100, 50]
    assert read_still(tmp_path / "a.bmp").pixels.tolist() == [4 * [teal], 2 * [red] + 2 * [teal]]


def test_grey_with_alpha_goes_from_jpeg_2000_through_jpeg_xl(tmp_path):
    pair = RGBA[..., [1, 3]]
    Image.fromarray(pair).save(tmp_path / "a.jp2")
    save(tmp_path / "a.png", pair, {"oiio:UnassociatedAlpha": 1})
    Image.fromarray(pair).save(tmp_path / "a.j2k")
    for source in (tmp_path / "a.jp2", tmp_path / "a.j2k", tmp_path / "a.png"):
        again = copied(copied(source, ".jxl").rename(tmp_path / "b.jxl"))
        assert np.array_equal(read_still(again).pixels, RGBA[..., [1, 1, 1, 3]])


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("mode", ["L", "RGB", "YCbCr", "RGBA"])
def test_a_jpeg_tiff_is_turned_once_and_keeps_the_colour_under_its_alpha(
    tmp_path, mode, orientation
):
    picture = Image.fromarray(RGBA).convert("RGBA" if mode == "RGBA" else "RGB").convert(mode)
    source, tags = tmp_path / "a.tif", {274: orientation}
    picture.save(source, compression="jpeg", quality=100, tiffinfo=tags)
    expected = upright_view(
        np.asarray(picture if mode == "RGBA" else picture.convert("RGB")), orientation
    )
    for path in (source, copied(source)):
        assert distance(read_still(path).pixels, expected) < 2


def test_a_jpeg_2000_is_turned_by_its_exif(tmp_path):
    turn = box(b"uuid", b"JpgTiffExif->JP2", exif_with(orientation=6))
    data = encoded(PHOTO, "JPEG2000")
    at = data.index(b"jp2c") - 4
    (tmp_path / "a.jp2").write_bytes(data[:at] + turn + data[at:])
    assert np.array_equal(read_still(tmp_path / "a.jp2").pixels, np.rot90(PHOTO, -1))


def test_signed_samples_are_noted(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", PHOTO.astype(np.int16) - 100, photometric="rgb")
    with pytest.warns(ScreenmatchWarning, match="signed"):
        read_still(tmp_path / "a.tif")


@pytest.mark.skipif(not shutil.which("cjxl"), reason="needs cjxl")
@pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")
@pytest.mark.parametrize(
    ("container", "rows", "repeat", "alpha"),
    [(0, 32, 16, 0), (1, 48, 16, 1), (0, 9, 201, 0), (1, 8, 2731, 0)],
)
def test_a_lossy_jpeg_xl_keeps_the_colours_of_a_wide_profile(
    tmp_path, container, rows, repeat, alpha
):
    patches = np.uint8([(20, 230, 30, 255), (9, 9, 9, 255), (230, 40, 50, 128)])[:, : 3 + alpha]
    adobe = DISPLAYS["adobe-rgb"]
    picture = Image.fromarray(np.tile(patches.repeat(repeat, 0), (rows, 1, 1)))
    picture.save(tmp_path / "a.png", icc_profile=make_profile(adobe))
    command = ["cjxl", "a.png", "a.jxl", "-d", "0.3", f"--container={container}"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    for still in map(read_still, (tmp_path / "a.jxl", copied(tmp_path / "a.jxl", ".jpg"))):
        assert still.display.name == "rec2020"
        found = to_float(still.pixels)[4, repeat // 2 :: repeat, :3]
        light = colour.RGB_to_RGB(
            (patches[:, :3] / 255) ** adobe.gamma, adobe.primaries, "ITU-R BT.2020"
        )
        assert 255 * found == pytest.approx(255 * light ** (1 / 2.4), abs=3)


@pytest.mark.parametrize("progressive", [False, True])
def test_a_jpeg_may_be_padded_but_not_cut_short(tmp_path, progressive):
    Image.fromarray(PHOTO).save(path := tmp_path / "a.jpg", progressive=progressive)
    data, whole = path.read_bytes(), read_still(path).pixels
    path.write_bytes(data[:-2] + bytes(range(1, 90)) + data[-2:])
    assert np.array_equal(read_still(path).pixels, whole)
    for damaged in (data[:-200], data[:-800] + data[-500:]):
        path.write_bytes(damaged)
        with pytest.raises(ScreenmatchError, match="ends early"):
            read_still(path)


@pytest.mark.parametrize("name", ["A", "mask.a"])
def test_an_exr_of_alpha_alone_is_grey_only_when_its_display_is_given(tmp_path, name):
    source = save(tmp_path / "a.exr", np.full((4, 6, 1), 0.25, np.float32), channelnames=(name,))
    assert np.array_equal(read_still(source, "rec709").pixels, np.full((4, 6, 3), 0.25))
    with pytest.raises(ScreenmatchError, match="no R, G and B"):
        read_still(source)
