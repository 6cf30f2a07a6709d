"""The engine's speed and memory, as ratios within one run.

    python benchmarks/engine.py [targets] [peers] [sets] [stages] [accuracy]

Contenders take turns, so that a busy moment slows them alike. A time is the median of its turns,
and a ratio the median of the turns' ratios. SCREENMATCH_ISA=avx2 holds the engine to AVX2;
OpenColorIO always runs the widest instruction set that the processor has.
SCREENMATCH_OTHER_PYTHON names an interpreter with another release, to race that too.
"""

import os
import platform
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

import peers
from frames import SIZES, in_planes, photograph, photograph_name
from screenmatch import Compensator, Settings, _engine, compensate
from screenmatch.fast_engine import thread_worker
from screenmatch.method import colorimetry
from screenmatch.method.arrays import Floats, Image, to_float
from screenmatch.method.planar import Picture, Planar

UHD = SIZES["UHD"]
PQ = "rec2100-pq"


def race(jobs: Mapping[str, peers.Job], turns: int = 21) -> dict[str, Floats]:
    """Return each job's seconds in each turn, after one turn that warms up."""
    seconds: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(turns + 1):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            seconds[name].append(time.perf_counter() - start)
    return {name: np.array(values[1:]) for name, values in seconds.items()}


def ours(
    image: Picture,
    out: Picture,
    threads: int = 2,
    bars: int = 0,
    mask: Image | None = None,
    stage: str = "whole",
    **options: Any,
) -> Callable[[], _engine.Report]:
    """One frame of a stream: an engine of its own, whose plans no other contender displaces."""
    worker = _engine.Worker(_engine.default_isa())
    height, width, _ = image.shape
    settings = _engine.Settings(Settings.create(**options).framed(width, height))
    frame = _engine.Frame(image, (0, bars, width, height - 2 * bars), 1, False, mask)
    return lambda: worker.run(_engine.Stage.__members__[stage], settings, frame, out, threads)


def processor() -> str:
    """Return the processor's name, as far as the system tells it."""
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor() or platform.machine()


def ms(seconds: Floats) -> str:
    return f"{np.median(seconds) * 1000:.1f}"


def row(*cells: object) -> None:
    print(f"{cells[0]:<48}" + "".join(f"{cell:>11}" for cell in cells[1:]), flush=True)


def verdict(name: str, ratio: Floats | float, bound: str) -> None:
    value, (sign, limit) = float(np.median(ratio)), bound.split()
    met = value <= float(limit) if sign == "<=" else value >= float(limit)
    row(name, f"{value:.2f}", bound, "met" if met else "MISSED")


@contextmanager
def instruction_set(isa: str) -> Iterator[None]:
    with mock.patch.dict(os.environ, SCREENMATCH_ISA=isa):
        yield


def against_one_lut(name: str, image: Image, bound: str) -> None:
    out, compensator = np.empty_like(image), Compensator(threads=2)
    jobs = {"ours": lambda: compensator(image, out=out), "LUT": peers.one_lut(image, out, 2)}
    t = race(jobs | {"copy": peers.copy(image, out, 2)})
    times = ", ".join(f"{job} {ms(seconds)}" for job, seconds in t.items())
    verdict(f"{name}: {times}", t["ours"] / t["LUT"], bound)


def against_another_release(python: str, image: Image) -> None:
    out, compensator = np.empty_like(image), Compensator(threads=2)
    with peers.other_release(python, image, 2) as (version, theirs):
        t = race({"ours": lambda: compensator(image, out=out), "theirs": theirs})
    name = f"UHD float / {version}: {ms(t['ours'])}, {ms(t['theirs'])}"
    row(name, f"{np.median(t['ours'] / t['theirs']):.2f}")


def targets() -> None:
    """RGBA on two threads: milliseconds and the ratio to one LUT, then the cost of other cases."""
    wide = _engine.default_isa() == "avx512"
    against_one_lut("UHD float", photograph(UHD), "<= 1.0" if wide else "<= 1.5")
    if python := os.environ.get("SCREENMATCH_OTHER_PYTHON"):
        against_another_release(python, photograph(UHD))
    against_one_lut("HD float", photograph(SIZES["HD"]), "<= 2.0")
    for dtype in ("uint8", "uint16", "float16"):
        against_one_lut(f"UHD {dtype}", photograph(UHD, dtype), "<= 1.0")
    row("scratch / one UHD float frame", f"{thread_worker().scratch_bytes / 16 / np.prod(UHD):.2f}")

    image = photograph(UHD)
    black, noise = np.zeros_like(image), np.random.default_rng(0).random(image.shape, np.float32)
    black[..., 3] = 1  # untouched pages would all be one page
    beyond = image.copy()
    beyond[:, ::40, 0] = 1.02
    own = replace(Settings.create().model, name="own", n_target=0.95)
    cases: dict[str, tuple[Picture, dict[str, Any], str | None]] = {
        "sRGB": (image, {"display": "srgb"}, "<= 1.3"),
        "PQ": (image, {"display": PQ}, "<= 1.8"),
        "HLG": (image, {"display": "rec2100-hlg"}, "<= 1.8"),
        "3833 x 2153": (photograph((3833, 2153)), {}, "<= 1.25"),
        "letterboxed to 2.39": (image, {"bars": 277}, "<= 1.25"),
        "cropped to 2.39": (image[277:-277], {}, "<= 1.25"),
        "upright": (photograph(UHD[::-1]), {}, "<= 1.25"),
        "8K": (photograph(SIZES["8K"]), {}, "<= 1.15"),
        "black": (black, {}, "<= 1.25"),
        "noise": (noise, {}, "<= 1.25"),
        "super-whites throughout": (beyond, {}, None),
        "another fit, monitor to phone": (
            image,
            {"model": own, "source": "monitor", "target": "phone"},
            "<= 1.25",
        ),
        "one thread": (image, {"threads": 1}, ">= 1.7"),
        "4:2:0, 10 bits": (in_planes(image), {}, None),
        "ACEScg": (image, {"working_space": "acescg"}, "<= 2"),
        "ACEScct": (image, {"working_space": "acescct"}, "<= 2"),
        "a mask": (image, {"mask": image[..., 1].copy()}, None),
        "between a set's LUTs": (image, {"stage": "between"}, None),
        "linear": (image, {"display": "linear"}, None),
        "unprotected": (image, {"protect": False}, None),
        "mean pivot": (image, {"pivot": "mean"}, None),
        "fitted": (image, {"model": "fitted"}, None),
        "paper": (image, {"model": "paper"}, None),
    }
    print("\nPer pixel, over UHD float with the default settings")
    usual = ours(image, np.empty_like(image))
    for name, (frame, options, bound) in cases.items():
        out = in_planes(image) if isinstance(frame, Planar) else np.empty_like(frame)
        t = race({"case": ours(frame, out, **options), "usual": usual}, turns=7)
        ratio = t["case"] / t["usual"] * np.prod(UHD) / np.prod(frame.shape[:2])
        verdict(name, ratio, bound) if bound else row(name, f"{np.median(ratio):.2f}")


def against_peers() -> None:
    """UHD RGBA float on two threads, against the slow ways to do the job."""
    image = photograph(UHD)
    out, theirs = np.empty_like(image), np.empty_like(image)
    t = race({"ours": ours(image, out), "peer": peers.pipeline(image, theirs, 2)}, turns=5)
    slow = race({"reference": lambda: compensate(image, engine="reference", out=out)}, turns=1)
    for name, seconds in (t | slow).items():
        row(name, ms(seconds) + " ms")
    verdict("peer pipeline / ours", t["peer"] / t["ours"], ">= 6")
    row("reference / ours", f"{slow['reference'][0] / np.median(t['ours']):.0f}")
    row("the peer's mean dE00 from ours", f"{delta_e(theirs, out, 'rec709').mean():.2f}")


def sets() -> None:
    """UHD RGBA float on two threads, with each instruction set."""
    image = photograph(UHD)
    out = np.empty_like(image)
    jobs = {"one LUT": peers.one_lut(image, out, 2)}
    for isa in _engine.supported_isas():
        with instruction_set(isa):
            jobs[isa] = ours(image, out)
    t = race(jobs, turns=11)
    for name, seconds in t.items():
        row(name, ms(seconds) + " ms", f"{np.median(seconds / t['one LUT']):.2f}")


def stages() -> None:
    """Milliseconds per pass, for RGBA float on two threads."""
    names = ("pivot", "reduce", "filter", "apply")
    row("", *names, "grid", "path")
    cases: list[tuple[str, dict[str, Any]]] = [(size, {}) for size in SIZES]
    cases += [("UHD", {"pivot": "median"}), ("UHD", {"model": "fitted"})]
    for size, options in cases:
        image = photograph(SIZES[size])
        job = ours(image, np.empty_like(image), **options)
        reports = [job() for _ in range(12)][1:]
        times = (ms(np.array([getattr(r, f"{name}_seconds") for r in reports])) for name in names)
        grid = f"{reports[0].grid_width}x{reports[0].grid_height}"
        path = "pyramid" if reports[0].pyramid else "DCT"
        row(" ".join([size, *options.values()]), *times, grid, path)


def delta_e(first: Image, second: Image, display: str) -> Floats:
    """CIEDE2000 at every seventh pixel."""
    samples = (to_float(each.reshape(-1, 4)[::7, :3]) for each in (first, second))
    return colorimetry.delta_e(*samples, Settings.create(display=display).display)


def accuracy() -> None:
    """CIEDE2000 from the reference, on the worst instruction set."""
    row("", "mean", "99.9%")
    for size, display, model in [
        ("HD", "rec709", "acuity"),
        ("UHD", "rec709", "acuity"),
        ("HD", PQ, "acuity"),
        ("HD", "rec709", "fitted"),
        ("HD", "rec709", "paper"),
    ]:
        image = photograph(SIZES[size])
        expected = compensate(image, display=display, model=model, engine="reference")
        errors = []
        for isa in _engine.supported_isas():
            with instruction_set(isa):
                errors.append(
                    delta_e(compensate(image, display=display, model=model), expected, display)
                )
        worst = np.mean(errors, axis=1).max(), np.percentile(errors, 99.9, axis=1).max()
        row(f"{size} {display} {model}", *(f"{value:.3f}" for value in worst))


PARTS = {
    "targets": targets,
    "peers": against_peers,
    "sets": sets,
    "stages": stages,
    "accuracy": accuracy,
}

if __name__ == "__main__":
    chosen = sys.argv[1:] or list(PARTS)
    if not set(chosen) <= set(PARTS):
        sys.exit(__doc__)
    print(f"{photograph_name()}, {processor()}")
    print(f"engine: {_engine.default_isa()}; OpenColorIO: {_engine.supported_isas()[-1]}")
    for part in chosen:
        print(f"\n{part}: {PARTS[part].__doc__}")
        PARTS[part]()
