"""Y'CbCr goes to Y'CbCr with no RGB frame between, and comes out as it would through one."""

import subprocess
import sys

import numpy as np
import pytest

from clips import TAGS_709, ffmpeg, make_clip, needs_ffmpeg, stream_of
from screenmatch.media.video import encoder, pictures, plan

pytestmark = needs_ffmpeg

H264 = f"-c:v libx264 -crf 12 {TAGS_709}"
BARS = "-vf scale=96:40,pad=96:64:0:12"


def turned(path, degrees):
    ffmpeg("-i", path, f"-c copy -metadata:s:v rotate={degrees}", new := path.with_stem("turned"))
    return new


def codes(path):
    """Return the samples as they are stored."""
    form = stream_of(path)["pix_fmt"]
    raw = ffmpeg("-noautorotate -i", path, f"-f rawvideo -pix_fmt {form} -")
    return np.frombuffer(raw, "<u2" if form.endswith("le") else "u1").astype(int)


@pytest.fixture
def rgb_frames(monkeypatch):
    """A list that gains an entry for each frame that is made into RGB, or from it."""
    calls = []

    def count(module, name):
        original = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, **k: calls.append(name) or original(*a, **k))

    count(pictures, "to_rgb")
    count(encoder, "from_rgb")
    return calls


@pytest.mark.parametrize(
    ("made", "degrees", "name", "options"),
    [
        (f"{H264} {BARS}", 0, "o.y4m", "--dither none"),
        (f"{H264} -pix_fmt yuvj422p", 0, "o.mkv", "--bits 12 --out-display display-p3"),
        ("", 0, "o.mkv", "--engine reference"),
        ("", 0, "o.mkv", "--working-space arri-logc3"),
        (f"{H264} {BARS}", 90, "o.mkv", "--bits 10"),
        (H264, 180, "o.mkv", "--bits 10"),
    ],
)
def test_the_direct_route_is_within_a_code_of_the_rgb_route(
    convert, tmp_path, monkeypatch, rgb_frames, made, degrees, name, options
):
    source = make_clip(tmp_path / "in.mov", made, "96x64", frames=4)
    source = turned(source, degrees) if degrees else source
    direct = codes(convert(source, name, options))
    assert rgb_frames == ["to_rgb"]  # the first frame, for planning
    monkeypatch.setattr(plan, "_is_direct", lambda *_, **__: False)
    difference = np.abs(codes(convert(source, name, f"{options} -y")) - direct)
    assert rgb_frames.count("from_rgb") == 4
    assert difference.max() <= 1
    assert np.abs(codes(convert(source, name, f"{options} -y --strength 0")) - direct).max() > 4


@pytest.mark.parametrize("made", [H264, ""], ids=["long groups", "refilled frames"])
def test_threads_ladders_and_reports_change_nothing(convert, tmp_path, made):
    source = make_clip(tmp_path / "in.mov", made, "96x64")
    alone = codes(convert(source, "alone.mkv", "--to tv --threads 1"))
    assert np.array_equal(codes(convert(source, "four.mkv", "--to tv --threads 4")), alone)
    convert(
        source, "{to}.mkv", "--to phone --to tv --to tablet --scale 64p --scale 64p --scale 32p"
    )
    assert np.array_equal(codes(tmp_path / "tv.mkv"), alone)
    reported = convert(source, "seen.mkv", f"--to tv --report {tmp_path}/report.html")
    assert np.array_equal(codes(reported), alone)
    assert np.array_equal(codes(convert(source, "same.mkv", "--strength 0")), codes(source))


def test_pages_that_a_pipe_was_given_stay_as_they_were_until_it_is_read(convert, tmp_path):
    source = make_clip(tmp_path / "in.y4m", "-c:v wrapped_avframe", "34x22", frames=6)
    command = [sys.executable, "-m", "screenmatch", "apply", source, "-", "-q"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as job:
        if sys.platform == "linux":  # where the whole stream fits in the pipe
            job.wait(60)
        assert job.stdout.read() == convert(source, "out.y4m").read_bytes()
