"""A sequence on disk, as a source of frames."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Self

from screenmatch.errors import ScreenmatchError
from screenmatch.media.colour_tags.cicp import NotDisplayReferredError
from screenmatch.media.frame_list import MAX_FRAMES, Frames, brief_frames, spread
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.reading import Reading
from screenmatch.media.sequences.pattern import Pattern, patterns_in
from screenmatch.media.source import Kind, Selection, SourceFrame, read_picture
from screenmatch.method.arrays import Image

__all__ = ["Sequence", "pattern_in"]

_LOOKS = 24  # frames, among untagged floats, that are searched for highlights before any work


@dataclass(frozen=True)
class Sequence:
    """A sequence on disk, and how to read it."""

    kind: ClassVar[Kind] = "sequence"
    video: ClassVar[None] = None

    pattern: Pattern
    numbers: Frames
    reading: Reading

    @classmethod
    def open(cls, pattern: Pattern, reading: Reading) -> Self:
        if numbers := pattern.existing():
            return cls(pattern, Frames.of(numbers), reading)
        others = _listing(patterns_in(pattern.folder))
        cure = f"The folder holds {others}." if others else "Check the path."
        raise ScreenmatchError(f"{pattern}: no frames have such names. {cure}")

    @property
    def path(self) -> Path:
        return Path(str(self.pattern))

    def files(self, numbers: Iterable[int]) -> Iterable[Path]:
        return map(self.pattern.path, numbers)

    def first(self) -> TaggedPicture:
        """Return the first frame that can be read, unless others show that they are a scene."""
        middle = (self.numbers[index] for index in spread(len(self.numbers), 8))
        first = next(self._readable([*self.numbers[:4], *middle]))
        if first.assumed and first.display.transfer == "linear":
            places = {*spread(len(self.numbers), _LOOKS), len(self.numbers) - 1}
            for _ in self._readable([first.number or 0, *(self.numbers[at] for at in places)]):
                pass
        return first

    def samples(self, count: int, *, as_read: bool = False) -> Iterator[TaggedPicture]:
        """Pass over the frames that cannot be read."""
        chosen = [self.numbers[index] for index in spread(len(self.numbers), count)]
        return self._readable(chosen, as_read=as_read)

    def select(self, frames: Frames | None) -> Selection:
        if frames is None:
            span = range(self.numbers[0], self.numbers[-1] + 1)
            # Between dates or serial numbers, nothing is missing.
            frames = Frames.of(span) if len(span) <= MAX_FRAMES else self.numbers
        present = Frames.of(number for number in self.numbers if number in frames)
        if not present:
            raise ScreenmatchError(
                f"{self.pattern}: has none of the frames {brief_frames(frames)}. "
                f"Choose from {brief_frames(self.numbers)}."
            )
        return Selection(present, frames.without(present), len(present))

    def frames(self, numbers: Frames | None) -> Iterator[SourceFrame]:
        return map(SourceFrame, self.numbers if numbers is None else numbers)

    def picture(
        self, frame: SourceFrame, *, reversible: bool = False, out: Image | None = None
    ) -> TaggedPicture:
        return read_picture(self.pattern.path(frame.number), self.reading, frame.number)

    def _readable(self, numbers: list[int], *, as_read: bool = False) -> Iterator[TaggedPicture]:
        errors = []
        for number in numbers:
            try:
                yield read_picture(self.pattern.path(number), self.reading, number, as_read=as_read)
            except NotDisplayReferredError:
                raise
            except ScreenmatchError as error:
                errors.append(error)
        if len(errors) == len(numbers):
            raise errors[0]


def pattern_in(folder: Path) -> Pattern:
    """Return a folder's one sequence."""
    patterns = patterns_in(folder)
    if not patterns:
        raise ScreenmatchError(f"{folder}: holds no numbered pictures. Name a file or a sequence.")
    if len(patterns) > 1:
        raise ScreenmatchError(f"{folder}: holds {_listing(patterns)}. Name one of them.")
    return patterns[0]


def _listing(patterns: list[Pattern]) -> str:
    return ", ".join(each.name for each in patterns[:4]) + (" and more" if patterns[4:] else "")
