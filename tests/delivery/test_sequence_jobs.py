"""A sequence comes out the same however its job is divided, stopped and taken up again."""

import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from clips import contents, load, make_clip, needs_ffmpeg, save_sequence, small_photo, wait_for
from screenmatch import compensate
from screenmatch.media.stills import write_picture

FRAMES = 12
LEDGER = ".shot.####.png.screenmatch.json"
# Runs the command line, but stalls before frame 1006 takes its name.
STALLING = """
import pathlib, sys, time
from screenmatch.cli import main
rename = pathlib.Path.replace
def stall(partial, path):
    if ".1006." in path.name:
        pathlib.Path("stalled").touch()
        time.sleep(float(sys.argv[1]))
    return rename(partial, path)
pathlib.Path.replace = stall
sys.exit(main(sys.argv[2:]))
"""


@pytest.fixture(autouse=True)
def shot():
    return save_sequence(Path("in"), [small_photo(3 * each) for each in range(FRAMES)], "png")


@pytest.fixture
def whole(cli, shot):
    assert cli("apply", shot, "whole").out == f"Wrote {Path('whole', shot.name)}: 12 frames.\n"
    return contents(Path("whole"))


def test_each_frame_is_compensated_alone(whole):
    assert len(whole) == FRAMES
    for index, name in enumerate(whole):
        expected = compensate(small_photo(3 * index), display="srgb")
        assert np.array_equal(load(Path("whole", name))[0], expected)


@pytest.mark.parametrize(
    ("source", "output"),
    [
        ("in", "out/"),
        ("in/shot.%04d.png", "out/shot.%04d.png"),
        ("in/shot.#.png", "out"),
        ("in/shot.@@@@.png", "out/shot.@@@@.png"),
    ],
)
def test_ways_to_name_a_sequence(cli, whole, source, output):
    assert cli("apply", source, output).status == 0
    assert contents(Path("out")) == whole


def test_chunks_in_any_order_on_any_threads(cli, whole):
    for frames, threads in (("1009-1012", 1), ("1001-1007x2", 3), ("1002-1008x2", 8)):
        assert cli("apply", "in", "out", "--frames", frames, "--threads", threads).status == 0
    assert contents(Path("out")) == whole


def test_chunks_at_the_same_time(whole):
    command = [sys.executable, "-m", "screenmatch", "apply", "in", "out", "--resume", "--frames"]
    chunks = [subprocess.Popen([*command, frames]) for frames in ("1001-1011x2", "1002-1012x2")]
    assert [chunk.wait() for chunk in chunks] == [0, 0]
    assert contents(Path("out")) == whole


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM"])
def test_resuming_a_stopped_job_does_only_what_is_missing(summary, whole, name):
    out, stall = Path("out"), "600" if name == "SIGKILL" else "1"
    command = [sys.executable, "-c", STALLING, stall, "apply", "in", "out", "--threads", "1"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as job:
        wait_for(Path("stalled").exists)
        job.send_signal(getattr(signal, name))
        said = job.stderr.read()
    if name == "SIGTERM":
        assert (job.returncode, said.splitlines()[-1]) == (130, "screenmatch: interrupted.")
    done = contents(out)
    assert 5 <= len(done) < FRAMES
    assert done.items() <= whole.items()
    stamps = [(out / name).stat().st_mtime_ns for name in done]
    result = summary("in", "out", "--resume")
    assert (result["ok"], result["kept"], result["written"]) == (True, len(done), 12 - len(done))
    assert [(out / name).stat().st_mtime_ns for name in done] == stamps
    assert contents(out) == whole
    assert [path.name for path in out.glob(".*")] == [LEDGER]


def test_resuming_after_a_full_disk(cli, summary, whole, monkeypatch):
    def fill(source, partial, copy=shutil.copyfile):
        copy(source, partial)
        if len(contents(Path("out"))) >= 4:
            raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(shutil, "copyfile", fill)
        assert "No space left" in cli("apply", "in", "out", "--threads", 1).failure()
    Path("out/shot.1002.png").write_bytes(b"")  # as a power cut leaves it
    assert summary("in", "out", "--resume")["kept"] == 3
    assert contents(Path("out")) == whole


def test_frames_that_exist_are_kept_unless_asked(cli, whole):
    assert "--resume to keep them, or --overwrite" in cli("apply", "in", "whole").failure()
    assert cli("apply", "in", "whole", "--resume", "--threads", 1).out.endswith("kept 12.\n")
    assert contents(Path("whole")) == whole


@pytest.mark.parametrize(
    "change", ["--to tv", "--strength 0.9", "--model paper", "--matte 2.39", "--display rec709"]
)
def test_frames_of_other_settings_are_not_mixed(cli, change):
    cli("apply", "in", "out", "--frames", "1001-1003")
    for how in (["--resume"], ["--frames", "1004-1006"]):
        assert "other settings" in cli("apply", "in", "out", *how, *change.split()).failure()
    assert len(contents(Path("out"))) == 3


def test_a_half_finished_change_of_settings(cli, summary, whole):
    cli("apply", "in", "out", "--to", "tv")
    assert "stay as they are" in cli("apply", "in", "out", "--frames", 1001, "--overwrite").err
    assert "other settings" in cli("apply", "in", "out", "--resume").failure()
    assert summary("in", "out", "--resume", "--overwrite")["written"] == FRAMES - 1
    assert contents(Path("out")) == whole


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        ("{", "damaged"),
        ("[]", "damaged"),
        ('{"format": 4, "recipe": {}}', "later"),
    ],
)
def test_resuming_without_a_good_record(cli, whole, record, expected):
    ledger = Path("whole", LEDGER)
    ledger.write_text(record)
    assert expected in cli("apply", "in", "whole", "--resume").failure()
    assert cli("apply", "in", "whole", "--overwrite").status == 0


def test_gaps_are_reported_first(cli, summary):
    for number in (1003, 1004, 1009):
        Path(f"in/shot.{number}.png").unlink()
    result = cli("apply", "in", "out")
    assert (result.status, len(contents(Path("out")))) == (0, 9)
    assert result.err.startswith("Gaps: the input has no frame 1003-1004,1009 (3 in all).")
    asked = summary("in", "asked", "--frames", "1002-1005")
    assert (asked["ok"], asked["missing"], asked["written"]) == (False, "1003-1004", 2)
    assert "a video has no gaps" in cli("apply", "in", "out.mov").failure()


def test_bad_frames_are_named_and_the_rest_are_finished(cli, summary, whole):
    first, other = Path("in/shot.1001.png"), Path("in/shot.1007.png")
    good = first.read_bytes(), other.read_bytes()
    first.write_bytes(good[0][:500])
    other.write_text("not a picture")
    result = cli("apply", "in", "out", "--json")
    assert "1001,1007" in result.failure()
    assert f"{first}: the file ends early" in result.err
    assert [each["frame"] for each in json.loads(result.out)["failed"]] == [1001, 1007]
    assert len(contents(Path("out"))) == FRAMES - 2
    first.write_bytes(good[0])
    other.write_bytes(good[1])
    assert summary("in", "out", "--resume")["written"] == 2
    assert contents(Path("out")) == whole


def test_a_frame_for_another_display_is_a_bad_frame(summary):
    write_picture("in/shot.1005.png", small_photo(), "display-p3", overwrite=True)
    (failure,) = summary("in/shot.####.png", "out")["failed"]
    assert "shot.1005.png: is display-p3, but the first frame is srgb" in failure["error"]


def test_progress_shows_the_rate_and_the_time_left(cli):
    last = cli("apply", "in", "out").err.splitlines()[-1]
    assert "12/12 frames" in last
    assert last.endswith("frames/s, 00:00 left")


def test_the_matte_is_the_whole_sources_whatever_the_range(cli, summary):
    boxed = np.pad(small_photo(), ((10, 10), (0, 0), (0, 0)), constant_values=2)
    credits = np.full_like(boxed, 2)
    credits[4:76:6, 30:60:2] = 255
    frames = [boxed // 40, boxed // 4, boxed, boxed, boxed // 9, credits, credits]
    save_sequence(Path("film"), frames, "png")
    area = {"x": 0, "y": 10, "width": 90, "height": 60}
    assert summary("film", "whole")["area"] == area
    for number in range(1001, 1008):
        assert summary("film", "out", "--frames", number)["area"] == area
    assert contents(Path("out")) == contents(Path("whole"))
    assert np.array_equal(load(Path("out/shot.1003.png"))[0][:10], boxed[:10])


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("in in --overwrite", "is the input"),
        ("in/take.####.png out", "The folder holds shot.####.png"),
        ("in out --frames 1-5", "Choose from 1001-1012"),
        ("in out --frames 9-1", "upwards"),
        ("in out --frames all", "1001-1100"),
        ("in out --frames 1-999999999", "limit"),
        ("in out.png", "Write out.####.png"),
        ("in out/shot.####.gif", "cannot write"),
        ("in out.y4m --resume", "--resume is for"),
        ("in out.mov --fps 0", "--fps"),
        ("in out.mov --codec prorez", "Did you mean 'prores'"),
        ("in out.mp4 --codec prores", "cannot hold"),
        ("in out.mov --bits 8", "10 bits"),
        ("in out.mov --crf 20", "--crf is for"),
        ("in out.mxf", "at least 256 x 120"),
        ("in out.mxf --codec prores --fps 17", "unusual"),
        (". out", "no numbered pictures"),
    ],
)
def test_bad_requests(cli, tmp_path, arguments, expected):
    assert expected in cli("apply", *arguments.split()).failure()
    assert [path.name for path in tmp_path.iterdir()] == ["in"]


@needs_ffmpeg
@pytest.mark.parametrize("options", ["", "-c:v libx264 -g 4"], ids=["prores", "h264"])
def test_a_video_to_frames_in_chunks_and_resumed(cli, summary, options):
    source = make_clip(Path("in.mov"), options, "64x48", frames=FRAMES)
    cli("apply", source, "whole/f.##.png")
    cli("apply", source, "out/f.##.png", "--frames", "6-10x2")
    assert summary(source, "out/f.##.png", "--resume")["written"] == FRAMES - 3
    assert contents(Path("out")) == contents(Path("whole"))
    assert "no frame 13-14" in cli("apply", source, "end/f.#.png", "--frames", "12-14").failure()
