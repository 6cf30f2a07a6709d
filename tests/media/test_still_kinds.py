"""Each kind of file gives the right picture and keeps the rest, or is refused by name."""

import contextlib
import struct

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
from screenmatch import ScreenmatchError, ScreenmatchWarning
from screenmatch.media.stills import read_still, write_picture
from screenmatch.media.stills.reader import is_picture
from still_files import (
    XMP,
    box,
    encoded,
    exif_with,
    psd,
    rewritten,
    segment,
    tiled_heic,
)
from still_trips import P3, PHOTO, RAMP, RGBA, copied, distance, exr, exr_channels

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")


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


@pytest.mark.parametrize(
    ("beauty", "other"),
    [("beauty", "base_color"), ("C", "Albedo_color"), ("View.Combined", "A view.Diffuse Color")],
)
def test_a_pass_called_colour_is_not_the_beauty(tmp_path, beauty, other):
    levels = {beauty: 0.5, other: 0.25}
    planes = {f"{name}.{c}": np.full((4, 4), levels[name], "f2") for name in levels for c in "RGB"}
    assert (read_still(exr(tmp_path / "a.exr", planes)).pixels == 0.5).all()


def test_other_exr_parts_keep_their_own_colour_tag(tmp_path):
    planes = {c: np.full((4, 4), 0.5, "f2") for c in "RGB"}
    tags = {"colorInteropID": "lin_rec709_display", "compression": OpenEXR.DWAA_COMPRESSION}
    parts = [OpenEXR.Part(dict(tags), dict(planes), name) for name in ("beauty", "diffuse")]
    OpenEXR.File(parts).write(str(source := tmp_path / "a.exr"))
    with pytest.warns(ScreenmatchWarning, match="old encoding, but for the loss"):
        output = copied(source, display="srgb")
    found = [part.header["colorInteropID"] for part in OpenEXR.File(str(output)).parts]
    assert found == ["srgb_rec709_display", "lin_rec709_display"]


def test_a_gif_keeps_its_profile_and_its_xmp(tmp_path):
    pieces = b"".join(
        bytes([len(P3[at : at + 255])]) + P3[at : at + 255] for at in range(0, len(P3), 255)
    )
    trailer = bytes([1, *range(255, -1, -1), 0])
    added = b"!\xff\x0bICCRGBG1012" + pieces + b"\0!\xff\x0bXMP DataXMP" + XMP + trailer
    (source := tmp_path / "a.gif").write_bytes(encoded(PHOTO, "GIF")[:-1] + added + b";")
    assert read_still(source).display.name == "display-p3"
    assert Image.open(copied(source, ".png")).info["xmp"] == XMP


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
