"""The search for ring colours whose look changes with size (section 4.2, Stimuli)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice
from pathlib import Path
from statistics import fmean
from typing import Any, ClassVar

import numpy as np

from screenmatch.errors import ScreenmatchError
from screenmatch.media.web_pictures import to_codes
from screenmatch.method.colorimetry import lab_to_light
from screenmatch.research.experiment.patterns import as_shown, palette, panel_bytes, panel_sizes
from screenmatch.research.experiment.study import RECORD_COLUMNS, ChoiceStudy, Setup, earlier_rows
from screenmatch.research.responses import COLOUR_COLUMNS
from screenmatch.research.sheets import plain, read_rows
from screenmatch.research.stimuli import RING_SETS, Rings
from screenmatch.spec.displays import Display, parse_display
from screenmatch.spec.parsing import choose, number

__all__ = ["Rating", "ScreenStudy", "picked_sets", "random_sets", "read_ratings"]

LIGHTNESS_RANGE = (25.0, 75.0)  # L*; beyond it the gamut holds little colour
MAX_CHROMA = 110.0  # a* and b* of every Rec. 709 colour lie within this
MIN_SEPARATION = 15.0  # ΔE*ab between a set's colours; any closer, and its rings cannot be counted
SCORES = {"none": 0, "slight": 1, "strong": 2}
PICKED_SCORE = 1.5


def random_sets(monitor: Display, seed: int) -> Iterator[Rings]:
    """Yield sets of three colours that share one L*, spread evenly over the gamut's a* and b*."""
    random = np.random.default_rng(seed)
    blank = replace(as_shown(RING_SETS[0], monitor), label="")
    while True:
        lab = random.uniform(-MAX_CHROMA, MAX_CHROMA, (256, 3))
        lab[:, 0] = random.uniform(*LIGHTNESS_RANGE)
        light = lab_to_light(lab, monitor)
        inside = np.flatnonzero(((light >= 0) & (light <= 1)).all(axis=1))[:3]
        distances = [math.dist(*pair) for pair in combinations(lab[inside], 2)]
        if len(inside) == 3 and min(distances) >= MIN_SEPARATION:
            test, adjacent, second = to_codes(light[inside], monitor) / 255
            yield replace(blank, test=test, adjacent=adjacent, second=second)


class ScreenStudy(ChoiceStudy[Rings]):
    """Random sets at both sizes, side by side; the observer rates the test ring's change of hue."""

    name = "screen"
    columns = (*ChoiceStudy.SHARED, *COLOUR_COLUMNS, *RECORD_COLUMNS)
    choices: ClassVar = {
        "none": "The same hue",
        "slight": "A slight shift",
        "strong": "A strong shift",
    }

    def __init__(self, setup: Setup, count: int, seed: int) -> None:
        sets = islice(random_sets(setup.monitor, seed), count)
        super().__init__(setup, {rings.name: rings for rings in sets})

    def sizes(self, trial: Rings, pixels_per_degree: float) -> Sequence[tuple[int, int]]:
        return panel_sizes(trial, pixels_per_degree, self.setup.screens)

    def pixels(self, trial: Rings, pixels_per_degree: float) -> bytes:
        return panel_bytes(trial, pixels_per_degree, self.setup.screens)

    def describe(self, trial: Rings) -> dict[str, Any]:
        return {"palette": palette(trial), "choices": self.choices}

    def cells(self, trial: Rings) -> dict[str, str]:
        codes = (f"{code:.6f}" for code in trial.palette()[1:4].ravel())
        return {"stimulus": trial.name, **dict(zip(COLOUR_COLUMNS, codes, strict=True))}


@dataclass(frozen=True)
class Rating:
    """A set's mean score, from 0 for no shift to 2 for a strong one."""

    rings: Rings
    score: float
    answers: int

    @property
    def picked(self) -> bool:
        return self.score >= PICKED_SCORE


def read_ratings(path: Path, count: int | None = None) -> list[Rating]:
    """Return the sets in the first `count` answers of the `screen` study, strongest first."""
    scores: dict[Rings, list[int]] = defaultdict(list)
    for row in islice(read_rows(path, ScreenStudy.columns), count):
        row.get("study", lambda text: choose("study", text, {"screen": True}), True)
        display = row.get("display", lambda text: parse_display(plain(text)))
        codes = np.reshape([row.number(key, 0, 1) for key in COLOUR_COLUMNS], (3, 3))
        test, adjacent, second = np.rint(codes * 255) / 255
        rings = RING_SETS[0].on_display(display)
        rings = replace(rings, label="", test=test, adjacent=adjacent, second=second)
        scores[rings].append(row.get("answer", lambda text: choose("answer", text, SCORES)))
    ratings = (Rating(rings, fmean(each), len(each)) for rings, each in scores.items())
    return sorted(ratings, key=lambda each: (-each.score, -each.answers, each.rings.name))


def picked_sets(path: Path, matches: Path) -> tuple[list[Rings], int]:
    """Return the picks for a `rings` study, and from how many of `path`'s answers they come.

    A study keeps to the answers that it began with, which its own file, `matches`, has counted.
    """
    rows = earlier_rows(matches, ["screened"])
    counts = (row.get("screened", lambda text: number("it", text, 1, 1e9), 0.0) for row in rows)
    ratings = read_ratings(path, int(max(counts, default=0)) or None)
    picks = [rating.rings for rating in ratings if rating.picked]
    if not picks:
        raise ScreenmatchError(f"{path}: no set was rated strong. Screen more, with a new --seed.")
    return picks, sum(rating.answers for rating in ratings)
