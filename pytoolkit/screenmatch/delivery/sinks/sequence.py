"""A file for each frame, which any number of jobs with the same settings may share."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from screenmatch.delivery.plan.planning import Output, Plan
from screenmatch.delivery.plan.tags import Recipe, digest
from screenmatch.delivery.plan.timeline import Timeline
from screenmatch.delivery.resume.claims import Claims
from screenmatch.delivery.resume.journal import Journal
from screenmatch.delivery.resume.origins import Origins
from screenmatch.delivery.resume.record import Record, record_path
from screenmatch.delivery.resume.verdicts import judge
from screenmatch.delivery.sinks.base import Commit, Sink
from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import PARTIAL_SUFFIX, check_output, make_folder, remove_partials
from screenmatch.media.frame_list import Frames, brief_frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.sequences import Pattern
from screenmatch.media.source import Source, SourceFrame
from screenmatch.media.stills import read_record, write_still
from screenmatch.media.stills.formats import format_for

__all__ = ["SequenceSink"]

_ANY = (-(10**13), 10**13)  # beyond the numbers that frames can have
_SPAN_SECONDS = 3600  # any length serves for counting


@dataclass(frozen=True)
class SequenceSink(Sink):
    allows_gaps = True

    pattern: Pattern
    wanted: Frames | None  # None is any
    timeline: Timeline
    recipe: Recipe
    resume: bool
    overwrite: bool
    is_piped: bool

    @classmethod
    def plan(cls, pattern: Pattern, plan: Plan, output: Output) -> Self:
        request, video = plan.request, plan.source.video
        if video:
            from screenmatch.media.video.side_data import note_side_data

            note_side_data(video, carried=[])
            if video.has_sound and request.audio:
                warn("a sequence has no sound or subtitles, so they are left out.")
            holds = format_for(pattern.path(0)).name in ("dpx", "openexr") and video.rate <= 40
            if video.timecode and not holds:
                warn(
                    "the timecode cannot be carried over: only DPX and EXR hold it, "
                    "at up to 40 fps."
                )
        return cls(
            pattern,
            plan.selection.numbers,
            output.timeline,
            output.recipe,
            request.resume,
            request.overwrite,
            plan.source.kind == "pipe",
            marks_frames=True,
        )

    def survey(self, origins: Origins) -> Frames:
        pattern = self.pattern
        # Frames first: another chunk writes the record before its frames.
        existing, record = pattern.existing(), self._record()
        self._refuse_leftovers(_not_in(origins.source, existing))
        change = record.difference(self.recipe)
        there = {n for n in existing if self._wants(n)}
        if there and not (self.resume or self.overwrite):
            raise ScreenmatchError(
                f"{pattern}: frames {brief_frames(sorted(there))} already exist. "
                "Pass --resume to keep them, or --overwrite to replace them."
            )
        # The frames of other chunks are looked at only by the job that changes the plan.
        asked = [n for n in existing if (self.resume if n in there else change)]
        origins.recall(record.entries, asked)
        verdicts = judge({n: pattern.path(n) for n in asked}, self.timeline, origins)
        why = f" ({change})" if change and record.recipe else ""
        for verdict, how in (
            ("other settings", f"with other settings{why}"),
            ("other input", "from other pictures than the input's"),
        ):
            stale = [n for n in asked if verdicts[n] == verdict]
            if stale and not self.overwrite:
                raise self._stale(stale, how)
            if outside := [n for n in stale if n not in there]:
                warn(f"frames {brief_frames(outside)} were made {how}, and stay as they are.")
        return Frames.of(n for n in asked if verdicts[n] == "current" and n in there)

    @contextmanager
    def claim(self, journal: Journal) -> Iterator[Frames]:
        path, name = record_path(self.pattern), digest(self.recipe)
        first, last = (self.wanted[0], self.wanted[-1]) if self.wanted else _ANY
        make_folder(self.pattern.folder)
        check_output(path, overwrite=True)
        claims, kept = Claims(path.with_suffix(f".{Claims.NAME}")), None
        with ExitStack() as stack:
            with claims.turn():
                if any(not label.startswith(name) for label in claims.others()):
                    raise ScreenmatchError(
                        f"{self.pattern}: another job is writing it with other settings. "
                        "Let that one end, or write somewhere else."
                    )
                stack.enter_context(claims.hold(f"{name}_{first}_{last}"))
                if (record := self._record()).difference(self.recipe):
                    kept = self.survey(journal.origins)
                    replace(record, recipe=self.recipe).write(path)
            kept = self.survey(journal.origins) if kept is None else kept
            stack.enter_context(journal.stored(path, claims, kept))
            self._tidy(claims)
            yield kept
            self._tidy(claims)  # after a worker that died
            if self.wanted is None:  # only now is the length of a pipe, or of some videos, known
                self._refuse_leftovers(
                    [n for n in self.pattern.existing() if n not in journal.notes]
                )

    @contextmanager
    def writing(self, source: Source) -> Iterator[Commit]:
        video = source.video

        def note_losses(frame: SourceFrame) -> None:
            if not (video and frame.decoded):
                return
            from screenmatch.media.video.side_data import note_frame_data

            note_frame_data(frame.decoded.frame, [])
            if abs(frame.decoded.time - video.time_of(frame.number)) * video.rate > 0.5:
                warn("the video's rate varies, and a sequence cannot keep its timing.")

        yield note_losses

    def prepare(self, picture: TaggedPicture, frame: SourceFrame, *, shared: bool) -> SourceFrame:
        path = self.pattern.path(frame.number)
        unjudged = self.is_piped and not self.overwrite and path.exists()
        if unjudged and _tag_of(path) not in (None, picture.record):
            raise self._stale([frame.number], "from other pictures than the input's")
        # The survey has settled what may be replaced, and a retried task may meet its own frame.
        write_still(path, picture, overwrite=True, tidy=False)
        return frame

    def parts(self, numbers: Frames) -> Iterable[Frames]:
        return (Frames.of([number]) for number in numbers)

    def for_workers(self) -> Self:
        return replace(self, timeline=Timeline(self.timeline.usual), recipe={})

    def is_in_reach(self) -> bool:
        return record_path(self.pattern).exists()

    def _record(self) -> Record:
        return Record.read(record_path(self.pattern), lenient=self.overwrite)

    def _wants(self, number: int) -> bool:
        return self.wanted is None or number in self.wanted

    def _stale(self, numbers: list[int], how: str) -> ScreenmatchError:
        return ScreenmatchError(
            f"{self.pattern}: frames {brief_frames(numbers)} were made {how}. "
            "Add --overwrite to replace them, or write somewhere else."
        )

    def _refuse_leftovers(self, numbers: list[int]) -> None:
        if numbers:
            raise ScreenmatchError(
                f"{self.pattern}: has frames {brief_frames(numbers)}, which the input lacks, and "
                "which would pass for part of this render. Delete them, or write somewhere else."
            )

    def _tidy(self, claims: Claims) -> None:
        """Remove the unfinished files of frames that no other job may be writing."""
        folder = self.pattern.folder
        names = [path.name[1:].rsplit(".", 2)[0] for path in folder.glob(f".*{PARTIAL_SUFFIX}")]
        ranges = [[*map(int, label.split("_")[1:])] for label in claims.others()]

        def is_abandoned(name: str) -> bool:
            number = self.pattern.number(name)
            return number is not None and not any(low <= number <= high for low, high in ranges)

        if abandoned := [*filter(is_abandoned, names)]:
            remove_partials(folder, abandoned)


def _not_in(source: Source, numbers: list[int]) -> list[int]:
    """Return those of some frames, in order, that an input is known to lack."""
    video = source.video
    if not numbers or (video and source.kind == "pipe"):
        return []
    if video is None:
        present = source.select(None).numbers or Frames()
        return [n for n in numbers if n not in present]
    first, count = video.reading.start_frame, video.estimated_count
    if numbers[-1] >= first + count:  # counting can take a reading of the whole file
        count = sum(map(len, video.spans(_SPAN_SECONDS)))
    return [n for n in numbers if not first <= n < first + count]


def _tag_of(path: Path) -> str | None:
    with suppress(ScreenmatchError):
        return read_record(path)
    return None
