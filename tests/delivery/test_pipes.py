"""Y4M through standard input and output, between FFmpeg's decoder and its encoder."""

import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from clips import ffmpeg, make_clip, needs_ffmpeg, samples
from screenmatch.cli import main

pytestmark = needs_ffmpeg

Y4M = "-strict -1 -f yuv4mpegpipe -"


@pytest.fixture
def piped(monkeypatch, capsys):
    """Run `apply` in this process. Return its status, its output's bytes and what it said."""

    def run(feed, *arguments):
        out = io.TextIOWrapper(io.BytesIO())
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(feed)))
            patch.setattr(sys, "stdout", out)
            status = main(["apply", *arguments])
        out.flush()
        return status, out.buffer.getvalue(), capsys.readouterr().err

    return run


@pytest.mark.parametrize("form", ["yuv420p", "yuv422p10le", "yuv444p16le"])
def test_a_pipe_gives_what_files_give(piped, form):
    make_clip(Path("in.mkv"), f"-c:v ffv1 -pix_fmt {form}", "64x48", frames=3)
    feed = ffmpeg("-i in.mkv", Y4M)
    Path("in.y4m").write_bytes(feed)
    status, out, said = piped(feed, "-", "-", "--json")
    assert (status, json.loads(said.splitlines()[-1])["written"]) == (0, 3)
    Path("piped.y4m").write_bytes(out)
    assert piped(b"", "in.y4m", "file.mkv")[0] == piped(feed, "-", "half.mkv")[0] == 0
    expected = samples(Path("file.mkv"), form)
    assert not np.array_equal(expected, samples(Path("in.mkv"), form))
    for name in ("piped.y4m", "half.mkv"):
        assert np.array_equal(samples(Path(name), form), expected)
    assert "already corrected" in piped(out, "-", "-")[2]


@pytest.mark.parametrize(("before", "after"), [(720, 360), (360, 720)])
def test_an_assumed_matrix_follows_the_size(piped, before, after):
    def red(rows):
        header = f"YUV4MPEG2 W64 H{rows} F24:1 Ip A1:1 C444\nFRAME\n".encode()
        return header + np.repeat(np.uint8(codes[rows]), 64 * rows).tobytes()

    codes = {720: (63, 102, 240), 360: (81, 90, 240)}  # in Rec. 709 and Rec. 601
    job = ("-", "-", "--scale", f"x{after}", "--strength", "0", "--dither", "none", "-q")
    _, out, said = piped(red(before), *job)
    planes = np.frombuffer(out.partition(b"FRAME\n")[2], np.uint8).reshape(3, -1)
    assert said == ""
    assert np.abs(planes.T - np.array(codes[after])).max() <= 1
    matrix, code = ("bt709", 1) if before == 720 else ("bt601", 6)
    assert f"-colorspace {code}" in piped(red(before), *job, "--matrix", matrix)[2]


def test_a_shell_cannot_join_the_output_to_the_input(cli, monkeypatch):
    data = ffmpeg("-f lavfi -i color=gray:64x48,trim=end_frame=2", Y4M)
    Path("self.y4m").write_bytes(data)
    for stream, mode, names in (("stdin", "r", "- self.y4m"), ("stdout", "a", "self.y4m -")):
        with Path("self.y4m").open(mode) as file, monkeypatch.context() as patch:
            patch.setattr(sys, stream, file)
            assert "is the input" in cli("apply", *names.split(), "-y").failure()
    assert Path("self.y4m").read_bytes() == data


def test_what_a_pipe_cannot_do(piped):
    feed = ffmpeg("-f lavfi -i color=gray:64x28,trim=end_frame=2,pad=64:48:0:10", Y4M)
    assert "the picture is 64 x 28 at 0, 10" in piped(feed, "-", "-")[2]
    for data, arguments, expected in [
        (b"", "- a.mkv", "empty"),
        (feed[:-9], "- a.mkv", "ends early"),
        (feed, "- a.mkv --resume", "--resume is for"),
        (feed, "- - --codec h264", "cannot hold"),
    ]:
        status, out, said = piped(data, *arguments.split())
        assert (status, out, list(Path().iterdir())) == (1, b"", [])
        assert expected in said.splitlines()[-1]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX pipes")
def test_a_closed_pipe_ends_it_quietly():
    make_clip(Path("in.mov"), frames=12)
    command = [sys.executable, "-m", "screenmatch", "apply", "in.mov", "-", "-q"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as job:
        assert job.stdout.read(9) == b"YUV4MPEG2"
        job.stdout.close()
        said = job.stderr.read().decode()
    assert job.returncode == 141
    assert all(line.startswith("Note: ") for line in said.splitlines())
