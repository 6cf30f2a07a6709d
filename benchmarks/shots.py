"""What mattes for each shot, the report and long shot lists cost.

    python benchmarks/shots.py [--frames N] [--turns N]

Each render is the whole command, in a process of its own, and the contenders take turns.
Times are by the clock and by the processor; on a busy machine only the second can be trusted.
"""

import argparse
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import av
import numpy as np
import opentimelineio as otio
from PIL import Image

from delivery import report, timed
from engine import row, verdict
from footage import add_prores
from frames import photograph
from screenmatch.delivery.plan.planning import make_plan
from screenmatch.delivery.plan.routes import find_routes
from screenmatch.delivery.report.gallery import FRAMES, Views
from screenmatch.delivery.report.measuring import Measures
from screenmatch.delivery.report.page import Reported, Row, report_html
from screenmatch.delivery.request.request import Request
from screenmatch.delivery.request.shots import Master, Shot
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.timecode import Timecode
from screenmatch.method.matte import aspect_area
from screenmatch.method.settings import Settings
from screenmatch.spec.displays import DISPLAYS

SCOPE = aspect_area(1920, 1080, 2.39)
FEATURE = 130_000  # frames
SHOTS = 5000


def make_reel(path: Path, frames: int) -> None:
    """Write a slate of three frames and then a pan in scope."""
    wide = photograph((1920 + frames, 1080), "uint16")[..., :3]
    with av.open(path, "w") as container:
        stream = add_prores(container)
        for index in range(frames):
            pixels = wide[:, index : index + 1920].copy()
            if index >= 3:
                pixels[: SCOPE.y] = pixels[-SCOPE.y :] = 0
            frame = av.VideoFrame.from_ndarray(pixels, "rgb48le")
            container.mux(stream.encode(frame.reformat(None, None, "yuv422p10le", None, "ITU709")))
        container.mux(stream.encode(None))


def renders(folder: Path, frames: int, turns: int) -> None:
    def afresh(*options: str) -> tuple[float, float]:
        shutil.rmtree(folder / "out", ignore_errors=True)
        (folder / "out").mkdir()
        return timed([["reel.mov", "out/reel.mov", *options]], folder)

    make_reel(folder / "reel.mov", frames)
    times = [
        (afresh("--matte", "2.39"), afresh(), afresh("--report", "out/r.html"))
        for _ in range(turns)
    ]
    print(f"{frames} frames of 1080p ProRes")
    report("mattes, each shot's or fixed", [(own, fixed) for fixed, own, _ in times], "<= 1.05")
    report("with a report or without", [(told, own) for _, own, told in times], "<= 1.15")


def as_toml(count: int) -> str:
    shots = (f'frames = "{2 * n + 1}-{2 * n + 2}"\nstrength = {n / count}\n' for n in range(count))
    return "".join(f"[[shot]]\n{each}" for each in shots)


def as_edl(count: int) -> str:
    def times(n: int) -> str:
        return " ".join(str(Timecode.of(2 * n + end, 24, drop=False)) for end in (0, 2, 0, 2))

    events = (f"{n:06} AX V C {times(n)}\n* SCREENMATCH strength={n / count}" for n in range(count))
    return "\n".join(events)


def as_otio(count: int) -> str:
    span = otio.opentime.TimeRange(duration=otio.opentime.RationalTime(2, 24))
    trims = ({"screenmatch": {"strength": n / count}} for n in range(count))
    clips = [otio.schema.Clip(source_range=span, metadata=each) for each in trims]
    timeline = otio.schema.Timeline(tracks=[otio.schema.Track(children=clips)])
    return str(otio.adapters.write_to_string(timeline))


def lists(folder: Path, turns: int) -> None:
    """Every shot has a strength of its own, and both lists lie over the same master."""
    (master := folder / "in").mkdir()
    Image.fromarray(photograph((64, 36), "uint8")).save(frame := folder / "frame.png")
    for number in range(1, 2 * SHOTS + 1):
        (master / f"shot.{number:05}.png").hardlink_to(frame)

    def planned(path: Path) -> float:
        start = time.process_time()
        request = Request.create({"shots": path, "fps": 24}, {})
        (route,) = find_routes([str(master / "shot.#####.png")], str(folder / "s.#.png"), request)
        assert len(make_plan(route, request).shots) == int(path.stem)
        return time.process_time() - start

    writers: dict[str, Callable[[int], str]] = {"toml": as_toml, "edl": as_edl, "otio": as_otio}
    for suffix, write in writers.items():
        paths = [folder / f"{count}.{suffix}" for count in (SHOTS, SHOTS // 10)]
        for path in paths:
            path.write_text(write(int(path.stem)))
        long, short = np.array([[*map(planned, paths)] for _ in range(turns)]).min(axis=0)
        row(
            f"planning {SHOTS} or {SHOTS // 10} shots, .{suffix}", f"{long:.2f} s", f"{short:.2f} s"
        )
        verdict("  their ratio", long / short, "<= 10")


def feature() -> None:
    """The measures and the pictures are noise, which is the least that can be packed."""
    random, length = np.random.default_rng(0), FEATURE // SHOTS
    values = random.uniform(1, 10, (FEATURE, len(Measures._fields))).round(3).tolist()
    shots = [
        Shot(range(n, n + length), name=f"A{n:06}_C001_250101_R1AB.mov", trims={"strength": 0.5})
        for n in range(0, FEATURE, length)
    ]
    noise = TaggedPicture(random.random((540, 960, 3), np.float32), DISPLAYS["rec709"])
    output = Reported(
        "feature.mov",
        Settings.create(),
        [Row(each.frames, each, SCOPE, 2.39, 7.38) for each in shots],
        {number: Measures(*each) for number, each in enumerate(values)},
        dict.fromkeys(range(FRAMES), Views(noise, noise)),
    )
    page = report_html("master.mov", Master(range(FEATURE), 24.0), shots, [output])
    verdict(f"report of {FEATURE} frames, {SHOTS} shots: MB", len(page.encode()) / 1e6, "<= 5")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--frames", type=int, default=120)
    parser.add_argument("--turns", type=int, default=2)
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        renders(Path(temporary), asked.frames, asked.turns)
        lists(Path(temporary), asked.turns)
    feature()
