"""The frames that a shot list is laid over, and their timecode."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from screenmatch.media.frame_list import MAX_FRAMES
from screenmatch.media.picture import TaggedPicture
from screenmatch.media.source import Source
from screenmatch.media.timecode import Timecode

__all__ = ["Master"]

_MIDNIGHT = Timecode(0, 0, drop=False)


@dataclass(frozen=True)
class Master:
    """None stands for what neither the frames nor the user say."""

    numbers: range  # as far as is known: a video's count may be an estimate, and a pipe has none
    rate: float | None = None
    start: Timecode | None = None  # of the first frame

    @classmethod
    def of(
        cls, source: Source, first: TaggedPicture, rate: Fraction | None, start: Timecode | None
    ) -> Self:
        """Describe a source. The user's `rate` and `start` overrule its own."""
        every, number = source.select(None), first.number or 0
        if every.numbers:
            numbers = range(every.numbers[0], every.numbers[-1] + 1)
        else:
            numbers = range(number, number + (every.count or MAX_FRAMES))
        known = float(rate) if rate else first.rate
        if start is None and (own := Timecode.parse(first.timecode or "")):
            # The first frame that can be read need not be the first.
            base, late = cls(numbers, known, own).base, number - numbers[0]
            start = Timecode.of(own.count(base) - late, base, drop=own.drop) if late else own
        return cls(numbers, known, start)

    @property
    def base(self) -> int:
        """The timecodes in a second."""
        usual = 30 if self.start and self.start.drop else 24
        return max(round(self.rate or usual), 1)

    def timecode(self, number: int) -> Timecode:
        """Return a frame's timecode, counted from midnight if the master has none."""
        start = self.start or _MIDNIGHT
        count = start.count(self.base) + number - self.numbers.start
        return Timecode.of(count, self.base, drop=start.drop)

    def span(self, frames: range) -> str:
        """Return in and out points, as a shot list has them."""
        return f"{self.timecode(frames.start)}-{self.timecode(frames.stop)}"
