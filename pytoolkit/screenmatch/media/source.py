"""What every source of frames offers, be it a still, a sequence, a video or a pipe."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Literal, Protocol, TypeAlias

from screenmatch.media.frame_list import Frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.stills import read_still
from screenmatch.method.arrays import Image

if TYPE_CHECKING:
    from screenmatch.media.video.pictures import Decoded, VideoSource

__all__ = ["Kind", "Selection", "Source", "SourceFrame", "read_picture"]

Kind: TypeAlias = Literal["still", "sequence", "video", "pipe"]


@dataclass(frozen=True)
class SourceFrame:
    """A frame that has been reached, but not yet made into a picture."""

    number: int
    decoded: "Decoded | None" = None


@dataclass(frozen=True)
class Selection:
    """The frames of a source that a job covers."""

    numbers: Frames | None  # None is all, where only reading them tells how many there are
    missing: Frames  # asked for, or between the first and the last, but not there
    count: int  # an estimate if `numbers` is None; 0 if there is none


class Source(Protocol):
    """Frames are reached in order on one thread, and made into pictures on any.

    All but a pipe can be pickled, for a farm.
    """

    kind: ClassVar[Kind]

    @property
    def path(self) -> Path:
        """The file, or a sequence's pattern."""

    @property
    def video(self) -> "VideoSource | None":
        """The video whose timing, sound and tags an output can carry over."""

    def files(self, numbers: Iterable[int]) -> Iterable[Path]:
        """Return the files that hold these frames."""

    def first(self) -> TaggedPicture:
        """Return the picture that stands for them all."""

    def samples(self, count: int, *, as_read: bool = False) -> Iterator[TaggedPicture]:
        """Yield up to `count` pictures, evenly spread. `as_read` spares the transform."""

    def select(self, frames: Frames | None) -> Selection:
        """Say which of `frames` are there. None stands for all."""

    def frames(self, numbers: Frames | None) -> Iterator[SourceFrame]:
        """Yield the frames of a selection, in order."""

    def picture(
        self, frame: SourceFrame, *, reversible: bool = False, out: Image | None = None
    ) -> TaggedPicture:
        """Return a frame's picture, for the caller to change. It may lie in `out`.

        `reversible` says that it will return to a video's own chroma sampling.
        """


def read_picture(
    path: Path, reading: Reading, number: int | None = None, *, as_read: bool = False
) -> TaggedPicture:
    """Read a still, or a frame of a sequence."""
    raw = reading.transform is not None  # and the display is then that of its result
    still = read_still(
        path,
        None if raw else reading.display,
        video_levels=reading.video_levels,
        layer=reading.layer,
        raw=raw,
        working_space=reading.working_space,
    )
    still.number = number
    return reading.finish(still, as_read=as_read)
