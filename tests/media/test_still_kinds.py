"""Each kind of file gives the right picture and the right samples, or is refused by name."""

import contextlib
import shutil
import struct
import subprocess

import numpy as np
import OpenEXR
import OpenImageIO as oiio
import pytest
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageOps

from clips import load, save, small_photo
from pictures import photograph
from screenmatch import DISPLAYS, ScreenmatchError, ScreenmatchWarning
from screenmatch.media.colour_tags.icc import make_profile
from screenmatch.media.picture import upright_view
from screenmatch.media.stills import read_still, write_picture, write_still
from screenmatch.media.stills.reader import is_picture
from screenmatch.method.arrays import to_float
from still_files import (
    XMP,
    box,
    encoded,
    exif_with,
    luminance_chroma_exr,
    psd,
    rewritten,
    segment,
    tiled_heic,
)

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")

PHOTO = small_photo()
RAMP = np.tile(np.linspace(0, 255, 90).astype(np.uint8), (60, 1))
RGBA = np.dstack([PHOTO, RAMP])
P3 = make_profile(DISPLAYS["display-p3"])


def copied(source, suffix=None, **options):
    output = source.with_name(f"out{suffix or source.suffix}")
    write_still(output, read_still(source, **options), overwrite=True)
    return output


def distance(first, second):
    assert first.shape == second.shape
    return np.abs(first.astype(float) - second).mean()


def exr(path, channels, **header):
    planes = {name: np.ascontiguousarray(plane) for name, plane in channels.items()}
    OpenEXR.File(header, planes).write(str(path))
    return path


def exr_channels(path, part=0):
    channels = OpenEXR.File(str(path), separate_channels=True).parts[part].channels
    return {name: channel.pixels for name, channel in channels.items()}


def test_a_tiled_heic_is_read_whole_with_its_profile_alpha_and_turn(tmp_path):
    pixels = photograph("chelsea", np.uint8)[:100, :90]
    alpha = np.resize(RAMP, (100, 90))
    turn = box(b"irot", b"\1")
    source = tiled_heic(tmp_path / "a.heic", pixels, box(b"colr", b"prof", P3), turn, alpha=alpha)
    still = read_still(source.rename(tmp_path / "nameless"))
    assert is_picture(tmp_path / "nameless")
    assert still.display.name == "display-p3"
    assert distance(still.pixels, np.rot90(np.dstack([pixels, alpha]))) < 1


def test_a_ten_bit_heic_keeps_its_depth_and_its_hdr_tag(tmp_path):
    tag = box(b"colr", b"nclx", struct.pack(">3HB", 9, 18, 6, 0))
    crop = box(b"clap", struct.pack(">8i", 40, 1, 30, 1, 5, 1, -3, 1))
    still = read_still(tiled_heic(tmp_path / "a.heic", PHOTO, tag, crop, form="yuv420p10le"))
    assert (still.display.name, still.bits) == ("rec2100-hlg", 10)
    luma = (0.299, 0.587, 0.114)  # since chroma is halved
    assert distance(still.pixels / 257 @ luma, PHOTO[12:42, 30:70] @ luma) < 0.5


@pytest.mark.parametrize(
    ("orientation", "options"),
    [
        (1, {"subsampling": "4:2:0"}),
        (2, {"range": "limited"}),
        (5, {"subsampling": "4:2:2"}),
        (6, {}),
    ],
)
def test_an_avif_is_what_libavif_shows(tmp_path, orientation, options):
    source, exif = tmp_path / "a.avif", exif_with(orientation=orientation)
    Image.fromarray(RGBA[:59, :89]).save(source, speed=10, exif=exif, xmp=XMP, **options)
    output = Image.open(copied(source, ".png"))
    expected = np.asarray(ImageOps.exif_transpose(Image.open(source)))
    assert (output.info["xmp"], output.getexif()[0x0110]) == (XMP, "a camera")
    assert distance(np.asarray(ImageOps.exif_transpose(output)), expected) < 0.5


def test_a_gain_map_jpeg_gives_its_base_and_says_what_is_lost(tmp_path):
    claim = b' xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" hdrgm:Version="1.0" '
    packet = XMP.replace(b" studio:shot", claim + b"studio:shot")
    gains = packet.replace(
        b" studio:shot", b' hdrgm:GainMapMax="2" hdrgm:HDRCapacityMax="2" studio:shot'
    )
    base = encoded(PHOTO, "JPEG", xmp=packet, quality=100, subsampling=0)
    (source := tmp_path / "a.jpg").write_bytes(base + encoded(RAMP, "JPEG", xmp=gains))
    assert load(source)[0].dtype == np.float16  # the trap
    with pytest.warns(ScreenmatchWarning, match="left out of the output: a gain map"):
        output = Image.open(copied(source))
    assert np.array_equal(read_still(source).pixels, Image.open(source))
    assert b"hdrgm:Version" not in output.info["xmp"]
    assert "© Øst Film" in output.info["xmp"].decode()


def test_a_second_picture_in_a_jpeg_is_noted(tmp_path):
    picture = Image.fromarray(PHOTO)
    picture.save(tmp_path / "a.jpg", "MPO", save_all=True, append_images=[picture])
    with pytest.warns(ScreenmatchWarning, match="a further picture"):
        copied(tmp_path / "a.jpg")


def layers(*names):
    return {
        f"{name}.{channel}".lstrip("."): np.full((4, 6), level / 8, np.float32)
        for level, name in enumerate(names)
        for channel in "RGB"
    }


@pytest.mark.parametrize(
    ("names", "layer", "chosen"),
    [
        (("ViewLayer.AO", "ViewLayer.Combined"), None, 1),
        (("A.Combined", "Composite.Combined"), None, 1),
        (("albedo", "beauty", "crypto00"), None, 1),
        (("CryptoObject00", "diffuse"), None, 1),
        (("beauty", ""), None, 1),
        (("ViewLayer.AO", "ViewLayer.Combined"), "ViewLayer.AO", 0),
        (("ViewLayer.Combined", "ViewLayer.AO"), "ao", 1),
    ],
)
@pytest.mark.parametrize("as_parts", [False, True])
def test_the_beauty_or_the_layer_asked_for(tmp_path, names, layer, chosen, as_parts):
    source = exr(tmp_path / "a.exr", layers(*names))
    if as_parts:
        planes = [dict.fromkeys("RGB", np.full((4, 6), level / 8, "f4")) for level in range(3)]
        parts = [OpenEXR.Part({}, planes[at], name or "rgba") for at, name in enumerate(names)]
        OpenEXR.File(parts).write(str(source))
    assert np.all(read_still(source, layer=layer).pixels == chosen / 8)


def test_only_the_chosen_layer_changes_and_the_note_names_it(cli, tmp_path):
    light = (PHOTO / 255).astype(np.float32)
    names = [f"ViewLayer.{layer}.{c}" for layer in ("AO", "Combined") for c in "RGB"]
    source = exr(tmp_path / "a.exr", {name: light[..., at % 3] for at, name in enumerate(names)})
    assert "the layer 'ViewLayer.Combined'" in cli("apply", source, tmp_path / "b.exr").err
    before, after = exr_channels(source), exr_channels(tmp_path / "b.exr")
    assert [name for name in names if not np.array_equal(before[name], after[name])] == names[3:]
    with pytest.raises(ScreenmatchError, match=r"Choose from 'ViewLayer\.AO', 'ViewLayer\.Comb"):
        read_still(source, layer="Diffuse")


def test_the_command_takes_a_layer(cli, tmp_path):
    source, output = exr(tmp_path / "a.exr", layers("beauty", "albedo")), tmp_path / "b.tif"
    assert cli("apply", source, output, "--layer", "albedo", "--strength", 0).status == 0
    assert np.all(load(output)[0] == 1 / 8)


def test_a_tiffs_thumbnail_is_passed_over_and_pages_can_be_chosen(tmp_path):
    with tifffile.TiffWriter(source := tmp_path / "a.tif") as file:
        file.write(PHOTO[::6, ::6], subfiletype=1, metadata=None)
        file.write(PHOTO, iccprofile=P3, description="the picture", metadata=None)
        file.write(RAMP, metadata=None)
    assert read_still(source).display.name == "display-p3"
    assert np.array_equal(read_still(source, layer="3").pixels[..., 0], RAMP)
    with tifffile.TiffFile(copied(source)) as file:
        assert [page.shape[0] for page in file.pages] == [10, 60, 60]
        assert file.pages[1].description == "the picture"
        assert np.array_equal(file.pages[1].asarray(), PHOTO)
    for path, layer, cure in [
        (source, "4", "from 1 to 3"),
        (source, "beauty", "number of a page"),
        (copied(source, ".png"), "1", "Leave out --layer"),
    ]:
        with pytest.raises(ScreenmatchError, match=cure):
            read_still(path, layer=layer)


@pytest.mark.parametrize("name", ["a.dng", "a.tif"])
def test_camera_raw_is_not_taken_for_its_thumbnail(cli, tmp_path, name):
    with tifffile.TiffWriter(source := tmp_path / name) as file:
        file.write(PHOTO[::6, ::6], subfiletype=1, subifds=1)
        file.write(RAMP, photometric="cfa")
    assert "is camera raw" in cli("apply", source, tmp_path / "b.png").failure()


@pytest.mark.parametrize(
    "start", [b"\0\0\0\x18ftypcrx ", b"FUJIFILMCCD-RAW ", b"IIU\0", b"IIRO", b"II*\0\x10\0\0\0CR\2"]
)
def test_camera_raw_is_known_by_its_start(cli, tmp_path, start):
    (source := tmp_path / "photo").write_bytes(start + bytes(200))
    assert "is camera raw" in cli("apply", source, tmp_path / "b.png").failure()


@pytest.mark.parametrize("suffix", ["png", "webp", "avif", "gif"])
def test_an_animation_is_refused_by_name(tmp_path, suffix):
    first, *others = (Image.fromarray(small_photo(shift)[:16, :16]) for shift in (0, 9, 18))
    first.save(source := tmp_path / f"a.{suffix}", save_all=True, append_images=others)
    with pytest.raises(ScreenmatchError, match="is animated"):
        read_still(source)
    assert is_picture(source) == (suffix != "gif")  # which can be read whole as a video
    first.save(source)
    assert is_picture(source)
    assert read_still(source).pixels.shape[:2] == (16, 16)


def test_an_animated_jpeg_xl_is_refused_by_name(tmp_path):
    # 8 × 8; then metadata with extra fields, upright, no other size, no preview, and animation.
    bits = "1" + "00000" + "100" + "0" + "1" + "000" + "0" + "0" + "1"
    (tmp_path / "a.jxl").write_bytes(b"\xff\x0a" + int(bits[::-1], 2).to_bytes(200, "little"))
    with pytest.raises(ScreenmatchError, match="is animated"):
        read_still(tmp_path / "a.jxl")


def test_a_photoshop_file_must_hold_its_picture(tmp_path):
    assert np.array_equal(read_still(psd(tmp_path / "a.psd", PHOTO, {})).pixels, PHOTO)
    with pytest.raises(ScreenmatchError, match="Maximize Compatibility"):
        read_still(psd(tmp_path / "a.psd", PHOTO, {1057: b"\0\0\0\1\0" + bytes(12)}))
    with pytest.raises(ScreenmatchError, match="is Lab"):
        read_still(psd(tmp_path / "a.psd", PHOTO, {}, mode=9))


def test_a_rare_coding_is_named_and_not_called_damaged(tmp_path):
    tifffile.imwrite(source := tmp_path / "a.tif", PHOTO)
    with tifffile.TiffFile(source, mode="r+") as file:
        file.pages[0].tags["Compression"].overwrite(34712)  # JPEG 2000
    with pytest.raises(ScreenmatchError, match="rare compression 34712"):
        read_still(source)
    source = rewritten(save(tmp_path / "a.dpx", PHOTO), 800, bytes([53]))  # BGR
    with pytest.raises(ScreenmatchError, match="reordered planes"):
        read_still(source)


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


@pytest.mark.parametrize("suffix", [".exr", ".tif"])
def test_a_mipmap_becomes_its_top_level(tmp_path, suffix):
    source, light = tmp_path / f"a{suffix}", (PHOTO / 255).astype(np.float32)
    assert oiio.ImageBufAlgo.make_texture(oiio.MakeTxTexture, oiio.ImageBuf(light), str(source))
    with pytest.warns(ScreenmatchWarning, match="smaller levels of a mipmap"):
        output = copied(source)
    if suffix == ".exr":
        assert OpenEXR.File(str(output)).header()["tiles"].mode == OpenEXR.ONE_LEVEL
        assert np.array_equal(exr_channels(output)["G"], light[..., 1])
    assert np.array_equal(load(output)[0], light)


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


def test_bad_metadata_does_not_make_a_good_picture_damaged(tmp_path):
    data = encoded(PHOTO, "JPEG")
    junk = segment(0xE1, b"Exif\0\0II*\0\xff\xff\xff\x7f") + segment(0xED, b"Photoshop 3.0\x008BIM")
    (source := tmp_path / "a.jpg").write_bytes(data[:2] + junk + data[2:])
    for suffix in (".jpg", ".tif", ".exr"):
        assert read_still(copied(source, suffix)).pixels.shape == PHOTO.shape


@pytest.fixture(scope="module")
def small_files(tmp_path_factory):
    folder, picture = tmp_path_factory.mktemp("small"), Image.fromarray(PHOTO[:8, :8])
    for suffix in ("png", "jpg", "webp", "tif", "avif", "bmp"):
        picture.save(folder / f"a.{suffix}", exif=exif_with(), xmp=XMP, icc_profile=P3)
    for suffix in ("jxl", "dpx"):
        write_picture(folder / f"a.{suffix}", PHOTO[:8, :8], "srgb")
    return sorted(folder.iterdir())


@settings(max_examples=12)
@given(st.integers(0, 2000), st.binary(min_size=1, max_size=4))
def test_a_changed_byte_gives_a_picture_or_a_refusal(small_files, at, junk):
    for original in small_files:
        data, path = original.read_bytes(), original.with_stem("changed")
        path.write_bytes(data)
        with contextlib.suppress(ScreenmatchError):
            assert copied(rewritten(path, at % len(data), junk), ".tif").stat().st_size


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


@pytest.mark.parametrize(
    ("beauty", "other"),
    [("beauty", "base_color"), ("C", "Albedo_color"), ("View.Combined", "A view.Diffuse Color")],
)
def test_a_pass_called_colour_is_not_the_beauty(tmp_path, beauty, other):
    levels = {beauty: 0.5, other: 0.25}
    planes = {f"{name}.{c}": np.full((4, 4), levels[name], "f2") for name in levels for c in "RGB"}
    assert (read_still(exr(tmp_path / "a.exr", planes)).pixels == 0.5).all()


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


def test_other_exr_parts_keep_their_own_colour_tag(tmp_path):
    planes = {c: np.full((4, 4), 0.5, "f2") for c in "RGB"}
    tags = {"colorInteropID": "lin_rec709_display", "compression": OpenEXR.DWAA_COMPRESSION}
    parts = [OpenEXR.Part(dict(tags), dict(planes), name) for name in ("beauty", "diffuse")]
    OpenEXR.File(parts).write(str(source := tmp_path / "a.exr"))
    with pytest.warns(ScreenmatchWarning, match="old encoding, but for the loss"):
        output = copied(source, display="srgb")
    found = [part.header["colorInteropID"] for part in OpenEXR.File(str(output)).parts]
    assert found == ["srgb_rec709_display", "lin_rec709_display"]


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


def test_a_gif_keeps_its_profile_and_its_xmp(tmp_path):
    pieces = b"".join(
        bytes([len(P3[at : at + 255])]) + P3[at : at + 255] for at in range(0, len(P3), 255)
    )
    trailer = bytes([1, *range(255, -1, -1), 0])
    added = b"!\xff\x0bICCRGBG1012" + pieces + b"\0!\xff\x0bXMP DataXMP" + XMP + trailer
    (source := tmp_path / "a.gif").write_bytes(encoded(PHOTO, "GIF")[:-1] + added + b";")
    assert read_still(source).display.name == "display-p3"
    assert Image.open(copied(source, ".png")).info["xmp"] == XMP


def test_a_jpeg_2000_is_turned_by_its_exif(tmp_path):
    turn = box(b"uuid", b"JpgTiffExif->JP2", exif_with(orientation=6))
    data = encoded(PHOTO, "JPEG2000")
    at = data.index(b"jp2c") - 4
    (tmp_path / "a.jp2").write_bytes(data[:at] + turn + data[at:])
    assert np.array_equal(read_still(tmp_path / "a.jp2").pixels, np.rot90(PHOTO, -1))


def test_further_pictures_are_refused_or_noted(tmp_path):
    first, second = Image.fromarray(PHOTO), Image.fromarray(~PHOTO)
    first.save(tmp_path / "a.png", save_all=True, append_images=[second], default_image=True)
    with pytest.raises(ScreenmatchError, match="animated"):
        read_still(tmp_path / "a.png")
    pam = b"P7\nWIDTH 1\nHEIGHT 1\nDEPTH 3\nMAXVAL 255\nENDHDR\nabc"
    for name, data in (("a.ppm", encoded(PHOTO, "PPM")), ("a.pam", pam)):
        (tmp_path / name).write_bytes(2 * data)
        with pytest.warns(ScreenmatchWarning, match="further pictures"):
            copied(tmp_path / name, ".tif")


def test_signed_samples_are_noted(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", PHOTO.astype(np.int16) - 100, photometric="rgb")
    with pytest.warns(ScreenmatchWarning, match="signed"):
        read_still(tmp_path / "a.tif")


@pytest.mark.skipif(not shutil.which("cjxl"), reason="needs cjxl")
@pytest.mark.parametrize("container", [0, 1])
def test_a_lossy_jpeg_xl_with_a_profile_keeps_its_shadows(tmp_path, container):
    ramp = np.tile(np.arange(64, dtype=np.uint8).repeat(4)[:, None], (32, 1, 3))
    profile = make_profile(DISPLAYS["adobe-rgb"])
    Image.fromarray(ramp).save(tmp_path / "a.png", icc_profile=profile)
    command = ["cjxl", "a.png", "a.jxl", "-d", "0.3", f"--container={container}"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    still = read_still(tmp_path / "a.jxl")
    assert still.display.name == "linear"
    assert distance(255 * to_float(still.pixels) ** (256 / 563), ramp) < 0.7
    with pytest.warns(ScreenmatchWarning, match="beyond Rec. 709"):
        copied(tmp_path / "a.jxl", ".exr")
