"""One way in to a still, a sequence or a video."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, ClassVar

from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import Frames, brief_frames, parse_frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.sequences import Pattern, Sequence, pattern_in
from screenmatch.media.source import Kind, Selection, Source, SourceFrame, read_picture
from screenmatch.media.stills.reader import is_picture
from screenmatch.method.arrays import Image
from screenmatch.spec.displays import Display, parse_display

if TYPE_CHECKING:
    from screenmatch.media.video.pictures import VideoSource

__all__ = [
    "check_reading",
    "locate",
    "open_source",
    "open_stream",
    "pick_frames",
    "sample_frames",
]


@dataclass(frozen=True)
class StillFile:
    """One picture, read when it is opened."""

    kind: ClassVar[Kind] = "still"
    video: ClassVar[None] = None

    path: Path
    still: TaggedPicture

    def files(self, numbers: Iterable[int]) -> Iterable[Path]:
        return [self.path]

    def first(self) -> TaggedPicture:
        return self.still

    def samples(self, count: int, *, as_read: bool = False) -> Iterator[TaggedPicture]:
        yield self.still

    def select(self, frames: Frames | None) -> Selection:
        if frames is not None:
            raise ScreenmatchError(
                f"{self.path}: is one picture, and --frames is for a sequence or a video. "
                "Leave out --frames."
            )
        return Selection(None, Frames(), 1)

    def frames(self, numbers: Frames | None) -> Iterator[SourceFrame]:
        yield SourceFrame(0)

    def picture(
        self, frame: SourceFrame, *, reversible: bool = False, out: Image | None = None
    ) -> TaggedPicture:
        return self.still


@dataclass(frozen=True)
class VideoFile:
    """The pictures of a video file."""

    kind: ClassVar[Kind] = "video"

    path: Path
    video: "VideoSource"

    def files(self, numbers: Iterable[int]) -> Iterable[Path]:
        return [self.path]

    def first(self) -> TaggedPicture:
        return self.video.reading.finish(self.video.first())

    def samples(self, count: int, *, as_read: bool = False) -> Iterator[TaggedPicture]:
        pictures = map(self.video.picture, self.video.sample_frames(count))
        return (self.video.reading.finish(each, as_read=as_read) for each in pictures)

    def select(self, frames: Frames | None) -> Selection:
        return Selection(frames, Frames(), len(frames) if frames else self.video.estimated_count)

    def frames(self, numbers: Frames | None) -> Iterator[SourceFrame]:
        return (SourceFrame(each.number, each) for each in self.video.decode(numbers))

    def picture(
        self, frame: SourceFrame, *, reversible: bool = False, out: Image | None = None
    ) -> TaggedPicture:
        assert frame.decoded
        picture = self.video.picture(frame.decoded, reversible=reversible, out=out)
        return self.video.reading.finish(picture)


class VideoPipe(VideoFile):
    """Y4M from another program, which can be read only once and only in order."""

    kind: ClassVar[Kind] = "pipe"

    def files(self, numbers: Iterable[int]) -> Iterable[Path]:
        return []


def open_stream(stream: BinaryIO, reading: Reading) -> Source:
    """Open Y4M that comes through a pipe."""
    from screenmatch.media.video.y4m import open_pipe

    video = open_pipe(stream, reading)
    return VideoPipe(video.path, video)


def locate(path: Path) -> Path | Pattern:
    """Return the file or the sequence that a path names. A file goes before a pattern."""
    if path.is_dir():
        return pattern_in(path)
    return path if path.exists() else Pattern.parse(path) or path


def open_source(path: Path | Pattern, reading: Reading, threads: int | None = None) -> Source:
    """Open a still, a sequence or a video."""
    place = locate(path) if isinstance(path, Path) else path
    if isinstance(place, Pattern):
        return Sequence.open(place, reading)
    if is_picture(place):
        return StillFile(place, read_picture(place, reading))
    from screenmatch.media.video.reader import Video
    from screenmatch.media.video.y4m import Y4mFile, is_y4m

    video = Y4mFile(place, reading) if is_y4m(place) else Video(place, reading, threads)
    return VideoFile(place, video)


def check_reading(source: Source, reading: Reading) -> None:
    """Refuse an option that would do nothing, since the user expects it to."""
    if reading.needs_video and source.video is None:
        raise ScreenmatchError(
            f"{source.path}: is not a video, and --matrix, --progressive and --start-frame are "
            "for reading a video. Leave them out."
        )
    if reading.layer is not None and source.video:
        raise ScreenmatchError(
            f"{source.path}: is a video, which has no layers. Leave out --layer."
        )


def sample_frames(
    source: str | os.PathLike[str],
    *,
    count: int = 8,
    frames: str | None = None,
    display: str | Display | None = None,
) -> Iterator[TaggedPicture]:
    """Yield up to `count` frames, evenly spread, or else just `frames`, such as "1001-1010x3"."""
    chosen = None if frames is None else parse_frames(frames)
    reading = Reading(None if display is None else parse_display(display))
    return pick_frames(open_source(Path(source), reading), max(count, 1), chosen)


def pick_frames(
    source: Source, count: int, numbers: Iterable[int] | None
) -> Iterator[TaggedPicture]:
    """Yield the frames with these `numbers`, which must be there, or else up to `count`."""
    if source.kind == "sequence":
        source.first()  # which refuses a scene, whichever frames show that it is one
    if numbers is None:
        return source.samples(count)
    selection = source.select(Frames.of(numbers))
    if selection.missing:
        raise ScreenmatchError(
            f"{source.path}: has no frame {brief_frames(selection.missing)}. "
            f"Choose from {brief_frames(source.select(None).numbers or ())}."
        )
    return map(source.picture, source.frames(selection.numbers))
