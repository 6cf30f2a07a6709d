"""What one frame shows of where its picture lies. `film_matte` decides what to make of it.

Only a few lines of samples are read, and only their luma, since chroma bleeds across an edge.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from screenmatch.method.arrays import Image, full_scale
from screenmatch.method.matte import BLACK, EDGE_DEPTH, EDGE_SHARE, MIN_ACTIVE
from screenmatch.spec.displays import Display
from screenmatch.spec.working_spaces import WorkingSpace

__all__ = ["SLACK", "Extent", "Luma", "Outline"]

Levels = NDArray[np.float32]

PROBES = 64  # samples that are read along each line
FAINT = 0.006  # over black: more than one 8-bit code, which a codec can leave in a bar
LOG_BLACK = 0.15  # no camera's or working space's log curve puts black higher
RINGING = 0.1  # the most that a codec smears into a bar
SMEAR = 0.3  # and the most as a share of the picture beside it
SOLID = 0.1  # of the frame's side, that picture is lit for without a break, and text is not
SOME = 0.1  # of a line: enough to count as picture
SLACK = 1  # line, by which a soft edge can be misjudged
BLUR = 0.005  # of the frame's side, by which a faint one can be besides
MOST = 0.6  # of a line
MUCH = 0.4  # of the frame's two outermost lines: more than rolling credits light

_GAMMA = 2.4  # that linear light is judged through
_WEIGHTS = np.array([0.25, 0.65, 0.1], np.float32)  # near enough to the luma of any primaries


class Extent(NamedTuple):
    """The picture along one axis, in lines from the frame's two ends."""

    room: int  # the widest bars that would hide none of it
    bars: tuple[int, int] | None = None  # if a straight edge, or the frame's own, shows them
    paired: bool = False  # both edges show
    slack: int = SLACK  # lines by which all this may be wrong


class Outline(NamedTuple):
    """Where a frame has picture."""

    width: int
    height: int
    rows: Extent
    columns: Extent


@dataclass(frozen=True)
class Luma:
    """An upright frame's samples, lent: Y', or else R, G and B."""

    planes: Sequence[Image]
    space: Display | WorkingSpace
    black: float = 0
    span: float = 1
    raw: bool = False  # a transform is yet to make it display-referred, so it may be log

    @classmethod
    def of(cls, pixels: Image, space: Display | WorkingSpace, *, raw: bool = False) -> Self:
        planes = [pixels[..., channel] for channel in range(3)]
        return cls(planes, space, 0, full_scale(pixels.dtype), raw)

    def outline(self) -> Outline:
        """Return where the picture lies. Subtitles, credits and burn-ins are not picture."""
        height, width = self.planes[0].shape
        rows = self._extent()
        top, bottom = rows.bars or (0, 0)
        turned = replace(self, planes=[plane[top : height - bottom].T for plane in self.planes])
        return Outline(width, height, rows, turned._extent())

    def _extent(self) -> Extent:
        count = len(self.planes[0])
        ends = self._levels(slice(None, None, max(count - 1, 1)))
        # Bars may be lifted a little, but they are flat. The end of a fade is not.
        low, high = np.sort(ends, axis=None)[[ends.size // 4, -1 - ends.size // 4]].tolist()
        log = self.raw or (isinstance(self.space, WorkingSpace) and self.space.curve)
        floor = min(low, LOG_BLACK) if log else min(low, BLACK) * (high - low < FAINT / 2)
        if np.mean(self._above(ends, floor) > BLACK) >= MUCH:
            return Extent(0, (0, 0), paired=True)
        levels = self._above(self._levels(slice(None)), floor)
        found = _find_extent(levels, BLACK)
        # A fade is searched again, at a level where a bright frame's bars would be too noisy.
        if found.bars:
            return found
        return _find_extent(levels, FAINT)._replace(slack=SLACK + 1 + round(BLUR * count))

    def _levels(self, lines: slice) -> Levels:
        step = max(self.planes[0].shape[1] // PROBES, 1)
        parts = [plane[lines, step // 2 :: step].astype(np.float32) for plane in self.planes]
        with np.errstate(invalid="ignore", over="ignore"):
            luma = np.tensordot(_WEIGHTS, parts, 1) if parts[1:] else parts[0]
        luma[~np.isfinite(luma)] = self.black
        return np.asarray((luma - self.black) / self.span, np.float32)

    def _above(self, levels: Levels, floor: float) -> Levels:
        above, space = levels - np.float32(floor), self.space
        linear = space.transfer == "linear" if isinstance(space, Display) else not space.curve
        return np.asarray(np.maximum(above, 0) ** (1 / _GAMMA), np.float32) if linear else above


def _find_extent(levels: Levels, threshold: float) -> Extent:
    count, probes = levels.shape
    first, last = _entries(levels, threshold), _entries(levels[::-1], threshold)
    rooms = [int(np.searchsorted(votes.cumsum(), SOME * probes)) for votes in (first, last)]
    room, deepest = min(rooms), int((1 - MIN_ACTIVE) * count / 2)
    # Where something reaches the frame's edge, it takes plainer edges to show bars all the same.
    needed = (EDGE_SHARE if room else MOST) * probes
    near, far = (np.flatnonzero(votes >= needed).tolist() for votes in (first, last))
    # An odd remainder makes bars differ by a line.
    pairs = [(a, b) for a in near for b in far if abs(a - b) <= 1 and a <= deepest]
    if pairs:
        bars = max(pairs, key=lambda pair: (first[pair[0]] + last[pair[1]], -pair[0], -pair[1]))
        return Extent(min(bars), bars, paired=True)
    if not room:
        return Extent(0, (0, 0), paired=True)
    # One edge will do, if the other end is as dark as a bar would be.
    lone = [d for d in near if d <= rooms[1] + 1] + [d for d in far if d <= rooms[0] + 1]
    depth = min(lone, default=count)
    return Extent(depth, (depth, depth)) if depth <= deepest else Extent(room)


def _entries(levels: Levels, threshold: float) -> NDArray[np.intp]:
    """Count, for each line, the probes that meet solid picture there first."""
    count = len(levels)
    run = max(round(SOLID * count), 1)
    solid, length = levels[: count // 2 + run] > threshold, 1
    while length < run:  # by doubling, until it is true where `run` lit lines begin
        shift = min(length, run - length)
        solid, length = solid[:-shift] & solid[shift:], length + shift
    probes = np.flatnonzero(solid.any(axis=0))
    starts = solid.argmax(axis=0)[probes]
    ahead = levels[starts + np.arange(min(EDGE_DEPTH, run))[:, None], probes]
    # What is faint, and ends in a step up, is a codec's smear in the bar.
    steps = np.maximum.accumulate(ahead[:-1]) <= np.minimum(SMEAR * ahead[1:], RINGING)
    smear = (steps * np.arange(1, len(ahead))[:, None]).max(axis=0, initial=0)
    return np.bincount(starts + smear, minlength=count)
