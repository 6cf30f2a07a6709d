"""Kinds of video that turn up in the field, and that are easy to misread without a word."""

import io
import re

import numpy as np
import pytest

from clips import (
    TAGS_709,
    ffmpeg,
    frames_of,
    load,
    make_clip,
    needs_ffmpeg,
    probe,
    samples,
    stream_of,
)
from screenmatch import ScreenmatchError
from screenmatch.media.footage import open_source, open_stream
from screenmatch.media.reading import Reading
from screenmatch.media.video.planes import Siting

pytestmark = needs_ffmpeg

SMALL = {"size": "64x48", "frames": 3}


@pytest.mark.parametrize("order", [b"\2\1", b"\2\6", b"\2\x09", b"\2\x0e"])
def test_interlacing_that_only_the_container_states(convert, refuse, tmp_path, order):
    source = make_clip(tmp_path / "in.mov", "-field_order progressive", **SMALL)
    source.write_bytes(source.read_bytes().replace(b"fiel\1\0", b"fiel" + order))
    assert "is interlaced" in refuse(source, "out.mkv")
    assert stream_of(convert(source, "out.mkv", "--progressive"))["field_order"] == "progressive"


def test_whole_frames_in_a_stream_that_allows_fields_are_read(convert, tmp_path):
    source = make_clip(tmp_path / "in.mkv", "-c:v libx264 -x264-params fake-interlaced=1", **SMALL)
    assert len(frames_of(convert(source, "out.mkv"))) == 3


@pytest.mark.parametrize("name", ["out.mov", "out.mkv"])
def test_opaque_alpha_stays_opaque(convert, tmp_path, name):
    options = f"-c:v prores_ks -profile:v 4 -pix_fmt yuva444p10le {TAGS_709}"
    source = make_clip(tmp_path / "in.mov", options, **SMALL)
    output = convert(source, name, "--codec prores")
    assert set(samples(output, "yuva444p12le").reshape(3, 4, -1)[:, 3].flat) == {4095}


@pytest.mark.parametrize("mode", ["left_right", "top_bottom", "checkerboard_lr"])
def test_a_stereo_video_keeps_its_tag_and_its_pixel_aspect(convert, tmp_path, mode):
    options = f"-c:v libx264 -metadata:s:v stereo_mode={mode}"
    source = make_clip(tmp_path / "in.mkv", options, **SMALL)
    stream = stream_of(convert(source, "out.mkv"))
    assert (stream["sample_aspect_ratio"], stream["tags"]["stereo_mode"]) == ("1:1", mode)
    assert "a view for each eye" in convert.err
    assert "stereo 3D tag" not in convert.err


def telecined(path, cadence):
    """Write 48 frames of film as MPEG-2 whose flags ask for these numbers of fields in turn."""
    film = make_clip(path.with_suffix(".m2v"), "-c:v mpeg2video", "64x48", "30000/1001", 48)
    data, top_first = bytearray(film.read_bytes()), True
    for found in re.finditer(rb"\0\0\x01\xb5[\x10-\x1f]", data):
        data[found.end()] &= ~0x08  # progressive_sequence
    for number, found in enumerate(re.finditer(rb"\0\0\x01\xb5[\x80-\x8f]", data)):
        repeats = cadence[number % len(cadence)] == "3"
        data[found.end() + 2] = data[found.end() + 2] & 0x7D | 0x80 * top_first | 2 * repeats
        top_first ^= repeats
    ffmpeg("-fflags +genpts -f mpegvideo -i - -c copy", path, feed=bytes(data))
    return path


@pytest.mark.parametrize(("name", "cadence"), [("in.vob", "32"), ("in.mkv", "2332")])
def test_soft_telecine_becomes_film_again(convert, tmp_path, name, cadence):
    source = telecined(tmp_path / name, cadence)
    for output in ("out.y4m", "out.mov"):
        output = convert(source, output)
        assert stream_of(output)["r_frame_rate"] == "24000/1001"
        assert np.diff(frames_of(output)) == pytest.approx([1001 / 24000] * 47, abs=1e-4)
        assert "varies" not in convert.err


def test_a_varying_rate_keeps_its_time_in_y4m(convert, tmp_path):
    pause = "-vf setpts=PTS+5*gte(N\\,20)/(25*TB) -fps_mode vfr"
    source = make_clip(tmp_path / "in.mkv", f"-c:v ffv1 {pause}", "64x48", 25, 30)
    before = samples(source, "yuv420p").reshape(30, -1)
    after = samples(convert(source, "out.y4m", "--strength 0"), "yuv420p").reshape(35, -1)
    assert np.array_equal(after, before[[*range(20), *[19] * 5, *range(20, 30)]])
    assert "repeated" in convert.err


@pytest.mark.parametrize(("form", "bits"), [("gbrp10le", 10), ("bgr0", 8), ("gbrp16le", 16)])
def test_rgb_that_is_tagged_limited(convert, tmp_path, form, bits):
    codes = np.repeat([16, 235, 8, 250], 4).astype("<u2" if bits > 8 else "u1") << (bits - 8)
    planes = np.tile(codes, (3, 8, 1)) if bits > 8 else np.tile(codes[:, None], (8, 1, 4))
    source = tmp_path / "in.mkv"
    raw = f"-f rawvideo -pix_fmt {form} -s 16x8 -i -"
    ffmpeg(raw, "-c:v ffv1 -color_range tv", source, feed=planes.tobytes())
    row = load(convert(source, "out.tif", "--strength 0"), sample="float")[0][0]
    assert row[[0, 4]].tolist() == [[0, 0, 0], [1, 1, 1]]
    assert "video levels" in convert.err
    copy = convert(source, "out.mkv", "--strength 0")
    assert stream_of(copy)["color_range"] == "pc"
    assert set(samples(copy, "rgb24")) == {0, 255}


def y4m(fields, frame_bytes, marks=(b"", b"")):
    frames = (b"FRAME" + mark + b"\n" + bytes([16]) * frame_bytes for mark in marks)
    return f"YUV4MPEG2 W8 H4 F25:1 {fields}\n".encode() + b"".join(frames)


def both_routes(data, path, **reading):
    path.write_bytes(data)
    yield lambda: open_source(path, Reading(**reading)).video
    yield lambda: open_stream(io.BytesIO(data), Reading(**reading)).video


@pytest.mark.parametrize(
    ("fields", "frame_bytes", "name", "siting"),
    [
        ("C420", 48, "yuv420p", Siting.CENTRE),
        ("Ip", 48, "yuv420p", Siting.CENTRE),
        ("XYSCSS=420MPEG2", 48, "yuv420p", Siting.LEFT),
        ("XYSCSS=422", 64, "yuv422p", Siting.UNSTATED),
        ("XYSCSS=444P10", 192, "yuv444p10le", Siting.UNSTATED),
        ("C420paldv XYSCSS=422", 48, "yuv420p", Siting.TOP_LEFT),
    ],
)
def test_y4m_is_read_alike_from_a_file_and_a_pipe(tmp_path, fields, frame_bytes, name, siting):
    for route in both_routes(y4m(fields, frame_bytes), tmp_path / "in.y4m"):
        video = route()
        assert [each.frame.format.name for each in video.decode()] == [name] * 2
        assert video.colour.signal.siting == siting


def test_y4m_of_mixed_field_order(tmp_path):
    path, whole, fields = tmp_path / "in.y4m", b" I1pp", b" Itii"
    for route in both_routes(y4m("Im", 48, [whole, whole]), path):
        assert len(list(route().decode())) == 2
    for route in both_routes(y4m("Im", 48, [whole, fields]), path):
        with pytest.raises(ScreenmatchError, match=r"frame 2, in a mixed field order"):
            list(route().decode())
    for route in both_routes(y4m("Im", 48, [whole, fields]), path, progressive=True):
        assert len(list(route().decode())) == 2


def test_a_y4m_file_is_cut_and_resumed(convert, refuse, tmp_path):
    source = make_clip(tmp_path / "in.y4m", "-c:v wrapped_avframe", "64x48", "1/4", 6)
    whole = samples(convert(source, "whole.mkv"), "yuv420p")
    assert np.array_equal(samples(convert(source, "parts.mkv", "--resume"), "yuv420p"), whole)
    cut = samples(convert(source, "cut.mkv", "--frames 3-4"), "yuv420p")
    assert np.array_equal(cut, whole.reshape(6, -1)[2:4].ravel())
    assert "has no frame 7" in refuse(source, "none.mkv", "--frames 6-7")


def test_untagged_grey_is_full_range_and_says_so(convert, tmp_path):
    (source := tmp_path / "in.y4m").write_bytes(y4m("Cmono", 32, [b""]))
    assert set(load(convert(source, "full.png", "--strength 0"))[0].flat) == {16}
    assert "assumed: --range full" in convert.err
    assert set(load(convert(source, "limited.png", "--strength 0 --range limited"))[0].flat) == {0}


@pytest.mark.parametrize("name", ["out.mp4", "out.mov", "out.mxf"])
def test_a_track_that_cannot_be_decoded_can_be_left_out_alone(convert, refuse, tmp_path, name):
    options = "-map 0 -map 1 -map 1 -c:a:0 aac -c:a:1 alac"
    source = make_clip(tmp_path / "in.mov", options, inputs="-f lavfi -i sine=r=48000:d=0.25")
    source.write_bytes(source.read_bytes().replace(b"alac", b"apac"))
    assert "Pass --drop-bad-audio" in refuse(source, name)
    assert len(probe(convert(source, name, "--drop-bad-audio"), "audio")["streams"]) == 1
    assert re.search("audio stream 2 .* left out", convert.err)
