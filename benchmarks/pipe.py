"""A UHD 10-bit 4:2:0 stream through `screenmatch apply - -`, against the engine and FFmpeg's lut3d.

    python benchmarks/pipe.py

Each job is a process of its own with two threads, between a feeder and a drain that are not
counted. A frame's cost is what a long stream takes beyond a short one, which leaves out starting
up. Processor time includes the kernel's copies into and out of the pipes. It needs Linux.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from engine import UHD, processor, row, verdict
from frames import photograph
from screenmatch import Compensator, _engine
from screenmatch.fast_engine import convert
from screenmatch.method.arrays import Floats, Image
from screenmatch.method.planar import Planar

SHORT, LONG = 4, 36  # frames
TURNS = 3
THREADS = 2
# The parent's memory would count as the job's, so a small one starts it and reports.
RUNNER = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, used = os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)
print(status, used.ru_utime + used.ru_stime, time.perf_counter() - start, used.ru_maxrss / 1024,
      file=sys.stderr)
"""


def write_frame(folder: Path, image: Image) -> None:
    width, height = UHD
    luma, *chroma = (np.empty((height // n, width // n), np.uint16) for n in (1, 2, 2))
    convert(image, Planar((luma, chroma[0], chroma[1]), 10, (0.2126, 0.0722), full_range=False))
    (folder / "header").write_text(f"YUV4MPEG2 W{width} H{height} F24:1 Ip A1:1 C420p10\n")
    (folder / "frame").write_bytes(b"".join([b"FRAME\n", *map(bytes, (luma, *chroma))]))


def write_cube(path: Path) -> None:
    points = np.linspace(0, 1, 33) ** 1.1
    lines = (f"{r:.6f} {g:.6f} {b:.6f}\n" for b in points for g in points for r in points)
    path.write_text(f"LUT_3D_SIZE {len(points)}\n{''.join(lines)}")


def run(command: list[str], folder: Path, frames: int) -> Floats:
    """Return a job's seconds of processor time and of the clock, and its peak in MiB."""
    pipe, feed = subprocess.PIPE, ["cat", "header", *["frame"] * frames]
    runner = [sys.executable, "-S", "-c", RUNNER, *command]
    with (
        subprocess.Popen(feed, cwd=folder, stdout=pipe) as feeder,
        subprocess.Popen(runner, cwd=folder, stdin=feeder.stdout, stdout=pipe, stderr=pipe) as job,
    ):
        count = int(subprocess.check_output(["wc", "-c"], stdin=job.stdout))
        assert job.stderr
        said = job.stderr.read().decode()
    status, *figures = said.splitlines()[-1].split()
    if int(status) or count < frames * (folder / "frame").stat().st_size:
        sys.exit(said)
    return np.array(figures, float)


def piped(command: list[str], folder: Path) -> Floats:
    short, long = run(command, folder, SHORT), run(command, folder, LONG)
    return np.append((long - short)[:2] / (LONG - SHORT), long[2])


def engine_alone(image: Image) -> Floats:
    out, compensator = np.empty_like(image), Compensator(threads=THREADS)
    compensator(image, out=out)
    start = os.times()
    for _ in range(LONG // 2):
        compensator(image, out=out)
    spent = np.subtract(os.times(), start) / (LONG // 2)
    return np.array([spent[0] + spent[1], spent[4], np.nan])


def main(folder: Path) -> None:
    image = photograph(UHD)
    write_frame(folder, image)
    write_cube(folder / "look.cube")
    ours = [sys.executable, "-m", "screenmatch", "apply", "-", "-", "-q", f"--threads={THREADS}"]
    theirs = (
        f"ffmpeg -v error -filter_threads {THREADS} -f yuv4mpegpipe -i - -vf lut3d=look.cube "
        "-pix_fmt yuv420p10le -strict -1 -f yuv4mpegpipe -"
    )
    turns = np.array([(engine_alone(image), piped(ours, folder)) for _ in range(TURNS)])
    results = dict(zip(("the engine, RGBA float", "apply - -"), np.median(turns, 0), strict=True))
    if shutil.which("ffmpeg"):
        results["FFmpeg's lut3d, 33 points"] = piped(theirs.split(), folder)
    print(f"{processor()}, {_engine.default_isa()}")
    row("a UHD frame", "CPU ms", "frames/s", "MiB")
    for name, (busy, clock, peak) in results.items():
        row(name, f"{1000 * busy:.1f}", f"{1 / clock:.1f}", f"{peak:.0f}".replace("nan", ""))
    verdict("piped / the engine, processor time", turns[:, 1, 0] / turns[:, 0, 0], "<= 1.25")
    verdict("the job's peak, MiB", turns[:, 1, 2].max(), "<= 350")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
