"""The cost of one LHEI step, against the direct sum and against the number of pixels.

    python benchmarks/appearance.py

Everything runs on one thread. A step's time is the median over the steps of real runs of `lhei`,
in which the sizes take turns.
"""

import sys
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from direct_sums import direct_sum
from frames import photograph, photograph_name
from screenmatch.method.arrays import Floats
from screenmatch.research import appearance
from screenmatch.research.appearance.grid import Grid
from screenmatch.research.appearance.pairwise import SmoothSum
from screenmatch.research.appearance.parameter_file import fitted_lhei

ANGLE = 18.92
SMALL, LARGE = 256, 810  # 810² is 10.01 × 256²


def codes(side: int) -> Floats:
    return photograph((side, side))[..., 1].astype(np.float64)


def step_seconds(side: int) -> Floats:
    stamps: list[float] = []
    solver = appearance.Solver(on_step=lambda *_: stamps.append(time.perf_counter()))
    appearance.lhei(codes(side) ** 2.4, side / ANGLE, solver=solver)
    return np.diff(stamps)


def timed(job: Callable[[], Floats]) -> tuple[float, Floats]:
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def row(name: str, *cells: str) -> None:
    print(f"{name:<44}" + "".join(f"{cell:>11}" for cell in cells), flush=True)


def main() -> None:
    print(photograph_name())
    p = fitted_lhei()
    direct_sum(codes(8), Grid((8, 8), (1, 1)), p)  # compiles
    step_seconds(8)

    grid = Grid((SMALL, SMALL), (SMALL / ANGLE,) * 2)
    j0 = appearance.linear(codes(SMALL) ** 2.4, SMALL / ANGLE).start
    steps: dict[int, list[float]] = {SMALL: [], LARGE: []}
    direct = []
    for _ in range(2):
        seconds, expected = timed(lambda: direct_sum(j0, grid, p))
        direct.append(seconds)
        for side, times in steps.items():
            times.extend(step_seconds(side))
    small, large = (np.median(times) for times in steps.values())
    fast = SmoothSum(grid, p.contrast_kernel, p.sigmoid, p.slope, single=True)
    error = np.abs(fast(j0) - expected).max()

    row(f"direct sum, {SMALL} x {SMALL}", f"{min(direct) * 1000:.0f} ms")
    for side, times in steps.items():
        cells = f"{np.median(times) * 1000:.1f} ms", f"{len(times) // 2} steps"
        row(f"one step, {side} x {side}", *cells)
    for name, value, bound, met in (
        ("direct sum / one step", min(direct) / small, ">= 50", min(direct) >= 50 * small),
        ("ten times the pixels / one step", large / small, "<= 15", large <= 15 * small),
        ("largest difference from the direct sum", error, "<= 1e-3", error <= 1e-3),
    ):
        row(name, f"{value:.3g}", bound, "met" if met else "MISSED")

    light = codes(LARGE) ** 2.4
    tracemalloc.start()
    appearance.lhei(light, LARGE / ANGLE, solver=appearance.Solver(tolerance=0.1))
    row("peak memory, bytes per pixel", f"{tracemalloc.get_traced_memory()[1] / light.size:.0f}")


if __name__ == "__main__":
    main()
