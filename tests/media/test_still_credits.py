"""Exif, XMP and IPTC survive whole, and the record of the settings joins them without harm."""

import json
import re
import shutil
import struct
import subprocess
import warnings
from dataclasses import replace
from xml.etree import ElementTree

import brotli
import numpy as np
import OpenEXR
import pytest
import tifffile
from PIL import Image, IptcImagePlugin, PngImagePlugin

from clips import load, save, small_photo
from screenmatch import DISPLAYS, ScreenmatchError, ScreenmatchWarning
from screenmatch.media.stills import read_record, read_still, write_picture, write_still
from still_files import XMP, box, encoded, exif_with, png_with, psd, rewritten, segment

pytestmark = pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")

PHOTO = small_photo()[:12, :16]
CREDIT = "Студия Øst".encode()
IPTC = b"\x1c\1\x5a\0\3\x1b%G\x1c\2\0\0\2\0\4" + b"\x1c\2\x6e" + len(CREDIT).to_bytes(2) + CREDIT
RECORD = 'screenmatch {"to":"55\\"<tv>&","from":"cinema"}'
WITH_BLOCKS = ("jpg", "png", "tif", "webp", "jxl")
EVERY_FORMAT = (*WITH_BLOCKS, "exr", "dpx")


def copied(source, suffix, **changes):
    output = source.with_name(f"{source.name}.{suffix}")
    write_still(output, replace(read_still(source), **changes), overwrite=True)
    return output


def jpeg_with(path, *segments, **options):
    data = encoded(PHOTO, "JPEG", **options)
    path.write_bytes(data[:2] + b"".join(segments) + data[2:])
    return path


@pytest.fixture
def credited(tmp_path):
    resource = struct.pack(">4sH2xI", b"8BIM", 1028, len(IPTC)) + IPTC + bytes(len(IPTC) % 2)
    iptc = segment(0xED, b"Photoshop 3.0\0" + resource)
    return jpeg_with(tmp_path / "a.jpg", iptc, exif=exif_with(), xmp=XMP)


def assert_exif_is_whole(picture):
    exif = picture.getexif()
    assert exif[0x013B].encode("latin-1").decode() == "黒澤 Øst"
    assert exif.get_ifd(0x8769)[0x829A] == pytest.approx(0.004)
    assert exif.get_ifd(0x8825)[2] == (59, 54, 50)


@pytest.mark.parametrize("first", WITH_BLOCKS)
@pytest.mark.parametrize("second", ["jpg", "png", "tif", "webp"])
def test_blocks_pass_whole_between_formats(credited, first, second):
    picture = Image.open(copied(copied(credited, first), second))
    assert picture.info["xmp"] == XMP
    assert_exif_is_whole(picture)
    if second in ("jpg", "tif") and first not in ("webp", "jxl"):
        assert IptcImagePlugin.getiptcinfo(picture)[2, 110] == CREDIT


@pytest.mark.skipif(not shutil.which("exiftool"), reason="needs ExifTool")
def test_exiftool_finds_the_credits_and_the_record(credited):
    outputs = [copied(credited, suffix, record=RECORD) for suffix in WITH_BLOCKS]
    done = subprocess.run(["exiftool", "-j", "-G0", *outputs], capture_output=True, check=True)
    for suffix, found in zip(WITH_BLOCKS, json.loads(done.stdout), strict=True):
        assert "ExifTool:Warning" not in found
        assert (found["XMP:Rights"], found["XMP:Shot"]) == ("© Øst Film", "第4話 & more")
        assert (found["EXIF:Artist"], found["XMP:Settings"]) == ("黒澤 Øst", RECORD)
        assert found.get("IPTC:Credit") == (None if suffix in ("webp", "jxl") else CREDIT.decode())


@pytest.mark.parametrize("suffix", EVERY_FORMAT)
def test_what_cannot_be_carried_is_noted(credited, suffix):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        copied(credited, suffix)
    assert any("no place for" in str(n.message) for n in notes) == (
        suffix not in ("jpg", "png", "tif")
    )


def test_exr_holds_the_packet_and_the_usual_attributes(credited):
    spec = load(output := copied(credited, "exr"))[1]
    assert (spec["Copyright"], spec["Artist"], spec["xmp"]) == (
        "© Øst Film",
        "黒澤 Øst",
        XMP.decode(),
    )
    assert load(copied(credited, "dpx"))[1]["Copyright"] == "© Øst Film"
    back = Image.open(copied(output, "png"))
    assert back.info["xmp"] == XMP
    assert_exif_is_whole(back)


def test_attributes_too_long_for_exif_become_texts(tmp_path):
    tags = {"ImageDescription": "<" * 70_000, "Copyright": "© Øst Film", "shot": "ab_010"}
    picture = Image.open(copied(save(tmp_path / "a.exr", PHOTO, tags), "png"))
    assert (picture.text["ImageDescription"], picture.text["shot"]) == ("<" * 70_000, "ab_010")
    assert picture.getexif()[0x8298].encode("latin-1").decode() == "© Øst Film"


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
@pytest.mark.parametrize("text", ["©", "£5", "Müller", "© Øst Film"])
def test_a_short_comment_in_either_encoding(tmp_path, text, encoding):
    source = jpeg_with(tmp_path / "a.jpg", segment(0xFE, text.encode(encoding)))
    assert Image.open(copied(source, "png")).text["Comment"] == text


def test_latin_1_in_a_dpx_header(tmp_path):
    source = rewritten(save(tmp_path / "a.dpx", PHOTO), 460, "© Øst Film".encode("latin-1"))
    exif = Image.open(copied(source, "jpg")).getexif()
    assert exif[0x8298].encode("latin-1").decode() == "© Øst Film"


def test_blocks_of_other_containers(tmp_path):
    data = save(tmp_path / "bare.jxl", PHOTO).read_bytes()
    start = b"\0\0\0\x0cJXL \r\n\x87\n" + box(b"ftyp", b"jxl \0\0\0\0jxl ")
    data = start + box(b"jxlc", data) if data.startswith(b"\xff\x0a") else data
    blocks = {b"Exif": bytes(4) + exif_with()[6:], b"xml ": XMP}
    packed = b"".join(box(b"brob", kind, brotli.compress(body)) for kind, body in blocks.items())
    (tmp_path / "a.jxl").write_bytes(data + packed)
    photoshop = psd(tmp_path / "a.psd", PHOTO, {1058: exif_with()[6:], 1060: XMP})
    for source in (tmp_path / "a.jxl", photoshop):
        picture = Image.open(copied(source, "png"))
        assert picture.info["xmp"] == XMP
        assert_exif_is_whole(picture)


@pytest.mark.parametrize("options", [{"byteorder": ">"}, {"bigtiff": True}], ids=str)
def test_a_tiffs_own_fields_are_kept(tmp_path, options):
    fields = [(33550, 12, 3, (0.5, 0.25, 0), True), (700, 1, len(XMP), XMP, True)]
    tifffile.imwrite(tmp_path / "a.tif", PHOTO, extratags=fields, software="a scanner", **options)
    with tifffile.TiffFile(copied(tmp_path / "a.tif", "tif")) as file:
        found = {tag.code: tag.value for tag in file.pages[0].tags}
    assert (found[33550], found[700], found[305]) == ((0.5, 0.25, 0), XMP, "a scanner")


def test_a_pngs_texts_in_any_script(tmp_path):
    texts = PngImagePlugin.PngInfo()
    texts.add_text("Copyright", "© Øst Film")  # in Latin-1
    texts.add_itxt("Author", "黒澤", "ja", "著者", zip=True)
    texts.add_text("Shot", "ab_010")
    Image.fromarray(PHOTO).save(source := tmp_path / "a.png", pnginfo=texts)
    expected = {"Copyright": "© Øst Film", "Author": "黒澤", "Shot": "ab_010"}
    assert Image.open(copied(source, "png")).text == expected
    assert Image.open(copied(source, "png", pixels=PHOTO[:6])).text == expected
    assert load(copied(source, "exr"))[1]["Artist"] == "黒澤"
    with pytest.warns(ScreenmatchWarning, match="no place for the text under 'Shot'"):
        exif = Image.open(copied(source, "jpg")).getexif()
    assert exif[0x8298].encode("latin-1").decode() == "© Øst Film"


def test_xmp_too_large_for_one_jpeg_segment(tmp_path):
    long = XMP.replace(b"more", b"more" * 20_000)
    Image.fromarray(PHOTO).save(source := tmp_path / "a.webp", xmp=long)
    jpeg = copied(copied(source, "jpg", record=RECORD), "jpg")
    assert read_record(jpeg) == RECORD
    packet = ElementTree.fromstring(Image.open(copied(jpeg, "png")).info["xmp"])
    shots = [each.get("{urn:studio/}shot") for each in packet.iter()]
    assert list(filter(None, shots)) == ["第4話 & " + "more" * 20_000]


def test_exif_too_large_for_jpeg_loses_only_its_largest_field(tmp_path):
    exif = Image.Exif()
    exif.update({0x010E: "long " * 20_000, 0x013B: "an artist"})
    Image.fromarray(PHOTO).save(source := tmp_path / "a.png", exif=exif)
    with pytest.warns(ScreenmatchWarning, match="64 kB of Exif"):
        assert dict(Image.open(copied(source, "jpg")).getexif()) == {0x013B: "an artist"}


def test_a_block_beyond_the_limit_is_refused(tmp_path):
    source = png_with(tmp_path / "a.png", PHOTO, iTXt=b"big\0\0\0\0\0")
    data = source.read_bytes()
    source.write_bytes(data[:33] + (1 << 27).to_bytes(4) + data[37:])
    with pytest.raises(ScreenmatchError, match="beyond the limit of 64 MiB"):
        read_still(source)


def test_a_change_to_exif_moves_nothing_that_was_there(tmp_path):
    exif = Image.Exif()
    exif.update(
        {0x0112: 6, 0x8769: {0x927C: b"a maker's note with offsets", 0xA002: 16, 0xA003: 12}}
    )
    before = exif.tobytes()
    picture = Image.open(copied(jpeg_with(tmp_path / "a.jpg", exif=before), "png"))
    assert picture.info["exif"].index(b"a maker's note") == before.index(b"a maker's note")
    after = picture.getexif()
    assert (after[0x0112], after.get_ifd(0x8769)[0xA002], picture.width) == (1, 12, 12)


@pytest.mark.parametrize("suffix", EVERY_FORMAT)
def test_the_record_is_stored_replaced_and_removed(credited, suffix):
    plain = copied(credited, suffix)
    assert read_record(plain) is None
    once = copied(plain, suffix, record=RECORD)
    assert read_record(once) == read_still(once).record == RECORD
    assert read_record(copied(once, "png")) == RECORD
    twice = copied(once, suffix, record="screenmatch again")
    assert read_record(twice) == "screenmatch again"
    assert b"cinema" not in twice.read_bytes()
    cleared = copied(twice, suffix, record=None)
    assert read_record(cleared) is None
    if suffix in WITH_BLOCKS:
        assert XMP in cleared.read_bytes()


@pytest.mark.parametrize("start", [1664, 2048, 2060])
def test_a_dpx_with_no_room_grows_to_hold_the_record(tmp_path, start):
    source = save(
        tmp_path / "a.dpx", PHOTO * np.uint16(257), {"oiio:BitsPerSample": 10, "oiio:Endian": "big"}
    )
    pixels, data = load(source)[0], bytearray(source.read_bytes())
    user = b"someone else"[: max(start - 2048, 0)]
    data[min(start, 2048) : int.from_bytes(data[4:8])] = user
    data[4:8] = data[808:812] = start.to_bytes(4)
    data[32:36] = len(user).to_bytes(4)
    source.write_bytes(data)
    output = copied(source, "dpx", record=RECORD)
    assert read_record(output) == RECORD
    assert np.array_equal(load(output)[0], pixels)
    assert output.read_bytes()[2048:].startswith(user)
    assert output.stat().st_size == int.from_bytes(output.read_bytes()[16:20])


@pytest.mark.parametrize("suffix", EVERY_FORMAT)
def test_versions_from_one_reading_are_those_from_several(credited, suffix):
    source = copied(credited, suffix, pixels=np.dstack([PHOTO, PHOTO[..., 0]]))
    shared, output = read_still(source), source.with_name(f"b.{suffix}")
    for changes in (
        {"pixels": shared.pixels[::-1], "display": DISPLAYS["p3-d65"], "record": RECORD},
        {"pixels": shared.pixels[::2, ::2]},
        {},
    ):
        write_still(output, replace(shared, **changes), overwrite=True)
        first = output.read_bytes()
        write_still(output, replace(read_still(source), **changes), overwrite=True)
        assert output.read_bytes() == first


@pytest.mark.parametrize("suffix", EVERY_FORMAT)
def test_a_file_holds_no_time_of_writing(tmp_path, suffix):
    write_picture(tmp_path / f"a.{suffix}", PHOTO, "srgb")
    assert not re.search(rb"20\d\d:\d\d:\d\d", (tmp_path / f"a.{suffix}").read_bytes())


def test_a_resized_picture_keeps_its_depth_and_compression(tmp_path):
    small = np.full((3, 4, 3), 0.5, np.float32)
    half = save(tmp_path / "a.exr", (PHOTO / 255).astype("f2"), {"compression": "piz", "shot": "4"})
    spec = load(copied(half, "exr", pixels=small))[1]
    assert (str(spec.format), spec["compression"], spec["shot"]) == ("half", "piz", "4")
    tags = {"oiio:BitsPerSample": 10, "dpx:SlateInfo": "take 4"}
    ten = save(tmp_path / "a.dpx", PHOTO * np.uint16(257), tags)
    spec = load(copied(ten, "dpx", pixels=small, bits=None))[1]
    assert (spec["oiio:BitsPerSample"], spec["dpx:SlateInfo"]) == (10, "take 4")


def test_latin_1_iptc_gives_exr_and_dpx_their_copyright(tmp_path):
    notice = "© Øst Film"
    iptc = b"\x1c\2\0\0\2\0\4\x1c\2\x74" + len(notice).to_bytes(2) + notice.encode("latin-1")
    block = b"Photoshop 3.0\08BIM\4\4\0\0" + len(iptc).to_bytes(4) + iptc
    bare = encoded(PHOTO, "JPEG")
    (source := tmp_path / "a.jpg").write_bytes(bare[:2] + segment(0xED, block) + bare[2:])
    for name in ("b.exr", "b.dpx"):
        write_still(tmp_path / name, read_still(source))
    assert OpenEXR.File(str(tmp_path / "b.exr")).header()["owner"] == notice
    assert notice.encode("latin-1") not in (tmp_path / "b.exr").read_bytes()
    assert (tmp_path / "b.dpx").read_bytes()[460:660].rstrip(b"\0").decode() == notice
