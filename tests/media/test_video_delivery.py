"""Segments, pipes, dither, AV1 and the record of the settings, below the level of a job."""

import io
import pickle
import warnings
from dataclasses import replace
from pathlib import Path

import av
import numpy as np
import pytest

from clips import TAGS_709, ffmpeg, make_clip, needs_ffmpeg, samples, stream_of
from flash_beep import beeps
from screenmatch import DISPLAYS, ScreenmatchError
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.video.codecs import Encoding
from screenmatch.media.video.plan import plan_video
from screenmatch.media.video.reader import Video
from screenmatch.media.video.segments import count_frames, join_segments, write_segment
from screenmatch.media.video.writer import make_frame, write_video
from screenmatch.media.video.y4m import Y4mFile, open_pipe, write_pipe

pytestmark = [needs_ffmpeg, pytest.mark.filterwarnings("ignore::screenmatch.ScreenmatchWarning")]

VARIABLE = "-vf settb=1/1000,setpts=20*N+N*N -fps_mode vfr -enc_time_base:v 1/1000"


def plan_for(path, video, record=None, **encoding):
    first = replace(video.first(), record=record)
    return plan_video(path, Encoding(**encoding), first, first.display, video)


def pour(writer, plan, video, frames=None):
    for decoded in video.decode(frames):
        picture = video.picture(decoded, reversible=plan.reversible)
        writer.write(make_frame(plan, picture, decoded), picture.timecode, decoded)


def in_one_pass(path, plan, video):
    with write_video(path, plan, video, cut=False, overwrite=False, threads=1) as writer:
        pour(writer, plan, video)
    return path


def in_segments(folder, plan, video, spans):
    paths = [folder / f"{each.start}.segment" for each in spans]
    for path, span in reversed([*zip(paths, spans, strict=True)]):
        sent_plan, sent = pickle.loads(pickle.dumps((plan, video)))
        with write_segment(path, sent_plan, sent, threads=1) as writer:
            pour(writer, sent_plan, sent, span)
    return paths


def contents(path):
    """Return a file's tags and every packet's time and bytes, by stream."""
    with av.open(path) as container:
        packets = [(p.stream.index, p.pts, bytes(p)) for p in container.demux() if p.size]
        tags = [each.metadata for each in (container, *container.streams)]
        return sorted(packets), [{k: v for k, v in t.items() if "id" not in k} for t in tags]


@pytest.mark.parametrize(
    ("name", "options", "output"),
    [
        ("in.mp4", f"-c:v libx264 -x264-params open-gop=1:keyint=9 {VARIABLE}", "out.mkv"),
        ("in.ts", "-c:v mpeg2video -g 9 -bf 2", "out.mkv"),
        ("in.mkv", "-c:v libx265 -x265-params log-level=none:keyint=9", "out.mov"),
        ("in.avi", "-c:v mpeg4 -bf 2", "out.mkv"),
        ("in.mov", "-c:a pcm_s24le -timecode 01:00:00;00 -s 256x120", "out.mxf"),
    ],
)
def test_joined_segments_equal_a_single_pass(tmp_path, name, options, output):
    source = make_clip(tmp_path / name, options, "64x48", "30000/1001", 40, beeps())
    video, one, joined = Video(source, Reading()), tmp_path / output, tmp_path / f"j{output}"
    plan, spans = plan_for(one, video, "settings"), video.spans(0.45)
    assert [number for span in spans for number in span] == list(range(1, 41))
    assert 2 < len(spans) < 10
    parts = in_segments(tmp_path, plan, video, spans)
    join_segments(parts, joined, plan, video, cut=False, overwrite=False, frames=40)
    assert contents(joined) == contents(in_one_pass(one, plan, video))


@pytest.mark.parametrize("codec", ["libx264", "libx265", "libsvtav1"])
def test_long_gop_segments_play_as_one(tmp_path, codec):
    source = make_clip(tmp_path / "in.mkv", f"-c:v ffv1 {VARIABLE}", "64x64", frames=20)
    video, output = Video(source, Reading()), tmp_path / "out.mp4"
    plan = plan_for(output, video, codec=codec)
    parts = in_segments(tmp_path, plan, video, [range(1, 10), range(10, 11), range(11, 21)])
    join_segments(parts, output, plan, video, cut=False, overwrite=False, frames=20)
    times = [[each.time for each in Video(path, Reading()).decode()] for path in (source, output)]
    assert times[0] == times[1]
    error = np.abs(samples(output, "yuv420p") - samples(source, "yuv420p")).reshape(20, -1)
    assert error.mean(1).max() < 4


@pytest.mark.parametrize("name", ["in.mp4", "in.mkv", "in.ts"])
def test_a_range_is_reached_without_decoding_all_before_it(tmp_path, name):
    source = make_clip(tmp_path / name, "-c:v libx264 -g 10 -sc_threshold 0", "64x48", frames=50)
    video = Video(source, Reading())
    whole = [(each.number, each.time, each.frame.to_ndarray().tobytes()) for each in video.decode()]
    video._from_start = None
    part = video.decode(range(34, 45))
    assert [(d.number, d.time, d.frame.to_ndarray().tobytes()) for d in part] == whole[33:44]


def test_segments_that_are_spoilt_or_out_of_turn_are_not_joined(tmp_path):
    video = Video(make_clip(tmp_path / "in.mov", size="32x16"), Reading())
    plan = plan_for(output := tmp_path / "out.mov", video)
    one, two = in_segments(tmp_path, plan, video, [range(1, 4), range(4, 7)])
    data = two.read_bytes()
    for spoilt in (data[:-1], data[1:], b""):
        two.write_bytes(spoilt)
        assert count_frames(two) == 0
    for written, parts, said in [
        (b"", [one, two], "3 frames and not 6"),
        (data[:50] + bytes(9) + data[59:], [one, two], "is damaged"),
        (data, [two, one], "does not follow"),
    ]:
        two.write_bytes(written)
        with pytest.raises(ScreenmatchError, match=said):
            join_segments(parts, output, plan, video, cut=False, overwrite=False, frames=6)
    assert {each.name for each in tmp_path.iterdir()} == {"in.mov", two.name}


class Trickle(io.RawIOBase):
    """Gives a little at a time, as a pipe does."""

    def __init__(self, data):
        self.data = io.BytesIO(data)

    def readinto(self, room):
        return self.data.readinto(memoryview(room)[:999])


def y4m(form, size="66x34"):
    return ffmpeg(
        f"-f lavfi -i testsrc2=s=66x34:r=30000/1001 -vf scale={size},setsar=4/3 -frames 3",
        f"-pix_fmt {form} -strict -1 -f yuv4mpegpipe -",
    )


@pytest.mark.parametrize(
    ("form", "size"), [("yuv420p", "65x33"), ("yuvj422p", "66x34"), ("yuv444p16le", "65x33")]
)
def test_a_pipe_returns_every_code(form, size):
    given, made = y4m(form, size), io.BytesIO()
    source = open_pipe(Trickle(given), Reading())
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        plan = plan_for(Path("-.y4m"), source, "settings")
    with write_pipe(made, plan) as writer:
        pour(writer, plan, source)
    before, after = (ffmpeg("-i - -f framemd5 -", feed=each) for each in (given, made.getvalue()))
    assert before == after
    again = open_pipe(io.BytesIO(made.getvalue()), Reading())
    assert again.colour.signal == source.colour.signal
    assert again.record
    assert not source.record


def test_a_bad_pipe_is_refused(tmp_path, refuse):
    good = y4m("yuv420p")
    for data, said in [
        (b"", "is empty"),
        (b"\0\0\0 ftypisom", "not Y4M"),
        (good[: good.index(b"FRAME")], "no frames"),
        (good[:-1], "frame 3 is damaged or ends early"),
        (good.replace(b"W66", b"W64"), "frame 2 is damaged"),
        (good.replace(b"W66 H34", b"W99999 H99999"), "99999"),
        (good.replace(b"W66", b"W-6"), "'W-6'"),
        (good.replace(b"C420jpeg", b"C410"), "'C410'"),
        (good.replace(b" Ip", b" It"), "interlaced"),
    ]:
        with pytest.raises(ScreenmatchError, match=said):
            list(open_pipe(io.BytesIO(data), Reading()).decode())
    (source := tmp_path / "in.y4m").write_bytes(good[:-1])
    assert "ends early" in refuse(source, "out.mkv")


def test_a_y4m_file_says_what_it_cannot_hold(convert, tmp_path):
    source = make_clip(tmp_path / "in.mov", size="64x48", inputs=beeps())
    assert np.array_equal(samples(convert(source, "out.y4m", "--strength 0")), samples(source))
    assert Y4mFile(convert(source, "done.y4m"), Reading()).record
    assert "no sound" in convert.err
    assert "-color_primaries 1 -color_trc 1 -colorspace 1" in convert.err


@pytest.mark.parametrize("name", ["out.mp4", "out.mkv"])  # Y'CbCr and RGB
def test_dither_keeps_a_shallow_ramp(name):
    ramp = np.linspace(0.2, 0.21, 256, dtype=np.float32)
    picture = TaggedPicture(np.tile(ramp[:, None], (128, 1, 3)), DISPLAYS["rec709"])
    errors = {}
    for dither in ("auto", "none"):
        plan = plan_video(
            Path(name), Encoding(bits=8, dither=dither), picture, picture.display, None
        )
        planes = [bytes(make_frame(plan, picture, None).planes[0]) for _ in range(2)]
        assert planes[0] == planes[1]
        black, span, *_ = plan.signal.levels
        error = np.frombuffer(planes[0], "u1").reshape(128, 256) - (black + span * ramp)
        assert np.abs(error).max() < 1
        errors[dither] = np.abs(error.reshape(8, 16, 16, 16).mean((1, 3))).max()
    assert errors["auto"] < 0.1 < 0.35 < errors["none"]


@pytest.mark.parametrize("container", ["mov", "mxf", "mkv", "mp4"])
def test_the_record_is_replaced_and_leaves_other_tags(tmp_path, container):
    source = make_clip(tmp_path / "in.mov", "-metadata comment=Mine", "256x120", frames=1)
    assert Video(source, Reading()).first().record is None
    for number, record in enumerate(['{"a": "b=c; d"}' * 39, "newer"]):
        video, source = Video(source, Reading()), tmp_path / f"{number}.{container}"
        in_one_pass(source, plan_for(source, video, record), video)
        assert Video(source, Reading()).first().record == record
    tags = ffmpeg("-i", source, "-f ffmetadata -").decode()
    assert tags.count("screenmatch: ") == 1
    assert container == "mxf" or "comment=mine" in tags.lower()


def test_av1_keeps_its_depth_and_tags(convert, refuse, tmp_path):
    source = make_clip(tmp_path / "in.mov", size="64x64", frames=2)
    stream = stream_of(convert(source, "out.mkv", "--codec av1"))
    found = [stream[each] for each in ("codec_name", "pix_fmt", "color_transfer", "color_range")]
    assert found == ["av1", "yuv420p10le", "bt709", "tv"]
    assert "Svt" not in convert.err
    assert "from 1 to 63" in refuse(source, "out.mp4", "--codec av1 --crf 0")
    assert ".mkv or .mp4" in refuse(source, "out.mov", "--codec libaom-av1")


def test_a_resized_frame_takes_its_own_tags_and_leaves_the_decoded_one(tmp_path):
    options = f"-c:v libx264 -chroma_sample_location topleft {TAGS_709}"
    video = Video(make_clip(tmp_path / "in.mp4", options, "64x48", frames=2), Reading())
    small = replace(video.first(), pixels=np.zeros((24, 16, 3), "f4"), pixel_aspect=2.0)
    plan = plan_video(output := tmp_path / "out.mp4", Encoding(), small, small.display, video)
    assert not plan.reversible
    with write_video(output, plan, video, cut=False, overwrite=False, threads=1) as writer:
        for decoded in video.decode():
            before, same = decoded.frame.to_ndarray().copy(), plan_for(output, video)
            make_frame(same, replace(small, pixels=np.zeros((48, 64, 3))), decoded, reuse=False)
            writer.write(make_frame(plan, small, decoded), None, decoded)
            assert np.array_equal(decoded.frame.to_ndarray(), before)
    fields = ("width", "height", "sample_aspect_ratio", "chroma_location", "color_space")
    assert [stream_of(output)[each] for each in fields] == [16, 24, "2:1", "topleft", "bt709"]
