"""The active picture inside letterbox or pillarbox bars. The engine has the same in matte.cpp."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from screenmatch.method.arrays import Image, full_scale
from screenmatch.method.planar import Picture, Planar
from screenmatch.spec.displays import Display
from screenmatch.spec.working_spaces import WorkingSpace

__all__ = ["Area", "aspect_area", "black_level", "find_area", "matte_levels"]

BLACK = 0.02  # the highest code that counts as bar, which allows for compression noise
BRIGHT = 0.2  # the code that a subtitle's strokes are above, and such noise is not
EDGE_DEPTH = 16  # lines; a codec smears the bar's edge over one block at most
EDGE_SHARE = 0.25  # of a line that must light up, within two lines, at the picture's edge
MIN_ACTIVE = 0.2  # of the frame's side; 2.39:1 in an upright 9:16 frame has 0.235
MARGIN = 64  # text keeps out of this part of a line at each end
TEXT_DEPTH = 5  # text that stands apart is no deeper than this part of the frame
TEXT_FILL = 0.1  # of its own width that text lights, and stars and lamps do not
SOLID = 0.9  # of its own width that a line of picture lights, and one of text does not
TEXT_BRIGHT = 0.15  # of what text lights, the share that is its strokes and not their fringe
STROKE = 10  # the mean stroke is no wider than this part of the frame's shorter side
MIN_STROKES = 2  # in some line

Levels = tuple[float, float]
Pair = tuple[int, int]  # lines, counted inwards from the two ends


class Area(NamedTuple):
    """A rectangle of pixels, counted from the array's first row and column."""

    x: int
    y: int
    width: int
    height: int

    def of(self, image: Image) -> Image:
        """Return a view of this part of `image`."""
        return image[self.y : self.y + self.height, self.x : self.x + self.width]


def aspect_area(width: int, height: int, aspect: float, pixel_aspect: float = 1.0) -> Area:
    """Return the largest centred area with the given aspect ratio.

    >>> aspect_area(1920, 1080, 2.39)
    Area(x=0, y=138, width=1920, height=804)
    """

    def bar(side: int, active: float) -> int:
        return max(0, min(int((side - active) / 2 + 0.5), (side - 1) // 2))

    x = bar(width, height * aspect / pixel_aspect)
    y = bar(height, width * pixel_aspect / aspect)
    return Area(x, y, width - 2 * x, height - 2 * y)


def black_level(space: Display | WorkingSpace) -> float:
    """Return the highest value, with white at 1, that counts as bar."""
    return matte_levels(space)[0]


def find_area(picture: Picture, space: Display | WorkingSpace | Levels) -> Area:
    """Return what symmetric black bars leave of `picture`: all of it, if there are none.

    Subtitles and other burnt-in text in the bars play no part. Values of no display or working
    space come with their own `matte_levels`.
    """
    if isinstance(picture, Planar):  # luma alone, since chroma bleeds across a bar's edge
        image = np.broadcast_to(picture.planes[0][..., None], picture.shape)
        zero, span, _, _ = picture.levels
    else:
        image, zero, span = picture, 0, full_scale(picture.dtype)
    levels = space if isinstance(space, tuple) else matte_levels(space)
    black, bright = (np.float32(zero + level * span) for level in levels)
    stroke = min(image.shape[:2]) / STROKE

    def bars(lines: Image) -> Pair:
        if (lines[0] > black).any() and (lines[-1] > black).any():
            return 0, 0
        return _bars((_End(lines, black, bright), _End(lines[::-1], black, bright)), stroke)

    top, bottom = bars(image[..., :3])
    rows = image[top : len(image) - bottom, :, :3]
    left, right = bars(rows.swapaxes(0, 1))
    return Area(left, top, image.shape[1] - left - right, len(rows))


def matte_levels(space: Display | WorkingSpace) -> Levels:
    """Return the values, with white at 1, that stand for the codes `BLACK` and `BRIGHT`."""
    if isinstance(space, WorkingSpace):
        return space.black, space.bright
    power = space.gamma if space.transfer == "linear" else 1
    return BLACK**power, BRIGHT**power


class _End:
    """The rows or the columns of a picture, counted inwards from one end.

    `black` lines come first. `start` is the first lit line after any islands, which are shallow
    and keep out of the margins, as text does. `wide` is the first line that is lit in a margin.
    `edge` is as `start`, but past the islands that reach a margin too.
    """

    def __init__(self, lines: Image, black: np.float32, bright: np.float32) -> None:
        self.lines, self._black, self._bright = lines, black, bright
        self.limit = min(len(lines) // 2 + 2, len(lines))  # lines past the middle decide nothing
        self.wide = self._next(0, self.limit, self._lit_in_margin)
        self.black = self._next(0, self.wide, self._lit)
        self.start = self._past_islands(self.black, self.wide)
        self.edge = self._past_islands(self.start, self.limit)
        if self.edge > self.wide and self.ends_bar():  # it was a burn-in that lit the margin
            self.start = self.edge
            self.wide = self._next(self.edge, self.limit, self._lit_in_margin)

    def ends_bar(self) -> bool:
        """Whether `edge` is straight, and no island before it spans the frame."""
        lit = _above(self.lines[self.wide : self.edge], self._black).sum(axis=1)
        return self.straight(self.edge) and bool((lit <= SOLID * self.lines.shape[1]).all())

    def straight(self, depth: int) -> bool:
        """Bars end in a straight edge; vignettes and lone objects on black do not."""
        stop = min(depth + EDGE_DEPTH, len(self.lines) - depth)
        lit = _above(self.lines[max(depth - 2, 0) : stop], self._black).sum(axis=1)
        lit = np.pad(lit, (max(2 - depth, 0), 0))
        return bool((lit[2:] - lit[:-2] >= EDGE_SHARE * self.lines.shape[1]).any())

    def widens(self) -> bool:
        """Whether the picture reaches a margin all at once, as it does at a bar."""
        before = _above(self.lines[self.wide - 1], self._black)
        return bool(before.sum() <= SOLID * len(before))

    def cuts_picture(self, depth: int) -> bool:
        """Whether picture began before `depth`: the line there is solid, and no edge follows."""
        lit = _above(self.lines[max(self.start, depth - 1) : depth], self._black)
        return bool(lit.any() and lit.sum() > SOLID * _width(lit)) and not self.straight(depth)

    def marks(self, depth: int) -> tuple[Image, Image]:
        """Return which pixels are lit and which are bright, in the lit lines before `depth`."""
        lines = self.lines[self.black : depth]
        lit = _above(lines, self._black)
        used = lit.any(axis=1)
        return lit[used], _above(lines[used], self._bright)

    def _past_islands(self, start: int, stop: int) -> int:
        while start < stop:
            deepest = min(start + len(self.lines) // TEXT_DEPTH, stop)
            gap = self._next(start, deepest, lambda depth: not self._lit(depth))
            if gap == deepest:
                break
            start = self._next(gap, stop, self._lit)
        return start

    def _lit(self, depth: int) -> bool:
        return bool((self.lines[depth] > self._black).any())

    def _lit_in_margin(self, depth: int) -> bool:
        line = self.lines[depth]
        margin = len(line) // MARGIN + 1
        return bool((line[:margin] > self._black).any() or (line[-margin:] > self._black).any())

    @staticmethod
    def _next(start: int, stop: int, wanted: Callable[[int], bool]) -> int:
        return next(filter(wanted, range(start, stop)), stop)


def _bars(ends: tuple[_End, _End], stroke: float) -> Pair:
    first, last = ends
    # Two equal, straight edges show bars, whatever islands those hold and wherever.
    edges = first.edge, last.edge
    paired = edges != (first.black, last.black) and _equal(edges)
    if paired and first.ends_bar() and last.ends_bar() and _checked(ends, edges) == edges:
        return edges
    if not (first.wide and last.wide):
        return 0, 0
    starts, wides = (first.start, last.start), (first.wide, last.wide)
    near = abs(first.wide - last.wide) <= EDGE_DEPTH and max(wides) < first.limit
    if _equal(starts) and _checked(ends, starts) == starts:
        choices = [starts]
    else:  # text may straddle the picture's edge
        deeper = max(starts)
        choices = [wides] if near else []
        choices += [(min(first.wide, deeper), min(last.wide, deeper)), starts]
    # Between two edges that reach the margins lies a picture, whatever the bars hold.
    if near and first.widens() and last.widens() and any(bars := _checked(ends, choices[0])):
        return bars
    for depths in map(_even, choices):
        if _only_text(ends, depths, stroke):
            return _checked(ends, depths)
    return _checked(ends, (first.black, last.black))


def _equal(depths: Pair) -> bool:
    """An odd remainder makes bars differ by a line; a larger difference is dark picture."""
    return abs(depths[0] - depths[1]) <= 1 and min(depths) > 0


def _even(depths: Pair) -> Pair:
    return depths if _equal(depths) else (min(depths), min(depths))


def _checked(ends: tuple[_End, _End], depths: Pair) -> Pair:
    """Return the bars that these depths stand for, if they leave a picture."""
    first, last = _even(depths)
    count = len(ends[0].lines)
    if not first or count - first - last < MIN_ACTIVE * count:
        return 0, 0
    return (first, last) if ends[0].straight(first) or ends[1].straight(last) else (0, 0)


def _only_text(ends: tuple[_End, _End], depths: Pair, stroke: float) -> bool:
    """Whether all that is lit within these depths is thin, bright strokes, close together."""
    if any(map(_End.cuts_picture, ends, depths)):
        return False
    lit, bright = map(np.concatenate, zip(*map(_End.marks, ends, depths), strict=True))
    if not len(lit):
        return True
    strokes = (bright[:, 1:] > bright[:, :-1]).sum(axis=1)
    return bool(
        lit.sum() >= TEXT_FILL * _width(lit)
        and TEXT_BRIGHT * lit.sum() <= bright.sum() <= stroke * strokes.sum()
        and strokes.max() >= MIN_STROKES
    )


def _width(lit: Image) -> int:
    """Return the distance from the first lit pixel to the last, summed over lines."""
    return int((lit.shape[1] - lit.argmax(axis=1) - lit[:, ::-1].argmax(axis=1)).sum())


def _above(pixels: Image, level: np.float32) -> Image:
    above = pixels > level
    return above[..., 0] | above[..., 1] | above[..., 2]
