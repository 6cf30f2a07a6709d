"""The one way that frames travel: read once, then corrected and written for each output."""

import threading
from collections.abc import Generator, Mapping
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any, NamedTuple, Self

import numpy as np

from screenmatch.delivery.parallel import in_order
from screenmatch.delivery.plan.tags import file_origin, marked_tag
from screenmatch.delivery.plan.timeline import Timeline
from screenmatch.delivery.plan.treatment import Found, Treatment
from screenmatch.delivery.report.gallery import Views, view
from screenmatch.delivery.report.measuring import Measures, measure, sample
from screenmatch.delivery.resume.origins import picture_origin
from screenmatch.delivery.run.heap import release_spare_memory
from screenmatch.delivery.sinks.base import Sink
from screenmatch.errors import ScreenmatchError
from screenmatch.media.colour_tags.cicp import NotDisplayReferredError
from screenmatch.media.film_matte import FilmMatte
from screenmatch.media.frame_list import Frames
from screenmatch.media.mask import Mask
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.scaling import Scale
from screenmatch.media.source import Source, SourceFrame
from screenmatch.method.arrays import Image
from screenmatch.method.matte import Area
from screenmatch.method.planar import Picture

__all__ = ["Note", "Outcome", "Pass", "Version"]

_FRAMES_PER_RELEASE = 24


@dataclass(frozen=True)
class Version:
    """One output of a job."""

    name: str
    timeline: Timeline
    sink: Sink
    kept: Frames = field(default_factory=Frames)  # the frames that it has already
    noted: Frames = field(default_factory=Frames)  # those of them of which nothing is left to learn


class Note(NamedTuple):
    """What was found of one output's frame. It is stored, for a job that keeps the frame."""

    area: Area | None  # if the frame found its own
    measures: Measures | None  # if a report is made

    @classmethod
    def recall(cls, stored: Any) -> Self | None:
        """Return a note that has been through JSON, unless it is lost or damaged."""
        with suppress(TypeError, ValueError):
            area, measures = stored
            return cls(area and Area(*map(int, area)), measures and Measures(*map(float, measures)))
        return None


class Outcome(NamedTuple):
    """What became of a frame."""

    number: int
    error: str | None = None  # what was wrong with its source
    origin: str | None = None  # if the outputs' frames are marked with it
    notes: Mapping[int, Note] = {}  # by the index of a version
    views: Mapping[int, Views] = {}


@dataclass(frozen=True)
class Pass:
    """All that this machine or another needs to make some frames of some outputs."""

    source: Source
    numbers: Frames | None  # None is all
    versions: tuple[Version, ...]
    workers: int = 1  # frames at once
    matte: FilmMatte | None = None
    mask: Mask | None = None
    measures: bool = False  # each frame, for the report
    views: bool = False  # are returned of each frame too
    writes: bool = True

    @property
    def allows_gaps(self) -> bool:
        """Whether a bad frame spoils no other. In a video, later frames may need it."""
        return self.source.kind == "sequence" and all(v.sink.allows_gaps for v in self.versions)

    def run(self) -> Generator[Outcome]:
        """Make the frames. A failure to write is raised, since the next frame would meet it too."""
        spare, source, numbers = _Spare(), self.source, self.numbers
        frames = self.matte.frames(source, numbers) if self.matte else source.frames(numbers)
        masks = self.mask.frames(numbers) if self.mask else repeat(None)
        wanted = (pair for pair in zip(frames, masks, strict=False) if self._takers(pair[0].number))
        with ExitStack() as stack:
            commits = [
                stack.enter_context(v.sink.writing(source)) for v in self.versions if self.writes
            ]
            results = in_order(lambda pair: self._make(*pair, spare), wanted, self.workers)
            for count, (outcome, prepared) in enumerate(stack.enter_context(closing(results)), 1):
                for index, each in prepared.items():
                    commits[index](each)
                if count % _FRAMES_PER_RELEASE == 0:
                    release_spare_memory()
                yield outcome

    def _takers(self, number: int) -> dict[int, Treatment]:
        """Return the treatment of a frame for each version that needs it, by its index."""
        versions = enumerate(self.versions)
        return {i: each.timeline.at(number) for i, each in versions if number not in each.noted}

    def _make(
        self, frame: SourceFrame, mask: SourceFrame | None, spare: "_Spare"
    ) -> tuple[Outcome, dict[int, object]]:
        takers, found = self._takers(frame.number), None
        shared, prepared, notes, views = len(takers) > 1, {}, {}, {}
        # Each output gets the frame as it would alone, so one may be read in several ways.
        sinks = {index: self.versions[index].sink for index in takers}
        ways = {index: (sink.reversible, sink.direct) for index, sink in sinks.items()}
        for way in set(ways.values()):
            alike = {index: each for index, each in takers.items() if ways[index] == way}
            try:
                picture, origin = self._read(frame, spare, *way)
                for treatment in alike.values():
                    treatment.check(picture)
                if self.matte and not found and any(each.matte for each in takers.values()):
                    found = Found(self.matte.area_of(self.source, frame, picture), picture.size)
                if shared and picture.layout:  # a writer puts each result where these pixels lay
                    picture = replace(picture, pixels=picture.pixels.copy())
                inputs = self._inputs(picture, alike, mask)
            except ScreenmatchError as error:
                # One frame that is plainly a scene's light shows that the darker ones are too.
                if not self.allows_gaps or isinstance(error, NotDisplayReferredError):
                    raise
                return Outcome(frame.number, str(error)), {}
            for index, treatment in alike.items():
                given, weights = inputs[treatment.scale]
                area, sink = treatment.area_of(given, found), sinks[index]
                before = sample(given, area) if self.measures else None
                seen = view(given) if self.views else None
                out: Picture | None = None  # the last result takes the place of the picture
                if sink.direct:
                    out = sink.canvas(frame, shared=shared)
                elif index != max(alike):
                    out = spare.like(given.pixels)
                result = treatment.correct(given, area, weights, out)
                own = found.area if found and treatment.matte else None
                notes[index] = Note(own, before and measure(before, sample(result, area)))
                if seen:
                    views[index] = Views(seen, view(result))
                if frame.number not in self.versions[index].kept:
                    result = treatment.enlarge(result)
                    if origin and sink.marks_frames:
                        job = self.versions[index].timeline.usual.name
                        result.record = marked_tag(
                            result.record, recipe=job, made=treatment.name, origin=origin
                        )
                    prepared[index] = sink.prepare(result, frame, shared=shared)
        return Outcome(frame.number, None, origin, notes, views), prepared

    def _inputs(
        self, picture: TaggedPicture, takers: dict[int, Treatment], mask: SourceFrame | None
    ) -> dict[Scale | None, tuple[TaggedPicture, Image | None]]:
        """Return the picture and its mask at each size. Outputs of one size share that work."""
        by_scale = {each.scale: each for each in takers.values()}
        reduced = {scale: each.reduce(picture) for scale, each in by_scale.items()}
        return {
            scale: (each, self.mask.weights(mask, each) if self.mask and mask else None)
            for scale, each in reduced.items()
        }

    def _read(
        self, frame: SourceFrame, spare: "_Spare", reversible: bool, direct: bool
    ) -> tuple[TaggedPicture, str | None]:
        """Return a frame's picture, and its origin if an output needs that."""
        source, origin = self.source, None
        if direct and source.video and frame.decoded:
            return source.video.lend(frame.decoded, reversible=reversible), None
        is_marked = any(each.sink.marks_frames for each in self.versions)
        masks = self.mask.files([frame.number]) if self.mask and is_marked else ()
        masked = "".join(map(file_origin, masks))
        if is_marked and not source.video:  # first, so that a change meanwhile is seen later
            origin = file_origin(*source.files([frame.number]))
        picture = source.picture(frame, reversible=reversible, out=spare.read)
        if source.video:
            spare.read = picture.pixels
            origin = picture_origin(picture) if is_marked else None
        return picture, origin and origin + masked


class _Spare(threading.local):
    """A thread's arrays. New ones for each frame would fragment the heap."""

    read: Image | None = None
    _result: Image | None = None

    def like(self, pixels: Image) -> Image:
        result = self._result
        if result is None or (result.shape, result.dtype) != (pixels.shape, pixels.dtype):
            result = self._result = np.empty(pixels.shape, pixels.dtype)
        return result
