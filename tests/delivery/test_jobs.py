"""What one job may do to another's work, and to a file that is already corrected."""

import sys
from itertools import pairwise
from pathlib import Path

import pytest

import screenmatch
from clips import load, make_clip, needs_ffmpeg, save, save_sequence, small_photo
from screenmatch import ScreenmatchError
from screenmatch.delivery.sinks.video import VideoSink


@pytest.fixture(autouse=True)
def shot():
    return save_sequence(Path("in"), [small_photo(n)[:16, :24] for n in range(6)], "png", first=1)


@pytest.mark.parametrize("name", ["out.mkv", "out.y4m"])
@pytest.mark.parametrize(("first", "second"), [(False, False), (False, True), (True, False)])
def test_a_second_job_for_a_video_is_refused(monkeypatch, name, first, second):
    refusals = []

    def intrude(self, picture, frame, *, shared, real=VideoSink.prepare):
        if frame.number == 3:
            with pytest.raises(ScreenmatchError, match="another job is writing") as refusal:
                screenmatch.apply("in", name, overwrite=True, resume=second and name == "out.mkv")
            refusals.append(refusal)
        return real(self, picture, frame, shared=shared)

    monkeypatch.setattr(VideoSink, "prepare", intrude)
    assert screenmatch.apply("in", name, resume=first and name == "out.mkv")["written"] == 6
    assert len(refusals) == 1
    assert sorted(path.name for path in Path().iterdir()) == ["in", name]


@pytest.mark.parametrize("options", ["-y", "--resume -y", "-y --frames 1-2", "-y -n"])
@pytest.mark.parametrize("master", ["in", "in.mkv"])
def test_a_shorter_recut_is_refused(cli, tree, master, options):
    cli("apply", "in", "in.mkv", "--strength", 0)
    cli("apply", master, "out/f.#.png")
    for number in (5, 6):
        Path(f"in/shot.{number:04}.png").unlink()
    cli("apply", "in", "in.mkv", "--strength", 0, "-y")
    before, job = tree(), ["apply", master, "out/f.#.png", *options.split()]
    assert "has frames 5-6, which the input lacks" in cli(*job).failure()
    assert tree() == before
    for number in (5, 6):
        Path(f"out/f.{number}.png").unlink()
    assert cli(*job).status == 0


@needs_ffmpeg
@pytest.mark.parametrize("options", [[], ["--frames", "1-4"]])
def test_a_recut_whose_sound_outlasts_its_picture(cli, tree, options):
    cli("apply", "in", "out/f.#.png")
    make_clip(
        Path("in.mkv"), "-c:v ffv1 -c:a flac", "24x16", frames=4, inputs="-f lavfi -i sine=d=1"
    )
    before = tree()
    assert "has frames 5-6," in cli("apply", "in.mkv", "out/f.#.png", "-y", *options).err
    assert tree() == before


def test_frames_that_a_recut_drops_from_the_start_or_the_middle(cli):
    cli("apply", "in", "out")
    for number in (1, 4):
        Path(f"in/shot.{number:04}.png").unlink()
    assert "has frames 1,4," in cli("apply", "in", "out", "-y").failure()


@pytest.mark.parametrize("suffix", ["png", "dpx", "exr", "tif", "jpg", "webp", "jxl"])
def test_a_still_is_corrected_only_once(cli, suffix):
    names = ["in/shot.0001.png", *(f"{stem}.{suffix}" for stem in "bcd")]
    for pair, strength in zip(pairwise(names), (0, 1, 0), strict=True):
        assert cli("apply", *pair, "--strength", strength).status == 0
    last = Path(names[-1])
    before = last.read_bytes()
    assert "already corrected, from cinema to mobile" in cli("apply", last, last, "-y").failure()
    assert last.read_bytes() == before
    assert cli("apply", last, last, "-y", "--again").status == 0
    assert last.read_bytes() != before


@needs_ffmpeg
@pytest.mark.parametrize("suffix", ["mov", "mp4", "mkv", "mxf", "y4m"])
def test_a_video_is_corrected_only_once(cli, suffix):
    make_clip(Path("a.mov"), frames=1)
    assert cli("apply", "a.mov", f"b.{suffix}").status == 0
    assert "already corrected" in cli("apply", f"b.{suffix}", "again.mkv").failure()
    assert cli("apply", f"b.{suffix}", "c.#.png", "--strength", 0).status == 0
    assert "already corrected" in cli("apply", "c.1.png", "d.png").failure()


def test_a_conversion_is_no_correction(cli):
    names = ["in", "a/f.#.dpx", "b.y4m", "c/f.#.png"]
    for pair in pairwise(names):
        cli("apply", *pair, "--strength", 0)
    assert cli("apply", "c", "out").status == 0


def test_one_corrected_frame_among_others_is_a_bad_frame(cli, summary):
    cli("apply", "in/shot.0004.png", "in/shot.0004.png", "-y")
    (failure,) = summary("in/shot.####.png", "out")["failed"]
    assert (failure["frame"], "already corrected" in failure["error"]) == (4, True)


@pytest.mark.parametrize("options", ["-y", "--resume"])
def test_a_rerun_removes_what_a_killed_batch_left(cli, options):
    save(Path("in/poster.png"), small_photo())
    cli("apply", "in", "in/clip.mkv", "--strength", 0)
    cli("apply", "in", "out")
    for name in ("poster.png", "clip.mkv", "shot.0002.png", "shot.0099.png", "other.png"):
        Path(f"out/.{name}.0123abcd.partial").write_text("half")
    assert cli("apply", "in", "out", options).status == 0
    assert [path.name for path in Path("out").glob("*.partial")] == [".other.png.0123abcd.partial"]


def test_a_bright_frame_stops_a_sequence_of_untagged_exrs(cli):
    frames = [small_photo()[:8, :8].astype("f2") / 999] * 80
    frames[41] = frames[41] + 20
    save_sequence(Path("scene"), frames, "exr")
    assert "--ocio" in cli("apply", "scene", "out", "--threads", 1).failure()
    assert not Path("out/shot.1080.exr").exists()
    assert cli("apply", "scene", "shown", "--display", "linear", "--frames", 1042).status == 0
    assert load("shown/shot.1042.exr")[0].min() >= 20


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes")
def test_a_private_videos_segments_are_private(cli):
    cli("apply", "in", "out.mkv")
    Path("out.mkv").chmod(0o600)
    assert (
        cli("apply", "in", "out.mkv", "--to", "tv", "--resume", "-y", "--report", "r.html").status
        == 0
    )
    modes = [Path(name).stat().st_mode & 0o777 for name in ("out.mkv", ".out.mkv.screenmatch")]
    assert modes == [0o600, 0o700]
