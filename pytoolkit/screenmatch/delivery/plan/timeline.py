"""Which frames of an output get which treatment."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from screenmatch.delivery.plan.treatment import Treatment

__all__ = ["Span", "Timeline"]


class Span(NamedTuple):
    frames: range
    treatment: Treatment


@dataclass(frozen=True)
class Timeline:
    """Spans are in order, and do not overlap. A frame in none gets the job's own treatment."""

    usual: Treatment
    spans: tuple[Span, ...] = ()

    @property
    def treatments(self) -> list[Treatment]:
        """Each once."""
        spanned = {span.treatment.name: span.treatment for span in self.spans}
        return [self.usual, *spanned.values()]

    def within(self, first: int, last: int) -> Self:
        """Return no more than the frames from `first` to `last` need."""
        start = bisect_right(self.spans, first, key=lambda span: span.frames.stop)
        stop = bisect_left(self.spans, last + 1, key=lambda span: span.frames.start)
        return replace(self, spans=self.spans[start:stop])

    def at(self, number: int) -> Treatment:
        index = bisect_right(self.spans, number, key=lambda span: span.frames.start) - 1
        if index >= 0 and number in self.spans[index].frames:
            return self.spans[index].treatment
        return self.usual
