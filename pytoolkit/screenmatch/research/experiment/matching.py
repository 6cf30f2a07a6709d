"""The two studies by adjustment, whose answers `screenmatch fit` reads (sections 4.1 and 4.2)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from screenmatch.errors import ScreenmatchError
from screenmatch.media.web_pictures import light_table, to_codes
from screenmatch.method import colorimetry
from screenmatch.research.experiment.patterns import as_shown, palette, panel_bytes, panel_sizes
from screenmatch.research.experiment.study import RECORD_COLUMNS, Answer, Setup, Study
from screenmatch.research.responses import COLOUR_COLUMNS, COLUMNS, Response, append_responses
from screenmatch.research.sheets import Row
from screenmatch.research.stimuli import BARS, Bars, Rings
from screenmatch.spec.displays import WHITE_LUMINANCE

__all__ = ["BarsStudy", "RingsStudy"]

START_LUMINANCES = (4.0, 8.1, 22.0)  # cd/m², the paper's Table 1
START_OFFSETS = (0, 10, -10)  # added to both a* and b*, its Table 2


@dataclass(frozen=True)
class BarsTrial:
    bars: Bars
    start: float


class BarsStudy(Study[BarsTrial]):
    """The pattern at both sizes; each side's grey on the target is matched to the source's."""

    name = "bars"
    columns = (*COLUMNS, "start", *RECORD_COLUMNS)
    has_practice = True

    def __init__(self, setup: Setup) -> None:
        trials = {
            f"{bars.name} {start:g}": BarsTrial(as_shown(bars, setup.monitor), start)
            for bars in BARS
            for start in START_LUMINANCES
        }
        super().__init__(setup, trials)

    def sizes(self, trial: BarsTrial, pixels_per_degree: float) -> Sequence[tuple[int, int]]:
        return panel_sizes(trial.bars, pixels_per_degree, self.setup.screens)

    def pixels(self, trial: BarsTrial, pixels_per_degree: float) -> bytes:
        return panel_bytes(trial.bars, pixels_per_degree, self.setup.screens)

    def describe(self, trial: BarsTrial) -> dict[str, Any]:
        start = to_codes(np.full(3, trial.start / WHITE_LUMINANCE), self.setup.monitor)
        return {"palette": palette(trial.bars), "start": int(start[0])}

    def record(self, path: Path, trial: BarsTrial, answer: Answer) -> None:
        extra = {"start": f"{trial.start:g}"}
        sides = zip(("white", "black"), _codes(answer, 2), strict=True)
        rows = [
            _response(self.setup, answer, extra, stimulus=trial.bars, surround=side, match=code)
            for side, code in sides
        ]
        append_responses(path, rows)


@dataclass(frozen=True)
class RingsTrial:
    rings: Rings
    shown_on: str
    start: int


class RingsStudy(Study[RingsTrial]):
    """The pattern at one size; a ring in a plain field beside it is matched to its test ring.

    If the sets are picks of the `screen` study, `screened` says from how many of its answers.
    """

    name = "rings"
    columns = (*COLUMNS, "start", "gamut_edge", *RECORD_COLUMNS, "screened")
    has_practice = True

    def __init__(self, setup: Setup, sets: Sequence[Rings], screened: int | None = None) -> None:
        self._screened = screened
        shown = [as_shown(replace(rings, comparison=True), setup.monitor) for rings in sets]
        trials = {
            f"{rings.name} {side} {start}": RingsTrial(rings, side, start)
            for rings in shown
            for side in ("source", "target")
            for start in START_OFFSETS
        }
        self._colours = [rings.palette()[1:4].ravel() for rings in shown]
        super().__init__(setup, trials)

    def conflict(self, row: Row) -> str | None:
        if self._screened and row.text("stimulus") == "rings":
            codes = [row.number(key, 0, 1) for key in COLOUR_COLUMNS]
            if not np.isclose(self._colours, codes, rtol=0, atol=1e-3).all(axis=1).any():
                return "a colour set that is not among these picks"
        return super().conflict(row)

    def sizes(self, trial: RingsTrial, pixels_per_degree: float) -> Sequence[tuple[int, int]]:
        return panel_sizes(trial.rings, pixels_per_degree, [getattr(self.setup, trial.shown_on)])

    def pixels(self, trial: RingsTrial, pixels_per_degree: float) -> bytes:
        return panel_bytes(trial.rings, pixels_per_degree, [getattr(self.setup, trial.shown_on)])

    def describe(self, trial: RingsTrial) -> dict[str, Any]:
        monitor = self.setup.monitor
        lab = colorimetry.to_lab(np.array(trial.rings.test), monitor)
        # The paper's test colours lie near the gamut's edge, so a start may have to be clipped.
        start = colorimetry.lab_to_light(lab + trial.start * np.array([0, 1, 1]), monitor)
        codes = to_codes(start, monitor)
        matrix = colorimetry.xyz_matrix(monitor)
        return {
            "palette": palette(trial.rings),
            "start": colorimetry.to_lab(codes / 255, monitor).tolist(),
            "matrix": (np.linalg.inv(matrix) * matrix.sum(axis=1)).tolist(),  # from XYZ / white's
            "light": light_table(monitor).tolist(),
        }

    def record(self, path: Path, trial: RingsTrial, answer: Answer) -> None:
        # The match is what was on the screen, not the finer value behind it.
        lab = colorimetry.to_lab(np.array(_codes(answer, 3)), self.setup.monitor).round(3)
        at_edge = answer.value.get("at_edge") is True
        extra = {"start": str(trial.start), "gamut_edge": "yes" if at_edge else "no"}
        extra |= {**answer.record, "screened": str(self._screened or "")}
        match = {"stimulus": trial.rings, "shown_on": trial.shown_on, "match": lab.tolist()}
        append_responses(path, [_response(self.setup, answer, extra, **match)])


def _codes(answer: Answer, count: int) -> list[float]:
    codes = answer.value.get("codes")
    if not isinstance(codes, list) or len(codes) != count or not all(map(_is_code, codes)):
        raise ScreenmatchError(f"the answer must be {count} whole codes from 0 to 255.")
    return [code / 255 for code in codes]


def _is_code(value: object) -> bool:
    return type(value) is int and 0 <= value <= 255


def _response(setup: Setup, answer: Answer, extra: dict[str, str], **match: Any) -> Response:
    return Response(
        observer=answer.observer,
        source=setup.source,
        target=setup.target,
        pixels_per_degree=answer.pixels_per_degree,
        extra=extra | dict(answer.record),
        **match,
    )
