"""The picture that a player would show is the one that is read, or the file is refused by name."""

import struct

import numpy as np
import pytest

from clips import TAGS_709, ffmpeg, load, make_clip, needs_ffmpeg, probe, samples, stream_of

pytestmark = needs_ffmpeg

TAGS_PQ = "-color_primaries bt2020 -color_trc smpte2084 -colorspace bt2020nc"


def add_box(path, kind, body, entry):
    """Put a box into the sample entry of a QuickTime file whose header comes last."""
    data = bytearray(path.read_bytes())
    box, at = struct.pack(">I4s", 8 + len(body), kind) + body, data.rindex(b"moov")
    for name in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", entry):
        at = data.index(name, at)
        size = int.from_bytes(data[at - 4 : at])
        data[at - 4 : at] = (size + len(box)).to_bytes(4)
    data[at + 82 : at + 82] = box
    path.write_bytes(data)
    return path


@pytest.mark.parametrize(("stated", "width", "left"), [(48, 48, 8), (46, 46, 9), (47, 48, 8)])
def test_a_clean_aperture_is_applied(convert, tmp_path, stated, width, left):
    source = make_clip(tmp_path / "in.mov", size="64x48", frames=1)
    whole = samples(source)[: 64 * 48].reshape(48, 64)
    add_box(source, b"clap", struct.pack(">8i", stated, 1, 36, 1, 0, 1, 2, 1), b"apcn")
    after = samples(convert(source, "out.mkv", "--strength 0"))
    assert f"leaves {width} x 36" in convert.err
    assert len(after) == 2 * width * 36
    assert np.array_equal(after[: width * 36].reshape(36, -1), whole[8:44, left : left + width])


@pytest.mark.parametrize(("compatible", "refused"), [(0, True), (1, False)])
def test_dolby_vision_needs_an_ordinary_base(convert, refuse, tmp_path, compatible, refused):
    source = make_clip(tmp_path / "in.mp4", f"-c:v libx264 {TAGS_PQ}", "64x48", frames=1)
    record = bytes([1, 0, (5 if refused else 8) << 1, 0x0D, compatible << 4]).ljust(24, b"\0")
    add_box(source, b"dvcC", record, b"avc1")
    if refused:
        assert "Dolby Vision profile 5" in refuse(source, "out.mp4", "--display pq")
    else:
        convert(source, "out.mov")
        assert "Dolby Vision metadata cannot be carried" in convert.err


@pytest.mark.parametrize(
    ("siting", "name", "across", "down"),
    [("topleft", "out.mp4", 0, 0), ("center", "out.mkv", 0.5, 0.5), ("left", "out.mp4", 0, 0.5)],
)
def test_chroma_siting_is_kept_and_honoured(convert, tmp_path, siting, name, across, down):
    y, x = np.mgrid[:16, :16]
    planes = [np.full((32, 32), 126), 64 + 8 * x, 64 + 8 * y]
    source, raw = tmp_path / "in.mkv", b"".join(each.astype("u1").tobytes() for each in planes)
    options = f"-c:v ffv1 -chroma_sample_location {siting} {TAGS_709}"
    ffmpeg("-f rawvideo -s 32x32 -i -", options, source, feed=raw)
    assert stream_of(convert(source, name))["chroma_location"] == siting
    red, green, blue = load(convert(source, "out.exr", "--strength 0"))[0][20, 20]
    luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    chroma = 128 + 224 * np.array([(blue - luma) / 1.8556, (red - luma) / 1.5748])
    assert chroma == pytest.approx(64 + 4 * (20 - np.array([across, down])), abs=0.3)


@pytest.mark.parametrize("codec", ["libvpx-vp9", "libvpx -auto-alt-ref 0"])
def test_webm_alpha(convert, tmp_path, codec):
    ramp = "format=yuva420p,geq=lum=lum(X\\,Y):cb=128:cr=128:a=4*X"
    source = make_clip(tmp_path / "in.webm", f"-c:v {codec} -vf {ramp}", "64x48", frames=2)
    alpha = samples(convert(source, "out.mkv"), "yuva420p")[-64 * 48 :].reshape(48, 64)
    assert np.abs(alpha - 4 * np.arange(64)).max() <= 4


def test_cover_art(convert, tmp_path):
    cover = make_clip(tmp_path / "cover.png", "-c:v png", "32x18", frames=1)
    options = "-map 0 -map 1 -c:v:0 libx264 -c:v:1 copy -disposition:v:1 attached_pic"
    source = make_clip(tmp_path / "in.mp4", options, "64x48", inputs=f"-i {cover}")
    for name in ("out.mkv", "back.mp4"):
        source = convert(source, name, "--again")
        assert ffmpeg("-i", source, "-map 0:v:1 -c copy -f image2pipe -") == cover.read_bytes()
    assert probe(source, "video")["streams"][1]["disposition"]["attached_pic"]
    convert(source, "out.mov", "--again")
    assert "cover art cannot be carried" in convert.err


def test_the_default_track_is_rendered(convert, tmp_path):
    options = "-map 0 -map 0 -c:v ffv1 -s:1 32x24 -disposition:0 0 -disposition:1 default"
    output = convert(make_clip(tmp_path / "in.mkv", options, "64x48"), "out.mp4")
    assert stream_of(output)["width"] == 32
    assert "video stream 0 (ffv1) cannot be carried" in convert.err


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        (TAGS_709, TAGS_PQ, "to rec2100-pq"),
        ("", TAGS_PQ, "to rec2100-pq"),
        (TAGS_709, TAGS_709.replace("tv", "pc"), "from"),
        (TAGS_709, f"{TAGS_709} -vf setsar=4/3", "a pixel aspect of 1 to one of 1.33"),
    ],
)
def test_a_change_in_mid_stream_is_refused(convert, refuse, tmp_path, before, after, said):
    source, options = tmp_path / "in.ts", "-c:v libx264 -pix_fmt yuv420p10le -output_ts_offset"
    source.write_bytes(
        b"".join(
            make_clip(source, f"{options} {start} {tags}", "64x48", "25", count).read_bytes()
            for start, tags, count in ((1, before, 5), (1.2, after, 60))
        )
    )
    line = refuse(source, "out.mp4")
    assert said in line
    assert "by frame 6." in line
    assert stream_of(convert(source, "out.mkv", "--frames 1-5"))["sample_aspect_ratio"] == "1:1"
    assert "Display: rec709" in convert.err


def test_log_video_is_read_raw_for_a_lut(convert, tmp_path):
    options = "-c:v ffv1 -color_primaries bt2020 -color_trc log100 -colorspace bt2020nc"
    source = make_clip(tmp_path / "in.mkv", options, "32x16", frames=1)
    (lut := tmp_path / "half.cube").write_text("LUT_1D_SIZE 2\n0 0 0\n0.5 0.5 0.5\n")
    stream = stream_of(convert(source, "out.mkv", f"--lut {lut} --display rec709 --strength 0"))
    assert {stream[each] for each in ("color_primaries", "color_transfer", "color_space")} == {
        "bt709"
    }
    assert samples(tmp_path / "out.mkv", "yuv420p")[: 32 * 16].max() <= 16 + 219 / 2 + 1


def test_encrypted_video_is_refused(refuse, tmp_path):
    key = "0123456789abcdef" * 2
    options = f"-encryption_scheme cenc-aes-ctr -encryption_key {key} -encryption_kid {key}"
    source = make_clip(tmp_path / "in.mp4", f"-c:v libx264 {options}", "64x48")
    assert "is encrypted" in refuse(source, "out.mov")


@pytest.fixture(scope="module")
def dcp(tmp_path_factory):
    """Flat frames of the white of SMPTE RP 431-2, D65 at 48 cd/m², beside a tenth of its light."""
    light = np.outer([1, 0.1], [0.95046, 1, 1.08906]) * 48 / 52.37
    codes = np.rint(4095 * light ** (1 / 2.6)).astype("<u2")
    path = tmp_path_factory.mktemp("dcp") / "picture.mxf"
    options = "-c:v libopenjpeg -format j2k -profile:v cinema2k -cinema_mode 2k_24"
    raw = np.tile(codes.repeat(128, 0) << 4, (128 * 2, 1, 1)).tobytes()
    ffmpeg("-f rawvideo -pix_fmt xyz12le -s 256x128 -r 24 -i -", options, path, feed=raw)
    return path, codes


def test_a_dcp_is_read_as_it_is_and_converted(convert, dcp):
    source, codes = dcp
    frame = load(convert(source, "out.tif", "--frames 1 --strength 0"), sample="float")[0]
    assert "Display: dcdm, since it is X'Y'Z'." in convert.err
    assert np.abs(frame[64, 64::128] * 4095 - codes).max() < 1
    output = convert(source, "out.mp4", "--out-display rec709 --strength 0")
    assert stream_of(output)["color_primaries"] == "bt709"
    planes = samples(output, "yuv420p")
    assert planes[64 * 256 :][64:256:128] == pytest.approx(
        [235, 16 + 219 * 0.1 ** (1 / 2.4)], abs=1
    )
    assert np.abs(planes[256 * 128 : 256 * 192] - 128).max() <= 1
    assert stream_of(convert(source, "xyz.mov"))["color_primaries"] == "smpte428"
    assert "X'Y'Z'" in convert.err


@pytest.mark.parametrize(("form", "display"), [("xyz12le", "dcdm"), ("gbrp12le", "rec709")])
def test_jpeg_2000_without_a_cinema_profile(convert, tmp_path, form, display):
    source = make_clip(tmp_path / "in.mxf", f"-c:v libopenjpeg -pix_fmt {form}", "64x48", frames=1)
    convert(source, "out.mkv", "--out-display rec709")
    assert f"Display: {display}, assumed" in convert.err


def test_an_encrypted_dcp_is_refused(refuse, tmp_path, dcp):
    frame = bytes.fromhex("060e2b34 01020101 0d010301 150108")
    triplet = bytes.fromhex("060e2b34 02040107 0d010301 027e0100")
    data = dcp[0].read_bytes()
    (source := tmp_path / "in.mxf").write_bytes(
        data.replace(data[data.index(frame) :][:16], triplet)
    )
    assert "is encrypted" in refuse(source, "out.mp4")
