"""A video job that cannot finish says why in a line, and leaves nothing that looks finished."""

import subprocess
import sys
from pathlib import Path

import pytest

from clips import (
    apply_on_a_full_disk,
    ffmpeg,
    frames_of,
    make_clip,
    needs_ffmpeg,
    probe,
    save_sequence,
    small_photo,
    wait_for,
)

pytestmark = needs_ffmpeg

STALLING = """
import pathlib, sys, time
from screenmatch.cli import main
from screenmatch.media.video.muxer import Muxer
Muxer.finish = lambda _: (pathlib.Path("stalled").touch(), time.sleep(600))
main(sys.argv[1:])
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def refusal(cli):
    def run(*arguments):
        before = set(Path().iterdir())
        line = cli("apply", *arguments).failure()
        assert set(Path().iterdir()) == before
        return line

    return run


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("in.mov", ""),
        ("in.mp4", "-c:v libx264 -movflags faststart"),
        ("in.mkv", "-c:v ffv1"),
        ("in.mxf", "-c:v dnxhd -profile:v dnxhr_lb -pix_fmt yuv422p"),
        ("in.avi", "-c:v mjpeg"),
    ],
)
def test_a_video_that_ends_early(refusal, name, options):
    whole = make_clip(Path(name), options, frames=12).read_bytes()
    for share in (0.01, 0.5, 0.8):
        Path(name).write_bytes(whole[: int(share * len(whole))])
        assert "ends early" in refusal(name, "out.mov")


@pytest.mark.parametrize("options", ["-c:v prores", "-c:v mpeg2video", "-c:v libx264"])
def test_a_damaged_frame(refusal, options):
    whole = make_clip(Path("whole.mov"), options).read_bytes()
    for packet in probe(Path("whole.mov"), "video")["packets"][2::3]:
        start, size = int(packet["pos"]), int(packet["size"])
        Path("in.mov").write_bytes(whole[:start] + b"\xfe" * size + whole[start + size :])
        assert "damaged" in refusal("in.mov", "out.mov")


def test_a_bad_frame_of_a_sequence_makes_no_video(refusal):
    save_sequence(Path("in"), [small_photo()] * 3 + [small_photo()[:50]])
    assert "shot.1004.dpx: differs" in refusal("in", "out.mov")
    Path("in/shot.1002.dpx").write_bytes(Path("in/shot.1001.dpx").read_bytes()[:9000])
    assert "shot.1002.dpx: the file ends early" in refusal("in", "out.mov")


def test_what_cannot_be_compensated(refusal):
    ffmpeg("-f lavfi -i sine=d=0.1", Path("sound.wav"))
    assert "has no pictures" in refusal("sound.wav", "out.mov")
    make_clip(Path("log.mkv"), "-c:v ffv1 -color_trc log100")
    assert "--display" in refusal("log.mkv", "out.mov")
    parts = [
        make_clip(Path("part.h264"), "-c:v libx264", s).read_bytes() for s in ("64x48", "48x48")
    ]
    Path("both.h264").write_bytes(b"".join(parts))
    assert "changes from 64 x 48" in refusal("both.h264", "out.mov")


def test_bad_requests(refusal):
    make_clip(Path("in.mov"))
    for arguments, expected in [
        ("in.mov", "is the input"),
        ("in.mov --overwrite --frames 1-3", "is the input"),
        ("out.mov --frames 5-9", "no frame 7-9"),
        ("out.mov --frames 1,3", "one range"),
        ("out.mov --fps 25", "--fps is for"),
        ("out.png", "out.####.png"),
        ("out.avi", ".mov, .mxf"),
        ("f.#.dpx --scheduler any", "--scheduler is for"),
    ]:
        assert expected in refusal("in.mov", *arguments.split())


def test_a_range_past_the_end_makes_the_frames_that_exist(cli):
    make_clip(Path("in.mov"), frames=12)
    assert "no frame 13-20" in cli("apply", "in.mov", "f/#.png", "--frames", "2-20").failure()
    assert sorted(int(path.stem) for path in Path("f").glob("*.png")) == list(range(2, 13))


def test_a_killed_job_leaves_the_old_file_and_a_hidden_one(cli):
    make_clip(Path("in.mov"))
    Path("out.mov").write_text("earlier")
    arguments = ["apply", "in.mov", "out.mov", "--overwrite"]
    with subprocess.Popen([sys.executable, "-c", STALLING, *arguments]) as job:
        try:
            wait_for(Path("stalled").exists)
        finally:
            job.kill()
    assert Path("out.mov").read_text() == "earlier"
    assert ".partial" in [path.suffix for path in Path().glob(".*")]
    assert cli(*arguments).status == 0
    assert len(frames_of(Path("out.mov"))) == 6
    assert not list(Path().glob(".*"))


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_disk_that_fills_leaves_no_file():
    make_clip(Path("in.mov"))
    done = apply_on_a_full_disk("in.mov", "out.mov", "out.mxf", "out.mkv", "out.mp4")
    assert [path.name for path in Path().iterdir()] == ["in.mov"]
    assert done.stdout.count("status 1") == done.stderr.count("free space") == 8
