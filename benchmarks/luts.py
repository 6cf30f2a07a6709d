"""Time `screenmatch luts`, and measure the shipped sets and fitted looks on photographs.

Run it as `python benchmarks/luts.py [--time-only]`. It fails if a set takes longer than its limit.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import screenmatch
from lut_sets import INTERPOLATIONS, ROOT, SHIPPED, LutSet, through_ffmpeg, through_file, uniform
from pictures import PHOTOGRAPHS, delta_e, mosaic, photograph
from screenmatch.luts.steps import Steps
from screenmatch.media.stills import write_picture
from show_luts import saved, scene, show_lut

LIMIT = 5.0  # seconds for one set
RUNS = 2


def seconds(*arguments: str | Path) -> float:
    """Return the best wall time of a new Python process."""
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


def report_times(folder: Path) -> bool:
    """Print the time of a set, also as a multiple of merely importing the libraries."""
    write_picture(folder / "hd.tif", mosaic(1080, 1920), "rec709")
    start = seconds("-c", "import screenmatch.luts.sets")
    print(f"{'Imports alone':<22}{start:5.1f} s")
    taken = []
    for label, arguments in {
        "One set": (),
        "--size 65": ("--size", "65"),
        "--footage, HD still": ("--footage", str(folder / "hd.tif")),
    }.items():
        taken.append(seconds("-m", "screenmatch", "luts", folder, "--overwrite", *arguments))
        print(f"{label:<22}{taken[-1]:5.1f} s  {taken[-1] / start:.1f} x the imports")
    return max(taken) < LIMIT


def report_shipped() -> None:
    """Print the worst figures over the shipped sets, the pictures and both interpolations."""
    groups = {"uniform RGB": [uniform(256)], "photographs": [*map(photograph, PHOTOGRAPHS)]}
    for group, pictures in groups.items():
        found: dict[str, list[tuple[float, float]]] = {".cube chain": [], "CLF": [], "look": []}
        for name, options in SHIPPED.items():
            lut_set = LutSet(ROOT / "luts" / name)
            options = options | {
                "framing": "height",
                "pivot": lut_set.manifest["settings"]["pivot"],
            }
            steps = Steps(screenmatch.Settings.create(**options))
            for x in pictures:
                method = screenmatch.compensate(x, **options)
                formula = steps.look(x.astype(np.float64))
                pairs = [("CLF", lut_set.chain("_clf", x, **options), method)]
                for how in INTERPOLATIONS:
                    pairs.append((".cube chain", lut_set.chain("", x, how, **options), method))
                    pairs.append(("look", lut_set.apply("look", x, how), formula))
                for kind, result, wanted in pairs:
                    error = delta_e(result, wanted, steps.display)
                    found[kind].append((error.mean(), np.percentile(error, 99)))
        for kind, figures in found.items():
            mean, p99 = np.max(figures, axis=0)
            print(f"{kind} on {group}: dE00 mean {mean:.3f}, 99th percentile {p99:.3f}")


def report_looks(folder: Path) -> None:
    """Print the share of each photograph's correction that a look leaves."""
    shipped = LutSet(ROOT / "luts" / "cinema_to_mobile_rec709")
    for name in PHOTOGRAPHS:
        x, path = photograph(name), folder / f"{name}.tif"
        write_picture(path, x, "rec709")
        fitted = LutSet.make(folder / name, footage=path, display="rec709", model="acuity")
        full = screenmatch.compensate(x, model="acuity")
        correction = delta_e(x, full).mean()
        left = [delta_e(s.apply("look", x), full).mean() / correction for s in (shipped, fitted)]
        print(
            f"{name}: correction dE00 {correction:.2f}; "
            f"the shipped look leaves {left[0]:.0%}, one made with --footage {left[1]:.0%}"
        )


def report_baked(folder: Path) -> None:
    """Print how far a look with the ACES view baked in is from the two in a row, at worst."""
    [look] = LutSet(ROOT / "luts" / "cinema_to_mobile_rec709").paths("look")
    pictures = [scene("ACEScct", name, step=2) for name in PHOTOGRAPHS]
    for size in (17, 33, 65):
        show = saved(folder / f"show{size}.cube", show_lut(size))
        baked = LutSet.make(folder / f"baked{size}", lut=show, display="rec709", model="acuity")
        for host, through in (("OpenColorIO", through_file), ("FFmpeg", through_ffmpeg)):
            mean = max(
                delta_e(through(*baked.paths("look"), x), through(look, through(show, x))).mean()
                for x in pictures
            )
            points = baked.manifest["size"]
            print(f"{size}-point show LUT in a {points}-point look, {host}: dE00 mean {mean:.3f}")


def main() -> int:
    with tempfile.TemporaryDirectory() as scratch:
        quick_enough = report_times(Path(scratch))
        if "--time-only" not in sys.argv:
            report_shipped()
            report_looks(Path(scratch))
            report_baked(Path(scratch))
    return 0 if quick_enough else 1


if __name__ == "__main__":
    sys.exit(main())
