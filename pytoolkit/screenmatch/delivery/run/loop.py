"""The one way that frames travel: read once, then corrected and written for each output."""

import threading
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from screenmatch.delivery.parallel import in_order
from screenmatch.delivery.plan.tags import marked_tag
from screenmatch.delivery.plan.timeline import Timeline
from screenmatch.delivery.plan.treatment import Treatment
from screenmatch.delivery.resume.origins import file_origin, picture_origin
from screenmatch.delivery.run.heap import release_spare_memory
from screenmatch.delivery.sinks.base import Sink
from screenmatch.errors import ScreenmatchError
from screenmatch.media.colour_tags.cicp import NotDisplayReferredError
from screenmatch.media.frame_list import Frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.source import Source, SourceFrame
from screenmatch.method.arrays import Image

__all__ = ["Outcome", "Pass", "Version"]

_FRAMES_PER_RELEASE = 24


@dataclass(frozen=True)
class Version:
    """One output of a job."""

    name: str
    timeline: Timeline
    sink: Sink
    kept: Frames = field(default_factory=Frames)  # the frames that it has already


class Outcome(NamedTuple):
    """What became of a frame."""

    number: int
    error: str | None = None  # what was wrong with its source
    tag: str | None = None  # the settings that its source says it was made with
    origin: str | None = None  # if the outputs' frames are marked with it


@dataclass(frozen=True)
class Pass:
    """All that this machine or another needs to make some frames of some outputs."""

    source: Source
    numbers: Frames | None  # None is all
    versions: tuple[Version, ...]
    workers: int = 1  # frames at once

    @property
    def allows_gaps(self) -> bool:
        """Whether a bad frame spoils no other. In a video, later frames may need it."""
        return self.source.kind == "sequence" and all(v.sink.allows_gaps for v in self.versions)

    def run(self) -> Generator[Outcome]:
        """Make the frames. A failure to write is raised, since the next frame would meet it too."""
        spare = _Spare()
        frames = (each for each in self.source.frames(self.numbers) if self._takers(each.number))
        with ExitStack() as stack:
            commits = [stack.enter_context(v.sink.writing(self.source)) for v in self.versions]
            results = in_order(lambda frame: self._make(frame, spare), frames, self.workers)
            for count, (outcome, prepared) in enumerate(stack.enter_context(closing(results)), 1):
                for index, each in prepared.items():
                    commits[index](each)
                if count % _FRAMES_PER_RELEASE == 0:
                    release_spare_memory()
                yield outcome

    def _takers(self, number: int) -> dict[int, Treatment]:
        """Return the treatment of a frame for each version that needs it, by its index."""
        versions = enumerate(self.versions)
        return {i: each.timeline.at(number) for i, each in versions if number not in each.kept}

    def _make(self, frame: SourceFrame, spare: "_Spare") -> tuple[Outcome, dict[int, object]]:
        takers = self._takers(frame.number)
        shared, prepared = len(takers) > 1, {}
        # Each output gets its chroma as it would alone, so a frame may be converted both ways.
        for reversible in {self._sink(index).reversible for index in takers}:
            try:
                picture, origin = self._read(frame, spare, reversible=reversible)
                for treatment in takers.values():
                    treatment.check(picture)
            except ScreenmatchError as error:
                # One frame that is plainly a scene's light shows that the darker ones are too.
                if not self.allows_gaps or isinstance(error, NotDisplayReferredError):
                    raise
                return Outcome(frame.number, str(error)), {}
            if shared and picture.layout:  # a writer puts each result where the file's pixels lay
                picture = replace(picture, pixels=picture.pixels.copy())
            alike = {i: t for i, t in takers.items() if self._sink(i).reversible == reversible}
            for index, result in _corrected(picture, alike, spare):
                sink = self._sink(index)
                if origin and sink.marks_frames:
                    result.record = marked_tag(result.record, made=alike[index].name, origin=origin)
                prepared[index] = sink.prepare(result, frame, shared=shared)
        return Outcome(frame.number, tag=picture.record, origin=origin), prepared

    def _sink(self, index: int) -> Sink:
        return self.versions[index].sink

    def _read(
        self, frame: SourceFrame, spare: "_Spare", *, reversible: bool
    ) -> tuple[TaggedPicture, str | None]:
        """Return a frame's picture, and its origin if an output needs that."""
        source, origin = self.source, None
        is_marked = any(each.sink.marks_frames for each in self.versions)
        if is_marked and not source.video:  # first, so that a change meanwhile is seen later
            origin = file_origin(*source.files([frame.number]))
        picture = source.picture(frame, reversible=reversible, out=spare.read)
        if source.video:
            spare.read = picture.pixels
            origin = picture_origin(picture) if is_marked else None
        return picture, origin


def _corrected(
    picture: TaggedPicture, takers: dict[int, Treatment], spare: "_Spare"
) -> Iterator[tuple[int, TaggedPicture]]:
    """Yield each taker's result, whose pixels last until the next. The picture is used up."""
    # Outputs of one size share the work of reducing it.
    by_scale = {each.scale: each for each in takers.values()}
    reduced = {scale: each.reduce(picture) for scale, each in by_scale.items()}
    for index, treatment in takers.items():
        given = reduced[treatment.scale]
        out = None if index == max(takers) else spare.like(given.pixels)
        yield index, treatment.correct(given, out)


class _Spare(threading.local):
    """A thread's arrays. New ones for each frame would fragment the heap."""

    read: Image | None = None
    _result: Image | None = None

    def like(self, pixels: Image) -> Image:
        result = self._result
        if result is None or (result.shape, result.dtype) != (pixels.shape, pixels.dtype):
            result = self._result = np.empty(pixels.shape, pixels.dtype)
        return result
