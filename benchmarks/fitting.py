"""Time `screenmatch fit`, and measure what the models do to pictures that they were not fitted to.

Run it as `python benchmarks/fitting.py`. `screenmatch validate` scores them against observers.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from pictures import PHOTOGRAPHS, delta_e, photograph
from screenmatch import DISPLAYS, compensate, load_model
from screenmatch.method import colorimetry
from screenmatch.research.fitting.tables import StimulusTable
from screenmatch.research.published import paper_means
from screenmatch.research.validation import predict

PROCEDURES = {
    "acuity": {"model": "acuity"},
    "fitted": {"model": "fitted"},
    "paper": {"model": "paper", "pivot": "median", "protect": False},
}


def report_times() -> None:
    """Print the time of each procedure, and what the stimuli's tables save."""
    with tempfile.TemporaryDirectory() as scratch:
        for procedure in ("eye", "joint", "paper"):
            arguments = ["--procedure", procedure, "--out", f"{scratch}/{procedure}.toml"]
            start = time.perf_counter()
            command = [sys.executable, "-m", "screenmatch", "fit", *arguments]
            subprocess.run(command, check=True, capture_output=True)
            print(f"fit --procedure {procedure}: {time.perf_counter() - start:.1f} s")
    means, model = paper_means(), load_model("acuity")
    table, turns = StimulusTable(means), 200
    start = time.perf_counter()
    predict(means, model=model)
    middle = time.perf_counter()
    for _ in range(turns):
        table.shifts(model)
    ratio = (middle - start) * turns / (time.perf_counter() - middle)
    print(f"The tables score a model {ratio:.0f} x as fast as the whole stimuli do")


def report_photographs() -> None:
    """Print the mean ΔE00 from each original."""
    for label, options in PROCEDURES.items():
        moves = [delta_e(x, compensate(x, **options)).mean() for x in map(photograph, PHOTOGRAPHS)]
        cells = (f"{name} {move:.2f}" for name, move in zip(PHOTOGRAPHS, moves, strict=True))
        print(f"{label}: dE00 {', '.join(cells)}; mean {np.mean(moves):.2f}")


def report_noise() -> None:
    """Print the growth of white noise, alike in the three channels or not, on UHD greys."""
    noise = np.random.default_rng(0).standard_normal((2160, 3840, 3), np.float32)
    for kind, pattern in (("grey", np.repeat(noise[..., :1], 3, axis=2)), ("colour", noise)):
        for level in (0.2, 0.5, 0.8):
            frame = level + 0.02 * pattern
            for model in ("acuity", "fitted"):
                after = compensate(frame, model=model).std(dtype=np.float64)
                growth = after / frame.std(dtype=np.float64) - 1
                print(f"{model}: {kind} noise of 0.02 on code {level} grows by {growth:.1%}")


def report_stars() -> None:
    """Print how far hues turn among bright points on black."""
    sky = photograph("hubble_deep_field", np.float64)
    for label, options in PROCEDURES.items():
        before, after = (
            colorimetry.to_lab(each, DISPLAYS["rec709"]) @ [0, 1, 1j]
            for each in (sky, compensate(sky, **options))
        )
        coloured = (abs(before) > 10) & (abs(after) > 10)
        turns = abs(np.angle(after[coloured] / before[coloured], deg=True))
        print(
            f"{label}: on hubble_deep_field, hues of chroma over 10 turn by up to "
            f"{turns.max():.0f} degrees; {np.sum(turns > 90)} pixels turn by over 90"
        )


if __name__ == "__main__":
    report_times()
    report_photographs()
    report_noise()
    report_stars()
