"""A video that is stopped and resumed comes out as from a single pass."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from clips import (
    ffmpeg,
    frames_of,
    make_clip,
    needs_ffmpeg,
    probe,
    samples,
    save,
    save_sequence,
    small_photo,
    sound_packets,
)
from films import FILM_FRAMES, make_film, packets_of
from screenmatch.delivery.sinks.video import VideoSink

pytestmark = needs_ffmpeg

# Runs the command line, and dies with no chance to tidy up as its second segment is finished.
DYING = """
import itertools, os, pathlib, sys
from screenmatch.cli import main
rename, count = pathlib.Path.replace, itertools.count(1)
def die(partial, path):
    if path.suffix == ".segment" and next(count) == 2:
        os._exit(9)
    return rename(partial, path)
pathlib.Path.replace = die
main(sys.argv[1:])
"""


@pytest.fixture
def stopped(cli, monkeypatch):
    """Run `apply`, and interrupt it at a frame."""

    def run(at, *arguments):
        def prepare(self, picture, frame, *, shared, real=VideoSink.prepare):
            if frame.number >= at:
                raise KeyboardInterrupt
            return real(self, picture, frame, shared=shared)

        with monkeypatch.context() as patch:
            patch.setattr(VideoSink, "prepare", prepare)
            assert cli("apply", *arguments, "--resume").status == 130

    return run


def tags(path):
    """Return all but how the input is known, for which a single pass takes no checksum."""
    found = probe(Path(path))
    every = [found["format"].get("tags"), *(each.get("tags") for each in found["streams"])]
    return re.sub(r',"(stamp|origin)":"\w+"', "", str(every))


def test_killed_twice(cli, summary):
    make_film(Path("in.mp4"))
    cli("apply", "in.mp4", "whole.mkv")
    command = [sys.executable, "-c", DYING, "apply", "in.mp4", "out.mkv", "--resume", "-q"]
    for done in (1, 2):
        assert subprocess.run(command).returncode == 9
        assert len(list(Path().glob(".out.mkv*/*.segment"))) == done
        assert not Path("out.mkv").exists()
    told = summary("in.mp4", "out.mkv", "--resume")
    assert told["kept"] + told["written"] == FILM_FRAMES
    assert 0 < told["kept"] <= 2 * 10 * 2  # two segments of ten seconds
    assert packets_of("out.mkv") == packets_of("whole.mkv")
    assert tags("out.mkv") == tags("whole.mkv")
    assert not list(Path().glob(".*"))
    assert summary("in.mp4", "out.mkv", "--resume")["written"] == 0
    assert "already exists" in cli("apply", "in.mp4", "out.mkv", "--resume", "--to", "tv").failure()


@pytest.mark.parametrize(
    ("name", "options"), [("mp4", ()), ("mov", ("--frames", "9-60")), ("mkv", ("--scale", "24p"))]
)
def test_a_variable_rate_keeps_its_times(cli, stopped, name, options):
    make_film(Path("in.mp4"), variable=True)
    whole, out = Path(f"whole.{name}"), Path(f"out.{name}")
    cli("apply", "in.mp4", whole, *options)
    stopped(40, "in.mp4", out, *options)
    assert "kept" in cli("apply", "in.mp4", out, "--resume", *options).out
    assert len(set(np.diff(frames_of(out)).round(3))) > 1
    assert frames_of(out) == frames_of(whole)
    assert sound_packets(out) == sound_packets(whole)
    assert tags(out) == tags(whole)
    # H.264 starts a group of pictures afresh in each segment.
    assert np.abs(samples(out) - samples(whole)).mean() <= (4 if name == "mp4" else 0)


def test_no_stale_or_damaged_segment_is_joined(cli, summary, stopped):
    save_sequence(Path("in"), [small_photo(n)[:16, :16] for n in range(35)], "png")
    job = ("in", "out.mkv", "--fps", 1)
    stopped(1033, *job)
    assert "other settings (strength" in cli("apply", *job, "--resume", "--strength", 0.5).failure()
    save(Path("in/shot.1002.png"), small_photo(99)[:16, :16])
    (second,) = Path().glob(".out.mkv*/1011.*")
    second.write_bytes(second.read_bytes()[:-9])
    assert summary(*job, "--resume")["kept"] == 10
    cli("apply", "in", "whole.mkv", "--fps", 1)
    assert packets_of("out.mkv") == packets_of("whole.mkv")


@pytest.mark.parametrize(("name", "cut"), [("in.mov", ()), ("in.mkv", ("--frames", 103))])
def test_a_new_export_of_the_same_size_is_noticed(cli, stopped, name, cut):
    def export(colour):
        box = f"drawbox=color={colour}:t=fill:enable=eq(n\\,102)"
        make_clip(Path(name), f"-vf {box} -c:v rawvideo -pix_fmt uyvy422", "64x48", "2", 200)
        return Path(name).stat().st_size

    size, job = export("red"), (name, "out.mkv", *cut)
    if not cut:
        stopped(130, *job)
    else:
        assert cli("apply", *job, "--resume").status == 0
    assert export("blue") == size
    cli("apply", *job, "--resume", "-y")
    cli("apply", name, "whole.mkv", *cut)
    assert packets_of("out.mkv") == packets_of("whole.mkv")


def test_a_playlist_is_known_by_its_parts(summary):
    for colour, kept in (("red", 0), ("red", 4), ("blue", 0)):
        ffmpeg(f"-f lavfi -i color={colour}:64x48:r=2:d=2 -c:v libx264 in.m3u8")
        assert summary("in.m3u8", "out.mkv", "--resume", "-y")["kept"] == kept


def test_a_playlist_is_known_by_its_timing(summary):
    ffmpeg("-f lavfi -i color=red:64x48:r=2:d=2 -c:v libx264 part.mp4")
    for seconds, kept in ((2, 0), (2, 8), (3, 0)):
        entries = f"file part.mp4\nduration {seconds}\nfile part.mp4\n"
        Path("in.ffconcat").write_text(f"ffconcat version 1.0\n{entries}")
        assert summary("in.ffconcat", "out.mkv", "--resume", "-y")["kept"] == kept


def test_a_failure_or_a_single_pass_leaves_no_segments(cli, stopped):
    make_film(Path("in.mp4"))
    assert "no frame 73-80" in cli("apply", "in.mp4", "a.mkv", "--resume", "--frames", "9-80").err
    stopped(2, "in.mp4", "a.mkv")
    assert not list(Path().glob(".*"))
    stopped(40, "in.mp4", "a.mkv")
    assert cli("apply", "in.mp4", "a.mkv").status == 0
    assert not list(Path().glob(".*"))
