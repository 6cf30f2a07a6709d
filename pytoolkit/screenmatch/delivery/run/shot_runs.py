"""The runs of frames that were treated alike, for the summary and the user."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Any

from screenmatch.delivery.plan.planning import Output, Plan
from screenmatch.delivery.plan.remarks import area_text
from screenmatch.delivery.request.shots import KEYS, Master
from screenmatch.errors import collecting_warnings
from screenmatch.media.frame_list import Frames, brief_frames
from screenmatch.method.matte import Area
from screenmatch.method.settings import Settings

__all__ = ["Run", "changes_of_area", "shot_runs"]

_LISTED = 8  # changes of area


@dataclass(frozen=True)
class Run:
    frames: Frames
    area: Area  # on the input's frame
    settings: Settings  # with the angles that the area has

    def to_json(self, master: Master) -> dict[str, Any]:
        settings = self.settings
        return {
            "frames": str(self.frames),
            "timecode": master.span(range(self.frames[0], self.frames[-1] + 1)),
            "area": self.area._asdict(),
            "angles": {"source": settings.source.angle, "target": settings.target.angle},
            **{key: getattr(settings, key) for key in KEYS if key != "bypass"},
            "bypass": settings.strength == 0,
        }


def shot_runs(plan: Plan, output: Output, areas: Mapping[int, Area | None]) -> list[Run]:
    """Return the runs of these frames. One whose own area is None gets the likeliest."""
    timeline, first = output.timeline, plan.first
    fixed = cache(lambda name: treatments[name].area_of(first))
    treatments = {each.name: each for each in timeline.treatments}

    def look(number: int) -> tuple[str, Area]:
        treatment = timeline.at(number)
        if treatment.matte is None:
            return treatment.name, fixed(treatment.name)
        return treatment.name, areas[number] or treatment.matte.likeliest(number)

    @cache
    def framed(name: str, area: Area) -> Settings:
        return treatments[name].framed(first, area)

    with collecting_warnings():  # which the plan, or the frames themselves, have given
        groups = groupby(sorted(areas), look)
        return [Run(Frames.of(list(run)), key[1], framed(*key)) for key, run in groups]


def changes_of_area(plan: Plan, runs: Iterable[Run]) -> Iterator[str]:
    """Yield lines that say where the area changes, if it does."""
    parts = [(area, list(group)) for area, group in groupby(runs, lambda run: run.area)]
    if parts[1:]:
        yield f"Mattes: the picture changes shape {len(parts) - 1} time{'s' * (len(parts) > 2)}."
        for area, group in parts[:_LISTED]:
            frames = range(group[0].frames[0], group[-1].frames[-1] + 1)
            place = f"{plan.master.timecode(frames[0])}, frame{'s' * (len(frames) > 1)}"
            yield f"  {place} {brief_frames(frames)}: {area_text(area, plan.first)}"
    if parts[_LISTED:]:
        yield f"  and {len(parts) - _LISTED} more, which --json and --report list."
