"""Gather a job's measurements, and write its report."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from screenmatch.delivery.plan.planning import Output, Plan
from screenmatch.delivery.plan.routes import named_for
from screenmatch.delivery.report.gallery import Gallery, Views
from screenmatch.delivery.report.page import Reported, Row, check_report, report_html
from screenmatch.delivery.request.shots import Shot
from screenmatch.delivery.run.loop import Note, Outcome, Pass
from screenmatch.delivery.run.shot_runs import Run
from screenmatch.errors import collecting_warnings
from screenmatch.files import write_text
from screenmatch.media.frame_list import Frames
from screenmatch.method.matte import Area

__all__ = ["Reporter"]


class Reporter:
    """The worst frames are made again at the end, unless they were caught as they passed."""

    def __init__(self, path: Path, plan: Plan) -> None:
        self._plan, request = plan, plan.request
        self._galleries = [Gallery() for _ in plan.outputs]
        self._starts = [shot.frames.start for shot in plan.shots]
        self.pages = defaultdict[Path, list[int]](list)  # the indices of the outputs on each
        for index, rung in enumerate(request.rungs):
            self.pages[named_for(path, rung.target)].append(index)
        made = {Path(str(each.place)).parent.resolve() for each in plan.outputs}
        for page in self.pages:
            is_early = not page.parent.exists() and page.parent.resolve() in made
            check_report(page, request.overwrite, resume=request.resume, is_early=is_early)

    def watch(self, outcome: Outcome) -> None:
        for index, views in outcome.views.items():
            self._offer(index, outcome.number, outcome.notes[index], views)

    def write(
        self, work: Pass, notes: Sequence[Mapping[int, Note]], runs: Sequence[Sequence[Run]]
    ) -> None:
        """Write the pages of the frames that were made, given each output's notes and runs."""
        plan, request = self._plan, self._plan.request
        for path, indices in self.pages.items():
            reported = [self._reported(work, each, notes[each], runs[each]) for each in indices]
            page = report_html(plan.source.path.name, plan.master, plan.shots, reported)
            write_text(path, page, overwrite=request.overwrite or request.resume)

    def _reported(
        self, work: Pass, index: int, notes: Mapping[int, Note], runs: Sequence[Run]
    ) -> Reported:
        output = self._plan.outputs[index]
        measures = {number: each for number in sorted(notes) if (each := notes[number].measures)}
        for number in measures:
            self._offer(index, number, notes[number])
        worst = {
            number: views
            for number, caught in self._galleries[index].frames.items()
            if (views := caught or _made_again(work, index, number))
        }
        rows = self._rows((n, run) for run in runs for n in run.frames if n in measures)
        name = _name(output, self._plan.outputs)
        return Reported(name, output.timeline.usual.settings, list(rows), measures, worst)

    def _offer(self, index: int, number: int, note: Note, views: Views | None = None) -> None:
        assert note.measures
        shot = self._shot(number)
        self._galleries[index].offer(
            number, (shot and shot.frames, note.area), note.measures.high, views
        )

    def _shot(self, number: int) -> Shot | None:
        shots = self._plan.shots
        index = bisect_right(self._starts, number) - 1
        return shots[index] if index >= 0 and number in shots[index].frames else None

    def _rows(self, frames: Iterable[tuple[int, Run]]) -> Iterator[Row]:
        """A row ends at each of the list's cuts and each change of area, but not in a dissolve."""

        def place(frame: tuple[int, Run]) -> tuple[int, Shot | None, Area]:
            return bisect_right(self._starts, frame[0]), self._shot(frame[0]), frame[1].area

        for (_, shot, area), group in groupby(frames, place):
            (start, run), *rest = group
            aspect = area.width * self._plan.first.pixel_aspect / area.height
            stop = (rest[-1][0] if rest else start) + 1
            yield Row(range(start, stop), shot, area, aspect, run.settings.target.angle)


def _made_again(work: Pass, index: int, number: int) -> Views | None:
    version = replace(work.versions[index], kept=Frames.of([number]), noted=Frames())
    again = replace(work, numbers=version.kept, versions=(version,), views=True, writes=False)
    with collecting_warnings():
        (outcome,) = again.run()
    return outcome.views.get(0)


def _name(output: Output, outputs: Sequence[Output]) -> str:
    """Return the name of its file, and of its screen if the versions differ only by folder."""
    name = "standard output" if output.name == "-" else Path(output.name).name
    alike = sum(Path(each.name).name == name for each in outputs) > 1
    return f"{name} ({output.framed.target.name})" if alike else name
