"""A video made in segments, which outlive a killed job and which a farm's workers can share."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

from screenmatch.delivery.plan.planning import Output, Plan
from screenmatch.delivery.plan.tags import Recipe, digest
from screenmatch.delivery.resume.checksums import Checksums
from screenmatch.delivery.resume.claims import Claims
from screenmatch.delivery.resume.leftovers import discard_segments, remove_files, segment_folder
from screenmatch.delivery.resume.record import Record
from screenmatch.delivery.sinks.base import Commit, Sink
from screenmatch.delivery.sinks.video import VideoSink
from screenmatch.errors import ScreenmatchError, collecting_warnings
from screenmatch.files import check_output, make_folder
from screenmatch.media.frame_list import Frames, brief_frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.source import Source, SourceFrame
from screenmatch.media.video.reader import Video
from screenmatch.media.video.segments import SUFFIX, count_frames, join_segments, write_segment
from screenmatch.spec.displays import DISPLAYS

__all__ = ["SegmentSink"]

SEGMENT_SECONDS = 10


@dataclass(frozen=True)
class _Segment:
    numbers: Frames
    # Named for its settings and its input's contents, so that no stale one is ever joined.
    path: Path


@dataclass(frozen=True)
class SegmentSink(Sink):
    whole: VideoSink
    segments: tuple[_Segment, ...]
    recipe: Recipe
    resume: bool
    finished: bool  # the video is there, and is this very job's

    @classmethod
    def plan(cls, path: Path, plan: Plan, output: Output, checksums: Checksums) -> Self:
        request, whole = plan.request, VideoSink.plan(path, plan, output, checksums)
        # The sound is added when the segments are joined.
        encoding = {k: str(v) for k, v in asdict(request.encoding).items() if k != "audio"}
        frames = request.frames and str(request.frames)
        recipe = output.recipe | encoding | {"video": str(whole.video), "frames": frames}
        folder, segments = segment_folder(path), []
        for numbers in _divide(plan, float(whole.video.rate)):
            name = digest([recipe, str(numbers), checksums.of(numbers)])
            segments.append(_Segment(numbers, folder / f"{numbers[0]}.{name}{SUFFIX}"))
        finished = request.resume and _tag_of(path) == whole.video.record
        if path.exists() and not finished:
            check_output(path, overwrite=request.overwrite)
        return cls(whole, tuple(segments), recipe, request.resume, finished)

    @property
    def numbers(self) -> Frames:
        return _frames_of(self.segments)

    @property
    def reversible(self) -> bool:
        return self.whole.reversible

    def describe(self) -> str:
        count = len(self.segments)
        return f"Video: {self.whole.video}, in {count} segment{'s' * (count > 1)}."

    def survey(self) -> Frames:
        path, overwrite = self.whole.path, self.whole.overwrite
        if self.finished:
            return self.numbers
        if not overwrite and any(segment_folder(path).glob(f"*{SUFFIX}")):
            recorded = Record.read(self._record, lenient=False)
            if recorded.recipe and (change := recorded.difference(self.recipe)):
                raise ScreenmatchError(
                    f"{path}: was begun with other settings ({change}). "
                    "Add --overwrite to start again, or write somewhere else."
                )
            if not self.resume:
                raise ScreenmatchError(
                    f"{path}: has been begun. Pass --resume to go on, or --overwrite to restart."
                )
        whole = (each for each in self.segments if count_frames(each.path) == len(each.numbers))
        return _frames_of(whole if self.resume else ())

    @contextmanager
    def claim(self, source: Source) -> Iterator[Frames]:
        whole, folder = self.whole, segment_folder(self.whole.path)
        if self.finished:
            yield self.numbers
            discard_segments(whole.path)
            return
        make_folder(folder)
        claims = Claims(folder / Claims.NAME)
        with ExitStack() as stack:
            stack.callback(self._discard_if_empty)
            with claims.turn():
                if claims.others():
                    raise ScreenmatchError(
                        f"{whole.path}: another job is writing it. "
                        "Let that one end, or write somewhere else."
                    )
                stack.enter_context(claims.hold("video"))
            kept = self.survey()
            good = {each.path for each in self.segments if each.numbers[0] in kept}
            remove_files(path for path in folder.iterdir() if path not in good)
            Record(self.recipe).write(self._record)
            with whole.claim(source):
                yield kept
                join_segments(
                    [each.path for each in self.segments],
                    whole.path,
                    whole.video,
                    source.video,
                    cut=whole.cut,
                    overwrite=whole.overwrite,
                    frames=len(self.numbers),
                )
        discard_segments(whole.path)

    @contextmanager
    def writing(self, source: Source) -> Iterator[Commit]:
        starts, whole = [each.numbers[0] for each in self.segments], self.whole
        with ExitStack() as current:
            writer = None

            def commit(prepared: tuple[int, Any]) -> None:
                nonlocal writer
                number, frame = prepared
                segment = self.segments[bisect_right(starts, number) - 1]
                writer = writer or current.enter_context(
                    write_segment(segment.path, whole.video, source.video, threads=whole.threads)
                )
                writer.write(*frame)
                if number == segment.numbers[-1]:
                    writer = None
                    current.close()

            yield commit

    def prepare(
        self, picture: TaggedPicture, frame: SourceFrame, *, shared: bool
    ) -> tuple[int, object]:
        return frame.number, self.whole.prepare(picture, frame, shared=shared)

    def parts(self, numbers: Frames) -> Iterable[Frames]:
        return (each.numbers for each in self.segments if each.numbers[0] in numbers)

    def is_in_reach(self) -> bool:
        return self.finished or self._record.exists()

    @property
    def _record(self) -> Path:
        return segment_folder(self.whole.path) / "record.json"

    def _discard_if_empty(self) -> None:
        if not any(segment_folder(self.whole.path).glob(f"*{SUFFIX}")):
            discard_segments(self.whole.path)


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


def _frames_of(segments: Iterable[_Segment]) -> Frames:
    return Frames.union(run for each in segments for run in each.numbers.runs)


def _tag_of(path: Path) -> str | None:
    with suppress(ScreenmatchError), collecting_warnings():
        if path.is_file():
            return Video(path, Reading(DISPLAYS["rec709"], progressive=True), threads=1).record
    return None
