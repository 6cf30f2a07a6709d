"""One picture file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from screenmatch.delivery.plan.planning import Output, Plan
from screenmatch.delivery.resume.origins import Origins
from screenmatch.delivery.resume.verdicts import judge
from screenmatch.delivery.sinks.base import Sink, check_replaceable
from screenmatch.errors import ScreenmatchError
from screenmatch.media.frame_list import Frames
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.source import SourceFrame
from screenmatch.media.stills import write_still

__all__ = ["StillSink"]


@dataclass(frozen=True)
class StillSink(Sink):
    path: Path
    overwrite: bool
    kept: Frames  # its one frame, if that is there from the same input and settings

    @classmethod
    def plan(cls, path: Path, plan: Plan, output: Output, origins: Origins) -> Self:
        if plan.selection.count + len(plan.selection.missing) != 1:
            example = path.with_name(f"{path.stem}.####{path.suffix}")
            raise ScreenmatchError(
                f"{path}: is one picture, and the input has more. Write {example}, "
                "or choose one frame with --frames."
            )
        request = plan.request
        frame = plan.selection.numbers or Frames.of([output.first.number or 0])
        is_there = False
        if request.resume and path.is_file():
            is_there = judge({frame[0]: path}, output.timeline, origins)[frame[0]] == "current"
        if not is_there:
            check_replaceable(path, request)
        # A file that is only converted gains a tag only in a batch, which can be resumed.
        is_marked = plan.route.into_folder or output.first.record is not None
        kept = frame if is_there else Frames()
        return cls(path, request.overwrite, kept, numbers=frame, marks_frames=is_marked)

    def survey(self, origins: Origins) -> Frames:
        return self.kept

    def prepare(self, picture: TaggedPicture, frame: SourceFrame, *, shared: bool) -> None:
        write_still(self.path, picture, overwrite=self.overwrite, tidy=False)
