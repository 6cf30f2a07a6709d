"""What the loop asks of an output."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Self

from screenmatch.delivery.request.request import Request
from screenmatch.delivery.resume.journal import Journal
from screenmatch.delivery.resume.origins import Origins
from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import Frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.source import Source, SourceFrame
from screenmatch.method.planar import Planar

__all__ = ["Commit", "Sink", "check_replaceable"]

Commit = Callable[[Any], None]


def check_replaceable(path: Path, request: Request) -> None:
    """Refuse to replace, unasked, a file that `--resume` cannot keep."""
    if path.exists() and not request.overwrite:
        raise ScreenmatchError(
            f"{path}: already exists, and is not known to come from this input with these "
            "settings. Add --overwrite to replace it."
        )


@dataclass(frozen=True, kw_only=True)
class Sink(ABC):
    """An output. Making one refuses what cannot be done, and writes nothing."""

    # Whether the other frames are worth making when one is bad.
    allows_gaps: ClassVar[bool] = False

    numbers: Frames | None = None  # the frames to make, if the sink has had to count them
    reversible: bool = False  # pictures return to the source's own chroma sampling
    direct: bool = False  # a video's own planes are corrected straight into its `canvas`
    marks_frames: bool = False  # each picture's tag is to say what it was made from

    def describe(self) -> str | None:
        """Return a line that tells the user what was decided."""
        return None

    def survey(self, origins: Origins) -> Frames:
        """Return the frames that are there already, or refuse to replace what is. Write nothing."""
        return Frames()

    @contextmanager
    def claim(self, journal: Journal) -> Iterator[Frames]:
        """Make the output this job's until it ends, and yield the frames to keep."""
        yield self.survey(journal.origins)

    @contextmanager
    def writing(self, source: Source) -> Iterator[Commit]:
        """Yield the function that takes what `prepare` returns, frame by frame in order."""
        yield lambda _: None

    def canvas(self, frame: SourceFrame, *, shared: bool) -> Planar:
        """Return the planes that a frame's result goes into. See `prepare`."""
        raise NotImplementedError

    @abstractmethod
    def prepare(self, picture: TaggedPicture, frame: SourceFrame, *, shared: bool) -> object:
        """Do, on any thread, what needs no order. The pixels are only lent.

        `shared` says that other sinks need the source's frame too.
        """

    def parts(self, numbers: Frames) -> Iterable[Frames]:
        """Divide the frames into what a farm's workers can make apart."""
        raise NotImplementedError

    def for_workers(self) -> Self:
        """Return the sink without what only planning needs, which grows with a shot list."""
        return self

    def is_in_reach(self) -> bool:
        """Say whether this machine sees the output that the job has claimed."""
        raise NotImplementedError
