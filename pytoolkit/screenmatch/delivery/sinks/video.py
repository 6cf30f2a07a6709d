"""A video, written in one pass."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from screenmatch.delivery.plan.planning import Output, Plan
from screenmatch.delivery.plan.tags import digest, marked_tag
from screenmatch.delivery.resume.journal import Journal
from screenmatch.delivery.resume.origins import Origins
from screenmatch.delivery.resume.video_folder import claim_video, discard_segments
from screenmatch.delivery.sinks.base import Commit, Sink
from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import Frames, brief_frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.source import Source, SourceFrame
from screenmatch.media.video.codecs import CONTAINERS
from screenmatch.media.video.plan import VideoPlan, plan_video
from screenmatch.media.video.writer import make_canvas, make_frame, write_video
from screenmatch.method.planar import Planar

__all__ = ["VideoSink"]


@dataclass(frozen=True)
class VideoSink(Sink):
    path: Path
    video: VideoPlan
    shape: tuple[int, ...]  # of every picture
    cut: bool  # only a part of the source is written
    overwrite: bool
    threads: int | None

    @classmethod
    def plan(cls, path: Path, plan: Plan, output: Output, origins: Origins) -> Self:
        request, source, selection = plan.request, plan.source, plan.selection
        if source.kind == "still":
            raise ScreenmatchError(f"{path}: one picture makes no video. Name a picture to write.")
        if selection.missing:
            raise ScreenmatchError(
                f"{source.path}: has no frame {brief_frames(selection.missing)}, and a video has "
                "no gaps. Restore them, or choose frames with --frames."
            )
        numbers = selection.numbers
        if source.video and numbers and numbers[-1] - numbers[0] >= len(numbers):
            raise ScreenmatchError("a video is cut to one range. Give --frames as FIRST-LAST.")
        first = output.first
        is_tagged = first.record or request.resume or request.scheduler
        if is_tagged and not CONTAINERS[path.suffix.lower()].bare:
            settings = {key: each for key, each in output.recipe.items() if key != "input"}
            made = digest([settings, repr(request.encoding), str(numbers)])
            # A checksum would take a second reading of the input, which only resuming is worth.
            stamp = origins.stamp(numbers or (), lasting=True)
            first = replace(first, record=marked_tag(first.record, made=made, stamp=stamp))
        video = plan_video(
            path, request.encoding, first, output.display, source.video, active=output.active
        )
        return cls(
            path,
            video,
            first.pixels.shape,
            request.frames is not None,
            request.overwrite,
            request.threads,
            reversible=video.reversible,
            direct=video.direct,
        )

    def describe(self) -> str:
        return f"Video: {self.video}."

    @contextmanager
    def claim(self, journal: Journal) -> Iterator[Frames]:
        with claim_video(self.path):
            yield Frames()
            discard_segments(self.path)

    @contextmanager
    def writing(self, source: Source) -> Iterator[Commit]:
        with write_video(
            self.path,
            self.video,
            source.video,
            cut=self.cut,
            overwrite=self.overwrite,
            threads=self.threads,
        ) as writer:
            yield lambda prepared: writer.write(*prepared)

    def canvas(self, frame: SourceFrame, *, shared: bool) -> Planar:
        assert frame.decoded
        return make_canvas(self.video, frame.decoded, reuse=not shared)

    def prepare(self, picture: TaggedPicture, frame: SourceFrame, *, shared: bool) -> object:
        if picture.pixels.shape != self.shape:
            raise ScreenmatchError(
                f"{picture.label}: differs from the first frame in size or alpha. Replace it."
            )
        made = make_frame(self.video, picture, frame.decoded, reuse=not shared)
        return made, picture.timecode, frame.decoded
