"""Which frames of an output get which treatment."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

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

    def at(self, number: int) -> Treatment:
        index = bisect_right(self.spans, number, key=lambda span: span.frames.start) - 1
        if index >= 0 and number in self.spans[index].frames:
            return self.spans[index].treatment
        return self.usual

    def names(self, numbers: Iterable[int]) -> list[str]:
        """Return the name of each frame's treatment."""
        return [self.at(number).name for number in numbers]
