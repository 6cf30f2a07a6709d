"""Batches, ladders, segments, resuming and pipes, each against the plain way of doing the same.

    python benchmarks/delivery.py [batch] [ladder] [segments] [resume] [pipe] [--turns N]

Each run is the whole command, in a process of its own, and the contenders take turns.
Times are by the clock and by the processor; on a busy machine only the second can be trusted.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import av
import numpy as np
from PIL import Image

from engine import row, verdict
from footage import make_prores
from frames import photograph
from screenmatch.media.stills import write_picture

STILLS = 100
TARGETS = ("phone", "tv", "mobile")
FILM_SECONDS = 40
SEQUENCE_FRAMES = 1000
PIPE_FRAMES = 24
# Runs the command line, and ends what it says with its peak memory.
MEASURED = """
import sys
from footage import peak_megabytes
from screenmatch.cli import main
status = main(sys.argv[1:])
print(peak_megabytes(), file=sys.stderr)
sys.exit(status)
"""

Runs = Sequence[Sequence[object]]


def timed(runs: Runs, folder: Path) -> tuple[float, float]:
    """Return the seconds that some runs of `apply` take, by the clock and by the processor."""
    start, before = time.perf_counter(), os.times()
    for arguments in runs:
        command = [sys.executable, "-m", "screenmatch", "apply", "-q", *map(str, arguments)]
        subprocess.run(command, cwd=folder, check=True, stderr=subprocess.DEVNULL)
    seconds, after = time.perf_counter() - start, os.times()
    return seconds, sum(after[2:4]) - sum(before[2:4])


def contest(name: str, ours: Runs, plain: Runs, bound: str, folder: Path, turns: int) -> None:
    def afresh(runs: Runs) -> tuple[float, float]:
        shutil.rmtree(folder / "out", ignore_errors=True)
        (folder / "out").mkdir()
        return timed(runs, folder)

    report(name, [(afresh(ours), afresh(plain)) for _ in range(turns)], bound)


def report(name: str, turns: Sequence[Sequence[tuple[float, float]]], bound: str) -> None:
    for kind, (first, second) in zip(("clock", "processor"), np.array(turns).T, strict=True):
        row(f"{name}: {kind}", f"{np.median(first):.2f} s", f"{np.median(second):.2f} s")
        verdict("  their ratio", first / second, bound)


def batch(folder: Path, turns: int) -> None:
    wide = np.rint(255 * photograph((320 + STILLS, 180))[..., :3]).astype(np.uint8)
    names = [f"{index}th.png" for index in range(STILLS)]
    for index, name in enumerate(names):
        Image.fromarray(wide[:, index : index + 320]).save(folder / name)
    singly = [[name, "out/"] for name in names]
    contest(f"{STILLS} stills, one call or many", [[*names, "out/"]], singly, "<= 0.15", folder, 1)


def ladder(folder: Path, turns: int) -> None:
    make_prores(folder / "short.mov", folder / "master.mov")
    every = [word for target in TARGETS for word in ("--to", target)]
    for name, suffix, options in (
        ("ProRes", "mov", []),
        ("H.264 at 720p", "mp4", ["--scale", "720p"]),
    ):
        job = ["master.mov", f"out/{{to}}.{suffix}", "--frames", "1-48", *options]
        singly = [[*job, "--to", target] for target in TARGETS]
        contest(f"to {name}, ladder or runs", [[*job, *every]], singly, "<= 0.8", folder, turns)


def segments(folder: Path, turns: int) -> None:
    count = 24 * FILM_SECONDS
    wide = np.rint(255 * photograph((640 + count, 360))[..., :3]).astype(np.uint8)
    with av.open(folder / "film.mp4", "w") as container:
        stream = container.add_stream("libx264", 24, {"preset": "veryfast"})
        assert isinstance(stream, av.VideoStream)
        stream.width, stream.height = 640, 360
        for index in range(count):
            pixels = np.ascontiguousarray(wide[:, index : index + 640])
            container.mux(stream.encode(av.VideoFrame.from_ndarray(pixels, "rgb24")))
        container.mux(stream.encode(None))
    for name, suffix in (("ProRes", "mov"), ("H.264", "mp4")):
        job = ["film.mp4", f"out/film.{suffix}"]
        label = f"to {name}, segments or one pass"
        contest(label, [[*job, "--resume"]], [job], "<= 1.1", folder, turns)


def resume(folder: Path, turns: int) -> None:
    """DPX is the quickest format to render, and so the hardest case. It takes 8 GB of disk."""
    (folder / "in").mkdir()
    write_picture(master := folder / "frame.dpx", photograph((1920, 1080))[..., :3], "rec709")
    for number in range(SEQUENCE_FRAMES):
        (folder / f"in/shot.{number:04}.dpx").hardlink_to(master)
    job = ["in", "out", "--resume"]
    rendering, name = timed([job], folder), f"{SEQUENCE_FRAMES} frames, resumed or rendered"
    report(name, [(timed([job], folder), rendering) for _ in range(turns)], "<= 0.1")
    master.touch()
    row("  a copy, by its checksums", f"{timed([job], folder)[1] / rendering[1]:.2f}")


def pipe(folder: Path, turns: int) -> None:
    luma = np.rint(64 + 876 * photograph((1920, 1080))[..., 1]).astype("<u2")
    frame = b"FRAME\n" + luma.tobytes() + np.full_like(luma, 512).tobytes()

    def peak(frames: int) -> float:
        with subprocess.Popen(
            [sys.executable, "-c", MEASURED, "apply", "-", "-", "-q"],
            cwd=Path(__file__).parent,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        ) as job:
            assert job.stdin
            job.stdin.write(b"YUV4MPEG2 W1920 H1080 F24:1 Ip A1:1 C422p10\n")
            for _ in range(frames):
                job.stdin.write(frame)
            said = job.communicate()[1].decode()
        if job.returncode:
            sys.exit(said)
        return float(said.splitlines()[-1])

    long, short = peak(10 * PIPE_FRAMES), peak(PIPE_FRAMES)
    row(
        f"a pipe of {10 * PIPE_FRAMES} or {PIPE_FRAMES} frames", f"{long:.0f} MB", f"{short:.0f} MB"
    )
    verdict("  their ratio", long / short, "<= 1.1")


PARTS: dict[str, Callable[[Path, int], None]] = {
    part.__name__: part for part in (batch, ladder, segments, resume, pipe)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--turns", type=int, default=3)
    asked = parser.parse_args()
    if not set(asked.parts) <= set(PARTS):
        sys.exit(__doc__)
    for each in asked.parts or PARTS:
        with tempfile.TemporaryDirectory() as temporary:
            PARTS[each](Path(temporary), asked.turns)
