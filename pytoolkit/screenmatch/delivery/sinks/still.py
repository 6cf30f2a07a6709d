"""One picture file."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from screenmatch.delivery.plan.planning import Output, Plan
from screenmatch.delivery.sinks.base import Sink
from screenmatch.errors import ScreenmatchError
from screenmatch.files import check_output
from screenmatch.media.frame_list import Frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.source import SourceFrame
from screenmatch.media.stills import read_record, write_still

__all__ = ["StillSink"]


@dataclass(frozen=True)
class StillSink(Sink):
    path: Path
    overwrite: bool
    frame: Frames  # the one that is taken
    is_there: bool  # from a job with the same settings

    @classmethod
    def plan(cls, path: Path, plan: Plan, output: Output) -> Self:
        if plan.selection.count + len(plan.selection.missing) != 1:
            example = path.with_name(f"{path.stem}.####{path.suffix}")
            raise ScreenmatchError(
                f"{path}: is one picture, and the input has more. Write {example}, "
                "or choose one frame with --frames."
            )
        request = plan.request
        frame = plan.selection.numbers or Frames.of([output.first.number or 0])
        is_there = request.resume and _holds(path, output.first.record)
        if path.exists() and not is_there:
            check_output(path, overwrite=request.overwrite)
        return cls(path, request.overwrite, frame, is_there)

    @property
    def numbers(self) -> Frames:
        return self.frame

    def survey(self) -> Frames:
        return self.frame if self.is_there else Frames()

    def prepare(self, picture: TaggedPicture, frame: SourceFrame, *, shared: bool) -> None:
        write_still(self.path, picture, overwrite=self.overwrite)


def _holds(path: Path, tag: str | None) -> bool:
    """Say whether a file was made with the settings of this tag."""
    with suppress(ScreenmatchError):
        return tag is not None and path.is_file() and read_record(path) == tag
    return False
