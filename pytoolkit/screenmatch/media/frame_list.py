"""Frame numbers as render farms write them: 1001-1100, 1-99x2, 7,12,20-25."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, groupby, islice, pairwise
from typing import Self, overload

from screenmatch.errors import ScreenmatchError

__all__ = ["MAX_FRAMES", "Frames", "brief_frames", "parse_frames", "spread"]

MAX_FRAMES = 5_000_000  # 23 hours at 60 frames a second

_BRIEF_ITEMS = 12
_SPELLINGS = str.maketrans("–;:", "-,x")


class Frames(Sequence[int]):
    """Frame numbers in order, held as runs, so that a wide range costs no more than a narrow one.

    >>> frames = Frames([range(1, 5_000_001)]).without([3, 4])
    >>> str(frames), len(frames), frames[2], 4 in frames
    ('1-2,5-5000000', 4999998, 5, False)
    """

    def __init__(self, runs: Iterable[range] = ()) -> None:
        """Each run must end before the next begins."""
        self.runs = tuple(filter(None, runs))
        self._starts = [run[0] for run in self.runs]
        self._before = [0, *accumulate(map(len, self.runs))]

    @classmethod
    def of(cls, numbers: Iterable[int]) -> Self:
        """Return numbers that are in order, and there once each, as runs."""
        if isinstance(numbers, cls):
            return numbers
        if isinstance(numbers, range):
            return cls([numbers])
        groups = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
        runs = ([number for _, number in pairs] for _, pairs in groups)
        return cls(range(run[0], run[-1] + 1) for run in runs)

    @classmethod
    def union(cls, runs: Iterable[range]) -> Self:
        """Return the numbers that are in any of these runs, none of which is empty."""
        joined: list[range] = []
        plain = (run if len(run) > 1 else range(run[0], run[0] + 1) for run in runs)
        for run in sorted(plain, key=lambda run: run[0]):
            if joined and run.step == joined[-1].step == 1 and run[0] <= joined[-1].stop:
                joined[-1] = range(joined[-1][0], max(run.stop, joined[-1].stop))
            elif run not in joined[-1:]:
                joined.append(run)
        if sum(map(len, joined)) > MAX_FRAMES:
            raise ScreenmatchError(f"--frames lists more than the limit of {MAX_FRAMES:,}.")
        if any(before[-1] >= after[0] for before, after in pairwise(joined)):  # they interleave
            return cls.of(sorted(set(chain.from_iterable(joined))))
        return cls(joined)

    def within(self, first: int, last: int) -> Self:
        """Return those from `first` to `last`."""
        return type(self)(
            run[bisect_left(run, first) : bisect_right(run, last)] for run in self.runs
        )

    def without(self, numbers: Iterable[int]) -> Self:
        """Return all but `numbers`, in a time that follows their count."""
        gone, rest = sorted(numbers), []
        for run in self.runs:
            start = 0
            for number in gone[bisect_left(gone, run[0]) : bisect_right(gone, run[-1])]:
                if number in run:
                    rest.append(run[start : run.index(number)])
                    start = run.index(number) + 1
            rest.append(run[start:])
        return type(self)(rest)

    def __len__(self) -> int:
        return self._before[-1]

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(self.runs)

    def __contains__(self, number: object) -> bool:
        if not isinstance(number, int) or not self.runs:
            return False
        return number in self.runs[bisect_right(self._starts, number) - 1]

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> list[int]: ...
    def __getitem__(self, index: int | slice) -> int | list[int]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        index = range(len(self))[index]
        place = bisect_right(self._before, index) - 1
        return self.runs[place][index - self._before[place]]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequence):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    __hash__ = None  # type: ignore[assignment]

    def __str__(self) -> str:
        return ",".join(_items(self))

    def __repr__(self) -> str:
        return f"Frames({list(self.runs)})"


def parse_frames(text: str) -> Frames:
    """Return the frames that `text` lists, in order and once each.

    >>> list(parse_frames("1-7x3, 2"))
    [1, 2, 4, 7]
    """
    from fileseq.frameset import FrameSet  # slow to import

    # A space between two numbers parts them. To fileseq, a colon would stagger and not step.
    plain = text.strip().removesuffix(",").translate(_SPELLINGS)
    runs = []
    for item in re.split(r",|(?<=\d)\s+(?=\d)", plain):
        try:
            found = FrameSet(item if re.fullmatch(r"[-\dx\s]{1,40}", item, re.ASCII) else "")
            first, last = int(found.start()), int(found.end())
        except (IndexError, ValueError):
            first, last = 1, 0
        if last < first:
            raise ScreenmatchError(
                f"cannot read the frames {text!r}. Write them as 1001-1100, 1-99x2 or 7,12,20-25, "
                f"counting upwards, within the limit of {MAX_FRAMES:,}."
            )
        runs.append(range(first, last + 1, (last - first) // max(len(found) - 1, 1) or 1))
    return Frames.union(runs)


def brief_frames(frames: Iterable[int]) -> str:
    """Return sorted frames in the form that `parse_frames` reads, cut short to fit in a message."""
    items = list(islice(_items(Frames.of(frames)), _BRIEF_ITEMS + 2))
    return ",".join([*items[:_BRIEF_ITEMS], "..."] if items[_BRIEF_ITEMS + 1 :] else items)


def _items(frames: Frames) -> Iterator[str]:
    for run in frames.runs:
        if run.step == 1 and len(run) > 1:
            yield f"{run[0]}-{run[-1]}"
        elif len(run) > _BRIEF_ITEMS:
            yield f"{run[0]}-{run[-1]}x{run.step}"
        else:
            yield from map(str, run)


def spread(total: int, count: int) -> list[int]:
    """Return the middles of `count` equal parts of range(total), which avoids slates and tails.

    >>> spread(100, 4)
    [12, 37, 62, 87]
    """
    count = min(count, total)
    return [(2 * part + 1) * total // (2 * count) for part in range(count)]
