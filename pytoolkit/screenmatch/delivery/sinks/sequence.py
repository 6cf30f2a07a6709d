"""A file for each frame, which any number of jobs with the same settings may share."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Self

from screenmatch.delivery.plan.planning import Output, Plan
from screenmatch.delivery.plan.tags import Recipe, digest, marked_tag, read_tag
from screenmatch.delivery.plan.timeline import Timeline
from screenmatch.delivery.resume.claims import Claims
from screenmatch.delivery.resume.record import Record, record_path
from screenmatch.delivery.sinks.base import Commit, Sink
from screenmatch.errors import ScreenmatchError, warn
from screenmatch.files import check_output, make_folder, remove_partials
from screenmatch.media.frame_list import Frames, brief_frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.sequences import Pattern
from screenmatch.media.source import Source, SourceFrame
from screenmatch.media.stills import read_record, write_still
from screenmatch.media.stills.formats import format_for

__all__ = ["SequenceSink"]

_ANY = (-(10**13), 10**13)  # beyond the numbers that frames can have


@dataclass(frozen=True)
class SequenceSink(Sink):
    allows_gaps = True

    pattern: Pattern
    wanted: Frames | None  # None is any
    timeline: Timeline
    recipe: Recipe
    resume: bool
    overwrite: bool

    @classmethod
    def plan(cls, pattern: Pattern, plan: Plan, output: Output) -> Self:
        request, video = plan.request, plan.source.video
        if video:
            from screenmatch.media.video.plan import note_side_data

            note_side_data(video, carried=[])
            if video.has_sound and request.audio:
                warn("a sequence has no sound or subtitles, so they are left out.")
            holds = format_for(pattern.path(0)).name in ("dpx", "openexr") and video.rate <= 40
            if video.timecode and not holds:
                warn(
                    "the timecode cannot be carried over: only DPX and EXR hold it, "
                    "at up to 40 fps."
                )
        numbers, timeline = plan.selection.numbers, output.timeline
        return cls(pattern, numbers, timeline, output.recipe, request.resume, request.overwrite)

    def survey(self) -> Frames:
        pattern = self.pattern
        # Frames first: another chunk writes the record before its frames.
        existing, record = pattern.existing(), self._record()
        change = record.difference(self.recipe)
        there = {n for n in existing if self.wanted is None or n in self.wanted}
        if there and not (self.resume or self.overwrite):
            raise ScreenmatchError(
                f"{pattern}: frames {brief_frames(sorted(there))} already exist. "
                "Pass --resume to keep them, or --overwrite to replace them."
            )
        # The frames of other chunks are looked at only by the job that changes the plan.
        asked = [n for n in existing if (self.resume if n in there else change)]
        current = {n: self._is_current(n) for n in asked}
        older = [n for n in asked if current[n] is False]
        if older and not self.overwrite:
            how = f"other settings ({change})" if change and record.recipe else "other settings"
            raise ScreenmatchError(
                f"{pattern}: frames {brief_frames(older)} were made with {how}. "
                "Add --overwrite to replace them, or write somewhere else."
            )
        if outside := [n for n in older if n not in there]:
            warn(
                f"frames {brief_frames(outside)} were made with other settings, "
                "and stay as they are."
            )
        return Frames.of(n for n in asked if current[n] and n in there)

    @contextmanager
    def claim(self, source: Source) -> Iterator[Frames]:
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
                if self._record().difference(self.recipe):
                    kept = self.survey()
                    Record(self.recipe).write(path)
            kept = self.survey() if kept is None else kept
            self._tidy(claims, first, last)
            yield kept
            self._tidy(claims, first, last)  # after a worker that died

    @contextmanager
    def writing(self, source: Source) -> Iterator[Commit]:
        video = source.video

        def note_losses(frame: SourceFrame) -> None:
            if not (video and frame.decoded):
                return
            from screenmatch.media.video.plan import note_frame_data

            note_frame_data(frame.decoded.frame, [])
            if abs(frame.decoded.time - video.time_of(frame.number)) * video.rate > 0.5:
                warn("the video's rate varies, and a sequence cannot keep its timing.")

        yield note_losses

    def prepare(self, picture: TaggedPicture, frame: SourceFrame, *, shared: bool) -> SourceFrame:
        # The survey has settled what may be replaced, and a retried task may meet its own frame.
        tag = marked_tag(picture.record, made=self.timeline.at(frame.number).name)
        path = self.pattern.path(frame.number)
        write_still(path, replace(picture, record=tag), overwrite=True, tidy=False)
        return frame

    def parts(self, numbers: Frames) -> Iterable[Frames]:
        return (Frames.of([number]) for number in numbers)

    def is_in_reach(self) -> bool:
        return record_path(self.pattern).exists()

    def _record(self) -> Record:
        return Record.read(record_path(self.pattern), lenient=self.overwrite)

    def _is_current(self, number: int) -> bool | None:
        """Ask a frame itself. None is a damaged one, such as a power cut can leave."""
        with suppress(ScreenmatchError):
            tag = read_tag(read_record(self.pattern.path(number)))
            return tag.get("made") == self.timeline.at(number).name
        return None

    def _tidy(self, claims: Claims, first: int, last: int) -> None:
        """Remove unfinished files of this job's frames, unless another may be writing them."""
        ranges = (map(int, label.split("_")[1:]) for label in claims.others())
        if not any(start <= last and first <= end for start, end in ranges):
            numbers = self.wanted or self.pattern.existing()
            remove_partials(self.pattern.folder, (self.pattern.path(n).name for n in numbers))
