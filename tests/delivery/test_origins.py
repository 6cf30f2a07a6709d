"""`--resume` keeps only what was made from the input as it is."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import screenmatch
from clips import contents, save, save_sequence, small_photo
from films import packets_of
from screenmatch.delivery.resume import origins

FRAMES = 6


def grade(number, lift=0):
    return np.minimum(small_photo(number)[:16, :24], 200) + np.uint8(lift)


def retouch(path):
    """Change one byte of the samples, and leave the size and the time as they were."""
    status, data = path.stat(), bytearray(path.read_bytes())
    data[-9] ^= 0x40
    path.write_bytes(data)
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def export(name, lifts):
    """Write a master with a lift for each frame, as a sequence or a video."""
    frames = [grade(number, lift) for number, lift in enumerate(lifts)]
    shutil.rmtree("frames", ignore_errors=True)
    pattern = save_sequence(Path("frames"), frames, "png", first=1)
    screenmatch.apply(
        pattern, name, strength=0, overwrite=True, **{"fps": 1} if "#" not in name else {}
    )
    return name


@pytest.fixture
def checksummed(monkeypatch):
    """The files that are read only for their checksums."""
    paths = []

    def spy(path, real=origins.file_origin):
        paths.append(path)
        return real(path)

    monkeypatch.setattr(origins, "file_origin", spy)
    return paths


@pytest.mark.parametrize("strength", [0, 1])
@pytest.mark.parametrize("master", ["in/f.#.png", "in.mkv", "in.y4m"])
def test_a_new_grade_remakes_its_frames_alone(cli, summary, master, strength):
    job = [export(master, [0] * FRAMES), "out/f.#.png", "--strength", strength]
    summary(*job)
    export(master, [0, 0, 9, 9, 0, 0])
    before = contents(Path("out"))
    assert "frames 3-4 were made from other pictures" in cli("apply", *job, "--resume").failure()
    assert contents(Path("out")) == before
    told = summary(*job, "--resume", "-y")
    assert (told["written"], told["kept"]) == (2, 4)
    summary(master, "fresh/f.#.png", "--strength", strength)
    assert contents(Path("out")) == contents(Path("fresh")) != before


@pytest.mark.parametrize("output", ["o/", "o.mkv"])
def test_another_input_of_the_same_names_sizes_and_times(cli, summary, output):
    for folder, lift in (("a/in", 0), ("b/in", 9)):
        Path(folder).parent.mkdir()
        save_sequence(Path(folder), [grade(n, lift) for n in range(3)], "dpx")
        for path in Path(folder).iterdir():
            os.utime(path, (1e9, 1e9))
    summary("a/in", output, "--resume")
    assert "--overwrite" in cli("apply", "b/in", output, "--resume").failure()
    assert summary("b/in", output, "--resume", "-y")["kept"] == 0


def test_chunks_of_two_inputs_are_not_mixed(cli):
    cli("apply", export("a/f.#.png", [0] * 4), "out", "--frames", "1-2")
    line = cli("apply", export("b/f.#.png", [9] * 4), "out", "--frames", "3-4").failure()
    assert "frames 1-2 were made from other pictures" in line


def test_stills_of_a_batch(summary):
    Path("in").mkdir()
    paths = [save(Path("in", f"{name}.dpx"), grade(0)) for name in "abc"]
    summary("in", "out")
    retouch(paths[1])
    told = summary("in", "out", "--resume")
    assert (told["kept"], [each["input"] for each in told["failed"]]) == (2, [str(paths[1])])
    assert [each["written"] for each in summary("in", "out", "--resume", "-y")["outputs"]] == [
        0,
        1,
        0,
    ]


@pytest.mark.parametrize("output", ["out/f.#.png", "out.mkv"])
@pytest.mark.parametrize("master", ["in/f.#.dpx", "in.y4m"])
def test_a_copy_resumes_and_one_changed_byte_does_not(summary, checksummed, master, output):
    Path("a").mkdir()
    export(f"a/{master}", [0] * FRAMES)
    summary(f"a/{master}", f"a/{output}", "--resume")
    checksummed.clear()
    assert summary(f"a/{master}", f"a/{output}", "--resume")["kept"] == FRAMES
    assert not checksummed
    shutil.copytree("a", "b", copy_function=shutil.copyfile)
    job = (f"b/{master}", f"b/{output}", "--resume")
    assert summary(*job)["kept"] == FRAMES
    retouch(Path("b", master.replace("#", "6")))
    assert summary(*job, "-y")["written"] == (1 if "#" in output else FRAMES)


def cut_short(path, share):
    data = Path(path).read_bytes()
    Path(path).write_bytes(data[: int(len(data) * share)])
    return data


@pytest.mark.parametrize("suffix", ["dpx", "exr", "jpg", "jxl", "png", "tif", "webp"])
def test_a_frame_that_a_copy_cut_short_is_made_again(summary, suffix):
    master = save_sequence(Path("in"), [small_photo(n) for n in range(2)], "png", first=1)
    job = (master, f"out/f.#.{suffix}", "--resume", "-y")
    summary(*job)
    for share in (0.3, 0.7, 0.98):
        whole = cut_short(path := Path(f"out/f.2.{suffix}"), share)
        assert summary(*job)["written"] == 1
        assert len(path.read_bytes()) == len(whole)


@pytest.mark.parametrize("order", ["increasingY", "decreasingY"])
@pytest.mark.parametrize("tile", [0, 16])
def test_an_exr_is_whole_only_with_its_last_block(summary, order, tile):
    pixels, tags = np.float16(small_photo() / 255), {"openexr:lineOrder": order}
    save(Path("in.1.exr"), pixels, tags, x=-5, y=7, tile_width=tile, tile_height=tile)
    job = ("in.#.exr", "out.#.exr", "--resume")
    summary(*job)
    assert summary(*job)["kept"] == 1
    cut_short("out.1.exr", 0.999)
    assert summary(*job)["written"] == 1


@pytest.mark.parametrize("suffix", ["mkv", "mov", "mp4", "mxf"])
def test_a_video_that_a_copy_cut_short_is_made_again(summary, suffix):
    master = save_sequence(Path("in"), [grade(n) for n in range(3)], "png", first=1)
    job = (master, f"out.{suffix}", "--scale", "288x192", "--fps", 24, "--resume", "-y")
    summary(*job)
    cut_short(f"out.{suffix}", 0.9)
    assert summary(*job)["written"] == 3
    assert summary(*job)["kept"] == 3


def test_a_job_that_does_not_resume_reads_its_video_once(summary, checksummed):
    export("in.mkv", [0] * FRAMES)
    for output in ("out.mkv", "out.#.png"):
        summary("in.mkv", output)
    assert summary("in.mkv", "out.mkv", "--resume")["kept"] == FRAMES
    assert not checksummed
    export("in.mkv", [9] * FRAMES)
    assert summary("in.mkv", "out.mkv", "--resume", "-y")["kept"] == 0
    summary("in.mkv", "fresh.mkv")
    assert packets_of("out.mkv") == packets_of("fresh.mkv")


def test_a_pipe_replaces_no_frame_of_another_unasked():
    def apply(lifts, *options):
        command = [sys.executable, "-m", "screenmatch", "apply", "-", "f.#.png", *options]
        with Path(export("in.y4m", lifts)).open("rb") as stream:
            return subprocess.run(command, stdin=stream, capture_output=True, text=True).stderr

    apply([0, 0, 0])
    assert "frames 2 were made from other pictures" in apply([0, 9, 0], "--resume")
    assert "has frames 3, which the input lacks" in apply([0, 9], "--resume", "-y")
