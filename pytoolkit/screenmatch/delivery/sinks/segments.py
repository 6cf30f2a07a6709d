"""A video made in segments, which outlive a killed job and which a farm's workers can share."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Self

from screenmatch.delivery.plan.planning import Output, Plan
from screenmatch.delivery.plan.tags import Recipe, digest, marked_tag, read_tag
from screenmatch.delivery.resume.journal import Journal
from screenmatch.delivery.resume.origins import Origins
from screenmatch.delivery.resume.record import Record
from screenmatch.delivery.resume.video_folder import (
    claim_video,
    discard_segments,
    make_segment_folder,
    segment_folder,
)
from screenmatch.delivery.sinks.base import Commit, check_replaceable
from screenmatch.delivery.sinks.video import VideoSink
from screenmatch.errors import ScreenmatchError, collecting_warnings
from screenmatch.media.frame_list import Frames, brief_frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.source import Source, SourceFrame
from screenmatch.media.video.reader import Video
from screenmatch.media.video.segments import SUFFIX, count_frames, join_segments, write_segment
from screenmatch.spec.displays import DISPLAYS

__all__ = ["SegmentSink"]

SEGMENT_SECONDS = 10
_RECORD = "record.json"
_OF_SOUND = ("audio", "drop_bad_audio")  # which is added when the segments are joined


@dataclass(frozen=True)
class _Segment:
    numbers: Frames
    # Named for its settings and its input's contents, so that no stale one is ever joined.
    path: Path


@dataclass(frozen=True)
class SegmentSink(VideoSink):
    segments: tuple[_Segment, ...]
    recipe: Recipe
    resume: bool
    finished: bool  # the video is there, and is this very job's
    lasting: bool  # the segments outlive the job, since some shots are likely to be made again

    @classmethod
    def plan(cls, path: Path, plan: Plan, output: Output, origins: Origins) -> Self:
        request, whole = plan.request, VideoSink.plan(path, plan, output, origins)
        encoding = {k: str(v) for k, v in asdict(request.encoding).items() if k not in _OF_SOUND}
        encoding |= {"video": str(whole.video), "frames": str(request.frames)}
        encoding["shape"] = f"{whole.shape} at {whole.video.sample_aspect}"
        parts = _divide(plan, float(whole.video.rate))
        folder, numbers = segment_folder(path), _frames_of(parts)
        origins.recall(Record.read(folder / _RECORD, lenient=True).entries, numbers)
        finished = request.resume and _is_finished(whole, origins, numbers)
        if not finished:
            check_replaceable(path, request)
        needless = finished or (request.dry_run and not folder.exists())
        contents = dict.fromkeys(numbers, "") if needless else origins.of(numbers)
        segments = []
        for part in parts:
            treated = [output.timeline.at(number).name for number in part]
            made_from = [contents[number] for number in part]
            name = digest([encoding, str(part), treated, made_from])
            segments.append(_Segment(part, folder / f"{part[0]}.{name}{SUFFIX}"))
        tag = marked_tag(whole.video.record, origin=digest(contents), stamp=origins.stamp(numbers))
        whole = replace(whole, video=replace(whole.video, record=tag), numbers=numbers)
        recipe = output.recipe | encoding
        lasting = request.resume and bool(request.shots or request.report)
        return cls(
            **vars(whole),
            segments=tuple(segments),
            recipe=recipe,
            resume=request.resume,
            finished=finished,
            lasting=lasting,
        )

    def describe(self) -> str:
        count = len(self.segments)
        kept = f", kept in {self._folder.name} for the next trim" * self.lasting
        return f"Video: {self.video}, in {count} segment{'s' * (count > 1)}{kept}."

    def survey(self, origins: Origins) -> Frames:
        if self.finished:
            return _frames_of(each.numbers for each in self.segments)
        path, found = self.path, self._found()
        if found and not self.overwrite:
            change = Record.read(self._folder / _RECORD, lenient=False).difference(self.recipe)
            if change and not found <= {each.path for each in self.segments}:
                raise ScreenmatchError(
                    f"{path}: was begun with other settings ({change}). "
                    "Add --overwrite to start again, or write somewhere else."
                )
            if not self.resume:
                raise ScreenmatchError(
                    f"{path}: has been begun. Pass --resume to go on, or --overwrite to restart."
                )
        whole = (each for each in self.segments if count_frames(each.path) == len(each.numbers))
        return _frames_of(each.numbers for each in whole if self.resume)

    @contextmanager
    def claim(self, journal: Journal) -> Iterator[Frames]:
        record = self._folder / _RECORD
        with claim_video(self.path) as claims, ExitStack() as stack:
            kept = self.survey(journal.origins)
            stack.callback(self._discard_if_empty)
            if not self.finished:
                self._clear_all_but(kept)
                replace(Record.read(record, lenient=True), recipe=self.recipe).write(record)
            if record.exists():
                stack.enter_context(journal.stored(record, claims, kept))
            yield kept
            if not self.finished:
                join_segments(
                    [each.path for each in self.segments],
                    self.path,
                    self.video,
                    journal.origins.source.video,
                    cut=self.cut,
                    overwrite=self.overwrite,
                    frames=sum(len(each.numbers) for each in self.segments),
                )
            if not self.lasting:
                discard_segments(self.path)

    @contextmanager
    def writing(self, source: Source) -> Iterator[Commit]:
        starts = [each.numbers[0] for each in self.segments]
        with ExitStack() as current:
            writer = None

            def commit(prepared: tuple[int, Any]) -> None:
                nonlocal writer
                number, frame = prepared
                segment = self.segments[bisect_right(starts, number) - 1]
                writer = writer or current.enter_context(
                    write_segment(segment.path, self.video, source.video, threads=self.threads)
                )
                writer.write(*frame)
                if number == segment.numbers[-1]:
                    writer = None
                    current.close()

            yield commit

    def prepare(self, picture: TaggedPicture, frame: SourceFrame, *, shared: bool) -> object:
        return frame.number, super().prepare(picture, frame, shared=shared)

    def parts(self, numbers: Frames) -> Iterable[Frames]:
        parts = (numbers.within(each.numbers[0], each.numbers[-1]) for each in self.segments)
        return filter(None, parts)

    def for_workers(self) -> Self:
        return replace(self, recipe={})

    def is_in_reach(self) -> bool:
        return self.finished or (self._folder / _RECORD).exists()

    @property
    def _folder(self) -> Path:
        return segment_folder(self.path)

    def _found(self) -> set[Path]:
        return set(self._folder.glob(f"*{SUFFIX}"))

    def _clear_all_but(self, kept: Frames) -> None:
        make_segment_folder(self.path)
        good = {each.path for each in self.segments if each.numbers[0] in kept}
        for path in set(self._folder.iterdir()) - good - {self._folder / _RECORD}:
            with suppress(OSError):
                path.unlink()

    def _discard_if_empty(self) -> None:
        if not self._found():
            discard_segments(self.path)


def _divide(plan: Plan, rate: float) -> list[Frames]:
    """Return the frames of each segment, which are the same whoever makes them."""
    numbers, video = plan.selection.numbers, plan.source.video
    if video is None:
        assert numbers
        count = max(int(SEGMENT_SECONDS * rate), 1)
        return [Frames.of(numbers[at : at + count]) for at in range(0, len(numbers), count)]
    spans = video.spans(SEGMENT_SECONDS)
    first, last = spans[0][0], spans[-1][-1]
    numbers = numbers or Frames(spans)
    if numbers[0] < first or numbers[-1] > last:
        absent = [*numbers.within(numbers[0], first - 1).runs]
        absent += numbers.within(last + 1, numbers[-1]).runs
        raise ScreenmatchError(
            f"{video.path}: has no frame {brief_frames(Frames(absent))}. "
            f"Choose from {first}-{last}."
        )
    return [part for span in spans if (part := numbers.within(span[0], span[-1]))]


def _frames_of(parts: Iterable[Frames]) -> Frames:
    return Frames.union(run for part in parts for run in part.runs)


def _is_finished(whole: VideoSink, origins: Origins, numbers: Frames) -> bool:
    """Say whether the video is there, from this input and these settings."""
    ours, found = read_tag(whole.video.record), {}
    with suppress(ScreenmatchError), collecting_warnings():
        reading = Reading(DISPLAYS["rec709"], progressive=True)
        found = read_tag(Video(whole.path, reading, threads=1).record)
    if found.get("made") != ours["made"]:
        return False
    if "origin" not in found:  # it comes from a single pass
        return bool(found.get("stamp") == ours["stamp"])
    untouched = found.get("stamp") == origins.stamp(numbers)
    return bool(untouched or found["origin"] == digest(origins.of(numbers)))
